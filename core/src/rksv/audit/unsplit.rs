//! The caller's bytes on their way to items. Splitting them does not divide among threads, so a round
//! splits the next ones beside its other work.

use std::collections::VecDeque;

use sha2::{Digest, Sha256};

use super::source::{Item, Source};
use crate::Error;
use crate::report::InputKind;

/// The most text that is parsed at once, however large the caller's chunk.
const SLICE_SIZE: usize = 1 << 16;
/// So many slices fill a batch.
const SLICES_AHEAD: usize = 8;

/// The items of one slice, and what the file was known to be after it.
type Slice = Result<(Vec<Item>, Option<InputKind>), Error>;

/// What is left of one chunk.
#[derive(Default)]
pub(super) struct Unsplit<'c> {
    bytes: &'c [u8],
    /// It gets all of the bytes, unless a slice fails.
    hasher: Option<&'c mut Sha256>,
    ahead: VecDeque<Slice>,
}

impl<'c> Unsplit<'c> {
    pub(super) fn new(bytes: &'c [u8], hasher: Option<&'c mut Sha256>) -> Self {
        Self { bytes, hasher, ahead: VecDeque::new() }
    }

    pub(super) fn has_bytes(&self) -> bool {
        !self.bytes.is_empty()
    }

    pub(super) fn next(&mut self, source: &mut Source) -> Option<Slice> {
        self.split(source, 1);
        self.ahead.pop_front()
    }

    /// Changes nothing of what [`Self::next`] gives.
    pub(super) fn work_ahead(&mut self, source: &mut Source) {
        self.split(source, SLICES_AHEAD);
    }

    fn split(&mut self, source: &mut Source, wanted: usize) {
        while self.ahead.len() < wanted && self.has_bytes() {
            let (slice, rest) = self.bytes.split_at(self.bytes.len().min(SLICE_SIZE));
            self.hasher.iter_mut().for_each(|hasher| hasher.update(slice));
            let items = source.push(slice);
            self.bytes = if items.is_ok() { rest } else { &[] };
            self.ahead.push_back(items.map(|items| (items, source.kind())));
        }
    }
}
