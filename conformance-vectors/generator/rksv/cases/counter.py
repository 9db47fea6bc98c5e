"""The turnover counter and its key."""

from collections.abc import Iterator

from ...encoding import JsonObject, b64
from ...suite import Kind
from ..turnover import encrypt, key_checksum
from .samples import AES_KEY, UNICODE

SOURCE = (
    "Calculated by the generator from the RKSV annex; the key checksum follows A-Trust/RKSV on "
    "GitHub. Error codes are model-labelled."
)
ENCRYPT = Kind("rksv.counter.encrypt", "RKSV Anlage Z 9")
DECRYPT = Kind("rksv.counter.decrypt", "RKSV Anlage Z 10")
CHECKSUM = Kind("rksv.aes_key_checksum", "FinanzOnline")


def cases() -> Iterator[JsonObject]:
    for label, cents, width, register_id, receipt_id in (
        ("zero", 0, 8, "KASSE-1", "1"),
        ("unicode-ids", 1680, 8, UNICODE.register_id, UNICODE.receipt_id),
        ("minus-one", -1, 6, "KASSE-1", "2"),
        ("largest-in-5-bytes", 2**39 - 1, 5, "KASSE-1", "3"),
        ("smallest-in-5-bytes", -(2**39), 5, "KASSE-1", "4"),
        ("beyond-53-bits", 2**53 + 1, 8, "KASSE-1", "5"),
        ("beyond-64-bits", 2**100 + 12345, 16, "KASSE-1", "6"),
        ("smallest-in-16-bytes", -(2**127), 16, "KASSE-1", "7"),
    ):
        ids: JsonObject = {
            "key": b64(AES_KEY),
            "register_id": register_id,
            "receipt_id": receipt_id,
        }
        counter = encrypt(AES_KEY, register_id, receipt_id, cents, width)
        plain: JsonObject = {"cents": str(cents), "bytes": width}
        yield ENCRYPT.accepts(label, ids | plain, {"counter": counter})
        yield DECRYPT.accepts(label, ids | {"counter": counter}, {"cents": str(cents)})

    ids = {"key": b64(AES_KEY), "register_id": "KASSE-1", "receipt_id": "2"}
    for label, cents, width, error in (
        ("4-bytes", 1, 4, "counter.length"),
        ("17-bytes", 1, 17, "counter.length"),
        ("above-5-bytes", 2**39, 5, "counter.overflow"),
        ("below-5-bytes", -(2**39) - 1, 5, "counter.overflow"),
        ("above-8-bytes", 2**63, 8, "counter.overflow"),
    ):
        yield ENCRYPT.rejects(label, ids | {"cents": str(cents), "bytes": width}, error)
    short_key: JsonObject = {"key": b64(AES_KEY[:16]), "cents": "1", "bytes": 8}
    yield ENCRYPT.rejects("128-bit-key", ids | short_key, "key.aes_length")
    yield DECRYPT.rejects("4-bytes", ids | {"counter": b64(bytes(4))}, "counter.length")
    yield DECRYPT.rejects("url-alphabet", ids | {"counter": "AAAA-AAAAAA="}, "format.counter")

    for label, key in {"key": AES_KEY, "all-ones": b"\xff" * 32}.items():
        yield CHECKSUM.accepts(label, {"key": b64(key)}, {"checksum": key_checksum(key)})
    yield CHECKSUM.rejects("33-bytes", {"key": b64(AES_KEY + b"\n")}, "key.aes_length")
