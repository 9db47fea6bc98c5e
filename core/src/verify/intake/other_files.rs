//! Files in which no reader finds receipts. Some are harmless, such as a manual or a key file. Others
//! may hold receipts in a form that is not read, and then no verdict on the rest can be `valid`.

use memchr::memmem;

use crate::Error;
use crate::codec::decode_text;
use crate::insika::xml::messages::OTHER_ROOT;
use crate::report::{Issue, Phrase};
use crate::rksv::messages::input::{IS_KEY_FILE, IS_STATE};
use crate::verify::{Keys, messages as says};

/// How much of a file is kept to be looked at as a whole.
const KEPT_SIZE: usize = 1 << 16;
/// How the records begin that a journal writes beside its export.
pub(super) const RECORDS_START: &[u8] = b"{\"JWS-Kompakt\":\"";
const RECORDS_MEMBERS: [&str; 4] =
    ["\"Anfrage-ID\":", "\"Stillgelegt\":", "\"Schlussbeleg\":", "\"Daten\":"];

/// The JWS header of every receipt, and the elements of INSIKA's records.
const STORED_RECEIPT: [&str; 4] =
    ["eyJhbGciOiJFUzI1NiJ9.", "\"Belege-kompakt\":", "transactionEncoded>", "reportEncoded>"];
/// A manual may name these, but a file of data that has them is about receipts.
const MEMBERS: [&str; 4] = ["Belege-", "Belegnummer", "Sig-Voriger-Beleg", "<insika"];
const PRINTED_RECEIPT: &str = "_R1-AT";
/// More than the longest mark, and more than a printed receipt needs to be told from a mention.
const OVERLAP: usize = 200;
/// Longer than an AES key, and shorter than a signature or a line of wrapped base64.
const ENCODED_RUN: usize = 60;

/// The size of a bare AES key, and too small for a part of any receipt.
const TOO_SHORT: u64 = 32;

/// What operating systems leave in folders: AppleDouble, `.DS_Store`, `Thumbs.db` with the older
/// office documents, and shortcuts.
const HARMLESS: [&[u8]; 4] =
    [b"\0\x05\x16\x07", b"\0\0\0\x01Bud1", b"\xd0\xcf\x11\xe0", b"L\0\0\0\x01\x14\x02"];
/// 7-Zip, RAR, xz, bzip2, Zstandard, a split zip file, and OpenSSL's and age's encryption.
const UNKNOWN_ARCHIVES: [&[u8]; 8] = [
    b"7z\xbc\xaf",
    b"Rar!",
    b"\xfd7zXZ",
    b"BZh",
    b"\x28\xb5\x2f\xfd",
    b"PK\x07\x08",
    b"Salted__",
    b"age-encryption",
];

pub(super) enum OtherFile {
    /// With a note for the report.
    Harmless(Option<Phrase>),
    /// With why it was not read.
    Doubtful(Error),
}

/// Looks for signs of receipts in all of a file.
#[derive(Default)]
pub(super) struct Signs {
    kept: Vec<u8>,
    pub size: u64,
    /// The last bytes, without zeros. Without those, ASCII in UTF-16 is ASCII.
    window: Vec<u8>,
    pub stored_receipt: bool,
    pub printed_receipt: bool,
    member: bool,
    encoded: bool,
}

impl Signs {
    pub(super) fn push(&mut self, chunk: &[u8]) {
        self.size += chunk.len() as u64;
        self.kept.extend(chunk.iter().take(KEPT_SIZE - self.kept.len()));
        self.window.drain(..self.window.len().saturating_sub(OVERLAP));
        self.window.extend(chunk.iter().filter(|byte| **byte != 0));
        let window = &self.window[..];
        let has = |mark: &&str| memmem::find(window, mark.as_bytes()).is_some();
        self.stored_receipt = self.stored_receipt || STORED_RECEIPT.iter().any(has);
        self.member = self.member || MEMBERS.iter().any(has);
        self.printed_receipt = self.printed_receipt
            || memmem::find_iter(window, PRINTED_RECEIPT).any(|at| {
                let line = window[at..].iter().take(OVERLAP).take_while(|byte| **byte != b'\n');
                line.filter(|byte| **byte == b'_').count() > 8
            });
        let in_base64 = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'+';
        self.encoded = self.encoded
            || window.split(|byte| !in_base64(byte) && *byte != b'/').any(|run| {
                run.len() >= ENCODED_RUN
                    && run.iter().filter(|byte| byte.is_ascii_uppercase()).count() > run.len() / 5
                    && run.iter().any(u8::is_ascii_lowercase)
            });
    }

    pub(super) fn show_receipts(&self) -> bool {
        self.stored_receipt || self.printed_receipt
    }

    /// `refusal` is what the readers said.
    pub(super) fn judge(&self, refusal: &Error) -> OtherFile {
        let (issue, bytes) = (refusal.clone().into_issue(), &self.kept[..]);
        let text = decode_text(bytes);
        let begins = |marks: &[&[u8]]| marks.iter().any(|mark| bytes.starts_with(mark));
        let is_records = bytes.starts_with(RECORDS_START)
            && RECORDS_MEMBERS.iter().any(|member| text.contains(member));
        if is_records || issue.has(IS_STATE) {
            return OtherFile::Harmless(None);
        }
        if begins(&UNKNOWN_ARCHIVES) || bytes.get(257..262) == Some(b"ustar") {
            return OtherFile::Doubtful(says::ARCHIVE.issue().and(says::UNKNOWN_ARCHIVE).into());
        }
        // A PDF is for people to read, and often shows the start receipt.
        let is_pdf = bytes.starts_with(b"%PDF");
        let is_harmless = if self.stored_receipt || (self.printed_receipt && !is_pdf) {
            false
        } else if issue.has(IS_KEY_FILE) || self.is_keys() {
            return OtherFile::Harmless(Some(says::KEYS_NOT_USED));
        } else if text.contains(|c: char| c.is_control() && !"\t\n\r\x0c\x1a".contains(c)) {
            is_pdf || begins(&HARMLESS) || self.size <= TOO_SHORT
        } else {
            is_pdf || self.is_harmless_text(text.trim(), &issue)
        };
        if is_harmless { OtherFile::Harmless(None) } else { OtherFile::Doubtful(refusal.clone()) }
    }

    fn is_keys(&self) -> bool {
        let is_whole = self.size == self.kept.len() as u64;
        is_whole && matches!(Keys::new().add_if_keys(&self.kept), Ok(Some(_)))
    }

    fn is_harmless_text(&self, text: &str, refusal: &Issue) -> bool {
        let after_bracket = text.strip_prefix('[').map(str::trim_start);
        let is_json = text.starts_with('{')
            || after_bracket.is_some_and(|rest| !rest.starts_with(|c| !"\"{[]".contains(c)));
        if text.is_empty()
            || text == "null"
            || (self.encoded && !text.contains("PGP SIGNATURE-----"))
        {
            false
        } else if is_json {
            let is_whole = serde_json::from_str::<serde::de::IgnoredAny>(text).is_ok();
            is_whole && text.contains('"') && !self.member
        } else if text.starts_with("<?xml") {
            refusal.has(OTHER_ROOT) && !self.member
        } else {
            true
        }
    }
}
