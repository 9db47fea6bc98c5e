//! Backups, which only export until they are restored: selling from an old copy would fork the chain.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use tillseal_core::report::Severity;
use tillseal_core::rksv::register::{RegisterError, State};
use tillseal_core::rksv::{Keys, Receipt};

use super::create::read_receipts;
use super::receipts::{self, Extras, Which};
use super::store::{self, Draft, Head};
use super::{Journal, JournalError, Options, Result, devices};

/// What became of the receipts that were made after a backup.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Later {
    /// These files hold all of them: exports, lists of QR texts or pictures, in any order, and
    /// overlapping each other or the backup. The keys are needed only for a device that the backup lacks.
    Files(Vec<PathBuf>, Keys),
    /// The user states that there are none, or accepts that they are lost and the chain forks. Further
    /// receipts are numbered in a new series, so that no number repeats even then.
    Acknowledged,
}

impl Journal {
    /// Writes a consistent copy to a new file while sales go on. It has the keys that the journal has.
    pub fn backup(&self, to: &Path) -> Result<()> {
        Draft::new(to, Some(&store::open(&self.path)?))?.publish(true)
    }

    /// Makes a new journal at `path` from a backup, and tells how many later receipts it added. The
    /// journal that was backed up must never sell again.
    pub fn restore(
        backup: &Path,
        path: &Path,
        later: &Later,
        options: Options,
    ) -> Result<(Self, u64)> {
        let mut draft = Draft::new(path, Some(&store::open(backup)?))?;
        let head = Head::load(&draft.connection)?;
        let state = match later {
            Later::Files(files, keys) => catch_up(&mut draft, &head, files, keys, &options)?,
            Later::Acknowledged => {
                let mut state = head.state.clone();
                state.begin_new_series(options.now());
                state
            }
        };
        store::save_state(&draft.connection, &state)?;
        draft.publish(false)?;
        Ok((Self::open(path, options)?, state.receipts() - head.state.receipts()))
    }
}

fn catch_up(
    draft: &mut Draft,
    head: &Head,
    files: &[PathBuf],
    keys: &Keys,
    options: &Options,
) -> Result<State> {
    let last = receipts::booking(&draft.connection, &Which::Last)?
        .pop()
        .map(|issued| issued.receipt.to_jws());
    let (mut by_chain_value, mut reaches_the_end) = (HashMap::new(), false);
    for file in files.chunks(1) {
        let audited = read_receipts(
            &mut draft.connection,
            file,
            keys,
            options.now(),
            |connection, jws, row| {
                reaches_the_end |= last.as_deref() == Some(jws);
                if receipts::jws_of(connection, row.receipt_id.as_deref().unwrap_or_default())?
                    .as_deref()
                    == Some(jws)
                {
                    return Ok(());
                }
                let receipt: Receipt =
                    jws.parse().map_err(|_| JournalError::Unreadable(row.position))?;
                match by_chain_value.insert(receipt.fields().chain, receipt.clone()) {
                    Some(other) if other != receipt => {
                        Err(JournalError::Forked(receipt.fields().receipt_id.clone()))
                    }
                    _ => Ok(()),
                }
            },
        )?;
        let mut errors =
            audited.report.findings.iter().filter(|finding| finding.severity == Severity::Error);
        if errors.any(|finding| matches!(finding.code, "format.cut_short" | "format.json")) {
            return Err(JournalError::LaterIncomplete);
        }
        let mut vouched = audited.summary.keys.iter().filter(|key| key.vouched);
        vouched.try_for_each(|key| devices::add_past(&draft.connection, key))?;
    }
    if by_chain_value.is_empty() && !reaches_the_end {
        return Err(JournalError::LaterIncomplete);
    }
    let connection = &draft.connection;
    let (aes_key, public_keys) =
        (head.aes_key(connection, options, &mut None)?, devices::public_keys(connection)?);
    let mut state = head.state.clone();
    // Where the chain ends too early, the oldest receipt that is left fails with the reason.
    let oldest = |left: &HashMap<_, Receipt>| {
        left.values()
            .min_by_key(|receipt| (receipt.fields().time, receipt.fields().receipt_id.clone()))
            .cloned()
    };
    while let Some(receipt) =
        by_chain_value.remove(&state.next_chain_value()).or_else(|| oldest(&by_chain_value))
    {
        let fields = receipt.fields();
        let (key, id) = (public_keys.get(fields.serial.as_str()), fields.receipt_id.clone());
        let issued = state.replay(receipt, &aes_key, key)?;
        if receipts::jws_of(connection, id.as_str())?.is_some() {
            return Err(RegisterError::NumberUsed(id).into());
        }
        receipts::add(connection, &issued, &Extras::default())?;
    }
    Ok(state)
}
