//! How a terminal is set up.

use std::fmt;
use std::net::{SocketAddr, SocketAddrV4};
use std::path::PathBuf;

use tillseal_core::sicct::{Login, TerminalConfig};

use crate::sicct::{Identity, SicctError, Trace, Trust};

/// How a [`Server`](super::Server) is set up.
#[non_exhaustive]
pub struct ServerOptions {
    /// Where to accept connections. Port 0 picks a free one.
    pub listen: SocketAddr,
    /// Its certificate. Without one it speaks plain TCP.
    pub identity: Option<Identity>,
    /// Demands a client certificate that this trusts. Where pairing is required, a client without
    /// one may still ask for the status.
    pub clients: Option<Trust>,
    /// Its units, accounts and limits. Beyond loopback the default passwords are refused, and so are
    /// anonymous sessions unless [`Self::clients`] is set. The same holds for a real card on any address.
    pub terminal: TerminalConfig,
    /// Where to answer discovery requests. Without it no UDP is used.
    pub discovery: Option<SocketAddrV4>,
    /// Where to announce itself, from that socket, at the start and after a change of its name.
    pub announce: Option<SocketAddrV4>,
    /// The file that keeps the pairings, readable by its owner only.
    pub pairings: Option<PathBuf>,
    /// Gets each frame as text.
    pub trace: Option<Trace>,
}

impl ServerOptions {
    /// A terminal with so many slots and the factory settings, over TLS.
    pub fn tls(listen: SocketAddr, slots: u8, identity: Identity) -> Self {
        Self { identity: Some(identity), ..Self::plain(listen, slots) }
    }

    /// The same without TLS, so that the network can read and change everything.
    pub fn plain(listen: SocketAddr, slots: u8) -> Self {
        Self {
            listen,
            identity: None,
            clients: None,
            terminal: TerminalConfig::new(slots),
            discovery: None,
            announce: None,
            pairings: None,
            trace: None,
        }
    }

    /// Sets the passwords of `user` and `admin`. One password ends all default accounts and the
    /// anonymous sessions, and an account without one does not exist. Where pairing is required, which
    /// must be set first, anonymous sessions stay: health-care clients use them.
    pub fn set_passwords(
        &mut self,
        user: Option<&str>,
        admin: Option<&str>,
    ) -> Result<(), SicctError> {
        let account = |name, password: Option<&str>| {
            password.map(|password| Login::new(name, password)).transpose()
        };
        let accounts = (account("user", user)?, account("admin", admin)?);
        if user.or(admin).is_some() {
            (self.terminal.user, self.terminal.admin) = accounts;
            self.terminal.anonymous = self.terminal.pairing_required;
        }
        Ok(())
    }

    pub(super) fn check(&self) -> Result<(), SicctError> {
        if self.clients.is_some() && self.identity.is_none() {
            return Err(SicctError::Tls(
                "client certificates cannot be checked over plain TCP".into(),
            ));
        }
        match self.is_open() && !self.listen.ip().to_canonical().is_loopback() {
            true => Err(SicctError::DefaultPasswords),
            false => Ok(()),
        }
    }

    /// Whether anyone who reaches it can log in.
    pub(super) fn is_open(&self) -> bool {
        let is_default = |account: &Login| {
            let names = ["user", "admin", ""];
            let mut pairs = names.iter().flat_map(|user| names.map(|password| (user, password)));
            pairs.any(|(user, password)| Login::new(user, password).as_ref() == Ok(account))
        };
        let TerminalConfig { user, admin, anonymous, .. } = &self.terminal;
        user.iter().chain(admin).any(is_default) || *anonymous && self.clients.is_none()
    }
}

impl fmt::Debug for ServerOptions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ServerOptions")
            .field("listen", &self.listen)
            .field("identity", &self.identity)
            .field("terminal", &self.terminal)
            .finish_non_exhaustive()
    }
}
