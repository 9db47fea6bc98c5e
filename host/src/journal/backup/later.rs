//! The receipts that were made after a backup, and how they are added to it.

use std::collections::HashMap;
use std::path::PathBuf;

use rusqlite::Connection;
use tillseal_core::crypto::PublicKey;
use tillseal_core::report::InputKind;
use tillseal_core::rksv::register::{Purpose, RegisterError, State};
use tillseal_core::rksv::{AesKey, ChainValue, Keys, Receipt, Serial};

use crate::journal::receipt_files::read_receipts;
use crate::journal::receipts::{self, Extras};
use crate::journal::records_file::Records;
use crate::journal::{JournalError, Result, devices};

/// What a restore added to the backup.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub struct Restored {
    /// How many later receipts.
    pub added: u64,
    /// How many of them have their request id again. A till that repeats the request of another one
    /// gets a second receipt.
    pub with_request_id: u64,
    /// The last of them names this device, which the backup cannot sign with. Add it before selling.
    pub unknown_device: Option<Serial>,
    /// The last of them was not signed by these devices, though it was their turn first, and nothing
    /// tells whether they were retired. They sign only once they are added again.
    pub set_aside: Vec<Serial>,
}

/// Which file an entry is in, and its position there.
type Place = (usize, u64);

/// A receipt that the backup lacks.
struct Candidate {
    receipt: Receipt,
    places: Vec<Place>,
}

/// What the files hold beyond the backup.
#[derive(Default)]
pub(super) struct LaterReceipts {
    by_chain_value: HashMap<ChainValue, Vec<Candidate>>,
    /// The entries that are no receipts, each with any text that it has.
    unreadable: Vec<(Place, Option<String>)>,
    is_export: Vec<bool>,
    /// For each file, the last position whose receipt is in the journal.
    reached: Vec<u64>,
}

impl LaterReceipts {
    /// Fails unless each file is read whole. The keys that the user vouches for go into the journal.
    pub(super) fn read(
        connection: &mut Connection,
        files: &[PathBuf],
        keys: &Keys,
        records: &mut Records,
        now: i64,
    ) -> Result<Self> {
        let last = receipts::last_jws(connection)?;
        let (mut later, mut has_last) = (Self::default(), false);
        for (index, file) in files.chunks(1).enumerate() {
            later.reached.push(0);
            let audited =
                read_receipts(connection, file, keys, records, now, |connection, row, _| {
                    let (jws, place) = (row.jws.as_deref(), (index, row.position));
                    let stored = receipts::jws_of(
                        connection,
                        row.receipt_id.as_deref().unwrap_or_default(),
                    )?;
                    has_last |= jws == last.as_deref();
                    if jws.is_some() && jws == stored.as_deref() {
                        later.reached[index] = row.position;
                    } else if let Some(receipt) = jws.and_then(|jws| jws.parse().ok()) {
                        later.add(receipt, place);
                    } else {
                        later.unreadable.push((place, row.jws.clone()));
                    }
                    Ok(())
                })?;
            later.is_export.push(audited.report.kind == InputKind::RksvExport);
            let mut vouched = audited.summary.keys.iter().filter(|key| key.vouched);
            vouched.try_for_each(|key| devices::add_past(connection, key))?;
        }
        if later.by_chain_value.is_empty() && later.unreadable.is_empty() && !has_last {
            return Err(JournalError::LaterIncomplete);
        }
        Ok(later)
    }

    fn add(&mut self, receipt: Receipt, place: Place) {
        let rivals = self.by_chain_value.entry(receipt.fields().chain).or_default();
        match rivals.iter_mut().find(|rival| rival.receipt == receipt) {
            Some(same) => same.places.push(place),
            None => rivals.push(Candidate { receipt, places: vec![place] }),
        }
    }

    /// Adds the receipts in the order of their chain, and gives the device that the last one names.
    /// Fails if any is left over.
    pub(super) fn replay(
        mut self,
        connection: &Connection,
        state: &mut State,
        aes_key: &AesKey,
        records: &mut Records,
        restored: &mut Restored,
    ) -> Result<Option<Serial>> {
        let keys = devices::public_keys(connection)?;
        let replay = |state: &mut State, receipt: &Receipt| {
            state.replay(receipt.clone(), aes_key, keys.get(receipt.fields().serial.as_str()))
        };
        let (mut left, mut last_device) = (Vec::new(), None);
        while let Some(rivals) = self.by_chain_value.remove(&state.next_chain_value()) {
            let is_alone = rivals.len() == 1;
            let (fitting, others): (Vec<_>, Vec<_>) = rivals
                .into_iter()
                .partition(|rival| is_alone || replay(&mut state.clone(), &rival.receipt).is_ok());
            left.extend(others);
            let Candidate { receipt, places } = match &fitting[..] {
                [] => break,
                [only] => only,
                [_, second, ..] => return Err(forked(&second.receipt)),
            };
            let (mut issued, fields) = (replay(state, receipt)?, receipt.fields());
            if receipts::jws_of(connection, fields.receipt_id.as_str())?.is_some() {
                return Err(RegisterError::NumberUsed(fields.receipt_id.clone()).into());
            }
            let line = records.line(connection, &receipt.to_jws())?;
            issued.purposes.extend(line.is_closing.then_some(Purpose::Closing));
            let (request_id, record) = (line.request_id.as_deref(), line.record.as_deref());
            let extras = Extras { preceding: 0, request_id, record: record.map(|json| json.get()) };
            receipts::add(connection, &issued, &extras)?;
            restored.added += 1;
            restored.with_request_id += u64::from(request_id.is_some());
            last_device = Some(fields.serial.clone());
            for &(file, position) in places {
                self.reached[file] = self.reached[file].max(position);
            }
        }
        left.extend(std::mem::take(&mut self.by_chain_value).into_values().flatten());
        left.sort_by_key(|left| (left.receipt.fields().time, left.places[0]));
        for candidate in left {
            if !self.is_harmless(connection, &candidate, &keys)? {
                // Where the chain ends too early, the oldest receipt that is left fails with the reason.
                replay(&mut state.clone(), &candidate.receipt)?;
                return Err(forked(&candidate.receipt));
            }
        }
        for (place, jws) in &self.unreadable {
            if !self.is_passed(*place) && !is_stored(connection, jws.as_deref())? {
                return Err(JournalError::Unreadable(place.1));
            }
        }
        Ok(last_device)
    }

    /// Whether an export goes on after this place with a receipt that is in the journal. The chain is
    /// whole up to there, so an entry that does not fit is a damaged copy of one that does.
    fn is_passed(&self, (file, position): Place) -> bool {
        self.is_export[file] && position < self.reached[file]
    }

    fn is_harmless(
        &self,
        connection: &Connection,
        Candidate { receipt, places }: &Candidate,
        keys: &HashMap<String, PublicKey>,
    ) -> Result<bool> {
        let is_genuine =
            keys.get(receipt.fields().serial.as_str()).is_some_and(|key| receipt.is_signed_by(key));
        let is_damaged_copy = !is_genuine && places.iter().all(|place| self.is_passed(*place));
        Ok(is_damaged_copy || is_stored(connection, Some(&receipt.to_jws()))?)
    }
}

/// An imported receipt that repeats a number, or has none, is not found by it.
fn is_stored(connection: &Connection, jws: Option<&str>) -> Result<bool> {
    let sql = "SELECT 1 FROM receipts WHERE receipt_id IS NULL AND jws = ?";
    Ok(connection.prepare_cached(sql)?.exists([jws])?)
}

fn forked(receipt: &Receipt) -> JournalError {
    JournalError::Forked(receipt.fields().receipt_id.clone())
}
