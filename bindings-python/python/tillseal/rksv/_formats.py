"""A receipt's values, and the regulation's JSON files in memory."""

from dataclasses import astuple, dataclass, field, fields
from datetime import datetime
from decimal import Decimal
from operator import index
from typing import Self, cast

from .. import _native
from .._native import AesKey, Certificate, PublicKey, Receipt
from .._values import Money, cents, from_hundredths


@dataclass(frozen=True, init=False)
class Amounts:
    """A receipt's gross euros by tax rate: `Amounts(normal="12.30", reduced_1=Decimal("4.50"))`.

    The rates are 20 %, 10 %, 13 %, none, and the special one.
    """

    normal: Decimal
    reduced_1: Decimal
    reduced_2: Decimal
    zero: Decimal
    special: Decimal

    def __init__(
        self,
        normal: Money = "0",
        reduced_1: Money = "0",
        reduced_2: Money = "0",
        zero: Money = "0",
        special: Money = "0",
    ) -> None:
        given = normal, reduced_1, reduced_2, zero, special
        for rate, euros in zip(fields(self), given, strict=True):
            object.__setattr__(self, rate.name, from_hundredths(cents(euros)))

    @classmethod
    def from_cents(
        cls,
        normal: int = 0,
        reduced_1: int = 0,
        reduced_2: int = 0,
        zero: int = 0,
        special: int = 0,
    ) -> Self:
        """The same from integer cents."""
        given = normal, reduced_1, reduced_2, zero, special
        return cls(*(from_hundredths(index(one)) for one in given))

    @property
    def cents(self) -> tuple[int, ...]:
        """The five amounts in cents, in the order of the payload."""
        return tuple(cents(euros) for euros in astuple(self))

    @property
    def total(self) -> Decimal:
        """Their sum."""
        return from_hundredths(sum(self.cents))

    def __neg__(self) -> Self:
        """The amounts that take these back, for a cancellation."""
        return self.from_cents(*(-one for one in self.cents))


@dataclass(frozen=True, init=False)
class Fields:
    """The values of a payload. `counter`, `serial` and `chain` are as the payload spells them.

    `time` is in Vienna's zone. One that is given without a zone is taken as Vienna's.
    """

    algorithm: str
    register_id: str
    receipt_id: str
    time: datetime
    amounts: Amounts
    counter: str
    serial: str
    chain: str

    def __init__(
        self,
        algorithm: str,
        register_id: str,
        receipt_id: str,
        time: datetime | str,
        amounts: Amounts,
        counter: str,
        serial: str,
        chain: str,
    ) -> None:
        time = _native.parse_vienna(time)
        given = algorithm, register_id, receipt_id, time, amounts, counter, serial, chain
        for member, value in zip(fields(self), given, strict=True):
            object.__setattr__(self, member.name, value)

    @staticmethod
    def from_json(algorithm: str, content: bytes | str) -> "Fields":
        """Reads the JSON object of the annex's Z 4, which lacks the algorithm id."""
        return _native.read_fields(algorithm, content)

    def to_json(self) -> str:
        """Writes that object."""
        return _native.write_document(self)


class _Document:
    @classmethod
    def from_json(cls, content: bytes | str) -> Self:
        """Reads the JSON, and fails at the first fault of format. It checks no signature."""
        return cast(Self, _native.read_document(cls.__name__, content))

    def to_json(self) -> str:
        """Writes the JSON."""
        return _native.write_document(self)


@dataclass
class Group:
    """Consecutive receipts of one certificate. A closed system has none."""

    receipts: list[Receipt]
    certificate: Certificate | None = None
    issuers: list[Certificate] = field(default_factory=list)


@dataclass
class Export(_Document):
    """A whole export (Datenerfassungsprotokoll) in memory. `verify` streams instead."""

    groups: list[Group]


@dataclass
class Handover(_Document):
    """One receipt on its way to a journal (Übergabeformat, Anlage Z 11), and its certificates."""

    receipt: Receipt
    certificate: Certificate | None = None
    issuers: list[Certificate] = field(default_factory=list)


@dataclass
class KeyContainer(_Document):
    """The ministry's key file: the AES key, and each key under the serial on its receipts.

    Since it holds the AES key, store it for its owner only.
    """

    aes_key: AesKey | None = None
    entries: dict[str, Certificate | PublicKey] = field(default_factory=dict)
