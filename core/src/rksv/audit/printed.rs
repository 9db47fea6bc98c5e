//! Whether receipts that customers were given are in the export. That finds sales that were left
//! out, or cut off the end where the chain shows nothing.

use std::collections::HashSet;

use super::keyring::Keyring;
use super::numbers::{Numbers, number};
use super::signature::r_and_s;
use super::{SignatureStatus, Summary};
use crate::Error;
use crate::codec::trim_pasted;
use crate::report::{At, Collector, Issue};
use crate::rksv::ChainValue;
use crate::rksv::messages::{chain as says, input::PRINTED};
use crate::rksv::scan::Scan;

pub(super) struct PrintedCheck(Vec<(ChainValue, Scan)>);

/// What the export covers.
pub(super) struct Scope<'a> {
    pub register_id: Option<&'a str>,
    pub from_start: bool,
    pub numbers: &'a Numbers,
}

impl PrintedCheck {
    /// A receipt that was scanned twice counts once.
    pub(super) fn new(codes: &[String]) -> Result<Self, Error> {
        let (mut receipts, mut seen) = (Vec::new(), HashSet::new());
        for (index, code) in codes.iter().enumerate() {
            let scan = Scan::of_any(trim_pasted(code));
            let jws = scan.jws.as_ref().filter(|_| number(&scan.fields).is_some());
            let hash =
                ChainValue::of(jws.ok_or_else(|| PRINTED.issue().show("position", index + 1))?);
            if seen.insert(hash) {
                receipts.push((hash, scan));
            }
        }
        Ok(Self(receipts))
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn finish(
        &self,
        scope: &Scope<'_>,
        summary: &mut Summary,
        keyring: &mut Keyring,
        findings: &mut Collector,
    ) {
        let mut absent: HashSet<ChainValue> = self.0.iter().map(|(hash, _)| *hash).collect();
        if !absent.is_empty() {
            scope.numbers.hashes().for_each(|hash| _ = absent.remove(&hash));
        }
        summary.printed = self.0.len() as u64;
        summary.printed_found = (self.0.len() - absent.len()) as u64;
        for (_, scan) in self.0.iter().filter(|(hash, _)| absent.contains(hash)) {
            let fields = &scan.fields;
            let id = fields.receipt_id.as_ref().map_or("", |id| id.as_str());
            let (issue, position) = judge(scan, status(scan, keyring), scope, summary);
            let issue = issue
                .quote("number", id)
                .show("time", fields.time.map_or("?".into(), |time| time.to_string()))
                .cents("amount", fields.amounts.map_or(0, |amounts| amounts.total()));
            findings.add_late(issue, position.map(|position| At::receipt(position, Some(id))));
        }
    }
}

fn status(scan: &Scan, keyring: &mut Keyring) -> SignatureStatus {
    if scan.is_outage() {
        return SignatureStatus::Unsigned;
    }
    let Some(signed) = scan.digests().map(|(digest, _)| digest).zip(r_and_s(scan)) else {
        return SignatureStatus::Bad;
    };
    let binding = keyring.bind(scan, Some(&signed), None).ok().flatten();
    match binding.and_then(|binding| keyring.key(binding.key?)) {
        Some(key) if key.verifies(&signed.0, &signed.1) => SignatureStatus::Good,
        Some(_) => SignatureStatus::Bad,
        None => SignatureStatus::NotChecked,
    }
}

/// Why a printed receipt is not in the export, and the position of the one that has its number.
fn judge(
    scan: &Scan,
    status: SignatureStatus,
    scope: &Scope<'_>,
    summary: &Summary,
) -> (Issue, Option<u64>) {
    let (missing, unchecked) = (says::PRINTED_MISSING.issue(), says::PRINTED_UNCHECKED.issue());
    let fields = &scan.fields;
    let register = fields.register_id.as_ref().map_or("", |id| id.as_str());
    if scope.register_id.is_some_and(|id| id != register)
        && !summary.registers.iter().any(|id| id == register)
    {
        return (unchecked.and(says::PRINTED_ELSEWHERE).quote("register", register), None);
    }
    if status == SignatureStatus::Bad {
        return (unchecked.and(says::PRINTED_FALSE), None);
    }
    if status == SignatureStatus::NotChecked {
        return (unchecked.and(says::PRINTED_UNVERIFIED), None);
    }
    let namesake = number(fields).and_then(|number| scope.numbers.find(&number));
    let issue = match (namesake, summary.last_time) {
        (Some(earlier), _) => scope.numbers.locate(missing.and(says::REPLACED), earlier),
        (None, Some(end)) if fields.time >= Some(end) => {
            missing.and(says::CUT_OFF).show("end", end)
        }
        (None, _) if !scope.from_start && fields.time <= summary.first_time => {
            return (unchecked.and(says::PRINTED_EARLIER), None);
        }
        (None, _) if fields.time < summary.first_time => missing,
        (None, _) => missing.and(says::LEFT_OUT),
    };
    let issue =
        if status == SignatureStatus::Good { issue } else { issue.and(says::PRINTED_UNSIGNED) };
    (issue, namesake.and_then(|earlier| scope.numbers.position(earlier)))
}
