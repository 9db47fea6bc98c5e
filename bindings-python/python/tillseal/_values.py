"""Money, times and texts, between Python's types and the core's. `src/convert.rs` calls these.

No step uses the `decimal` context, whose precision the user may have lowered.
"""

from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import Literal, TypeAlias, overload
from zoneinfo import ZoneInfo

from . import _native
from ._errors import FormatError

Money: TypeAlias = Decimal | str
"""Euros. A text may be `12.30` or `12,30`."""

Standing: TypeAlias = (
    Literal["ready"]
    | Literal["backup", "read_only", "copy", "outdated", "handed_over", "moved", "locks", "damaged"]
)
"""Whether a journal signs in its file, or why not."""

_VIENNA = "Europe/Vienna"
_YEAR_SECONDS = 365 * 86_400


def from_hundredths(number: int) -> Decimal:
    return Decimal(f"{number}E-2")


def _hundredths(number: Decimal, allowed: range) -> int | None:
    # The size is checked first, since a wild exponent would take for ever.
    if number.is_finite() and (number.is_zero() or -2 <= number.adjusted() <= 20):
        numerator, denominator = number.as_integer_ratio()
        whole, rest = divmod(numerator * 100, denominator)
        if rest == 0 and whole in allowed:
            return whole
    return None


def cents(euros: Money) -> int:
    if isinstance(euros, str):
        return _native.parse_euros(euros)
    if not isinstance(euros, Decimal):
        raise TypeError(
            f"an amount is a Decimal or a str such as '12.30', not {type(euros).__name__}: "
            "a float is not exact, and an int could mean euros or cents"
        )
    whole = _hundredths(euros, range(-(2**63), 2**63))
    if whole is None:
        raise FormatError(
            f"{euros} is no whole number of cents that fits 64 bits. Round it first.",
            "input.amount",
            f"{euros} ist keine ganze Zahl von Cent, die in 64 Bit passt. Runden Sie zuerst.",
        )
    return whole


def rate(percent: Decimal | int | str) -> int:
    text = quantity(percent).replace(",", ".")
    is_number = text.isascii() and text.strip().replace(".", "", 1).isdigit()
    whole = _hundredths(Decimal(text), range(2**16)) if is_number else None
    if whole is None:
        raise ValueError(f"a rate is a percentage with at most two decimals, not {percent!r}")
    return whole


def quantity(number: Decimal | int | str) -> str:
    if isinstance(number, bool) or not isinstance(number, Decimal | int | str):
        raise TypeError(f"expected a Decimal, an int or a str, not {type(number).__name__}")
    is_tame = isinstance(number, Decimal) and abs(number.adjusted()) < 100
    return f"{number:f}" if is_tame else str(number)


@overload
def naive(text: str) -> datetime: ...
@overload
def naive(text: str | None) -> datetime | None: ...
def naive(text: str | None) -> datetime | None:
    """A receipt may claim the year 0, which Python lacks."""
    return None if text is None else datetime.fromisoformat(max(text, "0001-01-01"))


@overload
def vienna(text: str) -> datetime: ...
@overload
def vienna(text: str | None) -> datetime | None: ...
def vienna(text: str | None) -> datetime | None:
    return None if text is None else naive(text).replace(tzinfo=ZoneInfo(_VIENNA))


def day(text: str | None) -> date | None:
    """A month gives its first day."""
    return None if text is None else naive(f"{text}-01"[:10]).date()


def vienna_text(time: datetime | str) -> str:
    """A time without a zone is taken as Vienna's."""
    if isinstance(time, datetime) and time.tzinfo:
        time = time.astimezone(ZoneInfo(_VIENNA))
    return minute_text(time)


def minute_text(time: datetime | str) -> str:
    """What the clock of the time's own zone shows."""
    if isinstance(time, datetime):
        return time.replace(tzinfo=None).isoformat(timespec="seconds")
    return _text(time, "a datetime")


def day_text(when: date | str) -> str:
    return when.isoformat()[:10] if isinstance(when, date) else _text(when, "a date")


def month_text(when: date | str) -> str:
    return when.isoformat()[:7] if isinstance(when, date) else _text(when, "a date")


def _text(value: object, wanted: str) -> str:
    if not isinstance(value, str):
        raise TypeError(f"expected {wanted} or a str, not {type(value).__name__}")
    return value


def unix_seconds(time: datetime) -> int:
    """A time without a zone is the system's, as `datetime.now()` gives it."""
    return int(time.timestamp())


def duration(time: float | timedelta) -> timedelta:
    """Deadlines are sums, which an endless wait would overflow."""
    if isinstance(time, timedelta):
        time = time.total_seconds()
    if not time >= 0:
        raise ValueError(f"a time to wait cannot be {time}")
    return timedelta(seconds=min(time, _YEAR_SECONDS))


def content(file: bytes | str) -> bytes:
    if isinstance(file, str):
        return file.encode()
    if not isinstance(file, bytes | bytearray | memoryview):
        raise TypeError(f"expected a file's content as bytes or str, not {type(file).__name__}")
    return bytes(file)
