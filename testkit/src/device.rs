//! A signing device with its certificate.

use data_encoding::{BASE64, HEXLOWER};
use p256::elliptic_curve::ops::Reduce;
use p256::elliptic_curve::point::AffineCoordinates;
use p256::pkcs8::EncodePublicKey;
use p256::{FieldBytes, ProjectivePoint, PublicKey, Scalar};

use crate::sha256;

const ECDSA_WITH_SHA256: &[u8] = b"\x30\x0a\x06\x08\x2a\x86\x48\xce\x3d\x04\x03\x02";

/// A key that follows from its serial. It signs with one fixed nonce, which makes a million
/// signatures in seconds and gives the key away to anyone who sees two.
#[derive(Clone)]
pub struct Device {
    /// What its receipts carry: a serial in hexadecimal, or a key id.
    pub serial: String,
    secret: Scalar,
    r: Scalar,
    nonce_inverse: Scalar,
}

fn scalar(bytes: [u8; 32]) -> Scalar {
    Scalar::reduce(&FieldBytes::from(bytes))
}

fn der(tag: u8, parts: &[&[u8]]) -> Vec<u8> {
    let content = parts.concat();
    let [high, low] = u16::try_from(content.len()).expect("a short certificate").to_be_bytes();
    let head = match content.len() {
        ..0x80 => vec![tag, low],
        0x80..0x100 => vec![tag, 0x81, low],
        _ => vec![tag, 0x82, high, low],
    };
    [head, content].concat()
}

fn name() -> Vec<u8> {
    let common_name = der(0x30, &[b"\x06\x03\x55\x04\x03", &der(0x0c, &[b"TEST till"])]);
    der(0x30, &[&der(0x31, &[&common_name])])
}

impl Device {
    /// The device with this serial or key id.
    pub fn new(serial: &str) -> Self {
        let nonce = scalar(sha256(format!("nonce of {serial}")));
        Self {
            serial: serial.into(),
            secret: scalar(sha256(format!("key of {serial}"))),
            r: scalar((ProjectivePoint::GENERATOR * nonce).to_affine().x().into()),
            nonce_inverse: nonce.invert().expect("a nonce that is not zero"),
        }
    }

    /// r and s over the SHA-256 digest of `message`.
    pub fn sign(&self, message: impl AsRef<[u8]>) -> Vec<u8> {
        let s = self.nonce_inverse * (scalar(sha256(message)) + self.r * self.secret);
        [self.r.to_bytes(), s.to_bytes()].concat()
    }

    /// A signature of [`Self::sign`] in DER.
    pub fn in_der(signature: &[u8]) -> Vec<u8> {
        p256::ecdsa::Signature::from_slice(signature).expect("r and s").to_der().as_bytes().to_vec()
    }

    /// The SubjectPublicKeyInfo.
    pub fn public_key(&self) -> Vec<u8> {
        let point = (ProjectivePoint::GENERATOR * self.secret).to_affine();
        PublicKey::from_affine(point).expect("a key").to_public_key_der().expect("DER").into_vec()
    }

    /// A self-signed certificate for 2015 to 2048. The serial must be whole bytes, the first below 80.
    pub fn certificate(&self) -> Vec<u8> {
        self.certificate_naming(&name())
    }

    /// Like [`Self::certificate`], but it claims the issuer whose name is this DER.
    pub fn certificate_naming(&self, issuer: &[u8]) -> Vec<u8> {
        self.certificate_with(issuer, [&[], &[]])
    }

    /// One that looks like a provider's: it names another issuer, and has the owner's OID.
    pub fn official_certificate(&self) -> Vec<u8> {
        let issuer = der(0x30, &[b"\x06\x03\x55\x04\x03", &der(0x0c, &[b"Some provider"])]);
        let owner = der(0x04, &[&der(0x0c, &[b"UID ATU12345678"])]);
        let extension = der(0x30, &[b"\x06\x07\x2a\x28\x00\x0a\x01\x0b\x01", &owner]);
        let extensions = der(0xa3, &[&der(0x30, &[&extension])]);
        let version = b"\xa0\x03\x02\x01\x02";
        self.certificate_with(&der(0x30, &[&der(0x31, &[&issuer])]), [version, &extensions])
    }

    fn certificate_with(&self, issuer: &[u8], [version, extensions]: [&[u8]; 2]) -> Vec<u8> {
        let serial = der(0x02, &[&HEXLOWER.decode(self.serial.as_bytes()).expect("hexadecimal")]);
        let validity = der(0x30, &[b"\x17\x0d150101000000Z", b"\x17\x0d490101000000Z"]);
        let body = der(
            0x30,
            &[
                version,
                &serial,
                ECDSA_WITH_SHA256,
                issuer,
                &validity,
                &name(),
                &self.public_key(),
                extensions,
            ],
        );
        let signature = der(0x03, &[b"\0", &Self::in_der(&self.sign(&body))]);
        der(0x30, &[&body, ECDSA_WITH_SHA256, &signature])
    }

    /// Whether it belongs to a closed system.
    pub fn is_closed(&self) -> bool {
        self.serial.contains(':')
    }

    /// Its entry in a key container.
    pub fn entry(&self) -> serde_json::Value {
        let (kind, der) = match self.is_closed() {
            true => ("PUBLIC_KEY", self.public_key()),
            false => ("CERTIFICATE", self.certificate()),
        };
        serde_json::json!({
            "id": self.serial,
            "signatureDeviceType": kind,
            "signatureCertificateOrPublicKey": BASE64.encode(&der),
        })
    }
}

/// The certificate with an identifier that nobody knows in place of ECDSA with SHA-256.
pub fn with_unknown_algorithm(certificate: &[u8]) -> Vec<u8> {
    let mut changed = certificate.to_vec();
    for (at, bytes) in certificate.windows(ECDSA_WITH_SHA256.len()).enumerate() {
        if bytes == ECDSA_WITH_SHA256 {
            changed[at + bytes.len() - 1] = 99;
        }
    }
    changed
}
