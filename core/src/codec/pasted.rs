//! Values as people paste them.

/// Removes what pasting or a spreadsheet puts round a value: blanks, invisible marks, empty cells
/// and a pair of quotes.
pub(crate) fn trim_pasted(text: &str) -> &str {
    let blank = |c: char| {
        c.is_whitespace()
            || matches!(c, '\u{200b}'..='\u{200f}' | '\u{feff}' | '\u{1a}' | ';' | ',')
    };
    let text = text.trim_matches(blank);
    [('"', '"'), ('\'', '\''), ('“', '”'), ('„', '“')]
        .into_iter()
        .find_map(|(open, close)| text.strip_prefix(open)?.strip_suffix(close))
        .map_or(text, |inner| inner.trim_matches(blank))
}
