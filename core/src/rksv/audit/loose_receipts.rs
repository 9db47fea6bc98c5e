//! What one receipt shows without its neighbours.

use super::confidence::Confidence;
use super::counter::{AesKeySearch, Reading};
use super::parsed_receipt::ParsedReceipt;
use super::start::{self, Beginning};
use crate::report::{At, Collector, Issue, Official, StartCheck, Weight};
use crate::rksv::counter::is_plausible;
use crate::rksv::messages::{chain as says, timeline::UNSIGNED};
use crate::rksv::scan::Scan;
use crate::rksv::{ChainValue, Counter, LocalTime, ReceiptKind};

/// Nothing ties a loose receipt to a chain, so what rests on its chain value is only a warning.
pub(super) fn soften(issue: Issue) -> Issue {
    let official = if issue.official == Official::Fails { Official::Blind } else { issue.official };
    issue.weighing(Weight::Warning).officially(official)
}

#[derive(Default)]
pub(super) struct LooseCheck {
    /// The time and the counter of the latest receipt.
    latest: (Option<LocalTime>, Option<i128>),
}

impl LooseCheck {
    /// Gives the counter, if it can be believed, and whether this is a start receipt.
    pub(super) fn check(
        &mut self,
        ParsedReceipt { scan, iv, .. }: &ParsedReceipt,
        confidence: Confidence,
        keys: &mut AesKeySearch,
        at: &At,
        findings: &mut Collector,
    ) -> (Option<i128>, Option<StartCheck>) {
        let reading = keys.read_alone(&scan.fields, iv.filter(|_| confidence.trusts_fields()));
        let (counter, start) = check_alone(scan, reading.as_ref(), keys, at, findings);
        let time = scan.fields.time;
        if time.is_none() || time >= self.latest.0 {
            self.latest = (time.max(self.latest.0), counter);
        }
        (counter, start)
    }

    pub(super) fn latest_counter(&self) -> Option<i128> {
        self.latest.1
    }
}

fn check_alone(
    scan: &Scan,
    reading: Option<&Reading>,
    keys: &mut AesKeySearch,
    at: &At,
    findings: &mut Collector,
) -> (Option<i128>, Option<StartCheck>) {
    let fields = &scan.fields;
    if scan.is_outage() {
        findings.add(UNSIGNED.issue().officially(Official::Blind), at);
    }
    if let Some(issue) = fields.counter.as_ref().and_then(Counter::length_issue) {
        let passes = fields.counter.as_ref().is_some_and(|counter| counter.as_bytes().len() == 4);
        findings.add(issue.officially(if passes { Official::Passes } else { Official::Fails }), at);
    }
    let counter = reading.filter(|reading| reading.believed).map(|reading| reading.value);
    let start = check_start(scan, counter, at, findings);
    let Some(reading) = reading else { return (None, start) };
    reading.method_issue().into_iter().for_each(|issue| findings.add(issue, at));
    let must_be_zero = fields.kind() == Some(ReceiptKind::Null)
        && matches!(start, Some(StartCheck::Fits | StartCheck::Faulty));
    let contradicts = must_be_zero && reading.value != 0;
    if !reading.proven {
        keys.note_unproven(fields, reading, contradicts.then_some(Official::Fails), at, findings);
    } else if contradicts {
        findings.add(says::COUNTER_START.issue().cents("found", reading.value), at);
    } else if !is_plausible(reading.value) {
        let issue = says::AES_WRONG.issue().and(says::OTHERS_FIT).and(says::FIRST_IV);
        findings.add(soften(keys.describe(issue, fields)), at);
    }
    (counter.filter(|cents| !contradicts && is_plausible(*cents)), start)
}

/// A null receipt with a counter of zero, or with the first number, need not be the start receipt.
fn check_start(
    scan: &Scan,
    counter: Option<i128>,
    at: &At,
    findings: &mut Collector,
) -> Option<StartCheck> {
    let beginning = start::judge(scan, None, &[]);
    let check = beginning.check(scan, counter);
    let number = scan.fields.receipt_id.as_ref().and_then(|id| id.as_str().parse::<u8>().ok());
    match (beginning, &scan.fields.register_id) {
        (Beginning::Start(issues), _) => {
            issues.into_iter().for_each(|issue| findings.add(soften(issue), at));
        }
        (Beginning::Excerpt(found, _), Some(id))
            if check.is_some() && (counter == Some(0) || matches!(number, Some(0 | 1))) =>
        {
            let issue = says::START_DOUBTFUL.issue().quote("register", id.as_str());
            findings.add(issue.show("found", found).show("expected", ChainValue::start(id)), at);
            return Some(StartCheck::Doubtful);
        }
        _ => {}
    }
    check
}
