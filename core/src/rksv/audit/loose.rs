//! What one receipt shows without its neighbours.

use super::counter::Reading;
use super::start::{self, Beginning};
use crate::report::{At, Collector, Issue, Official, Weight};
use crate::rksv::messages::{chain as says, course::UNSIGNED};
use crate::rksv::scan::Scan;
use crate::rksv::{AesKey, Counter, ReceiptKind};

/// Nothing ties a loose receipt to a chain, so what rests on its chain value is only a warning.
pub(super) fn soften(issue: Issue) -> Issue {
    let official = if issue.official == Official::Fails { Official::Blind } else { issue.official };
    issue.weighing(Weight::Warning).officially(official)
}

/// Gives the counter, if it can be believed.
pub(super) fn check(
    scan: &Scan,
    reading: Option<&Reading>,
    key: Option<&AesKey>,
    at: &At,
    findings: &mut Collector,
) -> Option<i128> {
    let fields = &scan.fields;
    if scan.is_outage() {
        findings.add(UNSIGNED.issue().officially(Official::Blind), at);
    }
    let mut is_start = false;
    // A null receipt with a counter of zero need not be the start receipt, so its counter is no sign.
    if let Beginning::Start(issues) = start::judge(scan, None) {
        is_start = fields.kind() == Some(ReceiptKind::Null);
        issues.into_iter().for_each(|issue| findings.add(soften(issue), at));
    }
    if let Some(issue) = fields.counter.as_ref().and_then(Counter::length_issue) {
        let passes = fields.counter.as_ref().is_some_and(|counter| counter.as_bytes().len() == 4);
        findings.add(issue.officially(if passes { Official::Passes } else { Official::Fails }), at);
    }
    let reading = reading?;
    let describe = |issue| reading.describe(issue, fields, key);
    if is_start && reading.value != 0 {
        findings.add(describe(says::COUNTER_START.issue().and(says::KEY_OR_IV)), at);
    } else if !reading.is_plausible() {
        findings.add(soften(describe(says::AES_WRONG.issue().and(says::FIRST_NOISE))), at);
    } else {
        return Some(reading.value);
    }
    None
}
