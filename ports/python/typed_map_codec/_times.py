"""The text of times and durations: rules 25 and 26 of the specification."""

import re
from datetime import UTC, datetime, timedelta, timezone

from ._numbers import SPACE
from ._values import NanoDatetime, NanoTimedelta, Tagged

_FLAGS = re.ASCII | re.IGNORECASE
#: The usual spelling, for which `fromisoformat` agrees with the specification.
_USUAL_TIME = re.compile(r"(?!0000)\d{4}-\d\d-\d\dT(?!24)\d\d:\d\d:\d\d(?:\.\d{1,6})?(?:Z|[-+]\d\d:[0-5]\d)", re.ASCII)
_TIME = re.compile(
    r"(\d{4}|[-+]\d{6})-(\d\d)-(\d\d)(?:[T ](\d\d):(\d\d)(?::(\d\d)(?:[.,](\d+))?)? ?(?:Z|([-+])(\d\d):?([0-5]\d)))?",
    _FLAGS,
)
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_MICROSECOND = timedelta(microseconds=1)
#: The calendar repeats every 400 years.
_ERA = timedelta(days=146_097)

_SECOND = 10**9
_UNITS = {
    name: length
    for names, length in {
        "ns": 1,
        "us \xb5s \u03bcs": 1000,
        "ms": 10**6,
        "s sec secs second seconds": _SECOND,
        "m min mins minute minutes": 60 * _SECOND,
        "h hr hrs hour hours": 3600 * _SECOND,
        "d day days": 86_400 * _SECOND,
        "w week weeks": 604_800 * _SECOND,
    }.items()
    for name in names.split()
}
_N = r"(\d+(?:\.\d*)?|\.\d+)"
_AMOUNT = re.compile(f"[{SPACE}]*{_N}[{SPACE}]*([a-z\xb5\u03bc]+)", re.ASCII)
#: The usual spelling, of whole seconds.
_USUAL_DURATION = re.compile(r"(?:(\d{1,6})h)?(?:(\d{1,6})m)?(\d{1,6})s", re.ASCII)
_DURATION = re.compile("([-+]?)([^\n\r\u2028\u2029]{1,200})")
_ISO_DURATION = re.compile(f"P(?!$)(?:{_N}W)?(?:{_N}D)?(?:T(?!$)(?:{_N}H)?(?:{_N}M)?(?:{_N}S)?)?", _FLAGS)


def write_time(value: datetime) -> str:
    text = value.isoformat("T", "microseconds")
    if len(text) == 26:
        raise ValueError("the datetime has no time zone; give it a tzinfo, such as UTC")
    if len(text) != 32:
        raise ValueError("the offset is no whole number of minutes; convert the datetime to UTC")
    local, offset = text[:26], text[26:]
    if isinstance(value, NanoDatetime):
        local += f"{value.nanosecond:03}"
    return local.rstrip("0").rstrip(".") + ("Z" if offset == "+00:00" else offset)


def read_time(text: str) -> datetime | Tagged:
    if _USUAL_TIME.fullmatch(text):
        return datetime.fromisoformat(text)
    if text == "Invalid Date":
        return Tagged("time.Time", text)
    match = _TIME.fullmatch(text.strip(SPACE))
    if not match:
        raise ValueError("expected a time with an offset, such as 2009-11-10T23:00:00Z")
    *parts, fraction, sign, offset_hours, offset_minutes = match.groups("0")
    if fraction[9:].strip("0"):
        raise ValueError("a time cannot be finer than a nanosecond")
    year, month, day, hour, minute, second = map(int, parts)
    microsecond, nanosecond = divmod(int(fraction[:9].ljust(9, "0")), 1000)
    zone = timezone(timedelta(hours=int(offset_hours), minutes=int(offset_minutes)) * (-1 if sign == "-" else 1))
    eras = 0 if 1 <= year <= 9999 else year // 400 - 5
    kind = NanoDatetime if nanosecond else datetime
    value = kind(year - eras * 400, month, day, hour, minute, second, microsecond, zone)
    if eras:
        if abs((value - _EPOCH + eras * _ERA) // timedelta(milliseconds=1)) > 8.64e15:
            raise ValueError("the time is too far from 1970")
        return Tagged("time.Time", text)
    if isinstance(value, NanoDatetime):
        value.nanosecond = nanosecond
    return value


def _in_range(nanoseconds: int) -> int:
    if not -(2**63) <= nanoseconds < 2**63:
        raise ValueError("a duration must be within 292 years")
    return nanoseconds


def _shifted(count: int, places: int) -> str:
    whole, fraction = divmod(count, 10**places)
    return f"{whole}.{fraction:0{places}}".rstrip("0") if fraction else str(whole)


def write_duration(value: timedelta) -> str:
    total = _in_range(value // _MICROSECOND * 1000 + getattr(value, "nanoseconds", 0))
    sign, size = "-" * (total < 0), abs(total)
    if 0 < size < _SECOND:
        places, unit = (0, "ns") if size < 1000 else (3, "\xb5s") if size < 10**6 else (6, "ms")
        return sign + _shifted(size, places) + unit
    minutes, rest = divmod(size, 60 * _SECOND)
    start = f"{minutes // 60}h{minutes % 60}m" if minutes >= 60 else f"{minutes}m" if minutes else ""
    return f"{sign}{start}{_shifted(rest, 9)}s"


def _amounts(text: str) -> list[tuple[str, str]]:
    """Splits `1h30m` or `PT1H30M` into its numbers and their units."""
    if text == "0":
        return [("0", "s")]
    if iso := _ISO_DURATION.fullmatch(text.replace(",", ".", 1)):
        return list(zip(iso.groups("0"), "wdhms", strict=True))
    # `split` gives the text between the amounts, and then each number and its unit.
    parts = _AMOUNT.split(text)
    if not text or any(parts[::3]) or not _UNITS.keys() >= set(parts[2::3]):
        raise ValueError("expected a duration with units, such as 1h30m")
    return list(zip(parts[1::3], parts[2::3], strict=True))


def read_duration(text: str) -> timedelta:
    if usual := _USUAL_DURATION.fullmatch(text):
        hours, minutes, seconds = usual.groups("0")
        return timedelta(0, int(hours) * 3600 + int(minutes) * 60 + int(seconds))
    match = _DURATION.fullmatch(text.strip(SPACE))
    sign, body = match.groups() if match else ("", "")
    total = 0
    for amount, unit in _amounts(body):
        whole, _, fraction = amount.partition(".")
        count, rest = divmod(int(whole + fraction) * _UNITS[unit], 10 ** len(fraction))
        if rest:
            raise ValueError("a duration cannot be finer than a nanosecond")
        total += count
    microseconds, nanoseconds = divmod(_in_range(-total if sign == "-" else total), 1000)
    if not nanoseconds:
        return timedelta(microseconds=microseconds)
    value = NanoTimedelta(microseconds=microseconds)
    value.nanoseconds = nanoseconds
    return value
