//! The chain (RKSV Anlage Z 4).
//!
//! A receipt that is moved, swapped or slipped in breaks the chain at two or three places. So each
//! break remembers the value that it wanted and the end that it left loose, and a later break that
//! meets one of those belongs to the same fault.

use std::collections::{HashMap, VecDeque};

use super::chain_input;
use crate::report::{At, Collector, Issue};
use crate::rksv::messages::chain as says;
use crate::rksv::scan::Scan;
use crate::rksv::{ChainValue, LocalTime, ReceiptKind};

/// The most breaks that wait for their explanation, and the most values remembered for them.
const OPEN_LIMIT: usize = 1024;
/// How far back a fork is recognised as one.
const FORK_REACH: usize = 256;

/// How a receipt follows the one before it in the input.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Link {
    /// Nothing came before.
    First,
    /// It is the successor.
    Next,
    /// It may be: the chain value is unreadable.
    Assumed,
    /// An error that is reported already hides the answer.
    Lost,
    /// It is not, and this is a fault of its own.
    Broken,
    /// It is not, by an earlier fault. Its real predecessor had this time.
    Rejoined(Option<LocalTime>),
}

/// The last receipt whose JWS is known.
pub(super) struct Tip {
    pub hash: ChainValue,
    pub receipt_id: String,
    pub time: Option<LocalTime>,
    /// None for the last receipt of an earlier audit.
    pub scan: Option<Scan>,
    pub verified: bool,
    /// It has an error of format or signature.
    pub faulty: bool,
}

enum Cause {
    Gap,
    Fork(u64),
    Restart,
    Inserted(u64),
    Order { receipt: u64, predecessor: u64 },
}

struct Break {
    at: At,
    cause: Cause,
    found: ChainValue,
    expected: ChainValue,
    previous: String,
    previous_verified: bool,
    register: String,
    previous_register: Option<String>,
    missing_cents: Option<i128>,
    /// A step back in time, which is a fault of its own only if this turns out to be a gap.
    step_back: Option<Issue>,
}

#[derive(Default)]
pub(super) struct ChainCheck {
    pub tip: Option<Tip>,
    /// The tip was perhaps changed, or is not the last receipt before the next.
    pub doubtful: bool,
    /// The counter has been seen to fit, so what it says about a gap can be believed.
    pub counter_is_sound: bool,
    recent: VecDeque<(ChainValue, u64)>,
    breaks: VecDeque<Break>,
    settled: usize,
    /// Chain values that no receipt has had yet, each with its break and the receipt that carries it.
    wanted: HashMap<ChainValue, (usize, u64)>,
    /// Receipts without a successor yet, each with its break and its time.
    loose_ends: HashMap<ChainValue, (usize, Option<LocalTime>)>,
    /// What the first receipt of an excerpt is chained to, and what to say if that never comes.
    excerpt: Option<(ChainValue, Issue, At)>,
    chains_to_register_id: bool,
}

impl ChainCheck {
    /// `suspect` says that the receipt itself may have been changed.
    pub(super) fn link(
        &mut self,
        scan: &Scan,
        hash: Option<ChainValue>,
        suspect: bool,
        at: &At,
        findings: &mut Collector,
    ) -> Link {
        let link = self.follow(scan, hash, suspect, at, findings);
        if let Some(hash) = hash {
            self.note_if_wanted(hash, at.first());
            if self.recent.len() == FORK_REACH {
                self.recent.pop_front();
            }
            self.recent.push_back((hash, at.first()));
        }
        link
    }

    fn follow(
        &mut self,
        scan: &Scan,
        hash: Option<ChainValue>,
        suspect: bool,
        at: &At,
        findings: &mut Collector,
    ) -> Link {
        let Some(tip) = &self.tip else {
            return if self.doubtful { Link::Lost } else { Link::First };
        };
        let Some(found) = scan.fields.chain else {
            return if self.doubtful { Link::Lost } else { Link::Assumed };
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
                *cause = Cause::Inserted(at.first());
            }
            return Link::Rejoined(time);
        }
        if let Some(id) = wanted_by {
            self.leave_loose(id);
            self.wanted.insert(found, (id, at.first()));
            return Link::Rejoined(None);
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
            tip.scan.as_ref().and_then(|previous| chain_input::after_receipt(previous, found))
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
        if suspect || (self.doubtful && !restarts) {
            return Link::Lost;
        }
        let fork = self.recent.iter().rfind(|(hash, _)| *hash == found);
        let cause = fork
            .map_or(if restarts { Cause::Restart } else { Cause::Gap }, |(_, position)| {
                Cause::Fork(*position)
            });
        findings.announce(&if restarts { &says::RESTART } else { &says::BROKEN }.issue());
        let opened = Break {
            at: at.clone(),
            cause,
            found,
            expected: tip.hash,
            previous: tip.receipt_id.clone(),
            previous_verified: tip.verified,
            register: scan.fields.register_id.as_ref().map(ToString::to_string).unwrap_or_default(),
            previous_register: tip.register_id().filter(|_| changes_register).map(String::from),
            missing_cents: None,
            step_back: None,
        };
        self.open(opened, findings);
        Link::Broken
    }

    fn open(&mut self, opened: Break, findings: &mut Collector) {
        if self.breaks.len() == OPEN_LIMIT {
            self.settle_oldest(findings);
        }
        let id = self.settled + self.breaks.len();
        if self.wanted.len() > 2 * OPEN_LIMIT {
            let settled = self.settled;
            self.wanted.retain(|_, (id, _)| *id >= settled);
        }
        self.wanted.insert(opened.found, (id, opened.at.first()));
        self.leave_loose(id);
        self.breaks.push_back(opened);
    }

    fn leave_loose(&mut self, id: usize) {
        if self.loose_ends.len() > 8 * OPEN_LIMIT {
            self.loose_ends.clear();
        }
        self.loose_ends.extend(self.tip.as_ref().map(|tip| (tip.hash, (id, tip.time))));
    }

    /// A receipt that an earlier one is chained to shows that they are out of order.
    fn note_if_wanted(&mut self, hash: ChainValue, predecessor: u64) {
        let last = (self.settled + self.breaks.len()).checked_sub(1);
        let of_excerpt = last.and_then(|id| {
            let (_, _, at) = self.excerpt.take_if(|(wanted, ..)| *wanted == hash)?;
            Some((id, at.first()))
        });
        if let Some((id, receipt)) = self.wanted.remove(&hash).or(of_excerpt)
            && let Some(open) = self.get(id)
            && !matches!(open.cause, Cause::Order { .. })
        {
            open.cause = Cause::Order { receipt, predecessor };
        }
    }

    fn get(&mut self, id: usize) -> Option<&mut Break> {
        self.breaks.get_mut(id.checked_sub(self.settled)?)
    }

    pub(super) fn begin_excerpt(&mut self, wanted: ChainValue, issue: Issue, at: &At) {
        self.excerpt = Some((wanted, issue, at.clone()));
    }

    /// Adds what the counter shows to the last break.
    pub(super) fn note_missing(&mut self, cents: i128) {
        self.breaks
            .iter_mut()
            .next_back()
            .into_iter()
            .for_each(|last| last.missing_cents = Some(cents));
    }

    /// Adds a step back in time to the last break.
    pub(super) fn note_step_back(&mut self, issue: Issue) {
        if let Some(last) = self.breaks.back_mut().filter(|last| last.previous_verified) {
            last.step_back = Some(issue);
        }
    }

    pub(super) fn finish(&mut self, findings: &mut Collector) {
        while !self.breaks.is_empty() {
            self.settle_oldest(findings);
        }
        if let Some((_, issue, at)) = self.excerpt.take() {
            findings.add_late(issue, Some(at));
        }
    }

    fn settle_oldest(&mut self, findings: &mut Collector) {
        let Some(open) = self.breaks.pop_front() else { return };
        self.settled += 1;
        let broken = says::BROKEN.issue();
        let mut issue = match open.cause {
            Cause::Restart => says::RESTART.issue(),
            Cause::Fork(position) => broken.and(says::FORK).show("position", position),
            Cause::Inserted(position) => broken.and(says::INSERTED).show("position", position),
            Cause::Order { receipt, predecessor } => {
                broken.and(says::ORDER).show("here", receipt).show("position", predecessor)
            }
            Cause::Gap => {
                open.step_back
                    .into_iter()
                    .for_each(|issue| findings.add_late(issue, Some(open.at.clone())));
                let sound = self.counter_is_sound && open.previous_register.is_none();
                let issue = match open.missing_cents.filter(|_| sound) {
                    Some(0) => broken.and(says::GAP).and(says::GAP_WITHOUT_TURNOVER),
                    Some(cents) => {
                        broken.and(says::GAP).and(says::GAP_TURNOVER).cents("amount", cents)
                    }
                    None => broken.and(says::GAP),
                };
                if open.previous_verified { issue } else { issue.and(says::MAYBE_CHANGED) }
            }
        };
        if let Some(previous) = &open.previous_register {
            issue = issue.and(says::OTHER_REGISTER).quote("previous_register", previous);
        }
        let issue = issue.show("found", open.found).show("expected", open.expected);
        findings.add_late(
            issue.quote("previous", &open.previous).quote("register", &open.register),
            Some(open.at),
        );
    }
}

impl Tip {
    fn register_id(&self) -> Option<&str> {
        Some(self.scan.as_ref()?.fields.register_id.as_ref()?.as_str())
    }
}
