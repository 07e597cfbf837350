"""`sleepweb worker`"""

import argparse
import signal
import threading
from pathlib import Path

from sleepweb.cli import CommandError, setup_django


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--processes", type=int, default=1, metavar="N", help="uploads to score at once (default 1)"
    )
    parser.add_argument("--no-training", action="store_true", help="leave training to others")
    parser.add_argument(
        "--heartbeat",
        type=Path,
        metavar="FILE",
        help="touch this file every few seconds while the database and the broker answer",
    )


def run(args: argparse.Namespace) -> int:
    if args.processes < 1:
        raise CommandError("--processes must be at least 1.")
    if args.heartbeat and not args.heartbeat.parent.is_dir():
        raise CommandError(f"There is no folder {args.heartbeat.parent}.")
    setup_django()
    from sleepweb.jobs import broker
    from sleepweb.jobs.supervisor import supervise
    from sleepweb.operations.housekeeping import tidy

    stop = threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: stop.set())
    broker.prepare()
    print("The Sleepweb worker is running.", flush=True)
    queues = ["scoring"] * args.processes + ([] if args.no_training else ["training"])
    supervise(queues, stop, tidy, args.heartbeat)
    return 0
