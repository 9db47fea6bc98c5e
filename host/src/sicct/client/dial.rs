//! Connecting and logging in.

use std::io::{self, ErrorKind};
use std::net::{SocketAddr, TcpStream, ToSocketAddrs};
use std::sync::Arc;
use std::time::{Duration, Instant};

use rustls::pki_types::ServerName;
use tillseal_core::sicct::{ClientConfig, ClientEvent, Command, Event, Login};

use super::connection::Connection;
use super::{ClientOptions, Transport};
use crate::random_bytes;
use crate::sicct::error::is_taken;
use crate::sicct::trace::Tracer;
use crate::sicct::{SicctError, tls};

pub(super) struct Dialer {
    options: ClientOptions,
    tls: Option<Arc<rustls::ClientConfig>>,
    /// Kept until it is refused.
    login: Option<Login>,
}

impl Dialer {
    pub(super) fn new(options: ClientOptions) -> Result<Self, SicctError> {
        let tls = match &options.transport {
            Transport::Tls(trust) => {
                Some(tls::client_config(trust.clone(), options.identity.as_ref())?)
            }
            Transport::Plain => None,
        };
        Ok(Self { options, tls, login: None })
    }

    /// A connection with a session, and the events that came before the session did.
    pub(super) fn dial(&mut self) -> Result<(Connection, Vec<Event>), SicctError> {
        let login = self.login.take().map_or_else(|| self.ask(), Ok)?;
        let deadline = Instant::now() + self.options.timeout;
        let mut pauses = Pauses::until(deadline);
        let result = loop {
            match self.attempt(&login, deadline) {
                Err(SicctError::Login(status)) if is_taken(status) && pauses.sleep() => {}
                result => break result,
            }
        };
        self.login = (!matches!(result, Err(SicctError::Login(status)) if !is_taken(status)))
            .then_some(login);
        result
    }

    fn ask(&mut self) -> Result<Login, SicctError> {
        let Some(user) = &self.options.user else { return Ok(Login::anonymous()) };
        let password = self.options.password.as_mut().and_then(|source| source());
        Ok(Login::new(user, &password.ok_or(SicctError::NoPassword)?)?)
    }

    fn attempt(
        &self,
        login: &Login,
        deadline: Instant,
    ) -> Result<(Connection, Vec<Event>), SicctError> {
        let ClientOptions { host, port, .. } = &self.options;
        let unreachable = |reason: &dyn std::fmt::Display| {
            SicctError::Unreachable(format!("{host} port {port}: {reason}"))
        };
        let (socket, peer) = connect(host, *port, deadline).map_err(|error| unreachable(&error))?;
        let name = ServerName::try_from(host.clone()).unwrap_or(peer.ip().into());
        let session = self.tls.clone().map(|config| rustls::ClientConnection::new(config, name));
        let session = session.transpose().map_err(tls::failure)?.map(Into::into);
        let mut config = ClientConfig::default();
        config.timeout = self.options.timeout;
        let tracer = self.options.trace.clone().map(|sink| Tracer::new(sink, peer.to_string()));
        let mut connection = Connection::new(socket, session, config, tracer)?;
        // TLS holds it back until the terminal has proved who it is.
        connection
            .submit(|machine, now| machine.send(&Command::InitSession(login.clone()), now))?;
        let mut events = Vec::new();
        let reason = loop {
            match connection.machine.poll_event() {
                Some(ClientEvent::Answered(_, answer)) if answer.outcome().is_success() => {
                    return Ok((connection, events));
                }
                Some(ClientEvent::Answered(_, answer)) => {
                    return Err(SicctError::Login(answer.status()));
                }
                Some(ClientEvent::Terminal(event)) if events.len() < super::MOST_EVENTS => {
                    events.push(event)
                }
                Some(ClientEvent::Closed(reason)) => break reason.to_string(),
                Some(_) => {}
                None => {
                    let left = deadline.saturating_duration_since(Instant::now());
                    let Some(mut poller) = connection.poller.take().filter(|_| !left.is_zero())
                    else {
                        return Err(unreachable(&"it did not answer in time"));
                    };
                    let waited = poller.wait(left.min(connection.longest_wait()));
                    connection.woken(poller, waited);
                }
            }
        };
        Err(match connection.fault.take() {
            Some(SicctError::Unreachable(reason)) => {
                let tls = if self.tls.is_none() { "expects TLS, or " } else { "" };
                unreachable(&format!("{reason}; perhaps it {tls}has no room for another client"))
            }
            Some(fault) => fault,
            None => unreachable(&reason.trim_end_matches('.')),
        })
    }
}

/// Tries each address of `host` with an equal share of the time that is left.
fn connect(host: &str, port: u16, deadline: Instant) -> io::Result<(TcpStream, SocketAddr)> {
    let addresses: Vec<_> = (host, port).to_socket_addrs()?.collect();
    let mut failure = io::Error::from(ErrorKind::NotFound);
    for (index, address) in addresses.iter().enumerate() {
        let share =
            deadline.saturating_duration_since(Instant::now()) / (addresses.len() - index) as u32;
        match TcpStream::connect_timeout(address, share.max(Duration::from_millis(1))) {
            Ok(socket) => return Ok((socket, *address)),
            Err(error) => failure = error,
        }
    }
    Err(failure)
}

/// Growing pauses of random length, so that tills which wait together do not keep asking together.
pub(super) struct Pauses {
    longest: Duration,
    deadline: Instant,
}

impl Pauses {
    pub(super) fn until(deadline: Instant) -> Self {
        Self { longest: Duration::from_millis(4), deadline }
    }

    /// False, without a pause, if there is no time for another try.
    pub(super) fn sleep(&mut self) -> bool {
        if Instant::now() + 2 * self.longest >= self.deadline {
            return false;
        }
        let [share] = random_bytes().unwrap_or([0]);
        std::thread::sleep(self.longest * (256 + u32::from(share)) / 512);
        self.longest = (2 * self.longest).min(Duration::from_millis(200));
        true
    }
}
