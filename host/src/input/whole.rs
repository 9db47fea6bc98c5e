//! Files that are read whole.

use std::io::{self, Read};
use std::path::Path;

use tillseal_core::{decode_text, rksv, verify};
use zeroize::Zeroizing;

use super::readers::{keeping_error, open, pictures, read_at_most};
use crate::{Error, Limit};

/// By this a saved state is known, the only file of its kind that grows with the receipts.
const STATE_MARK: &str = "\"tillseal_audit_state\"";

/// The receipts in a list or a picture, unchecked. Fails if a code was seen but not read.
pub fn read_codes(path: &Path) -> Result<Vec<String>, Error> {
    Ok(rksv::read_codes(&read_unpacked(path)?)?)
}

/// As [`read_codes`], for a file that is open already or lies in memory.
pub fn read_codes_from(reader: &mut dyn Read) -> Result<Vec<String>, Error> {
    Ok(rksv::read_codes(&unpack(reader)?)?)
}

/// All of a file, of the file in an archive, or of the QR codes in a picture.
#[doc(hidden)]
pub fn read_unpacked(path: &Path) -> Result<Vec<u8>, Error> {
    unpack(&mut reader(path)?.0)
}

fn unpack(reader: &mut dyn Read) -> Result<Vec<u8>, Error> {
    keeping_error(reader, |reader| verify::unpack(reader, Some(pictures())))
}

/// All of a file of at most 32 MiB, or of a saved state of at most 1 GiB. The path `-` is standard
/// input.
pub fn read(path: &Path) -> Result<Vec<u8>, Error> {
    let (reader, size) = reader(path)?;
    read_sized(reader, size)
}

/// As [`read`], for a file that is open already.
pub fn read_from(reader: &mut dyn Read) -> Result<Vec<u8>, Error> {
    read_sized(reader, 0)
}

/// A text file in UTF-8 or UTF-16. The path `-` is standard input.
#[doc(hidden)]
pub fn read_text(path: &Path) -> Result<String, Error> {
    Ok(decode_text(&Zeroizing::new(read(path)?)))
}

/// A PIN, password or token: a text file without its last line ends.
pub fn read_secret(path: &Path) -> Result<Zeroizing<String>, Error> {
    let (reader, size) = reader(path)?;
    let bytes = Zeroizing::new(read_at_most(reader, size, Limit::SECRET)?);
    let text = Zeroizing::new(decode_text(&bytes));
    if text.contains(char::REPLACEMENT_CHARACTER) {
        return Err(Error::NotUtf8);
    }
    // A password may end in a blank, but a PIN cannot.
    let is_pin = text.trim().bytes().all(|byte| byte.is_ascii_digit());
    Ok(Zeroizing::new(
        if is_pin { text.trim() } else { text.trim_end_matches(['\r', '\n']) }.into(),
    ))
}

/// With its size, where that is known, and otherwise 0.
fn reader(path: &Path) -> Result<(Box<dyn Read>, u64), Error> {
    let Some(file) = open(path)? else { return Ok((Box::new(io::stdin()), 0)) };
    let size = file.metadata().map_err(Error::Read)?.len();
    Ok((Box::new(file), size))
}

fn read_sized(mut reader: impl Read, size: u64) -> Result<Vec<u8>, Error> {
    let mut head = Zeroizing::new(Vec::with_capacity(257));
    reader.by_ref().take(256).read_to_end(&mut head).map_err(Error::Read)?;
    let is_state = Zeroizing::new(decode_text(&head)).contains(STATE_MARK);
    read_at_most(head.chain(reader), size, if is_state { Limit::STATE } else { Limit::FILE })
}
