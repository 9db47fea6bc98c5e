//! Bookings and reports, as they are printed.

use std::path::Path;

use data_encoding::HEXUPPER;
use tillseal_core::insika::{
    Booking, Content, DailyReport, LifeCycle, Month, Record, Transaction, VatClass,
};
use tillseal_core::report::{Language, money};
use tillseal_host::journal::TimJournal;

use super::json::{self, total};
use crate::console::Console;
use crate::outcome::{Failure, Outcome, in_journal};

const EURO: u16 = 978;

pub(super) struct Printer<'a> {
    console: &'a Console,
    json: bool,
    currency: u16,
}

/// Labels and values, in two columns.
pub(super) fn table(rows: &[(String, String)]) -> String {
    let width = rows.iter().map(|(label, _)| label.chars().count()).max().unwrap_or(0);
    rows.iter().map(|(label, value)| format!("  {label:width$}  {value}\n")).collect()
}

pub(super) fn life_cycle(life_cycle: LifeCycle, language: Language) -> &'static str {
    let german = match life_cycle {
        LifeCycle::Initialised => "initialisiert",
        LifeCycle::Personalised => "personalisiert",
        LifeCycle::Activated => "aktiviert",
        LifeCycle::Deactivated => "deaktiviert",
        _ => "undefiniert",
    };
    language.pick(life_cycle.as_str(), german)
}

impl<'a> Printer<'a> {
    pub(super) fn new(
        journal: &TimJournal,
        path: &Path,
        json: bool,
        console: &'a Console,
    ) -> Result<Self, Failure> {
        Ok(Self { console, json, currency: journal.state().map_err(in_journal(path))?.currency() })
    }

    pub(super) fn record(&self, record: &Record, repeated: bool) -> Outcome {
        if self.json {
            return self.console.deliver(&format!("{}\n", json::record(record, repeated)));
        }
        let (title, mut rows) = match record.content() {
            Content::Transaction(Transaction::Booking(booking), _) => self.booking(booking),
            Content::Report(.., report) => {
                (self.say("Report", "Tagesabschluss"), self.report(report))
            }
            _ => (self.say("Signed data", "Signierte Daten"), Vec::new()),
        };
        let hash = record.item_hash().map(|hash| HEXUPPER.encode(hash));
        rows.extend(hash.map(|hash| (self.say("Hash", "Hashwert"), hash)));
        rows.push((self.say("Signature", "Signatur"), HEXUPPER.encode(record.signature())));
        let mut heading = format!("{title} {} {}", self.say("no.", "Nr."), record.sequence());
        heading.extend(record.tim().map(|tim| format!(", TIM {tim}")));
        heading.extend(record.time().map(|time| format!(", {time}").replace('T', " ")));
        if repeated {
            heading += &self.say(" (made earlier)", " (früher erstellt)");
        }
        self.console.deliver(&format!("{heading}\n{}", table(&rows)))
    }

    pub(super) fn sums(&self, report: &DailyReport, months: Option<(Month, Month)>) -> Outcome {
        if self.json {
            return self.console.deliver(&format!("{}\n", json::sums(report)));
        }
        let span = months.map(|(first, last)| format!(", {first} – {last}")).unwrap_or_default();
        let title = self.say("Unsigned sums", "Unsignierte Summen");
        self.console.deliver(&format!(
            "{title}, TIM {}{span}\n{}",
            report.tim,
            table(&self.report(report))
        ))
    }

    fn booking(&self, booking: &Booking) -> (String, Vec<(String, String)>) {
        let title = match (booking.training, booking.delivery_note) {
            (true, _) => self.say("Training booking", "Trainingsbuchung"),
            (_, true) => self.say("Delivery note", "Lieferschein"),
            _ => self.say("Booking", "Buchung"),
        };
        let mut rows = vec![(self.say("Operator", "Bediener"), booking.operator.clone())];
        let vat = match booking.net {
            true => self.say("plus VAT", "zzgl. USt."),
            false => self.say("with VAT of", "darin USt."),
        };
        for part in &booking.turnovers {
            let mut text = format!("{}, {vat} {}", self.money(part.turnover), self.money(part.vat));
            text += &self.part(part.negative.into(), "negative", "negativ");
            text += &self.part(part.third_party.into(), "agency", "Agentur");
            rows.push((self.class(part.class, part.rate), text));
        }
        rows.push((self.say("Total", "Summe"), self.money(total(booking))));
        (title, rows)
    }

    fn report(&self, report: &DailyReport) -> Vec<(String, String)> {
        let covered = match report.last_transaction {
            0 => self.say("none", "keine"),
            last => format!("{} – {last}", report.first_transaction),
        };
        let mut rows = vec![
            (self.say("Card", "Karte"), life_cycle(report.life_cycle, self.language()).into()),
            (self.say("Bookings", "Buchungen"), covered),
        ];
        let flag = |set: bool, english, german| match set {
            true => format!("; {}", self.say(english, german)),
            false => String::new(),
        };
        let overflow = |set| flag(set, "a store ran over", "ein Speicher ist übergelaufen");
        for sum in &report.classes {
            let text = self.money(sum.turnover)
                + &self.part(sum.negative, "negative", "negativ")
                + &flag(sum.rate_changed, "the rate changed", "der Satz hat gewechselt")
                + &overflow(sum.overflow);
            rows.push((self.class(sum.class, sum.rate), text));
        }
        let total: i128 = report.classes.iter().map(|sum| sum.turnover).sum();
        rows.push((self.say("Total", "Summe"), self.money(total)));
        let sides = [
            (report.third_party, self.say("Of which agency", "Davon Agentur")),
            (report.delivery_notes, self.say("Delivery notes", "Lieferscheine")),
            (report.training, self.say("Training", "Training")),
        ];
        for (sum, label) in sides.into_iter().filter_map(|(sum, label)| Some((sum?, label))) {
            let count = format!("; {}: {}", self.say("bookings", "Buchungen"), sum.count);
            rows.push((label, self.money(sum.turnover) + &count + &overflow(sum.overflow)));
        }
        rows
    }

    fn class(&self, class: VatClass, rate: u16) -> String {
        let percent = format!("{}.{:02}", rate / 100, rate % 100);
        let percent = percent.trim_end_matches('0').trim_end_matches('.');
        let percent = percent.replace('.', self.language().pick(".", ","));
        format!("{} {}, {percent} %", self.say("Class", "Klasse"), class.number())
    }

    fn part(&self, cents: i128, english: &str, german: &str) -> String {
        match cents {
            0 => String::new(),
            _ => format!("; {} {}", self.say(english, german), self.money(cents)),
        }
    }

    fn money(&self, cents: impl Into<i128>) -> String {
        let text = money(cents.into(), self.language());
        match self.currency {
            EURO => text,
            other => text.replace("EUR", &format!("(ISO 4217: {other})")),
        }
    }

    fn say(&self, english: &str, german: &str) -> String {
        self.language().pick(english, german).into()
    }

    fn language(&self) -> Language {
        self.console.style.language
    }
}
