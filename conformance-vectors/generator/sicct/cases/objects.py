"""BER-TLV, the character sets, and every data object."""

from collections.abc import Iterator

from ...encoding import JsonObject
from ...tree import Field, Layout, Message, group, opaque, row
from ..messages import DISPLAY, KEYPAD, label, message, number, seconds, string, unit, unit_name

SOURCE = (
    "Calculated by the generator from section 5.5.10 of SICCT 1.21, with Python's code pages. "
    "Cases named example use its printed values. Field names and error codes are model-labelled."
)
ASKED = Layout("sicct.command_objects", "sicct-asked")
ANSWERED = Layout("sicct.response_objects", "sicct-answered")

ATR = opaque("atr", bytes.fromhex("3B828001414200"), 0x5F41)
SLOTS = group("slot_status", [number("slot", s) for s in (0, 1, 3, 5, 0x0D, 0x15, 0x80)], 0x80)
UNITS = group("units", [unit(index, None) for index in (1, 0xFF, 0x1000, DISPLAY, KEYPAD)], 0x81)
MANUFACTURER = group(
    "manufacturer",
    [
        string("maker", "DE   "),
        string("sicct_version", "0120 "),
        string("software_version", "0100 "),
        opaque("discretionary", b""),
    ],
    0x46,
)


def _numbered(names: str, values: tuple[int, ...], width: int = 1) -> list[Field]:
    """Members whose tags count up from 80."""
    pairs = enumerate(zip(names.split(), values, strict=True), 0x80)
    return [number(name, value, width, tag) for tag, (name, value) in pairs]


def cases() -> Iterator[JsonObject]:
    yield from _asked()
    yield from _answered()
    yield from _ber()
    yield from _unencodable()


def _asked() -> Iterator[JsonObject]:
    assert unit(0).wire.hex() == "84020000"
    for name, section, field in (
        ("example-terminal", 9, unit(0)),
        ("context", 10, group("context", [unit(0x00FF), unit(DISPLAY), unit(KEYPAD)], 0xA2)),
        ("empty-name", 11, unit_name("")),
        ("pps", 18, opaque("pps", bytes.fromhex("FF119678"), 0x53)),
        ("umlauts", 19, label("ÄÖÜ äöü ß\r\n1,50 + 2 = ?\a")),
        ("empty-label", 19, label("")),
        ("din-66003", 20, message(0x00, "Prüfen")),
        ("latin-1", 20, message(0x01, "Café ½ [ÿ]")),
        ("latin-2", 20, message(0x02, "Děkuji, Łódź")),
        ("cyrillic", 20, message(0x05, "Спасибо")),
        ("latin-5", 20, message(0x09, "Teşekkürler İğ")),
        ("latin-9", 20, message(0x0F, "12,30 €")),
        ("utf-8-with-nul-and-non-bmp", 20, message(0x20, "a\0🧾ß")),
        ("longest-wait", 22, seconds(255)),
        ("empty-download", 26, opaque("download_data", b"", 0x73)),
    ):
        yield ASKED.holds(name, f"SICCT 5.5.10.{section}", row(field))


def _answered() -> Iterator[JsonObject]:
    tokens = group("token_status", [number("token", 0x13), number("token", 0)], 0x83)
    antenna = group("antenna_status", [number("most_tokens", 14, tag=0x02)], 0x64)
    terminal = [UNITS, SLOTS, antenna, tokens, number("longest_apdu", 4352, 2, 0x04)]
    interface = _numbered(
        "protocol clock_khz clock_conversion bit_rate_adjustment guard_time work_waiting_time "
        "card_field_size device_field_size block_waiting_time character_waiting_time "
        "error_detection",
        (2, 3580, 372, 12, 255, 10, 254, 254, 2**32 - 1, 43, 0),
        4,
    )
    slot = _numbered(
        "card_sizes mechanics contacts card_types asynchronous_protocols synchronous_protocols "
        "contactless_protocols",
        (0x02, 0, 0x57, 0x01, 0x43, 0, 0),
    )
    slot.append(number("longest_apdu", 32, 2, 0x87))
    display = _numbered("columns lines virtual_columns virtual_lines indicators", (16, 2, 48, 4, 1))
    display += [number("character_set", code, tag=0x85) for code in (0x00, 0x20)]
    keypad = _numbered(
        "numeric_keys alphanumeric_keys confirmation_keys cancel_keys menu_keys correction_keys "
        "function_keys",
        (10, 0, 1, 2, 3, 4, 5),
    )
    progress = [number("sequence", 0xFCFF, 2, 0x04), number("state", 0x6201, 2, 0x04)]
    for name, section, field in (
        ("atr", 4, ATR),
        ("no-historical-bytes", 5, opaque("historical_bytes", b"", 0x5F52)),
        ("example-manufacturer", 6, MANUFACTURER),
        ("slots", 7, SLOTS),
        ("units", 8, UNITS),
        ("name", 11, unit_name("ICC SLOT 1")),
        ("tokens", 12, tokens),
        ("terminal", 13, group("terminal_status", terminal, 0x63)),
        ("antenna", 14, antenna),
        ("example-clock", 15, group("interface_status", interface, 0x65)),
        ("slot-capabilities", 16, group("slot_capabilities", slot, 0x66)),
        ("display", 17, group("display_capabilities", display, 0x67)),
        ("sequence-number", 24, group("sequence_number", progress, 0x68)),
        ("keypad", 29, group("keypad_capabilities", keypad, 0x6A)),
    ):
        yield ANSWERED.holds(name, f"SICCT 5.5.10.{section}", row(field))


def _ber() -> Iterator[JsonObject]:
    section = "SICCT 5.5.10.3"
    for length in (127, 128, 256):
        data = bytes(index % 256 for index in range(length))
        yield ASKED.holds(f"length-{length}", section, row(opaque("download_data", data, 0x73)))
    for size, data in ((2, b"\x80\x81\x01\x05"), (3, b"\x80\x82\x00\x01\x05")):
        padded = Message([Field("length_bytes", size), seconds(5)], data)
        yield ASKED.holds(f"needless-length-of-{size}-bytes", section, padded)
    unknown = opaque("unknown", b"\0", 0xC1), unit(1), opaque("unknown", b"", 0x9F7F)
    yield ASKED.holds("unknown-objects-are-kept", section, row(*unknown))
    yield ASKED.holds("misshapen-object-is-kept", section, row(opaque("unit", b"\x01", 0x84)))
    yield ASKED.holds("none", section, row())
    for name, digits in (
        ("tag-alone", "50"),
        ("half-a-tag", "5F"),
        ("two-byte-tag-alone", "5F41"),
        ("no-value", "8001"),
        ("value-cut-short", "840200"),
        ("81-without-length", "5081"),
        ("82-with-half-a-length", "508200"),
        ("long-value-cut-short", "73820100" + "00" * 255),
        ("indefinite-length", "A0808501000000"),
        ("length-of-4-gib", "7384FFFFFFFF00"),
        ("length-ff", "50FF41"),
        ("second-object-cut-short", "80010584"),
    ):
        yield ASKED.cannot_decode(name, section, bytes.fromhex(digits), "sicct.data_object")
    yield ANSWERED.cannot_decode("atr-cut-short", section, ATR.wire[:-1], "sicct.data_object")


def _unencodable() -> Iterator[JsonObject]:
    def shown(character_set: int, text: str) -> Field:
        return group("message", [Field("character_set", character_set), Field("text", text)])

    for name, field in (
        ("unknown-name", Field("colour", 1)),
        ("name-of-a-response", Field("atr", b"\x3b")),
        ("unknown-without-tag", Field("unknown", b"")),
        ("half-a-tag", opaque("unknown", b"", 0x5F)),
        ("wait-of-256", Field("waiting_seconds", 256)),
        ("negative-wait", Field("waiting_seconds", -1)),
        ("unit-beyond-16-bits", Field("unit", 2**16)),
        ("unit-beyond-64-bits", Field("unit", 2**64 + 1)),
        ("text-for-unit", Field("unit", "1")),
        ("number-for-label", Field("label", 1)),
        ("flag-for-session", Field("session", None)),
        ("label-in-context", group("context", [label("a")])),
        ("umlaut-in-user", group("session", [Field("user", "jörg")])),
        ("non-bmp-name", group("unit_name", [Field("name", "🧾")])),
        ("non-bmp-label", Field("label", "🧾")),
        ("bracket-in-din-66003", Field("label", "[1]")),
        ("euro-in-latin-1", shown(0x01, "€")),
        ("half-in-latin-9", shown(0x0F, "½")),
    ):
        yield ASKED.cannot_encode(name, "SICCT 5.5.10", [field], "sicct.field")
    for name, field in (
        ("maker-of-6", group("manufacturer", [Field("maker", "DEABCD")])),
        ("slot-status-256", group("slot_status", [Field("slot", 256)])),
        ("clock-beyond-32-bits", group("interface_status", [Field("clock_khz", 2**32)])),
    ):
        yield ANSWERED.cannot_encode(name, "SICCT 5.5.10", [field], "sicct.field")
