"""The worked examples of the specification."""

from collections.abc import Iterator

from ...encoding import JsonObject
from ...tree import Field, Layout, Message, row, wire
from ..certificates import key_info, tim_certificate
from ..modes import P192
from ..objects import (
    binary,
    calendar,
    cents,
    command,
    container,
    flag,
    moment,
    oid,
    rate,
    raw,
    response,
    text,
)
from ..sale import Price, Sale, sale_of
from ..signed import Record
from .commands import COMMAND, RESPONSE
from .objects import ITEMS, OBJECTS
from .records import judged
from .sales import booked
from .samples import DIESEL, EXCHANGE, TEA_SHOP

SOURCE = (
    "The examples of the INSIKA TIM interface documentation V.2.1.0. The generator builds each "
    "from its stated values, and stops unless that gives the printed bytes. Certificates, signed "
    "bytes and the rest of a sale's command are its own. Error codes are model-labelled."
)
SIGNATURE = (
    "4A071C493F4FBD3E8D0DFB1AD498D6DBDE71BEE2925E51FAB13189B9924E961F"
    "2D7C183C2083B0653399ED6DD28CF0D601433E221C5D117189D63CA47F224D1B"
)
SHA1 = "5B3C07E5A94E349B2DBDEEC44B3EB9FD6298F033"
SHA256 = "D32B568CD1B96D459E7291EBF4B25D007F275C9F13149BEEB782FAC0716613F8"
CERTIFICATE = tim_certificate(
    "INSIKA_TEST_ADMZ-999",
    key_info(
        P192,
        bytes.fromhex(
            "A87AD0A2D0B60C24F75DAE1CEFDABA64EBFEDDC603618683"
            "B3C2B0944D317D14DCA2458DAA915577F1AEB62D8A886AD4"
        ),
    ),
)


def cases() -> Iterator[JsonObject]:
    for label, section, printed, *fields in _objects():
        yield _printed(OBJECTS, label, section, printed, row(*fields))
    for label, section, printed in (
        ("amount-5", "2.6.18", "D80600000000123C"),
        ("amount-6", "2.6.18", "D803345670"),
        ("amount-7", "2.6.18", "D9010D"),
        ("rate-5", "2.6.19", "DB020010"),
    ):
        data = bytes.fromhex(printed)
        yield OBJECTS.cannot_decode(f"example-{label}", f"TIM {section}", data, "format.value")
    yield from _commands()
    yield from _sales()
    yield from _transactions()
    yield _report()


def _printed(layout: Layout, label: str, section: str, printed: str, built: Message) -> JsonObject:
    assert built.wire == bytes.fromhex(printed), label
    return layout.holds(f"example-{label}", f"TIM {section}", built)


def _bytes(tag: int, digits: str) -> Field:
    return raw(tag, bytes.fromhex(digits))


def _objects() -> Iterator[tuple[str, str, str, *tuple[Field, ...]]]:
    yield "signature-192", "2.6.1", "9E30" + SIGNATURE[:96], _bytes(0x9E, SIGNATURE[:96])
    yield "signature-256", "2.6.1", "9E40" + SIGNATURE, _bytes(0x9E, SIGNATURE)
    yield "life-cycle", "2.6.2", "C00103", binary(0xC0, 3)
    yield "version-t", "2.6.4", "C207542E312E312E30", text(0xC2, "T.1.1.0")
    yield "version-v", "2.6.4", "C207562E322E312E30", text(0xC2, "V.2.1.0")
    yield "transport-pin", "2.6.5", "C306303132333435", text(0xC3, "012345")
    yield "taxpayer-id", "2.6.6", "C40C444530313233343536373839", text(0xC4, "DE0123456789")
    yield "tim-number", "2.6.7", "C50201A0", binary(0xC5, 416)
    operator = text(0xC6, "liselotte#bersch")
    yield "operator", "2.6.8", "C6106C6973656C6F74746523626572736368", operator
    yield "transaction-hash-sha1", "2.6.9", "C714" + SHA1, _bytes(0xC7, SHA1)
    yield "transaction-hash-sha256", "2.6.9", "C720" + SHA256, _bytes(0xC7, SHA256)
    yield "report-hash-sha1", "2.6.10", "D414" + SHA1, _bytes(0xD4, SHA1)
    yield "report-hash-sha256", "2.6.10", "D420" + SHA256, _bytes(0xD4, SHA256)
    yield "currency", "2.6.11", "C80203D2", binary(0xC8, 978)
    yield "country", "2.6.12", "D5020114", binary(0xD5, 276)
    yield "flags", "2.6.13", "C900CA00D700DD00DE00", *map(flag, (0xC9, 0xCA, 0xD7, 0xDD, 0xDE))
    yield "transaction-sequence", "2.6.14", "CB0204D2", binary(0xCB, 1234)
    yield "report-sequence", "2.6.14", "CC010F", binary(0xCC, 15)
    yield "first-sequence", "2.6.14", "D20301E240", binary(0xD2, 123456)
    yield "last-sequence", "2.6.14", "D304075BCD15", binary(0xD3, 123456789)
    yield "month", "2.6.15", "D003200902", calendar(0xD0, "2009-02")
    yield "date", "2.6.15", "CD0420090224", calendar(0xCD, "2009-02-24")
    yield "time", "2.6.16", "CE022309", calendar(0xCE, "23:09")
    months = calendar(0xCD, "2008-01"), raw(0xCF, bytes([0, 10, 13, 14]))
    yield "booked-months", "2.6.17", "CD03200801CF04000A0D0E", *months
    yield "amount-1", "2.6.18", "D802123C", cents(0xD8, 123)
    yield "amount-2", "2.6.18", "D80301234D", cents(0xD8, -1234)
    yield "amount-3", "2.6.18", "DA011C", cents(0xDA, 1)
    yield "amount-4", "2.6.18", "D9040100000C", cents(0xD9, 100000)
    yield "amount-8", "2.6.18", "D602123D", cents(0xD6, -123)
    yield "rate-1", "2.6.19", "DB021900", rate(1900)
    yield "rate-2", "2.6.19", "DB020550", rate(550)
    yield "rate-3", "2.6.19", "DB020700", rate(700)
    yield "rate-4", "2.6.19", "DB0100", rate(0)
    yield "counter-1", "2.6.20", "DC020B00", binary(0xDC, 2816)
    yield "counter-2", "2.6.20", "DC0301FF01", binary(0xDC, 130817)
    sold = container(0xE1, cents(0xD8, 1199), cents(0xDA, 191), rate(1900))
    yield "container-1", "2.6.21", "E10DD80301199CDA02191CDB021900", sold
    exchanged = container(0xE2, cents(0xD9, 1199), rate(700))
    yield "container-2", "2.6.21", "E209D90301199CDB020700", exchanged
    yield "oid-ecdsa-sha1", "3.2.5", "06072A8648CE3D0401", oid("1.2.840.10045.4.1")
    yield "oid-ecdsa-sha256", "3.2.5", "06082A8648CE3D040302", oid("1.2.840.10045.4.3.2")
    yield "oid-p192", "3.2.5", "06082A8648CE3D030101", oid("1.2.840.10045.3.1.1")
    yield "oid-p256", "3.2.5", "06082A8648CE3D030107", oid("1.2.840.10045.3.1.7")
    yield "oid-sha1", "3.2.5", "06052B0E03021A", oid("1.3.14.3.2.26")
    yield "oid-sha256", "3.2.5", "0609608648016503040201", oid("2.16.840.1.101.3.4.2.1")


def _commands() -> Iterator[JsonObject]:
    for label, section, printed in (
        ("select-192", "3.1.1", "00A4040C08D27600014854494D"),
        ("select-256", "3.1.1", "00A4040C08D27600017254494D"),
        ("select-certificate", "3.1.2", "00A4000C021110"),
    ):
        built = command(printed[:8], bytes.fromhex(printed[10:]), 0)
        yield _printed(COMMAND, label, section, printed, built)
    for label, section, printed in (
        *((f"get-data-f{n}", f"3.2.{n + 1}", f"00CA01F{n}00") for n in range(6)),
        ("latest-transaction", "3.6", "80C0000000"),
        ("latest-report", "3.6", "80C0010000"),
    ):
        yield _printed(COMMAND, label, section, printed, command(printed[:8]))


def _sales() -> Iterator[JsonObject]:
    for label, section, printed, sale in (
        ("operator", "2.6.8", "6C6973656C6F74746523626572736368", _by("Liselotte Überschwang")),
        ("vat-1", "2.6.21", "E10DD80301199CDA02191CDB021900", sale_of(Price(1199))),
        ("vat-2", "2.6.21", "DA02078C", sale_of(Price(1199, 2))),
        ("vat-3", "2.6.21", "DA02078D", sale_of(Price(-1199, 2))),
        ("exchange", "2.6.21", "E209D90301199CDB020700", EXCHANGE),
        ("return", "3.4.1", "D80309000CD90301000C", sale_of(Price(10000), Price(-1000))),
    ):
        assert bytes.fromhex(printed) in wire(sale.request("2009-02-24T23:09", P192)), label
        yield booked(f"example-{label}", f"TIM {section}", sale, "2009-02-24T23:09", P192)


def _by(operator: str) -> Sale:
    return Sale(DIESEL.items, operator)


def _transactions() -> Iterator[JsonObject]:
    yield from _transaction(
        "1",
        TEA_SHOP,
        "2010-02-28T23:59",
        [text(0xC4, "INSIKA_TEST_PTB"), binary(0xC5, 1), binary(0xCB, 10176)],
        items="A004302E3038A1026B67A20B6A6170616E73656E636861B202472C"
        "A00131A2107465656B616E6E656775737365697365B10304990C"
        "A00131A209313023726162617474AA00B102499D",
        asked="8040000050CD0420100228CE022359C6096F70657261746F7235"
        "C7145EF013F1A1F33B00FB18009BBC51638B364C6E28C80203D2"
        "E111D80304491CD902499CDA02717CDB021900E20CD802472CDA02031CDB02070000",
        answered="C40F494E53494B415F544553545F505442C50101CB0227C09E30"
        "474088BAD54DB9485C931929F30B54C7289EC26CF0F12AC2"
        "757042A442E08DB1A40A88272EC84CE48D33B13235751219",
    )
    yield from _transaction(
        "2",
        DIESEL,
        "2017-02-01T12:00",
        [text(0xC4, "INSIKA_TEST_ADMZ"), binary(0xC5, 999), binary(0xCB, 2)],
        items="A00535342E3033A1016CA20664696573656CAC00B10306213C",
        asked="804000003DCD0420170201CE021200C603303031"
        "C714E072F8C31D5CBD44A8C37B4E80DC63081646E24EC80203D2"
        "E112D80306213CDA02992CDB021900D60306213C00",
        answered="C410494E53494B415F544553545F41444D5AC50203E7CB01029E30"
        "5F10D94F9BD0A4970BEEAC25964050CB29BB3E7ED2A0A1AA"
        "02F8FDB35EFB8257F5E45F5D9F1AAC7F94FC58476D88EB6B",
    )


def _transaction(
    number: str, sale: Sale, time: str, seal: list[Field], items: str, asked: str, answered: str
) -> Iterator[JsonObject]:
    label, section = f"transaction-{number}", f"10.1.{number}"
    seal = [*seal, _bytes(0x9E, answered[-96:])]
    record = Record("80400000", sale.request(time, P192), seal, sale.hashed())
    listed = row(*(field for item in sale.items for field in item.fields()))
    yield _printed(ITEMS, label, section, items, listed)
    yield _printed(COMMAND, label, section, asked, record.command)
    yield _printed(RESPONSE, label, section, answered + "9000", response(seal))
    yield booked(f"example-{label}", f"TIM {section}", sale, time, P192)
    # Only the second example's key is published.
    yield judged(f"example-{label}", f"TIM {section}", record, CERTIFICATE, valid=number == "2")


def _report() -> JsonObject:
    """Its bytes contradict its captions and it has no key, so it only shows reading by tag."""
    signature = (
        "4BA5AEE1D4E010AB3716B44D78062B8214723F2B4B68067E"
        "DCF7E5616915CA76FB1CB599712AC9C6D7F297524674E921"
    )
    answer = [binary(0xC0, 3), text(0xC4, "TPID_TEST_PTB"), binary(0xCC, 26), binary(0xC5, 3)]
    answer += [binary(0xD2, 1), binary(0xD3, 21)]
    answer += [container(0xE1, cents(0xD8, 2499), cents(0xD9, 2520), rate(1900))]
    record = Record("80420100", moment("2009-05-01T17:37"), [*answer, _bytes(0x9E, signature)])
    return judged("example-report", "TIM 10.1.3", record, CERTIFICATE, valid=False)
