//! Which time a receipt gets. The ministry's verifier fails any step back, so a small one is held at
//! the last receipt's time, and a large jump is refused before it can spoil the journal for good.

use super::{RegisterError, State};
use crate::rksv::LocalTime;

/// October's repeated hour, and as much again for a corrected clock.
const BACK_LIMIT: i64 = 2 * 3600;
/// Longer than a monthly receipt leaves a register silent.
const AHEAD_LIMIT: i64 = 45 * 86_400;

/// What to do if the clock is more than 2 hours before the last receipt, or more than 45 days after it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Clock {
    /// Refuse the booking.
    #[default]
    Check,
    /// The clock is right: use its time. After a jump back the export shows a fault of sequence.
    Confirm,
    /// The clock is wrong, or the last receipt's was: use the last receipt's time.
    Hold,
}

/// The time for the next receipt, and whether it is held.
pub(super) fn choose(
    state: &mut State,
    now: i64,
    clock: Clock,
) -> Result<(LocalTime, bool), RegisterError> {
    let local = LocalTime::from_unix_seconds(now);
    let jump = RegisterError::ClockJump { last: state.time, now: local };
    let possible = local.filter(|time| *time >= LocalTime::EARLIEST);
    let Some(last) = state.time else {
        state.clock = now;
        return possible.map(|time| (time, false)).ok_or(jump);
    };
    let is_small = |time: &LocalTime| {
        last.civil().duration_since(time.civil()).as_secs() <= BACK_LIMIT
            && now.saturating_sub(state.clock) <= AHEAD_LIMIT
    };
    match (possible.filter(is_small), clock) {
        (Some(time), _) => {
            state.clock = state.clock.max(now);
            Ok((time.max(last), time < last))
        }
        (None, Clock::Confirm) => {
            state.clock = now;
            possible.map(|time| (time, false)).ok_or(jump)
        }
        (None, Clock::Hold) => Ok((last, true)),
        (None, Clock::Check) => Err(jump),
    }
}
