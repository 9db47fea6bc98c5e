//! The course of one card: both its sequences, its sums, its clock and its life cycle.

use core::cmp::Ordering;

use jiff::civil::Weekday;

use super::gaps::{self, MissingSums};
use super::ledger::{CLASSES, Figures, Ledger};
use super::numbers::{Arrival, Numbers};
use super::probe::{self, Place};
use super::summary::{self, CardUse};
use super::{clock, messages as says};
use crate::insika::{Content, DailyReport, LifeCycle, Moment, Record, TimId, Transaction};
use crate::report::{At, Collector, Issue};

pub(super) struct CardCheck {
    card: CardUse,
    transactions: Numbers,
    reports: Numbers,
    /// What the sums must be by now. After a report that disagrees there are two, since either it or
    /// the bookings were wrong. None while they are unknown.
    ledgers: Vec<Ledger>,
    /// How many reports have come in order.
    period: u64,
    /// An error in this period has made the sums unknown.
    disturbed: bool,
    has_gap: bool,
    missing: MissingSums,
    time: Option<Moment>,
    deactivation: Option<u32>,
    /// How many of the latest numbers are known to have signed only a hash.
    trailing_hashes: u64,
    /// A report has counted such a one as its last transaction, which the specification leaves open.
    counts_hashes: bool,
    /// The reports that have not, each with the number of the next transaction.
    doubtful: Vec<(u64, At)>,
    /// The place of the first record.
    first: Option<Place>,
    /// The next record is the first of another file.
    pub at_seam: bool,
}

impl CardCheck {
    pub(super) fn new(tim: Option<TimId>, version: Option<String>) -> Self {
        Self {
            card: CardUse::new(tim, version),
            transactions: Numbers::default(),
            reports: Numbers::default(),
            ledgers: Vec::new(),
            period: 0,
            disturbed: false,
            has_gap: false,
            missing: MissingSums::new(),
            time: None,
            deactivation: None,
            trailing_hashes: 0,
            counts_hashes: false,
            doubtful: Vec::new(),
            first: None,
            at_seam: false,
        }
    }

    pub(super) fn tim(&self) -> Option<&TimId> {
        self.card.tim.as_ref()
    }

    /// Records that have their error already, and of which nothing can be believed.
    pub(super) fn add_damaged(&mut self, is_report: bool, count: u64, claim: Option<u32>) {
        let numbers = if is_report { &mut self.reports } else { &mut self.transactions };
        numbers.add_damaged(count, claim.map(u64::from));
        if !is_report {
            self.disturb();
        }
    }

    /// Whether a file that begins at `place` lies before the records so far, begins among them or with
    /// the next report, or may lie after a gap. The next transaction may, since it does not show how
    /// many reports precede it.
    pub(super) fn meets(&self, place: Place) -> Ordering {
        let (transaction, report) = (u64::from(place.0), u64::from(place.1));
        let (next, next_report) = (self.transactions.next(), self.reports.next());
        let joins = transaction < next && report <= next_report;
        match Some(place) < self.first {
            true => Ordering::Less,
            false if joins => Ordering::Equal,
            false => Ordering::Greater,
        }
    }

    fn disturb(&mut self) {
        self.ledgers.clear();
        self.disturbed = true;
    }

    /// Tells whether the record's number came before.
    pub(super) fn add(&mut self, record: &Record, at: &At, findings: &mut Collector) -> bool {
        self.first.get_or_insert(probe::place(record));
        if core::mem::take(&mut self.at_seam) {
            let seam = Some([self.time, record.time()]);
            (self.transactions.seam, self.reports.seam) = (seam, seam);
        }
        let (number, is_first) = (record.sequence(), self.transactions.span.is_none());
        let (next, next_report) = (self.transactions.next(), self.reports.next());
        let (arrival, before) = match record.content() {
            Content::Transaction(..) => {
                (self.place_transaction(number, at), number.saturating_sub(1))
            }
            Content::Report(.., report) => (self.place_report(report, at), report.last_transaction),
        };
        if is_first && before == 0 {
            self.ledgers = vec![Ledger::empty()];
        }
        match arrival {
            Arrival::InOrder => {
                self.follow(record).into_iter().for_each(|issue| findings.add(issue, at));
            }
            Arrival::Late(_) => {
                let (words, passed) = match record.is_report() && next_report > number.into() {
                    true => (says::AFTER_REPORT, next_report),
                    false => (says::AFTER_TRANSACTION, next),
                };
                findings.add(self.disorder(next).and(words).show("reached", passed - 1), at);
                self.disturb();
            }
            Arrival::Repeated => findings.add(says::REPEAT.issue().show("number", number), at),
        }
        arrival == Arrival::Repeated
    }

    /// All records that come late before the same `next` transaction are one fault: another came early.
    fn disorder(&self, next: u64) -> Issue {
        says::ORDER.issue().about(format!("{:?} {next}", self.tim()))
    }

    fn place_transaction(&mut self, number: u32, at: &At) -> Arrival {
        let (arrival, skipped) = self.transactions.take(number.into(), at, self.period);
        if skipped {
            (self.has_gap, self.trailing_hashes) = (true, 0);
        }
        if let Arrival::Late(Some(period)) = arrival {
            self.missing.remove(&period);
        }
        arrival
    }

    /// A report belongs right after the last transaction that it covers.
    fn place_report(&mut self, report: &DailyReport, at: &At) -> Arrival {
        let (arrival, _) = self.reports.take(report.sequence.into(), at, self.period);
        let (its_next, next) = (u64::from(report.last_transaction) + 1, self.transactions.next());
        match arrival {
            Arrival::InOrder if its_next >= next => {
                self.counts_hashes |= its_next == next && self.trailing_hashes > 0;
                self.has_gap |= self.transactions.reach(its_next, at, self.period);
                if its_next > next {
                    self.trailing_hashes = 0;
                }
            }
            Arrival::InOrder if next - its_next <= self.trailing_hashes => {
                self.doubtful.push((next, at.clone()));
            }
            Arrival::InOrder => return Arrival::Late(None),
            Arrival::Late(_) | Arrival::Repeated => {}
        }
        arrival
    }

    /// The rules for a record that comes in order.
    fn follow(&mut self, record: &Record) -> Vec<Issue> {
        let mut issues: Vec<Issue> = self.check_life_cycle(record).into_iter().collect();
        issues.extend(record.time().and_then(|time| self.check_time(time)));
        match record.content() {
            Content::Transaction(transaction, _) => {
                self.card.after_last_report += 1;
                self.trailing_hashes += 1;
                if let Transaction::Booking(booking) = transaction {
                    self.trailing_hashes = 0;
                    self.ledgers.iter_mut().for_each(|ledger| ledger.book(booking));
                }
            }
            Content::Report(.., report) => issues.extend(self.close_period(report)),
        }
        issues
    }

    fn check_life_cycle(&mut self, record: &Record) -> Option<Issue> {
        let state = match record.content() {
            Content::Report(.., report) => report.life_cycle,
            Content::Transaction(..) => LifeCycle::Activated,
        };
        match (state, self.deactivation) {
            (LifeCycle::Deactivated, earlier) => {
                self.deactivation = earlier.or(Some(record.sequence()));
                None
            }
            (_, Some(report)) => {
                Some(says::LIFE_CYCLE.issue().and(says::DEACTIVATED).show("report", report))
            }
            (LifeCycle::Activated, None) => None,
            _ => Some(says::LIFE_CYCLE.issue().and(says::NOT_ACTIVATED)),
        }
    }

    fn check_time(&mut self, time: Moment) -> Option<Issue> {
        let previous = self.time.replace(time).filter(|previous| *previous > time)?;
        // The hour that comes twice when summer time ends.
        let is_doubled = |moment: Moment| {
            let at = moment.civil();
            (at.month(), at.weekday(), at.hour()) == (10, Weekday::Sunday, 2) && at.day() > 24
        };
        let is_excused = is_doubled(time) && is_doubled(previous) && time.date() == previous.date();
        (!is_excused)
            .then(|| says::TIME.issue().show("time", clock(time)).show("previous", clock(previous)))
    }

    fn close_period(&mut self, report: &DailyReport) -> Vec<Issue> {
        let figures = Figures::of(report);
        let mut issues: Vec<Issue> = figures.overflows().collect();
        issues.extend(report.classes.iter().filter(|sum| sum.rate_changed).map(|sum| {
            says::RATE_CHANGED
                .issue()
                .words("sum", CLASSES[sum.class as usize])
                .about(sum.class.number())
        }));
        let ledgers = core::mem::replace(&mut self.ledgers, vec![Ledger::of(&figures)]);
        match ledgers.first() {
            None => issues.extend((!self.disturbed).then(|| says::UNCOMPARED.issue())),
            Some(ledger) if self.has_gap => {
                let missing = ledger.missing(&figures);
                self.missing
                    .extend(missing.map(|missing| (self.period, (report.sequence, missing))));
            }
            Some(ledger) => {
                let confirmed: Vec<Ledger> =
                    ledgers.iter().flat_map(|ledger| ledger.confirm(&figures)).collect();
                if confirmed.is_empty() {
                    issues.extend(ledger.confirm(&figures).err());
                    self.ledgers.push(ledger.clone());
                } else {
                    self.ledgers = confirmed;
                    self.card.reports_confirmed += 1;
                }
            }
        }
        if self.period == 0 {
            self.card.before_first_report = self.card.after_last_report;
        }
        (self.period, self.disturbed, self.has_gap) = (self.period + 1, false, false);
        self.card.after_last_report = 0;
        self.card.reported_cents = Some(report.classes.iter().map(|sum| sum.turnover).sum());
        issues
    }

    /// Reports the gaps that no later record has filled. `is_message` says that nobody expects the
    /// earlier records.
    pub(super) fn finish(
        mut self,
        is_message: bool,
        findings: &mut Collector,
    ) -> (CardUse, Vec<summary::Gap>) {
        let name = self.tim().map_or("?".into(), TimId::to_string);
        let gaps = gaps::of_transactions(&self.transactions, &self.missing, &name, findings);
        gaps::of_reports(&self.reports, &self.transactions, &name, findings);
        for (next, at) in &self.doubtful {
            let issue = match self.counts_hashes {
                true => self.disorder(*next),
                false => says::DOUBTFUL_ORDER.issue(),
            };
            findings.add_late(issue, Some(at.clone()));
        }
        let earlier = |numbers: &Numbers| {
            numbers.span.as_ref().map_or(0, |span| span.start.saturating_sub(1))
        };
        let mut excerpt = says::EXCERPT.issue().quote("card", &name).about(&name);
        let starts = [
            (earlier(&self.transactions), says::FROM_TRANSACTION, "transaction"),
            (earlier(&self.reports), says::FROM_REPORT, "report"),
        ];
        for (number, words, gap) in starts.into_iter().filter(|(number, ..)| *number > 0) {
            excerpt = excerpt.and(words).show(gap, number);
        }
        if !is_message && starts.iter().any(|(number, ..)| *number > 0) {
            findings.add_late(excerpt, None);
        }
        let ends = |numbers: Numbers| {
            numbers.span.filter(|span| !span.is_empty()).map(|span| [span.start, span.end - 1])
        };
        (self.card.transactions, self.card.reports) = (ends(self.transactions), ends(self.reports));
        self.card.deactivated = self.deactivation.is_some();
        (self.card, gaps)
    }
}
