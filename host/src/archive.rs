//! Unpacks gzip, and finds the export in a zip file. Keys that lie beside it are never used, since
//! whoever made the export could have made them too.

use std::io::{self, BufRead, BufReader, Read, Seek};

use flate2::bufread::GzDecoder;
use flate2::read::DeflateDecoder;
use zip::ZipArchive;

use crate::{Error, Limit};

/// How far each file is looked into.
const LOOK_AHEAD: u64 = 1 << 16;
/// More zeros than this after a gzip member fill no block, and count as damage.
const FILLING_LIMIT: usize = 1 << 20;

pub(crate) fn is_gzip(head: &[u8]) -> bool {
    head.starts_with(b"\x1f\x8b")
}

pub(crate) fn is_zip(head: &[u8]) -> bool {
    head.starts_with(b"PK\x03\x04") || head.starts_with(b"PK\x05\x06")
}

/// Calls `read` with the archive's only file, or its only export. Returns what `read` does: the
/// reason if damage ended the file.
pub(crate) fn with_export<R: Read + Seek>(
    mut file: R,
    read: impl FnOnce(&mut dyn Read) -> Result<Option<String>, Error>,
) -> Result<Option<String>, Error> {
    let reason = match ZipArchive::new(&mut file) {
        Ok(mut archive) => {
            let index = choose(&mut archive)?;
            return read(&mut archive.by_index(index).map_err(failure)?);
        }
        Err(error) => error.to_string(),
    };
    // A zip file that was cut short has lost its directory, but its first file can still be read.
    let unusable = || Error::Archive(reason.clone());
    let mut first = first_file(file).map_err(|_| unusable())?;
    read(&mut first).map_err(|_| unusable())?;
    Ok(Some(reason))
}

fn choose<R: Read + Seek>(archive: &mut ZipArchive<R>) -> Result<usize, Error> {
    Limit::ZIP_ENTRIES.check(archive.len() as u64)?;
    // The library shows only the last of them, and another program may unpack the first.
    if archive.has_duplicate_names() {
        return Err(Error::Archive("it holds two files of the same name".into()));
    }
    let mut files = Vec::new();
    for index in 0..archive.len() {
        let entry = archive.by_index_raw(index).map_err(failure)?;
        let name = String::from_utf8_lossy(entry.name_raw()).into_owned();
        let added_by_macos = name.starts_with("__MACOSX/") || name.ends_with(".DS_Store");
        if !entry.is_dir() && !added_by_macos {
            files.push((index, name));
        }
    }
    let mut exports = Vec::new();
    if files.len() > 1 {
        for (index, name) in &files {
            let head = look_ahead(archive.by_index(*index).map_err(failure)?);
            // By its name, since an office document is a zip file too.
            if name.to_lowercase().ends_with(".zip") || begins_export(head) {
                exports.push((*index, name.clone()));
            }
        }
    }
    match if exports.is_empty() { &files[..] } else { &exports[..] } {
        [(index, _)] => Ok(*index),
        several => Err(Error::ArchiveChoice(
            several.iter().take(20).map(|(_, name)| name.clone()).collect(),
        )),
    }
}

fn look_ahead(reader: impl Read) -> Vec<u8> {
    let mut head = Vec::new();
    // Damage shows again when the file is read in earnest.
    let _ = reader.take(LOOK_AHEAD).read_to_end(&mut head);
    head
}

fn begins_export(mut head: Vec<u8>) -> bool {
    if is_gzip(&head) {
        head = look_ahead(Gzip::new(&head[..]));
    }
    // Without its zero bytes, ASCII in UTF-16 is ASCII.
    head.retain(|byte| byte.is_ascii_graphic());
    let has = |mark: &[u8]| head.windows(mark.len()).any(|text| text == mark);
    let is_insika = head.starts_with(b"<") && (has(b"timParams>") || has(b"Encoded>"));
    is_insika || (head.starts_with(b"{") && has(b"\"Belege-"))
}

/// The data after the first local header (PKWARE APPNOTE 4.3.7). The `zip` crate's own stream reader
/// refuses a file whose size follows its data, as most do that were written to a pipe.
fn first_file<'a>(mut file: impl Read + Seek + 'a) -> io::Result<Box<dyn Read + 'a>> {
    let mut header = [0; 30];
    file.rewind()?;
    file.read_exact(&mut header)?;
    let field = |at: usize| i64::from(u16::from_le_bytes([header[at], header[at + 1]]));
    file.seek_relative(field(26) + field(28))?;
    match (field(8), field(18) | field(20) << 16) {
        (8, _) => Ok(Box::new(DeflateDecoder::new(file))),
        (0, 0) => Ok(Box::new(file)),
        (0, size) => Ok(Box::new(file.take(size.unsigned_abs()))),
        _ => Err(io::ErrorKind::Unsupported.into()),
    }
}

/// Reads every member of a gzip file, and overlooks the zeros with which tapes and tar fill a block.
pub(crate) struct Gzip<R>(Option<GzDecoder<BufReader<R>>>);

impl<R: Read> Gzip<R> {
    pub(crate) fn new(reader: R) -> Self {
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

fn failure(error: zip::result::ZipError) -> Error {
    Error::Archive(error.to_string())
}
