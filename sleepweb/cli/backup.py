"""`sleepweb backup`"""

import argparse
import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from sleepweb.cli import CommandError, setup_django
from sleepweb.common.datadir import data_dir, write_atomically


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a new ZIP file, or - for standard output")


def run(args: argparse.Namespace) -> int:
    # Not migrated, so that a backup before an upgrade leaves the running site as it is.
    setup_django(migrate=False)
    from sleepweb.operations import backup

    with refusing_backup_errors(), _destination(args.file) as out:
        manifest = backup.write(out)
    print(f"Saved {contents(manifest)}.", file=sys.stderr)
    with refusing_backup_errors():
        backup.note_in_audit_trail("exported", "backup of the whole site")
    if missing := manifest["missing_files"]:
        raise CommandError(
            f"The backup is made, but the site has lost {len(missing)} of its files, such as "
            f"{missing[0]}. The backup's manifest.json lists them."
        )
    return 0


def contents(manifest: dict[str, Any]) -> str:
    """What a backup holds, in words for the terminal."""
    tables = manifest["tables"]
    counts = {
        "patient": tables["clinic.patient"]["rows"],
        "recording": tables["recordings.recording"]["rows"],
        "file": manifest["files"],
    }
    return ", ".join(f"{n:,} {noun}{'' if n == 1 else 's'}" for noun, n in counts.items())


@contextmanager
def refusing_backup_errors() -> Iterator[None]:
    """Turn a backup's or the database's error into a one-line refusal."""
    from django.db import OperationalError

    from sleepweb.operations.backup import BackupError

    try:
        yield
    except BackupError as error:
        raise CommandError(str(error)) from error
    except OperationalError as error:
        raise CommandError(f"The database cannot be used: {error}") from error


@contextmanager
def _destination(name: str) -> Iterator[IO[bytes]]:
    if name != "-":
        path = Path(name)
        if path.exists():
            raise CommandError(f"{path} exists. Name a new file, such as sleepweb-monday.zip.")
        if not path.parent.is_dir():
            raise CommandError(f"There is no folder {path.parent}.")
        with write_atomically(path) as out:
            yield out
        return
    if sys.stdout.isatty():
        raise CommandError("A backup is not for a terminal. Redirect it, or name a file.")
    with tempfile.TemporaryFile(dir=data_dir()) as draft:
        yield draft
        draft.seek(0)
        shutil.copyfileobj(draft, sys.stdout.buffer)
        sys.stdout.flush()
