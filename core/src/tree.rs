//! Binary messages as a tree of named, typed fields.
//!
//! The many small data objects of a protocol have no Rust type each. They are [`Field`]s, which the
//! protocol's module decodes from bytes and encodes again, and which [`to_text`] prints.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use data_encoding::HEXUPPER;
use serde::ser::{Serialize, SerializeMap, Serializer};

use crate::Error;
use crate::iso7816::messages::TOO_LARGE;
use crate::report::printable;

/// The most bytes that are decoded. Their tree can be a hundred times as large.
const SIZE_LIMIT: usize = 1 << 20;
/// A longer label does not widen the column for all the others.
const LABEL_WIDTH: usize = 48;

pub(crate) fn check_size(bytes: &[u8]) -> Result<(), Error> {
    if bytes.len() > SIZE_LIMIT {
        return Err(TOO_LARGE.issue().show("length", bytes.len()).show("limit", SIZE_LIMIT).into());
    }
    Ok(())
}

/// One field. Encoding reads its name and value, and its tag only if the name is `unknown`.
#[derive(Clone, PartialEq, Eq)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub struct Field {
    /// The stable name, in snake case.
    pub name: String,
    /// What it holds.
    pub value: Value,
    /// Its tag, if it is a TLV object.
    pub tag: Option<u32>,
    /// The value as people read it, in English. May be empty.
    pub meaning: String,
    /// Whether the value may be a PIN, a password or a key. Text and `Debug` hide it then.
    pub secret: bool,
}

/// What a [`Field`] holds.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub enum Value {
    /// Nothing: that the field is there is all it says.
    Flag,
    /// A number, a code or cents.
    Integer(i128),
    /// Characters, or a date or time as in ISO 8601.
    Text(String),
    /// Bytes without a structure.
    Bytes(Vec<u8>),
    /// Further fields, in their order.
    Group(Vec<Field>),
}

impl Field {
    /// A field without a tag or a meaning.
    pub fn new(name: impl Into<String>, value: Value) -> Self {
        Self { name: name.into(), value, tag: None, meaning: String::new(), secret: false }
    }

    /// Sets the tag.
    pub fn tagged(self, tag: u32) -> Self {
        Self { tag: Some(tag), ..self }
    }

    pub(crate) fn meaning(self, meaning: impl Into<String>) -> Self {
        Self { meaning: meaning.into(), ..self }
    }

    pub(crate) fn secret(self) -> Self {
        Self { secret: true, ..self }
    }
}

impl core::fmt::Debug for Field {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        match self.secret {
            true => write!(f, "{}: hidden", self.name),
            false => write!(f, "{}: {:?}", self.name, self.value),
        }
    }
}

/// One line for each field, with its tag, name, value and meaning. Secrets are hidden, and control
/// characters are escaped.
pub fn to_text(fields: &[Field]) -> String {
    let mut rows = Vec::new();
    collect_rows(fields, 0, &mut rows);
    let widths = rows.iter().map(|(label, _)| label.chars().count());
    let width = widths.filter(|width| *width <= LABEL_WIDTH).max().unwrap_or(0);
    let line = |(label, value): (String, String)| format!("{label:width$}  {value}");
    rows.into_iter().map(line).map(|line| format!("{}\n", line.trim_end())).collect()
}

fn collect_rows(fields: &[Field], depth: usize, rows: &mut Vec<(String, String)>) {
    for field in fields {
        let tag = field.tag.map(|tag| format!("{tag:02X} ")).unwrap_or_default();
        let label = format!("{}{tag}{}", "  ".repeat(depth), printable(&field.name));
        if field.secret {
            rows.push((label, "(hidden)".into()));
            continue;
        }
        let value = match &field.value {
            Value::Flag => "set".into(),
            Value::Integer(number) => format!("{number}"),
            Value::Text(text) => format!("\"{}\"", printable(text)),
            Value::Bytes(bytes) if bytes.is_empty() => "(empty)".into(),
            Value::Bytes(bytes) => HEXUPPER.encode(bytes),
            Value::Group(_) => String::new(),
        };
        let meaning = printable(&field.meaning);
        rows.push(match value.is_empty() || meaning.is_empty() {
            true => (label, value + &meaning),
            false => (label, format!("{value}  ({meaning})")),
        });
        if let Value::Group(members) = &field.value {
            collect_rows(members, depth + 1, rows);
        }
    }
}

/// An object with `name`, any `tag` in hexadecimal, any `meaning`, and one of `flag`, `integer` (as a
/// decimal string), `text`, `bytes` (in hexadecimal) and `fields`. A secret has `hidden` instead.
impl Serialize for Field {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("name", &self.name)?;
        if let Some(tag) = self.tag {
            map.serialize_entry("tag", &format!("{tag:02X}"))?;
        }
        match &self.value {
            _ if self.secret => map.serialize_entry("hidden", &true),
            Value::Flag => map.serialize_entry("flag", &true),
            Value::Integer(number) => map.serialize_entry("integer", &format!("{number}")),
            Value::Text(text) => map.serialize_entry("text", text),
            Value::Bytes(bytes) => map.serialize_entry("bytes", &HEXUPPER.encode(bytes)),
            Value::Group(members) => map.serialize_entry("fields", members),
        }?;
        if !self.meaning.is_empty() && !self.secret {
            map.serialize_entry("meaning", &self.meaning)?;
        }
        map.end()
    }
}
