"""A receipt's fields as a JSON object."""

from collections.abc import Iterator
from dataclasses import replace

from ...encoding import JsonObject, compact_json
from ...suite import Kind
from ..fields import Amounts, euros
from .samples import CANCELLED, HUGE, IN_CLOSED_SYSTEM, SALE, UNICODE

SOURCE = "Calculated by the generator from the RKSV annex. Error codes are model-labelled."
ENCODE = Kind("rksv.receipt_json.encode", "RKSV Anlage Z 4")
DECODE = Kind("rksv.receipt_json.decode", "RKSV Anlage Z 4")


def cases() -> Iterator[JsonObject]:
    for label, fields in {"sale": SALE, "cancellation": CANCELLED, "64-bit-amounts": HUGE}.items():
        yield ENCODE.accepts(label, fields.vector(), {"json": fields.receipt_json()})

    extras: JsonObject = {"Positionen": [{"Belegnummer": 7}], "Tisch": None}
    for label, fields, document in (
        ("unicode-ids", UNICODE, UNICODE.receipt_json()),
        ("closed-system", IN_CLOSED_SYSTEM, IN_CLOSED_SYSTEM.receipt_json()),
        ("extra-members", SALE, SALE.receipt_json() | extras),
    ):
        yield DECODE.accepts(
            label, _given(compact_json(document), fields.algorithm), fields.vector()
        )

    # Through a binary float, 1.15 and 0.29 fall short of their cents and the large amounts drift.
    large = ("90071992547409.93", "-90071992547409.93", "92233720368547758.07")
    for label, amounts, numbers in (
        ("numbers", Amounts(115, 29, 1230, 700, -5), ("1.15", "0.29", "12.3", "7", "-0.05")),
        ("numbers-beyond-53-bits", Amounts(2**53 + 1, -(2**53) - 1, 2**63 - 1), large),
    ):
        fields = replace(SALE, amounts=amounts)
        text = compact_json(fields.receipt_json())
        for cents, number in zip(amounts, numbers, strict=False):
            text = text.replace(f'"{euros(cents)}"', number, 1)
        yield DECODE.accepts(label, _given(text), fields.vector())

    text = compact_json(SALE.receipt_json())
    for label, old, new, error in (
        ("three-decimals", '"12,30"', "12.304", "format.amount"),
        ("missing-member", '"Belegnummer":"2",', "", "format.json"),
        ("mistyped-member", '"KASSE-1"', "true", "format.json"),
        ("cut-short", "}", "", "format.json"),
        ("underscore-in-register-id", "KASSE-1", "KASSE_1", "format.register_id"),
    ):
        yield DECODE.rejects(label, _given(text.replace(old, new, 1)), error)


def _given(text: str, algorithm: str = SALE.algorithm) -> JsonObject:
    return {"algorithm": algorithm, "json": text}
