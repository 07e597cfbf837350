"""The rules of a protocol that are no engine's. Forms, REST and the command line derive from them.

A scoring stores its rules by these names, so a name never changes.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from scoring.engines.base import Engine, Parameter

PATIENT_FIRST, AGREEMENT, MOVEMENT = "patient-first", "agreement", "movement"

RULE_PARAMETERS = (
    Parameter(
        "inputs",
        "What sets the ends of rest",
        PATIENT_FIRST,
        choices=(PATIENT_FIRST, AGREEMENT, MOVEMENT),
        help="patient-first: a plausible marker press, then the diary. agreement: those only "
        "within 30 minutes of the movement (Patel's rule). movement: the engine alone.",
    ),
    Parameter(
        "onset_rule",
        "Onset rule",
        "engine",
        choices=("engine", "first_sleep", "lasting_sleep", "immobile"),
        help="engine: the sleep engine's own. first_sleep: the first and last epoch asleep. "
        "lasting_sleep and immobile: the first and last stretch that lasts the set time.",
    ),
    Parameter("onset_minutes", "Stretch that sets the onset", 10.0, "min", 0.25, 60),
    Parameter("waking_minutes", "Stretch that sets the final waking", 10.0, "min", 0.25, 60),
    Parameter(
        "naps",
        "Naps",
        "all",
        choices=("all", "confirmed", "none"),
        help="confirmed: only those with a marker press or a diary entry.",
    ),
    Parameter(
        "most_missing_per_night_minutes", "Most missing from a valid night", 30, "min", 0, 240
    ),
    Parameter("most_missing_per_day_minutes", "Most missing from a valid day", 240, "min", 0, 720),
    Parameter(
        "least_valid_nights",
        "Fewest valid nights",
        3,
        minimum=1,
        maximum=60,
        help="With fewer, every mean is marked.",
    ),
)
_DECLARED = Engine(name="protocol", title="Protocol", source="", parameters=RULE_PARAMETERS)


@dataclass(frozen=True)
class Rules:
    """A value for each of RULE_PARAMETERS. `Rules.from_values({})` gives the defaults."""

    inputs: str
    onset_rule: str
    onset_minutes: float
    waking_minutes: float
    naps: str
    most_missing_per_night_minutes: int
    most_missing_per_day_minutes: int
    least_valid_nights: int

    @classmethod
    def from_values(cls, given: Mapping[str, object]) -> "Rules":
        """The given values, and defaults for the others. Raises ParameterError."""
        values = resolve_rules(given)
        return cls(*(values[parameter.name] for parameter in RULE_PARAMETERS))


def resolve_rules(given: Mapping[str, object]) -> dict[str, Any]:
    """Every rule's value by name, as a scoring stores them. Raises ParameterError."""
    return _DECLARED.resolve(given)


DEFAULT_RULES = Rules.from_values({})
