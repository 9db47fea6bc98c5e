"""The two sets of algorithms (TIM 1.3), with the constants of TIM 3.1.1, 3.2.5 and 7.4."""

import hashlib
from dataclasses import dataclass

from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec


@dataclass(frozen=True)
class Mode:
    name: str
    curve: ec.EllipticCurve
    hash: hashes.HashAlgorithm
    application: str
    signature_oid: str
    curve_oid: str
    hash_oid: str
    prime: str
    b: str
    generator: str

    @property
    def size(self) -> int:
        return self.curve.key_size // 8

    def digest(self, data: bytes) -> bytes:
        return hashlib.new(self.hash.name, data).digest()


P192 = Mode(
    "p192",
    ec.SECP192R1(),
    hashes.SHA1(),
    application="D27600014854494D",
    signature_oid="1.2.840.10045.4.1",
    curve_oid="1.2.840.10045.3.1.1",
    hash_oid="1.3.14.3.2.26",
    prime="FFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFEFFFFFFFFFFFFFFFF",
    b="64210519E59C80E70FA7E9AB72243049FEB8DEECC146B9B1",
    generator="188DA80EB03090F67CBF20EB43A18800F4FF0AFD82FF1012"
    "07192B95FFC8DA78631011ED6B24CDD573F977A11E794811",
)
P256 = Mode(
    "p256",
    ec.SECP256R1(),
    hashes.SHA256(),
    application="D27600017254494D",
    signature_oid="1.2.840.10045.4.3.2",
    curve_oid="1.2.840.10045.3.1.7",
    hash_oid="2.16.840.1.101.3.4.2.1",
    prime="FFFFFFFF00000001000000000000000000000000FFFFFFFFFFFFFFFFFFFFFFFF",
    b="5AC635D8AA3A93E7B3EBBD55769886BC651D06B0CC53B0F63BCE3C3E27D2604B",
    generator="6B17D1F2E12C4247F8BCE6E563A440F277037D812DEB33A0F4A13945D898C296"
    "4FE342E2FE1A7F9B8EE7EB4A7C0F9E162BCE33576B315ECECBB6406837BF51F5",
)
MODES = (P192, P256)
