//! The envelope (SICCT 6.1.4.2). A [`FrameReader`] cuts a stream into [`Frame`]s.

use alloc::vec::Vec;
use core::{fmt, mem};

use zeroize::Zeroizing;

use super::messages::{AFTER_FRAME, CUT_FRAME, FRAME, HUGE_FRAME};
use super::{FrameKind, Unit};
use crate::Error;

const ENVELOPE: usize = 10;

/// Commands have the sequence numbers below this one, and events the rest.
pub(super) const FIRST_EVENT: u16 = 0xfd00;

/// One message. Its body may hold a PIN, so `Debug` hides it and `Drop` wipes it.
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Frame {
    /// Command, response or event.
    pub kind: FrameKind,
    /// The terminal, or the slot whose card is meant.
    pub address: Unit,
    /// Pairs a response with its command.
    pub sequence: u16,
    /// The byte reserved for future use, normally 0.
    pub reserved: u8,
    body: Zeroizing<Vec<u8>>,
}

impl Frame {
    /// The longest body: a command APDU with 65,535 bytes of data and an extended Le.
    pub const LONGEST_BODY: usize = 65_544;

    /// Fails if the body is longer than [`Self::LONGEST_BODY`].
    pub fn new(kind: FrameKind, address: Unit, sequence: u16, body: &[u8]) -> Result<Self, Error> {
        check_length(body.len())?;
        Ok(Self { kind, address, sequence, reserved: 0, body: body.to_vec().into() })
    }

    /// Reads exactly one frame.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        let mut rest = bytes;
        match FrameReader::new().read(&mut rest)? {
            Some(frame) if rest.is_empty() => Ok(frame),
            Some(_) => Err(FRAME.issue().and(AFTER_FRAME).show("length", rest.len()).into()),
            None => Err(cut_off(bytes.len())),
        }
    }

    /// The envelope, then the body.
    pub fn to_bytes(&self) -> Zeroizing<Vec<u8>> {
        let mut bytes = Zeroizing::new(Vec::with_capacity(ENVELOPE + self.body.len()));
        bytes.push(self.kind.code());
        bytes.extend(self.address.to_bytes());
        bytes.extend(self.sequence.to_be_bytes());
        bytes.push(self.reserved);
        bytes.extend((self.body.len() as u32).to_be_bytes());
        bytes.extend_from_slice(&self.body);
        bytes
    }

    /// An APDU, or events.
    pub fn body(&self) -> &[u8] {
        &self.body
    }
}

impl fmt::Debug for Frame {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { kind, address, sequence, body, .. } = self;
        write!(f, "Frame({kind:?}, {address}, {sequence}, {} bytes)", body.len())
    }
}

fn check_length(length: usize) -> Result<usize, Error> {
    match length {
        0..=Frame::LONGEST_BODY => Ok(length),
        _ => Err(FRAME.issue().and(HUGE_FRAME).show("length", length).into()),
    }
}

fn cut_off(length: usize) -> Error {
    FRAME.issue().and(CUT_FRAME).show("length", length).into()
}

/// Collects frames from pieces of any size. It never holds more than one.
#[derive(Default)]
pub struct FrameReader {
    envelope: [u8; ENVELOPE],
    filled: usize,
    body: Zeroizing<Vec<u8>>,
}

impl FrameReader {
    /// A reader at the start of a stream.
    pub fn new() -> Self {
        Self::default()
    }

    /// Takes bytes off the front of `input`, up to the end of the next frame. `None` means that
    /// `input` is used up. An envelope that announces too long a body is an error, now and on every
    /// later call.
    pub fn read(&mut self, input: &mut &[u8]) -> Result<Option<Frame>, Error> {
        let head = take(input, ENVELOPE - self.filled);
        self.envelope[self.filled..][..head.len()].copy_from_slice(head);
        self.filled += head.len();
        if !self.has_envelope() {
            return Ok(None);
        }
        let [kind, unit_type, index, high, low, reserved, length @ ..] = self.envelope;
        let missing = check_length(u32::from_be_bytes(length) as usize)? - self.body.len();
        // All at once, so that growing leaves no copy of a PIN behind.
        self.body.reserve_exact(missing);
        let piece = take(input, missing);
        self.body.extend_from_slice(piece);
        if piece.len() < missing {
            return Ok(None);
        }
        self.filled = 0;
        Ok(Some(Frame {
            kind: FrameKind::from_code(kind),
            address: Unit::new(u16::from_be_bytes([unit_type, index])),
            sequence: u16::from_be_bytes([high, low]),
            reserved,
            body: mem::take(&mut self.body),
        }))
    }

    /// Fails if the stream stands in the middle of a frame.
    pub fn finish(&self) -> Result<(), Error> {
        if self.is_inside_frame() { Err(cut_off(self.filled + self.body.len())) } else { Ok(()) }
    }

    pub(super) fn is_inside_frame(&self) -> bool {
        self.filled > 0
    }

    pub(super) fn has_envelope(&self) -> bool {
        self.filled == ENVELOPE
    }
}

fn take<'a>(input: &mut &'a [u8], most: usize) -> &'a [u8] {
    input.split_off(..most.min(input.len())).unwrap_or_default()
}

impl fmt::Debug for FrameReader {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "FrameReader({} bytes held)", self.filled + self.body.len())
    }
}
