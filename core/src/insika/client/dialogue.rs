//! One exclusive sequence of commands with a TIM.

use alloc::vec::Vec;

use crate::crypto::Certificate;
use crate::insika::command::{CERTIFICATE_FILE, HASH_BLOCK};
use crate::insika::{Answer, CardStatus, Command, Mode, Query, Refusal, TimError};
use crate::iso7816::{Exclusive, Response, Status};

/// As in TIM 10.1.4.
const CERTIFICATE_PIECE: usize = 128;
/// The most whole blocks that a short APDU holds.
const HASH_PIECE: usize = 3 * HASH_BLOCK;

pub(super) struct Dialogue<'a>(Exclusive<'a>);

impl<'a> Dialogue<'a> {
    /// Selects the application, which T.1.1.0 cards need. Only that of the card's mode exists, so
    /// this finds the mode. It tries `mode` first.
    pub(super) fn open(card: Exclusive<'a>, mode: &mut Mode) -> Result<Self, TimError> {
        let mut dialogue = Self(card);
        let first = *mode;
        for candidate in [first].iter().chain(Mode::ALL.iter().filter(|other| **other != first)) {
            if dialogue.send(&Command::SelectApplication(*candidate))?.status == Status::OK {
                *mode = *candidate;
                return Ok(dialogue);
            }
        }
        Err(TimError::NotATim)
    }

    /// Repeats the command with extended length if the card asks for that, having changed nothing.
    pub(super) fn send(&mut self, command: &Command) -> Result<Response, TimError> {
        let response = self.0.send(&command.to_apdu(false)?)?;
        match response.status == Refusal::AnswerLength.status() {
            true => Ok(self.0.send(&command.to_apdu(true)?)?),
            false => Ok(response),
        }
    }

    pub(super) fn run(&mut self, command: &Command) -> Result<Answer, TimError> {
        command.answer(&self.send(command)?)
    }

    pub(super) fn status(&mut self) -> Result<CardStatus, TimError> {
        match self.run(&Command::GetData(Query::Status))? {
            Answer::Status(status) => Ok(status),
            _ => Err(TimError::NotATim),
        }
    }

    /// Reads as far as the certificate's own length says, or to the end of the file.
    pub(super) fn certificate(&mut self) -> Result<Certificate, TimError> {
        self.run(&Command::SelectFile(CERTIFICATE_FILE))?;
        let mut der = Vec::new();
        loop {
            let total = match der[..] {
                [0x30, 0x82, high, low, ..] => 4 + usize::from(u16::from_be_bytes([high, low])),
                _ => usize::MAX,
            };
            let wanted = total.min(0x8000).saturating_sub(der.len()).min(CERTIFICATE_PIECE);
            if wanted == 0 {
                break;
            }
            let piece = self.send(&Command::ReadCertificate(der.len() as u16, wanted))?;
            der.extend(&piece.data);
            match Refusal::from_status(piece.status) {
                None if !piece.data.is_empty() => {}
                Some(refusal) if ![0x6282, 0x6a86, 0x6b00].contains(&piece.status.word()) => {
                    return Err(refusal.into());
                }
                _ => break,
            }
        }
        Ok(Certificate::from_der(&der)?)
    }

    pub(super) fn hash(&mut self, data: &[u8]) -> Result<Vec<u8>, TimError> {
        let (parts, last) = data.split_at(data.len().saturating_sub(1) / HASH_PIECE * HASH_PIECE);
        for part in parts.chunks(HASH_PIECE) {
            self.run(&Command::HashPart(part.into()))?;
        }
        match self.run(&Command::Hash(last.into()))? {
            Answer::Bytes(hash) => Ok(hash),
            _ => Err(TimError::NotATim),
        }
    }
}
