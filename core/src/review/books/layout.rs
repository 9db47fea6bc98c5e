//! Finds a sheet's heading, tells from it what each column holds, and reads the rows below it.

use super::cells::{self, Reading, words};
use super::{BookedRate, Posting};
use crate::report::{Issue, Phrase};
use crate::review::calendar::Month;
use crate::review::messages as says;
use crate::review::sheet::{Line, Sheet, Value};

/// A title and notes may stand above the heading.
const HEADING_WITHIN: usize = 30;

#[derive(Clone, Copy, PartialEq)]
enum Column {
    Month,
    Year,
    Register,
    /// A branch, which names the register unless another column does.
    Branch,
    Rate,
    /// Gross amounts, with how clearly the heading says so.
    Gross {
        rank: u8,
        rate: Option<BookedRate>,
        in_cents: bool,
    },
    /// The amounts of one month.
    Of(Month),
    Net,
    /// Perhaps the amounts of the register that heads it.
    Other,
    Unused,
}

impl Column {
    fn of(heading: &Value, year: Option<i16>) -> Self {
        let (text, words) = (heading.text(), words(&heading.text()));
        let has =
            |parts: &[&str]| words.iter().any(|word| parts.iter().any(|part| word.contains(part)));
        let is = |names: &[&str]| words.iter().any(|word| names.contains(&word.as_str()));
        let is_fraction =
            matches!(heading, Value::Number(number) if number.starts_with("0.") || number == "0");
        let rate = if is_fraction { cells::rate(heading) } else { cells::rate_in(&text) };
        let is_tax = is(&[
            "ust",
            "mwst",
            "vat",
            "tax",
            "steuer",
            "umsatzsteuer",
            "steuerbetrag",
            "mehrwertsteuer",
        ]);
        let says_gross = has(&["brutto", "gross"]) || is(&["inkl", "incl", "including"]);
        let is_amount = has(&[
            "umsatz", "umsaetze", "erloes", "losung", "einnahme", "turnover", "revenue", "sales",
            "takings", "betrag", "amount",
        ]);
        let gross = |rank| Self::Gross { rank, rate, in_cents: is(&["cent", "cents"]) };
        let has_digits = words.iter().any(|word| word.starts_with(|c: char| c.is_ascii_digit()));
        let is_named = words.len() > 1 || !has_digits || words[0].len() > 2;
        if let Some(Reading::Sure(month)) =
            cells::month(heading, year).filter(|_| is_named && !is_fraction)
        {
            Self::Of(month)
        } else if says_gross {
            gross(3)
        } else if has(&["netto"]) || is(&["net", "exkl", "excl"]) {
            Self::Net
        } else if rate.is_none()
            && (words.iter().any(|word| word.ends_with("satz") && !word.ends_with("umsatz"))
                || is(&["rate", "prozent", "percent"])
                || text.contains('%'))
        {
            Self::Rate
        } else if is_tax && rate.is_some() {
            Self::Unused
        } else if is_tax {
            Self::Other
        } else if is_amount || rate.is_some() {
            gross(2)
        } else if has(&["monat", "month", "period", "zeitraum", "datum"])
            || is(&["date", "tag", "day"])
        {
            Self::Month
        } else if has(&["jahr", "year"]) && !has(&["vorjahr"]) {
            Self::Year
        } else if !has_digits
            && (has(&["kass", "register"]) || is(&["till", "tim", "karte", "card"]))
        {
            Self::Register
        } else if !has_digits && has(&["filiale", "branch", "standort", "shop", "store"]) {
            Self::Branch
        } else if is(&["summe", "gesamt", "total", "sum", "eur", "euro"]) || text == "€" {
            gross(1)
        } else if heading.is_empty() {
            Self::Unused
        } else {
            Self::Other
        }
    }
}

/// A column of amounts, and what its heading says of them.
struct Amounts {
    column: usize,
    month: Option<Month>,
    register: Option<String>,
    rate: Option<BookedRate>,
    in_cents: bool,
}

struct Layout {
    month: Option<usize>,
    year: Option<usize>,
    register: Option<usize>,
    rate: Option<usize>,
    amounts: Vec<Amounts>,
}

impl Layout {
    /// None if this line is no heading. Fails for one that has no single column of gross amounts.
    fn of(heading: &Line, below: &[Line], year: Option<i16>) -> Option<Result<Self, Phrase>> {
        let columns: Vec<Column> =
            heading.cells.iter().map(|cell| Column::of(cell, year)).collect();
        let find = |wanted: Column| columns.iter().position(|column| *column == wanted);
        let cells = |column: usize| {
            below
                .iter()
                .filter_map(move |line| line.cells.get(column))
                .filter(|cell| !cell.is_empty())
        };
        // "USt" heads the rate in some books, and the tax in others.
        let holds_rates = |column: &usize| {
            let is_tax = words(&heading.cells[*column].text())
                .iter()
                .any(|word| ["ust", "mwst", "vat", "tax", "steuer"].contains(&word.as_str()));
            let is_usual = |rate| !matches!(rate, BookedRate::Percent(percent) if percent.0 > 2500 || percent.0 % 10 != 0);
            is_tax
                && columns[*column] == Column::Other
                && cells(*column).all(|cell| cells::rate(cell).is_some_and(is_usual))
        };
        let rate = find(Column::Rate).or_else(|| (0..columns.len()).find(holds_rates));
        let (month, register) =
            (find(Column::Month), find(Column::Register).or(find(Column::Branch)));
        let plain =
            |column| Amounts { column, month: None, register: None, rate: None, in_cents: false };
        let mut amounts = Vec::new();
        let ranks = columns.iter().filter_map(|column| match column {
            Column::Gross { rank, rate, .. } => Some((rate.is_some(), *rank)),
            _ => None,
        });
        let best = ranks.max();
        let is_register = |column: &usize| {
            columns[*column] == Column::Other
                && heading.cells[*column].text().contains(|c: char| c.is_ascii_digit())
                && cells(*column).all(|cell| cells::cents(cell).is_some())
        };
        let by_register = register.is_none()
            && best.is_none_or(|best| best <= (false, 1))
            && (0..columns.len()).any(|column| is_register(&column));
        for (index, column) in columns.iter().enumerate() {
            amounts.extend(match *column {
                Column::Of(of) if month.is_none() => {
                    Some(Amounts { month: Some(of), ..plain(index) })
                }
                _ if month.is_none() => None,
                _ if by_register => is_register(&index).then(|| Amounts {
                    register: Some(heading.cells[index].text()),
                    ..plain(index)
                }),
                Column::Gross { rank, rate, in_cents } => {
                    // A rate without VAT is seldom called gross.
                    let is_untaxed = matches!(rate, Some(BookedRate::Field(3)))
                        || matches!(rate, Some(BookedRate::Percent(percent)) if percent.0 == 0);
                    (Some((rate.is_some(), rank)) == best || is_untaxed).then(|| Amounts {
                        rate,
                        in_cents,
                        ..plain(index)
                    })
                }
                _ => None,
            });
        }
        let says_gross = best.is_some_and(|(_, rank)| rank == 3);
        if month.is_some()
            && find(Column::Net).is_some()
            && !says_gross
            && best.is_none_or(|(has_rate, _)| has_rate)
        {
            return Some(Err(says::ONLY_NET));
        }
        // A row of data may have a month in it, but only one.
        if amounts.is_empty() || (month.is_none() && amounts.len() < 2) {
            return None;
        }
        let is_twice = |one: &Amounts| {
            amounts.iter().any(|other| {
                other.column != one.column
                    && (other.month, &other.register, other.rate)
                        == (one.month, &one.register, one.rate)
            })
        };
        if amounts.iter().any(is_twice) {
            return month.map(|_| Err(says::TWO_COLUMNS));
        }
        Some(Ok(Self { month, year: find(Column::Year), register, rate, amounts }))
    }
}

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
    let mut read: Vec<(&Line, Reading, Option<String>, Option<BookedRate>, i128)> = Vec::new();
    let (mut month, mut register) = (None, None);
    let width =
        lines.iter().map(|line| line.cells.len()).min().unwrap_or(0).max(heading.cells.len());
    for line in lines.iter().filter(|line| line.cells != heading.cells) {
        let cell = |column: Option<usize>| line.cells.get(column?).filter(|cell| !cell.is_empty());
        let unreadable = |phrase, cell: &Value| at(line, phrase).quote("found", &cell.text());
        let labels = [layout.month, layout.year, layout.register, layout.rate, Some(0)];
        if layout.amounts.iter().all(|amounts| cell(Some(amounts.column)).is_none())
            || labels.into_iter().filter_map(cell).any(is_total)
        {
            continue;
        }
        // A decimal comma between commas has cut an amount in two.
        if line.cells.get(width).is_some_and(|cell| matches!(cell, Value::Text(text) if text.len() <= 2 && text.parse::<u8>().is_ok())) {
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
            && (layout.month.is_some() || !read.is_empty())
        {
            continue;
        }
        if let Some(cell) = own_month {
            month = Some(cells::month(cell, year).ok_or_else(|| unreadable(says::NO_MONTH, cell))?);
        }
        if own_register.is_some()
            || (layout.rate.is_some() && rate.is_none())
            || read.iter().rev().take(1).any(|last| layout.rate.is_none() && Some(last.1) == month)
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

fn is_total(cell: &Value) -> bool {
    let is_total = |word: &String| {
        ["summe", "total", "ergebnis"].iter().any(|end| word.ends_with(end))
            || ["gesamt", "insgesamt", "sum", "alle", "all"].contains(&word.as_str())
    };
    words(&cell.text()).iter().any(is_total)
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
