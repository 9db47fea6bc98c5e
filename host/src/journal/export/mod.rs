//! The export for an audit (RKSV Anlage Z 3), streamed from one snapshot while sales go on.

mod file;

use std::collections::HashMap;
use std::fs;
use std::ops::ControlFlow;
use std::path::Path;

use serde_json::value::RawValue;
use tillseal_core::rksv::register::Purpose;
use tillseal_core::rksv::{AesKey, ContainerKey, Export, ExportWriter, KeyContainer, LocalTime};

pub(super) use self::file::{Content, ExportFile};
use super::backup::Snapshot;
use super::damage::Damage;
use super::devices::Stored;
use super::receipts::RECEIPTS;
use super::records_file::{EXPORT_FILE, Line, RECORDS_FILE};
use super::rows::Entry;
use super::store::Store;
use super::{CopyError, Journal, JournalError, Result};
use crate::Error;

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

impl Journal {
    /// Writes [`EXPORT_FILE`], [`KEY_FILE`] and [`RECORDS_FILE`] into `folder`, and tells how many
    /// receipts they hold. Only its owner can read the key container.
    ///
    /// If the folder has one of those files with something that the new export lacks, this writes
    /// nothing and fails with [`CopyError::NotCovered`]. From a damaged journal it writes all that is
    /// readable, and then fails with [`CopyError::ExportIncomplete`].
    pub fn export(&self, folder: &Path, options: &ExportOptions) -> Result<u64> {
        let source = self.reader()?;
        let snapshot = source.read(|_| Snapshot::take(&source))?;
        let mut container = KeyContainer::default();
        if !options.without_aes_key {
            container.aes_key = self.aes_key_to_export(&snapshot)?;
        }
        let vouched = snapshot.devices.iter().filter(|device| device.vouched);
        container.entries =
            vouched.map(|device| (device.serial.clone(), device.key.clone())).collect();
        let (first, last) = range(&source, &snapshot, options)?;

        let [export, records, mut keys] = begin_files(folder)?;
        let mut writer = Writer::new(&snapshot.devices, export, records);
        let damage = snapshot.prove(&source, first, last, |entry| writer.add(entry))?;
        let retired = snapshot.state.as_ref().map(|state| state.retired().to_vec());
        let retired = retired.filter(|retired| !retired.is_empty() || snapshot.devices.len() > 1);
        let (written, export, records) = writer.finish(retired)?;
        keys.write(&container.to_json())?;
        ExportFile::commit([export, records, keys])?;
        match damage.is_empty() {
            true => Ok(written),
            false => Err(CopyError::ExportIncomplete { written, damage }.into()),
        }
    }

    /// Writes an export that no journal holds, such as a scenario's, as [`Self::export`] would.
    pub fn write_export(folder: &Path, export: &Export, container: &KeyContainer) -> Result<()> {
        let [mut receipts, records, mut keys] = begin_files(folder)?;
        receipts.write(&export.to_json())?;
        keys.write(&container.to_json())?;
        ExportFile::commit([receipts, records, keys])
    }

    /// Damage must not keep the receipts from being written. A key that the user can supply must.
    fn aes_key_to_export(&self, snapshot: &Snapshot) -> Result<Option<AesKey>> {
        if snapshot.damage.iter().any(|damage| matches!(damage, Damage::State | Damage::AesKey)) {
            return Ok(self.aes_key().ok().or_else(|| snapshot.aes_key.clone()));
        }
        self.aes_key().map(Some)
    }
}

/// The export, the records and the key container.
fn begin_files(folder: &Path) -> Result<[ExportFile; 3]> {
    fs::create_dir_all(folder)
        .map_err(|error| JournalError::File(folder.into(), Error::Write(error)))?;
    let begin = |name, content| ExportFile::begin(&folder.join(name), content);
    Ok([
        begin(EXPORT_FILE, Content::Receipts)?,
        begin(RECORDS_FILE, Content::Records)?,
        begin(KEY_FILE, Content::Keys)?,
    ])
}

/// The first position, and the last unless the export is to reach the end. Rows that are missing just
/// before the period may belong to it, so the range takes them in.
fn range(
    source: &Store,
    snapshot: &Snapshot,
    options: &ExportOptions,
) -> Result<(i64, Option<i64>)> {
    let ExportOptions { from, until, .. } = *options;
    if from.is_none() && until.is_none() {
        return Ok((1, None));
    }
    let (mut next, mut ends) = (1, None);
    RECEIPTS.walk(source, 1, snapshot.last, |entry| {
        let time = entry.text("time").and_then(|time| time.parse::<LocalTime>().ok());
        if time.is_some() && time >= from && (until.is_none() || time <= until) {
            ends.get_or_insert((next, 0)).1 = entry.position;
        }
        next = entry.position.saturating_add(1);
        Ok(match Some(entry.position) == snapshot.last {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        })
    })?;
    let (first, last) = ends.ok_or(JournalError::NothingToExport)?;
    Ok((from.map_or(1, |_| first), until.map(|_| last)))
}

struct Writer<'a> {
    devices: HashMap<&'a str, &'a Stored>,
    json: ExportWriter,
    /// Once a group is begun, the serial of its certificate.
    group: Option<Option<&'a str>>,
    /// The line of the latest receipt, which waits because the last one says more.
    line: Option<Line>,
    count: u64,
    export: ExportFile,
    records: ExportFile,
}

impl<'a> Writer<'a> {
    fn new(devices: &'a [Stored], export: ExportFile, records: ExportFile) -> Self {
        let devices = devices.iter().map(|device| (device.serial.as_str(), device)).collect();
        Self {
            devices,
            json: ExportWriter::new(),
            group: None,
            line: None,
            count: 0,
            export,
            records,
        }
    }

    fn add(&mut self, entry: &Entry) -> Result<()> {
        let Some(jws) = entry.text("jws") else { return Ok(()) };
        let device = entry.text("serial").and_then(|serial| self.devices.get(serial).copied());
        let certified = device.and_then(|device| match &device.key {
            ContainerKey::Certificate(certificate) => Some((certificate, device)),
            _ => None,
        });
        let owner = certified.map(|(_, device)| device.serial.as_str());
        if self.group.replace(owner) != Some(owner) {
            let issuers = certified.map_or(&[][..], |(_, device)| &device.issuers);
            let certificate = certified.map(|(certificate, _)| certificate);
            self.export.write(&self.json.begin_group(certificate, issuers))?;
        }
        self.export.write(&self.json.add_jws(jws))?;
        self.count += 1;
        let text = |column| entry.text(column).map(String::from);
        let line = Line {
            jws: jws.into(),
            receipt_id: text("receipt_id"),
            request_id: text("request_id"),
            is_closing: entry
                .text("purposes")
                .is_some_and(|all| all.contains(Purpose::Closing.as_str())),
            retired: None,
            // What damage has made of a record is kept as a text.
            record: text("record").and_then(|json| {
                RawValue::from_string(json.clone())
                    .or_else(|_| serde_json::value::to_raw_value(&json))
                    .ok()
            }),
        };
        let before = self.line.replace(line).and_then(|line| line.text());
        self.records.write(&before.unwrap_or_default())
    }

    /// Gives the number of receipts, the export and the records.
    fn finish(mut self, retired: Option<Vec<String>>) -> Result<(u64, ExportFile, ExportFile)> {
        let last = self.line.and_then(|line| Line { retired, ..line }.text());
        self.records.write(&last.unwrap_or_default())?;
        self.export.write(&self.json.finish())?;
        Ok((self.count, self.export, self.records))
    }
}
