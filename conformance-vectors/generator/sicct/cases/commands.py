"""Every command and its response."""

import hashlib
from collections.abc import Iterator

from ...apdu import ANY_EXTENDED, ANY_SHORT
from ...encoding import JsonObject
from ...tree import Field, Layout, Message, group, opaque
from ..messages import (
    DISPLAY,
    KEYPAD,
    command,
    label,
    message,
    number,
    response,
    seconds,
    session,
    template,
    unit,
    unit_name,
)
from .objects import ATR, MANUFACTURER, SLOTS

SOURCE = (
    "Calculated by the generator from chapter 5 of SICCT 1.21 and section 3.7.2 of gemSpec_KT "
    "3.17.0. The QR code is the example of SICCT 1.3.0, with its Lc corrected. Field names and "
    "error codes are model-labelled."
)
COMMAND = Layout("sicct.command", "sicct-command")
SECRET, CHALLENGE = bytes(range(16)), bytes(range(32, 48))
PROOF = hashlib.sha256(CHALLENGE + SECRET).digest()
SESSION_ID = "000000000001"


def cases() -> Iterator[JsonObject]:
    for name, section, asked in _commands():
        yield COMMAND.holds(name, section, asked)
    for to, name, section, answer in _responses():
        layout = Layout(f"sicct.response:{to}", f"sicct-{to.replace('_', '-').replace(':', '-')}")
        yield layout.holds(name, section, answer)
    yield from _malformed()


def _commands() -> Iterator[tuple[str, str, Message]]:
    running = group("sequence_number", [number("sequence", 0x0102, 2, 0x04)], 0x68)
    context = group("context", [unit(0x0010), unit(DISPLAY), unit(KEYPAD)], 0xA2)
    pps = opaque("pps", bytes.fromhex("FF119678"), 0x53)
    verify = template(0x62, [6], command("00200081", opaque("data", b"\xff" * 8)))
    change = template(0x01, [6, 14], command("00240081", opaque("data", bytes(16))))
    block = opaque("download_data", bytes(range(256)), 0x73)
    qr_code = message(0x30, " the brown fox jumps over the layz dogs bag. ")
    shown = command("80174000", qr_code, seconds(50))
    assert shown.wire.hex() == (
        "8017400037a032850130042d207468652062726f776e20666f78206a756d7073206f76657220746865206c61"
        "797a20646f6773206261672e20800132"
    )
    for name, section, asked in (
        ("select-mode", "8", command("80200001")),
        ("control", "9", command("80270080", running)),
        ("init-session", "10", command("80280000", session("user", "user"), expected=ANY_SHORT)),
        ("anonymous-session", "10", command("80280000", session(), expected=255)),
        ("close-session", "11", command("8029FF00", unit(0), session(session_id=SESSION_ID))),
        ("reset-terminal", "12", command("80110000")),
        ("warm-reset-with-pps", "12", command("801101A1", pps, expected=ANY_SHORT)),
        (
            "request-icc",
            "13",
            command("80120101", label("Karte?"), seconds(30), expected=ANY_SHORT),
        ),
        ("request-icc-by-context", "13", command("8012FF00", context)),
        ("eject-icc", "14", command("801501F2")),
        ("get-status", "15", command("80130046", expected=ANY_SHORT)),
        ("get-name", "15", command("801301FF", group("unit_name", [], 0xA1), expected=ANY_SHORT)),
        ("extended-le", "15", command("80130063", expected=ANY_EXTENDED)),
        ("set-status", "16", command("802301FF", unit_name("Till 1"))),
        ("input", "17", command("80165082", label("Code"), seconds(15), seconds(5), expected=4)),
        ("output", "18", command("80174000", label("Schönen Tag"))),
        ("needlessly-extended", "18", command("80174000", label("a"), needlessly_long=True)),
        ("perform-verification", "19", command("80180150", verify)),
        ("header-to-perform", "19", command("801801D0", template(0x00, [6], command("00200001")))),
        ("modify-verification-data", "20", command("801901D0", change)),
        ("comfort-authentication", "21", command("80210100")),
        ("comfort-enroll", "22", command("80220100")),
        ("download-init", "23", command("80240000", expected=ANY_SHORT)),
        ("download-data", "24", command("80250000", block, expected=ANY_EXTENDED)),
        ("download-finish", "25", command("80260000", expected=ANY_SHORT)),
        ("bcs-request-icc", "5.6", command("20120101", seconds(10), expected=ANY_SHORT)),
        ("bcs-deactivate", "5.6", command("20140100")),
    ):
        yield name, f"SICCT 5.{section}", asked
    yield "example-qr-code", "SICCT 1.3.0, OUTPUT", shown
    secret = opaque("shared_secret", SECRET, 0xD4)
    for name, asked in (
        ("create", command("81AA0001", secret, label("Pairing"), expected=ANY_SHORT)),
        ("validate", command("81AA0002", opaque("challenge", CHALLENGE, 0xD5), expected=32)),
        ("add", command("81AA0004", opaque("proof", PROOF, 0xD6))),
    ):
        yield f"pair-{name}", "gemSpec_KT 3.7.2", asked


def _responses() -> Iterator[tuple[str, str, str, Message]]:
    limits = [number("seconds", 30, tag=0x04), number("block", 4096, 2, 0x04)]
    ending = [number("seconds", 300, 2, 0x04), number("conditions", 3, tag=0x04)]
    direct = group("direct_units", [number("unit", code) for code in (0x01, 0x40, 0x50)], 0x81)
    for to, name, section, answer in (
        ("select_mode", "done", "8", response()),
        ("control", "in-stage-1", "9", response(status=0x6201)),
        ("init_session", "opened", "10", response(session("user", "", SESSION_ID))),
        ("close_session", "refused", "11", response(status=0x6403)),
        ("reset", "historical", "12", response(opaque("historical_bytes", b"AB", 0x5F52))),
        ("request_icc", "processor-card", "13", response(ATR, status=0x9001)),
        ("request_icc", "no-card", "13", response(status=0x6200)),
        ("eject_icc", "removed", "14", response(status=0x9001)),
        ("get_status", "manufacturer", "15", response(MANUFACTURER)),
        ("get_status", "slots", "15", response(SLOTS)),
        ("set_status", "no-admin", "16", response(status=0x6900)),
        ("input", "digits-like-an-object", "17", response(opaque("data", b"00" + b"1" * 48))),
        ("output", "busy", "18", response(status=0x6941)),
        ("perform_verification", "wrong-pin", "19", response(status=0x63C2)),
        ("modify_verification_data", "cancelled", "20", response(status=0x6401)),
        ("comfort_authentication", "unsupported", "21", response(status=0x6D00)),
        ("comfort_enroll", "unsupported", "22", response(status=0x6D00)),
        ("download_init", "limits", "23", response(group("download_parameters", limits, 0x73))),
        ("download_data", "limits", "24", response(group("download_parameters", limits, 0x73))),
        ("download_finish", "restart", "25", response(group("download_termination", ending, 0x73))),
        ("bcs:get_status", "units", "5.6", response(direct)),
    ):
        yield to, name, f"SICCT 5.{section}", answer
    yield "pair", "proof", "gemSpec_KT 3.7.2", response(opaque("data", PROOF))


def _malformed() -> Iterator[JsonObject]:
    for name, digits in (
        ("empty", ""),
        ("three-bytes", "801100"),
        ("lc-too-large", "8012010104800105"),
        ("lc-too-small", "8012010101800105"),
        ("short-lc-with-extended-le", "801301FF02A100000000"),
        ("extended-lc-with-short-le", "801301FF000002A10000"),
        ("extended-lc-cut-short", "801740000001"),
    ):
        yield COMMAND.cannot_decode(name, "SICCT 5.1", bytes.fromhex(digits), "input.apdu")
    header = list(command("80130046").fields)
    for name, fields, error in (
        ("no-p2", header[:3], "sicct.field"),
        ("p2-twice", [*header, header[3]], "sicct.field"),
        ("p2-of-256", [*header[:3], Field("p2", 256)], "sicct.field"),
        ("negative-le", [*header, Field("expected", -1)], "sicct.field"),
        ("le-of-65537", [*header, Field("expected", ANY_EXTENDED + 1)], "input.apdu"),
    ):
        yield COMMAND.cannot_encode(name, "SICCT 5.1", fields, error)
    answer = Layout("sicct.response", "sicct-response")
    yield answer.holds("to-any-command", "SICCT 5.4", response(ATR, status=0x9001))
    yield answer.cannot_decode("empty", "SICCT 5.4", b"", "input.apdu")
    yield answer.cannot_decode("half-a-status", "SICCT 5.4", b"\x90", "input.apdu")
    yield answer.cannot_encode("no-status", "SICCT 5.4", [ATR], "sicct.field")
    yield answer.cannot_encode("long-status", "SICCT 5.4", [Field("status", 2**16)], "sicct.field")
