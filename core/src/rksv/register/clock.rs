//! Which time a receipt gets. The ministry's verifier fails any step back, so a small one is held at
//! the last receipt's time, and a jump is refused before it can spoil the journal for good.

const HOUR: i64 = 3600;
const DAY: i64 = 24 * HOUR;
/// October's repeated hour, and as much again for a corrected clock.
const BACK_LIMIT: i64 = 2 * HOUR;
/// Longer than a monthly receipt leaves a register silent.
const AHEAD_LIMIT_DAYS: u32 = 45;
/// Less than a wrong date, and more than the night for which a virtual machine may be paused.
const STEP_LIMIT: i64 = 20 * HOUR;
/// For this long, a held time does less harm than a step back in the export.
const HOLD_LIMIT: i64 = 2 * DAY;

/// What to do if the clock has jumped: it is more than 2 hours before the last receipt, or too long
/// after it, or was set forward by more than 20 hours while the machine ran.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub enum Clock {
    /// Refuse the booking, unless the clock has come back from an earlier jump ahead.
    #[default]
    Check,
    /// The clock is right: use its time. After a jump back the export shows a fault of sequence.
    Confirm,
    /// The clock is wrong, or the last receipt's was: use the last receipt's time.
    Hold,
}

/// A reading of a clock that nobody can set, and that runs on while the machine sleeps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Uptime {
    /// Differs each time that this clock starts again.
    pub boot: u32,
    /// Since it started.
    pub seconds: i64,
}

impl Uptime {
    /// Joins the two.
    pub fn new(boot: u32, seconds: i64) -> Self {
        Self { boot, seconds }
    }

    fn boot_at(self, now: i64) -> Boot {
        Boot { id: self.boot, at: now.saturating_sub(self.seconds) }
    }
}

/// When the machine started, by its clock.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Boot {
    pub(super) id: u32,
    pub(super) at: i64,
}

impl Boot {
    /// Whether the clock was set forward by more than 20 hours since the `earlier` reading. None if
    /// the machine has started again since, and cannot tell.
    fn has_jumped_since(self, earlier: Self) -> Option<bool> {
        (self.id == earlier.id).then(|| self.at.saturating_sub(earlier.at) > STEP_LIMIT)
    }
}

/// A long pause between two receipts that may have been a wrong clock.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Pause {
    pub(super) from: i64,
    pub(super) until: i64,
}

impl Pause {
    fn length(self) -> i64 {
        self.until.saturating_sub(self.from)
    }

    /// Once as much time has passed again, a corrected clock would no longer show a time inside it.
    fn matters_at(self, now: i64) -> bool {
        now.saturating_sub(self.until) < self.length()
    }
}

/// What a till remembers of its clock from one signature to the next. `serde` stores it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ClockWatch {
    pub(super) clock: i64,
    pub(super) boot: Option<Boot>,
    pub(super) pause: Option<Pause>,
}

impl ClockWatch {
    /// Believes `now`, in seconds since 1970.
    pub fn new(now: i64, uptime: Option<Uptime>) -> Self {
        Self { clock: now, boot: uptime.map(|uptime| uptime.boot_at(now)), pause: None }
    }

    /// The latest reading that was believed.
    pub fn believed(&self) -> i64 {
        self.clock
    }

    /// Whether to hold the last signed time, which lies `back` seconds after the clock's. None refuses
    /// the clock. The other arguments are those of a [`Request`](super::Request).
    pub fn judge(
        &mut self,
        now: i64,
        back: i64,
        clock: Clock,
        limit_days: Option<u32>,
        uptime: Option<Uptime>,
    ) -> Option<bool> {
        let (next, pause) = (Self::new(now, uptime), Pause { from: self.clock, until: now });
        let has_jumped =
            next.boot.zip(self.boot).and_then(|(boot, earlier)| boot.has_jumped_since(earlier));
        let limit = i64::from(limit_days.unwrap_or(AHEAD_LIMIT_DAYS)) * DAY;
        let is_plausible =
            back <= BACK_LIMIT && pause.length() <= limit && has_jumped != Some(true);
        let has_returned = self.pause.is_some_and(|pause| (pause.from..pause.until).contains(&now));

        let is_held = match clock {
            _ if is_plausible => back > 0,
            Clock::Confirm => false,
            Clock::Hold => return Some(true),
            Clock::Check if has_returned && back > BACK_LIMIT => back <= HOLD_LIMIT,
            Clock::Check => return None,
        };
        if is_held {
            // The time stays held until the clock has caught up, also beyond the end of the pause.
            if let Some(pause) = self.pause.as_mut().filter(|_| has_returned) {
                pause.until = pause.until.max(self.clock);
            }
            return Some(true);
        }
        let is_doubtful = pause.length() > STEP_LIMIT && has_jumped != Some(false);
        let earlier = self.pause.filter(|earlier| earlier.matters_at(now) && back <= 0);
        let pauses = earlier.into_iter().chain(is_doubtful.then_some(pause));
        *self = Self { pause: pauses.max_by_key(|pause| pause.length()), ..next };
        Some(false)
    }
}
