//! The receipts of a finding in words: by their numbers and dates, and by position only where a
//! receipt has no readable number.

use super::{Document, Table};
use crate::report::wording::{number, printable, say};
use crate::report::{Affected, Finding, InputKind, Place};

/// The most entries that the terminal names; the page has them all.
const NAMES_SHOWN: usize = 40;

impl Document<'_> {
    /// Which receipts a finding concerns. Empty if it concerns the whole input.
    pub(super) fn place(&self, finding: &Finding) -> String {
        let (Some(first), Some(last)) = (finding.affected.first(), finding.affected.last()) else {
            return String::new();
        };
        let (first, last) = (self.name(&first.first), self.name(last.end()));
        match finding.receipts() {
            1 => first,
            count => {
                let (count, receipts) = (number(count, self.language), self.receipts_word);
                say!(
                    self.language,
                    "{count} {receipts}, from {first} to {last}",
                    "{count} {receipts}, von {first} bis {last}"
                )
            }
        }
    }

    /// The numbers of a finding's receipts, unless [`Self::place`] says all.
    pub(super) fn numbers(&self, finding: &Finding) -> Option<String> {
        let mut runs: Vec<(&Place, &Place)> = Vec::new();
        for entry in finding.affected.iter().take_while(|entry| entry.count == entry.span()) {
            match runs.last_mut() {
                Some((_, end)) if end.position + 1 == entry.first.position => *end = entry.end(),
                _ => runs.push((&entry.first, entry.end())),
            }
        }
        if runs.len() < 2 || finding.receipts() == 2 {
            return None;
        }
        runs.truncate(NAMES_SHOWN);
        let named = runs.iter().map(|(first, last)| last.position - first.position + 1);
        let rest = finding.receipts() - named.sum::<u64>();
        let names = runs.iter().map(|(first, last)| match first == last {
            true => self.number(first),
            false => format!("{}–{}", self.number(first), self.number(last)),
        });
        let (names, more) = (names.collect::<Vec<_>>().join(", "), number(rest, self.language));
        Some(match rest {
            0 => say!(self.language, "They are {names}.", "Es sind {names}."),
            _ => say!(
                self.language,
                "They are {names}, and {more} more, which the HTML and JSON reports list.",
                "Es sind {names} und {more} weitere, die der HTML- und der JSON-Bericht nennen."
            ),
        })
    }

    /// Every receipt of a finding, unless [`Self::place`] says all.
    pub(super) fn affected(&self, finding: &Finding) -> Option<Table> {
        let language = self.language;
        let has_runs = finding.affected.iter().any(|entry| entry.last.is_some());
        let row = |entry: &Affected| {
            let ends = |word: &dyn Fn(&Place) -> String| match entry.last.as_ref().map(word) {
                Some(last) if last != word(&entry.first) => {
                    format!("{} – {last}", word(&entry.first))
                }
                _ => word(&entry.first),
            };
            let count = match (number(entry.count, language), number(entry.span(), language)) {
                (count, span) if count == span => count,
                (count, span) => say!(language, "{count} of {span}", "{count} von {span}"),
            };
            let cells = [
                Some(ends(&|place| self.bare_number(place).unwrap_or("?".into()))),
                Some(ends(&|place| self.clock(place).unwrap_or("?".into()))),
                (self.parts.len() > 1).then(|| ends(&|place| self.file(place).unwrap_or_default())),
                Some(ends(&|place| place.position.to_string())),
                has_runs.then_some(count),
            ];
            cells.into_iter().flatten().collect()
        };
        let head = [
            Some(language.pick("Number", "Nummer")),
            Some(language.pick("Time", "Zeit")),
            (self.parts.len() > 1).then_some(language.pick("File", "Datei")),
            Some("Position"),
            has_runs.then_some(language.pick("Concerned", "Betroffen")),
        ];
        (finding.affected.len() > 1 && finding.receipts() > 2).then(|| Table {
            title: language.pick("Complete list", "Vollständige Liste"),
            head: head.into_iter().flatten().collect(),
            rows: finding.affected.iter().map(row).collect(),
            all_rows: finding.affected.len() as u64,
            foot: None,
            text_columns: 2 + usize::from(self.parts.len() > 1),
        })
    }

    fn name(&self, place: &Place) -> String {
        let mut text = match &place.receipt_id {
            Some(id) => (self.name_receipt)(id, self.language),
            None => self.number(place),
        };
        if let Some(time) = self.clock(place) {
            text += &say!(self.language, " of {time}", " vom {time}");
        }
        text + &self.file(place).map(|file| format!(" in {file}")).unwrap_or_default()
    }

    fn number(&self, place: &Place) -> String {
        let position = place.position;
        self.bare_number(place)
            .unwrap_or_else(|| say!(self.language, "position {position}", "Position {position}"))
    }

    fn bare_number(&self, place: &Place) -> Option<String> {
        let id = place.receipt_id.as_ref()?;
        Some(match self.report.kind {
            InputKind::Insika => (self.name_receipt)(id, self.language),
            _ => printable(id),
        })
    }

    fn clock(&self, place: &Place) -> Option<String> {
        let mut text = place.time()?.replace('T', " ");
        // INSIKA's times have no seconds.
        if self.report.kind == InputKind::Insika {
            text.truncate(text.len() - ":00".len());
        }
        Some(text)
    }

    /// The part that holds a receipt, if there are several.
    fn file(&self, place: &Place) -> Option<String> {
        let part = self.parts.iter().rfind(|part| part.first <= place.position);
        part.filter(|_| self.parts.len() > 1).map(|part| printable(&part.name))
    }
}
