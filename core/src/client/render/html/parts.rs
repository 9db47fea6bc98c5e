//! What the overview and each register have alike: the verdict, findings, indicators and tables.

use maud::{Markup, html};

use crate::client::render::Renderer;
use crate::report::wording::{euros, number, say};
use crate::report::{Finding, OutlineTable, Verdict, printable};
use crate::review::calendar::{austrian_time, weekday_name};
use crate::review::series::Class;
use crate::review::{Day, Indicator};

/// A longer list of receipts is folded away.
const ROWS_OPEN: usize = 12;

impl<'a> Renderer<'a> {
    pub(super) fn verdict_box(
        &self,
        verdict: Verdict,
        conclusion: &str,
        misses_duties: bool,
    ) -> Markup {
        html! {
            p.verdict.(verdict.as_str()).duties[misses_duties] {
                strong { (self.verdict(verdict)) }
                span {
                    (conclusion)
                    @if misses_duties { " " b { (self.say("Duties may have been missed.", "Pflichten wurden möglicherweise versäumt.")) } }
                }
            }
        }
    }

    pub(super) fn finding(
        &self,
        weight: &str,
        place: &str,
        finding: &Finding,
        affected: Option<&OutlineTable>,
    ) -> Markup {
        html! {
            section.finding.(finding.severity.as_str()) {
                h3 { b { (weight) } " " (austrian_dates(place)) }
                p { (austrian_dates(finding.message(self.language))) }
                p.advice { (finding.advice_with_hint(self.language)) }
                p.source { @if !finding.rule.is_empty() { (finding.rule) " · " } (finding.code) }
                @if let Some(list) = affected {
                    // The second column holds the times. The first holds numbers, which may look like dates.
                    @let dated = |row: &Vec<String>| Vec::from_iter(row.iter().enumerate().map(|(column, cell)| if column == 1 { austrian_dates(cell) } else { cell.clone() }));
                    details open[list.rows.len() <= ROWS_OPEN] {
                        summary { (list.title) }
                        (table(&list.head, &Vec::from_iter(list.rows.iter().map(dated)), None, list.text_columns))
                    }
                }
            }
        }
    }

    pub(super) fn indicators_of(&self, index: Option<usize>) -> &'a [Indicator] {
        index.map_or(self.audit.review.client_indicators(), |index| {
            self.audit.review.indicators(index)
        })
    }

    pub(super) fn indicator_part(&self, index: Option<usize>) -> Markup {
        let (indicators, place) = (self.indicators_of(index), index.map_or(0, |index| index + 1));
        html! {
            @if !indicators.is_empty() { h2 { (self.say("Indicators", "Auffälligkeiten")) } }
            @for (number, one) in indicators.iter().enumerate() {
                section.finding.indicator #{ "indicator-" (place) "-" (number + 1) } {
                    h3 { b { (one.title(self.language)) } " " (one.from.austrian()) " – " (one.to.austrian()) }
                    p { (one.observation(self.language)) }
                    p { em { (self.say("It may be innocent: ", "Es kann harmlos sein: ")) } (one.explanation(self.language)) }
                    div.pair { (self.days_of(one)) (self.examples_of(one)) }
                    p.source {
                        @let code = one.code;
                        @if index.is_some() && !one.selection.spans.is_empty() {
                            (say!(self.language,
                                "For all its receipts, filter the column Indicators of the workbook's sheet Receipts by {code}.",
                                "Für alle Belege dazu filtern Sie in der Arbeitsmappe auf dem Blatt Belege die Spalte Auffälligkeiten nach {code}."))
                        } @else { (code) }
                    }
                }
            }
        }
    }

    fn days_of(&self, one: &Indicator) -> Markup {
        let language = self.language;
        let is_silence = matches!(one.family(), "days" | "hours");
        let row = |(day, tally): &(Day, crate::review::series::Tally)| {
            let day = format!(
                "{} {}",
                &weekday_name(day.weekday(), language)[..language.pick(3, 2)],
                day.austrian()
            );
            vec![day, number(tally.count, language), euros(tally.cents, language)]
        };
        let head = [
            self.say("Day", "Tag"),
            self.say("Count", "Anzahl"),
            if one.is_estimate { "≈ EUR" } else { "EUR" },
        ];
        let caption = match is_silence {
            true => self.say("The first days without a sale", "Die ersten Tage ohne Verkauf"),
            false => {
                self.say("The days with the largest amounts", "Die Tage mit den höchsten Beträgen")
            }
        };
        html! { @if !one.days.is_empty() { div { h4 { (caption) } (table(&head, &Vec::from_iter(one.days.iter().map(row)), None, 1)) } } }
    }

    fn examples_of(&self, one: &Indicator) -> Markup {
        let (language, class) = (self.language, one.selection.class);
        let (caption, last) = match class {
            Class::Skipped => (
                self.say(
                    "The receipts after the largest gaps",
                    "Die Belege nach den größten Lücken",
                ),
                self.say("Skipped", "Übersprungen"),
            ),
            Class::Shift => (
                self.say(
                    "The reports of the longest shifts",
                    "Die Tagesabschlüsse der längsten Schichten",
                ),
                "km",
            ),
            Class::MeterMismatch => (
                self.say(
                    "The reports with the largest differences",
                    "Die Tagesabschlüsse mit den größten Differenzen",
                ),
                "EUR",
            ),
            _ if one.is_estimate => {
                (self.say("Receipts from the weeks before", "Belege aus den Wochen davor"), "EUR")
            }
            _ => (self.say("The largest receipts", "Die größten Belege"), "EUR"),
        };
        let rows = one.examples.iter().map(|example| {
            let last = match class {
                Class::Skipped => number(example.weight, language),
                Class::Shift => number(example.weight / 1000, language),
                Class::MeterMismatch => euros(example.weight.into(), language),
                _ => euros(example.cents.into(), language),
            };
            vec![printable(example.receipt_id()), austrian_time(example.civil()), last]
        });
        let head = [self.say("Number", "Nummer"), self.say("Time", "Zeit"), last];
        html! { @if !one.examples.is_empty() { div { h4 { (caption) } (table(&head, &Vec::from_iter(rows), None, 2)) } } }
    }
}

/// The style sheet sizes the letters by `--letters`, so that the widest row fits.
pub(super) fn table(
    head: &[impl AsRef<str>],
    rows: &[Vec<String>],
    foot: Option<&Vec<String>>,
    text_columns: usize,
) -> Markup {
    let width = |(column, head): (usize, &str)| {
        let cells = rows.iter().chain(foot).filter_map(|row| row.get(column));
        cells.map(|cell| cell.chars().count()).fold(head.chars().count(), usize::max) + 2
    };
    let letters: usize = head.iter().map(AsRef::as_ref).enumerate().map(width).sum();
    html! {
        div.wide style={ "--letters: " (letters) } { table {
            thead { tr { @for (column, head) in head.iter().enumerate() { th.text[column < text_columns] { (head.as_ref()) } } } }
            tbody {
                @for row in rows { tr { @for (column, cell) in row.iter().enumerate() { td.text[column < text_columns] { (cell) } } } }
                @if let Some(row) = foot { tr { @for (column, cell) in row.iter().enumerate() { th.text[column < text_columns] { (cell) } } } }
            }
        } }
    }
}

/// Rewrites each word that is a month, a date or a time in ISO 8601. What stands in quotes is the input's own.
pub(super) fn austrian_dates(text: &str) -> String {
    let word = |word: &str| {
        let bare = word.trim_end_matches([',', '.', ':', ';', ')']);
        let (date, time) =
            bare.split_once('T').map_or((bare, None), |(date, time)| (date, Some(time)));
        if let Some(day) = format!("{bare}-01")
            .parse::<Day>()
            .ok()
            .filter(|_| bare.len() == 7 && bare.starts_with("20"))
        {
            return Some(day.month().austrian() + &word[bare.len()..]);
        }
        let day = date.parse::<Day>().ok().filter(|day| day.to_string() == date)?;
        let time = time.map(|time| format!(" {time}")).unwrap_or_default();
        Some(format!("{}{time}{}", day.austrian(), &word[bare.len()..]))
    };
    let pieces = text.split('"').enumerate().map(|(index, piece)| match index % 2 {
        0 => Vec::from_iter(piece.split(' ').map(|text| word(text).unwrap_or_else(|| text.into())))
            .join(" "),
        _ => piece.into(),
    });
    Vec::from_iter(pieces).join("\"")
}

#[test]
fn dates_become_austrian_except_in_ids_and_file_names() {
    assert_eq!(
        austrian_dates(
            r#"No. "a 2024-01-31" of 2024-02-01T08:00:00, in 2024-02-01.json since 2024-03."#
        ),
        r#"No. "a 2024-01-31" of 01.02.2024 08:00:00, in 2024-02-01.json since 03/2024."#
    );
}
