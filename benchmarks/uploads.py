"""200 simulated fortnights uploaded at once, while someone reads pages."""

import itertools
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from http.client import HTTPConnection

import numpy as np
from urllib3 import encode_multipart_formdata

from benchmarks.sites import new_site, parse_kinds
from harness.installation import Installation, simulated_file

UPLOADS = 200
TARGET_SECONDS = 1
GIVE_UP_SECONDS = 1800
SESSION = """
from harness.crowd import User, log_in
print(log_in(User.objects.get()).session.session_key)
"""


def time_pages_until(site: Installation, first: int, finished: Callable[[], bool]) -> list[float]:
    """Request pages in turn until `finished()`, and return the seconds that each took."""
    pages = ["/", "/worklist/", f"/patients/{site.patient}/", f"/recordings/{first}/"]
    seconds, deadline = [], time.monotonic() + GIVE_UP_SECONDS
    for path in itertools.cycle([*pages, f"/recordings/{first}/state.json"]):
        started = time.perf_counter()
        status = site.request("GET", path).status_code
        seconds.append(time.perf_counter() - started)
        if status != 200 or time.monotonic() > deadline:
            raise SystemExit(f"{path} answered {status}, or the uploads never finished.")
        if finished():
            break
        time.sleep(0.2)
    return seconds


def time_uploads(kind: str, files: list[bytes]) -> bool:
    """Print the figures. Return whether every upload was scored and every page was quick."""
    with new_site(kind) as site:
        site.serve()
        first = site.outcome(site.upload(files[0]))["id"]
        site.headers = {"Cookie": f"sessionid={site.python(SESSION).strip()}"}
        patients = [
            site.json("POST", "patients/", json={"identifier": f"P{number}"})["id"]
            for number in range(UPLOADS)
        ]
        together = threading.Barrier(UPLOADS + 1)

        def upload(patient: int, content: bytes) -> int:
            # Encoded beforehand, or 200 threads at work would slow the one that times the pages.
            form = {"patient": str(patient), "units": "actiwatch", "file": ("a.csv", content)}
            body, kind = encode_multipart_formdata(form)
            headers = {"Content-Type": kind, "Authorization": f"Bearer {site.token}"}
            with closing(HTTPConnection("127.0.0.1", site.port, GIVE_UP_SECONDS)) as connection:
                together.wait()
                connection.request("POST", "/api/v1/recordings/", body, headers)
                return connection.getresponse().status

        def count(status: str) -> int:
            return site.json("GET", f"recordings/?status={status}&page_size=1")["count"]

        with ThreadPoolExecutor(UPLOADS) as pool:
            sent = list(map(pool.submit, [upload] * UPLOADS, patients, itertools.cycle(files)))
            together.wait()
            started = time.perf_counter()
            arriving = time_pages_until(site, first, lambda: all(one.done() for one in sent))
        accepted = [one.result() for one in sent].count(202)
        accepted_seconds = time.perf_counter() - started
        scoring = time_pages_until(site, first, lambda: count("queued") + count("running") == 0)
        scored, scored_seconds = count("scored") - 1, time.perf_counter() - started
    print(f"  {accepted} accepted in {accepted_seconds:.1f} s")
    print(f"  {scored} scored by one worker in {scored_seconds:.0f} s")
    for when, seconds in (("they arrive", arriving), ("they are scored", scoring)):
        middle, worst = np.median(seconds), max(seconds)
        print(f"  {len(seconds)} pages while {when}: median {middle:.2f} s, slowest {worst:.2f} s")
    return accepted == scored == UPLOADS and max(arriving + scoring) < TARGET_SECONDS


def main() -> None:
    kinds = parse_kinds(__doc__)
    files = [simulated_file(seed, days=14) for seed in range(10)]
    outcomes = [time_uploads(kind, files) for kind in kinds]
    if not all(outcomes):
        raise SystemExit(f"An upload was not scored, or a page took over {TARGET_SECONDS} s.")


if __name__ == "__main__":
    main()
