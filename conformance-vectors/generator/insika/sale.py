"""From a list of items to a booking (TIM 2.6.18, 6.2, 6.3, 10.1)."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from ..encoding import JsonObject
from ..tree import Field, wire
from .modes import Mode
from .objects import (
    EURO,
    Objects,
    binary,
    calendar,
    cents,
    container,
    flag,
    moment,
    rate,
    raw,
    text,
)

CLASSES = ("standard", "reduced_1", "reduced_2", "exempt", "special_1", "special_2")
GERMAN_RATES = (1900, 700, 500, 0, 1070, 550)


def rounded(value: Fraction) -> int:
    whole = math.floor(abs(value) + Fraction(1, 2))
    return -whole if value < 0 else whole


def replaced(characters: str) -> str:
    visible = re.sub("[\x00-\x20\x7f]", "", characters)
    printed = re.sub(".[\u0300-\u036f]+", "#", visible)
    return re.sub("[^0-9A-Za-z]", "#", printed).lower()[:16]


@dataclass(frozen=True)
class Price:
    cents: int
    vat_class: int = 1
    own_rate: int | None = None

    @property
    def rate(self) -> int:
        return GERMAN_RATES[self.vat_class - 1] if self.own_rate is None else self.own_rate

    def json(self) -> JsonObject:
        return {"cents": str(self.cents), "class": CLASSES[self.vat_class - 1], "rate": self.rate}


@dataclass(frozen=True)
class Item:
    name: str | None
    prices: Sequence[Price]
    quantity: str | None = "1"
    unit: str | None = None
    discount: bool = False
    third_party: bool = False
    distance: int | None = None
    start: str | None = None
    objects: bytes | None = None

    def fields(self) -> Objects:
        found = [] if self.quantity is None else [text(0xA0, self.quantity, "quantity")]
        found += [] if self.unit is None else [text(0xA1, replaced(self.unit), "unit")]
        found += [] if self.name is None else [text(0xA2, replaced(self.name), "name")]
        found += [flag(0xAA, "discount")] * self.discount
        found += [flag(0xAC, "third_party")] * self.third_party
        found += [] if self.distance is None else [binary(0xB0, self.distance, "distance")]
        for price in self.prices:
            found.append(cents(0xB0 + price.vat_class, price.cents, f"price_{price.vat_class}"))
        if self.start:
            day, time = self.start.split("T")
            found += [calendar(0xBD, day, "start_date"), calendar(0xBE, time, "start_time")]
        return found

    def json(self) -> JsonObject:
        return {
            "quantity": self.quantity,
            "unit": self.unit,
            "name": self.name,
            "discount": self.discount,
            "third_party": self.third_party,
            "distance": self.distance,
            "start": self.start,
            "prices": [price.json() for price in self.prices],
            "objects": None if self.objects is None else self.objects.hex(),
        }


@dataclass(frozen=True)
class Sale:
    items: Sequence[Item]
    operator: str = "Anna"
    net: bool = False
    training: bool = False
    delivery_note: bool = False

    def hashed(self) -> bytes:
        return b"".join(
            wire(item.fields()) if item.objects is None else item.objects for item in self.items
        )

    def request(self, time: str, mode: Mode, currency: int = EURO) -> Objects:
        flags = {0xC9: self.net, 0xCA: self.training, 0xD7: self.delivery_note}
        return [
            *moment(time),
            text(0xC6, replaced(self.operator)),
            raw(0xC7, mode.digest(self.hashed())),
            binary(0xC8, currency),
            *(flag(tag) for tag, is_set in flags.items() if is_set),
            *filter(None, map(self._container, range(1, 7))),
        ]

    def _container(self, vat_class: int) -> Field | None:
        sold = [(i, p) for i in self.items for p in i.prices if p.vat_class == vat_class]
        turnover = sum(price.cents for _, price in sold)
        negative = -sum(min(0, price.cents) for _, price in sold)
        if not turnover and not negative:
            return None
        agency = sum(price.cents for item, price in sold if item.third_party)
        hundredths = sold[0][1].rate
        vat = rounded(Fraction(turnover * hundredths, 10000 + (0 if self.net else hundredths)))
        amounts = {0xD8: turnover, 0xD9: negative, 0xDA: vat}
        return container(
            0xE0 + vat_class,
            *(cents(tag, amount) for tag, amount in amounts.items() if amount),
            rate(hundredths),
            *([cents(0xD6, agency)] if agency else []),
        )

    def json(self) -> JsonObject:
        return {
            "operator": self.operator,
            "items": [item.json() for item in self.items],
            "net": self.net,
            "training": self.training,
            "delivery_note": self.delivery_note,
        }


def sale_of(*prices: Price) -> Sale:
    return Sale([Item("Tee", [price]) for price in prices])
