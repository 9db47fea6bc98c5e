//! The turnover counter against the sum of the amounts (RKSV § 8, Anlage Z 9). `aes_keys` finds the key,
//! and `causes` explains a wrong counter.
//!
//! After a wrong counter the register may go on from the wrong value or from the right one, so both
//! are accepted until the next counter tells. Wrong counters in a row are one fault. They are errors
//! only under a key that is proven, since a wrong key is the user's slip.

mod aes_keys;
mod causes;
mod method;

pub(super) use self::aes_keys::AesKeySearch;
use self::causes::{Booked, Cause};
use self::method::{Iv, Method};
use super::breaks::Missing;
use super::chain::Link;
use super::confidence::Confidence;
use crate::codec::receipt_bytes::receipt_text;
use crate::report::{At, Collector, Issue, Official, Repeat, Weight};
use crate::rksv::Counter;
use crate::rksv::counter::{Block, is_plausible, signed};
use crate::rksv::messages::chain as says;
use crate::rksv::scan::PartialFields;

/// A counter that is off by more than ten million euros is noise rather than a slip in adding.
const NOISE: u128 = 1_000_000_000;

/// A decrypted counter.
pub(super) struct Reading {
    pub value: i128,
    /// Its key is likely enough to show it.
    pub believed: bool,
    /// Its key is certain enough to hold it against the receipt.
    pub proven: bool,
    /// The counter before was read with another key.
    is_new_key: bool,
    method: Method,
    plain: Block,
}

impl Reading {
    fn new(plain: Block) -> Self {
        let (value, method) = (signed(&plain), Method::Right);
        Self { value, believed: false, proven: false, is_new_key: false, method, plain }
    }

    /// The fault in how it was encrypted.
    pub(super) fn method_issue(&self) -> Option<Issue> {
        self.method.issue()
    }

    /// Fills the gap `{found}`, which must not show what a wrong key makes of the counter.
    fn fill(&self, issue: Issue) -> Issue {
        match self.believed {
            true => issue.cents("found", self.value),
            false => issue.words("found", says::NOISE),
        }
    }
}

/// Whether these bytes may be a number written out.
fn is_text(bytes: &[u8]) -> bool {
    bytes.iter().all(|byte| b"0123456789+-,. \0".contains(byte))
}

/// How far a receipt's counter is held against it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Start,
    Ordinary,
    /// The receipt has an error that would explain a wrong counter.
    Excused,
}

/// Wrong counters in a row.
struct Run {
    at: At,
    noisy: u64,
    /// How far the last of them is from the sum of the amounts.
    last_difference: i128,
    at_start: bool,
    /// They were read with a key that is given up since.
    by_other_key: bool,
    /// The habits that would explain a single one, until the next counter tells them apart.
    possible: Vec<Cause>,
    /// How to report the first of them as a slip, and as made with another key.
    slip: Issue,
    wrong_key: Issue,
}

#[derive(Default)]
pub(super) struct CounterCheck {
    keys: AesKeySearch,
    /// What the counter may be now: none, one, or after a fault two values.
    totals: Vec<i128>,
    /// Some counter has decrypted to the expected total.
    confirmed: bool,
    booked: Booked,
    /// What `totals` would be if nothing were missing at the last break in the chain.
    before_gap: Vec<i128>,
    /// The first counter of an excerpt, which is taken on trust until others disagree.
    adopted: Option<(At, Issue)>,
    run: Option<Run>,
    misencodes: bool,
    /// The causes that were named so far.
    habits: Vec<Cause>,
}

/// What else a receipt's counter shows.
#[derive(Default)]
pub(super) struct CounterOutcome {
    /// The turnover between the last break in the chain and this counter.
    pub missing: Option<Missing>,
    /// It is wrong, though the one before was not.
    pub fresh_fault: bool,
}

impl CounterCheck {
    pub(super) fn new(keys: AesKeySearch, totals: Vec<i128>) -> Self {
        Self { keys, totals, ..Self::default() }
    }

    /// Goes on from the next counter, whatever it says.
    fn forget(&mut self) {
        self.totals.clear();
        self.before_gap.clear();
    }

    /// After a link that is not the next. A gap keeps the totals, to tell how much is missing.
    pub(super) fn resynchronise(&mut self, link: Link) {
        match link {
            Link::Broken | Link::Hidden => self.before_gap = core::mem::take(&mut self.totals),
            _ => self.forget(),
        }
    }

    pub(super) fn begin_at_zero(&mut self) {
        self.totals = vec![0];
    }

    /// Whether some counter has decrypted to the expected total.
    pub(super) fn is_sound(&self) -> bool {
        self.confirmed
    }

    pub(super) fn keys(&mut self) -> &mut AesKeySearch {
        &mut self.keys
    }

    pub(super) fn into_totals(self) -> Vec<i128> {
        self.totals
    }

    /// Decrypts the next receipt's counter. [`Self::check`] must follow.
    pub(super) fn read(&mut self, fields: &PartialFields, iv: Option<Iv>) -> Option<Reading> {
        let reading = self.keys.read(fields, iv, self.totals.first().copied())?;
        if reading.is_new_key {
            self.change_key(fields);
        }
        Some(reading)
    }

    /// Drops what another key has read. A counter that is wrong under the new one too stays wrong,
    /// so that the order in which keys are given changes no verdict.
    fn change_key(&mut self, fields: &PartialFields) {
        self.totals.truncate(1);
        if self.adopted.is_some() {
            let (total, has_strayed) = self.keys.in_hindsight(fields);
            let total = total.filter(|_| !self.totals.is_empty());
            self.forget();
            self.totals.extend(total);
            self.run.take_if(|_| !has_strayed);
        }
        self.run.iter_mut().for_each(|run| run.by_other_key = true);
    }

    /// Whether the counter that was just read goes on from the last one, if that can be told.
    pub(super) fn continues(
        &self,
        fields: &PartialFields,
        reading: Option<&Reading>,
    ) -> Option<bool> {
        let reading = reading.filter(|reading| reading.believed && !self.totals.is_empty())?;
        Some(self.totals.contains(&reading.value.wrapping_sub(fields.amounts?.total())))
    }

    pub(super) fn check(
        &mut self,
        fields: &PartialFields,
        reading: Option<&Reading>,
        role: Role,
        confidence: Confidence,
        at: &At,
        findings: &mut Collector,
    ) -> CounterOutcome {
        let role = if confidence.trusts_counter() { role } else { Role::Excused };
        self.add(fields);
        let mut outcome = CounterOutcome::default();
        if !self.check_encoding(fields, reading, role, at, findings) {
            return outcome;
        }
        let Some(reading) = reading else { return outcome };
        let (found, booked) = (reading.value, core::mem::take(&mut self.booked));
        if !reading.proven && role != Role::Excused {
            let contradicts = !self.totals.is_empty() && !self.totals.contains(&found);
            let official = contradicts.then_some(Official::Fails);
            self.keys.note_unproven(fields, reading, official, at, findings);
        }
        if self.totals.is_empty() {
            if is_plausible(found) || !self.misencodes {
                let before = core::mem::take(&mut self.before_gap);
                outcome.missing = missing(&before, found, confidence).filter(|_| reading.believed);
                self.totals.push(found);
                if self.adopted.is_none() {
                    self.adopted = Some((at.clone(), self.wrong_key(fields)));
                }
            }
            return outcome;
        }
        // A register that writes its total wrongly still keeps the right one.
        let is_miswritten = !self.habits.is_empty()
            && causes::of_writing(reading, self.totals[0])
                .any(|cause| self.habits.contains(&cause));
        if self.totals.contains(&found) && !is_miswritten {
            // A null receipt repeats the last counter, so it does not show that a drift has ended.
            let is_single = self.run.as_ref().is_some_and(|run| run.at.count == 1);
            if reading.proven && (!booked.amounts.is_zero() || is_single) {
                self.end_run(Some(found != self.totals[0]), findings);
            }
            self.totals.clear();
            self.totals.push(found);
            self.confirmed |= reading.believed;
            return outcome;
        }
        if role != Role::Excused {
            let verified = confidence.is_proven();
            let is_fresh = self.differs((fields, reading, booked), role, verified, at, findings);
            outcome.fresh_fault = is_fresh && reading.proven;
        }
        self.totals = vec![self.totals[0], found];
        outcome
    }

    /// Takes a counter that is none of the totals. Tells whether it begins a run that is an error.
    fn differs(
        &mut self,
        (fields, reading, booked): (&PartialFields, &Reading, Booked),
        role: Role,
        verified: bool,
        at: &At,
        findings: &mut Collector,
    ) -> bool {
        let found = reading.value;
        let expected = *self.totals.iter().rfind(|total| **total != found).unwrap_or(&found);
        // The ministry's verifier compares 64 bits.
        let official =
            if found as i64 == expected as i64 { Official::Passes } else { Official::Fails };
        let mut possible = Vec::new();
        if reading.proven {
            possible = causes::all(reading, &self.totals, booked);
            possible.retain(|cause| {
                verified || !cause.resembles_forgery() || self.habits.contains(cause)
            });
        }
        if let (Some(run), [_, from_wrong]) = (&mut self.run, &self.totals[..]) {
            // A habit that leaves its mark on the total explains both counters only if it goes on from there.
            let going_on = causes::all(reading, &[*from_wrong], booked);
            run.possible.retain(|cause| cause.allows(false) || going_on.contains(cause));
        }
        let slip = |issue: Issue| {
            let issue =
                issue.officially(official).cents("found", found).cents("expected", expected);
            issue.cents("difference", found.wrapping_sub(expected))
        };
        if let Some(cause) = self.single_out(&possible, findings) {
            findings.add(as_habit(cause, slip(says::MISMATCH.issue())), at);
            return false;
        }
        let noisy = self.totals.iter().all(|total| found.abs_diff(*total) > NOISE);
        if let Some(run) = &mut self.run
            && (run.slip.official == official || !reading.proven)
        {
            if reading.proven {
                findings.announce(&says::MISMATCH.issue().officially(official));
            }
            run.at.join(at);
            run.last_difference = found.wrapping_sub(self.totals[0]);
            run.noisy += u64::from(noisy);
            run.possible.retain(|cause| possible.contains(cause));
            return false;
        }
        let at_start = role == Role::Start;
        let slip = slip(if at_start { &says::COUNTER_START } else { &says::MISMATCH }.issue());
        let is_error = findings.is_error(&slip);
        if reading.proven {
            findings.announce(&slip);
        }
        self.end_run(None, findings);
        self.run = Some(Run {
            at: at.clone(),
            last_difference: 0,
            noisy: noisy.into(),
            at_start,
            by_other_key: false,
            possible,
            slip: if verified { slip } else { slip.and(says::MAYBE_ALTERED) },
            wrong_key: self.wrong_key(fields),
        });
        is_error
    }

    /// The one cause among `possible` that the counters before leave. It takes over an open run that
    /// it explains too.
    fn single_out(&mut self, possible: &[Cause], findings: &mut Collector) -> Option<Cause> {
        let of_run = self.run.as_ref().map_or(&[][..], |run| &run.possible);
        let among = |others: &[Cause]| only(possible.iter().filter(|one| others.contains(one)));
        let cause = among(&self.habits).or(among(of_run)).or(only(possible.iter()))?;
        if let Some(run) = self.run.take_if(|run| run.possible.contains(&cause)) {
            findings.add_late(as_habit(cause, run.slip), Some(run.at));
        }
        if !self.habits.contains(&cause) {
            self.habits.push(cause);
        }
        Some(cause)
    }

    fn wrong_key(&self, fields: &PartialFields) -> Issue {
        let issue = says::AES_WRONG.issue().and(says::OTHERS_FIT).and(says::FIRST_IV);
        self.keys.describe(issue.weighing(Weight::Error), fields)
    }

    fn add(&mut self, fields: &PartialFields) {
        let (Some(counter), Some(amounts)) = (&fields.counter, fields.amounts) else {
            if fields.counter != Some(Counter::Training) {
                self.forget();
            }
            return;
        };
        let booked = &mut self.booked;
        match counter {
            Counter::Training => {
                return booked.training = booked.training.wrapping_add(amounts.total());
            }
            Counter::Cancellation => {
                booked.cancelled = booked.cancelled.wrapping_add(amounts.total())
            }
            Counter::Encrypted(_) => booked.amounts = amounts,
        }
        for total in self.totals.iter_mut().chain(&mut self.before_gap) {
            *total = total.wrapping_add(amounts.total());
        }
    }

    /// Tells whether the counter is written well enough to compare it.
    fn check_encoding(
        &mut self,
        fields: &PartialFields,
        reading: Option<&Reading>,
        role: Role,
        at: &At,
        findings: &mut Collector,
    ) -> bool {
        if let Some(issue) = reading.and_then(Reading::method_issue) {
            findings.add(issue, at);
        }
        let Some(issue) = self.encoding_issue(fields, reading) else { return true };
        let is_error = findings.is_error(&issue);
        self.misencodes |= is_error;
        if role != Role::Excused || !is_error {
            findings.add(issue, at);
        }
        // Three bytes may be a marker gone wrong, and so perhaps no turnover.
        if is_error
            && fields.counter.as_ref().is_some_and(|counter| counter.as_bytes().len() == 3)
            && reading.is_none_or(|reading| !self.totals.contains(&reading.value))
        {
            self.forget();
        }
        !is_error
    }

    /// A counter of the wrong length, or one that holds the right total in the wrong way.
    fn encoding_issue(&self, fields: &PartialFields, reading: Option<&Reading>) -> Option<Issue> {
        let counter = fields.counter.as_ref()?;
        let cipher = counter.as_bytes();
        let length_issue = counter.length_issue().map(|issue| {
            issue.about("length").officially(if cipher.len() == 4 {
                Official::Passes
            } else {
                Official::Fails
            })
        });
        let (Some(reading), Some(&expected)) = (reading, self.totals.first()) else {
            return length_issue;
        };
        let values = |issue: Issue| reading.fill(issue).cents("expected", expected);
        // Under a wrong key, a total that was taken from a counter is noise that nothing may match.
        let is_wrong =
            !self.totals.contains(&reading.value) && (reading.believed || self.adopted.is_none());
        match is_wrong.then(|| causes::misencoding(reading, cipher, expected)).flatten() {
            Some((cause, text)) => {
                let issue = values(says::COUNTER_ENCODING.issue()).show("length", cipher.len());
                Some(issue.and(cause).quote("text", &receipt_text(text)))
            }
            None if reading.believed => length_issue.map(|issue| values(issue).and(says::READS_AS)),
            None => length_issue,
        }
    }

    /// Ends the audit of a chain, and gives the last total if it can be believed.
    pub(super) fn finish(&mut self, findings: &mut Collector) -> Option<i128> {
        let is_believed = self.keys.is_believed() && (self.keys.is_proven() || self.run.is_none());
        let total = (self.totals.len() == 1).then(|| self.totals[0]);
        if self.keys.is_proven() || (self.misencodes && self.run.is_none()) {
            self.keys.excuse();
            self.end_run(None, findings);
        }
        if !is_believed {
            // The next part must not go on from what a wrong key made of a counter.
            self.totals.truncate(usize::from(self.adopted.is_none()));
        }
        total.filter(|total| is_believed && self.can_believe(*total))
    }

    /// A total beyond any register's is noise, unless the amounts add up to it.
    pub(super) fn can_believe(&self, cents: i128) -> bool {
        is_plausible(cents) || (self.confirmed && self.totals == [cents])
    }

    /// `from_wrong_counter` is how the register went on, if a counter that fits ends the run.
    fn end_run(&mut self, from_wrong_counter: Option<bool>, findings: &mut Collector) {
        let Some(mut run) = self.run.take() else { return };
        let mostly_noise = run.noisy * 2 > run.at.count && run.slip.official == Official::Fails;
        run.possible.retain(|cause| from_wrong_counter.is_none_or(|from| cause.allows(from)));
        let issue = if let Some(cause) = only(run.possible.iter()) {
            self.habits.push(cause);
            as_habit(cause, run.slip)
        } else if run.by_other_key || (mostly_noise && run.at.count >= 3) {
            let adopted = self.adopted.take_if(|_| !self.confirmed);
            if let Some((first, issue)) =
                adopted.filter(|(first, _)| first.first() < run.at.first())
            {
                run.at.join(&first);
                run.wrong_key = issue;
            }
            // The first of them may have been described before the key was found.
            run.wrong_key.replacing("checksum", self.keys.checksum().unwrap_or_default())
        } else if run.at_start && from_wrong_counter == Some(true) {
            run.slip.and(says::CARRIED_OVER)
        } else if run.at.count > 1 && run.noisy == 0 && !run.at_start {
            run.slip.and(says::DRIFT).cents("drift", run.last_difference)
        } else {
            run.slip
        };
        findings.add_late(issue, Some(run.at));
    }
}

fn only<'a>(mut causes: impl Iterator<Item = &'a Cause>) -> Option<Cause> {
    causes.next().copied().filter(|_| causes.next().is_none())
}

fn as_habit(cause: Cause, slip: Issue) -> Issue {
    cause.explain(slip).repeating(Repeat::Habit)
}

/// What `found` has beyond the totals that were possible before a break.
fn missing(before: &[i128], found: i128, confidence: Confidence) -> Option<Missing> {
    let nearest = before
        .iter()
        .map(|total| found.wrapping_sub(*total))
        .rev()
        .min_by_key(|cents| (*cents != 0, cents.unsigned_abs() > NOISE))?;
    // Two totals mean that the receipt before contradicted itself, and one of them must be right.
    // But a change to this receipt's amounts would explain it too.
    Some(Missing { cents: nearest, certain: before.len() > 1 && confidence.trusts_fields() })
}
