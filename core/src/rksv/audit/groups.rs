//! Whether each group of an export gives the certificates of its receipts (RKSV Anlage Z 3).

use std::collections::{BTreeMap, HashMap, VecDeque};

use data_encoding::BASE64;

use super::binding::{Binding, KeyIndex};
use super::keyring::Keyring;
use crate::Error;
use crate::crypto::{pem, trust::is_chain_of};
use crate::report::{At, Collector, Issue, Phrase, Weight};
use crate::rksv::export::{CERTIFICATE, ISSUERS, read_certificate};
use crate::rksv::messages::{format::EMPTY_GROUP, input, limit, signing as says};

const ISSUER_LIMIT: usize = 100;
/// The most lists of issuers whose verdict is remembered; some registers repeat one for each receipt.
const MEMORY_LIMIT: usize = 1000;
/// For the same registers, the most texts of certificates whose reading is remembered.
const RECENT_LIMIT: usize = 16;

/// What is wrong with a certificate's text, and the certificate.
type Reading = (Option<Phrase>, Option<KeyIndex>);

#[derive(Default)]
struct Group {
    has_certificate_member: bool,
    certificate: Option<KeyIndex>,
    issuers: Vec<KeyIndex>,
    issues: Vec<Issue>,
    receipts: Option<At>,
    by_key: BTreeMap<KeyIndex, (String, At)>,
}

#[derive(Default)]
pub(super) struct Groups {
    open: Group,
    /// In this file, the groups that have ended, whether the first was empty, and whether any was not.
    ended: u64,
    first_is_empty: bool,
    any_receipts: bool,
    chains: HashMap<(KeyIndex, Vec<KeyIndex>), bool>,
    recent: VecDeque<(String, Reading)>,
}

impl Groups {
    pub(super) fn has_certificate_member(&self) -> bool {
        self.open.has_certificate_member
    }

    pub(super) fn certificate(&self) -> Option<KeyIndex> {
        self.open.certificate
    }

    pub(super) fn set_certificate(
        &mut self,
        text: String,
        keyring: &mut Keyring,
    ) -> Result<(), Error> {
        self.open.has_certificate_member = true;
        self.open.certificate = self.read(text, CERTIFICATE, keyring)?.or(self.open.certificate);
        Ok(())
    }

    pub(super) fn add_issuer(&mut self, text: String, keyring: &mut Keyring) -> Result<(), Error> {
        if self.open.issuers.len() == ISSUER_LIMIT {
            return Err(limit(ISSUER_LIMIT, input::ISSUERS).into());
        }
        let issuer = self.read(text, ISSUERS, keyring)?;
        self.open.issuers.extend(issuer);
        Ok(())
    }

    fn read(
        &mut self,
        text: String,
        member: &str,
        keyring: &mut Keyring,
    ) -> Result<Option<KeyIndex>, Error> {
        let (flaw, index) = match self.recent.iter().find(|(known, _)| *known == text) {
            Some((_, reading)) => *reading,
            None => {
                let reading = read(&text, keyring)?;
                self.recent.truncate(RECENT_LIMIT - 1);
                self.recent.push_front((text, reading));
                reading
            }
        };
        if let Some(flaw) = flaw {
            self.note(self.issue(flaw).quote("member", member));
        }
        Ok(index)
    }

    /// Keeps an issue until the group's receipts are known.
    pub(super) fn note(&mut self, issue: Issue) {
        if !self
            .open
            .issues
            .iter()
            .any(|other| other.same_cause(&issue) && other.official == issue.official)
        {
            self.open.issues.push(issue);
        }
    }

    pub(super) fn add_receipt(&mut self, at: &At, binding: Option<&Binding>) {
        at.add_to(&mut self.open.receipts);
        if let Some(Binding { key: Some(key), serial, .. }) = binding {
            let entry = self.open.by_key.entry(*key).and_modify(|(_, receipts)| receipts.join(at));
            entry.or_insert_with(|| (serial.clone(), at.clone()));
        }
    }

    pub(super) fn end(&mut self, keyring: &Keyring, findings: &mut Collector) {
        let mut group = core::mem::take(&mut self.open);
        if let Some(own) = group.certificate {
            // Issuers that are absent or unreadable have their finding already.
            let reported = |issue: &Issue| {
                issue.has(says::GROUP_MEMBER_ABSENT) || issue.has(says::GROUP_UNREADABLE)
            };
            let is_empty = group.issuers.is_empty();
            if !group.issues.iter().any(reported)
                && !self.lists_its_issuers(own, group.issuers, keyring)
            {
                group.issues.push(match is_empty {
                    true => self.issue(says::GROUP_NO_ISSUERS).weighing(Weight::Note),
                    false => self.issue(says::GROUP_ISSUERS),
                });
            }
            for (key, (serial, at)) in group.by_key {
                if keyring.key(key) != keyring.key(own) {
                    let same_serial = keyring.serial(key) == keyring.serial(own);
                    let issue = self.issue(if same_serial {
                        says::GROUP_IMPOSTOR
                    } else {
                        says::GROUP_OTHER
                    });
                    let issue =
                        issue.quote("serial", &serial).quote("expected", &keyring.name(own));
                    findings.add_late(issue, Some(at));
                }
            }
        }
        for issue in group.issues {
            findings.add_late(issue, group.receipts.clone());
        }
        self.first_is_empty |= self.ended == 0 && group.receipts.is_none();
        self.any_receipts |= group.receipts.is_some();
        self.ended += 1;
    }

    pub(super) fn end_part(&mut self, findings: &mut Collector) {
        if self.first_is_empty && self.any_receipts {
            findings.add_late(EMPTY_GROUP.issue(), None);
        }
        *self = Self { chains: core::mem::take(&mut self.chains), ..Self::default() };
    }

    fn lists_its_issuers(
        &mut self,
        own: KeyIndex,
        issuers: Vec<KeyIndex>,
        keyring: &Keyring,
    ) -> bool {
        if self.chains.len() == MEMORY_LIMIT {
            self.chains.clear();
        }
        *self.chains.entry((own, issuers)).or_insert_with_key(|(own, issuers)| {
            let listed: Vec<_> =
                issuers.iter().filter_map(|index| keyring.certificate(*index)).collect();
            keyring.certificate(*own).is_some_and(|leaf| is_chain_of(leaf, &listed))
        })
    }

    fn issue(&self, cause: Phrase) -> Issue {
        says::GROUP.issue().show("group", self.ended + 1).and(cause)
    }
}

fn read(text: &str, keyring: &mut Keyring) -> Result<Reading, Error> {
    let certificate = read_certificate(text);
    let flaw = match &certificate {
        Err(_) => Some(says::GROUP_UNREADABLE),
        Ok(Some(_)) if pem::is_pem(text) => Some(says::GROUP_PEM),
        Ok(Some(found)) if BASE64.encode(found.der()) != text => Some(says::GROUP_WRAPPED),
        Ok(_) => None,
    };
    let index = certificate.ok().flatten().map(|certificate| keyring.add(certificate));
    Ok((flaw, index.transpose()?))
}
