//! The terminal's end of all its connections.
//!
//! A frame passes `connection`, which checks its envelope, and waits in `queue` for its turn. Then
//! it is either answered at once (`session`, `status`, `download`, `pairing`) or becomes a `task`,
//! which waits for a card (`slot`) or a person (`dialog`, `keypad`).

mod atr;
mod card;
mod comfort;
mod config;
mod connection;
mod dialog;
mod dispatch;
mod download;
mod firmware;
mod guessing;
mod keypad;
mod output;
mod pairing;
mod queue;
mod screen;
mod session;
mod slot;
mod status;
mod task;

use alloc::collections::{BTreeMap, VecDeque};
use alloc::vec::Vec;
use core::fmt;
use core::time::Duration;

use sha2::{Digest, Sha256};
use zeroize::Zeroizing;

pub use config::TerminalConfig;
pub use firmware::Firmware;
pub use keypad::Key;
pub use output::{CardJob, ConnectionId, TerminalOutput};
pub use pairing::Pairing;
pub use screen::Screen;

use super::Unit;

/// A card terminal with slots, a display and a keypad, for several clients at once.
///
/// It never waits: cards are the host's work, given out as [`CardJob`]s. After each call that takes
/// input, drain [`Self::poll_output`] and ask [`Self::poll_timeout`] anew. `now` is the time since
/// any fixed instant.
pub struct Terminal {
    config: TerminalConfig,
    now: Duration,
    seed: Zeroizing<[u8; 32]>,
    connections: BTreeMap<ConnectionId, connection::Connection>,
    connections_made: u64,
    guesses: guessing::Guesses,
    slots: BTreeMap<Unit, slot::Slot>,
    queue: Vec<queue::Waiting>,
    tasks: Vec<task::Task>,
    download: Option<download::Download>,
    software_version: [u8; 5],
    enrolled: Vec<comfort::Enrolled>,
    outputs: VecDeque<TerminalOutput>,
    screen: Screen,
    /// What the host was last told to show.
    shown: Option<Screen>,
    beeps: bool,
}

impl Terminal {
    /// A terminal with empty slots. Session IDs and challenges come from `seed`, which must be
    /// secret and random.
    pub fn new(mut config: TerminalConfig, seed: [u8; 32]) -> Self {
        config.equipment.units.sort();
        config.equipment.units.dedup();
        let slots = config.equipment.units.iter().filter(|unit| unit.is_slot());
        let mut terminal = Self {
            slots: slots.map(|unit| (*unit, slot::Slot::default())).collect(),
            config,
            now: Duration::ZERO,
            seed: seed.into(),
            connections: BTreeMap::new(),
            connections_made: 0,
            guesses: guessing::Guesses::default(),
            queue: Vec::new(),
            tasks: Vec::new(),
            download: None,
            software_version: *b"0100 ",
            enrolled: Vec::new(),
            outputs: VecDeque::new(),
            screen: Screen::default(),
            shown: None,
            beeps: false,
        };
        terminal.show_idle();
        terminal
    }

    /// The next thing for the host to do.
    pub fn poll_output(&mut self) -> Option<TerminalOutput> {
        if self.shown.as_ref() != Some(&self.screen) {
            self.shown = Some(self.screen.clone());
            return Some(TerminalOutput::Display(self.screen.clone()));
        }
        if core::mem::take(&mut self.beeps) {
            return Some(TerminalOutput::Beep);
        }
        self.outputs.pop_front()
    }

    /// When [`Self::handle_timeout`] is due next.
    pub fn poll_timeout(&self) -> Option<Duration> {
        let connections = self.connections.values().filter_map(|one| one.deadline(&self.config));
        let tasks = self.tasks.iter().filter_map(|task| task.deadline);
        let queue = self.queue.iter().filter_map(|waiting| waiting.wake);
        let download = self.download.as_ref().map(|download| download.deadline);
        connections.chain(tasks).chain(queue).chain(download).min()
    }

    /// Acts on all that is due at `now`.
    pub fn handle_timeout(&mut self, now: Duration) {
        self.at(now, |terminal| {
            terminal.time_out_connections();
            terminal.time_out_tasks();
            terminal.download.take_if(|download| download.deadline <= now);
        });
    }

    /// Every input goes through here, since any of them may let a waiting command start.
    fn at(&mut self, now: Duration, input: impl FnOnce(&mut Self)) {
        self.set_time(now);
        input(self);
        self.settle();
    }

    /// Time never runs backwards, and leaves room for every deadline.
    fn set_time(&mut self, now: Duration) {
        self.now = self.now.max(now.min(Duration::MAX / 2));
    }

    fn settle(&mut self) {
        self.advance_queue();
        while self.drop_unread() {
            self.advance_queue();
        }
    }

    /// The seed moves on, so that it does not tell the bytes drawn before.
    fn random(&mut self) -> Zeroizing<[u8; 32]> {
        let derive = |purpose: u8| Sha256::new().chain_update(*self.seed).chain_update([purpose]);
        let bytes = Zeroizing::new(derive(0).finalize().into());
        *self.seed = derive(1).finalize().into();
        bytes
    }
}

/// Compares digests, so that the time taken does not tell where the secrets differ.
fn same_secret(one: &[u8], other: &[u8]) -> bool {
    Sha256::digest(one) == Sha256::digest(other)
}

impl fmt::Debug for Terminal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Terminal")
            .field("connections", &self.connections.len())
            .field("queued", &self.queue.len())
            .field("running", &self.tasks.len())
            .finish_non_exhaustive()
    }
}
