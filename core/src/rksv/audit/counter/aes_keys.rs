//! Which of the user's AES keys the register has used, if any.
//!
//! Any key decrypts a counter to some number. So each key gathers evidence, in bits: how unlikely it
//! is that noise comes so close to zero, to the sum of the amounts, or to the counter before. A
//! counter is shown only once its key is likely, and is held against a receipt only once its key is
//! proven. The more often keys are tried, the more evidence both take.

use super::method::{Iv, MISTAKES, Method};
use super::{Reading, is_text};
use crate::report::{At, Collector, Issue, Official, Weight};
use crate::rksv::audit::keys::GivenAesKey;
use crate::rksv::counter::signed;
use crate::rksv::messages::{chain as says, signing};
use crate::rksv::scan::PartialFields;
use crate::rksv::{AesKey, Counter, RegisterId, Serial};

/// Noise gives this score about once in a million tries.
const LIKELY: u32 = 16;
/// And this about once in four billion.
const PROVEN: u32 = 28;
/// A counter with fewer bits of evidence sets its key's score back to zero.
const LEAST_BITS: u32 = 8;
/// Taken off a counter's evidence, and again under a mistake, since several things are compared.
const DISCOUNT: u32 = 4;
/// Mistakes are tried with this many keys, on this many counters.
const MISTAKE_KEYS: usize = 16;
const MISTAKE_COUNTERS: u64 = 8;
/// After this many tries in all, only the first few keys are tried any further.
const TRIAL_LIMIT: u64 = 1 << 22;
const LASTING_KEYS: usize = 4;
/// The totals that a register is likely to have: from a million euros below zero to a hundred million.
const USUAL: core::ops::Range<i128> = -100_000_000..10_000_000_000;

struct Candidate {
    given: usize,
    key: AesKey,
    method: Method,
    score: u32,
    /// The last counter's IV, and its value less the running sum.
    last: Option<(Iv, i128)>,
    /// That value for the counter before it.
    before: Option<i128>,
    /// Under this key too, some counter did not go on from the one before where it had to.
    has_strayed: bool,
}

#[derive(Default)]
pub(in crate::rksv::audit) struct AesKeySearch {
    given: Vec<GivenAesKey>,
    /// The first `right` use their key in the right way.
    candidates: Vec<Candidate>,
    right: usize,
    leader: usize,
    proven: bool,
    /// The key that some counter has confirmed, as an index into `given`.
    confirmed: Option<usize>,
    /// The sum of the amounts so far.
    running: i128,
    /// The counters that were tried for this register.
    counters: u64,
    trials: u64,
    /// The register and serial of the last loose_receipts receipt.
    origin: (Option<RegisterId>, Option<Serial>),
    /// The counters that were not believed, and how the first would show a wrong key.
    unread: Option<(At, Issue)>,
    /// One of them contradicts its key.
    contradicted: bool,
}

impl AesKeySearch {
    /// `known` is the check value of the key that an earlier audit has proven.
    pub(in crate::rksv::audit) fn new(given: Vec<GivenAesKey>, known: Option<&str>) -> Self {
        let keys =
            || given.iter().enumerate().filter_map(|(at, one)| Some((at, one.key.as_ref()?)));
        let candidate = |(given, key): (usize, &AesKey), method: Method| Candidate {
            given,
            key: method.key(key),
            method,
            score: 0,
            last: None,
            before: None,
            has_strayed: false,
        };
        let mut candidates = Vec::from_iter(keys().map(|key| candidate(key, Method::Right)));
        let right = candidates.len();
        let known = candidates.iter().position(|one| Some(one.key.checksum().as_str()) == known);
        for key in keys().take(MISTAKE_KEYS) {
            candidates.extend(MISTAKES.map(|method| candidate(key, method)));
        }
        Self {
            leader: known.unwrap_or(0),
            proven: known.is_some(),
            confirmed: known.map(|known| candidates[known].given),
            given,
            candidates,
            right,
            ..Self::default()
        }
    }

    /// The check value of the key that fits, or else of the first.
    pub(in crate::rksv::audit) fn checksum(&self) -> Option<String> {
        let first = self.candidates.first().map(|candidate| candidate.given);
        Some(self.given[self.confirmed.or(first)?].key.as_ref()?.checksum())
    }

    /// The same, if the key is proven and is used in the right way.
    pub(in crate::rksv::audit) fn proven_checksum(&self) -> Option<String> {
        self.checksum().filter(|_| self.proven && self.leader < self.right)
    }

    pub(super) fn is_proven(&self) -> bool {
        self.proven
    }

    /// Whether there is a key, and no counter has left it in doubt.
    pub(super) fn is_believed(&self) -> bool {
        self.candidates.get(self.leader).is_some_and(|leader| {
            self.proven || self.counters == 0 || leader.score >= LIKELY + self.handicap()
        })
    }

    /// Decrypts the next counter of a chain. `total` is the sum of the amounts before this receipt.
    pub(super) fn read(
        &mut self,
        fields: &PartialFields,
        iv: Option<Iv>,
        total: Option<i128>,
    ) -> Option<Reading> {
        let cents = turnover(fields);
        self.running = self.running.wrapping_add(cents);
        let (iv, before) = (iv?, self.leader);
        if !self.proven && cipher(fields).is_some() {
            self.try_all(fields, iv, total.map(|total| total.wrapping_add(cents)));
        }
        let leader = self.candidates.get(self.leader)?;
        let mut reading = leader.decrypt(fields, iv)?.1;
        (reading.believed, reading.proven) = (self.is_believed(), self.proven);
        (reading.is_new_key, reading.method) = (self.leader != before, leader.method);
        if reading.believed {
            self.confirmed = Some(leader.given);
        }
        Some(reading)
    }

    /// What a key that has just taken the lead made of the earlier counters: the total before this
    /// receipt, and whether one of them was wrong.
    pub(super) fn in_hindsight(&self, fields: &PartialFields) -> (Option<i128>, bool) {
        let leader = &self.candidates[self.leader];
        let earlier = self.running.wrapping_sub(turnover(fields));
        (leader.before.map(|offset| offset.wrapping_add(earlier)), leader.has_strayed)
    }

    /// Decrypts the counter of a loose receipt, which may come from another register than the last.
    pub(in crate::rksv::audit) fn read_alone(
        &mut self,
        fields: &PartialFields,
        iv: Option<Iv>,
    ) -> Option<Reading> {
        if (&self.origin.0, &self.origin.1) != (&fields.register_id, &fields.serial) {
            self.origin = (fields.register_id.clone(), fields.serial.clone());
            (self.proven, self.counters, self.leader) = (false, 0, 0);
            let tried = self.in_play();
            self.candidates[..tried].iter_mut().for_each(|one| (one.score, one.last) = (0, None));
        }
        self.read(fields, iv, None)
    }

    /// The counter of a receipt that was read before.
    pub(in crate::rksv::audit) fn reread(
        &self,
        fields: &PartialFields,
        iv: Option<Iv>,
    ) -> Option<i128> {
        let leader = self.candidates.get(self.leader).filter(|_| self.proven)?;
        Some(leader.decrypt(fields, iv?)?.1.value)
    }

    /// `issue` with the check value of the key and the ids from which the IV is made.
    pub(in crate::rksv::audit) fn describe(&self, issue: Issue, fields: &PartialFields) -> Issue {
        let (register_id, number) = ids(fields);
        let issue = issue.show("checksum", self.checksum().unwrap_or_default());
        issue.quote("register", register_id).quote("number", number)
    }

    /// Notes a counter whose key is not proven. `contradicts` is how the ministry's verifier takes
    /// it, if it is not what it must be.
    pub(in crate::rksv::audit) fn note_unproven(
        &mut self,
        fields: &PartialFields,
        reading: &Reading,
        contradicts: Option<Official>,
        at: &At,
        findings: &mut Collector,
    ) {
        let is_absurd = !reading.believed && !USUAL.contains(&reading.value);
        if reading.believed && contradicts.is_none() {
            return;
        }
        if contradicts.is_some() {
            let tried = self.in_play();
            self.candidates[..tried].iter_mut().for_each(Candidate::note_if_astray);
        }
        let (gathered, issue) = match self.unread.take() {
            Some((mut gathered, issue)) => {
                gathered.join(at);
                (gathered, issue)
            }
            None => {
                let issue = says::AES_WRONG.issue().officially(Official::Passes);
                (at.clone(), self.describe(issue, fields))
            }
        };
        let fails = contradicts == Some(Official::Fails);
        let issue = if fails { issue.officially(Official::Fails) } else { issue };
        if is_absurd || contradicts.is_some() {
            self.contradicted = true;
            findings.announce(&issue);
        }
        self.unread = Some((gathered, issue));
    }

    /// Forgets the counters noted so far, which other findings account for.
    pub(super) fn excuse(&mut self) {
        self.unread = None;
    }

    /// Says what became of the keys. `is_foreign` tells whether the key at an index came in a key
    /// file whose signing keys are all another register's.
    pub(in crate::rksv::audit) fn finish(
        &mut self,
        is_loose: bool,
        is_foreign: impl Fn(usize) -> bool,
        findings: &mut Collector,
    ) {
        if self.given.is_empty() {
            let kind = if is_loose { &says::NOT_READ } else { &signing::AES_MISSING };
            return findings.add_late(kind.issue(), None);
        }
        // Among loose receipts, a key that fits one is no fault for not fitting the others.
        let refuted = self.contradicted && !self.proven && !(is_loose && self.confirmed.is_some());
        let used = self.confirmed.filter(|_| !refuted);
        for (index, GivenAesKey { key, issue, .. }) in self.given.iter().enumerate() {
            let Some(issue) = issue.clone().filter(|_| used.is_none_or(|used| used == index))
            else {
                continue;
            };
            let is_short = key.as_ref().is_some_and(|key| !key.is_lawful());
            let issue = match used {
                Some(_) if is_short => issue
                    .and(says::SHORT_KEY_FITS)
                    .weighing(Weight::Error)
                    .officially(Official::Passes),
                _ => issue,
            };
            findings.add_late(issue, None);
        }
        let Some((at, mut issue)) = self.unread.take() else { return };
        let is_lawful = |one: &GivenAesKey| one.key.as_ref().is_some_and(AesKey::is_lawful);
        if refuted && self.given.iter().any(is_lawful) {
            if self.right > 1 {
                issue = issue.and(says::NO_OTHER_FITS).show("given", self.right);
            }
            let all_foreign = (0..self.given.len()).all(is_foreign);
            let cause = if all_foreign { says::OTHER_REGISTERS_FILE } else { says::FIRST_IV };
            findings.add_late(issue.and(cause), Some(at));
        } else if !refuted && (is_loose || !self.is_believed()) {
            findings.add_late(says::UNCONFIRMED.issue(), Some(at));
        }
    }

    /// How many candidates are tried on the next counter.
    fn in_play(&self) -> usize {
        match (self.trials < TRIAL_LIMIT, self.counters < MISTAKE_COUNTERS) {
            (true, true) => self.candidates.len(),
            (true, false) => self.right,
            (false, _) => self.right.min(LASTING_KEYS),
        }
    }

    /// The bits that chance alone gains by the tries so far.
    fn handicap(&self) -> u32 {
        self.counters.saturating_mul(self.right as u64).max(1).ilog2()
    }

    fn try_all(&mut self, fields: &PartialFields, iv: Iv, expected: Option<i128>) {
        let in_play = self.in_play();
        self.counters += 1;
        let needed = PROVEN + self.handicap();
        for index in 0..in_play {
            self.trials += 1;
            self.candidates[index].weigh(fields, iv, expected, self.running);
            if self.candidates[index].score >= needed {
                (self.leader, self.proven) = (index, true);
                return;
            }
        }
        let scores = self.candidates[..self.right.min(in_play)].iter().map(|one| one.score);
        if let Some((best, score)) = scores.enumerate().max_by_key(|(_, score)| *score)
            && score > self.candidates[self.leader].score
        {
            self.leader = best;
        }
    }
}

impl Candidate {
    fn decrypt(&self, fields: &PartialFields, right_iv: Iv) -> Option<(Iv, Reading)> {
        let (register_id, number) = ids(fields);
        let iv = match self.method {
            Method::WrongIv(_, make) => make(register_id, number),
            _ => right_iv,
        };
        let mut plain = self.key.apply(&iv, cipher(fields)?);
        if matches!(self.method, Method::LittleEndian) {
            plain.reverse();
        }
        Some((iv, Reading::new(plain)))
    }

    fn weigh(&mut self, fields: &PartialFields, iv: Iv, expected: Option<i128>, running: i128) {
        let Some((iv, Reading { plain, .. })) = self.decrypt(fields, iv) else { return };
        let (value, width) = (signed(&plain), 8 * plain.len() as u32);
        let last = self.last.replace((iv, value.wrapping_sub(running)));
        self.before = last.map(|(_, offset)| offset);
        // Under one IV, even a wrong key keeps two counters close.
        if last.is_some_and(|(last_iv, _)| last_iv == iv) {
            return;
        }
        let guesses = [Some(0), expected, self.before.map(|offset| offset.wrapping_add(running))];
        let nearness = |guess: i128| match value.abs_diff(guess) {
            0 => width,
            distance => width.saturating_sub(distance.ilog2() + 2),
        };
        let as_text = if is_text(&plain) { width / 2 } else { 0 };
        let bits = guesses.into_iter().flatten().map(nearness).fold(as_text, u32::max);
        let discount = if self.method.is_right() { DISCOUNT } else { 2 * DISCOUNT };
        self.score = if bits < LEAST_BITS { 0 } else { self.score + bits - discount };
    }

    fn note_if_astray(&mut self) {
        self.has_strayed |= self.before.zip(self.last).is_some_and(|(one, (_, next))| one != next);
    }
}

fn turnover(fields: &PartialFields) -> i128 {
    fields.turnover().map_or(0, |amounts| amounts.total())
}

fn cipher(fields: &PartialFields) -> Option<&[u8]> {
    let Counter::Encrypted(counter) = fields.counter.as_ref()? else { return None };
    Some(counter.as_bytes()).filter(|bytes| bytes.len() <= 16)
}

fn ids(fields: &PartialFields) -> (&str, &str) {
    (
        fields.register_id.as_ref().map_or("", |id| id.as_str()),
        fields.receipt_id.as_ref().map_or("", |id| id.as_str()),
    )
}
