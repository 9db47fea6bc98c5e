//! The fields that every command APDU has, whether it is for a card or for the terminal.

use alloc::string::String;
use alloc::vec::Vec;
use alloc::{format, vec};

use super::objects::{self, Tables, wrong_value};
use super::{integer, number, split};
use crate::Error;
use crate::iso7816::Command;
use crate::tree::{Field, Value};

const DATA: &str = "data";
const HEADER: [&str; 4] = ["class", "instruction", "p1", "p2"];

/// Card instructions whose data are a PIN or a PUK (ISO/IEC 7816-4 11.5).
const WITH_PIN: [u8; 8] = [0x20, 0x21, 0x24, 0x25, 0x26, 0x28, 0x2c, 0x2d];

pub(super) fn data_node(data: &[u8], secret: bool) -> Vec<Field> {
    let mut node = Field::new(DATA, Value::Bytes(data.into()));
    node.secret = secret;
    if data.is_empty() { vec![] } else { vec![node] }
}

pub(super) fn command_nodes(
    bytes: &[u8],
    command: &Command,
    notes: [String; 4],
    data: Vec<Field>,
) -> Vec<Field> {
    let header = HEADER.into_iter().zip(command.header()).zip(notes);
    let mut nodes: Vec<Field> = header
        .map(|((name, byte), note)| {
            let separator = if note.is_empty() { "" } else { ": " };
            number(name, byte).meaning(format!("{byte:02X}{separator}{note}"))
        })
        .collect();
    if command.to_bytes().len() != bytes.len() {
        nodes.push(Field::new("extended", Value::Flag));
    }
    nodes.extend(data);
    if command.expected() > 0 {
        nodes.push(number("expected", command.expected() as u32));
    }
    nodes
}

pub(super) fn decode_card_command(bytes: &[u8]) -> Result<Vec<Field>, Error> {
    let command = Command::from_bytes(bytes)?;
    let [_, instruction, p1, _] = command.header();
    // An INSIKA TIM is activated with its PIN among other objects.
    let secret = WITH_PIN.contains(&instruction) || (instruction, p1) == (0x42, 0x04);
    Ok(command_nodes(bytes, &command, Default::default(), data_node(command.data(), secret)))
}

/// `data` stands for itself, and every other field is a data object.
pub(super) fn encode_data(tables: Tables, nodes: &[&Field]) -> Result<Vec<u8>, Error> {
    match nodes {
        [Field { name, value: Value::Bytes(bytes), .. }] if name == DATA => Ok(bytes.clone()),
        [node] if node.name == DATA => Err(wrong_value(node)),
        _ => objects::encode(tables, nodes.iter().copied()),
    }
}

/// It holds no objects of the terminal, one of which could hold a card command again, without end.
pub(super) fn encode_card_command(nodes: &[Field]) -> Result<Vec<u8>, Error> {
    encode_command(&[], nodes)
}

pub(super) fn encode_command(tables: Tables, nodes: &[Field]) -> Result<Vec<u8>, Error> {
    let [class, instruction, p1, p2] = HEADER;
    let names = [class, instruction, p1, p2, "extended", "expected"];
    let ([fields @ .., extended, expected], data) = split(nodes, names)?;
    let mut header = [0; 4];
    for ((byte, name), node) in header.iter_mut().zip(HEADER).zip(fields) {
        *byte = integer(name, node)?;
    }
    let expected = expected.map_or(Ok(0), |node| integer("expected", Some(node)))?;
    let data = encode_data(tables, &data)?;
    let command = Command::new(header, &data, expected)?;
    match extended {
        Some(node) if node.value != Value::Flag => Err(wrong_value(node)),
        Some(_) => Ok(command.to_extended_bytes().to_vec()),
        None => Ok(command.to_bytes().to_vec()),
    }
}
