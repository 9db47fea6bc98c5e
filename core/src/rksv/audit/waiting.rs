//! A queue for receipts that wait for their group's certificate, which can be all of an export.

use std::io::{self, Cursor, Read, Seek, SeekFrom, Write};

use super::Scratch;
use crate::Error;
use crate::rksv::messages::input::SCRATCH;

/// Stands for the length of an entry that is no string.
const NOT_TEXT: u32 = u32::MAX;

/// Filled, then emptied wholly, then filled again.
pub(super) struct WaitingReceipts<'a> {
    store: Box<dyn Scratch + 'a>,
    entries: u64,
    reading: bool,
}

impl<'a> WaitingReceipts<'a> {
    pub(super) fn new(store: Option<Box<dyn Scratch + 'a>>) -> Self {
        let store = store.unwrap_or_else(|| Box::new(Cursor::new(Vec::new())));
        Self { store, entries: 0, reading: false }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.entries == 0
    }

    pub(super) fn push(&mut self, entry: Option<&[u8]>) -> Result<(), Error> {
        let length = entry.map_or(NOT_TEXT, |bytes| bytes.len() as u32);
        let record = [&length.to_le_bytes(), entry.unwrap_or_default()].concat();
        self.entries += 1;
        self.turn(false).and_then(|()| self.store.write_all(&record)).map_err(failure)
    }

    pub(super) fn pop(&mut self) -> Result<Option<Option<Vec<u8>>>, Error> {
        if self.is_empty() {
            return Ok(None);
        }
        self.entries -= 1;
        self.read().map(Some).map_err(failure)
    }

    fn read(&mut self) -> io::Result<Option<Vec<u8>>> {
        self.turn(true)?;
        let mut length = [0; 4];
        self.store.read_exact(&mut length)?;
        let length = u32::from_le_bytes(length);
        if length == NOT_TEXT {
            return Ok(None);
        }
        let mut bytes = vec![0; length as usize];
        self.store.read_exact(&mut bytes)?;
        Ok(Some(bytes))
    }

    fn turn(&mut self, reading: bool) -> io::Result<()> {
        if core::mem::replace(&mut self.reading, reading) != reading {
            self.store.seek(SeekFrom::Start(0))?;
        }
        Ok(())
    }
}

fn failure(error: io::Error) -> Error {
    SCRATCH.issue().show("reason", error).into()
}
