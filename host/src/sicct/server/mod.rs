//! A terminal on the network.

mod baton;
mod engine;
mod event;
mod options;
mod pairings;
mod peers;
mod start;
mod tray;

use std::collections::BTreeMap;
use std::net::SocketAddr;
use std::sync::mpsc::{Receiver, Sender};
use std::sync::{Arc, Mutex, Weak};
use std::thread::JoinHandle;
use std::time::Duration;
use std::{fmt, mem};

use tillseal_core::iso7816::{Card, Exclusive};
use tillseal_core::sicct::{Key, Screen, Unit};

use self::engine::Order;
pub use self::event::ServerEvent;
pub use self::options::ServerOptions;
use self::tray::Tray;
use super::{LONGEST_WAIT, SicctError, lock};
use crate::card::{self, CardOptions};

/// How often an attached card is looked for.
const PROBE_PAUSE: Duration = Duration::from_millis(500);

/// A terminal with slots, a display and a keypad. Any thread may work it. Dropping it stops it.
pub struct Server {
    address: SocketAddr,
    discovery: Option<SocketAddr>,
    units: Vec<Unit>,
    /// Anyone who reaches it can log in.
    is_open: bool,
    common: Arc<Common>,
    events: Mutex<Receiver<ServerEvent>>,
    watcher: Mutex<Option<JoinHandle<()>>>,
}

/// What the owner's threads share with the loop.
struct Common {
    orders: Sender<Order>,
    waker: mio::Waker,
    trays: Mutex<BTreeMap<Unit, Held>>,
    screen: Mutex<Screen>,
}

struct Held {
    tray: Arc<Mutex<Tray>>,
    /// What the terminal was last told.
    present: bool,
}

impl Common {
    /// After the stop it has no effect.
    fn order(&self, order: Order) {
        self.orders.send(order).ok();
        self.waker.wake().ok();
    }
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
        self.check_card(&card)?;
        let tray = Arc::new(Mutex::new(Tray::new(Box::new(card))));
        self.replace(slot, Some(Held { tray, present: true }))
    }

    /// Connects a slot to the reader or the file that a card's SPEC names. The slot is empty whenever
    /// there is no card in that reader or no such file.
    pub fn attach(&self, slot: u8, spec: &str) -> Result<(), SicctError> {
        let open = |resets| card::open(spec, CardOptions { resets, ..CardOptions::default() });
        let (card, mut probe) =
            open(true).and_then(|card| Ok((card, open(false)?))).map_err(SicctError::System)?;
        self.check_card(&card)?;
        let tray = Arc::new(Mutex::new(Tray::new(card)));
        let (common, watched) = (self.common.clone(), Arc::downgrade(&tray));
        self.replace(slot, None)?;
        self.replace(slot, Some(Held { tray, present: Exclusive::begin(&mut probe).is_ok() }))?;
        let watcher = std::thread::Builder::new().name("tillseal slot".into());
        watcher.spawn(move || while follow(&common, slot, &watched, &mut probe).is_some() {})?;
        Ok(())
    }

    fn check_card(&self, card: &dyn Card) -> Result<(), SicctError> {
        if self.is_open && card.is_real() { Err(SicctError::UnguardedCard) } else { Ok(()) }
    }

    /// Empties a slot.
    pub fn remove(&self, slot: u8) -> Result<(), SicctError> {
        self.replace(slot, None)
    }

    fn replace(&self, slot: u8, new: Option<Held>) -> Result<(), SicctError> {
        let unit = Unit::slot(slot);
        if !self.units.contains(&unit) {
            return Err(SicctError::NoSuchSlot(slot.into()));
        }
        let mut trays = lock(&self.common.trays);
        let old = trays.remove(&unit);
        for (held, present) in [(&old, false), (&new, true)] {
            if held.as_ref().is_some_and(|held| held.present) {
                self.common.order(Order::Presence(slot, present));
            }
        }
        trays.extend(new.map(|held| (unit, held)));
        // Before the old card is powered off, which may take long.
        drop(trays);
        Ok(())
    }

    /// Presses keys. As on a real keypad, they do nothing unless a command is waiting for them.
    pub fn press(&self, keys: &[Key]) {
        self.common.order(Order::Press(keys.into()));
    }

    /// Presses keys as soon as a command waits for some, after those of earlier calls. This is for
    /// scripts: whichever command asks next gets them, so they should hold no real PIN.
    pub fn press_when_asked(&self, keys: &[Key]) {
        self.common.order(Order::PressWhenAsked(keys.into()));
    }

    /// What the display shows.
    pub fn screen(&self) -> Screen {
        lock(&self.common.screen).clone()
    }

    /// The oldest event that was not fetched. None if none comes within `timeout`, and at once
    /// after [`Self::stop`].
    pub fn next_event(&self, timeout: Duration) -> Option<ServerEvent> {
        lock(&self.events).recv_timeout(timeout.min(LONGEST_WAIT)).ok()
    }

    /// Signs off from every client, powers the cards off and closes the sockets.
    pub fn stop(&self) {
        self.common.order(Order::Stop);
        if let Some(watcher) = lock(&self.watcher).take() {
            watcher.join().ok();
        }
        let trays = mem::take(&mut *lock(&self.common.trays));
        drop(trays);
    }
}

/// Looks once whether the card is there. None when the slot has been given to another.
fn follow(common: &Common, slot: u8, tray: &Weak<Mutex<Tray>>, probe: &mut dyn Card) -> Option<()> {
    std::thread::sleep(PROBE_PAUSE);
    let tray = tray.upgrade()?;
    // A card in use is left alone. If it is gone, its next command fails and ends that use.
    let unused = lock(&tray);
    let present = unused.is_powered() || Exclusive::begin(probe).is_ok();
    drop(unused);
    let mut trays = lock(&common.trays);
    let held = trays.get_mut(&Unit::slot(slot)).filter(|held| Arc::ptr_eq(&held.tray, &tray))?;
    if mem::replace(&mut held.present, present) != present {
        common.order(Order::Presence(slot, present));
    }
    Some(())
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
