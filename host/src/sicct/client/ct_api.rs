//! `CT_data` of the CT-API, with which older tills reach a terminal.

use tillseal_core::iso7816::Response;
use tillseal_core::sicct::{Answer, Command, Equipment, Mode, SlotStatus, StatusObject, Unit};

use super::Client;
use crate::sicct::SicctError;

const FIRST_SLOT: u8 = 0;
const TERMINAL: u8 = 1;
/// Slots 2 to 14 have their own numbers as addresses.
const LAST_SLOT: u8 = 14;
const BCS_CLASS: u8 = 0x20;

impl Client {
    /// Does what `CT_data` does. `destination` is 1 for the terminal, 0 for slot 1, and 2 to 14 for
    /// those slots. Returns the address of who answered, and the response.
    ///
    /// Commands of class 20 (CT-BCS) are translated, so the terminal needs no BCS mode.
    pub fn ct_data(&self, destination: u8, command: &[u8]) -> Result<(u8, Vec<u8>), SicctError> {
        let slot = match destination {
            TERMINAL if command.first() == Some(&BCS_CLASS) => {
                return Ok((TERMINAL, self.bcs(command)?));
            }
            TERMINAL => return Ok((TERMINAL, self.send(Unit::TERMINAL, command)?.to_bytes())),
            FIRST_SLOT => 1,
            2..=LAST_SLOT => destination,
            _ => return Err(SicctError::NoSuchSlot(destination.into())),
        };
        let answer = self.send(Unit::slot(slot), command)?;
        Ok((if answer.card_response().is_ok() { destination } else { TERMINAL }, answer.to_bytes()))
    }

    fn bcs(&self, apdu: &[u8]) -> Result<Vec<u8>, SicctError> {
        let command = match Command::from_apdu(apdu, Mode::Bcs, &Equipment::new(LAST_SLOT)) {
            Ok(command) => command,
            Err(outcome) => return Ok(Response::from(outcome.status()).to_bytes()),
        };
        let answer = self.run(&command)?;
        Ok(Response::new(&bcs_data(&command, &answer)?, answer.status()).to_bytes())
    }
}

fn bcs_data(command: &Command, answer: &Answer) -> Result<Vec<u8>, SicctError> {
    let object = |object: StatusObject, value: Vec<u8>| {
        [vec![object.code(), value.len() as u8], value].concat()
    };
    Ok(match (command, answer.data()) {
        (_, []) => Vec::new(),
        // The ATR (5F41) and its historical bytes (5F52) come bare.
        (
            Command::RequestCard { .. } | Command::ResetCard { .. },
            [0x5f, 0x41 | 0x52, 0x82, _, _, value @ ..]
            | [0x5f, 0x41 | 0x52, 0x81, _, value @ ..]
            | [0x5f, 0x41 | 0x52, _, value @ ..],
        ) => value.into(),
        (Command::GetStatus { object: StatusObject::Slots, .. }, _) => {
            let older =
                |state: SlotStatus| if state.is_powered() { SlotStatus::Powered } else { state };
            let states = answer.slots()?.into_iter().take(LAST_SLOT.into());
            object(StatusObject::Slots, states.map(|state| older(state).code()).collect())
        }
        (Command::GetStatus { object: StatusObject::Units, .. }, _) => object(
            StatusObject::Units,
            answer.units()?.into_iter().filter_map(Unit::direct).take(0x7f).collect(),
        ),
        (_, data) => data.into(),
    })
}
