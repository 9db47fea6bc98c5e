//! Any SICCT message as a tree of fields, and back, for each [`Layout`].

mod apdu;
mod frame;
mod iso_command;
mod objects;
mod tables;

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

pub use frame::Explainer;

use super::messages::{MISSING, REPEATED, bad_field};
use super::{Frame, Instruction, Mode};
use crate::Error;
use crate::tree::{self, Field, Value};

/// What some bytes are. The same tag means different things in different places.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Layout {
    /// `frame`: an envelope with its body.
    Frame,
    /// `command`: a command APDU to the terminal.
    Command,
    /// `response`: the terminal's response APDU to an unknown command.
    Response,
    /// `response:get_status`, `response:bcs:get_status` and so on, by [`Instruction::name`].
    ResponseTo(Mode, Instruction),
    /// `card_command`: a command APDU to a card.
    CardCommand,
    /// `card_response`: a card's response APDU.
    CardResponse,
    /// `events`: the body of an event frame.
    Events,
    /// `discovery`: a service request, description or announcement.
    Discovery,
    /// `command_objects`: data objects as in a command.
    CommandObjects,
    /// `response_objects`: data objects as in a response.
    ResponseObjects,
}

impl Layout {
    /// Every layout.
    pub fn all() -> Vec<Self> {
        let mut all = alloc::vec![
            Self::Frame,
            Self::Command,
            Self::Response,
            Self::CardCommand,
            Self::CardResponse,
            Self::Events,
            Self::Discovery,
            Self::CommandObjects,
            Self::ResponseObjects,
        ];
        for mode in [Mode::Sicct, Mode::Bcs] {
            let known = Instruction::ALL.iter().filter(|one| one.class(mode).is_some());
            all.extend(known.map(|instruction| Self::ResponseTo(mode, *instruction)));
        }
        all
    }

    /// The stable name.
    pub fn name(self) -> String {
        String::from(match self {
            Self::Frame => "frame",
            Self::Command => "command",
            Self::Response => "response",
            Self::ResponseTo(Mode::Sicct, one) => return format!("response:{}", one.name()),
            Self::ResponseTo(Mode::Bcs, one) => return format!("response:bcs:{}", one.name()),
            Self::CardCommand => "card_command",
            Self::CardResponse => "card_response",
            Self::Events => "events",
            Self::Discovery => "discovery",
            Self::CommandObjects => "command_objects",
            Self::ResponseObjects => "response_objects",
        })
    }

    /// The fields in `bytes`. Unknown and misshapen objects are kept as bytes, and secrets are marked.
    /// It takes up to 1 MiB.
    pub fn decode(self, bytes: &[u8]) -> Result<Vec<Field>, Error> {
        tree::check_size(bytes)?;
        match self {
            Self::Frame => Ok(Explainer::new().explain(&Frame::from_bytes(bytes)?)),
            Self::Command => apdu::decode_command(bytes),
            Self::Response => apdu::decode_response(None, bytes),
            Self::ResponseTo(mode, one) => apdu::decode_response(Some((mode, one)), bytes),
            Self::CardCommand => iso_command::decode_card_command(bytes),
            Self::CardResponse => apdu::decode_card_response(bytes),
            Self::Events => objects::decode(&[tables::EVENTS], bytes),
            Self::Discovery => objects::decode(&[tables::DISCOVERY], bytes),
            Self::CommandObjects => objects::decode(&[tables::COMMAND], bytes),
            Self::ResponseObjects => objects::decode(&[tables::RESPONSE], bytes),
        }
    }

    /// The bytes of `fields`: for what [`Self::decode`] gave, the bytes that it took. Any data object may be
    /// given as bytes, and whether the message makes sense is not checked.
    pub fn encode(self, fields: &[Field]) -> Result<Vec<u8>, Error> {
        match self {
            Self::Frame => frame::encode(fields),
            Self::Command => iso_command::encode_command(apdu::ANY_COMMAND, fields),
            Self::CardCommand => iso_command::encode_card_command(fields),
            Self::Response | Self::ResponseTo(..) | Self::CardResponse => {
                apdu::encode_response(fields)
            }
            Self::Events => objects::encode(&[tables::EVENTS], fields),
            Self::Discovery => objects::encode(&[tables::DISCOVERY], fields),
            Self::CommandObjects => objects::encode(apdu::ANY_COMMAND, fields),
            Self::ResponseObjects => objects::encode(apdu::ANY_RESPONSE, fields),
        }
    }
}

fn number(name: &str, number: impl Into<i128>) -> Field {
    Field::new(name, Value::Integer(number.into()))
}

type Split<'a, const N: usize> = ([Option<&'a Field>; N], Vec<&'a Field>);

/// The fields with these names, and all others in their order.
fn split<'a, const N: usize>(nodes: &'a [Field], names: [&str; N]) -> Result<Split<'a, N>, Error> {
    let (mut found, mut others) = ([None; N], Vec::new());
    for node in nodes {
        match names.iter().position(|name| *name == node.name) {
            Some(index) if found[index].is_none() => found[index] = Some(node),
            Some(_) => return Err(bad_field(&node.name, REPEATED).into()),
            None => others.push(node),
        }
    }
    Ok((found, others))
}

fn integer<T: TryFrom<i128>>(name: &str, node: Option<&Field>) -> Result<T, Error> {
    let node = node.ok_or_else(|| bad_field(name, MISSING))?;
    match node.value {
        Value::Integer(number) => T::try_from(number).map_err(|_| objects::wrong_value(node)),
        _ => Err(objects::wrong_value(node)),
    }
}
