//! What the report on RKSV receipts says.

use crate::report::render::{
    Document, Series, Table, Turnover, TurnoverMonth, counted, key_fact, period, signature_counts,
};
use crate::report::wording::{duration, euros, money, number, quoted};
use crate::report::{InputKind, Language, StartCheck, Verdict};
use crate::rksv::{Audited, KeyUse, LocalTime, MonthSum, Outage, Rules, Summary, TaxRate};

pub(crate) fn document(audited: &Audited, language: Language) -> Document<'_> {
    let content = Content { audited, language };
    Document {
        report: &audited.report,
        parts: &audited.summary.parts,
        language,
        title: language.pick("RKSV verification report", "RKSV-Prüfbericht"),
        rules: match audited.summary.rules {
            Rules::Law => language.pick("rules of the regulation", "Regeln der Verordnung"),
            Rules::Bmf => {
                language.pick("rules of the ministry's verifier", "Regeln des BMF-Prüftools")
            }
        },
        meaning: content.meaning(),
        facts: content.facts(),
        turnover: content.turnover(),
        tables: vec![content.outages()],
        limits: content.limits(),
        name_receipt: |id, language| {
            format!("{} {}", language.pick("receipt no.", "Beleg Nr."), quoted(id))
        },
        receipts_word: language.pick("receipts", "Belege"),
    }
}

struct Content<'a> {
    audited: &'a Audited,
    language: Language,
}

impl Content<'_> {
    fn say(&self, english: &'static str, german: &'static str) -> &'static str {
        self.language.pick(english, german)
    }

    fn summary(&self) -> &Summary {
        &self.audited.summary
    }

    fn is_export(&self) -> bool {
        !self.summary().is_loose
    }

    /// Whether all that was checked is one loose receipt that is, or may be, a start receipt gone wrong.
    fn is_wrong_start(&self) -> bool {
        !self.is_export()
            && self.audited.report.receipts == 1
            && matches!(self.summary().start, Some(StartCheck::Faulty | StartCheck::Doubtful))
    }

    fn meaning(&self) -> Option<&'static str> {
        Some(match (self.audited.report.verdict, self.summary().rules) {
            (Verdict::Valid, Rules::Bmf) if self.audited.report.kind == InputKind::RksvExport => {
                self.say(
                    "The ministry's verifier would pass this.",
                    "Das Prüftool des BMF würde das annehmen.",
                )
            }
            (Verdict::Invalid, Rules::Bmf) => self.say(
                "This fails by the rules of the ministry's verifier.",
                "Das besteht nach den Regeln des BMF-Prüftools nicht.",
            ),
            (Verdict::Valid, _) if self.is_wrong_start() => self.say(
                "The signature is good, but this does not pass as a start receipt.",
                "Die Signatur ist gültig, aber als Startbeleg besteht dieser Beleg nicht.",
            ),
            (Verdict::Valid, _) if !self.is_export() => self.say(
                "Each receipt has a good signature.",
                "Jeder Beleg hat eine gültige Signatur.",
            ),
            _ => return None,
        })
    }

    fn facts(&self) -> Vec<(&'static str, String)> {
        let (summary, language) = (self.summary(), self.language);
        let registers: Vec<String> = summary.registers.iter().map(|id| quoted(id)).collect();
        let times = summary.first_time.zip(summary.last_time);
        let [earlier, found, printed] =
            [summary.earlier_receipts, summary.printed_found, summary.printed]
                .map(|count| number(count, language));
        let mut facts = vec![
            (self.say("Register", "Kasse"), registers.join(", ")),
            period(language, times.map(|(first, last)| (clock(Some(first)), clock(Some(last))))),
            (self.say("Receipts", "Belege"), self.receipts()),
            (self.say("Signatures", "Signaturen"), self.signatures()),
            (self.say("Counter", "Umsatzzähler"), self.counter()),
        ];
        if let Some(start) = summary.start.filter(|_| self.audited.report.receipts == 1) {
            facts.push(("Start", start.describe(language).into()));
        }
        if summary.earlier_receipts > 0 {
            let text = language.pick(
                format!("after {earlier} receipts checked earlier"),
                format!("nach {earlier} früher geprüften Belegen"),
            );
            facts.push((self.say("Continues", "Fortsetzung"), text));
        }
        if summary.printed > 0 {
            let text = language.pick(
                format!("{found} of {printed} are in the export"),
                format!("{found} von {printed} sind im Export"),
            );
            facts.push((self.say("Printed", "Ausdrucke"), text));
        }
        facts.extend(summary.keys.iter().take(20).map(|key| self.key(key)));
        facts
    }

    fn receipts(&self) -> String {
        let counts = &self.summary().counts;
        let kinds = counted(
            self.language,
            [
                (counts.standard, ["standard", "standard", "Standardbeleg", "Standardbelege"]),
                (counts.cancellation, ["cancellation", "cancellations", "Storno", "Stornos"]),
                (counts.training, ["training", "training", "Trainingsbeleg", "Trainingsbelege"]),
                (counts.null, ["null", "null", "Nullbeleg", "Nullbelege"]),
                (counts.unreadable, ["unreadable", "unreadable", "unlesbar", "unlesbar"]),
                (counts.duplicate, ["duplicate", "duplicates", "doppelt", "doppelt"]),
            ],
        );
        let total = number(self.audited.report.receipts, self.language);
        if kinds.is_empty() { total } else { format!("{total} ({kinds})") }
    }

    fn signatures(&self) -> String {
        let counts = &self.summary().counts;
        let each = [
            counts.good_signatures,
            counts.bad_signatures,
            counts.unchecked_signatures,
            counts.unsigned,
        ];
        signature_counts(self.language, each)
    }

    fn counter(&self) -> String {
        let Some(checksum) = &self.summary().aes_key_checksum else {
            return self.say("not read", "nicht gelesen").into();
        };
        let value = match self.audited.report.turnover_cents {
            Some(cents) => money(cents, self.language),
            None => self.say("unknown", "unbekannt").into(),
        };
        format!(
            "{value} ({} {checksum})",
            self.say("AES key with check value", "AES-Schlüssel mit Prüfwert")
        )
    }

    fn key(&self, key: &KeyUse) -> (&'static str, String) {
        let subject =
            key.subject.as_ref().map(|subject| format!(", {subject}")).unwrap_or_default();
        let name = format!("{}{subject}", key.serial);
        key_fact(self.language, &name, &key.standing(self.language), &key.fingerprint)
    }

    fn turnover(&self) -> Turnover {
        let series =
            |rate: TaxRate| Series { label: rate.label().get(self.language), class: rate.key() };
        let month = |&MonthSum { year, month, receipts, cents }: &MonthSum| TurnoverMonth {
            year,
            month,
            receipts,
            cents: cents.into(),
        };
        Turnover {
            title: self
                .say("Gross turnover in EUR by tax rate", "Bruttoumsatz in EUR nach Steuersatz"),
            counted: self.say("Receipts", "Belege"),
            series: TaxRate::ALL.map(series).into(),
            months: self.summary().months.iter().map(month).collect(),
        }
    }

    fn outages(&self) -> Table {
        let (summary, language) = (self.summary(), self.language);
        let row = |outage: &Outage| {
            let seconds = outage
                .from
                .zip(outage.until)
                .map(|(from, until)| until.unix_seconds() - from.unix_seconds());
            vec![
                clock(outage.from),
                if outage.ended {
                    clock(outage.until)
                } else {
                    self.say("not ended", "nicht beendet").into()
                },
                seconds.map_or("?".into(), |seconds| {
                    duration(seconds.max(0).unsigned_abs(), language)
                }),
                number(outage.receipts, language),
                euros(outage.cents, language),
            ]
        };
        let head = language.pick(
            ["From", "Until", "Duration", "Receipts", "EUR"],
            ["Von", "Bis", "Dauer", "Belege", "EUR"],
        );
        Table {
            title: self.say("Outages", "Ausfälle"),
            head: head.into(),
            rows: summary.outages.iter().map(row).collect(),
            all_rows: summary.outage_count,
            foot: None,
            text_columns: 3,
        }
    }

    fn limits(&self) -> Vec<String> {
        let mut limits = Vec::new();
        if !self.is_export() {
            let text = self.say(
                "Whether a receipt is in its register's export. Each was checked on its own.",
                "Ob ein Beleg im Export seiner Kasse steht. Jeder wurde für sich geprüft.",
            );
            limits.push(text.into());
        } else if let Some((id, time)) = &self.summary().last_receipt {
            let (id, time) = (quoted(id), clock(Some(*time)));
            limits.push(self.language.pick(
                format!("Whether later receipts were cut off. The export ends with no. {id} of {time}."),
                format!("Ob spätere Belege abgeschnitten wurden. Der Export endet mit Nr. {id} vom {time}."),
            ));
        }
        if let Some(year) = self.summary().open_year {
            limits.push(self.language.pick(
                format!(
                    "Whether the yearly receipt for {year} was made. The export ends before it."
                ),
                format!("Ob der Jahresbeleg für {year} erstellt wurde. Der Export endet davor."),
            ));
        }
        let text = self.say(
            "Whether the register and its keys are the ones registered in FinanzOnline.",
            "Ob die Kasse und ihre Schlüssel so in FinanzOnline registriert sind.",
        );
        limits.push(text.into());
        limits
    }
}

fn clock(time: Option<LocalTime>) -> String {
    time.map_or("?".into(), |time| time.to_string().replace('T', " "))
}
