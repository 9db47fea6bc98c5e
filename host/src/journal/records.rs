//! What a journal knows beyond its export, as lines of JSON in the hand-over format (RKSV Anlage Z 11):
//! the till's records, its request ids, and which receipt closed the register.

use std::collections::HashMap;
use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::Path;

use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use super::{JournalError, Result};
use crate::Error;

/// The name of that file. An export has it only if a receipt has something to put in it.
pub const RECORDS_FILE: &str = "receipt-records.jsonl";

#[derive(Serialize, Deserialize)]
pub(super) struct Line {
    #[serde(rename = "JWS-Kompakt")]
    pub jws: String,
    #[serde(rename = "Belegnummer")]
    pub receipt_id: Option<String>,
    #[serde(rename = "Anfrage-ID", skip_serializing_if = "Option::is_none")]
    pub request_id: Option<String>,
    #[serde(rename = "Schlussbeleg", default, skip_serializing_if = "std::ops::Not::not")]
    pub is_closing: bool,
    #[serde(rename = "Daten", skip_serializing_if = "Option::is_none")]
    pub record: Option<Box<RawValue>>,
}

impl Line {
    /// None if there is nothing to say.
    pub(super) fn text(&self) -> Option<String> {
        let says_more = self.request_id.is_some() || self.record.is_some() || self.is_closing;
        // A record has line breaks only between its values.
        says_more
            .then(|| Some(serde_json::to_string(self).ok()?.replace(['\r', '\n'], " ") + "\n"))?
    }
}

/// Adds the lines whose JWS is `wanted` to `lines`.
pub(super) fn read(
    path: &Path,
    wanted: impl Fn(&str) -> bool,
    lines: &mut HashMap<String, Line>,
) -> Result<()> {
    let failure = |error| JournalError::File(path.into(), Error::Read(error));
    for (number, text) in (1..).zip(BufReader::new(File::open(path).map_err(failure)?).lines()) {
        let text = text.map_err(failure)?;
        let text = text.trim_start_matches('\u{feff}').trim();
        if text.is_empty() {
            continue;
        }
        let line: Line = serde_json::from_str(text)
            .map_err(|_| JournalError::RecordsFile(path.into(), number))?;
        if wanted(&line.jws) {
            lines.insert(line.jws.clone(), line);
        }
    }
    Ok(())
}
