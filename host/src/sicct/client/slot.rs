//! A slot as a card.

use std::time::Instant;

use tillseal_core::iso7816::{Card, CardError};
use tillseal_core::report::Language;
use tillseal_core::sicct::{Answer, CardReport, Command, Dialog, Outcome, Pps, Unit};

use super::Client;
use super::dial::Pauses;
use crate::sicct::SicctError;

/// How often a sequence tries anew when its connection fails before it has begun.
const RETRIES: u32 = 2;

/// The card in a slot of a terminal. A sequence requests the card, waiting while another client has
/// it, and ends by deactivating it, so that a verified PIN serves nobody else.
#[derive(Debug)]
pub struct Slot {
    client: Client,
    unit: Unit,
    /// During a sequence: the connection that holds the card. No other may carry its commands.
    connection: Option<u64>,
}

impl Slot {
    pub(super) fn new(client: Client, number: u8) -> Self {
        Self { client, unit: Unit::slot(number), connection: None }
    }

    /// Within a sequence, runs a command of the terminal, such as a PIN entry for this card.
    pub fn run(&mut self, command: &Command) -> Result<Answer, SicctError> {
        self.client
            .start_on(self.held()?, Unit::TERMINAL, |machine, now| machine.send(command, now))?
            .wait()
    }

    fn held(&self) -> Result<u64, SicctError> {
        self.client.shared().current();
        self.connection.ok_or_else(|| SicctError::Unreachable("no sequence is open".into()))
    }

    /// Activating is no card command, and leaves nothing behind on a lost connection. So it may be
    /// repeated.
    fn activate(&mut self, deadline: Instant) -> Result<Vec<u8>, CardError> {
        let (mut pauses, mut retries) = (Pauses::until(deadline), 0..RETRIES);
        loop {
            match self.request(deadline) {
                Ok(answer) if answer.outcome() == Outcome::Busy && pauses.sleep() => {}
                Ok(answer) => return self.atr(&answer),
                Err(SicctError::Unreachable(reason) | SicctError::OutcomeUnknown(reason)) => {
                    self.hang_up();
                    if retries.next().is_none() || !pauses.sleep() {
                        return Err(SicctError::Unreachable(reason).into());
                    }
                }
                Err(error) => return Err(error.into()),
            }
        }
    }

    fn request(&mut self, deadline: Instant) -> Result<Answer, SicctError> {
        self.connection = Some(self.client.shared().connect()?);
        let (slot, report) = (self.unit, CardReport::Atr);
        // First without a waiting time, which would also be spent on an empty slot.
        let mut answer =
            self.run(&Command::RequestCard { slot, report, dialog: Dialog::silent() })?;
        let seconds = deadline.saturating_duration_since(Instant::now()).as_secs().min(255) as u8;
        if answer.outcome() == Outcome::Busy && seconds > 0 {
            let dialog = Dialog::silent().waiting(seconds);
            let queued = self.run(&Command::RequestCard { slot, report, dialog })?;
            answer = if queued.outcome() == Outcome::NoTimer { answer } else { queued };
        }
        if answer.outcome() != Outcome::AlreadyActive {
            return Ok(answer);
        }
        self.run(&Command::ResetCard {
            slot,
            warm: false,
            pps: Pps::Automatic,
            interface_status: false,
            report,
        })
    }

    fn atr(&self, answer: &Answer) -> Result<Vec<u8>, CardError> {
        use CardError::{NotSent, Unusable};
        let outcome = answer.outcome();
        let reason = |meaning| {
            format!("{} of the terminal: {meaning} ({:04X})", self.unit, outcome.status().word())
        };
        Err(match outcome {
            _ if outcome.is_success() => {
                return Ok(answer.atr().map_err(SicctError::Content)?.into());
            }
            Outcome::NoCardInTime => NotSent(reason("it holds no card")),
            Outcome::Busy => NotSent(reason("another client holds the card")),
            Outcome::WrongParameters | Outcome::InvalidObject => {
                Unusable(reason("there is no such slot"))
            }
            Outcome::NotAllowed | Outcome::UnknownClient => {
                Unusable(reason("this client may not use cards; it may need pairing"))
            }
            _ => NotSent(reason(outcome.meaning(Language::English))),
        })
    }

    fn hang_up(&self) {
        self.connection.inspect(|number| self.client.shared().with(|state| state.hang_up(*number)));
    }

    fn let_go(&mut self) {
        self.connection = None;
        self.client.shared().with(|state| state.reserved.remove(&self.unit));
    }
}

impl Card for Slot {
    fn begin(&mut self) -> Result<Vec<u8>, CardError> {
        self.end();
        let shared = self.client.shared();
        let deadline = Instant::now() + shared.timeout;
        // The terminal keeps connections apart, but not the threads that share one.
        let reserved =
            shared.wait(deadline, |state| state.reserved.insert(self.unit).then_some(()));
        reserved
            .ok_or_else(|| CardError::NotSent(format!("another thread holds {}", self.unit)))?;
        self.activate(deadline).inspect_err(|_| self.let_go())
    }

    fn transmit(&mut self, command: &[u8]) -> Result<Vec<u8>, CardError> {
        let pending = self.client.start_on(self.held()?, self.unit, |machine, now| {
            machine.send_apdu(self.unit, command, now)
        })?;
        pending.wait()?.card_response()
    }

    fn end(&mut self) {
        if self.connection.is_none() {
            return;
        }
        let eject = Command::EjectCard { slot: self.unit, keep: true, dialog: Dialog::silent() };
        match self.run(&eject).map(|answer| answer.outcome()) {
            // Busy means that another client has the card by now.
            Ok(outcome) if outcome.is_success() || outcome == Outcome::Busy => {}
            // The end of the session frees the card too.
            _ => self.hang_up(),
        }
        self.let_go();
    }

    fn is_real(&self) -> bool {
        true
    }
}

impl Drop for Slot {
    fn drop(&mut self) {
        self.end();
    }
}
