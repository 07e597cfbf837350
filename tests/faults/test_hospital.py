"""A site and a worker on PostgreSQL and Redis."""

import threading
from concurrent.futures import ThreadPoolExecutor

from harness.servers import wait_for


def test_uploads_are_accepted_while_redis_is_down(hospital):
    ids = [hospital.upload(hospital.new_file()) for _ in range(3)]
    hospital.redis.stop()
    try:
        ids += [hospital.upload(hospital.new_file()) for _ in range(3)]
        assert hospital.json("GET", f"recordings/{ids[-1]}/")["status"] == "queued"
    finally:
        hospital.redis.start()
    hospital.assert_scored_once(ids)


def test_jobs_outlive_an_emptied_redis(hospital):
    trap = hospital.trap("hang")
    ids = [hospital.upload(trap.content)]
    trap.wait_for_victim()
    ids += [hospital.upload(hospital.new_file()) for _ in range(4)]
    wait_for(lambda: hospital.redis.client.llen("scoring") >= 3, "messages to queue up")
    hospital.redis.client.flushall()
    trap.release()
    hospital.assert_scored_once(ids)


def test_postgresql_crashes_in_mid_job_and_in_mid_upload(hospital):
    trap = hospital.trap("hang")
    ids = [hospital.upload(trap.content)]
    trap.wait_for_victim()
    files = [hospital.new_file() for _ in range(10)]
    under_way = threading.Event()

    def send(content):
        response = hospital.send(content)
        under_way.set()
        return response

    with ThreadPoolExecutor(3) as pool:
        answers = pool.map(send, files)
        under_way.wait(180)
        hospital.postgresql.stop()
    try:
        trap.release()
        refusal = hospital.send(hospital.new_file())
        assert (refusal.status_code, refusal.json()["code"]) == (503, "unavailable")
        assert not hospital.healthy()
    finally:
        hospital.postgresql.start()

    for content, answer in zip(files, answers, strict=True):
        assert answer.status_code in (202, 503), answer.text
        ids.append(answer.json()["id"] if answer.ok else hospital.upload(content))
    hospital.assert_scored_once(ids)


def test_another_worker_takes_over_from_one_that_was_killed(hospital):
    trap = hospital.trap("hang")
    ids = [hospital.upload(trap.content), hospital.upload(hospital.new_file())]
    trap.wait_for_victim()
    hospital.worker.kill()  # The supervisor too, as when its host goes down.
    hospital.worker.wait()
    hospital.worker = hospital.start("worker")
    wait_for(lambda: len(trap.victims()) == 2, "the job to be taken over")
    trap.release()
    hospital.assert_scored_once(ids)


def test_a_long_training_holds_up_no_upload(hospital):
    def training_state():
        return hospital.python(
            "from sleepweb.jobs.models import Job\nprint(Job.objects.get(queue='training').state)"
        ).strip()

    hospital.python(
        "from sleepweb.jobs.queue import enqueue\nenqueue('test/hang', {}, queue='training')"
    )
    wait_for(lambda: training_state() == "running", "the training to start")
    hospital.assert_scored_once([hospital.upload(hospital.new_file())])
    assert training_state() == "running"


def test_a_backup_made_in_mid_job_restores_to_a_site_that_finishes_it(hospital, new_site):
    trap = hospital.trap("hang")
    ids = [hospital.upload(trap.content), hospital.upload(hospital.new_file())]
    trap.wait_for_victim()
    hospital.output("backup", "running.zip")
    trap.release()
    hospital.assert_scored_once(ids)

    restored = new_site()
    restored.output("restore", hospital.directory / "running.zip")
    restored.token = hospital.token
    restored.serve()
    restored.assert_scored_once(ids)
    for id in ids:
        path = f"recordings/{id}/nights/"
        assert restored.json("GET", path) == hospital.json("GET", path)
