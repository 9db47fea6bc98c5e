//! GET STATUS and SET STATUS (SICCT 5.15, 5.16).

use alloc::string::{String, ToString};
use alloc::vec::Vec;
use alloc::{format, vec};

use super::connection::Origin;
use super::dispatch::Handled;
use super::{ConnectionId, Terminal, TerminalOutput};
use crate::codec::ber;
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

impl Terminal {
    pub(super) fn mode_of(&self, id: ConnectionId) -> Mode {
        self.connections.get(&id).map_or(Mode::Sicct, |connection| connection.mode)
    }

    pub(super) fn get_status(
        &mut self,
        origin: Origin,
        unit: Unit,
        which: StatusObject,
    ) -> Handled {
        let (id, equipment) = (origin.connection, &self.config.equipment);
        let sets = equipment.character_sets.iter();
        let sets = sets.flat_map(|set| object(StatusObject::CharacterSets, &[set.code()]));
        let data = match which {
            StatusObject::Terminal => self.terminal_status(id, true),
            StatusObject::Slots => self.slot_status(id, unit),
            StatusObject::Units => self.unit_list(id),
            StatusObject::CharacterSets => sets.collect(),
            StatusObject::Manufacturer => {
                object(which, &[&MAKER_AND_VERSION[..], &self.software_version].concat())
            }
            StatusObject::Name => {
                object(which, &ber::object(tag::PRINTABLE, self.name_of(unit).as_bytes()))
            }
            StatusObject::Tokens => {
                let status = self.status_of(id, unit);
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
        self.answer(origin, &data, Outcome::Done);
        Ok(())
    }

    pub(super) fn terminal_status(&self, id: ConnectionId, complete: bool) -> Vec<u8> {
        let mut value = if complete { self.unit_list(id) } else { vec![] };
        value.extend(self.slot_status(id, Unit::TERMINAL));
        value.extend(ber::object(tag::OCTETS, &u16::MAX.to_be_bytes()));
        object(StatusObject::Terminal, &value)
    }

    fn unit_list(&self, id: ConnectionId) -> Vec<u8> {
        let units = self.config.equipment.units.iter().filter(|unit| **unit != Unit::TERMINAL);
        let list: Vec<u8> = match self.mode_of(id) {
            Mode::Sicct => units.flat_map(|unit| unit.to_bytes()).collect(),
            Mode::Bcs => units.filter_map(|unit| unit.direct()).collect(),
        };
        object(StatusObject::Units, &list)
    }

    /// Of one slot, or of all contact slots.
    fn slot_status(&self, id: ConnectionId, unit: Unit) -> Vec<u8> {
        let is_meant =
            |one: &&Unit| **one == unit || !unit.is_slot() && one.kind() == UnitKind::Slot;
        let slots = self.config.equipment.units.iter().filter(is_meant);
        object(
            StatusObject::Slots,
            &slots.map(|slot| self.status_of(id, *slot).code()).collect::<Vec<_>>(),
        )
    }

    /// A card is active only for the client whose turn it is.
    fn status_of(&self, id: ConnectionId, unit: Unit) -> SlotStatus {
        match self.slots.get(&unit).filter(|slot| slot.has_card) {
            None => SlotStatus::Empty,
            Some(slot) if slot.owner != Some(id) || slot.atr.is_none() => SlotStatus::Inserted,
            Some(_) if self.mode_of(id) == Mode::Bcs => SlotStatus::Powered,
            Some(_) => SlotStatus::Active,
        }
    }

    /// The standard names are those of SICCT 5.5.9.2.
    fn name_of(&self, unit: Unit) -> String {
        let given = self.config.names.iter().find(|(named, _)| *named == unit);
        match (given, unit) {
            (Some((_, name)), _) => name.chars().filter(char::is_ascii).take(32).collect(),
            (None, Unit::TERMINAL) => "Terminal".into(),
            (None, Unit::DISPLAY) => "Standard Display".into(),
            (None, Unit::KEYPAD) => "Standard Keypad".into(),
            (None, _) if unit.kind() == UnitKind::Slot => format!("ICC SLOT {}", unit.number()),
            (None, _) => unit.to_string(),
        }
    }

    pub(super) fn set_name(&mut self, unit: Unit, name: String) -> Outcome {
        self.config.names.retain(|(named, _)| *named != unit);
        self.config.names.push((unit, name.clone()));
        self.outputs.push_back(TerminalOutput::Renamed(unit, name));
        Outcome::Done
    }
}
