//! Inputs for tests and benchmarks. [`Till`] is an RKSV register written from the annex alone, so
//! what it makes is an independent calculation; and it makes any mistake that a test asks for.

mod cutter;
mod device;
mod reference;
mod till;

pub use cutter::Cutter;
pub use data_encoding::{BASE64, BASE64URL, BASE64URL_NOPAD};
pub use device::{Device, with_unknown_algorithm};
pub use reference::{reference_data, skip};
pub use till::{Draft, HEADER, Till, chain_value, edit_payload, export_of, qr_text};

/// The SHA-256 digest.
pub fn sha256(bytes: impl AsRef<[u8]>) -> [u8; 32] {
    <sha2::Sha256 as sha2::Digest>::digest(bytes).into()
}
