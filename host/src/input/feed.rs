//! Files on their way into an audit. The core decides what they are.

use std::io::{self, Cursor, Read};
use std::path::Path;

use tillseal_core::verify::Audit;

use super::readers::{Reopened, keeping_error, open, pictures, read_at_most};
use crate::{Error, Limit};

/// Adds a file of any content to `audit`, as [`Audit::add`] does, with this crate's reader of pictures.
/// The path `-` is standard input. After a failure the audit gives no verdict.
pub fn add_file(audit: &mut Audit<'_>, path: &Path) -> Result<(), Error> {
    let name = path.to_string_lossy();
    with_audit(audit, &name, |audit| match source(path)? {
        Source::File(file) => Ok(audit.add(&name, file)?),
        Source::Stream(mut stream) => keeping_error(&mut stream, |it| audit.add_stream(&name, it)),
    })
}

/// Adds receipts that customers were given, as [`Audit::add_printed`] does.
pub fn add_printed_file(audit: &mut Audit<'_>, path: &Path) -> Result<(), Error> {
    let name = path.to_string_lossy();
    let added = with_audit(audit, &name, |audit| match source(path)? {
        Source::File(file) => Ok(audit.add_printed(&name, file)),
        Source::Stream(stream) => {
            Ok(audit.add_printed(&name, Cursor::new(read_at_most(stream, 0, Limit::FILE)?)))
        }
    });
    Ok(added??)
}

/// As [`add_file`], but it fails for a file without receipts, and checks the file at once if its place
/// among the parts is clear. `progress` gets the number of bytes read so far.
pub fn feed(audit: &mut Audit<'_>, path: &Path, progress: &dyn Fn(u64)) -> Result<(), Error> {
    let name = path.to_string_lossy();
    with_audit(audit, &name, |audit| match source(path)? {
        Source::File(file) => Ok(audit.feed(&name, file, progress)?),
        Source::Stream(mut stream) => feed_from(audit, &mut stream, &name, progress),
    })
}

/// As [`feed`], for a file that is open already or lies in memory. The report calls it `name`.
pub fn feed_from(
    audit: &mut Audit<'_>,
    reader: &mut dyn Read,
    name: &str,
    progress: &dyn Fn(u64),
) -> Result<(), Error> {
    let mut reader = Counted { reader, count: 0, progress };
    with_audit(audit, name, |audit| keeping_error(&mut reader, |it| audit.feed_stream(name, it)))
}

fn with_audit<'a, T>(
    audit: &mut Audit<'a>,
    name: &str,
    step: impl FnOnce(&mut Audit<'a>) -> Result<T, Error>,
) -> Result<T, Error> {
    audit.read_pictures_with(pictures());
    step(audit).inspect_err(|_| audit.abandon(name))
}

struct Counted<'a> {
    reader: &'a mut dyn Read,
    count: u64,
    progress: &'a dyn Fn(u64),
}

impl Read for Counted<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.reader.read(buffer)?;
        self.count += length as u64;
        (self.progress)(self.count);
        Ok(length)
    }
}

enum Source {
    File(Reopened),
    Stream(Box<dyn Read>),
}

fn source(path: &Path) -> Result<Source, Error> {
    Ok(match open(path)? {
        None => Source::Stream(Box::new(io::stdin().lock())),
        Some(file) if file.metadata().is_ok_and(|about| about.is_file()) => {
            let path = std::path::absolute(path).map_err(Error::Read)?;
            Source::File(Reopened { path, file: Some(file) })
        }
        Some(file) => Source::Stream(Box::new(file)),
    })
}
