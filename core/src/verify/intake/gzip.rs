//! gzip files.

use std::io::{self, BufRead, BufReader, Read};

use flate2::bufread::GzDecoder;

/// More zeros than this after a gzip member fill no block, and count as damage.
const FILLING_LIMIT: usize = 1 << 20;

pub(super) fn is_gzip(head: &[u8]) -> bool {
    head.starts_with(b"\x1f\x8b")
}

/// Reads every member of a gzip file, and overlooks the zeros with which tapes and tar fill a block.
pub(super) struct Gzip<R>(Option<GzDecoder<BufReader<R>>>);

impl<R: Read> Gzip<R> {
    pub(super) fn new(reader: R) -> Self {
        Self(Some(GzDecoder::new(BufReader::new(reader))))
    }
}

impl<R: Read> Read for Gzip<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.0 {
            let length = member.read(buffer)?;
            if length > 0 || buffer.is_empty() {
                return Ok(length);
            }
            let (rest, mut filling) = (member.get_mut(), 0);
            while filling < FILLING_LIMIT && rest.fill_buf()?.first() == Some(&0) {
                rest.consume(1);
                filling += 1;
            }
            let has_more = !rest.fill_buf()?.is_empty();
            self.0 =
                self.0.take().filter(|_| has_more).map(|done| GzDecoder::new(done.into_inner()));
        }
        Ok(0)
    }
}
