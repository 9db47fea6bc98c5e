//! Accounts, sessions and roles (SICCT 5.10, 5.11).

use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use core::net::IpAddr;
use core::time::Duration;

use subtle::ConstantTimeEq;

use super::config::TerminalConfig;
use super::connections::ended_at_limit;
use super::guessing::Guesses;
use super::origin::ConnectionId;
use crate::Error;
use crate::sicct::messages::MANY_LOGINS;
use crate::sicct::{Login, Mode, Outcome};

/// Wrong passwords after which a connection is closed.
const MOST_WRONG_LOGINS: u8 = 5;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    User,
    Admin,
}

struct Session {
    role: Role,
    /// The user and the session's ID, without the password.
    login: Login,
}

/// What the login in a CLOSE CT SESSION achieves.
pub(super) enum Closing {
    Own,
    /// An administrator ends every session.
    All,
    Refused(Outcome),
    /// It is refused, and counts as a guess.
    Wrong(Outcome),
}

pub(super) struct Sessions {
    user: Option<Login>,
    admin: Option<Login>,
    allows_anonymous: bool,
    open: BTreeMap<ConnectionId, Session>,
    wrong_logins: BTreeMap<ConnectionId, u8>,
    guesses: Guesses,
}

impl Sessions {
    /// Takes the accounts out of `config`.
    pub(super) fn new(config: &mut TerminalConfig) -> Self {
        Self {
            user: config.user.take(),
            admin: config.admin.take(),
            allows_anonymous: config.anonymous,
            open: BTreeMap::new(),
            wrong_logins: BTreeMap::new(),
            guesses: Guesses::default(),
        }
    }

    /// The connections that have one, oldest first.
    pub(super) fn ids(&self) -> Vec<ConnectionId> {
        self.open.keys().copied().collect()
    }

    pub(super) fn has(&self, id: ConnectionId) -> bool {
        self.open.contains_key(&id)
    }

    pub(super) fn is_anonymous(&self, id: ConnectionId) -> bool {
        self.open.get(&id).is_some_and(|session| session.login.is_anonymous())
    }

    /// BCS has no login.
    pub(super) fn role(&self, id: ConnectionId, mode: Mode) -> Option<Role> {
        let without_login = self.allows_anonymous && mode == Mode::Bcs;
        self.open.get(&id).map(|session| session.role).or(without_login.then_some(Role::User))
    }

    /// The role that a login proves.
    pub(super) fn role_of(&self, login: &Login) -> Option<Role> {
        let matches = |account: &Option<Login>| {
            account.as_ref().is_some_and(|account| {
                bool::from(account.password.ct_eq(&login.password)) & (account.user == login.user)
            })
        };
        match login.is_anonymous() {
            true => self.allows_anonymous.then_some(Role::User),
            false if matches(&self.admin) => Some(Role::Admin),
            false => matches(&self.user).then_some(Role::User),
        }
    }

    pub(super) fn open(&mut self, id: ConnectionId, role: Role, login: Login) {
        self.open.insert(id, Session { role, login });
    }

    pub(super) fn closing(&self, id: ConnectionId, login: &Login) -> Closing {
        let role = self.role_of(login).filter(|_| !login.is_anonymous());
        let closes_all = role == Some(Role::Admin) && login.session.is_empty();
        match self.open.get(&id) {
            _ if closes_all && !self.open.is_empty() => Closing::All,
            // Without a session, a login can only be a guess at the administrator's.
            None if login.is_anonymous() => Closing::Refused(Outcome::NotAllowed),
            None => Closing::Wrong(Outcome::NotAllowed),
            Some(session) if !login.is_anonymous() && role != Some(session.role) => {
                Closing::Wrong(Outcome::WrongLogin)
            }
            Some(session) if session.role == Role::Admin && login.session.is_empty() => {
                Closing::Own
            }
            Some(session) if session.login.session.ct_eq(&login.session).into() => Closing::Own,
            Some(_) => Closing::Refused(Outcome::WrongSession),
        }
    }

    pub(super) fn close(&mut self, id: ConnectionId) {
        self.open.remove(&id);
    }

    /// The connection is gone. Tells whether it had a session.
    pub(super) fn forget(&mut self, id: ConnectionId) -> bool {
        self.wrong_logins.remove(&id);
        self.open.remove(&id).is_some()
    }

    /// Gives the reason to close the connection of a client that keeps guessing.
    pub(super) fn note_wrong(
        &mut self,
        id: ConnectionId,
        address: Option<IpAddr>,
        login: &Login,
        now: Duration,
    ) -> Option<Error> {
        if !login.is_anonymous() {
            self.guesses.note_wrong(address, now);
        }
        let count = self.wrong_logins.entry(id).or_default();
        *count += 1;
        (*count >= MOST_WRONG_LOGINS).then(|| ended_at_limit(MANY_LOGINS, MOST_WRONG_LOGINS))
    }

    /// When this login may be looked at, after wrong passwords from its address.
    pub(super) fn next_try(&self, address: Option<IpAddr>, login: &Login) -> Option<Duration> {
        self.guesses.next_try(address).filter(|_| !login.is_anonymous())
    }
}
