"""Whole audits of INSIKA's XML."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ...encoding import JsonObject, b64
from ...suite import Kind
from ...tree import wire
from ..card import PERSONALISED, Tim
from ..certificates import issuer_certificate, tim_certificate
from ..modes import MODES, P192, P256
from ..objects import cents, text, without
from ..signed import Record
from .records import changed
from .samples import DELIVERY_NOTE, DIESEL, EVENING, NET, NOON, TEA_SHOP, TRAINING, TRIP

SOURCE = (
    "Calculated by the generator from chapters 7 and 8 of the INSIKA TIM interface documentation "
    "V.2.1.0, in the XML shape of real messages, and signed with OpenSSL. Findings and error codes "
    "are model-labelled."
)
AUDIT = Kind("insika.audit", "TIM 2.6.14, 7, 8.2")
NEXT_DAY = "2026-03-03T10:00"


def element(record: Record) -> str:
    kind = "report" if record.is_report else "transaction"
    items = f"<itemListEncoded>{b64(record.items)}</itemListEncoded>" if record.items else ""
    request = f"<{kind}Request>{b64(wire(record.request))}</{kind}Request>"
    response = f"<{kind}Response>{b64(wire(record.response))}</{kind}Response>"
    return f"<{kind}Encoded>{items}{request}{response}</{kind}Encoded>"


def document(namespace: str, content: str) -> str:
    root = f'<insika xmlns="http://insika.de/{namespace}">{content}</insika>'
    return '<?xml version="1.0" encoding="ISO-8859-1"?>' + root


def export(tim: Tim, records: Sequence[Record], certificate: bytes | None = None) -> str:
    parameters = (
        f"<timParams><timVersion>V.2.1.0</timVersion><tpId>{tim.taxpayer}</tpId>"
        f"<tpIdNo>{tim.number}</tpIdNo>"
        f"<certificate>{b64(certificate or tim.certificate())}</certificate></timParams>"
    )
    return document("export", parameters + "".join(map(element, records)))


def two_days(tim: Tim) -> list[Record]:
    """Records 1, 5 and 8 are reports."""
    return [
        tim.activate(NOON),
        *(tim.book(NOON, sale) for sale in (TEA_SHOP, DIESEL, NET)),
        tim.report(EVENING),
        *(tim.book(NEXT_DAY, sale) for sale in (TRAINING, TRIP)),
        tim.report(NEXT_DAY),
    ]


def judged(
    label: str,
    parts: Sequence[str],
    *errors: tuple[str, int | None],
    vouched: Sequence[bytes] | None = None,
    verdict: str = "valid",
) -> JsonObject:
    receipts = sum(part.count("Response></") for part in parts)
    expect: JsonObject = {
        "verdict": "invalid" if errors else verdict,
        "receipts": receipts,
        "errors": [{"family": family, "receipt": position} for family, position in errors],
    }
    return AUDIT.accepts(label, _given(parts, vouched), expect)


def _given(parts: Sequence[str], vouched: Sequence[bytes] | None = None) -> JsonObject:
    certificates = [issuer_certificate()] if vouched is None else vouched
    return {"parts": parts, "certificates": [b64(der) for der in certificates]}


def cases() -> Iterator[JsonObject]:
    for mode in MODES:
        tim = Tim(mode, PERSONALISED)
        records = two_days(tim)
        records += [tim.sign_data(variant, NEXT_DAY, b"\0\xff") for variant in (1, 2, 3)]
        records += [tim.book(NEXT_DAY, DELIVERY_NOTE), tim.deactivate(NEXT_DAY)]
        yield judged(f"whole-life-{mode.name}", [export(tim, records)])
    yield from _keys()
    yield from _faults()
    yield from _unreadable()


def _keys() -> Iterator[JsonObject]:
    tim = Tim(P192, PERSONALISED)
    records = two_days(tim)[:2]
    whole, own = [export(tim, records)], [tim.certificate()]
    yield judged("own-certificate", whole, vouched=own)
    yield judged("nobody-vouches", whole, vouched=[], verdict="incomplete")
    message = [document("msg", element(records[1]))]
    yield judged("single-message", message, vouched=own)
    yield judged("single-message-without-key", message, vouched=[], verdict="incomplete")
    quirky = tim_certificate(f"{tim.name}:PN", tim.key_info(explicit=True), strict=False)
    yield judged("explicit-curve-and-loose-der", [export(tim, records, quirky)])
    forged = tim_certificate(tim.name, tim.key_info(), forged=True)
    yield judged("forged-certificate", [export(tim, records, forged)], ("certificate", None))
    foreign = tim_certificate("DE9999999999-416", tim.key_info())
    yield judged("other-taxpayer", [export(tim, records, foreign)], ("certificate", 1))


def _faults() -> Iterator[JsonObject]:
    tim = Tim(P256, PERSONALISED)
    good = two_days(tim)

    def with_record(position: int, record: Record) -> list[str]:
        return [export(tim, [*good[: position - 1], record, *good[position:]])]

    def ordered(*positions: int) -> list[str]:
        return [export(tim, [good[position - 1] for position in positions])]

    yield judged("series", ordered(1, 2, 3) + ordered(4, 5, 6, 7, 8))
    yield judged("excerpt", ordered(4, 5, 6, 7, 8))
    yield judged("booking-missing", ordered(1, 2, 4, 5, 6, 7, 8), ("sequence", 3))
    yield judged("booking-before-report-missing", ordered(1, 2, 3, 5, 6), ("sequence", 4))
    yield judged("report-missing", ordered(1, 2, 3, 4, 6, 7, 8), ("sequence", 7))
    yield judged("booking-twice", ordered(1, 2, 3, 3, 4, 5), ("sequence", 4))
    yield judged("gap-between-parts", ordered(1, 2) + ordered(4, 5), verdict="incomplete")
    yield judged("series-out-of-order", ordered(4, 5, 6, 7, 8) + ordered(1, 2, 3))
    operator = changed(good[2], text(0xC6, "002"))
    yield judged("operator-changed", with_record(3, operator), ("signature", 3))
    lowered = changed(good[6], cents(0xD8, 780), 0xE2)
    yield judged("turnover-lowered", with_record(7, lowered), ("signature", 7))
    items = replace(good[2], items=TEA_SHOP.hashed())
    yield judged("items-changed", with_record(3, items), ("signature", 3))
    hidden = changed(good[1], cents(0xD9, 99), 0xE1)
    yield judged("return-hidden", with_record(2, hidden), ("totals", 5))
    bare = replace(good[7], response=without(good[7].response, 0x9E))
    other_sum = tim.seal(changed(bare, cents(0xD8, 2**64 + 2252), 0xE2))
    yield judged("total-off-by-2-to-the-64", with_record(8, other_sum), ("totals", 8))
    unsigned = replace(good[6], response=without(good[6].response, 0x9E))
    yield judged("no-signature", with_record(7, unsigned), ("format", 7))
    late = Tim(P256, PERSONALISED)
    ended = [late.activate(NOON), late.deactivate(NOON), late.book(EVENING, DIESEL)]
    yield judged("booking-after-deactivation", [export(late, ended)], ("sequence", 3))


def _unreadable() -> Iterator[JsonObject]:
    yield AUDIT.rejects("empty", _given([""]), "input.unrecognised")
    yield AUDIT.rejects("other-xml", _given(["<invoice/>"]), "input.not_insika")
