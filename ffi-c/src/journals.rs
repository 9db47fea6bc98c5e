//! What the journals of both standards share.

use tillseal_bridge::error::in_file;
use tillseal_bridge::journal::Handle;
use tillseal_core::report::ProblemKind;
use tillseal_host::journal::Standing;

use crate::prelude::*;

/// It signs.
pub const TILLSEAL_STANDING_READY: c_int = 1;
/// It is a backup, which only exports.
pub const TILLSEAL_STANDING_BACKUP: c_int = 2;
/// The file cannot be written.
pub const TILLSEAL_STANDING_READ_ONLY: c_int = 3;
/// It is a copy of the file that the journal lives in.
pub const TILLSEAL_STANDING_COPY: c_int = 4;
/// The journal has gone on since this state, in this file or another.
pub const TILLSEAL_STANDING_OUTDATED: c_int = 5;
/// It was handed over, to go on elsewhere.
pub const TILLSEAL_STANDING_HANDED_OVER: c_int = 6;
/// The file was deleted or replaced while it was open.
pub const TILLSEAL_STANDING_MOVED: c_int = 7;
/// Its file system's locks would not keep a second till out.
pub const TILLSEAL_STANDING_LOCKS: c_int = 8;
/// Its state is damaged.
pub const TILLSEAL_STANDING_DAMAGED: c_int = 9;

constants! {
    Standing {
        Ready: TILLSEAL_STANDING_READY, Backup: TILLSEAL_STANDING_BACKUP, ReadOnly: TILLSEAL_STANDING_READ_ONLY,
        Copy: TILLSEAL_STANDING_COPY, Outdated: TILLSEAL_STANDING_OUTDATED, HandedOver: TILLSEAL_STANDING_HANDED_OVER,
        Moved: TILLSEAL_STANDING_MOVED, Locks: TILLSEAL_STANDING_LOCKS, Damaged: TILLSEAL_STANDING_DAMAGED
    }
}

/// Makes one call on a journal. An error that is not the program's own names the file.
pub(crate) unsafe fn with<J, T>(
    journal: *const impl AsRef<Handle<J>>,
    work: impl FnOnce(&J) -> Result<T>,
) -> Result<T> {
    let handle = args::reference(journal, "journal")?.as_ref();
    handle.with(|it| Ok(work(it)))?.map_err(|problem| match problem.kind {
        ProblemKind::Argument => problem,
        _ => in_file(handle.path())(problem),
    })
}
