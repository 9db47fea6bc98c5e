"""A TIM that is only ever given lawful requests: its numbers, sums (TIM 8.2) and answers."""

from collections import defaultdict
from dataclasses import dataclass, field, replace
from fractions import Fraction

from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.serialization import Encoding, PublicFormat

from ..keys import ec_key, raw_signature
from ..tree import Field
from .certificates import key_info, tim_certificate
from .modes import Mode
from .objects import (
    EURO,
    GERMANY,
    Objects,
    binary,
    calendar,
    cents,
    container,
    flag,
    moment,
    number_in,
    oid,
    pick,
    rate,
    raw,
    text,
)
from .sale import Sale, rounded
from .signed import Record

PERSONALISED, ACTIVATED, DEACTIVATED = 2, 3, 4
ISSUED = "2026-01-05"
FIRST_MONTH, LAST_MONTH, MONTHS = "2026-01", "2027-12", 24
PIN = "012345"


@dataclass
class Store:
    """One container in one month."""

    turnover: Fraction = Fraction()
    negative: Fraction = Fraction()
    count: int = 0
    rate: int | None = None
    rate_changed: bool = False


@dataclass
class Tim:
    mode: Mode
    life_cycle: int = ACTIVATED
    taxpayer: str = "DE0123456789"
    number: int = 416
    transactions: int = 0
    reports: int = 0
    dates: list[str] = field(default_factory=list)
    booked: dict[int, str] = field(default_factory=dict)
    stores: dict[tuple[str, int], Store] = field(default_factory=lambda: defaultdict(Store))

    def __post_init__(self) -> None:
        self.dates = [ISSUED] * (self.life_cycle - 1)

    @property
    def name(self) -> str:
        return f"{self.taxpayer}-{self.number}"

    @property
    def key(self) -> ec.EllipticCurvePrivateKey:
        return ec_key(f"TIM {self.name}", self.mode.curve)

    def key_info(self, explicit: bool = False) -> bytes:
        point = self.key.public_key().public_bytes(Encoding.X962, PublicFormat.UncompressedPoint)
        return key_info(self.mode, point[1:], explicit)

    def certificate(self) -> bytes:
        return tim_certificate(self.name, self.key_info())

    def identity(self) -> Objects:
        return [text(0xC4, self.taxpayer), binary(0xC5, self.number)]

    def status(self) -> Objects:
        return [
            binary(0xC0, self.life_cycle),
            text(0xC2, "V.2.1.0"),
            *self.identity(),
            raw(0xC1, bytes.fromhex("00c0ffee00000001")),
            binary(0xC8, EURO),
            binary(0xD5, GERMANY),
            calendar(0xCD, LAST_MONTH),
            binary(0xCB, self.transactions),
            binary(0xCC, self.reports),
            *(calendar(0xCD, day) for day in self.dates),
            *([binary(0x02, 0)] if self.life_cycle == DEACTIVATED else []),
        ]

    def algorithms(self) -> Objects:
        return [oid(self.mode.signature_oid), oid(self.mode.curve_oid), oid(self.mode.hash_oid)]

    def seal(self, record: Record, signed: bytes | None = None) -> Record:
        signature = raw_signature(self.key, signed or record.signed(), self.mode.hash)
        return replace(record, response=[*record.response, raw(0x9E, signature)])

    def book(self, time: str, sale: Sale) -> Record:
        record = self._transaction(0, sale.request(time, self.mode), sale.hashed())
        month = time[:7]
        self.booked[self.transactions] = month
        apart = 0xE9 if sale.training else 0xE8 if sale.delivery_note else None
        counted = {apart} if apart else set()
        for tag, inside in record.containers():
            hundredths = number_in(inside, 0xDB)
            factor = Fraction(10000 + hundredths * sale.net, 10000)
            store = self.stores[month, apart or tag]
            store.turnover += number_in(inside, 0xD8) * factor
            if apart:
                continue
            store.negative += number_in(inside, 0xD9) * factor
            store.rate_changed |= store.rate not in (None, hundredths)
            store.rate = hundredths
            if pick(inside, 0xD6):
                self.stores[month, 0xE7].turnover += number_in(inside, 0xD6) * factor
                counted.add(0xE7)
        for tag in counted:
            self.stores[month, tag].count += 1
        return record

    def sign_data(self, variant: int, time: str, data: bytes) -> Record:
        """1 is TR Data, 2 TR Tax Payer and 3 TR Time Stamp."""
        request = [*(moment(time) if variant == 3 else []), raw(0xC7, self.mode.digest(data))]
        return self._transaction(variant, request, data)

    def _transaction(self, variant: int, request: Objects, items: bytes) -> Record:
        self.transactions += 1
        answer = [*([] if variant == 1 else self.identity()), binary(0xCB, self.transactions)]
        return self.seal(Record(f"8040{variant:02x}00", request, answer, items))

    def report(self, time: str, items: bytes | None = None) -> Record:
        hashed = [] if items is None else [raw(0xD4, self.mode.digest(items))]
        return self._report(1, moment(time) + hashed, items)

    def activate(self, time: str) -> Record:
        self.life_cycle = ACTIVATED
        self.dates.append(time[:10])
        return self._report(4, [*moment(time), text(0xC3, PIN)])

    def deactivate(self, time: str) -> Record:
        self.life_cycle = DEACTIVATED
        self.dates.append(time[:10])
        return self._report(5, moment(time))

    def _report(self, variant: int, request: Objects, items: bytes | None = None) -> Record:
        self.reports += 1
        return self.seal(Record(f"8042{variant:02x}00", request, self.sums(), items))

    def unsigned(self, time: str) -> Record:
        return Record("80420200", moment(time), self.sums())

    def span(self, time: str, first: str, last: str) -> Record:
        request = [*moment(time), calendar(0xD0, first), calendar(0xD1, last)]
        return Record("80420300", request, self.sums(first, last))

    def sums(self, first: str = FIRST_MONTH, last: str = LAST_MONTH) -> Objects:
        numbers = [number for number, month in self.booked.items() if first <= month <= last]
        found = [
            binary(0xC0, self.life_cycle),
            *self.identity(),
            binary(0xCC, self.reports),
            binary(0xD2, min(numbers, default=0)),
            binary(0xD3, max(numbers, default=0)),
        ]
        for tag in range(0xE1, 0xEA):
            keys = sorted(key for key in self.stores if key[1] == tag and first <= key[0] <= last)
            found += [_sum(tag, [self.stores[key] for key in keys])] if keys else []
        return found


def _sum(tag: int, months: list[Store]) -> Field:
    turnover = cents(0xD8, rounded(sum((month.turnover for month in months), Fraction())))
    if (latest := months[-1].rate) is None:
        return container(tag, turnover, binary(0xDC, sum(month.count for month in months)))
    negative = cents(0xD9, rounded(sum((month.negative for month in months), Fraction())))
    changed = [flag(0xDE)] * any(month.rate_changed for month in months)
    return container(tag, turnover, negative, rate(latest), *changed)
