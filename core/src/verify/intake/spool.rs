//! Any number of temporary files in the one [`Scratch`] that the caller gives.

use std::io::{self, Cursor, Read, Seek, SeekFrom, Write};
use std::sync::{Arc, Mutex};

use super::lock;
use crate::Error;
use crate::rksv::Scratch;
use crate::rksv::messages::input::SCRATCH;

const PAGE_SIZE: u64 = 1 << 16;

struct Pages<'a> {
    scratch: Box<dyn Scratch + 'a>,
    count: u64,
    free: Vec<u64>,
}

#[derive(Clone)]
pub(super) struct Store<'a>(Arc<Mutex<Pages<'a>>>);

impl<'a> Store<'a> {
    /// Without scratch it is in memory.
    pub(super) fn new(scratch: Option<Box<dyn Scratch + 'a>>) -> Self {
        let scratch = scratch.unwrap_or_else(|| Box::new(Cursor::new(Vec::new())));
        Self(Arc::new(Mutex::new(Pages { scratch, count: 0, free: Vec::new() })))
    }

    pub(super) fn spool(&self) -> Spool<'a> {
        Spool { store: self.clone(), pages: Vec::new(), length: 0, position: 0, tail: Vec::new() }
    }
}

/// A temporary file. Its last page stays in memory, so that small writes cost no call to the scratch.
pub(super) struct Spool<'a> {
    store: Store<'a>,
    /// Where each full page lies in the scratch.
    pages: Vec<u64>,
    tail: Vec<u8>,
    length: u64,
    position: u64,
}

impl Spool<'_> {
    pub(super) fn len(&self) -> u64 {
        self.length
    }

    pub(super) fn append(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.position = self.length;
        self.write_all(bytes).map_err(failure)
    }

    /// The page at the position unless it is the last, the offset in it, and how much of `wanted` fits.
    fn locate(&self, wanted: usize) -> (Option<u64>, usize, usize) {
        let offset = self.position % PAGE_SIZE;
        let page = self.pages.get((self.position / PAGE_SIZE) as usize);
        (page.map(|page| page + offset), offset as usize, wanted.min((PAGE_SIZE - offset) as usize))
    }

    fn store_tail(&mut self) -> io::Result<()> {
        let store = &mut *lock(&self.store.0);
        let page = store.free.pop().unwrap_or(store.count * PAGE_SIZE);
        store.scratch.seek(SeekFrom::Start(page))?;
        store.scratch.write_all(&self.tail)?;
        store.count = store.count.max(page / PAGE_SIZE + 1);
        self.pages.push(page);
        self.tail.clear();
        Ok(())
    }
}

pub(super) fn failure(error: io::Error) -> Error {
    SCRATCH.issue().show("reason", error).into()
}

impl Read for Spool<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let left = usize::try_from(self.length - self.position).unwrap_or(usize::MAX);
        let (stored, offset, length) = self.locate(buffer.len().min(left));
        let buffer = &mut buffer[..length];
        match stored {
            Some(at) => {
                let scratch = &mut lock(&self.store.0).scratch;
                scratch.seek(SeekFrom::Start(at))?;
                scratch.read_exact(buffer)?;
            }
            None => buffer.copy_from_slice(&self.tail[offset..offset + length]),
        }
        self.position += length as u64;
        Ok(length)
    }
}

impl Write for Spool<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let (stored, offset, length) = self.locate(bytes.len());
        let bytes = &bytes[..length];
        match stored {
            Some(at) => {
                let scratch = &mut lock(&self.store.0).scratch;
                scratch.seek(SeekFrom::Start(at))?;
                scratch.write_all(bytes)?;
            }
            None => {
                let (over, more) = bytes.split_at(length.min(self.tail.len() - offset));
                self.tail[offset..offset + over.len()].copy_from_slice(over);
                self.tail.extend_from_slice(more);
                if self.tail.len() as u64 == PAGE_SIZE {
                    self.store_tail()?;
                }
            }
        }
        self.position += length as u64;
        self.length = self.length.max(self.position);
        Ok(length)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Seek for Spool<'_> {
    /// It stops at the end.
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::Current(step) => self.position.checked_add_signed(step),
            SeekFrom::End(step) => self.length.checked_add_signed(step),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?.min(self.length);
        Ok(self.position)
    }
}

impl Drop for Spool<'_> {
    fn drop(&mut self) {
        lock(&self.store.0).free.append(&mut self.pages);
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { cases: 32, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn spools_that_share_a_scratch_behave_as_separate_files(
            steps in prop::collection::vec((0..3_usize, 0..4_u64, 0..150_000_usize, any::<u8>()), 1..20),
        ) {
            let store = Store::new(None);
            let mut files = [(); 3].map(|()| (store.spool(), Cursor::new(Vec::new())));
            for (file, thirds, length, byte) in steps {
                if byte < 16 {
                    files[file] = (store.spool(), Cursor::new(Vec::new()));
                }
                let (spool, model) = &mut files[file];
                let at = SeekFrom::Start(spool.len() * thirds / 3);
                prop_assert_eq!(spool.seek(at)?, model.seek(at)?);
                spool.write_all(&vec![byte; length])?;
                model.write_all(&vec![byte; length])?;
            }
            for (mut spool, model) in files {
                let mut bytes = Vec::new();
                spool.rewind()?;
                spool.read_to_end(&mut bytes)?;
                prop_assert!(bytes == model.into_inner());
            }
        }
    }
}
