//! What a journal knows beyond its export, as lines of JSON in the hand-over format (RKSV Anlage Z 11):
//! the till's records, its request ids, which receipt closed the register, and its retired devices.

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use rusqlite::Connection;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use tillseal_core::rksv::register::{RegisterError, State};
use tillseal_core::rksv::{ChainValue, Receipt};

use super::{CopyError, JournalError, Result, receipts};
use crate::Error;

/// The name of the export.
pub const EXPORT_FILE: &str = "dep-export.json";
/// The name of the file of records. An export has it only if there is something to put in it.
pub const RECORDS_FILE: &str = "receipt-records.jsonl";
/// Longer than any line, since a till's record has at most 1 MiB.
const LINE_LIMIT: u64 = 4 << 20;

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Line {
    #[serde(rename = "JWS-Kompakt")]
    pub jws: String,
    #[serde(rename = "Belegnummer")]
    pub receipt_id: Option<String>,
    #[serde(rename = "Anfrage-ID", skip_serializing_if = "Option::is_none")]
    pub request_id: Option<String>,
    #[serde(rename = "Schlussbeleg", default, skip_serializing_if = "std::ops::Not::not")]
    pub is_closing: bool,
    /// The serials of the retired devices. Only the export's last receipt has them, and only if the
    /// register has had several devices.
    #[serde(rename = "Stillgelegt", skip_serializing_if = "Option::is_none")]
    pub retired: Option<Vec<String>>,
    #[serde(rename = "Daten", skip_serializing_if = "Option::is_none")]
    pub record: Option<Box<RawValue>>,
}

impl Line {
    pub(super) fn parse(line: &[u8]) -> Option<Self> {
        serde_json::from_slice(line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line)).ok()
    }

    /// None if there is nothing to say.
    pub(super) fn text(&self) -> Option<String> {
        let says_more = self.request_id.is_some()
            || self.record.is_some()
            || self.is_closing
            || self.retired.is_some();
        // A record has line breaks only between its values.
        says_more
            .then(|| Some(serde_json::to_string(self).ok()?.replace(['\r', '\n'], " ") + "\n"))?
    }
}

/// Whether the records tell which devices were retired when the last receipt was exported.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ending {
    Known,
    Unknown,
}

/// Files of records. They may be larger than the memory, so only the place of each line is kept.
#[derive(Default)]
pub(super) struct Records {
    files: Vec<(PathBuf, BufReader<File>)>,
    /// By the digest of its JWS, the file and the offset of each line.
    places: HashMap<ChainValue, (usize, u64)>,
    /// The last line of each file, and any other with retired devices.
    endings: Vec<(usize, Line)>,
}

impl Records {
    /// Sorts the inputs of an import or a restore: a folder stands for the export in it, and each file
    /// brings the records that lie beside it. Gives the files with receipts, and the records.
    pub(super) fn beside(inputs: &[PathBuf]) -> Result<(Vec<PathBuf>, Self)> {
        let (mut files, mut records) = (Vec::new(), Self::default());
        for input in inputs {
            let file = if input.is_dir() { input.join(EXPORT_FILE) } else { input.clone() };
            let is_records = holds_records(&file);
            let path = if is_records { file.clone() } else { file.with_file_name(RECORDS_FILE) };
            if file.is_file()
                && path.is_file()
                && records.files.iter().all(|(known, _)| *known != path)
            {
                let opened = File::open(&path).map_err(|error| unreadable(&path, error))?;
                records.add(path, opened)?;
            }
            files.extend((!is_records).then_some(file));
        }
        Ok((files, records))
    }

    /// Adds a file of records, which `path` names in errors.
    pub(super) fn add(&mut self, path: PathBuf, file: File) -> Result<()> {
        let (index, mut reader) = (self.files.len(), BufReader::new(file));
        reader.rewind().map_err(|error| unreadable(&path, error))?;
        let (mut offset, mut last) = (0, None::<Line>);
        for number in 1.. {
            let text = read_line(&mut reader).map_err(|error| unreadable(&path, error))?;
            if text.is_empty() {
                break;
            }
            if !text.trim_ascii().is_empty() {
                let line = Line::parse(&text)
                    .ok_or_else(|| JournalError::RecordsFile(path.clone(), number))?;
                let is_about_its_receipt =
                    line.request_id.is_some() || line.record.is_some() || line.is_closing;
                if is_about_its_receipt {
                    self.places.insert(ChainValue::after_jws(&line.jws), (index, offset));
                }
                let before = last.replace(line).filter(|line| line.retired.is_some());
                self.endings.extend(before.map(|line| (index, line)));
            }
            offset += text.len() as u64;
        }
        self.endings.extend(last.map(|line| (index, line)));
        self.files.push((path, reader));
        Ok(())
    }

    /// The line of a receipt that is about to be stored, or an empty one. A request id that the journal
    /// has already stays with its first receipt.
    pub(super) fn line(&mut self, connection: &Connection, jws: &str) -> Result<Line> {
        let mut line = self.find(jws)?.unwrap_or_default();
        let mut known = connection.prepare_cached("SELECT 1 FROM receipts WHERE request_id = ?")?;
        if line.request_id.is_some() && known.exists([&line.request_id])? {
            line.request_id = None;
        }
        Ok(line)
    }

    fn find(&mut self, jws: &str) -> Result<Option<Line>> {
        let Some(&(index, offset)) = self.places.get(&ChainValue::after_jws(jws)) else {
            return Ok(None);
        };
        let (path, reader) = &mut self.files[index];
        let text = reader.seek(SeekFrom::Start(offset)).and_then(|_| read_line(reader));
        Ok(Line::parse(&text.map_err(|error| unreadable(path, error))?)
            .filter(|line| line.jws == jws))
    }

    /// Once all receipts are stored, closes the register and retires its devices as the records say.
    /// Fails if they show that the register went on after its last stored receipt.
    pub(super) fn apply(&mut self, connection: &Connection, state: &mut State) -> Result<Ending> {
        let last = receipts::last_jws(connection)?.unwrap_or_default();
        if self.find(&last)?.is_some_and(|line| line.is_closing) {
            state.mark_closed();
        }
        let mut ending = Ending::Unknown;
        for (file, line) in &self.endings {
            let receipt = line.jws.parse::<Receipt>().ok();
            let fields = receipt.as_ref().map(Receipt::fields);
            let Some(fields) = fields.filter(|fields| fields.register_id == *state.register_id())
            else {
                continue;
            };
            let is_last = line.jws == last;
            if is_last
                || receipts::jws_of(connection, fields.receipt_id.as_str())?.as_ref()
                    == Some(&line.jws)
            {
                for serial in line.retired.iter().flatten() {
                    state.retire(&serial.parse().map_err(RegisterError::from)?);
                }
                if is_last && line.retired.is_some() {
                    ending = Ending::Known;
                }
            } else if Some(fields.time) >= state.last_time() {
                return Err(CopyError::RecordsGoOn(self.files[*file].0.clone()).into());
            }
        }
        Ok(ending)
    }
}

/// Whether a file has the name of the records, or begins with a line of them. A pipe is left unread.
fn holds_records(path: &Path) -> bool {
    let first_line = || Line::parse(&read_line(&mut BufReader::new(File::open(path).ok()?)).ok()?);
    path.is_file()
        && (path.ends_with(RECORDS_FILE) || first_line().is_some_and(|line| line.text().is_some()))
}

/// Empty at the end of the file.
pub(super) fn read_line(reader: &mut impl BufRead) -> io::Result<Vec<u8>> {
    let mut line = Vec::new();
    reader.take(LINE_LIMIT).read_until(b'\n', &mut line)?;
    Ok(line)
}

fn unreadable(path: &Path, error: io::Error) -> JournalError {
    JournalError::File(path.into(), Error::Read(error))
}
