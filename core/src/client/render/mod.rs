//! A client's audit for the file: as plain tables, as a workbook made of those, and as a page.
//!
//! Text from receipts and file names stays text in each.

mod activity;
mod html;
mod outline;
mod receipts;
mod records;
mod table;
mod tables;
mod vat;
mod xlsx;

pub use self::outline::{ClientOutline, OutlineIndicator, Section};
pub use self::table::{Column, ColumnKind, Table, Value};
use crate::client::ClientAudit;
use crate::report::render::misses_duties;
use crate::report::wording::say;
use crate::report::{Language, Severity, Verdict};
use crate::review::gather::closings::{Duty, Occasion, Standing};
use crate::review::{Day, Figures, Indicator, Percent};

/// An audit with the language in which it is told.
#[derive(Clone, Copy)]
struct Renderer<'a> {
    audit: &'a ClientAudit,
    language: Language,
    /// Verdicts, kinds and the like are given by their stable names.
    is_for_programs: bool,
}

impl<'a> Renderer<'a> {
    fn for_people(audit: &'a ClientAudit, language: Language) -> Self {
        Self { audit, language, is_for_programs: false }
    }

    fn say(&self, english: &'static str, german: &'static str) -> &'static str {
        self.language.pick(english, german)
    }

    fn word(&self, (name, words): (&'static str, &'static str)) -> &'static str {
        if self.is_for_programs { name } else { words }
    }

    fn indexes(&self) -> std::ops::Range<usize> {
        0..self.audit.registers.len().min(self.audit.review.registers.len())
    }

    fn name(&self, index: usize) -> &'a str {
        &self.audit.registers[index].name
    }

    fn figures(&self, index: usize) -> &'a Figures {
        &self.audit.review.registers[index].1
    }

    /// Those of the client, and then each register's.
    fn indicators(&self) -> impl Iterator<Item = (Option<usize>, &'a Indicator)> {
        let review = &self.audit.review;
        let own = self
            .indexes()
            .flat_map(|index| review.indicators(index).iter().map(move |one| (Some(index), one)));
        review.client_indicators().iter().map(|one| (None, one)).chain(own)
    }

    fn verdict(&self, verdict: Verdict) -> &'static str {
        let words = match verdict {
            Verdict::Valid => self.say("Valid", "Gültig"),
            Verdict::Invalid => self.say("Invalid", "Ungültig"),
            Verdict::Incomplete => self.say("Incomplete", "Unvollständig"),
        };
        self.word((verdict.as_str(), words))
    }

    /// How many findings of a register are errors, and how many are warnings.
    fn faults(&self, index: usize) -> [u64; 2] {
        let findings = &self.audit.registers[index].report.findings;
        [Severity::Error, Severity::Warning]
            .map(|severity| findings.iter().filter(|one| one.severity == severity).count() as u64)
    }

    /// The start receipt, and the monthly and yearly receipts of the period.
    fn duties(&self, index: usize) -> Vec<Duty<'a>> {
        let settings = self.audit.review.settings;
        let mut duties = self.figures(index).closings.duties(settings.now);
        duties.retain(|duty| match duty.occasion {
            Occasion::Start => true,
            Occasion::Month(month) => settings.contains(month.last_day()),
            Occasion::Year(year) => {
                Day::new(year, 12, 31).is_some_and(|day| settings.contains(day))
            }
        });
        duties
    }

    /// How many of those are missing or late. A yearly receipt that is due counts even if the export
    /// ends before it.
    fn missed(&self, index: usize) -> u64 {
        self.duties(index).iter().filter(|duty| is_missed(duty)).count() as u64
    }

    fn misses_duties(&self, index: usize) -> bool {
        misses_duties(&self.audit.registers[index].report) || self.missed(index) > 0
    }

    fn occasion(&self, occasion: Occasion) -> (&'static str, &'static str) {
        match occasion {
            Occasion::Start => ("start", self.say("Start receipt", "Startbeleg")),
            Occasion::Month(_) => ("monthly", self.say("Monthly receipt", "Monatsbeleg")),
            Occasion::Year(_) => ("yearly", self.say("Yearly receipt", "Jahresbeleg")),
        }
    }

    fn standing(&self, standing: Standing) -> (&'static str, &'static str) {
        match standing {
            Standing::Present => ("present", self.say("present", "vorhanden")),
            Standing::Late => ("late", self.say("late", "verspätet")),
            Standing::Missing => ("missing", self.say("missing", "fehlt")),
            Standing::NotInExport => {
                ("not-in-export", self.say("not in the export", "nicht im Export"))
            }
        }
    }

    /// The period that the user has set, if any.
    fn period(&self) -> Option<String> {
        let settings = self.audit.review.settings;
        Some(match [settings.from, settings.to].map(|day| day.map(Day::austrian)) {
            [Some(from), Some(to)] => say!(self.language, "{from} to {to}", "{from} bis {to}"),
            [Some(from), None] => say!(self.language, "from {from}", "ab {from}"),
            [None, Some(to)] => say!(self.language, "until {to}", "bis {to}"),
            [None, None] => return None,
        })
    }

    /// What the figures on VAT rest on.
    fn assumptions(&self) -> Vec<String> {
        let language = self.language;
        let mut sentences = vec![say!(
            language,
            "Turnover is the sum of the receipts with their cancellations, without training and without duplicates. VAT is worked out from each register's gross sum of a month, so it can differ by cents from the sum of the receipts' own VAT.",
            "Der Umsatz ist die Summe der Belege samt Stornos, ohne Trainingsbelege und ohne doppelte Belege. Die Umsatzsteuer ist aus der monatlichen Bruttosumme jeder Kasse errechnet und kann daher um Cent von der Summe der Belege abweichen."
        )];
        if self.indexes().any(|index| !self.figures(index).is_insika) {
            let special = match self
                .audit
                .review
                .settings
                .special_rate
                .map(|rate| Percent::words(rate, language))
            {
                Some(rate) => {
                    say!(language, "{rate}, as you have set", "{rate}, wie von Ihnen festgelegt")
                }
                None => say!(
                    language,
                    "19\u{a0}%, and 4.9\u{a0}% from July 2026",
                    "19\u{a0}%, ab Juli 2026 4,9\u{a0}%"
                ),
            };
            sentences.push(say!(
                language,
                "An RKSV receipt names no percentage. Assumed are: Normal 20\u{a0}%, Reduced 1 10\u{a0}%, Reduced 2 13\u{a0}%, Zero 0\u{a0}%, and Special (Besonders) {special}.",
                "Ein RKSV-Beleg nennt keinen Prozentsatz. Angenommen sind: Normal 20\u{a0}%, Ermäßigt 1 10\u{a0}%, Ermäßigt 2 13\u{a0}%, Null 0\u{a0}% und Besonders {special}."
            ));
        }
        if self.indexes().any(|index| self.figures(index).is_insika) {
            sentences.push(say!(
                language,
                "An INSIKA booking names its own rate. Its turnover includes what was sold for third parties, and leaves out delivery notes.",
                "Eine INSIKA-Buchung nennt ihren Steuersatz selbst. Ihr Umsatz enthält Agenturumsätze, aber keine Lieferscheine."
            ));
        }
        sentences
    }
}

fn is_missed(duty: &Duty<'_>) -> bool {
    match duty.standing {
        Standing::Late | Standing::Missing => true,
        Standing::NotInExport => matches!(duty.occasion, Occasion::Year(_)),
        Standing::Present => false,
    }
}
