//! Streams rows into the sheets of a workbook's frame (ECMA-376 part 1, 18.3.1.73). Amounts and times
//! are written as decimals straight from their integers.

use std::io::{self, Cursor, Read, Seek, Write};

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

use crate::client::render::Value;
use crate::report::printable;
use crate::review::{Day, indicator};

/// The days from the spreadsheets' day zero to 1970. They miscount the days before March 1900.
const DAYS_TO_1970: i64 = 25_569;
const FIRST_SERIAL: i64 = 61;
/// The most characters that are written to a cell, well within its 32,767 units of UTF-16.
const TEXT_LIMIT: usize = 16_000;
const BUFFER: usize = 1 << 17;

pub(super) struct Sheets<W: Write + Seek> {
    frame: ZipArchive<Cursor<Vec<u8>>>,
    out: ZipWriter<W>,
    /// How many rows each sheet gets.
    rows: Vec<u64>,
    /// How many sheets are begun, and how many rows the last of them has.
    begun: usize,
    written: u64,
    /// For each column, what stands before and after the row's number in a cell's tag.
    tags: Vec<(String, String)>,
    /// What follows the rows of the open sheet.
    tail: String,
    buffer: Vec<u8>,
}

fn mismatch() -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, "the ledger does not fit the audit")
}

impl<W: Write + Seek> Sheets<W> {
    pub(super) fn new(
        mut frame: ZipArchive<Cursor<Vec<u8>>>,
        rows: Vec<u64>,
        out: W,
    ) -> io::Result<Self> {
        let mut out = ZipWriter::new(out);
        for index in 0..frame.len() {
            let member = frame.by_index_raw(index)?;
            if !member.name_raw().starts_with(b"xl/worksheets/sheet") {
                out.raw_copy_file(member)?;
            }
        }
        Ok(Self {
            frame,
            out,
            rows,
            begun: 0,
            written: 0,
            tags: Vec::new(),
            tail: String::new(),
            buffer: Vec::new(),
        })
    }

    pub(super) fn add(&mut self, row: &[Value]) -> io::Result<()> {
        while self.is_full() {
            self.next_sheet()?;
        }
        self.written += 1;
        let (buffer, mut number) = (&mut self.buffer, Vec::with_capacity(8));
        decimal(&mut number, (self.written + 1).into(), 0);
        buffer.extend_from_slice(b"<row r=\"");
        buffer.extend_from_slice(&number);
        buffer.extend_from_slice(b"\">");
        for (value, (before, after)) in
            row.iter().zip(&self.tags).filter(|(value, _)| **value != Value::Empty)
        {
            buffer.extend_from_slice(before.as_bytes());
            buffer.extend_from_slice(&number);
            buffer.extend_from_slice(after.as_bytes());
            cell(buffer, value);
        }
        buffer.extend_from_slice(b"</row>");
        if buffer.len() >= BUFFER { self.flush() } else { Ok(()) }
    }

    fn is_full(&self) -> bool {
        self.begun.checked_sub(1).is_none_or(|open| self.written == self.rows[open])
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.write_all(&self.buffer)?;
        self.buffer.clear();
        Ok(())
    }

    fn end_sheet(&mut self) -> io::Result<()> {
        self.buffer.extend_from_slice(self.tail.as_bytes());
        self.flush()
    }

    /// Copies the frame's sheet up to the end of its heading, and takes the cells' formats from the blank
    /// row after that.
    fn next_sheet(&mut self) -> io::Result<()> {
        self.rows.get(self.begun).ok_or_else(mismatch)?;
        self.end_sheet()?;
        (self.begun, self.written) = (self.begun + 1, 0);
        let (name, mut sheet) = (format!("xl/worksheets/sheet{}.xml", self.begun), String::new());
        self.frame.by_name(&name)?.read_to_string(&mut sheet)?;
        let (head, rest) = sheet.split_once("</row>").ok_or_else(mismatch)?;
        let (blanks, tail) = rest.split_at(rest.find("</sheetData>").ok_or_else(mismatch)?);
        let tag = |cell: &str| {
            let (place, rest) = cell.split_once('"')?;
            let letters = place.trim_end_matches(|c: char| c.is_ascii_digit());
            Some((format!("<c r=\"{letters}"), format!("\"{}", rest.split_once("/>")?.0)))
        };
        self.tags =
            blanks.split("<c r=\"").skip(1).map(tag).collect::<Option<_>>().ok_or_else(mismatch)?;
        self.tail = tail.into();
        let options = SimpleFileOptions::DEFAULT
            .compression_method(CompressionMethod::Deflated)
            .compression_level(Some(2));
        self.out.start_file(name, options)?;
        write!(self.buffer, "{head}</row>")
    }

    pub(super) fn finish(mut self) -> io::Result<()> {
        while self.is_full() && self.begun < self.rows.len() {
            self.next_sheet()?;
        }
        if !self.is_full() {
            return Err(mismatch());
        }
        self.end_sheet()?;
        self.out.finish()?.flush()
    }
}

/// The rest of a cell, after the attributes that its column gives it.
fn cell(out: &mut Vec<u8>, value: &Value) {
    let is_countable = |day: i64| day + DAYS_TO_1970 >= FIRST_SERIAL;
    let (number, decimals) = match *value {
        Value::Empty => return out.extend_from_slice(b"/>"),
        Value::Text(ref words) => return text(out, words),
        Value::Count(count) => (count.into(), 0),
        Value::Money(0) => (0, 0),
        Value::Money(cents) => (cents, 2),
        Value::Percent(rate) => (rate.hundredths().into(), 4),
        Value::Day(day) if is_countable(day.since_1970().into()) => {
            ((i64::from(day.since_1970()) + DAYS_TO_1970).into(), 0)
        }
        Value::Day(day) => return text(out, &Day::austrian(day)),
        // Rounded up, so that a reader who cuts the fraction off still gets the second.
        Value::Time(seconds) if is_countable(seconds.div_euclid(86_400)) => {
            ((i128::from(seconds + DAYS_TO_1970 * 86_400) * 10_000_000_000 + 86_399) / 86_400, 10)
        }
        Value::Time(seconds) => {
            let time = indicator::civil_time(
                seconds.div_euclid(3600) as i32,
                seconds.rem_euclid(3600) as u16,
            );
            return text(out, &crate::review::calendar::austrian_time(time));
        }
    };
    out.extend_from_slice(b"><v>");
    decimal(out, number, decimals);
    out.extend_from_slice(b"</v></c>");
}

/// `number` with a point before its last `decimals` digits.
fn decimal(out: &mut Vec<u8>, number: i128, decimals: usize) {
    let mut digits = itoa::Buffer::new();
    let digits = match u64::try_from(number.unsigned_abs()) {
        Ok(small) => digits.format(small),
        Err(_) => digits.format(number.unsigned_abs()),
    };
    let (whole, fraction) = digits.split_at(digits.len().saturating_sub(decimals));
    out.extend((number < 0).then_some(b'-'));
    out.extend_from_slice(if whole.is_empty() { b"0" } else { whole.as_bytes() });
    if decimals > 0 {
        out.push(b'.');
        out.resize(out.len() + decimals - fraction.len(), b'0');
        out.extend_from_slice(fraction.as_bytes());
    }
}

/// A string cell is never read as a number or a formula.
fn text(out: &mut Vec<u8>, text: &str) {
    let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || b"-./ ".contains(&byte);
    if text.len() <= TEXT_LIMIT
        && text.bytes().all(is_plain)
        && text.trim_ascii().len() == text.len()
    {
        out.extend_from_slice(b" t=\"inlineStr\"><is><t>");
        out.extend_from_slice(text.as_bytes());
    } else {
        // XML has no place for the last two code points of the plane, and a spreadsheet reads `_x0041_` as A.
        let text: String = printable(text).chars().take(TEXT_LIMIT).collect();
        let text = text.replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
        let is_escape = |rest: &[u8]| matches!(rest, [b'_', b'x', code @ .., b'_'] if code.iter().all(u8::is_ascii_hexdigit));
        let guarded =
            |(at, c): (usize, char)| match text.as_bytes().get(at..at + 7).is_some_and(is_escape) {
                true => "_x005F_".chars().chain(None),
                false => "".chars().chain(Some(c)),
            };
        let text: String = text.char_indices().flat_map(guarded).collect();
        out.extend_from_slice(b" t=\"inlineStr\"><is><t xml:space=\"preserve\">");
        out.extend_from_slice(quick_xml::escape::partial_escape(&text).as_bytes());
    }
    out.extend_from_slice(b"</t></is></c>");
}
