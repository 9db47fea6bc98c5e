"""What a TIM and its journal answer. A `rate` is a percentage."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from .._native import Record
from ._orders import VatClass


@dataclass(frozen=True)
class Signed:
    """What became of an order.

    Attributes:
        record: Its record, which is safely stored.
        repeated: Whether that was made for an earlier request with the same id.
        recovered: The record of an interrupted order that had to be fetched from the card first.
    """

    record: Record
    repeated: bool
    recovered: Record | None


@dataclass(frozen=True)
class Turnover:
    """A booking's amounts in one VAT class. The signature covers neither `negative` nor `vat`."""

    vat_class: VatClass
    rate: Decimal
    turnover: Decimal
    negative: Decimal
    vat: Decimal
    third_party: Decimal


@dataclass(frozen=True)
class Booking:
    """A sale as the card signed it."""

    operator: str
    net: bool
    training: bool
    delivery_note: bool
    turnovers: list[Turnover]


@dataclass(frozen=True)
class ClassSum:
    """The gross sums of one VAT class. After an `overflow` they are too small."""

    vat_class: VatClass
    rate: Decimal
    turnover: Decimal
    negative: Decimal
    overflow: bool
    rate_changed: bool


@dataclass(frozen=True)
class SideSum:
    """The gross sum of agency business, of delivery notes or of training."""

    turnover: Decimal
    count: int
    overflow: bool


@dataclass(frozen=True)
class DailyReport:
    """A card's sums over its whole life, or over some months. No report resets them.

    The classes include `third_party`, but neither `delivery_notes` nor `training`.
    """

    life_cycle: str
    first_transaction: int
    last_transaction: int
    classes: list[ClassSum]
    third_party: SideSum | None
    delivery_notes: SideSum | None
    training: SideSum | None


@dataclass(frozen=True)
class CardStatus:
    """What a card tells about itself. `last_month` is the first day of the last month it books."""

    life_cycle: str
    version: str
    tim: str
    serial: bytes
    currency: int
    last_month: date
    last_transaction: int
    last_report: int
    activated: date | None
    deactivated: date | None


@dataclass(frozen=True)
class Entry:
    """A transaction or a report, with its place in the journal, from 1."""

    position: int
    record: Record
    request_id: str | None


@dataclass(frozen=True)
class Sum:
    """Bookings of one kind, with their gross cents."""

    count: int
    total_cents: int


@dataclass(frozen=True)
class RateSum:
    """The gross turnover in one VAT class at one rate, with the returns and the VAT in it."""

    vat_class: VatClass
    rate: Decimal
    cents: int
    negative_cents: int
    vat_cents: int


@dataclass(frozen=True)
class Totals:
    """The sums of some records. `turnover` includes `third_party`, but not the next two.

    `missing` counts the transactions just before one of these that were lost in a gap.
    """

    transactions: int
    reports: int
    turnover: Sum
    rates: list[RateSum]
    third_party: Sum
    delivery_notes: Sum
    training: Sum
    first_number: int | None
    last_number: int | None
    missing: int


@dataclass(frozen=True)
class Exported:
    """What an export holds, and whether an order is `pending` that the card may have signed."""

    transactions: int
    reports: int
    pending: bool
