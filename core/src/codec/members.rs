//! Small JSON objects, read and written whole, with their members in order and numbers as written.

use alloc::boxed::Box;
use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt;

use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

/// Line and column, from 1.
pub(crate) type Place = (usize, usize);

pub(crate) struct Members(pub Vec<(String, Box<RawValue>)>);

impl Members {
    /// Fails with the place alone, because the parser's own message could quote a secret.
    pub(crate) fn parse(text: &str) -> Result<Self, Place> {
        let mut parser = serde_json::Deserializer::from_str(text);
        let members = parser.deserialize_map(InOrder);
        members
            .and_then(|members| parser.end().map(|()| members))
            .map_err(|error| (error.line(), error.column().max(1)))
    }

    /// The JSON text of a member, unless it is absent or null.
    pub(crate) fn raw(&self, name: &str) -> Option<&str> {
        let (_, value) = self.0.iter().rfind(|(key, _)| key == name)?;
        Some(value.get()).filter(|text| *text != "null")
    }

    pub(crate) fn string(&self, name: &str) -> Option<String> {
        serde_json::from_str(self.raw(name)?).ok()
    }
}

struct InOrder;

impl<'de> Visitor<'de> for InOrder {
    type Value = Members;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Members, A::Error> {
        let mut members = Vec::new();
        while let Some(member) = map.next_entry()? {
            members.push(member);
        }
        Ok(Members(members))
    }
}

/// `text` as a JSON string.
pub(crate) fn string(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

/// A JSON object of names and JSON texts, in the order given.
pub(crate) fn object<'a>(members: impl IntoIterator<Item = (&'a str, String)>) -> String {
    let members = members.into_iter().map(|(name, value)| format!("{}:{value}", string(name)));
    format!("{{{}}}", members.collect::<Vec<_>>().join(","))
}
