//! What a file and each member of it holds, for a caller who decides what becomes of them.

use std::io::{Read, Seek};

use memchr::memmem;
use zeroize::Zeroizing;

use super::archive::{self, Directory};
use super::company::Signs;
use super::file::{File, Location};
use super::inventory::{Inventory, Purpose, Source};
use super::members::is_plain;
use super::spool::Store;
use super::{Form, Route, limits};
use crate::Error;
use crate::report::Input;
use crate::rksv::Scratch;
use crate::verify::is_picture;

/// The members that hold the sheets of Excel's and of LibreOffice's workbooks.
const WORKBOOK_MEMBERS: [&str; 2] = ["xl/workbook.xml", "content.xml"];
const MADE_HERE: &str = "<dc:creator>tillseal</dc:creator>";
const SAVED_HERE: &str = "<cp:lastModifiedBy>tillseal</cp:lastModifiedBy>";

pub(crate) enum Holds {
    Receipts(Form),
    Picture,
    /// It may be a workbook.
    Sheets {
        shows_receipts: bool,
    },
    /// A workbook that an audit wrote.
    Result,
    /// Another office document.
    Document,
    /// With whether it shows receipts as an export has them, and as they are printed.
    Other {
        stored: bool,
        printed: bool,
    },
    /// It is an archive, or cannot be read.
    Nothing,
}

impl Holds {
    pub(super) fn other(signs: &Signs) -> Self {
        Self::Other { stored: signs.stored_receipt, printed: signs.printed_receipt }
    }
}

/// A file or a member.
pub(crate) struct Listed<'a> {
    /// What the audit of one register would make of it. Receipts have no digest yet.
    pub input: Input,
    pub route: Route,
    pub holds: Holds,
    /// Why it gave no receipts, if it is passed over although nothing shows what else it is.
    pub unexplained_refusal: Option<Error>,
    location: Option<Location<'a>>,
    is_cut_short: bool,
}

impl Listed<'_> {
    /// All of it, out of any gzip. It may be a key.
    pub(crate) fn read(&mut self) -> Result<Zeroizing<Vec<u8>>, Error> {
        if self.is_cut_short {
            return Err(archive::damaged("it is cut short"));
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
        holds: Holds::Nothing,
        location: None,
        is_cut_short: false,
    });
    let mut listed: Vec<Listed<'a>> = listed.collect();
    for part in inventory.parts {
        let one = &mut listed[part.entry];
        (one.holds, one.is_cut_short) = (Holds::Receipts(part.form), part.damage.is_some());
        if let Source::Text(location) = part.source {
            one.location = Some(location);
        }
    }
    if let Purpose::Listing(kept) = inventory.purpose {
        for (entry, holds, location) in kept {
            (listed[entry].holds, listed[entry].location) = (holds, Some(location));
        }
    }
    Ok((listed, size))
}

/// What a zip file with the members of an office document is. None if it is to be opened as an archive.
pub(super) fn document(members: &mut [(String, Location<'_>)]) -> Option<Holds> {
    if has_properties(members, &[MADE_HERE]) {
        return Some(Holds::Result);
    }
    let shows_receipts = !is_plain(members);
    match members.iter().any(|(name, _)| WORKBOOK_MEMBERS.contains(&name.as_str())) {
        true => Some(Holds::Sheets { shows_receipts }),
        false => (!shows_receipts).then_some(Holds::Document),
    }
}

/// Whether an audit wrote this workbook, and nobody has saved it since.
pub(crate) fn is_own_workbook(file: impl Read + Seek + Send) -> bool {
    let Ok((file, _)) = File::measured(file) else { return false };
    match archive::directory(&Location::whole(file, 0), limits::ZIP_ENTRIES) {
        Ok(Directory::Read(mut members)) => has_properties(&mut members, &[MADE_HERE, SAVED_HERE]),
        _ => false,
    }
}

fn has_properties(members: &mut [(String, Location<'_>)], wanted: &[&str]) -> bool {
    let member = members.iter_mut().find(|(name, _)| name == "docProps/core.xml");
    let read = member.map(|(_, it)| it.read(|content| content.read_whole(limits::WHOLE_FILE)));
    read.and_then(Result::ok).is_some_and(|properties| {
        wanted.iter().all(|element| memmem::find(&properties, element.as_bytes()).is_some())
    })
}
