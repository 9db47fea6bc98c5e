//! The event loop: the core's terminal among sockets that never block.

use std::collections::{BTreeMap, VecDeque};
use std::net::SocketAddrV4;
use std::ops::Bound::{Excluded, Unbounded};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, SyncSender};
use std::time::Instant;

use mio::{Events, Poll, Token};
use tillseal_core::iso7816::CardError;
use tillseal_core::sicct::{CardJob, Key, Terminal, TerminalOutput, Unit};
use zeroize::Zeroizing;

use super::peers::{DISCOVERY, Peers, WAKER};
use super::shared::{Message, Shared};
use super::{ServerEvent, pairings};
use crate::sicct::discovery::Responder;
use crate::sicct::{Identity, SicctError, lock};

pub(super) struct EventLoop {
    pub(super) terminal: Terminal,
    pub(super) most_connections: usize,
    pub(super) peers: Peers,
    pub(super) poll: Poll,
    pub(super) responder: Option<Responder>,
    pub(super) announce: Option<SocketAddrV4>,
    pub(super) identity: Option<Identity>,
    pub(super) pairings: Option<PathBuf>,
    pub(super) shared: Arc<Shared>,
    pub(super) messages: Receiver<Message>,
    pub(super) events: SyncSender<ServerEvent>,
    /// The way to each slot's worker, which ends with the loop.
    pub(super) jobs: BTreeMap<Unit, Sender<CardJob>>,
    pub(super) progress: Progress,
}

/// What the loop has in hand.
pub(super) struct Progress {
    started: Instant,
    readiness: Events,
    typed_ahead: VecDeque<Vec<Key>>,
    has_datagrams: bool,
    stopping: bool,
    chunk: Vec<u8>,
    plain: Zeroizing<Vec<u8>>,
}

impl Progress {
    pub(super) fn new() -> Self {
        Self {
            started: Instant::now(),
            readiness: Events::with_capacity(128),
            typed_ahead: VecDeque::new(),
            has_datagrams: false,
            stopping: false,
            chunk: vec![0; crate::sicct::link::CHUNK],
            plain: Zeroizing::default(),
        }
    }
}

impl EventLoop {
    /// Serves until the terminal is stopped.
    pub(super) fn run(mut self) {
        loop {
            self.take_messages();
            self.act();
            if self.progress.stopping {
                return;
            }
            self.wait();
            self.serve();
        }
    }

    fn take_messages(&mut self) {
        while let Ok(message) = self.messages.try_recv() {
            self.take(message);
        }
    }

    fn take(&mut self, message: Message) {
        let now = self.progress.started.elapsed();
        match message {
            Message::Done(slot, result) => self.terminal.card_done(slot, result, now),
            Message::Presence(slot, true) => {
                self.terminal.card_inserted(Unit::slot(slot), now);
                self.tell(ServerEvent::CardInserted(slot));
            }
            Message::Presence(slot, false) => {
                self.terminal.card_removed(Unit::slot(slot), now);
                self.tell(ServerEvent::CardRemoved(slot));
            }
            Message::Press(keys) => keys.into_iter().for_each(|key| self.terminal.press(key, now)),
            Message::PressWhenAsked(keys) => self.progress.typed_ahead.push_back(keys),
            Message::Stop => {
                self.progress.stopping = true;
                let ids = self.peers.all.values().filter_map(|peer| peer.id);
                ids.for_each(|id| self.terminal.sign_off(id, now));
            }
        }
    }

    /// Does all that the terminal asks for.
    fn act(&mut self) {
        loop {
            while let Some(output) = self.terminal.poll_output() {
                self.carry_out(output);
            }
            match self.progress.typed_ahead.pop_front_if(|_| lock(&self.shared.screen).awaits_keys)
            {
                Some(keys) => self.take(Message::Press(keys)),
                None => return,
            }
        }
    }

    fn carry_out(&mut self, output: TerminalOutput) {
        match output {
            TerminalOutput::Transmit(id) => {
                self.peers.token_of(id).into_iter().for_each(|token| self.write(token))
            }
            TerminalOutput::Card(slot, job) => self.give_to_worker(slot, job),
            TerminalOutput::Close { connection, farewell, reason, .. } => {
                let token = self.peers.token_of(connection);
                if let Some(mut peer) = token.and_then(|token| self.peers.all.remove(&token)) {
                    peer.send(&farewell).ok();
                    self.tell(ServerEvent::Dismissed(peer.address, reason.into()));
                }
            }
            TerminalOutput::Display(screen) => {
                lock(&self.shared.screen).clone_from(&screen);
                self.tell(ServerEvent::Display(screen));
            }
            TerminalOutput::Beep => self.tell(ServerEvent::Beep),
            TerminalOutput::Sign { connection, secret, .. } => {
                let signature =
                    self.identity.as_ref().and_then(|own| own.sign_for_pairing(secret.reveal()));
                self.terminal.signed(
                    connection,
                    signature.as_deref(),
                    self.progress.started.elapsed(),
                );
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

    fn give_to_worker(&mut self, slot: Unit, job: CardJob) {
        if self.jobs.get(&slot).is_none_or(|worker| worker.send(job).is_err()) {
            let failure = CardError::NotSent("the slot has no worker".into());
            self.take(Message::Done(slot, Err(failure)));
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
        let now = self.progress.started.elapsed();
        let due = [
            self.terminal.poll_timeout(),
            self.peers.due(),
            self.progress.has_datagrams.then_some(now),
        ];
        let timeout = due.into_iter().flatten().min().map(|due| due.saturating_sub(now));
        // It fails only when a signal interrupts it.
        self.poll.poll(&mut self.progress.readiness, timeout).ok();
        for event in &self.progress.readiness {
            match event.token() {
                DISCOVERY => self.progress.has_datagrams = true,
                _ => self.peers.notice(event),
            }
        }
    }

    /// Gives each socket one turn, so that none can keep the others waiting.
    fn serve(&mut self) {
        let now = self.progress.started.elapsed();
        self.peers.accept(self.poll.registry(), now);
        if self.progress.has_datagrams {
            self.progress.has_datagrams = self.responder.as_ref().is_some_and(Responder::answer);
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
        peer.link.receive(&mut self.progress.chunk, &mut self.progress.plain)?;
        // A card that was inserted before these bytes were sent must be there for them.
        self.take_messages();
        let now = self.progress.started.elapsed();
        let peer = self.peers.all.get_mut(&token).filter(|_| !self.progress.stopping);
        peer.map_or(Ok(()), |peer| {
            peer.deliver(&self.progress.plain, &mut self.terminal, self.most_connections, now)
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
        peer.id.inspect(|id| self.terminal.disconnected(*id, self.progress.started.elapsed()));
        // That a client hangs up is no news.
        if !matches!(reason, SicctError::Unreachable(_)) {
            self.tell(ServerEvent::Dismissed(peer.address, reason));
        }
    }
}
