//! What the client makes of the terminal's frames.

use alloc::format;
use core::time::Duration;

use super::pending::Effect;
use super::{Client, ClientEvent, Failure};
use crate::Error;
use crate::sicct::messages::{CLOSED, FRAME, SIGNED_OFF, WRONG_KIND};
use crate::sicct::{Answer, Event, Frame, FrameKind, ProtocolFault, Unit};

/// Events that the caller has not fetched are dropped beyond this many.
const MOST_EVENTS: usize = 4096;

impl Client {
    /// Takes bytes from the terminal, in pieces of any size.
    pub fn receive(&mut self, mut bytes: &[u8], now: Duration) {
        if !bytes.is_empty() {
            self.last_heard = now;
        }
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
            Effect::ClosesSession => (self.session, self.selected_mode) = (None, self.mode),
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

    /// The event does not say which frame it means. That is certain only if one card command is in
    /// flight; otherwise the command times out.
    fn blame_address(&mut self) {
        if let [only] = self.numbers.matching(|pending| pending.address != Unit::TERMINAL)[..] {
            self.fail(only, Failure::Discarded);
        }
    }
}
