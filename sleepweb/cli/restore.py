"""`sleepweb restore`"""

import argparse
import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from sleepweb.cli import setup_django
from sleepweb.cli.backup import contents, refusing_backup_errors
from sleepweb.common.datadir import data_dir


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a backup, or - for standard input")


def run(args: argparse.Namespace) -> int:
    setup_django(migrate=False)
    from sleepweb.operations import backup, restore

    with _source(args.file) as source, refusing_backup_errors():
        manifest = restore.load(source)
        backup.note_in_audit_trail("restored", f"backup made at {manifest['made_at']}")
    print(f"Restored {contents(manifest)}, as of {manifest['made_at']}. Now start the site.")
    if missing := manifest["missing_files"]:
        print(f"{len(missing)} of its files were already lost when it was made.", file=sys.stderr)
    if not restore.key_matches(manifest):
        print(
            "This site has another secret key than the backup's, so diary links will not open. "
            "Give SLEEPWEB_SECRET_KEY the value it had before, or leave it unset if it had none.",
            file=sys.stderr,
        )
    return 0


@contextmanager
def _source(name: str) -> Iterator[IO[bytes]]:
    if name != "-":
        with Path(name).open("rb") as file:
            yield file
        return
    with tempfile.TemporaryFile(dir=data_dir()) as copy:  # A ZIP file is read from its end.
        shutil.copyfileobj(sys.stdin.buffer, copy)
        yield copy
