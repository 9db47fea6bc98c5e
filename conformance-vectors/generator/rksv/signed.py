"""A signed receipt and its texts: JWS (RKSV Anlage Z 6), QR (Z 12) and OCR (Z 14)."""

from base64 import b64decode
from dataclasses import dataclass
from hashlib import sha256

from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec

from ..encoding import b32, b64, b64url
from ..keys import raw_signature

HEADER = b64url(b'{"alg":"ES256"}')
OUTAGE = b"Sicherheitseinrichtung ausgefallen"


@dataclass(frozen=True)
class Receipt:
    payload: str
    signature: bytes = OUTAGE

    def jws(self) -> str:
        return f"{_signing_input(self.payload)}.{b64url(self.signature)}"

    def qr(self) -> str:
        return f"{self.payload}_{b64(self.signature)}"

    def ocr(self) -> str:
        head, counter, serial, chain = self.payload.rsplit("_", 3)
        counter, chain = b32(b64decode(counter)), b32(b64decode(chain))
        return "_".join((head, counter, serial, chain, b32(self.signature)))


def sign(payload: str, key: ec.EllipticCurvePrivateKey) -> Receipt:
    return Receipt(payload, raw_signature(key, _signing_input(payload).encode(), hashes.SHA256()))


def chain_value(previous: str) -> str:
    """Takes the previous JWS or, for a start receipt, the register id."""
    return b64(sha256(previous.encode()).digest()[:8])


def link_hash(qr: str) -> str:
    return b64url(sha256(qr.encode()).digest()[:8])


def _signing_input(payload: str) -> str:
    return f"{HEADER}.{b64url(payload.encode())}"
