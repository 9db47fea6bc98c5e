//! What an answer means for a duty. No call can simply be repeated, and "already known" proves
//! nothing, so each duty begins with a question for the unit's state.

use super::plan::unsent;
use super::{
    Answer, Message, Mode, ReportingError, Settlement, UnitState, UnitStatus, return_codes,
};
use crate::rksv::register::ledger::{Content, Entry, Progress};
use crate::rksv::register::{Duty, State};
use crate::rksv::time::REPORTABLE_SECONDS;

/// The till's clock may have been wrong by this much when it made the start receipt.
const CLOCK_SLACK: i64 = 86_400;
/// A receipt that is up to so far ahead of the service's clock is worth waiting for.
const AHEAD_LIMIT: i64 = 600;

pub(super) enum Decision {
    Send,
    AskAgain,
    /// A device is unknown. That means retired only if the account is the right one.
    AskForRegister,
    Met(Settlement),
    Unmet(ReportingError),
}

const FOUND: Decision = Decision::Met(Settlement::Found);

fn refused(answer: &Answer) -> Decision {
    Decision::Unmet(ReportingError::Refused(answer.clone().into()))
}

/// What the service would say to a second register with the same id.
fn known_already(answer: &Answer) -> Decision {
    let messages = vec![Message { code: "B1".into(), text: String::new() }];
    refused(&Answer { messages, ..answer.clone() })
}

/// One duty, with what is known about it.
pub(super) struct Case<'a> {
    pub entry: &'a Entry,
    pub state: &'a State,
    pub mode: Mode,
    /// How far it had come before the present request.
    pub before: &'a Progress,
}

impl Case<'_> {
    /// The entries that follow it.
    fn later(&self) -> impl Iterator<Item = &Entry> {
        unsent(self.state, self.mode).skip_while(|it| it.duty != self.entry.duty).skip(1)
    }

    fn may_have_been_sent(&self) -> bool {
        matches!(self.before, Progress::Sent | Progress::Unknown | Progress::Presumed)
    }

    pub(super) fn after_query(&self, answer: &Answer) -> Decision {
        match answer.status {
            _ if return_codes::is_unknown_unit(answer.code()) => self.unknown(answer),
            _ if !answer.is_success() => refused(answer),
            Some(status) => self.known(status, answer),
            None => Decision::Unmet(ReportingError::Unreadable(200)),
        }
    }

    /// The unit was never registered, or is retired.
    fn unknown(&self, answer: &Answer) -> Decision {
        let duty = &self.entry.duty;
        let is_its_end = |later: &Entry| {
            matches!(later.duty, Duty::ReportRetirement { .. } | Duty::ReportClosing { .. })
                && later.duty.device() == duty.device()
        };
        match duty {
            Duty::RegisterDevice { .. } | Duty::RegisterRegister { .. } => {
                // A lost state may have taken it through its whole life.
                let may_be_over = self.later().filter(|it| is_its_end(it)).any(|end| {
                    *end.progress(self.mode) == Progress::Unknown
                        && *self.before == Progress::Unknown
                });
                if may_be_over { refused(answer) } else { Decision::Send }
            }
            Duty::ReportRetirement { .. } | Duty::ReportClosing { .. }
                if self.may_have_been_sent() =>
            {
                FOUND
            }
            Duty::ReportRetirement { .. } => Decision::AskForRegister,
            Duty::ReportOutage { .. } | Duty::ReportOutageEnd { .. }
                if self.later().any(is_its_end) =>
            {
                Decision::AskForRegister
            }
            _ => refused(answer),
        }
    }

    fn known(&self, status: UnitStatus, answer: &Answer) -> Decision {
        let is_down = status.state == UnitState::Outage;
        match &self.entry.duty {
            Duty::RegisterDevice { device, .. } => {
                // A serial names one certificate, but a key id may stand for another key. The check
                // of a start receipt will show that; otherwise the service must say.
                let has_signed = |later: &Entry| {
                    matches!(later.duty, Duty::CheckStartReceipt { .. })
                        && later.receipt().is_some_and(|it| it.fields().serial.as_str() == device)
                };
                let is_key = matches!(self.entry.content, Some(Content::Key { .. }));
                match is_key && !self.may_have_been_sent() && !self.later().any(has_signed) {
                    true => Decision::Send,
                    false => FOUND,
                }
            }
            Duty::RegisterRegister { since } => {
                let is_new = |at: i64| at > since.unix_seconds() - CLOCK_SLACK;
                match self.before {
                    Progress::Sent | Progress::Presumed => FOUND,
                    Progress::Unknown if status.registered.is_some_and(is_new) => FOUND,
                    _ => known_already(answer),
                }
            }
            Duty::CheckStartReceipt { .. } if is_down || status.state == UnitState::InService => {
                // It was in service before this start receipt was made, so another one was checked.
                let is_older = |since: i64| since < self.entry.at.unix_seconds() - CLOCK_SLACK;
                if status.since.is_some_and(is_older) { known_already(answer) } else { FOUND }
            }
            Duty::CheckStartReceipt { .. } | Duty::CheckYearlyReceipt { .. } => {
                let ahead = answer.time.map(|time| self.entry.at.unix_seconds() - time);
                match ahead.is_some_and(|ahead| (2..=AHEAD_LIMIT).contains(&ahead)) {
                    true => Decision::Unmet(ReportingError::ClockAhead),
                    false => Decision::Send,
                }
            }
            Duty::ReportOutage { .. } if is_down || self.has_gone_further(status) => FOUND,
            Duty::ReportOutageEnd { .. } if !is_down || self.has_gone_further(status) => FOUND,
            _ => Decision::Send,
        }
    }

    /// Whether the device's last change is a later one from this very ledger, as after a restore.
    fn has_gone_further(&self, status: UnitStatus) -> bool {
        self.later().any(|later| {
            let leads_to = match later.duty {
                Duty::ReportOutage { .. } => UnitState::Outage,
                Duty::ReportOutageEnd { .. } => UnitState::InService,
                _ => return false,
            };
            later.duty.device() == self.entry.duty.device()
                && (leads_to, Some(later.at.unix_seconds())) == (status.state, status.since)
                && status.since != status.registered
        })
    }

    /// `status` is what the query before it has found, and `has_asked_twice` ends the asking.
    pub(super) fn after_record(
        &self,
        answer: &Answer,
        status: Option<UnitStatus>,
        has_asked_twice: bool,
    ) -> Decision {
        let was_sent = *self.before == Progress::Sent;
        match (&self.entry.duty, answer.code()) {
            (_, "0") => Decision::Met(Settlement::Accepted),
            (Duty::ReportOutage { .. } | Duty::ReportOutageEnd { .. }, "B13") => FOUND,
            (Duty::ReportRetirement { .. } | Duty::ReportClosing { .. }, "B6") => FOUND,
            (Duty::RegisterDevice { .. }, "B28") if status.is_some() => FOUND,
            (Duty::ReportOutage { until: Some(until), .. }, "B5") => {
                // Another register with the same device has reported this outage, with its own times.
                let is_its_end = |status: UnitStatus| {
                    let (Some(since), Some(registered)) = (status.since, status.registered) else {
                        return false;
                    };
                    registered < self.entry.at.unix_seconds()
                        && (since - until.unix_seconds()).abs() <= REPORTABLE_SECONDS
                };
                if status.is_some_and(is_its_end) { FOUND } else { refused(answer) }
            }
            _ if has_asked_twice => refused(answer),
            // A request whose answer was lost may have arrived only after the question.
            (Duty::RegisterDevice { .. }, "B10") => Decision::AskAgain,
            (Duty::RegisterDevice { .. }, "B28" | "B30")
            | (Duty::RegisterRegister { .. }, "B1")
            | (Duty::CheckStartReceipt { .. }, "43")
                if was_sent =>
            {
                Decision::AskAgain
            }
            _ => refused(answer),
        }
    }
}

/// Whether `entry` must wait while the `earlier` one is not met.
pub(super) fn waits_for(entry: &Entry, earlier: &Entry) -> bool {
    let device = |entry: &Entry| {
        let signer = || entry.receipt().map(|it| it.fields().serial.to_string());
        entry.duty.device().map(String::from).or_else(signer)
    };
    let is_same_device = || device(entry).is_some() && device(entry) == device(earlier);
    let is_check = entry.duty.receipt_id().is_some();
    match (&earlier.duty, &entry.duty) {
        // Once a unit is retired, none of its receipts can be checked.
        (
            Duty::CheckStartReceipt { .. } | Duty::CheckYearlyReceipt { .. },
            Duty::ReportRetirement { .. },
        ) => is_same_device(),
        (Duty::RegisterRegister { .. } | Duty::CheckStartReceipt { .. }, later) => {
            is_check || matches!(later, Duty::ReportClosing { .. })
        }
        (Duty::CheckYearlyReceipt { .. }, later) => matches!(later, Duty::ReportClosing { .. }),
        (Duty::RegisterDevice { since, .. }, Duty::RegisterRegister { since: start }) => {
            since <= start
        }
        (Duty::RegisterDevice { .. }, _) => is_same_device(),
        _ => !is_check && is_same_device(),
    }
}
