"""The signed fields of a receipt, as JSON (RKSV Anlage Z 4) and as a payload (Z 5)."""

from dataclasses import dataclass
from typing import NamedTuple

from ..encoding import JsonObject

AMOUNT_MEMBERS = (
    "Betrag-Satz-Normal",
    "Betrag-Satz-Ermaessigt-1",
    "Betrag-Satz-Ermaessigt-2",
    "Betrag-Satz-Null",
    "Betrag-Satz-Besonders",
)


class Amounts(NamedTuple):
    """Cents at each tax rate."""

    normal: int = 0
    reduced_1: int = 0
    reduced_2: int = 0
    zero: int = 0
    special: int = 0


def euros(cents: int) -> str:
    whole, fraction = divmod(abs(cents), 100)
    return f"{'-' if cents < 0 else ''}{whole},{fraction:02}"


@dataclass(frozen=True)
class Fields:
    algorithm: str
    register_id: str
    receipt_id: str
    time: str
    amounts: Amounts
    counter: str
    serial: str
    chain: str

    def payload(self) -> str:
        head = (self.algorithm, self.register_id, self.receipt_id, self.time)
        tail = (self.counter, self.serial, self.chain)
        return "_".join(("", *head, *map(euros, self.amounts), *tail))

    def receipt_json(self) -> JsonObject:
        return {
            "Kassen-ID": self.register_id,
            "Belegnummer": self.receipt_id,
            "Beleg-Datum-Uhrzeit": self.time,
            **dict(zip(AMOUNT_MEMBERS, map(euros, self.amounts), strict=True)),
            "Stand-Umsatz-Zaehler-AES256-ICM": self.counter,
            "Zertifikat-Seriennummer": self.serial,
            "Sig-Voriger-Beleg": self.chain,
        }

    def vector(self) -> JsonObject:
        """The form that the vectors call FIELDS."""
        return vars(self) | {"amounts": [str(cents) for cents in self.amounts]}
