"""A TIM's certificate (TIM 7.6), written by hand to have the quirks of real ones."""

from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import padding, rsa
from cryptography.hazmat.primitives.serialization import Encoding, PublicFormat

from ..keys import rsa_key
from ..seed import seeded_below
from ..tree import tlv
from .modes import Mode
from .objects import oid

ISSUER = "Example TIM issuer"
COMMENT = "2.16.840.1.113730.1.13"
SHA256_WITH_RSA = tlv(0x30, oid("1.2.840.113549.1.1.11").wire + b"\x05\x00")


def issuer_certificate() -> bytes:
    key = _issuer_key().public_key().public_bytes(Encoding.DER, PublicFormat.SubjectPublicKeyInfo)
    authority = _extension("2.5.29.19", True, _sequence(b"\x01\x01\xff"))
    return _certificate(ISSUER, key, [authority], _issuer_key())


def key_info(mode: Mode, point: bytes, explicit: bool = False) -> bytes:
    """`point` is x and y. The curve is named, or `explicit` with the parameters of TIM 7.4."""
    parameters = oid(mode.curve_oid).wire
    if explicit:
        prime = int(mode.prime, 16)
        parameters = _sequence(
            _integer(1),
            _sequence(oid("1.2.840.10045.1.1").wire, _integer(prime)),
            _sequence(tlv(4, (prime - 3).to_bytes(mode.size)), tlv(4, bytes.fromhex(mode.b))),
            tlv(4, bytes.fromhex("04" + mode.generator)),
            _integer(mode.curve.group_order),
            _integer(1),
        )
    algorithm = _sequence(oid("1.2.840.10045.2.1").wire, parameters)
    return _sequence(algorithm, tlv(3, b"\x00\x04" + point))


def tim_certificate(
    name: str, key: bytes, *, strict: bool = True, forged: bool = False, filler: int = 0
) -> bytes:
    """Unless `strict`, it spells out `critical FALSE`. A `filler` makes it longer."""
    usage = tlv(3, b"\x07\x80" if strict else b"\x00\x80")
    extensions = [_extension("2.5.29.15", strict, usage)]
    if filler:
        extensions.append(_extension(COMMENT, None, tlv(0x16, b"x" * filler)))
    return _certificate(name, key, extensions, rsa_key("forger", 2048) if forged else _issuer_key())


def _issuer_key() -> rsa.RSAPrivateKey:
    return rsa_key(ISSUER, 2048)


def _certificate(name: str, key: bytes, extensions: list[bytes], by: rsa.RSAPrivateKey) -> bytes:
    body = _sequence(
        tlv(0xA0, _integer(2)),
        _integer(2**28 + seeded_below(f"serial of {name}", 2**30)),
        SHA256_WITH_RSA,
        _name(ISSUER),
        _sequence(tlv(0x17, b"090101000000Z"), tlv(0x17, b"440101000000Z")),
        _name(name),
        key,
        tlv(0xA3, _sequence(*extensions)),
    )
    signature = by.sign(body, padding.PKCS1v15(), hashes.SHA256())
    return _sequence(body, SHA256_WITH_RSA, tlv(3, b"\x00" + signature))


def _extension(identifier: str, critical: bool | None, value: bytes) -> bytes:
    mark = b"" if critical is None else tlv(1, b"\xff" if critical else b"\x00")
    return _sequence(oid(identifier).wire, mark, tlv(4, value))


def _name(common_name: str) -> bytes:
    parts = {"2.5.4.10": "Example only", "2.5.4.3": common_name}
    pairs = (_sequence(oid(kind).wire, tlv(0x0C, part.encode())) for kind, part in parts.items())
    return _sequence(*(tlv(0x31, pair) for pair in pairs))


def _sequence(*parts: bytes) -> bytes:
    return tlv(0x30, b"".join(parts))


def _integer(number: int) -> bytes:
    return tlv(2, number.to_bytes(number.bit_length() // 8 + 1))
