//! What a run has achieved for one register.

use super::ReportingError;
use crate::report::Language;
use crate::rksv::register::Duty;

/// How a duty came to be met.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Settlement {
    /// FinanzOnline has accepted the message.
    Accepted,
    /// FinanzOnline's state shows that it has it already.
    Found,
}

/// What became of one duty.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub struct Item {
    /// Which one.
    pub duty: Duty,
    /// How it was met, or why not.
    pub result: Result<Settlement, ReportingError>,
}

impl Item {
    /// The stable name of the result: `accepted`, `found`, `refused` or `open`.
    pub fn result_name(&self) -> &'static str {
        match &self.result {
            Ok(Settlement::Accepted) => "accepted",
            Ok(Settlement::Found) => "found",
            Err(problem) if problem.is_refusal() => "refused",
            Err(_) => "open",
        }
    }

    /// The result as people read it, with what to do.
    pub fn message(&self, language: Language) -> String {
        match &self.result {
            Ok(Settlement::Accepted) if self.duty.receipt_id().is_some() => {
                language.pick("The receipt has passed.", "Der Beleg hat bestanden.").into()
            }
            Ok(Settlement::Accepted) => language.pick("Accepted.", "Angenommen.").into(),
            Ok(Settlement::Found) => language
                .pick("FinanzOnline has it already.", "Es liegt FinanzOnline bereits vor.")
                .into(),
            Err(problem) => problem.message(language),
        }
    }
}

/// How a run has ended. Of several registers, the greatest counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Standing {
    /// Nothing remains to be sent.
    Complete,
    /// FinanzOnline has refused something, and someone must act.
    Refused,
    /// Something could not be sent, or got no answer.
    Unfinished,
}

impl Standing {
    /// The stable name: `complete`, `refused` or `unfinished`.
    pub fn as_str(self) -> &'static str {
        ["complete", "refused", "unfinished"][self as usize]
    }
}

/// What a run has achieved for one register.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub struct Outcome {
    /// Each duty that was to be sent, in order.
    pub items: Vec<Item>,
    /// Why the register could not be served at all.
    pub problem: Option<ReportingError>,
}

impl Outcome {
    /// How it has ended.
    pub fn standing(&self) -> Standing {
        let problems = self.items.iter().filter_map(|item| item.result.as_ref().err());
        // What waits for a refused duty is part of that refusal.
        let has_refusal = problems.clone().any(ReportingError::is_refusal);
        let each = problems.chain(&self.problem).map(|problem| match problem {
            ReportingError::Waits(_) if has_refusal => Standing::Refused,
            _ if problem.is_refusal() => Standing::Refused,
            _ => Standing::Unfinished,
        });
        each.max().unwrap_or(Standing::Complete)
    }

    /// Whether nothing remains to be sent.
    pub fn is_complete(&self) -> bool {
        self.standing() == Standing::Complete
    }
}

/// An answer of FinanzOnline, to be kept. It holds no secret. The journal stores it as JSON, with
/// the names of these fields.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub struct Proof {
    /// When it came, in seconds since 1970.
    pub time: i64,
    /// `test` or `production`.
    pub mode: String,
    /// The participant.
    pub tid: String,
    /// The duty's [name](Duty::name).
    pub duty: String,
    /// The query or the record, as XML.
    pub request: String,
    /// The [return code](super::Answer::code).
    pub code: String,
    /// The whole answer.
    pub answer: String,
}
