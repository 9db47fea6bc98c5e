//! A terminal on the network: one event loop for the sockets, and one worker for each slot.

mod event;
mod event_loop;
mod options;
pub(crate) mod pairings;
mod peers;
mod shared;
mod slots;
mod start;

use std::collections::BTreeMap;
use std::fmt;
use std::net::SocketAddr;
use std::sync::mpsc::Receiver;
use std::sync::{Arc, Mutex};
use std::thread::JoinHandle;
use std::time::Duration;

use tillseal_core::iso7816::Card;
use tillseal_core::sicct::{Key, Screen};

pub use self::event::ServerEvent;
pub use self::options::ServerOptions;
use self::shared::{Message, Shared};
use self::slots::Slot;
use super::{LONGEST_WAIT, SicctError, lock};

/// How long a stop waits for cards that are still at work.
const STOP_TIMEOUT: Duration = Duration::from_secs(1);

/// A terminal with slots, a display and a keypad. Any thread may work it. Dropping it stops it.
pub struct Server {
    address: SocketAddr,
    discovery: Option<SocketAddr>,
    slots: BTreeMap<u8, Arc<Slot>>,
    /// Anyone who reaches it can log in.
    is_open: bool,
    shared: Arc<Shared>,
    events: Mutex<Receiver<ServerEvent>>,
    /// None after the stop.
    threads: Mutex<Option<Threads>>,
}

struct Threads {
    event_loop: JoinHandle<()>,
    /// Nothing is sent on it. It is disconnected once every worker has ended.
    workers: Receiver<()>,
}

impl Server {
    /// Where it accepts connections.
    pub fn address(&self) -> SocketAddr {
        self.address
    }

    /// Where it answers discovery requests.
    pub fn discovery_address(&self) -> Option<SocketAddr> {
        self.discovery
    }

    /// Puts a card into a slot, in place of any other. Each turn of a client is one sequence, and
    /// [`Card::begin`] must reset the card: only that keeps one client from another's verified PIN.
    /// A [real](Card::is_real) card needs [passwords of your own](ServerOptions::set_passwords).
    pub fn insert(&self, slot: u8, card: impl Card + 'static) -> Result<(), SicctError> {
        self.put(slot, Box::new(card), None)
    }

    /// With a `probe`, the slot is empty whenever that finds no card.
    pub(crate) fn put(
        &self,
        slot: u8,
        card: Box<dyn Card>,
        probe: Option<Box<dyn Card>>,
    ) -> Result<(), SicctError> {
        if self.is_open && card.is_real() {
            return Err(SicctError::UnguardedCard);
        }
        self.slot(slot).map(|slot| slot.put(card, probe))
    }

    /// Empties a slot.
    pub fn remove(&self, slot: u8) -> Result<(), SicctError> {
        self.slot(slot).map(|slot| slot.empty())
    }

    fn slot(&self, slot: u8) -> Result<&Arc<Slot>, SicctError> {
        self.slots.get(&slot).ok_or(SicctError::NoSuchSlot(slot.into()))
    }

    /// Presses keys. As on a real keypad, they do nothing unless a command is waiting for them.
    pub fn press(&self, keys: &[Key]) {
        self.shared.send(Message::Press(keys.into()));
    }

    /// Presses keys as soon as a command waits for some, after those of earlier calls. This is for
    /// scripts: whichever command asks next gets them, so they should hold no real PIN.
    pub fn press_when_asked(&self, keys: &[Key]) {
        self.shared.send(Message::PressWhenAsked(keys.into()));
    }

    /// What the display shows.
    pub fn screen(&self) -> Screen {
        lock(&self.shared.screen).clone()
    }

    /// The oldest event that was not fetched. None if none comes within `timeout`, and at once
    /// after [`Self::stop`].
    pub fn next_event(&self, timeout: Duration) -> Option<ServerEvent> {
        lock(&self.events).recv_timeout(timeout.min(LONGEST_WAIT)).ok()
    }

    /// Signs off from every client, powers the cards off and closes the sockets.
    pub fn stop(&self) {
        self.shared.send(Message::Stop);
        if let Some(Threads { event_loop, workers }) = lock(&self.threads).take() {
            event_loop.join().ok();
            workers.recv_timeout(STOP_TIMEOUT).ok();
        }
        self.slots.values().for_each(|slot| slot.empty());
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.stop();
    }
}

impl fmt::Debug for Server {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Server").field("address", &self.address).finish_non_exhaustive()
    }
}
