//! Bookings and reports, as they are printed.

use std::fmt::Display;

use data_encoding::HEXUPPER;
use tillseal_core::insika::{
    Booking, Content, DailyReport, LifeCycle, Month, Record, Transaction, VatClass,
};
use tillseal_host::journal::TimJournal;

use super::journal::Opened;
use super::json::{self, total};
use crate::prelude::*;

const EURO: u16 = 978;

pub(super) struct Printer<'a> {
    console: &'a Console,
    currency: u16,
}

pub(super) fn life_cycle(life_cycle: LifeCycle, language: Language) -> &'static str {
    let german = match life_cycle {
        LifeCycle::Initialised => "initialisiert",
        LifeCycle::Personalised => "personalisiert",
        LifeCycle::Activated => "aktiviert",
        LifeCycle::Deactivated => "deaktiviert",
        LifeCycle::Undefined => "undefiniert",
    };
    language.pick(life_cycle.as_str(), german)
}

impl<'a> Printer<'a> {
    pub(super) fn new(journal: &Opened, console: &'a Console) -> Result<Self> {
        Ok(Self { console, currency: journal.with(TimJournal::state)?.currency() })
    }

    pub(super) fn title(&self, record: &Record) -> &'static str {
        let say = |english, german| self.console.pick(english, german);
        match record.content() {
            Content::Transaction(Transaction::Booking(booking), _) => match booking {
                Booking { training: true, .. } => say("Training booking", "Trainingsbuchung"),
                Booking { delivery_note: true, .. } => say("Delivery note", "Lieferschein"),
                _ => say("Booking", "Buchung"),
            },
            Content::Transaction(..) => say("Signed data", "Signierte Daten"),
            Content::Report(..) => say("Report", "Tagesabschluss"),
        }
    }

    pub(super) fn record(&self, record: &Record, repeated: bool) -> Outcome {
        let mut rows = match record.content() {
            Content::Transaction(Transaction::Booking(booking), _) => self.booking(booking),
            Content::Transaction(..) => Vec::new(),
            Content::Report(.., report) => self.report(report),
        };
        let hash = record.item_hash().map(|hash| HEXUPPER.encode(hash));
        rows.extend(hash.map(|hash| (self.say("Hash", "Hashwert"), hash)));
        rows.push((self.say("Signature", "Signatur"), HEXUPPER.encode(record.signature())));
        let mut heading =
            format!("{} {} {}", self.title(record), self.say("no.", "Nr."), record.sequence());
        heading.extend(record.tim().map(|tim| format!(", TIM {tim}")));
        heading.extend(record.time().map(|time| format!(", {time}").replace('T', " ")));
        if repeated {
            heading += &self.say(" (made earlier)", " (früher erstellt)");
        }
        let mut members = json::record(record);
        members["repeated"] = repeated.into();
        self.console.deliver(&facts(&heading, &rows), members)
    }

    pub(super) fn sums(&self, report: &DailyReport, months: Option<(Month, Month)>) -> Outcome {
        let span = months.map(|(first, last)| format!(", {first} – {last}")).unwrap_or_default();
        let title = self.say("Unsigned sums", "Unsignierte Summen");
        let heading = format!("{title}, TIM {}{span}", report.tim);
        self.console.deliver(&facts(&heading, &self.report(report)), json::sums(report))
    }

    fn booking(&self, booking: &Booking) -> Vec<(String, String)> {
        let mut rows = vec![(self.say("Operator", "Bediener"), booking.operator.clone())];
        for part in &booking.turnovers {
            let text = self.with_vat(part.turnover, part.vat, booking.net, part.negative);
            let agency = self.part(part.third_party.into(), "agency", "Agentur");
            rows.push((self.class(part.class, part.rate), text + &agency));
        }
        rows.push((self.say("Total", "Summe"), self.money(total(booking))));
        rows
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
        let sides = [report.third_party, report.delivery_notes, report.training];
        rows.extend(self.side_labels().into_iter().zip(sides).filter_map(|(label, sum)| {
            sum.map(|sum| (label, self.counted(sum.turnover, sum.count) + &overflow(sum.overflow)))
        }));
        rows
    }

    /// The sums that stand beside the turnover.
    pub(super) fn side_labels(&self) -> [String; 3] {
        let english = ["Of which agency", "Delivery notes", "Training"];
        self.console.pick(english, ["Davon Agentur", "Lieferscheine", "Training"]).map(Into::into)
    }

    pub(super) fn counted(&self, cents: i128, count: impl Display) -> String {
        format!("{}; {}: {count}", self.money(cents), self.say("bookings", "Buchungen"))
    }

    pub(super) fn with_vat<T: Into<i128>>(
        &self,
        cents: T,
        vat: T,
        net: bool,
        negative: T,
    ) -> String {
        let label = match net {
            true => self.say("plus VAT", "zzgl. USt."),
            false => self.say("with VAT of", "darin USt."),
        };
        let negative = self.part(negative.into(), "negative", "negativ");
        format!("{}, {label} {}{negative}", self.money(cents), self.money(vat))
    }

    pub(super) fn class(&self, class: VatClass, rate: u16) -> String {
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

    pub(super) fn money(&self, cents: impl Into<i128>) -> String {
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
