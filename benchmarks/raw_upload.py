"""A simulated 100 Hz file, from upload by REST to actogram, on a served site. Linux only."""

import argparse
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import requests

from benchmarks.processes import child_processes, peak_megabytes, processor_seconds
from benchmarks.raw_files import write_simulated_file
from harness.raw_writers import WRITERS
from harness.servers import wait_for
from harness.site import Site

TARGET_DAYS, TARGET_SECONDS, TARGET_MEGABYTES = 7, 60, 1000
_BOUNDARY = "a-boundary-that-no-recording-holds"


def _stream_form(patient: int, path: Path) -> Iterator[bytes]:
    """Yield a multipart body a megabyte at a time. Requests would hold it all in memory."""
    part = f"--{_BOUNDARY}\r\nContent-Disposition: form-data; name="
    yield f'{part}"patient"\r\n\r\n{patient}\r\n{part}"file"; filename="watch"\r\n\r\n'.encode()
    with path.open("rb") as file:
        yield from iter(lambda: file.read(2**20), b"")
    yield f"\r\n--{_BOUNDARY}--\r\n".encode()


def _upload_and_open(site: Site, path: Path) -> None:
    account, api = site.account(), f"{site.url}/api/v1"
    with requests.Session() as client:
        client.trust_env = False
        client.headers["Authorization"] = f"Bearer {account['token']}"
        patient = client.post(f"{api}/patients/", json={"identifier": path.name}).json()["id"]
        kind = {"Content-Type": f"multipart/form-data; boundary={_BOUNDARY}"}
        created = client.post(f"{api}/recordings/", data=_stream_form(patient, path), headers=kind)
        created.raise_for_status()
        recording = f"recordings/{created.json()['id']}"

        def is_scored() -> bool:
            time.sleep(0.4)
            found = client.get(f"{api}/{recording}/").json()
            if found["status"] == "failed":
                raise SystemExit(found["error"])
            return found["status"] == "scored"

        wait_for(is_scored, "the scoring", 1800)
        cookies = {"sessionid": account["session"]}
        client.get(f"{site.url}/{recording}/state.json", cookies=cookies).json()


def time_upload(format: str, days: float) -> tuple[float, float, float, float, float]:
    """File MB, seconds by the clock and of processor, and peak MB of the web process and worker."""
    with tempfile.TemporaryDirectory() as folder, Site(Path(folder)) as site:
        path = write_simulated_file(Path(folder, "long"), format, days)
        _upload_and_open(
            site, write_simulated_file(Path(folder, "short"), format, 1 / 24)
        )  # the worker is up
        web, *workers = processes = [site.process.pid, *child_processes(site.process.pid)]
        began, used = time.perf_counter(), sum(map(processor_seconds, processes))
        _upload_and_open(site, path)
        return (
            path.stat().st_size / 1e6,
            time.perf_counter() - began,
            sum(map(processor_seconds, processes)) - used,
            peak_megabytes(web),
            sum(map(peak_megabytes, workers)),
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--days", type=float, nargs="+", default=[7, 14])
    parser.add_argument("--formats", nargs="+", choices=list(WRITERS), default=list(WRITERS))
    arguments = parser.parse_args()
    print("format            days  file MB  clock s  processor s  web MB  worker MB")
    missed = False
    for format in arguments.formats:
        for days in arguments.days:
            size, clock, processor, web, worker = time_upload(format, days)
            print(
                f"{format:17} {days:4g} {size:8.0f} {clock:8.1f} {processor:12.1f} "
                f"{web:7.0f} {worker:10.0f}",
                flush=True,
            )
            missed |= web + worker > TARGET_MEGABYTES
            missed |= days <= TARGET_DAYS and clock > TARGET_SECONDS
    if missed:
        raise SystemExit(f"The target is {TARGET_SECONDS} s for a week, and {TARGET_MEGABYTES} MB.")


if __name__ == "__main__":
    main()
