//! One's own certificate and key.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;
use std::{fmt, io};

use rustls::pki_types::PrivateKeyDer;
use rustls::pki_types::pem::PemObject;
use rustls::sign::{CertifiedKey, SigningKey};
use rustls::{SignatureAlgorithm, SignatureScheme};
use tillseal_core::crypto::Certificate;
use x509_cert::der::Encode;
use zeroize::Zeroizing;

use super::brainpool;
use super::signature::{Parsed, side_by_side};
use crate::sicct::SicctError;
use crate::{Error, secret_file};

/// A certificate with its private key, for a terminal or a client. The key is RSA, or on P-256,
/// P-384, brainpoolP256r1 or brainpoolP384r1.
#[derive(Clone)]
pub struct Identity {
    certificate: Certificate,
    pub(super) certified: Arc<CertifiedKey>,
}

impl Identity {
    /// From the contents of two files, PEM or DER. `certificates` holds the one for `key`, and any
    /// issuers to send along. The key is not encrypted. One PEM file may serve as both.
    pub fn new(certificates: &[u8], key: &[u8]) -> Result<Self, SicctError> {
        Self::of_chain(Certificate::from_file(certificates)?, key)
    }

    /// As [`Self::new`], from files.
    pub fn from_files(certificates: &Path, key: &Path) -> Result<Self, SicctError> {
        Self::of_chain(read_certificates(certificates)?, &read(key)?)
    }

    /// A new P-256 key with a self-signed certificate that does not expire.
    pub fn generate(name: &str) -> Result<Self, SicctError> {
        let pem = generate_pem(name)?;
        Self::new(pem.as_bytes(), pem.as_bytes())
    }

    /// The identity in a PEM file. If there is no such file, one is generated, which only its
    /// owner can read.
    pub fn load_or_generate(path: &Path, name: &str) -> Result<Self, SicctError> {
        if !path.exists() {
            let pem = generate_pem(name)?;
            let write = || {
                path.parent()
                    .filter(|folder| *folder != "")
                    .map(secret_file::create_folder)
                    .transpose()?;
                let _lock = secret_file::lock(
                    &secret_file::beside(path, ".lock"),
                    Duration::from_secs(10),
                )?;
                // Of two first starts at once, the second takes the key of the first.
                if path.exists() { Ok(()) } else { secret_file::replace(path, pem.as_bytes()) }
            };
            write()
                .map_err(|error: io::Error| SicctError::File(path.into(), Error::Write(error)))?;
        }
        Self::from_files(path, path)
    }

    /// The certificate for the key.
    pub fn certificate(&self) -> &Certificate {
        &self.certificate
    }

    fn of_chain(mut chain: Vec<Certificate>, key: &[u8]) -> Result<Self, SicctError> {
        let key = signing_key(key).ok_or(SicctError::BadKey)?;
        let public = key.public_key().ok_or(SicctError::BadKey)?;
        let own = chain.iter().position(|certificate| {
            Parsed::new(certificate.der())
                .is_some_and(|parsed| parsed.key().to_der().is_ok_and(|der| der == *public))
        });
        // TLS wants it first, wherever the file has it.
        chain[..=own.ok_or(SicctError::KeyMismatch)?].rotate_right(1);
        let ders = chain.iter().map(|certificate| certificate.der().to_vec().into()).collect();
        Ok(Self {
            certificate: chain.swap_remove(0),
            certified: Arc::new(CertifiedKey::new(ders, key)),
        })
    }

    /// The counterpart of [`super::is_pairing_signature`].
    pub(in crate::sicct) fn sign_for_pairing(&self, message: &[u8]) -> Option<Vec<u8>> {
        use SignatureScheme::{ECDSA_NISTP256_SHA256, ECDSA_NISTP384_SHA384, RSA_PSS_SHA256};
        let key = &self.certified.key;
        let signer =
            key.choose_scheme(&[ECDSA_NISTP256_SHA256, ECDSA_NISTP384_SHA384, RSA_PSS_SHA256])?;
        let signature = signer.sign(message).ok()?;
        if key.algorithm() == SignatureAlgorithm::RSA {
            return Some(signature);
        }
        let point = Parsed::new(self.certificate.der())?.key().subject_public_key.raw_bytes().len();
        side_by_side(&signature, point / 2)
    }
}

impl fmt::Debug for Identity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Identity")
            .field("fingerprint", &self.certificate.fingerprint())
            .finish_non_exhaustive()
    }
}

fn signing_key(file: &[u8]) -> Option<Arc<dyn SigningKey>> {
    let text = Zeroizing::new(tillseal_core::decode_text(file));
    // The PEM reader wants each marker at the start of its line.
    let lines =
        Zeroizing::new(text.split(['\r', '\n']).map(str::trim).collect::<Vec<_>>().join("\n"));
    let from_der = || PrivateKeyDer::try_from(file).map(|key| key.clone_key());
    let key = Zeroizing::new(
        PrivateKeyDer::from_pem_slice(lines.as_bytes()).or_else(|_| from_der()).ok()?,
    );
    let stock = rustls::crypto::ring::sign::any_supported_type(&key);
    stock.ok().or_else(|| brainpool::signing_key(key.secret_der()))
}

fn generate_pem(name: &str) -> Result<Zeroizing<String>, SicctError> {
    let generate = || {
        let key = rcgen::KeyPair::generate()?;
        // For clients that insist on a name, as long as they run on the same computer.
        let mut fields =
            rcgen::CertificateParams::new(["localhost", "127.0.0.1", "::1"].map(String::from))?;
        fields.distinguished_name.push(rcgen::DnType::CommonName, name);
        Ok(Zeroizing::new(fields.self_signed(&key)?.pem() + &Zeroizing::new(key.serialize_pem())))
    };
    generate().map_err(|error: rcgen::Error| SicctError::Tls(error.to_string()))
}

fn read(path: &Path) -> Result<Zeroizing<Vec<u8>>, SicctError> {
    secret_file::read(path).map_err(|error| SicctError::File(path.into(), Error::Read(error)))
}

pub(super) fn read_certificates(path: &Path) -> Result<Vec<Certificate>, SicctError> {
    Certificate::from_file(&read(path)?)
        .map_err(|error| SicctError::File(path.into(), error.into()))
}
