//! Whether a journal can sign.

use crate::journal::JournalError;

/// Whether a journal can sign where it is. It can always be read and exported.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub enum Standing {
    /// It signs.
    Ready,
    /// It is a backup.
    Backup,
    /// The file cannot be written.
    ReadOnly,
    /// It is a copy of the file that the journal lives in.
    Copy,
    /// The journal has gone on since this state, in this file or another.
    Outdated,
    /// It was handed over, to go on elsewhere.
    HandedOver,
    /// The file was deleted or replaced while it was open.
    Moved,
    /// Its file system's locks would not keep a second till out.
    Locks,
    /// Its state is damaged.
    Damaged,
}

impl Standing {
    /// The stable name: `ready`, `backup`, `read_only`, `copy`, `outdated`, `handed_over`, `moved`,
    /// `locks` or `damaged`.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Ready => "ready",
            Self::Backup => "backup",
            Self::ReadOnly => "read_only",
            Self::Copy => "copy",
            Self::Outdated => "outdated",
            Self::HandedOver => "handed_over",
            Self::Moved => "moved",
            Self::Locks => "locks",
            Self::Damaged => "damaged",
        }
    }

    pub(in crate::journal) fn refusal(self) -> Option<JournalError> {
        Some(match self {
            Self::Ready => return None,
            Self::Backup => JournalError::Backup,
            Self::ReadOnly => JournalError::ReadOnly,
            Self::Copy => JournalError::IsCopy,
            Self::Outdated => JournalError::Outdated,
            Self::HandedOver => JournalError::HandedOver,
            Self::Moved => JournalError::Moved,
            Self::Locks => JournalError::Locks,
            Self::Damaged => JournalError::Damaged,
        })
    }
}
