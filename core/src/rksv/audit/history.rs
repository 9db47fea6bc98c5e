//! The number, time and turnover of each receipt so far, kept in scratch storage. They are read again
//! only if a later part tells another story.

use std::io::{self, BufReader, Cursor, Read, Write};
use std::ops::Range;

use super::Scratch;
use crate::Error;
use crate::rksv::messages::input::SCRATCH;
use crate::rksv::scan::PartialFields;
use crate::rksv::{LocalTime, ReceiptKind};

/// Stands for a time that cannot be read.
const NO_TIME: i64 = i64::MIN;

/// A receipt as a message names it.
#[derive(Clone)]
pub(super) struct ReceiptNote {
    pub id: String,
    pub time: Option<LocalTime>,
    pub cents: i64,
}

impl ReceiptNote {
    pub(super) fn of(fields: &PartialFields) -> Self {
        let id = fields.receipt_id.as_ref().map_or("?", |id| id.as_str()).into();
        Self { id, time: fields.time, cents: turnover(fields) }
    }

    pub(super) fn time_text(&self) -> String {
        self.time.map_or("?".into(), |time| time.to_string().replace('T', " "))
    }
}

fn turnover(fields: &PartialFields) -> i64 {
    let amounts = fields.amounts.filter(|_| fields.kind() != Some(ReceiptKind::Training));
    amounts.and_then(|amounts| amounts.total().try_into().ok()).unwrap_or(0)
}

/// Some receipts of one version.
#[derive(Default)]
pub(super) struct Tally {
    pub first: Option<ReceiptNote>,
    pub count: u64,
    pub cents: i128,
}

impl Tally {
    pub(super) fn add(&mut self, receipt: ReceiptNote) {
        (self.count, self.cents) = (self.count + 1, self.cents + i128::from(receipt.cents));
        self.first.get_or_insert(receipt);
    }
}

pub(super) struct History<'a> {
    pub store: Box<dyn Scratch + 'a>,
    count: u64,
}

impl History<'_> {
    pub(super) fn new() -> Self {
        Self { store: Box::new(Cursor::new(Vec::new())), count: 0 }
    }

    pub(super) fn push(&mut self, fields: &PartialFields) -> Result<(), Error> {
        let id = fields.receipt_id.as_ref().map_or("?", |id| id.as_str()).as_bytes();
        let id = &id[..id.len().min(u8::MAX.into())];
        let seconds = fields.time.map_or(NO_TIME, |time| time.unix_seconds());
        let mut fixed = [id.len() as u8; 17];
        fixed[..8].copy_from_slice(&seconds.to_le_bytes());
        fixed[8..16].copy_from_slice(&turnover(fields).to_le_bytes());
        self.count += 1;
        self.store.write_all(&fixed).and_then(|()| self.store.write_all(id)).map_err(failure)
    }

    /// The receipts at the `positions`, which ascend, unless they are later than `until`.
    pub(super) fn tally(
        &mut self,
        positions: &[Range<u64>],
        until: Option<LocalTime>,
    ) -> Result<Tally, Error> {
        let (mut tally, mut positions) = (Tally::default(), positions.iter().peekable());
        self.store.rewind().map_err(failure)?;
        // It reads to the end, where the next receipt is written.
        let mut reader = BufReader::new(&mut self.store);
        for position in 1..=self.count {
            let receipt = read(&mut reader).map_err(failure)?;
            while positions.next_if(|range| range.end <= position).is_some() {}
            if positions.peek().is_some_and(|range| range.contains(&position))
                && until.is_none_or(|until| receipt.time <= Some(until))
            {
                tally.add(receipt);
            }
        }
        Ok(tally)
    }
}

fn read(reader: &mut impl Read) -> io::Result<ReceiptNote> {
    let (mut seconds, mut cents, mut length) = ([0; 8], [0; 8], [0]);
    reader.read_exact(&mut seconds)?;
    reader.read_exact(&mut cents)?;
    reader.read_exact(&mut length)?;
    let mut id = vec![0; length[0].into()];
    reader.read_exact(&mut id)?;
    Ok(ReceiptNote {
        id: String::from_utf8_lossy(&id).into_owned(),
        time: LocalTime::from_unix_seconds(i64::from_le_bytes(seconds)),
        cents: i64::from_le_bytes(cents),
    })
}

fn failure(error: io::Error) -> Error {
    SCRATCH.issue().show("reason", error).into()
}
