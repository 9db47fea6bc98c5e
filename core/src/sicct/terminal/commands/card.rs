//! The commands that activate, use and deactivate a card (SICCT 5.12 to 5.14).

use alloc::vec::Vec;
use core::time::Duration;

use zeroize::Zeroizing;

use crate::codec::ber;
use crate::iso7816::{CardError, Status};
use crate::sicct::terminal::atr::Atr;
use crate::sicct::terminal::origin::Origin;
use crate::sicct::terminal::output::CardJob;
use crate::sicct::terminal::screen::Text;
use crate::sicct::terminal::state::{Handled, State};
use crate::sicct::terminal::tasks::{Report, Task, Work};
use crate::sicct::{CardReport, Dialog, Event, Mode, Outcome, Pps, Unit, tag};

pub(super) fn transmit(state: &mut State, origin: Origin, apdu: Zeroizing<Vec<u8>>) {
    state.slots.give_job(origin.address, CardJob::Transmit(apdu), &mut state.outputs);
    state.tasks.push(Task::new(origin, Some(origin.address), Work::Transmitting));
}

pub(super) fn reset(
    state: &mut State,
    origin: Origin,
    unit: Unit,
    warm: bool,
    pps: &Pps,
    report: Report,
) -> Handled {
    // The reader behind a slot chooses the protocol itstate.
    if matches!(pps, Pps::Request(_)) || report.0 == CardReport::PpsResponse {
        return Err(Outcome::WrongParameters);
    }
    if !state.slots.has_card(unit) {
        return Err(Outcome::NoCard);
    }
    state.slots.claim(unit, origin.connection, state.now);
    state.slots.give_job(
        unit,
        if warm { CardJob::Reset } else { CardJob::PowerOn },
        &mut state.outputs,
    );
    state.tasks.push(Task::new(origin, Some(unit), Work::Activating(report)));
    Ok(())
}

pub(super) fn request(
    state: &mut State,
    origin: Origin,
    unit: Unit,
    report: CardReport,
    dialog: &Dialog,
    arrived: Duration,
) -> Handled {
    let report = (report, false);
    if let Some(atr) = state.slots.use_again(unit, state.now) {
        answer_activation(state, origin, &atr, report, Outcome::AlreadyActive);
        return Ok(());
    }
    if state.slots.has_card(unit) {
        return reset(state, origin, unit, false, &Pps::Automatic, report);
    }
    let task = Task::new(origin, Some(unit), Work::AwaitingCard(report));
    let deadline = arrived + dialog.wait();
    await_person(state, task, dialog, Text::InsertCard, deadline, Outcome::NoCardInTime)?;
    state.slots.claim(unit, origin.connection, state.now);
    Ok(())
}

pub(super) fn eject(
    state: &mut State,
    origin: Origin,
    unit: Unit,
    keep: bool,
    dialog: &Dialog,
) -> Handled {
    // Before anything that can be refused, so that the card never stays active.
    state.slots.release(unit, &mut state.outputs);
    if !state.slots.has_card(unit) {
        return Err(Outcome::CardRemoved);
    }
    let task = Task::new(origin, Some(unit), Work::AwaitingRemoval { keep });
    let deadline = state.now + dialog.wait();
    await_person(state, task, dialog, Text::RemoveCard, deadline, still_in(keep))
}

/// Starts a task that waits for a card to be moved, unless there is no time for that.
fn await_person(
    state: &mut State,
    mut task: Task,
    dialog: &Dialog,
    text: Text,
    deadline: Duration,
    at_once: Outcome,
) -> Handled {
    let waits = state.now < deadline;
    // Without a wait only a client's own text is shown, which then stays.
    if !dialog.silent && (waits || !dialog.texts.is_empty()) {
        let script = state.open_dialog(dialog, &[text])?;
        state.display.await_keys(true);
        task.script = Some(script);
    } else {
        state.display.beep_if(dialog.beep);
    }
    if !waits {
        state.end(&task, None);
        return Err(at_once);
    }
    state.tasks.push(Task { deadline: Some(deadline), ..task });
    Ok(())
}

/// What EJECT ICC answers when the card stays in its slot.
pub(super) fn still_in(keep: bool) -> Outcome {
    if keep { Outcome::Done } else { Outcome::CardNotRemoved }
}

pub(in crate::sicct::terminal) fn inserted(state: &mut State, unit: Unit) {
    if !state.has_slot(unit) || !state.slots.insert_card(unit) {
        return;
    }
    state.announce(&Event::CardInserted(unit));
    let awaits =
        |task: &Task| task.slot == Some(unit) && matches!(task.work, Work::AwaitingCard(_));
    if let Some(Task { origin, script, work: Work::AwaitingCard(report), .. }) =
        state.tasks.take(awaits)
    {
        if let Some(script) = script {
            state.display.close_dialog(&script, Some(Text::Idle));
        }
        state.slots.give_job(unit, CardJob::PowerOn, &mut state.outputs);
        state.tasks.push(Task::new(origin, Some(unit), Work::Activating(report)));
    }
}

pub(in crate::sicct::terminal) fn removed(state: &mut State, unit: Unit) {
    if state.slots.remove_card(unit, &mut state.outputs) {
        state.announce(&Event::CardRemoved(unit));
        end_tasks_at(state, unit);
    }
}

/// A running job is left to the host, which knows what became of it.
pub(in crate::sicct::terminal) fn end_tasks_at(state: &mut State, unit: Unit) {
    while let Some(task) = state.tasks.take(|task| task.slot == Some(unit) && !task.is_with_card())
    {
        if matches!(task.work, Work::AwaitingRemoval { .. }) {
            state.finish(&task, Some(Text::Idle), Outcome::CardRemoved);
        } else {
            state.abandon(&task);
            state.reply(task.origin, Outcome::NoCard);
        }
    }
}

/// The host has finished the slot's job.
pub(in crate::sicct::terminal) fn done(
    state: &mut State,
    unit: Unit,
    result: Result<Vec<u8>, CardError>,
) {
    if !state.slots.end_job(unit) {
        return;
    }
    match state.tasks.take(|task| task.slot == Some(unit) && task.is_with_card()) {
        Some(task @ Task { work: Work::Activating(report), .. }) => {
            activated(state, &task, unit, report, result.ok());
        }
        Some(task) => transmitted(state, &task, unit, result),
        None => {}
    }
    state.slots.power_off_if_inactive(unit, &mut state.outputs);
}

fn activated(state: &mut State, task: &Task, unit: Unit, report: Report, atr: Option<Vec<u8>>) {
    let atr = match state.slots.activate(unit, atr) {
        Ok(atr) => atr,
        Err(outcome) => return state.finish(task, None, outcome),
    };
    state.end(task, None);
    let outcome =
        if Atr(&atr).is_processor_card() { Outcome::ProcessorCard } else { Outcome::Done };
    answer_activation(state, task.origin, &atr, report, outcome);
}

fn answer_activation(
    state: &mut State,
    origin: Origin,
    atr: &[u8],
    report: Report,
    outcome: Outcome,
) {
    let bare = state.connections.mode_of(origin.connection) == Mode::Bcs;
    let object = |tag, value: &[u8]| if bare { value.into() } else { ber::object(tag, value) };
    let mut data = Vec::new();
    if report.1 {
        let protocol = ber::object(0x80, &Atr(atr).protocol().to_be_bytes());
        data = ber::object(tag::INTERFACE_STATUS, &protocol);
    }
    match report.0 {
        CardReport::Atr => data.extend(object(tag::ATR, atr)),
        CardReport::HistoricalBytes => {
            data.extend(object(tag::HISTORICAL_BYTES, Atr(atr).historical_bytes()));
        }
        CardReport::Nothing | CardReport::PpsResponse => {}
    }
    state.answer(origin, &data, outcome);
}

/// After any failure the card is deactivated, since its state is no longer known.
fn transmitted(state: &mut State, task: &Task, unit: Unit, result: Result<Vec<u8>, CardError>) {
    match (result, &task.work) {
        (Ok(response), Work::Transmitting) if response.len() >= 2 => {
            state.end(task, None);
            state.pass_on(task.origin, &response);
        }
        (Ok(response), _) if response.len() >= 2 => {
            let (data, word) = response.split_at(response.len() - 2);
            let status = Status::new(ber::number(word) as u16);
            state
                .end(task, Some(if status == Status::OK { Text::Success } else { Text::WrongPin }));
            state.answer(task.origin, data, Outcome::Other(status));
        }
        (result, _) => {
            state.slots.release(unit, &mut state.outputs);
            let outcome = match result {
                Err(CardError::NotSent(_) | CardError::Unusable(_)) => Outcome::CardNotActive,
                _ => Outcome::CardUnreachable,
            };
            state.finish(task, Some(Text::Abort), outcome);
        }
    }
}
