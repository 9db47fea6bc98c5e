//! What one file of a delivery is, and each member of it.

use std::io::{Read, Seek};

use super::item::{Item, Role};
use super::messages as says;
use super::readers::Readers;
use super::sorter::Sorter;
use crate::Error;
use crate::report::{Input, Language, UsedAs};
use crate::review::Books;
use crate::verify::digest;
use crate::verify::intake::{self};
use crate::verify::messages::{self as files, plain};

/// More than any table of books has.
const BOOKS_LIMIT: u64 = (32 << 20) + 1;

/// What one file holds. Files can be read side by side, and then go to a [`Delivery`](super::Delivery).
pub struct SortedFile {
    pub(super) role: Role,
    pub(super) size: u64,
    pub(super) items: Vec<Item>,
    pub(super) books: Option<Books>,
}

impl SortedFile {
    /// Looks at a file, which reports will call `name`. Folders in a name are parted by `/`. What cannot
    /// be read is listed as such. This fails only for keys and books, and if the scratch is full.
    pub fn read<'a>(
        name: &str,
        role: Role,
        file: impl Read + Seek + Send + 'a,
        mut readers: Readers<'a>,
    ) -> Result<Self, Error> {
        if role == Role::Books {
            return Self::books(name, file);
        }
        let (listed, size) = intake::list(name, file, readers.scratch.take())?;
        let (mut items, mut refusal) = (Vec::new(), None);
        for one in listed {
            let mut sorter = Sorter { item: Item::of(one.input.clone()), listed: one, role };
            if let Err(error) = sorter.sort(&mut readers) {
                if role == Role::Keys {
                    refusal.get_or_insert(error.clone());
                }
                sorter.item.set_unread(&error);
            }
            items.push(sorter.finish());
        }
        if role == Role::Keys && items.iter().all(|item| item.keys.is_none()) {
            refusal.get_or_insert(says::NO_KEYS.issue().into());
        }
        refusal.map_or(Ok(Self { role, size, items, books: None }), Err)
    }

    /// A file that could not be opened, or a folder that was not entered. `note` says why.
    pub fn unreadable(name: &str, role: Role, note: impl Fn(Language) -> String) -> Self {
        Self::listed(Input::new(name, None, UsedAs::Unreadable).with_note(note), role)
    }

    /// Something that can hold no receipts, such as a link back to its own folder.
    pub fn passed_over(name: &str, note: impl Fn(Language) -> String) -> Self {
        Self::listed(Input::new(name, None, UsedAs::Other).with_note(note), Role::Delivered)
    }

    fn listed(input: Input, role: Role) -> Self {
        let item = Item { may_be_export: role != Role::Printed, ..Item::of(input) };
        Self { role, size: 0, items: vec![item], books: None }
    }

    fn books(name: &str, file: impl Read) -> Result<Self, Error> {
        let mut bytes = Vec::new();
        let read = file.take(BOOKS_LIMIT).read_to_end(&mut bytes);
        read.map_err(|error| files::READ.issue().show("reason", plain(&error.to_string())))?;
        let input = Input::new(name, Some(digest(&bytes)), UsedAs::Books);
        Ok(Self { books: Some(Books::read(name, &bytes)?), ..Self::listed(input, Role::Books) })
    }
}
