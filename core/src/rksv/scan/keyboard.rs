//! Undoes what a barcode scanner types when its keyboard layout is not the computer's.
//!
//! A scanner sends keys, not characters. Every receipt begins with `_R1-`, and what became of that
//! tells which mix-up it was.

use alloc::string::String;
use alloc::vec::Vec;

use super::{CHAIN_FIELD, COUNTER_FIELD, has_time};
use crate::report::Phrase;
use crate::rksv::messages::format as says;

/// The characters of the same keys, first without Shift and then with it.
const US: &str = "`1234567890-=qwertyuiop[]\\asdfghjkl;'zxcvbnm,./\
                  ~!@#$%^&*()_+QWERTYUIOP{}|ASDFGHJKL:\"ZXCVBNM<>?";
const GERMAN: &str = "^1234567890ß´qwertzuiopü+#asdfghjklöäyxcvbnm,.-\
                      °!\"§$%&/()=?`QWERTZUIOPÜ*'ASDFGHJKLÖÄYXCVBNM;:_";

/// The dead keys of the German layout, the letters that they join, and what they make of them.
const DEAD_KEYS: [(char, &str, &str); 2] =
    [('`', "aeiouAEIOU", "àèìòùÀÈÌÒÙ"), ('´', "aeiouyAEIOUY", "áéíóúýÁÉÍÓÚÝ")];

/// The scanner's layout and the computer's.
const MIX_UPS: [(&str, &str, Phrase); 3] =
    [(US, GERMAN, says::US_ON_GERMAN), (GERMAN, US, says::GERMAN_ON_US), (US, US, says::CAPS_LOCK)];

/// The text that the scanner read, and what had garbled it. None unless it is garbled in a known way.
pub(super) fn restore(typed: &str) -> Option<(String, Phrase)> {
    let typed = without_symbology(typed);
    if !typed.starts_with('?') && !typed.starts_with("_r") {
        return None;
    }
    let caps_lock = typed[1..].starts_with('r');
    MIX_UPS.into_iter().find_map(|(scanner, computer, cause)| {
        let keys = typed.chars().map(|c| if caps_lock { other_case(c) } else { c });
        let read = |c| computer.chars().zip(scanner.chars()).find(|(key, _)| *key == c);
        let text: String =
            keys.flat_map(keystrokes).map(|c| read(c).map_or(c, |(_, meant)| meant)).collect();
        let fits = text.starts_with("_R1-") && has_time(&text);
        fits.then(|| (if computer == GERMAN { padded(&text) } else { text }, cause))
    })
}

/// Some scanners first name the kind of code: `]Q1` for QR (ISO/IEC 15424), in any of the layouts.
pub(super) fn without_symbology(typed: &str) -> &str {
    let rest = typed.strip_prefix([']', '+']).and_then(|rest| rest.strip_prefix(['Q', 'q']));
    rest.and_then(|rest| rest.strip_prefix(|c: char| c.is_ascii_digit())).unwrap_or(typed)
}

fn other_case(c: char) -> char {
    match c {
        'ß' => c,
        _ if c.is_uppercase() => c.to_lowercase().next().unwrap_or(c),
        _ => c.to_uppercase().next().unwrap_or(c),
    }
}

fn keystrokes(c: char) -> impl Iterator<Item = char> {
    let joined = DEAD_KEYS.iter().find_map(|(dead, letters, joined)| {
        letters.chars().zip(joined.chars()).find(|(_, one)| *one == c).map(|(own, _)| (*dead, own))
    });
    joined.map(|(dead, _)| dead).into_iter().chain([joined.map_or(c, |(_, letter)| letter)])
}

/// `=` arrives as a dead key, which some systems swallow when it is doubled or comes last.
fn padded(text: &str) -> String {
    let mut fields: Vec<String> = text.split('_').map(String::from).collect();
    for index in [COUNTER_FIELD, CHAIN_FIELD + 1] {
        // A counter that was signed without padding must stay so.
        let lost = |field: &&mut String| index != COUNTER_FIELD || field.ends_with('=');
        if let Some(field) = fields.get_mut(index).filter(lost) {
            field.extend(core::iter::repeat_n('=', field.len().wrapping_neg() % 4));
        }
    }
    fields.join("_")
}
