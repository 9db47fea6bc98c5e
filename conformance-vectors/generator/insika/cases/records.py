"""What is signed and what is not, on both curves."""

from collections.abc import Iterator
from dataclasses import replace

from ...encoding import JsonObject, b64
from ...suite import Kind
from ...tree import Field, wire
from ..card import PERSONALISED, Tim
from ..certificates import tim_certificate
from ..modes import MODES, P192, P256, Mode
from ..objects import (
    binary,
    calendar,
    cents,
    container,
    flag,
    members,
    moment,
    number_in,
    pick,
    rate,
    raw,
    swapped,
    text,
    without,
)
from ..sale import CLASSES, Sale
from ..signed import Record
from .samples import DELIVERY_NOTE, DIESEL, EVENING, EXCHANGE, NET, NOON, TEA_SHOP, TRAINING

SOURCE = (
    "Calculated by the generator from chapter 7 of the INSIKA TIM interface documentation V.2.1.0, "
    "and signed with OpenSSL. Table 7-1 gives D7 two places, so a verifier tries both. Error codes "
    "are model-labelled."
)
KEY_INFO = {  # TIM 7.6.2
    P192.name: "3049301306072A8648CE3D020106082A8648CE3D03010103320004",
    P256.name: "3059301306072A8648CE3D020106082A8648CE3D03010703420004",
}


def judged(
    label: str, section: str, record: Record, certificate: bytes, valid: bool = True
) -> JsonObject:
    expect: JsonObject = {
        "sequence": number_in(record.response, 0xCC if record.is_report else 0xCB),
        "turnovers": [
            {"class": CLASSES[tag - 0xE1], "cents": str(number_in(inside, 0xD8))}
            for tag, inside in record.containers()
        ],
        "signed": record.signed().hex(),
        "valid": valid,
    }
    return Kind("insika.record", section).accepts(label, _given(record, certificate), expect)


def _given(record: Record, certificate: bytes) -> JsonObject:
    return {
        "type": "report" if record.is_report else "transaction",
        "request": wire(record.request).hex(),
        "response": wire(record.response).hex(),
        "items": None if record.items is None else record.items.hex(),
        "certificate": b64(certificate),
    }


def changed(record: Record, new: Field, within: int | None = None) -> Record:
    """Swaps one object, perhaps `within` a container, and leaves the signature as it is."""
    if within:
        (old,) = pick(record.request + record.response, within)
        new = container(within, *swapped(members(old), new))
    request, response = swapped(record.request, new), swapped(record.response, new)
    assert (request, response) != (record.request, record.response)
    return replace(record, request=request, response=response)


def cases() -> Iterator[JsonObject]:
    for mode in MODES:
        yield from _rules(mode)
        yield from _certificates(mode)
    yield from _changes()
    yield from _malformed()


def _rules(mode: Mode) -> Iterator[JsonObject]:
    tim = Tim(mode, PERSONALISED)
    every_flag = Sale(NET.items, net=True, training=True, delivery_note=True)
    for label, section, record in (
        ("activation-without-its-pin", "7.2", tim.activate(NOON)),
        ("booking", "7.1.1", tim.book(NOON, TEA_SHOP)),
        ("agency", "7.1.1", tim.book(NOON, DIESEL)),
        ("absent-turnover-is-zero", "7.1.1", tim.book(NOON, EXCHANGE)),
        ("no-container", "7.1.1", tim.book(NOON, Sale([]))),
        ("every-flag", "7.1.1", tim.book(NOON, every_flag)),
        ("tr-data", "7.1.2", tim.sign_data(1, NOON, b"")),
        ("tr-tax-payer", "7.1.2", tim.sign_data(2, NOON, b"\0")),
        ("tr-time-stamp", "7.1.2", tim.sign_data(3, NOON, "🧾".encode())),
        ("delivery-note", "7.1.1", note := tim.book(NOON, DELIVERY_NOTE)),
        ("report", "7.2", tim.report(EVENING)),
        ("report-with-items", "7.2", tim.report(EVENING, b"\xa7\x01\x05")),
        ("deactivation", "7.2", tim.deactivate(EVENING)),
        ("delivery-flag-signed-first", "7.1.1", _flag_first(tim, note)),
        ("objects-are-sorted", "7.1", replace(note, request=note.request[::-1])),
        ("absent-negative-is-zero", "7.2", _huge_report(tim)),
    ):
        yield judged(f"{label}-{mode.name}", f"TIM {section}", record, tim.certificate())


def _flag_first(tim: Tim, note: Record) -> Record:
    bare = replace(note, response=without(note.response, 0x9E))
    rest = replace(bare, request=without(bare.request, 0xD7)).signed()
    return tim.seal(bare, flag(0xD7).wire + rest)


def _huge_report(tim: Tim) -> Record:
    sums = [
        container(0xE1, cents(0xD8, 2**53 + 1), rate(1900), flag(0xDE)),
        container(0xE4, cents(0xD8, 1 - 10**21), cents(0xD9, 10**21 - 1), rate(0), flag(0xDD)),
        container(0xE7, cents(0xD8, 2**64), binary(0xDC, 2**32 - 1), flag(0xDD)),
    ]
    head = swapped(tim.sums()[:6], binary(0xCC, 2**32 - 1))
    return tim.seal(Record("80420100", moment(EVENING), head + sums))


def _certificates(mode: Mode) -> Iterator[JsonObject]:
    tim = Tim(mode)
    record = tim.book(NOON, DIESEL)
    assert tim.key_info().startswith(bytes.fromhex(KEY_INFO[mode.name]))
    explicit = tim.key_info(explicit=True)
    other_curve = explicit.replace(bytes.fromhex(mode.b), bytes.fromhex(mode.b)[::-1])
    for label, section, certificate, valid in (
        ("example-curve", "7.4", tim_certificate(tim.name, explicit), True),
        ("other-curve", "7.4", tim_certificate(tim.name, other_curve), False),
        (
            "example-key-info",
            "7.6.2",
            tim_certificate(tim.name, tim.key_info(), strict=False),
            True,
        ),
        ("other-key", "7.6", Tim(mode, number=2).certificate(), False),
        ("other-mode", "7.6", Tim(P192 if mode == P256 else P256).certificate(), False),
    ):
        yield judged(f"{label}-{mode.name}", f"TIM {section}", record, certificate, valid)


def _changes() -> Iterator[JsonObject]:
    tim = Tim(P256)
    booking = tim.book(NOON, Sale([*TEA_SHOP.items, *DIESEL.items]))
    practice = tim.book(NOON, TRAINING)
    report = tim.report(EVENING)
    for label, record, valid in (
        ("currency", changed(booking, binary(0xC8, 756)), True),
        ("negative", changed(booking, cents(0xD9, 1), 0xE1), True),
        ("vat", changed(booking, cents(0xDA, 1), 0xE1), True),
        ("date", changed(booking, calendar(0xCD, "2026-03-03")), False),
        ("operator", changed(booking, text(0xC6, "berta")), False),
        ("tim-number", changed(booking, binary(0xC5, 1)), False),
        ("number", changed(booking, binary(0xCB, 2)), False),
        ("turnover", changed(booking, cents(0xD8, 471), 0xE2), False),
        ("rate", changed(booking, rate(500), 0xE2), False),
        ("third-party", changed(booking, cents(0xD6, 1), 0xE1), False),
        ("items", replace(booking, items=b""), False),
        ("signature-to-zero", changed(booking, raw(0x9E, bytes(64))), False),
        ("training-flag", replace(practice, request=without(practice.request, 0xCA)), False),
        ("report-time", changed(report, calendar(0xCE, "20:31")), False),
        ("report-negative", changed(report, cents(0xD9, 0), 0xE1), False),
        ("report-count", changed(report, binary(0xDC, 2), 0xE9), False),
    ):
        yield judged(f"changed-{label}", "TIM 7", record, tim.certificate(), valid)


def _malformed() -> Iterator[JsonObject]:
    tim = Tim(P192)
    booking, report = tim.book(NOON, TEA_SHOP), tim.report(EVENING)
    faulty: dict[str, tuple[Record, str]] = {}
    for name, record, tags in (
        ("booking", booking, (0xCD, 0xCE, 0xC7, 0xC4, 0xC5, 0xCB, 0x9E)),
        ("report", report, (0xCD, 0xCE, 0xC0, 0xC4, 0xCC, 0xD2, 0xD3, 0x9E)),
    ):
        for tag in tags:
            lacking = Record(
                record.header, without(record.request, tag), without(record.response, tag)
            )
            faulty[f"{name}-without-{tag:02x}"] = lacking, "missing"
    twice = [*booking.request, *pick(booking.request, 0xE1)]
    faulty |= {
        "empty": (Record(booking.header, [], []), "missing"),
        "no-rate": (changed(booking, container(0xE1, cents(0xD8, 100))), "missing"),
        "class-twice": (replace(booking, request=twice), "tlv"),
        "number-in-request": (replace(booking, request=[*booking.request, binary(0xCB, 1)]), "tlv"),
        "hash-of-other-mode": (changed(booking, raw(0xC7, bytes(32))), "tlv"),
        "booking-of-7-bytes": (changed(booking, cents(0xD8, 10**11), 0xE1), "value"),
    }
    for label, (record, error) in faulty.items():
        given = _given(record, tim.certificate())
        yield Kind("insika.record", "TIM 3.4, 3.5").rejects(label, given, f"format.{error}")
