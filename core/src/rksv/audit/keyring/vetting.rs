//! What is to be said of the keys that were used. A certificate from the export counts only if its
//! issuers lead to one of the user's, or to a built-in root when the user passed none.

use super::{Holders, KeyIndex, KeyUse, Keyring};
use crate::crypto::trust::{Directory, Trust, issuers_of, trust};
use crate::crypto::{Certificate, KeyBasis, OWNER_OID, built_in_roots};
use crate::report::{Collector, Issue};
use crate::rksv::ContainerKey;
use crate::rksv::messages::signing as says;

type Root = (&'static str, Certificate);

impl Keyring {
    /// Gives the keys that were used.
    pub(crate) fn finish(&mut self, findings: &mut Collector) -> Vec<KeyUse> {
        // Only loose receipts have no holders to follow.
        if self.uses.is_none() {
            self.judge_keys(Holders::default(), true, findings);
        }
        self.uses.take().unwrap_or_default()
    }

    /// Judges each key that was used, now that all issuers and signatures are known. Gives the
    /// holders that count from here on.
    pub(crate) fn follow_holders(&mut self, earlier: Holders, findings: &mut Collector) -> Holders {
        self.judge_keys(earlier, false, findings)
    }

    fn judge_keys(
        &mut self,
        earlier: Holders,
        is_loose: bool,
        findings: &mut Collector,
    ) -> Holders {
        self.acquit(findings);
        let mut lacking: Vec<_> = self
            .finish_keyless(findings)
            .into_iter()
            .map(|(issue, at)| (issue, Some(at)))
            .collect();
        let roots: Vec<Root> = built_in_roots().collect();
        let mut directory = Directory::default();
        for known in &self.known {
            known.certificate.iter().for_each(|one| directory.add(one, known.vouched));
        }
        let (mut indexes, mut uses) = (Vec::new(), Vec::new());
        for index in 0..self.known.len() {
            if let Some((key, issue)) = self.vet(index, &directory, &roots, findings) {
                lacking.extend(issue.map(|issue| (issue, None)));
                indexes.push(index);
                uses.push(key);
            }
        }

        let (unused, is_every_file) = self.unused_files(&uses);
        // A few loose receipts need not use every key that is at hand.
        if !lacking.is_empty() || !(is_loose || uses.is_empty()) {
            unused.into_iter().for_each(|note| findings.add_late(note, None));
        }
        for (issue, at) in lacking {
            findings.add_late(if is_every_file { issue.and(says::NONE_FITS) } else { issue }, at);
        }

        let usage = |index: &KeyIndex| self.known[*index].usage.as_ref();
        let signers =
            indexes.iter().zip(&uses).filter_map(|(index, key)| Some((usage(index)?, key)));
        let mut signers: Vec<_> = signers.collect();
        signers.sort_by_key(|(usage, _)| usage.at.first());
        let roots: Vec<_> = roots.iter().map(|(_, root)| root).collect();
        self.check_revocation(&signers, &roots, findings);
        let (holders, strangers) = self.check_holders(earlier, &signers, findings);
        for key in uses.iter_mut().filter(|key| strangers.contains(&key.fingerprint)) {
            (key.vouched, key.basis, key.provider) = (false, KeyBasis::Unvouched, None);
        }
        self.uses = Some(uses);
        holders
    }

    /// None if no receipt names the key. The issue says that nobody vouches for it.
    fn vet(
        &self,
        index: KeyIndex,
        directory: &Directory<'_>,
        roots: &[Root],
        findings: &mut Collector,
    ) -> Option<(KeyUse, Option<Issue>)> {
        let known = &self.known[index];
        let serial = known.usage.as_ref().map(|it| &it.serial).or(known.named_unsigned.as_ref())?;
        let certificate = known.certificate.as_ref();
        let above = certificate.map(|leaf| directory.above(leaf)).unwrap_or_default();
        let key = certificate.cloned().map(ContainerKey::Certificate);
        let mut listed = KeyUse {
            serial: serial.clone(),
            fingerprint: known.fingerprint(),
            subject: certificate.map(Certificate::subject),
            holder: certificate.map(Certificate::holder_name),
            vouched: known.vouched,
            basis: match known {
                _ if known.vouched => KeyBasis::User,
                _ if known.recovered => KeyBasis::Recovered,
                _ => KeyBasis::Unvouched,
            },
            provider: None,
            receipts: 0,
            key: key.or(known.key.clone().map(ContainerKey::PublicKey))?,
            issuers: certificate
                .iter()
                .flat_map(|leaf| issuers_of(leaf, &above.concat()))
                .cloned()
                .collect(),
        };
        let Some(usage) = &known.usage else { return Some((listed, None)) };
        listed.receipts = usage.at.count;
        let about =
            |issue: Issue| issue.quote("serial", serial).show("fingerprint", known.fingerprint());
        if usage.good == 0 && usage.at.count > 1 {
            findings.explain(&self.invalid(index), about(says::WRONG_KEY.issue()).about(index));
        }
        let Some(certificate) = certificate else { return Some((listed, None)) };
        let about = |issue: Issue| about(issue).quote("issuer", &certificate.issuer());
        for note in notes(certificate).filter(|_| !serial.contains(':')) {
            findings.add_late(about(note), Some(usage.at.clone()));
        }
        if known.vouched {
            return Some((listed, None));
        }

        // The ministry's verifier knows no roots.
        let roots_count = !self.has_users_key && !findings.is_error(&says::UNVOUCHED.issue());
        let [anchors, issuers] = &above;
        let under = |(provider, root): &Root| (trust(certificate, issuers, &[root]), *provider);
        let root = roots.iter().map(under).min().filter(|(trust, _)| *trust != Trust::Unknown);
        let (trust, provider) = match root.filter(|_| roots_count) {
            Some((trust, provider)) => (trust, Some(provider)),
            None => (trust(certificate, issuers, anchors), None),
        };
        listed.basis = match (trust, provider) {
            (Trust::Vouched, Some(_)) => KeyBasis::Root,
            (Trust::Vouched, None) => KeyBasis::Issuer,
            (Trust::Forged, _) => {
                findings.add_late(about(says::FORGED.issue().about(index)), Some(usage.at.clone()));
                return Some((listed, None));
            }
            _ if self.trust_export => KeyBasis::Export,
            _ => {
                let issue = about(says::UNVOUCHED.issue().about(index));
                let issue = match (trust, root) {
                    (Trust::Unsupported, _) => issue.and(says::ISSUER_UNSUPPORTED),
                    (_, Some((Trust::Vouched, provider))) if self.has_users_key => {
                        issue.and(says::ROOT_NOT_ASKED).show("provider", provider)
                    }
                    _ => issue,
                };
                return Some((listed, Some(issue)));
            }
        };
        (listed.vouched, listed.provider) = (true, provider.filter(|_| trust == Trust::Vouched));
        if let Some(provider) = listed.provider {
            let note = about(says::ROOT.issue().about(index)).show("provider", provider);
            findings.add_late(note.quote("holder", &certificate.holder_name()), None);
        }
        if self.has_container {
            let issue = about(says::LOOKUP.issue().and(says::NOT_IN_CONTAINER));
            findings.add_late(issue, Some(usage.at.clone()));
        }
        Some((listed, None))
    }
}

fn notes(certificate: &Certificate) -> impl Iterator<Item = Issue> {
    let oid = (!certificate.mentions(OWNER_OID)).then(|| says::OID.issue());
    let unofficial = certificate.is_unofficial().then(|| says::UNOFFICIAL.issue());
    oid.into_iter().chain(unofficial)
}
