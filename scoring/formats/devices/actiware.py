"""Philips Actiware's CSV export, in any of its languages."""

import re
from itertools import islice

import numpy as np

from scoring.errors import FormatError
from scoring.formats.base import TextFormat
from scoring.formats.options import ReadOptions
from scoring.formats.text import names
from scoring.formats.text.cells import is_number
from scoring.formats.text.dates import parse_times
from scoring.formats.text.epochs import Epochs
from scoring.formats.text.headers import Fields
from scoring.formats.text.names import vocabulary
from scoring.formats.text.rows import Rows
from scoring.formats.text.table import Table, find_table
from scoring.numerics.arrays import BoolArray, mask_of
from scoring.recording import Recording, VendorSettings

_MAX_HEADER_ROWS = 20_000
_LEAST_NUMBERED_ROWS = 50
_ACTIVITY = vocabulary("Activity, Activité, Aktivität, Activiteit")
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
_THRESHOLD = (
    "Wake Threshold Value, Valeur du seuil d'éveil, Grenzwert für Wachphasen, Waakdrempelwaarde"
)
_ONSET_METHOD = (
    "Sleep Interval Detection Algorithm, Algorithme de détection de l'intervalle de sommeil, "
    "Erkennungsalgorithmus für Schlafintervalle, Slaapintervaldetectie-algoritme"
)
_ONSET_MINUTES = (
    "Sleep Onset Setting, Paramètre de début de sommeil, Einstellung für Schlafbeginn, "
    "Instelling aanvang slaap",
    "Sleep End Setting, Paramètre de fin de sommeil, Einstellung für Schlaf-Ende, "
    "Instelling einde van slaap",
)
_KNOWN_FIRST_COLUMNS = vocabulary("Line, Ligne, Zeile, Lijn")


def matches(rows: Rows) -> bool:
    if any(re.search(r"(?i)actiware.*[(（]\w+ ?\d", row.text) for row in rows.head[:10]):
        return True
    table = find_table(rows)  # the epoch table alone, cut from its header
    return table is not None and table.find(_STATUS | _WHITE_LIGHT) is not None


def read(rows: Rows, options: ReadOptions) -> Recording:
    table = find_table(rows, islice(rows, _MAX_HEADER_ROWS)) or _find_table_by_row_numbers(rows)
    if table is None:
        raise FormatError(
            "This Actiware export has no table of activity. "
            "Export it again with the epoch-by-epoch data, and their dates and times."
        )
    fields = Fields(table.preamble)
    epochs = Epochs(table, options, also=(_WAKE, _STATUS))
    stated = fields.get(_SAMPLES)
    if stated.isdecimal() and int(stated) > len(epochs.activity):
        epochs.warnings.append(
            f"The file holds {len(epochs.activity):,} of the {int(stated):,} epochs that its "
            "header states. It may be cut short."
        )
    settings = _vendor_settings(fields, epochs.timeline.epoch_seconds)
    epochs.warnings += settings.warnings
    if table.keys[epochs.column] not in _ACTIVITY:
        epochs.warnings.append(
            "Actiware's own rest intervals, scores and exclusions are read only from exports in "
            "English, French, German or Dutch."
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
        vendor_settings=settings,
    )


def _find_table_by_row_numbers(rows: Rows) -> Table | None:
    """The epoch table is the one whose rows are numbered from 1, and outnumber any markers."""
    head = list(islice(rows, _MAX_HEADER_ROWS))
    numbers = [str(n) for n in range(1, _LEAST_NUMBERED_ROWS + 1)]
    for at, row in enumerate(head[1:]):
        if (
            row.cells[0] == "1"
            and [r.cells[0] for r in head[at + 1 : at + 1 + len(numbers)]] == numbers
        ):
            table = Table(rows, head[at])
            return None if table.keys[0] in _KNOWN_FIRST_COLUMNS else table
    return None


def _vendor_settings(fields: Fields, epoch_seconds: int) -> VendorSettings:
    """Where Actiware's analysis departed from its defaults, which are also ours."""
    parameters, rules, warnings, notes = {}, {}, [], []
    threshold = fields.get(_THRESHOLD).replace(",", ".")
    if is_number(threshold) and float(threshold) != 40:
        parameters["oakley"] = {"threshold": float(threshold)}
        warnings.append(
            f"Actiware scored this file with a wake threshold of {float(threshold):g}, where the "
            "default here is 40. To compare figures, score with the vendor protocol."
        )
    method, lengths = fields.get(_ONSET_METHOD), [fields.get(n) or "10" for n in _ONSET_MINUTES]
    by_epochs = bool(method) and not re.search("(?i)minut", method)
    if by_epochs or lengths != ["10", "10"]:
        warnings.append(
            "Actiware did not find sleep onset and end by 10 immobile minutes in this file, so "
            "its latency and sleep time will differ from those here, unless you score with the "
            "vendor protocol."
        )
        if all(map(str.isdecimal, lengths)):
            onset, waking = (int(n) * (epoch_seconds / 60 if by_epochs else 1) for n in lengths)
            rule = "lasting_sleep" if by_epochs else "immobile"
            rules = {"onset_rule": rule, "onset_minutes": onset, "waking_minutes": waking}
            notes.append("The file's onset rule has not been checked against Actiware's figures.")
        else:
            notes.append("The file's onset rule could not be read, so the usual one was used.")
    return VendorSettings("", parameters, dict(rules), tuple(warnings), tuple(notes))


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
    rests = [row.cells[2:8] for row in table.preamble if names.key(row.cells[0]) in _REST]
    # The day of the week, if it was exported, stands between each date and its time.
    cells = [c for rest in rests for c in [c for c in rest if re.search(r"\d", c)][:4]]
    try:
        if len(cells) != 4 * len(rests):
            raise FormatError("A rest interval lacks its start or end.")
        times = parse_times(cells[::2], cells[1::2], order=epochs.options.date_order).datetimes()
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


FORMAT = TextFormat(matches, read)
