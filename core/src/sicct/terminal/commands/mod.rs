//! Starts each command, and ends one when its time is up or CONTROL COMMAND says so (SICCT 5.9).

pub(super) mod card;
mod dialog;
mod download;
pub(super) mod entry;
pub(super) mod pairing;
mod session;
mod status;

use super::origin::ConnectionId;
use super::queue::{Request, Waiting};
use super::screen::Text;
use super::state::State;
use super::tasks::Work;
use crate::sicct::{Command, ControlAction, Outcome};

pub(super) fn run(state: &mut State, waiting: Waiting) {
    let Waiting { origin, request, arrived, .. } = waiting;
    let command = match request {
        Request::Card(apdu) => return card::transmit(state, origin, apdu),
        Request::Terminal(command) => command,
    };
    let started = match command {
        Command::ResetTerminal { report, .. } => session::reset_terminal(state, origin, report),
        Command::ResetCard { slot, warm, pps, interface_status, report } => {
            card::reset(state, origin, slot, warm, &pps, (report, interface_status))
        }
        Command::RequestCard { slot, report, dialog } => {
            card::request(state, origin, slot, report, &dialog, arrived)
        }
        Command::EjectCard { slot, keep, dialog } => {
            card::eject(state, origin, slot, keep, &dialog)
        }
        Command::GetStatus { unit, object } => status::get(state, origin, unit, object),
        Command::SetName { unit, name } => Err(status::set_name(state, unit, name)),
        Command::Input { unit, length, echo, dialog } => {
            dialog::input(state, origin, unit, length, echo, &dialog)
        }
        Command::Output { unit, idle, dialog } => {
            dialog::output(state, origin, unit, idle, &dialog)
        }
        Command::PerformVerification { slot, template, dialog } => {
            dialog::ask_for_pins(state, origin, slot, template, false, &dialog)
        }
        Command::ModifyVerificationData { slot, template, dialog } => {
            dialog::ask_for_pins(state, origin, slot, template, true, &dialog)
        }
        Command::SelectMode { mode, emv } => {
            Err(session::select_mode(state, origin.connection, mode, emv))
        }
        Command::ComfortAuthentication { unit, data, .. } => {
            dialog::comfort(state, origin, unit, data, false)
        }
        Command::ComfortEnroll { unit, data, .. } => {
            dialog::comfort(state, origin, unit, data, true)
        }
        Command::DownloadInit => download::init(state, origin),
        Command::DownloadData(block) => download::data(state, origin, &block),
        Command::DownloadFinish => download::finish(state, origin),
        Command::Control { action, sequence } => {
            Err(control(state, origin.connection, action, sequence))
        }
        Command::InitSession(login) => session::init(state, origin, &login),
        Command::CloseSession(login) => session::close(state, origin, &login),
        Command::Pair(step) => pairing::pair(state, origin, step),
    };
    if let Err(outcome) = started {
        state.reply(origin, outcome);
    }
}

/// The command that it ends gets no answer of its own (SICCT 6.1.4.2).
fn control(state: &mut State, id: ConnectionId, action: ControlAction, sequence: u16) -> Outcome {
    if action == ControlAction::DiscardQueue {
        state.discard_queue_of(id);
        return Outcome::Queued;
    }
    if state.queue.has(id, sequence) {
        if action != ControlAction::Query {
            state.queue.remove(id, sequence);
        }
        return Outcome::Queued;
    }
    let Some(task) = state.tasks.find(id, sequence) else {
        return Outcome::NoSuchCommand;
    };
    let stage = task.stage();
    let (at_stage, goes_on) = match stage {
        1 => (Outcome::AtStage1, Outcome::GoesOnAtStage1),
        2 => (Outcome::AtStage2, Outcome::GoesOnAtStage2),
        _ => (Outcome::AtStage3, Outcome::GoesOnAtStage3),
    };
    if action == ControlAction::Query {
        return at_stage;
    }
    if stage == 2 || stage > action.code() {
        return goes_on;
    }
    if let Some(task) = state.tasks.take(|task| task.origin.is(id, sequence)) {
        state.abandon(&task);
    }
    if action == ControlAction::Abort { Outcome::Aborted } else { at_stage }
}

pub(super) fn time_out(state: &mut State) {
    for task in state.tasks.take_due(state.now) {
        match task.work {
            Work::AwaitingCard(_) => state.finish(&task, Some(Text::Abort), Outcome::NoCardInTime),
            Work::AwaitingRemoval { keep } => state.finish(&task, None, card::still_in(keep)),
            Work::Showing => state.finish(&task, None, Outcome::Done),
            Work::Typing(..) => entry::time_out(state, task),
            _ => state.finish(&task, Some(Text::Abort), Outcome::Failed),
        }
    }
}
