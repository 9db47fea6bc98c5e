//! An APDU as a [`Command`], or the status with which a terminal refuses it.

use alloc::vec::Vec;

use super::check::{BY_REFERENCE, Check, name, strings};
use super::{
    CardReport, Command, Dialog, Echo, Equipment, InputLength, Login, PairingSecret, PairingStep,
    PinFormat, PinTemplate, Pps, TerminalReport,
};
use crate::codec::ber;
use crate::iso7816;
use crate::sicct::frame::FIRST_EVENT;
use crate::sicct::{ControlAction, Instruction, Mode, Outcome, StatusObject, Unit, UnitKind, tag};

impl Command {
    /// Reads an APDU as a terminal with this `equipment` does in `mode`. Of several faults, the
    /// error is the first in the order of SICCT 5.4.2.
    pub fn from_apdu(apdu: &[u8], mode: Mode, equipment: &Equipment) -> Result<Self, Outcome> {
        let class = *apdu.first().ok_or(Outcome::WrongLc)?;
        if !Instruction::ALL.iter().any(|instruction| instruction.class(mode) == Some(class)) {
            return Err(Outcome::UnknownClass);
        }
        let code = *apdu.get(1).ok_or(Outcome::WrongLc)?;
        let instruction =
            Instruction::in_mode(mode, class, code).ok_or(Outcome::UnknownInstruction)?;
        let apdu = iso7816::Command::from_bytes(apdu).map_err(|_| Outcome::WrongLc)?;
        let [_, _, p1, p2] = apdu.header();
        let (data, expected) = (apdu.data(), apdu.expected());
        let (objects, faults) = (Vec::new(), Vec::new());
        let mut check =
            Check { mode, instruction, equipment, p1, p2, data, expected, objects, faults };
        let command = check.command();
        check.verdict()?;
        command.ok_or(Outcome::InvalidObject)
    }
}

fn is_input(unit: Unit) -> bool {
    matches!(unit.kind(), UnitKind::Keypad | UnitKind::Biometric)
}

impl Check<'_> {
    fn command(&mut self) -> Option<Command> {
        use Instruction as I;
        match (self.mode, self.instruction, self.data) {
            (_, I::ComfortAuthentication | I::ComfortEnroll, _) => return Some(self.comfort()),
            // BCS also takes a bare waiting time.
            (Mode::Bcs, I::RequestIcc | I::EjectIcc, [_]) => {
                self.objects.push(ber::Tlv { tag: tag::WAIT, length_bytes: 1, value: self.data });
            }
            _ => self.split_objects(self.data),
        }
        match self.instruction {
            I::B1Reset | I::Reset => self.reset(),
            I::RequestIcc => self.request_card(),
            I::B1Deactivate | I::EjectIcc => Some(self.eject_card()),
            I::GetStatus => self.get_status(),
            I::SetStatus => self.set_status(),
            I::Input => self.input(),
            I::Output => Some(self.output()),
            I::PerformVerification | I::ModifyVerificationData => self.verification(),
            I::SelectMode => Some(self.select_mode()),
            I::DownloadInit | I::DownloadData | I::DownloadFinish => self.download(),
            I::Control => self.control(),
            I::InitSession | I::CloseSession => self.session(),
            I::Pair => self.pair().map(Command::Pair),
            I::ComfortAuthentication | I::ComfortEnroll => None,
        }
    }

    fn bit(&self, mask: u8) -> bool {
        self.p2 & mask != 0
    }

    /// The option whose code is in the bits `mask` of P2.
    fn choice<T: Copy>(&mut self, mask: u8, options: &[(u8, T)]) -> Option<T> {
        let chosen = options.iter().find(|(code, _)| *code == self.p2 & mask);
        self.parameters(chosen.is_some());
        chosen.map(|(_, option)| *option)
    }

    fn card_report(&mut self, mask: u8) -> Option<CardReport> {
        use CardReport::{Atr, HistoricalBytes, Nothing, PpsResponse};
        self.choice(mask, &[Nothing, Atr, HistoricalBytes, PpsResponse].map(|one| (one as u8, one)))
    }

    fn with_signals(&mut self, dialog: Dialog, silence: u8) -> Dialog {
        let silent = self.choice(silence, &[(0, false), (silence, true)]).unwrap_or_default();
        Dialog { silent, beep: self.bit(0x08), light: self.bit(0x04), ..dialog }
    }

    fn reset(&mut self) -> Option<Command> {
        use TerminalReport::{Nothing, ReducedStatus, Status};
        let is_whole = |unit: Unit| matches!(unit.kind(), UnitKind::Terminal | UnitKind::Antenna);
        let unit = self.unit(|unit| unit.is_slot() || is_whole(unit));
        if self.mode == Mode::Bcs {
            self.needs_no_data();
            self.parameters(self.p2 <= if unit.is_slot() { 2 } else { 0 });
        }
        if !unit.is_slot() {
            let report =
                self.choice(0xff, &[Nothing, Status, ReducedStatus].map(|one| (one as u8, one)));
            return Some(Command::ResetTerminal { unit, report: report? });
        }
        let report = self.card_report(0x0f);
        let pps = match self.p2 >> 5 & 0x03 {
            0 => Pps::Automatic,
            1 => Pps::Request(self.one(tag::PPS, pps_request)?),
            other => {
                self.parameters(other == 2);
                Pps::Skip
            }
        };
        let (warm, interface_status) = (self.bit(0x80), self.bit(0x10));
        Some(Command::ResetCard { slot: unit, warm, pps, interface_status, report: report? })
    }

    fn request_card(&mut self) -> Option<Command> {
        let (slot, dialog) = self.unit_and_dialog(Unit::is_slot);
        let dialog = self.with_signals(dialog, 0xf0);
        Some(Command::RequestCard { slot, report: self.card_report(0x03)?, dialog })
    }

    fn eject_card(&mut self) -> Command {
        self.needs_le(false);
        self.parameters(!self.bit(0x01));
        let (slot, dialog) = self.unit_and_dialog(Unit::is_slot);
        let keep = self.bit(0x02) || self.instruction == Instruction::B1Deactivate;
        Command::EjectCard { slot, keep, dialog: self.with_signals(dialog, 0xf0) }
    }

    fn get_status(&mut self) -> Option<Command> {
        use StatusObject as Object;
        self.needs_le(true);
        let unit = self.unit(|_| true);
        let code = if self.p2 == BY_REFERENCE {
            let tag = self.objects.first().map_or(tag::NAME, |object| object.tag);
            self.one(tag, |value| u8::try_from(tag).ok().filter(|_| value.is_empty()))?
        } else {
            self.needs_no_data();
            self.p2
        };
        let object = Object::from_code(code);
        let in_bcs = matches!(object, Object::Manufacturer | Object::Slots | Object::Units);
        let served = match object {
            _ if self.mode == Mode::Bcs && !in_bcs => false,
            Object::Name => true,
            Object::Manufacturer | Object::Terminal | Object::Units => unit == Unit::TERMINAL,
            Object::Slots => unit == Unit::TERMINAL || unit.is_slot(),
            Object::SlotCapabilities => unit.is_slot(),
            Object::Tokens => unit.kind() == UnitKind::ContactlessSlot,
            Object::Antenna => unit.kind() == UnitKind::Antenna,
            Object::DisplayCapabilities | Object::CharacterSets => unit.kind() == UnitKind::Display,
            Object::KeypadCapabilities => unit.kind() == UnitKind::Keypad,
            Object::Other(_) => false,
        };
        // Without its index object, nothing can be said of the unit.
        let unit_unknown = self.p1 == BY_REFERENCE && self.faults.contains(&Outcome::MissingObject);
        let fault = match self.p2 {
            BY_REFERENCE => Outcome::InvalidObject,
            _ => Outcome::WrongParameters,
        };
        self.require(served || unit_unknown && !matches!(object, Object::Other(_)), fault);
        Some(Command::GetStatus { unit, object })
    }

    fn set_status(&mut self) -> Option<Command> {
        self.needs_data();
        self.needs_le(false);
        self.parameters(matches!(self.p2, 0 | BY_REFERENCE));
        let unit = self.unit(|_| true);
        Some(Command::SetName { unit, name: self.one(tag::NAME, name)? })
    }

    fn input(&mut self) -> Option<Command> {
        let (unit, dialog) = self.unit_and_dialog(is_input);
        let dialog = Dialog { confirm: self.bit(0x80), ..self.with_signals(dialog, 0x70) };
        let echoes = [Echo::Nothing, Echo::Characters, Echo::Asterisks];
        let echo = self.choice(0x03, &echoes.map(|one| (one as u8, one)))?;
        let length = match self.expected {
            0 => InputLength::Confirmation,
            0x100 | 0x1_0000 => InputLength::Variable,
            keys => InputLength::Exactly(keys as u16),
        };
        Some(Command::Input { unit, length, echo, dialog })
    }

    fn output(&mut self) -> Command {
        let (idle, silent) = (self.p2 == 0x01, self.p2 == 0x70);
        self.needs_le(false);
        self.parameters(self.p2 == 0 || idle || silent);
        let (unit, dialog) = self.unit_and_dialog(|unit| {
            matches!(unit.kind(), UnitKind::Display | UnitKind::Printer | UnitKind::Biometric)
        });
        if !idle {
            self.needs_data();
            self.require(!dialog.texts.is_empty(), Outcome::MissingObject);
        }
        Command::Output { unit, idle, dialog: Dialog { silent, ..dialog } }
    }

    fn verification(&mut self) -> Option<Command> {
        self.needs_data();
        self.require(matches!(self.expected, 0 | 0x100 | 0x1_0000), Outcome::WrongLe);
        let has_context = self.has_context();
        let (slot, mut dialog) = self.unit_and_dialog(Unit::is_slot);
        dialog.confirm = self.bit(0x80);
        match (self.mode, self.p2 & 0x7f) {
            (Mode::Sicct, 0x7f) => {
                self.parameters(self.p1 == BY_REFERENCE);
                let fault =
                    if has_context { Outcome::InvalidObject } else { Outcome::MissingObject };
                self.require(dialog.keypad.is_some(), fault);
            }
            (mode, code) => {
                let keypad = match (mode, code) {
                    (Mode::Bcs, 0) => Some(Unit::KEYPAD),
                    _ => Unit::from_direct(code),
                };
                self.parameters(keypad.is_some_and(|one| is_input(one) && self.equipment.has(one)));
                self.require(!has_context, Outcome::InvalidObject);
                dialog.keypad = keypad.filter(|keypad| *keypad != Unit::KEYPAD);
            }
        }
        let modify = self.instruction == Instruction::ModifyVerificationData;
        let template = self.one(tag::TEMPLATE, |bytes| PinTemplate::from_bytes(bytes, modify))?;
        let by_sensor = dialog.keypad.is_some_and(|unit| unit.kind() == UnitKind::Biometric);
        self.require(
            by_sensor == (template.format == PinFormat::Biometric),
            Outcome::InvalidObject,
        );
        Some(match modify {
            true => Command::ModifyVerificationData { slot, template, dialog },
            false => Command::PerformVerification { slot, template, dialog },
        })
    }

    fn select_mode(&mut self) -> Command {
        self.needs_no_data();
        self.needs_le(false);
        self.parameters(self.p2 <= 0x03);
        self.terminal();
        let mode = if self.bit(0x01) { Mode::Sicct } else { Mode::Bcs };
        Command::SelectMode { mode, emv: self.bit(0x02) }
    }

    fn comfort(&mut self) -> Command {
        let reference = if self.p1 == BY_REFERENCE { self.data.len().min(4) } else { 0 };
        let (reference, data) = self.data.split_at(reference);
        self.split_objects(reference);
        let (unit, qualifier, data) = (self.unit(is_input), self.p2, data.into());
        match self.instruction {
            Instruction::ComfortEnroll => Command::ComfortEnroll { unit, qualifier, data },
            _ => Command::ComfortAuthentication { unit, qualifier, data },
        }
    }

    fn download(&mut self) -> Option<Command> {
        self.needs_le(true);
        self.parameters(self.p2 == 0);
        self.terminal();
        if self.instruction == Instruction::DownloadData {
            self.needs_data();
            return self.one(tag::DOWNLOAD, |block| Some(Command::DownloadData(block.into())));
        }
        self.needs_no_data();
        let starts = self.instruction == Instruction::DownloadInit;
        Some(if starts { Command::DownloadInit } else { Command::DownloadFinish })
    }

    fn control(&mut self) -> Option<Command> {
        let action = ControlAction::from_code(self.p2);
        self.needs_le(false);
        self.parameters(!matches!(action, ControlAction::Other(_)));
        self.terminal();
        if action == ControlAction::DiscardQueue {
            self.needs_no_data();
            return Some(Command::Control { action, sequence: 0 });
        }
        self.needs_data();
        let number = |bytes: &[u8]| {
            Some(u16::from_be_bytes(bytes.try_into().ok()?)).filter(|number| *number < FIRST_EVENT)
        };
        // The Lc of SICCT 5.9.3 leaves no room for the outer tag, so some clients omit it.
        let sequence = match self.objects.iter().any(|object| object.tag == tag::OCTETS) {
            true => self.one(tag::OCTETS, number),
            false => self.one(tag::SEQUENCE, |bytes| number(ber::find(bytes, tag::OCTETS)?)),
        };
        Some(Command::Control { action, sequence: sequence? })
    }

    fn session(&mut self) -> Option<Command> {
        let opens = self.instruction == Instruction::InitSession;
        self.needs_data();
        self.needs_le(opens);
        self.parameters(self.p2 == 0);
        self.terminal();
        let login = self.one(tag::SESSION, |bytes| match strings(bytes, Login::LONGEST)?[..] {
            [user, password, session] => Some(Login {
                user: user.into(),
                password: password.to_vec().into(),
                session: session.to_vec().into(),
            }),
            _ => None,
        })?;
        Some(if opens { Command::InitSession(login) } else { Command::CloseSession(login) })
    }

    fn pair(&mut self) -> Option<PairingStep> {
        self.terminal();
        self.parameters((1..=4).contains(&self.p2));
        let is_challenge = |length: usize| (16..=127).contains(&length);
        match self.p2 {
            1 => {
                self.needs_data();
                self.needs_le(true);
                let text = self.dialog().texts.pop();
                self.require(text.is_some(), Outcome::MissingObject);
                let secret = self.one(tag::SECRET, |bytes| bytes.try_into().ok());
                Some(PairingStep::Create { secret: PairingSecret::new(secret?), text: text? })
            }
            2 => {
                self.needs_data();
                self.require(self.expected >= 32, Outcome::WrongLe);
                self.objects.retain(|object| !matches!(object.tag, tag::LABEL | tag::MESSAGE));
                let challenge =
                    self.one(tag::CHALLENGE, |bytes| is_challenge(bytes.len()).then_some(bytes));
                Some(PairingStep::Validate(challenge?.into()))
            }
            3 => {
                self.needs_no_data();
                self.require(is_challenge(self.expected), Outcome::WrongLe);
                Some(PairingStep::Challenge(self.expected as u8))
            }
            4 => {
                self.needs_data();
                self.needs_le(false);
                self.one(tag::PROOF, |bytes| bytes.try_into().ok()).map(PairingStep::Prove)
            }
            _ => None,
        }
    }
}

/// PPSS, PPS0, up to three parameters and a check byte (SICCT 5.5.10.18).
fn pps_request(bytes: &[u8]) -> Option<Vec<u8>> {
    let [0xff, format, rest @ ..] = bytes else { return None };
    let whole = rest.len() == 1 + (format & 0x70).count_ones() as usize;
    (whole && bytes.iter().fold(0, |sum, byte| sum ^ byte) == 0).then(|| bytes.into())
}
