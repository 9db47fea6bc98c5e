//! Bytes in hexadecimal, as tools print them and people paste them.

use data_encoding::HEXUPPER_PERMISSIVE;

use crate::prelude::*;

/// Takes `80420100`, `80 42`, `80:42`, `0x80, 0x42` and `80h 42h`, after an arrow such as `>` or `<=`.
pub(crate) fn read(text: &str) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    for word in words(text) {
        bytes.extend(HEXUPPER_PERMISSIVE.decode(word.as_bytes()).ok()?);
    }
    Some(bytes).filter(|bytes| !bytes.is_empty())
}

/// The groups of digits, without their marks.
fn words(text: &str) -> impl Iterator<Item = &str> {
    let text = text.trim_start_matches(|c: char| c.is_whitespace() || "<>=-".contains(c));
    text.split(|c: char| c.is_whitespace() || ":,-\"'[]{}".contains(c)).map(|word| {
        let bare = word.strip_prefix("0x").or(word.strip_prefix("0X")).or(word.strip_suffix('h'));
        bare.unwrap_or(word)
    })
}

/// As [`str::lines`], but a carriage return alone ends a line too, as it does in a serial log.
pub(crate) fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines().flat_map(|line| line.split('\r'))
}

/// Each line without what follows a `#`.
pub(crate) fn bare_lines(text: &str) -> impl Iterator<Item = &str> {
    lines(text).map(|line| line.split('#').next().unwrap_or_default())
}

/// Whether `text` is hexadecimal, but for a slip at most. A file's name and a receipt have marks that
/// no dump has.
pub(crate) fn is_meant(text: &str) -> bool {
    let all = || bare_lines(text).flat_map(words).flat_map(str::chars);
    let digits = all().filter(char::is_ascii_hexdigit).count();
    digits > 0 && 8 * digits >= 7 * all().count() && !all().any(|c| "._/\\".contains(c))
}

/// The first slip, and where it is. The digits are not repeated, since they may hold a PIN.
pub(crate) fn slip(text: &str) -> Option<Problem> {
    bare_lines(text).zip(1..).find_map(|(line, number)| {
        words(line).find_map(|word| {
            let (offset, kind) = match word.find(|c: char| !c.is_ascii_hexdigit()) {
                Some(offset) => (offset, &says::NOT_HEX),
                None if word.len().is_multiple_of(2) => return None,
                None => (0, &says::ODD_HEX),
            };
            let start = word.as_ptr().addr() - line.as_ptr().addr();
            let column = line[..start + offset].chars().count() + 1;
            Some(usage(kind.issue().show("line", number).show("column", column)))
        })
    })
}
