"""Train an engine on labelled recordings and print its model card. Needs no database."""

import argparse
import json
import sys
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from scoring.errors import ParameterError
from scoring.timeline import zone_named
from scoring.training.card import FIGURES, Card, result_rows
from scoring.training.manifest import read_manifest
from scoring.training.registry import TRAINERS, train
from sleepweb.cli.inspect import add_read_options, read_options

_ROW = "{:48}{:>10}{:>14}{:>13}{:>8}"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.formatter_class = argparse.RawDescriptionHelpFormatter
    parser.epilog = "\n".join(_parameter_help()).replace("%", "%%")
    parser.add_argument("engine", metavar="ENGINE", help=", ".join(TRAINERS))
    parser.add_argument(
        "manifest", metavar="MANIFEST.csv", type=Path, help="columns: subject, recording, labels"
    )
    parser.add_argument("--out", required=True, type=Path, metavar="FILE", help="the model")
    parser.add_argument(
        "--set", action="append", default=[], metavar="NAME=VALUE", help="see below"
    )
    parser.add_argument("--as-published", action="store_true", help="use the paper's settings")
    parser.add_argument("--timezone", default="", metavar="ZONE", help="of times with no offset")
    parser.add_argument("--json", action="store_true", help="print the whole model card")
    add_read_options(parser)


def run(args: argparse.Namespace) -> int:
    _check_destination(args.out)
    if args.timezone:
        zone_named(args.timezone)
    parameters = dict(_assignment(text, args.engine) for text in args.set)
    examples = read_manifest(args.manifest, args.engine, read_options(args), args.timezone)
    try:
        model = train(
            args.engine, examples, parameters, as_published=args.as_published, progress=_show
        )
    finally:
        _show("", None)
    args.out.write_bytes(model.to_bytes())
    card = model.facts["card"]
    saved = f"Saved model {model.fingerprint} to {args.out}."
    print(json.dumps(card) if args.json else "\n".join([*_card_lines(card), saved]))
    return 0


def _check_destination(out: Path) -> None:
    """Refuse a bad --out before training, which may take minutes."""
    if out.is_dir() or not out.parent.is_dir():
        raise ParameterError(f"--out must name a file in a folder that exists, not {out}.")
    if out.is_file() and out.stat().st_size:
        with out.open("rb") as file:
            if b"header.json" not in file.read(64):
                raise ParameterError(f"--out would overwrite {out}, which is not a model.")


def _assignment(text: str, engine: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise ParameterError(f"--set takes NAME=VALUE, not {text!r}.")
    return name.removeprefix(f"{engine}."), value


def _show(stage: str, fraction: float | None) -> None:
    if sys.stderr.isatty():
        line = "" if fraction is None else f"{fraction:4.0%} {stage}"
        print(f"\r\033[K{line}", end="", file=sys.stderr, flush=True)


def _parameter_help() -> Iterator[str]:
    for trainer in TRAINERS.values():
        yield f"{trainer.name}: {trainer.needs}"
        for p in trainer.parameters:
            choices = f" ({', '.join(p.choices)})" if p.choices else ""
            yield f"  {f'{p.name}={p.default}':32} {p.label}{choices}"


def _card_lines(card: Card) -> Iterator[str]:
    def row(label: str, figures: Mapping[str, Any]) -> str:
        values = ("-" if figures[name] is None else f"{figures[name]:.3f}" for name in FIGURES)
        return _ROW.format(label, *values)

    def heading(title: str) -> str:
        return "\n" + _ROW.format(title, *(name.replace("_", " ") for name in FIGURES))

    data = card["data"]
    yield f"{card['engine']}: {card['summary']}"
    yield (
        f"Subjects: {data['subjects']}. Nights: {data['nights']}. {data['hours']:.1f} h, "
        f"{data['wake_share']:.0%} wake. {len(card['folds'])} folds by {card['split_by']}."
    )
    yield heading("On nights held out")
    yield from (row(*result) for result in result_rows(card))
    yield f"Area under the ROC curve: {card['roc']['area']:.3f}"
    yield from _bland_altman_lines(card)
    if data["subjects"] > 1:
        yield heading("By subject")
        yield from (row(*subject) for subject in card["subjects"].items())
    for table in card["tables"]:
        yield heading(table["title"])
        yield from (row(entry["label"], entry["all"]) for entry in table["rows"])
    yield ""
    yield from card["notes"]


def _bland_altman_lines(card: Card) -> Iterator[str]:
    for measure, title in (("sleep_minutes", "Sleep time"), ("waso_minutes", "WASO")):
        if limits := card["bland_altman"][measure]["model"]:
            yield (
                f"{title}, scored minus labelled: {limits['bias']:+.1f} min "
                f"(95% limits {limits['low']:+.1f} to {limits['high']:+.1f})"
            )
