//! The sockets of a terminal's clients, from their handshake to their end.

use std::collections::BTreeMap;
use std::io::{self, ErrorKind};
use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

use mio::event::Event;
use mio::net::TcpListener;
use mio::{Interest, Registry, Token};
use tillseal_core::sicct::{ConnectionId, Terminal};

use crate::sicct::link::{CHUNK, Link};
use crate::sicct::trace::Tracer;
use crate::sicct::{SicctError, Trace, tls};

pub(super) const WAKER: Token = Token(0);
pub(super) const DISCOVERY: Token = Token(1);
const LISTENER: Token = Token(2);

/// Beyond this many unfinished handshakes, the oldest makes room.
const MOST_HANDSHAKES: usize = 64;
const HANDSHAKE_TIMEOUT: Duration = Duration::from_secs(10);
/// When accepting fails, as for lack of descriptors.
const ACCEPT_PAUSE: Duration = Duration::from_millis(100);
/// A client with so many bytes still to fetch is neither read nor given more.
const MOST_BACKLOG: usize = 4 * CHUNK;

pub(super) struct Peer {
    pub(super) address: SocketAddr,
    /// None during the handshake.
    pub(super) id: Option<ConnectionId>,
    pub(super) link: Link,
    tracer: Option<Tracer>,
    accepted: Duration,
}

impl Peer {
    pub(super) fn can_be_read(&self) -> bool {
        self.link.is_readable() && self.link.backlog() < MOST_BACKLOG
    }

    /// Hands what was read to the terminal, which learns of the client once TLS has accepted it.
    pub(super) fn deliver(
        &mut self,
        bytes: &[u8],
        terminal: &mut Terminal,
        most_connections: usize,
        now: Duration,
    ) -> Result<(), SicctError> {
        if self.id.is_none() && self.link.is_established() {
            let key = self.link.peer_certificate().and_then(tls::public_key);
            let id =
                terminal.connect(key.as_deref(), now).ok_or(SicctError::Full(most_connections))?;
            terminal.set_address(id, self.address.ip());
            self.id = Some(id);
        }
        self.tracer.iter_mut().for_each(|tracer| tracer.received(bytes));
        self.id.inspect(|id| terminal.receive(*id, bytes, now));
        Ok(())
    }

    pub(super) fn write(&mut self, terminal: &mut Terminal, registry: &Registry) -> io::Result<()> {
        self.link.flush(registry)?;
        if self.link.backlog() < MOST_BACKLOG
            && let Some(bytes) = self.id.and_then(|id| terminal.poll_transmit(id))
        {
            self.send(&bytes)?;
            self.link.flush(registry)?;
        }
        Ok(())
    }

    pub(super) fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.tracer.iter_mut().for_each(|tracer| tracer.sent(bytes));
        self.link.send(bytes)
    }
}

pub(super) struct Peers {
    pub(super) all: BTreeMap<Token, Peer>,
    listener: TcpListener,
    /// When to try accepting. None while nobody knocks.
    accept_at: Option<Duration>,
    last_token: Token,
    tls: Option<Arc<rustls::ServerConfig>>,
    trace: Option<Trace>,
}

impl Peers {
    pub(super) fn new(
        mut listener: TcpListener,
        registry: &Registry,
        tls: Option<Arc<rustls::ServerConfig>>,
        trace: Option<Trace>,
    ) -> io::Result<Self> {
        registry.register(&mut listener, LISTENER, Interest::READABLE)?;
        Ok(Self {
            all: BTreeMap::new(),
            listener,
            accept_at: None,
            last_token: LISTENER,
            tls,
            trace,
        })
    }

    pub(super) fn notice(&mut self, event: &Event) {
        match self.all.get_mut(&event.token()) {
            Some(peer) => peer.link.notice(event),
            None if event.token() == LISTENER => drop(self.accept_at.get_or_insert_default()),
            None => {}
        }
    }

    pub(super) fn token_of(&self, id: ConnectionId) -> Option<Token> {
        self.all.iter().find(|(_, peer)| peer.id == Some(id)).map(|(token, _)| *token)
    }

    /// When there is work without a new event.
    pub(super) fn due(&self) -> Option<Duration> {
        let of_peer = |peer: &Peer| match peer.can_be_read() {
            true => Some(Duration::ZERO),
            false => peer.id.is_none().then(|| peer.accepted + HANDSHAKE_TIMEOUT),
        };
        self.all.values().filter_map(of_peer).chain(self.accept_at).min()
    }

    /// The oldest handshake, if it has taken too long or must make room.
    pub(super) fn overdue(&self, now: Duration) -> Option<Token> {
        let mut shaking = self.all.iter().filter(|(_, peer)| peer.id.is_none());
        let (token, oldest) = shaking.next()?;
        (now >= oldest.accepted + HANDSHAKE_TIMEOUT || shaking.count() >= MOST_HANDSHAKES)
            .then_some(*token)
    }

    /// Takes one new connection, so that a flood of them leaves time for the others.
    pub(super) fn accept(&mut self, registry: &Registry, now: Duration) {
        if self.accept_at.is_none_or(|due| now < due) {
            return;
        }
        let (socket, address) = match self.listener.accept() {
            Ok(accepted) => accepted,
            Err(error) => {
                self.accept_at = match error.kind() {
                    ErrorKind::WouldBlock => None,
                    ErrorKind::ConnectionAborted | ErrorKind::Interrupted => Some(now),
                    _ => Some(now + ACCEPT_PAUSE),
                };
                return;
            }
        };
        // After 2^32 connections a small machine starts over.
        self.last_token = Token(self.last_token.0.checked_add(1).unwrap_or(LISTENER.0 + 1));
        let tls = self.tls.clone().map(rustls::ServerConnection::new).transpose();
        if let Ok(tls) = tls
            && !self.all.contains_key(&self.last_token)
            && let Ok(link) = Link::new(socket, tls.map(Into::into), registry, self.last_token)
        {
            let tracer = self.trace.clone().map(|sink| Tracer::new(sink, address.to_string()));
            self.all
                .insert(self.last_token, Peer { address, id: None, link, tracer, accepted: now });
        }
    }
}
