//! Undoes what happens to a receipt's text in a web address, in a word processor, and when it is read
//! from paper. Only characters are changed that no sound receipt has in that place, and the signature
//! then shows whether the guess was right.

use alloc::string::String;
use alloc::vec::Vec;

use super::printed::{self, is_base32};
use super::{CHAIN_FIELD, COUNTER_FIELD, Scan};
use crate::report::{Phrase, Weight};
use crate::rksv::messages::format as says;

const TIME_FIELD: usize = 4;
const SIGNATURE_FIELD: usize = CHAIN_FIELD + 1;
const ENCODED_FIELDS: [usize; 3] = [COUNTER_FIELD, CHAIN_FIELD, SIGNATURE_FIELD];
const DASHES: [char; 5] = ['\u{2010}', '\u{2011}', '\u{2013}', '\u{2014}', '\u{2212}'];

type Repair = fn(&mut [String]);

const REPAIRS: [(Repair, Phrase); 5] = [
    (unescape, says::ESCAPED),
    (restore_hyphens, says::DASHES),
    (restore_plus, says::LOST_PLUS),
    (remove_blanks, says::SPACED),
    (swap_look_alikes, says::MISREAD),
];

/// None unless the text has a fault, and has none once it is repaired.
pub(super) fn restore(text: &str) -> Option<Scan> {
    let mut fields: Vec<String> = text.split('_').map(String::from).collect();
    if fields.len() != SIGNATURE_FIELD + 1 || !text.starts_with("_R") {
        return None;
    }
    let (typed, mut text, mut issue) = (text, String::from(text), None);
    for (repair, cause) in REPAIRS {
        repair(&mut fields);
        let repaired = fields.join("_");
        if repaired != text {
            issue = Some(issue.unwrap_or_else(|| says::RETYPED.issue()).and(cause));
            text = repaired;
        }
    }
    let issue = issue?;
    let mut scan = printed::scan(&text);
    let is_repaired = is_sound(&scan) && !is_sound(&printed::scan(typed));
    scan.issues.push(issue);
    is_repaired.then_some(scan)
}

fn is_sound(scan: &Scan) -> bool {
    scan.is_whole() && scan.issues.iter().all(|issue| issue.weight != Weight::Error)
}

/// An id may hold a `%`, so the other fields must show the escapes.
fn unescape(fields: &mut [String]) {
    if fields[TIME_FIELD..].iter().any(|field| field.contains('%')) {
        for field in fields {
            *field = percent_encoding::percent_decode_str(field).decode_utf8_lossy().into();
        }
    }
}

/// An id may hold a dash, so there it is replaced only if the one in `R1-` was.
fn restore_hyphens(fields: &mut [String]) {
    let first = if fields[1].contains(DASHES) { 1 } else { TIME_FIELD };
    for field in fields[first..].iter_mut().filter(|field| field.contains(DASHES)) {
        *field = field.replace(DASHES, "-");
    }
}

/// A blank in a field that has the right length with it.
fn restore_plus(fields: &mut [String]) {
    if !is_base32(&fields[SIGNATURE_FIELD]) {
        for index in ENCODED_FIELDS {
            if fields[index].len().is_multiple_of(4) && fields[index].contains(' ') {
                fields[index] = fields[index].replace(' ', "+");
            }
        }
    }
}

fn remove_blanks(fields: &mut [String]) {
    if is_base32(&fields[SIGNATURE_FIELD]) && fields[CHAIN_FIELD].len() > 12 {
        for (index, field) in fields.iter_mut().enumerate() {
            let is_id = (2..TIME_FIELD).contains(&index);
            field.retain(|c| !matches!(c, '\r' | '\n') && (is_id || !c.is_whitespace()));
        }
    }
}

/// Base32 has no 0, 1 and 8, and the time and the amounts have no letters but the `T`.
fn swap_look_alikes(fields: &mut [String]) {
    if !is_base32(&fields[SIGNATURE_FIELD]) || fields[CHAIN_FIELD].len() <= 12 {
        return;
    }
    let swap = |field: &mut String, from: &str, to: &str| {
        let other = |c| from.chars().zip(to.chars()).find(|(one, _)| *one == c).map(|(_, to)| to);
        *field = field.chars().map(|c| other(c).unwrap_or(c)).collect();
    };
    for index in ENCODED_FIELDS {
        swap(&mut fields[index], "018", "OIB");
    }
    for field in &mut fields[TIME_FIELD..COUNTER_FIELD] {
        swap(field, "OoIlSB", "001158");
    }
    if !fields[COUNTER_FIELD + 1].contains(':') {
        swap(&mut fields[COUNTER_FIELD + 1], "OoIl", "0011");
    }
}
