//! Reads the service's answers out of their XML.

use super::xml::{self, Element};
use super::{Answer, Check, CheckState, Delivery, Message, ReportingError, UnitState, UnitStatus};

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
}
