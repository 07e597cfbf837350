"""Philips Actiware's CSV export, in any of its languages."""

import re
from itertools import islice

import numpy as np

from scoring.arrays import BoolArray, mask_of
from scoring.errors import FormatError
from scoring.formats import names
from scoring.formats.dates import parse_times
from scoring.formats.epochs import Epochs
from scoring.formats.names import Fields, vocabulary
from scoring.formats.options import ReadOptions
from scoring.formats.rows import Rows
from scoring.formats.table import Table, find_table
from scoring.recording import Recording

_MAX_HEADER_ROWS = 20_000
_WAKE = vocabulary("Sleep/Wake, Sommeil/Éveil, Schlaf/Wach, Slapen/waken")
_STATUS = vocabulary("Interval Status, Statut de l’intervalle, Intervallstatus, Intervalstatus")
_WHITE_LIGHT = vocabulary("White Light, Lumière blanche, Weißes Licht, Wit licht")
_REST = vocabulary("REST, REPOS, RUHE, RUST")
_IN_REST = _REST | {f"{word}s" for word in _REST} | {f"s{word}" for word in _REST}
_EXCLUDED = vocabulary("EXCLUDED, EXCLU, EXCLUS, EXCLUSION, AUSGESCHLOSSEN, UITGEZONDERD")
_SUBJECT = "Identity, Identité, Identität, Identiteit, Full Name, Nom complet, Vollständiger Name"
_DEVICE = "Actiwatch Type, Type d'Actiwatch, Actiwatch-Typ, Type Actiwatch"
_SERIAL = (
    "Actiwatch Serial Number, Numéro de série de l'Actiwatch, Actiwatch-Seriennummer, "
    "Serienummer Actiwatch"
)
_OFFSET = "Time Zone Offset, Décalage du fuseau horaire, Zeitzonenverschiebung, Tijdzone-offset"
_SAMPLES = (
    "Number of Data Samples, Nombre d'échantillons de données, Anzahl der Daten-Samples, "
    "Aantal gegevenssamples"
)


def matches(rows: Rows) -> bool:
    if any(re.search(r"(?i)actiware.*\(\w+ \d", row.text) for row in rows.head[:10]):
        return True
    table = find_table(rows)  # the epoch table alone, cut from its header
    return table is not None and table.find(_STATUS | _WHITE_LIGHT) is not None


def read(rows: Rows, options: ReadOptions) -> Recording:
    table = find_table(rows, islice(rows, _MAX_HEADER_ROWS))
    if table is None:
        raise FormatError(
            "This Actiware export has no table of activity. "
            "Export it again with the epoch-by-epoch data."
        )
    fields = Fields(table.preamble)
    epochs = Epochs(table, options, also=(_WAKE, _STATUS))
    stated = fields.get(_SAMPLES)
    if stated.isdecimal() and int(stated) > len(epochs.activity):
        epochs.warnings.append(
            f"The file holds {len(epochs.activity):,} of the {int(stated):,} epochs that its "
            "header states. It may be cut short."
        )
    wake = epochs.channel(_WAKE)
    rest = epochs.says(_STATUS, _IN_REST)
    if rest is None:
        rest = _rest_from_statistics(table, epochs)
    offset = _offset_seconds(fields.get(_OFFSET))
    return epochs.recording(
        "actiware_csv",
        "actiwatch",
        utc_offset_seconds=epochs.timeline.utc_offset_seconds if offset is None else offset,
        device=fields.get(_DEVICE),
        serial=fields.get(_SERIAL),
        subject=fields.get(_SUBJECT),
        off_wrist=_off_wrist(epochs),
        vendor_rest=rest if rest is not None and rest.any() else None,
        vendor_asleep=None if wake is None else 1 - wake,
    )


def _off_wrist(epochs: Epochs) -> BoolArray | None:
    """Time that was excluded in Actiware counts too: older watches have no sensor for it."""
    flagged, excluded = epochs.flag(names.OFF_WRIST), epochs.says(_STATUS, _EXCLUDED)
    if excluded is None or not excluded.any():
        return flagged
    by_hand = excluded if flagged is None else excluded & ~flagged
    if minutes := by_hand.sum() * epochs.timeline.epoch_seconds // 60:
        epochs.warnings.append(f"The {minutes:,} min excluded in Actiware count as not worn.")
    return excluded if flagged is None else excluded | flagged


def _rest_from_statistics(table: Table, epochs: Epochs) -> BoolArray | None:
    """For exports made without the status column."""
    rests = [row for row in table.preamble if names.key(row.cells[0]) in _REST]
    days = [row.cell(n) for row in rests for n in (2, 4)]
    clocks = [row.cell(n) for row in rests for n in (3, 5)]
    try:
        times = parse_times(days, clocks, order=epochs.options.date_order).datetimes()
    except FormatError:
        epochs.warnings.append("The rest intervals in Actiware's statistics could not be read.")
        return None
    grid = epochs.timeline
    seconds = [(time.replace(tzinfo=None) - grid.start).total_seconds() for time in times]
    edges = np.rint(np.divide(seconds, grid.epoch_seconds)).astype(int).tolist()
    return mask_of(zip(edges[::2], edges[1::2], strict=True), len(epochs.activity))


def _offset_seconds(text: str) -> int | None:
    found = re.fullmatch(r"([+-]?)(0?\d|1[0-4]):([0-5]\d)(:00)?", text)
    if found is None:
        return None
    return (-1 if found[1] == "-" else 1) * (int(found[2]) * 3600 + int(found[3]) * 60)
