"""Audits of whole exports."""

from collections.abc import Iterator
from dataclasses import replace

from ...encoding import JsonObject
from ..fields import Amounts
from ..formats import Entry, Group, container, entry_of, export
from ..register import Register
from ..turnover import CANCELLATION, TRAINING
from .samples import AES_KEY, CARD, CLOSED, SPARE_CARD, UNICODE, sell, started
from .verdicts import audit, given, incomplete, invalid, valid

SOURCE = (
    "Exports built by the generator from the RKSV annex. Verdicts and findings are model-labelled; "
    "the verdicts under the bmf rules agree with the ministry's verifier 1.1.1."
)
EXPORT = audit("RKSV Anlage Z 3")
FIELDS = audit("RKSV Anlage Z 4")
SIGNATURE = audit("RKSV Anlage Z 6")
COUNTER = audit("RKSV Anlage Z 9")
DUTY = audit("RKSV, the owner's duties")
MINISTRY = audit("BMF verifier 1.1.1")
SALE = Amounts(990)


def cases() -> Iterator[JsonObject]:
    yield from _lawful()
    yield from _series_and_excerpts()
    yield from _edited_exports()
    yield from _faulty_registers()
    yield from _wrong_keys()
    yield _five_faults()
    yield from _duties()
    yield from _rule_sets()


def _lawful() -> Iterator[JsonObject]:
    for label, device in {"open-system": CARD, "closed-system": CLOSED}.items():
        register = Register(device, AES_KEY, id=UNICODE.register_id)
        register.issue()
        register.issue(Amounts(1230, 450, 1300, 2500, 190))
        register.issue(SALE, marker=TRAINING)
        register.issue(Amounts(-1230), marker=CANCELLATION)
        register.issue()
        yield EXPORT.accepts(label, given(register), valid(register))

    register = started(counter_bytes=5)
    register.issue(Amounts(-505))
    yield COUNTER.accepts("negative-turnover", given(register), valid(register))

    register = started(counter_bytes=16)
    register.issue(Amounts(2**63 - 1, 2**63 - 1, 2**53 + 1))
    yield COUNTER.accepts("turnover-beyond-64-bits", given(register), valid(register))

    register = started(sales=1)
    register.device = SPARE_CARD
    sell(register, 1)
    groups = export(Group(CARD, register.receipts[:2]), Group(SPARE_CARD, register.receipts[2:]))
    keys = container(AES_KEY, [entry_of(CARD), entry_of(SPARE_CARD)])
    yield EXPORT.accepts(
        "card-changes", given(register, parts=[groups], keys=keys), valid(register)
    )

    register = started()
    sell(register, 2, signed=False)
    sell(register, 1)
    register.issue()
    yield SIGNATURE.accepts("outage-then-null-receipt", given(register), valid(register))

    register = started()
    register.issue(SALE, misspell=("9,90", "9.90"))
    yield FIELDS.accepts("decimal-point", given(register), valid(register, "format", 2))


def _series_and_excerpts() -> Iterator[JsonObject]:
    def parts(register: Register) -> list[JsonObject]:
        return [
            export(Group(CARD, each)) for each in (register.receipts[:2], register.receipts[2:])
        ]

    register = started(sales=4)
    yield EXPORT.accepts("series", given(register, parts=parts(register)), valid(register))
    del register.receipts[2]
    expect = incomplete(register, "chain")
    yield EXPORT.accepts("series-with-gap", given(register, parts=parts(register)), expect)

    register = started(sales=4)
    del register.receipts[:2]
    yield EXPORT.accepts("excerpt", given(register), incomplete(register))


def _edited_exports() -> Iterator[JsonObject]:
    register = started(sales=4)
    del register.receipts[2]
    yield FIELDS.accepts("sale-removed", given(register), invalid(register, ("chain", 3)))
    yield MINISTRY.accepts(
        "bmf-sale-removed", given(register, rules="bmf"), invalid(register, ("chain", 3))
    )

    register = started(sales=3)
    register.receipts.insert(3, register.receipts[2])
    yield FIELDS.accepts("sale-twice", given(register), invalid(register, ("chain", 4)))

    # The edit also upsets this receipt's counter and the next one's chain value.
    register = started(sales=4)
    sale = register.receipts[2]
    register.receipts[2] = replace(sale, payload=sale.payload.replace("12,30", "2,30"))
    yield SIGNATURE.accepts("amount-lowered", given(register), invalid(register, ("signature", 3)))

    register = Register(CARD, AES_KEY)
    yield EXPORT.accepts("no-receipts", given(register), invalid(register, ("format", None)))


def _faulty_registers() -> Iterator[JsonObject]:
    for label, amounts, signed in (("with-amount", SALE, True), ("unsigned", Amounts(), False)):
        register = Register(CARD, AES_KEY)
        register.issue(amounts, signed=signed)
        register.issue()
        yield FIELDS.accepts(f"start-{label}", given(register), invalid(register, ("start", 1)))

    register = started(sales=1)
    register.issue(SALE, misspell=("9,90", "9,9"))
    sell(register, 2)
    yield FIELDS.accepts("malformed-amount", given(register), invalid(register, ("format", 3)))

    register = started(sales=2)
    register.issue(SALE, receipt_id="2")
    yield COUNTER.accepts("number-repeats", given(register), invalid(register, ("sequence", 4)))

    register = started(sales=1)
    register.issue(SALE, at="2024-05-14T08:00:00")
    sell(register, 1)
    yield FIELDS.accepts("time-goes-back", given(register), invalid(register, ("sequence", 3)))

    register = started(sales=1)
    register.total += 1
    sell(register, 3)
    yield COUNTER.accepts("counter-drifts", given(register), invalid(register, ("counter", 3)))

    register = started()
    sell(register, 1, signed=False)
    sell(register, 3)
    expect = invalid(register, ("outage", 4))
    yield SIGNATURE.accepts("outage-without-null-receipt", given(register), expect)

    register = started(replace(CARD, serial=SPARE_CARD.serial), sales=1)
    expect = invalid(register, ("certificate", 1))
    yield FIELDS.accepts("serial-is-not-the-certificates", given(register), expect)


def _wrong_keys() -> Iterator[JsonObject]:
    register = started(CLOSED, sales=2)
    own = entry_of(CLOSED)
    other = Entry(own.id, own.type, entry_of(replace(CLOSED, key=SPARE_CARD.key)).der)
    for kind, label, keys, expect in (
        (COUNTER, "wrong-aes-key", container(bytes(32), [own]), incomplete(register, "counter")),
        (COUNTER, "no-aes-key", container(None, [own]), incomplete(register)),
        (
            SIGNATURE,
            "wrong-public-key",
            container(AES_KEY, [other]),
            invalid(register, ("signature", 1)),
        ),
        (SIGNATURE, "no-keys", None, incomplete(register)),
    ):
        yield kind.accepts(label, given(register, keys=keys), expect)

    keys = container(bytes(32), [own])
    yield MINISTRY.accepts(
        "bmf-wrong-aes-key",
        given(register, keys=keys, rules="bmf"),
        invalid(register, ("counter", 1)),
    )

    register = Register(CLOSED, AES_KEY[:16])
    register.issue()
    sell(register, 1)
    keys = container(register.aes_key, [own])
    expect = invalid(register, ("key", None))
    yield COUNTER.accepts("128-bit-aes-key", given(register, keys=keys), expect)


def _five_faults() -> JsonObject:
    register = started(sales=1)
    register.issue(SALE, misspell=("9,90", "+9,90"))
    sell(register, 2)
    register.device = replace(CARD, key=SPARE_CARD.key)
    sell(register, 1)
    register.device = CARD
    sell(register, 5)
    register.total -= 500
    sell(register, 2)
    register.issue(SALE, receipt_id="2")
    sell(register, 1)
    del register.receipts[8]
    errors = (("format", 3), ("signature", 6), ("chain", 9), ("counter", 11), ("sequence", 13))
    return EXPORT.accepts("five-faults", given(register), invalid(register, *errors))


def _duties() -> Iterator[JsonObject]:
    register = started(sales=1)
    register.issue(SALE, at="2024-06-03T10:00:00")
    yield DUTY.accepts("no-monthly-receipt", given(register), valid(register, "period"))

    register = Register(CARD, AES_KEY)
    register.issue(at="2024-12-30T09:00:00")
    sell(register, 1)
    register.issue(SALE, at="2025-01-02T10:00:00")
    yield DUTY.accepts("no-yearly-receipt", given(register), valid(register, "period"))

    register = started()
    sell(register, 1, signed=False)
    register.issue(at="2024-05-16T10:00:00")
    yield DUTY.accepts("outage-over-48-hours", given(register), valid(register, "period"))

    register = started(sales=1)
    sell(register, 2, signed=False)
    yield SIGNATURE.accepts("ends-in-outage", given(register), incomplete(register, "outage"))
    yield MINISTRY.accepts("bmf-ends-in-outage", given(register, rules="bmf"), valid(register))

    register = started(sales=1)
    register.issue(at="2025-03-20T08:00:00")
    yield DUTY.accepts("yearly-receipt-in-march", given(register), valid(register, "period", 3))


def _rule_sets() -> Iterator[JsonObject]:
    """Exports on which the law and the ministry's verifier disagree."""
    repeated_hour = Register(CARD, AES_KEY)
    repeated_hour.issue(at="2024-10-27T02:50:00")
    repeated_hour.issue(SALE, at="2024-10-27T02:10:00")

    unsigned_null = started(sales=1)
    unsigned_null.issue(signed=False)
    unsigned_null.issue()

    foreign = started(replace(CARD, algorithm="R1-DE1"), sales=1)
    for kind, label, register, error in (
        (FIELDS, "summer-time-ends", repeated_hour, ("sequence", 2)),
        (SIGNATURE, "unsigned-null-receipt", unsigned_null, ("outage", 3)),
        (FIELDS, "foreign-provider", foreign, ("format", 1)),
    ):
        yield kind.accepts(label, given(register), valid(register))
        yield MINISTRY.accepts(
            f"bmf-{label}", given(register, rules="bmf"), invalid(register, error)
        )

    register = started(sales=1, counter_bytes=4)
    yield COUNTER.accepts("4-byte-counter", given(register), invalid(register, ("counter", 1)))
    yield MINISTRY.accepts("bmf-4-byte-counter", given(register, rules="bmf"), valid(register))
