//! Why a journal cannot do what it is asked.

use std::path::PathBuf;

use rusqlite::ErrorCode;
use tillseal_core::insika::TimError;
use tillseal_core::report::{Detail, Problem, ProblemKind};
use tillseal_core::rksv::register::RegisterError;
use tillseal_core::rksv::{ReceiptId, Serial, SignerError};

use super::{CopyError, messages as says};
use crate::Error;

pub(super) type Result<T> = std::result::Result<T, JournalError>;

pub(super) const RECORD_LIMIT: usize = 1 << 20;
pub(super) const REQUEST_ID_LIMIT: usize = 200;

/// Why a journal cannot do what it is asked. No stored receipt is lost by any of these, and none was
/// made unless [`Self::may_be_stored`].
#[derive(Debug)]
#[non_exhaustive]
pub enum JournalError {
    /// The register refuses.
    Register(RegisterError),
    /// The dialogue with the TIM fails.
    Tim(TimError),
    /// A device that is to be registered cannot be used.
    Signer(SignerError),
    /// A backup, a restore, an export or an import is refused, or is not whole.
    Copy(CopyError),
    /// Another file cannot be read or written.
    File(PathBuf, Error),
    /// A SPEC is refused, or the system gave no random bytes.
    System(Error),
    /// There is no file at the journal's path.
    Missing,
    /// A new journal, a backup or an export would replace this file, which must stay.
    Exists(PathBuf),
    /// The file is something else.
    NotAJournal,
    /// The file is a journal of the other standard.
    OtherStandard,
    /// The TIM has signed, but the journal could not store the record, for this reason. The next call
    /// fetches it from the card.
    NotYetStored(Box<Self>),
    /// The journal names no card, and none was supplied.
    NoCard,
    /// This request id belongs to an order that was given up with a gap, and may have been signed.
    RequestGivenUp(String),
    /// This request id belongs to another order, which got this number.
    TimRequestConflict(String, u32),
    /// The journal has this format version, which is newer than this release.
    Newer(i32),
    /// The file is a backup.
    Backup,
    /// The file is a copy of the one that the journal lives in.
    IsCopy,
    /// The journal has gone on since the state in this file.
    Outdated,
    /// The journal was handed over.
    HandedOver,
    /// The file was deleted or replaced while it was open.
    Moved,
    /// The file system's locks would not keep a second till out.
    Locks,
    /// A program with an earlier release has the journal open.
    InOlderRelease,
    /// The disk did not confirm the commit, so the journal has all of it or nothing.
    MaybeStored,
    /// The state is not as it was stored, or does not fit the receipts, or the file is not whole.
    Damaged,
    /// The entry at this position is missing or has changed, so it cannot be read or added up.
    EntryDamaged(u64),
    /// The days, numbers or positions of a selection end before they begin.
    SelectionReversed,
    /// No time zone has this name.
    TimeZone(String),
    /// An INSIKA till's clock has jumped, from the first time to the second.
    ClockJump(String, String),
    /// A software key would stand in for the card, token or service with this serial.
    SoftwareKey(Serial),
    /// The file cannot be written.
    ReadOnly,
    /// The disk is full.
    DiskFull,
    /// Another program has kept the journal locked for two minutes.
    Busy,
    /// The file is damaged, or the disk failed, for this reason.
    Storage(String),
    /// Another program has removed or changed receipts.
    Tampered,
    /// This file of records has no record on this line.
    RecordsFile(PathBuf, u64),
    /// The journal does not hold the AES key, and it was not supplied.
    NoAesKey,
    /// The request id is empty or too long.
    RequestId,
    /// This request id belongs to the receipt with this number, which is not what is asked for now.
    RequestConflict(String, ReceiptId),
    /// The record is too long, or is not JSON at this line and column.
    Record(Option<(usize, usize)>),
    /// There is no such receipt.
    NoReceipt(Option<ReceiptId>),
    /// No device that signs has this serial.
    NoDevice(Serial),
    /// The journal knows another key under this serial or key id.
    SerialTaken(Serial),
    /// No receipt lies in the period.
    NothingToExport,
    /// The entry at this position of an export or list is no receipt.
    Unreadable(u64),
    /// The files with the later receipts are damaged, or end before the backup does.
    LaterIncomplete,
    /// This later receipt has the same predecessor as another.
    Forked(ReceiptId),
}

impl JournalError {
    /// Whether the order may have its receipt in spite of this error. Look its request id up, or repeat
    /// it with that id, before you book it anew.
    pub fn may_be_stored(&self) -> bool {
        matches!(
            self,
            Self::MaybeStored | Self::NotYetStored(_) | Self::Tim(TimError::Undecided(_))
        )
    }

    /// All that it says, in the form that every error has.
    pub fn problem(&self) -> Problem {
        let mut problem = self.cause();
        problem.may_be_stored = self.may_be_stored();
        match self {
            Self::RequestId | Self::Record(_) | Self::TimeZone(_) | Self::SelectionReversed => {
                problem.with(Detail::Unfit)
            }
            Self::ClockJump(..) => problem.with(Detail::ClockJump),
            Self::File(path, _) | Self::RecordsFile(path, _) => {
                problem.in_file(&path.to_string_lossy())
            }
            _ => problem,
        }
    }

    fn cause(&self) -> Problem {
        let issue = match self {
            Self::Register(error) => return error.problem(),
            Self::Tim(error) => return error.problem(),
            Self::Signer(error) => return error.problem(),
            Self::File(_, error) | Self::System(error) => return error.problem(),
            Self::Copy(error) => error.issue(),
            Self::Missing => says::MISSING.issue(),
            Self::Exists(path) => says::EXISTS.issue().escape("path", path.display()),
            Self::NotAJournal => says::NOT_A_JOURNAL.issue(),
            Self::OtherStandard => says::OTHER_STANDARD.issue(),
            Self::NotYetStored(cause) => {
                says::NOT_YET_STORED.issue().caused_by("cause", &cause.problem())
            }
            Self::NoCard => says::NO_CARD.issue(),
            Self::RequestGivenUp(id) => says::REQUEST_GIVEN_UP.issue().quote("id", id),
            Self::TimRequestConflict(id, number) => {
                says::TIM_REQUEST_CONFLICT.issue().quote("id", id).show("number", number)
            }
            Self::Newer(version) => says::NEWER.issue().show("version", version),
            Self::Backup => says::BACKUP.issue(),
            Self::IsCopy => says::IS_COPY.issue(),
            Self::Outdated => says::OUTDATED.issue(),
            Self::HandedOver => says::HANDED_OVER.issue(),
            Self::Moved => says::MOVED.issue(),
            Self::Locks => says::LOCKS.issue(),
            Self::InOlderRelease => says::IN_OLDER_RELEASE.issue(),
            Self::MaybeStored => says::MAYBE_STORED.issue(),
            Self::Damaged => says::DAMAGED.issue(),
            Self::EntryDamaged(position) => says::ENTRY_DAMAGED.issue().show("entry", position),
            Self::SelectionReversed => says::REVERSED.issue(),
            Self::TimeZone(name) => says::TIME_ZONE.issue().quote("name", name),
            Self::ClockJump(last, now) => says::CLOCK.issue().show("last", last).show("now", now),
            Self::SoftwareKey(serial) => says::SOFTWARE_KEY.issue().escape("serial", serial),
            Self::ReadOnly => says::READ_ONLY.issue(),
            Self::DiskFull => says::DISK_FULL.issue(),
            Self::Busy => says::BUSY.issue(),
            Self::Storage(reason) => says::STORAGE.issue().escape("reason", reason),
            Self::Tampered => says::TAMPERED.issue(),
            Self::RecordsFile(_, line) => says::RECORDS_FILE.issue().show("line", line),
            Self::NoAesKey => says::NO_AES_KEY.issue(),
            Self::RequestId => says::REQUEST_ID.issue().show("limit", REQUEST_ID_LIMIT),
            Self::RequestConflict(id, number) => {
                says::REQUEST_CONFLICT.issue().quote("id", id).quote("number", number.as_str())
            }
            Self::Record(None) => says::RECORD_TOO_LONG.issue().show("limit", RECORD_LIMIT >> 20),
            Self::Record(Some((line, column))) => {
                says::RECORD_NOT_JSON.issue().show("line", line).show("column", column)
            }
            Self::NoReceipt(number) => says::NO_RECEIPT
                .issue()
                .quote("number", number.as_ref().map_or("", ReceiptId::as_str)),
            Self::NoDevice(serial) => says::NO_DEVICE.issue().escape("serial", serial),
            Self::SerialTaken(serial) => says::SERIAL_TAKEN.issue().escape("serial", serial),
            Self::NothingToExport => says::NOTHING_TO_EXPORT.issue(),
            Self::Unreadable(position) => says::UNREADABLE.issue().show("entry", position),
            Self::LaterIncomplete => says::LATER_INCOMPLETE.issue(),
            Self::Forked(number) => says::FORKED.issue().quote("number", number.as_str()),
        };
        issue.problem(ProblemKind::Journal)
    }
}

tillseal_core::explained!(JournalError);

impl From<RegisterError> for JournalError {
    fn from(error: RegisterError) -> Self {
        Self::Register(error)
    }
}

impl From<CopyError> for JournalError {
    fn from(error: CopyError) -> Self {
        Self::Copy(error)
    }
}

impl From<TimError> for JournalError {
    fn from(error: TimError) -> Self {
        Self::Tim(error)
    }
}

#[doc(hidden)]
impl From<rusqlite::Error> for JournalError {
    fn from(error: rusqlite::Error) -> Self {
        let extended = error.sqlite_error().map(|error| error.extended_code.get());
        match error.sqlite_error_code() {
            Some(ErrorCode::DiskFull) => Self::DiskFull,
            // The journal's file layer gives these three codes a meaning of its own.
            _ if extended == Some(rusqlite::ffi::SQLITE_IOERR_COMMIT_ATOMIC) => Self::MaybeStored,
            _ if extended == Some(rusqlite::ffi::SQLITE_IOERR_VNODE) => Self::Moved,
            Some(ErrorCode::FileLockingProtocolFailed) => Self::InOlderRelease,
            Some(ErrorCode::ReadOnly | ErrorCode::PermissionDenied) => Self::ReadOnly,
            Some(ErrorCode::DatabaseBusy) => Self::Busy,
            Some(ErrorCode::DatabaseCorrupt) => Self::Damaged,
            Some(ErrorCode::NotADatabase) => Self::NotAJournal,
            _ => Self::Storage(error.to_string()),
        }
    }
}

/// None if damage keeps it from being read. A journal that is only busy is not damaged.
pub(super) fn readable<T>(read: Result<T>) -> Result<Option<T>> {
    match read {
        Err(JournalError::Busy) => Err(JournalError::Busy),
        read => Ok(read.ok()),
    }
}
