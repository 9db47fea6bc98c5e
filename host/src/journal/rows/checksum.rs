//! The checksum of a row. It shows damage that no signature or chain value would, as in a till's record.

use rusqlite::types::Value;
use sha2::{Digest, Sha256};

/// Over a row's columns between `position` and `checksum`, in the table's order: the first 8 bytes of
/// SHA-256 over each value's type, length and bytes.
pub(in crate::journal) fn checksum(values: &[Value]) -> i64 {
    let mut digest = Sha256::new();
    let mut add = |kind: u8, bytes: &[u8]| {
        digest.update([kind]);
        digest.update((bytes.len() as u64).to_be_bytes());
        digest.update(bytes);
    };
    for value in values {
        match value {
            Value::Null => add(0, &[]),
            Value::Integer(number) => add(1, &number.to_be_bytes()),
            Value::Real(number) => add(2, &number.to_be_bytes()),
            Value::Text(text) => add(3, text.as_bytes()),
            Value::Blob(bytes) => add(4, bytes),
        }
    }
    i64::from_be_bytes(digest.finalize().first_chunk().copied().unwrap_or_default())
}
