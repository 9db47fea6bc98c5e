//! Backups, which only export until they are restored: selling from an old copy would fork the chain.

mod checksum;

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use rusqlite::Connection;
use tillseal_core::report::Severity;
use tillseal_core::rksv::register::{Purpose, RegisterError, State};
use tillseal_core::rksv::{AesKey, ChainValue, Keys, Receipt, Serial};

#[allow(unused_imports)]
pub(super) use self::checksum::checksum;
use super::create::read_receipts;
use super::receipts::{self, Extras};
use super::records::{self, Line, RECORDS_FILE};
use super::store::{self, Draft, Head, RKSV};
use super::{EXPORT_FILE, Journal, JournalError, Options, Result, devices};

/// What became of the receipts that were made after a backup.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[allow(clippy::large_enum_variant, reason = "there is one for each restore")]
pub enum Later {
    /// These files hold all of them: exports, lists of QR texts or pictures, in any order, and
    /// overlapping each other or the backup. The keys are needed only for a device that the backup lacks.
    /// A journal's export brings its records and request ids along from the file beside it.
    Files(Vec<PathBuf>, Keys),
    /// The user states that there are none, or accepts that they are lost and the chain forks. Further
    /// receipts are numbered in a new series, so that none of the register's own numbers repeats even then.
    Acknowledged,
}

/// What a restore added to the backup.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Restored {
    /// How many later receipts.
    pub added: u64,
    /// How many of them have their request id again. A till that repeats the request of another one
    /// gets a second receipt.
    pub with_request_id: u64,
    /// The last of them names this device, which the backup cannot sign with. Add it before selling,
    /// and retire those that it replaced.
    pub unknown_device: Option<Serial>,
    /// That device may have replaced these, and nothing tells whether it did. They sign again only once
    /// they are added again.
    pub set_aside: Vec<Serial>,
}

impl Journal {
    /// Writes a consistent copy to a new file while sales go on. It has the keys that the journal has.
    pub fn backup(&self, to: &Path) -> Result<()> {
        let source = store::open(&self.path, &RKSV)?;
        Draft::new(to, &RKSV, Some(&source))?.publish_register(true)
    }

    /// Makes a new journal at `path` from a backup. The journal that was backed up must never sell again.
    pub fn restore(
        backup: &Path,
        path: &Path,
        later: &Later,
        options: Options,
    ) -> Result<(Self, Restored)> {
        let source = store::open(backup, &RKSV)?;
        let mut draft = Draft::new(path, &RKSV, Some(&source))?;
        let mut head = Head::load(&draft.connection)?;
        let mut restored = Restored::default();
        match later {
            Later::Files(files, keys) => {
                let receipts = gather(&mut draft, files, keys, &options)?;
                let wanted: HashSet<String> = receipts.values().map(Receipt::to_jws).collect();
                let mut lines = HashMap::new();
                for file in files.iter().filter_map(|file| records_with(file)) {
                    records::read(&file, |jws| wanted.contains(jws), &mut lines)?;
                }
                let aes_key = head.aes_key(&draft.connection, &options, &mut None)?;
                restored =
                    catch_up(&draft.connection, &mut head.state, &aes_key, receipts, &lines)?;
            }
            Later::Acknowledged => head.state.begin_new_series(options.now()),
        }
        store::save_state(&draft.connection, &head.state)?;
        draft.publish_register(false)?;
        Ok((Self::open(path, options)?, restored))
    }
}

/// The records that a journal's export has beside it, or the file itself if it is those.
fn records_with(file: &Path) -> Option<PathBuf> {
    let is_named = [EXPORT_FILE, RECORDS_FILE].iter().any(|name| file.ends_with(name));
    Some(file.with_file_name(RECORDS_FILE)).filter(|records| is_named && records.is_file())
}

/// The receipts that the backup lacks, by their chain values.
fn gather(
    draft: &mut Draft,
    files: &[PathBuf],
    keys: &Keys,
    options: &Options,
) -> Result<HashMap<ChainValue, Receipt>> {
    let last = receipts::last_jws(&draft.connection)?;
    let (mut by_chain_value, mut reaches_the_end) = (HashMap::new(), false);
    for file in files.chunks(1).filter(|file| !file[0].ends_with(RECORDS_FILE)) {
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
    Ok(by_chain_value)
}

fn catch_up(
    connection: &Connection,
    state: &mut State,
    aes_key: &AesKey,
    mut left: HashMap<ChainValue, Receipt>,
    lines: &HashMap<String, Line>,
) -> Result<Restored> {
    let public_keys = devices::public_keys(connection)?;
    let signing: Vec<Serial> = devices::load(connection)?
        .into_iter()
        .filter_map(|stored| Some(stored.device?.serial().clone()))
        .collect();
    let mut restored = Restored::default();
    // Where the chain ends too early, the oldest receipt that is left fails with the reason.
    let oldest = |left: &HashMap<_, Receipt>| {
        left.values()
            .min_by_key(|receipt| (receipt.fields().time, receipt.fields().receipt_id.clone()))
            .cloned()
    };
    while let Some(receipt) = left.remove(&state.next_chain_value()).or_else(|| oldest(&left)) {
        let (line, fields) = (lines.get(&receipt.to_jws()), receipt.fields().clone());
        let mut issued = state.replay(receipt, aes_key, public_keys.get(fields.serial.as_str()))?;
        if receipts::jws_of(connection, fields.receipt_id.as_str())?.is_some() {
            return Err(RegisterError::NumberUsed(fields.receipt_id).into());
        }
        if line.is_some_and(|line| line.is_closing) {
            issued.purposes.push(Purpose::Closing);
            state.mark_closed();
        }
        let request_id = line.and_then(|line| line.request_id.as_deref());
        let record = line.and_then(|line| Some(line.record.as_ref()?.get()));
        receipts::add(connection, &issued, &Extras { preceding: 0, request_id, record })?;
        restored.added += 1;
        restored.with_request_id += u64::from(request_id.is_some());
        restored.unknown_device = Some(fields.serial).filter(|serial| !signing.contains(serial));
    }
    Ok(restored)
}
