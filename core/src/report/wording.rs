//! Numbers, money, spans of time and users' text, as people read them.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use super::Language;

/// Formats a message in `$language`. Both wordings get the same values.
macro_rules! say {
    ($language:expr, $english:literal, $german:literal $(, $value:expr)*) => {
        $language.pick(alloc::format!($english $(, $value)*), alloc::format!($german $(, $value)*))
    };
}
pub(crate) use say;

/// The most characters of a user's text that a message repeats.
const QUOTE_LIMIT: usize = 100;

/// `text` with every control or invisible character written as an escape such as `\n`, so that it
/// can neither steer a terminal nor hide from the reader.
pub fn printable(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for c in text.chars() {
        if is_hidden(c) {
            out.extend(c.escape_default());
        } else {
            out.push(c);
        }
    }
    out
}

/// A control character, or one that takes no room or turns the text round.
pub(crate) fn is_hidden(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{ad}' | '\u{61c}' | '\u{180e}' | '\u{200b}'..='\u{200f}'
            | '\u{2028}'..='\u{202e}' | '\u{2060}'..='\u{206f}' | '\u{feff}'
            | '\u{fff9}'..='\u{fffb}' | '\u{e0000}'..='\u{e007f}')
}

/// As much of `text` as [`quoted`] looks at.
pub(crate) fn quotable(text: &str) -> &str {
    if text.len() <= QUOTE_LIMIT {
        return text;
    }
    text.char_indices().nth(QUOTE_LIMIT + 1).map_or(text, |(end, _)| &text[..end])
}

fn shortened(text: &str) -> String {
    match text.char_indices().nth(QUOTE_LIMIT) {
        Some((end, _)) => printable(&text[..end]) + "…",
        None => printable(text),
    }
}

pub(crate) fn quoted(text: &str) -> String {
    format!("\"{}\"", shortened(text))
}

pub(crate) fn number(value: impl Into<u128>, language: Language) -> String {
    let digits = value.into().to_string();
    let mut out = String::new();
    for (index, digit) in digits.chars().enumerate() {
        if index > 0 && (digits.len() - index).is_multiple_of(3) {
            out.push(language.pick(',', '.'));
        }
        out.push(digit);
    }
    out
}

/// Cents as euros, without the currency.
pub(crate) fn euros(cents: i128, language: Language) -> String {
    let sign = if cents < 0 { "-" } else { "" };
    let whole = number(cents.unsigned_abs() / 100, language);
    let point = language.pick('.', ',');
    format!("{sign}{whole}{point}{:02}", cents.unsigned_abs() % 100)
}

/// Cents as people read them, such as `1,234.50 EUR`.
#[doc(hidden)]
pub fn money(cents: i128, language: Language) -> String {
    euros(cents, language) + " EUR"
}

pub(crate) fn duration(seconds: u64, language: Language) -> String {
    let days = if seconds >= 100 * 3600 { seconds / 86_400 } else { 0 };
    let units = [
        (days, language.pick("days", "Tage")),
        (seconds / 3600 - days * 24, "h"),
        (seconds / 60 % 60, "min"),
        (seconds % 60, "s"),
    ];
    let parts: Vec<String> = units
        .iter()
        .filter(|(value, _)| *value > 0)
        .map(|(value, unit)| format!("{value} {unit}"))
        .collect();
    if parts.is_empty() { "0 s".into() } else { parts.join(" ") }
}

#[cfg(test)]
mod tests {
    use super::*;
    use Language::{English, German};

    #[test]
    fn money_follows_the_language() {
        assert_eq!(money(123_456_789, English), "1,234,567.89 EUR");
        assert_eq!(money(-100_005, German), "-1.000,05 EUR");
        assert_eq!(money(-5, English), "-0.05 EUR");
    }

    #[test]
    fn durations_keep_hours_up_to_a_hundred() {
        assert_eq!(duration(48 * 3600 + 1, English), "48 h 1 s");
        assert_eq!(duration(121 * 3600 + 120, German), "5 Tage 1 h 2 min");
    }

    #[test]
    fn control_and_direction_characters_become_visible() {
        assert_eq!(printable("ä\n\u{1b}[2J\u{202e}"), "ä\\n\\u{1b}[2J\\u{202e}");
    }
}
