"""Private keys derived from a label, and signatures with them."""

import functools
import itertools
import math

from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from cryptography.hazmat.primitives.asymmetric.utils import decode_dss_signature
from cryptography.hazmat.primitives.serialization import Encoding, PublicFormat

from .seed import seeded_below, seeded_bytes

P256 = ec.SECP256R1()
P384 = ec.SECP384R1()
RSA_EXPONENT = 65537
SMALL_ODD_FACTORS = math.lcm(*range(3, 20_000, 2))


def ec_key(label: str, curve: ec.EllipticCurve = P256) -> ec.EllipticCurvePrivateKey:
    return ec.derive_private_key(1 + seeded_below(label, curve.group_order - 1), curve)


@functools.cache
def rsa_key(label: str, bits: int) -> rsa.RSAPrivateKey:
    p, q = _prime(f"{label} p", bits // 2), _prime(f"{label} q", bits // 2)
    d = pow(RSA_EXPONENT, -1, math.lcm(p - 1, q - 1))
    public = rsa.RSAPublicNumbers(RSA_EXPONENT, p * q)
    numbers = rsa.RSAPrivateNumbers(p, q, d, d % (p - 1), d % (q - 1), pow(q, -1, p), public)
    return numbers.private_key()


def public_key_info(key: ec.EllipticCurvePrivateKey) -> bytes:
    return key.public_key().public_bytes(Encoding.DER, PublicFormat.SubjectPublicKeyInfo)


def raw_signature(
    key: ec.EllipticCurvePrivateKey, message: bytes, digest: hashes.HashAlgorithm
) -> bytes:
    """Deterministic ECDSA, as r and s at their full length."""
    der = key.sign(message, ec.ECDSA(digest, deterministic_signing=True))
    return b"".join(part.to_bytes(key.key_size // 8) for part in decode_dss_signature(der))


def _prime(label: str, bits: int) -> int:
    # The two top bits give the modulus its full length. One Fermat test is enough, because
    # loading the key tests both factors properly.
    start = int.from_bytes(seeded_bytes(label, bits // 8)) | 0b11 << (bits - 2) | 1
    return next(
        n
        for n in itertools.count(start, 2)
        if math.gcd(n, SMALL_ODD_FACTORS) == 1 and n % RSA_EXPONENT != 1 and pow(2, n - 1, n) == 1
    )
