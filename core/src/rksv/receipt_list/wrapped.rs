//! Joins the lines of a receipt that was broken to the width of its paper or of an e-mail.

use crate::codec::trim_pasted;
use crate::rksv::scan::Scan;

/// No receipt that FinanzOnline takes is longer, in any of its forms.
const LENGTH_LIMIT: usize = 1600;
/// What is printed beside a code, and is easily copied with it.
const PRINTED_WORDS: [&str; 3] =
    ["Sicherheitseinrichtung ausgefallen", "Trainingsbuchung", "Stornobuchung"];

/// A line that begins a receipt, and the lines after it.
#[derive(Default)]
pub(super) struct Wrapped {
    lines: Vec<String>,
    length: usize,
}

impl Wrapped {
    pub(super) fn has_begun(&self) -> bool {
        !self.lines.is_empty()
    }

    /// Gives the entries that are settled by this line.
    pub(super) fn push(&mut self, line: &str) -> Vec<String> {
        let (line, text) = (line.trim_end_matches(['\r', '\n']), trim_pasted(line));
        if text.is_empty() || PRINTED_WORDS.contains(&text) {
            return Vec::new();
        }
        let begins = text.contains("_R1-") || text.starts_with("eyJhbGci");
        let ends = begins || self.length + line.len() > LENGTH_LIMIT;
        let mut entries = if ends { self.finish() } else { Vec::new() };
        if begins || self.has_begun() {
            self.length += line.len();
            self.lines.push(line.into());
        } else {
            entries.push(line.into());
        }
        entries
    }

    /// The fewest lines that make a whole receipt become one entry. All others stay as they are.
    pub(super) fn finish(&mut self) -> Vec<String> {
        let mut lines = core::mem::take(self).lines;
        if lines.len() < 2 {
            return lines;
        }
        let indent = &lines[0][..lines[0].len() - lines[0].trim_start().len()];
        let mut joined = String::new();
        let last = lines.iter().position(|line| {
            // A blank at a break counts only inside the two ids.
            let is_in_id = |text: &str| (2..=3).contains(&text.matches('_').count());
            let line = line.strip_prefix(indent).unwrap_or(line);
            joined += if is_in_id(&joined) { line } else { line.trim_start() };
            if !is_in_id(&joined) {
                joined.truncate(joined.trim_end().len());
            }
            Scan::of_any(trim_pasted(&joined)).is_whole()
        });
        if let Some(last) = last {
            lines.splice(..=last, [joined]);
        }
        lines
    }
}
