"""Money, times and texts, between Python's types and the core's. The Rust half calls these.

No step uses the `decimal` context, whose precision the user may have lowered.
"""

import json
from collections.abc import Callable, Iterable, Iterator
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import Any, Literal, TypeAlias, TypedDict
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


class Selection(TypedDict, total=False):
    """Which entries of a journal to read: those that meet every condition. Both ends are included.

    Attributes:
        since: The first day, month or year. `until` is the last.
        from_position: The first place in the journal, which counts from 1.
        from_number: The first receipt number. Under INSIKA it is an `int`.
        kind: Under INSIKA, only transactions or only reports.
    """

    since: date | str | None
    until: date | str | None
    from_position: int | None
    until_position: int | None
    from_number: str | int | None
    until_number: str | int | None
    kind: Literal["transaction", "report"] | None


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


def naive(text: str) -> datetime:
    """A receipt may claim the year 0, which Python lacks."""
    return datetime.fromisoformat(max(text, "0001-01-01"))


def vienna(text: str) -> datetime:
    return naive(text).replace(tzinfo=ZoneInfo(_VIENNA))


def day(text: str) -> date:
    """A month gives its first day."""
    return naive(f"{text}-01"[:10]).date()


def first_second(when: date) -> str:
    return vienna_text(when if isinstance(when, datetime) else f"{when}T00:00:00")


def last_second(when: date) -> str:
    return vienna_text(when if isinstance(when, datetime) else f"{when}T23:59:59")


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


def whole_day_text(when: date | str) -> str:
    """For the end of a period, where dropping a time of day would give a wrong sum."""
    if isinstance(when, datetime) and (when.tzinfo or when.time() != datetime.min.time()):
        raise TypeError("a period consists of whole days, so give a date, not a datetime")
    return day_text(when)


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


def one_or_many(given: object) -> list[Any]:
    """Texts, bytes and file objects can be iterated too, but each is one."""
    is_one = isinstance(given, str | bytes | bytearray | memoryview) or hasattr(given, "read")
    return list(given) if isinstance(given, Iterable) and not is_one else [given]


def publish(module: dict[str, Any]) -> None:
    """Lists a package's names for `help()`. Type checkers go by its imports of `Name as Name`."""
    module["__all__"] = sorted(name for name in module if name[0] != "_")


def thread_count(threads: int) -> int:
    if threads < 1:
        raise ValueError(f"threads must be at least 1, not {threads}")
    return threads


def _in_record(value: object) -> str:
    if isinstance(value, Decimal | date):
        return value.isoformat() if isinstance(value, date) else str(value)
    raise TypeError(f"a record cannot hold {type(value).__name__}")


def record_text(record: object) -> str:
    return json.dumps(record, ensure_ascii=False, default=_in_record)


def read_record(text: str) -> Any:
    return json.loads(text, parse_float=Decimal)


def entries(page: Callable[[int | None], tuple[list[Any], int | None]]) -> Iterator[Any]:
    """`page` gives some entries, and the position at which they go on."""
    found, position = page(None)
    yield from found
    while position is not None:
        found, position = page(position)
        yield from found
