"""What a file may hold. Each limit lies well above what a clinic brings."""

from scoring.errors import FormatError

GB = 10**9
MB = 10**6

# Fourteen days at 100 Hz come to 0.7 GB as GT3X, 1.5 GB as GENEActiv and 7 GB as stamped CSV.
MAX_FILE_BYTES = 16 * GB
MAX_UNPACKED_BYTES = 16 * GB
# Real files shrink 5 to 30 times; a device left on a desk, a few hundred times.
MAX_PACKING_RATIO = 700
MAX_LINE_BYTES = 64_000
MAX_SPAN_DAYS = 400
MAX_SAMPLES = 600_000_000  # per channel of a raw signal: 69 days at 100 Hz

# Epoch files and other tables are read whole into memory, so their limits are tighter.
MAX_TABLE_BYTES = 300 * MB
MAX_ROWS = 4_000_000  # also the most epochs: 46 days at 1 s
MAX_COLUMNS = 1_000


def size_text(n_bytes: int) -> str:
    """A size in MB or GB, for a message."""
    return f"{n_bytes / GB:.3g} GB" if n_bytes >= GB else f"{n_bytes / MB:.3g} MB"


def check_size(n_bytes: int, limit: int, what: str = "The file") -> None:
    """Refuse a size above the limit. `what` is the subject of the message."""
    if n_bytes > limit:
        raise FormatError(f"{what} is larger than the limit of {size_text(limit)}.")


def check_span(seconds: float) -> None:
    """Refuse a recording longer than `MAX_SPAN_DAYS`."""
    if seconds > MAX_SPAN_DAYS * 86_400:
        raise FormatError(
            f"The recording spans {seconds / 86_400:,.0f} days, and the limit is {MAX_SPAN_DAYS}. "
            "Check its first and last dates."
        )
