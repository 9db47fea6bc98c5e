//! What a state has yet to send in a mode, and the user's ways to change that.

use super::call::Call;
use super::{Mode, ReportingError, return_codes};
use crate::rksv::AesKey;
use crate::rksv::register::ledger::{Entry, Progress};
use crate::rksv::register::{Duty, State};

/// A message that a run would send, unless FinanzOnline turns out to have it already.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub struct Planned {
    /// What it is for.
    pub duty: Duty,
    /// The record as XML, without the AES key, or why it would not be sent.
    pub record: Result<String, ReportingError>,
    /// The owner has probably met it by hand, under earlier software.
    pub is_presumed: bool,
}

impl Entry {
    pub(super) fn progress(&self, mode: Mode) -> &Progress {
        if mode == Mode::Test { &self.test } else { &self.production }
    }

    pub(super) fn progress_mut(&mut self, mode: Mode) -> &mut Progress {
        if mode == Mode::Test { &mut self.test } else { &mut self.production }
    }

    /// Why it is not to be sent, whatever FinanzOnline's state.
    pub(super) fn hindrance(&self, mode: Mode) -> Option<ReportingError> {
        match self.progress(mode) {
            Progress::Refused(code) if return_codes::is_failed_check(code) => {
                Some(ReportingError::CheckFailedBefore(code.clone()))
            }
            _ => None,
        }
    }
}

/// The entries that are not met in this mode, in order.
pub(super) fn unsent(state: &State, mode: Mode) -> impl Iterator<Item = &Entry> {
    state.duties.ledger.entries.iter().filter(move |it| *it.progress(mode) != Progress::Done)
}

pub(super) fn check_mode(state: &State, mode: Mode) -> Result<(), ReportingError> {
    match state.duties.ledger.is_trial {
        Some(true) if mode == Mode::Production => Err(ReportingError::Trial),
        None if mode == Mode::Production => Err(ReportingError::UnknownDevices),
        _ => Ok(()),
    }
}

/// What a run at `now`, in seconds since 1970, would send. It changes nothing.
pub fn plan(state: &State, mode: Mode, now: i64) -> Result<Vec<Planned>, ReportingError> {
    check_mode(state, mode)?;
    let mut state = state.clone();
    state.bring_up_to(now);
    let stand_in = AesKey::from_bytes(&[0; 32]);
    let planned = unsent(&state, mode).map(|entry| {
        let call = Call::meeting(entry, state.register_id(), Some(&stand_in));
        let record = entry.hindrance(mode).map_or(call, Err).map(|call| call.shown());
        let is_presumed = *entry.progress(mode) == Progress::Presumed;
        Planned { duty: entry.duty.clone(), record, is_presumed }
    });
    Ok(planned.collect())
}

/// Lets the next run send the receipts that have failed their check. Call it only when a person asks
/// for it: after a few failures FinanzOnline does not look at a receipt for a day.
pub fn retry_failed_checks(state: &mut State, mode: Mode) {
    for entry in state.duties.ledger.entries.iter_mut().filter(|it| it.hindrance(mode).is_some()) {
        *entry.progress_mut(mode) = Progress::Unsent;
    }
}

/// Lets the next run send a password that was refused. Call it only when a person asks for it.
pub fn reset_refused_password(state: &mut State) {
    state.duties.ledger.refused_login = None;
}

/// Forgets what was sent in test mode, to go from the emulator to the service's own test mode. What
/// the service has of it already is found by asking.
pub fn forget_tests(state: &mut State) {
    state.duties.ledger.entries.iter_mut().for_each(|entry| entry.test = Progress::Unknown);
}
