//! Lists of loose receipts: one a line, or a JSON array of strings.

mod wrapped;

use self::wrapped::Wrapped;
use super::Form;
use super::messages::{format as says, input, limit};
use super::scan::{CHAIN_FIELD, Scan};
use crate::Error;
use crate::codec::json::{DEPTH_LIMIT, Fault, STRING_LIMIT, Token, Tokenizer};
use crate::codec::receipt_bytes::{ReceiptFile, receipt_text};
use crate::codec::trim_pasted;
use crate::report::Issue;

/// How many entries may come before the first that looks like a receipt.
const LEAD_LIMIT: usize = 20;

/// The most entries that are held in memory together. An audit streams a list of any length.
const LIST_LIMIT: usize = 100_000;

/// No QR text is shorter.
const SHORTEST_RECEIPT: usize = 100;
/// A longer one may be a piece of a signature.
const LONGEST_WORD: usize = 24;

/// The receipts in a file of QR texts, OCR texts or JWS, unchecked and without the blanks and
/// quotes round them. The file has one a line, or is a JSON array, with at most 100,000 entries.
/// A receipt that is broken into several lines, as on paper, is joined again.
pub fn read_codes(file: &[u8]) -> Result<Vec<String>, Error> {
    let mut reader = CodeReader::default();
    let mut codes = Vec::new();
    let mut keep = |more| {
        codes.extend(more);
        if codes.len() > LIST_LIMIT { Err(limit(LIST_LIMIT, input::LISTED)) } else { Ok(()) }
    };
    for slice in ReceiptFile::default().push(file, true).chunks(STRING_LIMIT) {
        keep(reader.push(slice)?)?;
    }
    let (rest, fault) = reader.finish()?;
    keep(rest)?;
    fault.map_or(Ok(codes), |issue| Err(issue.into()))
}

/// The receipt in a QR code, and what is wrong with its form there. None for other text, such as a link.
pub(crate) fn of_qr_code(text: &str) -> Option<(String, Option<Issue>)> {
    let text = text.trim_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
    let scan = Scan::if_meant(text).filter(|_| !text.contains("://"))?;
    let cause = match scan.form {
        // Other codes hold JSON web tokens too.
        Form::Jws if !scan.payload.starts_with(b"_R") => return None,
        Form::Jws => Some(says::HOLDS_JWS),
        Form::Ocr => Some(says::HOLDS_OCR),
        Form::Qr => {
            scan.issues.iter().any(|issue| issue.has(says::ESCAPED)).then_some(says::HOLDS_ESCAPED)
        }
    };
    Some((text.into(), cause.map(|cause| says::QR_CONTENT.issue().and(cause))))
}

#[derive(Default)]
pub(crate) struct CodeReader {
    /// Set once the first byte shows a JSON array.
    json: Option<Tokenizer>,
    begun: bool,
    line: Vec<u8>,
    lines: u64,
    wrapped: Wrapped,
    codes: Vec<String>,
    /// The lines of words since the last receipt.
    footer: Vec<String>,
    count: u64,
    recognised: bool,
    fault: Option<Issue>,
}

impl CodeReader {
    /// Takes narrow text, and gives the entries that it completes.
    pub(crate) fn push(&mut self, mut text: &[u8]) -> Result<Vec<String>, Error> {
        if !self.begun
            && let Some(first) = text.trim_ascii_start().first()
        {
            self.begun = true;
            self.json = (*first == b'[').then(Tokenizer::default);
        }
        match self.json.take() {
            Some(mut json) => {
                while self.fault.is_none() && self.next_element(&mut json, &mut text)? {}
                self.json = Some(json);
            }
            None => self.push_lines(text)?,
        }
        Ok(if self.recognised { core::mem::take(&mut self.codes) } else { Vec::new() })
    }

    /// The last entries, and what is wrong with the file as a whole.
    pub(crate) fn finish(&mut self) -> Result<(Vec<String>, Option<Issue>), Error> {
        self.end_line()?;
        self.wrapped.finish().iter().try_for_each(|entry| self.add_line(entry))?;
        if !self.recognised {
            return Err(self.unrecognised());
        }
        let open = self.json.as_ref().is_some_and(|json| json.depth() > 0);
        let fault = self.fault.take().or_else(|| open.then(|| self.cut_short()));
        Ok((core::mem::take(&mut self.codes), fault))
    }

    pub(crate) fn cut_short(&self) -> Issue {
        self.placed(says::CUT_SHORT.issue(), self.json.as_ref())
    }

    fn push_lines(&mut self, text: &[u8]) -> Result<(), Error> {
        for piece in text.split_inclusive(|byte| matches!(byte, b'\n' | b'\r')) {
            self.line.extend_from_slice(piece);
            if self.line.len() > STRING_LIMIT {
                let begins_well = self.recognised
                    || self.wrapped.has_begun()
                    || Scan::if_meant(&receipt_text(&self.line)).is_some();
                return Err(if begins_well { self.too_long(None) } else { self.unrecognised() });
            }
            if piece.ends_with(b"\n") || piece.ends_with(b"\r") {
                self.end_line()?;
                self.lines += u64::from(piece.ends_with(b"\n"));
            }
        }
        Ok(())
    }

    fn end_line(&mut self) -> Result<(), Error> {
        let line = core::mem::take(&mut self.line);
        self.wrapped.push(&receipt_text(&line)).iter().try_for_each(|entry| self.add_line(entry))
    }

    /// Words below the last receipt, such as a greeting, are no receipt. Between two they count.
    fn add_line(&mut self, line: &str) -> Result<(), Error> {
        let is_words = !line.contains('_')
            && line.len() < SHORTEST_RECEIPT
            && line.split_whitespace().all(|word| word.len() <= LONGEST_WORD);
        if self.recognised && is_words && self.footer.len() < LEAD_LIMIT {
            self.footer.extend(Some(line.into()).filter(|_| !line.trim().is_empty()));
            return Ok(());
        }
        core::mem::take(&mut self.footer).iter().try_for_each(|words| self.add(words))?;
        self.add(line)
    }

    fn next_element(&mut self, json: &mut Tokenizer, text: &mut &[u8]) -> Result<bool, Error> {
        let depth = json.depth();
        match json.next(text) {
            Ok(None) => return Ok(false),
            Ok(Some(Token::String)) if depth == 1 => {
                self.add(&receipt_text(json.text().ok_or_else(|| self.too_long(Some(json)))?))?;
            }
            Ok(Some(Token::ArrayStart)) if depth == 0 && self.count == 0 => {}
            Ok(Some(Token::End)) => {}
            Ok(Some(_)) => {
                let cause = if depth == 0 { &says::TRAILING } else { &says::JSON };
                let issue = cause.issue().and(says::NOT_ALL_STRINGS).and(says::READ_UP_TO);
                self.fault = Some(self.placed(issue, Some(json)));
            }
            Err(Fault::TooDeep) => return Err(limit(DEPTH_LIMIT, input::LEVELS).into()),
            Err(Fault::Unexpected(byte)) => {
                let issue = says::JSON.issue().and(says::SYNTAX).and(says::READ_UP_TO);
                self.fault =
                    Some(self.placed(issue.quote("found", &receipt_text(&[byte])), Some(json)));
            }
        }
        Ok(true)
    }

    fn add(&mut self, text: &str) -> Result<(), Error> {
        let code = trim_pasted(cell(text));
        if code.is_empty() {
            return Ok(());
        }
        if !self.recognised
            && (code.contains("Belege-") || (self.count == 0 && code.starts_with('{')))
        {
            self.line = text.into();
            self.codes.clear();
            return Err(self.unrecognised());
        }
        if !self.recognised && Scan::if_meant(code).is_some() {
            self.recognised = true;
            // Headings above a list are no receipts. A garbled receipt is longer, and stays.
            self.codes.retain(|line| line.len() >= SHORTEST_RECEIPT);
            self.count = self.codes.len() as u64;
        }
        self.codes.push(code.into());
        self.count += 1;
        if !self.recognised && self.codes.len() > LEAD_LIMIT {
            return Err(self.unrecognised());
        }
        Ok(())
    }

    fn unrecognised(&self) -> Error {
        let unfinished = receipt_text(&self.line);
        let first = self.codes.first().map_or(unfinished.trim(), String::as_str);
        if first.starts_with('{') && self.count == 0 {
            return input::NOT_CODES.issue().into();
        }
        let cause = match first {
            "" if self.json.is_none() => input::EMPTY,
            _ if first.contains("Belege-") => input::EXPORT_INSIDE,
            _ if self.json.is_some() => input::NO_CODES,
            _ if crate::crypto::pem::is_pem(first) => input::IS_CERTIFICATE,
            _ if first.starts_with("%PDF") => input::IS_PDF,
            _ if first.contains(|c: char| c.is_control() && c != '\t') => input::BINARY,
            _ => input::BEGINS_WITH,
        };
        // Only the first characters, since a misplaced file may be a key.
        let start: String = first.chars().take(8).collect();
        input::UNRECOGNISED.issue().and(cause).quote("found", &start).into()
    }

    fn too_long(&self, json: Option<&Tokenizer>) -> Error {
        self.placed(limit(STRING_LIMIT, input::BYTES_IN_ENTRY).and(says::PLACE), json).into()
    }

    fn placed(&self, issue: Issue, json: Option<&Tokenizer>) -> Issue {
        let (line, column) =
            json.map_or((self.lines + 1, self.line.len() as u64 + 1), Tokenizer::place);
        issue.show("line", line).show("column", column).show("receipts", self.count)
    }
}

/// The receipt in a row of a table, as scanner apps save them; otherwise the whole line.
fn cell(line: &str) -> &str {
    const DELIMITERS: [char; 4] = ['"', ';', ',', '\t'];
    let mut starts = line.match_indices("_R1-").map(|(index, _)| index);
    let (Some(start), None) = (starts.next(), starts.next()) else { return line };
    let (before, rest) = line.split_at(start);
    let Some((signature, _)) = rest.match_indices('_').nth(CHAIN_FIELD) else { return line };
    if !before.is_empty() && !before.trim_end_matches(' ').ends_with(DELIMITERS) {
        return line;
    }
    &rest[..rest[signature..].find(DELIMITERS).map_or(rest.len(), |end| signature + end)]
}
