//! What must stay the same or move forward from one receipt to the next: the register, the kind of
//! system, the certificate and the time.

use std::collections::BTreeSet;

use super::chain::Link;
use super::serial;
use super::stored;
use crate::report::{Arg, At, Collector, Issue, Official};
use crate::rksv::container::KEY_LIMIT;
use crate::rksv::ids::trim_field;
use crate::rksv::messages::{signing::RETURNED, timeline as says};
use crate::rksv::scan::PartialFields;
use crate::rksv::{LocalTime, Serial};

/// How many seconds a register's clock may be ahead, as with the ministry's verifier.
const CLOCK_TOLERANCE: i64 = 60;

#[derive(Clone, Debug, Default)]
pub(super) struct SequenceCheck {
    register_id: Option<String>,
    closed: Option<bool>,
    company: Option<String>,
    time: Option<LocalTime>,
    /// When the time last stepped back in October's repeated hour.
    stepped_back: Option<LocalTime>,
    serial: Option<String>,
    earlier_serials: BTreeSet<String>,
}

impl SequenceCheck {
    pub(super) fn register_id(&self) -> Option<&str> {
        self.register_id.as_deref()
    }

    /// That of the last receipt.
    pub(super) fn time(&self) -> Option<LocalTime> {
        self.time
    }

    /// After a link that is not the next. A break in the chain explains any change, so the receipt
    /// sets what is expected.
    pub(super) fn resynchronise(&mut self, link: Link) {
        if !matches!(link, Link::Lost | Link::Hidden) {
            (self.register_id, self.closed, self.company) = (None, None, None);
        }
        if let Link::Rejoined(time) = link {
            self.time = time;
        }
    }

    pub(super) fn identity(&mut self, fields: &PartialFields) -> Option<Issue> {
        let register = fields.register_id.as_ref().and_then(|id| {
            let (found, expected) =
                (id.as_str(), self.register_id.get_or_insert_with(|| id.to_string()));
            let official = if trim_field(found) == trim_field(expected) {
                Official::Passes
            } else {
                Official::Fails
            };
            let issue = || says::REGISTER.issue().officially(official).about(found);
            (found != expected).then(|| issue().quote("found", found).quote("expected", expected))
        });
        let system = fields.algorithm.filter(|_| fields.serial.is_some()).and_then(|id| {
            let changed = *self.closed.get_or_insert(id.is_closed()) != id.is_closed();
            changed.then(|| says::SYSTEM.issue().show("found", id))
        });
        let company = fields.serial.as_ref().and_then(Serial::company).and_then(|found| {
            let expected = self.company.get_or_insert_with(|| found.into());
            (found != expected)
                .then(|| says::COMPANY.issue().quote("found", found).quote("expected", expected))
        });
        register.as_ref().or(system.as_ref()).or(company.as_ref())?;
        let issues = [register, system, company].into_iter().flatten();
        issues.min_by_key(|issue| issue.official != Official::Fails)
    }

    /// Z 7: a certificate that was replaced must not sign again.
    pub(super) fn certificate(&mut self, serial: &Serial) -> Option<Issue> {
        if self.serial.as_deref() == Some(serial.as_str()) {
            return None;
        }
        let found = serial::normal(serial.as_str());
        if serial.company().is_some() || self.serial.as_ref() == Some(&found) {
            return None;
        }
        let previous = self.serial.replace(found.clone())?;
        let issue = RETURNED.issue().quote("serial", &found).quote("previous", &previous);
        if self.earlier_serials.len() < KEY_LIMIT {
            self.earlier_serials.insert(previous);
        }
        self.earlier_serials.contains(&found).then_some(issue)
    }

    pub(super) fn order(&mut self, found: LocalTime) -> Option<Issue> {
        let previous = self.time.replace(found).filter(|previous| found < *previous)?;
        let same_night =
            |other: LocalTime| other.is_in_repeated_hour() && other.month() == found.month();
        let lawful =
            same_night(found) && same_night(previous) && !self.stepped_back.is_some_and(same_night);
        if lawful {
            self.stepped_back = Some(found);
        }
        let gap = previous.civil().duration_since(found.civil()).as_secs().unsigned_abs();
        let issue = if lawful { &says::REPEATED_HOUR } else { &says::TIME }.issue();
        Some(issue.arg("gap", Arg::Seconds(gap)).show("previous", previous).show("found", found))
    }
}

/// Finds times that no right clock shows.
pub(super) struct ClockCheck {
    now: Option<i64>,
    was_off: Option<bool>,
}

impl ClockCheck {
    /// `now` is in seconds since 1970.
    pub(super) fn new(now: Option<i64>) -> Self {
        Self { now, was_off: None }
    }

    pub(super) fn now(&self) -> Option<i64> {
        self.now
    }

    /// Tells whether the clock has jumped between an impossible time and a possible one.
    pub(super) fn check(&mut self, found: LocalTime, at: &At, findings: &mut Collector) -> bool {
        let is_ahead = |now| found.unix_seconds() - CLOCK_TOLERANCE > now;
        let (kind, is_off) = if found < LocalTime::EARLIEST {
            (Some(&says::TOO_EARLY), true)
        } else if self.now.is_some_and(is_ahead) {
            (Some(&says::FUTURE), true)
        } else {
            (found.is_in_skipped_hour().then_some(&says::SKIPPED_HOUR), false)
        };
        kind.into_iter().for_each(|kind| findings.add(kind.issue().show("found", found), at));
        self.was_off.replace(is_off).is_some_and(|was_off| was_off != is_off)
    }
}

impl From<SequenceCheck> for stored::Sequence {
    fn from(value: SequenceCheck) -> Self {
        let SequenceCheck {
            register_id,
            closed,
            company,
            time,
            stepped_back,
            serial,
            earlier_serials,
        } = value;
        Self { register_id, closed, company, time, stepped_back, serial, earlier_serials }
    }
}

impl From<stored::Sequence> for SequenceCheck {
    fn from(stored: stored::Sequence) -> Self {
        let stored::Sequence {
            register_id,
            closed,
            company,
            time,
            stepped_back,
            serial,
            earlier_serials,
        } = stored;
        Self { register_id, closed, company, time, stepped_back, serial, earlier_serials }
    }
}
