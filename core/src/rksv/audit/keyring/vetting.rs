//! What is to be said of the keys that were used. A certificate from the export counts only if its
//! issuers lead to one of the user's.

use super::{Binding, KeyIndex, Keyring};
use crate::crypto::trust::{Directory, Trust, issuers_of, trust};
use crate::crypto::{Certificate, OWNER_OID};
use crate::report::{At, Collector, Issue};
use crate::rksv::messages::signing as says;
use crate::rksv::{ContainerKey, KeyUse, LocalTime};

impl Keyring {
    /// Counts a signature that was checked with a key, and notes a time outside its validity.
    pub(crate) fn count(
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

    /// Notes that an unsigned receipt names a key.
    pub(crate) fn mention(&mut self, binding: &Binding) {
        if let Some(index) = binding.key {
            self.known[index].named_unsigned.get_or_insert_with(|| binding.serial.clone());
        }
    }

    /// Judges each key that was used, now that all issuers and signatures are known.
    pub(crate) fn finish(&self, findings: &mut Collector) -> Vec<KeyUse> {
        let mut directory = Directory::default();
        for known in &self.known {
            known.certificate.iter().for_each(|one| directory.add(one, known.vouched));
        }
        let mut uses = Vec::new();
        for (index, known) in self.known.iter().enumerate() {
            if known.used.is_none() && known.named_unsigned.is_none() {
                continue;
            }
            let [anchors, issuers] =
                known.certificate.as_ref().map(|leaf| directory.above(leaf)).unwrap_or_default();
            let listed = |serial: &String, vouched, receipts| {
                let all = [&anchors[..], &issuers].concat();
                let key = known.certificate.clone().map(ContainerKey::Certificate);
                Some(KeyUse {
                    serial: serial.clone(),
                    fingerprint: known.fingerprint(),
                    subject: known.certificate.as_ref().map(Certificate::subject),
                    vouched,
                    receipts,
                    key: key.or(known.key.clone().map(ContainerKey::PublicKey))?,
                    issuers: known
                        .certificate
                        .iter()
                        .flat_map(|leaf| issuers_of(leaf, &all))
                        .cloned()
                        .collect(),
                })
            };
            let Some((serial, at)) = &known.used else {
                uses.extend(
                    known
                        .named_unsigned
                        .as_ref()
                        .and_then(|serial| listed(serial, known.vouched, 0)),
                );
                continue;
            };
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
            uses.extend(listed(serial, vouched, at.count));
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

fn notes(certificate: &Certificate) -> impl Iterator<Item = Issue> {
    let oid = (!certificate.mentions(OWNER_OID)).then(|| says::OID.issue());
    let unofficial = certificate.is_unofficial().then(|| says::UNOFFICIAL.issue());
    oid.into_iter().chain(unofficial)
}
