//! The [`Collector`] turns a stream of issues into a bounded list of findings: it weighs each
//! under the rule set, and joins the occurrences of one fault.

use alloc::collections::BTreeMap;
use alloc::vec;
use alloc::vec::Vec;

use super::affected::RUN_LIMIT;
use super::{At, Finding, Issue, Official, Phrase, Repeat, Severity, Verdict, Weight};

/// More separate findings of one cause than this are a pattern, and become one finding.
const SEPARATE_LIMIT: usize = 20;
/// The most causes told apart under one code; the last takes all further ones.
const CAUSE_LIMIT: usize = 50;
/// The most findings of one cause that the user asked about; the last takes all further ones.
const LISTED_LIMIT: usize = 1000;
/// The most entries for affected receipts in all findings together.
const ENTRY_LIMIT: usize = 4 * RUN_LIMIT;

/// The order of several findings at one receipt.
const FAMILIES: [&str; 9] = [
    "format",
    "certificate",
    "key",
    "signature",
    "start",
    "chain",
    "sequence",
    "counter",
    "outage",
];

const FIRST_OF: Phrase = Phrase(
    "That is the first of {occurrences} such places.",
    "Das ist die erste von {occurrences} solchen Stellen.",
);
const SUM: Phrase = Phrase("Together they come to {sum}.", "Zusammen ergeben sie {sum}.");
const OFFICIAL_FAILS: Phrase =
    Phrase("The ministry's verifier fails this.", "Das Prüftool des BMF lehnt das ab.");
const OFFICIAL_PASSES: Phrase = Phrase(
    "The ministry's verifier lets this pass, though the law does not.",
    "Das Prüftool des BMF lässt das durchgehen, die Verordnung nicht.",
);

struct Entry {
    issue: Issue,
    at: Option<At>,
    /// Occurrences that have no position.
    unplaced: u64,
}

impl Entry {
    fn absorb(&mut self, other: Self) {
        self.unplaced += other.unplaced;
        if other.issue.official == Official::Fails {
            self.issue.official = Official::Fails;
        }
        if let Some(cents) = other.issue.sum {
            self.issue.sum = Some(self.issue.sum.unwrap_or(0).wrapping_add(cents));
        }
        if let Some(at) = other.at {
            at.add_to(&mut self.at);
        }
    }

    fn touches(&self, next: &Self) -> bool {
        matches!((&self.at, &next.at), (Some(a), Some(b)) if a.last() + 1 == b.first())
    }
}

/// The occurrences of one cause. Never empty.
struct Cause {
    entries: Vec<Entry>,
    folded: bool,
}

impl Cause {
    fn fold(&mut self) {
        self.folded = true;
        for entry in self.entries.split_off(1) {
            self.entries[0].absorb(entry);
        }
    }

    fn add(&mut self, entry: Entry) {
        let (repeat, is_full) = (entry.issue.repeat, self.entries.len() == LISTED_LIMIT);
        match self.entries.last_mut() {
            Some(last) if self.folded || is_full || repeat == Repeat::Habit => last.absorb(entry),
            Some(last) if repeat == Repeat::Runs && last.touches(&entry) => last.absorb(entry),
            _ => self.entries.push(entry),
        }
        if self.entries.len() > SEPARATE_LIMIT && repeat != Repeat::Listed {
            self.fold();
        }
    }
}

pub(crate) struct Collector {
    /// Weigh as the authority's verifier does, rather than as the law does.
    official: bool,
    /// By code and by weight, so that joining never hides the heavier occurrence.
    causes: BTreeMap<(&'static str, u8), Vec<Cause>>,
    /// The codes added since they were last taken.
    recent: Vec<(&'static str, Severity)>,
    /// Entries for affected receipts that came since all were last counted.
    uncounted: usize,
}

impl Collector {
    pub(crate) fn new(official: bool) -> Self {
        Self { official, causes: BTreeMap::new(), recent: Vec::new(), uncounted: 0 }
    }

    fn weight(&self, issue: &Issue) -> Weight {
        match (self.official, issue.official, issue.weight) {
            (true, Official::Fails, _) => Weight::Error,
            (true, Official::Passes, Weight::Error | Weight::Unchecked) => Weight::Warning,
            (_, _, weight) => weight,
        }
    }

    pub(crate) fn is_error(&self, issue: &Issue) -> bool {
        self.weight(issue) == Weight::Error
    }

    fn severity(&self, issue: &Issue) -> Severity {
        match self.weight(issue) {
            Weight::Error => Severity::Error,
            Weight::Unchecked | Weight::Warning => Severity::Warning,
            Weight::Note => Severity::Note,
        }
    }

    /// Records an issue at the receipt that is being checked.
    pub(crate) fn add(&mut self, issue: Issue, at: &At) {
        self.announce(&issue);
        self.add_late(issue, Some(at.clone()));
    }

    /// Counts an issue against the receipt that is being checked, though it is recorded later,
    /// when more of its cause is known.
    pub(crate) fn announce(&mut self, issue: &Issue) {
        self.recent.push((issue.kind.code, self.severity(issue)));
    }

    /// Records an issue about earlier receipts, or about the whole input.
    pub(crate) fn add_late(&mut self, issue: Issue, at: Option<At>) {
        let key = (issue.kind.code, self.weight(&issue) as u8);
        self.uncounted += at.as_ref().map_or(0, At::entries);
        let entry = Entry { unplaced: u64::from(at.is_none()), issue, at };
        let causes = self.causes.entry(key).or_default();
        let same = causes.iter().position(|cause| cause.entries[0].issue.same_cause(&entry.issue));
        match same {
            Some(index) => causes[index].add(entry),
            None if causes.len() < CAUSE_LIMIT => {
                causes.push(Cause { entries: vec![entry], folded: false });
            }
            None => causes[CAUSE_LIMIT - 1].add(entry),
        }
        if self.uncounted > RUN_LIMIT {
            self.bound_entries();
        }
    }

    /// Shortens the longest lists of receipts until all fit the limit together.
    fn bound_entries(&mut self) {
        self.uncounted = 0;
        let entries = self.causes.values_mut().flatten().flat_map(|cause| &mut cause.entries);
        let mut lists: Vec<&mut At> = entries.filter_map(|entry| entry.at.as_mut()).collect();
        let mut most = RUN_LIMIT;
        while most > 1 && lists.iter().map(|at| at.entries()).sum::<usize>() > ENTRY_LIMIT {
            most /= 2;
            lists.iter_mut().for_each(|at| at.shrink(most));
        }
    }

    /// Replaces all occurrences of the cause of `like` with the one finding that explains them.
    pub(crate) fn explain(&mut self, like: &Issue, explanation: Issue) {
        let key = (like.kind.code, self.weight(like) as u8);
        let Some(causes) = self.causes.get_mut(&key) else { return };
        if let Some(index) = causes.iter().position(|c| c.entries[0].issue.same_cause(like)) {
            let mut cause = causes.remove(index);
            cause.fold();
            self.add_late(explanation, cause.entries.remove(0).at);
        }
    }

    /// Ends a receipt, and gives the codes of its errors and warnings.
    pub(crate) fn take_recent(&mut self) -> Vec<&'static str> {
        let weighty = self.recent.drain(..).filter(|(_, severity)| *severity != Severity::Note);
        weighty.map(|(code, _)| code).collect()
    }

    pub(crate) fn finish(mut self) -> (Verdict, Vec<Finding>) {
        let causes = core::mem::take(&mut self.causes).into_values().flatten();
        let entries = causes.flat_map(|cause| cause.entries);
        let mut findings: Vec<Finding> = entries.map(|entry| self.word(entry)).collect();
        findings.sort_by_key(|finding| {
            let family = FAMILIES.iter().position(|family| *family == finding.family());
            (finding.receipt, finding.severity, !finding.incomplete, family.unwrap_or(usize::MAX))
        });
        let verdict = if findings.iter().any(|finding| finding.severity == Severity::Error) {
            Verdict::Invalid
        } else if findings.iter().any(|finding| finding.incomplete) {
            Verdict::Incomplete
        } else {
            Verdict::Valid
        };
        (verdict, findings)
    }

    fn word(&self, Entry { mut issue, at, unplaced }: Entry) -> Finding {
        let severity = self.severity(&issue);
        let incomplete = self.weight(&issue) == Weight::Unchecked;
        let count = unplaced + at.as_ref().map_or(0, |at| at.count);
        if count > 1 && issue.repeat != Repeat::Habit && issue.has_values() {
            issue = issue.and(FIRST_OF).show("occurrences", count);
        }
        if let Some(sum) = issue.sum.filter(|_| count > 1) {
            issue = issue.and(SUM).cents("sum", sum);
        }
        let issue = match (issue.weight, issue.official) {
            (Weight::Warning | Weight::Note, Official::Fails) => issue.and(OFFICIAL_FAILS),
            (Weight::Error, Official::Passes) if self.official => issue.and(OFFICIAL_PASSES),
            _ => issue,
        };
        let (receipt, last_receipt) = (at.as_ref().map(At::first), at.as_ref().map(At::last));
        let receipt_id = at.as_ref().and_then(|at| at.receipt_id.as_deref().map(Into::into));
        let at = if severity == Severity::Note { at.map(At::in_runs) } else { at };
        let (positions, affected) = at.map(At::into_lists).unwrap_or_default();
        Finding {
            code: issue.kind.code,
            severity,
            incomplete,
            receipt,
            last_receipt,
            count,
            receipt_id,
            positions,
            affected,
            rule: issue.kind.rule,
            message: issue.message(),
            advice: issue.kind.advice,
            hint: None,
        }
    }
}
