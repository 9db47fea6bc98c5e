//! Every key of an audit: the user's, the certificates from the export, and the keys that are
//! recovered from signatures. `lookup` and `settling` find each receipt's key, and `vetting` says
//! at the end which keys count.

mod foreign;
mod holders;
mod key_use;
mod keyless;
mod lookup;
mod recovery;
mod revocation;
mod settling;
mod unused;
mod usage;
mod vetting;

use std::collections::HashMap;
use std::sync::Arc;

pub(super) use self::holders::Holders;
pub use self::key_use::KeyUse;
use self::keyless::Keyless;
use self::recovery::Budget;
use self::usage::Usage;
use super::binding::{Binding, KeyIndex};
use super::keys::GivenAesKey;
use super::parsed_receipt::Signed;
use super::{Keys, serial};
use crate::Error;
use crate::crypto::{Certificate, PublicKey, RevocationList};
use crate::report::{Issue, Phrase};
use crate::rksv::container::KEY_LIMIT;
use crate::rksv::messages::{input, limit, signing::ENTRY_NESTING};
use crate::rksv::{ContainerKey, Serial};

/// The most certificates of an export that have one serial. Each receipt with it goes through them.
const NAMESAKE_LIMIT: usize = 100;

#[derive(Default)]
struct Known {
    vouched: bool,
    /// The number of the user's file that holds it.
    file: Option<usize>,
    /// Its name in the container.
    id: Option<String>,
    certificate: Option<Certificate>,
    serial: Option<String>,
    key: Option<PublicKey>,
    damage: Option<Phrase>,
    issue_in_use: Option<Issue>,
    /// It was worked out from signatures.
    recovered: bool,
    /// Some signature has verified with it.
    fits: bool,
    /// It is another register's key under the same key id.
    set_aside: bool,
    /// The one signature that has failed with it, which cannot show whether it is another register's.
    lone_failure: Option<Signed>,
    usage: Option<Usage>,
    /// The serial under which an unsigned receipt named it.
    named_unsigned: Option<String>,
}

#[derive(Default)]
pub(super) struct Keyring {
    known: Vec<Known>,
    /// Those that have a key on P-256.
    usable: Vec<KeyIndex>,
    /// The first entry of the container that is wrongly nested.
    misnested: Option<KeyIndex>,
    /// The user gave a key that has no name.
    has_bare_key: bool,
    /// By container id and by serial, both as `serial::normal` writes them.
    by_name: HashMap<String, Vec<KeyIndex>>,
    by_fingerprint: HashMap<String, KeyIndex>,
    /// By serial and by the certificate of the group, with the number of trials so far.
    bindings: HashMap<(String, Option<KeyIndex>), (Arc<Binding>, u8)>,
    /// One of those whose trials are over, and its group. Most receipts name the same as the last.
    last_settled: Option<(Arc<Binding>, Option<KeyIndex>)>,
    last_vouched: Option<Serial>,
    trials: usize,
    /// It grows whenever a serial without a key may have got one.
    epoch: usize,
    keyless: Vec<Keyless>,
    /// Their places, by serial as `serial::normal` writes it.
    slots: HashMap<String, usize>,
    budget: Budget,
    acquitted: u64,
    aes: Vec<GivenAesKey>,
    lists: Vec<RevocationList>,
    /// The keys that were used, once they are judged.
    uses: Option<Vec<KeyUse>>,
    /// The user passed a certificate or a public key, so the built-in roots do not count.
    has_users_key: bool,
    has_container: bool,
    trust_export: bool,
}

impl Keyring {
    pub(super) fn new(keys: &Keys, trust_export: bool) -> Self {
        let mut ring = Self {
            aes: keys.aes.clone(),
            lists: keys.revocation_lists.clone(),
            has_users_key: keys.entries.iter().any(|entry| entry.file.is_some()),
            has_container: keys.has_container,
            trust_export,
            ..Self::default()
        };
        for entry in keys.entries.iter().cloned() {
            let mut known = Known {
                vouched: true,
                file: entry.file,
                id: entry.id,
                issue_in_use: entry.issue_in_use,
                ..Known::default()
            };
            match entry.key {
                Ok(ContainerKey::Certificate(certificate)) => known.certificate = Some(certificate),
                Ok(ContainerKey::PublicKey(key)) => known.key = Some(key),
                Err(cause) => known.damage = Some(cause),
            }
            ring.insert(known);
        }
        ring
    }

    /// Adds a signer's or an issuer's certificate from the export.
    pub(super) fn add(&mut self, certificate: Certificate) -> Result<KeyIndex, Error> {
        let fingerprint = certificate.fingerprint();
        if let Some(index) = self.by_fingerprint.get(&fingerprint) {
            return Ok(*index);
        }
        if self.by_fingerprint.len() == KEY_LIMIT {
            return Err(limit(KEY_LIMIT, input::CERTIFICATES).into());
        }
        let namesakes = self.by_name.get(&certificate.serial()).into_iter().flatten();
        if namesakes.filter(|index| !self.known[**index].vouched).count() == NAMESAKE_LIMIT {
            return Err(limit(NAMESAKE_LIMIT, input::NAMESAKES).into());
        }
        self.forget_bindings();
        let index = self.insert(Known { certificate: Some(certificate), ..Known::default() });
        self.by_fingerprint.insert(fingerprint, index);
        Ok(index)
    }

    fn forget_bindings(&mut self) {
        self.bindings.clear();
        self.last_settled = None;
        self.epoch += 1;
    }

    fn insert(&mut self, mut known: Known) -> KeyIndex {
        if let Some(certificate) = &known.certificate {
            (known.serial, known.key) = (Some(certificate.serial()), certificate.public_key());
        }
        let index = self.known.len();
        for name in known.id.iter().chain(&known.serial) {
            self.by_name.entry(serial::normal(name.trim())).or_default().push(index);
        }
        self.usable.extend(known.key.is_some().then_some(index));
        self.misnested = self.misnested.or(known.is_misnested().then_some(index));
        self.has_bare_key |= known.id.is_none() && known.serial.is_none();
        self.known.push(known);
        index
    }

    pub(super) fn key(&self, index: KeyIndex) -> Option<&PublicKey> {
        self.known[index].key.as_ref()
    }

    pub(super) fn certificate(&self, index: KeyIndex) -> Option<&Certificate> {
        self.known[index].certificate.as_ref()
    }

    pub(super) fn serial(&self, index: KeyIndex) -> Option<&str> {
        self.known[index].serial.as_deref()
    }

    /// What to call a key in a message.
    pub(super) fn name(&self, index: KeyIndex) -> String {
        let known = &self.known[index];
        known.id.clone().or(known.serial.clone()).unwrap_or_else(|| known.fingerprint())
    }

    pub(super) fn has_vouched(&mut self, serial: &Serial) -> bool {
        if self.last_vouched.as_ref() == Some(serial) {
            return true;
        }
        let usable = |index: KeyIndex| self.known[index].vouched && self.key(index).is_some();
        let found = self.named(serial.as_str()).any(usable);
        self.last_vouched = found.then(|| serial.clone());
        found
    }

    /// Whether the AES key with this place in `Keys::aes` came only in key files of other registers:
    /// each of them lists signing keys, and no receipt was checked with one.
    pub(super) fn is_foreign(&self, aes_key: usize) -> bool {
        self.aes[aes_key].files.iter().all(|file| {
            let mut keys = self.known.iter().filter(|known| known.file == Some(*file)).peekable();
            keys.peek().is_some() && keys.all(|known| known.usage.is_none())
        })
    }

    /// The keys whose id or serial `text` may mean.
    fn named(&self, text: &str) -> impl Iterator<Item = KeyIndex> {
        let names = serial::readings(text).into_iter();
        names.filter_map(|(_, name)| self.by_name.get(&name)).flatten().copied()
    }
}

impl Known {
    fn is_misnested(&self) -> bool {
        self.damage == Some(ENTRY_NESTING)
    }

    fn fingerprint(&self) -> String {
        let of_key = || self.key.as_ref().map(PublicKey::fingerprint);
        self.certificate.as_ref().map(Certificate::fingerprint).or_else(of_key).unwrap_or_default()
    }
}
