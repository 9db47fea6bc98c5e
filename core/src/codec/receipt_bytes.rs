//! The characters in a receipt. The RKSV prescribes UTF-8 (Anlage Z 12), but registers on Windows sign
//! and hash Windows-1252. Such bytes are evidence, so the audit must show them and name the mistake.

use alloc::borrow::Cow;
use alloc::vec::Vec;

use encoding_rs::Encoding;

/// What the bytes of a receipt, or of one of its fields, say. Not for files.
pub(crate) fn receipt_text(bytes: &[u8]) -> Cow<'_, str> {
    core::str::from_utf8(bytes).map_or_else(|_| as_on_windows(bytes), Cow::from)
}

fn as_on_windows(bytes: &[u8]) -> Cow<'_, str> {
    #[cfg(feature = "files")]
    return encoding_rs::WINDOWS_1252.decode_without_bom_handling(bytes).0;
    #[cfg(not(feature = "files"))]
    return encoding_rs::mem::decode_latin1(bytes);
}

/// The bytes that such a register makes of `text`, with `?` for a character that it lacks, as Java and
/// .NET write it.
pub(crate) fn to_latin1(text: &str) -> Vec<u8> {
    let beyond_latin1 = |c| (0x80..0xa0).find(|byte| as_on_windows(&[*byte]).starts_with(c));
    text.chars()
        .map(|c| u8::try_from(c).ok().or_else(|| beyond_latin1(c)).unwrap_or(b'?'))
        .collect()
}

/// The length of the longest byte order mark.
const MARK_LENGTH: usize = 3;

/// A file of receipts that arrives in chunks. One with a byte order mark is decoded; any other passes
/// as it is, because its bytes are what was signed.
#[derive(Default)]
pub(crate) struct ReceiptFile {
    /// The first bytes, until they could hold a mark.
    head: Vec<u8>,
    begun: bool,
    mark: Option<&'static Encoding>,
    #[cfg(feature = "files")]
    decoder: Option<encoding_rs::Decoder>,
}

impl ReceiptFile {
    /// The encoding that the file's mark names.
    pub(crate) fn mark(&self) -> Option<&'static Encoding> {
        self.mark
    }

    pub(crate) fn push<'a>(&mut self, chunk: &'a [u8], last: bool) -> Cow<'a, [u8]> {
        if self.begun {
            return self.decode(chunk, last);
        }
        self.head.extend_from_slice(chunk);
        if self.head.len() < MARK_LENGTH && !last {
            return Cow::Borrowed(&[]);
        }
        let head = core::mem::take(&mut self.head);
        let (mark, length) = Encoding::for_bom(&head).unzip();
        (self.begun, self.mark) = (true, mark);
        self.decode(&head[length.unwrap_or(0)..], last).into_owned().into()
    }

    #[cfg(feature = "files")]
    fn decode<'a>(&mut self, chunk: &'a [u8], last: bool) -> Cow<'a, [u8]> {
        let Some(mark) = self.mark else { return chunk.into() };
        let decoder = self.decoder.get_or_insert_with(|| mark.new_decoder_without_bom_handling());
        let mut text = alloc::string::String::new();
        super::decode_more(decoder, chunk, last, &mut text);
        text.into_bytes().into()
    }

    #[cfg(not(feature = "files"))]
    fn decode<'a>(&mut self, chunk: &'a [u8], _: bool) -> Cow<'a, [u8]> {
        chunk.into()
    }
}
