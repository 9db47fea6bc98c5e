//! Whether receipts that customers were given are in the export. That finds sales that were left
//! out, or cut off the end where the chain shows nothing.

use std::collections::{HashMap, HashSet};

use p256::NistP256;

use super::keyring::Keyring;
use super::numbers::{Number, Numbers, number};
use super::parsed_receipt::r_and_s;
use super::{SignatureStatus, Summary};
use crate::Error;
use crate::codec::{receipt_bytes::receipt_text, trim_pasted};
use crate::crypto::{Check, Verifier, run_tasks};
use crate::report::{At, Collector, Issue, Phrase};
use crate::rksv::messages::{chain as says, input::PRINTED};
use crate::rksv::scan::Scan;
use crate::rksv::{ChainValue, LocalTime, ReceiptKind};

/// The fields of a payload, from the algorithm on, as a sentence names them.
const FIELDS: [Phrase; 12] = [
    Phrase("algorithm", "Der Algorithmus"),
    Phrase("register id", "Die Kassen-ID"),
    Phrase("receipt number", "Die Belegnummer"),
    Phrase("time", "Die Zeit"),
    Phrase("amount at the normal rate", "Der Betrag zum Normalsatz"),
    Phrase("amount at the first reduced rate", "Der Betrag zum ersten ermäßigten Satz"),
    Phrase("amount at the second reduced rate", "Der Betrag zum zweiten ermäßigten Satz"),
    Phrase("amount at the zero rate", "Der Betrag zum Nullsatz"),
    Phrase("amount at the special rate", "Der Betrag zum besonderen Satz"),
    Phrase("counter", "Der Umsatzzähler"),
    Phrase("serial", "Die Seriennummer"),
    Phrase("chain value", "Der Verkettungswert"),
];

#[derive(Default)]
pub(super) struct PrintedCheck {
    receipts: Vec<(ChainValue, Scan)>,
    /// For the mark of each printed receipt, the payload of the export's receipt that has it too.
    twins: HashMap<Mark, Option<(Vec<u8>, At)>>,
}

/// What tells a receipt from all others, even if its text has changed.
#[derive(PartialEq, Eq, Hash)]
enum Mark {
    Signature(Vec<u8>),
    Unsigned(Number),
}

impl Mark {
    fn of(scan: &Scan) -> Option<Self> {
        Some(match scan.is_outage() {
            true => Self::Unsigned(number(&scan.fields)?),
            false => Self::Signature(scan.signature.clone().filter(|bytes| bytes.len() >= 64)?),
        })
    }
}

/// What the export covers.
pub(super) struct Scope<'a> {
    pub register_id: Option<&'a str>,
    pub from_start: bool,
    pub numbers: &'a Numbers,
    /// The times between which a part was not handed in.
    pub missing_parts: &'a [[Option<LocalTime>; 2]],
    pub has_unread_part: bool,
}

impl PrintedCheck {
    /// A receipt that was scanned twice counts once.
    pub(super) fn new(codes: &[String]) -> Result<Self, Error> {
        let (mut receipts, mut seen) = (Vec::new(), HashSet::new());
        for (index, code) in codes.iter().enumerate() {
            let scan = Scan::of_any(trim_pasted(code));
            let jws = scan.jws.as_ref().filter(|_| number(&scan.fields).is_some());
            let hash = ChainValue::of(jws.ok_or_else(|| PRINTED.issue().show("entry", index + 1))?);
            if seen.insert(hash) {
                receipts.push((hash, scan));
            }
        }
        let twins = receipts.iter().filter_map(|(_, scan)| Some((Mark::of(scan)?, None))).collect();
        Ok(Self { receipts, twins })
    }

    /// Takes the next receipt of the export.
    pub(super) fn see(&mut self, scan: &Scan, at: &At) {
        if !self.twins.is_empty()
            && let Some(twin @ None) = Mark::of(scan).and_then(|mark| self.twins.get_mut(&mark))
        {
            *twin = Some((scan.payload.clone(), at.clone()));
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.receipts.is_empty()
    }

    pub(super) fn finish(
        &self,
        scope: &Scope<'_>,
        summary: &mut Summary,
        keyring: &mut Keyring,
        findings: &mut Collector,
    ) {
        let mut absent: HashSet<ChainValue> = self.receipts.iter().map(|(hash, _)| *hash).collect();
        if !absent.is_empty() {
            scope.numbers.hashes().for_each(|hash| _ = absent.remove(&hash));
        }
        summary.printed = self.receipts.len() as u64;
        summary.printed_found = (self.receipts.len() - absent.len()) as u64;
        let lacking = self.receipts.iter().filter(|(hash, _)| absent.contains(hash));
        let mut statuses = statuses(lacking.map(|(_, scan)| scan), keyring).into_iter();
        for (hash, scan) in &self.receipts {
            let fields = &scan.fields;
            let id = fields.receipt_id.as_ref().map_or("", |id| id.as_str());
            let twin = Mark::of(scan).and_then(|mark| self.twins.get(&mark)?.as_ref());
            let (issue, position) = if absent.contains(hash)
                && let Some(status) = statuses.next()
            {
                let (issue, position) = match (status, twin) {
                    (SignatureStatus::Bad | SignatureStatus::NotChecked, Some(_)) => {
                        (says::PRINTED_DIFFERS.issue(), None)
                    }
                    _ => judge(scan, status, scope, summary),
                };
                match twin {
                    Some((exported, _)) => (compare(issue, &scan.payload, exported), position),
                    None => (issue, position),
                }
            } else if fields.kind() == Some(ReceiptKind::Training) {
                (says::PRINTED_TRAINING.issue(), None)
            } else {
                continue;
            };
            let issue = issue
                .quote("number", id)
                .show("time", fields.time.map_or("?".into(), |time| time.to_string()))
                .cents("amount", fields.amounts.map_or(0, |amounts| amounts.total()));
            let at = twin.map(|(_, at)| at.clone());
            findings
                .add_late(issue, at.or(position.map(|position| At::receipt(position, Some(id)))));
        }
    }
}

/// Adds the first field in which two payloads differ, and how many do.
fn compare(issue: Issue, printed: &[u8], exported: &[u8]) -> Issue {
    let (printed, exported) = (receipt_text(printed), receipt_text(exported));
    let pairs = printed.split('_').zip(exported.split('_')).skip(1);
    let mut differing = FIELDS.into_iter().zip(pairs).filter(|(_, (one, other))| one != other);
    let Some((field, (printed, exported))) = differing.next() else { return issue };
    let issue = issue.and(says::FIELD_DIFFERS).words("field", field);
    let issue = issue.quote("printed", printed).quote("exported", exported);
    match differing.count() {
        0 => issue,
        more => issue.and(says::MORE_DIFFER).show("fields", more + 1),
    }
}

/// What becomes of each signature. They are checked together, since a whole pile may be absent.
fn statuses<'s>(
    scans: impl Iterator<Item = &'s Scan>,
    keyring: &mut Keyring,
) -> Vec<SignatureStatus> {
    let prepare = |scan: &Scan| {
        if scan.is_outage() {
            return Err(SignatureStatus::Unsigned);
        }
        let signed = scan.digests().map(|(digest, _)| digest).zip(r_and_s(scan));
        let signed = signed.ok_or(SignatureStatus::Bad)?;
        let binding = keyring.bind(scan, Some(&signed), None).ok().flatten();
        let key = binding.and_then(|binding| binding.key).filter(|key| keyring.key(*key).is_some());
        Ok((signed, key.ok_or(SignatureStatus::NotChecked)?))
    };
    let prepared: Vec<_> = scans.map(prepare).collect();
    let checks = prepared.iter().map(|one| {
        let ((digest, signature), key) = one.as_ref().ok()?;
        Some(Check { key: keyring.key(*key)?.point(), digest, signature })
    });
    let results = Verifier::<NistP256>::default().verify(checks, |tasks| run_tasks(None, tasks));
    let judged = |holds| if holds { SignatureStatus::Good } else { SignatureStatus::Bad };
    prepared.iter().zip(results).map(|(one, holds)| one.err().unwrap_or(judged(holds))).collect()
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
        (None, _)
            if scope
                .missing_parts
                .iter()
                .any(|[from, to]| (*from..=*to).contains(&fields.time)) =>
        {
            return (unchecked.and(says::PRINTED_IN_MISSING_PART), None);
        }
        (None, Some(end)) if fields.time >= Some(end) && scope.has_unread_part => {
            return (unchecked.and(says::PRINTED_IN_UNREAD_PART), None);
        }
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
