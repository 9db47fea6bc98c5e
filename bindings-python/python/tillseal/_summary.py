"""What the receipts of an audit add up to. Faulty ones are counted as they stand."""

from collections.abc import Callable
from dataclasses import dataclass, fields
from datetime import datetime
from typing import Any, Literal, TypeVar

from ._values import naive, vienna

_T = TypeVar("_T")


def load(kind: type[_T], members: dict[str, Any], **convert: Callable[[Any], object]) -> _T:
    """A dataclass from a JSON object, which may have more members or lack one with a default."""
    names = [field.name for field in fields(kind) if field.name in members]  # type: ignore[arg-type]
    return kind(**{n: convert[n](members[n]) if n in convert else members[n] for n in names})


def _each(kind: type[_T], **convert: Callable[[Any], object]) -> Callable[[Any], list[_T]]:
    return lambda items: [load(kind, item, **convert) for item in items]


def _name(tim: dict[str, Any] | None) -> str | None:
    return f"{tim['taxpayer']}-{tim['number']}" if tim else None


def _span(ends: list[int] | None) -> range:
    return range(ends[0], ends[1] + 1) if ends else range(0)


@dataclass(frozen=True)
class Part:
    """One file of an audit, and the position of its first receipt."""

    name: str
    first: int
    receipts: int


@dataclass(frozen=True)
class MonthSum:
    """A month's gross turnover, by tax rate or VAT class, without training."""

    year: int
    month: int
    receipts: int
    cents: list[int]


@dataclass(frozen=True)
class KeyUse:
    """A key that signed, to compare with what is registered. It counts as proof if `vouched`.

    Under the RKSV, `basis` says where it comes from, `holder` is the common name in `subject`, and
    `provider` owns the built-in root to which it leads.
    """

    fingerprint: str
    subject: str | None
    vouched: bool
    receipts: int
    basis: Literal["user", "export", "issuer", "root", "unvouched", "recovered"] | None = None
    holder: str | None = None
    provider: str | None = None


@dataclass(frozen=True)
class Outage:
    """Unsigned receipts in a row, from the position `first`, and their turnover.

    `until` is the time of the next signed receipt or, unless it `ended`, of the last unsigned one.
    """

    first: int
    receipts: int
    cents: int
    since: datetime | None
    until: datetime | None
    ended: bool


@dataclass(frozen=True)
class RksvSummary:
    """Of an RKSV export, or of loose receipts.

    `counts` has the receipts by kind and by signature. `outages` has the first 1000 of
    `outage_count`. `earlier_receipts` are those that the audit's `state` covered.
    """

    parts: list[Part]
    earlier_receipts: int
    registers: list[str]
    first_time: datetime | None
    last_time: datetime | None
    counts: dict[str, int]
    months: list[MonthSum]
    outages: list[Outage]
    outage_count: int
    keys: list[KeyUse]
    aes_key_checksum: str | None
    printed: int
    printed_found: int


@dataclass(frozen=True)
class CardUse:
    """A TIM, the numbers of its records, and its whole life's turnover by its last report."""

    tim: str | None
    transactions: range
    reports: range
    reports_confirmed: int
    reported_cents: int | None
    deactivated: bool


@dataclass(frozen=True)
class Gap:
    """Transactions that are missing before a position, and their turnover if reports show it."""

    position: int
    first: int
    last: int
    transactions: int
    cents: int | None


@dataclass(frozen=True)
class InsikaSummary:
    """Of INSIKA's XML. Its times are those of the till's clock, which has no zone."""

    parts: list[Part]
    cards: list[CardUse]
    first_time: datetime | None
    last_time: datetime | None
    counts: dict[str, int]
    months: list[MonthSum]
    gaps: list[Gap]
    keys: list[KeyUse]


def read(kind: str, members: dict[str, Any]) -> RksvSummary | InsikaSummary:
    shared = {"parts": _each(Part), "months": _each(MonthSum), "keys": _each(KeyUse)}
    if kind == "insika":
        cards, gaps = _each(CardUse, tim=_name, transactions=_span, reports=_span), _each(Gap)
        times = {"first_time": naive, "last_time": naive}
        return load(InsikaSummary, members, cards=cards, gaps=gaps, **times, **shared)
    # `from` is a keyword.
    members = members | {"outages": [one | {"since": one["from"]} for one in members["outages"]]}
    outages = _each(Outage, since=vienna, until=vienna)
    times = {"first_time": vienna, "last_time": vienna}
    return load(RksvSummary, members, outages=outages, **times, **shared)
