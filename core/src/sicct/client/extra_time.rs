//! How much longer than others a command may take (SICCT 6.1.4.8).

use crate::sicct::{Command, Dialog, InputLength, PairingStep};

/// Keys allowed for in an entry of variable length, with corrections.
const KEYS: u64 = 32;
/// gemSpec_KT 3.7.2.1 gives a person at most ten minutes to confirm.
const PAIRING: u64 = 600;
/// Erasing and checking flash memory is slow.
const DOWNLOAD: u64 = 300;

/// In seconds.
pub(super) fn extra_time(command: &Command) -> u64 {
    let entry = |dialog: &Dialog, keys: u64| {
        let (first, further) = dialog.entry_waits();
        first.as_secs() + keys * further.as_secs()
    };
    match command {
        Command::Input { length: InputLength::Exactly(keys), dialog, .. } => {
            entry(dialog, KEYS + u64::from(*keys))
        }
        Command::Input { dialog, .. } | Command::PerformVerification { dialog, .. } => {
            entry(dialog, KEYS)
        }
        Command::ModifyVerificationData { dialog, .. } => 3 * entry(dialog, KEYS),
        Command::ComfortAuthentication { .. } | Command::ComfortEnroll { .. } => {
            2 * entry(&Dialog::default(), KEYS)
        }
        Command::Pair(PairingStep::Create { .. }) => PAIRING,
        Command::DownloadInit | Command::DownloadData(_) | Command::DownloadFinish => DOWNLOAD,
        other => other.dialog().map_or(0, |dialog| dialog.wait().as_secs()),
    }
}
