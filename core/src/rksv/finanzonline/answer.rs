//! What the service answers.

use super::return_codes;
use crate::report::{Language, printable};

/// What became of a posted request.
#[derive(Clone, PartialEq, Eq)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub enum Delivery {
    /// The HTTP status, whichever it is, and the body.
    Answered(u16, Vec<u8>),
    /// No whole answer came, for this reason. The request may have arrived.
    Lost(String),
}

impl core::fmt::Debug for Delivery {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        match self {
            Self::Answered(status, body) => write!(f, "Answered({status}, {} bytes)", body.len()),
            Self::Lost(reason) => write!(f, "Lost({reason:?})"),
        }
    }
}

/// A return code, with the service's own German words (`rkdbMessage`).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Message {
    /// `0` is success.
    pub code: String,
    /// It may be empty.
    pub text: String,
}

/// The state of a register or a device.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum UnitState {
    /// `AKTIVIERT`. No source says when a unit has it.
    Activated,
    /// `REGISTRIERT`: a register whose start receipt has not passed yet.
    Registered,
    /// `IN_BETRIEB`.
    InService,
    /// `AUSFALL`.
    Outage,
}

impl UnitState {
    pub(super) const ALL: [Self; 4] =
        [Self::Activated, Self::Registered, Self::InService, Self::Outage];

    /// The stable name: `activated`, `registered`, `in_service` or `outage`.
    pub fn as_str(self) -> &'static str {
        ["activated", "registered", "in_service", "outage"][self as usize]
    }

    pub(super) fn on_the_wire(self) -> &'static str {
        ["AKTIVIERT", "REGISTRIERT", "IN_BETRIEB", "AUSFALL"][self as usize]
    }

    /// As people read it.
    pub fn label(self, language: Language) -> &'static str {
        language.pick(
            ["activated", "registered, not yet in service", "in service", "out of order"],
            ["aktiviert", "registriert, noch nicht in Betrieb", "in Betrieb", "ausgefallen"],
        )[self as usize]
    }
}

/// The answer to a query (`abfrage_ergebnis`). Its times are in seconds since 1970.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub struct UnitStatus {
    /// The state.
    pub state: UnitState,
    /// Since when it has that.
    pub since: Option<i64>,
    /// When it was registered.
    pub registered: Option<i64>,
}

/// How one step of a receipt's check has ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CheckState {
    /// `PASS`.
    Pass,
    /// `FAIL`, or a word that the schema lacks.
    Fail,
    /// `NOT_EXECUTED`.
    NotExecuted,
}

impl CheckState {
    /// The stable name: `pass`, `fail` or `not_executed`.
    pub fn as_str(self) -> &'static str {
        ["pass", "fail", "not_executed"][self as usize]
    }
}

/// One step of a receipt's check, with the steps that it consists of (`verificationResult`).
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub struct Check {
    /// Such as `EXISTS_CASHBOX`.
    pub id: String,
    /// How it has ended.
    pub state: CheckState,
    /// The service's German name for it.
    pub name: String,
    /// The service's German words on the result.
    pub detail: String,
    /// The steps below it.
    pub steps: Vec<Self>,
}

impl Check {
    /// The failed steps that have no failed step below them.
    fn causes<'a>(steps: &'a [Self], found: &mut Vec<&'a Self>) {
        for step in steps {
            let before = found.len();
            Self::causes(&step.steps, found);
            found.extend((step.state == CheckState::Fail && found.len() == before).then_some(step));
        }
    }
}

/// An `rkdbResponse`, with all its results.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub struct Answer {
    /// At least one.
    pub messages: Vec<Message>,
    /// For a query.
    pub status: Option<UnitStatus>,
    /// For the check of a receipt.
    pub checks: Vec<Check>,
    /// The service's clock, in seconds since 1970.
    pub time: Option<i64>,
    /// The whole answer, as proof.
    pub xml: String,
}

impl Answer {
    /// The first return code that is not `0`, if there is one. A check that did not pass counts as 43.
    pub fn code(&self) -> &str {
        let failed = self.checks.iter().any(|check| check.state != CheckState::Pass);
        let refusal = self.messages.iter().find(|message| message.code != "0");
        refusal.map_or(if failed { "43" } else { "0" }, |message| &message.code)
    }

    /// Whether every return code is `0`, and every check has passed.
    pub fn is_success(&self) -> bool {
        self.code() == "0"
    }

    /// What it means and what to do, with the service's own words.
    pub fn message(&self, language: Language) -> String {
        if self.is_success() {
            let done =
                language.pick("FinanzOnline has accepted it.", "FinanzOnline hat es angenommen.");
            return self.status.map_or(done.into(), |status| {
                format!("{}: {}.", language.pick("State", "Status"), status.state.label(language))
            });
        }
        let with_words = |advice: &str, label: &str, words: &str| match words {
            "" => format!("{advice} ({})", printable(label)),
            _ => format!("{advice} ({}: \"{}\")", printable(label), printable(words)),
        };
        let refusals = self.messages.iter().filter(|message| message.code != "0");
        let mut parts: Vec<String> = refusals
            .map(|it| {
                with_words(
                    return_codes::advice(&it.code, language),
                    &format!("Code {}", it.code),
                    &it.text,
                )
            })
            .collect();
        if parts.is_empty() {
            parts.push(return_codes::advice("43", language).into());
        }
        let mut causes = Vec::new();
        Check::causes(&self.checks, &mut causes);
        for Check { id, name, detail, .. } in causes {
            let words = if detail.is_empty() { name } else { detail };
            parts.push(with_words(return_codes::check_advice(id, language), id, words));
        }
        parts.join(" ")
    }
}
