"""Signed receipts: their three texts, their signature and the hashes taken of them."""

import itertools
from collections.abc import Callable, Iterator
from dataclasses import replace

from cryptography.hazmat.primitives.asymmetric.utils import encode_dss_signature

from ...encoding import JsonObject, b64, b64url
from ...keys import P256, public_key_info
from ...suite import Kind
from ..fields import Amounts, Fields
from ..signed import HEADER, OUTAGE, Receipt, chain_value, link_hash, sign
from .samples import CANCELLED, CARD, NULL, PRACTICE, SALE, SPARE_CARD, UNICODE

SOURCE = (
    "Calculated by the generator from the RKSV annex; the link hash follows ztp-at/RKSV on GitHub. "
    "Error codes and the choice of tolerated spellings are model-labelled."
)
ENCODE = Kind("rksv.receipt.encode", "RKSV Anlage Z 6, 12, 14")
DECODE = Kind("rksv.receipt.decode", "RKSV Anlage Z 6, 13, 15")
SIGNATURE = Kind("rksv.signature", "RKSV Anlage Z 13")
CHAIN = Kind("rksv.chain_value", "RKSV Anlage Z 4")
LINK = Kind("rksv.link_hash", "ztp-at/RKSV")


def _signed(fields: Fields) -> Receipt:
    return sign(fields.payload(), CARD.key)


def _sale_whose_signature(fits: Callable[[bytes], bool]) -> Receipt:
    sales = (_signed(replace(SALE, receipt_id=str(number))) for number in itertools.count(2))
    return next(sale for sale in sales if fits(sale.signature))


# Its signature is spelt differently in the two base64 alphabets.
SIGNED = _sale_whose_signature(lambda signature: {"+", "/"} <= set(b64(signature)))
UNSIGNED = Receipt(SALE.payload())
R, S = int.from_bytes(SIGNED.signature[:32]), int.from_bytes(SIGNED.signature[32:])


def cases() -> Iterator[JsonObject]:
    yield from _encoding()
    yield from _decoding()
    yield from _malformed_texts()
    yield from _signatures()
    yield from _hashes()


def _parts(receipt: Receipt) -> JsonObject:
    signature = None if receipt.signature == OUTAGE else receipt.signature.hex()
    return {"payload": receipt.payload, "signature": signature}


def _with_signature(signature: bytes) -> Receipt:
    return replace(SIGNED, signature=signature)


def _encoding() -> Iterator[JsonObject]:
    for label, receipt in {
        "sale": SIGNED,
        "outage": UNSIGNED,
        "cancellation": _signed(CANCELLED),
        "unicode-ids": _signed(UNICODE),
        "keeps-tolerated-spelling": sign(SALE.payload().replace("12,30", "12.30"), CARD.key),
    }.items():
        texts: JsonObject = {"jws": receipt.jws(), "qr": receipt.qr(), "ocr": receipt.ocr()}
        yield ENCODE.accepts(label, _parts(receipt), texts)
    short = _with_signature(SIGNED.signature[:63])
    yield ENCODE.rejects("63-bytes", _parts(short), "signature.length")


def _decoding() -> Iterator[JsonObject]:
    writers = {"jws": Receipt.jws, "qr": Receipt.qr, "ocr": Receipt.ocr}
    for label, receipt, kind, forms in (
        ("sale", SIGNED, "standard", "jws qr ocr"),
        ("outage", UNSIGNED, "standard", "jws qr ocr"),
        ("null", _signed(NULL), "null", "qr"),
        ("cancellation", _signed(CANCELLED), "cancellation", "ocr"),
        ("zero-training", _signed(replace(PRACTICE, amounts=Amounts())), "training", "qr"),
        ("amounts-cancel", _signed(replace(SALE, amounts=Amounts(5, -5))), "standard", "qr"),
        ("unicode-ids", _signed(UNICODE), "standard", "jws"),
    ):
        for form in forms.split():
            expect = _parts(receipt) | {"form": form, "kind": kind}
            yield DECODE.accepts(f"{form}-{label}", {"text": writers[form](receipt)}, expect)
    for label, text in {
        "jws-padded": f"{SIGNED.jws()}==",
        "jws-standard-alphabet": SIGNED.jws().replace("-", "+").replace("_", "/"),
        "jws-final-line-feed": f"{SIGNED.jws()}\n",
    }.items():
        expect = _parts(SIGNED) | {"form": "jws", "kind": "standard"}
        yield DECODE.accepts(label, {"text": text}, expect)


def _malformed_texts() -> Iterator[JsonObject]:
    jws, signature = SIGNED.jws(), SIGNED.signature
    latin_1 = b64url(replace(SALE, register_id="Büro").payload().encode("latin-1"))
    for label, text, error in (
        ("jws-two-parts", jws.rpartition(".")[0], "format.jws"),
        ("jws-four-parts", f"{jws}.AAAA", "format.jws"),
        ("jws-alg-none", jws.replace(HEADER, b64url(b'{"alg":"none"}')), "format.header"),
        ("jws-header-space", jws.replace(HEADER, b64url(b'{"alg": "ES256"}')), "format.header"),
        ("jws-latin-1", f"{HEADER}.{latin_1}.{b64url(signature)}", "format.encoding"),
        ("jws-der", _with_signature(encode_dss_signature(R, S)).jws(), "signature.length"),
        ("qr-status-word", _with_signature(signature + b"\x90\x00").qr(), "signature.length"),
        ("qr-misspelt-outage", _with_signature(OUTAGE.lower()).qr(), "signature.outage_text"),
        ("qr-unpadded", SIGNED.qr().rstrip("="), "format.signature"),
        (
            "qr-url-alphabet",
            f"{SIGNED.payload}_{b64(signature).replace('+', '-')}",
            "format.signature",
        ),
        ("qr-no-signature", SIGNED.payload, "format.fields"),
        ("ocr-unpadded", SIGNED.ocr().rstrip("="), "format.signature"),
    ):
        yield DECODE.rejects(label, {"text": text}, error)


def _signatures() -> Iterator[JsonObject]:
    def with_s(s: int) -> str:
        return _with_signature(R.to_bytes(32) + s.to_bytes(32)).jws()

    low, high = sorted((S, P256.group_order - S))
    altered = replace(SIGNED, payload=SIGNED.payload.replace("12,30", "12,31"))
    for label, text, device, valid in (
        ("qr", SIGNED.qr(), CARD, True),
        ("ocr", SIGNED.ocr(), CARD, True),
        ("low-s", with_s(low), CARD, True),
        ("high-s", with_s(high), CARD, True),
        ("r-starts-with-zero", _sale_whose_signature(lambda raw: raw[0] == 0).jws(), CARD, True),
        ("other-key", SIGNED.jws(), SPARE_CARD, False),
        ("altered-amount", altered.qr(), CARD, False),
        ("all-zero", _with_signature(bytes(64)).jws(), CARD, False),
        ("s-is-the-group-order", with_s(P256.group_order), CARD, False),
        ("outage", UNSIGNED.jws(), CARD, False),
    ):
        given: JsonObject = {"text": text, "public_key": b64(public_key_info(device.key))}
        yield SIGNATURE.accepts(label, given, {"valid": valid})


def _hashes() -> Iterator[JsonObject]:
    for label, member, text in (
        ("start", "register_id", SALE.register_id),
        ("start-unicode", "register_id", UNICODE.register_id),
        ("after-sale", "previous", SIGNED.jws()),
        ("after-outage", "previous", UNSIGNED.jws()),
    ):
        yield CHAIN.accepts(label, {member: text}, {"chain": chain_value(text)})

    outages = (Receipt(replace(SALE, receipt_id=str(n)).payload()) for n in itertools.count(2))
    for label, receipt in {
        "sale": SIGNED,
        "unicode-ids": _signed(UNICODE),
        "url-alphabet": next(each for each in outages if {"-", "_"} <= set(link_hash(each.qr()))),
    }.items():
        yield LINK.accepts(label, {"qr": receipt.qr()}, {"hash": link_hash(receipt.qr())})
