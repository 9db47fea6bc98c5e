//! The ledger: every receipt of one register in about 30 bytes, kept until the indicators are known
//! and the table of receipts can be written. It lives no longer than one audit, so it has no version.

use std::borrow::Cow;
use std::io::{self, Read, Write};

use serde::{Deserialize, Serialize};

use super::calendar::Hour;
use super::entry::{Entry, EntryKind, RATES};
use crate::report::SignatureStatus::{self, Bad, Good, NotChecked, Unsigned};

const BLOCK: usize = 1 << 16;
const SIGNATURES: [SignatureStatus; 4] = [Good, Bad, NotChecked, Unsigned];

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Line<'a> {
    pub position: u64,
    /// Only where it changes.
    file: Option<&'a str>,
    pub number: &'a str,
    /// The hour, and the second in it.
    pub time: Option<(Hour, u16)>,
    pub kind: EntryKind,
    pub cents: [i64; RATES],
    pub rates: Option<[u16; RATES]>,
    signature: u8,
    pub duplicate: bool,
    #[serde(borrow)]
    pub findings: Cow<'a, [&'a str]>,
    pub counter: Option<i128>,
    pub metres: Option<i64>,
    /// The bit of each class that it is in.
    pub classes: u16,
}

impl Line<'_> {
    pub(crate) fn signature(&self) -> SignatureStatus {
        SIGNATURES[usize::from(self.signature) % SIGNATURES.len()]
    }
}

/// Writes blocks of lines, each after its length. A failure waits for [`Self::finish`].
pub(crate) struct Writer<'a> {
    out: io::Result<Box<dyn Write + Send + 'a>>,
    block: Vec<u8>,
    file: String,
}

impl<'a> Writer<'a> {
    pub(crate) fn new(out: Box<dyn Write + Send + 'a>) -> Self {
        Self { out: Ok(out), block: Vec::new(), file: String::new() }
    }

    pub(crate) fn add(&mut self, entry: &Entry<'_>, hour: Option<Hour>, classes: u16) {
        let second = entry.time.map(|time| time.minute() as u16 * 60 + time.second() as u16);
        let line = Line {
            position: entry.position,
            file: Some(entry.file).filter(|file| *file != self.file),
            number: entry.number,
            time: hour.zip(second),
            kind: entry.kind,
            cents: entry.cents,
            rates: entry.rates,
            signature: SIGNATURES.iter().position(|one| *one == entry.signature).unwrap_or(2) as u8,
            duplicate: entry.duplicate,
            findings: Cow::Borrowed(entry.findings),
            counter: entry.counter,
            metres: entry.trip.map(|trip| trip.metres),
            classes,
        };
        line.file.inspect(|file| self.file = (*file).into());
        match postcard::to_extend(&line, std::mem::take(&mut self.block)) {
            Ok(block) => self.block = block,
            Err(error) => self.out = Err(io::Error::other(error.to_string())),
        }
        if self.block.len() >= BLOCK {
            self.write_block();
        }
    }

    fn write_block(&mut self) {
        let length = (self.block.len() as u32).to_le_bytes();
        if let Ok(out) = &mut self.out
            && let Err(error) = out.write_all(&length).and_then(|()| out.write_all(&self.block))
        {
            self.out = Err(error);
        }
        self.block.clear();
    }

    /// An empty block marks the end, so that a ledger which was cut off is noticed.
    pub(crate) fn finish(mut self) -> io::Result<()> {
        if !self.block.is_empty() {
            self.write_block();
        }
        self.write_block();
        self.out?.flush()
    }
}

/// Calls `each` with every line and the name of its file.
pub(crate) fn read(
    ledger: &mut dyn Read,
    each: &mut dyn FnMut(&Line<'_>, &str) -> io::Result<()>,
) -> io::Result<()> {
    let (mut length, mut block, mut file) = ([0; 4], Vec::new(), String::new());
    loop {
        ledger.read_exact(&mut length)?;
        let length = u32::from_le_bytes(length);
        if length == 0 {
            return Ok(());
        }
        block.clear();
        (&mut *ledger).take(length.into()).read_to_end(&mut block)?;
        let mut rest = &block[..];
        while !rest.is_empty() {
            let line: Line<'_>;
            (line, rest) = postcard::take_from_bytes(rest)
                .map_err(|error| io::Error::new(io::ErrorKind::InvalidData, error.to_string()))?;
            line.file.inspect(|name| file = (*name).into());
            each(&line, &file)?;
        }
    }
}
