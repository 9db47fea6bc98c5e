//! Data objects to fields and back, as a table describes them.
//!
//! A value that does not have its shape stays bytes, so every input encodes back as it came.

use alloc::collections::BTreeMap;
use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::net::Ipv4Addr;

use crate::Error;
use crate::codec::ber::{self, Tlv};
use crate::sicct::messages::{UNKNOWN_NAME, WRONG_VALUE, bad_field, faulty_object};
use crate::sicct::{CharacterSet, tag};
use crate::tree::{Field, Value};

/// Stands before an object whose length field is longer than it need be.
const LENGTH_BYTES: &str = "length_bytes";
const UNKNOWN: &str = "unknown";

#[derive(Clone, Copy)]
pub(super) struct Definition {
    pub tag: u32,
    pub name: &'static str,
    pub shape: Shape,
    pub secret: bool,
}

#[derive(Clone, Copy)]
pub(super) enum Shape {
    Bytes,
    /// Big-endian in at least so many bytes, with its meaning.
    Number(usize, fn(u32) -> String),
    /// With a fixed width, or none.
    Ascii(Option<usize>),
    /// In the character set that an earlier object of the group names.
    Text,
    Address,
    /// With its decoder and its encoder.
    CardCommand(Decode, Encode),
    /// Further data objects.
    Group(&'static [Definition]),
    /// Parts without tags. The last may take the rest.
    Record(&'static [Definition]),
    /// One part, any number of times.
    List(&'static Definition),
}

type Decode = fn(&[u8]) -> Result<Vec<Field>, Error>;
type Encode = fn(&[Field]) -> Result<Vec<u8>, Error>;

/// Tables to search in turn.
pub(super) type Tables<'a> = &'a [&'static [Definition]];

pub(super) fn decode(tables: Tables, bytes: &[u8]) -> Result<Vec<Field>, Error> {
    let mut fields = Vec::new();
    let mut set = CharacterSet::Iso646De;
    let mut seen = BTreeMap::<u32, usize>::new();
    for object in ber::read(bytes).map_err(faulty_object)? {
        if !object.has_shortest_length() {
            fields.push(Field::new(LENGTH_BYTES, Value::Integer(object.length_bytes as i128)));
        }
        let count = seen.entry(object.tag).or_default();
        *count += 1;
        let entry = tables.iter().find_map(|table| {
            table.iter().filter(|definition| definition.tag == object.tag).take(*count).last()
        });
        let field = match entry {
            Some(definition) => definition.decode(object.value, set),
            None => {
                let mut field = Field::new(UNKNOWN, Value::Bytes(object.value.into()));
                // It may be a secret under a mistyped tag.
                field.secret =
                    tables.iter().any(|table| table.iter().any(|definition| definition.secret));
                field
            }
        };
        fields.push(field.tagged(object.tag));
        set = character_set(object).unwrap_or(set);
    }
    Ok(fields)
}

pub(super) fn encode<'a>(
    tables: Tables,
    fields: impl IntoIterator<Item = &'a Field>,
) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    let mut set = CharacterSet::Iso646De;
    let mut length_bytes = 1;
    for field in fields {
        let (tag, value) = match (field.name.as_str(), &field.value, field.tag) {
            (LENGTH_BYTES, &Value::Integer(size @ 1..=5), _) => {
                length_bytes = size as usize;
                continue;
            }
            (UNKNOWN, Value::Bytes(value), Some(tag)) if is_tag(tag) => (tag, value.clone()),
            (LENGTH_BYTES | UNKNOWN, ..) => return Err(wrong_value(field)),
            _ => {
                let definition = named(tables.iter().copied().flatten(), field)?;
                (definition.tag, definition.encode(field, set)?)
            }
        };
        let object = Tlv { tag, length_bytes, value: &value };
        bytes.extend(object.to_bytes());
        set = character_set(object).unwrap_or(set);
        length_bytes = 1;
    }
    Ok(bytes)
}

fn is_tag(tag: u32) -> bool {
    ber::find(&ber::object(tag, &[]), tag).is_some()
}

fn character_set(object: Tlv) -> Option<CharacterSet> {
    match (object.tag, object.value) {
        (tag::CHARACTER_SET, &[code]) => Some(CharacterSet::from_code(code)),
        _ => None,
    }
}

fn named<'a>(
    definitions: impl IntoIterator<Item = &'a Definition>,
    field: &Field,
) -> Result<&'a Definition, Error> {
    let definition = definitions.into_iter().find(|definition| definition.name == field.name);
    definition.ok_or_else(|| bad_field(&field.name, UNKNOWN_NAME).into())
}

pub(super) fn wrong_value(field: &Field) -> Error {
    bad_field(&field.name, WRONG_VALUE).into()
}

impl Definition {
    fn decode(&self, bytes: &[u8], set: CharacterSet) -> Field {
        let shaped = self.shaped(bytes, set).filter(|field| {
            matches!(field.value, Value::Group(_))
                || self.encode(field, set).is_ok_and(|again| again == bytes)
        });
        let mut field = shaped.unwrap_or_else(|| self.unshaped(bytes));
        field.secret |= self.secret;
        field
    }

    fn shaped(&self, bytes: &[u8], set: CharacterSet) -> Option<Field> {
        let value = match self.shape {
            Shape::Bytes => return None,
            Shape::Number(_, meaning) => {
                let number = ber::number(bytes);
                let field = Field::new(self.name, Value::Integer(number.into()));
                return Some(field.meaning(meaning(number)));
            }
            Shape::Ascii(_) => Value::Text(CharacterSet::Latin1.decode(bytes)),
            Shape::Text => Value::Text(set.decode(bytes)),
            Shape::Address => {
                Value::Text(Ipv4Addr::from(<[u8; 4]>::try_from(bytes).ok()?).to_string())
            }
            Shape::CardCommand(decode, _) => Value::Group(decode(bytes).ok()?),
            Shape::Group(members) => Value::Group(decode(&[members], bytes).ok()?),
            Shape::Record(parts) => {
                let mut rest = bytes;
                let mut next = |part: &Definition| {
                    let width = part.width().unwrap_or(rest.len());
                    Some(part.decode(rest.split_off(..width)?, set))
                };
                let members = parts.iter().map(&mut next).collect::<Option<_>>()?;
                rest.is_empty().then_some(Value::Group(members))?
            }
            Shape::List(part) => {
                let items = bytes.chunks(part.width()?);
                Value::Group(items.map(|item| part.decode(item, set)).collect())
            }
        };
        Some(Field::new(self.name, value))
    }

    fn unshaped(&self, bytes: &[u8]) -> Field {
        let field = Field::new(self.name, Value::Bytes(bytes.into()));
        match self.shape {
            Shape::Number(..) if (1..=4).contains(&bytes.len()) => {
                field.meaning(format!("{}", ber::number(bytes)))
            }
            _ if self.may_hold_secret() => field.secret(),
            _ => field,
        }
    }

    fn may_hold_secret(&self) -> bool {
        match self.shape {
            Shape::CardCommand(..) => true,
            Shape::Group(members) | Shape::Record(members) => {
                members.iter().any(Self::may_hold_secret)
            }
            _ => self.secret,
        }
    }

    fn width(&self) -> Option<usize> {
        match self.shape {
            Shape::Number(width, _) => Some(width),
            Shape::Ascii(width) => width,
            _ => None,
        }
    }

    fn encode(&self, field: &Field, set: CharacterSet) -> Result<Vec<u8>, Error> {
        let parts = |definitions: &[Definition], members: &[Field]| {
            let encode = |member| named(definitions, member)?.encode(member, set);
            Ok(members.iter().map(encode).collect::<Result<Vec<_>, Error>>()?.concat())
        };
        let bytes = match (self.shape, &field.value) {
            (_, Value::Bytes(bytes)) => return Ok(bytes.clone()),
            (Shape::Number(width, _), &Value::Integer(number)) => {
                // Only a download's numbers grow as they need (SICCT 5.5.10.25, 5.5.10.27).
                let most = if self.tag == tag::OCTETS { 2 } else { width };
                let bytes = u32::try_from(number).map(|number| ber::number_bytes(number, width));
                bytes.ok().filter(|bytes| bytes.len() <= most)
            }
            (Shape::Ascii(width), Value::Text(text)) => {
                let padded = format!("{text:width$}", width = width.unwrap_or(0));
                let fits = text.is_ascii() && width.is_none_or(|width| padded.len() == width);
                fits.then(|| padded.into_bytes())
            }
            (Shape::Text, Value::Text(text)) => return set.encode(text),
            (Shape::Address, Value::Text(text)) => {
                text.parse::<Ipv4Addr>().ok().map(|address| address.octets().into())
            }
            (Shape::CardCommand(_, encode), Value::Group(members)) => return encode(members),
            (Shape::Group(definitions), Value::Group(members)) => {
                return encode(&[definitions], members);
            }
            (Shape::Record(definitions), Value::Group(members)) => {
                return parts(definitions, members);
            }
            (Shape::List(part), Value::Group(members)) => return parts(&[*part], members),
            _ => None,
        };
        bytes.ok_or_else(|| wrong_value(field))
    }
}
