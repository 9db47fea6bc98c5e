//! Tells from a heading what each column holds.

use super::BookedRate;
use super::cells::{self, Reading, words};
use crate::report::Phrase;
use crate::review::calendar::Month;
use crate::review::messages as says;
use crate::review::sheet::{Line, Value};

/// Those that Austria and Germany have had lately, in hundredths of a percent.
const USUAL_RATES: [u16; 9] = [0, 490, 500, 700, 1000, 1300, 1600, 1900, 2000];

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
pub(super) struct Amounts {
    pub column: usize,
    pub month: Option<Month>,
    pub register: Option<String>,
    pub rate: Option<BookedRate>,
    pub in_cents: bool,
}

pub(super) struct Layout {
    pub month: Option<usize>,
    pub year: Option<usize>,
    pub register: Option<usize>,
    pub rate: Option<usize>,
    pub amounts: Vec<Amounts>,
}

impl Layout {
    /// None if this line is no heading. Fails for one that has no single column of gross amounts.
    pub(super) fn of(
        heading: &Line,
        below: &[Line],
        year: Option<i16>,
    ) -> Option<Result<Self, Phrase>> {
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
            let is_usual = |rate| match rate {
                BookedRate::Percent(percent) => USUAL_RATES.contains(&percent.0),
                BookedRate::Field(_) => true,
            };
            is_tax
                && columns[*column] == Column::Other
                && cells(*column).all(|cell| cells::rate(cell).is_some_and(is_usual))
        };
        // An account's name may give its rate.
        let names_rates = |column: &usize| {
            let named = || cells(*column).filter(|cell| !cells::is_total(cell));
            columns[*column] == Column::Other
                && named().next().is_some()
                && named().all(|cell| cells::rate_in(&cell.text()).is_some())
        };
        let rate = find(Column::Rate).or_else(|| {
            (0..columns.len()).find(|column| holds_rates(column) || names_rates(column))
        });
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
                && cells(*column).next().is_some()
                && cells(*column).all(|cell| cells::cents(cell).is_some())
        };
        let registers: Vec<usize> = (0..columns.len()).filter(is_register).collect();
        // Columns of registers add up to the sum beside them. Without one, they have ids or cents.
        let sum = columns.iter().position(|column| matches!(column, Column::Gross { .. }));
        let adds_up = |sum: usize, line: &Line| {
            let cents =
                |column: &usize| line.cells.get(*column).and_then(cells::cents).unwrap_or(0);
            registers.iter().map(cents).sum::<i128>() == cents(&sum)
        };
        let is_money = |column: &usize| {
            heading.cells[*column].text().contains(|c: char| c.is_ascii_digit())
                || cells(*column).filter_map(cells::cents).any(|cents| cents % 100 != 0)
        };
        let by_register = register.is_none()
            && !registers.is_empty()
            && best.is_none_or(|best| best <= (false, 1))
            && sum.map_or(registers.iter().any(is_money), |sum| {
                below.iter().take(1).all(|line| adds_up(sum, line))
            });
        for (index, column) in columns.iter().enumerate() {
            amounts.extend(match *column {
                Column::Of(of) if month.is_none() => {
                    Some(Amounts { month: Some(of), ..plain(index) })
                }
                _ if month.is_none() => None,
                _ if by_register => registers.contains(&index).then(|| Amounts {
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
