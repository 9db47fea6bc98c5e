"""Data objects (TIM 2), and the APDUs that carry them."""

from collections.abc import Sequence
from typing import TypeAlias

from ..apdu import ANY_SHORT, apdu
from ..tree import Field, Message, group, opaque, row, unsigned, wire

Objects: TypeAlias = list[Field]

NAMES = {
    0x01: "configuration_fault",
    0x02: "number",
    0x06: "oid",
    0x9E: "signature",
    0xC0: "life_cycle",
    0xC1: "serial",
    0xC2: "version",
    0xC3: "transport_pin",
    0xC4: "taxpayer",
    0xC5: "tim_number",
    0xC6: "operator",
    0xC7: "item_hash",
    0xC8: "currency",
    0xC9: "net",
    0xCA: "training",
    0xCB: "transaction_number",
    0xCC: "report_number",
    0xCD: "date",
    0xCE: "time",
    0xCF: "months",
    0xD0: "first_month",
    0xD1: "last_month",
    0xD2: "first_transaction",
    0xD3: "last_transaction",
    0xD4: "report_item_hash",
    0xD5: "country",
    0xD6: "third_party",
    0xD7: "delivery_note",
    0xD8: "turnover",
    0xD9: "negative",
    0xDA: "vat",
    0xDB: "rate",
    0xDC: "count",
    0xDD: "overflow",
    0xDE: "rate_changed",
    **{0xE0 + number: f"class_{number}" for number in range(1, 7)},
    0xE7: "third_party_sum",
    0xE8: "delivery_note_sum",
    0xE9: "training_sum",
}
EURO = 978
GERMANY = 276


def bcd(digits: str) -> bytes:
    return bytes.fromhex("0" * (len(digits) % 2) + digits)


def binary(tag: int, number: int, name: str = "") -> Field:
    content = number.to_bytes(2) if tag in (0xC8, 0xD5) else unsigned(number)
    return Field(name or NAMES[tag], number, content, tag)


def cents(tag: int, amount: int, name: str = "") -> Field:
    content = bcd(f"{abs(amount)}{'D' if amount < 0 else 'C'}")
    return Field(name or NAMES[tag], amount, content, tag)


def rate(hundredths: int) -> Field:
    return Field(NAMES[0xDB], hundredths, bcd(str(hundredths)), 0xDB)


def text(tag: int, characters: str, name: str = "") -> Field:
    return Field(name or NAMES[tag], characters, characters.encode(), tag)


def calendar(tag: int, iso: str, name: str = "") -> Field:
    """A day, a month or a time."""
    return Field(name or NAMES[tag], iso, bcd(iso.replace("-", "").replace(":", "")), tag)


def moment(iso: str) -> Objects:
    day, time = iso.split("T")
    return [calendar(0xCD, day), calendar(0xCE, time)]


def flag(tag: int, name: str = "") -> Field:
    return Field(name or NAMES[tag], None, b"", tag)


def raw(tag: int, content: bytes) -> Field:
    return opaque(NAMES[tag], content, tag)


def container(tag: int, *members: Field) -> Field:
    return group(NAMES[tag], members, tag)


def oid(dotted: str) -> Field:
    first, second, *rest = map(int, dotted.split("."))
    content = bytearray()
    for arc in (40 * first + second, *rest):
        shifts = reversed(range(0, max(1, arc.bit_length()), 7))
        content.extend(arc >> shift & 0x7F | (0x80 if shift else 0) for shift in shifts)
    return Field(NAMES[0x06], dotted, bytes(content), 0x06)


def members(field: Field) -> Sequence[Field]:
    assert isinstance(field.value, tuple)
    return field.value


def pick(objects: Sequence[Field], *tags: int) -> Objects:
    """Those that are there, in the order of `tags`."""
    return [field for tag in tags for field in objects if field.tag == tag]


def without(objects: Sequence[Field], *tags: int) -> Objects:
    return [field for field in objects if field.tag not in tags]


def swapped(objects: Sequence[Field], new: Field) -> Objects:
    return [new if field.tag == new.tag else field for field in objects]


def number_in(objects: Sequence[Field], tag: int) -> int:
    """0 if it is left out."""
    return sum(field.value for field in pick(objects, tag) if isinstance(field.value, int))


def _data(data: Objects | bytes) -> Objects:
    if not data:
        return []
    return [opaque("data", data) if isinstance(data, bytes) else group("data", data)]


def command(header: str, data: Objects | bytes = b"", expected: int = ANY_SHORT) -> Message:
    fields = [opaque("header", bytes.fromhex(header)), *_data(data)]
    fields += [Field("expected", expected)] if expected else []
    return Message(fields, apdu(header, wire(_data(data)), expected))


def response(data: Objects | bytes = b"", status: str = "9000") -> Message:
    return row(*_data(data), opaque("status", bytes.fromhex(status)))
