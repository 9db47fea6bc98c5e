"""Sales and cards that several files use."""

from ..card import Tim
from ..modes import Mode
from ..sale import Item, Price, Sale, sale_of

NOON = "2026-03-02T12:00"
EVENING = "2026-03-02T20:30"
MOST = 99_999_999_999  # six bytes of signed BCD

TEA_SHOP = Sale(
    [
        Item("Japan Sencha", [Price(472, 2)], "0.08", "kg"),
        Item("Teekanne Gusseisen", [Price(4990)]),
        Item("10% Rabatt", [Price(-499)], discount=True),
    ],
    "Operator5",
)
DIESEL = Sale([Item("Diesel", [Price(6213)], "54.03", "l", third_party=True)], "001")
TRIP = Sale(
    [Item(None, [Price(150), Price(1780, 2)], None, distance=8400, start="2026-03-02T11:41")], "7"
)
NET = Sale([Item("Holz", [Price(1001), Price(-333, 5)])], net=True)
TRAINING = Sale(TEA_SHOP.items, training=True)
DELIVERY_NOTE = Sale(TEA_SHOP.items, delivery_note=True)
EXCHANGE = sale_of(Price(-1199, 2), Price(1199, 2))
# Its request needs an extended Lc, and the report after it an extended Le.
LARGEST = Sale(
    [
        Item("Ware", [Price(MOST, number) for number in range(1, 7)], third_party=True),
        Item("Retoure", [Price(-MOST // 9, number) for number in range(1, 7)]),
    ],
    "Liselotte Überschwang",
)


def crowded(mode: Mode) -> Tim:
    """With the longest id, so that a report with every container passes 256 bytes."""
    return Tim(mode, taxpayer="DE" + "1234567890" * 3)
