//! `finanzonline-ask`.

use tillseal_core::rksv::LocalTime;
use tillseal_core::rksv::finanzonline::{Check, Query, ReportingError};
use tillseal_host::finanzonline::Client;

use super::args::{Ask, Question};
use super::{password, settings};
use crate::prelude::*;

pub(in crate::rksv) fn ask(args: &Ask, console: &Console) -> Result<Status> {
    let language = console.style.language;
    let query = match &args.question {
        Question { register: Some(id), .. } => Query::Register(id.parse()?),
        Question { device: Some(serial), .. } => Query::Device(serial.parse()?),
        Question { receipt, .. } => {
            Query::Receipt(Box::new(receipt.as_deref().unwrap_or_default().parse()?))
        }
    };
    let settings = settings(&args.login, &password(&args.login, language)?)?;
    let answer = Client::new(settings)?.ask(&query)?;
    let refusal = ReportingError::Refused(answer.clone().into());
    if !answer.is_success() && !refusal.is_refusal() {
        return Err(refusal.into());
    }
    let time = |seconds: Option<i64>| seconds.and_then(LocalTime::from_unix_seconds);
    let members = json!({
        "return_code": answer.code(),
        "message": answer.message(language),
        "state": answer.status.map(|status| status.state.as_str()),
        "since": answer.status.map(|status| time(status.since)),
        "registered": answer.status.map(|status| time(status.registered)),
        "checks": checks_json(&answer.checks),
    });
    let since = answer.status.and_then(|status| time(status.since));
    let since = since.map(|time| format!(" {} {time}.", language.pick("Since", "Seit")));
    console
        .show(&format!("{}{}\n", answer.message(language), since.unwrap_or_default()), members)?;
    Ok(if answer.is_success() { Status::Valid } else { Status::Invalid })
}

fn checks_json(checks: &[Check]) -> Value {
    let one = |Check { id, state, name, detail, steps, .. }: &Check| json!({"id": id, "state": state.as_str(), "name": name, "detail": detail, "steps": checks_json(steps)});
    checks.iter().map(one).collect()
}
