//! Sessions, roles, modes and the terminal's reset (SICCT 5.8, 5.10 to 5.12, 6.1.4.3).

use alloc::vec::Vec;
use core::time::Duration;

use data_encoding::BASE32_NOPAD;

use super::connection::{Origin, ended, ended_at_limit};
use super::dispatch::Handled;
use super::queue::{Request, Waiting};
use super::{ConnectionId, Terminal, same_secret};
use crate::codec::ber;
use crate::sicct::messages::{DISMISSED, DISPLACED, MANY_LOGINS};
use crate::sicct::{Instruction, Login, Mode, Outcome, TerminalReport, tag};

/// Wrong passwords after which a connection is closed.
const MOST_WRONG_LOGINS: u8 = 5;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    User,
    Admin,
}

pub(super) struct Session {
    role: Role,
    /// The user and the session's ID, without the password.
    login: Login,
}

impl Terminal {
    /// Whether the client's role, the pairing and a download allow the command.
    pub(super) fn admit(&self, waiting: &Waiting) -> Result<(), Outcome> {
        use Instruction as I;
        let id = waiting.origin.connection;
        let connection = self.connections.get(&id).ok_or(Outcome::NotAllowed)?;
        let instruction = match &waiting.request {
            Request::Terminal(command) => Some(command.instruction()),
            Request::Card(_) => None,
        };
        let without_login = self.config.anonymous && connection.mode == Mode::Bcs;
        let role = connection.session.as_ref().map(|session| session.role);
        let role = role.or(without_login.then_some(Role::User));
        let is_download =
            matches!(instruction, Some(I::DownloadInit | I::DownloadData | I::DownloadFinish));
        let may_use_units = !self.config.pairing_required || self.is_paired(connection);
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
        match self.download.as_ref().map(|download| download.connection) {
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

    pub(super) fn sessions(&self) -> Vec<ConnectionId> {
        self.connections
            .iter()
            .filter(|(_, one)| one.session.is_some())
            .map(|(id, _)| *id)
            .collect()
    }

    /// Among those that have been idle for so long, and hold or await nothing. Anyone can open such a
    /// session, so it must not keep a till out. A paired client has proved who it is.
    pub(super) fn idlest_anonymous_session(&self, idle: Duration) -> Option<ConnectionId> {
        let is_at_work = |id: ConnectionId| {
            self.slots.values().any(|slot| slot.owner == Some(id))
                || self.tasks.iter().any(|task| task.origin.connection == id)
                || self.queue.iter().any(|waiting| waiting.origin.connection == id)
        };
        let idle = self.connections.iter().filter(|(id, one)| {
            one.session.as_ref().is_some_and(|session| session.login.is_anonymous())
                && one.last_work.saturating_add(idle) <= self.now
                && !self.is_paired(one)
                && !is_at_work(**id)
        });
        idle.min_by_key(|(_, one)| one.last_work).map(|(id, _)| *id)
    }

    fn role_of(&self, login: &Login) -> Option<Role> {
        let matches = |account: &Option<Login>| {
            account.as_ref().is_some_and(|account| {
                same_secret(&account.password, &login.password) & (account.user == login.user)
            })
        };
        match login.is_anonymous() {
            true => self.config.anonymous.then_some(Role::User),
            false if matches(&self.config.admin) => Some(Role::Admin),
            false => matches(&self.config.user).then_some(Role::User),
        }
    }

    /// Answers, and closes the connection of a client that keeps guessing.
    fn refuse_login(&mut self, origin: Origin, login: &Login, outcome: Outcome) -> Handled {
        self.reply(origin, outcome);
        if let Some(connection) = self.connections.get_mut(&origin.connection) {
            if !login.is_anonymous() {
                self.guesses.note_wrong(connection.address, self.now);
            }
            connection.wrong_logins += 1;
            if connection.wrong_logins >= MOST_WRONG_LOGINS {
                self.close(origin.connection, ended_at_limit(MANY_LOGINS, MOST_WRONG_LOGINS));
            }
        }
        Ok(())
    }

    pub(super) fn init_session(&mut self, origin: Origin, login: &Login) -> Handled {
        let Some(role) = self.role_of(login) else {
            return self.refuse_login(origin, login, Outcome::WrongLogin);
        };
        if !login.session.is_empty() {
            return Err(Outcome::WrongSession);
        }
        if self.sessions().len() >= self.config.most_sessions {
            let idle = self.idlest_anonymous_session(self.config.idle_turn);
            let reason = ended_at_limit(DISPLACED, self.config.most_sessions);
            self.close(idle.ok_or(Outcome::NotAllowed)?, reason);
        }
        let id = BASE32_NOPAD.encode(&self.random()[..10]);
        let login = Login { user: login.user.clone(), ..Login::anonymous() };
        let login = login.with_session(&id.as_bytes()[..12]);
        let object = ber::object(tag::SESSION, &login.to_bytes());
        if object.len() > origin.expected {
            return Err(Outcome::WrongLe);
        }
        if let Some(connection) = self.connections.get_mut(&origin.connection) {
            connection.session = Some(Session { role, login });
        }
        self.reset_units_of(origin.connection);
        self.answer(origin, &object, Outcome::Done);
        Ok(())
    }

    pub(super) fn close_session(&mut self, origin: Origin, login: &Login) -> Handled {
        let id = origin.connection;
        let session = self.connections.get(&id).and_then(|connection| connection.session.as_ref());
        let role = self.role_of(login).filter(|_| !login.is_anonymous());
        let closes_all = role == Some(Role::Admin) && login.session.is_empty();
        match session {
            _ if closes_all && !self.sessions().is_empty() => {
                for other in self.sessions().into_iter().filter(|other| *other != id) {
                    self.close(other, ended(DISMISSED));
                }
            }
            // Without a session, a login can only be a guess at the administrator's.
            None if login.is_anonymous() => return Err(Outcome::NotAllowed),
            None => return self.refuse_login(origin, login, Outcome::NotAllowed),
            Some(session) if !login.is_anonymous() && role != Some(session.role) => {
                return self.refuse_login(origin, login, Outcome::WrongLogin);
            }
            Some(session) if session.role == Role::Admin && login.session.is_empty() => {}
            Some(session) if !same_secret(&session.login.session, &login.session) => {
                return Err(Outcome::WrongSession);
            }
            Some(_) => {}
        }
        self.reset_units_of(id);
        if let Some(connection) = self.connections.get_mut(&id) {
            connection.session = None;
            connection.selected_mode = connection.mode;
        }
        Err(Outcome::Done)
    }

    pub(super) fn select_mode(&mut self, id: ConnectionId, mode: Mode, emv: bool) -> Outcome {
        let Some(connection) = self.connections.get_mut(&id).filter(|_| !emv) else {
            return Outcome::WrongParameters;
        };
        connection.selected_mode = mode;
        if connection.mode == mode { Outcome::ModeAlreadySet } else { Outcome::Done }
    }

    pub(super) fn reset_terminal(&mut self, origin: Origin, report: TerminalReport) -> Handled {
        self.reset_units_of(origin.connection);
        let status = match report {
            TerminalReport::Nothing => Vec::new(),
            _ => self.terminal_status(origin.connection, report == TerminalReport::Status),
        };
        if let Some(connection) = self.connections.get_mut(&origin.connection) {
            connection.mode = connection.selected_mode;
        }
        self.answer(origin, &status, Outcome::Done);
        Ok(())
    }

    pub(super) fn reset_units_of(&mut self, id: ConnectionId) {
        self.end_work_of(id);
        if !self.panel_is_busy() {
            self.show_idle();
        }
    }

    /// Ends all that a client has begun, and deactivates its cards. Other clients keep theirs.
    pub(super) fn end_work_of(&mut self, id: ConnectionId) {
        self.discard_queue_of(id);
        while let Some(task) = self.take_task(|task| task.origin.connection == id) {
            self.abandon(&task);
            self.reply(task.origin, Outcome::Failed);
        }
        let own = self.slots.iter().filter(|(_, slot)| slot.owner == Some(id));
        for unit in own.map(|(unit, _)| *unit).collect::<Vec<_>>() {
            self.release(unit);
        }
        self.download.take_if(|download| download.connection == id);
    }
}
