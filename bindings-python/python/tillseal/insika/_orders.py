"""What a till asks its TIM to sign."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, field
from datetime import datetime, timedelta
from decimal import Decimal
from enum import StrEnum
from typing import Literal, TypeAlias, TypedDict

from .. import _native
from .._sources import StrPath
from .._values import Money


class JournalOptions(TypedDict, total=False):
    """What a `TimJournal` needs from the program that opens it. See `rksv.JournalOptions`."""

    terminal_password: str | None
    timeout: float | timedelta | None
    state_folder: StrPath | None


class VatClass(StrEnum):
    """A VAT class (Umsatzsteuerklasse). Its value, such as `"standard"`, will do in its place."""

    STANDARD = "standard"
    REDUCED_1 = "reduced_1"
    REDUCED_2 = "reduced_2"
    EXEMPT = "exempt"
    SPECIAL_1 = "special_1"
    SPECIAL_2 = "special_2"


@dataclass(frozen=True)
class Price:
    """What an item costs in one VAT class: `Price("3.20", "standard", 19)`.

    `amount` is for the whole quantity, and is negative for a return or a discount. `rate` is the
    class's current percentage.
    """

    amount: Money
    vat_class: VatClass | str
    rate: Decimal | int | str


@dataclass(frozen=True)
class Item:
    """One line of a sale, or one taxi trip. What is None is left out of its hash.

    Attributes:
        name: As printed. It is signed in small letters without blanks, cut to 16.
        prices: One, or one for each VAT class that it has a part in.
        quantity: How many of `unit`.
        discount: Whether it is a discount or a surcharge.
        third_party: Whether it is agency business.
        start: When a trip began.
        distance: A trip's distance with a passenger.
        objects: For another profile: its TLV objects, which are hashed in place of all the rest.
    """

    name: str | None
    prices: Price | Sequence[Price]
    _: KW_ONLY
    quantity: Decimal | int | str | None = 1
    unit: str | None = None
    discount: bool = False
    third_party: bool = False
    start: datetime | str | None = None
    distance: int | None = None
    objects: bytes | None = None

    @classmethod
    def trip(cls, start: datetime | str, distance: int, fare: Price | Sequence[Price]) -> "Item":
        """A trip, in the taxi profile."""
        return cls(None, fare, quantity=None, start=start, distance=distance)


@dataclass(frozen=True)
class Sale:
    """A booking. With `net` its prices are without VAT. An export lists its items as `profile`."""

    operator: str
    items: Sequence[Item]
    _: KW_ONLY
    net: bool = False
    training: bool = False
    delivery_note: bool = False
    profile: str | None = None

    def encode_items(self) -> bytes:
        """The bytes whose hash is signed."""
        return _native.encode_items(self)

    def to_apdu(
        self, time: datetime | str, mode: Literal["p192", "p256"] = "p256", currency: int = 978
    ) -> bytes:
        """The TRANSACTION command for a card in this mode and currency."""
        return _native.sale_command(self, time, mode, currency)


@dataclass(frozen=True)
class Data:
    """Any bytes, signed with the next transaction number."""

    data: bytes


@dataclass(frozen=True)
class TaxPayer:
    """Any bytes, signed together with the card's id."""

    data: bytes


@dataclass(frozen=True)
class TimeStamp:
    """Any bytes, signed together with the card's id and the time."""

    data: bytes


@dataclass(frozen=True)
class Report:
    """A daily report (Tagesabschluss). It may also sign `items`, such as a taximeter's shift."""

    items: bytes | None = None
    profile: str | None = None


@dataclass(frozen=True)
class Activate:
    """The activation of a new card, with its transport PIN of six digits."""

    pin: str = field(repr=False)


@dataclass(frozen=True)
class Deactivate:
    """The deactivation, which is final."""


Order: TypeAlias = Sale | Data | TaxPayer | TimeStamp | Report | Activate | Deactivate
