//! A TIM's messages as a [tree](crate::tree) of fields.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use x509_cert::der::asn1::ObjectIdentifier;

use super::command::check_header;
use super::messages::{FIELD, FIELD_MISSING, TLV, UNKNOWN_NAME, WRONG_TYPE};
use super::named_enum::named_enum;
use super::objects::table::{
    Coding, DATE, ITEMS, LIFE_CYCLE, Lengths, MEMBERS, MONTHS, SHIFT, Spec, TIM, Table,
};
use super::objects::{Object, Objects, Writer, find, split};
use super::time::digits_of;
use super::{LifeCycle, Month, Months, Refusal};
use crate::Error;
use crate::iso7816::{self, Response};
use crate::report::wording::euros;
use crate::report::{Issue, Language, Phrase};
use crate::tree::{self, Field, Value};

const UNKNOWN: &str = "unknown";

named_enum! {
    /// What some bytes are.
    #[non_exhaustive]
    pub enum Layout {
        /// Data objects, in any order and number.
        Objects = "objects",
        /// A command APDU: `header`, then `data` and `expected` where it has them. The flag `extended`
        /// marks lengths that are longer than they need be.
        Command = "command",
        /// A response APDU whose `data`, if any, are objects; then `status`.
        Response = "response",
        /// The response to READ CERTIFICATE or HASH, whose `data` are plain bytes.
        PlainResponse = "plain_response",
        /// The items of a sale or a taxi trip. Other tags are kept as `unknown`.
        Items = "items",
        /// The items of a taximeter's report. Other tags are kept as `unknown`.
        ShiftItems = "shift_items",
    }
}

impl Layout {
    /// Checks each object's length and coding, but not which objects a command needs. It takes up to
    /// 1 MiB.
    pub fn decode(self, bytes: &[u8]) -> Result<Vec<Field>, Error> {
        tree::check_size(bytes)?;
        Ok(match self {
            Self::Objects => fields(&Objects::read(bytes, 0)?)?,
            Self::Command => decode_command(bytes)?,
            Self::Response | Self::PlainResponse => {
                let Response { data, status } = Response::from_bytes(bytes)?;
                let meaning = Refusal::from_status(status)
                    .map_or("No error.".into(), |refusal| refusal.meaning(Language::English));
                let status = Field::new("status", Value::Bytes(status.word().to_be_bytes().into()));
                let data = data_node(&data, 0, self == Self::Response)?;
                data.into_iter().chain([status.meaning(meaning.trim_end_matches('.'))]).collect()
            }
            Self::Items => decode_items(ITEMS, bytes)?,
            Self::ShiftItems => decode_items(SHIFT, bytes)?,
        })
    }

    /// The reverse of [`Self::decode`], with the same checks.
    pub fn encode(self, fields: &[Field]) -> Result<Vec<u8>, Error> {
        let bytes = match self {
            Self::Objects => encode_objects(TIM, fields)?,
            Self::Command => encode_command(fields)?,
            Self::Response | Self::PlainResponse => {
                let [data, status] = named(fields, ["data", "status"])?;
                [&encode_data(data)?[..], &fixed::<2>(status, "status")?].concat()
            }
            Self::Items => encode_objects(ITEMS, fields)?,
            Self::ShiftItems => encode_objects(SHIFT, fields)?,
        };
        self.decode(&bytes)?;
        Ok(bytes)
    }
}

fn decode_command(bytes: &[u8]) -> Result<Vec<Field>, Error> {
    let apdu = iso7816::Command::from_bytes(bytes)?;
    let kind = check_header(&apdu)?;
    let header = Field::new("header", Value::Bytes(apdu.header().into())).meaning(kind.name);
    let start = if bytes.get(4) == Some(&0) { 7 } else { 5 };
    let data = data_node(apdu.data(), start, kind.has_objects)?;
    let expected = (apdu.expected() > 0)
        .then(|| Field::new("expected", Value::Integer(apdu.expected() as i128)));
    let extended =
        (apdu.to_bytes().len() != bytes.len()).then(|| Field::new("extended", Value::Flag));
    Ok([Some(header), extended, data, expected].into_iter().flatten().collect())
}

fn encode_command(fields: &[Field]) -> Result<Vec<u8>, Error> {
    let [header, extended, data, expected] =
        named(fields, ["header", "extended", "data", "expected"])?;
    let expected = match expected.map(|field| &field.value) {
        None => Some(0),
        Some(Value::Integer(length)) => usize::try_from(*length).ok(),
        Some(_) => None,
    };
    let expected = expected.ok_or_else(|| refusal("expected", WRONG_TYPE))?;
    let apdu = iso7816::Command::new(fixed(header, "header")?, &encode_data(data)?, expected)?;
    match extended.map(|field| &field.value) {
        None => Ok(apdu.to_bytes().to_vec()),
        Some(Value::Flag) => Ok(apdu.to_extended_bytes().to_vec()),
        Some(_) => Err(refusal("extended", WRONG_TYPE).into()),
    }
}

fn data_node(data: &[u8], position: usize, has_objects: bool) -> Result<Option<Field>, Issue> {
    let value = match has_objects {
        true => Value::Group(fields(&Objects::read(data, position)?)?),
        false => Value::Bytes(data.into()),
    };
    Ok((!data.is_empty()).then(|| Field::new("data", value)))
}

fn decode_items(table: Table, bytes: &[u8]) -> Result<Vec<Field>, Issue> {
    let items = split(bytes, 0, &TLV)?.into_iter().map(|tlv| match find(table, tlv.tag) {
        Some(spec) => field(&Object::read(spec, tlv, &TLV)?),
        None => Ok(Field::new(UNKNOWN, Value::Bytes(tlv.value.into())).tagged(tlv.tag.into())),
    });
    items.collect()
}

fn fields(objects: &Objects<'_>) -> Result<Vec<Field>, Issue> {
    let first_month = objects.get(DATE).and_then(|date| date.month().ok());
    let meaning = |object: &Object<'_>| {
        if object.is(LIFE_CYCLE) {
            return LifeCycle::ALL.get(object.number() as usize).map(LifeCycle::to_string);
        }
        let list = Months::listed(first_month.filter(|_| object.is(MONTHS))?, object).ok()?;
        Some(list.months.iter().map(Month::to_string).collect::<Vec<_>>().join(", "))
    };
    let explain = |object| Ok(meaning(object).into_iter().fold(field(object)?, Field::meaning));
    objects.iter().map(explain).collect()
}

fn field(object: &Object<'_>) -> Result<Field, Issue> {
    let with = |value| Field::new(object.spec.name, value).tagged(object.spec.tag.into());
    let (number, text) = (object.number(), |text: String| with(Value::Text(text)));
    Ok(match object.spec.coding {
        Coding::Bytes => with(Value::Bytes(object.bytes().into())),
        Coding::Binary => with(Value::Integer(number)),
        Coding::Visible => text(object.text()),
        Coding::Pin => text(object.text()).secret(),
        Coding::Flag => with(Value::Flag),
        Coding::Cents => with(Value::Integer(number)).meaning(euros(number, Language::English)),
        Coding::Rate => {
            with(Value::Integer(number)).meaning(format!("{} %", euros(number, Language::English)))
        }
        Coding::Date if object.is_unset_date() => text("0000-00-00".into()).meaning("never"),
        Coding::Date if object.bytes().len() == 3 => text(object.month()?.to_string()),
        Coding::Date => text(object.date()?.to_string()),
        Coding::Time => text(object.time()?.to_string()),
        Coding::Oid => text(object.oid()?.to_string()),
        Coding::Container => with(Value::Group(fields(&object.members()?)?)),
    })
}

fn encode_data(data: Option<&Field>) -> Result<Vec<u8>, Issue> {
    match data.map(|field| &field.value) {
        None => Ok(Vec::new()),
        Some(Value::Bytes(bytes)) => Ok(bytes.clone()),
        Some(Value::Group(objects)) => encode_objects(TIM, objects),
        Some(_) => Err(refusal("data", WRONG_TYPE)),
    }
}

fn encode_objects(table: Table, fields: &[Field]) -> Result<Vec<u8>, Issue> {
    let mut out = Writer::default();
    for field in fields {
        let other = field.tag.and_then(|tag| u8::try_from(tag).ok()).map(|tag| Spec {
            tag,
            name: UNKNOWN,
            coding: Coding::Bytes,
            lengths: Lengths::Between(0, 127),
        });
        let mut specs = table.iter().copied().chain(&other);
        let spec = specs.find(|spec| spec.name == field.name);
        encode_value(
            &mut out,
            spec.ok_or_else(|| refusal(&field.name, UNKNOWN_NAME))?,
            &field.value,
        )?;
    }
    out.finish()
}

fn encode_value(out: &mut Writer, spec: &Spec, value: &Value) -> Result<(), Issue> {
    let written = match (spec.coding, value) {
        (Coding::Bytes, Value::Bytes(bytes)) => Some(out.bytes(spec, bytes)),
        (Coding::Binary | Coding::Cents | Coding::Rate, Value::Integer(number)) => {
            Some(out.number(spec, *number))
        }
        (Coding::Visible | Coding::Pin, Value::Text(text)) => {
            Some(out.bytes(spec, text.as_bytes()))
        }
        (Coding::Flag, Value::Flag) => Some(out.flag(spec, true)),
        (Coding::Date, Value::Text(text)) => {
            let day = digits_of(text, "YYYY-MM-DD").map(|digits| (digits, 4));
            let month = digits_of(text, "YYYY-MM").map(|digits| (digits, 3));
            day.or(month).map(|(digits, width)| out.digits(spec, digits, width))
        }
        (Coding::Time, Value::Text(text)) => {
            digits_of(text, "hh:mm").map(|digits| out.digits(spec, digits, 2))
        }
        (Coding::Oid, Value::Text(text)) => {
            ObjectIdentifier::new(text).ok().map(|oid| out.bytes(spec, oid.as_bytes()))
        }
        (Coding::Container, Value::Group(members)) => {
            Some(out.bytes(spec, &encode_objects(MEMBERS, members)?))
        }
        _ => None,
    };
    written.map(drop).ok_or_else(|| refusal(spec.name, WRONG_TYPE))
}

/// The fields with these names, each at most once, and no others.
fn named<'a, const N: usize>(
    fields: &'a [Field],
    names: [&str; N],
) -> Result<[Option<&'a Field>; N], Issue> {
    let mut found = [None; N];
    for field in fields {
        let place = names.iter().position(|name| *name == field.name);
        if place.is_none_or(|place| found[place].replace(field).is_some()) {
            return Err(refusal(&field.name, UNKNOWN_NAME));
        }
    }
    Ok(found)
}

fn fixed<const N: usize>(field: Option<&Field>, name: &str) -> Result<[u8; N], Issue> {
    match &field.ok_or_else(|| refusal(name, FIELD_MISSING))?.value {
        Value::Bytes(bytes) => bytes[..].try_into().map_err(|_| refusal(name, WRONG_TYPE)),
        _ => Err(refusal(name, WRONG_TYPE)),
    }
}

fn refusal(name: &str, cause: Phrase) -> Issue {
    FIELD.issue().quote("name", name).and(cause)
}
