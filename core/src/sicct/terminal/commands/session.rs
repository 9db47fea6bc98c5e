//! The commands for sessions, modes and the terminal's reset (SICCT 5.8, 5.10 to 5.12).

use alloc::vec::Vec;

use data_encoding::BASE32_NOPAD;

use super::status;
use crate::codec::ber;
use crate::sicct::messages::{DISMISSED, DISPLACED};
use crate::sicct::terminal::connections::{ended, ended_at_limit};
use crate::sicct::terminal::origin::{ConnectionId, Origin};
use crate::sicct::terminal::sessions::Closing;
use crate::sicct::terminal::state::{Handled, State};
use crate::sicct::{Login, Mode, Outcome, TerminalReport, tag};

pub(super) fn init(state: &mut State, origin: Origin, login: &Login) -> Handled {
    let Some(role) = state.sessions.role_of(login) else {
        return refuse(state, origin, login, Outcome::WrongLogin);
    };
    if !login.session.is_empty() {
        return Err(Outcome::WrongSession);
    }
    if state.sessions.ids().len() >= state.config.most_sessions {
        let idle = state.idlest_anonymous_session(state.config.idle_turn);
        let reason = ended_at_limit(DISPLACED, state.config.most_sessions);
        state.close(idle.ok_or(Outcome::NotAllowed)?, reason);
    }
    let id = BASE32_NOPAD.encode(&state.random.draw()[..10]);
    let login = Login { user: login.user.clone(), ..Login::anonymous() };
    let login = login.with_session(&id.as_bytes()[..12]);
    let object = ber::object(tag::SESSION, &login.to_bytes());
    if object.len() > origin.expected {
        return Err(Outcome::WrongLe);
    }
    state.sessions.open(origin.connection, role, login);
    state.reset_units_of(origin.connection);
    state.answer(origin, &object, Outcome::Done);
    Ok(())
}

pub(super) fn close(state: &mut State, origin: Origin, login: &Login) -> Handled {
    let id = origin.connection;
    match state.sessions.closing(id, login) {
        Closing::Own => {}
        Closing::All => {
            for other in state.sessions.ids().into_iter().filter(|other| *other != id) {
                state.close(other, ended(DISMISSED));
            }
        }
        Closing::Refused(outcome) => return Err(outcome),
        Closing::Wrong(outcome) => return refuse(state, origin, login, outcome),
    }
    state.reset_units_of(id);
    state.sessions.close(id);
    if let Some(connection) = state.connections.get_mut(id) {
        connection.selected_mode = connection.mode;
    }
    Err(Outcome::Done)
}

/// Answers, and closes the connection of a client that keeps guessing.
fn refuse(state: &mut State, origin: Origin, login: &Login, outcome: Outcome) -> Handled {
    let id = origin.connection;
    state.reply(origin, outcome);
    if let Some(connection) = state.connections.get(id)
        && let Some(reason) = state.sessions.note_wrong(id, connection.address, login, state.now)
    {
        state.close(id, reason);
    }
    Ok(())
}

pub(super) fn select_mode(state: &mut State, id: ConnectionId, mode: Mode, emv: bool) -> Outcome {
    let Some(connection) = state.connections.get_mut(id).filter(|_| !emv) else {
        return Outcome::WrongParameters;
    };
    connection.selected_mode = mode;
    if connection.mode == mode { Outcome::ModeAlreadySet } else { Outcome::Done }
}

pub(super) fn reset_terminal(state: &mut State, origin: Origin, report: TerminalReport) -> Handled {
    state.reset_units_of(origin.connection);
    let status = match report {
        TerminalReport::Nothing => Vec::new(),
        _ => status::of_terminal(state, origin.connection, report == TerminalReport::Status),
    };
    if let Some(connection) = state.connections.get_mut(origin.connection) {
        connection.mode = connection.selected_mode;
    }
    state.answer(origin, &status, Outcome::Done);
    Ok(())
}
