"""Commands to a new TIM, with the answers that the specification demands."""

from collections.abc import Iterator

from ...apdu import ANY_EXTENDED, apdu
from ...encoding import JsonObject
from ...suite import Kind
from ...tree import Field, Message, wire
from ..card import FIRST_MONTH, ISSUED, MONTHS, PERSONALISED, PIN, Tim
from ..modes import MODES, P192, P256, Mode
from ..objects import (
    EURO,
    GERMANY,
    Objects,
    binary,
    calendar,
    cents,
    command,
    container,
    moment,
    rate,
    raw,
    swapped,
    text,
    without,
)
from ..sale import Price, Sale, sale_of
from ..signed import Record
from .commands import verification
from .samples import DELIVERY_NOTE, DIESEL, EVENING, LARGEST, NET, NOON, TEA_SHOP, TRAINING, crowded

SOURCE = (
    "Calculated by the generator from chapters 3 to 8 of the INSIKA TIM interface documentation "
    "V.2.1.0. No physical card was recorded. Where the text names no status word (a wrong PIN, "
    "nothing stored yet, a container with only a rate), it is model-labelled."
)
LIFE_CYCLES = {1: "initialised", 2: "personalised", 3: "activated"}


class Dialogue:
    def __init__(self, tim: Tim) -> None:
        self.tim = tim
        self.card: JsonObject = {
            "mode": tim.mode.name,
            "taxpayer": tim.taxpayer,
            "number": tim.number,
            "currency": EURO,
            "country": GERMANY,
            "pin": PIN,
            "date": ISSUED,
            "months": MONTHS,
            "life_cycle": LIFE_CYCLES[tim.life_cycle],
        }
        self.commands: list[str] = []
        self.responses: list[str] = []

    def says(self, asked: Message | bytes, answer: str) -> None:
        self.commands.append((asked if isinstance(asked, bytes) else asked.wire).hex())
        self.responses.append(answer.lower())

    def gives(self, asked: Message, objects: Objects) -> None:
        """The signature is left open, since the card makes its own key."""
        shown = (f"{f.wire[:2].hex()}*" if f.tag == 0x9E else f.wire.hex() for f in objects)
        self.says(asked, "".join(shown) + "9000")

    def does(self, record: Record) -> Record:
        self.gives(record.command, record.response)
        return record

    def shows_status(self) -> None:
        """Leaves open what lies between the life cycle and the currency: version and serial."""
        status = self.tim.status()
        self.says(command("00CA01F1"), f"{status[0].wire.hex()}c2*{wire(status[5:]).hex()}9000")

    def case(self, label: str, section: str) -> JsonObject:
        given: JsonObject = {"card": self.card, "commands": self.commands}
        kind = Kind("insika.emulator", f"TIM {section}")
        return kind.accepts(label, given, {"responses": self.responses})


def cases() -> Iterator[JsonObject]:
    for mode in MODES:
        yield _information(mode)
        yield _life(mode)
        yield _variants(mode)
    yield from _sums()
    yield from _refusals()
    yield _life_cycle_table()
    yield _wrong_pins()
    yield _long_report()
    card = Dialogue(Tim(P256)).card
    faults: dict[str, tuple[JsonObject, str]] = {
        "blank-in-taxpayer": ({"taxpayer": "DE 1"}, "tim.taxpayer"),
        "nul-in-taxpayer": ({"taxpayer": "DE\x001"}, "tim.taxpayer"),
        "5-digit-pin": ({"pin": "12345"}, "tim.pin"),
        "122-months": ({"months": 122}, "tim.personalisation"),
    }
    for label, (fault, error) in faults.items():
        given: JsonObject = {"card": card | fault, "commands": []}
        yield Kind("insika.emulator", "TIM 8.1").rejects(label, given, error)


def _information(mode: Mode) -> JsonObject:
    talk = Dialogue(tim := Tim(mode))
    for other in MODES:
        select = apdu("00A4040C", bytes.fromhex(other.application))
        talk.says(select, "9000" if other == mode else "6A82")
    talk.says(apdu("00A4000C", b"\x11\x11"), "6A82")
    talk.says(apdu("00A4000C", b"\x11\x10"), "9000")
    talk.says(apdu("00B00000", b"", 2), "30829000")
    talk.says(apdu("00B07FFF", b"", 128), "6A86")
    talk.gives(command("00CA01F0"), [binary(0xC0, 3)])
    talk.shows_status()
    no_months = [calendar(0xCD, FIRST_MONTH), raw(0xCF, b"")]
    talk.gives(command("00CA01F2"), no_months)
    talk.gives(command("00CA01F3"), [binary(0x02, mode.hash.digest_size)])
    talk.gives(command("00CA01F4"), tim.algorithms())
    talk.gives(command("00CA01F5"), [binary(0x01, 0), *no_months])
    talk.says(command("00CA01F6"), "6A86")
    talk.says(command("00CA01F0", b"\0"), "6700")
    talk.says(command("102A9080", bytes(128)), "9000")
    talk.says(command("002A9080", b"abc"), mode.digest(bytes(128) + b"abc").hex() + "9000")
    talk.says(command("002A9080", b"abc"), mode.digest(b"abc").hex() + "9000")
    return talk.case(f"information-{mode.name}", "3.1, 3.2, 3.3, 3.8")


def _life(mode: Mode) -> JsonObject:
    talk = Dialogue(tim := Tim(mode, PERSONALISED))
    talk.shows_status()
    activation = talk.does(tim.activate("2026-02-01T08:00"))
    talk.says(activation.command, "9841")
    talk.says(command("80C00000"), "6500")
    booking = talk.does(tim.book(NOON, TEA_SHOP))
    report = talk.does(tim.report(EVENING, b"shift"))
    talk.gives(command("80C00000"), booking.response)
    talk.gives(command("80C00100"), report.response)
    talk.does(tim.unsigned(EVENING))
    end = talk.does(tim.deactivate("2026-04-30T18:00"))
    talk.shows_status()
    talk.says(booking.command, "9841")
    talk.says(end.command, "9841")
    talk.does(tim.report("2026-05-01T09:00"))
    return talk.case(f"life-{mode.name}", "3.5, 3.6, 5")


def _variants(mode: Mode) -> JsonObject:
    talk = Dialogue(tim := Tim(mode))
    records = [talk.does(tim.sign_data(variant, NOON, b"data")) for variant in (1, 2, 3)]
    records.append(talk.does(tim.book(NOON, Sale([]))))
    # These signatures are by the generator's key, which is not the card's.
    for record in records:
        talk.says(verification(record), "9831")
    other = P192 if mode == P256 else P256
    talk.says(command("80400100", [raw(0xC7, other.digest(b""))]), "9801")
    return talk.case(f"variants-{mode.name}", "3.4, 3.7")


def _sums() -> Iterator[JsonObject]:
    february, april = "2026-02-28T23:59", "2026-04-01T00:00"
    cent = Sale(sale_of(Price(1)).items, net=True)
    both = Sale(TEA_SHOP.items, training=True, delivery_note=True)
    old_rate, new_rate = sale_of(Price(1000)), sale_of(Price(1000, 1, 1600))
    for label, section, bookings in (
        ("net-is-stored-gross", "8.2.1", [(NOON, NET)]),
        ("fractions-of-a-cent-add-up", "8.2.1", [(NOON, cent)] * 3),
        ("rate-changes-within-a-month", "8.2.1", [(NOON, old_rate), (NOON, new_rate)]),
        ("rate-changes-with-the-month", "8.2.1", [(NOON, old_rate), (april, new_rate)]),
        ("negative-total", "8.2.1", [(NOON, sale_of(Price(-5000, 4), Price(1, 4)))]),
        ("agency", "8.2.2", [(NOON, DIESEL), (NOON, TEA_SHOP), (NOON, DIESEL)]),
        ("delivery-notes", "8.2.3", [(NOON, DELIVERY_NOTE), (NOON, Sale([], delivery_note=True))]),
        ("training-wins", "8.2.4", [(NOON, TRAINING), (NOON, both)]),
    ):
        talk = Dialogue(tim := Tim(P256))
        for time, sale in bookings:
            talk.does(tim.book(time, sale))
        talk.does(tim.report("2026-04-02T20:00"))
        yield talk.case(label, section)
    talk = Dialogue(tim := Tim(P192))
    for time in (february, NOON, NOON, april):
        talk.does(tim.book(time, TEA_SHOP))
    talk.gives(command("00CA01F2"), [calendar(0xCD, FIRST_MONTH), raw(0xCF, bytes([1, 2, 3]))])
    for first, last in (("2026-03", "2026-03"), ("2026-03", "2027-01"), ("2026-05", "2026-06")):
        talk.does(tim.span(april, first, last))
    yield talk.case("span", "3.5.3")


def _refusals() -> Iterator[JsonObject]:
    good = sale_of(Price(1199)).request(NOON, P192)

    def sold(*inside: Field) -> Objects:
        return swapped(good, container(0xE1, *inside))

    turnover, vat, standard = cents(0xD8, 1199), cents(0xDA, 191), rate(1900)
    refund = cents(0xD8, -1199), cents(0xD9, 1198), cents(0xDA, -191), standard
    for label, request, status in (
        ("unknown-tag", [*good, Field("", None, b"", 0xDF)], "9801"),
        ("agency-container", [*good, container(0xE7, turnover)], "9801"),
        ("zero-amount", sold(turnover, cents(0xD9, 0), vat, standard), "9802"),
        ("no-operator", without(good, 0xC6), "9803"),
        ("no-currency", without(good, 0xC8), "9803"),
        ("rate-alone", sold(standard), "9803"),
        ("blank-in-operator", swapped(good, text(0xC6, "a b")), "9804"),
        ("hour-24", swapped(good, calendar(0xCE, "24:00")), "9811"),
        ("before-first-month", swapped(good, calendar(0xCD, "2025-12-31")), "9812"),
        ("after-last-month", swapped(good, calendar(0xCD, "2028-01-01")), "9812"),
        ("other-currency", swapped(good, binary(0xC8, 756)), "9813"),
        ("wrong-vat", sold(turnover, cents(0xDA, 228), standard), "9821"),
        ("too-little-negative", sold(*refund), "9822"),
        ("too-much-agency", sold(turnover, vat, standard, cents(0xD6, 1200)), "9823"),
        ("agency-return-alone", sold(turnover, vat, standard, cents(0xD6, -1)), "9823"),
    ):
        talk = Dialogue(tim := Tim(P192))
        talk.says(command("80400000", request), status)
        talk.does(tim.unsigned(NOON))
        yield talk.case(f"refuses-{label}", "3.4.1, 4")


def _life_cycle_table() -> JsonObject:
    talk, model = Dialogue(Tim(P192, 1)), Tim(P192)
    booking = model.book(NOON, DIESEL)
    talk.gives(command("00CA01F0"), [binary(0xC0, 1)])
    talk.gives(command("00CA01F3"), [binary(0x02, 20)])
    span = model.span(NOON, FIRST_MONTH, FIRST_MONTH)
    records = booking, model.report(NOON), model.unsigned(NOON), span, model.activate(NOON)
    queries = command("00CA01F1"), command("00CA01F2"), command("80C00000")
    for asked in (*queries, *(record.command for record in records), verification(booking)):
        talk.says(asked, "9841")
    return talk.case("initialised", "5.3")


def _wrong_pins() -> JsonObject:
    talk = Dialogue(Tim(P256, PERSONALISED))
    talk.says(Tim(P256).book(NOON, DIESEL).command, "9841")
    for _ in range(15):
        talk.says(command("80420400", [*moment(NOON), text(0xC3, "543210")]), "63c*")
    talk.gives(command("00CA01F0"), [binary(0xC0, 2)])
    talk.says(command("80420400", [*moment(NOON), text(0xC3, "543210")]), "63c0")
    talk.gives(command("00CA01F0"), [binary(0xC0, 4)])
    return talk.case("16-wrong-pins", "5.2")


def _long_report() -> JsonObject:
    talk = Dialogue(tim := crowded(P256))
    largest = tim.book(NOON, LARGEST)
    talk.gives(command(largest.header, largest.request, ANY_EXTENDED), largest.response)
    talk.does(tim.book(NOON, TRAINING))
    report = tim.report(EVENING)
    assert len(wire(report.response)) > 256
    talk.says(report.command, "98D1")
    talk.gives(command(report.header, report.request, ANY_EXTENDED), report.response)
    return talk.case("long-report", "3.5")
