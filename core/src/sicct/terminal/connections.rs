//! Envelopes, events, keep-alive and the end of a connection (SICCT 6.1.4).

use alloc::collections::BTreeMap;
use alloc::string::ToString;
use alloc::vec::Vec;
use core::mem;
use core::net::IpAddr;
use core::time::Duration;

use zeroize::Zeroizing;

use super::origin::ConnectionId;
use super::output::{Outputs, TerminalOutput};
use crate::Error;
use crate::report::Phrase;
use crate::sicct::frame::FIRST_EVENT;
use crate::sicct::messages::{CLOSED, IDLE, MANY_ERRORS, STALLED, UNREAD};
use crate::sicct::{Event, Frame, FrameKind, FrameReader, Mode, ProtocolFault, Unit};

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
    /// When it connected, or last asked for more than the status.
    pub last_work: Duration,
    pub mode: Mode,
    /// The mode after the next reset.
    pub selected_mode: Mode,
    reader: FrameReader,
    unread: Zeroizing<Vec<u8>>,
    errors: u8,
    events: u16,
    frame_began: Duration,
    last_byte: Duration,
    last_command: Duration,
    last_sent: Duration,
}

impl Connection {
    /// Takes bytes up to the end of the next frame.
    pub(super) fn read(
        &mut self,
        bytes: &mut &[u8],
        now: Duration,
    ) -> Result<Option<Frame>, Error> {
        if !self.reader.is_inside_frame() {
            self.frame_began = now;
        }
        self.last_byte = now;
        self.reader.read(bytes)
    }

    pub(super) fn note_command(&mut self, now: Duration) {
        (self.errors, self.last_command) = (0, now);
    }

    /// Counts a faulty envelope. Gives the reason to close, after too many in a row.
    pub(super) fn note_error(&mut self) -> Option<Error> {
        self.errors += 1;
        (self.errors > MOST_ERRORS).then(|| ended_at_limit(MANY_ERRORS, MOST_ERRORS))
    }

    pub(super) fn take_unread(&mut self) -> Zeroizing<Vec<u8>> {
        mem::take(&mut self.unread)
    }

    /// When a frame has stalled, when the client is idle, and when KEEP ALIVE is due.
    fn deadlines(&self, keeps_alive: bool, has_session: bool) -> [Option<Duration>; 3] {
        let stalled = (self.last_byte + BLOCK_TIMEOUT).min(self.frame_began + MESSAGE_TIMEOUT);
        let quiet_since = self.last_sent.max(self.last_command);
        [
            self.reader.is_inside_frame().then_some(stalled),
            keeps_alive.then(|| self.last_command + IDLE_TIMEOUT),
            (keeps_alive && has_session).then(|| quiet_since + KEEP_ALIVE),
        ]
    }
}

pub(super) fn ended(cause: Phrase) -> Error {
    CLOSED.issue().and(cause).into()
}

pub(super) fn ended_at_limit(cause: Phrase, limit: impl ToString) -> Error {
    CLOSED.issue().and(cause).show("limit", limit).into()
}

pub(super) struct Connections {
    open: BTreeMap<ConnectionId, Connection>,
    made: u64,
    keeps_alive: bool,
}

impl Connections {
    pub(super) fn new(keeps_alive: bool) -> Self {
        Self { open: BTreeMap::new(), made: 0, keeps_alive }
    }

    pub(super) fn add(&mut self, key: Option<&[u8]>, mode: Mode, now: Duration) -> ConnectionId {
        let id = ConnectionId(self.made);
        self.made += 1;
        let connection = Connection {
            client_key: key.map(Into::into),
            mode,
            selected_mode: mode,
            last_command: now,
            last_work: now,
            ..Connection::default()
        };
        self.open.insert(id, connection);
        id
    }

    pub(super) fn remove(&mut self, id: ConnectionId, outputs: &mut Outputs) -> Option<Connection> {
        outputs.retain(|output| *output != TerminalOutput::Transmit(id));
        self.open.remove(&id)
    }

    /// Oldest first.
    pub(super) fn iter(&self) -> impl ExactSizeIterator<Item = (ConnectionId, &Connection)> {
        self.open.iter().map(|(id, connection)| (*id, connection))
    }

    pub(super) fn get(&self, id: ConnectionId) -> Option<&Connection> {
        self.open.get(&id)
    }

    pub(super) fn get_mut(&mut self, id: ConnectionId) -> Option<&mut Connection> {
        self.open.get_mut(&id)
    }

    pub(super) fn mode_of(&self, id: ConnectionId) -> Mode {
        self.get(id).map_or(Mode::Sicct, |connection| connection.mode)
    }

    /// Finds a client that does not read, and drops its bytes. Gives the reason to close it.
    pub(super) fn take_overflowing(&mut self) -> Option<(ConnectionId, Error)> {
        let (id, connection) =
            self.open.iter_mut().find(|(_, it)| it.unread.len() > MOST_UNREAD)?;
        connection.take_unread();
        Some((*id, ended_at_limit(UNREAD, MOST_UNREAD)))
    }

    pub(super) fn deadline(&self, has_session: impl Fn(ConnectionId) -> bool) -> Option<Duration> {
        let all = self.iter().flat_map(|(id, it)| it.deadlines(self.keeps_alive, has_session(id)));
        all.flatten().min()
    }

    /// Sends what is due on a connection. Gives the reason to close it, if its time is up.
    pub(super) fn time_out(
        &mut self,
        id: ConnectionId,
        has_session: bool,
        now: Duration,
        outputs: &mut Outputs,
    ) -> Option<Error> {
        let connection = self.get(id)?;
        let deadlines = connection.deadlines(self.keeps_alive, has_session);
        match deadlines.map(|deadline| deadline.is_some_and(|due| due <= now)) {
            [true, ..] => {
                let fault = match connection.reader.has_envelope() {
                    true => ProtocolFault::BodyTimeout,
                    false => ProtocolFault::EnvelopeTimeout,
                };
                self.send_event(id, &Event::ProtocolError(fault), now, outputs);
                Some(ended_at_limit(STALLED, BLOCK_TIMEOUT.as_secs()))
            }
            [_, true, _] => Some(ended_at_limit(IDLE, IDLE_TIMEOUT.as_secs())),
            [.., true] => {
                self.send_event(id, &Event::KeepAlive, now, outputs);
                None
            }
            _ => None,
        }
    }

    pub(super) fn send_event(
        &mut self,
        id: ConnectionId,
        event: &Event,
        now: Duration,
        outputs: &mut Outputs,
    ) {
        let Some(connection) = self.get_mut(id) else { return };
        let sequence = FIRST_EVENT + connection.events;
        connection.events = (connection.events + 1) % FIRST_EVENT.wrapping_neg();
        if let Ok(frame) = Frame::new(FrameKind::Event, Unit::TERMINAL, sequence, &event.to_bytes())
        {
            self.send(id, &frame, now, outputs);
        }
    }

    pub(super) fn send(
        &mut self,
        id: ConnectionId,
        frame: &Frame,
        now: Duration,
        outputs: &mut Outputs,
    ) {
        let Some(connection) = self.get_mut(id) else { return };
        connection.last_sent = now;
        if connection.unread.is_empty() {
            connection.unread = frame.to_bytes();
            outputs.push_back(TerminalOutput::Transmit(id));
        } else {
            connection.unread.extend_from_slice(&frame.to_bytes());
        }
    }
}
