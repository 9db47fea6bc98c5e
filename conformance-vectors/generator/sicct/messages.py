"""Data objects (SICCT 5.5.10), APDUs (5.1, 5.4) and the envelope (6.1.4.2)."""

from ..apdu import apdu
from ..tree import Field, Message, group, row, wire

COMMAND, RESPONSE, EVENT = 0x6B, 0x83, 0x50
DISPLAY, KEYPAD = 0x4000, 0x5000
DIN_66003 = str.maketrans("§ÄÖÜäöüß", "@[\\]{|}~")


def number(name: str, value: int, width: int = 1, tag: int | None = None) -> Field:
    return Field(name, value, value.to_bytes(width), tag)


def string(name: str, text: str, tag: int | None = None) -> Field:
    return Field(name, text, text.encode("ascii"), tag)


def unit(index: int, tag: int | None = 0x84) -> Field:
    return number("unit", index, 2, tag)


def seconds(waiting: int) -> Field:
    return number("waiting_seconds", waiting, tag=0x80)


def label(text: str) -> Field:
    return Field("label", text, text.translate(DIN_66003).encode("ascii"), 0x50)


def message(character_set: int, text: str) -> Field:
    """The sets 01 to 10 are the parts of ISO 8859. 20 is UTF-8, and 30 a QR code."""
    codec = f"iso8859-{character_set}" if character_set <= 0x10 else "utf-8"
    content = text.encode(codec) if character_set else label(text).content
    chosen = number("character_set", character_set, tag=0x85)
    return group("message", [chosen, Field("text", text, content, 0x04)], 0xA0)


def unit_name(name: str) -> Field:
    return group("unit_name", [string("name", name, 0x13)], 0xA1)


def session(user: str = "", password: str = "", session_id: str = "") -> Field:
    parts = {"user": user, "password": password, "session_id": session_id}
    return group("session", [string(name, text, 0x13) for name, text in parts.items()], 0x69)


def template(control: int, positions: list[int], card: Message) -> Field:
    places = zip(("position", "new_position"), positions, strict=False)
    parts = [number("control", control), *(number(name, place) for name, place in places)]
    return group("command_to_perform", [*parts, nested("card_command", card)], 0x52)


def nested(name: str, inner: Message) -> Field:
    return Field(name, inner.fields, inner.wire)


def command(header: str, *data: Field, expected: int = 0, needlessly_long: bool = False) -> Message:
    names = "class", "instruction", "p1", "p2"
    fields = [number(name, byte) for name, byte in zip(names, bytes.fromhex(header), strict=True)]
    fields += [Field("extended", None)] if needlessly_long else []
    fields += [*data, Field("expected", expected)] if expected else data
    return Message(fields, apdu(header, wire(data), expected, needlessly_long))


def response(*data: Field, status: int = 0x9000) -> Message:
    return row(*data, number("status", status, 2))


def frame(kind: int, address: int, sequence: int, body: Field, reserved: int = 0) -> Message:
    head = [number("message_type", kind), number("address", address, 2)]
    head.append(number("sequence", sequence, 2))
    envelope = wire(head) + bytes([reserved]) + len(body.wire).to_bytes(4)
    head += [number("reserved", reserved)] if reserved else []
    return Message([*head, body], envelope + body.wire)
