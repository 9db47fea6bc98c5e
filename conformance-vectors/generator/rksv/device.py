"""Signing devices of open and closed systems."""

from dataclasses import dataclass

from cryptography.hazmat.primitives.asymmetric import ec

from ..keys import ec_key
from .certificates import Holder, PrivateKey, Scheme, certify


@dataclass(frozen=True)
class Device:
    algorithm: str
    serial: str
    key: ec.EllipticCurvePrivateKey
    certificate: bytes | None = None
    issuers: tuple[bytes, ...] = ()


def certified_device(
    name: str, issuer: Holder, scheme: Scheme = "sha256", forger: PrivateKey | None = None
) -> Device:
    key = ec_key(name)
    holder = certify(name, key, issuer, scheme=scheme, forger=forger)
    serial = f"{holder.parsed.serial_number:x}"
    return Device("R1-AT1", serial, key, holder.certificate, holder.issuers)


def closed_device(key_id: str) -> Device:
    return Device("R1-AT0", key_id, ec_key(key_id))
