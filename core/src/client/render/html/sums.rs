//! The page's tables of figures: VAT, the kinds of receipts, and the books.

use std::collections::{BTreeMap, BTreeSet};

use maud::{Markup, html};

use super::parts::table;
use crate::client::render::Renderer;
use crate::client::render::activity::{KINDS, Tallies};
use crate::client::render::vat::{Span, Taxed};
use crate::report::printable;
use crate::report::wording::{euros, number, say};
use crate::review::Day;
use crate::review::books::Outcome;
use crate::review::calendar::hours_text;
use crate::review::vat::Rate;

/// How many rates fit side by side on a page, each with gross, net and VAT.
const RATES_ABREAST: usize = 3;

/// A row of a table whose columns come in groups: its class, its name and its cells.
type Row = (&'static str, String, Vec<String>);

fn grouped_table(first: &str, groups: &[String], heads: &[&str], rows: &[Row]) -> Markup {
    let width = |column: usize| {
        rows.iter()
            .map(|row| row.2[column].chars().count())
            .fold(heads[column % heads.len()].len(), usize::max)
            + 2
    };
    let letters = 11 + (0..groups.len() * heads.len()).map(width).sum::<usize>();
    html! {
        div.wide style={ "--letters: " (letters) } { table.grouped {
            thead {
                tr { th {} @for group in groups { th.group colspan=(heads.len()) { (group) } } }
                tr { th.text { (first) } @for _ in groups { @for head in heads { th { (head) } } } }
            }
            tbody { @for (class, name, cells) in rows { tr.(class) { td.text { (name) } @for cell in cells { td { (cell) } } } } }
        } }
    }
}

impl Renderer<'_> {
    pub(super) fn vat_part(&self, indexes: impl IntoIterator<Item = usize>) -> Markup {
        let (spans, language) = (self.taxed(indexes), self.language);
        let rates: BTreeSet<Rate> = spans.values().flat_map(BTreeMap::keys).copied().collect();
        // None stands for the sum of all rates.
        let groups: Vec<Option<Rate>> = (rates.len() > 1)
            .then_some(None)
            .into_iter()
            .chain(rates.into_iter().map(Some))
            .collect();
        let heads = language.pick(["Gross", "Net", "VAT"], ["Brutto", "Netto", "USt"]);
        let cells = |groups: &[Option<Rate>], sums: &[&BTreeMap<Rate, Taxed>]| {
            let amounts = groups.iter().flat_map(|group| {
                let mut sum = Taxed::default();
                sums.iter()
                    .copied()
                    .flatten()
                    .filter(|(rate, _)| group.is_none_or(|own| own == **rate))
                    .for_each(|(_, taxed)| sum.add(*taxed));
                sum.amounts()
            });
            amounts.map(|cents| euros(cents, language)).collect()
        };
        let years: Vec<_> =
            spans.iter().filter(|(span, _)| span.months == 12).map(|(_, sums)| sums).collect();
        let part = |groups: &[Option<Rate>]| {
            let row = |(span, sums): (&Span, _)| match span.months {
                1 => ("month", span.last.austrian(), cells(groups, &[sums])),
                3 => (
                    "quarter",
                    format!("Q{} {}", span.quarter(), span.last.year()),
                    cells(groups, &[sums]),
                ),
                _ => ("year", span.last.year().to_string(), cells(groups, &[sums])),
            };
            let mut rows: Vec<Row> = spans.iter().map(row).collect();
            rows.extend(
                (years.len() > 1)
                    .then(|| ("year", self.say("Total", "Summe").into(), cells(groups, &years))),
            );
            let name = |group: &Option<Rate>| match group {
                Some(rate) => {
                    format!("{} ({})", rate.percent.words(language), rate.name().1.get(language))
                }
                None => self.say("All rates", "Alle Steuersätze").into(),
            };
            grouped_table(
                self.say("Period", "Zeitraum"),
                &Vec::from_iter(groups.iter().map(name)),
                &heads,
                &rows,
            )
        };
        let abreast = groups.len().div_ceil(groups.len().div_ceil(RATES_ABREAST).max(1)).max(1);
        html! { @for groups in groups.chunks(abreast) { (part(groups)) } }
    }

    /// Cancellations and the like by month, and by hour too if one of them stands out.
    pub(super) fn kinds_part(&self, index: usize) -> Markup {
        let months = self.activity(index, |hour| Day::of_hour(hour).month());
        let kinds: Vec<usize> = (2..KINDS.len())
            .filter(|kind| months.values().any(|tallies| tallies[*kind].count > 0))
            .collect();
        let groups: Vec<String> =
            kinds.iter().map(|kind| self.say(KINDS[*kind].1.1, KINDS[*kind].1.2).into()).collect();
        let heads = [self.say("Count", "Anzahl"), "EUR", "%"];
        let row = |name: String, tallies: &Tallies| -> Row {
            let cells = kinds.iter().flat_map(|kind| {
                let (tally, sales) = (tallies[*kind], tallies[1].cents);
                let share = if sales > 0 {
                    euros(crate::insika::rounded(tally.cents * 10_000, sales), self.language)
                } else {
                    String::new()
                };
                [number(tally.count, self.language), euros(tally.cents, self.language), share]
                    .map(|cell| if tally.count == 0 { "–".into() } else { cell })
            });
            ("month", name, cells.collect())
        };
        let stands_out = self.indicators_of(Some(index)).iter().any(|one| {
            ["cancellations", "negative", "training", "unsigned"].contains(&one.family())
        });
        let hours = || self.activity(index, |hour| hour.rem_euclid(24));
        // Where nothing stands out, the years are enough. The workbook has every month.
        let (first, rows): (_, Vec<Row>) = match stands_out {
            true => (
                self.say("Month", "Monat"),
                months.iter().map(|(month, tallies)| row(month.austrian(), tallies)).collect(),
            ),
            false => {
                let years = self.activity(index, |hour| Day::of_hour(hour).month().year());
                (
                    self.say("Year", "Jahr"),
                    years.iter().map(|(year, tallies)| row(year.to_string(), tallies)).collect(),
                )
            }
        };
        html! {
            @if !kinds.is_empty() {
                h2 { (self.say("Special receipts, and their share of the sales", "Besondere Belege und ihr Anteil an den Verkäufen")) }
                (grouped_table(first, &groups, &heads, &rows))
                @if stands_out {
                    @let rows = hours().into_iter().map(|(hour, tallies)| row(hours_text(hour, hour + 1), &tallies));
                    (grouped_table(self.say("Hour", "Stunde"), &groups, &heads, &Vec::from_iter(rows)))
                }
            }
        }
    }

    /// The lines that differ. The workbook has them all.
    pub(super) fn books_part(&self) -> Markup {
        let (books, language) = (&self.audit.review.books, self.language);
        let mut rows = Vec::new();
        for (month, line) in
            books.iter().flat_map(|month| month.lines.iter().map(move |line| (month, line)))
        {
            let outcome = month.outcome_of(line);
            if !matches!(outcome, Outcome::Agrees | Outcome::AgreesByBusinessDay) {
                let scope = Some(printable(&self.scope(month))).filter(|name| !name.is_empty());
                let rate = line.rate.map(|rate| rate.words(language)).unwrap_or_default();
                let names = [
                    scope.unwrap_or_else(|| self.say("All", "Alle").into()),
                    month.month.austrian(),
                    outcome.name(language).1.into(),
                    rate,
                ];
                let amounts = [line.booked, line.signed, line.booked - line.signed]
                    .map(|cents| euros(cents, language));
                rows.push(names.into_iter().chain(amounts).collect());
            }
        }
        let all = books.iter().map(|month| month.lines.len()).sum::<usize>();
        let [agreeing, all] = [all - rows.len(), all].map(|count| number(count as u64, language));
        let head = language.pick(
            ["Register", "Month", "Outcome", "Rate", "Books", "Receipts", "Difference"],
            ["Kasse", "Monat", "Ergebnis", "Steuersatz", "Buchhaltung", "Belege", "Differenz"],
        );
        html! {
            @if self.audit.review.has_books {
                h2 #books { (self.say("The books against the receipts, in EUR", "Buchhaltung und Belege im Vergleich, in EUR")) }
                p {
                    @if books.is_empty() {
                        (self.say("The books have no whole month in the period.", "Die Buchhaltung hat im Zeitraum keinen ganzen Monat."))
                    } @else {
                        (say!(language, "{agreeing} of {all} monthly sums agree to the euro.", "{agreeing} von {all} Monatssummen stimmen auf den Euro überein."))
                    }
                    @if books.iter().any(|month| month.outcome == Outcome::AgreesByBusinessDay) {
                        (self.say(" Some do so if a night counts to the day before.", " Manche davon dann, wenn eine Nacht zum Vortag zählt."))
                    }
                }
                @if !rows.is_empty() { (table(&head, &rows, None, 3)) }
            }
        }
    }
}
