//! Frames to fields and back, alone or as part of a trace.

use alloc::collections::BTreeMap;
use alloc::string::ToString;
use alloc::vec;
use alloc::vec::Vec;

use super::objects::wrong_value;
use super::{Layout, integer, number, split};
use crate::Error;
use crate::sicct::messages::{MISSING, UNKNOWN_NAME, bad_field};
use crate::sicct::{Frame, FrameKind, Instruction, Mode, Unit};
use crate::tree::{Field, Value};

/// A body that is not what its envelope promises.
const BODY: &str = "body";

/// Decodes the frames of one connection, each response in the light of its command.
#[derive(Clone, Debug, Default)]
pub struct Explainer {
    asked: BTreeMap<u16, (Mode, Instruction)>,
}

impl Explainer {
    /// An explainer that has seen nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// The fields of the next frame in either direction, as [`Layout::Frame`] names them. A faulty
    /// body is kept as bytes, and counts as secret.
    pub fn explain(&mut self, frame: &Frame) -> Vec<Field> {
        let to_terminal = frame.address == Unit::TERMINAL;
        let (layout, asked) = match frame.kind {
            FrameKind::Command if to_terminal => {
                let asked = Instruction::of_apdu(frame.body());
                self.remember(frame.sequence, asked);
                (Some(Layout::Command), asked)
            }
            FrameKind::Response if to_terminal => {
                (Some(Layout::Response), self.asked.remove(&frame.sequence))
            }
            FrameKind::Command => (Some(Layout::CardCommand), None),
            FrameKind::Response => (Some(Layout::CardResponse), None),
            FrameKind::Event => (Some(Layout::Events), None),
            FrameKind::Other(_) => (None, None),
        };
        let mut fields = vec![
            number("message_type", frame.kind.code()).meaning(frame.kind.meaning()),
            number("address", frame.address.number()).meaning(frame.address.to_string()),
            number("sequence", frame.sequence),
        ];
        fields.extend((frame.reserved != 0).then(|| number("reserved", frame.reserved)));
        let body = layout.and_then(|layout| body_node(layout, asked, frame.body()));
        fields.push(
            body.unwrap_or_else(|| Field::new(BODY, Value::Bytes(frame.body().into())).secret()),
        );
        fields
    }

    /// When a number is used twice at once, it is open which command an answer belongs to.
    fn remember(&mut self, sequence: u16, asked: Option<(Mode, Instruction)>) {
        let earlier = self.asked.remove(&sequence);
        if let Some(asked) =
            asked.filter(|_| earlier.is_none_or(|(_, one)| one != Instruction::Input))
        {
            self.asked.insert(sequence, asked);
        }
    }
}

fn body_node(layout: Layout, asked: Option<(Mode, Instruction)>, body: &[u8]) -> Option<Field> {
    let exact = match (layout, asked) {
        (Layout::Response, Some((mode, instruction))) => Layout::ResponseTo(mode, instruction),
        _ => layout,
    };
    let field = Field::new(layout.name(), Value::Group(exact.decode(body).ok()?));
    Some(field.meaning(asked.map_or("", |(_, instruction)| instruction.title())))
}

pub(super) fn encode(fields: &[Field]) -> Result<Vec<u8>, Error> {
    let names = ["message_type", "address", "sequence", "reserved"];
    let ([kind, address, sequence, reserved], rest) = split(fields, names)?;
    let body = match rest[..] {
        [field] => encode_body(field)?,
        [] => return Err(bad_field(BODY, MISSING).into()),
        [_, surplus, ..] => return Err(bad_field(&surplus.name, UNKNOWN_NAME).into()),
    };
    let kind = FrameKind::from_code(integer("message_type", kind)?);
    let address = Unit::new(integer("address", address)?);
    let mut frame = Frame::new(kind, address, integer("sequence", sequence)?, &body)?;
    frame.reserved = reserved.map_or(Ok(0), |field| integer("reserved", Some(field)))?;
    Ok(frame.to_bytes().to_vec())
}

fn encode_body(field: &Field) -> Result<Vec<u8>, Error> {
    use Layout::{CardCommand, CardResponse, Command, Events, Response};
    let mut layouts = [Command, CardCommand, Response, CardResponse, Events].into_iter();
    match (layouts.find(|layout| layout.name() == field.name), &field.value) {
        (Some(layout), Value::Group(members)) => layout.encode(members),
        (None, Value::Bytes(bytes)) if field.name == BODY => Ok(bytes.clone()),
        (None, _) if field.name != BODY => Err(bad_field(&field.name, UNKNOWN_NAME).into()),
        _ => Err(wrong_value(field)),
    }
}
