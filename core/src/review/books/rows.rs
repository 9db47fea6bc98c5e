//! Finds a sheet's heading, and reads the rows below it.

use super::Posting;
use super::cells::{self, Reading, is_total, words};
use super::layout::Layout;
use super::secrets::with_found;
use crate::report::{Issue, Phrase};
use crate::review::calendar::Month;
use crate::review::messages as says;
use crate::review::sheet::{Line, Sheet, Value};

/// A title and notes may stand above the heading.
const HEADING_WITHIN: usize = 30;

/// Empty for a sheet without a heading of books.
pub(super) fn postings(sheet: &Sheet, refusal: &dyn Fn() -> Issue) -> Result<Vec<Posting>, Issue> {
    let at = |line: &Line, phrase: Phrase| {
        let issue = refusal().and(phrase).show("row", line.number);
        if sheet.name.is_empty() {
            issue
        } else {
            issue.and(says::IN_SHEET).quote("sheet", &sheet.name)
        }
    };
    let year_in = |text: &str| words(text).iter().find_map(|word| cells::year(word));
    let mut year = year_in(&sheet.name);
    for (index, line) in sheet.rows.iter().enumerate().take(HEADING_WITHIN) {
        let below = &sheet.rows[index + 1..];
        match Layout::of(line, below, year) {
            Some(layout) => {
                let year =
                    year.or_else(|| line.cells.iter().find_map(|cell| year_in(&cell.text())));
                return rows(&layout.map_err(|phrase| at(line, phrase))?, line, below, year, &at);
            }
            None => {
                year = year.or_else(|| line.cells.iter().find_map(|cell| year_in(&cell.text())))
            }
        }
    }
    Ok(Vec::new())
}

fn rows(
    layout: &Layout,
    heading: &Line,
    lines: &[Line],
    mut year: Option<i16>,
    at: &dyn Fn(&Line, Phrase) -> Issue,
) -> Result<Vec<Posting>, Issue> {
    let mut read: Vec<(&Line, Reading, _, _, _)> = Vec::new();
    let (mut month, mut register) = (None, None);
    let is_cents = |cell: &Value| matches!(cell, Value::Text(text) if text.len() <= 2 && text.parse::<u8>().is_ok());
    for line in lines.iter().filter(|line| line.cells != heading.cells) {
        let cell = |column: Option<usize>| line.cells.get(column?).filter(|cell| !cell.is_empty());
        let unreadable = |phrase, cell: &Value| with_found(at(line, phrase), &cell.text());
        let labels = [layout.month, layout.year, layout.register, layout.rate, Some(0)];
        if layout.amounts.iter().all(|amounts| cell(Some(amounts.column)).is_none())
            || labels.into_iter().filter_map(cell).any(is_total)
        {
            continue;
        }
        // A decimal comma between commas has cut an amount in two.
        if line.cells.get(heading.cells.len()).is_some_and(is_cents) {
            return Err(at(line, says::TOO_MANY_CELLS));
        }
        if let Some(cell) = cell(layout.year) {
            year = Some(cells::year(&cell.text()).ok_or_else(|| unreadable(says::NO_MONTH, cell))?);
        }
        let rate = cell(layout.rate)
            .map(|cell| cells::rate(cell).ok_or_else(|| unreadable(says::NO_RATE, cell)))
            .transpose()?;
        // Merged cells and pivot tables name a month or a register only in its first row. A row that
        // names nothing is a sum.
        let (own_month, own_register) = (cell(layout.month), cell(layout.register));
        if own_month.is_none()
            && own_register.is_none()
            && rate.is_none()
            && (layout.month.is_some() || (!read.is_empty() && cell(Some(0)).is_none()))
        {
            continue;
        }
        if let Some(cell) = own_month {
            month = Some(cells::month(cell, year).ok_or_else(|| unreadable(says::NO_MONTH, cell))?);
        }
        if own_register.is_some()
            || (layout.rate.is_some() && rate.is_none())
            || (layout.rate.is_none() && read.last().is_some_and(|last| Some(last.1) == month))
        {
            register = own_register.map(Value::text);
        }
        for amounts in &layout.amounts {
            let Some(cell) = cell(Some(amounts.column)) else { continue };
            let cents = cells::cents(cell).ok_or_else(|| unreadable(says::NO_AMOUNT, cell))?;
            let month = amounts
                .month
                .map(Reading::Sure)
                .or(month)
                .ok_or_else(|| at(line, says::NO_MONTH).quote("found", ""))?;
            let cents = if amounts.in_cents { cents / 100 } else { cents };
            read.push((
                line,
                month,
                amounts.register.clone().or(register.clone()),
                amounts.rate.or(rate),
                cents,
            ));
        }
    }
    let day_first = is_day_first(read.iter().map(|row| row.1));
    let posting = |(line, reading, register, rate, cents)| {
        let month = match (reading, day_first) {
            (Reading::Sure(month), _)
            | (Reading::Either(Some(month), _), Some(true))
            | (Reading::Either(_, Some(month)), Some(false)) => month,
            _ => return Err(at(line, says::DAY_OR_MONTH)),
        };
        Ok(Posting { month, register, rate, cents })
    };
    read.into_iter().map(posting).collect()
}

/// Whether dates such as 01/02/2024 have their day first. None if the column does not show it.
fn is_day_first(readings: impl Iterator<Item = Reading>) -> Option<bool> {
    let pairs = readings.filter_map(|reading| match reading {
        Reading::Either(day_first, month_first) => Some((day_first, month_first)),
        Reading::Sure(_) => None,
    });
    let (day_first, month_first): (Vec<_>, Vec<_>) = pairs.unzip();
    // A month's line is dated its first day, so the wrong reading puts them all in January.
    let fits = |months: &[Option<Month>]| months.iter().all(Option::is_some);
    let varies =
        |months: &[Option<Month>]| months.iter().flatten().any(|month| month.number() != 1);
    match (fits(&day_first), fits(&month_first)) {
        _ if day_first == month_first => Some(true),
        (true, true) if day_first.len() > 2 && varies(&day_first) != varies(&month_first) => {
            Some(varies(&day_first))
        }
        (true, false) => Some(true),
        (false, true) => Some(false),
        _ => None,
    }
}
