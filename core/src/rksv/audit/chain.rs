//! The chain (RKSV Anlage Z 4).
//!
//! A receipt that is moved, swapped or slipped in breaks the chain at two or three places. So each
//! break remembers the value that it wanted and the end that it left loose, and a later break that
//! meets one of those belongs to the same fault.

use std::collections::{HashMap, VecDeque};

use super::breaks::{Break, Cause, Missing};
use super::chain_input;
use super::confidence::Confidence;
use crate::report::{At, Collector, Issue, Place};
use crate::rksv::messages::{chain as says, input};
use crate::rksv::scan::Scan;
use crate::rksv::{ChainValue, LocalTime, ReceiptKind};

/// The most breaks that wait for their explanation, and the most values remembered for them.
const OPEN_LIMIT: usize = 1024;
/// How many breaks in a row, with no turnover missing, show that the register hashes wrongly.
const HABIT: usize = 3;
/// How far back a fork is recognised as one.
const FORK_REACH: usize = 256;

/// How a receipt follows the one before it in the input.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Link {
    /// Nothing came before.
    First,
    /// It is the successor.
    Next,
    /// It may be: the chain value is unreadable, or the register always gets it wrong.
    Assumed,
    /// An error that is reported already hides the answer.
    Lost,
    /// It is not, which an error that is reported already would explain.
    Hidden,
    /// It is not, and this is a fault of its own.
    Broken,
    /// It is not, by an earlier fault. Its real predecessor had this time.
    Rejoined(Option<LocalTime>),
}

/// The last receipt whose JWS is known.
pub(super) struct Tip {
    pub hash: ChainValue,
    pub scan: Scan,
    pub verified: bool,
    /// It has an error of format or signature.
    pub faulty: bool,
}

/// What the other checks know that helps to explain a link.
#[derive(Clone, Copy)]
pub(super) struct Evidence {
    pub own: Confidence,
    pub previous: Confidence,
    /// Whether the receipt's counter goes on from the last one, if that can be told.
    pub continues: Option<bool>,
    /// The counter has been seen to fit, so what it says about a gap can be believed.
    pub counter_is_sound: bool,
}

#[derive(Default)]
pub(super) struct ChainCheck {
    tip: Option<Tip>,
    /// The next receipt is the first of a later part.
    at_seam: bool,
    /// For each part that was not handed in, the times of the receipts before and after it.
    missing_parts: Vec<[Option<LocalTime>; 2]>,
    recent: VecDeque<(ChainValue, At)>,
    breaks: VecDeque<Break>,
    settled: usize,
    /// Chain values that no receipt has had yet, each with its break and the receipt that carries it.
    wanted: HashMap<ChainValue, (usize, Place)>,
    /// Receipts without a successor yet, each with its break and its time.
    loose_ends: HashMap<ChainValue, (usize, Option<LocalTime>)>,
    /// What the first receipt of an excerpt is chained to, and what to say if that never comes.
    excerpt: Option<(ChainValue, Issue, At)>,
    chains_to_register_id: bool,
    /// The hash of the last signed receipt.
    last_signed: Option<ChainValue>,
    /// The chain has been seen to stand still in an outage.
    freezes: bool,
    /// A receipt earlier in the input is chained to the tip.
    tip_has_successor: bool,
}

impl ChainCheck {
    /// Goes on after this JWS, of which it is known whether its signature was good.
    pub(super) fn resume(last: Option<(String, bool)>) -> Self {
        let tip = last.map(|(jws, verified)| Tip {
            hash: ChainValue::of(&jws),
            scan: Scan::of_any(&jws),
            verified,
            faulty: false,
        });
        Self { tip, ..Self::default() }
    }

    /// What [`Self::resume`] takes.
    pub(super) fn into_last(self) -> Option<(String, bool)> {
        self.tip.and_then(|tip| Some((tip.scan.jws?, tip.verified)))
    }

    pub(super) fn tip(&self) -> Option<&Tip> {
        self.tip.as_ref()
    }

    pub(super) fn forget_tip(&mut self) {
        self.tip = None;
    }

    pub(super) fn begin_part(&mut self) {
        self.at_seam = true;
    }

    pub(super) fn missing_parts(&self) -> &[[Option<LocalTime>; 2]] {
        &self.missing_parts
    }

    /// Makes a receipt the tip. It takes `scan`, and leaves the memory of the tip before in its place.
    pub(super) fn advance(
        &mut self,
        hash: ChainValue,
        scan: &mut Scan,
        confidence: Confidence,
        faulty: bool,
    ) {
        let empty = || Tip { hash, scan: Scan::default(), verified: false, faulty };
        let tip = self.tip.get_or_insert_with(empty);
        core::mem::swap(&mut tip.scan, scan);
        (tip.hash, tip.verified, tip.faulty) = (hash, confidence.is_proven(), faulty);
    }

    pub(super) fn link(
        &mut self,
        scan: &Scan,
        hash: Option<ChainValue>,
        evidence: Evidence,
        at: &At,
        findings: &mut Collector,
    ) -> Link {
        if let Some(tip) = self.tip.as_ref().filter(|tip| !tip.scan.is_outage()) {
            self.last_signed = Some(tip.hash);
        }
        let link = self.follow(scan, hash, evidence, at, findings);
        self.at_seam = false;
        if let Some(hash) = hash {
            let of_excerpt = self.excerpt.as_ref().is_some_and(|(wanted, ..)| *wanted == hash);
            self.tip_has_successor = of_excerpt || self.wanted.contains_key(&hash);
            self.note_if_wanted(hash, at);
            if self.recent.len() == FORK_REACH {
                self.recent.pop_front();
            }
            self.recent.push_back((hash, at.only_first()));
        }
        link
    }

    fn follow(
        &mut self,
        scan: &Scan,
        hash: Option<ChainValue>,
        evidence: Evidence,
        at: &At,
        findings: &mut Collector,
    ) -> Link {
        let Evidence { own, previous, continues, counter_is_sound } = evidence;
        let Some(tip) = &self.tip else {
            return if previous.trusts_hash() { Link::First } else { Link::Lost };
        };
        let Some(found) = scan.fields.chain else {
            return if previous.trusts_hash() { Link::Assumed } else { Link::Lost };
        };
        if found == tip.hash {
            return Link::Next;
        }
        let wanted_by = hash.and_then(|hash| self.wanted.get(&hash)).map(|(id, _)| *id);
        if let Some((id, time)) = self.loose_ends.remove(&found) {
            self.leave_loose(id);
            if let Some(Break { cause: cause @ Cause::Gap, at: broken, .. }) = self.get(id)
                && broken.first() + 1 == at.first()
            {
                *cause = Cause::Inserted(at.place());
            }
            return Link::Rejoined(time);
        }
        if let Some(id) = wanted_by {
            self.leave_loose(id);
            self.wanted.insert(found, (id, at.place()));
            return Link::Rejoined(None);
        }
        if own.trusts_fields() && previous.trusts_hash() && self.stands_still(scan, tip, continues)
        {
            let issue = says::FROZEN.issue().show("found", found).show("expected", tip.hash);
            findings.add(issue, at);
            self.freezes = true;
            return Link::Next;
        }
        let from_register_id =
            scan.fields.register_id.as_ref().map(ChainValue::start) == Some(found);
        let changes_register = tip.register_id().is_some_and(|id| {
            scan.fields.register_id.as_ref().is_some_and(|own| own.as_str() != id)
        });
        let restarts = from_register_id
            && (changes_register
                || (scan.fields.kind() == Some(ReceiptKind::Null) && !self.chains_to_register_id));
        let mistake = if from_register_id && !restarts {
            self.chains_to_register_id = true;
            Some(says::OVER_REGISTER_ID)
        } else {
            chain_input::after_receipt(&tip.scan, found)
        };
        if let Some(mistake) = mistake {
            // A register that signs the padded text and chains to it has made one mistake.
            if !(tip.faulty && mistake == says::OVER_PADDED) {
                findings.add(
                    says::INPUT
                        .issue()
                        .and(mistake)
                        .show("found", found)
                        .show("expected", tip.hash),
                    at,
                );
            }
            return Link::Next;
        }
        let fork = self.recent.iter().rfind(|(hash, _)| *hash == found);
        let cause = match fork {
            _ if !own.trusts_fields() || (!previous.trusts_hash() && !restarts) => Cause::Hidden,
            Some((_, at)) => Cause::Fork(at.place()),
            None if restarts => Cause::Restart,
            None => Cause::Gap,
        };
        let opened = Break {
            at: at.clone(),
            cause: cause.clone(),
            times: [tip.scan.fields.time, scan.fields.time],
            at_seam: self.at_seam,
            found,
            expected: tip.hash,
            previous: tip.scan.fields.receipt_id.as_ref().map_or("?".into(), ToString::to_string),
            previous_verified: tip.verified,
            register: scan.fields.register_id.as_ref().map(ToString::to_string).unwrap_or_default(),
            previous_register: tip.register_id().filter(|_| changes_register).map(String::from),
            missing: None,
            beside: Vec::new(),
        };
        if cause == Cause::Gap && self.joins_unknown_input(counter_is_sound, at) {
            let kind = if counter_is_sound { &says::INPUT } else { &says::BROKEN };
            findings.announce(&kind.issue());
            return Link::Assumed;
        }
        let kind = match restarts {
            true => &says::RESTART,
            false if opened.is_missing_part() => &input::MISSING_PART,
            false => &says::BROKEN,
        };
        self.open(opened, counter_is_sound, findings);
        if cause == Cause::Hidden {
            return Link::Hidden;
        }
        findings.announce(&kind.issue());
        Link::Broken
    }

    /// Whether a receipt in or just after an outage is chained as if no unsigned one had come before.
    fn stands_still(&self, scan: &Scan, tip: &Tip, continues: Option<bool>) -> bool {
        let repeats = scan.fields.chain == tip.scan.fields.chain;
        let skips = tip.scan.is_outage() && (repeats || scan.fields.chain == self.last_signed);
        if continues == Some(false) {
            return false;
        }
        match scan.is_outage() {
            true => skips || (repeats && continues == Some(true)),
            // Unsigned receipts that were slipped in look the same, but for the counter.
            false => skips && (self.freezes || continues == Some(true)),
        }
    }

    fn open(&mut self, opened: Break, counter_is_sound: bool, findings: &mut Collector) {
        if self.breaks.len() == OPEN_LIMIT {
            self.settle_oldest(counter_is_sound, findings);
        }
        let id = self.settled + self.breaks.len();
        if self.wanted.len() > 2 * OPEN_LIMIT {
            let settled = self.settled;
            self.wanted.retain(|_, (id, _)| *id >= settled);
        }
        self.wanted.insert(opened.found, (id, opened.at.place()));
        self.leave_loose(id);
        self.breaks.push_back(opened);
    }

    fn leave_loose(&mut self, id: usize) {
        if self.loose_ends.len() > 8 * OPEN_LIMIT {
            self.loose_ends.clear();
        }
        self.loose_ends.extend(self.tip.as_ref().map(|tip| (tip.hash, (id, tip.scan.fields.time))));
    }

    /// A receipt that an earlier one is chained to shows that they are out of order.
    fn note_if_wanted(&mut self, hash: ChainValue, predecessor: &At) {
        let last = (self.settled + self.breaks.len()).checked_sub(1);
        let of_excerpt = last.and_then(|id| {
            let (_, _, at) = self.excerpt.take_if(|(wanted, ..)| *wanted == hash)?;
            Some((id, at.place()))
        });
        if let Some((id, receipt)) = self.wanted.remove(&hash).or(of_excerpt)
            && let Some(open) = self.get(id)
            && !matches!(open.cause, Cause::Order { .. })
        {
            open.cause = Cause::Order { receipt, predecessor: predecessor.place() };
        }
    }

    fn get(&mut self, id: usize) -> Option<&mut Break> {
        self.breaks.get_mut(id.checked_sub(self.settled)?)
    }

    pub(super) fn tip_has_successor(&self) -> bool {
        self.tip_has_successor
    }

    pub(super) fn begin_excerpt(&mut self, wanted: ChainValue, issue: Issue, at: &At) {
        self.excerpt = Some((wanted, issue, at.clone()));
    }

    /// Adds what the counter shows to the last break.
    pub(super) fn note_missing(&mut self, missing: Missing) {
        if let Some(last) = self.breaks.back_mut() {
            last.missing = Some(missing);
        }
    }

    /// Adds a fault of sequence to the last break. A changed receipt before it would explain both.
    pub(super) fn note_beside(&mut self, issue: Issue) {
        if let Some(last) = self.breaks.back_mut().filter(|last| last.previous_verified) {
            last.beside.push(issue);
        }
    }

    /// The last break is a fork from further back than `FORK_REACH`.
    pub(super) fn note_fork(&mut self, position: u64) {
        if let Some(last) = self.breaks.back_mut().filter(|last| last.cause == Cause::Gap) {
            last.cause = Cause::Fork(Place::at(position));
        }
    }

    /// Adds `at` to a run of breaks in which nothing is missing, so that the other rules go on.
    fn joins_unknown_input(&mut self, counter_is_sound: bool, at: &At) -> bool {
        let follows = |open: &Break, back: usize| open.at.last() + back as u64 + 1 == at.first();
        let is_blind = |(back, open): (usize, &Break)| {
            let lacks_turnover =
                counter_is_sound && open.missing.is_some_and(|missing| missing.cents != 0);
            open.cause == Cause::Gap && !open.at_seam && follows(open, back) && !lacks_turnover
        };
        if self.breaks.iter().rev().enumerate().take_while(|last| is_blind(*last)).count() == HABIT
        {
            let mut run = self.breaks.split_off(self.breaks.len() - HABIT);
            let Some(mut first) = run.pop_front() else { return false };
            run.iter().for_each(|later| first.at.join(&later.at));
            first.cause = Cause::UnknownInput;
            self.breaks.push_back(first);
            (self.wanted, self.loose_ends) = Default::default();
        }
        let habit = self
            .breaks
            .back_mut()
            .filter(|last| last.cause == Cause::UnknownInput && follows(last, 0));
        habit.map(|last| last.at.join(at)).is_some()
    }

    pub(super) fn finish(&mut self, counter_is_sound: bool, findings: &mut Collector) {
        while !self.breaks.is_empty() {
            self.settle_oldest(counter_is_sound, findings);
        }
        if let Some((_, issue, at)) = self.excerpt.take() {
            findings.add_late(issue, Some(at));
        }
    }

    fn settle_oldest(&mut self, counter_is_sound: bool, findings: &mut Collector) {
        if let Some(open) = self.breaks.pop_front() {
            self.settled += 1;
            self.missing_parts.extend(open.is_missing_part().then_some(open.times));
            open.report(counter_is_sound, findings);
        }
    }
}

impl Tip {
    fn register_id(&self) -> Option<&str> {
        Some(self.scan.fields.register_id.as_ref()?.as_str())
    }
}
