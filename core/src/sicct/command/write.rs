//! A [`Command`] as its APDU.

use alloc::vec::Vec;

use zeroize::Zeroizing;

use super::check::{BY_REFERENCE, most_texts_and_waits};
use super::{CardReport, Command, Dialog, InputLength, PairingStep, Pps, TerminalReport};
use crate::codec::ber;
use crate::sicct::charset::printable_ascii;
use crate::sicct::messages::{LONG_VALUE, NOT_IN_BCS, WRONG_VALUE, bad_field};
use crate::sicct::{CharacterSet, ControlAction, Instruction, Mode, Unit, tag};
use crate::{Error, iso7816};

/// Le 00: as much as there is.
const ALL: usize = 256;
const LONGEST_TEXT: usize = 127;

impl Command {
    /// The APDU for a terminal in `mode`. A unit is named directly where that is possible.
    pub fn to_apdu(&self, mode: Mode) -> Result<Zeroizing<Vec<u8>>, Error> {
        let instruction = self.instruction();
        let class = instruction.class(mode).ok_or_else(|| not_in_bcs(instruction.name()))?;
        let mut apdu = Apdu { mode, instruction, p1: 0, data: Zeroizing::default() };
        let (p2, mut expected) = apdu.fill(self)?;
        // With long data Le 00 becomes 0000, which still means as much as there is.
        if expected == ALL && apdu.data.len() > 0xff {
            expected = 0x1_0000;
        }
        let header = [class, instruction.code(), apdu.p1, p2];
        Ok(iso7816::Command::new(header, &apdu.data, expected)?.to_bytes())
    }
}

fn not_in_bcs(name: &str) -> Error {
    bad_field(name, NOT_IN_BCS).into()
}

fn bit(mask: u8, set: bool) -> u8 {
    if set { mask } else { 0 }
}

fn all_if(wanted: bool) -> usize {
    if wanted { ALL } else { 0 }
}

fn signals(dialog: &Dialog) -> u8 {
    bit(0x08, dialog.beep) | bit(0x04, dialog.light)
}

struct Apdu {
    mode: Mode,
    instruction: Instruction,
    p1: u8,
    data: Zeroizing<Vec<u8>>,
}

impl Apdu {
    /// Sets P1 and the data, and returns P2 and Ne.
    fn fill(&mut self, command: &Command) -> Result<(u8, usize), Error> {
        Ok(match command {
            Command::ResetTerminal { unit, report } => {
                self.address(*unit, &[])?;
                (*report as u8, all_if(*report != TerminalReport::Nothing))
            }
            Command::ResetCard { slot, warm, pps, interface_status, report } => {
                self.address(*slot, &[])?;
                if let Pps::Request(request) = pps {
                    self.put(tag::PPS, request);
                }
                let pps = bit(0x20, matches!(pps, Pps::Request(_))) | bit(0x40, *pps == Pps::Skip);
                let p2 = bit(0x80, *warm) | pps | bit(0x10, *interface_status) | *report as u8;
                (p2, all_if(*interface_status || *report != CardReport::Nothing))
            }
            Command::RequestCard { report: CardReport::PpsResponse, .. } => {
                return Err(bad_field("report", WRONG_VALUE).into());
            }
            Command::RequestCard { slot, report, dialog } => {
                self.address_with(*slot, dialog)?;
                let p2 = bit(0xf0, dialog.silent) | signals(dialog) | *report as u8;
                (p2, all_if(*report != CardReport::Nothing))
            }
            Command::EjectCard { slot, keep, dialog } => {
                self.address_with(*slot, dialog)?;
                (bit(0xf0, dialog.silent) | signals(dialog) | bit(0x02, *keep), 0)
            }
            Command::GetStatus { unit, object } => {
                self.address(*unit, &[])?;
                (object.code(), ALL)
            }
            Command::SetName { unit, name } => {
                self.address(*unit, &[])?;
                self.put(
                    tag::NAME,
                    &ber::object(tag::PRINTABLE, printable_ascii("name", name, 32)?),
                );
                (BY_REFERENCE, 0)
            }
            Command::Input { unit, length, echo, dialog } => {
                self.address_with(*unit, dialog)?;
                let p2 = bit(0x80, dialog.confirm) | bit(0x70, dialog.silent) | signals(dialog);
                let expected = match length {
                    InputLength::Confirmation => 0,
                    InputLength::Variable => ALL,
                    InputLength::Exactly(keys) => usize::from(*keys),
                };
                (p2 | *echo as u8, expected)
            }
            Command::Output { unit, idle, dialog } => {
                self.address_with(*unit, dialog)?;
                if dialog.texts.is_empty() {
                    self.put(tag::LABEL, &[]);
                }
                (if *idle { 0x01 } else { bit(0x70, dialog.silent) }, 0)
            }
            Command::PerformVerification { slot, template, dialog }
            | Command::ModifyVerificationData { slot, template, dialog } => {
                let p2 = self.address_entry(*slot, dialog)?;
                let modify = self.instruction == Instruction::ModifyVerificationData;
                self.put(tag::TEMPLATE, &template.to_bytes(modify)?);
                // Only enciphering gives data.
                (p2, all_if(template.apdu.get(1) == Some(&0x2a)))
            }
            Command::SelectMode { mode, emv } => (bit(1, *mode == Mode::Sicct) | bit(2, *emv), 0),
            Command::ComfortAuthentication { unit, qualifier, data }
            | Command::ComfortEnroll { unit, qualifier, data } => {
                self.address(*unit, &[])?;
                self.data.extend(data);
                (*qualifier, 0)
            }
            Command::DownloadInit | Command::DownloadFinish => (0, ALL),
            Command::DownloadData(block) => {
                self.put(tag::DOWNLOAD, block);
                (0, ALL)
            }
            Command::Control { action, sequence } => {
                if *action != ControlAction::DiscardQueue {
                    self.put(tag::SEQUENCE, &ber::object(tag::OCTETS, &sequence.to_be_bytes()));
                }
                (action.code(), 0)
            }
            Command::InitSession(login) | Command::CloseSession(login) => {
                self.put(tag::SESSION, &login.to_bytes());
                (0, all_if(self.instruction == Instruction::InitSession))
            }
            Command::Pair(step) => self.pair(step)?,
        })
    }

    fn pair(&mut self, step: &PairingStep) -> Result<(u8, usize), Error> {
        Ok(match step {
            PairingStep::Create { secret, text } => {
                self.put(tag::SECRET, secret.reveal());
                self.put(tag::LABEL, &limited(CharacterSet::Iso646De.encode(text)?)?);
                (1, ALL)
            }
            PairingStep::Validate(challenge) => {
                self.put(tag::CHALLENGE, challenge);
                (2, 32)
            }
            PairingStep::Challenge(length) => (3, usize::from(*length)),
            PairingStep::Prove(proof) => {
                self.put(tag::PROOF, proof);
                (4, 0)
            }
        })
    }

    fn put(&mut self, tag: u32, value: &[u8]) {
        self.data.extend_from_slice(&Zeroizing::new(ber::object(tag, value)));
    }

    fn address(&mut self, unit: Unit, helpers: &[Unit]) -> Result<(), Error> {
        let index = |unit: &Unit| ber::object(tag::UNIT, &unit.to_bytes());
        self.p1 = unit.direct().filter(|_| helpers.is_empty()).unwrap_or(BY_REFERENCE);
        match helpers {
            _ if self.p1 != BY_REFERENCE => {}
            _ if self.mode == Mode::Bcs => return Err(not_in_bcs("unit")),
            [] => self.data.extend(index(&unit)),
            _ => {
                let units: Vec<u8> = [unit].iter().chain(helpers).flat_map(index).collect();
                self.put(tag::CONTEXT, &units);
            }
        }
        Ok(())
    }

    fn address_with(&mut self, unit: Unit, dialog: &Dialog) -> Result<(), Error> {
        let helpers = [dialog.display, dialog.keypad].into_iter().flatten();
        self.address(unit, &helpers.filter(|helper| *helper != unit).collect::<Vec<_>>())?;
        self.dialog(dialog)
    }

    /// Returns P2, which names the keypad unless a context does (SICCT 5.19.4).
    fn address_entry(&mut self, slot: Unit, dialog: &Dialog) -> Result<u8, Error> {
        let keypad = dialog.keypad.unwrap_or(Unit::KEYPAD);
        let direct = keypad.direct().filter(|_| dialog.display.is_none());
        let helpers = dialog.display.into_iter().chain([keypad]).filter(|_| direct.is_none());
        self.address(slot, &helpers.collect::<Vec<_>>())?;
        self.dialog(dialog)?;
        Ok(bit(direct.unwrap_or(0x7f) | bit(0x80, dialog.confirm), self.mode == Mode::Sicct))
    }

    fn dialog(&mut self, dialog: &Dialog) -> Result<(), Error> {
        use CharacterSet::{Iso646De, Latin1, Latin9, Utf8};
        let (most_texts, most_waits) = most_texts_and_waits(self.instruction);
        if dialog.texts.len() > most_texts || dialog.waits.len() > most_waits {
            let name = if dialog.texts.len() > most_texts { "texts" } else { "waits" };
            return Err(bad_field(name, WRONG_VALUE).into());
        }
        let holds = |set: &CharacterSet| dialog.texts.iter().all(|text| set.encode(text).is_ok());
        let set = match (self.mode, dialog.character_set) {
            (Mode::Bcs, None | Some(Iso646De)) => None,
            (Mode::Bcs, Some(_)) => return Err(not_in_bcs("character_set")),
            (_, None) if holds(&Iso646De) => None,
            (_, None) => [Latin1, Latin9].into_iter().find(holds).or(Some(Utf8)),
            (_, chosen) => chosen,
        };
        for text in &dialog.texts {
            let bytes = limited(set.unwrap_or(Iso646De).encode(text)?)?;
            match set {
                None => self.put(tag::LABEL, &bytes),
                Some(set) => {
                    let set = ber::object(tag::CHARACTER_SET, &[set.code()]);
                    self.put(tag::MESSAGE, &[set, ber::object(tag::OCTETS, &bytes)].concat());
                }
            }
        }
        for seconds in &dialog.waits {
            self.put(tag::WAIT, &[*seconds]);
        }
        Ok(())
    }
}

fn limited(text: Vec<u8>) -> Result<Vec<u8>, Error> {
    if text.len() > LONGEST_TEXT {
        return Err(bad_field("text", LONG_VALUE).show("most", LONGEST_TEXT).into());
    }
    Ok(text)
}
