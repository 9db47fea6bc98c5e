//! Paths from a certificate through its issuers to one that the user vouches for.
//!
//! Dates and revocation play no part: receipts are checked years after they were signed, offline.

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

/// Whether `listed` holds the issuer of `leaf`, and only certificates on its way to a root.
pub(crate) fn is_chain_of(leaf: &Certificate, listed: &[&Certificate]) -> bool {
    let mut left = listed.to_vec();
    left.retain(|other| *other != leaf);
    if left.is_empty() {
        return leaf.is_self_issued();
    }
    let mut current = leaf;
    for _ in 0..DEPTH_LIMIT {
        let issued = |issuer: &&Certificate| {
            current.names_as_issuer(issuer) && current.is_signed_by(issuer) != Some(false)
        };
        let Some(issuer) = left.iter().copied().find(issued) else { break };
        left.retain(|other| *other != issuer);
        current = issuer;
    }
    left.is_empty()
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
