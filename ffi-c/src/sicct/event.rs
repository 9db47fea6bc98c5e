//! What a terminal says unasked.

use std::time::Duration;

use tillseal_core::sicct::{Event, Unit};

use crate::prelude::*;

/// An event without a constant of its own.
pub const TILLSEAL_SICCT_EVENT_OTHER: c_int = 0;
/// A card came into the slot.
pub const TILLSEAL_SICCT_EVENT_CARD_INSERTED: c_int = 1;
/// The card left the slot.
pub const TILLSEAL_SICCT_EVENT_CARD_REMOVED: c_int = 2;
/// Something happened on the keypad. It never tells which digit.
pub const TILLSEAL_SICCT_EVENT_KEY: c_int = 3;
/// The terminal has a new unit.
pub const TILLSEAL_SICCT_EVENT_UNIT_ADDED: c_int = 4;
/// The terminal has lost a unit.
pub const TILLSEAL_SICCT_EVENT_UNIT_REMOVED: c_int = 5;
/// The terminal is still there.
pub const TILLSEAL_SICCT_EVENT_KEEP_ALIVE: c_int = 6;
/// The terminal closes the connection next.
pub const TILLSEAL_SICCT_EVENT_SIGN_OFF: c_int = 7;

/// One event of a terminal.
#[repr(C)]
pub struct tillseal_sicct_event {
    /// A TILLSEAL_SICCT_EVENT_ constant.
    pub r#type: c_int,
    /// The slot or other unit concerned, or 0.
    pub unit: c_uint,
    /// The event in a few English words.
    pub text: *const c_char,
    /// Its data object, in the layout "sicct.events".
    pub data: tillseal_bytes,
}

/// [host] The oldest event that was not fetched, or NULL if none comes in time.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_sicct_client_next_event(
    client: *mut tillseal_sicct_client,
    timeout_ms: c_uint,
    event: *mut *mut tillseal_sicct_event,
) -> c_int {
    produce_optional(event, |arena| {
        let timeout = Duration::from_millis(timeout_ms.into());
        Ok(tillseal_sicct_client::read(client)?.next_event(timeout)?.map(|event| {
            let (r#type, unit) = match event {
                Event::CardInserted(unit) => (TILLSEAL_SICCT_EVENT_CARD_INSERTED, unit),
                Event::CardRemoved(unit) => (TILLSEAL_SICCT_EVENT_CARD_REMOVED, unit),
                Event::Key(unit, _) => (TILLSEAL_SICCT_EVENT_KEY, unit),
                Event::UnitAdded(unit) => (TILLSEAL_SICCT_EVENT_UNIT_ADDED, unit),
                Event::UnitRemoved(unit) => (TILLSEAL_SICCT_EVENT_UNIT_REMOVED, unit),
                Event::KeepAlive => (TILLSEAL_SICCT_EVENT_KEEP_ALIVE, Unit::TERMINAL),
                Event::SignOff => (TILLSEAL_SICCT_EVENT_SIGN_OFF, Unit::TERMINAL),
                _ => (TILLSEAL_SICCT_EVENT_OTHER, Unit::TERMINAL),
            };
            let (text, data) = (arena.text(event.to_string()), arena.bytes(&event.to_bytes()));
            tillseal_sicct_event { r#type, unit: unit.number().into(), text, data }
        }))
    })
}
