"""ActiGraph AGD: an SQLite database of epochs, with the sleep periods that ActiLife stored."""

import sqlite3
from array import array
from contextlib import closing, suppress
from itertools import islice
from pathlib import Path

import numpy as np

from scoring.errors import FormatError
from scoring.formats import limits
from scoring.formats.base import BinaryFormat
from scoring.formats.devices.actilife import LOW_FREQUENCY_WARNING
from scoring.formats.text import timeline
from scoring.formats.text.cells import quote_cell
from scoring.formats.text.dates import Times
from scoring.formats.text.epochs import blank_negative_activity
from scoring.formats.text.headers import drop_filler
from scoring.formats.text.names import key
from scoring.formats.text.spelling import ORIGIN, SECOND
from scoring.numerics.arrays import BoolArray, FloatArray, IntArray, mask_of
from scoring.recording import SKIN_CONTACT, Recording, VendorSettings

_TICKS_AT_1970 = 621_355_968_000_000_000  # .NET ticks of 100 ns, on the local clock
_TICKS_AT_1900, _TICKS_AT_2200 = 599_266_080_000_000_000, 693_937_152_000_000_000
_CHANNELS = ("axis1", "axis2", "axis3", "lux")
_MAX_SMALL_TABLE_ROWS = 10_000
_CONTACT_EVERY_SECONDS = 60


def matches(magic: bytes) -> bool:
    return magic.startswith(b"SQLite format 3\0")


def read(path: Path) -> Recording:
    limits.check_size(path.stat().st_size, limits.MAX_TABLE_BYTES, "This AGD")
    try:
        address = f"{path.resolve().as_uri()}?mode=ro&immutable=1"
        with closing(sqlite3.connect(address, uri=True)) as database:
            database.text_factory = lambda text: text.decode(errors="replace")
            database.setlimit(sqlite3.SQLITE_LIMIT_LENGTH, limits.MB)
            database.execute("PRAGMA trusted_schema = OFF")
            # Writes nothing here: it lets SQLite open a file shorter than its header states.
            database.execute("PRAGMA writable_schema = ON")
            return _recording(database)
    except sqlite3.Error as error:
        raise FormatError(f"The AGD database is damaged: {error}.") from error


def _recording(database: sqlite3.Connection) -> Recording:
    if "settingname" not in _columns(database, "settings"):
        raise FormatError("This database is not an ActiGraph AGD.")
    stored = database.execute("SELECT settingName, settingValue FROM settings")
    settings = {str(k).lower(): str(v or "") for k, v in stored.fetchmany(_MAX_SMALL_TABLE_ROWS)}
    warnings = []
    if "lowfrequency" in settings.get("filter", "").lower().replace(" ", ""):
        warnings.append(LOW_FREQUENCY_WARNING)
    serial = settings.get("deviceserial", "")
    vendor_settings = _vendor_settings(settings.get("sleepscorealgorithmname", ""))
    warnings += vendor_settings.warnings
    times, channels = _epochs(database, warnings)
    activity = blank_negative_activity(channels.pop("axis1"), warnings)
    grid = timeline.follow_stamps(Times(times), activity)
    placed = {name: grid.place(values) for name, values in channels.items()}
    if (contact := _skin_contact_seconds(database, grid, warnings)) is not None:
        placed[SKIN_CONTACT] = contact
    return timeline.Placed(
        grid.start,
        grid.epoch_seconds,
        grid.place(activity),
        "actigraph",
        "agd",
        device=f"ActiGraph {settings.get('devicename', '')}".strip(),
        serial=serial,
        subject=drop_filler(settings.get("subjectname", ""), serial),
        placement=drop_filler(settings.get("limb", "")),
        light_lux=placed.pop("lux", None),
        vendor_rest=_sleep_periods(database, grid, warnings),
        vendor_settings=vendor_settings,
        measures=placed,
        warnings=(*warnings, *grid.warnings),
        activity_by_row=activity,
    )


def _columns(database: sqlite3.Connection, table: str) -> set[str]:
    """Only stored columns of real tables: a view or a formula could compute without end."""
    query = "SELECT 1 FROM sqlite_master WHERE type = 'table' AND rootpage > 0 AND lower(name) = ?"
    if database.execute(query, [table]).fetchone() is None:
        return set()
    return {column[1].lower() for column in database.execute(f"PRAGMA table_info({table})")}


def _epochs(
    database: sqlite3.Connection, warnings: list[str]
) -> tuple[IntArray, dict[str, FloatArray]]:
    present = _columns(database, "data")
    if not {"datatimestamp", "axis1"} <= present:
        raise FormatError("The AGD has no table of axis 1 counts.")
    channels = [name for name in _CHANNELS if name in present]
    times, values = array("q"), array("d")
    try:
        query = f"SELECT dataTimestamp, {', '.join(channels)} FROM data NOT INDEXED"
        for ticks, *cells in database.execute(query):
            if len(times) == limits.MAX_ROWS:
                raise FormatError(f"The AGD has more than the limit of {len(times):,} epochs.")
            times.append(_microseconds(ticks))
            values.extend(cell if isinstance(cell, int | float) else np.nan for cell in cells)
    except sqlite3.DatabaseError:  # the last page of a cut file reads as zeros, or not at all
        if not times:
            raise
        warnings.append(f"The AGD is cut short or damaged after {len(times):,} epochs.")
    table = np.array(values).reshape(-1, len(channels))
    table[~(np.abs(table) < 1e15)] = np.nan
    return np.array(times), {name: table[:, n] for n, name in enumerate(channels)}


def _microseconds(ticks: object) -> int:
    if not isinstance(ticks, int) or not _TICKS_AT_1900 < ticks < _TICKS_AT_2200:
        raise sqlite3.DataError("it holds an impossible time")
    return (ticks - _TICKS_AT_1970) // 10


def _vendor_settings(algorithm: str) -> VendorSettings:
    if key(algorithm) in ("", "colekripke"):
        return VendorSettings()
    used = f"ActiLife scored this file with {quote_cell(algorithm)}"
    if key(algorithm) != "sadeh":
        return VendorSettings(
            warnings=(f"{used}, where the default here is Cole-Kripke.",),
            notes=(f"{used}, which Sleepweb does not have. Its figures will differ.",),
        )
    advice = "To compare figures, score with the vendor protocol."
    return VendorSettings(
        "sadeh", warnings=(f"{used}, where the default here is Cole-Kripke. {advice}",)
    )


def _skin_contact_seconds(
    database: sqlite3.Connection, grid: timeline.Timeline, warnings: list[str]
) -> FloatArray | None:
    """The wear sensor is read once a minute. Each epoch takes the nearest reading, if any."""
    if not {"timestamp", "state"} <= _columns(database, "capsense"):
        return None
    try:
        stored = database.execute("SELECT timeStamp, state = 1 FROM capsense NOT INDEXED")
        rows = ((_microseconds(at), bool(on)) for at, on in islice(stored, limits.MAX_ROWS))
        readings = np.fromiter(rows, dtype=(np.int64, 2))
    except sqlite3.DatabaseError:
        warnings.append("The wear sensor's readings in the AGD could not be read.")
        return None
    times, on_skin = readings[readings[:, 0].argsort()].T
    if not on_skin.any():  # a sensor that never felt skin was not against it
        return None
    seconds = times / SECOND - (grid.start - ORIGIN).total_seconds()
    middles = (np.arange(len(grid.rows)) + 0.5) * grid.epoch_seconds
    nearest = np.searchsorted((seconds[:-1] + seconds[1:]) / 2, middles)
    fresh = np.abs(seconds[nearest] - middles) <= _CONTACT_EVERY_SECONDS
    return np.where(fresh, on_skin[nearest] * grid.epoch_seconds, np.nan)


def _sleep_periods(
    database: sqlite3.Connection, grid: timeline.Timeline, warnings: list[str]
) -> BoolArray | None:
    if not {"inbedtimestamp", "outbedtimestamp"} <= _columns(database, "sleep"):
        return None
    start = (grid.start - ORIGIN).total_seconds()

    def epoch_at(ticks: object) -> int:
        return round((_microseconds(ticks) / SECOND - start) / grid.epoch_seconds)

    with suppress(sqlite3.DatabaseError):
        stored = database.execute("SELECT inBedTimestamp, outBedTimestamp FROM sleep")
        spans = [(epoch_at(a), epoch_at(b)) for a, b in stored.fetchmany(_MAX_SMALL_TABLE_ROWS)]
        return mask_of(spans, len(grid.rows)) if spans else None
    warnings.append("The sleep periods stored in the AGD could not be read.")
    return None


FORMAT = BinaryFormat(matches, lambda path, options: read(path))
