//! The user's files that fit no receipt, such as those of another register.

use std::collections::HashSet;

use super::{KeyUse, Keyring, Known};
use crate::crypto::PublicKey;
use crate::report::{Issue, wording};
use crate::rksv::ContainerKey;
use crate::rksv::messages::signing as says;

/// The most keys of one file that a message names.
const NAME_LIMIT: usize = 8;

impl Keyring {
    /// A note for each file with which no receipt and no certificate was checked, and whether that
    /// is every file.
    pub(super) fn unused_files(&self, uses: &[KeyUse]) -> (Vec<Issue>, bool) {
        let key_of = |key: &KeyUse| match &key.key {
            ContainerKey::Certificate(certificate) => certificate.public_key(),
            ContainerKey::PublicKey(key) => Some(key.clone()),
        };
        let keys: HashSet<_> =
            uses.iter().filter_map(key_of).map(|key| key.fingerprint()).collect();
        let issuers: HashSet<_> =
            uses.iter().flat_map(|key| &key.issuers).map(|it| it.fingerprint()).collect();
        let serves = |known: &Known| {
            known.damage.is_some()
                || known
                    .key
                    .as_ref()
                    .map(PublicKey::fingerprint)
                    .is_some_and(|it| keys.contains(&it))
                || known.certificate.as_ref().is_some_and(|it| issuers.contains(&it.fingerprint()))
        };
        // The keys of one file stand together.
        let file = |index: &usize| self.known[*index].file;
        let passed: Vec<usize> = (0..self.known.len()).filter(|it| file(it).is_some()).collect();
        let mut files: Vec<_> = passed.chunk_by(|one, other| file(one) == file(other)).collect();
        let given = files.len();
        files.retain(|keys| !keys.iter().any(|index| serves(&self.known[*index])));
        let note = |keys: &&[usize]| {
            let first = &self.known[keys[0]];
            let names =
                keys.iter().take(NAME_LIMIT).map(|index| wording::quoted(&self.name(*index)));
            let names = names.collect::<Vec<_>>().join(", ");
            let issue = says::UNUSED.issue().about(&names).show("known", names);
            match (&first.id, &first.certificate) {
                (Some(_), _) => issue.words("what", says::A_KEY_FILE),
                (None, None) => issue.words("what", says::A_PUBLIC_KEY),
                (None, Some(certificate)) => {
                    let issue = issue.words("what", says::A_CERTIFICATE).and(says::HELD_BY);
                    issue.quote("holder", &certificate.holder_name())
                }
            }
        };
        (files.iter().map(note).collect(), given > 0 && files.len() == given)
    }
}
