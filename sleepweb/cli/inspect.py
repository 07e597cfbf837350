"""Describe a device file as it was written."""

import argparse
import json
from dataclasses import fields
from pathlib import Path

from scoring import formats
from scoring.errors import AmbiguousFile, FormatError
from scoring.formats.options import ReadOptions


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="a device file or a table")
    add_read_options(parser)


def run(args: argparse.Namespace) -> int:
    try:
        facts = formats.inspect(args.file, read_options(args))
    except AmbiguousFile as doubt:
        raise FormatError(naming_the_flag(doubt)) from doubt
    print(json.dumps(facts, indent=2))
    return 0


def naming_the_flag(doubt: AmbiguousFile) -> str:
    return f"{doubt.question} Give {_flag(doubt.option)} with one of: {', '.join(doubt.choices)}."


def _flag(option: str) -> str:
    return "--" + option.replace("_", "-")


def add_read_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading a file that is ambiguous")
    for option in fields(ReadOptions):
        choices = option.metadata["choices"] or None
        group.add_argument(
            _flag(option.name),
            choices=choices,
            metavar=None if choices else "NAME",
            help=option.metadata["help"],
        )


def read_options(args: argparse.Namespace) -> ReadOptions:
    return ReadOptions(**{o.name: getattr(args, o.name) or "" for o in fields(ReadOptions)})
