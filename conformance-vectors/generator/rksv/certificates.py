"""X.509 certificates for signing devices and their issuers."""

from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Literal, TypeAlias

from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec, padding, rsa
from cryptography.hazmat.primitives.serialization import Encoding
from cryptography.x509.oid import NameOID

from ..seed import seeded_below
from . import pss

PrivateKey: TypeAlias = ec.EllipticCurvePrivateKey | rsa.RSAPrivateKey
Scheme: TypeAlias = Literal["sha1", "sha256", "sha384", "sha512", "pss"]

REGISTER_OWNER = x509.ObjectIdentifier("1.2.40.0.10.1.11.1")  # RKSV Anlage Z 16
VAT_NUMBER = b"\x0c\x0bATU00000000"  # a DER UTF8String
SHA256_WITH_RSA = bytes.fromhex("06092a864886f70d01010b")
SHA1_WITH_RSA = bytes.fromhex("06092a864886f70d010105")


@dataclass(frozen=True)
class Holder:
    """A key, its certificate, and the certificates of its issuers with the root last."""

    key: PrivateKey
    certificate: bytes
    issuers: tuple[bytes, ...]

    @property
    def parsed(self) -> x509.Certificate:
        return x509.load_der_x509_certificate(self.certificate)


def certify(
    name: str,
    key: PrivateKey,
    issuer: Holder | None = None,
    *,
    authority: bool = False,
    scheme: Scheme = "sha256",
    forger: PrivateKey | None = None,
) -> Holder:
    """Issues a certificate, self-signed without `issuer`. A `forger` signs in the issuer's name."""
    subject = x509.Name(
        [
            x509.NameAttribute(NameOID.COUNTRY_NAME, "AT"),
            x509.NameAttribute(NameOID.ORGANIZATION_NAME, "Example only"),
            x509.NameAttribute(NameOID.COMMON_NAME, name),
        ]
    )
    issuer_key = issuer.key if issuer else key
    usage = x509.KeyUsage(
        digital_signature=not authority,
        content_commitment=not authority,
        key_encipherment=False,
        data_encipherment=False,
        key_agreement=False,
        key_cert_sign=authority,
        crl_sign=authority,
        encipher_only=False,
        decipher_only=False,
    )
    builder = (
        x509.CertificateBuilder()
        .subject_name(subject)
        .issuer_name(issuer.parsed.subject if issuer else subject)
        .public_key(key.public_key())
        .serial_number(2**28 + seeded_below(f"serial of {name}", 2**30))
        .not_valid_before(datetime(2024, 1, 1, tzinfo=UTC))
        .not_valid_after(datetime(2044, 1, 1, tzinfo=UTC))
        .add_extension(x509.BasicConstraints(ca=authority, path_length=None), critical=True)
        .add_extension(usage, critical=True)
        .add_extension(x509.SubjectKeyIdentifier.from_public_key(key.public_key()), critical=False)
        .add_extension(
            x509.AuthorityKeyIdentifier.from_issuer_public_key(issuer_key.public_key()),
            critical=False,
        )
    )
    if not authority:
        owner = x509.UnrecognizedExtension(REGISTER_OWNER, VAT_NUMBER)
        builder = builder.add_extension(owner, critical=False)
    issuers = (issuer.certificate, *issuer.issuers) if issuer else ()
    return Holder(key, _sign(builder, forger or issuer_key, scheme), issuers)


def _sign(builder: x509.CertificateBuilder, key: PrivateKey, scheme: Scheme) -> bytes:
    digest: hashes.SHA256 | hashes.SHA384 | hashes.SHA512 = hashes.SHA256()
    if scheme == "sha384":
        digest = hashes.SHA384()
    elif scheme == "sha512":
        digest = hashes.SHA512()
    if isinstance(key, ec.EllipticCurvePrivateKey):
        return builder.sign(key, digest, ecdsa_deterministic=True).public_bytes(Encoding.DER)

    # The builder offers neither a fixed salt nor SHA-1. An RSA signature has a fixed length and
    # ends the certificate, so it can be replaced in place.
    salted = padding.PSS(padding.MGF1(digest), len(pss.SALT)) if scheme == "pss" else None
    draft = builder.sign(key, digest, rsa_padding=salted)
    unsigned = draft.public_bytes(Encoding.DER).removesuffix(draft.signature)
    if scheme == "pss":
        return unsigned + pss.sign(key, draft.tbs_certificate_bytes)
    if scheme == "sha1":
        body = draft.tbs_certificate_bytes.replace(SHA256_WITH_RSA, SHA1_WITH_RSA)
        signature = key.sign(body, padding.PKCS1v15(), hashes.SHA1())
        return unsigned.replace(SHA256_WITH_RSA, SHA1_WITH_RSA) + signature
    return unsigned + draft.signature
