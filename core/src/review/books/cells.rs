//! Months, rates and amounts as bookkeepers and their programs write them.

use super::BookedRate;
use crate::review::calendar::Month;
use crate::review::percent::Percent;
use crate::review::sheet::Value;
use crate::rksv::parse_euros;

const MONTHS: [&[&str]; 12] = [
    &["januar", "january", "jaenner"],
    &["februar", "february", "feber"],
    &["maerz", "march", "mrz", "marz"],
    &["april"],
    &["mai", "may"],
    &["juni", "june"],
    &["juli", "july"],
    &["august"],
    &["september"],
    &["oktober", "october"],
    &["november"],
    &["dezember", "december"],
];
/// The names of the RKSV's fields and of INSIKA's classes, as [`plain`] spells them without blanks.
const FIELDS: [(&str, u8); 11] = [
    ("ermaessigt1", 1),
    ("ermaessigt2", 2),
    ("reduced1", 1),
    ("reduced2", 2),
    ("normal", 0),
    ("standard", 0),
    ("null", 3),
    ("zero", 3),
    ("steuerfrei", 3),
    ("besonder", 4),
    ("special", 4),
];

/// In small letters and without umlauts.
pub(super) fn plain(text: &str) -> String {
    let pairs = [("ä", "ae"), ("ö", "oe"), ("ü", "ue"), ("ß", "ss"), ("\u{308}", "e")];
    pairs.iter().fold(text.to_lowercase(), |text, (from, to)| text.replace(from, to))
}

/// The runs of letters and of digits.
pub(super) fn words(text: &str) -> Vec<String> {
    let letters: Vec<char> = plain(text).chars().collect();
    let kind = |c: &char| (c.is_alphabetic(), c.is_ascii_digit());
    let runs = letters.chunk_by(|one, next| kind(one) == kind(next));
    runs.filter(|run| kind(&run[0]) != (false, false)).map(String::from_iter).collect()
}

fn month_name(word: &str) -> Option<i8> {
    let index = MONTHS
        .iter()
        .position(|names| word.len() >= 3 && names.iter().any(|name| name.starts_with(word)))?;
    Some(index as i8 + 1)
}

pub(super) fn year(word: &str) -> Option<i16> {
    word.parse().ok().filter(|year| word.len() == 4 && (1990..2200).contains(year))
}

/// A month, or the two that a date with slashes may mean: with the day first, and with the month first.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Reading {
    Sure(Month),
    Either(Option<Month>, Option<Month>),
}

/// `known_year` serves a cell that names only the month.
pub(super) fn month(value: &Value, known_year: Option<i16>) -> Option<Reading> {
    let text = value.text();
    // A time of day may follow a date.
    let date = text.split_once(':').map_or(&*text, |(date, _)| {
        date.trim_end_matches(|c: char| c.is_ascii_digit()).trim_end_matches('T')
    });
    let words = words(date);
    let words: Vec<&str> = words.iter().map(String::as_str).collect();
    let number = |word: &str| {
        word.parse().ok().filter(|month| (1..=12).contains(month)).or(month_name(word))
    };
    let any_year = |word: &str| {
        year(word).or(word.parse::<i16>().ok().filter(|_| word.len() == 2).map(|year| 2000 + year))
    };
    let of = |year: Option<i16>, month: &str| Some(Month::new(year?, number(month)?));
    let is_day = |word: &str| word.parse().is_ok_and(|day: u8| (1..=31).contains(&day));
    let month = match words[..] {
        [digits]
            if matches!(digits.len(), 6 | 8)
                && digits.is_ascii()
                && year(&digits[..4]).is_some() =>
        {
            of(year(&digits[..4]), &digits[4..6])
        }
        [month] => of(known_year, month),
        // A workbook that took 10.2020 for a number has dropped its last zero.
        [month, short] if matches!(value, Value::Number(_)) && short.len() == 3 => {
            of(year(&format!("{short}0")), month)
        }
        // It may have been 2024.1 or 2024.10.
        [first, "1"] if matches!(value, Value::Number(_)) && year(first).is_some() => None,
        [first, month] | [first, "m", month] if year(first).is_some() => of(year(first), month),
        [month, last]
            if year(last).is_some() || month_name(month).is_some() || !text.contains('-') =>
        {
            of(any_year(last), month)
        }
        [first, month, day] if year(first).is_some() && is_day(day) => of(year(first), month),
        [month, day, last] if month_name(month).is_some() && is_day(day) => {
            of(any_year(last), month)
        }
        [first, second, last] if text.contains('/') && is_day(first) && is_day(second) => {
            return Some(Reading::Either(of(any_year(last), second), of(any_year(last), first)));
        }
        [day, month, last] if is_day(day) => of(any_year(last), month),
        _ => None,
    };
    month.map(Reading::Sure)
}

/// A cell of the column of rates: `20`, `20 %`, `0,2` or `Normal`.
pub(super) fn rate(value: &Value) -> Option<BookedRate> {
    let text = value.text().replace(',', ".");
    // A spreadsheet holds 20 % as 0.2.
    let fraction = text.parse().ok().filter(|number: &f64| (0.0..1.0).contains(number));
    let percent =
        fraction.map(|number| Percent((number * 10_000.0).round() as u16)).or(text.parse().ok());
    percent.map(BookedRate::Percent).or_else(|| rate_in(&text))
}

/// A rate among other words, as in `Erlöse 20 %` or `Betrag-Satz-Normal`.
pub(super) fn rate_in(text: &str) -> Option<BookedRate> {
    let percent = text.split_once('%').and_then(|(before, _)| {
        let before = before.trim_end();
        let start =
            before.trim_end_matches(|c: char| c.is_ascii_digit() || c == ',' || c == '.').len();
        before[start..].trim_start_matches(['.', ',']).parse().ok()
    });
    let joined = words(text).concat();
    let field = FIELDS
        .iter()
        .find(|(name, _)| joined.contains(name))
        .map(|(_, index)| BookedRate::Field(*index));
    percent.map(BookedRate::Percent).or(field)
}

/// Cents. None for text that is no amount, or that has two readings, as `1.234` has.
pub(super) fn cents(value: &Value) -> Option<i128> {
    let text = value.text();
    if let Value::Number(_) = value {
        // Half a cent is rounded away from zero, as the sheet shows it.
        let (whole, decimals) = text.split_once('.').unwrap_or((&text, ""));
        let mills: i64 = format!("{whole}{:0<3.3}", decimals).parse().ok()?;
        return Some(crate::insika::rounded(mills.into(), 10));
    }
    let bare = text.trim_matches(|c: char| c == '€' || c.is_whitespace());
    if bare.chars().all(|c| matches!(c, '-' | '–' | '—')) {
        return Some(0);
    }
    let in_brackets = bare.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    let minus_last =
        bare.strip_suffix('-').filter(|rest| rest.ends_with(|c: char| c.is_ascii_digit()));
    match in_brackets.or(minus_last) {
        Some(digits) => parse_euros(digits).ok().map(|cents| -i128::from(cents)),
        None => parse_euros(bare).ok().map(i128::from),
    }
}

/// Whether it labels a row of sums.
pub(super) fn is_total(cell: &Value) -> bool {
    let is_total = |word: &String| {
        ["summe", "total", "ergebnis"].iter().any(|end| word.ends_with(end))
            || ["gesamt", "insgesamt", "sum", "alle", "all"].contains(&word.as_str())
    };
    words(&cell.text()).iter().any(is_total)
}
