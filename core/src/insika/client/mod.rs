//! The till's side: dialogues with a TIM over any [`Card`], and signing exactly once (TIM 3.6).

mod dialogue;
mod order;
mod state;
mod stored;

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::fmt;

use self::dialogue::Dialogue;
pub use self::order::Order;
use self::order::Pending;
pub use self::state::State;
use super::{
    Answer, CardStatus, Command, MemoryStatus, Mode, Months, Query, Record, Refusal, ReportRequest,
    Sequence, TimError,
};
use crate::crypto::Certificate;
use crate::iso7816::{Card, CardError, Exclusive, Response};

/// How often a dialogue is begun before a broken connection counts as a failure.
const ATTEMPTS: usize = 3;

/// All that a card tells about itself.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub struct Survey {
    /// Its mode.
    pub mode: Mode,
    /// Its extended status.
    pub status: CardStatus,
    /// The months with turnover.
    pub booked: Months,
    /// The state of its stores. Cards before V.2.1.0 do not give it.
    pub memory: Option<MemoryStatus>,
}

/// Talks to a TIM. Each call is a sequence of its own, so the card may be reset between two.
pub struct Client {
    card: Box<dyn Card>,
    mode: Mode,
}

impl Client {
    /// Touches nothing yet.
    pub fn new(card: impl Card + 'static) -> Self {
        Self { card: Box::new(card), mode: Mode::P256 }
    }

    /// The card's extended status.
    pub fn status(&mut self) -> Result<CardStatus, TimError> {
        self.talk(ATTEMPTS, |card| card.status())
    }

    /// All that the card tells about itself.
    pub fn survey(&mut self) -> Result<Survey, TimError> {
        let (status, booked, memory) = self.talk(ATTEMPTS, |card| {
            let mut ask = |query| card.run(&Command::GetData(query));
            let memory = match ask(Query::MemoryStatus) {
                Ok(Answer::MemoryStatus(memory)) => Some(memory),
                Ok(_) | Err(TimError::Refused(_)) => None,
                Err(error) => return Err(error),
            };
            match ask(Query::BookedMonths)? {
                Answer::BookedMonths(booked) => Ok((card.status()?, booked, memory)),
                _ => Err(TimError::NotATim),
            }
        })?;
        Ok(Survey { mode: self.mode, status, booked, memory })
    }

    /// The card's certificate.
    pub fn certificate(&mut self) -> Result<Certificate, TimError> {
        self.talk(ATTEMPTS, |card| card.certificate())
    }

    /// Has the card hash `data`. [`Mode::hash`] gives the same, much faster.
    pub fn hash(&mut self, data: &[u8]) -> Result<Vec<u8>, TimError> {
        self.talk(ATTEMPTS, |card| card.hash(data))
    }

    /// Sends any one command. A transaction or a report is sent once, whatever becomes of it, and an
    /// unsigned report replaces the answer that [`Self::recover`] may need. A till signs with
    /// [`Self::sign`].
    pub fn run(&mut self, command: &Command) -> Result<Answer, TimError> {
        let writes = matches!(command, Command::Transaction(_) | Command::Report(_));
        self.talk(if writes { 1 } else { ATTEMPTS }, |card| {
            if let Command::ReadCertificate(..) = command {
                card.run(&Command::SelectFile(super::command::CERTIFICATE_FILE))?;
            }
            card.run(command)
        })
    }

    /// The state of a till that begins with this card, wherever its numbers stand.
    pub fn connect(&mut self) -> Result<State, TimError> {
        let (status, certificate) =
            self.talk(ATTEMPTS, |card| Ok((card.status()?, card.certificate()?)))?;
        let state = State::new(status, &certificate).filter(|state| state.mode() == self.mode);
        state.ok_or(TimError::Certificate)
    }

    /// Has the card sign the order that was just prepared, exactly once, and checks the signature. A
    /// lost answer is fetched again, and a lost command is sent again, except for a PIN.
    ///
    /// After an error, [`State::is_pending`] says whether the card may have signed.
    pub fn sign(&mut self, state: &mut State) -> Result<Record, TimError> {
        let pending = state.pending().as_mut().ok_or(TimError::NothingPrepared)?;
        let command = pending.command.take().ok_or(TimError::Unsettled)?;
        let pending = pending.clone();
        let has_pin = matches!(command, Command::Report(ReportRequest::Activate(..)));
        let mut attempts_left = if has_pin { 1 } else { ATTEMPTS };
        let mut is_repeat = false;
        loop {
            // The inner result is that of the command itself, and so is never retried blindly.
            let sent = self.talk(ATTEMPTS, |card| {
                state.check(&card.status()?)?;
                Ok(card.send(&command))
            });
            let failure = match sent {
                Ok(Ok(response)) => match accept(state, &pending, &response) {
                    Ok(record) => return Ok(record),
                    Err(failure) => failure,
                },
                Ok(Err(failure)) => failure,
                // A command that seemed lost may have reached the card late.
                Err(failure @ TimError::ForeignNumber(..)) if is_repeat => failure,
                Err(failure) => {
                    *state.pending() = None;
                    return Err(failure);
                }
            };
            if is_plain_refusal(&failure) {
                *state.pending() = None;
                return Err(failure);
            }
            match self.recover(state) {
                Ok(Some(record)) => return Ok(record),
                Err(TimError::ForeignNumber(..)) if failure == TimError::Certificate => {
                    *state.pending() = Some(pending);
                    return Err(failure);
                }
                unsigned => unsigned?,
            };
            attempts_left -= 1;
            if attempts_left == 0
                || !matches!(
                    failure,
                    TimError::Card(_) | TimError::Refused(Refusal::InternalWarning)
                )
            {
                return Err(failure);
            }
            (*state.pending(), is_repeat) = (Some(pending.clone()), true);
        }
    }

    /// Finds out what became of the order in `state`, after a crash or an error, and sends nothing
    /// new. Gives its record if the card signed it, and None if the card did not or there is none.
    pub fn recover(&mut self, state: &mut State) -> Result<Option<Record>, TimError> {
        let Some(pending) = state.pending().clone() else { return Ok(None) };
        let sequence = pending.sequence;
        let latest = match sequence {
            Sequence::Transactions => Command::LatestTransaction,
            Sequence::Reports => Command::LatestReport,
        };
        let seen = state.last(sequence);
        let asked = self.talk(ATTEMPTS, |card| {
            let unseen = state.unseen(&card.status()?, sequence)?;
            if unseen != 1 {
                return Ok((unseen, None));
            }
            let mut fetch = || card.send(&latest).map(|answer| accept(state, &pending, &answer));
            let outcome = match fetch()? {
                outcome @ (Ok(_) | Err(TimError::Refused(_))) => outcome,
                // An order is not given up for an answer that was garbled on its way.
                Err(_) => fetch()?,
            };
            Ok((unseen, Some(outcome)))
        });
        let (unseen, outcome) = asked.map_err(|cause| TimError::Undecided(Box::new(cause)))?;
        let number = seen.saturating_add(1);
        let foreign = TimError::ForeignNumber(sequence, number, seen + unseen);
        let result = match outcome {
            Some(Ok(record)) => return Ok(Some(record)),
            None if unseen == 0 => Ok(None),
            None => return Err(foreign),
            // It is a signature over something else.
            Some(Err(TimError::Certificate)) => Err(foreign),
            Some(Err(cause @ TimError::Refused(Refusal::InternalWarning))) => {
                return Err(TimError::Undecided(Box::new(cause)));
            }
            Some(Err(_)) => return Err(TimError::AnswerGone(sequence, number)),
        };
        *state.pending() = None;
        result
    }

    /// Begins anew if the connection breaks, but does not wait twice for a card that is absent.
    fn talk<T>(
        &mut self,
        mut attempts: usize,
        mut work: impl FnMut(&mut Dialogue<'_>) -> Result<T, TimError>,
    ) -> Result<T, TimError> {
        loop {
            attempts -= 1;
            let card = match Exclusive::begin(&mut *self.card) {
                Err(CardError::ResetOrRemoved | CardError::OutcomeUnknown(_)) if attempts > 0 => {
                    continue;
                }
                card => card?,
            };
            match Dialogue::open(card, &mut self.mode).and_then(|mut card| work(&mut card)) {
                Err(TimError::Card(error))
                    if attempts > 0 && !matches!(error, CardError::Unusable(_)) => {}
                result => return result,
            }
        }
    }
}

/// Takes `response` as the answer to the order, if its number is the next and its signature holds.
fn accept(state: &mut State, pending: &Pending, response: &Response) -> Result<Record, TimError> {
    if let Some(refusal) = Refusal::from_status(response.status) {
        return Err(refusal.into());
    }
    let (record, sequence) = (pending.record(&response.data)?, pending.sequence);
    let number = state.last(sequence).saturating_add(1);
    if record.sequence() != number {
        return Err(TimError::AnswerGone(sequence, number));
    }
    if !record.is_signed_by(state.certificate()) {
        return Err(TimError::Certificate);
    }
    state.advance(sequence, number);
    Ok(record)
}

/// Whether the card certainly refused before it changed anything.
fn is_plain_refusal(failure: &TimError) -> bool {
    matches!(failure, TimError::Refused(refusal)
        if matches!(refusal.status().word(), 0x9801..=0x9841 | 0x63c0..=0x63cf))
}

impl fmt::Debug for Client {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Client").finish_non_exhaustive()
    }
}
