"""What the receipts of an audit add up to. Faulty ones are counted as they stand."""

from dataclasses import dataclass
from datetime import datetime
from typing import Literal


@dataclass(frozen=True)
class Part:
    """One file of an audit, and the position of its first receipt."""

    name: str
    first: int
    receipts: int


@dataclass(frozen=True)
class LastReceipt:
    """The receipt with which an input ends."""

    id: str
    time: datetime | None


@dataclass(frozen=True)
class MonthSum:
    """A month's gross turnover, by tax rate or VAT class, without training.

    The last three sums are INSIKA's. Only `third_party_cents` is part of the turnover.
    """

    year: int
    month: int
    receipts: int
    cents: list[int]
    third_party_cents: int = 0
    delivery_note_cents: int = 0
    training_cents: int = 0


@dataclass(frozen=True)
class KeyUse:
    """A key that signed, to compare with what is registered. It counts as proof if `vouched`.

    Under the RKSV, `basis` says where it comes from, `holder` is the common name in `subject`, and
    `provider` owns the built-in root to which it leads. Only a TIM has an `issuer`.
    """

    name: str
    fingerprint: str
    subject: str | None
    vouched: bool
    receipts: int
    basis: Literal["user", "export", "issuer", "root", "unvouched", "recovered"] | None = None
    holder: str | None = None
    provider: str | None = None
    issuer: str | None = None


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
    `outage_count`. `earlier_receipts` are those that the audit's `state` covered. `start` says
    whether the first receipt is the start receipt.
    """

    parts: list[Part]
    earlier_receipts: int
    registers: list[str]
    first_time: datetime | None
    last_time: datetime | None
    last_receipt: LastReceipt | None
    counts: dict[str, int]
    months: list[MonthSum]
    outages: list[Outage]
    outage_count: int
    keys: list[KeyUse]
    aes_key_checksum: str | None
    printed: int
    printed_found: int
    start: Literal["fits", "faulty", "doubtful", "later"] | None = None


@dataclass(frozen=True)
class CardUse:
    """A TIM, the numbers of its records, and its whole life's turnover by its last report."""

    tim: str | None
    version: str | None
    transactions: range
    reports: range
    reports_confirmed: int
    reported_cents: int | None
    before_first_report: int
    after_last_report: int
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
    is_message: bool
    cards: list[CardUse]
    first_time: datetime | None
    last_time: datetime | None
    last_receipt: LastReceipt | None
    counts: dict[str, int]
    months: list[MonthSum]
    gaps: list[Gap]
    keys: list[KeyUse]
