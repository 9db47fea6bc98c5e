//! The commands that have started and are not yet answered.

use alloc::vec::Vec;
use core::time::Duration;

use super::keypad::{Entry, Purpose};
use super::origin::{ConnectionId, Origin};
use super::screen::Script;
use crate::sicct::{CardReport, PairingSecret, Unit};

pub(super) struct Task {
    pub origin: Origin,
    pub slot: Option<Unit>,
    /// Its texts, if it holds the display and the keypad.
    pub script: Option<Script>,
    pub deadline: Option<Duration>,
    pub work: Work,
}

/// What an activation answers with, and whether that includes the interface's status.
pub(super) type Report = (CardReport, bool);

pub(super) enum Work {
    AwaitingCard(Report),
    Activating(Report),
    Transmitting,
    Verifying,
    AwaitingRemoval { keep: bool },
    Showing,
    Typing(Entry, Purpose),
    Signing(PairingSecret),
}

impl Task {
    pub(super) fn new(origin: Origin, slot: Option<Unit>, work: Work) -> Self {
        Self { origin, slot, script: None, deadline: None, work }
    }

    /// Whether the card is working for it, which nothing can interrupt.
    pub(super) fn is_with_card(&self) -> bool {
        matches!(self.work, Work::Activating(_) | Work::Transmitting | Work::Verifying)
    }

    /// SICCT 5.5.2.
    pub(super) fn stage(&self) -> u8 {
        match self.work {
            Work::AwaitingCard(_) | Work::Showing | Work::Typing(..) => 1,
            Work::AwaitingRemoval { .. } => 3,
            _ => 2,
        }
    }
}

/// Oldest first.
#[derive(Default)]
pub(super) struct Tasks(Vec<Task>);

impl Tasks {
    pub(super) fn push(&mut self, task: Task) {
        self.0.push(task);
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &Task> {
        self.0.iter()
    }

    pub(super) fn of(&self, id: ConnectionId) -> impl Iterator<Item = &Task> {
        self.iter().filter(move |task| task.origin.connection == id)
    }

    pub(super) fn find(&self, id: ConnectionId, sequence: u16) -> Option<&Task> {
        self.iter().find(|task| task.origin.is(id, sequence))
    }

    /// Whether one of them has the display and the keypad.
    pub(super) fn hold_panel(&self) -> bool {
        self.iter().any(|task| task.script.is_some())
    }

    pub(super) fn deadline(&self) -> Option<Duration> {
        self.iter().filter_map(|task| task.deadline).min()
    }

    /// Takes the oldest such task out, to end it or to put it back.
    pub(super) fn take(&mut self, wanted: impl Fn(&Task) -> bool) -> Option<Task> {
        let index = self.0.iter().position(wanted)?;
        Some(self.0.remove(index))
    }

    pub(super) fn take_due(&mut self, now: Duration) -> Vec<Task> {
        self.0.extract_if(.., |task| task.deadline.is_some_and(|due| due <= now)).collect()
    }
}
