//! What one file of a delivery is, and each member of it.

use std::io::{Read, Seek};

use super::key_file::KeyFile;
use super::messages as says;
use super::pile::Pile;
use super::sorter::Sorter;
use crate::Error;
use crate::report::{Input, Language, Phrase, UsedAs};
use crate::review::Books;
use crate::rksv::Scratch;
use crate::verify::intake::{self, Form, Route};
use crate::verify::messages::{self as files, plain};
use crate::verify::{Found, PictureError, PictureReader, digest};

/// More than any table of books has.
const BOOKS_LIMIT: u64 = (32 << 20) + 1;

/// What the user handed a file in as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// From the client, with any content. AES keys in it are tried, but certificates do not count.
    Delivered,
    /// The same, and the user vouches for the keys in it.
    Vouched,
    /// Keys that the user vouches for. It is refused if it holds none.
    Keys,
    /// From a folder of such keys. It is passed over if it holds none.
    AmongKeys,
    /// Receipts that customers were given.
    Printed,
    /// Turnover from the bookkeeping.
    Books,
}

impl Role {
    pub(super) fn vouches(self) -> bool {
        matches!(self, Self::Vouched | Self::Keys | Self::AmongKeys)
    }
}

/// One page of a PDF. Start from `default()`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct PdfPage {
    /// Its QR codes.
    pub found: Found,
    /// Its text, line by line.
    pub text: String,
    /// It is a scan or a photo, and is not blank.
    pub is_scan: bool,
}

/// Reads each page of a PDF. It gives None if there are more pages than the number that it gets.
pub type PdfReader<'a> =
    Box<dyn FnMut(&[u8], usize) -> Result<Option<Vec<PdfPage>>, PictureError> + Send + 'a>;

/// What the caller lends to read a file. Start from `default()`.
#[derive(Default)]
#[non_exhaustive]
pub struct Readers<'a> {
    /// Without it a picture counts as not read.
    pub pictures: Option<PictureReader<'a>>,
    /// Without it a PDF counts as not read if it is given as [`Role::Printed`], and else is passed over.
    pub pdf: Option<PdfReader<'a>>,
    /// Room for an archive that lies in another. Without it that is held in memory.
    pub scratch: Option<Box<dyn Scratch + 'a>>,
}

/// A file or a member.
pub(super) struct Item {
    pub input: Input,
    pub route: Route,
    /// An export or a log. Beside a pile, a list that may be either.
    pub part: Option<Form>,
    pub pile: Pile,
    pub keys: Option<KeyFile>,
    /// If it was not read, it may be a register's export.
    pub may_be_export: bool,
    /// Why it gave no receipts, if only its name can show whether it should have been an export.
    pub unexplained_refusal: Option<Error>,
}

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

impl Item {
    fn of(input: Input) -> Self {
        let (route, pile) = (Route::new(), Pile::default());
        Self {
            input,
            route,
            part: None,
            pile,
            keys: None,
            may_be_export: true,
            unexplained_refusal: None,
        }
    }

    pub(super) fn set(&mut self, used_as: UsedAs, note: Option<Phrase>) {
        self.input = relisted(&self.input, used_as);
        if let Some(note) = note {
            self.input = self.input.clone().with_note(|language| note.get(language).into());
        }
    }

    pub(super) fn set_unread(&mut self, error: &Error) {
        self.set_failed(UsedAs::Unreadable, error);
    }

    pub(super) fn set_failed(&mut self, used_as: UsedAs, error: &Error) {
        let note = |language| format!("{} {}", error.message(language), error.advice(language));
        self.input = relisted(&self.input, used_as).with_note(note);
    }
}

/// The same file, put to another use and without a note.
pub(super) fn relisted(input: &Input, used_as: UsedAs) -> Input {
    Input::new(&input.path, input.sha256, used_as)
}
