//! Journals that go on from an export or a backup.

use tillseal_host::journal::Later;

use super::device::NewDevice;
use super::options::{JournalOptions, JournalSetup};
use crate::audit::{Audited, Keys};
use crate::prelude::*;

/// Makes a journal that continues a running register, from the parts of its export, in order, and
/// returns the audit of those. `keys` vouch for the old receipts, and hold the AES key. Unless
/// `acceptFaults`, the export must be valid. The old software must never make another receipt.
#[uniffi::export(default(accept_faults = false, setup), default(options))]
pub fn import_journal(
    file: LocalFile,
    parts: Vec<LocalFile>,
    keys: Keys,
    device: NewDevice,
    accept_faults: bool,
    setup: JournalSetup,
    options: JournalOptions,
) -> Result<Audited> {
    let (now, (options, own)) = (now(&options.clock), options.core(&file.0));
    let (new, keys) = (setup.core(device.core(&own)?)?, keys.core()?);
    let (_, audited) = Handle::import(&file.0, &paths(parts), &keys, accept_faults, new, options)?;
    Ok(Audited { audited: audited.into(), now })
}

/// What became of the receipts that were made after a backup.
#[derive(uniffi::Enum)]
pub enum LaterReceipts {
    /// All of them are in these files.
    Files {
        /// Exports or lists of QR texts, in any order. They may overlap each other and the backup.
        files: Vec<LocalFile>,
        /// Needed only for a device that the backup lacks.
        #[uniffi(default)]
        keys: Option<Keys>,
    },
    /// The user states that there are none, or accepts that they are lost and the chain forks.
    Acknowledged,
}

records! {
    /// What a restore added to the backup.
    Restored from journal::Restored {
        /// How many later receipts.
        added: i64,
        /// How many of them have their request id again.
        with_request_id: i64,
        /// The last of them names this device, which the backup cannot sign with. Add it before selling.
        unknown_device: Option<String>,
        /// The later receipts suggest that these devices were replaced. They sign only once added again.
        set_aside: Vec<String>,
    }
}

/// Makes a new journal at `file` from a backup. It begins a new series of numbers.
#[uniffi::export(default(options))]
pub fn restore_journal(
    backup: LocalFile,
    file: LocalFile,
    later: LaterReceipts,
    options: JournalOptions,
) -> Result<Restored> {
    let later = match later {
        LaterReceipts::Files { files, keys } => {
            Later::Files(paths(files), keys.unwrap_or_default().core()?)
        }
        LaterReceipts::Acknowledged => Later::Acknowledged,
    };
    Ok(carry(Handle::restore(&backup.0, &file.0, &later, options.core(&file.0).0)?.1))
}
