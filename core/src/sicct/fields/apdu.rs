//! Commands and responses to fields and back.

use alloc::string::{String, ToString};
use alloc::vec::Vec;
use alloc::{format, vec};

use super::objects::{self, Tables, wrong_value};
use super::tables::{BCS_RESPONSE, COMMAND, FINISH_RESPONSE, MODIFY_COMMAND, RESPONSE};
use super::{integer, number, split};
use crate::Error;
use crate::iso7816::{Command, Response};
use crate::sicct::{ControlAction, Instruction, Mode, Outcome, StatusObject, Unit};
use crate::tree::{Field, Value};

/// Names are unique across these, so encoding needs no instruction.
pub(super) const ANY_COMMAND: Tables = &[MODIFY_COMMAND, COMMAND];
pub(super) const ANY_RESPONSE: Tables = &[RESPONSE, FINISH_RESPONSE, BCS_RESPONSE];

const DATA: &str = "data";
const HEADER: [&str; 4] = ["class", "instruction", "p1", "p2"];

/// Card instructions whose data are a PIN or a PUK (ISO/IEC 7816-4 11.5).
const WITH_PIN: [u8; 8] = [0x20, 0x21, 0x24, 0x25, 0x26, 0x28, 0x2c, 0x2d];

pub(super) fn direct_unit(code: u8) -> String {
    Unit::from_direct(code).map_or("by reference".into(), |unit| unit.to_string())
}

fn data_node(data: &[u8], secret: bool) -> Vec<Field> {
    let mut node = Field::new(DATA, Value::Bytes(data.into()));
    node.secret = secret;
    if data.is_empty() { vec![] } else { vec![node] }
}

fn command_nodes(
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

pub(super) fn decode_command(bytes: &[u8]) -> Result<Vec<Field>, Error> {
    let command = Command::from_bytes(bytes)?;
    let Some((mode, instruction)) = Instruction::of_apdu(bytes) else {
        return Ok(command_nodes(
            bytes,
            &command,
            Default::default(),
            data_node(command.data(), true),
        ));
    };
    let [_, _, p1, p2] = command.header();
    let qualifier = match instruction {
        Instruction::GetStatus if p2 != 0xff => StatusObject::from_code(p2).meaning(),
        Instruction::Control => ControlAction::from_code(p2).meaning(),
        _ => "",
    };
    let class = if mode == Mode::Bcs { "BCS" } else { "" };
    let notes = [class.into(), instruction.title().into(), direct_unit(p1), qualifier.into()];
    let data = match instruction {
        Instruction::ComfortAuthentication | Instruction::ComfortEnroll => None,
        Instruction::ModifyVerificationData => objects::decode(ANY_COMMAND, command.data()).ok(),
        _ => objects::decode(&[COMMAND], command.data()).ok(),
    };
    let data = data.unwrap_or_else(|| data_node(command.data(), true));
    Ok(command_nodes(bytes, &command, notes, data))
}

/// `data` stands for itself, and every other field is a data object.
fn encode_data(tables: Tables, nodes: &[&Field]) -> Result<Vec<u8>, Error> {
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

pub(super) fn decode_card_response(bytes: &[u8]) -> Result<Vec<Field>, Error> {
    let Response { data, status } = Response::from_bytes(bytes)?;
    let meaning = status.to_string().replacen(" (", ": ", 1);
    let meaning = match Outcome::of(None, status) {
        own @ (Outcome::NoCard | Outcome::CardNotActive | Outcome::Busy) => describe(own),
        _ => meaning.trim_end_matches(')').into(),
    };
    Ok([data_node(&data, false), vec![number("status", status.word()).meaning(meaning)]].concat())
}

fn describe(outcome: Outcome) -> String {
    format!("{:04X}: {}", outcome.status().word(), outcome.phrase().0)
}

pub(super) fn decode_response(
    asked: Option<(Mode, Instruction)>,
    bytes: &[u8],
) -> Result<Vec<Field>, Error> {
    use Instruction::{
        B1Reset, ComfortAuthentication, ComfortEnroll, DownloadFinish, Input,
        ModifyVerificationData, Pair, PerformVerification, RequestIcc, Reset,
    };
    let Response { data, status } = Response::from_bytes(bytes)?;
    let outcome = Outcome::of(asked.map(|(_, instruction)| instruction), status);
    let objects = |tables| objects::decode(tables, &data).ok();
    let nodes = match asked {
        Some((_, Input | ComfortAuthentication | ComfortEnroll)) => None,
        Some((_, PerformVerification | ModifyVerificationData))
            if matches!(outcome, Outcome::Other(_)) =>
        {
            return decode_card_response(bytes);
        }
        Some((_, PerformVerification | ModifyVerificationData | Pair))
        | Some((Mode::Bcs, B1Reset | Reset | RequestIcc)) => Some(data_node(&data, false)),
        Some((Mode::Bcs, _)) => objects(&[BCS_RESPONSE, RESPONSE]),
        Some((_, DownloadFinish)) => objects(&[FINISH_RESPONSE, RESPONSE]),
        Some(_) => objects(&[RESPONSE]),
        // Keypad input may happen to look like an object with an unknown tag.
        None => {
            objects(&[RESPONSE]).filter(|nodes| nodes.iter().all(|node| node.name != "unknown"))
        }
    };
    let mut nodes = nodes.unwrap_or_else(|| data_node(&data, true));
    let meaning = match outcome {
        Outcome::Other(_) => format!("{:04X}", status.word()),
        known => describe(known),
    };
    nodes.push(number("status", status.word()).meaning(meaning));
    Ok(nodes)
}

pub(super) fn encode_response(nodes: &[Field]) -> Result<Vec<u8>, Error> {
    let ([status], data) = split(nodes, ["status"])?;
    let mut bytes = encode_data(ANY_RESPONSE, &data)?;
    bytes.extend(integer::<u16>("status", status)?.to_be_bytes());
    Ok(bytes)
}
