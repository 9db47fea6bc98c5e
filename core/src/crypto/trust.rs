//! Paths from a certificate through its issuers to one that the user vouches for.
//!
//! Dates and revocation play no part: receipts are checked years after they were signed, offline.

use alloc::vec::Vec;

use super::Certificate;

/// The most issuers on one path.
const DEPTH_LIMIT: usize = 8;
/// The most signatures checked for one certificate, which bounds a tangle of issuers.
const ATTEMPT_LIMIT: usize = 64;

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
        Trust::Forged if leaf.is_self_issued() && leaf.is_signed_by(leaf) == Some(true) => {
            Trust::Unknown
        }
        trust => trust,
    }
}

/// The issuer of `leaf` among `candidates`, then that one's issuer, and so on.
pub(crate) fn issuers_of<'a>(
    leaf: &'a Certificate,
    candidates: &[&'a Certificate],
) -> Vec<&'a Certificate> {
    let mut path = alloc::vec![leaf];
    while let Some(current) = path.last().filter(|_| path.len() <= DEPTH_LIMIT) {
        let named = candidates
            .iter()
            .filter(|issuer| current.names_as_issuer(issuer) && !path.contains(issuer));
        match named.take(ATTEMPT_LIMIT).find(|issuer| current.is_signed_by(issuer) != Some(false)) {
            Some(issuer) => path.push(issuer),
            None => break,
        }
    }
    path.split_off(1)
}

/// Whether `listed` holds the issuer of `leaf`, and only certificates on its way to a root.
pub(crate) fn is_chain_of(leaf: &Certificate, listed: &[&Certificate]) -> bool {
    let path = issuers_of(leaf, listed);
    (leaf.is_self_issued() || !path.is_empty())
        && listed.iter().all(|other| *other == leaf || path.contains(other))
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
                    Some(false) => Trust::Forged,
                    None => Trust::Unsupported,
                }));
            }
        }
        best
    }
}
