"""A till's client against a scripted card."""

from collections.abc import Iterator
from dataclasses import replace

from ...apdu import ANY_EXTENDED, OK, Script, Step, apdu
from ...encoding import JsonObject, b64
from ...suite import Kind
from ...tree import wire
from ..card import PERSONALISED, PIN, Tim
from ..certificates import tim_certificate
from ..modes import MODES, P192, P256
from ..objects import command, response, without
from ..sale import Sale
from ..signed import Record
from .samples import DIESEL, EVENING, LARGEST, NOON, TEA_SHOP, TRAINING, TRIP, crowded

SOURCE = (
    "Calculated by the generator from chapters 3 and 7 of the INSIKA TIM interface documentation "
    "V.2.1.0, and signed with OpenSSL. No physical card was recorded. Error codes are "
    "model-labelled."
)
ATR = bytes.fromhex("3B800181")  # T=1, and nothing else
STATUS = command("00CA01F1").wire
PIECE = 128  # TIM 10.1.4


class Till:
    """Writes the script while the generator's own card does the work."""

    def __init__(self, tim: Tim, certificate: bytes | None = None) -> None:
        self.tim = tim
        self.certificate = certificate or tim.certificate()
        self.orders: list[JsonObject] = []
        self.records: list[JsonObject] = []
        self.script = Script(ATR, self.status())
        for mode in MODES:
            select = apdu("00A4040C", bytes.fromhex(mode.application))
            self.script.answers[select] = OK if mode == tim.mode else b"\x6a\x82"
        self.script.steps.append(Step(apdu("00A4000C", b"\x11\x10"), OK))
        for offset in range(0, len(self.certificate), PIECE):
            piece = self.certificate[offset : offset + PIECE]
            self.script.steps.append(Step(apdu(f"00B0{offset:04x}", b"", len(piece)), piece + OK))

    def status(self) -> dict[bytes, bytes]:
        return {STATUS: response(self.tim.status()).wire}

    def step(self, asked: bytes, answer: bytes | None) -> None:
        self.script.steps.append(Step(asked, answer, self.status()))

    def order(self, kind: str, time: str, **details: JsonObject | str) -> None:
        self.orders.append({"type": kind, "time": time, **details})

    def answers(self, record: Record, asked: bytes | None = None) -> None:
        self.step(asked or record.command.wire, response(record.response).wire)
        request = wire(without(record.request, 0xC3))
        self.records.append({"request": request.hex(), "response": wire(record.response).hex()})

    def sell(self, sale: Sale) -> Record:
        self.order("sale", NOON, sale=sale.json())
        return self.tim.book(NOON, sale)

    def report(self) -> Record:
        self.order("report", EVENING)
        return self.tim.report(EVENING)

    def refuses(self, sale: Sale, answer: bytes | None) -> None:
        """The card gets no further than `answer`, and uses no number."""
        self.step(command("80400000", sale.request(NOON, self.tim.mode)).wire, answer)

    def case(self, label: str, section: str, error: str | None = None) -> JsonObject:
        kind = Kind("insika.client", f"TIM {section}")
        given: JsonObject = {"script": self.script.json(), "orders": self.orders}
        if error:
            return kind.rejects(label, given, error)
        expect: JsonObject = {"certificate": b64(self.certificate), "records": self.records}
        return kind.accepts(label, given, expect)


def cases() -> Iterator[JsonObject]:
    for mode in MODES:
        till = Till(tim := Tim(mode, PERSONALISED))
        till.order("activate", NOON, pin=PIN)
        till.answers(tim.activate(NOON))
        for variant, kind, data in (
            (1, "data", b""),
            (2, "tax_payer", b"\0"),
            (3, "time_stamp", b"\xff"),
        ):
            till.order(kind, NOON, data=data.hex())
            till.answers(tim.sign_data(variant, NOON, data))
        till.answers(till.sell(TEA_SHOP))
        till.answers(till.sell(TRIP))
        till.answers(till.report())
        till.order("report", EVENING, data="a70105")
        till.answers(tim.report(EVENING, b"\xa7\x01\x05"))
        till.order("deactivate", EVENING)
        till.answers(tim.deactivate(EVENING))
        yield till.case(f"every-order-{mode.name}", "3.4, 3.5")
    yield _example_certificate()
    yield from _mishaps()
    yield from _failures()


def _example_certificate() -> JsonObject:
    tim = Tim(P192)
    sizes = (tim_certificate(tim.name, tim.key_info(), filler=size) for size in range(128, 300))
    certificate = next(der for der in sizes if len(der) == 828)
    assert certificate.startswith(bytes.fromhex("3082033830820220A0"))
    return Till(tim, certificate).case("example-certificate-length", "7.6.1")


def _mishaps() -> Iterator[JsonObject]:
    till = Till(Tim(P256, transactions=2**32 - 2))
    booking = till.sell(DIESEL)
    till.step(booking.command.wire, None)
    till.answers(booking, command("80C00000").wire)
    yield till.case("lost-answer-is-fetched", "3.6")

    till = Till(Tim(P192))
    till.refuses(DIESEL, None)
    till.answers(till.sell(DIESEL))
    yield till.case("lost-command-is-repeated", "3.6")

    till = Till(Tim(P192))
    till.refuses(DIESEL, b"\x98\xd2")
    till.answers(till.sell(DIESEL))
    yield till.case("98d2-is-repeated", "4")

    for label, is_lost in (("98d1", False), ("98d1-and-lost-answer", True)):
        tim = crowded(P256)
        tim.book(NOON, LARGEST)
        tim.book(NOON, TRAINING)
        till = Till(tim)
        short = command("80420100", tim.unsigned(EVENING).request)
        till.step(short.wire, b"\x98\xd1")
        report = till.report()
        asked = command(report.header, report.request, ANY_EXTENDED).wire
        if is_lost:
            till.step(asked, None)
            till.step(command("80C00100").wire, b"\x98\xd1")
            asked = command("80C00100", b"", ANY_EXTENDED).wire
        till.answers(report, asked)
        yield till.case(label, "3.5")


def _failures() -> Iterator[JsonObject]:
    for status, error in {
        "9801": "tlv",
        "9802": "value",
        "9803": "data_missing",
        "9804": "character",
        "9811": "date_format",
        "9812": "date_out_of_range",
        "9813": "currency",
        "9821": "vat",
        "9822": "negative_turnover",
        "9823": "third_party",
        "9831": "invalid_signature",
        "9841": "life_cycle",
        "98e0": "out_of_memory",
        "98e1": "memory_failure",
        "98e2": "data_corrupted",
        "98f2": "internal_error",
        "98ff": "not_supported",
        "6500": "execution",
        "6200": "unfinished",
        "6700": "status",
    }.items():
        till = Till(Tim(P192))
        till.order("sale", NOON, sale=DIESEL.json())
        till.refuses(DIESEL, bytes.fromhex(status))
        yield till.case(f"status-{status}", "4", f"tim.{error}")

    till = Till(Tim(P256, PERSONALISED))
    till.order("activate", NOON, pin=PIN)
    till.step(Tim(P256, PERSONALISED).activate(NOON).command.wire, b"\x63\xce")
    yield till.case("wrong-pin-is-sent-once", "5.2", "tim.wrong_pin")

    till = Till(Tim(P256))
    till.step(till.sell(DIESEL).command.wire, None)
    till.step(command("80C00000").wire, b"\x98\xe2")
    yield till.case("answer-lost-for-good", "3.6", "tim.answer_gone")

    till = Till(tim := Tim(P256))
    booking = till.sell(DIESEL)
    tim.book(NOON, TEA_SHOP)
    till.answers(booking)
    till.sell(DIESEL)
    yield till.case("number-used-by-another", "2.6.14", "tim.foreign_number")

    till = Till(Tim(P256))
    till.script = replace(
        till.script, steps=[], answers=dict.fromkeys(till.script.answers, b"\x6a\x82")
    )
    yield till.case("no-tim-application", "3.1.1", "tim.not_a_tim")
