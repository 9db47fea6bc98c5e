//! The files that go into a record, which are read no further than their limit.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use tillseal_host::{Error, Limit};

use crate::outcome::{Failure, about};

/// The path `-` is standard input.
pub(super) fn read(path: &Path, limit: u64) -> Result<Vec<u8>, Failure> {
    let mut bytes = Vec::new();
    let mut fill = |reader: &mut dyn Read| reader.take(limit + 1).read_to_end(&mut bytes);
    let length = match path == "-" {
        true => fill(&mut io::stdin()),
        false => File::open(path).and_then(|mut file| fill(&mut file)),
    };
    match length.map_err(Error::Read).map_err(about(path))? as u64 > limit {
        true => Err(about(path)(Error::Limit(Limit::mebibytes(limit >> 20)))),
        false => Ok(bytes),
    }
}
