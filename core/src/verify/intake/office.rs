//! Office documents, which are zip files too.

use std::io::{Read, Seek};

use memchr::memmem;

use super::archive::{self, Directory, is_zip};
use super::file::{File, Location};
use super::file_kind::FileKind;
use super::limits;
use super::other_files::Signs;

/// The members that hold the sheets of Excel's and of LibreOffice's workbooks.
const WORKBOOK_MEMBERS: [&str; 2] = ["xl/workbook.xml", "content.xml"];
const MADE_HERE: &str = "<dc:creator>tillseal</dc:creator>";
const SAVED_HERE: &str = "<cp:lastModifiedBy>tillseal</cp:lastModifiedBy>";

/// Whether the members of an office document can all be read, and show no receipts.
pub(super) fn is_plain(members: &mut [(String, Location<'_>)]) -> bool {
    members.iter_mut().all(|(_, location)| {
        let mut signs = Signs::default();
        let read = location.read(|content| {
            content.for_each_chunk(|chunk| {
                signs.push(chunk);
                Ok(())
            })?;
            content.check_whole().map(|()| !is_zip(&content.head))
        });
        read == Ok(true) && !signs.show_receipts()
    })
}

/// What a zip file with the members of an office document is. None if it is to be opened as an archive.
pub(super) fn document(members: &mut [(String, Location<'_>)]) -> Option<FileKind> {
    if has_properties(members, &[MADE_HERE]) {
        return Some(FileKind::Result);
    }
    let shows_receipts = !is_plain(members);
    match members.iter().any(|(name, _)| WORKBOOK_MEMBERS.contains(&name.as_str())) {
        true => Some(FileKind::Sheets { shows_receipts }),
        false => (!shows_receipts).then_some(FileKind::Document),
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
