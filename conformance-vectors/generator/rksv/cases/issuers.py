"""Audits in which the signing key is known only through its issuers, or not at all."""

from collections.abc import Iterator
from dataclasses import replace

from ...encoding import JsonObject
from ...keys import P384, ec_key, rsa_key
from ..certificates import Holder, Scheme, certify
from ..device import Device, certified_device, closed_device
from ..formats import Entry, Group, container, entry_of, export
from ..register import Register
from .samples import AES_KEY, CARD, ROOT, sell, started
from .verdicts import audit, given, incomplete, invalid, valid

SOURCE = "Certificates and exports built by the generator. Verdicts are model-labelled."
ISSUERS = audit("RKSV Anlage Z 3, 16")
# Its group has an empty certificate.
UNCERTIFIED = replace(CARD, certificate=None, issuers=())


def cases() -> Iterator[JsonObject]:
    rsa_2048 = certify("Example RSA-2048 root", rsa_key("root", 2048), authority=True)
    rsa_4096 = certify("Example RSA-4096 root", rsa_key("large root", 4096), authority=True)
    p384 = certify("Example P-384 root", ec_key("P-384 root", P384), authority=True)
    yield from _genuine(rsa_2048, rsa_4096, p384)
    yield from _forged(rsa_2048, p384)
    yield from _unproven(p384)
    yield from _holders()
    yield from _without_certificate()
    yield from _other_register()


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


def _two_cards(first: Device, second: Device) -> Register:
    """Two receipts of each."""
    register = started(first, sales=1)
    register.device = second
    sell(register, 2)
    return register


def _holders() -> Iterator[JsonObject]:
    first, aes_only = _card(ROOT), container(AES_KEY, [])
    # Punctuation gives it another serial and key, and leaves the holder the same.
    renewed, stranger = certified_device("Example: card", ROOT), certified_device("Other", ROOT)
    for label, second, vouched, is_valid in (
        ("renewed-card", renewed, [], True),
        ("other-holder", stranger, [], False),
        ("other-holder-vouched-for", stranger, [stranger.certificate or b""], True),
    ):
        register = _two_cards(first, second)
        parts = [export(Group(first, register.receipts[:2]), Group(second, register.receipts[2:]))]
        yield ISSUERS.accepts(
            label,
            given(register, parts=parts, keys=aes_only, certificates=[ROOT.certificate, *vouched]),
            valid(register) if is_valid else incomplete(register),
        )

    register = _two_cards(first, renewed)
    later = export(Group(UNCERTIFIED, register.receipts), Group(first, []), Group(renewed, []))
    yield ISSUERS.accepts(
        "certificates-in-later-groups",
        given(register, parts=[later], keys=aes_only, certificates=[ROOT.certificate]),
        valid(register),
    )


def _without_certificate() -> Iterator[JsonObject]:
    def alone(register: Register) -> JsonObject:
        parts = [export(Group(UNCERTIFIED, register.receipts))]
        return given(register, parts=parts, keys=container(AES_KEY, []))

    register = started(sales=3)
    yield ISSUERS.accepts("recovered-key", alone(register), incomplete(register))

    impostor = replace(CARD, key=ec_key("impostor"))
    register = _two_cards(CARD, impostor)
    expect = invalid(register, ("signature", 3))
    yield ISSUERS.accepts("two-keys-under-one-serial", alone(register), expect)

    register = started(impostor)
    register.device = CARD
    sell(register, 3)
    expect = invalid(register, ("signature", 1))
    yield ISSUERS.accepts("first-receipt-lacks-the-common-key", alone(register), expect)


def _other_register() -> Iterator[JsonObject]:
    closed = closed_device("U:ATU00000000-K1")
    for label, own, other in (
        ("key-file-of-another-register", CARD, certified_device("Other", ROOT)),
        ("same-key-id-in-another-register", closed, replace(closed, key=ec_key("other"))),
    ):
        register = started(own, sales=2)
        keys = container(bytes(range(32)), [entry_of(other)])
        yield ISSUERS.accepts(label, given(register, keys=keys), incomplete(register))
