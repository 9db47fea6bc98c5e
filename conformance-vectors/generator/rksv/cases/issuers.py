"""Audits in which trust in the signing certificate has to come from its issuers."""

from collections.abc import Iterator

from ...encoding import JsonObject
from ...keys import P384, ec_key, rsa_key
from ..certificates import Holder, Scheme, certify
from ..device import Device, certified_device
from ..formats import Entry, container
from ..register import Register
from .samples import AES_KEY, CARD, ROOT, started
from .verdicts import audit, given, incomplete, invalid, valid

SOURCE = "Certificates and exports built by the generator. Verdicts are model-labelled."
ISSUERS = audit("RKSV Anlage Z 3, 16")


def cases() -> Iterator[JsonObject]:
    rsa_2048 = certify("Example RSA-2048 root", rsa_key("root", 2048), authority=True)
    rsa_4096 = certify("Example RSA-4096 root", rsa_key("large root", 4096), authority=True)
    p384 = certify("Example P-384 root", ec_key("P-384 root", P384), authority=True)
    yield from _genuine(rsa_2048, rsa_4096, p384)
    yield from _forged(rsa_2048, p384)
    yield from _unproven(p384)


def _vouching_for(certificate: bytes, register: Register) -> JsonObject:
    return given(register, keys=container(AES_KEY, []), certificates=[certificate])


def _card(issuer: Holder) -> Device:
    return certified_device("Example card", issuer)


def _genuine(rsa_2048: Holder, rsa_4096: Holder, p384: Holder) -> Iterator[JsonObject]:
    intermediate = certify(
        "Example intermediate", rsa_key("intermediate", 2048), rsa_4096, authority=True
    )
    chains: list[tuple[str, Holder, Scheme]] = [
        ("rsa-2048-sha1", rsa_2048, "sha1"),
        ("rsa-2048-sha256", rsa_2048, "sha256"),
        ("rsa-2048-sha384", rsa_2048, "sha384"),
        ("rsa-2048-pss", rsa_2048, "pss"),
        ("rsa-4096-sha256", rsa_4096, "sha256"),
        ("rsa-4096-sha512", rsa_4096, "sha512"),
        ("p256-sha256", ROOT, "sha256"),
        ("p384-sha256", p384, "sha256"),
        ("p384-sha384", p384, "sha384"),
        ("intermediate", intermediate, "sha256"),
    ]
    for label, issuer, scheme in chains:
        register = started(certified_device("Example card", issuer, scheme), sales=1)
        root = register.device.issuers[-1]
        yield ISSUERS.accepts(f"issuer-{label}", _vouching_for(root, register), valid(register))

    register = started(sales=1)
    entry = Entry(f"{ROOT.parsed.serial_number:x}", "certificate", ROOT.certificate)
    keys = container(AES_KEY, [entry])
    yield ISSUERS.accepts("root-in-container", given(register, keys=keys), valid(register))
    itself = _vouching_for(CARD.certificate or b"", register)
    yield ISSUERS.accepts("signer-vouched-for", itself, valid(register))


def _forged(rsa_2048: Holder, p384: Holder) -> Iterator[JsonObject]:
    rsa_forger, ec_forger = rsa_key("intermediate", 2048), ec_key("forger", P384)
    false_intermediate = certify(
        "Example intermediate", ec_key("intermediate"), p384, authority=True, forger=ec_forger
    )
    for label, device in {
        "rsa": certified_device("Example card", rsa_2048, "sha256", rsa_forger),
        "pss": certified_device("Example card", rsa_2048, "pss", rsa_forger),
        "p384": certified_device("Example card", p384, "sha384", ec_forger),
        "on-intermediate": _card(false_intermediate),
    }.items():
        register = started(device, sales=1)
        yield ISSUERS.accepts(
            f"false-issuer-signature-{label}",
            _vouching_for(device.issuers[-1], register),
            invalid(register, ("certificate", 1)),
        )


def _unproven(unrelated: Holder) -> Iterator[JsonObject]:
    leaf = certify("Example card that issues", ec_key("issuing card"), ROOT)
    for label, device, vouched in (
        ("issuer-is-a-leaf", _card(leaf), ROOT),
        ("vouched-issuer-is-a-leaf", _card(leaf), leaf),
        ("unrelated-root", CARD, unrelated),
    ):
        register = started(device, sales=1)
        yield ISSUERS.accepts(
            label, _vouching_for(vouched.certificate, register), incomplete(register)
        )
    register = started(sales=1)
    nothing = given(register, keys=container(AES_KEY, []))
    yield ISSUERS.accepts("root-only-in-export", nothing, incomplete(register))
