//! The turnover counter against the sum of the amounts (RKSV § 8, Anlage Z 9).
//!
//! After a wrong counter the register may go on from the wrong value or from the right one, so both
//! are accepted until the next counter tells. Wrong counters in a row are one fault.

use super::breaks::Missing;
use crate::codec::receipt_bytes::receipt_text;
use crate::report::{At, Collector, Issue, Official, Phrase, Repeat, Weight};
use crate::rksv::counter::{Block, is_plausible, signed};
use crate::rksv::messages::chain as says;
use crate::rksv::scan::Partial;
use crate::rksv::{AesKey, Amounts, Counter, TaxRate};

/// A counter that is off by more than ten million euros is noise rather than a slip in adding.
const NOISE: u128 = 1_000_000_000;

/// A decrypted counter.
pub(super) struct Reading {
    pub value: i128,
    plain: Block,
}

impl Reading {
    pub(super) fn of(fields: &Partial, iv: &[u8; 16], key: &AesKey) -> Option<Self> {
        let Counter::Encrypted(counter) = fields.counter.as_ref()? else { return None };
        let plain = (counter.0.len() <= 16).then(|| key.apply(iv, &counter.0))?;
        Some(Self { value: signed(&plain), plain })
    }

    pub(super) fn is_plausible(&self) -> bool {
        is_plausible(self.value)
    }

    /// `issue` with the values from which this counter was decrypted.
    pub(super) fn describe(&self, issue: Issue, fields: &Partial, key: Option<&AesKey>) -> Issue {
        issue
            .cents("found", self.value)
            .show("checksum", key.map(AesKey::checksum).unwrap_or_default())
            .quote("register", fields.register_id.as_ref().map_or("", |id| id.as_str()))
            .quote("number", fields.receipt_id.as_ref().map_or("", |id| id.as_str()))
    }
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
    /// How to report the first of them as a slip, and as the sign of a wrong key.
    slip: Issue,
    wrong_key: Issue,
}

#[derive(Default)]
pub(super) struct CounterCheck {
    pub key: Option<AesKey>,
    /// What the counter may be now: none, one, or after a fault two values.
    pub totals: Vec<i128>,
    /// Some counter has decrypted to the expected total.
    pub confirmed: bool,
    /// Since the last counter that was read.
    training: i128,
    cancelled: i128,
    /// What `totals` would be if nothing were missing at the last break in the chain.
    before_gap: Vec<i128>,
    /// The first counter of an excerpt, which is taken on trust until others disagree.
    adopted: Option<(At, Issue)>,
    run: Option<Run>,
    misencodes: bool,
    skips_rates: bool,
}

/// What else a receipt's counter shows.
#[derive(Default)]
pub(super) struct Shown {
    /// The turnover between the last break in the chain and this counter.
    pub missing: Option<Missing>,
    /// It is wrong, though the one before was not.
    pub fresh_fault: bool,
}

impl CounterCheck {
    /// Goes on from the next counter, whatever it says.
    pub(super) fn forget(&mut self) {
        self.totals.clear();
        self.before_gap.clear();
    }

    pub(super) fn forget_at_gap(&mut self) {
        self.before_gap = core::mem::take(&mut self.totals);
    }

    /// The total, if there is no doubt about it.
    pub(super) fn total(&self) -> Option<i128> {
        (self.totals.len() == 1).then(|| self.totals[0])
    }

    pub(super) fn check(
        &mut self,
        fields: &Partial,
        reading: Option<&Reading>,
        role: Role,
        verified: bool,
        at: &At,
        findings: &mut Collector,
    ) -> Shown {
        self.add(fields);
        let mut shown = Shown::default();
        if let Some(issue) = self.encoding_issue(fields, reading) {
            let is_error = findings.is_error(&issue);
            self.misencodes |= is_error;
            if role != Role::Excused || !is_error {
                findings.add(issue, at);
            }
            if is_error {
                // Three bytes may be a marker gone wrong, and so perhaps no turnover.
                if fields.counter.as_ref().is_some_and(|counter| counter.as_bytes().len() == 3)
                    && reading.is_none_or(|reading| !self.totals.contains(&reading.value))
                {
                    self.forget();
                }
                return shown;
            }
        }
        let Some(reading) = reading else { return shown };
        let found = reading.value;
        let (training, cancelled) =
            (core::mem::take(&mut self.training), core::mem::take(&mut self.cancelled));
        let describe = |issue| reading.describe(issue, fields, self.key.as_ref());
        let wrong_key = || describe(says::AES_WRONG.issue().and(says::FIRST_NOISE));
        let Some(&expected) = self.totals.last() else {
            if reading.is_plausible() || !self.misencodes {
                shown.missing = missing(&core::mem::take(&mut self.before_gap), found);
                self.totals.push(found);
                self.adopted = self.adopted.take().or_else(|| Some((at.clone(), wrong_key())));
            }
            return shown;
        };
        let amounts = fields.amounts.unwrap_or_default();
        if self.totals.contains(&found) {
            // A null receipt repeats the last counter, so it does not show that a drift has ended.
            if !amounts.is_zero() || self.run.as_ref().is_some_and(|run| run.at.count == 1) {
                self.end_run(true, findings);
            }
            self.totals.clear();
            self.totals.push(found);
            self.confirmed = true;
            return shown;
        }
        let differences = self.totals.iter().map(|total| found.wrapping_sub(*total));
        let noisy = differences.clone().all(|difference| difference.unsigned_abs() > NOISE);
        let habit = differences
            .rev()
            .find_map(|difference| habit(difference, training, cancelled, &amounts))
            // An amount that was slipped into an unsigned receipt looks like one that was left out.
            .filter(|issue| verified || self.skips_rates || !issue.has(says::SKIPS_RATE));
        let slip = |issue: Issue| {
            // The ministry's verifier compares 64 bits.
            let official =
                if found as i64 == expected as i64 { Official::Passes } else { Official::Fails };
            let issue = describe(issue).officially(official).cents("expected", expected);
            issue.cents("difference", found.wrapping_sub(expected))
        };
        match (role, habit, &mut self.run) {
            (Role::Excused, ..) => {}
            (_, Some(issue), _) => {
                self.skips_rates |= issue.has(says::SKIPS_RATE);
                findings.add(slip(issue).repeating(Repeat::Habit), at);
            }
            (_, None, Some(run)) if run.slip.official == slip(says::MISMATCH.issue()).official => {
                findings.announce(&says::MISMATCH.issue().officially(run.slip.official));
                run.at.join(at);
                run.last_difference = found.wrapping_sub(self.totals[0]);
                run.noisy += u64::from(noisy);
            }
            (_, None, _) => {
                let at_start = role == Role::Start;
                let slip =
                    slip(if at_start { &says::COUNTER_START } else { &says::MISMATCH }.issue());
                let slip = if verified { slip } else { slip.and(says::MAYBE_ALTERED) };
                let run = Run {
                    at: at.clone(),
                    last_difference: 0,
                    noisy: noisy.into(),
                    at_start,
                    slip,
                    wrong_key: wrong_key(),
                };
                findings.announce(&run.slip);
                shown.fresh_fault = findings.is_error(&run.slip);
                self.end_run(false, findings);
                self.run = Some(run);
            }
        }
        self.totals = vec![self.totals[0], found];
        shown
    }

    fn add(&mut self, fields: &Partial) {
        let (Some(counter), Some(amounts)) = (&fields.counter, fields.amounts) else {
            if fields.counter != Some(Counter::Training) {
                self.forget();
            }
            return;
        };
        match counter {
            Counter::Training => {
                return self.training = self.training.wrapping_add(amounts.total());
            }
            Counter::Cancellation => self.cancelled = self.cancelled.wrapping_add(amounts.total()),
            Counter::Encrypted(_) => {}
        }
        for total in self.totals.iter_mut().chain(&mut self.before_gap) {
            *total = total.wrapping_add(amounts.total());
        }
    }

    /// A counter of the wrong length, or one that holds the right total in the wrong way.
    fn encoding_issue(&self, fields: &Partial, reading: Option<&Reading>) -> Option<Issue> {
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
        let values = |issue: Issue| issue.cents("found", reading.value).cents("expected", expected);
        let misencoded =
            (!self.totals.contains(&reading.value)).then(|| misencoding(reading, cipher, expected));
        match misencoded.flatten() {
            Some((cause, text)) => {
                let issue = values(says::COUNTER_ENCODING.issue()).show("length", cipher.len());
                Some(issue.and(cause).quote("text", &receipt_text(text)))
            }
            None => length_issue.map(|issue| values(issue).and(says::READS_AS)),
        }
    }

    /// Ends the audit, and gives the last total if it can be believed.
    pub(super) fn finish(&mut self, findings: &mut Collector) -> Option<i128> {
        let mut noise = None;
        if self.run.is_none()
            && !self.confirmed
            && self.total().is_some_and(|total| !is_plausible(total))
        {
            noise = self.adopted.take();
        }
        // One counter alone is compared with nothing, so it cannot convict the key.
        if let Some((at, issue)) = noise {
            findings.add_late(issue.weighing(Weight::Unchecked), Some(at));
        }
        self.end_run(false, findings);
        self.total().filter(|total| self.can_believe(*total) && self.key.is_some())
    }

    /// A total beyond any register's is noise from a wrong key, unless the amounts add up to it.
    pub(super) fn can_believe(&self, cents: i128) -> bool {
        is_plausible(cents) || (self.confirmed && self.totals == [cents])
    }

    fn end_run(&mut self, recovered: bool, findings: &mut Collector) {
        let Some(Run { mut at, noisy, last_difference, at_start, slip, mut wrong_key }) =
            self.run.take()
        else {
            return;
        };
        let mostly_noise = noisy * 2 > at.count && slip.official == Official::Fails;
        let enough = if self.confirmed { 3 } else { 1 + u64::from(at_start) };
        let issue = if mostly_noise && at.count >= enough {
            if self.confirmed {
                wrong_key = wrong_key.and(says::KEY_CHANGED);
            } else if let Some((first, issue)) =
                self.adopted.take().filter(|(first, _)| first.first() < at.first())
            {
                let later = core::mem::replace(&mut at, first);
                at.join(&later);
                wrong_key = issue;
            }
            wrong_key
        } else if at_start {
            slip.and(if recovered && !mostly_noise { says::CARRIED_OVER } else { says::KEY_OR_IV })
        } else if at.count > 1 && noisy == 0 {
            slip.and(says::DRIFT).cents("drift", last_difference)
        } else {
            slip
        };
        findings.add_late(issue, Some(at));
    }
}

/// What `found` has beyond the totals that were possible before a break.
fn missing(before: &[i128], found: i128) -> Option<Missing> {
    let nearest = before
        .iter()
        .map(|total| found.wrapping_sub(*total))
        .rev()
        .min_by_key(|cents| (*cents != 0, cents.unsigned_abs() > NOISE))?;
    // Two totals mean that the receipt before contradicted itself, and one of them must be right.
    Some(Missing { cents: nearest, certain: before.len() > 1 })
}

/// A way of adding that explains why the counter is `difference` above the total.
fn habit(difference: i128, training: i128, cancelled: i128, amounts: &Amounts) -> Option<Issue> {
    let issue = says::MISMATCH.issue();
    let left_out = |cents: i128| difference == cents.wrapping_neg();
    Some(if difference == training {
        issue.and(says::COUNTS_TRAINING)
    } else if left_out(cancelled) {
        issue.and(says::SKIPS_CANCELLATIONS)
    } else if left_out(cancelled.wrapping_mul(2)) {
        issue.and(says::INVERTS_CANCELLATIONS)
    } else {
        let rate = TaxRate::ALL.into_iter().find(|rate| left_out(amounts[*rate].into()))?;
        issue.and(says::SKIPS_RATE).show("field", rate.member()).about(rate.key())
    })
}

/// A way of writing `expected` that gives this counter, and the bytes that show it.
fn misencoding<'a>(
    reading: &'a Reading,
    cipher: &'a [u8],
    expected: i128,
) -> Option<(Phrase, &'a [u8])> {
    let spells_it = |text: &&[u8]| {
        let digits: String = text
            .iter()
            .filter(|byte| byte.is_ascii_digit())
            .map(|byte| char::from(*byte))
            .collect();
        text.iter().all(|byte| b"0123456789+-,. \0".contains(byte))
            && digits.parse() == Ok(expected.unsigned_abs())
    };
    if let Some(text) = [&reading.plain[..], cipher].into_iter().find(spells_it) {
        return Some((says::AS_TEXT, text));
    }
    let reversed: Vec<u8> = reading.plain.iter().rev().copied().collect();
    let cause = if signed(&reversed) == expected {
        says::LITTLE_ENDIAN
    } else if signed(cipher) == expected {
        says::UNENCRYPTED
    } else if reading.value != 0
        && [0, 50].iter().any(|half| reading.value == expected.wrapping_add(*half) / 100)
    {
        says::WHOLE_EUROS
    } else {
        return None;
    };
    Some((cause, &[]))
}
