"""Condor Instruments' ActTrust and ActLumus reports."""

from typing import Any

import numpy as np

from scoring.errors import FormatError
from scoring.formats.base import TextFormat
from scoring.formats.options import ReadOptions
from scoring.formats.text.epochs import Epochs
from scoring.formats.text.headers import Fields
from scoring.formats.text.rows import Rows
from scoring.formats.text.table import find_table
from scoring.recording import Recording

_ASLEEP, _RESTING, _OFF_WRIST = 1, 2, 4


def matches(rows: Rows) -> bool:
    if any("condor instruments" in row.text.lower() for row in rows.head[:10]):
        return True
    table = find_table(rows)
    return table is not None and {"pim", "pimn", "tatn"} <= set(table.keys)


def read(rows: Rows, options: ReadOptions) -> Recording:
    table = find_table(rows)
    if table is None:
        raise FormatError("This Condor report has no table of DATE/TIME and PIM or ZCM.")
    fields = Fields(table.preamble)
    measure = "zcm" if fields.get("MODE").upper() in ("ZCM", "TAT/ZCM") else "pim"
    epochs = Epochs(table, options, activity=measure, date_order="dmy", also=[{"state"}])
    return epochs.recording(
        "condor",
        device=f"Condor {fields.get('DEVICE_MODEL')}".strip(),
        serial=fields.get("DEVICE_ID"),
        subject=fields.get("SUBJECT_NAME"),
        placement=fields.get("DEVICE_PLACEMENT"),
        **_states(epochs),
    )


def _states(epochs: Epochs) -> dict[str, Any]:
    """Recording's fields from the STATE column. An unscored file is all 0, and gives none."""
    state = epochs.channel({"state"})
    found: dict[str, Any] = {}
    if state is None:
        return found
    if np.any(state == _OFF_WRIST):
        found["off_wrist"] = state == _OFF_WRIST
    if np.any(resting := np.isin(state, (_ASLEEP, _RESTING))):
        found["vendor_rest"] = resting
        found["vendor_asleep"] = np.where(resting | (state == 0), state == _ASLEEP, np.nan)
    return found


FORMAT = TextFormat(matches, read)
