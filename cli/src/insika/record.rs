//! Bookings and reports, for the terminal and for programs.

use std::path::Path;

use data_encoding::HEXUPPER;
use serde_json::{Value, json};
use tillseal_core::insika::{
    Booking, Content, DailyReport, LifeCycle, Month, Record, SideSum, Transaction, VatClass,
};
use tillseal_core::report::{Language, money};
use tillseal_host::journal::TimJournal;

use crate::console::{Console, Failure, Outcome, in_journal};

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
            return self.console.print(&format!("{}\n", record_json(record, repeated)));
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
        self.console.print(&format!("{heading}\n{}", table(&rows)))
    }

    pub(super) fn sums(&self, report: &DailyReport, months: Option<(Month, Month)>) -> Outcome {
        if self.json {
            let mut members = json!({"kind": "sums", "tim": report.tim.to_string()});
            add_report(&mut members, report);
            return self.console.print(&format!("{members}\n"));
        }
        let span = months.map(|(first, last)| format!(", {first} – {last}")).unwrap_or_default();
        let title = self.say("Unsigned sums", "Unsignierte Summen");
        self.console.print(&format!(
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

/// What the customer pays.
fn total(booking: &Booking) -> i64 {
    let gross =
        booking.turnovers.iter().map(|part| part.turnover + if booking.net { part.vat } else { 0 });
    gross.sum()
}

fn record_json(record: &Record, repeated: bool) -> Value {
    let hex = |bytes| HEXUPPER.encode(bytes);
    let mut members = json!({
        "kind": "data",
        "number": record.sequence(),
        "tim": record.tim().map(ToString::to_string),
        "time": record.time(),
        "hash": record.item_hash().map(hex),
        "signature": hex(record.signature()),
        "items": record.items().map(hex),
        "request": hex(record.request()),
        "response": hex(record.response()),
        "repeated": repeated,
    });
    match record.content() {
        Content::Transaction(Transaction::Booking(booking), _) => {
            let classes = booking.turnovers.iter().map(|part| {
                json!({
                    "class": part.class.number(), "rate": part.rate, "turnover_cents": part.turnover,
                    "negative_cents": part.negative, "vat_cents": part.vat,
                    "third_party_cents": part.third_party,
                })
            });
            (members["kind"], members["classes"]) = ("booking".into(), classes.collect());
            members["operator"] = booking.operator.as_str().into();
            (members["net"], members["training"]) = (booking.net.into(), booking.training.into());
            members["delivery_note"] = booking.delivery_note.into();
            members["total_cents"] = total(booking).into();
        }
        Content::Report(.., report) => {
            members["kind"] = "report".into();
            add_report(&mut members, report);
        }
        _ => {}
    }
    members
}

/// A sum can pass 64 bits, and is a string then.
fn cents(sum: i128) -> Value {
    i64::try_from(sum).map_or_else(|_| sum.to_string().into(), Value::from)
}

fn add_report(members: &mut Value, report: &DailyReport) {
    let classes = report.classes.iter().map(|sum| {
        json!({
            "class": sum.class.number(), "rate": sum.rate, "turnover_cents": cents(sum.turnover),
            "negative_cents": cents(sum.negative), "overflow": sum.overflow,
            "rate_changed": sum.rate_changed,
        })
    });
    let side = |sum: Option<SideSum>| {
        json!(sum.map(|sum| {
            json!({"turnover_cents": cents(sum.turnover), "count": sum.count, "overflow": sum.overflow})
        }))
    };
    members["life_cycle"] = report.life_cycle.as_str().into();
    members["first_transaction"] = report.first_transaction.into();
    members["last_transaction"] = report.last_transaction.into();
    members["classes"] = classes.collect();
    members["third_party"] = side(report.third_party);
    members["delivery_notes"] = side(report.delivery_notes);
    members["training"] = side(report.training);
}
