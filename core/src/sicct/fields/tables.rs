//! Every data object with its tag, name and shape (SICCT 5.5.10, 6.1.3, 6.1.4.4).
//!
//! Where a table has a tag several times, the first such object takes the first entry, and so on.

use alloc::format;
use alloc::string::{String, ToString};

use super::iso_command::{decode_card_command, encode_card_command};
use super::objects::{Definition, Shape};
use crate::sicct::{
    CharacterSet, KeyCode, ProtocolFault, Security, SlotStatus, Unit, discovery, event, tag,
};
use Shape::{Address, Ascii, Bytes, CardCommand, Group, List, Number, Record, Text};

const fn field(tag: u32, name: &'static str, shape: Shape) -> Definition {
    Definition { tag, name, shape, secret: false }
}

const fn secret(tag: u32, name: &'static str, shape: Shape) -> Definition {
    Definition { tag, name, shape, secret: true }
}

/// A part of a record or a list, which has no tag.
const fn part(name: &'static str, shape: Shape) -> Definition {
    field(0, name, shape)
}

pub(super) fn direct_unit(code: u8) -> String {
    Unit::from_direct(code).map_or("by reference".into(), |unit| unit.to_string())
}

macro_rules! code {
    ($table:ident) => {
        Number(1, |code| $table::from_code(code as u8).meaning().into())
    };
}

const BYTE: Shape = Number(1, |_| String::new());
const WORD: Shape = Number(2, |_| String::new());
const LONG: Shape = Number(4, |_| String::new());
const BITS: Shape = Number(1, |bits| format!("bits {bits:08b}"));
const UNIT: Shape = Number(2, |number| Unit::new(number as u16).to_string());
const DIRECT_UNIT: Shape = Number(1, |code| direct_unit(code as u8));
const STRING: Shape = Ascii(None);

const UNIT_INDEX: Definition = field(tag::UNIT, "unit", UNIT);
const CHARACTER_SET: Definition = field(tag::CHARACTER_SET, "character_set", code!(CharacterSet));
const LABEL: Definition = field(tag::LABEL, "label", Text);
const NAME: Definition =
    field(tag::NAME, "unit_name", Group(&[field(tag::PRINTABLE, "name", STRING)]));
const PPS: Definition = field(tag::PPS, "pps", Bytes);
const CONTROL_BYTE: Definition = part("control", BITS);
const POSITION: Definition = part("position", BYTE);
const TEMPLATE: Definition =
    part("card_command", CardCommand(decode_card_command, encode_card_command));
const SECONDS: Definition = field(tag::OCTETS, "seconds", BYTE);

#[rustfmt::skip]
const SEQUENCE: Definition = field(tag::SEQUENCE, "sequence_number", Group(&[
    field(tag::OCTETS, "sequence", WORD),
    field(tag::OCTETS, "state", Number(2, |word| format!("{word:04X}"))),
]));

#[rustfmt::skip]
const SESSION: Definition = field(tag::SESSION, "session", Group(&[
    field(tag::PRINTABLE, "user", STRING),
    secret(tag::PRINTABLE, "password", STRING),
    secret(tag::PRINTABLE, "session_id", STRING),
]));

#[rustfmt::skip]
pub(super) const COMMAND: &[Definition] = &[
    LABEL,
    field(tag::TEMPLATE, "command_to_perform", Record(&[CONTROL_BYTE, POSITION, TEMPLATE])),
    PPS,
    SEQUENCE,
    SESSION,
    field(tag::DOWNLOAD, "download_data", Bytes),
    field(tag::WAIT, "waiting_seconds", BYTE),
    UNIT_INDEX,
    CHARACTER_SET,
    field(tag::MESSAGE, "message", Group(&[CHARACTER_SET, field(tag::OCTETS, "text", Text), LABEL])),
    NAME,
    field(tag::CONTEXT, "context", Group(&[UNIT_INDEX])),
    secret(tag::SECRET, "shared_secret", Bytes),
    field(tag::CHALLENGE, "challenge", Bytes),
    secret(tag::PROOF, "proof", Bytes),
];

/// Takes the place of the entry with the same tag, in MODIFY VERIFICATION DATA.
pub(super) const MODIFY_COMMAND: &[Definition] = &[field(
    tag::TEMPLATE,
    "command_to_perform",
    Record(&[CONTROL_BYTE, POSITION, part("new_position", BYTE), TEMPLATE]),
)];

const SLOTS: Definition = field(0x80, "slot_status", List(&part("slot", code!(SlotStatus))));
const UNITS: Definition = field(0x81, "units", List(&part("unit", UNIT)));
const TOKENS: Definition = field(0x83, "token_status", List(&part("token", BITS)));
const ANTENNA: Definition =
    field(0x64, "antenna_status", Group(&[field(0x02, "most_tokens", BYTE)]));

#[rustfmt::skip]
pub(super) const RESPONSE: &[Definition] = &[
    field(0x46, "manufacturer", Record(&[
        part("maker", Ascii(Some(5))),
        part("sicct_version", Ascii(Some(5))),
        part("software_version", Ascii(Some(5))),
        part("discretionary", Bytes),
    ])),
    PPS,
    field(tag::ATR, "atr", Bytes),
    field(tag::HISTORICAL_BYTES, "historical_bytes", Bytes),
    field(0x63, "terminal_status", Group(&[
        UNITS, SLOTS, ANTENNA, TOKENS, field(tag::OCTETS, "longest_apdu", WORD),
    ])),
    ANTENNA,
    field(tag::INTERFACE_STATUS, "interface_status", Group(&[
        field(0x80, "protocol", LONG),
        field(0x81, "clock_khz", LONG),
        field(0x82, "clock_conversion", LONG),
        field(0x83, "bit_rate_adjustment", LONG),
        field(0x84, "guard_time", LONG),
        field(0x85, "work_waiting_time", LONG),
        field(0x86, "card_field_size", LONG),
        field(0x87, "device_field_size", LONG),
        field(0x88, "block_waiting_time", LONG),
        field(0x89, "character_waiting_time", LONG),
        field(0x8a, "error_detection", LONG),
    ])),
    field(0x66, "slot_capabilities", Group(&[
        field(0x80, "card_sizes", BITS),
        field(0x81, "mechanics", BITS),
        field(0x82, "contacts", BITS),
        field(0x83, "card_types", BITS),
        field(0x84, "asynchronous_protocols", BITS),
        field(0x85, "synchronous_protocols", BITS),
        field(0x86, "contactless_protocols", BITS),
        field(0x87, "longest_apdu", WORD),
    ])),
    field(0x67, "display_capabilities", Group(&[
        field(0x80, "columns", BYTE),
        field(0x81, "lines", BYTE),
        field(0x82, "virtual_columns", BYTE),
        field(0x83, "virtual_lines", BYTE),
        field(0x84, "indicators", BITS),
        CHARACTER_SET,
    ])),
    SEQUENCE,
    SESSION,
    field(0x6a, "keypad_capabilities", Group(&[
        field(0x80, "numeric_keys", BYTE),
        field(0x81, "alphanumeric_keys", BYTE),
        field(0x82, "confirmation_keys", BYTE),
        field(0x83, "cancel_keys", BYTE),
        field(0x84, "menu_keys", BYTE),
        field(0x85, "correction_keys", BYTE),
        field(0x86, "function_keys", BYTE),
    ])),
    field(tag::DOWNLOAD, "download_parameters", Group(&[SECONDS, field(tag::OCTETS, "block", WORD)])),
    SLOTS,
    UNITS,
    TOKENS,
    CHARACTER_SET,
    NAME,
];

/// Takes the place of the entry with the same tag, after DOWNLOAD FINISH.
pub(super) const FINISH_RESPONSE: &[Definition] = &[field(
    tag::DOWNLOAD,
    "download_termination",
    Group(&[SECONDS, field(tag::OCTETS, "conditions", BITS)]),
)];

/// Takes the place of the entry with the same tag, in BCS mode.
pub(super) const BCS_RESPONSE: &[Definition] =
    &[field(0x81, "direct_units", List(&part("unit", DIRECT_UNIT)))];

pub(super) const EVENTS: &[Definition] = &[
    field(event::KEEP_ALIVE, "keep_alive", UNIT),
    field(event::SIGN_OFF, "sign_off", UNIT),
    field(event::UNIT_ADDED, "unit_added", UNIT),
    field(event::UNIT_REMOVED, "unit_removed", UNIT),
    field(event::CARD_INSERTED, "card_inserted", UNIT),
    field(event::CARD_REMOVED, "card_removed", UNIT),
    field(event::PROTOCOL_ERROR, "protocol_error", code!(ProtocolFault)),
    field(event::KEY, "key", Record(&[part("unit", UNIT), part("code", code!(KeyCode))])),
];

const VERSION: Definition =
    field(discovery::VERSION, "version", Record(&[part("major", BYTE), part("minor", BYTE)]));
const ADDRESS: Definition = field(discovery::ADDRESS, "address", Address);
const PORT: Definition = field(discovery::PORT, "port", WORD);

#[rustfmt::skip]
pub(super) const DISCOVERY: &[Definition] = &[
    field(discovery::REQUEST, "service_request", Group(&[VERSION, ADDRESS, PORT])),
    field(discovery::DESCRIPTION, "service_description", Group(&[
        VERSION,
        ADDRESS,
        field(discovery::MAC, "mac", Bytes),
        field(discovery::NAME, "name", STRING),
        PORT,
        field(discovery::SECURITY, "security", Group(&[field(discovery::TLS, "tls", code!(Security))])),
    ])),
];
