//! Any message of INSIKA or SICCT as a tree of named fields.

use tillseal_core::{layout, tree};

use crate::prelude::*;

records! {
    /// One field. Encoding reads its name and value, and its tag only if the name is `unknown`.
    #[derive(Clone, PartialEq, Eq, Hash)]
    #[uniffi::export(Debug, Display)]
    Field from tree::Field {
        /// The stable name, in snake case.
        name: String,
        /// What it holds.
        value: FieldValue,
        /// Its tag, if it is a TLV object.
        #[uniffi(default)]
        tag: Option<i64>,
        /// The value as people read it, in English. May be empty.
        #[uniffi(default)]
        meaning: String,
        /// Whether the value may be a PIN, a password or a key. Printing the field hides it then.
        #[uniffi(default)]
        secret: bool,
    }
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

carried! {
    value in tree::Value => FieldValue = match value {
        Self::Flag => FieldValue::Flag,
        Self::Integer(number) => FieldValue::Integer { number: Total(number) },
        Self::Text(text) => FieldValue::Text { text },
        Self::Bytes(bytes) => FieldValue::Bytes { bytes },
        Self::Group(members) => FieldValue::Group { fields: carry(members) },
    };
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
        let (name, meaning) = (self.name.clone(), self.meaning.clone());
        let tag = narrow_optional("tag", self.tag)?;
        Ok(tree::Field { name, value, tag, meaning, secret: self.secret })
    }
}

printed!(Field as |it| match it.core() {
    Ok(node) => tree::to_text(&[node]).trim_end().to_owned(),
    Err(error) => format!("{}: {error}", it.name),
});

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
    Ok(carry(layout::decode(layout, &bytes)?))
}

/// The message with this layout and these fields.
#[uniffi::export]
pub fn encode_fields(layout: &str, fields: Vec<Field>) -> Result<Vec<u8>> {
    Ok(layout::encode(layout, &nodes(&fields)?)?)
}
