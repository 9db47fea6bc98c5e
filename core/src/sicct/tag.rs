//! The tags of data objects (SICCT 5.5.10.2). Some mean one thing in a command and another in a
//! response. Those that GET STATUS can ask for are the codes of [`super::StatusObject`].

pub(super) const OCTETS: u32 = 0x04;
pub(super) const PRINTABLE: u32 = 0x13;
pub(super) const LABEL: u32 = 0x50;
pub(super) const TEMPLATE: u32 = 0x52;
pub(super) const PPS: u32 = 0x53;
pub(super) const ATR: u32 = 0x5f41;
pub(super) const HISTORICAL_BYTES: u32 = 0x5f52;
pub(super) const INTERFACE_STATUS: u32 = 0x65;
pub(super) const SEQUENCE: u32 = 0x68;
pub(super) const SESSION: u32 = 0x69;
pub(super) const DOWNLOAD: u32 = 0x73;
pub(super) const WAIT: u32 = 0x80;
pub(super) const UNIT: u32 = 0x84;
pub(super) const CHARACTER_SET: u32 = 0x85;
pub(super) const MESSAGE: u32 = 0xa0;
pub(super) const NAME: u32 = 0xa1;
pub(super) const CONTEXT: u32 = 0xa2;

// gemSpec_KT 3.7.2
pub(super) const SECRET: u32 = 0xd4;
pub(super) const CHALLENGE: u32 = 0xd5;
pub(super) const PROOF: u32 = 0xd6;
