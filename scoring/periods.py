"""Rest periods: a rest engine's mask, cut into main sleeps and naps."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Period:
    """Epochs [start, end) of the scoring's grid."""

    start: int
    end: int
    main: bool = True
    # An engine's name, or "vendor", "diary", "marker", "light", "manual".
    start_source: str = "manual"
    end_source: str = "manual"
    confidence: float | None = None  # 0 to 1
    doubts: tuple[str, ...] = ()  # why it is not higher, in plain words
