//! Where a part meets those before it. Receipts that it repeats unchanged count once. Where it covers
//! the same time with other receipts, the history was rewritten. Neither kind reaches the rules, which
//! so see one version of the register's history.

use std::collections::HashSet;
use std::ops::Range;

use super::Audit;
use super::first_receipt::FirstReceipt;
use super::history::{ReceiptNote, Tally};
use super::numbers::{Earlier, Numbers};
use super::parsed_receipt::ParsedReceipt;
use crate::Error;
use crate::report::{At, Issue};
use crate::rksv::messages::input as says;
use crate::rksv::{ChainValue, LocalTime, Serial};

/// The most serials that are remembered to tell a register from its namesake.
const SERIAL_LIMIT: usize = 10_000;
/// One hour comes twice a year.
const CLOCK_DOUBT: i64 = 3600;

/// How a part stands to the receipts that have been checked.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Fit {
    /// It begins among them or right after them; or they are none, and it begins at the start.
    Joins,
    Apart,
    Earlier,
    OtherRegister,
    /// It is from another register that has the same id.
    Namesake,
}

/// What the parts so far have shown.
#[derive(Default)]
pub(super) struct Seams {
    /// While the part is compared with the earlier ones.
    comparison: Option<Comparison>,
    /// That of the part which is being read, once it is over.
    outcome: Option<Comparison>,
    /// The last receipts of versions that did not reach the rules.
    other_ends: HashSet<ChainValue>,
    serials: HashSet<Serial>,
    last_serial: Option<Serial>,
    first_time: Option<LocalTime>,
    /// Receipts have come that did not reach the rules.
    pub has_overlap: bool,
    /// No part follows this one.
    pub is_last: bool,
    part_has_entries: bool,
    empty_parts: Vec<String>,
}

impl Seams {
    pub(super) fn note_entry(&mut self) {
        self.part_has_entries = true;
    }

    /// A damaged part has its own finding, and does not count as empty.
    pub(super) fn end_part(&mut self, name: &str, is_damaged: bool) {
        if !core::mem::take(&mut self.part_has_entries) && !is_damaged {
            self.empty_parts.push(name.into());
        }
    }

    /// The names of the parts that had no entry.
    pub(super) fn empty_parts(&self) -> &[String] {
        &self.empty_parts
    }
}

#[derive(Default)]
struct Comparison {
    /// The record that the next receipt should equal. None before the first.
    next: Option<usize>,
    same: Tally,
    last_same: Option<ReceiptNote>,
    /// The records that this part lacks, and its receipts of that time that they lack.
    lacking: Vec<Range<usize>>,
    own: Tally,
    /// Its first receipt after the two have parted, and the record at which they did.
    parting: Option<(ReceiptNote, usize)>,
    last_time: Option<LocalTime>,
    last_own: Option<ChainValue>,
    /// It has receipts after the last of the records.
    goes_on: bool,
}

impl Comparison {
    /// Takes the part's next receipt, and tells whether it is settled here.
    fn absorbs(
        &mut self,
        receipt: &ParsedReceipt,
        known: &Numbers,
        end: Option<LocalTime>,
    ) -> bool {
        let fields = &receipt.scan.fields;
        let noted = ReceiptNote::of(fields);
        let namesake = receipt.number.and_then(|number| known.find(&number));
        let equal = namesake.filter(|earlier| Some(known.hash(*earlier)) == receipt.hash);
        let is_within = fields.time.is_none_or(|time| Some(time) <= end);
        let Some(next) = self.next.or_else(|| entry_point(receipt, known, namesake, is_within))
        else {
            return false;
        };
        if next == known.len() && (self.parting.is_none() || !is_within) {
            self.goes_on = true;
            return false;
        }
        (self.next, self.last_time) = (Some(next), fields.time.or(self.last_time));
        // An entry that was unreadable or a duplicate has left a record without a hash.
        let is_expected = next < known.len()
            && match known.hash(next as Earlier) {
                ChainValue([0, 0, 0, 0, 0, 0, 0, 0]) => receipt.hash.is_none() || equal.is_some(),
                expected => Some(expected) == receipt.hash,
            };
        let found = if is_expected { Some(next) } else { equal.map(|earlier| earlier as usize) };
        if found != Some(next) {
            self.parting.get_or_insert_with(|| (noted.clone(), next));
        }
        match found.filter(|found| *found >= next) {
            Some(found) => {
                self.lacking.extend(Some(next..found).filter(|range| !range.is_empty()));
                (self.next, self.last_own) = (Some(found + 1), None);
                self.last_same = Some(noted.clone());
                self.same.add(noted);
            }
            None if is_within => {
                self.last_own = receipt.hash;
                self.own.add(noted);
            }
            // Its number was given out in the other version too, which is no second fault.
            None if namesake.is_some() => (self.last_own, self.goes_on) = (receipt.hash, true),
            None => {
                self.goes_on = true;
                return false;
            }
        }
        true
    }
}

/// The record at which a part begins, if it begins among the known receipts.
fn entry_point(
    first: &ParsedReceipt,
    known: &Numbers,
    namesake: Option<Earlier>,
    is_within: bool,
) -> Option<usize> {
    let chain = first.scan.fields.chain;
    if chain.is_some() && chain == known.len().checked_sub(1).map(|at| known.hash(at as Earlier)) {
        return None;
    }
    let index_of = |wanted| known.hashes().position(|hash| Some(hash) == wanted);
    let differing = || index_of(chain).map(|before| before + 1).or(namesake.map(|at| at as usize));
    index_of(first.hash).or_else(|| is_within.then(differing).flatten())
}

impl Audit<'_> {
    /// The register whose receipts have come so far, or that the state is about.
    pub(crate) fn register(&self) -> Option<&str> {
        self.checks.register_id()
    }

    /// How a part that begins with `first` stands to the parts that have ended.
    pub(crate) fn fit(&mut self, first: &FirstReceipt) -> Fit {
        let (known, Some(tip)) = (self.checks.numbers(), self.checks.tip()) else {
            return if first.is_start { Fit::Joins } else { Fit::Apart };
        };
        let namesake = known.find(&first.number);
        if first.chain == tip.hash
            || namesake.is_some_and(|earlier| known.hash(earlier) == first.hash)
            || self.seams.other_ends.contains(&first.chain)
        {
            return Fit::Joins;
        }
        if self.register().is_some_and(|register| register != first.register) {
            return Fit::OtherRegister;
        }
        let is_chained = || known.hashes().any(|hash| hash == first.chain);
        let is_before = |time: Option<LocalTime>| {
            time.is_some_and(|time| first.seconds() + CLOCK_DOUBT < time.unix_seconds())
        };
        let (end, has_state) = (tip.scan.fields.time, known.position(0).is_none());
        let precedes = is_before(if has_state { end } else { self.seams.first_time });
        if precedes && namesake.is_none() && !is_chained() {
            return Fit::Earlier;
        }
        // Many firms call their register "Kasse1", but they do not share a certificate.
        let serials = || self.seams.serials.iter().chain(&tip.scan.fields.serial);
        let Some(serial) = first.serial.as_ref().filter(|own| serials().all(|one| one != *own))
        else {
            return Fit::Apart;
        };
        let is_stranger =
            !self.keyring.has_vouched(serial) && serials().any(|one| self.keyring.has_vouched(one));
        let collides = first.is_start || namesake.is_some() || is_before(end);
        if (collides || is_stranger) && !is_chained() { Fit::Namesake } else { Fit::Apart }
    }

    /// Whether a part that has ended names the serial with which another begins.
    pub(crate) fn knows_serial(&self, first: &FirstReceipt) -> bool {
        first.serial.as_ref().is_some_and(|serial| self.seams.serials.contains(serial))
    }

    /// Names the start receipts of other registers in the same closed system, with their ids.
    pub(crate) fn set_sisters(&mut self, sisters: Vec<(ChainValue, String)>) {
        self.checks.sisters = sisters;
    }

    /// Says that a file which was not read may go on where the receipts end.
    pub(crate) fn note_unread_part(&mut self) {
        self.checks.has_unread_part = true;
    }

    /// Has the next part compared with the receipts so far, all of which must have met the rules.
    pub(super) fn expect_part(&mut self) {
        let has_receipts = self.checks.numbers().len() > 0;
        self.seams.comparison = has_receipts.then(Comparison::default);
    }

    /// Whether a receipt of an export or a log goes on to the rules.
    pub(super) fn admits(&mut self, receipt: &ParsedReceipt) -> Result<bool, Error> {
        let fields = &receipt.scan.fields;
        if let Some(mut comparison) = self.seams.comparison.take() {
            let tip = self.checks.tip();
            let (tip, end) = (tip.map(|tip| tip.hash), tip.and_then(|tip| tip.scan.fields.time));
            let is_first = comparison.next.is_none();
            if comparison.absorbs(receipt, self.checks.numbers(), end) {
                // Its group is not empty, though none of its receipts may be new.
                if is_first {
                    self.groups.add_receipt(&At::receipt(self.receipts.max(1), None), None);
                }
                (self.seams.comparison, self.seams.has_overlap) = (Some(comparison), true);
                return Ok(false);
            }
            let is_other_version = comparison.parting.is_some()
                || fields.chain.is_some_and(|chain| self.seams.other_ends.contains(&chain));
            if is_other_version && fields.chain != tip {
                self.checks.change_version();
            } else if is_first && comparison.next.is_none() {
                self.checks.begin_part();
            }
            self.seams.outcome = Some(comparison);
        }
        if !self.seams.is_last {
            let Seams { serials, last_serial, first_time, .. } = &mut self.seams;
            *first_time = first_time.or(fields.time);
            if *last_serial != fields.serial && serials.len() < SERIAL_LIMIT {
                last_serial.clone_from(&fields.serial);
                serials.extend(fields.serial.clone());
            }
            self.history.push(fields)?;
        }
        Ok(true)
    }

    /// Reports how the part that has just ended overlaps the `known` receipts before it.
    pub(super) fn report_overlap(&mut self, file: &str, known: usize) -> Result<(), Error> {
        let Some(mut comparison) = self.seams.comparison.take().or(self.seams.outcome.take())
        else {
            return Ok(());
        };
        self.seams.other_ends.extend(comparison.last_own);
        let Some((parting, index)) = comparison.parting.take() else {
            if let (Some(first), Some(last)) = (&comparison.same.first, &comparison.last_same) {
                let issue = says::OVERLAP.issue().quote("file", file).about(file);
                let issue = issue.show("count", comparison.same.count);
                let issue = issue.quote("first", &first.id).show("first_time", first.time_text());
                let issue = issue.quote("last", &last.id).show("last_time", last.time_text());
                self.findings.add_late(issue, None);
            }
            return Ok(());
        };
        // After a last receipt that both have, a shorter part lacks nothing.
        if comparison.goes_on || comparison.last_own.is_some() {
            comparison.lacking.push(comparison.next.unwrap_or(known)..known);
        }
        let (issue, at) = self.rewritten(file, comparison, parting, index.min(known - 1))?;
        self.findings.add_late(issue, at);
        Ok(())
    }

    /// The version that reaches further is the newer one.
    fn rewritten(
        &mut self,
        file: &str,
        comparison: Comparison,
        mut parting: ReceiptNote,
        index: usize,
    ) -> Result<(Issue, Option<At>), Error> {
        let issue = says::REWRITTEN.issue().quote("file", file).about(file);
        let named = |issue: Issue, first: &ReceiptNote| {
            issue.quote("number", &first.id).show("time", first.time_text())
        };
        let Some(position) = self.checks.numbers().position(index as Earlier) else {
            return Ok((named(issue.words("other", says::THE_STATE), &parting), None));
        };
        let parts = &self.checks.summary.parts;
        let other = parts.iter().find(|part| position < part.first + part.receipts);
        let other = other.map(|part| part.name.clone()).unwrap_or_default();
        let shift = index as u64 + 1 - position;
        let positions =
            |range: &Range<usize>| range.start as u64 + 1 - shift..range.end as u64 + 1 - shift;
        let positions: Vec<_> = comparison.lacking.iter().map(positions).collect();
        let until = comparison.last_time.filter(|_| !comparison.goes_on);
        let mut known = self.history.tally(&positions, None)?;
        let is_newer = until.is_none() || {
            let in_reach = self.history.tally(&positions, until)?;
            let end = self.checks.tip().and_then(|tip| tip.scan.fields.time);
            let is_newer = until > end || (until == end && comparison.own.cents <= known.cents);
            if !is_newer {
                known = in_reach;
            }
            is_newer
        };
        parting = known.first.clone().filter(|first| first.time <= parting.time).unwrap_or(parting);
        let mut versions = [(other.as_str(), known), (file, comparison.own)];
        if !is_newer {
            versions.reverse();
        }
        let [(old_name, old), (new_name, new)] = versions;
        let mut issue = named(issue.quote("other", &other), &parting).and(says::VERSIONS);
        issue = issue.quote("old", old_name).show("old_count", old.count);
        issue = issue.quote("new", new_name).show("new_count", new.count);
        issue = issue.cents("old_cents", old.cents).cents("new_cents", new.cents);
        if old.cents > new.cents {
            issue = issue.and(says::GONE).cents("gone", old.cents - new.cents);
        }
        let at = At::receipt(position, Some(&parting.id));
        Ok((issue, Some(at.dated(parting.time.map(|time| time.civil())))))
    }
}
