//! Receipts that customers were given, out of any text and out of QR codes.

use data_encoding::{BASE64, BASE64URL_NOPAD};
use percent_encoding::percent_decode_str;
use serde::{Deserialize, Serialize};

use crate::codec::{decode_text, trim_pasted};
use crate::rksv::payload::HEADER;
use crate::rksv::receipt_list::of_qr_code;
use crate::rksv::scan::{CHAIN_FIELD, Scan};
use crate::rksv::{ChainValue, read_codes};
use crate::verify::Found;
use crate::{Error, rksv};

const PRINTED_START: &str = "_R1-";
/// Eight bytes in base64url.
const HASH_LENGTH: usize = 11;
/// No QR code holds a longer link.
const LINK_LIMIT: usize = 3000;

/// A receipt whose register and number can be read.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Printed {
    pub text: String,
    pub is_from_qr_code: bool,
    /// The place of its file among the inputs.
    pub input: usize,
}

impl Printed {
    pub(super) fn scan(&self) -> Scan {
        Scan::of_any(trim_pasted(&self.text))
    }
}

/// What a receipt may carry in place of its code (RKSV § 11 Abs. 2).
pub(super) struct Link {
    pub text: String,
    /// Makers put the hash in the path, the query or the fragment, so every stretch is tried.
    pub hashes: Vec<[u8; 8]>,
    pub input: usize,
    /// One whole word of it looks like a hash.
    shows_hash: bool,
}

impl Link {
    fn of(text: &str) -> Option<Self> {
        let (scheme, rest) = text.split_once("://").filter(|_| text.len() <= LINK_LIMIT)?;
        let tail = &rest[rest.find(['/', '?', '#'])?..];
        let tail = percent_decode_str(tail).decode_utf8_lossy();
        let decode = |word: &[u8]| <[u8; 8]>::try_from(BASE64URL_NOPAD.decode(word).ok()?).ok();
        let is_random = |word: &str| {
            word.chars().skip(1).any(|c| c.is_ascii_uppercase())
                && word.contains(|c: char| c.is_ascii_lowercase())
        };
        let mut words = tail.split(|c: char| !c.is_ascii_alphanumeric() && !"-_".contains(c));
        let url_safe = tail.replace('+', "-").replace('/', "_");
        scheme.to_ascii_lowercase().starts_with("http").then(|| Self {
            text: text.into(),
            hashes: url_safe.as_bytes().windows(HASH_LENGTH).filter_map(decode).collect(),
            input: 0,
            shows_hash: words.any(|word| decode(word.as_bytes()).is_some() && is_random(word)),
        })
    }
}

/// The link hash of a receipt, as `Receipt::link_hash` gives it, even if its fields are at fault.
pub(super) fn link_hash(row: &rksv::Row) -> Option<[u8; 8]> {
    let mut parts = row.jws.as_deref()?.split('.').skip(1);
    let mut next = || BASE64URL_NOPAD.decode(parts.next()?.as_bytes()).ok();
    let (payload, signature) = (next()?, BASE64.encode(&next()?));
    Some(ChainValue::of([&payload, &b"_"[..], signature.as_bytes()].concat()).0)
}

/// What one file gives.
#[derive(Default)]
pub(super) struct PrintedReceipts {
    pub receipts: Vec<Printed>,
    pub links: Vec<Link>,
    /// How many more are meant as receipts, and cannot be read.
    pub unread: usize,
}

impl PrintedReceipts {
    pub(super) fn len(&self) -> usize {
        self.receipts.len() + self.links.len()
    }

    pub(super) fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Takes the QR codes of a picture or a page. `is_expected` says that it is a customer's receipt, so
    /// that a link which is all that it has must be that receipt's.
    pub(super) fn add_codes(&mut self, found: &Found, is_expected: bool) {
        let mut links = Vec::new();
        for text in found.codes.iter().map(|text| text.trim()) {
            match of_qr_code(text) {
                Some((code, _)) => self.add_receipt(&code, true),
                None => links.extend(Link::of(text)),
            }
        }
        let is_all = is_expected && links.len() == found.codes.len();
        let shown = links.iter().any(|link| link.shows_hash);
        self.links.extend(links.into_iter().filter(|link| link.shows_hash || (is_all && !shown)));
    }

    /// Takes a list, or prose with receipts in it. Fails if it passes a limit.
    pub(super) fn add_text(&mut self, file: &[u8], is_expected: bool) -> Result<(), Error> {
        let text = decode_text(file);
        let entries = match read_codes(file) {
            Err(error) if error.code() == "input.limit" && !text.contains('<') => {
                return Err(error);
            }
            Ok(entries) if entries.iter().all(|it| it.matches(PRINTED_START).count() < 2) => {
                entries
            }
            _ => in_prose(&text)?,
        };
        for entry in &entries {
            let code = within(entry);
            let is_damaged = code.matches('_').count() > 8 || code.starts_with(HEADER);
            if !entry.contains("://") || entry.contains(PRINTED_START) {
                let is_meant = is_damaged || (is_expected && Scan::if_meant(code).is_some());
                if is_meant || is_readable(code) {
                    self.add_receipt(code, false);
                }
            }
        }
        self.add_links(&text, is_expected);
        Ok(())
    }

    /// Among a client's other papers, links count only in a file that has nothing else.
    fn add_links(&mut self, text: &str, is_expected: bool) {
        let lines = || text.lines().map(trim_pasted).filter(|line| !line.is_empty());
        let is_list =
            lines().all(|line| line.starts_with("http") || line.starts_with(PRINTED_START));
        for line in lines().filter(|_| is_expected || is_list) {
            let words = line.split(|c: char| c.is_whitespace() || "\"'<>;,".contains(c));
            // A link that holds a whole receipt has counted as that.
            let words = words.filter(|word| !word.contains(PRINTED_START));
            let links = words.filter_map(|word| Link::of(&word[word.find("http")?..]));
            let is_meant = |link: &Link| link.shows_hash || (is_expected && is_list);
            self.links.extend(links.filter(is_meant));
        }
    }

    fn add_receipt(&mut self, text: &str, is_from_qr_code: bool) {
        match is_readable(text) {
            true => self.receipts.push(Printed { text: text.into(), is_from_qr_code, input: 0 }),
            false => self.unread += 1,
        }
    }
}

fn is_readable(text: &str) -> bool {
    let scan = Scan::if_meant(trim_pasted(text));
    scan.is_some_and(|scan| scan.jws.is_some() && scan.fields.iv().is_some())
}

/// Each receipt in a text that is no plain list, with the lines that it was broken into joined again.
fn in_prose(text: &str) -> Result<Vec<String>, Error> {
    // Enough for a receipt with long ids, and for what indents its lines.
    const REACH: usize = 2000;
    const LIMIT: usize = 100_000;
    let starts: Vec<usize> = text.match_indices(PRINTED_START).map(|(at, _)| at).collect();
    if starts.len() > LIMIT {
        return Err(rksv::messages::limit(LIMIT, rksv::messages::input::LISTED).into());
    }
    let ends = starts.iter().skip(1).copied().chain([text.len()]);
    let first_entry = |(start, end): (&usize, usize)| {
        let stretch = &text[*start..text.floor_char_boundary(end.min(start + REACH))];
        read_codes(stretch.as_bytes()).ok()?.into_iter().next()
    };
    Ok(starts.iter().zip(ends).filter_map(first_entry).collect())
}

/// A printed receipt without the words before and after it in its line.
fn within(line: &str) -> &str {
    let Some(code) = line.find(PRINTED_START).map(|start| &line[start..]) else { return line };
    let Some((signature, _)) = code.match_indices('_').nth(CHAIN_FIELD) else { return code };
    let length = code[signature..].find(|c: char| c.is_whitespace() || "<>\"';,)".contains(c));
    let cut = &code[..length.map_or(code.len(), |length| signature + length)];
    // Typists put blanks into the signature.
    if Scan::of_any(cut).is_whole() { cut } else { code }
}
