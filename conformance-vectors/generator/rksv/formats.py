"""The export (RKSV Anlage Z 3) and the ministry's cryptographic material container."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

from ..encoding import JsonObject, b64
from ..keys import public_key_info
from .device import Device
from .signed import Receipt


@dataclass(frozen=True)
class Group:
    device: Device
    receipts: Sequence[Receipt]

    def json(self) -> JsonObject:
        return {
            "Signaturzertifikat": b64(self.device.certificate or b""),
            "Zertifizierungsstellen": [b64(issuer) for issuer in self.device.issuers],
            "Belege-kompakt": [receipt.jws() for receipt in self.receipts],
        }


@dataclass(frozen=True)
class Entry:
    id: str
    type: Literal["certificate", "public_key"]
    der: bytes

    def json(self) -> JsonObject:
        return {
            "id": self.id,
            "signatureDeviceType": self.type.upper(),
            "signatureCertificateOrPublicKey": b64(self.der),
        }


def entry_of(device: Device) -> Entry:
    if device.certificate:
        return Entry(device.serial, "certificate", device.certificate)
    return Entry(device.serial, "public_key", public_key_info(device.key))


def export(*groups: Group) -> JsonObject:
    return {"Belege-Gruppe": [group.json() for group in groups]}


def container(aes_key: bytes | None, entries: Iterable[Entry]) -> JsonObject:
    secret: JsonObject = {} if aes_key is None else {"base64AESKey": b64(aes_key)}
    return secret | {"certificateOrPublicKeyMap": {entry.id: entry.json() for entry in entries}}
