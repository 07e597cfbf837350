"""One date or time of day, as people and programs spell it."""

import re
import unicodedata
from datetime import date, datetime, timedelta

ORDERS = {"dmy": "Day first", "mdy": "Month first", "ymd": "Year first"}
SECOND = 1_000_000  # times are counted in microseconds
MINUTE, HOUR, DAY = 60 * SECOND, 3600 * SECOND, 86_400 * SECOND
ORIGIN = datetime(1970, 1, 1)

# English, French, German, Dutch, Spanish, Italian, Portuguese and the Nordic languages.
_MONTHS = (
    "jan(uary?|vier|v|uari|eiro)?|ene(ro)?|gen(naio)?",
    "feb(ruary?|ruari|rero|braio|r)?|fev(rier|r|ereiro)?",
    "mar(ch|s|z|zo|co|ts)?|mrz|mrt|maart",
    "apr(il|ile)?|a[bv]r(il)?",
    "ma[yij]o?|mei|mag(gio)?",
    "jun(e|i|io|ho)?|juin|giu(gno)?",
    "jul(y|i|io|ho)?|juil(let)?|lug(lio)?",
    "aug(ust|ustus|usti)?|aout?|ago(sto)?",
    "sep(t|tember|tembre|tiembre)?|set(tembre|embro)?",
    "o[ck]t(ober|obre|ubre)?|ott(obre)?|out(ubro)?",
    "nov(ember|embre|iembre|embro)?",
    "de[cz](ember|embre|embro)?|dic(iembre|embre)?",
)
_MONTH = re.compile("|".join(f"(?P<m{n}>{names})" for n, names in enumerate(_MONTHS, 1)))
_CLOCK = re.compile(
    r"(?<![\d:])(?P<hour>\d\d?)[:h](?P<minute>\d\d)(?::(?P<second>\d\d?)(?:[.,:](?P<part>\d+))?)?"
    r"(?![\d:]|\.\d)(?:\s?(?P<half>[ap])\.?\s?m\b\.?)?"
    r"(?:\s?(?P<utc>z|utc|gmt|bst)(?![a-z]))?"
    r"(?:\s?(?P<sign>[+-])(?P<hours>\d\d?)(?::?(?P<minutes>\d\d))?(?![\d/.-]))?"
    r"(?:\s?\[[\w/+-]+\])?",
    re.IGNORECASE,
)
_HALF_APART = re.compile(
    r"(?i)(?:(?P<am>\ba\.m|(?-i:\bAM)|\bvorm|上午|午前|오전)|\bp\.?m|\bnachm|下午|午後|오후)\.?$"
)
_DOTTED_CLOCK = re.compile(r"(?<=[\sT_])(\d\d?)[.-](\d\d)(?:[.-](\d\d))?$")
_EAST_ASIAN_CLOCK = re.compile(r"(\d\d?)[時时](\d\d)分(?:(\d\d)秒)?$")
_COLON_AFTER_YEAR = re.compile(r"([A-Za-z]{3}\W?\d{4}):")  # as SAS writes: 04MAR2024:23:30:00
_LARGE_NUMBER = r"\d{5,19}([.,]\d+)?|\d[.,]\d+[eE]\+?\d\d?"
_COMPACT = re.compile(r"^((?:19|20)\d{6})[T _-]?(\d\d)(\d\d)(\d\d)?(?=$|[Z+-])")


def split(text: str) -> tuple[str, str]:
    """The date and the time of day in a cell. Either may be empty."""
    if not text.isascii():
        text = _EAST_ASIAN_CLOCK.sub(r"\1:\2:\3", text.replace("−", "-")).removesuffix(":")
    if text.count(":") == 3:
        text = _COLON_AFTER_YEAR.sub(r"\1 ", text)
    if ":" not in text:
        text = _COMPACT.sub(r"\1 \2:\3:\4", text.rstrip())
        text = _DOTTED_CLOCK.sub(r"\1:\2:\3", text).removesuffix(":")
    clock = _CLOCK.search(text) if len(text) < 100 else None
    if clock is None:
        return text.strip(), ""
    rest = (text[: clock.start()] + " " + text[clock.end() :]).strip(" Tt,_")
    if not rest[-1:].isdigit() and (half := _HALF_APART.search(rest)):
        return rest[: half.start()].strip(), clock[0] + (" am" if half["am"] else " pm")
    return rest, clock[0]


def parse_clock(text: str) -> tuple[int, int | None] | None:
    """Microseconds since midnight, and the UTC offset in seconds if one is stated."""
    clock = _CLOCK.fullmatch(text)
    if clock is None:
        return None
    hour, minute, second = int(clock["hour"]), int(clock["minute"]), int(clock["second"] or 0)
    if clock["half"] and hour <= 12:
        hour = hour % 12 + 12 * (clock["half"] in "pP")
    seconds = hour * 3600 + minute * 60 + second
    offset = 3600 * (clock["utc"].lower() == "bst") if clock["utc"] else None
    if clock["sign"]:
        offset = int(clock["hours"]) * 3600 + int(clock["minutes"] or 0) * 60
        offset *= -1 if clock["sign"] == "-" else 1
    if minute > 59 or second > 59 or seconds > 86_400 or abs(offset or 0) > 15 * 3600:
        return None
    return seconds * SECOND + int((clock["part"] or "")[:6].ljust(6, "0")), offset


def parse_date(text: str) -> dict[str, int]:
    """Days since 1970, for each of ORDERS under which the text is a date."""
    if len(text) > 60 or re.search(r"\d[eE][+-]?\d", text):
        return {}
    plain = unicodedata.normalize("NFKD", text.lower())
    plain = "".join(letter for letter in plain if not unicodedata.combining(letter))
    numbers = re.findall(r"[0-9]+", plain)
    months = [m.lastgroup for w in re.findall("[a-z]+", plain) if (m := _MONTH.fullmatch(w))]
    if len(numbers) == 1 and re.fullmatch(r"(19|20)\d{6}", plain):
        numbers = [plain[:4], plain[4:6], plain[6:]]
    if len(numbers) == 2 and months:
        month = str(months[-1])[1:]  # the last, since "mar." is also a Tuesday
        day, year = reversed(numbers) if len(numbers[0]) == 4 else numbers
        readings = dict.fromkeys(ORDERS, (year, month, day))
    elif len(numbers) != 3 or ":" in plain:
        return {}
    elif len(numbers[0]) == 4:
        readings = dict.fromkeys(ORDERS, (numbers[0], numbers[1], numbers[2]))
    else:
        a, b, c = numbers
        readings = {"dmy": (c, b, a), "mdy": (c, a, b), "ymd": (a, b, c)}
    days = {order: _days(*reading) for order, reading in readings.items()}
    return {order: day for order, day in days.items() if day is not None}


def _days(year: str, month: str, day: str) -> int | None:
    if len(year) not in (2, 4) or len(month) > 2 or len(day) > 2:
        return None
    full_year = int(year) if len(year) == 4 else 1970 + (int(year) - 70) % 100
    try:
        days = (date(full_year, int(month), int(day)) - ORIGIN.date()).days
    except ValueError:
        return None
    return days if 1899 <= full_year <= 2200 else None


def spell_out(text: str) -> str:
    """A Unix time or a spreadsheet's day number in ISO spelling; anything else unchanged."""
    if not re.fullmatch(_LARGE_NUMBER, text := text.strip()) or _COMPACT.match(text):
        return text
    value = float(text.replace(",", "."))
    if 20_000 < value < 80_000:
        return (datetime(1899, 12, 30) + timedelta(seconds=round(value * 86_400))).isoformat()
    for per_second in (1, 1e3, 1e6, 1e9):
        if 5e8 < value / per_second < 4e9:
            return (ORIGIN + timedelta(seconds=value / per_second)).isoformat() + "Z"
    return text


def offset_in_name(name: str) -> int | None:
    """The UTC offset in seconds that a column's name states, as in "time (UTC+01:00)"."""
    found = re.search(r"(?i)(?<![a-z])(?:utc|gmt)(?![a-z])( ?[+-]\d\d?(?::?\d\d)?)?", name)
    clock = parse_clock(f"0:00Z{found[1] or ''}") if found else None
    return clock[1] if clock else None


def to_datetime(microseconds: int) -> datetime:
    """Microseconds since 1970 as a datetime with no zone."""
    return ORIGIN + timedelta(microseconds=int(microseconds))
