//! The commands that await an answer, by sequence number (SICCT 6.1.4.2).

use alloc::collections::BTreeMap;
use alloc::string::ToString;
use alloc::vec::Vec;
use core::fmt;
use core::time::Duration;

use crate::Error;
use crate::iso7816::CardError;
use crate::sicct::frame::FIRST_EVENT;
use crate::sicct::messages::NO_NUMBER;
use crate::sicct::{Command, ControlAction, Instruction, Mode, Unit};

/// Names one command of a client. Unlike a sequence number it is never used again.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Ticket(u64);

impl Ticket {
    /// How many commands came before it, keep-alives included.
    pub fn number(self) -> u64 {
        self.0
    }
}

/// Why a command has no answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Failure {
    /// It never left the client.
    NotSent,
    /// The terminal discarded it, since it has no such slot.
    Discarded,
    /// CONTROL COMMAND ended it.
    Aborted,
    /// The answer is overdue. The command may have run, or may still run.
    TimedOut,
    /// The connection ended. The command may have run.
    Lost,
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::NotSent => "the command was not sent to the terminal",
            Self::Discarded => "the terminal has no such slot",
            Self::Aborted => "the command was aborted",
            Self::TimedOut => "the terminal did not answer in time",
            Self::Lost => "the connection to the terminal ended",
        })
    }
}

impl From<Failure> for CardError {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::NotSent => Self::NotSent(failure.to_string()),
            Failure::Discarded => Self::Unusable(failure.to_string()),
            _ => Self::OutcomeUnknown(failure.to_string()),
        }
    }
}

/// What a command's success means to the client itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Effect {
    None,
    OpensSession,
    ClosesSession,
    SelectsMode(Mode),
    ResetsTerminal,
    Ends(Ticket),
    KeepsAlive,
}

#[derive(Debug)]
pub(super) struct Pending {
    pub ticket: Ticket,
    pub address: Unit,
    pub asked: Option<(Mode, Instruction)>,
    pub effect: Effect,
    /// `None` once it has timed out: it then only keeps its number from being used again.
    pub deadline: Option<Duration>,
}

impl Pending {
    /// Whether the caller still expects to hear of it.
    pub(super) fn is_awaited(&self) -> bool {
        self.deadline.is_some() && self.effect != Effect::KeepsAlive
    }
}

#[derive(Debug)]
pub(super) struct Numbers {
    pub taken: BTreeMap<u16, Pending>,
    next: u16,
    tickets: u64,
}

impl Numbers {
    pub(super) fn starting_at(first: u16) -> Self {
        Self { taken: BTreeMap::new(), next: first % FIRST_EVENT, tickets: 0 }
    }

    /// The next free sequence number, and a ticket.
    pub(super) fn draw(&mut self) -> Result<(u16, Ticket), Error> {
        let mut candidates = (self.next..FIRST_EVENT).chain(0..self.next);
        let free = candidates.find(|number| !self.taken.contains_key(number));
        let sequence = free.ok_or_else(|| NO_NUMBER.issue())?;
        self.next = (sequence + 1) % FIRST_EVENT;
        self.tickets += 1;
        Ok((sequence, Ticket(self.tickets - 1)))
    }

    pub(super) fn sequence_of(&self, ticket: Ticket) -> Option<u16> {
        self.taken.iter().find(|(_, pending)| pending.ticket == ticket).map(|(number, _)| *number)
    }

    pub(super) fn effect_of(&self, command: &Command) -> Effect {
        use ControlAction::{DiscardQueue, Query};
        match command {
            Command::InitSession(_) => Effect::OpensSession,
            Command::CloseSession(_) => Effect::ClosesSession,
            Command::SelectMode { mode, .. } => Effect::SelectsMode(*mode),
            Command::ResetTerminal { unit: Unit::TERMINAL, .. } => Effect::ResetsTerminal,
            Command::Control { action: Query | DiscardQueue, .. } => Effect::None,
            Command::Control { sequence, .. } => {
                self.taken.get(sequence).map_or(Effect::None, |one| Effect::Ends(one.ticket))
            }
            _ => Effect::None,
        }
    }

    pub(super) fn mark_as_keep_alive(&mut self, ticket: Ticket) {
        if let Some(pending) = self.taken.values_mut().find(|pending| pending.ticket == ticket) {
            pending.effect = Effect::KeepsAlive;
        }
    }

    /// The sequence numbers of the matching commands, oldest first.
    pub(super) fn matching(&self, wanted: impl Fn(&Pending) -> bool) -> Vec<u16> {
        let mut found: Vec<_> = self.taken.iter().filter(|(_, pending)| wanted(pending)).collect();
        found.sort_by_key(|(_, pending)| pending.ticket);
        found.into_iter().map(|(number, _)| *number).collect()
    }
}
