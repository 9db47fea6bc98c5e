//! The account of everything that was handed in.

use alloc::string::String;

use data_encoding::HEXLOWER;

use super::Phrase;
use super::{Language, Text};

/// What a file was used as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "files", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub enum UsedAs {
    /// Receipts that were checked.
    Export,
    /// Keys or certificates.
    Keys,
    /// Customers' receipts, which were looked for in the export.
    Printed,
    /// Turnover from the bookkeeping.
    Books,
    /// It holds no receipts, and was not used.
    Other,
    /// It may hold receipts, and was not read.
    Unreadable,
}

impl UsedAs {
    /// The stable name: `export`, `keys`, `printed`, `books`, `other` or `unreadable`.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Export => "export",
            Self::Keys => "keys",
            Self::Printed => "printed",
            Self::Books => "books",
            Self::Other => "other",
            Self::Unreadable => "unreadable",
        }
    }

    /// The same in words for people.
    pub fn label(self, language: Language) -> &'static str {
        match self {
            Self::Export => language.pick("Checked", "Geprüft"),
            Self::Keys => language.pick("Keys", "Schlüssel"),
            Self::Printed => language.pick("Printed receipts", "Ausdrucke"),
            Self::Books => language.pick("Books", "Buchhaltung"),
            Self::Other => language.pick("Not used", "Nicht verwendet"),
            Self::Unreadable => language.pick("Not read", "Nicht gelesen"),
        }
    }
}

/// One file, or one member of an archive.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "files", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Input {
    /// Its name. A member's follows its archive's, as in `2024.zip/dep.json`.
    pub path: String,
    /// The SHA-256 digest of its bytes, unless they could not all be read.
    pub sha256: Option<[u8; 32]>,
    /// What it was used as.
    pub used_as: UsedAs,
    note: Option<Text>,
}

impl Input {
    /// An input without a note.
    pub fn new(path: impl Into<String>, sha256: Option<[u8; 32]>, used_as: UsedAs) -> Self {
        Self { path: path.into(), sha256, used_as, note: None }
    }

    /// Adds why it was not read. `note` is called once for each language.
    pub fn with_note(self, note: impl Fn(Language) -> String) -> Self {
        Self { note: Some(Text::new(note)), ..self }
    }

    /// Why it was not read, or not used.
    pub fn note(&self, language: Language) -> Option<&str> {
        self.note.as_ref().map(|note| note.get(language))
    }

    /// The digest as `sha256sum` writes it.
    pub fn sha256_hex(&self) -> Option<String> {
        self.sha256.map(|digest| HEXLOWER.encode(&digest))
    }
}

/// Names the file in the gap `{path}`, for a message that does not.
pub(crate) const IN_FILE: Phrase = Phrase("The file is {path}.", "Die Datei ist {path}.");
