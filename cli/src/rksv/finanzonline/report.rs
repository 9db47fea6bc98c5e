//! `finanzonline`.

use tillseal_core::rksv::finanzonline::{Item, Mode, ReportingError, Standing};
use tillseal_core::rksv::register::Duty;
use tillseal_host::finanzonline::Client;
use tillseal_host::journal::Journal;

use super::args::Report;
use super::{password, settings};
use crate::prelude::*;
use crate::rksv::opening::{self, Opened};
use crate::rksv::receipt::due_json;

/// What is said of one journal.
struct Said {
    standing: Standing,
    lines: Vec<String>,
    members: Value,
}

pub(in crate::rksv) fn report(args: &Report, console: &Console) -> Result<Status> {
    let language = console.style.language;
    let password =
        if args.dry_run { String::from("unused").into() } else { password(&args.login, language)? };
    let mut settings = settings(&args.login, &password)?;
    (settings.retry_checks, settings.forget_tests) = (args.retry_checks, args.forget_tests);
    let (mode, mut client) = (settings.mode, Client::new(settings)?);

    // Each is opened twice, since hundreds of open files could pass the system's limit.
    for path in &args.journals {
        let journal = opening::open(path, None, console);
        let kept = journal.and_then(|journal| {
            journal.with(|it| {
                client.keep_devices_of(it);
                Ok(())
            })
        });
        kept.unwrap_or_else(|_| client.keep_everything());
    }
    let (mut counts, mut told) = ([0; 3], Vec::new());
    for path in &args.journals {
        let journal = opening::open(path, args.aes_key_file.as_deref(), console);
        let served = journal.and_then(|journal| {
            let said = match args.dry_run {
                true => planned(&journal, mode, console)?,
                false => sent(&mut client, &journal, &mut told, console)?,
            };
            with_rest(said, &journal, language)
        });
        let Said { standing, lines, mut members } = served.unwrap_or_else(|problem| {
            let named = format!("{}: ", shown(path));
            let message = console.explain(&problem);
            console.warn(&if message.starts_with(&named) { message } else { named + &message });
            let members = json!({"error": console.error(&problem)});
            Said { standing: Standing::Unfinished, lines: Vec::new(), members }
        });
        counts[standing as usize] += 1;
        members["journal"] = path.to_string_lossy().into();
        (members["mode"], members["standing"]) = (mode.as_str().into(), standing.as_str().into());
        console
            .show(&lines.iter().map(|line| printable(line) + "\n").collect::<String>(), members)?;
    }
    if !console.json {
        console.print(&summary(args, mode, counts, language))?;
    }
    Ok(match counts {
        [_, 0, 0] => Status::Valid,
        [_, _, 0] => Status::Invalid,
        _ => Status::CouldNotRun,
    })
}

fn summary(
    args: &Report,
    mode: Mode,
    [complete, refused, open]: [usize; 3],
    language: Language,
) -> String {
    let mut text = String::new();
    if args.dry_run {
        text += language.pick(
            "Nothing was sent. A run first asks what FinanzOnline has already, and leaves that out.\n",
            "Es wurde nichts gesendet. Ein Lauf fragt zuerst, was FinanzOnline schon vorliegt, und lässt das aus.\n",
        );
    } else if args.journals.len() > 1 {
        text += &language.pick(
            format!(
                "Journals complete: {complete}; with a refusal: {refused}; unfinished: {open}.\n"
            ),
            format!(
                "Journale vollständig: {complete}; mit Ablehnung: {refused}; unfertig: {open}.\n"
            ),
        );
    }
    if mode == Mode::Test {
        text += language.pick(
            "This is test mode, which meets no real duty.\n",
            "Das ist der Testmodus; er erfüllt keine echte Pflicht.\n",
        );
    }
    text
}

fn duty_json(duty: &Duty, problem: Option<&ReportingError>) -> Value {
    let (error, return_code) =
        (problem.map(ReportingError::code), problem.and_then(ReportingError::return_code));
    json!({"name": duty.name(), "code": duty.code(), "error": error, "return_code": return_code})
}

fn planned(journal: &Opened, mode: Mode, console: &Console) -> Result<Said> {
    let (mut lines, mut duties) = (Vec::new(), Vec::new());
    for planned in journal.with(|it| it.plan_reports(mode))?? {
        let mut members = duty_json(&planned.duty, planned.record.as_ref().err());
        let text = planned.record.clone().unwrap_or_else(|error| console.explain(&error.into()));
        members[if planned.record.is_ok() { "record" } else { "message" }] = text.clone().into();
        members["presumed"] = planned.is_presumed.into();
        let remark = match planned.is_presumed {
            true => console.pick(" (probably met by hand)", " (wohl von Hand erledigt)"),
            false => "",
        };
        lines.extend([format!("  {}{remark}", planned.duty.name()), format!("    {text}")]);
        duties.push(members);
    }
    Ok(Said { standing: Standing::Complete, lines, members: json!({"duties": duties}) })
}

/// A reason that holds up many duties goes to standard error, and only once.
fn sent(
    client: &mut Client,
    journal: &Opened,
    told: &mut Vec<String>,
    console: &Console,
) -> Result<Said> {
    let language = console.style.language;
    let outcome = journal.with(|it| client.report(it))?;
    outcome.problem.clone().map_or(Ok(()), Err)?;
    let words = |item: &Item| match &item.result {
        Ok(_) => item.message(language),
        Err(error) => console.explain(&error.problem()),
    };
    let mut line = |item: &Item| {
        let mut message = words(item);
        if item
            .result
            .as_ref()
            .is_err_and(|it| !it.is_refusal() && !matches!(it, ReportingError::Waits(_)))
        {
            if !told.contains(&message) {
                console.warn(&message);
                told.push(message);
            }
            message = language.pick("Still open.", "Noch offen.").into();
        }
        format!("  {}: {message}", item.duty.name())
    };
    let lines = outcome.items.iter().map(&mut line).collect();
    let duties = outcome.items.iter().map(|item| {
        let mut members = duty_json(&item.duty, item.result.as_ref().err());
        members["result"] = item.result_name().into();
        members["message"] = words(item).into();
        members
    });
    Ok(Said {
        standing: outcome.standing(),
        lines,
        members: json!({"duties": duties.collect::<Value>()}),
    })
}

/// Adds the heading, and what is due that no message can meet.
fn with_rest(mut said: Said, journal: &Opened, language: Language) -> Result<Said> {
    let status = journal.with(Journal::status)?;
    let (id, register) = (status.state.register_id(), language.pick("register", "Kasse"));
    let nothing = match said.lines.is_empty() {
        true => language.pick(" nothing to send", " nichts zu senden"),
        false => "",
    };
    said.lines.insert(0, format!("{}, {register} \"{id}\":{nothing}", journal.path().display()));
    let is_local =
        |duty: &&Duty| matches!(duty, Duty::YearlyReceipt { .. } | Duty::SaveCopy { .. });
    let local = status.due.iter().filter(is_local);
    said.lines.extend(local.map(|duty| format!("  {}: {}", duty.name(), duty.message(language))));
    said.members["register_id"] = id.as_str().into();
    said.members["due"] = due_json(&status.due, language);
    Ok(said)
}
