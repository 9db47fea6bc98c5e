//! A file that is wanted whole, rather than checked.

use std::io::{Cursor, Read};

use super::archive::is_zip;
use super::file::{File, Location, Meter, read_stream};
use super::inventory::{Inventory, Source};
use super::limits;
use super::spool::Store;
use crate::Error;
use crate::report::UsedAs;
use crate::verify::{PictureReader, is_picture};

/// The text of a file of at most 32 MiB, out of any archives round it. The receipts in a picture, or in
/// several members of a zip file, come one a line. Fails if anything that may hold receipts was not read.
pub fn unpack(file: &mut dyn Read, pictures: Option<PictureReader<'_>>) -> Result<Vec<u8>, Error> {
    let meter = Meter::default();
    let (bytes, layers) = read_stream(file, &meter, |content| {
        let limit = if is_picture(&content.head) { limits::PICTURE } else { limits::WHOLE_FILE };
        Ok((content.read_whole(limit)?, content.layers))
    })?;
    if !is_zip(&bytes) && !is_picture(&bytes) {
        return Ok(bytes);
    }
    let mut inventory = Inventory::new(Store::new(None), pictures);
    let entry = inventory.enter("", 0)?;
    inventory.examine(
        entry,
        Location::whole(File::new(Cursor::new(bytes), meter), layers),
        true,
    )?;
    let mut entries = inventory.entries.iter().enumerate();
    let unread =
        entries.find(|(_, entry)| entry.used_as != UsedAs::Other && entry.refusal.is_some());
    let failure = match unread {
        Some((index, entry)) => entry.refusal.clone().map(|error| inventory.placed(index, error)),
        None => inventory.refusal(0).filter(|_| inventory.parts.is_empty()),
    };
    failure.map_or(Ok(()), Err)?;
    if let [part] = &mut inventory.parts[..]
        && let Source::Text(location) = &mut part.source
    {
        return location.read(|content| content.read_whole(limits::WHOLE_FILE));
    }
    let mut text = String::new();
    for part in &mut inventory.parts {
        text.extend(part.codes()?.into_iter().map(|(code, _)| code + "\n"));
        limits::WHOLE_FILE.check(text.len() as u64)?;
    }
    Ok(text.into_bytes())
}
