"""Repeatable stand-ins for randomness. Everything derived here is public."""

import hashlib


def seeded_bytes(label: str, length: int) -> bytes:
    return hashlib.shake_256(f"rksv vectors: {label}".encode()).digest(length)


def seeded_below(label: str, limit: int) -> int:
    return int.from_bytes(seeded_bytes(label, 64)) % limit
