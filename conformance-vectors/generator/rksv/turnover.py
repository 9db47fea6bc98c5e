"""The encrypted turnover counter (RKSV Anlage Z 8 to 10)."""

from hashlib import sha256

from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes

from ..encoding import b64

CANCELLATION = b64(b"STO")
TRAINING = b64(b"TRA")


def encrypt(key: bytes, register_id: str, receipt_id: str, cents: int, width: int) -> str:
    iv = sha256((register_id + receipt_id).encode()).digest()[:16]
    encryptor = Cipher(algorithms.AES(key), modes.CTR(iv)).encryptor()
    return b64(encryptor.update(cents.to_bytes(width, "big", signed=True)))


def key_checksum(key: bytes) -> str:
    return b64(sha256(b64(key).encode()).digest()[:3])
