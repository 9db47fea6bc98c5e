//! The cards in the slots. Each slot has a worker, so that a slow card keeps nobody else waiting.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use tillseal_core::iso7816::{Card, CardError, Exclusive};
use tillseal_core::sicct::{CardJob, Unit};

use super::shared::{Message, Shared};
use crate::sicct::lock;

/// How often an attached card is looked for.
const PROBE_PAUSE: Duration = Duration::from_millis(500);

pub(super) struct Slot {
    number: u8,
    shared: Arc<Shared>,
    content: Mutex<Option<Content>>,
}

struct Content {
    /// Its own lock lets the owner replace a card that hangs.
    card: Arc<Mutex<InsertedCard>>,
    /// What the terminal was last told.
    is_present: bool,
}

impl Slot {
    pub(super) fn new(number: u8, shared: Arc<Shared>) -> Self {
        Self { number, shared, content: Mutex::default() }
    }

    /// `probe` reaches the same card without resetting it, and shows whether it is there.
    pub(super) fn put(&self, card: Box<dyn Card>, probe: Option<Box<dyn Card>>) {
        if probe.is_some() {
            // The card before may hold the very reader or file.
            self.empty();
        }
        let mut card = InsertedCard { card, probe, powered: false };
        let is_present = card.is_present();
        self.replace(Some(Content { card: Arc::new(Mutex::new(card)), is_present }));
    }

    pub(super) fn empty(&self) {
        self.replace(None);
    }

    fn replace(&self, new: Option<Content>) {
        let mut content = lock(&self.content);
        let old = std::mem::replace(&mut *content, new);
        for (one, is_new) in [(&old, false), (&*content, true)] {
            if one.as_ref().is_some_and(|one| one.is_present) {
                self.shared.send(Message::Presence(self.number, is_new));
            }
        }
        // Before the old card is powered off, which may take long.
        drop(content);
    }

    /// The worker: does the slot's jobs, and between them looks for its card, until the loop ends.
    pub(super) fn serve(&self, jobs: &Receiver<CardJob>) {
        let mut probed = Instant::now();
        loop {
            match jobs.recv_timeout(PROBE_PAUSE.saturating_sub(probed.elapsed())) {
                Ok(job) => {
                    let card =
                        self.card().ok_or_else(|| CardError::NotSent("the slot is empty".into()));
                    let result = card.and_then(|card| lock(&card).work(&job));
                    self.shared.send(Message::Done(Unit::slot(self.number), result));
                }
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return,
            }
            if probed.elapsed() >= PROBE_PAUSE {
                self.probe();
                probed = Instant::now();
            }
        }
    }

    fn card(&self) -> Option<Arc<Mutex<InsertedCard>>> {
        lock(&self.content).as_ref().map(|content| content.card.clone())
    }

    fn probe(&self) {
        let Some(card) = self.card() else { return };
        let is_present = lock(&card).is_present();
        if let Some(content) = &mut *lock(&self.content)
            && Arc::ptr_eq(&content.card, &card)
            && std::mem::replace(&mut content.is_present, is_present) != is_present
        {
            self.shared.send(Message::Presence(self.number, is_present));
        }
    }
}

struct InsertedCard {
    card: Box<dyn Card>,
    probe: Option<Box<dyn Card>>,
    /// Whether a sequence is open.
    powered: bool,
}

impl InsertedCard {
    /// A card in use is left alone. If it is gone, its next command fails and ends that use.
    fn is_present(&mut self) -> bool {
        self.powered || self.probe.as_mut().is_none_or(|probe| Exclusive::begin(probe).is_ok())
    }

    /// The card may be the caller's code, whose panic must not leave the slot busy for ever.
    fn work(&mut self, job: &CardJob) -> Result<Vec<u8>, CardError> {
        let panicked = |_| Err(CardError::OutcomeUnknown("the card's code panicked".into()));
        catch_unwind(AssertUnwindSafe(|| self.run(job))).unwrap_or_else(panicked)
    }

    fn run(&mut self, job: &CardJob) -> Result<Vec<u8>, CardError> {
        if let CardJob::Transmit(command) = job {
            // It may have replaced the card that the command was meant for.
            let unpowered = || Err(CardError::NotSent("the card is not powered".into()));
            return if self.powered { self.card.transmit(command) } else { unpowered() };
        }
        if std::mem::take(&mut self.powered) {
            self.card.end();
        }
        match job {
            CardJob::PowerOff => Ok(Vec::new()),
            _ => self.card.begin().inspect(|_| self.powered = true),
        }
    }
}

impl Drop for InsertedCard {
    fn drop(&mut self) {
        self.work(&CardJob::PowerOff).ok();
    }
}
