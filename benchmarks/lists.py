"""Lists and searches among 10,000 patients and 20,000 recordings, over HTTP on loopback."""

import json
import time

import numpy as np

from benchmarks.sites import new_site, parse_kinds
from harness.list_paths import PATHS

PATIENTS = 10_000
REQUESTS = 40
TARGET_MS = 200


def time_lists(kind: str) -> list[str]:
    """Print the figures, and return the paths that miss a target."""
    missed = []
    with new_site(kind) as site:
        bearer = {"Authorization": f"Bearer {site.token}"}
        made = json.loads(
            site.python(f"from harness import crowd\ncrowd.fill_and_report({PATIENTS}, {PATHS})")
        )
        site.serve("--no-worker")
        cookie = {"Cookie": f"sessionid={made['session']}"}
        print(f"{'':44}median ms   95th ms   queries with 20 patients, with all")
        for path in PATHS:
            times_ms = []
            for _ in range(REQUESTS):
                started = time.perf_counter()
                answer = site.request("GET", path, headers=bearer if "/api/" in path else cookie)
                times_ms.append(1000 * (time.perf_counter() - started))
                if answer.status_code != 200:
                    raise SystemExit(f"{path} answered {answer.status_code}.")
            median, slow = np.percentile(times_ms, [50, 95])
            few, many = made["few"][path], made["all"][path]
            print(f"{path:44}{median:9.0f}{slow:10.0f}{few:10}{many:4}", flush=True)
            if slow > TARGET_MS or many > few:
                missed.append(f"{path} on {kind}")
    return missed


def main() -> None:
    if missed := [path for kind in parse_kinds(__doc__) for path in time_lists(kind)]:
        raise SystemExit(f"Over {TARGET_MS} ms, or more queries for more rows: {', '.join(missed)}")


if __name__ == "__main__":
    main()
