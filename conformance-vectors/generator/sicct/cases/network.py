"""The envelope, events and discovery."""

from collections.abc import Iterator
from ipaddress import IPv4Address

from ...apdu import ANY_EXTENDED, ANY_SHORT
from ...encoding import JsonObject
from ...tree import Field, Layout, group, opaque, row
from ..messages import (
    COMMAND,
    EVENT,
    KEYPAD,
    RESPONSE,
    command,
    frame,
    nested,
    number,
    response,
    session,
    string,
    unit,
)

SOURCE = (
    "Calculated by the generator from sections 6.1.3 and 6.1.4 of SICCT 1.21. Cases named example "
    "use its printed values. Field names, error codes and the limit on a frame's length are "
    "model-labelled."
)
FRAME = Layout("sicct.frame", "sicct-frame")
EVENTS = Layout("sicct.events", "sicct-events")
DISCOVERY = Layout("sicct.discovery", "sicct-discovery")
UNIT_EVENTS = "keep_alive sign_off unit_added unit_removed card_inserted card_removed"


def event(tag: int, index: int) -> Field:
    return number(UNIT_EVENTS.split()[tag - 0x80], index, 2, tag)


def cases() -> Iterator[JsonObject]:
    yield from _frames()
    yield from _events()
    yield from _discovery()


def _frames() -> Iterator[JsonObject]:
    section = "SICCT 6.1.4.2"
    login = nested("command", command("80280000", session(), expected=ANY_SHORT))
    opened = nested("response", response(session(session_id="A1")))
    # These bytes are also a command to the terminal: only the address tells.
    to_card = nested("card_command", command("80120100", opaque("data", b"\x80\x01\x05")))
    long_read = nested("card_command", command("00B00000", expected=ANY_EXTENDED))
    long_answer = nested("card_response", response(opaque("data", bytes(range(256)))))
    for name, built in (
        ("command", good := frame(COMMAND, 0, 0, login)),
        ("response", frame(RESPONSE, 0, 0xFCFF, opened)),
        ("class-80-to-a-card", frame(COMMAND, 0x0001, 0x0102, to_card)),
        ("contactless-card", frame(COMMAND, 0x1001, 7, long_read)),
        ("long-card-response", frame(RESPONSE, 0x00FF, 7, long_answer)),
        ("event", frame(EVENT, 0, 0xFD00, group("events", [event(0x84, 1)]))),
        ("reserved-byte-is-kept", frame(EVENT, 0, 0xFFFF, group("events", [event(0x80, 0)]), 9)),
        ("unknown-type-is-kept", frame(0x6C, 0, 1, opaque("body", b"\0"))),
        ("empty-body-is-kept", frame(COMMAND, 0, 1, opaque("body", b""))),
    ):
        yield FRAME.holds(name, section, built)
    for name, data in (
        ("empty", b""),
        ("9-bytes", good.wire[:9]),
        ("envelope-alone", good.wire[:10]),
        ("body-cut-short", good.wire[:-1]),
        ("byte-after-its-end", good.wire + b"\0"),
        ("two-frames", good.wire * 2),
        ("little-endian-length", good.wire[:6] + good.wire[6:10][::-1] + good.wire[10:]),
        ("4-gib", good.wire[:6] + b"\xff" * 4),
        ("longer-than-any-apdu", good.wire[:6] + (65545).to_bytes(4)),
    ):
        yield FRAME.cannot_decode(name, section, data, "sicct.frame")
    kind, address, sequence, body = good.fields
    for name, fields in (
        ("no-fields", []),
        ("no-body", [kind, address, sequence]),
        ("two-bodies", [kind, address, sequence, body, body]),
        ("no-sequence", [kind, address, body]),
        ("type-of-256", [Field("message_type", 256), address, sequence, body]),
        ("address-of-65536", [kind, Field("address", 2**16), sequence, body]),
        ("sequence-beyond-53-bits", [kind, address, Field("sequence", 2**53 + 1), body]),
        ("text-for-body", [kind, address, sequence, Field("body", "80110000")]),
    ):
        yield FRAME.cannot_encode(name, section, fields, "sicct.field")


def _events() -> Iterator[JsonObject]:
    section = "SICCT 6.1.4.4"
    for name, printed, built in (
        ("added", "82020001", row(event(0x82, 1))),
        ("removed", "83020001", row(event(0x83, 1))),
        ("both", "8202000183020005", row(event(0x82, 1), event(0x83, 5))),
        ("both-reversed", "8302000582020001", row(event(0x83, 5), event(0x82, 1))),
    ):
        assert built.wire.hex() == printed
        yield EVENTS.holds(f"example-{name}", section, built)
    faults = (number("protocol_error", code, tag=0x86) for code in (0, 1, 0x10, 0x11, 0x12))
    codes = 0x2B, 0x1B, 0x08, 0x0D, 0x0A, 0x40, 0x0E
    keys = (group("key", [unit(KEYPAD, None), number("code", code)], 0x87) for code in codes)
    for name, built in (
        ("keep-alive", row(event(0x80, 0))),
        ("sign-off", row(event(0x81, 0))),
        ("card-in-and-out", row(event(0x84, 0x1001), event(0x85, 0x1001))),
        ("protocol-errors", row(*faults)),
        ("keys", row(*keys)),
        ("unknown-is-kept", row(opaque("unknown", b"\x01", 0x88), event(0x80, 0))),
    ):
        yield EVENTS.holds(name, section, built)
    for name, data in (("cut-short", "840200"), ("second-cut-short", "8202000183")):
        yield EVENTS.cannot_decode(name, section, bytes.fromhex(data), "sicct.data_object")
    for name, field in (
        ("unknown-name", Field("card_swapped", 1)),
        ("error-of-256", Field("protocol_error", 256)),
        ("number-for-key", Field("key", 0x2B)),
    ):
        yield EVENTS.cannot_encode(name, section, [field], "sicct.field")


def _discovery() -> Iterator[JsonObject]:
    def version(minor: int) -> Field:
        return group("version", [number("major", 1), number("minor", minor)], 0x80)

    def described(*members: Field) -> Field:
        return group("service_description", members, 0xA1)

    def secured(*codes: int) -> Field:
        return group("security", [number("tls", code, tag=0x8A) for code in codes], 0xA3)

    section = "SICCT 6.1.3"
    assert version(20).content == bytes([0b0000_0001, 0b0001_0100])
    address = Field("address", "192.0.2.200", IPv4Address("192.0.2.200").packed, 0x81)
    port = number("port", 4742, 2, 0x82)
    terminal = address, opaque("mac", bytes.fromhex("800020AEFD7E"), 0x83)
    service = string("name", "till-terminal", 0x84), port
    request = group("service_request", [version(20), address, port], 0xA0)
    later = opaque("unknown", b"", 0x85)
    for name, packet in (
        ("example-version", request),
        ("example-mac", described(version(20), *terminal, *service)),
        ("old-tls", described(version(20), *terminal, *service, secured(0x10, 0x11, 0x20))),
        ("version-1-30", described(version(30), *terminal, *service, secured(0x30), secured(0x40))),
        ("any-order-and-later-fields", described(version(21), later, *service[::-1], *terminal)),
    ):
        yield DISCOVERY.holds(name, section, row(packet))
    for name, data in (("cut-short", request.wire[:-1]), ("tag-alone", b"\xa1")):
        yield DISCOVERY.cannot_decode(name, section, data, "sicct.data_object")
    for name, member in (
        ("ipv6", Field("address", "2001:db8::1")),
        ("address-with-nul", Field("address", "192.0.2.1\0")),
        ("octet-of-256", Field("address", "192.0.2.256")),
        ("port-of-65536", Field("port", 2**16)),
        ("umlaut-in-name", Field("name", "küche")),
    ):
        yield DISCOVERY.cannot_encode(name, section, [described(member)], "sicct.field")
