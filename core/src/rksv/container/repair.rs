//! JSON as people edit it by hand, made into JSON.

use alloc::string::String;
use alloc::vec::Vec;

use zeroize::Zeroizing;

use crate::report::{Issue, Official, Phrase};
use crate::rksv::messages::signing::{
    COMMENT, FILE_SPELLING, LAST_COMMA, LINE_BREAK, OTHER_QUOTES,
};

/// What word processors make of a quotation mark.
const TYPOGRAPHIC: [char; 3] = ['“', '”', '„'];

/// The text without comments, commas before a closing bracket, line breaks inside strings and
/// other quotation marks; and the first place of each of those. Every line keeps its number, so
/// that a fault that remains is reported where it is.
pub(super) fn repair(text: &str) -> (Zeroizing<String>, Vec<Issue>) {
    let mut json = Zeroizing::new(String::with_capacity(2 * text.len()));
    let (mut issues, mut rest) = (Vec::<Issue>::new(), text);
    let mut note = |cause: Phrase, rest: &str| {
        if !issues.iter().any(|issue| issue.has(cause)) {
            let line = text[..text.len() - rest.len()].matches('\n').count() + 1;
            let issue = FILE_SPELLING.issue().and(cause).show("line", line);
            // The ministry's verifier allows comments.
            issues.push(if cause == COMMENT { issue.officially(Official::Passes) } else { issue });
        }
    };
    // The place of a comma that no value has followed yet, in the JSON and in the text.
    let mut comma = None;
    while let Some(first) = rest.chars().next() {
        let mut length = first.len_utf8();
        if let Some(comment) = comment(rest) {
            note(COMMENT, rest);
            json.extend(comment.matches('\n'));
            length = comment.len();
        } else if let Some((value, whole)) = string(rest) {
            if first != '"' {
                note(OTHER_QUOTES, rest);
            }
            if value.contains(['\r', '\n', '\t']) {
                note(LINE_BREAK, rest);
            }
            json.push('"');
            json.extend(value.split(['\r', '\n', '\t']));
            json.push('"');
            json.extend(value.matches('\n'));
            (length, comma) = (whole, None);
        } else if first.is_whitespace() {
            json.push(first);
        } else {
            if let Some((place, rest)) = comma.take().filter(|_| matches!(first, '}' | ']')) {
                note(LAST_COMMA, rest);
                json.replace_range(place..=place, " ");
            }
            comma = (first == ',').then_some((json.len(), rest));
            json.push(first);
        }
        rest = &rest[length..];
    }
    (json, issues)
}

/// The comment with which the text begins.
fn comment(text: &str) -> Option<&str> {
    let end = match text.get(..2)? {
        "//" => text.find('\n'),
        "/*" => text[2..].find("*/").map(|at| at + 4),
        _ => return None,
    };
    Some(&text[..end.unwrap_or(text.len())])
}

/// The content and the whole length of the string with which the text begins. One that is never
/// closed takes the rest.
fn string(text: &str) -> Option<(&str, usize)> {
    let open =
        text.chars().next().filter(|c| matches!(c, '"' | '\'') || TYPOGRAPHIC.contains(c))?;
    let (start, mut escaped) = (open.len_utf8(), false);
    for (at, c) in text.char_indices().skip(1) {
        let closes = if TYPOGRAPHIC.contains(&open) { TYPOGRAPHIC.contains(&c) } else { c == open };
        if closes && !escaped {
            return Some((&text[start..at], at + c.len_utf8()));
        }
        escaped = c == '\\' && !escaped;
    }
    Some((&text[start..], text.len()))
}
