//! What a report says, apart from how the terminal or a page lays it out. All text in it is free of
//! control characters.

use super::{Table, Turnover};
use crate::report::wording::{number, printable, say};
use crate::report::{Affected, Finding, Language, Part, Report, Severity, Verdict};

pub(crate) struct Document<'a> {
    pub report: &'a Report,
    pub parts: &'a [Part],
    pub language: Language,
    pub title: &'static str,
    /// Whose rules decided the verdict.
    pub rules: &'static str,
    /// What the verdict means, where that is not the usual.
    pub meaning: Option<&'static str>,
    /// Labels and their values. A value may have several lines; an empty one is left out.
    pub facts: Vec<(&'static str, String)>,
    pub turnover: Turnover,
    /// Those without rows are left out.
    pub tables: Vec<Table>,
    /// What the check cannot show.
    pub limits: Vec<String>,
    /// Words a finding's `receipt_id`.
    pub name_receipt: fn(&str, Language) -> String,
    /// The word for several receipts.
    pub receipts_word: &'static str,
}

impl Document<'_> {
    fn say(&self, english: &'static str, german: &'static str) -> &'static str {
        self.language.pick(english, german)
    }

    pub(super) fn files(&self) -> String {
        let names: Vec<String> = self.parts.iter().map(|part| printable(&part.name)).collect();
        names.join(", ")
    }

    pub(super) fn verdict(&self) -> &'static str {
        self.report.verdict.label(self.language)
    }

    /// The verdict's meaning, and the number of findings.
    pub(super) fn conclusion(&self) -> String {
        let report = self.report;
        let meaning = self.meaning.unwrap_or(match report.verdict {
            Verdict::Valid => self.say(
                "Every check ran and found no error.",
                "Alle Prüfungen liefen und fanden keinen Fehler.",
            ),
            Verdict::Invalid => self.say("The proof does not hold.", "Der Nachweis hält nicht."),
            Verdict::Incomplete => self.say(
                "No error was found, but a check could not run.",
                "Kein Fehler gefunden, aber eine Prüfung war nicht möglich.",
            ),
        });
        let open = report.findings.iter().filter(|finding| finding.incomplete).count() as u64;
        let words = ["check left open", "checks left open", "offene Prüfung", "offene Prüfungen"];
        let counts = [
            self.tally(Severity::Error),
            counted(self.language, [(open, words)]),
            self.tally(Severity::Warning),
            self.tally(Severity::Note),
        ];
        let counts: Vec<String> = counts.into_iter().filter(|text| !text.is_empty()).collect();
        let counts = counts.join(", ");
        if counts.is_empty() { meaning.into() } else { format!("{meaning} {}.", capital(&counts)) }
    }

    /// The findings of one severity, and their receipts if a finding stands for several.
    fn tally(&self, severity: Severity) -> String {
        let language = self.language;
        let words = match severity {
            Severity::Error => ["error", "errors", "Fehler", "Fehler"],
            Severity::Warning => ["warning", "warnings", "Warnung", "Warnungen"],
            Severity::Note => ["note", "notes", "Hinweis", "Hinweise"],
        };
        let findings =
            self.report.findings.iter().filter(|one| one.severity == severity && !one.incomplete);
        let (placed, general): (Vec<&Finding>, Vec<&Finding>) =
            findings.partition(|finding| finding.receipt.is_some());
        if severity == Severity::Note {
            return counted(language, [((placed.len() + general.len()) as u64, words)]);
        }
        let general: u64 = general.iter().map(|finding| finding.count).sum();
        if placed.iter().all(|finding| finding.receipts() == 1) {
            return counted(language, [(placed.len() as u64 + general, words)]);
        }
        let (count, is_exact) = concerned(&placed);
        let least = if is_exact { "" } else { self.say("at least ", "mindestens ") };
        let (count, receipts) = (number(count, language), self.receipts_word);
        let faults = match severity {
            Severity::Error => self.say("with errors", "mit Fehlern"),
            _ => self.say("with warnings", "mit Warnungen"),
        };
        let text = format!("{least}{count} {receipts} {faults}");
        match counted(language, [(general, words)]) {
            others if others.is_empty() => text,
            others => say!(
                language,
                "{text}, {others} on the input as a whole",
                "{text}, {others} zur ganzen Eingabe"
            ),
        }
    }

    pub(super) fn inputs_title(&self) -> &'static str {
        self.say("Files handed in", "Übergebene Dateien")
    }

    pub(super) fn facts(&self) -> impl Iterator<Item = (&'static str, String)> {
        self.facts.iter().filter(|(_, value)| !value.is_empty()).cloned()
    }

    pub(super) fn tables(&self) -> impl Iterator<Item = &Table> {
        self.tables.iter().filter(|table| !table.rows.is_empty())
    }

    pub(super) fn findings_title(&self) -> &'static str {
        self.say("Findings", "Feststellungen")
    }

    /// The gravest first, and otherwise in the order of the input.
    pub(super) fn findings(&self) -> Vec<&Finding> {
        let mut findings: Vec<&Finding> = self.report.findings.iter().collect();
        findings.sort_by_key(|finding| (finding.severity, !finding.incomplete));
        findings
    }

    pub(super) fn limits_title(&self) -> &'static str {
        self.say("What this check cannot show", "Was diese Prüfung nicht zeigen kann")
    }
}

/// `text` as the start of a sentence.
pub(super) fn capital(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// Whether a warning says that the owner has missed a duty, such as a monthly receipt.
pub(crate) fn misses_duties(report: &Report) -> bool {
    let is_duty = |one: &Finding| one.family() == "period" && one.severity == Severity::Warning;
    report.findings.iter().any(is_duty)
}

/// The word for a finding's weight.
pub(crate) fn severity(finding: &Finding, language: Language) -> &'static str {
    match finding.severity {
        Severity::Error => language.pick("Error", "Fehler"),
        Severity::Warning if finding.incomplete => language.pick("Not checked", "Nicht geprüft"),
        Severity::Warning => language.pick("Warning", "Warnung"),
        Severity::Note => language.pick("Note", "Hinweis"),
    }
}

/// Each count that is not zero, with its word: English singular and plural, then German.
pub(crate) fn counted<const N: usize>(
    language: Language,
    counts: [(u64, [&'static str; 4]); N],
) -> String {
    let shown = counts.iter().filter(|(count, _)| *count > 0).map(|(count, words)| {
        let word = words[language.pick(0, 2) + usize::from(*count != 1)];
        format!("{} {word}", number(*count, language))
    });
    shown.collect::<Vec<_>>().join(", ")
}

/// How many signatures are good, bad, not checked and absent.
pub(crate) fn signature_counts(
    language: Language,
    [good, bad, unchecked, absent]: [u64; 4],
) -> String {
    counted(
        language,
        [
            (
                good,
                ["fits its key", "fit their key", "passt zum Schlüssel", "passen zum Schlüssel"],
            ),
            (bad, ["bad", "bad", "fehlerhaft", "fehlerhaft"]),
            (unchecked, ["not checked", "not checked", "nicht geprüft", "nicht geprüft"]),
            (absent, ["absent (outage)", "absent (outage)", "fehlt (Ausfall)", "fehlen (Ausfall)"]),
        ],
    )
}

/// The fact that gives the earliest and the latest time.
pub(crate) fn period(
    language: Language,
    times: Option<(String, String)>,
) -> (&'static str, String) {
    let value = match times {
        Some((first, last)) if first == last => first,
        Some((first, last)) => say!(language, "{first} to {last}", "{first} bis {last}"),
        None => String::new(),
    };
    (language.pick("Period", "Zeitraum"), value)
}

/// The fact that names a key. `standing` says who vouches for it.
pub(crate) fn key_fact(
    language: Language,
    name: &str,
    standing: &str,
    fingerprint: &str,
) -> (&'static str, String) {
    (
        language.pick("Key", "Schlüssel"),
        format!("{}\n{}\nSHA-256 {fingerprint}", printable(name), capital(&printable(standing))),
    )
}

/// How many different receipts `findings` concern, and whether that number is exact rather than
/// the least that it can be.
fn concerned(findings: &[&Finding]) -> (u64, bool) {
    let entries = findings.iter().flat_map(|finding| &finding.affected);
    let mut whole: Vec<&Affected> =
        entries.clone().filter(|entry| entry.count == entry.span()).collect();
    let is_exact = findings.len() == 1 || whole.len() == entries.count();
    whole.sort_by_key(|entry| entry.first.position);
    let (mut count, mut reached) = (0, 0);
    for entry in whole {
        let end = entry.end().position;
        count += end.saturating_sub(reached.max(entry.first.position.saturating_sub(1)));
        reached = reached.max(end);
    }
    (findings.iter().map(|finding| finding.receipts()).fold(count, u64::max), is_exact)
}
