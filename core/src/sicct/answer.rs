//! Responses, and the values that callers most often take from them.

use alloc::string::{String, ToString};
use alloc::vec::Vec;
use alloc::{format, vec};
use core::fmt;

use zeroize::Zeroizing;

use super::messages::{ANSWER, REFUSED};
use super::{
    CharacterSet, Instruction, Layout, Mode, Outcome, SlotStatus, StatusObject, Unit, tag,
};
use crate::Error;
use crate::codec::ber;
use crate::iso7816::{CardError, Response, Status};
use crate::tree::Field;

/// The response to one command. It may hold keypad input, so `Debug` hides its data.
#[derive(Clone, PartialEq, Eq)]
pub struct Answer {
    asked: Option<(Mode, Instruction)>,
    data: Zeroizing<Vec<u8>>,
    status: Status,
}

/// Who made a terminal (SICCT 5.5.10.6).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Manufacturer {
    /// A country code and an acronym.
    pub maker: String,
    /// Such as `0121` for SICCT 1.21.
    pub sicct_version: String,
    /// In the same form.
    pub software_version: String,
    /// The vendor's own data, such as a serial number.
    pub discretionary: Vec<u8>,
}

/// What holds for the next block of a download (SICCT 5.5.10.25).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DownloadLimits {
    /// How long the terminal may take. 0 means no limit.
    pub seconds: u16,
    /// The most bytes.
    pub block: u16,
}

impl Answer {
    /// Reads the `response` APDU to the `command` APDU that went to `address`.
    pub fn new(address: Unit, command: &[u8], response: &[u8]) -> Result<Self, Error> {
        Self::to(Instruction::of_apdu(command).filter(|_| address == Unit::TERMINAL), response)
    }

    pub(super) fn to(asked: Option<(Mode, Instruction)>, response: &[u8]) -> Result<Self, Error> {
        let Response { data, status } = Response::from_bytes(response)?;
        Ok(Self { asked, data: data.into(), status })
    }

    /// What comes before the status: for INPUT the keys, for pairing a signature or hash.
    pub fn data(&self) -> &[u8] {
        &self.data
    }

    /// The status word.
    pub fn status(&self) -> Status {
        self.status
    }

    /// What the status means for the command.
    pub fn outcome(&self) -> Outcome {
        Outcome::of(self.instruction(), self.status)
    }

    fn instruction(&self) -> Option<Instruction> {
        self.asked.map(|(_, instruction)| instruction)
    }

    /// Turns all but [success](Outcome::is_success) into an error.
    pub fn require_success(self) -> Result<Self, Error> {
        if self.outcome().is_success() {
            return Ok(self);
        }
        let command = self.instruction().map_or("APDU", Instruction::title);
        let issue = REFUSED.issue().show("command", command);
        let issue = issue.show("status", format!("{:04X}", self.status.word()));
        Err(issue.words("meaning", self.outcome().phrase()).into())
    }

    /// The response APDU.
    pub fn to_bytes(&self) -> Vec<u8> {
        [&self.data[..], &self.status.word().to_be_bytes()].concat()
    }

    /// The answer to a card command as [`crate::iso7816::Card::transmit`] gives it. The words by
    /// which a terminal speaks in the card's place become errors.
    pub fn card_response(&self) -> Result<Vec<u8>, CardError> {
        let reason = || self.outcome().phrase().0.to_string();
        match self.outcome() {
            _ if !self.data.is_empty() => Ok(self.to_bytes()),
            Outcome::NoCard | Outcome::CardNotActive => Err(CardError::ResetOrRemoved),
            Outcome::Busy => Err(CardError::NotSent(reason())),
            Outcome::CardUnreachable => Err(CardError::OutcomeUnknown(reason())),
            _ => Ok(self.to_bytes()),
        }
    }

    /// All that it holds, as a tree.
    pub fn fields(&self) -> Result<Vec<Field>, Error> {
        let layout = match self.asked {
            Some((mode, instruction)) => Layout::ResponseTo(mode, instruction),
            None => Layout::CardResponse,
        };
        layout.decode(&self.to_bytes())
    }

    /// The answer to reset, after REQUEST ICC or RESET ICC.
    pub fn atr(&self) -> Result<&[u8], Error> {
        // BCS mode sends it bare.
        let bare = matches!(self.data.first(), Some(0x3b | 0x3f)) || self.in_bcs_mode();
        let atr = if bare { Some(&self.data[..]) } else { ber::find(&self.data, tag::ATR) };
        atr.filter(|atr| !atr.is_empty()).ok_or_else(|| lacks("atr"))
    }

    /// The session's ID, after INIT CT SESSION.
    pub fn session_id(&self) -> Result<Zeroizing<Vec<u8>>, Error> {
        let members = self.members(tag::SESSION);
        members.get(2).map(|id| id.to_vec().into()).ok_or_else(|| lacks("session_id"))
    }

    /// The state of each slot asked about, also from the terminal's status.
    pub fn slots(&self) -> Result<Vec<SlotStatus>, Error> {
        let codes = self.status_object(StatusObject::Slots).ok_or_else(|| lacks("slot_status"))?;
        Ok(codes.iter().copied().map(SlotStatus::from_code).collect())
    }

    /// The terminal's units, also from its status. Some terminals answer with a bare 9000, and list none.
    pub fn units(&self) -> Result<Vec<Unit>, Error> {
        if self.data.is_empty() && self.status == Status::OK {
            return Ok(Vec::new());
        }
        let units = self.status_object(StatusObject::Units).and_then(|list| {
            if self.in_bcs_mode() {
                list.iter().copied().map(Unit::from_direct).collect()
            } else {
                list.chunks(2).map(Unit::from_bytes).collect()
            }
        });
        units.ok_or_else(|| lacks("units"))
    }

    /// A unit's name. It is empty if the unit has none.
    pub fn name(&self) -> Result<String, Error> {
        let object = self.status_object(StatusObject::Name).ok_or_else(|| lacks("unit_name"))?;
        Ok(CharacterSet::Latin1.decode(ber::find(object, tag::PRINTABLE).unwrap_or_default()))
    }

    /// The maker and the versions, without their padding.
    pub fn manufacturer(&self) -> Result<Manufacturer, Error> {
        let value = self.status_object(StatusObject::Manufacturer);
        let parts = value.and_then(|value| value.split_at_checked(15));
        let (fixed, discretionary) = parts.ok_or_else(|| lacks("manufacturer"))?;
        let text = |start: usize| CharacterSet::Latin1.decode(&fixed[start..][..5]).trim().into();
        Ok(Manufacturer {
            maker: text(0),
            sicct_version: text(5),
            software_version: text(10),
            discretionary: discretionary.into(),
        })
    }

    /// The limits for the next block, after DOWNLOAD INIT or DATA.
    pub fn download_limits(&self) -> Result<DownloadLimits, Error> {
        match self.members(tag::DOWNLOAD)[..] {
            [seconds, block] if seconds.len() <= 2 && block.len() <= 2 => Ok(DownloadLimits {
                seconds: ber::number(seconds) as u16,
                block: ber::number(block) as u16,
            }),
            _ => Err(lacks("download_parameters")),
        }
    }

    fn in_bcs_mode(&self) -> bool {
        matches!(self.asked, Some((Mode::Bcs, _)))
    }

    fn status_object(&self, object: StatusObject) -> Option<&[u8]> {
        let whole = ber::find(&self.data, StatusObject::Terminal.code().into());
        ber::find(whole.unwrap_or(&self.data), object.code().into())
    }

    fn members(&self, tag: u32) -> Vec<&[u8]> {
        let members = ber::find(&self.data, tag).and_then(|value| ber::read(value).ok());
        members.map_or(vec![], |members| members.iter().map(|member| member.value).collect())
    }
}

fn lacks(name: &str) -> Error {
    ANSWER.issue().show("name", name).into()
}

impl fmt::Debug for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Answer({} bytes, {:?})", self.data.len(), self.outcome())
    }
}
