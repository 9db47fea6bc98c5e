//! What a file and each member of it holds, for a caller who decides what becomes of them.

use std::io::{Read, Seek};

use zeroize::Zeroizing;

use super::file::{File, Location, damaged};
use super::file_kind::FileKind;
use super::inventory::{Inventory, Purpose, Source};
use super::spool::Store;
use super::{Route, limits};
use crate::Error;
use crate::report::Input;
use crate::rksv::Scratch;
use crate::verify::is_picture;

/// A file or a member.
pub(crate) struct Listed<'a> {
    /// What the audit of one register would make of it. Receipts have no digest yet.
    pub input: Input,
    pub route: Route,
    pub kind: FileKind,
    /// Why it gave no receipts, if it is passed over although nothing shows what else it is.
    pub unexplained_refusal: Option<Error>,
    location: Option<Location<'a>>,
    is_cut_short: bool,
}

impl Listed<'_> {
    /// All of it, out of any gzip. It may be a key.
    pub(crate) fn read(&mut self) -> Result<Zeroizing<Vec<u8>>, Error> {
        if self.is_cut_short {
            return Err(damaged("it is cut short"));
        }
        let Some(location) = &mut self.location else { return Ok(Zeroizing::default()) };
        let bytes = location.read(|content| {
            let is_large = is_picture(&content.head) || content.head.starts_with(b"%PDF");
            content.read_whole(if is_large { limits::PICTURE } else { limits::WHOLE_FILE })
        });
        bytes.map(Zeroizing::new)
    }

    pub(crate) fn complete_digest(&mut self) {
        if let (None, Some(location)) = (self.input.sha256, &mut self.location) {
            self.input.sha256 = location.digest().ok().flatten();
        }
    }
}

/// The file and then its members, and its size. Of an export only the beginning is read.
pub(crate) fn list<'a>(
    name: &str,
    file: impl Read + Seek + Send + 'a,
    scratch: Option<Box<dyn Scratch + 'a>>,
) -> Result<(Vec<Listed<'a>>, u64), Error> {
    let mut inventory = Inventory::new(Store::new(scratch), None);
    inventory.purpose = Purpose::Listing(Vec::new());
    let (entry, (file, size)) = (inventory.enter(name, 0)?, File::measured(file)?);
    inventory.examine(entry, Location::whole(file, 0), false)?;
    let listed = inventory.entries.into_iter().map(|entry| Listed {
        input: entry.input(),
        unexplained_refusal: entry.unexplained_refusal().cloned(),
        route: entry.route,
        kind: FileKind::Nothing,
        location: None,
        is_cut_short: false,
    });
    let mut listed: Vec<Listed<'a>> = listed.collect();
    for part in inventory.parts {
        let one = &mut listed[part.entry];
        (one.kind, one.is_cut_short) = (FileKind::Receipts(part.form), part.damage.is_some());
        if let Source::Text(location) = part.source {
            one.location = Some(location);
        }
    }
    if let Purpose::Listing(kept) = inventory.purpose {
        for (entry, kind, location) in kept {
            (listed[entry].kind, listed[entry].location) = (kind, Some(location));
        }
    }
    Ok((listed, size))
}
