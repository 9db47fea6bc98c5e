"""From a sale to the command that books it."""

from collections.abc import Iterator

from ...encoding import JsonObject
from ...suite import Kind
from ..modes import P256, Mode
from ..objects import EURO, command
from ..sale import Item, Price, Sale, sale_of
from .samples import DELIVERY_NOTE, MOST, NET, NOON, TEA_SHOP, TRAINING, TRIP

SOURCE = (
    "Calculated by the generator from sections 2.6.18, 3.4.1, 6.2 and 6.3 of the INSIKA TIM "
    "interface documentation V.2.1.0. Item tags follow its examples and real taxi messages. Error "
    "codes are model-labelled."
)


def booked(
    label: str, section: str, sale: Sale, time: str = NOON, mode: Mode = P256, currency: int = EURO
) -> JsonObject:
    apdu = command("80400000", sale.request(time, mode, currency)).wire
    expect: JsonObject = {"items": sale.hashed().hex(), "command": apdu.hex()}
    return Kind("insika.sale", section).accepts(label, _given(sale, time, mode, currency), expect)


def _given(sale: Sale, time: str = NOON, mode: Mode = P256, currency: int = EURO) -> JsonObject:
    return {"sale": sale.json(), "time": time, "mode": mode.name, "currency": currency}


def _named(name: str) -> Sale:
    return Sale([Item(name, [Price(100)])], name)


def cases() -> Iterator[JsonObject]:
    for label, name in (
        ("capital-m", "MMXXVI Mokka"),
        ("control-characters", "a\0b\tc\r\nd\x7fe"),
        ("non-bmp-is-one-character", "Tee🍵\U0001d7d9x"),
        ("accented-letter-is-one-character", "Cafe\u0301 Café"),
        ("only-ascii-is-lowered", "\u212aelvin \u0130ß\u00a0"),
        ("cut-after-dropping-blanks", "a b c d e f g h i j k l m n o p q"),
        ("second-pass-changes-nothing", "liselotte#bersch"),
    ):
        yield booked(label, "TIM 6.2", _named(name))
    for label, sale in (
        ("half-goes-up", sale_of(Price(15, 1, 2000))),
        ("half-goes-down-if-negative", sale_of(Price(-15, 1, 2000))),
        ("just-below-half", sale_of(Price(3))),
        ("net-half", Sale(sale_of(Price(150)).items, net=True)),
        ("once-for-each-class", sale_of(Price(4), Price(4), Price(4))),
        ("largest-price", sale_of(Price(MOST, 1, 9999))),
    ):
        yield booked(label, "TIM 6.3", sale)
    agency = [Item("Los", [Price(-500)], third_party=True), Item("Tee", [Price(900)])]
    for label, sale in (
        ("sha-256", TEA_SHOP),
        ("classes-ascend", sale_of(*(Price(1000, number) for number in range(6, 0, -1)))),
        ("net", NET),
        ("training", TRAINING),
        ("delivery-note", DELIVERY_NOTE),
        ("every-flag", Sale(NET.items, net=True, training=True, delivery_note=True)),
        ("agency-return", Sale(agency)),
        ("free-item-has-no-container", sale_of(Price(0, 2), Price(250))),
        ("taxi-trip", TRIP),
        ("own-profile", Sale([Item(None, [Price(300)], None, objects=b"\xa5\x02\x00\xff")])),
        ("empty-objects", Sale([Item("Tee", [Price(300)], objects=b"")])),
    ):
        yield booked(label, "TIM 3.4.1", sale)
    yield booked("swiss-francs", "TIM 2.6.11", sale_of(Price(500, 1, 810)), currency=756)

    sold = Kind("insika.sale", "TIM 3.4.1")
    for label, sale in (
        ("empty-operator", Sale(TEA_SHOP.items, "")),
        ("invisible-operator", Sale(TEA_SHOP.items, " \0\t")),
        ("invisible-name", Sale([Item(" ", [Price(100)])])),
        ("quantity-in-words", Sale([Item("Tee", [Price(100)], "zwei")])),
        ("nul-in-quantity", Sale([Item("Tee", [Price(100)], "1\0")])),
        ("two-rates-in-one-class", sale_of(Price(100, 1, 1900), Price(100, 1, 1600))),
        ("rate-of-100-percent", sale_of(Price(100, 1, 10000))),
        ("rate-of-7-for-7-percent", sale_of(Price(100, 2, 7))),
        ("rate-of-19-for-19-percent", sale_of(Price(100, 1, 19))),
        ("price-of-12-digits", sale_of(Price(MOST + 1))),
        ("sum-of-12-digits", sale_of(Price(MOST), Price(1))),
        ("returns-of-12-digits", sale_of(Price(-MOST), Price(-1), Price(5))),
        ("price-beyond-53-bits", sale_of(Price(2**53 + 1))),
        ("smallest-64-bit-price", sale_of(Price(-(2**63)))),
        ("objects-cut-short", Sale([Item(None, [Price(300)], None, objects=b"\xa5\x02\x00")])),
    ):
        yield sold.rejects(label, _given(sale), "tim.sale")
    for label, time in (("30-february", "2026-02-30T12:00"), ("hour-24", "2026-03-02T24:00")):
        yield sold.rejects(label, _given(TEA_SHOP, time), "input.time")
