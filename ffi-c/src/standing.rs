//! Whether a journal of either standard signs in its file.

use std::ffi::c_int;

use tillseal_host::journal::Standing;

use crate::boundary::{Result, args, guard};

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

const STANDINGS: &[(c_int, Standing)] = &[
    (TILLSEAL_STANDING_READY, Standing::Ready),
    (TILLSEAL_STANDING_BACKUP, Standing::Backup),
    (TILLSEAL_STANDING_READ_ONLY, Standing::ReadOnly),
    (TILLSEAL_STANDING_COPY, Standing::Copy),
    (TILLSEAL_STANDING_OUTDATED, Standing::Outdated),
    (TILLSEAL_STANDING_HANDED_OVER, Standing::HandedOver),
    (TILLSEAL_STANDING_MOVED, Standing::Moved),
    (TILLSEAL_STANDING_LOCKS, Standing::Locks),
    (TILLSEAL_STANDING_DAMAGED, Standing::Damaged),
];

/// The body of a call that gives a standing.
pub(crate) unsafe fn tell(out: *mut c_int, find: impl FnOnce() -> Result<Standing>) -> c_int {
    guard(|| {
        args::clear(out, 0)?;
        out.write(args::constant(STANDINGS, find()?));
        Ok(())
    })
}
