//! Encodings that belong to no one standard.

pub(crate) mod as_text;
pub(crate) mod base64;
pub(crate) mod bcd;
pub(crate) mod ber;
pub(crate) mod json;
pub(crate) mod members;
mod pasted;
pub(crate) mod receipt_bytes;
pub(crate) mod simple_tlv;

use alloc::string::String;

pub(crate) use self::pasted::trim_pasted;

/// The text of a file in UTF-8, or in the UTF-16 that its byte order mark names. A byte that makes no
/// character becomes U+FFFD.
pub fn decode_text(bytes: &[u8]) -> String {
    #[cfg(feature = "files")]
    return encoding_rs::UTF_8.decode(bytes).0.into_owned();
    #[cfg(not(feature = "files"))]
    return String::from_utf8_lossy(bytes).trim_start_matches('\u{feff}').into();
}

/// Appends the text of a file's next chunk.
#[cfg(feature = "std")]
pub(crate) fn decode_more(
    decoder: &mut encoding_rs::Decoder,
    chunk: &[u8],
    last: bool,
    text: &mut String,
) {
    text.reserve(decoder.max_utf8_buffer_length(chunk.len()).unwrap_or(0));
    // With that much room it takes the whole chunk.
    _ = decoder.decode_to_string(chunk, text, last);
}
