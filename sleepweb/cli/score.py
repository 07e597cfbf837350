"""Score files and print their nights. Needs no database."""

import argparse
import json
import sys
from pathlib import Path
from typing import Any

from scoring.engines.model import Model
from scoring.engines.registry import ENGINES, REST_ENGINES, SLEEP_ENGINES
from scoring.errors import ParameterError, ScoringError
from scoring.metrics.catalogue import NIGHTLY
from scoring.metrics.measure import number_text
from scoring.metrics.tables import study_json, write_epochs
from scoring.pipeline import score
from scoring.protocols import PROTOCOLS, RULE_PARAMETERS, STANDARD, Protocol, find_protocol
from scoring.settings import Settings
from scoring.study import Study
from sleepweb.cli.inspect import add_read_options, read_file

_RULES = "protocol"  # stands for an engine in --set
_FIGURES = (
    "time_in_bed_minutes",
    "total_sleep_minutes",
    "onset_latency_minutes",
    "waso_minutes",
    "efficiency_percent",
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.formatter_class = argparse.RawDescriptionHelpFormatter
    parser.epilog = _parameter_help()
    parser.add_argument("files", metavar="FILE", nargs="+", type=Path)
    parser.add_argument(
        "--protocol",
        default=STANDARD.name,
        metavar="P",
        help=f"{', '.join(PROTOCOLS)}, or a JSON file of your own; other options override it",
    )
    parser.add_argument("--rest-engine", default="", metavar="E", help=", ".join(REST_ENGINES))
    parser.add_argument("--sleep-engine", default="", metavar="E", help=", ".join(SLEEP_ENGINES))
    parser.add_argument(
        "--set", action="append", default=[], metavar="ENGINE.NAME=VALUE", help="see below"
    )
    parser.add_argument("--as-published", action="store_true", help="use the papers' settings")
    parser.add_argument(
        "--timezone", default="", metavar="ZONE", help="default: the file's own offset, or UTC"
    )
    parser.add_argument("--model", type=Path, metavar="FILE", help="made by `sleepweb train`")
    parser.add_argument("--json", action="store_true", help="one object a file, one to a line")
    parser.add_argument("--epochs", type=Path, metavar="OUT.csv", help="write a row per epoch")
    add_read_options(parser)


def run(args: argparse.Namespace) -> int:
    if args.epochs and len(args.files) > 1:
        raise ParameterError("--epochs takes one FILE at a time.")
    if args.epochs and args.epochs.resolve() == args.files[0].resolve():
        raise ParameterError("--epochs names the recording itself, and would overwrite it.")
    parameters = _parameters(args.set)
    settings = Settings(
        protocol=_protocol(args.protocol),
        rules=parameters.pop(_RULES, {}),
        rest_engine=args.rest_engine,
        sleep_engine=args.sleep_engine,
        parameters=parameters,
        as_published=args.as_published,
        timezone=args.timezone,
    )
    model = Model.from_bytes(args.model.read_bytes()) if args.model else None
    failed = False
    for path in args.files:
        try:
            study = Study(score(read_file(path, args), settings, model))
        except (ScoringError, OSError) as error:
            if len(args.files) == 1:
                raise
            print(f"{path}: {error}", file=sys.stderr)  # one bad file does not stop a batch
            failed = True
            continue
        if args.epochs:
            with args.epochs.open("w", newline="", encoding="utf-8") as out:
                write_epochs(study, out)
        result = {"file": str(path)} | study_json(study)
        print(json.dumps(result) if args.json else _table(result))
    return int(failed)


def _protocol(name_or_path: str) -> Protocol:
    path = Path(name_or_path)
    if name_or_path in PROTOCOLS or not (path.suffix or path.is_file()):
        return find_protocol(name_or_path)
    try:
        return Protocol.from_json(json.loads(path.read_bytes()))
    except ValueError as error:
        raise ParameterError(f"{path} is not a protocol. {error}") from error


def _parameters(assignments: list[str]) -> dict[str, dict[str, object]]:
    parameters: dict[str, dict[str, object]] = {}
    for assignment in assignments:
        key, equals, value = assignment.partition("=")
        engine, dot, name = key.partition(".")
        if not (equals and dot):
            raise ParameterError(f"--set takes ENGINE.NAME=VALUE, not {assignment!r}.")
        parameters.setdefault(engine, {})[name] = value
    return parameters


def _parameter_help() -> str:
    lines = ["parameters for --set, with their defaults:"]
    declared = {name: engine.parameters for name, engine in ENGINES.items()}
    for name, parameters in ({_RULES: RULE_PARAMETERS} | declared).items():
        for p in parameters:
            limits = "" if p.minimum is None else f"{p.minimum:g} to {p.maximum:g} {p.unit}"
            allowed = (", ".join(p.choices) or limits).strip()
            setting = f"{name}.{p.name}={p.default}"
            lines.append(f"  {setting:48} {p.label}" + (f" ({allowed})" if allowed else ""))
    return "\n".join(lines).replace("%", "%%")


def _table(result: dict[str, Any]) -> str:
    def clock(row: dict[str, Any], start: str, end: str) -> str:
        return f"{row[start][11:16]}-{row[end][11:16]}" if row[start] else "-"

    def number(value: float | None) -> str:
        return "-" if value is None else number_text(value, 1)

    measures = [NIGHTLY[name] for name in _FIGURES]
    headings = [m.brief + " %" * (m.unit == "%") for m in measures]
    rows = [["Night", "Rest", "Sleep", *headings, ""]]
    for row in sorted(result["nights"] + result["naps"], key=lambda row: row["rest_start"]):
        rows.append(
            [
                row["date"] + ("" if row["main"] else " nap"),
                clock(row, "rest_start", "rest_end"),
                clock(row, "sleep_onset", "final_waking"),
                *(number(row[name]) for name in _FIGURES),
                "; ".join(row["problems"] or row["doubts"]),
            ]
        )
    summary, how = result["summary"], result["scoring"]
    means = [number(summary["all"][name]["mean"]) for name in _FIGURES]
    rows.append([f"Mean of {summary['valid_nights']} valid", "", "", *means, ""])
    layout = "{:17}{:13}{:12}{:>7}{:>8}{:>9}{:>7}{:>10}  {}"
    lines = [
        f"{result['file']}: {how['rest_engine']} and {how['sleep_engine']}, {how['timezone']}, "
        f"protocol {how['protocol']}{' with changes' * how['protocol_changed']}, "
        "durations in minutes",
        *(layout.format(*row).rstrip() for row in rows),
        *summary["cautions"],
        *how["notes"],
    ]
    if summary["estimated"]:
        lines.append("Latency and efficiency are estimates where an engine placed the rest start.")
    return "\n".join(lines)
