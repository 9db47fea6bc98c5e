//! What is wrong with a journal's file.

use tillseal_core::report::Language;

use crate::error::say;

/// A place where a journal is not as it was written. An entry is a receipt, or an INSIKA record.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Damage {
    /// Entries are gone or unreadable.
    Missing {
        /// How many.
        count: u64,
        /// The number of the entry before them, if there is one.
        after: Option<String>,
    },
    /// An entry has changed since it was stored. An export has it as it is now, if it is readable.
    Changed {
        /// Its place in the journal, from 1.
        position: u64,
        /// Its number, if that is readable.
        number: Option<String>,
    },
    /// The newest entries are gone or unreadable.
    End {
        /// The number of the last one that is left.
        after: Option<String>,
    },
    /// The file's structure no longer leads to this many entries, but they were found in its pages.
    Structure(u64),
    /// The state is damaged, so nothing shows whether the newest entries are there.
    State,
    /// The devices' certificates or keys are damaged.
    Devices,
    /// The AES key is damaged.
    AesKey,
}

impl Damage {
    /// One sentence.
    pub fn message(&self, language: Language) -> String {
        match self {
            Self::Missing { count, after: Some(number) } => say!(
                language,
                "Entries missing after no. \"{number}\": {count}.",
                "Fehlende Einträge nach Nr. \"{number}\": {count}."
            ),
            Self::Missing { count, after: None } => say!(
                language,
                "Entries missing at the start: {count}.",
                "Fehlende Einträge am Anfang: {count}."
            ),
            Self::Changed { position, number } => say!(
                language,
                "The entry at position {position}{} has changed since it was stored.",
                "Der Eintrag an Position {position}{} hat sich seit dem Speichern verändert.",
                number.as_ref().map_or(String::new(), |number| say!(
                    language,
                    ", no. \"{number}\",",
                    ", Nr. \"{number}\","
                ))
            ),
            Self::End { after: Some(number) } => say!(
                language,
                "The newest entries, after no. \"{number}\", are missing.",
                "Die neuesten Einträge, nach Nr. \"{number}\", fehlen."
            ),
            Self::End { after: None } => {
                say!(language, "The newest entries are missing.", "Die neuesten Einträge fehlen.")
            }
            Self::Structure(count) => say!(
                language,
                "The file's structure is broken; entries recovered from its pages: {count}.",
                "Die Struktur der Datei ist zerstört; aus ihren Seiten gerettete Einträge: {count}."
            ),
            Self::State => say!(
                language,
                "Its state is damaged, so nothing shows whether the newest entries are there.",
                "Der gespeicherte Zustand ist beschädigt; ob die neuesten Einträge vorhanden sind, ist daher ungewiss."
            ),
            Self::Devices => say!(
                language,
                "The certificates or keys of its signing devices are damaged.",
                "Die Zertifikate oder Schlüssel der Signaturerstellungseinheiten sind beschädigt."
            ),
            Self::AesKey => {
                say!(language, "Its AES key is damaged.", "Der AES-Schlüssel ist beschädigt.")
            }
        }
    }
}
