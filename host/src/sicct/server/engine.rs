//! The event loop: the core's terminal among sockets that never block.

use std::collections::VecDeque;
use std::net::SocketAddrV4;
use std::ops::Bound::{Excluded, Unbounded};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, SyncSender};
use std::time::Instant;

use mio::{Events, Poll, Token};
use tillseal_core::iso7816::CardError;
use tillseal_core::sicct::{CardJob, Key, Terminal, TerminalOutput, Unit};
use zeroize::Zeroizing;

use super::peers::{DISCOVERY, Peers, WAKER};
use super::{Common, ServerEvent, pairings};
use crate::sicct::discovery::Responder;
use crate::sicct::{Identity, SicctError, lock};

/// What other threads want of the loop.
pub(super) enum Order {
    Presence(u8, bool),
    Press(Vec<Key>),
    PressWhenAsked(Vec<Key>),
    Done(Unit, Result<Vec<u8>, CardError>),
    Stop,
}

pub(super) struct Engine {
    pub(super) terminal: Terminal,
    pub(super) most_connections: usize,
    pub(super) peers: Peers,
    pub(super) poll: Poll,
    pub(super) responder: Option<Responder>,
    pub(super) announce: Option<SocketAddrV4>,
    pub(super) identity: Option<Identity>,
    pub(super) pairings: Option<PathBuf>,
    pub(super) common: Arc<Common>,
    pub(super) orders: Receiver<Order>,
    pub(super) events: SyncSender<ServerEvent>,
    pub(super) work: Work,
}

/// What the loop has in hand.
pub(super) struct Work {
    started: Instant,
    readiness: Events,
    jobs: VecDeque<(Unit, CardJob)>,
    typed_ahead: VecDeque<Vec<Key>>,
    has_datagrams: bool,
    stopping: bool,
    chunk: Vec<u8>,
    plain: Zeroizing<Vec<u8>>,
}

impl Work {
    pub(super) fn new() -> Self {
        Self {
            started: Instant::now(),
            readiness: Events::with_capacity(128),
            jobs: VecDeque::new(),
            typed_ahead: VecDeque::new(),
            has_datagrams: false,
            stopping: false,
            chunk: vec![0; crate::sicct::link::CHUNK],
            plain: Zeroizing::default(),
        }
    }
}

impl Engine {
    /// Serves until a card has work. None once the terminal has stopped.
    pub(super) fn next_job(&mut self) -> Option<(Unit, CardJob)> {
        loop {
            self.take_orders();
            self.act();
            if !self.work.jobs.is_empty() || self.work.stopping {
                return self.work.jobs.pop_front();
            }
            self.wait();
            self.serve();
        }
    }

    fn take_orders(&mut self) {
        while let Ok(order) = self.orders.try_recv() {
            self.obey(order);
        }
    }

    pub(super) fn obey(&mut self, order: Order) {
        let now = self.work.started.elapsed();
        match order {
            Order::Done(slot, result) => self.terminal.card_done(slot, result, now),
            Order::Presence(slot, true) => {
                self.terminal.card_inserted(Unit::slot(slot), now);
                self.tell(ServerEvent::CardInserted(slot));
            }
            Order::Presence(slot, false) => {
                self.terminal.card_removed(Unit::slot(slot), now);
                self.tell(ServerEvent::CardRemoved(slot));
            }
            Order::Press(keys) => keys.into_iter().for_each(|key| self.terminal.press(key, now)),
            Order::PressWhenAsked(keys) => self.work.typed_ahead.push_back(keys),
            Order::Stop => {
                self.work.stopping = true;
                let ids = self.peers.all.values().filter_map(|peer| peer.id);
                ids.for_each(|id| self.terminal.sign_off(id, now));
            }
        }
    }

    /// Does all that the terminal asks for, except the cards' work.
    fn act(&mut self) {
        loop {
            while let Some(output) = self.terminal.poll_output() {
                self.carry_out(output);
            }
            match self.work.typed_ahead.pop_front_if(|_| lock(&self.common.screen).awaits_keys) {
                Some(keys) => self.obey(Order::Press(keys)),
                None => return,
            }
        }
    }

    fn carry_out(&mut self, output: TerminalOutput) {
        match output {
            TerminalOutput::Transmit(id) => {
                self.peers.token_of(id).into_iter().for_each(|token| self.write(token))
            }
            TerminalOutput::Card(slot, job) => self.work.jobs.push_back((slot, job)),
            TerminalOutput::Close { connection, farewell, reason, .. } => {
                let token = self.peers.token_of(connection);
                if let Some(mut peer) = token.and_then(|token| self.peers.all.remove(&token)) {
                    peer.send(&farewell).ok();
                    self.tell(ServerEvent::Dismissed(peer.address, reason.into()));
                }
            }
            TerminalOutput::Display(screen) => {
                lock(&self.common.screen).clone_from(&screen);
                self.tell(ServerEvent::Display(screen));
            }
            TerminalOutput::Beep => self.tell(ServerEvent::Beep),
            TerminalOutput::Sign { connection, secret, .. } => {
                let signature =
                    self.identity.as_ref().and_then(|own| own.sign_for_pairing(secret.reveal()));
                self.terminal.signed(connection, signature.as_deref(), self.work.started.elapsed());
            }
            TerminalOutput::Pairings(all) => {
                if let Some(Err(error)) =
                    self.pairings.as_ref().map(|path| pairings::store(path, &all))
                {
                    self.tell(ServerEvent::Trouble(error));
                }
            }
            TerminalOutput::Renamed(unit, name) => {
                if let Some(responder) = self.responder.as_mut().filter(|_| unit == Unit::TERMINAL)
                {
                    responder.description.name.clone_from(&name);
                    self.announce().unwrap_or_else(|error| self.tell(ServerEvent::Trouble(error)));
                }
                self.tell(ServerEvent::Renamed(unit, name));
            }
            TerminalOutput::Firmware(image) => self.tell(ServerEvent::Firmware(image)),
            _ => {}
        }
    }

    pub(super) fn announce(&self) -> Result<(), SicctError> {
        let Some((responder, target)) = self.responder.as_ref().zip(self.announce) else {
            return Ok(());
        };
        responder.announce(target).map_err(|error| SicctError::Socket(target.into(), error))
    }

    /// An owner who fetches no events must not stop the terminal.
    fn tell(&self, event: ServerEvent) {
        self.events.try_send(event).ok();
    }

    fn wait(&mut self) {
        let now = self.work.started.elapsed();
        let due = [
            self.terminal.poll_timeout(),
            self.peers.due(),
            self.work.has_datagrams.then_some(now),
        ];
        let timeout = due.into_iter().flatten().min().map(|due| due.saturating_sub(now));
        // It fails only when a signal interrupts it.
        self.poll.poll(&mut self.work.readiness, timeout).ok();
        for event in &self.work.readiness {
            match event.token() {
                DISCOVERY => self.work.has_datagrams = true,
                _ => self.peers.notice(event),
            }
        }
    }

    /// Gives each socket one turn, so that none can keep the others waiting.
    fn serve(&mut self) {
        let now = self.work.started.elapsed();
        self.peers.accept(self.poll.registry(), now);
        if self.work.has_datagrams {
            self.work.has_datagrams = self.responder.as_ref().is_some_and(Responder::answer);
        }
        let mut last = WAKER;
        while let Some((&token, _)) = self.peers.all.range((Excluded(last), Unbounded)).next() {
            last = token;
            self.read(token).unwrap_or_else(|error| self.drop_peer(token, error));
            self.write(token);
        }
        while let Some(token) = self.peers.overdue(now) {
            self.drop_peer(token, SicctError::Tls("the handshake was not finished in time".into()));
        }
        if self.terminal.poll_timeout().is_some_and(|due| due <= now) {
            self.terminal.handle_timeout(now);
        }
    }

    fn read(&mut self, token: Token) -> Result<(), SicctError> {
        let Some(peer) = self.peers.all.get_mut(&token).filter(|peer| peer.can_be_read()) else {
            return Ok(());
        };
        peer.link.receive(&mut self.work.chunk, &mut self.work.plain)?;
        // A card that was inserted before these bytes were sent must be there for them.
        self.take_orders();
        let now = self.work.started.elapsed();
        let peer = self.peers.all.get_mut(&token).filter(|_| !self.work.stopping);
        peer.map_or(Ok(()), |peer| {
            peer.deliver(&self.work.plain, &mut self.terminal, self.most_connections, now)
        })
    }

    fn write(&mut self, token: Token) {
        let peer = self.peers.all.get_mut(&token);
        if let Some(Err(error)) =
            peer.map(|peer| peer.write(&mut self.terminal, self.poll.registry()))
        {
            self.drop_peer(token, error.into());
        }
    }

    fn drop_peer(&mut self, token: Token, reason: SicctError) {
        let Some(peer) = self.peers.all.remove(&token) else { return };
        peer.id.inspect(|id| self.terminal.disconnected(*id, self.work.started.elapsed()));
        // That a client hangs up is no news.
        if !matches!(reason, SicctError::Unreachable(_)) {
            self.tell(ServerEvent::Dismissed(peer.address, reason));
        }
    }
}
