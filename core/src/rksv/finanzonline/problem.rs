//! Why a duty was not met, or a question not answered.

use core::fmt;

use super::{Answer, Message, codes};
use crate::report::wording::say;
use crate::report::{Language, printable};

/// Why a duty was not met, or a question not answered. It holds no secret.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Problem {
    /// This setting is unfit: `tid`, `benid`, `password`, `maker`, `mode` or `url`.
    Setting(&'static str),
    /// A trial register is never sent in production mode.
    Trial,
    /// The state has not seen its devices yet, so it may be a trial.
    UnknownDevices,
    /// The register is to be registered, and its AES key was not supplied.
    NoAesKey,
    /// The message needs a receipt that the state lacks.
    NoReceipt,
    /// The id, key id or receipt is beyond the limits of the service.
    Unfit,
    /// The service has not let the user in.
    Login(Message),
    /// The service has refused this password before, so it was not sent.
    PasswordWithheld,
    /// No answer came, for this reason.
    NoAnswer(String),
    /// What came with this HTTP status is not the service's answer.
    Unreadable(u16),
    /// The service found the request malformed, in these words.
    Rejected(String),
    /// The service has answered with a return code that is not success.
    Refused(Box<Answer>),
    /// The receipt has failed its check in an earlier run, with this code.
    CheckFailedBefore(String),
    /// The receipt's time has not come yet by the service's clock.
    ClockAhead,
    /// The duty with this name must be met first.
    Waits(String),
    /// Another register of this run still signs with the device, or could not be read.
    StillInUse,
    /// Another register of this run is in service under the id of the closed one.
    IdInUse,
    /// Another register of this run has signed with the device since its outage began.
    DeviceWorks,
    /// The run could not keep others out or mark a refusal, for this reason.
    Lock(String),
}

impl Problem {
    /// The stable code, `finanzonline.detail`.
    pub fn code(&self) -> &'static str {
        match self {
            Self::Setting(_) => "finanzonline.setting",
            Self::Trial | Self::UnknownDevices => "finanzonline.trial",
            Self::NoAesKey => "finanzonline.aes_key",
            Self::NoReceipt => "finanzonline.no_receipt",
            Self::Unfit => "finanzonline.unfit",
            _ if self.return_code().is_some_and(codes::is_temporary) => "finanzonline.later",
            Self::ClockAhead => "finanzonline.later",
            Self::Login(_) => "finanzonline.login",
            Self::PasswordWithheld => "finanzonline.password_withheld",
            Self::NoAnswer(_) | Self::Unreadable(_) => "finanzonline.no_answer",
            Self::Rejected(_) | Self::Refused(_) => "finanzonline.refused",
            Self::CheckFailedBefore(_) => "finanzonline.check_failed",
            Self::Waits(_) => "finanzonline.waits",
            Self::StillInUse | Self::IdInUse | Self::DeviceWorks => "finanzonline.still_in_use",
            Self::Lock(_) => "finanzonline.lock",
        }
    }

    /// The service's own code.
    pub fn return_code(&self) -> Option<&str> {
        match self {
            Self::Login(message) => Some(&message.code),
            Self::Refused(answer) => Some(answer.code()),
            Self::CheckFailedBefore(code) => Some(code),
            _ => None,
        }
    }

    /// Whether FinanzOnline has said no to the duty, so that trying again will not help by itself.
    pub fn is_refusal(&self) -> bool {
        match self {
            Self::Refused(answer) => !codes::is_temporary(answer.code()),
            Self::Rejected(_) | Self::CheckFailedBefore(_) => true,
            Self::StillInUse | Self::IdInUse | Self::DeviceWorks => true,
            _ => false,
        }
    }

    /// What is wrong, and what to do.
    pub fn message(&self, language: Language) -> String {
        printable(&match self {
            Self::Setting(name) => setting(name, language).into(),
            Self::Trial => say!(
                language,
                "This register is a trial, with a test certificate, so it is never sent in production mode. Use test mode, or start a register with a real card.",
                "Diese Kasse ist ein Versuch mit einem Testzertifikat und wird daher nie im Produktionsmodus gesendet. Verwenden Sie den Testmodus oder starten Sie eine Kasse mit einer echten Karte."
            ),
            Self::UnknownDevices => say!(
                language,
                "This state does not know its signing devices yet, and may be a trial. Make one receipt first.",
                "Dieser Zustand kennt seine Signaturerstellungseinheiten noch nicht und kann ein Versuch sein. Erstellen Sie zuerst einen Beleg."
            ),
            Self::NoAesKey => say!(
                language,
                "Registering the register needs its AES key, which was not supplied or is another register's (command line: --aes-key-file).",
                "Zum Registrieren der Kasse ist ihr AES-Schlüssel nötig; er fehlt oder gehört zu einer anderen Kasse (Kommandozeile: --aes-key-file)."
            ),
            Self::NoReceipt => say!(
                language,
                "The receipt that this needs is not at hand. Meet the duty in the portal or with the ministry's app, and acknowledge it.",
                "Der dafür nötige Beleg liegt nicht vor. Erledigen Sie die Pflicht im Portal oder mit der App des BMF und vermerken Sie das."
            ),
            Self::Unfit => say!(
                language,
                "FinanzOnline takes register ids of up to 50 characters, key names of up to 10, and receipts of 100 to 1000. This is beyond that, so ask the tax office.",
                "FinanzOnline nimmt Kassen-IDs bis 50 Zeichen, Schlüsselnamen bis 10 und Belege von 100 bis 1000 Zeichen an. Das liegt außerhalb; fragen Sie das Finanzamt."
            ),
            Self::Login(Message { code, text }) => say!(
                language,
                "The login has failed. {} (Code {code}: \"{text}\")",
                "Die Anmeldung ist fehlgeschlagen. {} (Code {code}: \"{text}\")",
                codes::login_advice(code, language)
            ),
            Self::PasswordWithheld => say!(
                language,
                "FinanzOnline has refused this password before, so it was not sent again: a few wrong tries lock the user. Correct it, or reset the refusal if it is right (command line: --reset-password).",
                "FinanzOnline hat dieses Passwort bereits abgelehnt; es wurde nicht erneut gesendet, denn wenige Fehlversuche sperren den Benutzer. Korrigieren Sie es oder setzen Sie die Ablehnung zurück, wenn es stimmt (Kommandozeile: --reset-password)."
            ),
            Self::NoAnswer(reason) => say!(
                language,
                "FinanzOnline gave no answer ({reason}). Run this again later; nothing will be reported twice.",
                "FinanzOnline hat nicht geantwortet ({reason}). Wiederholen Sie das später; nichts wird doppelt gemeldet."
            ),
            Self::Unreadable(status) => say!(
                language,
                "What came back is not an answer of FinanzOnline (HTTP {status}). Check the address, and run this again later; nothing will be reported twice.",
                "Was zurückkam, ist keine Antwort von FinanzOnline (HTTP {status}). Prüfen Sie die Adresse und wiederholen Sie das später; nichts wird doppelt gemeldet."
            ),
            Self::Rejected(words) => say!(
                language,
                "FinanzOnline found the request malformed (\"{words}\"). Meet the duty in the portal, acknowledge it, and tell the till's maker.",
                "FinanzOnline hält die Anfrage für fehlerhaft (\"{words}\"). Erledigen Sie die Pflicht im Portal, vermerken Sie das und informieren Sie den Kassenhersteller."
            ),
            Self::Refused(answer) => answer.message(language),
            Self::CheckFailedBefore(code) => say!(
                language,
                "The receipt has failed its check before (code {code}), and is not sent again by itself. Remove the cause, and then ask for another try (command line: --retry-checks).",
                "Der Beleg hat die Prüfung schon einmal nicht bestanden (Code {code}) und wird nicht von selbst erneut gesendet. Beheben Sie die Ursache und verlangen Sie dann einen neuen Versuch (Kommandozeile: --retry-checks)."
            ),
            Self::ClockAhead => say!(
                language,
                "The till's clock is ahead of FinanzOnline's, so the receipt would fail its check now. Correct the clock, and run this again in ten minutes.",
                "Die Uhr der Kasse geht gegenüber FinanzOnline vor; der Beleg würde die Prüfung jetzt nicht bestehen. Stellen Sie die Uhr richtig und wiederholen Sie das in zehn Minuten."
            ),
            Self::Waits(name) => say!(
                language,
                "It waits until {name} is met.",
                "Es wartet, bis {name} erledigt ist."
            ),
            Self::StillInUse => say!(
                language,
                "Another register still signs with this device, or a journal of the run could not be read. Retiring is final, so it was not reported. Retire it there too, or acknowledge the duty to keep the device.",
                "Eine andere Kasse signiert noch mit dieser Einheit, oder ein Journal des Laufs war nicht lesbar. Die Außerbetriebnahme ist endgültig; sie wurde daher nicht gemeldet. Nehmen Sie sie auch dort außer Betrieb oder vermerken Sie die Pflicht als erledigt, um sie zu behalten."
            ),
            Self::IdInUse => say!(
                language,
                "Another register is in service under this id, and the report would close that one, so it was not sent. If this closing was reported before, acknowledge the duty.",
                "Eine andere Kasse ist unter dieser Kassen-ID in Betrieb, und die Meldung würde jene schließen; sie wurde daher nicht gesendet. Wurde diese Schließung schon gemeldet, vermerken Sie die Pflicht als erledigt."
            ),
            Self::DeviceWorks => say!(
                language,
                "Another register has signed with this device since, so it was not reported as down. Make a null receipt on this register, which ends its outage.",
                "Eine andere Kasse hat seither mit dieser Einheit signiert; sie wurde daher nicht als ausgefallen gemeldet. Erstellen Sie an dieser Kasse einen Nullbeleg, der ihren Ausfall beendet."
            ),
            Self::Lock(reason) => say!(
                language,
                "Nothing was sent ({reason}). Let any other run for this user end, and check that the folder can be written.",
                "Es wurde nichts gesendet ({reason}). Lassen Sie einen anderen Lauf für diesen Benutzer enden und prüfen Sie, ob der Ordner beschreibbar ist."
            ),
        })
    }
}

/// The value is never repeated, since it may be the password in the wrong place.
fn setting(name: &str, language: Language) -> &'static str {
    let (english, german) = match name {
        "tid" => (
            "The participant's id (tid) must have 8 to 12 letters and digits.",
            "Die Teilnehmer-Identifikation (tid) muss 8 bis 12 Buchstaben und Ziffern haben.",
        ),
        "benid" => (
            "The web service user's id (benid) must have 5 to 12 characters.",
            "Die Benutzer-Identifikation (benid) muss 5 bis 12 Zeichen haben.",
        ),
        "password" => (
            "The web service user's password must have 5 to 128 characters.",
            "Das Passwort des Webservice-Benutzers muss 5 bis 128 Zeichen haben.",
        ),
        "maker" => (
            "The maker is the VAT id of whoever makes the till's software, with 10 to 24 letters and digits.",
            "Der Hersteller (maker) ist die UID des Herstellers der Kassensoftware, mit 10 bis 24 Buchstaben und Ziffern.",
        ),
        "mode" => {
            ("The mode must be test or production.", "Der Modus muss test oder production sein.")
        }
        _ => (
            "The address must be https://HOST[/BASE][?ca=FILE], without a user. http:// is accepted for loopback only.",
            "Die Adresse muss https://HOST[/BASE][?ca=FILE] lauten, ohne Benutzer. http:// ist nur für Loopback zulässig.",
        ),
    };
    language.pick(english, german)
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message(Language::English))
    }
}

impl core::error::Error for Problem {}
