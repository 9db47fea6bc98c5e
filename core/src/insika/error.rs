//! Why a dialogue with a TIM fails.

use alloc::boxed::Box;
use alloc::format;
use alloc::string::String;
use core::fmt;

use super::choice::choice;
use super::{Refusal, TimId};
use crate::Error;
use crate::iso7816::CardError;
use crate::report::wording::say;
use crate::report::{Language, printable};

choice! {
    /// One of a card's two rows of numbers.
    #[non_exhaustive]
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
    /// The stable code, `family.detail`.
    pub fn code(&self) -> &'static str {
        match self {
            Self::Card(_) => "tim.unreachable",
            Self::Refused(refusal) => refusal.code(),
            Self::Format(error) => error.code(),
            Self::NotATim => "tim.not_a_tim",
            Self::Certificate => "tim.certificate",
            Self::OtherCard(..) => "tim.other_card",
            Self::ForeignNumber(..) => "tim.foreign_number",
            Self::CardBehind(..) => "tim.card_behind",
            Self::AnswerGone(..) => "tim.answer_gone",
            Self::Undecided(_) => "tim.undecided",
            Self::Unsettled | Self::NothingPrepared => "tim.order",
        }
    }

    /// What is wrong, and what to do.
    pub fn message(&self, language: Language) -> String {
        let row = |sequence: &Sequence| match sequence {
            Sequence::Transactions => language.pick("transaction", "Buchung"),
            Sequence::Reports => language.pick("report", "Tagesabschluss"),
        };
        printable(&match self {
            Self::Card(error) => {
                say!(
                    language,
                    "The TIM cannot be reached: {}.",
                    "Das TIM ist nicht erreichbar: {}.",
                    error
                )
            }
            Self::Refused(refusal) => refusal.message(language),
            Self::Format(error) => {
                format!("{} {}", error.message(language), error.advice(language))
            }
            Self::NotATim => say!(language, "The card is not a TIM.", "Die Karte ist kein TIM."),
            Self::Certificate => say!(
                language,
                "The TIM's certificate does not hold the key that it signs with. Ask its issuer for another card.",
                "Das Zertifikat des TIM enthält nicht den Schlüssel, mit dem es signiert. Bitten Sie die ausgebende Stelle um eine andere Karte."
            ),
            Self::OtherCard(own, found) => say!(
                language,
                "The journal belongs to the TIM {}, but another card is inserted, which calls itself {}. Each TIM has a journal of its own.",
                "Das Journal gehört zum TIM {}, es steckt aber eine andere Karte, die sich {} nennt. Jedes TIM hat ein eigenes Journal.",
                own,
                found
            ),
            Self::ForeignNumber(sequence, first, last) => say!(
                language,
                "The TIM has signed {} no. {}, which this journal does not hold: another program or a copy of the journal used the card. Go on with the journal that is complete, or accept the gap.",
                "Das TIM hat {} Nr. {} signiert, was in diesem Journal fehlt: Ein anderes Programm oder eine Kopie des Journals hat die Karte benutzt. Fahren Sie mit dem vollständigen Journal fort oder nehmen Sie die Lücke hin.",
                row(sequence),
                if first == last { format!("{first}") } else { format!("{first}–{last}") }
            ),
            Self::CardBehind(sequence, card, seen) => say!(
                language,
                "The TIM's last {} is no. {}, but the journal holds no. {}. It is an older copy of an emulated card, or it is faulty.",
                "Das TIM steht bei {} Nr. {}, das Journal enthält aber Nr. {}. Es ist die ältere Kopie einer emulierten Karte oder defekt.",
                row(sequence),
                card,
                seen
            ),
            Self::AnswerGone(sequence, number) => say!(
                language,
                "The TIM has counted {} no. {}, but its signature is lost for good. Do not repeat it; accept the gap.",
                "Das TIM hat {} Nr. {} gezählt, die Signatur ist aber endgültig verloren. Wiederholen Sie den Vorgang nicht; nehmen Sie die Lücke hin.",
                row(sequence),
                number
            ),
            Self::Undecided(cause) => say!(
                language,
                "{} It is not known whether the card signed. Once it answers again, repeat the request with the same request id; it is signed only once.",
                "{} Ob die Karte signiert hat, ist unbekannt. Wiederholen Sie die Anfrage mit derselben Anfrage-ID, sobald sie wieder antwortet; sie wird nur einmal signiert.",
                cause.message(language)
            ),
            Self::Unsettled => say!(
                language,
                "The outcome of an earlier order is still open. Recover it first.",
                "Der Ausgang eines früheren Auftrags ist noch offen. Klären Sie ihn zuerst."
            ),
            Self::NothingPrepared => say!(
                language,
                "The state holds no order. Prepare one first.",
                "Der Zustand enthält keinen Auftrag. Bereiten Sie zuerst einen vor."
            ),
        })
    }
}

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

impl fmt::Display for TimError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message(Language::English))
    }
}

impl core::error::Error for TimError {}
