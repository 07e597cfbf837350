"""Sleep periods from runs of minutes scored asleep, as ActiLife finds them.

Source: Tudor-Locke C et al. (2014), Appl Physiol Nutr Metab 39:53. Like ActiLife, it takes no
account of wear, and drops a period that is still open when the recording ends. ActiLife has no
missing minutes; here they count towards the waking that closes a period.
"""

from collections.abc import Iterator

from scoring.engines import cole_kripke, sadeh
from scoring.engines.base import Parameter, RestEngine, RestResult
from scoring.numerics.arrays import BoolArray, mask_of, runs
from scoring.recording import Recording

_ALGORITHMS = {engine.name: engine for engine in (cole_kripke.ENGINE, sadeh.ENGINE)}


def run(
    recording: Recording,
    worn: BoolArray,
    *,
    algorithm: str,
    bedtime_minutes: int,
    wake_minutes: int,
    shortest_minutes: int,
    longest_minutes: int,
    least_moving_minutes: int,
) -> RestResult:
    asleep = _ALGORITHMS[algorithm].run(recording).asleep
    periods = [
        (start, end)
        for start, end in _closed_periods(asleep, bedtime_minutes, wake_minutes)
        if shortest_minutes <= end - start <= longest_minutes
        and (recording.activity[start:end] > 0).sum() >= least_moving_minutes
    ]
    note = "Tudor-Locke periods begin with sleep, so their onset latency is zero by definition."
    return RestResult(mask_of(periods, len(recording)), notes=(note,))


def _closed_periods(asleep: BoolArray, bedtime: int, wake: int) -> Iterator[tuple[int, int]]:
    opens = [(start, True) for start, end in runs(asleep) if end - start >= bedtime]
    closes = [(start, False) for start, end in runs(~asleep) if end - start >= wake]
    opened = None
    for minute, is_opening in sorted(opens + closes):
        if is_opening and opened is None:
            opened = minute
        elif not is_opening and opened is not None:
            yield opened, minute
            opened = None


ENGINE = RestEngine(
    name="tudor-locke",
    title="Tudor-Locke (ActiLife)",
    source="Tudor-Locke et al. 2014, as in ActiGraph ActiLife",
    units="actigraph",
    run=run,
    stated_periods=True,
    parameters=(
        Parameter(
            "algorithm",
            "Sleep algorithm",
            "cole-kripke",
            choices=tuple(_ALGORITHMS),
            help="ActiLife uses one algorithm for periods and figures: match the sleep engine.",
        ),
        Parameter("bedtime_minutes", "Unbroken sleep that opens a period", 5, "min", 1, 120),
        Parameter("wake_minutes", "Unbroken waking that closes a period", 10, "min", 1, 120),
        Parameter("shortest_minutes", "Shortest period", 160, "min", 1, 1440),
        Parameter("longest_minutes", "Longest period", 1440, "min", 1, 10_080),
        Parameter(
            "least_moving_minutes",
            "Fewest minutes with movement",
            0,
            "min",
            0,
            1440,
            help="Above zero, this rejects periods in which the device lay unworn.",
        ),
    ),
)
