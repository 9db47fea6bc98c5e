//! Small JSON objects, read and written whole, with their members in order and numbers as written.

use alloc::boxed::Box;
use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt;

use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

/// The most members of one object.
pub(crate) const MEMBER_LIMIT: usize = 10_000;

/// Why there is no object. It has no message of the parser's, which could quote a secret.
pub(crate) enum Fault {
    /// The line and the column, from 1.
    Syntax(usize, usize),
    TooMany,
}

pub(crate) struct Members(pub Vec<(String, Box<RawValue>)>);

impl Members {
    pub(crate) fn parse(text: &str) -> Result<Self, Fault> {
        let (mut parser, mut members) = (serde_json::Deserializer::from_str(text), Vec::new());
        match parser.deserialize_map(InOrder(&mut members)).and_then(|()| parser.end()) {
            _ if members.len() > MEMBER_LIMIT => Err(Fault::TooMany),
            Ok(()) => Ok(Self(members)),
            Err(error) => Err(Fault::Syntax(error.line(), error.column().max(1))),
        }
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

/// Stops at the first member beyond the limit.
struct InOrder<'a>(&'a mut Vec<(String, Box<RawValue>)>);

impl<'de> Visitor<'de> for InOrder<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        while self.0.len() <= MEMBER_LIMIT
            && let Some(member) = map.next_entry()?
        {
            self.0.push(member);
        }
        Ok(())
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
