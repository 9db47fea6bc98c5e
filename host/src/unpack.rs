//! Files by their content: plain, packed, or a picture of a QR code.

use std::cell::Cell;
use std::fs::File;
use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::path::Path;

use crate::{Error, Limit, archive};

/// Below this size any expansion is harmless.
const EXPANSION_FREE: u64 = 64 << 20;

/// None for standard input.
pub(crate) fn open(path: &Path) -> Result<Option<File>, Error> {
    (path != Path::new("-")).then(|| File::open(path)).transpose().map_err(Error::Read)
}

/// `size` is what the file is expected to have.
pub(crate) fn read_at_most(reader: impl Read, size: u64, limit: Limit) -> Result<Vec<u8>, Error> {
    limit.check(size)?;
    let mut bytes = Vec::with_capacity(size as usize);
    let mut reader = reader.take(limit.most());
    reader.read_to_end(&mut bytes).map_err(Error::Read)?;
    // One more byte in `bytes` would double its room.
    if reader.limit() == 0 && !head(&mut reader.into_inner()).map_err(Error::Read)?.is_empty() {
        return Err(Error::Limit(limit));
    }
    Ok(bytes)
}

pub(crate) enum Source<'a> {
    Path(&'a Path),
    Reader(&'a mut dyn Read),
}

type Sink<'a> = dyn FnMut(&[u8]) -> Result<(), Error> + 'a;

/// Gives `sink` the text that a file holds. Returns the reason if an archive's damage ended it.
pub(crate) fn pour(
    source: Source<'_>,
    progress: &dyn Fn(u64),
    sink: &mut Sink<'_>,
) -> Result<Option<String>, Error> {
    let growth = Growth::default();
    let count = |bytes| {
        growth.taken.set(growth.taken.get() + bytes);
        progress(growth.taken.get());
        Ok(())
    };
    let outcome = pour_counted(source, &count, Pourer { sink, growth: &growth });
    // The decoders pass this refusal on as damage.
    if growth.refused.get() { Err(Error::Limit(Limit::EXPANSION)) } else { outcome }
}

fn pour_counted(
    source: Source<'_>,
    count: &Count<'_>,
    mut pourer: Pourer<'_, '_>,
) -> Result<Option<String>, Error> {
    let path = match source {
        Source::Path(path) => path,
        Source::Reader(reader) => return pourer.stream(&mut Counted(reader, count), 0),
    };
    let Some(mut file) = open(path)? else {
        return pourer.stream(&mut Counted(io::stdin().lock(), count), 0);
    };
    if file.metadata().is_ok_and(|about| about.is_file()) {
        let is_zip = archive::is_zip(&head(&mut file).map_err(Error::Read)?);
        file.rewind().map_err(Error::Read)?;
        if is_zip {
            return archive::with_export(Counted(file, count), |entry| pourer.stream(entry, 1));
        }
    }
    pourer.stream(&mut Counted(file, count), 0)
}

fn head(reader: &mut dyn Read) -> io::Result<Vec<u8>> {
    let mut head = Vec::new();
    reader.take(12).read_to_end(&mut head)?;
    Ok(head)
}

/// The bytes read from the file, and the bytes that unpacking them has given, in all layers.
#[derive(Default)]
struct Growth {
    taken: Cell<u64>,
    given: Cell<u64>,
    refused: Cell<bool>,
}

impl Growth {
    fn give(&self, bytes: u64) -> io::Result<()> {
        let given = self.given.get() + bytes;
        self.given.set(given);
        if given > EXPANSION_FREE && given / Limit::EXPANSION.most() > self.taken.get() {
            self.refused.set(true);
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        Ok(())
    }
}

struct Pourer<'a, 'b> {
    sink: &'a mut Sink<'b>,
    growth: &'a Growth,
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
        Limit::LAYERS.check(layers as u64)?;
        let growth = self.growth;
        let count = |bytes| if layers > 0 { growth.give(bytes) } else { Ok(()) };
        let mut reader = Counted(reader, &count);
        let head = head(&mut reader).map_err(refuse)?;
        let mut reader = Cursor::new(&head).chain(reader);
        match &head[..] {
            head if archive::is_gzip(head) => {
                self.stream(&mut archive::Gzip::new(reader), layers + 1)
            }
            head if archive::is_zip(head) && layers > 0 => {
                Err(Error::Archive("it holds a zip file".into()))
            }
            head if archive::is_zip(head) => {
                // A zip file's directory is at its end, so a pipe has to be stored first.
                let mut stored = tempfile::tempfile().map_err(Error::Write)?;
                let mut reader = reader.take(Limit::PIPED_ZIP.most() + 1);
                let mut writer = io::BufWriter::with_capacity(1 << 16, &mut stored);
                Limit::PIPED_ZIP.check(io::copy(&mut reader, &mut writer).map_err(Error::Read)?)?;
                writer.into_inner().map_err(|error| Error::Write(error.into_error()))?;
                archive::with_export(stored, |entry| self.stream(entry, 1))
            }
            [0x89, b'P', b'N', b'G', ..] | [0xff, 0xd8, 0xff, ..] => {
                let codes = codes_in(&read_at_most(reader, 0, Limit::PICTURE)?)?;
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

/// Hears how many bytes a read gave, and may make it fail.
type Count<'a> = dyn Fn(u64) -> io::Result<()> + 'a;

struct Counted<'a, R>(R, &'a Count<'a>);

impl<R: Read> Read for Counted<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.0.read(buffer)?;
        (self.1)(length as u64).map(|()| length)
    }
}

impl<R: Seek> Seek for Counted<'_, R> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.0.seek(to)
    }
}
