//! Reads a table as an office saves it: an XLSX workbook, or CSV in any usual encoding and with any usual
//! separator.

use std::io::{self, Cursor, Read};

use calamine::{DataRef, Reader, Xlsx};

use super::{Day, messages as says};
use crate::Error;
use crate::report::wording::is_hidden;

/// The most bytes of a table, and of a workbook when it is unpacked.
const SIZE_LIMIT: usize = 32 << 20;
/// Cells further right are left out.
const COLUMN_LIMIT: usize = 1024;
const CELL_LIMIT: usize = 2_000_000;
const SEPARATORS: [u8; 4] = *b",|\t;";

/// One sheet of a workbook, or a CSV file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sheet {
    /// Empty for CSV.
    pub name: String,
    /// Those that are not blank.
    pub rows: Vec<Line>,
}

/// One row of a [`Sheet`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Line {
    /// As a spreadsheet shows it, from 1.
    pub number: u64,
    /// From the first column to the last that holds anything.
    pub cells: Vec<Value>,
}

/// One cell. A key list holds secrets, so `Debug` does not show it.
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Value {
    /// Without blanks round it. Every cell of a CSV file is text, and so is an empty one.
    Text(String),
    /// A workbook's number, with a decimal point and without an exponent.
    Number(String),
    /// A workbook's date.
    Date(Day),
}

impl std::fmt::Debug for Value {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Value(..)")
    }
}

impl Value {
    /// The cell as text. A date is written `2024-12-31`.
    pub fn text(&self) -> String {
        match self {
            Self::Text(text) | Self::Number(text) => text.clone(),
            Self::Date(day) => day.to_string(),
        }
    }

    /// Whether it holds nothing.
    pub fn is_empty(&self) -> bool {
        matches!(self, Self::Text(text) if text.is_empty())
    }

    fn of(text: &str) -> Self {
        let text = text.trim_matches(|c: char| c.is_whitespace() || is_hidden(c));
        // Exports write ="0012" to keep a spreadsheet from dropping the zeros.
        let bare = text.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"'));
        Self::Text(bare.unwrap_or(text).into())
    }
}

/// Whether a whole file is an XLSX workbook, rather than another zip archive.
pub fn is_workbook(file: &[u8]) -> bool {
    zip::ZipArchive::new(Cursor::new(file))
        .is_ok_and(|zip| zip.index_for_name("xl/workbook.xml").is_some())
}

/// The sheets that are not hidden. Fails for a file of more than 32 MiB, and for one that is no table.
pub fn read(file: &[u8]) -> Result<Vec<Sheet>, Error> {
    check_size(file.len())?;
    if is_workbook(file) {
        return workbook(file);
    }
    // Western Windows saves CSV without a mark that would name its encoding.
    let assumed = match str::from_utf8(file) {
        Ok(_) => encoding_rs::UTF_8,
        Err(_) => encoding_rs::WINDOWS_1252,
    };
    let text = assumed.decode(file).0;
    if text.trim_end_matches('\0').contains('\0') || text.starts_with("%PDF") {
        return Err(says::TABLE.issue().and(says::NO_TABLE).into());
    }
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let separator = SEPARATORS.into_iter().max_by_key(|separator| fitness(&text, *separator));
    let rows: Vec<Line> =
        lines(&text, separator.unwrap_or(b',')).take(CELL_LIMIT / 4 + 1).collect();
    check_cells(rows.iter().map(|line| line.cells.len().max(4)).sum())?;
    Ok(vec![Sheet { name: String::new(), rows }])
}

fn check_size(bytes: usize) -> Result<(), Error> {
    let limit = || crate::rksv::messages::limit(SIZE_LIMIT >> 20, says::TABLE_SIZE).into();
    (bytes <= SIZE_LIMIT).then_some(()).ok_or_else(limit)
}

fn check_cells(cells: usize) -> Result<(), Error> {
    let limit = || crate::rksv::messages::limit(CELL_LIMIT, says::TABLE_CELLS).into();
    (cells <= CELL_LIMIT).then_some(()).ok_or_else(limit)
}

fn records(text: &str, separator: u8) -> impl Iterator<Item = csv::StringRecord> {
    let mut builder = csv::ReaderBuilder::new();
    builder.has_headers(false).flexible(true).delimiter(separator);
    // Valid text in memory gives no error.
    builder.from_reader(text.as_bytes()).into_records().flatten()
}

/// How many of the first lines a separator cuts into the same number of cells. A decimal comma cuts
/// as many as the true separator at most, and is tried first, so it loses a tie.
fn fitness(text: &str, separator: u8) -> usize {
    let widths: Vec<usize> = records(text, separator).take(50).map(|record| record.len()).collect();
    let cut = widths.iter().filter(|width| **width > 1);
    let alike =
        cut.clone().map(|width| widths.iter().filter(|other| *other == width).count()).max();
    // Where a comma is in every line too, it is rarely so in the heading.
    alike.unwrap_or(0) + 2 * cut.count()
}

fn lines(text: &str, separator: u8) -> impl Iterator<Item = Line> {
    records(text, separator).filter_map(move |record| {
        let position = record.position()?;
        let blank = text.bytes().skip(position.byte() as usize).take_while(|byte| *byte == b'\n');
        let mut cells: Vec<Value> = record.iter().take(COLUMN_LIMIT).map(Value::of).collect();
        cells.truncate(cells.iter().rposition(|cell| !cell.is_empty())? + 1);
        let is_hint = cells[0].text().to_lowercase().starts_with("sep=") && position.byte() == 0;
        (!is_hint).then(|| Line { number: position.line() + blank.count() as u64, cells })
    })
}

fn workbook(file: &[u8]) -> Result<Vec<Sheet>, Error> {
    fn damaged(reason: impl ToString) -> Error {
        says::TABLE.issue().and(says::DAMAGED).quote("reason", &reason.to_string()).into()
    }
    let (mut zip, mut size) = (zip::ZipArchive::new(Cursor::new(file)).map_err(damaged)?, 0);
    for index in 0..zip.len() {
        let mut member = zip.by_index(index).map_err(damaged)?.take(SIZE_LIMIT as u64 + 1);
        size += io::copy(&mut member, &mut io::sink()).map_err(damaged)? as usize;
        check_size(size)?;
    }
    let mut book = Xlsx::new(Cursor::new(file)).map_err(damaged)?;
    let shown = book.sheets_metadata().iter().filter(|sheet| {
        sheet.visible == calamine::SheetVisible::Visible
            && sheet.typ == calamine::SheetType::WorkSheet
    });
    let names: Vec<String> = shown.map(|sheet| sheet.name.clone()).collect();
    let (mut sheets, mut held) = (Vec::new(), 0);
    for name in names {
        let mut rows: Vec<Line> = Vec::new();
        let mut reader = book.worksheet_cells_reader(&name).map_err(damaged)?;
        while let Some(cell) = reader.next_cell().map_err(damaged)? {
            let ((row, column), value) = (cell.get_position(), value(cell.get_value()));
            let (number, column) = (u64::from(row) + 1, column as usize);
            if value.is_empty() || column >= COLUMN_LIMIT {
                continue;
            }
            let mut line = rows
                .pop_if(|line| line.number == number)
                .unwrap_or(Line { number, cells: Vec::new() });
            // A shared text may be long, and stand in any number of cells.
            held += (column + 1).saturating_sub(line.cells.len()) + value.text().len() / 32;
            check_cells(held)?;
            line.cells.resize(line.cells.len().max(column + 1), Value::of(""));
            line.cells[column] = value;
            rows.push(line);
        }
        sheets.push(Sheet { name, rows });
    }
    Ok(sheets)
}

fn value(data: &DataRef<'_>) -> Value {
    match data {
        DataRef::Int(number) => Value::Number(number.to_string()),
        DataRef::Float(number) => Value::Number(number.to_string()),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            Value::of(text)
        }
        DataRef::SharedString(text) => Value::of(text),
        DataRef::Bool(truth) => Value::of(&truth.to_string()),
        DataRef::DateTime(time) => {
            let (year, month, day, ..) = time.to_ymd_hms_milli();
            let day = Day::new(year as i16, month as i8, day as i8);
            day.map_or_else(|| Value::Number(time.as_f64().to_string()), Value::Date)
        }
        DataRef::Error(error) => Value::of(&error.to_string()),
        DataRef::Empty => Value::of(""),
    }
}
