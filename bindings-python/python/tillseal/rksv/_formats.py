"""A receipt's values, and the regulation's JSON files in memory."""

from dataclasses import astuple, dataclass, field, fields
from datetime import datetime
from decimal import Decimal
from operator import index
from typing import Self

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
        return _native.write_fields(self)


@dataclass
class Group:
    """Consecutive receipts of one certificate. A closed system has none."""

    receipts: list[Receipt]
    certificate: Certificate | None = None
    issuers: list[Certificate] = field(default_factory=list)


@dataclass
class Export:
    """A whole export (Datenerfassungsprotokoll) in memory. `verify` streams instead."""

    groups: list[Group]

    @classmethod
    def from_json(cls, content: bytes | str) -> Self:
        """Reads the file, and fails at the first fault of format. It checks no signature."""
        return cls(_native.read_export(content))

    def to_json(self) -> str:
        """Writes the file."""
        return _native.write_export(self.groups)


@dataclass
class Handover:
    """One receipt on its way to a journal (Übergabeformat), with or without its certificates."""

    receipt: Receipt
    certificate: Certificate | None = None
    issuers: list[Certificate] = field(default_factory=list)

    @classmethod
    def from_json(cls, content: bytes | str) -> Self:
        """Reads the JSON object of the annex's Z 11."""
        return cls(*_native.read_handover(content))

    def to_json(self) -> str:
        """Writes that object."""
        return _native.write_handover(self.receipt, self.certificate, self.issuers)


@dataclass
class KeyContainer:
    """The ministry's key file: the AES key, and each key under the serial on its receipts."""

    aes_key: AesKey | None = None
    entries: dict[str, Certificate | PublicKey] = field(default_factory=dict)

    @classmethod
    def from_json(cls, content: bytes | str) -> Self:
        """Reads the file, and fails on any entry that cannot be read."""
        return cls(*_native.read_container(content))

    def to_json(self) -> str:
        """Writes the file. It holds the AES key, so store it for its owner only."""
        return _native.write_container(self.aes_key, list(self.entries.items()))
