"""The headings that diaries use, in English and Portuguese."""

import re
from collections.abc import Sequence

from diary.event_types import normalise_label
from diary.nights import PHASES
from scoring.errors import FormatError
from scoring.formats.text.rows import Row

_HEADINGS = {
    "subject": "subject participant patient id identifier mrn record doente paciente",
    "date": "date day night data dia noite",
    "evening": "evening night_of bed_date evening_date night_date",
    "morning": "morning morning_of morning_date wake_date up_date rise_date",
    "bed": "bed in_bed inbed into_bed in_to_bed to_bed bedtime bed_start deitar",
    "trying": "trying try try_sleep try_to_sleep trying_to_sleep tried_to_sleep lights_out "
    "lights_off sleep_attempt a_tentar_dormir",
    "onset": "sleep_onset onset fell_asleep asleep sleep_start adormecer",
    "woke": "woke woke_up wake wake_up wakeup waketime final_wake final_waking final_awakening "
    "sleep_end acordar",
    "up": "up out_of_bed out_bed outbed rise risetime rising get_up getup bed_end levantar",
    "latency_minutes": "latency sol sleep_latency onset_latency sleep_onset_latency "
    "to_fall_asleep latencia",
    "awakenings": "awakenings n_awakenings number_of_awakenings nwak wakings despertares",
    "waso_minutes": "waso awake wake_after_sleep_onset awake_duration",
    "quality": "quality sleep_quality qualidade",
    "day_type": "day_type daytype type_of_day work_or_free tipo_de_dia",
    "shift": "clock_shift",
    "others": "other_events",
    "type": "type event event_type tipo evento",
    "time": "time datetime date_time timestamp when hora",
    "intensity": "intensity intensidade",
    "comment": "comment comments note notes comentario comentarios notas",
    "entered_at": "entered",
    "changed_at": "changed",
    "change": "change",
    "deleted": "deleted",
}
_ROLES = {heading: role for role, headings in _HEADINGS.items() for heading in headings.split()}
_FILLERS = {"time", "min", "mins", "minutes", "at", "went", "got", "hora", "de", "id", "hh", "mm"}


class Columns:
    """The role of each column in a header row, and the headings that have none."""

    def __init__(self, header: Row) -> None:
        self.header = header
        self.places: dict[str, int] = {}
        self.unread: list[str] = []
        for place, heading in enumerate(header.cells):
            role = _role(heading)
            if role and role not in self.places:
                self.places[role] = place
            elif heading:
                self.unread.append(heading)

    @classmethod
    def find(cls, head: Sequence[Row]) -> "Columns":
        """The first row that reads as a header: there may be a title above it."""
        for row in head:
            columns = cls(row)
            if columns.lists_events or columns.lists_nights:
                return columns
        raise FormatError(
            "No header row was found. A table of events needs the columns type and time. "
            "A table of nights needs a bedtime (bed or trying) and a rising (woke or up)."
        )

    def __contains__(self, role: str) -> bool:
        return role in self.places

    @property
    def lists_events(self) -> bool:
        """Whether each row is one event."""
        return "type" in self and ("time" in self or "date" in self) and not self.lists_nights

    @property
    def lists_nights(self) -> bool:
        """Whether each row is one night, with a bedtime and a rising."""
        return all(any(role in self for role in end) for end in (PHASES[:2], PHASES[2:]))

    def read(self, row: Row) -> dict[str, str]:
        """A row's cells by role."""
        return {role: row.cell(place) for role, place in self.places.items()}


def _role(heading: str) -> str | None:
    # A duration in hours must not be read as one in minutes.
    if re.search(r"\((h|hrs?|hours?|s|secs?|seconds?)\)", heading.lower()):
        return None
    name = normalise_label(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", re.sub(r"\(.*\)", "", heading)))
    if name == "time_in_bed":  # a length, not a time of day
        return None
    bare = "_".join(word for word in name.split("_") if word not in _FILLERS)
    return _ROLES.get(normalise_label(heading)) or _ROLES.get(name) or _ROLES.get(bare)
