"""The example client: a year of a bakery with four registers, three of which hide turnover."""

import ssl
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import date, datetime, time, timedelta

from ..encoding import b64, compact_json
from ..keys import ec_key
from ..packed import Packed
from ..seed import seeded_below, seeded_bytes
from .certificates import certify
from .device import Device, certified_device
from .fields import Amounts, euros
from .formats import Group, export
from .register import NO_AMOUNTS, Register
from .turnover import CANCELLATION, TRAINING

YEAR = 2025
HOLIDAYS = {(1, 1), (1, 6), (4, 21), (5, 1), (5, 29), (6, 9), (6, 19), (8, 15), (11, 1), (12, 8)}
HOLIDAYS |= {(12, 25), (12, 26)}
FOOD = (60, 60, 120, 190, 230, 290, 380, 460, 540, 2400)
DRINKS = (0, 0, 0, 290, 360, 420)
OPENS, SATURDAY, SUNDAY = 6, 5, 6

README = f"""\
`bakery/` is a made-up client with four registers in {YEAR}, from the same generator. \
Every export is valid, and this finds what they hide:

```sh
tillseal audit examples/bakery/delivery --cert examples/bakery/issuer.pem \\
    --books examples/bakery/books.csv --out report
```

| Register | What was planted |
| --- | --- |
| `HAUPTPLATZ` | Nothing. It has holidays, new prices in July, the odd cancellation and an outage. |
| `BAHNHOF` | From March, a large sale is cancelled after closing on most days. \
July has no monthly receipt. |
| `MARKT` | From April to October, afternoon sales are booked as training. \
From September, Saturdays are not booked. |
| `0012` | From May, sales are left out and their numbers skipped. \
From October, the books show 8 % less than the receipts. |

`customers.txt` is for `--printed`. It has a receipt of `HAUPTPLATZ`, and two of a fifth register \
whose export was not handed in.
"""


@dataclass
class Shop:
    id: str
    sales_a_day: int
    closes: int
    device: Device
    number: int = 0
    turnover: Counter[tuple[int, int]] = field(default_factory=Counter)

    def __post_init__(self) -> None:
        self.register = Register(self.device, seeded_bytes(f"bakery {self.id}", 32), id=self.id)

    def issue(
        self,
        at: datetime,
        amounts: Amounts = NO_AMOUNTS,
        marker: str | None = None,
        signed: bool = True,
    ) -> None:
        self.number += 1
        number = f"{self.number:05}"
        self.register.issue(
            amounts, marker=marker, signed=signed, at=at.isoformat(), receipt_id=number
        )
        if marker != TRAINING:
            self.turnover[at.month, 20] += amounts.normal
            self.turnover[at.month, 10] += amounts.reduced_1

    def chance(self, label: str, percent: int) -> bool:
        return seeded_below(f"{self.id} {label}", 100) < percent

    def export(self, first: int = 0, end: int | None = None) -> str:
        return compact_json(export(Group(self.device, self.register.receipts[first:end])))


def files() -> dict[str, str | Packed]:
    issuer = certify("Example issuer", ec_key("bakery issuer"), authority=True)
    # AT100 is the provider id of the ministry's sample register; it names no real provider.
    device = replace(certified_device("Bäckerei Beispiel", issuer), algorithm="R1-AT100")
    shops = [
        Shop("HAUPTPLATZ", 16, 18, device),
        Shop("BAHNHOF", 14, 19, device),
        Shop("MARKT", 12, 17, device),
        Shop("0012", 10, 14, device),
    ]
    for shop in shops:
        _trade(shop)
    main, station, market, school = shops
    hidden = Shop("FESTZELT", 0, 0, device)
    for minute, cents in enumerate((0, 1240, 860)):
        hidden.issue(datetime(YEAR, 8, 16, 11, 7 * minute), Amounts(reduced_1=cents))
    printed = [main.register.receipts[2000], *hidden.register.receipts[1:]]
    half = next(i for i, one in enumerate(main.register.receipts) if f"_{YEAR}-07" in one.payload)
    keys = [f"{shop.id};{b64(shop.register.aes_key)}" for shop in shops]
    return {
        "bakery/issuer.pem": ssl.DER_cert_to_PEM_cert(issuer.certificate),
        "bakery/books.csv": _lines(["Monat;Kasse;Steuersatz;Brutto", *_books(shops)]),
        "bakery/customers.txt": _lines([receipt.qr() for receipt in printed]),
        "bakery/delivery/AES-Schluessel.csv": _lines(["Kassen-ID;AES-Schlüssel", *keys]),
        "bakery/delivery/Hauptplatz/1. Halbjahr.zip": Packed({"dep.json": main.export(0, half)}),
        "bakery/delivery/Hauptplatz/2. Halbjahr.zip": Packed({"dep.json": main.export(half)}),
        "bakery/delivery/Filialen.zip": Packed(
            {
                "Bahnhof/dep.json": station.export(),
                "Markt/dep.json": market.export(),
                "Schulgasse/dep.json": school.export(),
            }
        ),
    }


def _lines(lines: list[str]) -> str:
    return "".join(f"{line}\n" for line in lines)


def _books(shops: list[Shop]) -> Iterator[str]:
    for shop in shops:
        for (month, rate), cents in sorted(shop.turnover.items()):
            booked = cents * 92 // 100 if shop.id == "0012" and month >= 10 else cents
            yield f"{month:02}/{YEAR};{shop.id};{rate} %;{euros(booked)}"


def _trade(shop: Shop) -> None:
    first = date(YEAR, 1, 2)
    shop.issue(datetime.combine(first, time(5, 20)))
    for minute in range(30, 36):
        at = datetime.combine(first, time(5, minute))
        shop.issue(at, _order(f"{shop.id} practice {minute}", first), TRAINING)
    for day in (first + timedelta(days=offset) for offset in range(364)):
        is_hidden = shop.id == "MARKT" and day.weekday() == SATURDAY and day.month >= 9
        is_on_leave = shop.id == "0012" and date(YEAR, 7, 21) <= day <= date(YEAR, 8, 10)
        is_closed = day.weekday() == SUNDAY or (day.month, day.day) in HOLIDAYS
        if not (is_closed or is_on_leave or is_hidden):
            _open_for(shop, day)
        if (day + timedelta(days=1)).day == 1 and (shop.id, day.month) != ("BAHNHOF", 7):
            shop.issue(datetime.combine(day, time(20, 30)))


def _open_for(shop: Shop, day: date) -> None:
    closes = 12 if day.weekday() == SATURDAY else shop.closes
    count = shop.sales_a_day + seeded_below(f"{shop.id} {day} guests", 7) - 3
    count += 3 if day.month == 12 else 0
    slot = (closes - OPENS) * 3600 // count
    has_outage = shop.id == "HAUPTPLATZ" and day == date(YEAR, 3, 12)
    sold = []
    for index in range(count):
        label = f"{day} sale {index}"
        seconds = index * slot + seeded_below(f"{shop.id} {label} time", slot - 120)
        at = datetime.combine(day, time(OPENS)) + timedelta(seconds=seconds)
        order = _order(f"{shop.id} {label}", day)
        is_afternoon = 4 <= day.month <= 10 and at.hour >= 13
        if shop.id == "0012" and day.month >= 5 and shop.chance(f"{label} left out", 7):
            shop.number += 1
        elif shop.id == "MARKT" and is_afternoon and shop.chance(f"{label} training", 30):
            shop.issue(at, order, TRAINING)
        else:
            shop.issue(at, order, signed=not (has_outage and 3 <= index <= 6))
            if has_outage and index == 6:
                shop.issue(at + timedelta(seconds=100))
            elif shop.chance(f"{label} mistake", 1):
                shop.issue(at + timedelta(seconds=40), _opposite(order), CANCELLATION)
            else:
                sold.append(order)
    if shop.id == "BAHNHOF" and day.month >= 3 and shop.chance(f"{day} evening", 60):
        at = datetime.combine(day, time(closes, 5 + seeded_below(f"{day} counting", 20)))
        shop.issue(at, _opposite(sorted(sold, key=sum)[-2]), CANCELLATION)


def _order(label: str, day: date) -> Amounts:
    def pick(menu: tuple[int, ...], what: str) -> int:
        price = menu[seeded_below(f"{label} {what}", len(menu))]
        return price + 10 * (1 + price // 300) if price and day.month >= 7 else price

    items = range(1 + seeded_below(f"{label} items", 4))
    food = sum(pick(FOOD, f"food {item}") for item in items)
    return Amounts(normal=pick(DRINKS, "drink"), reduced_1=food)


def _opposite(amounts: Amounts) -> Amounts:
    return Amounts(*(-cents for cents in amounts))
