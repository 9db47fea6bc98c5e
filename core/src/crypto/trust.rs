//! Paths from a certificate through its issuers to one that the user vouches for.
//!
//! Dates play no part, since receipts are checked years after they were signed.

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::vec::Vec;
use core::cell::LazyCell;

use super::Certificate;
use super::name::NameText;

/// The most issuers on one path, besides the one that is vouched for.
const DEPTH_LIMIT: usize = 8;
/// The most signatures checked for one certificate, which bounds a tangle of issuers.
const ATTEMPT_LIMIT: usize = 64;
/// The most certificates that are considered as issuers of one.
const CANDIDATE_LIMIT: usize = 128;

/// Why an audit lets a key count, or why not.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub enum KeyBasis {
    /// The user passed it.
    User,
    /// It is from the export, and the user vouches for the export's certificates.
    Export,
    /// It is from the export, and the user passed one of its issuers.
    Issuer,
    /// It is from the export, and leads to a built-in root.
    Root,
    /// It is from the export, and does not count.
    Unvouched,
    /// It was worked out from the signatures, and does not count.
    Recovered,
}

impl KeyBasis {
    /// The stable name: `user`, `export`, `issuer`, `root`, `unvouched` or `recovered`.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::User => "user",
            Self::Export => "export",
            Self::Issuer => "issuer",
            Self::Root => "root",
            Self::Unvouched => "unvouched",
            Self::Recovered => "recovered",
        }
    }
}

/// From best to worst; where several paths exist, the best counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Trust {
    /// Every signature on a path holds.
    Vouched,
    /// A path needs an algorithm that is not supported.
    Unsupported,
    /// The names lead to a vouched issuer, but a signature on the way is false.
    Forged,
    /// No path.
    Unknown,
}

pub(crate) fn trust(
    leaf: &Certificate,
    issuers: &[&Certificate],
    anchors: &[&Certificate],
) -> Trust {
    match (Search { issuers, anchors, attempts: 0 }).climb(leaf, 0) {
        // A self-signed certificate claims no issuer, whoever else has its name.
        Trust::Forged if leaf.is_self_signed() => Trust::Unknown,
        trust => trust,
    }
}

/// The issuer of `leaf` among `candidates`, then that one's issuer, and so on.
pub(crate) fn issuers_of<'a>(
    leaf: &'a Certificate,
    candidates: &[&'a Certificate],
) -> Vec<&'a Certificate> {
    let mut path = alloc::vec![leaf];
    while let Some(&current) = path.last().filter(|_| path.len() <= DEPTH_LIMIT) {
        // Only the same key can have signed a root, so its namesakes need no trial.
        let is_root = LazyCell::new(|| current.is_self_signed());
        let named = candidates.iter().filter(|issuer| {
            current.names_as_issuer(issuer)
                && !path.contains(issuer)
                && (!*is_root || current.has_key_of(issuer))
        });
        let mut named = named.take(ATTEMPT_LIMIT);
        let found = named.find(|issuer| current.is_signed_by(issuer) != Some(false));
        let Some(issuer) = found else { break };
        path.push(issuer);
    }
    path.split_off(1)
}

/// Whether `listed` holds the issuer of `leaf`, and only certificates on its way to a root.
pub(crate) fn is_chain_of(leaf: &Certificate, listed: &[&Certificate]) -> bool {
    let path = issuers_of(leaf, listed);
    (leaf.is_self_issued() || !path.is_empty())
        && listed.iter().all(|other| *other == leaf || path.contains(other))
}

/// Certificates by their holder's name, so that the search for one's issuers need not go through all.
#[derive(Default)]
pub(crate) struct Directory<'a>(BTreeMap<&'a NameText, Vec<Listed<'a>>>);

struct Listed<'a> {
    certificate: &'a Certificate,
    vouched: bool,
}

impl<'a> Directory<'a> {
    /// Of very many with one name, only those that are added first count.
    pub(crate) fn add(&mut self, certificate: &'a Certificate, vouched: bool) {
        self.0.entry(certificate.subject_text()).or_default().push(Listed { certificate, vouched });
    }

    /// Those that names lead to from `leaf`: the ones that are vouched for, and the others.
    pub(crate) fn above(&self, leaf: &Certificate) -> [Vec<&'a Certificate>; 2] {
        let first = leaf.issuer_text();
        let (mut due, mut seen) = (Vec::from([first]), BTreeSet::from([first]));
        let (mut found, mut room) = ([Vec::new(), Vec::new()], CANDIDATE_LIMIT);
        while let Some(name) = due.pop() {
            for listed in self.0.get(name).into_iter().flatten().take(room.min(ATTEMPT_LIMIT)) {
                found[usize::from(!listed.vouched)].push(listed.certificate);
                let issuer = listed.certificate.issuer_text();
                due.extend(seen.insert(issuer).then_some(issuer));
                room -= 1;
            }
        }
        found
    }
}

struct Search<'a> {
    issuers: &'a [&'a Certificate],
    anchors: &'a [&'a Certificate],
    attempts: usize,
}

impl Search<'_> {
    fn climb(&mut self, certificate: &Certificate, below: usize) -> Trust {
        let anchors = self.anchors.iter().map(|anchor| (*anchor, true));
        let others = self.issuers.iter().map(|issuer| (*issuer, false));
        let mut best = Trust::Unknown;
        for (issuer, vouched) in anchors.chain(others) {
            if best == Trust::Vouched || self.attempts >= ATTEMPT_LIMIT {
                break;
            }
            if !certificate.names_as_issuer(issuer)
                || !issuer.may_issue(below, vouched)
                || (!vouched && (issuer == certificate || below == DEPTH_LIMIT))
            {
                continue;
            }
            self.attempts += 1;
            let above = if vouched { Trust::Vouched } else { self.climb(issuer, below + 1) };
            if above != Trust::Unknown {
                best = best.min(above.max(match certificate.is_signed_by(issuer) {
                    Some(true) => Trust::Vouched,
                    // A root that fails its own signature is a damaged copy, and convicts nobody.
                    Some(false)
                        if vouched
                            && issuer.is_self_issued()
                            && issuer.is_signed_by(issuer) == Some(false) =>
                    {
                        Trust::Unknown
                    }
                    Some(false) => Trust::Forged,
                    None => Trust::Unsupported,
                }));
            }
        }
        best
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::crypto::SigningKey;

    #[test]
    fn only_the_first_namesakes_are_candidates_and_no_stranger_is() {
        let key = SigningKey::from_bytes(&[2; 32]).unwrap();
        let [own, stranger] =
            ["own", "other"].map(|name| key.trial_certificate(name, 1, 0).unwrap());
        let mut directory = Directory::default();
        directory.add(&stranger, true);
        directory.add(&own, true);
        (0..1000).for_each(|_| directory.add(&own, false));
        assert_eq!(directory.above(&own), [vec![&own], vec![&own; ATTEMPT_LIMIT - 1]]);
    }
}
