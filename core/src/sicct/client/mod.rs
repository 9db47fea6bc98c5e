//! The client's end of one connection.

mod extra_time;
mod pending;
mod receiving;

use alloc::collections::VecDeque;
use alloc::vec::Vec;
use core::fmt;
use core::time::Duration;

use zeroize::Zeroizing;

use extra_time::extra_time;
use pending::{Effect, Numbers, Pending};
pub use pending::{Failure, Ticket};

use super::messages::{CLOSED, LOST, SILENT};
use super::{
    Answer, Command, ControlAction, Equipment, Event, Frame, FrameKind, FrameReader, Instruction,
    Login, Mode, StatusObject, Unit,
};
use crate::Error;

/// How a [`Client`] behaves.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ClientConfig {
    /// How long an answer may take, beyond what the command lets a person take. 10 s by default,
    /// and SICCT 6.1.4.8 asks for at least 3 s.
    pub timeout: Duration,
    /// After how long without a command GET STATUS is sent. 10 s by default (SICCT 6.1.4.5).
    pub keep_alive: Option<Duration>,
    /// The mode that the terminal starts in.
    pub mode: Mode,
    /// The first sequence number.
    pub first_sequence: u16,
}

impl Default for ClientConfig {
    fn default() -> Self {
        let ten = Duration::from_secs(10);
        Self { timeout: ten, keep_alive: Some(ten), mode: Mode::Sicct, first_sequence: 0 }
    }
}

/// What a [`Client`] has to tell. Each ticket is either answered or fails, exactly once.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub enum ClientEvent {
    /// A command's answer, whatever its status.
    Answered(Ticket, Answer),
    /// A command will get no answer.
    Failed(Ticket, Failure),
    /// The terminal told something unasked.
    Terminal(Event),
    /// The connection is over, and why. Nothing follows.
    Closed(Error),
}

/// The client's end of one connection. It never sends a command twice; to reconnect, make a new one.
///
/// After each call that takes input, drain [`Self::poll_transmit`] and [`Self::poll_event`], and
/// ask [`Self::poll_timeout`] anew. `now` is the time since any fixed instant.
pub struct Client {
    config: ClientConfig,
    reader: FrameReader,
    numbers: Numbers,
    unsent: VecDeque<Frame>,
    events: VecDeque<ClientEvent>,
    session: Option<Zeroizing<Vec<u8>>>,
    mode: Mode,
    selected_mode: Mode,
    last_command: Duration,
    last_heard: Duration,
    closed: Option<Error>,
}

impl Client {
    /// A client whose connection has just been made.
    pub fn new(config: ClientConfig, now: Duration) -> Self {
        Self {
            reader: FrameReader::new(),
            numbers: Numbers::starting_at(config.first_sequence),
            unsent: VecDeque::new(),
            events: VecDeque::new(),
            session: None,
            mode: config.mode,
            selected_mode: config.mode,
            last_command: now,
            last_heard: now,
            closed: None,
            config,
        }
    }

    /// Sends a command to the terminal. Others may still be in flight.
    pub fn send(&mut self, command: &Command, now: Duration) -> Result<Ticket, Error> {
        self.submit(Unit::TERMINAL, &command.to_apdu(self.mode)?, Some(command), now)
    }

    /// Sends an APDU as it is: to the card in a slot, or to [`Unit::TERMINAL`]. One that is a valid
    /// [`Command`] has the same time and effect as with [`Self::send`].
    pub fn send_apdu(&mut self, to: Unit, apdu: &[u8], now: Duration) -> Result<Ticket, Error> {
        let read = || Command::from_apdu(apdu, self.mode, &Equipment::of_any_terminal()).ok();
        let command = if to == Unit::TERMINAL { read() } else { None };
        self.submit(to, apdu, command.as_ref(), now)
    }

    /// Closes the session that [`Command::InitSession`] opened.
    pub fn close_session(&mut self, now: Duration) -> Result<Ticket, Error> {
        let login = Login::anonymous().with_session(self.session.as_ref().map_or(&[], |id| id));
        self.send(&Command::CloseSession(login), now)
    }

    /// Asks the terminal to abort a command, which fails with [`Failure::Aborted`] if it agrees.
    /// Returns the ticket of that request, or `None` if the command is over already.
    pub fn abort(&mut self, ticket: Ticket, now: Duration) -> Result<Option<Ticket>, Error> {
        let request = |sequence| Command::Control { action: ControlAction::Abort, sequence };
        self.sequence_of(ticket).map(|sequence| self.send(&request(sequence), now)).transpose()
    }

    /// The sequence number of a command in flight, for [`Command::Control`].
    pub fn sequence_of(&self, ticket: Ticket) -> Option<u16> {
        self.numbers.sequence_of(ticket)
    }

    /// Whether a session is open.
    pub fn has_session(&self) -> bool {
        self.session.is_some()
    }

    fn submit(
        &mut self,
        address: Unit,
        apdu: &[u8],
        command: Option<&Command>,
        now: Duration,
    ) -> Result<Ticket, Error> {
        if let Some(reason) = &self.closed {
            return Err(reason.clone());
        }
        let (sequence, ticket) = self.numbers.draw()?;
        self.unsent.push_back(Frame::new(FrameKind::Command, address, sequence, apdu)?);
        let asked = if address == Unit::TERMINAL { Instruction::of_apdu(apdu) } else { None };
        let effect = command.map_or(Effect::None, |command| self.numbers.effect_of(command));
        let time =
            self.config.timeout.saturating_add(Duration::from_secs(command.map_or(0, extra_time)));
        let deadline = Some(now.saturating_add(time));
        self.numbers.taken.insert(sequence, Pending { ticket, address, asked, effect, deadline });
        self.last_command = now;
        Ok(ticket)
    }

    /// Frees the number. A command that has not left is withdrawn, so it never will.
    fn fail(&mut self, sequence: u16, failure: Failure) {
        let position = self.unsent.iter().position(|frame| frame.sequence == sequence);
        let withdrawn = position.and_then(|position| self.unsent.remove(position));
        let failure = if withdrawn.is_some() { Failure::NotSent } else { failure };
        let pending = self.numbers.taken.remove(&sequence).filter(Pending::is_awaited);
        self.events.extend(pending.map(|pending| ClientEvent::Failed(pending.ticket, failure)));
    }

    /// Tells the client that the connection is gone.
    pub fn disconnected(&mut self) {
        self.close(CLOSED.issue().and(LOST).into());
    }

    fn close(&mut self, reason: Error) {
        if self.closed.is_none() {
            for sequence in self.numbers.matching(|_| true) {
                self.fail(sequence, Failure::Lost);
            }
            self.session = None;
            self.closed = Some(reason.clone());
            self.events.push_back(ClientEvent::Closed(reason));
        }
    }

    /// Acts on all that is due at `now`.
    pub fn handle_timeout(&mut self, now: Duration) {
        for sequence in self.numbers.matching(|one| one.deadline.is_some_and(|due| due <= now)) {
            self.time_out(sequence, now);
        }
        if self.keep_alive_due().is_some_and(|due| due <= now) {
            let status = Command::GetStatus { unit: Unit::TERMINAL, object: StatusObject::Slots };
            match self.send(&status, now) {
                Ok(ticket) => self.numbers.mark_as_keep_alive(ticket),
                Err(error) => self.close(error),
            }
        }
    }

    fn time_out(&mut self, sequence: u16, now: Duration) {
        if self.unsent.iter().any(|frame| frame.sequence == sequence) {
            return self.fail(sequence, Failure::NotSent);
        }
        let Some(pending) = self.numbers.taken.get_mut(&sequence) else { return };
        pending.deadline = None;
        let silent = now.saturating_sub(self.last_heard) >= self.config.timeout;
        if pending.effect != Effect::KeepsAlive {
            self.events.push_back(ClientEvent::Failed(pending.ticket, Failure::TimedOut));
        // A terminal may leave GET STATUS behind a long command, which has its own deadline.
        } else if silent && !self.numbers.taken.values().any(Pending::is_awaited) {
            self.close(CLOSED.issue().and(SILENT).into());
        }
    }

    fn keep_alive_due(&self) -> Option<Duration> {
        let pause = self.config.keep_alive.filter(|_| self.closed.is_none())?;
        Some(self.last_command.saturating_add(pause))
    }

    /// When [`Self::handle_timeout`] is due next.
    pub fn poll_timeout(&self) -> Option<Duration> {
        let deadlines = self.numbers.taken.values().filter_map(|pending| pending.deadline);
        deadlines.chain(self.keep_alive_due()).min()
    }

    /// The next frame to write. From here on its command counts as sent.
    pub fn poll_transmit(&mut self) -> Option<Zeroizing<Vec<u8>>> {
        self.unsent.pop_front().map(|frame| frame.to_bytes())
    }

    /// The next thing to tell the caller.
    pub fn poll_event(&mut self) -> Option<ClientEvent> {
        self.events.pop_front()
    }
}

impl fmt::Debug for Client {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Client").field("pending", &self.numbers.taken).finish_non_exhaustive()
    }
}
