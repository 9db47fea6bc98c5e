//! What the service answers.

use super::xml::{self, Element};
use super::{ReportingError, codes};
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
    const ALL: [Self; 4] = [Self::Activated, Self::Registered, Self::InService, Self::Outage];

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
    fn below(parent: &Element, clean: &dyn Fn(&str) -> String) -> Vec<Self> {
        let all = parent.all("verificationResultList").flat_map(|it| it.all("verificationResult"));
        all.map(|element| {
            let text = |name| clean(element.value(name).unwrap_or_default());
            Self {
                id: text("verificationId"),
                state: match element.value("verificationState") {
                    Some("PASS") => CheckState::Pass,
                    Some("NOT_EXECUTED") => CheckState::NotExecuted,
                    _ => CheckState::Fail,
                },
                name: text("verificationName"),
                detail: text("verificationResultDetailedMessage"),
                steps: Self::below(element, clean),
            }
        })
        .collect()
    }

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

/// The payload of an answer, which must be the element `name`, and the answer's whole text.
pub(super) fn payload(
    delivery: Delivery,
    name: &str,
    clean: &dyn Fn(&str) -> String,
) -> Result<(Element, String), ReportingError> {
    let (status, text) = match delivery {
        Delivery::Answered(status, body) => (status, xml::decode(&body)),
        Delivery::Lost(reason) => return Err(ReportingError::NoAnswer(clean(&reason))),
    };
    match Element::read(&text) {
        Some(element) if element.name == name => Ok((element, text)),
        Some(fault) if fault.name == "Fault" => {
            let words = clean(&fault.words());
            let is_ours = fault.value("faultcode").is_some_and(|code| code.ends_with("Client"));
            Err(if is_ours {
                ReportingError::Rejected(words)
            } else {
                ReportingError::NoAnswer(words)
            })
        }
        _ => Err(ReportingError::Unreadable(status)),
    }
}

impl Answer {
    /// Reads the answer to a query or a record. What is not a whole and clear answer is an error.
    pub fn read(delivery: Delivery) -> Result<Self, ReportingError> {
        Self::read_hiding(delivery, &|text| text.into())
    }

    /// `clean` takes the secrets out of a text that is kept, since a service may echo one.
    pub(super) fn read_hiding(
        delivery: Delivery,
        clean: &dyn Fn(&str) -> String,
    ) -> Result<Self, ReportingError> {
        let (root, text) = payload(delivery, "rkdbResponse", clean)?;
        let mut answer =
            Self { time: root.time("ts_erstellung"), xml: clean(&text), ..Self::default() };
        for result in root.all("result") {
            for message in result.all("rkdbMessage") {
                let code = message.value("rc").filter(|code| !code.is_empty());
                let code = code.ok_or(ReportingError::Unreadable(200))?.chars().take(12).collect();
                let text = clean(message.value("msg").unwrap_or_default());
                answer.messages.push(Message { code, text });
            }
            answer.checks.extend(Check::below(result, clean));
            answer.status = answer.status.or(result.child("abfrage_ergebnis").and_then(|found| {
                let is_it = |state: &UnitState| found.value("status") == Some(state.on_the_wire());
                let (since, registered) = (found.time("ts_status"), found.time("ts_registrierung"));
                Some(UnitStatus {
                    state: UnitState::ALL.into_iter().find(is_it)?,
                    since,
                    registered,
                })
            }));
        }
        if answer.messages.is_empty() { Err(ReportingError::Unreadable(200)) } else { Ok(answer) }
    }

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
                    codes::advice(&it.code, language),
                    &format!("Code {}", it.code),
                    &it.text,
                )
            })
            .collect();
        if parts.is_empty() {
            parts.push(codes::advice("43", language).into());
        }
        let mut causes = Vec::new();
        Check::causes(&self.checks, &mut causes);
        for Check { id, name, detail, .. } in causes {
            let words = if detail.is_empty() { name } else { detail };
            parts.push(with_words(codes::check_advice(id, language), id, words));
        }
        parts.join(" ")
    }
}
