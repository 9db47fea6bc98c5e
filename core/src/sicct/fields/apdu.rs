//! Commands and responses to fields and back.

use alloc::string::{String, ToString};
use alloc::vec::Vec;
use alloc::{format, vec};

use super::iso_command::{command_nodes, data_node, encode_data};
use super::objects::{self, Tables};
use super::tables::{
    BCS_RESPONSE, COMMAND, FINISH_RESPONSE, MODIFY_COMMAND, RESPONSE, direct_unit,
};
use super::{integer, number, split};
use crate::Error;
use crate::iso7816::{Command, Response};
use crate::sicct::{ControlAction, Instruction, Mode, Outcome, StatusObject};
use crate::tree::Field;

/// Names are unique across these, so encoding needs no instruction.
pub(super) const ANY_COMMAND: Tables = &[MODIFY_COMMAND, COMMAND];
pub(super) const ANY_RESPONSE: Tables = &[RESPONSE, FINISH_RESPONSE, BCS_RESPONSE];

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
