//! Adds the records that were made after a backup, from exports.

use std::path::PathBuf;

use rusqlite::Connection;
use tillseal_core::insika::TimError;
use tillseal_core::report::{Finding, Severity};
use tillseal_core::verify::{Audit, AuditOptions, Keys, Row};

use super::rows;
use crate::journal::{CopyError, JournalError, Result};
use crate::{add_file, scratch};

/// The audit puts the files in order, and checks each record with the card's certificate. After a
/// failure the connection's transaction must be dropped.
pub(super) fn add(connection: &mut Connection, files: &[PathBuf]) -> Result<()> {
    let (mut state, _) = rows::load_state(connection)?;
    let (mut keys, mut taken) = (Keys::new(), Ok(()));
    keys.add(state.certificate().der()).map_err(TimError::from)?;
    let outcome = &mut taken;
    let mut options = AuditOptions::default();
    options.scratch = Some(scratch());
    options.on_row = Some(Box::new(move |row| {
        if let (Row::Insika(row), Ok(())) = (row, &outcome)
            && let Some(record) = &row.record
        {
            *outcome = match state.replay(record) {
                Ok(true) => rows::save(connection, &state, Some(record), None),
                replayed => replayed.map(drop).map_err(JournalError::from),
            };
        }
    }));
    let mut audit = Audit::new(&keys, options).map_err(TimError::from)?;
    for file in files {
        add_file(&mut audit, file).map_err(|error| JournalError::File(file.clone(), error))?;
    }
    let audited = audit.finish().map_err(TimError::from)?;
    let is_fault = |finding: &&Finding| finding.severity == Severity::Error || finding.incomplete;
    match audited.report().findings.iter().find(is_fault) {
        Some(fault) => Err(CopyError::NotReadWhole(files.into(), Box::new(fault.clone())).into()),
        None => taken,
    }
}
