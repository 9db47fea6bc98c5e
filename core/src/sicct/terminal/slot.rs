//! Slots, and whose turn it is at each.
//!
//! A slot belongs to one client from the activation of its card until the deactivation. Each turn
//! starts with a cold reset, so that no client finds another's verified PIN.

use alloc::vec::Vec;
use core::mem;
use core::time::Duration;

use super::queue::{Gate, Request, Waiting};
use super::screen::Text;
use super::task::Work;
use super::{CardJob, ConnectionId, Terminal, TerminalOutput};
use crate::sicct::{Command, Event, Outcome, Unit};

/// How long an activation waits for the job of a turn that is over.
const JOB_PATIENCE: Duration = Duration::from_secs(5);

#[derive(Default)]
pub(super) struct Slot {
    pub has_card: bool,
    /// Known while the card is active.
    pub atr: Option<Vec<u8>>,
    pub owner: Option<ConnectionId>,
    pub owned_since: Duration,
    pub last_used: Duration,
    /// Whether the host has a job to finish.
    pub working: bool,
    /// Whether the card was taken out during that job.
    pub disturbed: bool,
    /// Whether the host may have left the card powered.
    pub powered: bool,
}

impl Terminal {
    /// Whether a command for a slot may run, given the other clients.
    pub(super) fn gate_slot(&mut self, unit: Unit, waiting: &Waiting) -> Gate {
        let id = waiting.origin.connection;
        let Some(slot) = self.slots.get(&unit).filter(|_| self.config.equipment.has(unit)) else {
            return Gate::Refuse(Outcome::NoCard);
        };
        let patience = match &waiting.request {
            Request::Terminal(Command::RequestCard { dialog, .. }) => dialog.wait(),
            Request::Terminal(Command::ResetCard { warm: false, .. }) => Duration::ZERO,
            Request::Terminal(Command::EjectCard { .. }) => {
                let is_free = slot.owner.is_none_or(|owner| owner == id);
                return if is_free { Gate::Run } else { Gate::Refuse(Outcome::Busy) };
            }
            _ if !slot.has_card => return Gate::Refuse(Outcome::NoCard),
            _ if slot.owner != Some(id) => return Gate::Refuse(Outcome::CardNotActive),
            _ => return Gate::Run,
        };
        let give_up = waiting.arrived + patience;
        let Some(owner) = slot.owner.filter(|owner| *owner != id) else {
            // The last client's job may still be running, perhaps for long.
            let give_up = give_up.max(waiting.arrived.max(slot.last_used) + JOB_PATIENCE);
            return match slot.working {
                false => Gate::Run,
                true if self.now < give_up => Gate::Wait(Some(give_up)),
                true => Gate::Refuse(Outcome::Busy),
            };
        };
        let in_use = self
            .tasks
            .iter()
            .any(|task| task.slot == Some(unit) && task.origin.connection == owner);
        let idle = slot.last_used.saturating_add(self.config.idle_turn);
        let overdue =
            slot.owned_since.max(waiting.arrived).saturating_add(self.config.longest_turn);
        let turn_ends = Some(idle.min(overdue)).filter(|_| !in_use);
        if turn_ends.is_some_and(|end| end <= self.now) {
            self.release(unit);
            self.gate_slot(unit, waiting)
        } else if self.now < give_up {
            Gate::Park(Some(turn_ends.map_or(give_up, |end| end.min(give_up))))
        } else {
            Gate::Refuse(Outcome::Busy)
        }
    }

    pub(super) fn claim(&mut self, unit: Unit, id: ConnectionId) {
        let slot = self.slots.entry(unit).or_default();
        if slot.owner.replace(id) != Some(id) {
            slot.owned_since = self.now;
        }
        slot.atr = None;
    }

    /// Ends the turn and deactivates the card.
    pub(super) fn release(&mut self, unit: Unit) {
        let slot = self.slots.entry(unit).or_default();
        (slot.owner, slot.atr) = (None, None);
        self.power_off_if_inactive(unit);
    }

    pub(super) fn power_off_if_inactive(&mut self, unit: Unit) {
        if self
            .slots
            .get(&unit)
            .is_some_and(|slot| slot.powered && !slot.working && slot.atr.is_none())
        {
            self.give_job(unit, CardJob::PowerOff);
        }
    }

    pub(super) fn give_job(&mut self, unit: Unit, job: CardJob) {
        let slot = self.slots.entry(unit).or_default();
        (slot.working, slot.disturbed, slot.powered) = (true, false, job != CardJob::PowerOff);
        self.outputs.push_back(TerminalOutput::Card(unit, job));
    }

    /// Tells the terminal that a slot now holds a card.
    pub fn card_inserted(&mut self, unit: Unit, now: Duration) {
        self.at(now, |terminal| {
            let slot =
                terminal.slots.get_mut(&unit).filter(|_| terminal.config.equipment.has(unit));
            if slot.is_some_and(|slot| !mem::replace(&mut slot.has_card, true)) {
                terminal.announce(&Event::CardInserted(unit));
                terminal.activate_if_awaited(unit);
            }
        });
    }

    /// Tells the terminal that a slot's card is gone.
    pub fn card_removed(&mut self, unit: Unit, now: Duration) {
        self.at(now, |terminal| terminal.lose_card(unit));
    }

    fn lose_card(&mut self, unit: Unit) {
        let Some(slot) = self.slots.get_mut(&unit).filter(|slot| slot.has_card) else { return };
        (slot.has_card, slot.disturbed) = (false, true);
        self.release(unit);
        self.announce(&Event::CardRemoved(unit));
        self.end_tasks_at(unit);
    }

    /// A running job is left to the host, which knows what became of it.
    fn end_tasks_at(&mut self, unit: Unit) {
        while let Some(task) =
            self.take_task(|task| task.slot == Some(unit) && !task.is_with_card())
        {
            if matches!(task.work, Work::AwaitingRemoval { .. }) {
                self.finish(&task, Some(Text::Idle), Outcome::CardRemoved);
            } else {
                self.abandon(&task);
                self.reply(task.origin, Outcome::NoCard);
            }
        }
    }

    /// Adds an empty slot, as when a reader is plugged in.
    pub fn add_slot(&mut self, unit: Unit, now: Duration) {
        self.at(now, |terminal| {
            let units = &mut terminal.config.equipment.units;
            if let (true, Err(index)) = (unit.is_slot(), units.binary_search(&unit)) {
                units.insert(index, unit);
                terminal.slots.entry(unit).or_default();
                terminal.announce(&Event::UnitAdded(unit));
            }
        });
    }

    /// Removes a slot with its card. A job that it has must still be finished.
    pub fn remove_slot(&mut self, unit: Unit, now: Duration) {
        self.at(now, |terminal| {
            if terminal.has_slot(unit) {
                terminal.lose_card(unit);
                terminal.end_tasks_at(unit);
                terminal.config.equipment.units.retain(|other| *other != unit);
                terminal.announce(&Event::UnitRemoved(unit));
            }
        });
    }

    pub(super) fn has_slot(&self, unit: Unit) -> bool {
        unit.is_slot() && self.config.equipment.has(unit)
    }
}
