"""`sleepweb serve` on SQLite and the embedded broker."""

import os
import signal
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

import requests

from harness.servers import wait_for


def alive(pid):
    try:
        os.kill(pid, 0)
        return "zombie" not in Path(f"/proc/{pid}/status").read_text()
    except OSError:
        return False


def test_killing_the_worker_then_the_whole_site_loses_nothing(new_site):
    site = new_site()
    web = site.serve()

    first = site.trap("hang")
    ids = [site.upload(first.content), site.upload(site.new_file())]
    os.kill(first.wait_for_victim(), signal.SIGKILL)
    first.release()
    assert site.healthy()
    site.assert_scored_once(ids)

    second = site.trap("hang")
    ids.append(site.upload(second.content))
    worker = second.wait_for_victim()
    files = [site.new_file() for _ in range(12)]

    def upload(content):
        with suppress(requests.RequestException):
            ids.append(site.upload(content))

    with ThreadPoolExecutor(3) as pool:
        pool.map(upload, files)
        wait_for(lambda: len(ids) > 4, "some uploads")
        web.kill()
    wait_for(lambda: not alive(worker), "the worker to die with its site")
    second.release()

    site.serve()
    site.assert_scored_once(ids)
    # A sender who heard no answer sends again, and no file is there twice.
    ids += [site.upload(content) for content in files]
    site.assert_scored_once(set(ids))
    assert site.json("GET", "recordings/")["count"] == len(set(ids)) == 3 + len(files)


def test_a_file_that_crashes_its_worker_fails_alone(new_site):
    site = new_site()
    site.serve()
    trap = site.trap("crash")
    bad, good = site.upload(trap.content), site.upload(site.new_file())
    recording = site.outcome(bad)
    assert recording["status"] == "failed"
    assert "worker crashed" in recording["error"] and "tried 3 times" in recording["error"]
    assert len(trap.victims()) == 3
    site.assert_scored_once([good])
    assert site.rest("GET", f"recordings/{bad}/file/").content == trap.content


def test_a_file_that_hangs_its_worker_fails_alone(new_site):
    site = new_site(SLEEPWEB_SCORING_LIMIT_SECONDS="6", SLEEPWEB_JOB_ATTEMPTS="2")
    site.serve()
    trap = site.trap("hang")
    bad, good = site.upload(trap.content), site.upload(site.new_file())
    recording = site.outcome(bad)
    assert recording["status"] == "failed"
    assert "limit of 6 seconds" in recording["error"] and "tried 2 times" in recording["error"]
    assert trap.victims() and not any(map(alive, trap.victims()))
    site.assert_scored_once([good])
