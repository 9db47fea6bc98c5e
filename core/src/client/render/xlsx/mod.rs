//! The workbook. `rust_xlsxwriter` makes its frame: sheets, headings, formats and filters. It would hold
//! every cell in memory, or in files that a browser lacks, so `rows` streams the cells into that frame.

mod rows;

use std::io::{self, Cursor, Read, Seek, Write};

use rust_xlsxwriter::{DocProperties, ExcelDateTime, Format, FormatAlign, Workbook, XlsxError};

use self::rows::Sheets;
use super::Renderer;
use super::table::{Column, ColumnKind, Value};
use crate::client::ClientAudit;
use crate::report::{Language, printable};

/// The rows that a sheet holds below its heading.
const SHEET_ROWS: u64 = 1_048_575;
/// The widest column, in characters.
const WIDEST: usize = 70;

/// One sheet of the frame.
struct Plan {
    title: String,
    columns: Vec<Column>,
    widths: Vec<usize>,
    rows: u64,
}

impl ClientAudit {
    /// Writes an XLSX workbook with a sheet for each of [`Self::tables`] that has rows, and all
    /// [`Self::receipts`] on as many further sheets as they need. Its memory does not grow with the receipts.
    pub fn write_xlsx(
        &self,
        language: Language,
        out: impl Write + Seek,
        ledger: &mut (impl Read + Seek),
    ) -> io::Result<()> {
        self.write_xlsx_with(SHEET_ROWS, language, out, ledger)
    }

    /// With fewer rows to a sheet, so that a test need not write a million.
    #[doc(hidden)]
    pub fn write_xlsx_with(
        &self,
        sheet_rows: u64,
        language: Language,
        out: impl Write + Seek,
        ledger: &mut (impl Read + Seek),
    ) -> io::Result<()> {
        let renderer = Renderer::for_people(self, language);
        let mut tables = renderer.tables();
        tables.retain(|table| {
            !table.rows.is_empty() || ["overview", "indicators", "findings"].contains(&table.name)
        });
        let mut plans = Vec::new();
        let mut plan = |title: &str, columns: Vec<Column>, rows: u64, widths: Vec<usize>| {
            for part in 0..rows.div_ceil(sheet_rows).max(1) {
                let title = if part == 0 { title.into() } else { format!("{title} {}", part + 1) };
                let (columns, widths) = (columns.clone(), widths.clone());
                plans.push(Plan {
                    title,
                    columns,
                    widths,
                    rows: sheet_rows.min(rows - part * sheet_rows),
                });
            }
        };
        for table in &tables {
            let longest = |column: usize| {
                table.rows.iter().map(|row| length(&row[column])).max().unwrap_or(0)
            };
            plan(
                table.title,
                table.columns.clone(),
                table.rows.len() as u64,
                (0..table.columns.len()).map(longest).collect(),
            );
        }
        let receipts = renderer
            .indexes()
            .map(|index| renderer.count_receipts(index, ledger))
            .sum::<io::Result<u64>>()?;
        let columns = renderer.receipt_columns();
        let longest_name =
            renderer.indexes().map(|index| renderer.name(index).chars().count()).max().unwrap_or(0);
        let width = |column: &Column| match column.name {
            "register" => longest_name,
            "indicators" | "file" => 30,
            "time" => 19,
            _ => 12,
        };
        plan(
            renderer.say("Receipts", "Belege"),
            columns.clone(),
            receipts,
            columns.iter().map(width).collect(),
        );

        let frame = frame(&renderer, &plans).map_err(io::Error::other)?;
        let mut sheets = Sheets::new(
            zip::ZipArchive::new(Cursor::new(frame))?,
            plans.iter().map(|plan| plan.rows).collect(),
            out,
        )?;
        tables.into_iter().flat_map(|table| table.rows).try_for_each(|row| sheets.add(&row))?;
        renderer
            .indexes()
            .try_for_each(|index| renderer.receipts(index, ledger, &mut |row| sheets.add(row)))?;
        sheets.finish()
    }
}

/// About as many characters as a spreadsheet shows.
fn length(value: &Value) -> usize {
    match value {
        Value::Text(text) => text.chars().count(),
        Value::Money(cents) => crate::report::money(*cents, Language::English).len() - 2,
        Value::Time(_) => 19,
        _ => 10,
    }
}

/// Each sheet has its heading, and one row of blank cells in the columns' formats where its last row
/// will be.
fn frame(renderer: &Renderer<'_>, plans: &[Plan]) -> Result<Vec<u8>, XlsxError> {
    let mut workbook = Workbook::new();
    let created =
        ExcelDateTime::from_timestamp(renderer.audit.review.settings.now.unwrap_or(0).max(0))?;
    let title: String = printable(&renderer.audit.name).chars().take(200).collect();
    workbook.set_properties(
        &DocProperties::new()
            .set_author("tillseal")
            .set_title(title)
            .set_creation_datetime(&created),
    );
    for plan in plans {
        let sheet = workbook.add_worksheet();
        sheet.set_name(&plan.title)?.set_freeze_panes(1, 0)?.set_repeat_rows(0, 0)?;
        sheet
            .set_landscape()
            .set_paper_size(9)
            .set_print_fit_to_pages(1, 0)
            .set_footer("&L&A&R&P / &N");
        for (index, (column, width)) in (0..).zip(plan.columns.iter().zip(&plan.widths)) {
            let heading = Format::new()
                .set_bold()
                .set_background_color(0xe8edf4)
                .set_align(FormatAlign::Left);
            sheet.write_string_with_format(0, index, column.label, &heading)?;
            // The filter's button takes room in the heading.
            sheet.set_column_width(
                index,
                (width + 2).max(column.label.chars().count() + 5).min(WIDEST) as f64,
            )?;
            if plan.rows > 0 {
                sheet.write_blank(
                    plan.rows as u32,
                    index,
                    &Format::new().set_num_format(number_format(column)),
                )?;
            }
        }
        sheet.autofilter(0, 0, plan.rows as u32, plan.columns.len() as u16 - 1)?;
    }
    workbook.save_to_buffer()
}

/// The separators of numbers follow the reader's own settings.
fn number_format(column: &Column) -> &'static str {
    match (column.kind, column.name) {
        (ColumnKind::Text, _) => "@",
        (ColumnKind::Count, "year" | "position") => "0",
        (ColumnKind::Count, _) => "#,##0",
        (ColumnKind::Money, _) => "#,##0.00\\ \"€\"",
        (ColumnKind::Percent, _) => "0.0#\\ %",
        (ColumnKind::Day, "month") => "mm\\/yyyy",
        (ColumnKind::Day, _) => "dd\\.mm\\.yyyy",
        (ColumnKind::Time, _) => "dd\\.mm\\.yyyy\\ hh:mm:ss",
    }
}
