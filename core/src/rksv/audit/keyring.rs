//! Every key of an audit, and which of them a receipt names.
//!
//! The user's keys come first. A certificate from the export is used when they have none, and
//! counts only if its issuers lead to one of the user's.

use std::collections::HashMap;
use std::sync::Arc;

use x509_cert::der::asn1::ObjectIdentifier;

use super::serial::{self, Spelling};
use super::signature::Signed;
use super::{KeyUse, Keys};
use crate::Error;
use crate::crypto::trust::{Trust, trust};
use crate::crypto::{Certificate, PublicKey};
use crate::report::{At, Collector, Issue, Official, Phrase, wording};
use crate::rksv::container::KEY_LIMIT;
use crate::rksv::messages::{input, limit, signing as says};
use crate::rksv::scan::Scan;
use crate::rksv::{ContainerKey, LocalTime, Serial};

/// "Österreichische Finanzverwaltung Registrierkasseninhaber" (Z 16).
const OWNER_OID: ObjectIdentifier = ObjectIdentifier::new_unwrap("1.2.40.0.10.1.11.1");
/// The most keys tried on a signature whose serial names none.
const TRIAL_KEYS: usize = 16;
/// The most signatures of one unknown serial on which keys are tried, in case some were changed.
const TRIALS_EACH: u8 = 3;
/// The most signatures of one audit on which keys are tried.
const TRIAL_LIMIT: usize = 300;

/// A key's place in the ring.
pub(super) type KeyIndex = usize;

#[derive(Default)]
struct Known {
    vouched: bool,
    /// Its name in the container.
    id: Option<String>,
    certificate: Option<Certificate>,
    serial: Option<String>,
    key: Option<PublicKey>,
    damage: Option<Phrase>,
    issue_in_use: Option<Issue>,
    /// The serial under which it first checked a signature, and all such receipts.
    used: Option<(String, At)>,
    good: u64,
}

/// The key for a serial, and what to report at each receipt that names it.
pub(super) struct Binding {
    pub serial: String,
    pub key: Option<KeyIndex>,
    pub issues: Vec<Issue>,
    /// What to report in place of `issues` at an unsigned receipt, where that differs.
    pub unsigned_issue: Option<Issue>,
}

pub(super) struct Keyring {
    known: Vec<Known>,
    /// By container id and by serial, both as `serial::normal` writes them.
    by_name: HashMap<String, Vec<KeyIndex>>,
    by_fingerprint: HashMap<String, KeyIndex>,
    /// By serial and by the certificate of the group, with the number of trials so far.
    bindings: HashMap<(String, Option<KeyIndex>), (Arc<Binding>, u8)>,
    trials: usize,
    has_container: bool,
    trust_export: bool,
}

impl Keyring {
    pub(super) fn new(keys: &Keys, trust_export: bool) -> Self {
        let mut ring = Self {
            known: Vec::new(),
            by_name: HashMap::new(),
            by_fingerprint: HashMap::new(),
            bindings: HashMap::new(),
            trials: 0,
            has_container: keys.has_container,
            trust_export,
        };
        for entry in keys.entries.iter().cloned() {
            let mut known = Known {
                vouched: true,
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
        self.bindings.clear();
        let index = self.insert(Known { certificate: Some(certificate), ..Known::default() });
        self.by_fingerprint.insert(fingerprint, index);
        Ok(index)
    }

    fn insert(&mut self, mut known: Known) -> KeyIndex {
        if let Some(certificate) = &known.certificate {
            (known.serial, known.key) = (Some(certificate.serial()), certificate.public_key());
        }
        let index = self.known.len();
        for name in known.id.iter().chain(&known.serial) {
            self.by_name.entry(serial::normal(name.trim())).or_default().push(index);
        }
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

    pub(super) fn has_vouched(&self, serial: &Serial) -> bool {
        self.named(serial.as_str())
            .any(|index| self.known[index].vouched && self.key(index).is_some())
    }

    /// The keys whose id or serial `text` may mean.
    fn named(&self, text: &str) -> impl Iterator<Item = KeyIndex> {
        let names = serial::readings(text).into_iter();
        names.filter_map(|(_, name)| self.by_name.get(&name)).flatten().copied()
    }

    /// A key that made this signature, among `first` and a few others.
    pub(super) fn find_signer(&self, signed: &Signed, first: Option<KeyIndex>) -> Option<KeyIndex> {
        let usable = first.into_iter().chain(0..self.known.len());
        let mut keys = usable.filter_map(|index| Some((index, self.key(index)?))).take(TRIAL_KEYS);
        keys.find(|(_, key)| key.verifies(&signed.0, &signed.1)).map(|(index, _)| index)
    }

    /// Finds the key that a receipt names. None if its serial is unreadable.
    pub(super) fn bind(
        &mut self,
        scan: &Scan,
        signed: Option<&Signed>,
        group: Option<KeyIndex>,
    ) -> Result<Option<Arc<Binding>>, Error> {
        let Some(serial) = &scan.fields.serial else { return Ok(None) };
        let slot = (serial.to_string(), group);
        let trials = match self.bindings.get(&slot) {
            Some((binding, trials)) if *trials >= TRIALS_EACH || signed.is_none() => {
                return Ok(Some(binding.clone()));
            }
            Some((_, trials)) => *trials,
            None if self.bindings.len() == KEY_LIMIT => {
                return Err(limit(KEY_LIMIT, input::SERIALS).into());
            }
            None => 0,
        };
        let trial = signed.filter(|_| self.trials < TRIAL_LIMIT);
        let (found, settled) = self.look_up(serial, trial, group);
        self.trials += usize::from(!settled && trial.is_some());
        let binding = Arc::new(match found {
            Some((index, by_trial)) => self.binding_to(index, serial, by_trial),
            None => self.binding_to_nothing(scan, serial),
        });
        let trials = if settled { TRIALS_EACH } else { trials + u8::from(signed.is_some()) };
        self.bindings.insert(slot, (binding.clone(), trials));
        Ok(Some(binding))
    }

    /// The key and whether only trying it showed that; and whether another signature could change
    /// the answer.
    fn look_up(
        &self,
        serial: &Serial,
        trial: Option<&Signed>,
        group: Option<KeyIndex>,
    ) -> (Option<(KeyIndex, bool)>, bool) {
        let mut named: Vec<KeyIndex> =
            self.named(serial.as_str()).filter(|index| self.key(*index).is_some()).collect();
        let any_vouched = named.iter().any(|index| self.known[*index].vouched);
        named.retain(|index| self.known[*index].vouched == any_vouched);
        named.sort_by_key(|index| {
            (self.known[*index].id.as_deref() != Some(serial.as_str()), Some(*index) != group)
        });
        let Some(&first) = named.first() else {
            // The user's copy of the group's key comes before the group's own.
            let signer = trial.and_then(|signed| self.find_signer(signed, group)).map(|found| {
                let same = |known: &Known| known.key.as_ref() == self.key(found);
                self.known.iter().position(same).unwrap_or(found)
            });
            return (signer.map(|index| (index, true)), signer.is_some());
        };
        if named.iter().all(|index| self.key(*index) == self.key(first)) {
            return (Some((first, false)), true);
        }
        // Two providers can give out the same serial.
        let fits = |index: &&KeyIndex| {
            trial
                .zip(self.key(**index))
                .is_some_and(|(signed, key)| key.verifies(&signed.0, &signed.1))
        };
        let signer = named.iter().take(TRIAL_KEYS).find(fits);
        (Some((*signer.unwrap_or(&first), false)), signer.is_some())
    }

    fn binding_to(&self, index: KeyIndex, serial: &Serial, by_trial: bool) -> Binding {
        let (known, text) = (&self.known[index], serial.as_str());
        let closed = serial.company().is_some();
        let mut issues: Vec<Issue> = known.issue_in_use.iter().cloned().collect();
        let mut wrong_serial = false;
        if let Some(real) = known.serial.as_ref().filter(|_| !closed) {
            let reading = serial::readings(text).into_iter().find(|(_, number)| number == real);
            let issue = match reading.map(|(spelling, _)| spelling) {
                Some(Spelling::Hexadecimal) => None,
                Some(Spelling::Decimal) => Some(says::SERIAL_SPELLING.issue().and(says::DECIMAL)),
                Some(Spelling::Complement) => {
                    Some(says::SERIAL_SPELLING.issue().and(says::COMPLEMENT))
                }
                None if by_trial => Some(says::SERIAL.issue().and(says::SIGNED_BY_IT).about(index)),
                None => {
                    let issue = says::SERIAL.issue().and(says::CONTAINER_AGREES).about(index);
                    Some(issue.officially(Official::Passes))
                }
            };
            wrong_serial = by_trial;
            issues.extend(issue.map(|issue| issue.quote("serial", text).quote("expected", real)));
        }
        let lookup = match &known.id {
            _ if wrong_serial => None,
            Some(id) if id != text => Some(says::OTHER_ID),
            Some(_) if closed && known.certificate.is_some() => Some(says::NOT_BARE_KEY),
            Some(_) if !closed && known.certificate.is_none() => Some(says::BARE_KEY),
            None if known.vouched && self.has_container => Some(says::NOT_IN_CONTAINER),
            _ => None,
        };
        issues.extend(lookup.map(|cause| {
            says::LOOKUP.issue().quote("serial", text).and(cause).quote("entry", &self.name(index))
        }));
        Binding { serial: text.into(), key: Some(index), issues, unsigned_issue: None }
    }

    fn binding_to_nothing(&self, scan: &Scan, serial: &Serial) -> Binding {
        let text = serial.as_str();
        let damaged = |index: &KeyIndex| self.known[*index].damage.is_some();
        let misnested = |known: &Known| known.damage == Some(says::ENTRY_NESTING);
        let at_fault = self.named(text).find(damaged).or(self.known.iter().position(misnested));
        let issue = match at_fault.and_then(|index| Some((index, self.known[index].damage?))) {
            Some((index, cause)) => {
                says::DAMAGED.issue().quote("entry", &self.name(index)).and(cause).about(index)
            }
            None => {
                let provider =
                    scan.fields.algorithm.map_or("?".into(), |id| id.describe_provider());
                let mut issue = says::KEY_MISSING.issue().show("provider", provider);
                if self.named(text).next().is_some() {
                    issue = issue.and(says::NOT_A_SIGNER);
                } else if self
                    .known
                    .iter()
                    .any(|known| known.id.is_none() && known.serial.is_none())
                {
                    issue = issue.and(says::BARE_KEY_UNFIT);
                }
                self.list_at_hand(issue.quote("serial", text).about(serial::normal(text)))
            }
        };
        // For an unsigned receipt the ministry's verifier wants an entry, but does not read it.
        let listed = self.named(text).any(|index| {
            self.known[index].id.as_deref() == Some(text) && !misnested(&self.known[index])
        });
        let official = if listed { Official::Passes } else { Official::Fails };
        let unplaced = says::UNPLACED.issue().quote("serial", text).officially(official);
        Binding {
            serial: text.into(),
            key: None,
            issues: vec![issue],
            unsigned_issue: Some(unplaced),
        }
    }

    fn list_at_hand(&self, issue: Issue) -> Issue {
        let usable = (0..self.known.len()).filter(|index| self.key(*index).is_some());
        let mut names: Vec<String> =
            usable.take(8).map(|index| wording::quoted(&self.name(index))).collect();
        names.sort();
        names.dedup();
        if names.is_empty() {
            issue
        } else {
            issue.and(says::AT_HAND).show("known", names.join(", "))
        }
    }

    /// Adds what is known about a serial field that is no number, such as one with blanks in it.
    pub(super) fn explain_serial(&self, issue: Issue, text: &str) -> Issue {
        let digits = text.trim().trim_start_matches("0x").replace([' ', ':', '-', '.', '\''], "");
        match self.named(&digits).next() {
            Some(index) if digits != text => {
                issue.and(says::SAME_NUMBER).quote("expected", &self.name(index))
            }
            _ => self.list_at_hand(issue),
        }
    }

    /// Counts a signature that was checked with a key, and notes a time outside its validity.
    pub(super) fn count(
        &mut self,
        binding: &Binding,
        good: bool,
        time: Option<LocalTime>,
        at: &At,
    ) -> Option<Issue> {
        let known = &mut self.known[binding.key?];
        known.good += u64::from(good);
        match &mut known.used {
            Some((_, used)) => used.join(at),
            None => known.used = Some((binding.serial.clone(), at.clone())),
        }
        let (from, until) = known.certificate.as_ref()?.validity();
        let cause = match time?.unix_seconds() {
            seconds if seconds > until => says::EXPIRED,
            seconds if seconds < from => says::NOT_YET_VALID,
            _ => return None,
        };
        let day = |seconds| {
            LocalTime::from_unix_seconds(seconds)
                .map_or("9999-12-31".into(), |t| t.civil().date().to_string())
        };
        let issue = says::VALIDITY.issue().and(cause).quote("serial", &binding.serial);
        Some(issue.show("from", day(from)).show("until", day(until)))
    }

    /// Judges each key that was used, now that all issuers and signatures are known.
    pub(super) fn finish(&self, findings: &mut Collector) -> Vec<KeyUse> {
        let certificates = |vouched: bool| -> Vec<&Certificate> {
            let chosen = self.known.iter().filter(|known| known.vouched == vouched);
            chosen.filter_map(|known| known.certificate.as_ref()).collect()
        };
        let (anchors, issuers) = (certificates(true), certificates(false));
        let mut uses = Vec::new();
        for (index, known) in self.known.iter().enumerate() {
            let Some((serial, at)) = &known.used else { continue };
            let about = |issue: Issue| {
                issue.quote("serial", serial).show("fingerprint", known.fingerprint())
            };
            if known.good == 0 && at.count > 1 {
                findings.explain(
                    &says::INVALID.issue().about(index),
                    about(says::WRONG_KEY.issue()).about(index),
                );
            }
            let mut vouched = known.vouched;
            if let Some(certificate) = &known.certificate {
                let about = |issue: Issue| about(issue).quote("issuer", &certificate.issuer());
                if !vouched {
                    let (issue, holds) = self.judge(trust(certificate, &issuers, &anchors), index);
                    let place = issue
                        .as_ref()
                        .filter(|issue| !issue.is(&says::UNVOUCHED))
                        .map(|_| at.clone());
                    issue
                        .into_iter()
                        .for_each(|issue| findings.add_late(about(issue), place.clone()));
                    vouched = holds;
                }
                for note in notes(certificate).filter(|_| !serial.contains(':')) {
                    findings.add_late(about(note), Some(at.clone()));
                }
            }
            uses.push(KeyUse {
                serial: serial.clone(),
                fingerprint: known.fingerprint(),
                subject: known.certificate.as_ref().map(Certificate::subject),
                vouched,
                receipts: at.count,
            });
        }
        uses
    }

    /// What to report of a certificate from the export, and whether it counts as vouched for.
    fn judge(&self, trust: Trust, index: KeyIndex) -> (Option<Issue>, bool) {
        let unvouched = says::UNVOUCHED.issue().about(index);
        match trust {
            Trust::Forged => (Some(says::FORGED.issue().about(index)), false),
            Trust::Unknown if !self.trust_export => (Some(unvouched), false),
            Trust::Unsupported if !self.trust_export => {
                (Some(unvouched.and(says::ISSUER_UNSUPPORTED)), false)
            }
            _ => {
                (self.has_container.then(|| says::LOOKUP.issue().and(says::NOT_IN_CONTAINER)), true)
            }
        }
    }
}

impl Known {
    fn fingerprint(&self) -> String {
        let of_key = || self.key.as_ref().map(PublicKey::fingerprint);
        self.certificate.as_ref().map(Certificate::fingerprint).or_else(of_key).unwrap_or_default()
    }
}

fn notes(certificate: &Certificate) -> impl Iterator<Item = Issue> {
    let issuer = certificate.issuer().to_lowercase();
    let for_tests = issuer.split(|c: char| !c.is_alphabetic()).any(|word| word == "test");
    let oid = (!certificate.mentions(OWNER_OID)).then(|| says::OID.issue());
    let unofficial = (for_tests || certificate.is_self_issued()).then(|| says::UNOFFICIAL.issue());
    oid.into_iter().chain(unofficial)
}
