//! The one interface to every card.

use alloc::boxed::Box;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt;

use super::{Command, Response, card_messages as says};
use crate::report::{Problem, ProblemKind};

/// The way to a card: a reader, a terminal's slot, an emulator or an app's own code.
///
/// Calls come as `begin`, any number of `transmit`, then `end`. Between two such sequences the card
/// may be reset, swapped or used by another program, and callers allow for that.
pub trait Card: Send {
    /// Connects, anew if need be, and keeps all others from the card until [`Self::end`]. Returns
    /// the answer to reset (ATR). If it fails, `end` is not called.
    fn begin(&mut self) -> Result<Vec<u8>, CardError>;

    /// Sends a command APDU, once, and returns the response with its two status bytes. The command
    /// may hold a PIN, so do not log it.
    fn transmit(&mut self, command: &[u8]) -> Result<Vec<u8>, CardError>;

    /// Lets others use the card again. It is called after a failed `transmit` too.
    fn end(&mut self);

    /// Where several readers hold a card that may be meant: lets the next sequence take the next one,
    /// round and round. `tried` cards have not been the right one, and the answer is whether any is left.
    fn try_next_reader(&mut self, tried: usize) -> bool {
        let _ = tried;
        false
    }

    /// Whether it leads to a reader or a terminal, where strangers could use up a real card's PIN tries.
    fn is_real(&self) -> bool {
        false
    }

    /// Whether it must be called on the thread that asked for a receipt.
    fn needs_calling_thread(&self) -> bool {
        false
    }
}

impl<C: Card + ?Sized> Card for Box<C> {
    fn begin(&mut self) -> Result<Vec<u8>, CardError> {
        (**self).begin()
    }

    fn transmit(&mut self, command: &[u8]) -> Result<Vec<u8>, CardError> {
        (**self).transmit(command)
    }

    fn end(&mut self) {
        (**self).end();
    }

    fn try_next_reader(&mut self, tried: usize) -> bool {
        (**self).try_next_reader(tried)
    }

    fn is_real(&self) -> bool {
        (**self).is_real()
    }

    fn needs_calling_thread(&self) -> bool {
        (**self).needs_calling_thread()
    }
}

/// Why there is no response. The texts are technical details in English.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub enum CardError {
    /// The command certainly did not reach the card, for instance because there is none.
    NotSent(String),
    /// The card may have run the command. When in doubt, this is the error to give.
    OutcomeUnknown(String),
    /// The card was reset or removed during the sequence, perhaps after it ran the command. It has
    /// forgotten its selected file and its verified PIN; a new sequence may succeed at once.
    ResetOrRemoved,
    /// Nothing was sent, and nothing can be until someone mends the set-up.
    Unusable(String),
}

impl CardError {
    /// All that it says, in the form that every error has.
    pub fn problem(&self) -> Problem {
        let issue = match self {
            Self::NotSent(reason) => says::NOT_SENT.issue().escape("reason", reason),
            Self::OutcomeUnknown(reason) => says::OUTCOME_UNKNOWN.issue().escape("reason", reason),
            Self::ResetOrRemoved => says::RESET_OR_REMOVED.issue(),
            Self::Unusable(reason) => says::UNUSABLE.issue().escape("reason", reason),
        };
        issue.problem(ProblemKind::Card)
    }
}

impl From<CardError> for Problem {
    fn from(error: CardError) -> Self {
        error.problem()
    }
}

/// The bare reason, to stand inside the message of whatever needed the card.
impl fmt::Display for CardError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotSent(reason) | Self::Unusable(reason) => f.write_str(reason),
            Self::OutcomeUnknown(reason) => write!(f, "the card's answer was lost: {reason}"),
            Self::ResetOrRemoved => f.write_str("the card was reset or removed"),
        }
    }
}

impl core::error::Error for CardError {}

/// A card during one sequence of commands. Dropping it ends the sequence.
pub struct Exclusive<'a> {
    card: &'a mut dyn Card,
    atr: Vec<u8>,
}

impl<'a> Exclusive<'a> {
    /// Begins a sequence.
    pub fn begin(card: &'a mut dyn Card) -> Result<Self, CardError> {
        Ok(Self { atr: card.begin()?, card })
    }

    /// The card's answer to reset.
    pub fn atr(&self) -> &[u8] {
        &self.atr
    }

    /// Sends a command, once. A status that reports a failure is still a response.
    pub fn send(&mut self, command: &Command) -> Result<Response, CardError> {
        let bytes = self.card.transmit(&command.to_bytes())?;
        Response::from_bytes(&bytes).map_err(|error| CardError::OutcomeUnknown(error.to_string()))
    }
}

impl Drop for Exclusive<'_> {
    fn drop(&mut self) {
        self.card.end();
    }
}

impl fmt::Debug for Exclusive<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Exclusive").field("atr", &self.atr).finish_non_exhaustive()
    }
}
