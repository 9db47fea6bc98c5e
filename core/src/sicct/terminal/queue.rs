//! The commands that wait, and which of them holds up which (SICCT 5.5.4).

use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use core::mem;
use core::time::Duration;

use zeroize::Zeroizing;

use super::origin::{ConnectionId, Origin};
use crate::sicct::{Command, Frame, Outcome, Unit};

/// What one client may have waiting.
const MOST_COMMANDS: usize = 64;
const MOST_BYTES: usize = 2 * Frame::LONGEST_BODY;

pub(super) enum Request {
    Card(Zeroizing<Vec<u8>>),
    Terminal(Command),
}

pub(super) struct Waiting {
    pub origin: Origin,
    pub request: Request,
    pub arrived: Duration,
    /// When time alone may let it go on.
    wake: Option<Duration>,
    /// Whether it waits for another client, itself or behind one that does.
    parked: bool,
    size: usize,
    /// How many commands of all clients came before it.
    number: u64,
}

/// What a command must not overtake.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Scope {
    Nothing,
    Slot(Unit),
    Everything,
}

pub(super) enum Gate {
    Run,
    /// Waits for a card, and looks again at this time.
    Wait(Option<Duration>),
    /// The same, waiting for another client.
    Park(Option<Duration>),
    Refuse(Outcome),
}

impl Waiting {
    pub(super) fn new(origin: Origin, request: Request, size: usize, arrived: Duration) -> Self {
        Self { origin, request, arrived, wake: None, parked: false, size, number: 0 }
    }

    pub(super) fn scope(&self) -> Scope {
        use Command as C;
        match &self.request {
            Request::Card(_) => Scope::Slot(self.origin.address),
            Request::Terminal(
                C::ResetCard { slot, .. }
                | C::RequestCard { slot, .. }
                | C::EjectCard { slot, .. }
                | C::PerformVerification { slot, .. }
                | C::ModifyVerificationData { slot, .. },
            ) => Scope::Slot(*slot),
            Request::Terminal(
                C::ResetTerminal { .. } | C::InitSession(_) | C::CloseSession(_) | C::DownloadInit,
            ) => Scope::Everything,
            Request::Terminal(_) => Scope::Nothing,
        }
    }

    /// GET STATUS and CONTROL COMMAND are always answered at once.
    pub(super) fn is_urgent(&self) -> bool {
        matches!(
            self.request,
            Request::Terminal(Command::GetStatus { .. } | Command::Control { .. })
        )
    }

    /// `later` is from the same client.
    fn holds_up(&self, later: &Self) -> bool {
        match (self.scope(), later.scope()) {
            (Scope::Everything, _) => true,
            (_, Scope::Everything) => !self.parked,
            (Scope::Slot(one), Scope::Slot(other)) => one == other,
            _ => false,
        }
    }
}

#[derive(Default)]
pub(super) struct Queue {
    /// Each client's commands, oldest first. Only its own can hold up its later ones.
    by_client: BTreeMap<ConnectionId, Vec<Waiting>>,
    added: u64,
}

impl Queue {
    pub(super) fn iter(&self) -> impl Iterator<Item = &Waiting> {
        self.by_client.values().flatten()
    }

    pub(super) fn is_empty(&self) -> bool {
        self.iter().next().is_none()
    }

    pub(super) fn of(&self, id: ConnectionId) -> &[Waiting] {
        self.by_client.get(&id).map_or(&[], Vec::as_slice)
    }

    pub(super) fn has(&self, id: ConnectionId, sequence: u16) -> bool {
        self.of(id).iter().any(|waiting| waiting.origin.sequence == sequence)
    }

    pub(super) fn deadline(&self) -> Option<Duration> {
        self.iter().filter_map(|waiting| waiting.wake).min()
    }

    /// Fails if its client has too much waiting.
    pub(super) fn add(&mut self, waiting: Waiting) -> Result<(), Outcome> {
        let own = self.by_client.entry(waiting.origin.connection).or_default();
        let bytes: usize = own.iter().map(|older| older.size).sum();
        if own.len() >= MOST_COMMANDS || bytes + waiting.size > MOST_BYTES {
            return Err(Outcome::Busy);
        }
        own.push(Waiting { number: self.added, ..waiting });
        self.added += 1;
        Ok(())
    }

    /// Empties the queue, and gives its commands oldest first.
    pub(super) fn take_all(&mut self) -> Vec<Waiting> {
        let mut all: Vec<_> = mem::take(&mut self.by_client).into_values().flatten().collect();
        all.sort_by_key(|waiting| waiting.number);
        all
    }

    /// Takes back what [`Self::take_all`] gave, in the same order.
    pub(super) fn put_back(&mut self, waiting: Waiting, wake: Option<Duration>, parked: bool) {
        let own = self.by_client.entry(waiting.origin.connection).or_default();
        own.push(Waiting { wake, parked, ..waiting });
    }

    /// How a command waits, if one that is in the queue holds it up.
    pub(super) fn gate(&self, later: &Waiting) -> Option<Gate> {
        let older = self.of(later.origin.connection).iter().find(|older| older.holds_up(later))?;
        Some(if older.parked { Gate::Park(None) } else { Gate::Wait(None) })
    }

    pub(super) fn take_all_of(&mut self, id: ConnectionId) -> Vec<Waiting> {
        self.by_client.remove(&id).unwrap_or_default()
    }

    pub(super) fn remove(&mut self, id: ConnectionId, sequence: u16) {
        if let Some(own) = self.by_client.get_mut(&id) {
            own.retain(|waiting| waiting.origin.sequence != sequence);
        }
    }
}
