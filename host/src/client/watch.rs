//! The threads of an audit, how far it has come, and the wish to stop it.

use std::io::{self, Read, Seek, SeekFrom};
use std::num::NonZeroUsize;
use std::path::Path;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use crate::Threads;
use crate::input::Reopened;

/// Gives an audit its threads, and lets another thread follow and stop it.
#[derive(Debug)]
pub struct Watch {
    pub(super) threads: Threads,
    done: AtomicU64,
    total: AtomicU64,
    is_stopped: AtomicBool,
}

impl Default for Watch {
    fn default() -> Self {
        Self::new(None)
    }
}

impl Watch {
    /// With `threads` threads, or one for each core.
    pub fn new(threads: Option<NonZeroUsize>) -> Self {
        let (done, total, is_stopped) = Default::default();
        Self { threads: Threads::new(threads), done, total, is_stopped }
    }

    /// The bytes of the exports that are checked, and of all. Both are 0 while the files are sorted.
    pub fn progress(&self) -> (u64, u64) {
        (self.done.load(Relaxed), self.total.load(Relaxed))
    }

    /// Has the audit fail soon, with `input.read`.
    pub fn stop(&self) {
        self.is_stopped.store(true, Relaxed);
    }

    pub(super) fn begin(&self, total: u64) {
        self.done.store(0, Relaxed);
        self.total.store(total, Relaxed);
    }

    pub(super) fn add(&self, bytes: u64) {
        self.done.fetch_add(bytes, Relaxed);
    }

    pub(super) fn check(&self) -> io::Result<()> {
        if self.is_stopped.load(Relaxed) {
            Err(io::Error::other("the audit was stopped"))
        } else {
            Ok(())
        }
    }

    pub(super) fn open(&self, path: &Path) -> io::Result<WatchedFile<'_>> {
        Ok(WatchedFile { file: Reopened::new(path)?, watch: self })
    }
}

pub(super) struct WatchedFile<'a> {
    file: Reopened,
    watch: &'a Watch,
}

impl Read for WatchedFile<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.watch.check().and_then(|()| self.file.read(buffer))
    }
}

impl Seek for WatchedFile<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.file.seek(to)
    }
}
