//! Base64 that was copied out of JSON, a URL or a web page, and kept their escapes.

use alloc::string::String;

use zeroize::Zeroizing;

/// Each escape of a character that base64 or PEM has, in lower case.
const ESCAPES: [(&str, &str); 25] = [
    ("\\/", "/"),
    ("\\n", "\n"),
    ("\\r", "\r"),
    ("\\t", "\t"),
    ("\\=", "="),
    ("\\u002b", "+"),
    ("\\u002f", "/"),
    ("\\u003d", "="),
    ("%0a", "\n"),
    ("%0d", "\r"),
    ("%20", " "),
    ("%2b", "+"),
    ("%2f", "/"),
    ("%3d", "="),
    ("&#10;", "\n"),
    ("&#13;", "\r"),
    ("&#43;", "+"),
    ("&#47;", "/"),
    ("&#61;", "="),
    ("&#xa;", "\n"),
    ("&#xd;", "\r"),
    ("&#x2b;", "+"),
    ("&#x2f;", "/"),
    ("&#x3d;", "="),
    ("&nbsp;", " "),
];

/// The text without those escapes, and without the invisible marks that word processors add.
pub(crate) fn unescape(mut text: &str) -> Zeroizing<String> {
    let mut plain = Zeroizing::new(String::with_capacity(text.len()));
    while let Some(first) = text.chars().next() {
        let begins = |(escape, _): &&(&str, &str)| {
            text.get(..escape.len()).is_some_and(|head| head.eq_ignore_ascii_case(escape))
        };
        let mut length = first.len_utf8();
        match first {
            '\\' | '%' | '&' => match ESCAPES.iter().find(begins) {
                Some((escape, meaning)) => {
                    plain.push_str(meaning);
                    length = escape.len();
                }
                // Text that was escaped twice has two backslashes.
                None if text.starts_with("\\\\") => {}
                None => plain.push(first),
            },
            '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}' => {}
            _ if first.is_whitespace() && !first.is_ascii() => plain.push(' '),
            _ => plain.push(first),
        }
        text = &text[length..];
    }
    plain
}

/// Whether it belongs to either alphabet of base64. The padding does not.
pub(crate) fn is_base64(c: char) -> bool {
    c.is_ascii_alphanumeric() || matches!(c, '+' | '/' | '-' | '_')
}
