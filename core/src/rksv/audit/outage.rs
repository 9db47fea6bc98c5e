//! Outages of the signing device, and the null receipt that ends each (RKSV § 17, Anlage Z 6).

use super::Outage;
use super::stored;
use crate::report::{Arg, At, Collector, Issue, Official};
use crate::rksv::messages::{format::ZERO_SPELLING, timeline as says};
use crate::rksv::scan::PartialFields;
use crate::rksv::time::REPORTABLE_SECONDS;
use crate::rksv::{LocalTime, ReceiptKind};

/// Unsigned receipts in a row.
#[derive(Clone, Debug)]
struct Stretch {
    from: Option<LocalTime>,
    until: Option<LocalTime>,
    receipts: u64,
    cents: i128,
    /// Those of them in this audit's input.
    at: Option<At>,
    /// A time in it cannot be right, so its length is unknown.
    clock_jumped: bool,
}

/// The first signed receipt after an outage was not the null receipt, so the second must be.
#[derive(Clone, Debug)]
struct Owed {
    receipt_id: String,
    time: Option<LocalTime>,
    /// It was, but with this spelling of zero, which the ministry's verifier does not know.
    odd_zero: Option<String>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct OutageCheck {
    stretch: Option<Stretch>,
    owed: Option<Owed>,
    /// Another fault hides whether the null receipt was made.
    excused: bool,
}

impl OutageCheck {
    /// When the open outage began, and whether its null receipt is still owed.
    pub(super) fn open(&self) -> (Option<LocalTime>, bool) {
        (
            self.stretch.as_ref().and_then(|stretch| stretch.from),
            self.stretch.is_some() || self.owed.is_some(),
        )
    }

    pub(super) fn excuse(&mut self) {
        (self.owed, self.excused) = (None, true);
    }

    pub(super) fn distrust_clock(&mut self) {
        self.stretch.iter_mut().for_each(|stretch| stretch.clock_jumped = true);
    }

    pub(super) fn unsigned(
        &mut self,
        fields: &PartialFields,
        excused: bool,
        at: &At,
        findings: &mut Collector,
    ) {
        if let Some(owed) = self.owed.take() {
            findings.add(owed.odd_zero.map_or(says::AGAIN.issue(), |zero| odd_zero(&zero)), at);
        }
        if fields.kind() == Some(ReceiptKind::Null) && !excused {
            let official =
                if fields.odd_zero.is_some() { Official::Passes } else { Official::Fails };
            findings.add(says::UNSIGNED_NULL.issue().officially(official), at);
        }
        self.excused = excused;
        let begun = Stretch {
            from: None,
            until: None,
            receipts: 0,
            cents: 0,
            at: None,
            clock_jumped: false,
        };
        let stretch = self.stretch.get_or_insert(begun);
        (stretch.from, stretch.until) =
            (stretch.from.or(fields.time), fields.time.or(stretch.until));
        stretch.receipts = stretch.receipts.saturating_add(1);
        stretch.cents =
            stretch.cents.wrapping_add(fields.turnover().map_or(0, |amounts| amounts.total()));
        at.add_to(&mut stretch.at);
    }

    /// Gives the outage that this receipt ends.
    pub(super) fn signed(
        &mut self,
        fields: &PartialFields,
        at: &At,
        findings: &mut Collector,
    ) -> Option<Outage> {
        let excused = core::mem::take(&mut self.excused) || fields.kind().is_none();
        let is_null = fields.kind() == Some(ReceiptKind::Null);
        let zero = fields.odd_zero.clone().filter(|_| is_null);
        let settles = excused || (is_null && zero.is_none());
        if let Some(owed) = self.owed.take().filter(|_| !settles) {
            let time = owed.time.map_or("?".into(), |time| time.to_string());
            let missing =
                says::NO_NULL.issue().quote("number", &owed.receipt_id).show("time", time);
            findings
                .add(owed.odd_zero.or(zero.clone()).map_or(missing, |zero| odd_zero(&zero)), at);
        }
        let mut stretch = self.stretch.take()?;
        if !settles {
            let receipt_id = at.receipt_id.as_deref().unwrap_or_default().into();
            self.owed = Some(Owed { receipt_id, time: fields.time, odd_zero: zero });
        }
        stretch.until = fields.time.or(stretch.until);
        stretch.at.get_or_insert_with(|| at.clone());
        stretch.close(true, findings)
    }

    /// Gives the outage during which the export ends.
    pub(super) fn finish(&mut self, findings: &mut Collector) -> Option<Outage> {
        self.excused = false;
        let open = self.stretch.as_mut()?;
        let stretch = Stretch { at: open.at.take(), ..open.clone() };
        let issue = says::UNSIGNED_TAIL
            .issue()
            .show("count", stretch.receipts)
            .cents("amount", stretch.cents);
        findings.add_late(issue, stretch.at.clone());
        stretch.close(false, findings)
    }
}

impl Stretch {
    fn close(self, ended: bool, findings: &mut Collector) -> Option<Outage> {
        let at = self.at?;
        if let (Some(from), Some(until)) = (self.from, self.until) {
            let seconds = until.unix_seconds() - from.unix_seconds();
            if seconds > REPORTABLE_SECONDS && !self.clock_jumped {
                let issue =
                    says::LONG_OUTAGE.issue().arg("gap", Arg::Seconds(seconds.unsigned_abs()));
                let issue = issue.show("from", from).show("until", until);
                let first = at.only_first();
                findings
                    .add_late(if ended { issue } else { issue.and(says::NOT_OVER) }, Some(first));
            }
        }
        let Self { from, until, receipts, cents, .. } = self;
        Some(Outage { first: at.first(), receipts, cents, from, until, ended })
    }
}

fn odd_zero(text: &str) -> Issue {
    ZERO_SPELLING.issue().quote("found", text)
}

impl From<OutageCheck> for stored::Outage {
    fn from(value: OutageCheck) -> Self {
        let OutageCheck { stretch, owed, excused: _ } = value;
        Self { stretch: stretch.map(Into::into), owed: owed.map(Into::into) }
    }
}

impl From<stored::Outage> for OutageCheck {
    fn from(stored: stored::Outage) -> Self {
        let stored::Outage { stretch, owed } = stored;
        Self { stretch: stretch.map(Into::into), owed: owed.map(Into::into), excused: false }
    }
}

impl From<Stretch> for stored::Stretch {
    fn from(value: Stretch) -> Self {
        let Stretch { from, until, receipts, cents, at: _, clock_jumped: _ } = value;
        Self { from, until, receipts, cents }
    }
}

impl From<stored::Stretch> for Stretch {
    fn from(stored: stored::Stretch) -> Self {
        let stored::Stretch { from, until, receipts, cents } = stored;
        Self { from, until, receipts, cents, at: None, clock_jumped: false }
    }
}

impl From<Owed> for stored::Owed {
    fn from(value: Owed) -> Self {
        let Owed { receipt_id, time, odd_zero } = value;
        Self { receipt_id, time, odd_zero }
    }
}

impl From<stored::Owed> for Owed {
    fn from(stored: stored::Owed) -> Self {
        let stored::Owed { receipt_id, time, odd_zero } = stored;
        Self { receipt_id, time, odd_zero }
    }
}
