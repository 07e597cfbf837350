"""The protocols that come with Sleepweb. docs/clinician/protocols.md gives their reasons."""

from scoring.errors import ParameterError
from scoring.protocols.protocol import Protocol
from scoring.protocols.rules import AGREEMENT, MOVEMENT

STANDARD = Protocol("standard", "The patient's marker presses and diary first; every nap.")
_OTHERS = (
    Protocol(
        "agreement",
        "Patel's rule: presses, diary and light where they agree; confirmed naps; five nights.",
        rules={"inputs": AGREEMENT, "naps": "confirmed", "least_valid_nights": 5},
    ),
    Protocol(
        "movement",
        "Movement alone, for a patient whose presses and diary cannot be relied on.",
        rules={"inputs": MOVEMENT},
    ),
    Protocol(
        "children",
        "Onset after 3 minutes of sleep, waking after the last 5; confirmed naps; five nights.",
        rules={
            "onset_rule": "lasting_sleep",
            "onset_minutes": 3,
            "waking_minutes": 5,
            "naps": "confirmed",
            "least_valid_nights": 5,
        },
    ),
    Protocol(
        "vendor",
        "The intervals, algorithm and thresholds that the maker's software stored in the file.",
        use_file_settings=True,
    ),
)
PROTOCOLS = {protocol.name: protocol for protocol in (STANDARD, *_OTHERS)}


def find_protocol(name: str) -> Protocol:
    """One of the shipped protocols. Raises a ParameterError that lists them."""
    if name not in PROTOCOLS:
        raise ParameterError(f"There is no protocol {name!r}. Choose from: {', '.join(PROTOCOLS)}.")
    return PROTOCOLS[name]
