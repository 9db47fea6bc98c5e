//! GET STATUS and SET STATUS (SICCT 5.15, 5.16).

use alloc::string::{String, ToString};
use alloc::vec::Vec;
use alloc::{format, vec};

use crate::codec::ber;
use crate::sicct::terminal::origin::{ConnectionId, Origin};
use crate::sicct::terminal::output::TerminalOutput;
use crate::sicct::terminal::state::{Handled, State};
use crate::sicct::{Mode, Outcome, SlotStatus, StatusObject, Unit, UnitKind, tag};

/// ZZ is a country code for private use, since this maker is not registered.
const MAKER_AND_VERSION: &[u8; 10] = b"ZZTSL0121 ";
/// The most that SICCT 1.3.0 lets a slot state.
const LONGEST_CARD_APDU: u16 = 65_525;

fn object(which: StatusObject, value: &[u8]) -> Vec<u8> {
    ber::object(which.code().into(), value)
}

/// One-byte objects with the tags 80, 81 and so on.
fn numbered(values: &[u8]) -> Vec<u8> {
    values.iter().zip(0x80..).flat_map(|(value, tag)| ber::object(tag, &[*value])).collect()
}

pub(super) fn get(state: &mut State, origin: Origin, unit: Unit, which: StatusObject) -> Handled {
    let (id, equipment) = (origin.connection, &state.config.equipment);
    let sets = equipment.character_sets.iter();
    let sets = sets.flat_map(|set| object(StatusObject::CharacterSets, &[set.code()]));
    let data = match which {
        StatusObject::Terminal => of_terminal(state, id, true),
        StatusObject::Slots => slot_status(state, id, unit),
        StatusObject::Units => unit_list(state, id),
        StatusObject::CharacterSets => sets.collect(),
        StatusObject::Manufacturer => {
            object(which, &[&MAKER_AND_VERSION[..], state.downloads.version()].concat())
        }
        StatusObject::Name => {
            object(which, &ber::object(tag::PRINTABLE, name_of(state, unit).as_bytes()))
        }
        StatusObject::Tokens => {
            let status = status_of(state, id, unit);
            object(which, &[if status.is_powered() { 3 } else { status.has_card().into() }])
        }
        StatusObject::SlotCapabilities => {
            // Size, mechanics and contacts unknown; asynchronous cards with T=0 or T=1.
            let mut value = numbered(&[0, 0, 0, 0x01, 0x43, 0, 0]);
            value.extend(ber::object(0x87, &LONGEST_CARD_APDU.to_be_bytes()));
            object(which, &value)
        }
        StatusObject::DisplayCapabilities => {
            // No panning or scrolling; a beeper and one light.
            let value = numbered(&[equipment.columns, equipment.lines, 0, 0, 0x31]);
            object(which, &value.into_iter().chain(sets).collect::<Vec<_>>())
        }
        // Ten digits; one key each to confirm, cancel and correct.
        StatusObject::KeypadCapabilities => object(which, &numbered(&[10, 0, 1, 1, 0, 1, 0])),
        StatusObject::Antenna => {
            let tokens =
                equipment.units.iter().filter(|one| one.kind() == UnitKind::ContactlessSlot);
            object(which, &ber::object(0x02, &[tokens.count() as u8]))
        }
        StatusObject::Other(_) => return Err(Outcome::WrongParameters),
    };
    state.answer(origin, &data, Outcome::Done);
    Ok(())
}

pub(super) fn of_terminal(state: &State, id: ConnectionId, complete: bool) -> Vec<u8> {
    let mut value = if complete { unit_list(state, id) } else { vec![] };
    value.extend(slot_status(state, id, Unit::TERMINAL));
    value.extend(ber::object(tag::OCTETS, &u16::MAX.to_be_bytes()));
    object(StatusObject::Terminal, &value)
}

fn unit_list(state: &State, id: ConnectionId) -> Vec<u8> {
    let units = state.config.equipment.units.iter().filter(|unit| **unit != Unit::TERMINAL);
    let list: Vec<u8> = match state.connections.mode_of(id) {
        Mode::Sicct => units.flat_map(|unit| unit.to_bytes()).collect(),
        Mode::Bcs => units.filter_map(|unit| unit.direct()).collect(),
    };
    object(StatusObject::Units, &list)
}

/// Of one slot, or of all contact slots.
fn slot_status(state: &State, id: ConnectionId, unit: Unit) -> Vec<u8> {
    let is_meant = |one: &&Unit| **one == unit || !unit.is_slot() && one.kind() == UnitKind::Slot;
    let slots = state.config.equipment.units.iter().filter(is_meant);
    object(
        StatusObject::Slots,
        &slots.map(|slot| status_of(state, id, *slot).code()).collect::<Vec<_>>(),
    )
}

fn status_of(state: &State, id: ConnectionId, unit: Unit) -> SlotStatus {
    state.slots.status(unit, id, state.connections.mode_of(id))
}

/// The standard names are those of SICCT 5.5.9.2.
fn name_of(state: &State, unit: Unit) -> String {
    let given = state.config.names.iter().find(|(named, _)| *named == unit);
    match (given, unit) {
        (Some((_, name)), _) => name.chars().filter(char::is_ascii).take(32).collect(),
        (None, Unit::TERMINAL) => "Terminal".into(),
        (None, Unit::DISPLAY) => "Standard Display".into(),
        (None, Unit::KEYPAD) => "Standard Keypad".into(),
        (None, _) if unit.kind() == UnitKind::Slot => format!("ICC SLOT {}", unit.number()),
        (None, _) => unit.to_string(),
    }
}

pub(super) fn set_name(state: &mut State, unit: Unit, name: String) -> Outcome {
    state.config.names.retain(|(named, _)| *named != unit);
    state.config.names.push((unit, name.clone()));
    state.outputs.push_back(TerminalOutput::Renamed(unit, name));
    Outcome::Done
}
