//! Any message of INSIKA or SICCT as a tree of named fields.

use std::fmt;

use tillseal_core::{layout, tree};

use crate::error::Result;
use crate::secret::debug_as_display;
use crate::values::{Total, each, narrow};

/// One field. Encoding reads its name and value, and its tag only if the name is `unknown`.
#[derive(Clone, PartialEq, Eq, Hash, uniffi::Record)]
#[uniffi::export(Debug, Display)]
pub struct Field {
    /// The stable name, in snake case.
    pub name: String,
    /// What it holds.
    pub value: FieldValue,
    /// Its tag, if it is a TLV object.
    #[uniffi(default)]
    pub tag: Option<i64>,
    /// The value as people read it, in English. May be empty.
    #[uniffi(default)]
    pub meaning: String,
    /// Whether the value may be a PIN, a password or a key. Printing the field hides it then.
    #[uniffi(default)]
    pub secret: bool,
}

/// What a field holds.
#[derive(Clone, PartialEq, Eq, Hash, uniffi::Enum)]
#[uniffi::export(Eq, Hash)]
pub enum FieldValue {
    /// Nothing: that the field is there is all it says.
    Flag,
    /// A number, a code or cents.
    Integer {
        /// The number.
        number: Total,
    },
    /// Characters, or a date or time as in ISO 8601.
    Text {
        /// The characters.
        text: String,
    },
    /// Bytes without a structure.
    Bytes {
        /// The bytes.
        bytes: Vec<u8>,
    },
    /// Further fields.
    Group {
        /// The fields, in their order.
        fields: Vec<Field>,
    },
}

impl From<tree::Field> for Field {
    fn from(node: tree::Field) -> Self {
        let value = match node.value {
            tree::Value::Integer(number) => FieldValue::Integer { number: Total(number) },
            tree::Value::Text(text) => FieldValue::Text { text },
            tree::Value::Bytes(bytes) => FieldValue::Bytes { bytes },
            tree::Value::Group(members) => FieldValue::Group { fields: each(members) },
            _ => FieldValue::Flag,
        };
        let tag = node.tag.map(Into::into);
        Self { name: node.name, value, tag, meaning: node.meaning, secret: node.secret }
    }
}

impl Field {
    fn core(&self) -> Result<tree::Field> {
        let value = match &self.value {
            FieldValue::Flag => tree::Value::Flag,
            FieldValue::Integer { number } => tree::Value::Integer(number.0),
            FieldValue::Text { text } => tree::Value::Text(text.clone()),
            FieldValue::Bytes { bytes } => tree::Value::Bytes(bytes.clone()),
            FieldValue::Group { fields } => tree::Value::Group(nodes(fields)?),
        };
        let mut node = tree::Field::new(&self.name, value);
        node.tag = self.tag.map(|tag| narrow("tag", tag)).transpose()?;
        node.meaning.clone_from(&self.meaning);
        node.secret = self.secret;
        Ok(node)
    }
}

impl fmt::Display for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.core() {
            Ok(node) => f.write_str(tree::to_text(&[node]).trim_end()),
            Err(error) => write!(f, "{}: {error}", self.name),
        }
    }
}

debug_as_display!(Field);

fn nodes(fields: &[Field]) -> Result<Vec<tree::Field>> {
    fields.iter().map(Field::core).collect()
}

/// The name of every layout, such as `insika.response` or `sicct.frame`.
#[uniffi::export]
pub fn layout_names() -> Vec<String> {
    layout::names()
}

/// The fields in a message with this layout.
#[uniffi::export]
pub fn decode_fields(layout: &str, bytes: Vec<u8>) -> Result<Vec<Field>> {
    Ok(each(layout::decode(layout, &bytes)?))
}

/// The message with this layout and these fields.
#[uniffi::export]
pub fn encode_fields(layout: &str, fields: Vec<Field>) -> Result<Vec<u8>> {
    Ok(layout::encode(layout, &nodes(&fields)?)?)
}
