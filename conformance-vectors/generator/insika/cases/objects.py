"""Simple TLV, BCD, and the lengths and ranges of single data objects."""

from collections.abc import Iterator

from ...encoding import JsonObject
from ...tree import Field, Layout, opaque, row, tlv
from ..objects import NAMES, binary, calendar, cents, container, flag, rate, raw, text
from .samples import MOST, TRIP

SOURCE = (
    "Calculated by the generator from chapter 2 of the INSIKA TIM interface documentation V.2.1.0. "
    "The taxi tags are inferred from real messages. Field names and error codes are model-labelled."
)
OBJECTS = Layout("insika.objects", "tim-object")
ITEMS = Layout("insika.items", "tim-items")
SHIFT = Layout("insika.shift_items", "tim-shift")

# Next to the lengths that table 2-2 allows.
WRONG_LENGTHS = {
    0x9E: (47, 56, 65),
    0xC0: (0, 2),
    0xC2: (6, 11),
    0xC3: (5, 7),
    0xC4: (0, 33),
    0xC5: (0, 5),
    0xC6: (0, 17),
    0xC7: (0, 21),
    0xC8: (1, 3),
    0xC9: (1,),
    0xCA: (1,),
    0xCB: (0, 5),
    0xCC: (5,),
    0xCD: (2, 5),
    0xCE: (1, 3),
    0xCF: (122,),
    0xD0: (4,),
    0xD1: (2,),
    0xD2: (5,),
    0xD3: (0,),
    0xD4: (19, 33),
    0xD5: (1,),
    0xD6: (7,),
    0xD7: (1,),
    0xD8: (0, 12),
    0xD9: (12,),
    0xDA: (7,),
    0xDB: (0, 3),
    0xDC: (5,),
    0xDD: (1,),
    0xDE: (1,),
}


def cases() -> Iterator[JsonObject]:
    yield from _round_trips()
    yield from _malformed()
    yield from _unencodable()
    yield from _items()
    nowhere = Layout("insika.nothing", "unknown")
    yield nowhere.cannot_decode("layout", "tillseal", b"", "input.choice")
    yield nowhere.cannot_encode("layout", "tillseal", [], "input.choice")


def _round_trips() -> Iterator[JsonObject]:
    yield OBJECTS.holds("none", "TIM 2.1", row())
    for label, section, field in (
        ("zero-amount", "2.3.4", cents(0xD9, 0)),
        ("minus-one", "2.3.4", cents(0xD8, -1)),
        ("two-digits-are-padded", "2.3.4", cents(0xD8, 10)),
        ("largest-vat", "2.4", cents(0xDA, MOST)),
        ("beyond-53-bits", "2.4", cents(0xD8, 2**53 + 1)),
        ("beyond-64-bits", "2.4", cents(0xD9, 2**64 + 1)),
        ("21-digits-negative", "2.4", cents(0xD8, 1 - 10**21)),
        ("one-digit-rate", "2.3.3", rate(5)),
        ("largest-rate", "2.6.19", rate(9999)),
        ("zero-number", "2.3.1", binary(0xD2, 0)),
        ("largest-number", "2.6.14", binary(0xCB, 2**32 - 1)),
        ("currency-keeps-its-zero", "2.6.11", binary(0xC8, 36)),
        ("hash-keeps-its-zeros", "2.6.9", raw(0xC7, bytes(19) + b"\x01")),
        ("no-months", "2.6.17", raw(0xCF, b"")),
        ("all-months", "2.6.17", raw(0xCF, bytes(range(121)))),
        ("longest-value", "2.5", raw(0xC1, bytes(range(127)))),
        ("longest-version", "2.6.4", text(0xC2, "V.10.11.12")),
        ("longest-taxpayer", "2.6.6", text(0xC4, '!"\\<&~' + "x" * 26)),
        ("leap-day", "2.6.15", calendar(0xCD, "2028-02-29")),
        ("midnight", "2.6.16", calendar(0xCE, "00:00")),
        (
            "sum-with-overflow",
            "2.6.21",
            container(0xE9, cents(0xD8, 5), binary(0xDC, 1), flag(0xDD)),
        ),
    ):
        yield OBJECTS.holds(label, f"TIM {section}", row(field))


def _malformed() -> Iterator[JsonObject]:
    for tag, lengths in WRONG_LENGTHS.items():
        for length in lengths:
            label = f"{NAMES[tag].replace('_', '-')}-of-{length}-bytes"
            yield OBJECTS.cannot_decode(label, "TIM 2.4", tlv(tag, b"1" * length), "format.tlv")
    for label, section, data, error in (
        ("tag-alone", "2.1", "C0", "tlv"),
        ("cut-short", "2.1", "CB0204", "tlv"),
        ("long-form-length", "2.5", "C0810103", "tlv"),
        ("unknown-tag", "2.4", "DF0101", "tlv"),
        ("zero-padding", "2.4", "C001030000", "tlv"),
        ("member-passes-its-container", "4", "E103D80212", "value"),
        ("date-in-container", "4", "E106CD0420260302", "value"),
        ("container-in-container", "4", "E105E203DB0100", "value"),
        ("number-with-leading-zero", "2.3.1", "CB020001", "value"),
        ("letter-in-amount", "2.3.4", "D8021A3C", "value"),
        ("sign-f", "2.3.4", "D802123F", "value"),
        ("sign-in-front", "2.3.4", "D802C123", "value"),
        ("letter-in-rate", "2.3.3", "DB02190C", "value"),
        ("bad-amount-in-container", "4", "E104D802123B", "value"),
        ("blank-in-operator", "2.6.8", "C603612062", "character"),
        ("nul-in-operator", "2.6.8", "C603610062", "character"),
        ("delete-in-operator", "2.6.8", "C6017F", "character"),
        ("utf-8-in-taxpayer", "2.6.6", "C404F09FA7BE", "character"),
        ("letter-in-pin", "2.6.5", "C306303132333441", "character"),
        ("day-32", "4", "CD0420101232", "date"),
        ("no-leap-year", "2.6.15", "CD0421000229", "date"),
        ("month-13", "2.6.15", "D003202613", "date"),
        ("hour-24", "4", "CE022400", "date"),
        ("minute-60", "2.6.16", "CE021260", "date"),
    ):
        yield OBJECTS.cannot_decode(label, f"TIM {section}", bytes.fromhex(data), f"format.{error}")


def _unencodable() -> Iterator[JsonObject]:
    for label, field, error in (
        ("unknown-name", Field("tip", 1), "tim.field"),
        ("name-with-nul", Field("rate\0", 1), "tim.field"),
        ("text-for-amount", Field("turnover", "12.30"), "tim.field"),
        ("number-for-flag", Field("training", 1), "tim.field"),
        ("flag-for-container", Field("class_1", None), "tim.field"),
        ("german-date", Field("date", "02.03.2026"), "tim.field"),
        ("22-digits", Field("turnover", 10**21), "format.tlv"),
        ("smallest-128-bit-amount", Field("turnover", -(2**127)), "format.tlv"),
        ("12-digits-of-vat", Field("vat", MOST + 1), "format.tlv"),
        ("number-beyond-32-bits", Field("transaction_number", 2**32), "format.tlv"),
        ("number-beyond-64-bits", Field("transaction_number", 2**64 + 1), "format.tlv"),
        ("negative-number", Field("count", -1), "format.value"),
        ("rate-of-100-percent", Field("rate", 10000), "format.tlv"),
        ("empty-hash", Field("item_hash", b""), "format.tlv"),
        ("empty-operator", Field("operator", ""), "format.tlv"),
        ("nul-in-operator", Field("operator", "an\0na"), "format.character"),
        ("non-bmp-operator", Field("operator", "anna🧾"), "format.character"),
        ("30-february", Field("date", "2026-02-30"), "format.date"),
    ):
        yield OBJECTS.cannot_encode(label, "TIM 2.4", [field], error)


def _items() -> Iterator[JsonObject]:
    yield ITEMS.holds("trip", "TIM 9", row(*TRIP.items[0].fields()))
    foreign = opaque("unknown", b"\x00\xff", 0xA5), opaque("unknown", b"", 0xBF)
    yield ITEMS.holds("other-tags-are-kept", "TIM 9", row(*foreign))
    shift = row(
        text(0xA0, "4711", "vehicle"),
        text(0xA1, "7", "driver"),
        binary(0xA5, 2**32 + 5, "total_distance"),
        binary(0xA6, 98765, "hired_distance"),
        binary(0xA7, 12, "trips"),
        cents(0xA8, 350, "surcharges"),
        cents(0xA9, 123456, "fares"),
        calendar(0xAD, "2026-03-02", "start_date"),
        calendar(0xAE, "06:00", "start_time"),
    )
    yield SHIFT.holds("end", "TIM 9", shift)
    yield ITEMS.cannot_decode("cut-short", "TIM 2.1", bytes.fromhex("A00131A205"), "format.tlv")
    yield ITEMS.cannot_decode("no-sign", "TIM 2.3.4", bytes.fromhex("B1020472"), "format.value")
