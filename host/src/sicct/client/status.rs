//! What a terminal tells about itself.

use tillseal_core::sicct::{Command, Manufacturer, SlotStatus, StatusObject, Unit, UnitKind};

use super::Client;
use crate::sicct::SicctError;

/// What a terminal tells about itself.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub struct TerminalStatus {
    /// Its name, which may be empty.
    pub name: String,
    /// Its maker and versions.
    pub manufacturer: Manufacturer,
    /// Its slots, displays, keypads and so on.
    pub units: Vec<Unit>,
    /// The number and the state of each slot with contacts.
    pub slots: Vec<(u8, SlotStatus)>,
}

impl Client {
    /// Asks for the terminal's status.
    pub fn status(&self) -> Result<TerminalStatus, SicctError> {
        let ask = |object| self.run(&Command::GetStatus { unit: Unit::TERMINAL, object });
        let required = |object| Ok::<_, SicctError>(ask(object)?.require_success()?);
        let manufacturer = required(StatusObject::Manufacturer)?.manufacturer()?;
        let mut units = required(StatusObject::Units)?.units()?;
        let states = required(StatusObject::Slots)?;
        let states = if states.data().is_empty() { Vec::new() } else { states.slots()? };
        if units.is_empty() {
            units.extend((1..=u8::MAX).take(states.len()).map(Unit::slot));
        }
        let slots = units.iter().filter(|unit| unit.kind() == UnitKind::Slot);
        let mut numbers: Vec<u8> = slots.map(|slot| slot.number() as u8).collect();
        numbers.sort_unstable();
        let slots = numbers.into_iter().zip(states).collect();
        // Names are optional.
        let name = ask(StatusObject::Name)?.name().unwrap_or_default();
        Ok(TerminalStatus { name, manufacturer, units, slots })
    }
}
