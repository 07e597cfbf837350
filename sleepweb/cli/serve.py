"""`sleepweb serve`"""

import argparse
import gc
import ipaddress
import os
import signal
import socket
import sys
import threading
from contextlib import nullcontext

from sleepweb.cli import CommandError, setup_django


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--host", default="127.0.0.1", help="default 127.0.0.1: this machine only")
    parser.add_argument("--port", type=int, default=8000, help="default 8000; 0 takes a free one")
    parser.add_argument("--no-worker", action="store_true", help="workers are started separately")


def run(args: argparse.Namespace) -> int:
    listener = _bind(args.host, args.port)
    setup_django()
    from sleepweb.jobs import broker
    from sleepweb.jobs.supervisor import supervising
    from sleepweb.operations import server
    from sleepweb.operations.housekeeping import tidy
    from sleepweb.wsgi import application

    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    broker.prepare()
    with nullcontext() if args.no_worker else supervising(["scoring", "training"], tidy):
        site = server.build_server(application, listener)
        threading.Thread(target=_warm_up, daemon=True).start()
        _announce(args.host, listener)
        site.run()
    return 0


def _bind(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family, backlog=1024)
    except (OSError, OverflowError) as error:
        number = getattr(error, "errno", None) or 0
        cause = os.strerror(number) if number > 0 else "no such address"
        message = f"Cannot listen on {host}:{port} ({cause}). Choose another --port or --host."
        raise CommandError(message) from error


def _warm_up() -> None:
    """Do now what the first visitor would otherwise wait for."""
    from django.urls import reverse

    from sleepweb.common.plotly import plotly_bytes

    reverse("patients")
    plotly_bytes(True)
    # Frozen objects are skipped by later collections, which would otherwise pause a request.
    gc.collect()
    gc.freeze()


def _announce(host: str, listener: socket.socket) -> None:
    from django.conf import settings

    from sleepweb.clinic.welcome import first_login_path

    address, port = listener.getsockname()[:2]
    bound = ipaddress.ip_address(address)
    if bound.is_unspecified:
        host = "localhost"
    elif ":" in host:
        host = f"[{host}]"
    settings.ALLOWED_HOSTS.append(host)
    url = f"http://{host}:{port}"
    if settings.BEHIND_TLS_PROXY:
        url = f"https://{settings.ALLOWED_HOSTS[0].lstrip('.')}"
    lines = [f"Sleepweb is running at {url}/", f"Its data is in {settings.DATA_DIR}"]
    if not bound.is_loopback and not settings.BEHIND_TLS_PROXY:
        lines.append("Other machines can reach it without TLS. See docs/it/administration.md.")
    if path := first_login_path():
        lines += ["", "Open this link to create the first account. It works once.", url + path]
    print("\n".join(lines), flush=True)
