//! Whose certificates may sign for the register. An issuer vouches for every firm that it serves,
//! so a certificate that only its issuer vouches for counts as long as the holder stays the same.

use std::collections::HashSet;

use data_encoding::BASE64;

use super::usage::Usage;
use super::{KeyUse, Keyring};
use crate::crypto::{Certificate, KeyBasis, sha256};
use crate::report::Collector;
use crate::rksv::ContainerKey;
use crate::rksv::audit::{serial, stored};
use crate::rksv::messages::signing as says;
use crate::rksv::scan::Scan;

/// What the audit of the next part must know about the signers so far.
#[derive(Clone, Debug, Default)]
pub(crate) struct Holders {
    /// Something was signed, so a holder who is not listed is a new one.
    begun: bool,
    accepted: Vec<Holder>,
    /// The holder of the certificate with this serial counts too. A state of version 1 knows no more.
    serial: Option<String>,
}

/// Digests of what `Certificate::holder` gives.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Holder {
    name: String,
    tax_id: Option<String>,
}

impl Holders {
    /// For a state that names no holders, only its last receipt.
    pub(crate) fn unknown(last_jws: Option<&str>) -> Self {
        let serial = last_jws.and_then(|jws| Scan::of_any(jws).fields.serial);
        let serial = serial.map(|serial| serial.as_str().into());
        Self { begun: last_jws.is_some(), accepted: Vec::new(), serial }
    }
}

impl Holder {
    fn of(certificate: &Certificate) -> Self {
        let digest = |text: String| BASE64.encode(&sha256(text));
        let (name, tax_id) = certificate.holder();
        Self { name: digest(name), tax_id: tax_id.map(digest) }
    }

    fn is(&self, other: &Self) -> bool {
        let ids = self.tax_id.as_ref().zip(other.tax_id.as_ref());
        self.name == other.name && ids.is_none_or(|(one, other)| one == other)
    }
}

fn certificate(key: &KeyUse) -> Option<&Certificate> {
    match &key.key {
        ContainerKey::Certificate(certificate) => Some(certificate),
        ContainerKey::PublicKey(_) => None,
    }
}

impl Keyring {
    /// The register's first signer counts, and so does each that the user vouches for directly.
    /// `signers` are in the order of their first receipts. Gives the holders that count, and the
    /// fingerprints of the certificates of all others.
    pub(super) fn check_holders(
        &self,
        earlier: Holders,
        signers: &[(&Usage, &KeyUse)],
        findings: &mut Collector,
    ) -> (Holders, HashSet<String>) {
        let Holders { begun, mut accepted, serial } = earlier;
        let last_serials = serial.as_deref().map(serial::readings).unwrap_or_default();
        let by_issuer = |key: &KeyUse| {
            matches!(key.basis, KeyBasis::Issuer | KeyBasis::Root) && !self.trust_export
        };
        for (place, (_, key)) in signers.iter().enumerate() {
            let Some(certificate) = certificate(key) else { continue };
            let went_on = last_serials.iter().any(|(_, last)| *last == certificate.serial());
            let is_first = !begun && place == 0;
            if is_first || (key.vouched && (went_on || !by_issuer(key))) {
                let holder = Holder::of(certificate);
                accepted.extend((!accepted.contains(&holder)).then_some(holder));
            }
        }
        let mut strangers = HashSet::new();
        for (place, (usage, key)) in signers.iter().enumerate().filter(|(_, it)| by_issuer(it.1)) {
            let Some(certificate) = certificate(key) else { continue };
            let holder = Holder::of(certificate);
            if accepted.iter().any(|known| known.is(&holder)) {
                continue;
            }
            let issue = says::OTHER_HOLDER.issue().about(place).quote("serial", &key.serial);
            let issue = issue.quote("holder", &certificate.holder_name());
            let issue = issue.show("fingerprint", &key.fingerprint);
            let issue = match &signers[0].1.holder {
                _ if begun && accepted.is_empty() => issue.and(says::HOLDER_UNKNOWN),
                _ if begun => issue.and(says::HOLDER_IN_STATE),
                Some(first) => issue.and(says::FIRST_HOLDER).quote("first", first),
                None => issue.and(says::HOLDER_UNKNOWN),
            };
            findings.add_late(issue, Some(usage.at.clone()));
            strangers.insert(key.fingerprint.clone());
        }
        let serial = serial.filter(|_| signers.is_empty());
        (Holders { begun: begun || !signers.is_empty(), accepted, serial }, strangers)
    }
}

impl From<Holders> for stored::Holders {
    fn from(value: Holders) -> Self {
        let Holders { begun, accepted, serial } = value;
        Self { begun, accepted: accepted.into_iter().map(Into::into).collect(), serial }
    }
}

impl From<stored::Holders> for Holders {
    fn from(stored: stored::Holders) -> Self {
        let stored::Holders { begun, accepted, serial } = stored;
        Self { begun, accepted: accepted.into_iter().map(Into::into).collect(), serial }
    }
}

impl From<Holder> for stored::Holder {
    fn from(value: Holder) -> Self {
        let Holder { name, tax_id } = value;
        Self { name, tax_id }
    }
}

impl From<stored::Holder> for Holder {
    fn from(stored: stored::Holder) -> Self {
        let stored::Holder { name, tax_id } = stored;
        Self { name, tax_id }
    }
}
