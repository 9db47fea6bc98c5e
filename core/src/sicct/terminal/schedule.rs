//! Takes each frame in, and decides whether its command may run, and when (SICCT 5.5.4, 6.1.4.3).
//!
//! A command waits for its own client's work on the card, and REQUEST ICC waits for its turn at a
//! slot. Whatever would have to wait for a person is answered "busy".

use core::mem;

use super::commands;
use super::origin::{ConnectionId, Origin};
use super::queue::{Gate, Request, Scope, Waiting};
use super::sessions::Role;
use super::state::State;
use crate::iso7816;
use crate::sicct::frame::FIRST_EVENT;
use crate::sicct::{
    Command, Event, Frame, FrameKind, Instruction, Mode, Outcome, PairingStep, ProtocolFault, Unit,
};

pub(super) fn take_frame(state: &mut State, id: ConnectionId, frame: &Frame) {
    let is_in_use =
        || state.queue.has(id, frame.sequence) || state.tasks.find(id, frame.sequence).is_some();
    let fault = if frame.kind != FrameKind::Command {
        Some(ProtocolFault::MessageType)
    } else if frame.address != Unit::TERMINAL && !state.has_slot(frame.address) {
        Some(ProtocolFault::Address)
    } else if frame.sequence >= FIRST_EVENT || is_in_use() {
        Some(ProtocolFault::Sequence)
    } else {
        None
    };
    let Some(connection) = state.connections.get_mut(id) else { return };
    let Some(fault) = fault else {
        connection.note_command(state.now);
        return take_command(state, id, frame);
    };
    let reason = connection.note_error();
    state.send_event(id, &Event::ProtocolError(fault));
    if let Some(reason) = reason {
        state.close(id, reason);
    }
}

fn take_command(state: &mut State, id: ConnectionId, frame: &Frame) {
    let Some(connection) = state.connections.get_mut(id) else { return };
    let (address, sequence, body) = (frame.address, frame.sequence, frame.body());
    let mut origin = Origin { connection: id, address, sequence, expected: 0 };
    let request = if address == Unit::TERMINAL {
        origin.expected = iso7816::Command::from_bytes(body).map_or(0, |apdu| apdu.expected());
        Command::from_apdu(body, connection.mode, &state.config.equipment).map(Request::Terminal)
    } else if body.len() < 4 {
        Err(Outcome::WrongLc)
    } else {
        Ok(Request::Card(body.to_vec().into()))
    };
    if !matches!(request, Ok(Request::Terminal(Command::Pair(PairingStep::Prove(_))))) {
        state.pairings.withdraw_challenge(id);
    }
    if !matches!(request, Err(_) | Ok(Request::Terminal(Command::GetStatus { .. }))) {
        connection.last_work = state.now;
    }
    let taken = request.and_then(|request| {
        let waiting = Waiting::new(origin, request, body.len(), state.now);
        if !waiting.is_urgent() {
            return state.queue.add(waiting);
        }
        admit(state, &waiting).map(|()| commands::run(state, waiting))
    });
    if let Err(refusal) = taken {
        state.reply(origin, refusal);
    }
}

/// Follows every input, since any of them may let a waiting command start.
pub(super) fn settle(state: &mut State) {
    advance(state);
    while let Some((id, reason)) = state.connections.take_overflowing() {
        state.close(id, reason);
        advance(state);
    }
}

/// Starts whatever can start, oldest first. While a command runs, the queue holds only older ones.
fn advance(state: &mut State) {
    let mut again = !state.queue.is_empty();
    while mem::take(&mut again) {
        for waiting in state.queue.take_all() {
            match gate(state, &waiting) {
                Gate::Refuse(outcome) => state.reply(waiting.origin, outcome),
                Gate::Run => {
                    // It may free a slot for an older command.
                    again |= !state.queue.is_empty();
                    commands::run(state, waiting);
                }
                Gate::Wait(wake) => state.queue.put_back(waiting, wake, false),
                Gate::Park(wake) => state.queue.put_back(waiting, wake, true),
            }
        }
    }
}

fn gate(state: &mut State, waiting: &Waiting) -> Gate {
    let id = waiting.origin.connection;
    if let Some(behind) = state.queue.gate(waiting) {
        return behind;
    }
    if let Err(refusal) = admit(state, waiting) {
        return Gate::Refuse(refusal);
    }
    if let Request::Terminal(Command::InitSession(login) | Command::CloseSession(login)) =
        &waiting.request
        && let Some(connection) = state.connections.get(id)
        && let Some(due) = state.sessions.next_try(connection.address, login)
        && state.now < due
    {
        return Gate::Wait(Some(due));
    }
    let one_at_a_time = state.connections.mode_of(id) == Mode::Bcs;
    let scope = waiting.scope();
    let in_the_way = state.tasks.of(id).find(|task| match scope {
        Scope::Everything => task.is_with_card(),
        Scope::Slot(slot) => one_at_a_time || task.slot == Some(slot),
        Scope::Nothing => one_at_a_time,
    });
    match (in_the_way, scope) {
        (Some(task), _) if task.is_with_card() => Gate::Wait(None),
        (Some(_), _) => Gate::Refuse(Outcome::Busy),
        (None, Scope::Slot(slot)) if !state.has_slot(slot) => Gate::Refuse(Outcome::NoCard),
        (None, Scope::Slot(slot)) => {
            let is_in_use = |owner| state.tasks.of(owner).any(|task| task.slot == Some(slot));
            state.slots.gate(slot, waiting, is_in_use, state.now, &mut state.outputs)
        }
        (None, _) => Gate::Run,
    }
}

/// Whether the client's role, the pairing and a download allow the command.
fn admit(state: &State, waiting: &Waiting) -> Result<(), Outcome> {
    use Instruction as I;
    let id = waiting.origin.connection;
    let connection = state.connections.get(id).ok_or(Outcome::NotAllowed)?;
    let instruction = match &waiting.request {
        Request::Terminal(command) => Some(command.instruction()),
        Request::Card(_) => None,
    };
    let role = state.sessions.role(id, connection.mode);
    let is_download =
        matches!(instruction, Some(I::DownloadInit | I::DownloadData | I::DownloadFinish));
    let may_use_units = !state.config.pairing_required || state.is_paired(connection);
    let allowed = match instruction {
        Some(I::InitSession) => role.is_none(),
        // An administrator may end a session that keeps all others out.
        Some(I::CloseSession) => true,
        Some(I::GetStatus | I::Pair) => role.is_some(),
        Some(I::SetStatus) => role == Some(Role::Admin),
        Some(I::ComfortEnroll) => role == Some(Role::Admin) && may_use_units,
        _ if is_download => role == Some(Role::Admin),
        _ => role.is_some() && may_use_units,
    };
    match state.downloads.owner() {
        _ if !allowed => Err(Outcome::NotAllowed),
        Some(owner) if owner == id && !is_download => Err(Outcome::NotAllowed),
        Some(owner) if owner != id && is_download => Err(Outcome::NotAllowed),
        Some(owner) if owner != id => match instruction {
            Some(I::GetStatus | I::Control | I::CloseSession) => Ok(()),
            _ => Err(Outcome::Busy),
        },
        _ => Ok(()),
    }
}
