//! A command that has started and is not yet answered.

use alloc::vec::Vec;
use core::time::Duration;

use super::Terminal;
use super::connection::Origin;
use super::dialog::Purpose;
use super::keypad::Entry;
use super::screen::{Script, Text};
use crate::sicct::{CardReport, KeyCode, Outcome, PairingSecret, Unit};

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

impl Terminal {
    /// Takes the oldest such task out of the list, to end it or to put it back.
    pub(super) fn take_task(&mut self, wanted: impl Fn(&Task) -> bool) -> Option<Task> {
        let index = self.tasks.iter().position(wanted)?;
        Some(self.tasks.remove(index))
    }

    pub(super) fn panel_is_busy(&self) -> bool {
        self.tasks.iter().any(|task| task.script.is_some())
    }

    /// Gives back what the task held, and shows a last text.
    pub(super) fn end(&mut self, task: &Task, text: Option<Text>) {
        if let Some(script) = &task.script {
            self.close_dialog(script, text);
        }
        let Some(slot) = task.slot.and_then(|unit| self.slots.get_mut(&unit)) else { return };
        if slot.owner == Some(task.origin.connection) {
            slot.last_used = self.now;
            if slot.atr.is_none() {
                slot.owner = None;
            }
        }
    }

    pub(super) fn finish(&mut self, task: &Task, text: Option<Text>, outcome: Outcome) {
        self.end(task, text);
        self.reply(task.origin, outcome);
    }

    /// Ends a task before its time, without an answer.
    pub(super) fn abandon(&mut self, task: &Task) {
        if matches!(task.work, Work::Typing(..)) {
            self.report_key(task.origin, KeyCode::Aborted);
        }
        self.end(task, Some(Text::Abort));
    }

    pub(super) fn time_out_tasks(&mut self) {
        let now = self.now;
        let due = |task: &mut Task| task.deadline.is_some_and(|deadline| deadline <= now);
        for task in self.tasks.extract_if(.., due).collect::<Vec<_>>() {
            match task.work {
                Work::AwaitingCard(_) => {
                    self.finish(&task, Some(Text::Abort), Outcome::NoCardInTime)
                }
                Work::AwaitingRemoval { keep } => self.finish(&task, None, still_in(keep)),
                Work::Showing => self.finish(&task, None, Outcome::Done),
                Work::Typing(..) => self.time_out_entry(task),
                _ => self.finish(&task, Some(Text::Abort), Outcome::Failed),
            }
        }
    }
}

/// What EJECT ICC answers when the card stays in its slot.
pub(super) fn still_in(keep: bool) -> Outcome {
    if keep { Outcome::Done } else { Outcome::CardNotRemoved }
}
