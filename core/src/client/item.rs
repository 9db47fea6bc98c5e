//! One file or archive member of a delivery: what it was handed in as, and what it is used as.

use super::key_file::KeyFile;
use super::printed::PrintedReceipts;
use crate::Error;
use crate::report::{Input, Phrase, UsedAs};
use crate::verify::intake::{Form, Route};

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

/// A file or a member.
pub(super) struct Item {
    pub input: Input,
    pub route: Route,
    /// An export or a log. Beside printed receipts, a list that may be either.
    pub part: Option<Form>,
    pub printed: PrintedReceipts,
    pub keys: Option<KeyFile>,
    /// If it was not read, it may be a register's export.
    pub may_be_export: bool,
    /// Why it gave no receipts, if only its name can show whether it should have been an export.
    pub unexplained_refusal: Option<Error>,
}

impl Item {
    pub(super) fn of(input: Input) -> Self {
        let (route, printed) = (Route::new(), PrintedReceipts::default());
        Self {
            input,
            route,
            part: None,
            printed,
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
