//! Slots, and whose turn it is at each.
//!
//! A slot belongs to one client from the activation of its card until the deactivation. Each turn
//! starts with a cold reset, so that no client finds another's verified PIN.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use core::mem;
use core::time::Duration;

use super::config::TerminalConfig;
use super::origin::ConnectionId;
use super::output::{CardJob, Outputs, TerminalOutput};
use super::queue::{Gate, Request, Waiting};
use crate::sicct::{Command, Mode, Outcome, SlotStatus, Unit};

/// How long an activation waits for the job of a turn that is over.
const JOB_TIMEOUT: Duration = Duration::from_secs(5);

#[derive(Default)]
struct Slot {
    has_card: bool,
    /// Known while the card is active.
    atr: Option<Vec<u8>>,
    owner: Option<ConnectionId>,
    owned_since: Duration,
    last_used: Duration,
    /// Whether the host has a job to finish.
    working: bool,
    /// Whether the card was taken out during that job.
    disturbed: bool,
    /// Whether the host may have left the card powered.
    powered: bool,
}

pub(super) struct Slots {
    /// One that is absent has never been used.
    all: BTreeMap<Unit, Slot>,
    idle_turn: Duration,
    longest_turn: Duration,
}

impl Slots {
    pub(super) fn new(config: &TerminalConfig) -> Self {
        Self {
            all: BTreeMap::new(),
            idle_turn: config.idle_turn,
            longest_turn: config.longest_turn,
        }
    }

    fn slot(&mut self, unit: Unit) -> &mut Slot {
        self.all.entry(unit).or_default()
    }

    pub(super) fn has_card(&self, unit: Unit) -> bool {
        self.all.get(&unit).is_some_and(|slot| slot.has_card)
    }

    /// The slots at which it is someone's turn.
    pub(super) fn owners(&self) -> impl Iterator<Item = (Unit, ConnectionId)> {
        self.all.iter().filter_map(|(unit, slot)| Some((*unit, slot.owner?)))
    }

    /// A card is active only for the client whose turn it is.
    pub(super) fn status(&self, unit: Unit, id: ConnectionId, mode: Mode) -> SlotStatus {
        match self.all.get(&unit).filter(|slot| slot.has_card) {
            None => SlotStatus::Empty,
            Some(slot) if slot.owner != Some(id) || slot.atr.is_none() => SlotStatus::Inserted,
            Some(_) if mode == Mode::Bcs => SlotStatus::Powered,
            Some(_) => SlotStatus::Active,
        }
    }

    /// Whether a command for a slot may run, given the other clients. It ends a turn that is over.
    /// `is_in_use` tells whether a client has a running command at this slot.
    pub(super) fn gate(
        &mut self,
        unit: Unit,
        waiting: &Waiting,
        is_in_use: impl Fn(ConnectionId) -> bool,
        now: Duration,
        outputs: &mut Outputs,
    ) -> Gate {
        let (id, slot) = (waiting.origin.connection, self.all.entry(unit).or_default());
        let wait = match &waiting.request {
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
        let give_up = waiting.arrived + wait;
        let Some(owner) = slot.owner.filter(|owner| *owner != id) else {
            // The last client's job may still be running, perhaps for long.
            let give_up = give_up.max(waiting.arrived.max(slot.last_used) + JOB_TIMEOUT);
            return match slot.working {
                false => Gate::Run,
                true if now < give_up => Gate::Wait(Some(give_up)),
                true => Gate::Refuse(Outcome::Busy),
            };
        };
        let idle = slot.last_used.saturating_add(self.idle_turn);
        let overdue = slot.owned_since.max(waiting.arrived).saturating_add(self.longest_turn);
        let turn_ends = Some(idle.min(overdue)).filter(|_| !is_in_use(owner));
        if turn_ends.is_some_and(|end| end <= now) {
            self.release(unit, outputs);
            self.gate(unit, waiting, is_in_use, now, outputs)
        } else if now < give_up {
            Gate::Park(Some(turn_ends.map_or(give_up, |end| end.min(give_up))))
        } else {
            Gate::Refuse(Outcome::Busy)
        }
    }

    /// Makes it this client's turn, with the card not yet active.
    pub(super) fn claim(&mut self, unit: Unit, id: ConnectionId, now: Duration) {
        let slot = self.slot(unit);
        if slot.owner.replace(id) != Some(id) {
            slot.owned_since = now;
        }
        slot.atr = None;
    }

    /// Takes what a reset gave. The error is the answer to the command.
    pub(super) fn activate(
        &mut self,
        unit: Unit,
        atr: Option<Vec<u8>>,
    ) -> Result<Vec<u8>, Outcome> {
        let slot = self.slot(unit);
        match atr {
            _ if !slot.has_card => Err(Outcome::NoCard),
            Some(atr) if !slot.disturbed && (2..=255).contains(&atr.len()) => {
                Ok(slot.atr.insert(atr).clone())
            }
            _ => Err(Outcome::ResetFailed),
        }
    }

    /// The ATR of a card that is active already. Asking for it counts as a use.
    pub(super) fn use_again(&mut self, unit: Unit, now: Duration) -> Option<Vec<u8>> {
        let slot = self.slot(unit);
        slot.atr.clone().inspect(|_| slot.last_used = now)
    }

    /// A client's command is over. So is its turn, unless the card is active.
    pub(super) fn end_use(&mut self, unit: Unit, id: ConnectionId, now: Duration) {
        let slot = self.slot(unit);
        if slot.owner == Some(id) {
            slot.last_used = now;
            slot.owner.take_if(|_| slot.atr.is_none());
        }
    }

    /// Ends the turn and deactivates the card.
    pub(super) fn release(&mut self, unit: Unit, outputs: &mut Outputs) {
        let slot = self.slot(unit);
        (slot.owner, slot.atr) = (None, None);
        self.power_off_if_inactive(unit, outputs);
    }

    pub(super) fn release_all_of(&mut self, id: ConnectionId, outputs: &mut Outputs) {
        let own: Vec<_> = self.owners().filter(|(_, owner)| *owner == id).collect();
        own.into_iter().for_each(|(unit, _)| self.release(unit, outputs));
    }

    pub(super) fn power_off_if_inactive(&mut self, unit: Unit, outputs: &mut Outputs) {
        let slot = self.slot(unit);
        if slot.powered && !slot.working && slot.atr.is_none() {
            self.give_job(unit, CardJob::PowerOff, outputs);
        }
    }

    pub(super) fn give_job(&mut self, unit: Unit, job: CardJob, outputs: &mut Outputs) {
        let slot = self.slot(unit);
        (slot.working, slot.disturbed, slot.powered) = (true, false, job != CardJob::PowerOff);
        outputs.push_back(TerminalOutput::Card(unit, job));
    }

    /// Tells whether the host had a job.
    pub(super) fn end_job(&mut self, unit: Unit) -> bool {
        self.all.get_mut(&unit).is_some_and(|slot| mem::take(&mut slot.working))
    }

    /// Tells whether the slot was empty.
    pub(super) fn insert_card(&mut self, unit: Unit) -> bool {
        !mem::replace(&mut self.slot(unit).has_card, true)
    }

    /// Tells whether the slot had a card.
    pub(super) fn remove_card(&mut self, unit: Unit, outputs: &mut Outputs) -> bool {
        let Some(slot) = self.all.get_mut(&unit).filter(|slot| slot.has_card) else { return false };
        (slot.has_card, slot.disturbed) = (false, true);
        self.release(unit, outputs);
        true
    }
}
