"""A protocol's choices in words, for the pages and the report."""

from collections.abc import Mapping
from typing import Any

from scoring.engines.registry import ENGINES
from scoring.protocols import Protocol, Rules
from scoring.protocols.rules import AGREEMENT, MOVEMENT, PATIENT_FIRST
from scoring.study.result import Provenance

# By the choices of each rule. A test holds that none is missing.
INPUTS = {
    PATIENT_FIRST: "Each end of rest is set by a plausible marker press, or else by the diary, or "
    "else by movement.",
    AGREEMENT: "A marker press, the diary or light sets an end of rest only where it agrees with "
    "the movement.",
    MOVEMENT: "Movement alone sets the ends of rest.",
}
ONSET_RULES = {
    "engine": "Onset and final waking follow the sleep engine's own rule.",
    "first_sleep": "Onset and final waking are the first and last epoch asleep.",
    "lasting_sleep": "Sleep runs from the first {onset:g} min of unbroken sleep to the end of the "
    "last {waking:g} min.",
    "immobile": "Sleep runs from the first {onset:g} min of immobility to the end of the last "
    "{waking:g} min.",
}
NAPS = {
    "all": "Every nap that holds sleep is scored.",
    "confirmed": "Only naps with a marker press or a diary entry are scored.",
    "none": "Naps are not scored.",
}


def protocol_name(provenance: Provenance) -> str:
    """The name, and whether the study changed it. Empty for a scoring that names none."""
    return provenance.protocol + ", changed for this study" * provenance.protocol_changed


def protocol_sentences(protocol: Protocol) -> list[str]:
    """All that a protocol chooses."""
    rules = Rules.from_values(protocol.rules)
    from_file = "What the maker's software stored in the file comes first. Otherwise:"
    engines = (
        f"Rest engine: {protocol.rest_engine or 'the default'}. "
        f"Sleep engine: {protocol.sleep_engine or 'the default for the device'}."
    )
    return [
        *[from_file] * protocol.use_file_settings,
        INPUTS[rules.inputs],
        engines,
        *(
            f"{name}: {settings_text(name, values)}."
            for name, values in protocol.parameters.items()
            if values
        ),
        onset_text(rules.onset_rule, rules),
        NAPS[rules.naps],
        validity_text(rules),
    ]


def onset_text(onset_rule: str, rules: Rules) -> str:
    return ONSET_RULES[onset_rule].format(onset=rules.onset_minutes, waking=rules.waking_minutes)


def validity_text(rules: Rules) -> str:
    nights = rules.least_valid_nights
    return (
        f"A valid day misses at most {rules.most_missing_per_day_minutes} min, and a valid night "
        f"{rules.most_missing_per_night_minutes} min. A study needs {nights} valid "
        f"night{'s' * (nights > 1)}."
    )


def settings_text(engine: str, values: Mapping[str, Any]) -> str:
    """An older scoring may hold a parameter that its engine no longer declares."""
    declared = {p.name: p for p in ENGINES[engine].parameters} if engine in ENGINES else {}

    def setting(key: str, value: Any) -> str:
        label, unit = (declared[key].label, declared[key].unit) if key in declared else (key, "")
        if isinstance(value, bool):
            value = "yes" if value else "no"
        shown = f"{value:g}" if isinstance(value, float) else value
        return f"{label} = {'not set' if shown == '' else shown} {unit}".strip()

    return "; ".join(setting(key, value) for key, value in values.items())
