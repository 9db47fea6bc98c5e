//! The keys that the user vouches for.

mod recognition;
mod sharing;

use zeroize::Zeroizing;

use self::recognition::{bare_aes_key, is_evidence, kind_of};
use crate::Error;
use crate::codec::{decode_text, trim_pasted};
use crate::crypto::messages::{
    IS_AES_KEY, IS_CERTIFICATE, IS_CONTAINER, IS_REVOCATION_LIST, NO_KEYS, REVOCATION_LIST,
    UNREADABLE,
};
use crate::crypto::{Certificate, KeyFile, KeyFileKind, RevocationList, pem, sha256};
use crate::report::{Input, Issue, Kind, Phrase, UsedAs};
use crate::rksv::container::{ContainerReading, KEY_LIMIT};
use crate::rksv::counter::KeyReading;
use crate::rksv::messages::{input, limit, signing};
use crate::rksv::{AesKey, ContainerKey, KeyContainer, Serial};

/// Each is tried on the first counters of an audit.
const AES_KEY_LIMIT: usize = 1000;
const REVOCATION_LIST_LIMIT: usize = 100;

/// The certificates, public keys, AES keys and revocation lists with which an audit checks receipts.
/// By adding one, the user vouches for it. Of several keys, the audit uses those that fit.
///
/// A call that fails adds nothing.
#[derive(Clone, Debug, Default)]
pub struct Keys {
    pub(super) entries: Vec<Vouched>,
    pub(super) has_container: bool,
    pub(super) container_issues: Vec<Issue>,
    /// In the order given, each once.
    pub(super) aes: Vec<GivenAesKey>,
    pub(super) revocation_lists: Vec<RevocationList>,
    /// The one AES key of the last file that had any, or why it has none of 32 bytes.
    last_aes_key: Option<Result<AesKey, Issue>>,
    /// How many files have been added.
    files: usize,
    noted: Vec<Input>,
}

#[derive(Clone, Debug)]
pub(super) struct Vouched {
    /// Its name in the container. None for a key that was given alone.
    pub id: Option<String>,
    pub key: Result<ContainerKey, Phrase>,
    pub issue_in_use: Option<Issue>,
    /// The number of its file. None for the key of the register's own device.
    pub file: Option<usize>,
}

#[derive(Clone, Debug)]
pub(super) struct GivenAesKey {
    /// None for a damaged one in a container. It may have 16 or 24 bytes.
    pub key: Option<AesKey>,
    pub issue: Option<Issue>,
    /// The numbers of the files that hold it.
    pub files: Vec<usize>,
}

/// What one file holds.
#[derive(Default)]
struct Content {
    entries: Vec<Vouched>,
    /// Some if it is a container.
    container_issues: Option<Vec<Issue>>,
    aes: Vec<KeyReading>,
    lists: Vec<RevocationList>,
}

impl Keys {
    /// No keys.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds any key material, recognised by its content, and says what it was. Fails if the file
    /// holds none, or is damaged.
    pub fn add(&mut self, file: &[u8]) -> Result<KeyFile, Error> {
        self.add_if_keys(file)?.ok_or_else(|| refusal(&NO_KEYS, file))
    }

    /// Like [`Self::add`], for a file that may be something else, such as an export, receipts or a
    /// picture. That gives None. It fails only for what is meant as keys.
    pub fn add_if_keys(&mut self, file: &[u8]) -> Result<Option<KeyFile>, Error> {
        let Some(kind) = kind_of(file) else { return Ok(None) };
        let content = match kind {
            KeyFileKind::Container => Content::container(file)?,
            KeyFileKind::AesKey => Content::aes_keys(file, false)?,
            KeyFileKind::RevocationList => Content::lists(file)?,
            KeyFileKind::Certificate | KeyFileKind::PublicKey => Content::certificates(file)?,
        };
        let description = content.describe(kind);
        self.take(content).map(|()| Some(description))
    }

    /// Adds the content of the ministry's key container. A damaged entry or an AES key of the wrong
    /// length is no failure here; the audit reports it.
    pub fn add_container(&mut self, file: &[u8]) -> Result<(), Error> {
        let expected = KeyFileKind::Container;
        self.take(Content::container(file).map_err(mistaken(&input::KEY_FILE, file, expected))?)
    }

    /// Adds the signers' or issuers' certificates, or bare public keys, in a PEM, DER or base64 file.
    pub fn add_certificates(&mut self, file: &[u8]) -> Result<(), Error> {
        match kind_of(file) {
            Some(KeyFileKind::Container | KeyFileKind::AesKey | KeyFileKind::RevocationList) => {
                Err(refusal(&UNREADABLE, file))
            }
            None if is_evidence(&decode_text(file)) => Err(refusal(&UNREADABLE, file)),
            _ => self.take(Content::certificates(file)?),
        }
    }

    /// Adds a certificate revocation list (CRL), in PEM or DER. The audit checks its signature.
    pub fn add_revocation_list(&mut self, file: &[u8]) -> Result<(), Error> {
        let expected = KeyFileKind::RevocationList;
        self.take(Content::lists(file).map_err(mistaken(&REVOCATION_LIST, file, expected))?)
    }

    /// Adds each AES key in a file: in base64 or hexadecimal, also among labels or in a table; as 32
    /// bare bytes; or in a key container. Fails for a damaged key. One of 16 or 24 bytes is taken,
    /// since a register may really use it, and the audit reports it.
    pub fn add_aes_key_file(&mut self, file: &[u8]) -> Result<(), Error> {
        self.take(Content::aes_keys(file, true)?)
    }

    /// Like [`Self::add_aes_key_file`], but in place of all AES keys so far.
    pub fn set_aes_key_file(&mut self, file: &[u8]) -> Result<(), Error> {
        let content = Content::aes_keys(file, true)?;
        self.aes.clear();
        self.take(content)
    }

    /// Sets the AES key, in place of all others.
    pub fn set_aes_key(&mut self, key: AesKey) {
        self.aes.clear();
        self.take_aes_keys(vec![KeyReading::from(key)]);
        self.files += 1;
    }

    /// Vouches for the key of the register's own signing device, unless a container lists that
    /// serial. It is no choice of the user's, so the built-in roots still count.
    pub fn add_own(&mut self, serial: &Serial, key: ContainerKey) {
        let id = Some(String::from(serial.as_str()));
        if !self.entries.iter().any(|entry| entry.id == id && entry.key.is_ok()) {
            self.entries.push(Vouched { id, key: Ok(key), issue_in_use: None, file: None });
        }
    }

    /// Has every report list a file that keys were read from.
    pub fn note_file(&mut self, name: &str, file: &[u8]) {
        let input = Input::new(name, Some(sha256(file)), UsedAs::Keys);
        if !self.noted.contains(&input) {
            self.noted.push(input);
        }
    }

    /// The files that [`Self::note_file`] was told of.
    pub fn files(&self) -> &[Input] {
        &self.noted
    }

    /// Every AES key of 32 bytes, in the order given.
    pub fn aes_keys(&self) -> impl Iterator<Item = &AesKey> {
        self.aes.iter().filter_map(|given| given.key.as_ref()).filter(|key| key.is_lawful())
    }

    /// The AES key that was given last, if it has 32 bytes and was the only one in its file.
    pub fn aes_key(&self) -> Option<&AesKey> {
        self.require_aes_key().ok()
    }

    /// The key of [`Self::aes_key`], or why there is none.
    pub fn require_aes_key(&self) -> Result<&AesKey, Error> {
        match &self.last_aes_key {
            Some(last) => last.as_ref().map_err(|issue| issue.clone().into()),
            None => Err(input::NO_AES_KEY.issue().into()),
        }
    }

    /// Whether a revocation list was added.
    pub fn has_revocation_lists(&self) -> bool {
        !self.revocation_lists.is_empty()
    }

    /// The certificates among them.
    pub(crate) fn certificates(&self) -> Vec<Certificate> {
        certificates(&self.entries)
    }

    fn take(&mut self, mut content: Content) -> Result<(), Error> {
        content.lists.retain(|list| !self.revocation_lists.contains(list));
        for (count, most, what) in [
            (self.entries.len() + content.entries.len(), KEY_LIMIT, input::CERTIFICATES),
            (self.aes.len() + content.aes.len(), AES_KEY_LIMIT, signing::AES_KEYS),
            (
                self.revocation_lists.len() + content.lists.len(),
                REVOCATION_LIST_LIMIT,
                signing::REVOCATION_LISTS,
            ),
        ] {
            if count > most {
                return Err(limit(most, what).into());
            }
        }
        let file = Some(self.files);
        self.entries.extend(content.entries.into_iter().map(|entry| Vouched { file, ..entry }));
        self.has_container |= content.container_issues.is_some();
        self.container_issues.extend(content.container_issues.into_iter().flatten());
        self.revocation_lists.extend(content.lists);
        self.take_aes_keys(content.aes);
        self.files += 1;
        Ok(())
    }

    fn take_aes_keys(&mut self, readings: Vec<KeyReading>) {
        let Some(first) = readings.first() else { return };
        self.last_aes_key =
            Some(match readings.iter().all(|other| AesKey::are_same(&other.key, &first.key)) {
                true => first.clone().into_key(),
                false => Err(signing::SEVERAL_AES_KEYS.issue()),
            });
        for KeyReading { key, issue, .. } in readings {
            let is_same = |given: &&mut GivenAesKey| {
                AesKey::are_same(&given.key, &key) && (key.is_some() || given.issue == issue)
            };
            match self.aes.iter_mut().find(is_same) {
                Some(given) => given.files.push(self.files),
                None => self.aes.push(GivenAesKey { key, issue, files: vec![self.files] }),
            }
        }
    }
}

impl Content {
    fn container(file: &[u8]) -> Result<Self, Error> {
        let reading = ContainerReading::of(file)?;
        let entries = reading.entries.into_iter().map(|entry| Vouched {
            id: Some(entry.id),
            key: entry.key,
            issue_in_use: entry.issue_in_use,
            file: None,
        });
        Ok(Self {
            entries: entries.collect(),
            container_issues: Some(reading.issues),
            aes: reading.aes_key.into_iter().collect(),
            lists: Vec::new(),
        })
    }

    fn certificates(file: &[u8]) -> Result<Self, Error> {
        let mut content = Self::default();
        for der in pem::from_file(file)? {
            if RevocationList::is_one(&der) {
                content.lists.push(RevocationList::from_der(&der)?);
            } else {
                let key = Ok(ContainerKey::from_der(&der)?);
                content.entries.push(Vouched { id: None, key, issue_in_use: None, file: None });
            }
        }
        Ok(content)
    }

    fn lists(file: &[u8]) -> Result<Self, Error> {
        let ders = pem::from_file(file).map_err(|_| REVOCATION_LIST.issue())?;
        let lists = ders.iter().map(|der| RevocationList::from_der(der));
        Ok(Self { lists: lists.collect::<Result<_, _>>()?, ..Self::default() })
    }

    /// A key of 16 or 24 bytes counts only `if_short`, and only if the file holds nothing else.
    fn aes_keys(file: &[u8], if_short: bool) -> Result<Self, Error> {
        let text = Zeroizing::new(decode_text(file));
        let none = || refusal(&input::NO_AES_KEY, file);
        let aes = match (kind_of(file), bare_aes_key(file)) {
            (_, Some(bytes)) => vec![KeyReading::from(AesKey::from_bytes(bytes))],
            (Some(KeyFileKind::Container), _) => {
                let mut reading = ContainerReading::of(file)?.aes_key.ok_or_else(none)?;
                // How the container spells it matters only to those who are given the container.
                reading.issue.take_if(|_| reading.key.as_ref().is_some_and(AesKey::is_lawful));
                vec![reading]
            }
            (Some(KeyFileKind::AesKey) | None, _) if !is_evidence(&text) => {
                KeyReading::all_in(&text)
            }
            _ => return Err(none()),
        };
        if !aes.is_empty() {
            return Ok(Self { aes, ..Self::default() });
        }
        if trim_pasted(&text).is_empty() || text.len() > 256 {
            return Err(none());
        }
        let whole = KeyReading::of(&text);
        if if_short && whole.key.is_some() && !trim_pasted(&text).contains(char::is_whitespace) {
            return Ok(Self { aes: vec![whole], ..Self::default() });
        }
        Err(KeyReading::nearest(&text).issue.map_or_else(none, Error::from))
    }

    fn describe(&self, kind: KeyFileKind) -> KeyFile {
        let keys =
            self.entries.iter().filter_map(|entry| Some((&entry.id, entry.key.as_ref().ok()?)));
        let public_keys = keys.clone().filter_map(|(id, key)| match key {
            ContainerKey::PublicKey(key) => Some((id.clone(), key.clone())),
            ContainerKey::Certificate(_) => None,
        });
        let public_part: String = if kind == KeyFileKind::Container {
            let entries = keys.filter_map(|(id, key)| Some((id.clone()?, key.clone())));
            let container = KeyContainer { aes_key: None, entries: entries.collect() };
            if container.entries.is_empty() {
                String::new()
            } else {
                container.to_json().to_string()
            }
        } else {
            let lists = self.lists.iter().map(RevocationList::to_pem);
            keys.map(|(_, key)| key.to_pem()).chain(lists).collect()
        };
        let aes_keys = self.aes.iter().filter_map(|reading| reading.key.as_ref());
        KeyFile {
            kind,
            certificates: certificates(&self.entries),
            public_keys: public_keys.collect(),
            aes_key_checksums: aes_keys.map(AesKey::checksum).collect(),
            revocation_lists: self.lists.iter().map(RevocationList::issuer).collect(),
            public_part: Some(public_part).filter(|text| !text.is_empty()),
        }
    }
}

fn certificates(entries: &[Vouched]) -> Vec<Certificate> {
    let certificate = |entry: &Vouched| match &entry.key {
        Ok(ContainerKey::Certificate(certificate)) => Some(certificate.clone()),
        _ => None,
    };
    entries.iter().filter_map(certificate).collect()
}

/// Says that the file is not what was asked for, and what it is instead.
fn refusal(wanted: &'static Kind, file: &[u8]) -> Error {
    let instead = match kind_of(file) {
        Some(KeyFileKind::Container) => IS_CONTAINER,
        Some(KeyFileKind::Certificate | KeyFileKind::PublicKey) => IS_CERTIFICATE,
        Some(KeyFileKind::AesKey) => IS_AES_KEY,
        Some(KeyFileKind::RevocationList) => IS_REVOCATION_LIST,
        None if file.trim_ascii().is_empty() => input::EMPTY,
        None if is_evidence(&decode_text(file)) => signing::HOLDS_RECEIPTS,
        None => return wanted.issue().into(),
    };
    wanted.issue().and(instead).into()
}

/// Replaces the error for a file that is key material of another kind than `expected`.
fn mistaken(
    wanted: &'static Kind,
    file: &[u8],
    expected: KeyFileKind,
) -> impl FnOnce(Error) -> Error {
    move |error| match kind_of(file) {
        Some(kind) if kind != expected => refusal(wanted, file),
        _ => error,
    }
}
