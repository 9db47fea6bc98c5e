"""Bookings in a row: what a register refuses before it signs, and what it adds."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from zoneinfo import ZoneInfo

from ...encoding import Json, JsonObject
from ...suite import Kind

SOURCE = (
    "The null receipts that must come first are those of RKSV sections 8 and 17. Numbers, limits "
    "of the clock and error codes are tillseal's own rules, stated here step by step and "
    "model-labelled."
)
MORNING = "2026-03-02T09:00:00"
NOON = "2026-03-02T12:00:00"


@dataclass(frozen=True)
class Step:
    """A request, and either the numbers of its receipts, joined by blanks, or an error code."""

    request: str
    gives: str
    amounts: tuple[int, ...] = ()
    at: str = NOON
    dated: str | None = None
    receipt_id: str | None = None
    cancels_payout: bool = False
    clock: str = "check"
    clock_limit_days: int | None = None
    signs: bool = True

    def json(self) -> JsonObject:
        now = datetime.fromisoformat(self.at).replace(tzinfo=ZoneInfo("Europe/Vienna"))
        return {
            "request": self.request,
            "now": int(now.timestamp()),
            "amounts": [str(cents) for cents in (*self.amounts, 0, 0, 0, 0, 0)[:5]],
            "receipt_id": self.receipt_id,
            "cancels_payout": self.cancels_payout,
            "clock": self.clock,
            "clock_limit_days": self.clock_limit_days,
            "signs": self.signs,
        }

    def result(self) -> Json:
        if "." in self.gives:
            return self.gives
        time = self.dated or self.at
        return [{"number": one, "time": time, "signed": self.signs} for one in self.gives.split()]


def script(label: str, section: str, total: int, *later: Step) -> JsonObject:
    steps = Step("start", "1", at=MORNING), *later
    expect: JsonObject = {"results": [step.result() for step in steps], "total_cents": str(total)}
    given: JsonObject = {"steps": [step.json() for step in steps]}
    return Kind("rksv.register", section).accepts(label, given, expect)


def cancellations() -> Iterator[JsonObject]:
    refused = "register.cancellation"
    yield script(
        "cancellation-without-its-minus",
        "RKSV § 7",
        0,
        Step("sale", "2", (1250,)),
        Step("cancellation", refused, (1250,)),
        Step("cancellation", refused, (0, 0, 0, 0, 1)),
        Step("cancellation", "3", (-1250,)),
    )
    yield script(
        "cancellation-of-a-payout",
        "RKSV § 7",
        0,
        Step("sale", "2", (-500,)),
        Step("cancellation", refused, (500,)),
        Step("cancellation", "3", (500,), cancels_payout=True),
    )
    yield script(
        "cancellation-counts-by-its-total",
        "RKSV § 7",
        700,
        Step("sale", "2", (1000, -300)),
        Step("cancellation", refused, (1000, -300)),
        Step("cancellation", "3", (-1000, 300)),
        Step("cancellation", "4", (400, -400)),
        Step("training", "5", (900,)),
        Step("sale", "6", (700,)),
    )
    yield script(
        "refusal-makes-no-null-receipt",
        "RKSV § 7",
        150,
        Step("sale", "2", (50,)),
        Step("cancellation", refused, (100,), "2026-04-01T08:00:00"),
        Step("sale", "3 4", (100,), "2026-04-01T08:01:00"),
    )


def clocks() -> Iterator[JsonObject]:
    refused, section = "register.clock", "RKSV Anlage Z 4"
    yield script(
        "clock-a-year-ahead",
        section,
        300,
        Step("sale", refused, (100,), "2027-03-02T12:00:00"),
        Step("sale", "2", (100,), "2027-03-02T12:00:00", dated=MORNING, clock="hold"),
        Step("sale", "3", (200,)),
    )
    yield script(
        "clock-limit-of-a-week",
        section,
        300,
        Step("sale", refused, (100,), "2026-03-10T12:00:00", clock_limit_days=7),
        Step("sale", "2", (100,), "2026-03-08T12:00:00", clock_limit_days=7),
        Step("sale", "3", (200,), "2026-03-20T12:00:00", clock_limit_days=7, clock="confirm"),
    )
    yield script(
        "clock-limit-of-a-season",
        section,
        100,
        Step("sale", refused, (100,), "2026-08-01T12:00:00"),
        Step("sale", "2", (100,), "2026-08-01T12:00:00", clock_limit_days=200),
    )
    yield script(
        "clock-right-again-after-weeks-ahead",
        section,
        600,
        Step("sale", "2", (100,), "2026-03-28T12:00:00"),
        Step("sale", "3", (200,), "2026-03-02T12:05:00"),
        Step("sale", "4", (300,), "2026-03-02T12:10:00"),
    )
    yield script(
        "clock-right-again-after-a-day-ahead",
        section,
        600,
        Step("sale", "2", (100,), "2026-03-03T12:00:00"),
        Step("sale", "3", (200,), "2026-03-02T12:05:00", dated="2026-03-03T12:00:00"),
        Step("sale", "4", (300,), "2026-03-03T12:10:00"),
    )
    yield script(
        "clock-set-back",
        section,
        300,
        Step("sale", "2", (100,)),
        Step("sale", "3", (200,), "2026-03-02T11:00:00", dated=NOON),
        Step("sale", refused, (400,), "2026-02-02T12:00:00"),
    )


def null_receipts() -> Iterator[JsonObject]:
    yield script(
        "monthly-receipt-comes-first",
        "RKSV § 8",
        350,
        Step("sale", "2", (50,)),
        Step("sale", "3 4", (100,), "2026-04-01T08:00:00"),
        Step("monthly", "5", at="2026-04-30T22:00:00"),
        Step("sale", "6", (200,), "2026-05-02T08:00:00"),
    )
    yield script(
        "collective-receipt-comes-first",
        "RKSV § 17",
        300,
        Step("sale", "2", (100,), signs=False),
        Step("null", "register.not_signed", signs=False),
        Step("sale", "3 4", (200,), "2026-03-02T13:00:00"),
    )
    yield script(
        "own-number-is-used-once",
        "RKSV Anlage Z 9",
        100,
        Step("sale", "A7", (100,), receipt_id="A7"),
        Step("sale", "register.number_used", (200,), receipt_id="A7"),
        Step("sale", "register.number_used", (200,), receipt_id="1"),
    )
    yield script(
        "nothing-follows-the-closing-receipt",
        "RKSV § 17",
        0,
        Step("closing", "2"),
        Step("sale", "register.closed", (100,)),
    )


def cases() -> Iterator[JsonObject]:
    yield from cancellations()
    yield from clocks()
    yield from null_receipts()
