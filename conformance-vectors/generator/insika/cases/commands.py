"""Every command and its response."""

from collections.abc import Iterator

from ...apdu import ANY_EXTENDED
from ...encoding import JsonObject
from ...tree import Field, Layout, Message, opaque
from ..card import FIRST_MONTH, PERSONALISED, Tim
from ..modes import MODES, P256, Mode
from ..objects import binary, calendar, command, pick, raw, response, without
from ..signed import CLASS_TAGS, Record
from .samples import DELIVERY_NOTE, EVENING, LARGEST, NOON, TEA_SHOP, TRAINING

SOURCE = (
    "Calculated by the generator from chapters 3 and 4 of the INSIKA TIM interface documentation "
    "V.2.1.0, and from ISO/IEC 7816-4. Field names and error codes are model-labelled."
)
COMMAND = Layout("insika.command", "tim-command")
RESPONSE = Layout("insika.response", "tim-response")
PLAIN = Layout("insika.plain_response", "tim-plain")


def verification(record: Record) -> Message:
    head = without(record.request, 0xC8, *CLASS_TAGS) + pick(record.response, 0xCB)
    tail = pick(record.request, *CLASS_TAGS) + pick(record.response, 0x9E)
    return command(f"8044{record.header[4:]}", head + tail)


def cases() -> Iterator[JsonObject]:
    for mode in MODES:
        yield from _signing(mode)
    yield from _others()
    yield from _malformed()


def _signing(mode: Mode) -> Iterator[JsonObject]:
    tim = Tim(mode, PERSONALISED)
    for name, section, record in (
        ("activate", "3.5.4", tim.activate(NOON)),
        ("transaction", "3.4.1", tim.book(NOON, TEA_SHOP)),
        ("tr-data", "3.4.2", tim.sign_data(1, NOON, b"")),
        ("tr-tax-payer", "3.4.3", tim.sign_data(2, NOON, b"a")),
        ("tr-time-stamp", "3.4.4", tim.sign_data(3, NOON, b"b")),
        ("report", "3.5.1", tim.report(EVENING, b"shift")),
        ("deactivate", "3.5.5", tim.deactivate(EVENING)),
    ):
        label = f"{name}-{mode.name}"
        yield COMMAND.holds(label, f"TIM {section}", record.command)
        yield RESPONSE.holds(label, f"TIM {section}", response(record.response))
        if not record.is_report:
            yield COMMAND.holds(f"verify-{label}", "TIM 3.7", verification(record))
    length = [binary(0x02, mode.hash.digest_size)]
    yield RESPONSE.holds(f"hash-length-{mode.name}", "TIM 3.2.4", response(length))
    yield RESPONSE.holds(f"algorithms-{mode.name}", "TIM 3.2.5", response(tim.algorithms()))
    yield PLAIN.holds(f"hash-{mode.name}", "TIM 3.8", response(mode.digest(b"abc")))


def _others() -> Iterator[JsonObject]:
    tim = Tim(P256)
    largest = tim.book(NOON, LARGEST)
    tim.book(NOON, TRAINING)
    tim.book(NOON, DELIVERY_NOTE)
    unsigned, span = tim.unsigned(EVENING), tim.span(EVENING, "2026-02", "2026-03")
    for label, section, message in (
        ("read-certificate", "3.3", command("00B00100", b"", 128)),
        ("extended-lc", "1.7", command(largest.header, largest.request, ANY_EXTENDED)),
        ("extended-le", "3.5", command("80420100", unsigned.request, ANY_EXTENDED)),
        ("extended-le-alone", "3.6", command("80C00100", b"", ANY_EXTENDED)),
        ("unsigned", "3.5.2", unsigned.command),
        ("unsigned-with-corrupt-months", "3.5.2", command("80420201", unsigned.request)),
        ("span", "3.5.3", span.command),
        ("span-without-corrupt-months", "3.5.3", command("80420302", span.request)),
        ("hash-part", "3.8", command("102A9080", bytes(range(64)), 0)),
        ("hash", "3.8", command("002A9080", b"\0abc", 32)),
    ):
        yield COMMAND.holds(label, f"TIM {section}", message)
    tim.deactivate(EVENING)
    first = calendar(0xCD, FIRST_MONTH)
    for label, section, message in (
        ("life-cycle", "3.2.1", response([binary(0xC0, 2)])),
        ("status", "3.2.2", response(tim.status())),
        ("no-booked-months", "3.2.3", response([first, raw(0xCF, b"")])),
        ("memory-status", "3.2.6", response([binary(0x01, 255), first, raw(0xCF, b"\x02")])),
        ("every-container", "3.5", response(unsigned.response)),
        ("no-data", "3.7", response()),
        ("answer-too-long", "4", response(status="98D1")),
    ):
        yield RESPONSE.holds(label, f"TIM {section}", message)
    yield PLAIN.holds("end-of-file", "TIM 3.3", response(bytes.fromhex("30820000"), "6282"))


def _malformed() -> Iterator[JsonObject]:
    for label, data, error in (
        ("empty", "", "input.apdu"),
        ("three-bytes", "00CA01", "input.apdu"),
        ("lc-too-large", "00A4000C031110", "input.apdu"),
        ("stray-lc-of-example-10-1-4", "00B000000080", "input.apdu"),
        ("short-lc-with-extended-le", "804202000ACD0420260302CE0212000000", "input.apdu"),
        ("unknown-class", "A0CA01F000", "tim.command"),
        ("unknown-instruction", "80E0000000", "tim.command"),
        ("get-data-f6", "00CA01F600", "tim.command"),
        ("short-file-id", "00B0810080", "tim.command"),
        ("transaction-04", "8040040004CE02120000", "tim.command"),
        ("report-00", "804200000ACD0420260302CE02120000", "tim.command"),
        ("report-06", "804206000ACD0420260302CE02120000", "tim.command"),
        ("signed-report-with-p2", "804201010ACD0420260302CE02120000", "tim.command"),
        ("unsigned-report-with-p2-03", "804202030ACD0420260302CE02120000", "tim.command"),
        ("latest-02", "80C0020000", "tim.command"),
        ("verify-04", "8044040003CB010100", "tim.command"),
        ("object-passes-lc", "8042010009CD0420260302CE021200", "format.tlv"),
        ("impossible-date", "804201000ACD0420260431CE02120000", "format.date"),
    ):
        yield COMMAND.cannot_decode(label, "TIM 3", bytes.fromhex(data), error)
    for label, data, error in (
        ("empty", "", "input.apdu"),
        ("half-a-status", "90", "input.apdu"),
        ("no-status", "C00103", "format.tlv"),
        ("signature-cut-short", "CB01019E30" + "11" * 47 + "9000", "format.tlv"),
    ):
        yield RESPONSE.cannot_decode(label, "TIM 3", bytes.fromhex(data), error)
    header = opaque("header", bytes.fromhex("00CA01F0"))
    for label, fields, error in (
        ("no-header", [], "tim.field"),
        ("empty-header", [opaque("header", b"")], "tim.field"),
        ("two-headers", [header, header], "tim.field"),
        ("expects-too-much", [header, Field("expected", ANY_EXTENDED + 1)], "input.apdu"),
    ):
        yield COMMAND.cannot_encode(label, "TIM 3", fields, error)
    yield RESPONSE.cannot_encode("no-status", "TIM 4", [opaque("data", b"")], "tim.field")
