//! Bytes in hexadecimal, as tools print them and people paste them.

use data_encoding::HEXUPPER_PERMISSIVE;

/// Takes `80420100`, `80 42`, `80:42`, `0x80, 0x42` and `80h 42h`, after an arrow such as `>` or `<=`.
pub(crate) fn read(text: &str) -> Option<Vec<u8>> {
    let text = text.trim_start_matches(|c: char| c.is_whitespace() || "<>=-".contains(c));
    let words = text.split(|c: char| c.is_whitespace() || ":,-\"'[]{}".contains(c));
    let digits = |word: &str| {
        let bare = word.strip_prefix("0x").or(word.strip_prefix("0X")).or(word.strip_suffix('h'));
        HEXUPPER_PERMISSIVE.decode(bare.unwrap_or(word).as_bytes()).ok()
    };
    let bytes = words.map(digits).collect::<Option<Vec<_>>>()?.concat();
    (!bytes.is_empty()).then_some(bytes)
}

/// As [`str::lines`], but a carriage return alone ends a line too, as it does in a serial log.
pub(crate) fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines().flat_map(|line| line.split('\r'))
}
