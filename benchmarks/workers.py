"""Simulated fortnights scored in a minute by one worker and by two, on PostgreSQL and Redis."""

import time

import psycopg

from benchmarks.sites import new_site
from harness.installation import simulated_file

UPLOADS_A_WORKER = 40
TARGET_RATIO = 1.7
GIVE_UP_SECONDS = 900
DATABASE_BYTES = "SELECT pg_database_size(current_database())"
UNFINISHED = "SELECT count(*) FROM jobs_job WHERE state IN ('queued', 'running')"


def studies_a_minute(workers: int, files: list[bytes]) -> float:
    """Timed from when every worker has started on the backlog, until the last job ends."""
    count = workers * UPLOADS_A_WORKER
    with (
        new_site("postgresql") as site,
        psycopg.connect(site.env["DATABASE_URL"], autocommit=True) as database,
    ):
        site.serve("--no-worker")
        (empty_bytes,) = database.execute(DATABASE_BYTES).fetchone()
        for number in range(count):
            patient = site.json("POST", "patients/", json={"identifier": f"P{number}"})["id"]
            site.upload(files[number % len(files)], patient)
        for _ in range(workers):
            site.start("worker")
        deadline = time.monotonic() + GIVE_UP_SECONDS
        while database.execute(UNFINISHED).fetchone()[0] and time.monotonic() < deadline:
            time.sleep(0.5)
        jobs = database.execute(
            "SELECT worker, started_at, updated_at FROM jobs_job WHERE state = 'done' ORDER BY 2"
        ).fetchall()
        rows_kb = (database.execute(DATABASE_BYTES).fetchone()[0] - empty_bytes) / count / 1000
        files_kb = sum(path.stat().st_size for path in site.stored_files()) / count / 1000
    first_starts = {worker: started for worker, started, _ in reversed(jobs)}
    if len(jobs) != count or len(first_starts) != workers:
        raise SystemExit(f"{len(first_starts)} workers scored {len(jobs)} of {count} uploads.")
    begin = max(first_starts.values())
    ends = [ended for _, started, ended in jobs if started >= begin]
    rate = 60 * len(ends) / (max(ends) - begin).total_seconds()
    print(f"  {workers} at work: {rate:.0f} studies a minute")
    print(f"  a study takes {files_kb:.0f} kB of files and {rows_kb:.0f} kB of database")
    return rate


def main() -> None:
    files = [simulated_file(seed, days=14) for seed in range(10)]
    one, two = (studies_a_minute(workers, files) for workers in (1, 2))
    print(f"Two workers give {two / one:.2f} times the throughput of one.")
    if two / one < TARGET_RATIO:
        raise SystemExit(f"The target is {TARGET_RATIO}.")


if __name__ == "__main__":
    main()
