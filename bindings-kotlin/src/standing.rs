//! Whether a journal of either standard signs in its file.

use crate::values::mirror;

mirror! {
    /// Whether a journal signs in this file. Any can be read and exported.
    Standing from: tillseal_host::journal::Standing {
        /// It signs.
        Ready,
        /// It is a backup, which only exports.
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
}
