//! Envelopes, events, keep-alive and the end of a connection (SICCT 6.1.4).

use alloc::string::ToString;
use alloc::vec::Vec;
use core::mem;
use core::net::IpAddr;
use core::time::Duration;

use zeroize::Zeroizing;

use super::pairing::Challenge;
use super::session::Session;
use super::{ConnectionId, Terminal, TerminalConfig, TerminalOutput};
use crate::Error;
use crate::iso7816::Response;
use crate::report::Phrase;
use crate::sicct::frame::FIRST_EVENT;
use crate::sicct::messages::{CLOSED, DISMISSED, DISPLACED, IDLE, MANY_ERRORS, STALLED, UNREAD};
use crate::sicct::{Event, Frame, FrameKind, FrameReader, Mode, Outcome, ProtocolFault, Unit};

// SICCT 6.1.4.5, 6.1.4.6
const BLOCK_TIMEOUT: Duration = Duration::from_secs(5);
const MESSAGE_TIMEOUT: Duration = Duration::from_secs(300);
const KEEP_ALIVE: Duration = Duration::from_secs(10);
const IDLE_TIMEOUT: Duration = Duration::from_secs(120);
const MOST_ERRORS: u8 = 5;

/// A client that leaves more bytes than this unread is dropped.
const MOST_UNREAD: usize = 512 * 1024;

#[derive(Default)]
pub(super) struct Connection {
    pub client_key: Option<Vec<u8>>,
    pub address: Option<IpAddr>,
    pub session: Option<Session>,
    /// When it connected, or last asked for more than the status.
    pub last_work: Duration,
    pub mode: Mode,
    pub selected_mode: Mode,
    pub wrong_logins: u8,
    pub challenge: Option<Challenge>,
    reader: FrameReader,
    unread: Zeroizing<Vec<u8>>,
    errors: u8,
    events: u16,
    frame_began: Duration,
    last_byte: Duration,
    last_command: Duration,
    last_sent: Duration,
}

/// Where an answer goes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Origin {
    pub connection: ConnectionId,
    pub address: Unit,
    pub sequence: u16,
    /// The most bytes of data that the answer may have.
    pub expected: usize,
}

impl Connection {
    fn stall_deadline(&self) -> Option<Duration> {
        let deadline = (self.last_byte + BLOCK_TIMEOUT).min(self.frame_began + MESSAGE_TIMEOUT);
        self.reader.is_inside_frame().then_some(deadline)
    }

    fn idle_deadline(&self, config: &TerminalConfig) -> Option<Duration> {
        config.keep_alive.then(|| self.last_command + IDLE_TIMEOUT)
    }

    fn keep_alive_due(&self, config: &TerminalConfig) -> Option<Duration> {
        let quiet_since = self.last_sent.max(self.last_command);
        (config.keep_alive && self.session.is_some()).then(|| quiet_since + KEEP_ALIVE)
    }

    pub(super) fn deadline(&self, config: &TerminalConfig) -> Option<Duration> {
        let all = [self.stall_deadline(), self.idle_deadline(config), self.keep_alive_due(config)];
        all.into_iter().flatten().min()
    }
}

pub(super) fn ended(cause: Phrase) -> Error {
    CLOSED.issue().and(cause).into()
}

pub(super) fn ended_at_limit(cause: Phrase, limit: impl ToString) -> Error {
    CLOSED.issue().and(cause).show("limit", limit).into()
}

impl Terminal {
    /// Takes a new connection, with the public key of the client's TLS certificate if it has one.
    /// A full terminal closes its oldest connection without a session, or else the anonymous session
    /// that has been idle longest, or else gives `None`.
    pub fn connect(&mut self, client_key: Option<&[u8]>, now: Duration) -> Option<ConnectionId> {
        self.set_time(now);
        if self.connections.len() >= self.config.most_connections {
            let without_session = self.connections.iter().find(|(_, one)| one.session.is_none());
            let idle = without_session.map(|(id, _)| *id);
            let idle = idle.or_else(|| self.idlest_anonymous_session(Duration::ZERO))?;
            let reason = ended_at_limit(DISPLACED, self.config.most_connections);
            self.at(now, |terminal| terminal.close(idle, reason));
        }
        let id = ConnectionId(self.connections_made);
        self.connections_made += 1;
        let connection = Connection {
            client_key: client_key.map(Into::into),
            mode: self.config.mode,
            selected_mode: self.config.mode,
            last_command: self.now,
            last_work: self.now,
            ..Connection::default()
        };
        self.connections.insert(id, connection);
        Some(id)
    }

    /// Tells where a connection comes from, so that wrong passwords from one computer do not slow
    /// down the logins of others.
    pub fn set_address(&mut self, id: ConnectionId, address: IpAddr) {
        self.connections.get_mut(&id).into_iter().for_each(|one| one.address = Some(address));
    }

    /// Takes bytes from a client, in pieces of any size.
    pub fn receive(&mut self, id: ConnectionId, mut bytes: &[u8], now: Duration) {
        self.set_time(now);
        while let Some(connection) = self.connections.get_mut(&id).filter(|_| !bytes.is_empty()) {
            if !connection.reader.is_inside_frame() {
                connection.frame_began = self.now;
            }
            connection.last_byte = self.now;
            match connection.reader.read(&mut bytes) {
                Ok(Some(frame)) => self.take_frame(id, frame),
                Ok(None) => break,
                Err(error) => self.close(id, error),
            }
            self.settle();
        }
    }

    fn take_frame(&mut self, id: ConnectionId, frame: Frame) {
        let fault = if frame.kind != FrameKind::Command {
            Some(ProtocolFault::MessageType)
        } else if frame.address != Unit::TERMINAL && !self.has_slot(frame.address) {
            Some(ProtocolFault::Address)
        } else if frame.sequence >= FIRST_EVENT || self.is_in_use(id, frame.sequence) {
            Some(ProtocolFault::Sequence)
        } else {
            None
        };
        let Some(connection) = self.connections.get_mut(&id) else { return };
        let Some(fault) = fault else {
            connection.errors = 0;
            connection.last_command = self.now;
            return self.take_command(id, &frame);
        };
        connection.errors += 1;
        let too_many = connection.errors > MOST_ERRORS;
        self.send_event(id, &Event::ProtocolError(fault));
        if too_many {
            self.close(id, ended_at_limit(MANY_ERRORS, MOST_ERRORS));
        }
    }

    /// The bytes to write to a client. Fetch them only when they can be written, so that the
    /// terminal notices a client that does not read.
    pub fn poll_transmit(&mut self, id: ConnectionId) -> Option<Zeroizing<Vec<u8>>> {
        let unread = &mut self.connections.get_mut(&id)?.unread;
        (!unread.is_empty()).then(|| mem::take(unread))
    }

    /// Tells the terminal that a connection is gone. Its cards are deactivated.
    pub fn disconnected(&mut self, id: ConnectionId, now: Duration) {
        self.at(now, |terminal| drop(terminal.forget(id)));
    }

    /// Ends a connection in good order.
    pub fn sign_off(&mut self, id: ConnectionId, now: Duration) {
        self.at(now, |terminal| terminal.close(id, ended(DISMISSED)));
    }

    pub(super) fn close(&mut self, id: ConnectionId, reason: Error) {
        self.send_event(id, &Event::SignOff);
        if let Some(Connection { unread: farewell, .. }) = self.forget(id) {
            self.outputs.push_back(TerminalOutput::Close { connection: id, farewell, reason });
        }
    }

    fn forget(&mut self, id: ConnectionId) -> Option<Connection> {
        let connection = self.connections.remove(&id)?;
        self.outputs.retain(|output| *output != TerminalOutput::Transmit(id));
        // Merely connecting must not clear another client's text.
        if connection.session.is_some() || connection.mode == Mode::Bcs {
            self.reset_units_of(id);
        } else {
            self.end_work_of(id);
        }
        Some(connection)
    }

    /// Whether there was a client to drop.
    pub(super) fn drop_unread(&mut self) -> bool {
        let mut connections = self.connections.iter_mut();
        let Some((&id, connection)) = connections.find(|(_, one)| one.unread.len() > MOST_UNREAD)
        else {
            return false;
        };
        connection.unread = Zeroizing::default();
        self.close(id, ended_at_limit(UNREAD, MOST_UNREAD));
        true
    }

    pub(super) fn time_out_connections(&mut self) {
        let now = self.now;
        let is_due = |deadline: Option<Duration>| deadline.is_some_and(|due| due <= now);
        for id in self.connections.keys().copied().collect::<Vec<_>>() {
            let Some(connection) = self.connections.get(&id) else { continue };
            if is_due(connection.stall_deadline()) {
                let fault = match connection.reader.has_envelope() {
                    true => ProtocolFault::BodyTimeout,
                    false => ProtocolFault::EnvelopeTimeout,
                };
                self.send_event(id, &Event::ProtocolError(fault));
                self.close(id, ended_at_limit(STALLED, BLOCK_TIMEOUT.as_secs()));
            } else if is_due(connection.idle_deadline(&self.config)) {
                self.close(id, ended_at_limit(IDLE, IDLE_TIMEOUT.as_secs()));
            } else if is_due(connection.keep_alive_due(&self.config)) {
                self.send_event(id, &Event::KeepAlive);
            }
        }
    }

    pub(super) fn reply(&mut self, origin: Origin, outcome: Outcome) {
        self.answer(origin, &[], outcome);
    }

    /// Without Le there are no data, and too small an Le is an error (SICCT 5.3.1, 5.12.5).
    pub(super) fn answer(&mut self, origin: Origin, data: &[u8], outcome: Outcome) {
        let response = match origin.expected {
            0 => outcome.status().into(),
            expected if expected < data.len() => Outcome::WrongLe.status().into(),
            _ => Response::new(data, outcome.status()),
        };
        self.pass_on(origin, &Zeroizing::new(response.to_bytes()));
    }

    pub(super) fn pass_on(&mut self, origin: Origin, response: &[u8]) {
        match Frame::new(FrameKind::Response, origin.address, origin.sequence, response) {
            Ok(frame) => self.send(origin.connection, &frame),
            Err(_) => self.reply(origin, Outcome::CardUnreachable),
        }
    }

    pub(super) fn send_event(&mut self, id: ConnectionId, event: &Event) {
        let Some(connection) = self.connections.get_mut(&id) else { return };
        let sequence = FIRST_EVENT + connection.events;
        connection.events = (connection.events + 1) % FIRST_EVENT.wrapping_neg();
        if let Ok(frame) = Frame::new(FrameKind::Event, Unit::TERMINAL, sequence, &event.to_bytes())
        {
            self.send(id, &frame);
        }
    }

    /// To every client with a session.
    pub(super) fn announce(&mut self, event: &Event) {
        for id in self.sessions() {
            self.send_event(id, event);
        }
    }

    fn send(&mut self, id: ConnectionId, frame: &Frame) {
        let Some(connection) = self.connections.get_mut(&id) else { return };
        connection.last_sent = self.now;
        if connection.unread.is_empty() {
            connection.unread = frame.to_bytes();
            self.outputs.push_back(TerminalOutput::Transmit(id));
        } else {
            connection.unread.extend_from_slice(&frame.to_bytes());
        }
    }
}
