//! The terminal's end of all its connections.
//!
//! Each part keeps its own state: `connections`, `sessions`, `queue`, `tasks`, `slots`, `screen`,
//! `keypad`, `pairings`, `combinations` and `download`. `state` holds them together. Above it,
//! `schedule` decides when a frame's command may run, and `commands` carries it out: at once, or as a
//! task that waits for a card or a person.

mod atr;
mod combinations;
mod commands;
mod config;
mod connections;
mod download;
mod firmware;
mod guessing;
mod keypad;
mod origin;
mod output;
mod pairings;
mod queue;
mod random;
mod schedule;
mod screen;
mod sessions;
mod slots;
mod state;
mod tasks;

use alloc::vec::Vec;
use core::fmt;
use core::net::IpAddr;
use core::time::Duration;

use zeroize::Zeroizing;

use self::commands::{card, entry, pairing};
pub use self::config::TerminalConfig;
use self::connections::{ended, ended_at_limit};
pub use self::firmware::Firmware;
pub use self::keypad::Key;
pub use self::origin::ConnectionId;
pub use self::output::{CardJob, TerminalOutput};
pub use self::pairings::Pairing;
pub use self::screen::Screen;
use self::state::State;
use super::messages::{DISMISSED, DISPLACED};
use super::{Event, Unit};
use crate::iso7816::CardError;

/// A card terminal with slots, a display and a keypad, for several clients at once.
///
/// It never waits: cards are the host's work, given out as [`CardJob`]s. After each call that takes
/// input, drain [`Self::poll_output`] and ask [`Self::poll_timeout`] anew. `now` is the time since
/// any fixed instant.
pub struct Terminal(State);

impl Terminal {
    /// A terminal with empty slots. Session IDs and challenges come from `seed`, which must be
    /// secret and random.
    pub fn new(config: TerminalConfig, seed: [u8; 32]) -> Self {
        Self(State::new(config, seed))
    }

    /// Takes a new connection, with the public key of the client's TLS certificate if it has one.
    /// A full terminal closes its oldest connection without a session, or else the anonymous session
    /// that has been idle longest, or else gives `None`.
    pub fn connect(&mut self, client_key: Option<&[u8]>, now: Duration) -> Option<ConnectionId> {
        let state = self.set_time(now);
        if state.connections.iter().len() >= state.config.most_connections {
            let idle =
                state.connections.iter().map(|(id, _)| id).find(|id| !state.sessions.has(*id));
            let idle = idle.or_else(|| state.idlest_anonymous_session(Duration::ZERO))?;
            state.close(idle, ended_at_limit(DISPLACED, state.config.most_connections));
            schedule::settle(state);
        }
        Some(state.connections.add(client_key, state.config.mode, state.now))
    }

    /// Tells where a connection comes from, so that wrong passwords from one computer do not slow
    /// down the logins of others.
    pub fn set_address(&mut self, id: ConnectionId, address: IpAddr) {
        if let Some(connection) = self.0.connections.get_mut(id) {
            connection.address = Some(address);
        }
    }

    /// Takes bytes from a client, in pieces of any size.
    pub fn receive(&mut self, id: ConnectionId, mut bytes: &[u8], now: Duration) {
        let state = self.set_time(now);
        while let Some(connection) = state.connections.get_mut(id).filter(|_| !bytes.is_empty()) {
            match connection.read(&mut bytes, state.now) {
                Ok(Some(frame)) => schedule::take_frame(state, id, &frame),
                Ok(None) => break,
                Err(error) => state.close(id, error),
            }
            schedule::settle(state);
        }
    }

    /// The bytes to write to a client. Fetch them only when they can be written, so that the
    /// terminal notices a client that does not read.
    pub fn poll_transmit(&mut self, id: ConnectionId) -> Option<Zeroizing<Vec<u8>>> {
        Some(self.0.connections.get_mut(id)?.take_unread()).filter(|unread| !unread.is_empty())
    }

    /// Tells the terminal that a connection is gone. Its cards are deactivated.
    pub fn disconnected(&mut self, id: ConnectionId, now: Duration) {
        self.at(now, |state| drop(state.forget(id)));
    }

    /// Ends a connection in good order.
    pub fn sign_off(&mut self, id: ConnectionId, now: Duration) {
        self.at(now, |state| state.close(id, ended(DISMISSED)));
    }

    /// The next thing for the host to do.
    pub fn poll_output(&mut self) -> Option<TerminalOutput> {
        let State { display, outputs, .. } = &mut self.0;
        let changed = display.take_change().map(TerminalOutput::Display);
        changed
            .or_else(|| display.take_beep().then_some(TerminalOutput::Beep))
            .or_else(|| outputs.pop_front())
    }

    /// When [`Self::handle_timeout`] is due next.
    pub fn poll_timeout(&self) -> Option<Duration> {
        let State { connections, sessions, tasks, queue, downloads, .. } = &self.0;
        let connections = connections.deadline(|id| sessions.has(id));
        [connections, tasks.deadline(), queue.deadline(), downloads.deadline()]
            .into_iter()
            .flatten()
            .min()
    }

    /// Acts on all that is due at `now`.
    pub fn handle_timeout(&mut self, now: Duration) {
        self.at(now, |state| {
            for id in state.connections.iter().map(|(id, _)| id).collect::<Vec<_>>() {
                let State { connections, sessions, now, outputs, .. } = state;
                if let Some(reason) = connections.time_out(id, sessions.has(id), *now, outputs) {
                    state.close(id, reason);
                }
            }
            commands::time_out(state);
            state.downloads.time_out(now);
        });
    }

    /// Takes the result of the slot's [`CardJob`].
    pub fn card_done(&mut self, unit: Unit, result: Result<Vec<u8>, CardError>, now: Duration) {
        self.at(now, |state| card::done(state, unit, result));
    }

    /// Tells the terminal that a slot now holds a card.
    pub fn card_inserted(&mut self, unit: Unit, now: Duration) {
        self.at(now, |state| card::inserted(state, unit));
    }

    /// Tells the terminal that a slot's card is gone.
    pub fn card_removed(&mut self, unit: Unit, now: Duration) {
        self.at(now, |state| card::removed(state, unit));
    }

    /// Adds an empty slot, as when a reader is plugged in.
    pub fn add_slot(&mut self, unit: Unit, now: Duration) {
        self.at(now, |state| {
            let units = &mut state.config.equipment.units;
            if let (true, Err(index)) = (unit.is_slot(), units.binary_search(&unit)) {
                units.insert(index, unit);
                state.announce(&Event::UnitAdded(unit));
            }
        });
    }

    /// Removes a slot with its card. A job that it has must still be finished.
    pub fn remove_slot(&mut self, unit: Unit, now: Duration) {
        self.at(now, |state| {
            if state.has_slot(unit) {
                card::removed(state, unit);
                card::end_tasks_at(state, unit);
                state.config.equipment.units.retain(|other| *other != unit);
                state.announce(&Event::UnitRemoved(unit));
            }
        });
    }

    /// Takes a key. One that no command is waiting for is dropped.
    pub fn press(&mut self, key: Key, now: Duration) {
        self.at(now, |state| entry::press(state, key));
    }

    /// Takes the signature that [`TerminalOutput::Sign`] asked for: r and s for ECDSA, or the bare
    /// RSA value. With `None` the pairing fails.
    pub fn signed(&mut self, id: ConnectionId, signature: Option<&[u8]>, now: Duration) {
        self.at(now, |state| pairing::signed(state, id, signature));
    }

    fn at(&mut self, now: Duration, input: impl FnOnce(&mut State)) {
        input(self.set_time(now));
        schedule::settle(&mut self.0);
    }

    /// Time never runs backwards, and leaves room for every deadline.
    fn set_time(&mut self, now: Duration) -> &mut State {
        self.0.now = self.0.now.max(now.min(Duration::MAX / 2));
        &mut self.0
    }
}

impl fmt::Debug for Terminal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Terminal")
            .field("connections", &self.0.connections.iter().len())
            .field("queued", &self.0.queue.iter().count())
            .field("running", &self.0.tasks.iter().count())
            .finish_non_exhaustive()
    }
}
