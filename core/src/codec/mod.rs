//! Encodings that belong to no one standard.

pub(crate) mod as_text;
pub(crate) mod base64;
pub(crate) mod bcd;
pub(crate) mod ber;
pub(crate) mod json;
pub(crate) mod members;
pub(crate) mod simple_tlv;
pub(crate) mod text;
