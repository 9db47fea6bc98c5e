//! Why a dialogue with a TIM fails.

use alloc::boxed::Box;
use alloc::format;
use alloc::string::String;

use super::named_enum::named_enum;
use super::{Refusal, TimId, error_messages as says, messages};
use crate::Error;
use crate::iso7816::CardError;
use crate::report::{Detail, Kind, Problem, ProblemKind};

named_enum! {
    /// One of a card's two rows of numbers.
    #[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
    pub enum Sequence {
        /// Bookings, and the three other variants of TRANSACTION.
        Transactions = "transaction",
        /// Signed reports.
        Reports = "report",
    }
}

/// Why a dialogue with a TIM fails. [`State::is_pending`](super::State::is_pending) says whether the
/// card may have signed all the same.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TimError {
    /// The card cannot be reached.
    Card(CardError),
    /// The card refuses.
    Refused(Refusal),
    /// The order, or an answer of the card, is malformed.
    Format(Error),
    /// The card has no TIM application.
    NotATim,
    /// The certificate holds no key that a TIM can have, or a signature does not fit its key.
    Certificate,
    /// The state belongs to the first card, and the second one is inserted.
    OtherCard(TimId, TimId),
    /// Someone else has used the numbers from the first to the second.
    ForeignNumber(Sequence, u32, u32),
    /// The card's last number is the first, but the state has seen the second.
    CardBehind(Sequence, u32, u32),
    /// The card gave out this number, presumably for the order, but no longer has its answer.
    AnswerGone(Sequence, u32),
    /// For this reason it is not known whether the card signed. The order stays in the state.
    Undecided(Box<Self>),
    /// An earlier order is still in the state, and must be recovered first.
    Unsettled,
    /// The state holds no order to sign.
    NothingPrepared,
}

impl TimError {
    /// All that it says, in the form that every error has.
    pub fn problem(&self) -> Problem {
        let about = |kind: &'static Kind, sequence: &Sequence| {
            let words = match sequence {
                Sequence::Transactions => says::TRANSACTION,
                Sequence::Reports => says::REPORT,
            };
            kind.issue().words("sequence", words)
        };
        let issue = match self {
            Self::Card(error) => says::UNREACHABLE.issue().escape("reason", error),
            Self::Refused(refusal) => return refusal.problem(),
            Self::Format(error) => error.clone().into_issue(),
            Self::NotATim => says::NOT_A_TIM.issue(),
            Self::Certificate => says::CERTIFICATE.issue(),
            Self::OtherCard(own, found) => {
                says::OTHER_CARD.issue().escape("own", own).escape("found", found)
            }
            Self::ForeignNumber(sequence, first, last) if first == last => {
                about(&says::FOREIGN_NUMBER, sequence).show("numbers", first)
            }
            Self::ForeignNumber(sequence, first, last) => {
                about(&says::FOREIGN_NUMBER, sequence).show("numbers", format!("{first}–{last}"))
            }
            Self::CardBehind(sequence, card, seen) => {
                about(&says::CARD_BEHIND, sequence).show("card", card).show("seen", seen)
            }
            Self::AnswerGone(sequence, number) => {
                about(&says::ANSWER_GONE, sequence).show("number", number)
            }
            Self::Undecided(cause) => says::UNDECIDED.issue().caused_by("cause", &cause.problem()),
            Self::Unsettled => says::UNSETTLED.issue(),
            Self::NothingPrepared => says::NOTHING_PREPARED.issue(),
        };
        let detail = if issue.is(&messages::SALE) { Detail::Unfit } else { Detail::None };
        issue.problem(ProblemKind::Tim).with(detail)
    }
}

crate::explained!(TimError);

impl From<CardError> for TimError {
    fn from(error: CardError) -> Self {
        Self::Card(error)
    }
}

impl From<Refusal> for TimError {
    fn from(refusal: Refusal) -> Self {
        Self::Refused(refusal)
    }
}

impl From<Error> for TimError {
    fn from(error: Error) -> Self {
        Self::Format(error)
    }
}
