//! Reads the files that an import or a restore is given.

use std::fs::File;
use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use rusqlite::Connection;
use tillseal_core::rksv::register::RegisterError;
use tillseal_core::rksv::{Audited, Keys, Row};
use tillseal_core::verify::{self, Audit, AuditOptions};

use crate::journal::records_file::{RECORDS_FILE, Records};
use crate::journal::{CopyError, JournalError, Result};
use crate::{Error, Threads, add_file, scratch};

/// Audits files as one sequence, and gives `take` each receipt's row. Records that an archive holds are
/// added to `records` first. Fails if receipts may have been left out, since the register's last one
/// may be among them.
pub(in crate::journal) fn read_receipts(
    connection: &mut Connection,
    files: &[PathBuf],
    keys: &Keys,
    records: &mut Records,
    now: i64,
    mut take: impl FnMut(&Connection, &Row, &mut Records) -> Result<()> + Send,
) -> Result<Audited> {
    let (threads, packed, mut taken) = (Threads::new(None), PackedRecords::default(), Ok(()));
    let (outcome, packed) = (&mut taken, &packed);
    let mut options = AuditOptions::default();
    (options.now, options.scratch) = (Some(now), Some(scratch()));
    options.workers = Some(&threads);
    (options.needs_state, options.single_file) = (true, files.len() == 1);
    options.on_records = Some(Box::new(|chunk| packed.write(chunk)));
    options.on_row = Some(Box::new(move |row| {
        if let (verify::Row::Rksv(row), Ok(())) = (row, &outcome) {
            *outcome = packed.hand_to(records).and_then(|()| take(connection, row, records));
        }
    }));
    let mut audit = Audit::new(keys, options).map_err(RegisterError::from)?;
    for file in files {
        add_file(&mut audit, file).map_err(|error| JournalError::File(file.clone(), error))?;
    }
    let audited = audit.finish().map_err(|error| match files {
        [file] => JournalError::File(file.clone(), error.into()),
        _ => RegisterError::from(error).into(),
    })?;
    let verify::Audited::Rksv(audited) = audited else { return Err(JournalError::Unreadable(1)) };
    if let Some(finding) = audited.left_out() {
        return Err(CopyError::NotReadWhole(files.into(), Box::new(finding.clone())).into());
    }
    taken.map(|()| *audited)
}

/// The records in archives, which wait in a file without a name.
#[derive(Default)]
struct PackedRecords(Mutex<Option<io::Result<File>>>);

impl PackedRecords {
    fn write(&self, chunk: &[u8]) {
        let mut slot = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let file = slot.take().unwrap_or_else(tempfile::tempfile);
        *slot = Some(file.and_then(|mut file| file.write_all(chunk).map(|()| file)));
    }

    fn hand_to(&self, records: &mut Records) -> Result<()> {
        match self.0.lock().unwrap_or_else(PoisonError::into_inner).take() {
            Some(Ok(file)) => records.add(RECORDS_FILE.into(), file),
            Some(Err(error)) => Err(JournalError::File(std::env::temp_dir(), Error::Write(error))),
            None => Ok(()),
        }
    }
}
