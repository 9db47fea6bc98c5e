//! All keys of a client: which of them count, where each is tried first, and what became of them.

use std::collections::HashSet;

use data_encoding::BASE64;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};
use zeroize::Zeroizing;

use super::grouping::{Folders, Group, plain};
use super::item::relisted;
use super::key_file::KeyFile;
use super::messages as says;
use super::register::Register;
use crate::Error;
use crate::report::wording::{quoted, say};
use crate::report::{IN_FILE, Input, Issue, Language, UsedAs};
use crate::verify::Keys;
use crate::verify::messages::{KEYS_NOT_USED, tail};

/// The most registers that the note on a key file names.
const NAME_LIMIT: usize = 20;

/// The keys that every register is checked with, and the files from which a worker reads them again.
#[derive(Default)]
pub(super) struct SharedKeys {
    pub keys: Keys,
    files: Vec<Zeroizing<Vec<u8>>>,
}

impl SharedKeys {
    fn add(&mut self, file: Zeroizing<Vec<u8>>) -> Result<(), Error> {
        self.keys.add(&file)?;
        self.files.push(file);
        Ok(())
    }

    fn add_aes_keys(&mut self, file: &KeyFile) -> Result<(), Error> {
        file.aes
            .iter()
            .try_for_each(|listed| self.add(listed.key.to_base64().as_bytes().to_vec().into()))
    }
}

impl Serialize for SharedKeys {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.files.iter().map(|file| BASE64.encode(file)))
    }
}

impl<'de> Deserialize<'de> for SharedKeys {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut keys = Self::default();
        for text in Vec::<String>::deserialize(deserializer)?.into_iter().map(Zeroizing::new) {
            let file = BASE64.decode(text.as_bytes()).map_err(de::Error::custom)?;
            keys.add(Zeroizing::new(file)).map_err(de::Error::custom)?;
        }
        Ok(keys)
    }
}

struct Source {
    input: usize,
    path: String,
    file: KeyFile,
    is_vouched: bool,
    /// The check value of each AES key in it.
    checksums: Vec<String>,
}

#[derive(Default)]
pub(super) struct ClientKeys {
    sources: Vec<Source>,
    shared: SharedKeys,
    /// Something was handed in as keys.
    pub is_expected: bool,
}

impl ClientKeys {
    /// Fails if the keys that the user vouches for pass a limit.
    pub(super) fn add(
        &mut self,
        input: usize,
        path: &str,
        mut file: KeyFile,
        is_vouched: bool,
    ) -> Result<(), Error> {
        match file.whole.take() {
            _ if !is_vouched => {}
            Some(whole) => self.shared.add(whole)?,
            None => self.shared.add_aes_keys(&file)?,
        }
        let checksums = file.aes.iter().map(|listed| listed.key.checksum()).collect();
        self.sources.push(Source { input, path: path.into(), file, is_vouched, checksums });
        Ok(())
    }

    pub(super) fn check(&self) -> Result<(), Error> {
        match self.is_expected && !self.sources.iter().any(|source| source.is_vouched) {
            true => Err(says::NO_KEYS.issue().into()),
            false => Ok(()),
        }
    }

    /// Of the files that nobody vouches for, only the AES keys are taken. A wrong one harms nothing, since
    /// a counter is believed only once it has shown that its key fits. A list of digests looks like a
    /// list of keys, so the longest lists come last, and are tried as far as the limit allows.
    pub(super) fn take_for_tasks(&mut self) -> SharedKeys {
        let mut delivered: Vec<&Source> = self.sources.iter().filter(|it| !it.is_vouched).collect();
        delivered.sort_by_key(|source| source.file.aes.len());
        _ = delivered.iter().try_for_each(|source| self.shared.add_aes_keys(&source.file));
        core::mem::take(&mut self.shared)
    }

    /// The check values of the keys that are meant for a register: by their label, or by their folder.
    pub(super) fn likely_for(&self, index: usize, group: &Group, folders: &Folders) -> Vec<String> {
        let (mut likely, names) = (Vec::new(), group.names());
        for Source { path, file, checksums, is_vouched, .. } in &self.sources {
            let is_near = (*is_vouched || file.is_container)
                && checksums.len() == 1
                && folders.owner(path) == Some(index);
            for (listed, checksum) in file.aes.iter().zip(checksums) {
                if is_near
                    || listed
                        .labels
                        .iter()
                        .any(|label| !label.is_empty() && names.contains(&plain(label)))
                {
                    likely.push(checksum.clone());
                }
            }
        }
        likely
    }

    /// The note for a register whose AES key came only from the client.
    pub(super) fn delivered_note(&self, checksum: &String) -> Option<Issue> {
        let mut holders = self.sources.iter().filter(|source| source.checksums.contains(checksum));
        let first = holders.clone().next().filter(|_| holders.all(|source| !source.is_vouched))?;
        Some(
            says::AES_DELIVERED.issue().show("checksum", checksum).quote("file", tail(&first.path)),
        )
    }

    /// Lists each key file with the registers that it fits, and says what is amiss. `reported` are the
    /// check values of the keys of which a register's report says already that they do not fit.
    pub(super) fn account(
        &self,
        registers: &[Register],
        inputs: &mut [Input],
        mut reported: HashSet<String>,
    ) -> Vec<Issue> {
        let mut issues = Vec::new();
        for source in &self.sources {
            let fits = |register: &&Register| {
                register.aes_key.as_ref().is_some_and(|key| source.checksums.contains(key))
            };
            let names: Vec<&str> =
                registers.iter().filter(fits).map(|it| it.name.as_str()).collect();
            let input = &mut inputs[source.input];
            if !source.is_vouched && !source.file.is_container && names.is_empty() {
                if source.file.has_signers {
                    *input =
                        relisted(input, UsedAs::Other).with_note(|it| KEYS_NOT_USED.get(it).into());
                }
                continue;
            }
            if input.used_as != UsedAs::Unreadable {
                *input = relisted(input, UsedAs::Keys);
                if !names.is_empty() || !source.is_vouched {
                    *input = input.clone().with_note(|language| source.note(&names, language));
                }
            }
            issues.extend(source.issues(registers, &mut reported));
        }
        let lacks_signer = |register: &Register| {
            let codes = ["key.missing", "key.unvouched"];
            register.report.findings.iter().any(|finding| codes.contains(&finding.code))
        };
        let unvouched = self.sources.iter().find(|it| it.file.has_signers && !it.is_vouched);
        if let Some(source) = unvouched.filter(|_| registers.iter().any(lacks_signer)) {
            issues.push(says::NOT_VOUCHED.issue().quote("file", tail(&source.path)));
        }
        issues
    }
}

impl Source {
    /// `names` are the registers that its AES keys fit.
    fn note(&self, names: &[&str], language: Language) -> String {
        let mut sentences = Vec::new();
        if !self.is_vouched {
            sentences
                .push(language.pick("Found in the delivery.", "In der Lieferung gefunden.").into());
        }
        if !names.is_empty() {
            let more = if names.len() > NAME_LIMIT { ", …" } else { "" };
            let names: Vec<String> =
                names.iter().take(NAME_LIMIT).map(|name| quoted(name)).collect();
            let names = names.join(", ") + more;
            sentences.push(say!(
                language,
                "It gave the AES key for {names}.",
                "Daraus stammt der AES-Schlüssel für {names}."
            ));
        }
        if self.file.has_signers && !self.is_vouched {
            sentences.push(say!(
                language,
                "Its certificates and public keys count only if you supply it as keys.",
                "Zertifikate und öffentliche Schlüssel darin zählen nur, wenn Sie die Datei als Schlüssel angeben."
            ));
        }
        sentences.join(" ")
    }

    /// `reported` are the check values of the keys that another file has had reported already.
    fn issues(&self, registers: &[Register], reported: &mut HashSet<String>) -> Vec<Issue> {
        let path = tail(&self.path);
        let faults = self.file.issues.iter().filter(|_| self.is_vouched);
        let mut issues: Vec<Issue> = faults
            .map(|issue| issue.clone().and(IN_FILE).quote("path", path).about(path))
            .collect();
        for (listed, checksum) in self.file.aes.iter().zip(&self.checksums) {
            let fits = registers.iter().any(|register| register.aes_key.as_ref() == Some(checksum));
            if !fits && reported.insert(checksum.clone()) {
                let issue =
                    says::NO_REGISTER.issue().show("checksum", checksum).quote("file", path);
                issues.push(match listed.row {
                    Some(row) => issue.and(says::IN_ROW).show("row", row),
                    None => issue,
                });
            }
        }
        for (row, cells) in &self.file.keyless_rows {
            let is_named = |it: &&Register| it.aes_key.is_none() && cells.contains(&it.id);
            issues.extend(registers.iter().find(is_named).map(|register| {
                let issue = says::LIST_ROW.issue().show("row", row).quote("file", path);
                issue.quote("register", &register.id)
            }));
        }
        issues
    }
}
