//! A client's audit for a terminal: the overview, and where to look. The report has the rest.

use super::messages::UNKNOWN_REGISTER;
use super::{ClientAudit, Register};
use crate::report::render::{Page, Table, counted};
use crate::report::wording::{euros, number, say};
use crate::report::{Finding, Input, Language, Severity, TextStyle, UsedAs, printable};
use crate::review::Indicator;
use crate::rksv::LocalTime;
use crate::verify::messages::IS_ARCHIVE;

/// The most findings of one register, and the most files, that are shown.
const FINDINGS_SHOWN: usize = 6;
const FILES_SHOWN: usize = 30;
/// An open check that so many registers share is shown once.
const SHARED_BY: usize = 3;

impl ClientAudit {
    /// The verdict, a row for each register, and what stands out.
    pub fn text(&self, style: TextStyle) -> String {
        let (mut page, language) = (Page::new(style), style.language);
        page.verdict(self.verdict, &printable(&self.name));
        page.paragraph("", &self.conclusion(language));
        page.table(&self.overview(language), usize::MAX);
        let shared = self.show_shared(&mut page, language);
        for (index, register) in self.registers.iter().enumerate() {
            show_register(&mut page, register, self.review.indicators(index), &shared, language);
        }
        let findings = self.findings.iter().filter(|it| it.code != UNKNOWN_REGISTER.code);
        let findings: Vec<_> = findings.map(|finding| (finding, "")).collect();
        let title = language.pick("The client as a whole", "Der Klient als Ganzes");
        show(&mut page, title, &findings, self.review.client_indicators(), language);
        self.show_files(&mut page, language);
        self.show_printed(&mut page, language);
        page.out
    }

    fn overview(&self, language: Language) -> Table {
        let count =
            |count: usize| if count == 0 { "-".into() } else { number(count as u64, language) };
        let row = |(index, register): (usize, &Register)| {
            let report = &register.report;
            let remarks = report.findings.iter().filter(|it| it.severity != Severity::Note);
            let [first, last] = register.period.clone().unwrap_or_default();
            vec![
                printable(&register.name),
                report.verdict.label(language).into(),
                first,
                last,
                number(report.receipts, language),
                euros(self.review.gross_cents(index), language),
                count(remarks.count()),
                count(self.review.indicators(index).len()),
            ]
        };
        let head = language.pick(
            [
                "Register",
                "Verdict",
                "From",
                "To",
                "Receipts",
                "Gross EUR",
                "Findings",
                "Indicators",
            ],
            [
                "Kasse",
                "Ergebnis",
                "Von",
                "Bis",
                "Belege",
                "Brutto EUR",
                "Feststellungen",
                "Auffällig",
            ],
        );
        let receipts: u64 = self.registers.iter().map(|register| register.report.receipts).sum();
        let gross = (0..self.registers.len()).map(|index| self.review.gross_cents(index)).sum();
        let mut foot = vec![String::new(); head.len()];
        foot[0] = language.pick("Total", "Summe").into();
        (foot[4], foot[5]) = (number(receipts, language), euros(gross, language));
        let has_period = self.settings.from.is_some() || self.settings.to.is_some();
        Table {
            title: match has_period {
                true => language.pick(
                    "Registers, with the turnover of the chosen period",
                    "Kassen, mit dem Umsatz des gewählten Zeitraums",
                ),
                false => language.pick("Registers", "Kassen"),
            },
            head: head.into(),
            rows: self.registers.iter().enumerate().map(row).collect(),
            all_rows: self.registers.len() as u64,
            foot: Some(foot).filter(|_| self.registers.len() > 1),
            text_columns: 4,
        }
    }

    /// Shows the missing keys that many registers have in common, and gives their codes.
    fn show_shared(&self, page: &mut Page, language: Language) -> Vec<&'static str> {
        let mut shared = Vec::new();
        let findings = self.registers.iter().flat_map(|register| &register.report.findings);
        for finding in findings.filter(|finding| finding.incomplete && finding.family() == "key") {
            let has_it =
                |it: &&Register| it.report.findings.iter().any(|it| it.code == finding.code);
            if shared.contains(&finding.code) {
                continue;
            }
            let names: Vec<String> =
                self.registers.iter().filter(has_it).map(|it| printable(&it.name)).collect();
            if names.len() >= SHARED_BY {
                if shared.is_empty() {
                    page.heading(language.pick("Several registers", "Mehrere Kassen"));
                }
                let (all, first) = (names.join(", "), &names[0]);
                page.finding(
                    finding,
                    &say!(language, "{all}. For {first}:", "{all}. Für {first}:"),
                );
                shared.push(finding.code);
            }
        }
        shared
    }

    fn show_files(&self, page: &mut Page, language: Language) {
        page.heading(language.pick("Files handed in", "Übergebene Dateien"));
        let uses = [
            UsedAs::Export,
            UsedAs::Keys,
            UsedAs::Printed,
            UsedAs::Books,
            UsedAs::Unreadable,
            UsedAs::Other,
        ];
        // The names of its members show an archive.
        let is_archive = |input: &&Input| input.note(language) == Some(IS_ARCHIVE.get(language));
        let listed = || self.inputs.iter().filter(|input| !is_archive(input));
        let files = |used_as| listed().filter(move |input| input.used_as == used_as);
        let mut facts = Vec::new();
        for used_as in uses.into_iter().filter(|used_as| files(*used_as).next().is_some()) {
            let names: Vec<String> =
                files(used_as).take(FILES_SHOWN).map(|it| printable(&it.path)).collect();
            let count = files(used_as).count() as u64;
            let words = match listed().count() <= FILES_SHOWN || count <= 5 {
                true => names.join("\n"),
                false => counted(language, [(count, ["file", "files", "Datei", "Dateien"])]),
            };
            facts.push((used_as.label(language), words));
        }
        page.facts(&facts);
        let is_delivered = |register: &&Register| {
            register.report.findings.iter().any(|it| it.code == super::messages::AES_DELIVERED.code)
        };
        let count = self.registers.iter().filter(is_delivered).count() as u64;
        if count > 0 {
            let registers =
                counted(language, [(count, ["register", "registers", "Kasse", "Kassen"])]);
            page.paragraph("  ", &say!(
                language,
                "For {registers}, the AES key was found in the delivery and used.",
                "Für {registers} wurde der AES-Schlüssel in der Lieferung gefunden und verwendet."
            ));
        }
    }

    fn show_printed(&self, page: &mut Page, language: Language) {
        let [all, found, outside] =
            [self.printed.receipts, self.printed.found, self.printed.outside_period]
                .map(|count| number(count, language));
        if self.printed.receipts + self.printed.outside_period > 0 {
            page.heading(language.pick("Customers' receipts", "Kundenbelege"));
            page.paragraph(
                "  ",
                &say!(
                    language,
                    "Found in an export: {found} of {all}.",
                    "In einem Export gefunden: {found} von {all}."
                ),
            );
        }
        if self.printed.outside_period > 0 {
            page.paragraph(
                "  ",
                &say!(
                    language,
                    "Left out, as outside the period: {outside}.",
                    "Weggelassen, weil außerhalb des Zeitraums: {outside}."
                ),
            );
        }
        if self.unknown_registers.is_empty() {
            return;
        }
        let day = |time: Option<LocalTime>| {
            time.map_or("?".into(), |time| time.civil().date().to_string())
        };
        let rows = self.unknown_registers.iter().map(|it| {
            vec![
                printable(&it.id),
                day(it.first),
                day(it.last),
                number(it.receipts, language),
                euros(it.cents, language),
            ]
        });
        let head = language.pick(
            ["Register", "From", "To", "Receipts", "EUR"],
            ["Kasse", "Von", "Bis", "Belege", "EUR"],
        );
        let table = Table {
            title: language.pick(
                "Registers that you were not shown",
                "Kassen, die Ihnen nicht vorgelegt wurden",
            ),
            head: head.into(),
            rows: rows.collect(),
            all_rows: self.unknown_registers.len() as u64,
            foot: None,
            text_columns: 3,
        };
        page.table(&table, usize::MAX);
        page.paragraph("  → ", UNKNOWN_REGISTER.advice.get(language));
    }
}

fn show_register(
    page: &mut Page,
    register: &Register,
    indicators: &[Indicator],
    shared: &[&str],
    language: Language,
) {
    let outline = register.outline(language);
    let placed: Vec<(&Finding, String)> = (outline.findings.iter())
        .filter(|(_, _, it)| it.severity != Severity::Note && !shared.contains(&it.code))
        .map(|(_, place, finding)| {
            (finding, if place.is_empty() { String::new() } else { format!("{place}.") })
        })
        .collect();
    let findings: Vec<_> =
        placed.iter().map(|(finding, place)| (*finding, place.as_str())).collect();
    show(page, &printable(&register.name), &findings, indicators, language);
}

/// Nothing, if there is nothing to say.
fn show(
    page: &mut Page,
    title: &str,
    findings: &[(&Finding, &str)],
    indicators: &[Indicator],
    language: Language,
) {
    if findings.is_empty() && indicators.is_empty() {
        return;
    }
    page.heading(title);
    for (finding, place) in findings.iter().take(FINDINGS_SHOWN) {
        page.finding(finding, place);
    }
    if findings.len() > FINDINGS_SHOWN {
        let more = number((findings.len() - FINDINGS_SHOWN) as u64, language);
        page.paragraph(
            "  ",
            &say!(
                language,
                "Further findings, which the report lists: {more}.",
                "Weitere Feststellungen, die der Bericht aufführt: {more}."
            ),
        );
    }
    for indicator in indicators {
        page.label(language.pick("Indicator", "Auffälligkeit"), indicator.code);
        page.paragraph("    ", &printable(&indicator.message(language)));
    }
}
