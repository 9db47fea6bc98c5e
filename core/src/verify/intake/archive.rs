//! zip files.

use std::io::{self, Read, Seek, SeekFrom};

use flate2::read::DeflateDecoder;
use zip::ZipArchive;

use super::file::{File, Location, damaged};
use super::limits::Limit;
use crate::Error;
use crate::verify::messages as says;

pub(super) fn is_zip(head: &[u8]) -> bool {
    head.starts_with(b"PK\x03\x04") || head.starts_with(b"PK\x05\x06")
}

pub(super) enum Directory<'a> {
    /// The files, each with its name.
    Read(Vec<(String, Location<'a>)>),
    /// It is damaged or cut off, for this reason.
    Lost(String),
}

pub(super) fn directory<'a>(zip: &Location<'a>, most: Limit) -> Result<Directory<'a>, Error> {
    // The library would read a directory of any length into memory first.
    most.check(stated_entries(zip.file.clone()).unwrap_or(0))?;
    let archive = ZipArchive::new(zip.file.buffered());
    zip.file.meter.check()?;
    let archive = match archive {
        Ok(archive) => archive,
        Err(error) => return Ok(Directory::Lost(error.to_string())),
    };
    most.check(archive.len() as u64)?;
    // The library shows only the last of them, and another program may unpack the first.
    if archive.has_duplicate_names() {
        return Err(says::ARCHIVE.issue().and(says::SAME_NAME).into());
    }
    let mut files = Vec::new();
    for index in 0..archive.len() {
        let entry = archive.by_index_data(index).map_err(|error| damaged(&error.to_string()))?;
        if !entry.is_dir() || entry.size() > 0 {
            let name = entry.name().unwrap_or_else(|_| String::from_utf8_lossy(entry.name_raw()));
            files.push((name.into_owned(), zip.member(&archive, index)));
        }
    }
    Ok(Directory::Read(files))
}

/// The number of entries in the end record of a ZIP64 file (PKWARE APPNOTE 4.3.14), which is the only
/// kind that can have more than 65,535.
fn stated_entries(mut file: File<'_>) -> Option<u64> {
    const RECORD_SIZE: usize = 56;
    // Room for the two end records, the locator between them and the longest comment.
    const TAIL_SIZE: u64 = 66_000;
    let (length, mut tail) = (file.seek(SeekFrom::End(0)).ok()?, Vec::new());
    file.seek(SeekFrom::Start(length.saturating_sub(TAIL_SIZE))).ok()?;
    file.read_to_end(&mut tail).ok()?;
    let is_record =
        |bytes: &&[u8]| bytes.starts_with(b"PK\x06\x06") && bytes.ends_with(b"PK\x06\x07");
    let record = tail.windows(RECORD_SIZE + 4).rfind(is_record)?;
    Some(u64::from_le_bytes(*record[32..].first_chunk()?))
}

/// The name and the data after the first local header (PKWARE APPNOTE 4.3.7), which can be read without
/// the directory. The `zip` crate's own stream reader refuses a file whose size follows its data, as
/// most do that were written to a pipe.
pub(super) fn first_file<'a>(mut file: File<'a>) -> io::Result<(String, Box<dyn Read + 'a>)> {
    let mut header = [0; 30];
    file.rewind()?;
    file.read_exact(&mut header)?;
    let field = |at: usize| i64::from(u16::from_le_bytes([header[at], header[at + 1]]));
    let mut name = vec![0; field(26) as usize];
    file.read_exact(&mut name)?;
    file.seek_relative(field(28))?;
    let data: Box<dyn Read + 'a> = match (field(8), field(18) | field(20) << 16) {
        (8, _) => Box::new(DeflateDecoder::new(file)),
        (0, 0) => Box::new(file),
        (0, size) => Box::new(file.take(size.unsigned_abs())),
        _ => return Err(io::ErrorKind::Unsupported.into()),
    };
    Ok((String::from_utf8_lossy(&name).into_owned(), data))
}
