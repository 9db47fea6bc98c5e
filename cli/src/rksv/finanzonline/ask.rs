//! `finanzonline-ask`.

use serde_json::{Value, json};
use tillseal_core::rksv::LocalTime;
use tillseal_core::rksv::finanzonline::{Check, Query, ReportingError};
use tillseal_host::finanzonline::Client;

use super::args::{Ask, Question};
use super::{password, settings};
use crate::console::Console;
use crate::outcome::{Failure, Status, parse};

pub(in crate::rksv) fn ask(args: &Ask, console: &Console) -> Result<Status, Failure> {
    let language = console.style.language;
    let query = match &args.question {
        Question { register: Some(id), .. } => Query::Register(parse(id)?),
        Question { device: Some(serial), .. } => Query::Device(parse(serial)?),
        Question { receipt, .. } => {
            Query::Receipt(Box::new(parse(receipt.as_deref().unwrap_or_default())?))
        }
    };
    let settings = settings(&args.login, &password(&args.login, language)?)?;
    let answer = Client::new(settings)?.ask(&query)?;
    let refusal = ReportingError::Refused(answer.clone().into());
    if !answer.is_success() && !refusal.is_refusal() {
        return Err(refusal.into());
    }
    let time = |seconds: Option<i64>| seconds.and_then(LocalTime::from_unix_seconds);
    if args.json {
        console.print_json(&json!({
            "return_code": answer.code(),
            "message": answer.message(language),
            "state": answer.status.map(|status| status.state.as_str()),
            "since": answer.status.map(|status| time(status.since)),
            "registered": answer.status.map(|status| time(status.registered)),
            "checks": checks_json(&answer.checks),
        }))?;
    } else {
        let since = answer.status.and_then(|status| time(status.since));
        let since = since.map(|time| format!(" {} {time}.", language.pick("Since", "Seit")));
        console.print(&format!("{}{}\n", answer.message(language), since.unwrap_or_default()))?;
    }
    Ok(if answer.is_success() { Status::Valid } else { Status::Invalid })
}

fn checks_json(checks: &[Check]) -> Value {
    let one = |Check { id, state, name, detail, steps, .. }: &Check| json!({"id": id, "state": state.as_str(), "name": name, "detail": detail, "steps": checks_json(steps)});
    checks.iter().map(one).collect()
}
