//! The report on a client as one page that needs no other file, runs no script, and prints well. `maud`
//! escapes whatever is not marked as markup.

mod parts;
mod pictures;
mod register;
mod sums;

use maud::{DOCTYPE, Markup, PreEscaped, html};

use super::Renderer;
use crate::client::ClientAudit;
use crate::report::render::{STYLE, counted, severity};
use crate::report::wording::{euros, number, say};
use crate::report::{Language, money, printable};
use crate::review::Day;
use crate::rksv::LocalTime;

const CLIENT_STYLE: &str = include_str!("client.css");

impl ClientAudit {
    /// The report: an overview, the VAT of all registers, each register with its pictures, and the files.
    pub fn html(&self, language: Language) -> String {
        Renderer::for_people(self, language).page().into_string()
    }
}

impl Renderer<'_> {
    fn page(&self) -> Markup {
        let (audit, name) = (self.audit, printable(&self.audit.name));
        let heading = self.say("Audit of the cash registers", "Prüfung der Registrierkassen");
        let title = if name.is_empty() { heading.into() } else { format!("{name}: {heading}") };
        let today = audit
            .review
            .settings
            .now
            .and_then(LocalTime::from_unix_seconds)
            .map(|now| Day::of(now.civil().date()).austrian());
        html! {
            (DOCTYPE)
            html lang=(self.say("en", "de")) {
                head {
                    meta charset="utf-8";
                    meta http-equiv="Content-Security-Policy" content=(PreEscaped("default-src 'none'; style-src 'unsafe-inline'; img-src data:"));
                    meta name="generator" content="tillseal audit";
                    meta name="viewport" content="width=device-width, initial-scale=1";
                    title { (title) }
                    style { (PreEscaped(STYLE)) (PreEscaped(CLIENT_STYLE)) (self.page_margins(&title)) }
                }
                body {
                    article #overview {
                        header {
                            h1 { (heading) @if !name.is_empty() { small { (name) } } }
                            p { "tillseal " (env!("CARGO_PKG_VERSION")) @if let Some(today) = today { " · " (today) } }
                        }
                        (self.verdict_box(audit.verdict, &audit.conclusion(self.language), self.indexes().any(|index| self.misses_duties(index))))
                        (self.overview_part())
                        (self.unknown_part())
                        @if !audit.findings.is_empty() {
                            h2 { (self.say("Findings on the delivery", "Feststellungen zur Lieferung")) }
                            @for finding in &audit.findings { (self.finding(severity(finding, self.language), "", finding, None)) }
                        }
                        (self.indicator_part(None))
                        (self.books_part())
                        h2 #vat { (self.say("Turnover and VAT of all registers, in EUR", "Umsatz und Umsatzsteuer aller Kassen in EUR")) }
                        @for sentence in self.assumptions() { p.aside { (sentence) } }
                        (self.vat_part(self.indexes()))
                    }
                    @for index in self.indexes() { (self.register_part(index)) }
                    (self.inputs_part())
                }
            }
        }
    }

    /// The footer in print. Every character that could end a CSS string is written as an escape.
    fn page_margins(&self, title: &str) -> Markup {
        let escape = |c: char| {
            if c.is_alphanumeric() { c.to_string() } else { format!("\\{:06x} ", u32::from(c)) }
        };
        let title: String = title.chars().take(100).map(escape).collect();
        let (page, of) = self.language.pick(("Page", "of"), ("Seite", "von"));
        PreEscaped(format!(
            "@page {{ @bottom-left {{ content: \"{title}\"; }} @bottom-right {{ content: \"{page} \" counter(page) \" {of} \" counter(pages); }} }}\n"
        ))
    }

    fn overview_part(&self) -> Markup {
        let (audit, language) = (self.audit, self.language);
        let extents: Vec<_> = self.indexes().map(|index| self.extent(index)).collect();
        let gross: Vec<i128> =
            self.indexes().map(|index| audit.review.gross_cents(index)).collect();
        let heads = language.pick(
            ["Register", "Verdict", "Period", "Receipts", "Turnover in EUR", "Where to look"],
            ["Kasse", "Ergebnis", "Zeitraum", "Belege", "Umsatz in EUR", "Was auffällt"],
        );
        html! {
            @if let Some(period) = self.period() {
                p { (say!(language,
                    "Sums and indicators cover the period {period}. Verdicts and findings cover each export as a whole.",
                    "Summen und Auffälligkeiten gelten für den Zeitraum {period}. Ergebnisse und Feststellungen gelten für jeden Export als Ganzes.")) }
            }
            h2 { (self.say("Overview", "Übersicht")) }
            div.wide.many { table.overview {
                thead { tr { @for (column, head) in heads.iter().enumerate() { th.text[!matches!(column, 3 | 4)] { (head) } } } }
                tbody {
                    @for (index, (receipts, days)) in extents.iter().enumerate() {
                        @let verdict = audit.registers[index].report.verdict;
                        tr {
                            td.text.name data-label=(heads[0]) { a href={ "#register-" (index + 1) } { (printable(self.name(index))) } }
                            td.text data-label=(heads[1]) { b.(verdict.as_str()).duties[self.misses_duties(index)] { (self.verdict(verdict)) } }
                            td.text.period data-label=(heads[2]) { @if let Some([first, last]) = days { (first.austrian()) "\u{a0}– " (last.austrian()) } }
                            td data-label=(heads[3]) { (number(*receipts, language)) }
                            td data-label=(heads[4]) { (euros(gross[index], language)) }
                            td.text.look data-label=(heads[5]) { (self.pointers(Some(index))) }
                        }
                    }
                    @if extents.len() > 1 {
                        tr.total {
                            th.text colspan="3" { (self.say("All registers", "Alle Kassen")) }
                            th data-label=(heads[3]) { (number(extents.iter().map(|extent| extent.0).sum::<u64>(), language)) }
                            th data-label=(heads[4]) { (euros(gross.iter().sum(), language)) }
                            td.text.look { (self.pointers(None)) }
                        }
                    }
                }
            } }
            @if self.indicators().next().is_some() {
                p.aside { (self.say(
                    "An indicator is a pattern that an auditor would ask about. It proves nothing and changes no verdict.",
                    "Eine Auffälligkeit ist ein Muster, nach dem bei einer Prüfung gefragt würde. Sie beweist nichts und ändert kein Ergebnis.")) }
            }
        }
    }

    /// Links to all that needs a look, in one register or in the client as a whole.
    fn pointers(&self, index: Option<usize>) -> Markup {
        let language = self.language;
        let ([errors, warnings], missed) =
            index.map_or(([0; 2], 0), |index| (self.faults(index), self.missed(index)));
        let faults = counted(
            language,
            [
                (errors, ["error", "errors", "Fehler", "Fehler"]),
                (warnings, ["warning", "warnings", "Warnung", "Warnungen"]),
            ],
        );
        let words = [
            "null receipt missing or late",
            "null receipts missing or late",
            "Nullbeleg fehlt oder ist verspätet",
            "Nullbelege fehlen oder sind verspätet",
        ];
        let (missed, place) =
            (counted(language, [(missed, words)]), index.map_or(0, |index| index + 1));
        let indicators = self.indicators_of(index);
        html! {
            @if faults.is_empty() && missed.is_empty() && indicators.is_empty() {
                @if index.is_some() { "–" }
            } @else { ul {
                @if !faults.is_empty() { li { a.(if errors > 0 { "error" } else { "warning" }) href={ "#findings-" (place) } { (faults) } } }
                @if !missed.is_empty() { li { a.warning href={ "#nulls-" (place) } { (missed) } } }
                @for (number, one) in indicators.iter().enumerate() {
                    // Several of one kind, as from the books, share a line.
                    @let alike = || indicators.iter().filter(|other| other.code == one.code);
                    @if indicators[..number].iter().all(|other| other.code != one.code) {
                        li {
                            a.indicator href={ "#indicator-" (place) "-" (number + 1) } { (one.title(language)) } ": "
                            span { @if one.is_estimate { "≈\u{a0}" } (money(alike().map(|one| one.amount_cents).sum(), language)) }
                        }
                    }
                }
            } }
        }
    }

    fn unknown_part(&self) -> Markup {
        let (audit, language) = (self.audit, self.language);
        let [found, all, outside] =
            [audit.printed.found, audit.printed.receipts, audit.printed.outside_period]
                .map(|count| number(count, language));
        let head = language.pick(
            ["Register", "Period", "Files", "Receipts", "EUR"],
            ["Kasse", "Zeitraum", "Dateien", "Belege", "EUR"],
        );
        let rows = audit.unknown_registers.iter().map(|one| {
            let mut days: Vec<String> = [one.first, one.last]
                .into_iter()
                .flatten()
                .map(|time| Day::of(time.civil().date()).austrian())
                .collect();
            days.dedup();
            let more = if one.files.len() > 2 { ", …" } else { "" };
            let files = one.files[..one.files.len().min(2)].join(", ") + more;
            vec![
                printable(&one.id),
                days.join(" – "),
                printable(&files),
                number(one.receipts, language),
                euros(one.cents, language),
            ]
        });
        html! {
            @if audit.printed.receipts + audit.printed.outside_period > 0 {
                p {
                    (say!(language, "Customers' receipts: {found} of {all} are in an export.", "Belege von Kunden: {found} von {all} stehen in einem Export."))
                    @if audit.printed.outside_period > 0 {
                        (say!(language, " Outside the period, and left out: {outside}.", " Außerhalb des Zeitraums und daher ausgelassen: {outside}."))
                    }
                }
            }
            @if !audit.unknown_registers.is_empty() {
                h2 { (self.say("Registers that you were not shown", "Kassen, die Ihnen nicht vorgelegt wurden")) }
                (parts::table(&head, &Vec::from_iter(rows), None, 3))
            }
        }
    }

    fn inputs_part(&self) -> Markup {
        html! {
            article #inputs {
                header { h2 { (self.say("Files handed in", "Übergebene Dateien")) } (self.way_back()) }
                dl.inputs {
                    @for input in &self.audit.inputs {
                        dt.(input.used_as.as_str()) { (input.used_as.label(self.language)) }
                        dd {
                            (printable(&input.path))
                            @if let Some(note) = input.note(self.language) { p { (printable(note)) } }
                            @if let Some(digest) = input.sha256_hex() { p.source { "SHA-256 " (digest) } }
                        }
                    }
                }
            }
        }
    }

    fn way_back(&self) -> Markup {
        html! { p.back { a href="#overview" { (self.say("To the overview", "Zur Übersicht")) } } }
    }
}
