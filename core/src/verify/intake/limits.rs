//! How much of a file is taken. `docs/command.md` lists these limits.

use crate::Error;
use crate::report::Phrase;
use crate::rksv::messages::input::BLANKS;
use crate::verify::messages as says;

const MIB: u64 = 1 << 20;

/// The figure that the message gives, its unit, and what is counted.
#[derive(Clone, Copy)]
pub(crate) struct Limit(usize, u64, Phrase);

pub(super) const WHOLE_FILE: Limit = Limit(32, MIB, says::WHOLE_FILE);
pub(super) const PICTURE: Limit = Limit(128, MIB, says::PICTURE_SIZE);
/// An export packs to a fourth, or to a fiftieth if it repeats its certificates for each receipt.
pub(super) const EXPANSION: Limit = Limit(200, 1, says::EXPANSION);
pub(super) const LAYERS: Limit = Limit(3, 1, says::LAYERS);
pub(super) const ZIP_ENTRIES: Limit = Limit(1000, 1, says::ZIP_ENTRIES);
pub(crate) const FILES: Limit = Limit(100_000, 1, says::FILES);
pub(super) const STORED_ARCHIVE: Limit = Limit(1024, MIB, says::STORED_ARCHIVE);
pub(super) const STORED_PART: Limit = Limit(16, 1 << 30, says::STORED_PART);
pub(super) const OTHER_STREAM: Limit = Limit(1024, MIB, says::OTHER_STREAM);
/// Every reader would skip white space without end.
const WHITE_SPACE: Limit = Limit(MIB as usize, 1, BLANKS);

impl Limit {
    pub(crate) fn check(self, count: u64) -> Result<(), Error> {
        let Self(figure, unit, what) = self;
        if count > figure as u64 * unit { Err(says::limit(figure, what).into()) } else { Ok(()) }
    }
}

/// The length of the white space with which a file ends so far.
#[derive(Default)]
pub(super) struct Blanks(usize);

impl Blanks {
    pub(super) fn check(&mut self, chunk: &[u8]) -> Result<(), Error> {
        // No run inside a slice can pass the limit.
        chunk.chunks(WHITE_SPACE.0).try_for_each(|slice| {
            let rest = slice.trim_ascii_start();
            let run = self.0 + slice.len() - rest.len();
            self.0 = if rest.is_empty() { run } else { rest.len() - rest.trim_ascii_end().len() };
            WHITE_SPACE.check(run as u64)
        })
    }
}
