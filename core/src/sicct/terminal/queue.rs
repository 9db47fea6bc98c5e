//! Which command runs when (SICCT 5.5.4, 6.1.4.3).
//!
//! A command waits for its own client's work on the card, and REQUEST ICC waits for its turn at a
//! slot. Whatever would have to wait for a person is answered "busy".

use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use core::mem;
use core::time::Duration;

use zeroize::Zeroizing;

use super::connection::Origin;
use super::{ConnectionId, Terminal};
use crate::iso7816;
use crate::sicct::{Command, Frame, Mode, Outcome, PairingStep, Unit};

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
    pub wake: Option<Duration>,
    /// Whether it waits for another client, itself or behind one that does.
    parked: bool,
    size: usize,
}

/// What a command must not overtake.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Scope {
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
    fn scope(&self) -> Scope {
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
    fn is_urgent(&self) -> bool {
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

impl Terminal {
    pub(super) fn is_in_use(&self, id: ConnectionId, sequence: u16) -> bool {
        let queued = self.queue.iter().map(|waiting| waiting.origin);
        let mut origins = queued.chain(self.tasks.iter().map(|task| task.origin));
        origins.any(|origin| origin.connection == id && origin.sequence == sequence)
    }

    pub(super) fn take_command(&mut self, id: ConnectionId, frame: &Frame) {
        let Some(connection) = self.connections.get_mut(&id) else { return };
        let (address, sequence, body) = (frame.address, frame.sequence, frame.body());
        let mut origin = Origin { connection: id, address, sequence, expected: 0 };
        let request = if address == Unit::TERMINAL {
            origin.expected = iso7816::Command::from_bytes(body).map_or(0, |apdu| apdu.expected());
            Command::from_apdu(body, connection.mode, &self.config.equipment).map(Request::Terminal)
        } else if body.len() < 4 {
            Err(Outcome::WrongLc)
        } else {
            Ok(Request::Card(body.to_vec().into()))
        };
        if !matches!(request, Ok(Request::Terminal(Command::Pair(PairingStep::Prove(_))))) {
            connection.challenge = None;
        }
        if !matches!(request, Err(_) | Ok(Request::Terminal(Command::GetStatus { .. }))) {
            connection.last_work = self.now;
        }
        let (arrived, size) = (self.now, body.len());
        match request {
            Ok(request) => {
                self.enqueue(Waiting { origin, request, arrived, wake: None, parked: false, size });
            }
            Err(fault) => self.reply(origin, fault),
        }
    }

    fn enqueue(&mut self, waiting: Waiting) {
        let id = waiting.origin.connection;
        let own = self.queue.iter().filter(|other| other.origin.connection == id);
        let (count, bytes) = own.fold((0, 0), |(count, bytes), one| (count + 1, bytes + one.size));
        if waiting.is_urgent() {
            match self.admit(&waiting) {
                Ok(()) => self.run(waiting),
                Err(refusal) => self.reply(waiting.origin, refusal),
            }
        } else if count >= MOST_COMMANDS || bytes + waiting.size > MOST_BYTES {
            self.reply(waiting.origin, Outcome::Busy);
        } else {
            self.queue.push(waiting);
        }
    }

    /// Starts whatever can start, oldest first. While a command runs, the queue holds only older ones.
    pub(super) fn advance_queue(&mut self) {
        let mut again = !self.queue.is_empty();
        while mem::take(&mut again) {
            let mut places = BTreeMap::new();
            for waiting in mem::take(&mut self.queue) {
                let own: &mut Vec<usize> = places.entry(waiting.origin.connection).or_default();
                let length = self.queue.len();
                match self.gate(&waiting, own) {
                    Gate::Refuse(outcome) => self.reply(waiting.origin, outcome),
                    Gate::Run => {
                        // It may free a slot for an older command.
                        again |= length > 0;
                        self.run(waiting);
                    }
                    Gate::Wait(wake) => self.queue.push(Waiting { wake, parked: false, ..waiting }),
                    Gate::Park(wake) => self.queue.push(Waiting { wake, parked: true, ..waiting }),
                }
                own.extend(length..self.queue.len());
                // The command has discarded others.
                if self.queue.len() < length {
                    places = self.places();
                }
            }
        }
    }

    /// Where each client's commands stand in the queue. Only those can hold up its later ones, and
    /// searching all for each would take quadratic time.
    fn places(&self) -> BTreeMap<ConnectionId, Vec<usize>> {
        let mut places = BTreeMap::<_, Vec<_>>::new();
        for (place, waiting) in self.queue.iter().enumerate() {
            places.entry(waiting.origin.connection).or_default().push(place);
        }
        places
    }

    /// `places` are those of its client's older commands.
    fn gate(&mut self, waiting: &Waiting, places: &[usize]) -> Gate {
        let id = waiting.origin.connection;
        let mut older = places.iter().filter_map(|place| self.queue.get(*place));
        if let Some(older) = older.find(|older| older.holds_up(waiting)) {
            return if older.parked { Gate::Park(None) } else { Gate::Wait(None) };
        }
        if let Err(refusal) = self.admit(waiting) {
            return Gate::Refuse(refusal);
        }
        if let Request::Terminal(Command::InitSession(login) | Command::CloseSession(login)) =
            &waiting.request
            && !login.is_anonymous()
            && let Some(connection) = self.connections.get(&id)
            && let Some(due) =
                self.guesses.next_try(connection.address).filter(|due| self.now < *due)
        {
            return Gate::Wait(Some(due));
        }
        let mut own = self.tasks.iter().filter(|task| task.origin.connection == id);
        let one_at_a_time = self.connections.get(&id).is_some_and(|one| one.mode == Mode::Bcs);
        let scope = waiting.scope();
        let in_the_way = own.find(|task| match scope {
            Scope::Everything => task.is_with_card(),
            Scope::Slot(slot) => one_at_a_time || task.slot == Some(slot),
            Scope::Nothing => one_at_a_time,
        });
        match (in_the_way, scope) {
            (Some(task), _) if task.is_with_card() => Gate::Wait(None),
            (Some(_), _) => Gate::Refuse(Outcome::Busy),
            (None, Scope::Slot(slot)) => self.gate_slot(slot, waiting),
            (None, _) => Gate::Run,
        }
    }

    /// Each is answered, since the client cannot know which had started.
    pub(super) fn discard_queue_of(&mut self, id: ConnectionId) {
        let own: Vec<_> = self.queue.extract_if(.., |one| one.origin.connection == id).collect();
        for waiting in own {
            self.reply(waiting.origin, Outcome::Busy);
        }
    }
}
