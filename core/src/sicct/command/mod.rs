//! The commands to a terminal, typed (SICCT 5.8 to 5.25; gemSpec_KT 3.7.2).
//!
//! `write` turns a [`Command`] into its APDU. `read` does the reverse, and `check` ranks the faults
//! that it finds as a terminal must.

mod check;
mod credentials;
mod equipment;
mod options;
mod pin_template;
mod read;
mod write;

use alloc::string::String;
use alloc::vec::Vec;

pub use credentials::{Login, PairingSecret};
pub use equipment::Equipment;
pub use options::{CardReport, Dialog, Echo, InputLength, PairingStep, Pps, TerminalReport};
pub(super) use pin_template::Place;
pub use pin_template::{PinFormat, PinTemplate};

use super::{ControlAction, Instruction, Mode, StatusObject, Unit};

/// A command to the terminal itself. Commands to a card are plain APDUs.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Command {
    /// RESET CT: deactivates the cards, and activates a selected mode.
    ResetTerminal {
        /// The terminal, or its antenna.
        unit: Unit,
        /// What the answer holds.
        report: TerminalReport,
    },
    /// RESET ICC: activates a card, anew if it was active.
    ResetCard {
        /// Where the card is.
        slot: Unit,
        /// Whether the card stays powered.
        warm: bool,
        /// How its protocol is chosen.
        pps: Pps,
        /// Whether the answer holds the interface's status.
        interface_status: bool,
        /// What else the answer holds.
        report: CardReport,
    },
    /// REQUEST ICC: waits for a card, and activates it unless it is active.
    RequestCard {
        /// Where the card is wanted.
        slot: Unit,
        /// What the answer holds.
        report: CardReport,
        /// One text and one waiting time.
        dialog: Dialog,
    },
    /// EJECT ICC: deactivates a card, and may wait for its removal.
    EjectCard {
        /// Where the card is.
        slot: Unit,
        /// Whether the card may stay in.
        keep: bool,
        /// One text and one waiting time.
        dialog: Dialog,
    },
    /// GET STATUS.
    GetStatus {
        /// What is asked about.
        unit: Unit,
        /// What is asked for.
        object: StatusObject,
    },
    /// SET STATUS, whose only defined object is a unit's name. For administrators.
    SetName {
        /// What is named.
        unit: Unit,
        /// Up to 32 ASCII characters. An empty name deletes the old one.
        name: String,
    },
    /// INPUT: returns what is typed.
    Input {
        /// The keypad or sensor.
        unit: Unit,
        /// When the entry is complete.
        length: InputLength,
        /// What the display shows of it.
        echo: Echo,
        /// One text and two waiting times.
        dialog: Dialog,
    },
    /// OUTPUT: shows a text.
    Output {
        /// The display or printer.
        unit: Unit,
        /// Shows the terminal's idle message instead.
        idle: bool,
        /// The text, and how long the command holds it.
        dialog: Dialog,
    },
    /// PERFORM VERIFICATION: sends the card a command with a PIN from the keypad.
    PerformVerification {
        /// Where the card is.
        slot: Unit,
        /// The card's command.
        template: PinTemplate,
        /// Up to five texts and two waiting times.
        dialog: Dialog,
    },
    /// MODIFY VERIFICATION DATA: the same with an old and a new PIN.
    ModifyVerificationData {
        /// Where the card is.
        slot: Unit,
        /// The card's command.
        template: PinTemplate,
        /// Up to eight texts and two waiting times.
        dialog: Dialog,
    },
    /// SELECT CT MODE, which takes effect at the next RESET CT.
    SelectMode {
        /// The command set.
        mode: Mode,
        /// Whether slots follow EMV instead of ISO.
        emv: bool,
    },
    /// COMFORT AUTHENTICATION. The standard leaves its parameters open.
    ComfortAuthentication {
        /// The keypad or sensor.
        unit: Unit,
        /// P2.
        qualifier: u8,
        /// What identifies the card.
        data: Vec<u8>,
    },
    /// COMFORT ENROLL. The standard leaves its parameters open. For administrators.
    ComfortEnroll {
        /// The keypad or sensor.
        unit: Unit,
        /// P2.
        qualifier: u8,
        /// What identifies the card.
        data: Vec<u8>,
    },
    /// DOWNLOAD INIT. For administrators.
    DownloadInit,
    /// DOWNLOAD DATA, with the next block.
    DownloadData(Vec<u8>),
    /// DOWNLOAD FINISH.
    DownloadFinish,
    /// CONTROL COMMAND.
    Control {
        /// What to do.
        action: ControlAction,
        /// With which command. Discarding the queue ignores it.
        sequence: u16,
    },
    /// INIT CT SESSION.
    InitSession(Login),
    /// CLOSE CT SESSION.
    CloseSession(Login),
    /// EHEALTH TERMINAL AUTHENTICATE.
    Pair(PairingStep),
}

impl Command {
    /// Its instruction.
    pub fn instruction(&self) -> Instruction {
        match self {
            Self::ResetTerminal { .. } | Self::ResetCard { .. } => Instruction::Reset,
            Self::RequestCard { .. } => Instruction::RequestIcc,
            Self::EjectCard { .. } => Instruction::EjectIcc,
            Self::GetStatus { .. } => Instruction::GetStatus,
            Self::SetName { .. } => Instruction::SetStatus,
            Self::Input { .. } => Instruction::Input,
            Self::Output { .. } => Instruction::Output,
            Self::PerformVerification { .. } => Instruction::PerformVerification,
            Self::ModifyVerificationData { .. } => Instruction::ModifyVerificationData,
            Self::SelectMode { .. } => Instruction::SelectMode,
            Self::ComfortAuthentication { .. } => Instruction::ComfortAuthentication,
            Self::ComfortEnroll { .. } => Instruction::ComfortEnroll,
            Self::DownloadInit => Instruction::DownloadInit,
            Self::DownloadData(_) => Instruction::DownloadData,
            Self::DownloadFinish => Instruction::DownloadFinish,
            Self::Control { .. } => Instruction::Control,
            Self::InitSession(_) => Instruction::InitSession,
            Self::CloseSession(_) => Instruction::CloseSession,
            Self::Pair(_) => Instruction::Pair,
        }
    }

    /// Its dialog, if it can have one.
    pub(super) fn dialog(&self) -> Option<&Dialog> {
        match self {
            Self::RequestCard { dialog, .. }
            | Self::EjectCard { dialog, .. }
            | Self::Input { dialog, .. }
            | Self::Output { dialog, .. }
            | Self::PerformVerification { dialog, .. }
            | Self::ModifyVerificationData { dialog, .. } => Some(dialog),
            _ => None,
        }
    }
}
