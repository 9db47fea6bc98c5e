"""RSASSA-PSS with a fixed salt (RFC 8017, 9.1.1); `cryptography` always draws a random one."""

from hashlib import sha256

from cryptography.hazmat.primitives.asymmetric import rsa

from ..seed import seeded_bytes

SALT = seeded_bytes("PSS salt", 32)


def sign(key: rsa.RSAPrivateKey, message: bytes) -> bytes:
    """Signs with SHA-256 and MGF1-SHA-256. The key size must be a multiple of 8."""
    length = key.key_size // 8
    digest = sha256(bytes(8) + sha256(message).digest() + SALT).digest()
    block_length = length - len(digest) - 1
    mask = b"".join(sha256(digest + i.to_bytes(4)).digest() for i in range(length // 32))
    masked = int.from_bytes(b"\x01" + SALT) ^ int.from_bytes(mask[:block_length])
    masked &= (1 << (8 * block_length - 1)) - 1
    encoded = int.from_bytes(masked.to_bytes(block_length) + digest + b"\xbc")
    numbers = key.private_numbers()
    return pow(encoded, numbers.d, numbers.public_numbers.n).to_bytes(length)
