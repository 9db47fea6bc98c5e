"""The example files: six months of a small café that opens at weekends."""

import ssl
from collections.abc import Iterator
from dataclasses import replace
from datetime import date, datetime, time, timedelta

from ..encoding import indented_json
from ..keys import ec_key
from ..seed import seeded_below, seeded_bytes
from .certificates import certify
from .device import certified_device
from .fields import Amounts, euros
from .formats import Group, container, entry_of, export
from .register import Register
from .signed import Receipt
from .turnover import CANCELLATION, TRAINING

FIRST_DAY, LAST_DAY = date(2024, 11, 1), date(2025, 4, 30)
SALES_A_DAY = {11: 6, 12: 10, 1: 4, 2: 5, 3: 7, 4: 9}
DRINKS = (290, 360, 420, 450, 480, 520)
FOOD = (0, 0, 320, 460, 540, 890, 1280)
CONCERT_TICKET, VOUCHER = 1500, 2500

CANCELLATION_DAYS = (date(2024, 11, 23), date(2024, 12, 21), date(2025, 2, 9), date(2025, 4, 12))
TRAINING_DAYS = (date(2024, 11, 2), date(2025, 3, 1), date(2025, 3, 2))
OUTAGE_DAY, OUTAGE_SALES = date(2025, 3, 15), range(2, 5)

# Indexes into the untouched export. Each is a signed sale between two signed sales.
INTACT, REMOVED, LOWERED = 20, 116, 330


def files() -> dict[str, str]:
    issuer = certify("Example issuer", ec_key("café issuer"), authority=True)
    device = certified_device("Example café register", issuer)
    # AT100 is the provider id of the ministry's sample register; it names no real provider.
    device = replace(device, algorithm="R1-AT100")
    register = Register(device, seeded_bytes("café AES key", 32), id="CAFE-01")
    _trade(register)
    receipts = register.receipts

    tampered = list(receipts)
    tampered[LOWERED] = _with_normal_amount(receipts[LOWERED], 100)
    del tampered[REMOVED]

    entry = entry_of(device)
    return {
        "README.md": _readme(register),
        "cafe/certificate.pem": ssl.DER_cert_to_PEM_cert(entry.der),
        "cafe/dep-export.json": indented_json(export(Group(device, receipts))),
        "cafe/dep-export-tampered.json": indented_json(export(Group(device, tampered))),
        "cafe/keys.json": indented_json(container(register.aes_key, [entry])),
        "cafe/printed.txt": "".join(f"{receipts[i].qr()}\n" for i in (INTACT, REMOVED, LOWERED)),
    }


def _trade(register: Register) -> None:
    register.issue(at=f"{FIRST_DAY}T16:12:40")
    for offset in range((LAST_DAY - FIRST_DAY).days + 1):
        day = FIRST_DAY + timedelta(days=offset)
        if day.isoweekday() >= 6:
            _open_for(register, day)
        if (day + timedelta(days=1)).day == 1:
            register.issue(at=f"{day}T18:30:00")


def _open_for(register: Register, day: date) -> None:
    if day in TRAINING_DAYS:
        register.issue(_order(f"training {day}", day), marker=TRAINING, at=f"{day}T08:35:10")
    for number, moment in enumerate(_sale_times(day)):
        order = _order(f"{day} sale {number}", day)
        signed = not (day == OUTAGE_DAY and number in OUTAGE_SALES)
        register.issue(order, signed=signed, at=moment.isoformat())
        if day == OUTAGE_DAY and number == OUTAGE_SALES[-1]:
            register.issue()
        if day in CANCELLATION_DAYS and number == 1:
            register.issue(Amounts(*(-cents for cents in order)), marker=CANCELLATION)


def _sale_times(day: date) -> Iterator[datetime]:
    count = SALES_A_DAY[day.month] + seeded_below(f"{day} guests", 3) - 1
    slot = 8 * 3600 // count
    for number in range(count):
        seconds = number * slot + seeded_below(f"{day} time {number}", slot - 300)
        yield datetime.combine(day, time(9)) + timedelta(seconds=seconds)


def _order(label: str, day: date) -> Amounts:
    def pick(menu: tuple[int, ...], what: str) -> int:
        return menu[seeded_below(f"{label} {what}", len(menu))]

    guests = range(pick((1, 1, 2, 2, 2, 3, 4), "guests"))
    concert = day.isoweekday() == 7 and seeded_below(f"{label} concert", 5) == 0
    voucher = seeded_below(f"{label} voucher", 6 if day.month == 12 else 40) == 0
    return Amounts(
        normal=sum(pick(DRINKS, f"drink {guest}") for guest in guests),
        reduced_1=sum(pick(FOOD, f"food {guest}") for guest in guests),
        reduced_2=CONCERT_TICKET * len(guests) if concert else 0,
        zero=VOUCHER if voucher else 0,
    )


def _with_normal_amount(receipt: Receipt, cents: int) -> Receipt:
    parts = receipt.payload.split("_")
    parts[5] = euros(cents)
    return replace(receipt, payload="_".join(parts))


def _readme(register: Register) -> str:
    # Receipt numbers count from 1, and the removal moves every later receipt up one position.
    lines = (
        "`cafe/` is a made-up register, November 2024 to April 2025, written by "
        "`conformance-vectors/generator`; its keys are public.",
        f"- `dep-export.json` is valid: {len(register.receipts)} receipts, final turnover counter "
        f"{register.total} cents. `keys.json` holds its AES key and `certificate.pem`.",
        f"- `dep-export-tampered.json` lacks sale number {REMOVED + 1}, so its chain breaks at "
        f"position {REMOVED + 1} (counted from 1).",
        f"- It also has a lowered amount in sale number {LOWERED + 1}, so the signature fails at "
        f"position {LOWERED}.",
        f"- `printed.txt` has the QR texts of sales {INTACT + 1}, {REMOVED + 1} and {LOWERED + 1} "
        "as the customers got them.",
    )
    return "".join(f"{line}\n" for line in lines)
