//! The client's end of one connection.

mod patience;
mod pending;

use alloc::collections::VecDeque;
use alloc::format;
use alloc::vec::Vec;
use core::time::Duration;

use zeroize::Zeroizing;

use patience::patience;
use pending::{Effect, Numbers, Pending};
pub use pending::{Failure, Ticket};

use super::messages::{CLOSED, FRAME, LOST, SIGNED_OFF, SILENT, WRONG_KIND};
use super::{
    Answer, Command, ControlAction, Event, Frame, FrameKind, FrameReader, Instruction, Login, Mode,
    ProtocolFault, StatusObject, Unit,
};
use crate::Error;

/// Events that the caller has not fetched are dropped beyond this many.
const MOST_EVENTS: usize = 4096;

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
#[non_exhaustive]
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
    /// Whether anything came since the last keep-alive.
    heard: bool,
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
            heard: false,
            closed: None,
            config,
        }
    }

    /// Sends a command to the terminal. Others may still be in flight.
    pub fn send(&mut self, command: &Command, now: Duration) -> Result<Ticket, Error> {
        let effect = match command {
            Command::InitSession(_) => Effect::OpensSession,
            Command::CloseSession(_) => Effect::ClosesSession,
            Command::SelectMode { mode, .. } => Effect::SelectsMode(*mode),
            Command::ResetTerminal { unit: Unit::TERMINAL, .. } => Effect::ResetsTerminal,
            Command::Control {
                action: ControlAction::Query | ControlAction::DiscardQueue, ..
            } => Effect::None,
            Command::Control { sequence, .. } => self
                .numbers
                .taken
                .get(sequence)
                .map_or(Effect::None, |one| Effect::Ends(one.ticket)),
            _ => Effect::None,
        };
        self.submit(Unit::TERMINAL, &command.to_apdu(self.mode)?, effect, patience(command), now)
    }

    /// Sends an APDU as it is: to the card in a slot, or to [`Unit::TERMINAL`].
    pub fn send_apdu(&mut self, to: Unit, apdu: &[u8], now: Duration) -> Result<Ticket, Error> {
        self.submit(to, apdu, Effect::None, 0, now)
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
        effect: Effect,
        seconds: u64,
        now: Duration,
    ) -> Result<Ticket, Error> {
        if let Some(reason) = &self.closed {
            return Err(reason.clone());
        }
        let (sequence, ticket) = self.numbers.draw()?;
        self.unsent.push_back(Frame::new(FrameKind::Command, address, sequence, apdu)?);
        let asked = if address == Unit::TERMINAL { Instruction::of_apdu(apdu) } else { None };
        let time = self.config.timeout.saturating_add(Duration::from_secs(seconds));
        let deadline = Some(now.saturating_add(time));
        self.numbers.taken.insert(sequence, Pending { ticket, address, asked, effect, deadline });
        self.last_command = now;
        Ok(ticket)
    }

    /// Takes bytes from the terminal, in pieces of any size.
    pub fn receive(&mut self, mut bytes: &[u8], _now: Duration) {
        self.heard |= !bytes.is_empty();
        while self.closed.is_none() {
            let result = match self.reader.read(&mut bytes) {
                Ok(None) => break,
                Ok(Some(frame)) => self.take(&frame),
                Err(error) => Err(error),
            };
            if let Err(error) = result {
                self.close(error);
            }
        }
    }

    fn take(&mut self, frame: &Frame) -> Result<(), Error> {
        match frame.kind {
            FrameKind::Response => self.take_response(frame),
            // An event that cannot be read harms no command.
            FrameKind::Event => Event::list_from_bytes(frame.body())
                .unwrap_or_default()
                .into_iter()
                .try_for_each(|event| self.take_event(event)),
            other => {
                let kind = format!("{:02X}", other.code());
                Err(FRAME.issue().and(WRONG_KIND).show("kind", kind).into())
            }
        }
    }

    fn take_response(&mut self, frame: &Frame) -> Result<(), Error> {
        let pending = self.numbers.taken.get(&frame.sequence);
        let Some(pending) = pending.filter(|pending| pending.address == frame.address) else {
            // Late, for a command that was aborted.
            return Ok(());
        };
        let (effect, awaited) = (pending.effect, pending.is_awaited().then_some(pending.ticket));
        let answer = Answer::to(pending.asked, frame.body())?;
        self.numbers.taken.remove(&frame.sequence);
        match effect {
            _ if !answer.outcome().is_success() => {}
            Effect::OpensSession => self.session = Some(answer.session_id().unwrap_or_default()),
            Effect::ClosesSession => self.session = None,
            Effect::SelectsMode(mode) => self.selected_mode = mode,
            Effect::ResetsTerminal => self.mode = self.selected_mode,
            Effect::Ends(ticket) => {
                if let Some(sequence) = self.sequence_of(ticket) {
                    self.fail(sequence, Failure::Aborted);
                }
            }
            Effect::None | Effect::KeepsAlive => {}
        }
        self.events.extend(awaited.map(|ticket| ClientEvent::Answered(ticket, answer)));
        Ok(())
    }

    fn take_event(&mut self, event: Event) -> Result<(), Error> {
        if self.events.len() < MOST_EVENTS {
            self.events.push_back(ClientEvent::Terminal(event.clone()));
        }
        match event {
            Event::SignOff => return Err(CLOSED.issue().and(SIGNED_OFF).into()),
            Event::ProtocolError(ProtocolFault::Address) => self.blame_address(),
            _ => {}
        }
        Ok(())
    }

    /// The event does not say which frame it means. That is certain only while all card commands
    /// are for one slot; otherwise the command times out.
    fn blame_address(&mut self) {
        let to_cards = self.numbers.matching(|pending| pending.address != Unit::TERMINAL);
        let address = |sequence| self.numbers.taken.get(sequence).map(|pending| pending.address);
        if let [oldest, others @ ..] = &to_cards[..]
            && others.iter().all(|other| address(other) == address(oldest))
        {
            self.fail(*oldest, Failure::Discarded);
        }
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
            self.time_out(sequence);
        }
        if self.keep_alive_due().is_some_and(|due| due <= now) {
            let status = Command::GetStatus { unit: Unit::TERMINAL, object: StatusObject::Slots };
            self.heard = false;
            let apdu = status.to_apdu(self.mode);
            let sent = apdu
                .and_then(|apdu| self.submit(Unit::TERMINAL, &apdu, Effect::KeepsAlive, 0, now));
            if let Err(error) = sent {
                self.close(error);
            }
        }
    }

    fn time_out(&mut self, sequence: u16) {
        if self.unsent.iter().any(|frame| frame.sequence == sequence) {
            return self.fail(sequence, Failure::NotSent);
        }
        let Some(pending) = self.numbers.taken.get_mut(&sequence) else { return };
        pending.deadline = None;
        if pending.effect != Effect::KeepsAlive {
            self.events.push_back(ClientEvent::Failed(pending.ticket, Failure::TimedOut));
        // A terminal may leave GET STATUS behind a long command, which has its own deadline.
        } else if !self.heard && !self.numbers.taken.values().any(Pending::is_awaited) {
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

impl core::fmt::Debug for Client {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("Client").field("pending", &self.numbers.taken).finish_non_exhaustive()
    }
}
