//! What a text is, and where in a sequence it begins. An export or INSIKA's XML is read up to its first
//! receipt; a list to its end, since only all of it shows whether it is a log.

use super::limits::Blanks;
use super::other_files::RECORDS_START;
use crate::Error;
use crate::rksv::audit::{Probe, Shape};
use crate::rksv::messages::input::{IS_PDF, UNRECOGNISED};
use crate::verify::messages as says;
use crate::{insika, rksv};

/// White space beyond this many bytes is no longer kept to see whether XML follows.
const BLANK_HEAD_LIMIT: usize = 1 << 16;
/// The readers get this much at once, so that they stop soon after the first receipt.
const SLICE_SIZE: usize = 1 << 12;

/// A file that holds receipts.
#[derive(Clone)]
pub(crate) enum Form {
    Rksv(Shape),
    Insika(insika::audit::Beginning),
}

impl Form {
    /// Whether its receipts follow each other, rather than stand alone.
    pub(crate) fn is_chained(&self) -> bool {
        self.loose().is_none()
    }

    /// Whether it is a list of receipts, be that a log or not.
    pub(crate) fn is_list(&self) -> bool {
        matches!(self, Self::Rksv(shape) if shape.is_list)
    }

    /// Whether it has any receipt, be it one that cannot be read.
    pub(crate) fn has_entries(&self) -> bool {
        match self {
            Self::Rksv(shape) => shape.entries > 0,
            Self::Insika(beginning) => beginning.has_records,
        }
    }

    /// How many receipts it has, if they stand alone.
    pub(super) fn loose(&self) -> Option<u64> {
        match self {
            Self::Rksv(shape) if !shape.is_chained => Some(shape.entries),
            _ => None,
        }
    }

    pub(crate) fn is_insika(&self) -> bool {
        matches!(self, Self::Insika(_))
    }

    pub(crate) fn first_receipt(&self) -> Option<&rksv::audit::FirstReceipt> {
        match self {
            Self::Rksv(shape) => shape.first.as_ref(),
            Self::Insika(_) => None,
        }
    }

    /// What has ended the file before its first receipt.
    pub(crate) fn early_fault(&self) -> Option<Error> {
        match self {
            Self::Rksv(shape) => shape.early_fault.clone(),
            Self::Insika(beginning) => beginning.early_fault.clone(),
        }
    }
}

enum Reader {
    /// The first bytes, until they show the standard.
    Blank(Vec<u8>),
    Rksv(Box<Probe>),
    Insika(Box<insika::audit::Probe>),
}

pub(super) struct Sniffer {
    reader: Reader,
    blanks: Blanks,
    outcome: Option<Result<Form, Error>>,
}

impl Sniffer {
    /// `head` is the first bytes of the text, which are pushed as well.
    pub(super) fn new(head: &[u8]) -> Self {
        // The text in a PDF may be plain enough to pass for a list.
        let others = [(RECORDS_START, says::IS_RECORDS), (b"%PDF", IS_PDF)];
        let other = others.into_iter().find(|(start, _)| head.starts_with(start));
        let outcome = other.map(|(_, cause)| Err(UNRECOGNISED.issue().and(cause).into()));
        Self { reader: Reader::Blank(Vec::new()), blanks: Blanks::default(), outcome }
    }

    /// None while it needs more bytes.
    pub(super) fn outcome(&self) -> Option<&Result<Form, Error>> {
        self.outcome.as_ref()
    }

    pub(super) fn push(&mut self, chunk: &[u8]) {
        for slice in chunk.chunks(SLICE_SIZE) {
            if self.outcome.is_none() {
                self.outcome = self.blanks.check(slice).and_then(|()| self.read(slice)).transpose();
            }
        }
    }

    /// What a list is as far as it has come, for a stream that can wait no longer.
    pub(super) fn list_so_far(&self) -> Option<Form> {
        let Reader::Rksv(probe) = &self.reader else { return None };
        Some(Form::Rksv(probe.shape())).filter(|form| form.first_receipt().is_some())
    }

    pub(super) fn finish(mut self) -> Result<Form, Error> {
        if let Some(outcome) = self.outcome {
            return outcome;
        }
        match &mut self.reader {
            Reader::Blank(blanks) => {
                let mut probe = Probe::default();
                probe.push(blanks).and_then(|_| probe.finish()).map(Form::Rksv)
            }
            Reader::Rksv(probe) => probe.finish().map(Form::Rksv),
            Reader::Insika(probe) => probe.finish().map(Form::Insika),
        }
    }

    fn read(&mut self, slice: &[u8]) -> Result<Option<Form>, Error> {
        match &mut self.reader {
            Reader::Rksv(probe) => Ok(probe.push(slice)?.map(Form::Rksv)),
            Reader::Insika(probe) => Ok(probe.push(slice)?.map(Form::Insika)),
            Reader::Blank(head) => {
                head.extend_from_slice(slice);
                // Zeros and a byte order mark are all that sets UTF-16 apart here.
                let is_blank = |byte: &&u8| {
                    byte.is_ascii_whitespace() || b"\0\xef\xbb\xbf\xfe\xff".contains(byte)
                };
                let first = slice.iter().find(|byte| !is_blank(byte));
                if first.is_none() && head.len() < BLANK_HEAD_LIMIT {
                    return Ok(None);
                }
                let head = core::mem::take(head);
                self.reader = match first {
                    Some(b'<') => Reader::Insika(Box::default()),
                    _ => Reader::Rksv(Box::default()),
                };
                self.read(&head)
            }
        }
    }
}
