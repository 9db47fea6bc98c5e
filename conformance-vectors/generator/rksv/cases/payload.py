"""Algorithm ids and payloads."""

from collections.abc import Iterator
from dataclasses import replace

from ...encoding import JsonObject, b64
from ...suite import Kind
from ..fields import Amounts
from .samples import CANCELLED, CLOSED, HUGE, IN_CLOSED_SYSTEM, NULL, PRACTICE, SALE, UNICODE

SOURCE = (
    "Calculated by the generator from the RKSV annex. Error codes and the choice of tolerated "
    "spellings are model-labelled."
)
ALGORITHM = Kind("rksv.algorithm_id", "RKSV Anlage Z 2")
ENCODE = Kind("rksv.payload.encode", "RKSV Anlage Z 5")
DECODE = Kind("rksv.payload.decode", "RKSV Anlage Z 5")


def cases() -> Iterator[JsonObject]:
    yield from _algorithm_ids()
    yield from _encoding()
    yield from _decoding()
    yield from _tolerated_spellings()
    yield from _malformed_payloads()


def _algorithm_ids() -> Iterator[JsonObject]:
    for country, provider in (("AT", 0), ("AT", 1), ("AT", 100), ("DE", 1)):
        yield ALGORITHM.accepts(
            f"{country.lower()}{provider}",
            {"text": f"R1-{country}{provider}"},
            {"country": country, "provider": provider, "closed": provider == 0},
        )
    for label, text in {
        "unknown-suite": "R2-AT1",
        "lower-case": "R1-at1",
        "leading-zero": "R1-AT01",
        "no-provider": "R1-AT",
    }.items():
        yield ALGORITHM.rejects(label, {"text": text}, "format.suite")


def _encoding() -> Iterator[JsonObject]:
    for label, fields in {
        "sale": SALE,
        "null": NULL,
        "cancellation": CANCELLED,
        "unicode-ids": UNICODE,
        "64-bit-amounts": HUGE,
        "closed-system": IN_CLOSED_SYSTEM,
    }.items():
        yield ENCODE.accepts(label, fields.vector(), {"payload": fields.payload()})
    for label, fields, error in (
        ("underscore-in-register-id", replace(SALE, register_id="KASSE_1"), "format.register_id"),
        ("underscore-in-receipt-id", replace(SALE, receipt_id="2_a"), "format.receipt_id"),
        ("impossible-date", replace(SALE, time="2023-02-29T09:00:00"), "format.time"),
        ("key-id-in-open-system", replace(SALE, serial=CLOSED.serial), "format.serial"),
    ):
        yield ENCODE.rejects(label, fields.vector(), error)


def _decoding() -> Iterator[JsonObject]:
    for label, fields in {
        "sale": SALE,
        "cancellation": CANCELLED,
        "training": PRACTICE,
        "unicode-ids": UNICODE,
        "64-bit-amounts": HUGE,
        "leap-day": replace(SALE, time="2024-02-29T23:59:59"),
        "skipped-hour": replace(SALE, time="2024-03-31T02:30:00"),
        "serial-keeps-its-spelling": replace(SALE, serial="00" + "1A2B3C" * 6 + "4D"),
        "closed-vat-number": IN_CLOSED_SYSTEM,
        "closed-tax-number": replace(IN_CLOSED_SYSTEM, serial="S:000000000-1"),
        "closed-gln": replace(IN_CLOSED_SYSTEM, serial="G:0000000000000-Key2"),
    }.items():
        yield DECODE.accepts(label, {"payload": fields.payload()}, fields.vector())


def _tolerated_spellings() -> Iterator[JsonObject]:
    for label, spelling, cents in (
        ("decimal-point", "12.30", 1230),
        ("thousands-point", "1.234,56", 123456),
        ("thousands-comma", "1,234.56", 123456),
        ("leading-zeros", "0012,30", 1230),
        ("no-integer-part", ",30", 30),
        ("leading-space", " 12,30", 1230),
        ("minus-zero", "-0,00", 0),
    ):
        reading = replace(SALE, amounts=Amounts(cents, SALE.amounts.reduced_1))
        yield DECODE.accepts(f"amount-{label}", _misspelt("12,30", spelling), reading.vector())
    yield DECODE.accepts("time-unpadded", _misspelt(SALE.time, "2024-5-14T9:0:0"), SALE.vector())


def _malformed_payloads() -> Iterator[JsonObject]:
    for label, old, new, error in (
        ("unknown-suite", "R1-AT1", "R2-AT1", "format.suite"),
        ("eleven-fields", "_4,50", "", "format.fields"),
        ("thirteen-fields", "KASSE-1", "KASSE_1", "format.fields"),
        ("empty-register-id", "KASSE-1", "", "format.register_id"),
        ("empty-receipt-id", "_2_", "__", "format.receipt_id"),
        ("time-with-zone", SALE.time, f"{SALE.time}+02:00", "format.time"),
        ("time-with-space", "14T09", "14 09", "format.time"),
        ("time-hour-24", "T09", "T24", "format.time"),
        ("time-second-60", "09:00:00", "09:00:60", "format.time"),
        ("amount-no-decimals", "12,30", "12", "format.amount"),
        ("amount-one-decimal", "12,30", "12,3", "format.amount"),
        ("amount-three-decimals", "12,30", "12,304", "format.amount"),
        ("amount-plus-sign", "12,30", "+12,30", "format.amount"),
        ("amount-two-commas", "12,30", "1,212,30", "format.amount"),
        ("amount-beyond-64-bits", "12,30", "92233720368547758,08", "format.amount"),
        ("counter-unpadded", SALE.counter, SALE.counter.rstrip("="), "format.counter"),
        ("counter-plain-marker", SALE.counter, "STO", "format.counter"),
        ("counter-line-feed", SALE.counter, f"{SALE.counter}\n", "format.control"),
        ("counter-4-bytes", SALE.counter, b64(bytes(4)), "counter.length"),
        ("counter-17-bytes", SALE.counter, b64(bytes(17)), "counter.length"),
        ("counter-marker-twice", SALE.counter, b64(b"VFJB"), "counter.marker"),
        ("serial-not-hex", SALE.serial, "card", "format.serial"),
        ("serial-in-closed-system", "R1-AT1", "R1-AT0", "format.serial"),
        ("chain-unpadded", SALE.chain, SALE.chain.rstrip("="), "format.chain"),
        ("chain-whole-digest", SALE.chain, b64(bytes(range(32))), "format.chain"),
        ("chain-line-feed", SALE.chain, f"{SALE.chain}\n", "format.control"),
    ):
        yield DECODE.rejects(label, _misspelt(old, new), error)
    no_prefix = replace(IN_CLOSED_SYSTEM, serial="ATU00000000-K1")
    yield DECODE.rejects("key-id-no-prefix", {"payload": no_prefix.payload()}, "format.serial")


def _misspelt(old: str, new: str) -> JsonObject:
    return {"payload": SALE.payload().replace(old, new, 1)}
