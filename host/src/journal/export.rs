//! The export for an audit (RKSV Anlage Z 3), streamed from one snapshot while sales go on.

use std::collections::HashMap;
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use rusqlite::Connection;
use serde_json::value::RawValue;
use tillseal_core::rksv::{ContainerKey, ExportWriter, KeyContainer, LocalTime};

use super::devices::{self, Stored};
use super::records::{Line, RECORDS_FILE};
use super::store::{self, Head};
use super::{Journal, JournalError, Result, receipts};
use crate::{Error, Output};

/// The name of the export.
pub const EXPORT_FILE: &str = "dep-export.json";
/// The name of the key container.
pub const KEY_FILE: &str = "cryptographicMaterialContainer.json";

/// What to export. The default is everything.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ExportOptions {
    /// Begin with the first receipt of this time or later.
    pub from: Option<LocalTime>,
    /// End with the last receipt of this time or earlier. Receipts between the two are exported
    /// whatever their time, so that a wrong clock breaks no chain.
    pub until: Option<LocalTime>,
    /// Leave the AES key out of the key container.
    pub without_aes_key: bool,
}

/// A file that knows its name for errors.
struct Named(PathBuf, Output);

impl Named {
    fn create(
        path: PathBuf,
        create: fn(&Path) -> std::result::Result<Output, Error>,
    ) -> Result<Self> {
        match create(&path) {
            Ok(output) => Ok(Self(path, output)),
            Err(error) => Err(JournalError::File(path, error)),
        }
    }

    fn write(&mut self, text: &str) -> Result<()> {
        self.1.write_all(text.as_bytes()).map_err(|error| unwritable(&self.0, error))
    }

    fn commit(self) -> Result<()> {
        self.1.commit().map_err(|error| JournalError::File(self.0, error))
    }
}

fn unwritable(path: &Path, error: io::Error) -> JournalError {
    JournalError::File(path.into(), Error::Write(error))
}

impl Journal {
    /// Writes [`EXPORT_FILE`], [`KEY_FILE`] and [`RECORDS_FILE`] into `folder`, in place of earlier
    /// ones, and tells how many receipts they hold. Only its owner can read the key container.
    pub fn export(&self, folder: &Path, options: &ExportOptions) -> Result<u64> {
        let mut container = KeyContainer::default();
        container.aes_key = (!options.without_aes_key).then(|| self.aes_key()).transpose()?;
        // A connection of its own, so that other threads can sell meanwhile.
        let mut connection = store::open(&self.path, &store::RKSV)?;
        let snapshot = connection.transaction()?;
        let range = range(&snapshot, options)?;
        let devices = devices::load(&snapshot)?;
        container.entries = devices
            .iter()
            .filter(|device| device.vouched)
            .map(|device| (device.serial.clone(), device.key.clone()))
            .collect();

        let key_file: Option<String> =
            snapshot.query_one("SELECT aes_key_file FROM register", [], |row| row.get(0))?;
        let own = [self.path.canonicalize().ok(), key_file.map(PathBuf::from)];
        let mut targets = [EXPORT_FILE, KEY_FILE, RECORDS_FILE]
            .into_iter()
            .filter_map(|name| folder.join(name).canonicalize().ok());
        if let Some(target) = targets.find(|target| own.contains(&Some(target.clone()))) {
            return Err(JournalError::Exists(target));
        }
        fs::create_dir_all(folder).map_err(|error| unwritable(folder, error))?;
        let mut export = Named::create(folder.join(EXPORT_FILE), Output::create)?;
        let mut keys = Named::create(folder.join(KEY_FILE), Output::create_private)?;
        let mut records = Named::create(folder.join(RECORDS_FILE), Output::create)?;
        let (receipts, any_record) =
            write_receipts(&snapshot, range, &devices, &mut export, &mut records)?;
        keys.write(&container.to_json())?;
        export.commit()?;
        keys.commit()?;
        if any_record {
            records.commit()?;
        }
        // What is left is still evidence, so it is written first.
        let [first, last] = range;
        let newest: i64 =
            snapshot.query_one("SELECT max(position) FROM receipts", [], |row| row.get(0))?;
        if receipts != (last.min(newest) - first + 1).unsigned_abs() {
            return Err(JournalError::Tampered);
        }
        receipts::check_last(&snapshot, &Head::load(&snapshot)?.state)?;
        Ok(receipts)
    }
}

/// The first and the last position.
fn range(connection: &Connection, options: &ExportOptions) -> Result<[i64; 2]> {
    let [from, until] = [options.from, options.until].map(|time| time.map(|time| time.to_string()));
    let (first, last): (Option<i64>, Option<i64>) = connection.query_one(
        "SELECT iif(?1 IS NULL AND count(*), 1, min(position)), max(position) FROM receipts
         WHERE (?1 IS NULL OR time >= ?1) AND (?2 IS NULL OR time <= ?2)",
        [&from, &until],
        |row| row.try_into(),
    )?;
    let (first, last) = first.zip(last).ok_or(JournalError::NothingToExport)?;
    Ok([first, if until.is_none() { i64::MAX } else { last }])
}

type Columns = (String, Option<String>, Option<String>, Option<String>, Option<String>, bool);

/// Gives the number of receipts, and whether any has a line among the records.
fn write_receipts(
    connection: &Connection,
    range: [i64; 2],
    devices: &[Stored],
    export: &mut Named,
    records: &mut Named,
) -> Result<(u64, bool)> {
    let mut query = connection.prepare("SELECT jws, serial, receipt_id, record, request_id, purposes LIKE '%closing%' FROM receipts WHERE position BETWEEN ? AND ? ORDER BY position")?;
    let (mut writer, mut group) = (ExportWriter::new(), None);
    let devices: HashMap<_, _> = devices.iter().map(|device| (&device.serial, device)).collect();
    let (mut count, mut any_record) = (0, false);
    for row in query.query_map(range, |row| row.try_into())? {
        let (jws, serial, receipt_id, record, request_id, is_closing): Columns = row?;
        let device = serial.and_then(|serial| devices.get(&serial));
        let certified = device.and_then(|device| match &device.key {
            ContainerKey::Certificate(certificate) => Some((certificate, device)),
            _ => None,
        });
        let owner = certified.map(|(_, device)| &device.serial);
        if group.replace(owner) != Some(owner) {
            let issuers = certified.map_or(&[][..], |(_, device)| &device.issuers);
            export.write(
                &writer.begin_group(certified.map(|(certificate, _)| certificate), issuers),
            )?;
        }
        export.write(&writer.add_jws(&jws))?;
        count += 1;
        let record = record.and_then(|text| RawValue::from_string(text).ok());
        if let Some(line) = (Line { jws, receipt_id, request_id, is_closing, record }).text() {
            records.write(&line)?;
            any_record = true;
        }
    }
    export.write(&writer.finish())?;
    Ok((count, any_record))
}
