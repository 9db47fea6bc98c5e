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
/// And so do so many items, of which a damaged file can have one in every other byte.
const ITEMS_AHEAD: usize = 2048;

/// The items of one slice, and what the file was known to be after it.
pub(super) type Slice = Result<(Vec<Item>, Option<InputKind>), Error>;

/// What is left of one chunk.
#[derive(Default)]
pub(super) struct Unsplit<'c> {
    bytes: &'c [u8],
    /// It gets each slice that is split.
    hasher: Option<&'c mut Sha256>,
    /// Split from this chunk or the one before, and not yet taken.
    pub ahead: VecDeque<Slice>,
}

impl<'c> Unsplit<'c> {
    pub(super) fn new(
        bytes: &'c [u8],
        hasher: Option<&'c mut Sha256>,
        ahead: VecDeque<Slice>,
    ) -> Self {
        Self { bytes, hasher, ahead }
    }

    pub(super) fn has_bytes(&self) -> bool {
        !self.bytes.is_empty()
    }

    pub(super) fn next(&mut self, source: &mut Source) -> Option<Slice> {
        self.ahead.pop_front().or_else(|| self.split(source))
    }

    /// Changes nothing of what [`Self::next`] gives.
    pub(super) fn work_ahead(&mut self, source: &mut Source) {
        while self.ahead.len() < SLICES_AHEAD
            && self.items_ahead() < ITEMS_AHEAD
            && self.ahead.back().is_none_or(Result::is_ok)
            && let Some(slice) = self.split(source)
        {
            self.ahead.push_back(slice);
        }
    }

    fn items_ahead(&self) -> usize {
        self.ahead.iter().flatten().map(|(items, _)| items.len()).sum()
    }

    fn split(&mut self, source: &mut Source) -> Option<Slice> {
        let slice = self.bytes.chunks(SLICE_SIZE).next()?;
        self.hasher.iter_mut().for_each(|hasher| hasher.update(slice));
        self.bytes = &self.bytes[slice.len()..];
        Some(source.push(slice).map(|items| (items, source.kind())))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_of_nothing_but_faults_is_split_only_one_slice_ahead() {
        let bytes = format!(r#"{{"Belege-Gruppe":[{}"#, "1,".repeat(2 * SLICE_SIZE));
        let mut unsplit = Unsplit::new(bytes.as_bytes(), None, VecDeque::new());
        unsplit.work_ahead(&mut Source::default());
        assert_eq!(unsplit.ahead.len(), 1);
    }
}
