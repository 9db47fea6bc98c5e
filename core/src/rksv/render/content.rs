//! What a report says, apart from how the terminal or a page lays it out. All text that comes from
//! here is free of control characters.

use crate::report::wording::{duration, euros, money, number, printable, quoted};
use crate::report::{Finding, InputKind, Language, Severity, Verdict};
use crate::rksv::{Audited, KeyUse, LocalTime, Month, Outage, Rules, Summary, TaxRate};

/// The most runs of positions that a finding's heading lists.
const POSITIONS_SHOWN: usize = 6;

pub(super) struct Table {
    pub title: String,
    pub head: Vec<String>,
    pub rows: Vec<Vec<String>>,
    pub foot: Option<Vec<String>>,
    /// How many columns, from the left, hold text rather than figures.
    pub text_columns: usize,
}

pub(super) struct Content<'a> {
    pub audited: &'a Audited,
    pub language: Language,
}

impl Content<'_> {
    fn say(&self, english: &'static str, german: &'static str) -> &'static str {
        self.language.pick(english, german)
    }

    fn summary(&self) -> &Summary {
        &self.audited.summary
    }

    fn is_export(&self) -> bool {
        self.audited.report.kind == InputKind::RksvExport
    }

    pub(super) fn files(&self) -> String {
        let names: Vec<String> =
            self.summary().parts.iter().map(|part| printable(&part.name)).collect();
        names.join(", ")
    }

    pub(super) fn verdict(&self) -> &'static str {
        match self.audited.report.verdict {
            Verdict::Valid => self.say("Valid", "Gültig"),
            Verdict::Invalid => self.say("Invalid", "Ungültig"),
            Verdict::Incomplete => self.say("Incomplete", "Unvollständig"),
        }
    }

    /// The verdict's meaning, and the number of findings.
    pub(super) fn conclusion(&self) -> String {
        let report = &self.audited.report;
        let meaning = match (report.verdict, self.summary().rules) {
            (Verdict::Valid, Rules::Bmf) if self.is_export() => self.say(
                "The ministry's verifier would pass this.",
                "Das Prüftool des BMF würde das annehmen.",
            ),
            (Verdict::Invalid, Rules::Bmf) => self.say(
                "This fails by the rules of the ministry's verifier.",
                "Das besteht nach den Regeln des BMF-Prüftools nicht.",
            ),
            (Verdict::Valid, _) if !self.is_export() => self.say(
                "Each receipt has a good signature.",
                "Jeder Beleg hat eine gültige Signatur.",
            ),
            (Verdict::Valid, _) => self.say(
                "Every check ran and found no error.",
                "Alle Prüfungen liefen und fanden keinen Fehler.",
            ),
            (Verdict::Invalid, _) => {
                self.say("The proof does not hold.", "Der Nachweis hält nicht.")
            }
            (Verdict::Incomplete, _) => self.say(
                "No error was found, but a check could not run.",
                "Kein Fehler gefunden, aber eine Prüfung war nicht möglich.",
            ),
        };
        let kinds = [
            (Severity::Error, ["error", "errors", "Fehler", "Fehler"]),
            (Severity::Warning, ["warning", "warnings", "Warnung", "Warnungen"]),
            (Severity::Note, ["note", "notes", "Hinweis", "Hinweise"]),
        ];
        let counts = self.list(kinds.map(|(severity, words)| {
            (
                report.findings.iter().filter(|finding| finding.severity == severity).count()
                    as u64,
                words,
            )
        }));
        if counts.is_empty() { meaning.into() } else { format!("{meaning} {counts}.") }
    }

    /// Each count that is not zero, with its word: English singular and plural, then German.
    fn list<const N: usize>(&self, counts: [(u64, [&'static str; 4]); N]) -> String {
        let shown = counts.iter().filter(|(count, _)| *count > 0).map(|(count, words)| {
            let word = words[self.language.pick(0, 2) + usize::from(*count != 1)];
            format!("{} {word}", number(*count, self.language))
        });
        shown.collect::<Vec<_>>().join(", ")
    }

    /// Labels and their values. A value may have several lines.
    pub(super) fn facts(&self) -> Vec<(&'static str, String)> {
        let (summary, language) = (self.summary(), self.language);
        let registers: Vec<String> = summary.registers.iter().map(|id| quoted(id)).collect();
        let period = match summary.first_time.zip(summary.last_time) {
            Some((first, last)) if first == last => clock(Some(first)),
            Some((first, last)) => {
                format!("{} {} {}", clock(Some(first)), self.say("to", "bis"), clock(Some(last)))
            }
            None => String::new(),
        };
        let [earlier, found, printed] =
            [summary.earlier_receipts, summary.printed_found, summary.printed]
                .map(|count| number(count, language));
        let mut facts = vec![
            (self.say("Register", "Kasse"), registers.join(", ")),
            (self.say("Period", "Zeitraum"), period),
            (self.say("Receipts", "Belege"), self.receipts()),
            (self.say("Signatures", "Signaturen"), self.signatures()),
            (self.say("Counter", "Umsatzzähler"), self.counter()),
        ];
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
        facts.extend(
            summary.keys.iter().take(20).map(|key| (self.say("Key", "Schlüssel"), self.key(key))),
        );
        facts.retain(|(_, value)| !value.is_empty());
        facts
    }

    fn receipts(&self) -> String {
        let counts = &self.summary().counts;
        let kinds = self.list([
            (counts.standard, ["standard", "standard", "Standardbeleg", "Standardbelege"]),
            (counts.cancellation, ["cancellation", "cancellations", "Storno", "Stornos"]),
            (counts.training, ["training", "training", "Trainingsbeleg", "Trainingsbelege"]),
            (counts.null, ["null", "null", "Nullbeleg", "Nullbelege"]),
            (counts.unreadable, ["unreadable", "unreadable", "unlesbar", "unlesbar"]),
            (counts.duplicate, ["duplicate", "duplicates", "doppelt", "doppelt"]),
        ]);
        let total = number(self.audited.report.receipts, self.language);
        if kinds.is_empty() { total } else { format!("{total} ({kinds})") }
    }

    fn signatures(&self) -> String {
        let counts = &self.summary().counts;
        self.list([
            (
                counts.good_signatures,
                ["fits its key", "fit their key", "passt zum Schlüssel", "passen zum Schlüssel"],
            ),
            (counts.bad_signatures, ["bad", "bad", "fehlerhaft", "fehlerhaft"]),
            (
                counts.unchecked_signatures,
                ["not checked", "not checked", "nicht geprüft", "nicht geprüft"],
            ),
            (
                counts.unsigned,
                ["absent (outage)", "absent (outage)", "fehlt (Ausfall)", "fehlen (Ausfall)"],
            ),
        ])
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

    fn key(&self, key: &KeyUse) -> String {
        let mut text = printable(&key.serial);
        if let Some(subject) = &key.subject {
            text += &format!(", {}", printable(subject));
        }
        if !key.vouched {
            text += self.say(" (not vouched for)", " (nicht bestätigt)");
        }
        format!("{text}\nSHA-256 {}", key.fingerprint)
    }

    /// The tax rates that have any turnover.
    pub(super) fn rates(&self) -> Vec<TaxRate> {
        let used = |rate: &TaxRate| {
            self.summary().months.iter().any(|month| month.cents[*rate as usize] != 0)
        };
        TaxRate::ALL.into_iter().filter(used).collect()
    }

    pub(super) fn turnover(&self) -> Option<Table> {
        let (months, rates, language) = (&self.summary().months, self.rates(), self.language);
        let row = |label: String, months: &[Month]| {
            let sum = |rate: &TaxRate| {
                months.iter().map(|month| month.cents[*rate as usize]).sum::<i128>()
            };
            let receipts = number(months.iter().map(|month| month.receipts).sum::<u64>(), language);
            let amounts = rates.iter().map(sum).chain([rates.iter().map(sum).sum()]);
            [label, receipts]
                .into_iter()
                .chain(amounts.map(|cents| euros(cents, language)))
                .collect()
        };
        let total = self.say("Total", "Summe");
        let labels = rates.iter().map(|rate| rate.label().get(language));
        let head = [self.say("Month", "Monat"), self.say("Receipts", "Belege")]
            .into_iter()
            .chain(labels)
            .chain([total]);
        (!rates.is_empty()).then(|| Table {
            title: self
                .say("Gross turnover in EUR by tax rate", "Bruttoumsatz in EUR nach Steuersatz")
                .into(),
            head: head.map(String::from).collect(),
            rows: months.chunks(1).map(|month| row(month_name(&month[0]), month)).collect(),
            foot: (months.len() > 1).then(|| row(total.into(), months)),
            text_columns: 1,
        })
    }

    pub(super) fn outages(&self, most: usize) -> Option<Table> {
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
        let rows: Vec<_> = summary.outages.iter().take(most).map(row).collect();
        let mut title = String::from(self.say("Outages", "Ausfälle"));
        if (rows.len() as u64) < summary.outage_count {
            let (shown, all) = (rows.len(), number(summary.outage_count, language));
            title += &language.pick(
                format!(" (the first {shown} of {all})"),
                format!(" (die ersten {shown} von {all})"),
            );
        }
        let head = language.pick(
            ["From", "Until", "Duration", "Receipts", "EUR"],
            ["Von", "Bis", "Dauer", "Belege", "EUR"],
        );
        (!rows.is_empty()).then(|| Table {
            title,
            head: head.map(String::from).into(),
            rows,
            foot: None,
            text_columns: 3,
        })
    }

    pub(super) fn findings_title(&self) -> &'static str {
        self.say("Findings", "Feststellungen")
    }

    pub(super) fn positions_hint(&self) -> &'static str {
        self.say("positions count from 1", "Positionen zählen ab 1")
    }

    /// The gravest first, and otherwise in the order of the input.
    pub(super) fn findings(&self) -> Vec<&Finding> {
        let mut findings: Vec<&Finding> = self.audited.report.findings.iter().collect();
        findings.sort_by_key(|finding| (finding.severity, !finding.incomplete));
        findings
    }

    /// Which receipts a finding concerns. Empty if it concerns the whole input.
    pub(super) fn place(&self, finding: &Finding) -> String {
        let Some(first) = finding.receipt else { return String::new() };
        let mut text = format!("{} {first}", self.say("position", "Position"));
        let parts = &self.summary().parts;
        if let Some(part) =
            parts.iter().rfind(|part| part.first <= first).filter(|_| parts.len() > 1)
        {
            text += &format!(" ({} in {})", first - part.first + 1, printable(&part.name));
        }
        if let Some(id) = &finding.receipt_id {
            text += &format!(", {} {}", self.say("receipt no.", "Beleg Nr."), quoted(id));
        }
        if finding.count > 1 {
            let runs = finding.positions.iter().take(POSITIONS_SHOWN).map(|run| {
                match (run.start(), run.end()) {
                    (start, end) if start == end => start.to_string(),
                    (start, end) => format!("{start}–{end}"),
                }
            });
            let mut runs = runs.collect::<Vec<_>>().join(", ");
            if let Some(last) =
                finding.last_receipt.filter(|_| finding.positions.len() > POSITIONS_SHOWN)
            {
                runs += &format!(" … {last}");
            }
            text += &format!(
                "; {} {}: {runs}",
                number(finding.count, self.language),
                self.say("receipts", "Belege")
            );
        }
        text
    }

    pub(super) fn limits_title(&self) -> &'static str {
        self.say("What this check cannot show", "Was diese Prüfung nicht zeigen kann")
    }

    pub(super) fn limits(&self) -> Vec<String> {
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
        let text = self.say(
            "Whether the register and its keys are the ones registered in FinanzOnline.",
            "Ob die Kasse und ihre Schlüssel so in FinanzOnline registriert sind.",
        );
        limits.push(text.into());
        limits
    }
}

/// The word for a finding's weight.
pub(super) fn severity(finding: &Finding, language: Language) -> &'static str {
    match finding.severity {
        Severity::Error => language.pick("Error", "Fehler"),
        Severity::Warning if finding.incomplete => language.pick("Not checked", "Nicht geprüft"),
        Severity::Warning => language.pick("Warning", "Warnung"),
        Severity::Note => language.pick("Note", "Hinweis"),
    }
}

pub(super) fn month_name(month: &Month) -> String {
    format!("{}-{:02}", month.year, month.month)
}

fn clock(time: Option<LocalTime>) -> String {
    time.map_or("?".into(), |time| time.to_string().replace('T', " "))
}
