//! A container as far as it can be read. Whatever the ministry's verifier would stumble over is
//! kept as an issue, so that neither a damaged entry nor another spelling stops an audit.

use alloc::boxed::Box;
use alloc::collections::BTreeSet;
use alloc::string::String;
use alloc::vec::Vec;

use serde_json::value::RawValue;
use zeroize::Zeroizing;

use super::repair::repair;
use super::{AES_KEY, ContainerKey, KEY_LIMIT, MAP, TYPE, TYPES, VALUE};
use crate::Error;
use crate::codec::base64;
use crate::codec::decode_text;
use crate::codec::members::{Fault, Members};
use crate::crypto::{pasted, pem};
use crate::report::{Issue, Official, Phrase};
use crate::rksv::counter::KeyReading;
use crate::rksv::file_members::GROUPS;
use crate::rksv::json::read_object;
use crate::rksv::messages::input::{CERTIFICATES, EMPTY, IS_EXPORT, KEY_FILE, NO_KEY_MEMBERS};
use crate::rksv::messages::limit;
use crate::rksv::messages::signing::{
    AES_AMONG_TEXT, AES_SPELLING, CONTAINER, ENTRY_DAMAGED, ENTRY_ID, ENTRY_NESTING, ENTRY_PASTED,
    ENTRY_PEM, ENTRY_TYPE, FILE_ENCODING, FILE_SPELLING, LISTED_ENTRIES, MEMBER_NAME,
};

/// Each prescribed member, and its other names as [`plain`] writes them.
const NAMES: [(&str, &[&str]); 3] = [
    (
        AES_KEY,
        &[
            "aes",
            "aeskey",
            "aes256key",
            "aeskeybase64",
            "aeskeyb64",
            "aesschlssel",
            "aesschluessel",
        ],
    ),
    (
        MAP,
        &[
            "certificateorpublickey",
            "certificatesorpublickeysmap",
            "certificatemap",
            "publickeymap",
        ],
    ),
    (
        VALUE,
        &[
            "certificateorpublickey",
            "signaturecertificate",
            "certificate",
            "publickey",
            "zertifikat",
        ],
    ),
];

/// Its letters and digits in lower case, as far as they are ASCII.
fn plain(name: &str) -> String {
    name.replace(|c: char| !c.is_ascii_alphanumeric(), "").to_ascii_lowercase()
}

pub(crate) struct ContainerReading {
    pub aes_key: Option<KeyReading>,
    pub entries: Vec<EntryReading>,
    /// Faults that do not depend on which entries are used.
    pub issues: Vec<Issue>,
}

pub(crate) struct EntryReading {
    pub id: String,
    /// The key, or why there is none.
    pub key: Result<ContainerKey, Phrase>,
    /// What to say when a receipt is checked with this entry.
    pub issue_in_use: Option<Issue>,
}

impl ContainerReading {
    pub(crate) fn of(json: &[u8]) -> Result<Self, Error> {
        let text = Zeroizing::new(decode_text(json));
        if text.trim().is_empty() {
            return Err(KEY_FILE.issue().and(EMPTY).into());
        }
        let (top, issues) = match read_object(&text, &KEY_FILE) {
            Ok(top) => (top, Vec::new()),
            Err(_) => {
                let (repaired, issues) = repair(&text);
                (read_object(&repaired, &KEY_FILE)?, issues)
            }
        };
        if top.raw(GROUPS).is_some() {
            return Err(KEY_FILE.issue().and(IS_EXPORT).into());
        }
        let mut reading = Self { aes_key: None, entries: Vec::new(), issues };
        let [aes_key, map] = [AES_KEY, MAP].map(|name| reading.member(&top, name));
        if aes_key.is_none() && map.is_none() {
            let names: Vec<&str> = top.0.iter().map(|(name, _)| name.as_str()).collect();
            let issue = KEY_FILE.issue().and(NO_KEY_MEMBERS);
            return Err(issue.quote("found", &names.join(", ")).into());
        }
        let aes_key = aes_key.and_then(|name| top.string(name)).map(Zeroizing::new);
        reading.aes_key =
            aes_key.filter(|key| !key.trim().is_empty()).map(|key| read_aes_key(&key));
        if text.contains(char::REPLACEMENT_CHARACTER) {
            reading.issues.push(FILE_ENCODING.issue());
        }
        match map.and_then(|name| top.raw(name)) {
            Some(map) => reading.add_entries(map)?,
            // An entry that slipped out of the map is a fault of nesting, not an extra member.
            None => {
                let strays = top
                    .0
                    .iter()
                    .filter(|(name, value)| name == VALUE || value.get().contains(VALUE));
                strays.for_each(|(name, _)| reading.add_entry(name, "[]"));
            }
        }
        // Of two entries with one name the last counts, as it does for the ministry.
        let mut later = BTreeSet::new();
        reading.entries.reverse();
        reading.entries.retain(|entry| later.insert(entry.id.clone()));
        reading.entries.reverse();
        Ok(reading)
    }

    /// The name under which the object has the member `prescribed`.
    fn member<'a>(&mut self, object: &'a Members, prescribed: &'static str) -> Option<&'a str> {
        let mut names = object.0.iter().map(|(name, _)| name.as_str());
        if names.clone().any(|name| name == prescribed) {
            return Some(prescribed);
        }
        let (_, others) = NAMES.iter().find(|(name, _)| *name == prescribed)?;
        let means_it = |name: String| name == plain(prescribed) || others.contains(&&*name);
        let found = names.find(|name| means_it(plain(name)))?;
        let issue = FILE_SPELLING.issue().and(MEMBER_NAME).about(prescribed);
        self.issues.push(issue.quote("found", found).quote("expected", prescribed));
        Some(found)
    }

    fn add_entries(&mut self, json: &str) -> Result<(), Error> {
        match Members::parse(json) {
            Err(Fault::TooMany) => return Err(limit(KEY_LIMIT, CERTIFICATES).into()),
            Ok(map) if map.string(VALUE).is_none() => {
                map.0.iter().for_each(|(id, entry)| self.add_entry(id, entry.get()));
            }
            _ => match with_ids(json) {
                Some(list) => {
                    self.issues.push(FILE_SPELLING.issue().and(LISTED_ENTRIES));
                    list.iter().for_each(|(id, entry)| self.add_entry(id, entry.get()));
                }
                None => self.add_entry(MAP, "[]"),
            },
        }
        Ok(())
    }

    fn add_entry(&mut self, id: &str, json: &str) {
        let entry = Members::parse(json).ok();
        let value = entry.as_ref().and_then(|entry| entry.string(self.member(entry, VALUE)?));
        let key = value.as_ref().ok_or(ENTRY_NESTING).and_then(|text| {
            let ders = pem::from_pasted(text).map_err(|_| ENTRY_DAMAGED)?;
            ContainerKey::from_der(&ders[0]).map_err(|_| ENTRY_DAMAGED)
        });
        let issue = CONTAINER.issue().quote("entry", id).about(id);
        let issue_in_use = value.zip(key.as_ref().ok()).and_then(|(text, key)| {
            let cause = if pem::is_pem(&text) { ENTRY_PEM } else { ENTRY_PASTED };
            (!ministry_reads(&text, key.der())).then(|| issue.clone().and(cause))
        });
        let raw = |name| entry.as_ref().and_then(|entry| entry.raw(name));
        let type_name = raw(TYPE).map(|raw| serde_json::from_str(raw).unwrap_or(String::new()));
        // The ministry's verifier stops at a wrong shape, but reads only the keys that it needs.
        match (&key, type_name) {
            (Err(cause), _) if entry.is_none() && json != "null" => {
                self.issues.push(issue.and(*cause))
            }
            (key, Some(name)) if !TYPES.contains(&name.as_str()) => {
                let expected = key.as_ref().map_or(TYPES[0], ContainerKey::type_name);
                self.issues.push(issue.and(ENTRY_TYPE).show("expected", expected));
            }
            _ if raw("id").is_some_and(|raw| raw.starts_with(['{', '['])) => {
                self.issues.push(issue.and(ENTRY_ID));
            }
            (Err(cause), _) => self.issues.push(issue.and(*cause).officially(Official::Passes)),
            (Ok(_), _) => {}
        }
        self.entries.push(EntryReading { id: id.into(), key, issue_in_use });
    }
}

/// The entries of a JSON array, if each has an id.
fn with_ids(json: &str) -> Option<Vec<(String, Box<RawValue>)>> {
    let list: Vec<Box<RawValue>> = serde_json::from_str(json).ok()?;
    list.into_iter()
        .map(|entry| Some((Members::parse(entry.get()).ok()?.string("id")?, entry)))
        .collect()
}

/// A key that was found in other text has that as its issue.
fn read_aes_key(text: &str) -> KeyReading {
    let mut readings = KeyReading::all_in(text);
    if readings.len() != 1 {
        return KeyReading::of(text);
    }
    let mut reading = readings.remove(0);
    if reading.is_hex {
        reading.issue = Some(AES_SPELLING.issue());
    } else if reading.key.as_ref().is_some_and(|key| !ministry_reads(text, key.as_bytes())) {
        reading.issue = Some(FILE_SPELLING.issue().and(AES_AMONG_TEXT));
    }
    reading
}

/// Whether the ministry's verifier gets these bytes from the text. It skips what is not base64.
fn ministry_reads(text: &str, bytes: &[u8]) -> bool {
    let digits = Zeroizing::new(text.replace(|c| !pasted::is_base64(c), ""));
    let read = base64::decode_any(digits.as_bytes()).map(Zeroizing::new);
    read.is_some_and(|read| read.starts_with(bytes))
}
