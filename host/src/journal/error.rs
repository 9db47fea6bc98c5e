//! Why a journal cannot do what it is asked.

use std::fmt;
use std::path::PathBuf;

use rusqlite::ErrorCode;
use tillseal_core::insika::TimError;
use tillseal_core::report::{Language, printable};
use tillseal_core::rksv::register::RegisterError;
use tillseal_core::rksv::{ReceiptId, Serial, SignerError};

use super::CopyError;
use super::booking::{RECORD_LIMIT, REQUEST_ID_LIMIT};
use crate::Error;
use crate::error::say;

/// Why a journal cannot do what it is asked. No stored receipt is lost by any of these, and none was
/// made unless [`Self::may_be_stored`]. Where a variant holds a word, it is `rksv` or `insika`.
#[derive(Debug)]
#[non_exhaustive]
pub enum JournalError {
    /// The register refuses.
    Register(RegisterError),
    /// The dialogue with the TIM fails.
    Tim(TimError),
    /// A device that is to be registered cannot be used.
    Signer(SignerError),
    /// A backup, a restore, an export or an import is refused, or is not whole.
    Copy(CopyError),
    /// Another file cannot be read or written.
    File(PathBuf, Error),
    /// A SPEC is refused, or the system gave no random bytes.
    System(Error),
    /// There is no file at the journal's path.
    Missing,
    /// A new journal, a backup or an export would replace this file, which must stay.
    Exists(PathBuf),
    /// The file is something else.
    NotAJournal,
    /// The file is a journal of the other standard.
    OtherStandard,
    /// The TIM has signed, but the journal could not store the record, for this reason. The next call
    /// fetches it from the card.
    NotYetStored(Box<Self>),
    /// The journal names no card, and none was supplied.
    NoCard,
    /// This request id belongs to an order that was given up with a gap, and may have been signed.
    RequestGivenUp(String),
    /// This request id belongs to another order, which got this number.
    TimRequestConflict(String, u32),
    /// The journal has this format version, which is newer than this release.
    Newer(i32),
    /// The file is a backup.
    Backup(&'static str),
    /// The file is a copy of the one that the journal lives in.
    IsCopy(&'static str),
    /// The journal has gone on since the state in this file.
    Outdated(&'static str),
    /// The journal was handed over.
    HandedOver(&'static str),
    /// The file was deleted or replaced while it was open.
    Moved,
    /// The file system's locks would not keep a second till out.
    Locks,
    /// A program with an earlier release has the journal open.
    InOlderRelease,
    /// The disk did not confirm the commit, so the journal has all of it or nothing.
    MaybeStored,
    /// The state is not as it was stored, or does not fit the receipts, or the file is not whole.
    Damaged,
    /// No time zone has this name.
    TimeZone(String),
    /// An INSIKA till's clock has jumped, from the first time to the second.
    ClockJump(String, String),
    /// A software key would stand in for the card, token or service with this serial.
    SoftwareKey(Serial),
    /// The file cannot be written.
    ReadOnly,
    /// The disk is full.
    DiskFull,
    /// Another program has kept the journal locked for two minutes.
    Busy,
    /// The file is damaged, or the disk failed, for this reason.
    Storage(String),
    /// Another program has removed or changed receipts.
    Tampered,
    /// This file of records has no record on this line.
    RecordsFile(PathBuf, u64),
    /// The journal does not hold the AES key, and it was not supplied.
    NoAesKey,
    /// The request id is empty or too long.
    RequestId,
    /// This request id belongs to the receipt with this number, which is not what is asked for now.
    RequestConflict(String, ReceiptId),
    /// The record is too long, or is not JSON at this line and column.
    Record(Option<(usize, usize)>),
    /// There is no such receipt.
    NoReceipt(Option<ReceiptId>),
    /// No device that signs has this serial.
    NoDevice(Serial),
    /// The journal knows another key under this serial or key id.
    SerialTaken(Serial),
    /// No receipt lies in the period.
    NothingToExport,
    /// The entry at this position of an export or list is no receipt.
    Unreadable(u64),
    /// The files with the later receipts are damaged, or end before the backup does.
    LaterIncomplete,
    /// This later receipt has the same predecessor as another.
    Forked(ReceiptId),
}

impl JournalError {
    /// The stable code, `family.detail`.
    pub fn code(&self) -> &'static str {
        match self {
            Self::Register(error) => error.code(),
            Self::Tim(error) => error.code(),
            Self::Signer(error) => error.code(),
            Self::Copy(error) => error.code(),
            Self::File(_, error) | Self::System(error) => error.code(),
            Self::Missing => "journal.missing",
            Self::Exists(_) => "journal.exists",
            Self::NoCard => "journal.no_card",
            Self::NotYetStored(_) => "journal.not_yet_stored",
            Self::RequestGivenUp(_) => "journal.request_given_up",
            Self::NotAJournal | Self::OtherStandard | Self::Newer(_) => "journal.format",
            Self::Backup(_) => "journal.backup",
            Self::IsCopy(_) => "journal.copy",
            Self::Outdated(_) => "journal.outdated",
            Self::HandedOver(_) => "journal.handed_over",
            Self::Moved => "journal.moved",
            Self::Locks => "journal.locks",
            Self::MaybeStored => "journal.maybe_stored",
            Self::Damaged => "journal.damaged",
            Self::TimeZone(_) => "journal.time_zone",
            Self::ClockJump(..) => "journal.clock",
            Self::SoftwareKey(_) => "journal.software_key",
            Self::ReadOnly => "journal.read_only",
            Self::DiskFull => "journal.disk_full",
            Self::Busy | Self::InOlderRelease => "journal.busy",
            Self::Storage(_) => "journal.storage",
            Self::Tampered => "journal.tampered",
            Self::RecordsFile(..) => "journal.record",
            Self::NoAesKey => "journal.aes_key",
            Self::RequestId => "journal.request_id",
            Self::RequestConflict(..) | Self::TimRequestConflict(..) => "journal.request_conflict",
            Self::Record(_) => "journal.record",
            Self::NoReceipt(_) | Self::NothingToExport => "journal.no_receipt",
            Self::NoDevice(_) | Self::SerialTaken(_) => "journal.device",
            Self::Unreadable(_) | Self::LaterIncomplete | Self::Forked(_) => "journal.receipts",
        }
    }

    /// Whether the order may have its receipt in spite of this error. Look its request id up, or repeat
    /// it with that id, before you book it anew.
    pub fn may_be_stored(&self) -> bool {
        matches!(
            self,
            Self::MaybeStored | Self::NotYetStored(_) | Self::Tim(TimError::Undecided(_))
        )
    }

    /// What is wrong, and what to do.
    pub fn message(&self, language: Language) -> String {
        printable(&match self {
            Self::Register(error) => error.message(language),
            Self::Tim(error) => error.message(language),
            Self::Signer(error) => error.message(language),
            Self::Copy(error) => error.message(language),
            Self::File(path, error) => format!("{}: {}", path.display(), error.message(language)),
            Self::System(error) => error.message(language),
            Self::Missing => say!(
                language,
                "There is no such journal. Create one first (command line: tillseal rksv init, tillseal insika init).",
                "Dieses Journal gibt es nicht. Legen Sie zuerst eines an (Kommandozeile: tillseal rksv init, tillseal insika init)."
            ),
            Self::Exists(path) => say!(
                language,
                "{} exists already, and is never replaced. Choose another name.",
                "{} gibt es bereits; die Datei wird nie ersetzt. Wählen Sie einen anderen Namen.",
                path.display()
            ),
            Self::NotAJournal => {
                say!(
                    language,
                    "This is not a tillseal journal.",
                    "Das ist kein Journal von tillseal."
                )
            }
            Self::OtherStandard => say!(
                language,
                "This journal belongs to the other standard (command line: tillseal rksv takes Austrian journals, and tillseal insika German ones).",
                "Dieses Journal gehört zum anderen Standard (Kommandozeile: tillseal rksv verarbeitet österreichische Journale, tillseal insika deutsche)."
            ),
            Self::NotYetStored(cause) => say!(
                language,
                "{} The TIM has signed all the same, and keeps its answer until the journal can store it. Do not book it again, unless with the same request id.",
                "{} Das TIM hat dennoch signiert und bewahrt seine Antwort auf, bis das Journal sie speichern kann. Buchen Sie nicht erneut, außer mit derselben Anfrage-ID.",
                cause.message(language)
            ),
            Self::NoCard => say!(
                language,
                "The journal does not know where its TIM is. Name the card (command line: --card).",
                "Das Journal weiß nicht, wo sein TIM steckt. Geben Sie die Karte an (Kommandozeile: --card)."
            ),
            Self::RequestGivenUp(id) => say!(
                language,
                "The request \"{id}\" was given up when a gap was accepted, and the card may have counted it. To book it again all the same, give it a new request id.",
                "Die Anfrage \"{id}\" wurde mit einer hingenommenen Lücke aufgegeben; die Karte kann sie gezählt haben. Um sie dennoch erneut zu buchen, geben Sie ihr eine neue Anfrage-ID."
            ),
            Self::TimRequestConflict(id, number) => say!(
                language,
                "The request id \"{id}\" belongs to no. {number}, which has another content. Give each request an id of its own.",
                "Die Anfrage-ID \"{id}\" gehört zu Nr. {number} mit einem anderen Inhalt. Geben Sie jeder Anfrage eine eigene ID."
            ),
            Self::Newer(version) => say!(
                language,
                "The journal has the format version {version}, which only a newer tillseal reads.",
                "Das Journal hat die Formatversion {version}, die erst ein neueres tillseal liest."
            ),
            Self::Backup(kind) => say!(
                language,
                "This is a backup, and selling from it would fork the chain. It can be exported, or restored to a journal (command line: tillseal {kind} restore).",
                "Das ist eine Sicherung; ein Verkauf daraus würde die Kette verzweigen. Sie lässt sich exportieren oder als Journal einspielen (Kommandozeile: tillseal {kind} restore)."
            ),
            Self::IsCopy(kind) => say!(
                language,
                "This file is a copy of the journal, or came from another disk, and signs nothing: two files that sell would fork the chain. Sell from the original. If this file is to take its place for good, adopt it (command line: tillseal {kind} adopt).",
                "Diese Datei ist eine Kopie des Journals oder stammt von einem anderen Datenträger und signiert nichts: Zwei Dateien, die verkaufen, würden die Kette verzweigen. Verkaufen Sie aus dem Original. Soll diese Datei endgültig an seine Stelle treten, übernehmen Sie sie (Kommandozeile: tillseal {kind} adopt)."
            ),
            Self::Outdated(kind) => say!(
                language,
                "This file is outdated and signs nothing: the journal has gone on since, or was restored or adopted in another file. Sell from the newest file. If that is lost, adopt this one, and the receipts that it lacks stay missing (command line: tillseal {kind} adopt).",
                "Diese Datei ist veraltet und signiert nichts: Das Journal wurde seither weitergeführt oder in einer anderen Datei eingespielt oder übernommen. Verkaufen Sie aus der neuesten Datei. Ist sie verloren, übernehmen Sie diese; Belege, die ihr fehlen, fehlen dann weiter (Kommandozeile: tillseal {kind} adopt)."
            ),
            Self::HandedOver(kind) => say!(
                language,
                "The journal was handed over, and signs nothing. If it is to go on in this file and in no other, adopt it (command line: tillseal {kind} adopt).",
                "Das Journal wurde übergeben und signiert nichts. Soll es in dieser und keiner anderen Datei weitergehen, übernehmen Sie es (Kommandozeile: tillseal {kind} adopt)."
            ),
            Self::Moved => say!(
                language,
                "The journal's file was deleted, replaced or moved to another disk while it was open, so nothing was stored. Open the journal where it is now. If it was deleted, make a backup before you close it.",
                "Die Datei des Journals wurde gelöscht, ersetzt oder auf einen anderen Datenträger verschoben, während sie offen war; es wurde nichts gespeichert. Öffnen Sie das Journal dort, wo es jetzt liegt. Wurde es gelöscht, sichern Sie es, bevor Sie es schließen."
            ),
            Self::Locks => say!(
                language,
                "The journal lies on a file system whose locks would not keep a second till out, so it signs nothing. Keep it on a local disk.",
                "Das Journal liegt auf einem Dateisystem, dessen Sperren eine zweite Kasse nicht fernhalten würden, und signiert daher nichts. Legen Sie es auf einen lokalen Datenträger."
            ),
            Self::InOlderRelease => say!(
                language,
                "A program with an earlier tillseal has the journal open, so nothing was stored. End it and try again.",
                "Ein Programm mit einem älteren tillseal hat das Journal offen; es wurde nichts gespeichert. Beenden Sie es und versuchen Sie es erneut."
            ),
            Self::MaybeStored => say!(
                language,
                "The disk did not confirm the writing, so the request may or may not be stored. Do not book it anew. Once the disk works, look up its request id, or repeat it with that id; without one, look at the last receipt.",
                "Der Datenträger hat das Schreiben nicht bestätigt; die Anfrage kann gespeichert sein oder nicht. Buchen Sie sie nicht neu. Sobald der Datenträger funktioniert, schlagen Sie ihre Anfrage-ID nach oder wiederholen Sie sie mit dieser ID; ohne ID sehen Sie sich den letzten Beleg an."
            ),
            Self::Damaged => say!(
                language,
                "The journal is damaged, and signs nothing because a receipt could come out wrong. Export it and keep the file. Then restore a backup, or begin a new journal that takes over from this one.",
                "Das Journal ist beschädigt und signiert nichts, weil ein Beleg falsch werden könnte. Exportieren Sie es und bewahren Sie die Datei auf. Spielen Sie dann eine Sicherung ein, oder beginnen Sie ein neues Journal, das dieses fortführt."
            ),
            Self::TimeZone(name) => say!(
                language,
                "There is no time zone \"{name}\". Give a name such as Europe/Berlin.",
                "Die Zeitzone \"{name}\" gibt es nicht. Geben Sie einen Namen wie Europe/Berlin an."
            ),
            Self::ClockJump(last, now) => say!(
                language,
                "The clock says {now}, but the last record was made at {last}, so nothing was signed. Correct the clock, or confirm that it is right, or have the last record's time held.",
                "Die Uhr zeigt {now}, der letzte Datensatz entstand aber {last}; es wurde nichts signiert. Stellen Sie die Uhr richtig, bestätigen Sie sie, oder lassen Sie die Zeit des letzten Datensatzes beibehalten."
            ),
            Self::SoftwareKey(serial) => say!(
                language,
                "The register signs with a card, token or service ({serial}), and a software key cannot stand in for that: an outage would pass for a signed receipt. Use another card, token or service. Sales go on without one, as outage receipts.",
                "Die Kasse signiert mit einer Karte, einem Token oder einem Dienst ({serial}); ein Software-Schlüssel kann das nicht ersetzen, denn ein Ausfall sähe wie ein signierter Beleg aus. Verwenden Sie eine andere Karte, ein Token oder einen Dienst. Bis dahin entstehen Ausfallbelege."
            ),
            Self::ReadOnly => say!(
                language,
                "The journal or its disk is read-only, so nothing was stored. Make it writable and open it again.",
                "Das Journal oder sein Datenträger ist schreibgeschützt; es wurde nichts gespeichert. Erlauben Sie das Schreiben und öffnen Sie es erneut."
            ),
            Self::DiskFull => say!(
                language,
                "The disk is full, so nothing was stored. Free some space and try again; earlier receipts are safe.",
                "Der Datenträger ist voll; es wurde nichts gespeichert. Schaffen Sie Platz und versuchen Sie es erneut; frühere Belege sind sicher."
            ),
            Self::Busy => say!(
                language,
                "Another program has kept the journal locked for two minutes, so nothing was stored. End it and try again.",
                "Ein anderes Programm sperrt das Journal seit zwei Minuten; es wurde nichts gespeichert. Beenden Sie es und versuchen Sie es erneut."
            ),
            Self::Storage(reason) => say!(
                language,
                "The journal cannot be read or written: {reason}. Check that the disk works and is not full, then repeat the request with the same request id.",
                "Das Journal lässt sich nicht lesen oder schreiben: {reason}. Prüfen Sie, ob der Datenträger funktioniert und nicht voll ist, und wiederholen Sie die Anfrage mit derselben Anfrage-ID."
            ),
            Self::Tampered => say!(
                language,
                "Another program has removed or changed receipts in the journal. An export writes what is left. Restore a backup with the later receipts.",
                "Ein anderes Programm hat Belege im Journal entfernt oder verändert. Ein Export schreibt, was übrig ist. Spielen Sie eine Sicherung mit den späteren Belegen ein."
            ),
            Self::RecordsFile(path, line) => say!(
                language,
                "{}: Line {line} is not a receipt's record.",
                "{}: Zeile {line} ist kein Datensatz eines Belegs.",
                path.display()
            ),
            Self::NoAesKey => say!(
                language,
                "The register's AES key is kept outside the journal, and was not supplied (command line: --aes-key-file).",
                "Der AES-Schlüssel der Kasse liegt außerhalb des Journals und wurde nicht angegeben (Kommandozeile: --aes-key-file)."
            ),
            Self::RequestId => say!(
                language,
                "A request id must have 1 to {REQUEST_ID_LIMIT} bytes.",
                "Eine Anfrage-ID muss 1 bis {REQUEST_ID_LIMIT} Bytes haben."
            ),
            Self::RequestConflict(id, number) => say!(
                language,
                "The request id \"{id}\" belongs to receipt no. \"{number}\", which has other amounts, another kind or another number. Give each sale a request id of its own.",
                "Die Anfrage-ID \"{id}\" gehört zu Beleg Nr. \"{number}\", der andere Beträge, eine andere Art oder eine andere Nummer hat. Geben Sie jedem Umsatz eine eigene Anfrage-ID."
            ),
            Self::Record(None) => say!(
                language,
                "The record passes the limit of {} MiB.",
                "Der Datensatz überschreitet die Grenze von {} MiB.",
                RECORD_LIMIT >> 20
            ),
            Self::Record(Some((line, column))) => say!(
                language,
                "The record is not JSON, at line {line}, column {column}.",
                "Der Datensatz ist in Zeile {line}, Spalte {column} kein JSON."
            ),
            Self::NoReceipt(number) => say!(
                language,
                "The journal has no receipt no. \"{}\".",
                "Das Journal hat keinen Beleg Nr. \"{}\".",
                number.as_ref().map_or("", ReceiptId::as_str)
            ),
            Self::NoDevice(serial) => say!(
                language,
                "No signing device of the register has the serial {serial}. Its status lists them (command line: tillseal rksv status).",
                "Keine Signaturerstellungseinheit der Kasse hat die Seriennummer {serial}. Ihr Status listet sie auf (Kommandozeile: tillseal rksv status)."
            ),
            Self::SerialTaken(serial) => say!(
                language,
                "The journal knows another key as {serial}. A new key needs a key id of its own.",
                "Das Journal kennt unter {serial} einen anderen Schlüssel. Ein neuer Schlüssel braucht eine eigene Schlüssel-ID."
            ),
            Self::NothingToExport => {
                say!(
                    language,
                    "No receipt lies in that period.",
                    "In diesem Zeitraum liegt kein Beleg."
                )
            }
            Self::Unreadable(position) => say!(
                language,
                "The entry at position {position} is not a readable receipt. Verify the file to see why (command line: tillseal verify).",
                "Der Eintrag an Position {position} ist kein lesbarer Beleg. Eine Prüfung der Datei zeigt, warum (Kommandozeile: tillseal verify)."
            ),
            Self::LaterIncomplete => say!(
                language,
                "The files with the later receipts are damaged, or end before the backup does, so they do not show where the register stopped.",
                "Die Dateien mit den späteren Belegen sind beschädigt oder enden vor der Sicherung; sie zeigen daher nicht, wo die Kasse stehen blieb."
            ),
            Self::Forked(number) => say!(
                language,
                "The later receipts fork: no. \"{number}\" has the same predecessor as another. Supply one branch only.",
                "Die späteren Belege verzweigen sich: Nr. \"{number}\" hat denselben Vorgänger wie ein anderer. Geben Sie nur einen Zweig an."
            ),
        })
    }
}

impl From<RegisterError> for JournalError {
    fn from(error: RegisterError) -> Self {
        Self::Register(error)
    }
}

impl From<CopyError> for JournalError {
    fn from(error: CopyError) -> Self {
        Self::Copy(error)
    }
}

impl From<TimError> for JournalError {
    fn from(error: TimError) -> Self {
        Self::Tim(error)
    }
}

#[doc(hidden)]
impl From<rusqlite::Error> for JournalError {
    fn from(error: rusqlite::Error) -> Self {
        let extended = error.sqlite_error().map(|error| error.extended_code.get());
        match error.sqlite_error_code() {
            Some(ErrorCode::DiskFull) => Self::DiskFull,
            // The journal's file layer gives these three codes a meaning of its own.
            _ if extended == Some(rusqlite::ffi::SQLITE_IOERR_COMMIT_ATOMIC) => Self::MaybeStored,
            _ if extended == Some(rusqlite::ffi::SQLITE_IOERR_VNODE) => Self::Moved,
            Some(ErrorCode::FileLockingProtocolFailed) => Self::InOlderRelease,
            Some(ErrorCode::ReadOnly | ErrorCode::PermissionDenied) => Self::ReadOnly,
            Some(ErrorCode::DatabaseBusy) => Self::Busy,
            Some(ErrorCode::DatabaseCorrupt) => Self::Damaged,
            Some(ErrorCode::NotADatabase) => Self::NotAJournal,
            _ => Self::Storage(error.to_string()),
        }
    }
}

impl fmt::Display for JournalError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message(Language::English))
    }
}

impl std::error::Error for JournalError {}
