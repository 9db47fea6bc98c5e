"""Dialogues with a signature card."""

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass

from cryptography.hazmat.primitives import hashes

from ...apdu import ANY_SHORT, OK, Script, Step, apdu
from ...encoding import JsonObject, b64, b64url
from ...keys import ec_key, raw_signature
from ...suite import Kind
from ..certificates import certify

SOURCE = (
    "Commands, ATRs and status words are those of A-Trust's card manual 0.3; digests and "
    "signatures are calculated by the generator. No physical card was recorded. Error codes are "
    "model-labelled."
)
CARD = Kind("rksv.card", "A-Trust card manual 0.3")
PAYLOAD = (
    "_R1-AT1_Kassa-🧾_7_2026-05-14T09:00:00_12,50_0,00_0,00_0,00_0,00_AAAAAAAAAAA=_5ae957ba"
    "_AAAAAAAAAAA="
)
SIGNED = f"eyJhbGciOiJFUzI1NiJ9.{b64url(PAYLOAD.encode())}".encode()
DIGEST = hashlib.sha256(SIGNED).digest()
KEY = ec_key("signature card")
CERTIFICATE = certify("Signature card", KEY).certificate
SIGNATURE = raw_signature(KEY, SIGNED, hashes.SHA256())


@dataclass(frozen=True)
class Model:
    atr: str
    directory: str
    certificate_file: str
    pin_reference: str


ACOS_04 = Model("3BBF11008131FE45455041000000000000000000000000F1", "DF70", "C002", "81")
CARDOS = Model("3BDF18008131FE588031B05202046405C903AC73B7B1D422", "DF01", "C000", "81")
ACOS_ID = Model("3BDF97008131FE4680319052410364050201AC73D622C0F8", "DF01", "C000", "8A")


def until_pin(model: Model, pin: str, status: bytes | None) -> Script:
    script = Script(bytes.fromhex(model.atr))
    for file in ("3F00", model.directory, model.certificate_file):
        script.steps.append(Step(apdu("00A4000C", bytes.fromhex(file)), OK))
    for offset in range(0, len(CERTIFICATE), 256):
        piece = CERTIFICATE[offset : offset + 256]
        end = OK if len(piece) == 256 else b"\x62\x82"
        script.steps.append(Step(apdu(f"00B0{offset:04x}", b"", ANY_SHORT), piece + end))
    script.answers = {step.command: step.response for step in script.steps if step.response}
    # A driver may know the card again by its certificate's end, and ask for the PIN's tries.
    script.answers[apdu(f"00B0{len(CERTIFICATE) - 32:04x}", b"", 32)] = CERTIFICATE[-32:] + OK
    script.answers[apdu(f"002000{model.pin_reference}")] = b"\x63\xc3"
    block = bytes.fromhex(f"2{len(pin)}{pin}".ljust(16, "F"))
    if model == ACOS_04:
        script.steps.append(Step(apdu("002241B6", bytes.fromhex("840188800144")), OK))
        block = pin.encode().ljust(8, b"\0")
    script.steps.append(Step(apdu(f"002000{model.pin_reference}", block), status))
    return script


def signing(model: Model, pin: str, response: bytes) -> Script:
    script = until_pin(model, pin, OK)
    if model == ACOS_04:
        script.steps.append(Step(apdu("002A9081", DIGEST), OK))
        script.steps.append(Step(apdu("002A9E9A", b"", ANY_SHORT), response))
    else:
        script.steps.append(Step(apdu("002A9E9A", DIGEST, 64), response))
    return script


def cases() -> Iterator[JsonObject]:
    def given(script: Script, pin: str = "123456") -> JsonObject:
        return {"script": script.json(), "pin": pin, "payload": PAYLOAD}

    signed: JsonObject = {"certificate": b64(CERTIFICATE), "signature": SIGNATURE.hex()}
    for label, model, pin in (
        ("acos-04", ACOS_04, "123456"),
        ("cardos", CARDOS, "123456"),
        ("acos-id", ACOS_ID, "123456"),
        ("4-digit-pin", ACOS_ID, "0042"),
    ):
        yield CARD.accepts(label, given(signing(model, pin, SIGNATURE + OK), pin), signed)
    for label, status, error in (
        ("wrong-pin-is-sent-once", "63C2", "signer.wrong_pin"),
        ("last-try-used", "63C0", "signer.pin_blocked"),
        ("blocked", "6983", "signer.pin_blocked"),
    ):
        yield CARD.rejects(label, given(until_pin(CARDOS, "123456", bytes.fromhex(status))), error)
    for label, response in (("no-key", b"\x6a\x88"), ("63-bytes", SIGNATURE[1:] + OK)):
        script = signing(ACOS_ID, "123456", response)
        yield CARD.rejects(label, given(script), "signer.misconfigured")
    foreign = Script(bytes.fromhex("3B6800000073C84013009000"))
    yield CARD.rejects("other-card-gets-no-pin", given(foreign), "signer.misconfigured")
