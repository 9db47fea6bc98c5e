//! Files by their content: plain, packed, or a picture of a QR code.

use std::cell::Cell;
use std::fs::File;
use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::path::Path;

use tillseal_core::rksv;
use tillseal_core::verify::Audit;
use zeroize::Zeroizing;

use crate::{Error, archive};

/// The most bytes of a file that is read whole: keys, a state, a picture, a list of printed receipts.
/// It holds the state of 35 million receipts.
const WHOLE_LIMIT: u64 = 1 << 30;
const PICTURE_LIMIT: u64 = 128 << 20;
/// An export packs to a fourth, or to a fiftieth if it repeats its certificates for each receipt.
const EXPANSION_LIMIT: u64 = 200;
/// Below this size any expansion is harmless.
const EXPANSION_FREE: u64 = 64 << 20;
/// How many archives may lie one inside the other.
const LAYER_LIMIT: usize = 3;

/// Pours a file into `audit` as its next part: an export, a message or a list of receipts, plain or in
/// a gzip or zip archive, or a PNG or JPEG of printed receipts. The path `-` is standard input.
/// `progress` gets the number of bytes read so far. After a failure the audit gives no verdict.
pub fn feed(audit: &mut Audit<'_>, path: &Path, progress: &dyn Fn(u64)) -> Result<(), Error> {
    feed_part(audit, Source::Path(path), &path.to_string_lossy(), progress)
}

/// As [`feed`], for a file that is open already or lies in memory. The report calls it `name`.
pub fn feed_from(
    audit: &mut Audit<'_>,
    reader: &mut dyn Read,
    name: &str,
    progress: &dyn Fn(u64),
) -> Result<(), Error> {
    feed_part(audit, Source::Reader(reader), name, progress)
}

fn feed_part(
    audit: &mut Audit<'_>,
    source: Source<'_>,
    name: &str,
    progress: &dyn Fn(u64),
) -> Result<(), Error> {
    let damage = pour(source, progress, &mut |chunk| Ok(audit.push(chunk)?))
        .inspect_err(|_| audit.abandon(name))?;
    if let Some(reason) = &damage {
        audit.break_off(reason);
    }
    audit.end_part(name).map_err(|error| damage.map_or(error.into(), Error::Archive))
}

/// The receipts in a list or a picture, unchecked.
pub fn read_codes(path: &Path) -> Result<Vec<String>, Error> {
    Ok(rksv::read_codes(&read_unpacked(path)?)?)
}

/// As [`read_codes`], for a file that is open already or lies in memory.
pub fn read_codes_from(reader: &mut dyn Read) -> Result<Vec<String>, Error> {
    Ok(rksv::read_codes(&unpack(Source::Reader(reader))?)?)
}

/// All of a file, of the file in an archive, or of the QR codes in a picture.
pub fn read_unpacked(path: &Path) -> Result<Vec<u8>, Error> {
    unpack(Source::Path(path))
}

fn unpack(source: Source<'_>) -> Result<Vec<u8>, Error> {
    let mut text = Vec::new();
    let damage = pour(source, &|_| {}, &mut |chunk| {
        text.extend_from_slice(chunk);
        if text.len() as u64 > WHOLE_LIMIT { Err(Error::TooLarge(WHOLE_LIMIT)) } else { Ok(()) }
    })?;
    damage.map_or(Ok(text), |reason| Err(Error::Archive(reason)))
}

/// All of a file of keys, certificates or state. The path `-` is standard input.
pub fn read(path: &Path) -> Result<Vec<u8>, Error> {
    let (reader, size): (Box<dyn Read>, u64) = match open(path)? {
        Some(file) => {
            let size = file.metadata().map_err(Error::Read)?.len();
            (Box::new(file), size)
        }
        None => (Box::new(io::stdin()), 0),
    };
    read_whole(reader, size, WHOLE_LIMIT)
}

/// As [`read`], for a file that is open already.
pub fn read_from(reader: &mut dyn Read) -> Result<Vec<u8>, Error> {
    read_whole(reader, 0, WHOLE_LIMIT)
}

/// A text file in any usual encoding. The path `-` is standard input.
pub fn read_text(path: &Path) -> Result<String, Error> {
    Ok(tillseal_core::decode_text(&Zeroizing::new(read(path)?)))
}

/// A PIN, password or token: a text file without its last line ends.
pub fn read_secret(path: &Path) -> Result<Zeroizing<String>, Error> {
    let text = Zeroizing::new(read_text(path)?);
    // A password may end in a blank, but a PIN cannot.
    let is_pin = text.trim().bytes().all(|byte| byte.is_ascii_digit());
    Ok(Zeroizing::new(
        if is_pin { text.trim() } else { text.trim_end_matches(['\r', '\n']) }.into(),
    ))
}

/// None for standard input.
fn open(path: &Path) -> Result<Option<File>, Error> {
    (path != Path::new("-")).then(|| File::open(path)).transpose().map_err(Error::Read)
}

fn read_whole(reader: impl Read, size: u64, limit: u64) -> Result<Vec<u8>, Error> {
    if size > limit {
        return Err(Error::TooLarge(limit));
    }
    let mut bytes = Vec::with_capacity(size as usize);
    reader.take(limit + 1).read_to_end(&mut bytes).map_err(Error::Read)?;
    if bytes.len() as u64 > limit { Err(Error::TooLarge(limit)) } else { Ok(bytes) }
}

enum Source<'a> {
    Path(&'a Path),
    Reader(&'a mut dyn Read),
}

type Sink<'a> = dyn FnMut(&[u8]) -> Result<(), Error> + 'a;

/// Gives `sink` the text that a file holds. Returns the reason if an archive's damage ended it.
fn pour(
    source: Source<'_>,
    progress: &dyn Fn(u64),
    sink: &mut Sink<'_>,
) -> Result<Option<String>, Error> {
    let taken = Cell::new(0);
    let mut pourer = Pourer { sink, taken: &taken, given: 0 };
    let count = |bytes| {
        taken.set(taken.get() + bytes);
        progress(taken.get());
    };
    let path = match source {
        Source::Path(path) => path,
        Source::Reader(reader) => return pourer.stream(&mut Counted(reader, &count), 0),
    };
    let Some(mut file) = open(path)? else {
        return pourer.stream(&mut Counted(io::stdin().lock(), &count), 0);
    };
    if file.metadata().is_ok_and(|about| about.is_file()) {
        let is_zip = archive::is_zip(&head(&mut file).map_err(Error::Read)?);
        file.rewind().map_err(Error::Read)?;
        if is_zip {
            return archive::with_export(Counted(file, &count), |entry| pourer.stream(entry, 1));
        }
    }
    pourer.stream(&mut Counted(file, &count), 0)
}

fn head(reader: &mut dyn Read) -> io::Result<Vec<u8>> {
    let mut head = Vec::new();
    reader.take(12).read_to_end(&mut head)?;
    Ok(head)
}

struct Pourer<'a, 'b> {
    sink: &'a mut Sink<'b>,
    /// The bytes read from the file, and the bytes that unpacking them has given.
    taken: &'a Cell<u64>,
    given: u64,
}

impl Pourer<'_, '_> {
    /// `layers` counts the archives round `reader`.
    fn stream(&mut self, reader: &mut dyn Read, layers: usize) -> Result<Option<String>, Error> {
        let refuse = |error: io::Error| {
            if is_damage(&error, layers) {
                Error::Archive(error.to_string())
            } else {
                Error::Read(error)
            }
        };
        let head = head(reader).map_err(refuse)?;
        let mut reader = Cursor::new(&head).chain(reader);
        match &head[..] {
            [0x1f, 0x8b, ..] if layers < LAYER_LIMIT => {
                self.stream(&mut archive::Gzip::new(reader), layers + 1)
            }
            head if archive::is_zip(head) && layers == 0 => {
                // A zip file's directory is at its end, so a pipe has to be stored first.
                let mut stored = tempfile::tempfile().map_err(Error::Write)?;
                io::copy(&mut reader, &mut stored).map_err(Error::Read)?;
                archive::with_export(stored, |entry| self.stream(entry, 1))
            }
            [0x89, b'P', b'N', b'G', ..] | [0xff, 0xd8, 0xff, ..] => {
                let codes = codes_in(&read_whole(reader, 0, PICTURE_LIMIT)?)?;
                (self.sink)(codes.join("\n").as_bytes()).map(|()| None)
            }
            [_, _, _, _, b'f', b't', b'y', b'p', ..] | [b'R', b'I', b'F', b'F', ..] => {
                Err(Error::Picture("HEIC, AVIF and WebP are not supported".into()))
            }
            _ => self.copy(&mut reader, layers),
        }
    }

    fn copy(&mut self, reader: &mut dyn Read, layers: usize) -> Result<Option<String>, Error> {
        let mut buffer = vec![0; 1 << 16];
        loop {
            let length = match reader.read(&mut buffer) {
                Ok(0) => return Ok(None),
                Ok(length) => length,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                Err(error) if is_damage(&error, layers) => return Ok(Some(error.to_string())),
                Err(error) => return Err(Error::Read(error)),
            };
            self.given += length as u64;
            if self.given > EXPANSION_FREE && self.given / EXPANSION_LIMIT > self.taken.get() {
                return Err(Error::Expansion(EXPANSION_LIMIT));
            }
            (self.sink)(&buffer[..length])?;
        }
    }
}

/// An error of the decoder, rather than one of the disk below it.
fn is_damage(error: &io::Error, layers: usize) -> bool {
    layers > 0 && error.raw_os_error().is_none()
}

#[cfg(feature = "pictures")]
use crate::picture::codes_in;

#[cfg(not(feature = "pictures"))]
fn codes_in(_: &[u8]) -> Result<Vec<String>, Error> {
    Err(Error::Picture("this build lacks the feature `pictures`".into()))
}

/// Tells how many bytes each read gave.
struct Counted<'a, R>(R, &'a dyn Fn(u64));

impl<R: Read> Read for Counted<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).inspect(|length| (self.1)(*length as u64))
    }
}

impl<R: Seek> Seek for Counted<'_, R> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.0.seek(to)
    }
}
