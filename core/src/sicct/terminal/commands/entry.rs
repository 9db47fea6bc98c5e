//! The course of a command that waits for keys (SICCT 5.7, 5.17.1).

use core::mem;

use crate::sicct::terminal::keypad::{Digits, Entry, Goal, Key, Purpose, Secrets};
use crate::sicct::terminal::origin::Origin;
use crate::sicct::terminal::output::{CardJob, TerminalOutput};
use crate::sicct::terminal::pairings::VALIDITY;
use crate::sicct::terminal::screen::Text;
use crate::sicct::terminal::state::{Handled, State};
use crate::sicct::terminal::tasks::{Task, Work};
use crate::sicct::{Dialog, KeyCode, Outcome, Unit};

/// Starts a single entry.
pub(super) fn ask(
    state: &mut State,
    origin: Origin,
    entry: Entry,
    purpose: Purpose,
    dialog: &Dialog,
) -> Handled {
    let script = Some(state.open_dialog(dialog, &[Text::EnterData])?);
    await_key(state, Task { script, ..Task::new(origin, None, Work::Typing(entry, purpose)) });
    Ok(())
}

/// Starts a row of entries that stay inside the terminal.
pub(super) fn ask_secretly(
    state: &mut State,
    origin: Origin,
    slot: Option<Unit>,
    secrets: Secrets,
    texts: &[Text],
) -> Handled {
    let script = Some(state.open_dialog(secrets.dialog(), texts)?);
    ask_next(state, Task { script, ..Task::new(origin, slot, Work::Verifying) }, secrets);
    Ok(())
}

fn ask_next(state: &mut State, mut task: Task, secrets: Secrets) {
    let Some((text, entry)) = secrets.next_entry() else {
        return use_secrets(state, task, &secrets);
    };
    if let Some(script) = &mut task.script {
        state.display.ask(script, text);
    }
    await_key(state, Task { work: Work::Typing(entry, Purpose::Secrets(secrets.into())), ..task });
}

/// Shows the entry as it stands, and keeps the task until a key comes or its wait has passed.
fn await_key(state: &mut State, mut task: Task) {
    if let (Work::Typing(entry, purpose), Some(script)) = (&task.work, &task.script) {
        state.display.show_entry(entry.line(script.prompt()), purpose.is_secure());
        task.deadline = Some(state.now + entry.wait());
    }
    state.tasks.push(task);
}

/// A key that no command is waiting for is dropped.
pub(in crate::sicct::terminal) fn press(state: &mut State, key: Key) {
    // A silent wait for a card does not hold the keypad, but can be cancelled from it.
    let busy = state.tasks.hold_panel();
    let listens = |task: &Task| match task.work {
        Work::Typing(..) => !matches!(key, Key::Digit(10..)),
        _ => key == Key::Cancel && task.stage() != 2 && task.script.is_some() == busy,
    };
    let Some(mut task) = state.tasks.take(listens) else { return };
    if matches!(task.work, Work::Typing(..)) {
        state.report_key(task.origin, key.code());
    }
    match &mut task.work {
        Work::Typing(entry, _) if key != Key::Cancel => match entry.press(key) {
            Some(digits) => entered(state, task, digits),
            None => await_key(state, task),
        },
        Work::AwaitingRemoval { keep: true } => {
            state.finish(&task, Some(Text::Abort), Outcome::Done)
        }
        _ => state.finish(&task, Some(Text::Abort), Outcome::Cancelled),
    }
}

pub(super) fn time_out(state: &mut State, mut task: Task) {
    if let (Work::Typing(entry, _), Some(script)) = (&mut task.work, &task.script)
        && entry.takes_reminder()
    {
        state.display.show(script, Text::Confirm);
        return await_key(state, task);
    }
    state.report_key(task.origin, KeyCode::TimedOut);
    state.finish(&task, Some(Text::Abort), Outcome::NoInput);
}

fn entered(state: &mut State, mut task: Task, digits: Digits) {
    let Work::Typing(_, purpose) = mem::replace(&mut task.work, Work::Verifying) else { return };
    match purpose {
        Purpose::Input => {
            state.end(&task, None);
            state.answer(task.origin, &digits, Outcome::Done);
        }
        Purpose::Pairing(secret) => {
            state.end(&task, Some(Text::Idle));
            let connection = task.origin.connection;
            state.outputs.push_back(TerminalOutput::Sign { connection, secret: secret.clone() });
            let signing = Task::new(task.origin, None, Work::Signing(secret));
            state.tasks.push(Task { deadline: Some(state.now + VALIDITY), ..signing });
        }
        Purpose::Secrets(mut secrets) => {
            if !secrets.take(digits) {
                state.report_key(task.origin, KeyCode::Aborted);
                return state.finish(&task, Some(Text::Abort), Outcome::NoInput);
            }
            ask_next(state, task, *secrets);
        }
    }
}

fn use_secrets(state: &mut State, task: Task, secrets: &Secrets) {
    let Some(pins) = secrets.answers() else {
        return state.finish(&task, Some(Text::PinsDiffer), Outcome::InputsDiffer);
    };
    let first = pins.first().copied().unwrap_or_default();
    let outcome = match secrets.goal() {
        Goal::Enrol(card) => state.combinations.enrol(card, first),
        Goal::Recognise(card) => state.combinations.recognise(card, first),
        Goal::Card(template, places) => match task.slot.zip(template.fill(places, &pins)) {
            Some((slot, command)) => {
                let job = CardJob::Transmit(command.to_bytes());
                state.slots.give_job(slot, job, &mut state.outputs);
                state.display.await_keys(false);
                return state.tasks.push(Task { deadline: None, ..task });
            }
            None => Outcome::InvalidObject,
        },
    };
    let text = if outcome == Outcome::Done { Text::Success } else { Text::WrongPin };
    state.finish(&task, Some(text), outcome);
}
