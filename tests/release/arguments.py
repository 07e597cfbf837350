"""The command line of the scripts that keep a release."""

import argparse
from pathlib import Path


def read_arguments(doc, kept_file, what):
    """A checkout, and a folder that does not yet hold `kept_file`."""
    parser = argparse.ArgumentParser(description=doc.splitlines()[0])
    parser.add_argument("checkout", type=Path)
    parser.add_argument("folder", type=Path)
    args = parser.parse_args()
    if not (args.checkout / "sleepweb").is_dir():
        parser.error(f"{args.checkout} is no checkout of Sleepweb.")
    if (args.folder / kept_file).exists():
        parser.error(f"{args.folder} already holds {what}.")
    return args
