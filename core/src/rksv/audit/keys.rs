//! The keys that the user vouches for.

use zeroize::Zeroizing;

use crate::Error;
use crate::codec::text::{decode_file, trim_pasted};
use crate::crypto::{Certificate, pem};
use crate::report::{Issue, Phrase};
use crate::rksv::container::{ContainerReading, KEY_LIMIT};
use crate::rksv::messages::{input, limit, signing};
use crate::rksv::{AesKey, ContainerKey};

/// The certificates, public keys and AES key with which an audit checks receipts. By adding one, the
/// user vouches for it.
#[derive(Clone, Debug, Default)]
pub struct Keys {
    pub(super) entries: Vec<Vouched>,
    pub(super) has_container: bool,
    pub(super) container_issues: Vec<Issue>,
    pub(super) aes_key: Option<AesKey>,
    pub(super) aes_issue: Option<Issue>,
}

#[derive(Clone, Debug)]
pub(super) struct Vouched {
    /// Its name in the container. None for a key that was given alone.
    pub id: Option<String>,
    pub key: Result<ContainerKey, Phrase>,
    pub issue_in_use: Option<Issue>,
}

impl Keys {
    /// No keys.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds the content of the ministry's key container. A damaged entry or an AES key of the wrong
    /// length is no failure here; the audit reports it.
    pub fn add_container(&mut self, file: &[u8]) -> Result<(), Error> {
        let reading = ContainerReading::of(file)?;
        self.has_container = true;
        self.container_issues.extend(reading.issues);
        if let Some(text) = reading.aes_key
            && self.read_aes_key(&text)
        {
            self.aes_issue = Some(signing::AES_SPELLING.issue());
        }
        reading.entries.into_iter().try_for_each(|entry| {
            let issue_in_use = entry.issue_in_use();
            self.add(Vouched { id: Some(entry.id), key: entry.key, issue_in_use })
        })
    }

    /// Adds the signers' or issuers' certificates, or bare public keys, in a PEM, DER or base64 file.
    pub fn add_certificates(&mut self, file: &[u8]) -> Result<(), Error> {
        pem::from_file(file)?.iter().try_for_each(|der| {
            self.add(Vouched {
                id: None,
                key: Ok(ContainerKey::from_der(der)?),
                issue_in_use: None,
            })
        })
    }

    /// Sets the AES key from a file that holds it in base64, in hexadecimal, as 32 bare bytes or in a
    /// key container. A key of the wrong length is no failure here; the audit reports it.
    pub fn set_aes_key_file(&mut self, file: &[u8]) -> Result<(), Error> {
        if let Ok(bytes) = <&[u8; 32]>::try_from(file)
            && !file.iter().all(|byte| byte.is_ascii_graphic() || byte.is_ascii_whitespace())
        {
            self.set_aes_key(AesKey::from_bytes(bytes));
            return Ok(());
        }
        let text = Zeroizing::new(decode_file(file));
        let text = match trim_pasted(&text) {
            json if json.starts_with('{') => {
                ContainerReading::of(file).ok().and_then(|c| c.aes_key)
            }
            "" => None,
            other if other.len() > 256 || pem::is_pem(other) => None,
            key => Some(Zeroizing::new(key.into())),
        };
        self.read_aes_key(&text.ok_or(input::NO_AES_KEY.issue())?);
        Ok(())
    }

    /// Sets the AES key.
    pub fn set_aes_key(&mut self, key: AesKey) {
        (self.aes_key, self.aes_issue) = (Some(key), None);
    }

    /// The AES key, if one of 32 bytes was given.
    pub fn aes_key(&self) -> Option<&AesKey> {
        self.aes_key.as_ref().filter(|key| key.is_lawful())
    }

    /// The AES key, or why there is none of 32 bytes.
    pub fn require_aes_key(&self) -> Result<&AesKey, Error> {
        self.aes_key()
            .ok_or_else(|| self.aes_issue.clone().unwrap_or(input::NO_AES_KEY.issue()).into())
    }

    /// The certificates among them.
    pub(crate) fn certificates(&self) -> Vec<Certificate> {
        let certificate = |entry: &Vouched| match &entry.key {
            Ok(ContainerKey::Certificate(certificate)) => Some(certificate.clone()),
            _ => None,
        };
        self.entries.iter().filter_map(certificate).collect()
    }

    /// Tells whether the text is hexadecimal.
    fn read_aes_key(&mut self, text: &str) -> bool {
        let reading = AesKey::read(text);
        (self.aes_key, self.aes_issue) = (reading.key, reading.fault);
        reading.is_hex
    }

    fn add(&mut self, entry: Vouched) -> Result<(), Error> {
        if self.entries.len() == KEY_LIMIT {
            return Err(limit(KEY_LIMIT, input::CERTIFICATES).into());
        }
        self.entries.push(entry);
        Ok(())
    }
}
