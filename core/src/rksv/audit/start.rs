//! The start receipt (Startbeleg; RKSV Anlage Z 4).

use super::chain_input;
use crate::report::{Issue, Official, StartCheck, Weight};
use crate::rksv::messages::{chain as says, format::ZERO_SPELLING};
use crate::rksv::scan::Scan;
use crate::rksv::{ChainValue, ReceiptKind};

pub(super) enum Beginning {
    /// It is meant as a start receipt, and has these faults.
    Start(Vec<Issue>),
    /// It follows a receipt with this hash, which the export lacks.
    Excerpt(ChainValue, Issue),
    /// Its fields are too damaged to tell.
    Unknown,
}

impl Beginning {
    /// What a row says of it. `counter` is its decrypted counter.
    pub(super) fn check(&self, scan: &Scan, counter: Option<i128>) -> Option<StartCheck> {
        match self {
            Self::Start(issues) if issues.iter().any(|issue| issue.has(says::OR_EXCERPT)) => {
                Some(StartCheck::Doubtful)
            }
            Self::Start(issues) => {
                let is_harmless =
                    |issue: &Issue| issue.is(&ZERO_SPELLING) || issue.is(&says::START_AFTER_SISTER);
                let is_sound =
                    issues.iter().all(is_harmless) && counter.is_none_or(|cents| cents == 0);
                Some(if is_sound { StartCheck::Fits } else { StartCheck::Faulty })
            }
            Self::Excerpt(..) if scan.fields.kind() == Some(ReceiptKind::Null) => {
                Some(StartCheck::Later)
            }
            _ => None,
        }
    }
}

/// What a receipt is if nothing came before it. `counter` is its decrypted counter. `sisters` are the
/// start receipts of other registers in its closed system, each with its register's id.
pub(super) fn judge(
    scan: &Scan,
    counter: Option<i128>,
    sisters: &[(ChainValue, String)],
) -> Beginning {
    let (Some(id), Some(found)) = (&scan.fields.register_id, scan.fields.chain) else {
        return Beginning::Unknown;
    };
    let expected = ChainValue::start(id);
    let values = |issue: Issue| {
        issue.show("found", found).show("expected", expected).quote("register", id.as_str())
    };
    let mut issues = Vec::new();
    if let Some((_, sister)) = sisters.iter().find(|(hash, _)| *hash == found) {
        issues.push(says::START_AFTER_SISTER.issue().quote("register", sister));
    } else if found != expected {
        let wrong = values(says::START_CHAIN.issue());
        let looks_like_start = scan.fields.kind() == Some(ReceiptKind::Null) && counter == Some(0);
        let explained = chain_input::from_register_id(id.as_str(), found, &wrong);
        let (issue, weight_if_closed) = match explained {
            Some(issue) => (issue, Weight::Warning),
            None if looks_like_start => (wrong.and(says::OR_EXCERPT), Weight::Unchecked),
            None => return Beginning::Excerpt(found, values(says::START_MISSING.issue())),
        };
        // The ministry takes any chain value from a closed system, so its meaning there is open.
        let closed = scan.fields.algorithm.is_some_and(|id| id.is_closed());
        issues.push(if closed {
            issue.weighing(weight_if_closed).officially(Official::Passes)
        } else {
            issue
        });
    }
    issues.extend(fault(scan));
    Beginning::Start(issues)
}

fn fault(scan: &Scan) -> Option<Issue> {
    let not_null = says::START_NOT_NULL.issue();
    Some(match scan.fields.kind() {
        Some(ReceiptKind::Training) => not_null.and(says::IS_TRAINING),
        Some(ReceiptKind::Cancellation) => not_null.and(says::IS_CANCELLATION),
        Some(ReceiptKind::Standard) => {
            not_null.and(says::HAS_AMOUNTS).cents("amount", scan.fields.amounts?.total())
        }
        _ if scan.is_outage() => says::START_UNSIGNED.issue(),
        _ => ZERO_SPELLING.issue().quote("found", scan.fields.odd_zero.as_ref()?),
    })
}
