//! Why a backup, a restore, an export or an import is refused, or is not whole.

use std::path::PathBuf;

use tillseal_core::report::{Finding, Language};

use super::Damage;
use crate::error::say;

/// A message lists no more than so many places.
const DAMAGE_SHOWN: usize = 10;

/// Why a backup, a restore, an export or an import is refused, or is not whole.
#[derive(Debug)]
#[non_exhaustive]
pub enum CopyError {
    /// The journal or backup has this damage, so no copy of it was made.
    Damaged(Vec<Damage>),
    /// The journal is damaged. The export was written, with all that is readable.
    ExportIncomplete {
        /// How many receipts or records it holds.
        written: u64,
        /// What it lacks, or holds in a damaged form.
        damage: Vec<Damage>,
    },
    /// The export would replace this file, which holds something that it lacks. Nothing was written.
    NotCovered(PathBuf),
    /// These files have receipts, or may have, that were not read or not used, for this reason.
    NotReadWhole(Vec<PathBuf>, Box<Finding>),
    /// This file of records names a receipt that was made after the last one of the export.
    RecordsGoOn(PathBuf),
    /// The journal holds its AES key, so it has no path to change.
    AesKeyInside,
}

impl CopyError {
    /// The stable code, `family.detail`.
    pub fn code(&self) -> &'static str {
        match self {
            Self::Damaged(_) => "journal.damaged",
            Self::ExportIncomplete { .. } => "journal.export_incomplete",
            Self::NotCovered(_) => "journal.exists",
            Self::NotReadWhole(..) | Self::RecordsGoOn(_) => "journal.receipts",
            Self::AesKeyInside => "journal.aes_key",
        }
    }

    /// What is wrong, and what to do.
    pub fn message(&self, language: Language) -> String {
        match self {
            Self::Damaged(damage) => say!(
                language,
                "The file is damaged, so no copy of it was made. {} Export it to save what is readable, and restore an earlier backup.",
                "Die Datei ist beschädigt; daher wurde keine Kopie erstellt. {} Exportieren Sie sie, um das Lesbare zu retten, und spielen Sie eine frühere Sicherung ein.",
                list(damage, language)
            ),
            Self::ExportIncomplete { written, damage } => say!(
                language,
                "The journal is damaged. The export was written with all that is readable (entries: {written}). {} Keep the journal and this export, and restore a backup.",
                "Das Journal ist beschädigt. Der Export wurde mit allem Lesbaren geschrieben (Einträge: {written}). {} Bewahren Sie das Journal und diesen Export auf und spielen Sie eine Sicherung ein.",
                list(damage, language)
            ),
            Self::NotCovered(path) => say!(
                language,
                "{} holds something that the new export lacks, so nothing was written. Export to another place.",
                "{} enthält etwas, das dem neuen Export fehlt; daher wurde nichts geschrieben. Exportieren Sie an einen anderen Ort.",
                path.display()
            ),
            Self::NotReadWhole(files, finding) => say!(
                language,
                "{}: {} The register's last receipt may be in what is damaged or was not used, so no journal was made. Supply only this register's receipts, in files that can be read whole.",
                "{}: {} Der letzte Beleg der Kasse kann im beschädigten oder nicht verwendeten Teil liegen; daher wurde kein Journal angelegt. Geben Sie nur Belege dieser Kasse an, in Dateien, die sich ganz lesen lassen.",
                files.iter().map(|file| file.to_string_lossy()).collect::<Vec<_>>().join(", "),
                finding.message(language)
            ),
            Self::RecordsGoOn(path) => say!(
                language,
                "{} names a later receipt than the last one supplied. Supply the export that it was written with.",
                "{} nennt einen späteren Beleg als den letzten angegebenen. Geben Sie den Export an, mit dem die Datei geschrieben wurde.",
                path.display()
            ),
            Self::AesKeyInside => say!(
                language,
                "The journal holds its AES key itself, and needs no key file.",
                "Das Journal enthält seinen AES-Schlüssel selbst und braucht keine Schlüsseldatei."
            ),
        }
    }
}

fn list(damage: &[Damage], language: Language) -> String {
    let shown = damage.iter().take(DAMAGE_SHOWN).map(|damage| damage.message(language));
    let more = damage.len().checked_sub(DAMAGE_SHOWN).filter(|more| *more > 0).map(|more| {
        say!(language, "Further damaged places: {more}.", "Weitere beschädigte Stellen: {more}.")
    });
    shown.chain(more).collect::<Vec<_>>().join(" ")
}
