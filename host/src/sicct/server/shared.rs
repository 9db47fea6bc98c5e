//! What a terminal's threads share: its owner's, the event loop and the slots' workers.

use std::sync::Mutex;
use std::sync::mpsc::Sender;

use tillseal_core::iso7816::CardError;
use tillseal_core::sicct::{Key, Screen, Unit};

/// What other threads tell the loop.
pub(super) enum Message {
    Presence(u8, bool),
    Press(Vec<Key>),
    PressWhenAsked(Vec<Key>),
    Done(Unit, Result<Vec<u8>, CardError>),
    Stop,
}

pub(super) struct Shared {
    pub messages: Sender<Message>,
    pub waker: mio::Waker,
    pub screen: Mutex<Screen>,
}

impl Shared {
    /// After the stop it has no effect.
    pub(super) fn send(&self, message: Message) {
        self.messages.send(message).ok();
        self.waker.wake().ok();
    }
}
