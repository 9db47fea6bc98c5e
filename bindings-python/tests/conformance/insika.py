"""The kinds that begin with `insika.`, but for the audit."""

from base64 import b64decode, b64encode
from decimal import Decimal
from fnmatch import fnmatchcase
from fractions import Fraction

from tillseal import Certificate, insika

from .script import play


def optional_hex(text):
    return None if text is None else bytes.fromhex(text)


def price(given):
    amount, rate = Decimal(f"{given['cents']}E-2"), Decimal(f"{given['rate']}E-2")
    return insika.Price(amount, given["class"], rate)


def item(given):
    given = given | {"objects": optional_hex(given["objects"])}
    return insika.Item(prices=[price(one) for one in given.pop("prices")], **given)


def sale(given):
    return insika.Sale(**given | {"items": [item(one) for one in given["items"]]})


def order(given):
    data = optional_hex(given.get("data"))
    return {
        "sale": lambda: sale(given["sale"]),
        "data": lambda: insika.Data(data),
        "tax_payer": lambda: insika.TaxPayer(data),
        "time_stamp": lambda: insika.TimeStamp(data),
        "report": lambda: insika.Report(data),
        "activate": lambda: insika.Activate(given["pin"]),
        "deactivate": insika.Deactivate,
    }[given["type"]]()


def book(given, _):
    sold = sale(given["sale"])
    command = sold.to_apdu(given["time"], given["mode"], given["currency"])
    return {"items": sold.encode_items().hex(), "command": command.hex()}


def judge(given, _):
    read = {"transaction": insika.Record.from_transaction, "report": insika.Record.from_report}
    record = read[given["type"]](
        *(optional_hex(given[n]) for n in ("request", "response", "items"))
    )
    sums = record.booking.turnovers if record.booking else getattr(record.report, "classes", [])
    return {
        "sequence": record.sequence,
        "turnovers": [
            {"class": s.vat_class, "cents": str(Fraction(s.turnover) * 100)} for s in sums
        ],
        "signed": record.signed_bytes.hex(),
        "valid": record.is_signed_by(Certificate(b64decode(given["certificate"]))),
    }


def emulate(given, expect):
    """A response that fits its expected pattern is given as that pattern."""
    card = insika.EmulatedTim(**given["card"])
    with card:
        found = [card.transmit(bytes.fromhex(command)).hex() for command in given["commands"]]
    pairs = zip(found, expect["responses"], strict=True)
    return {"responses": [wanted if fnmatchcase(one, wanted) else one for one, wanted in pairs]}


def sign(given, _):
    with play(given["script"]) as card:
        client, records = insika.Client(card), []
        state = client.connect()
        for one in given["orders"]:
            state.prepare(order(one), one["time"])
            record = client.sign(state)
            records.append({"request": record.request.hex(), "response": record.response.hex()})
        return {"certificate": b64encode(state.certificate.der).decode(), "records": records}


KINDS = {
    "insika.sale": book,
    "insika.record": judge,
    "insika.emulator": emulate,
    "insika.client": sign,
}
