//! Why a duty was not met, or a question not answered.

use crate::errors;
use crate::report::phrases;

errors! {
    SETTING = "finanzonline.setting"
        says "{rule}" "{rule}"
        advises "Correct that setting." "Berichtigen Sie diese Einstellung.";
    TRIAL = "finanzonline.trial"
        says "This register is a trial, with a test certificate, so it is never sent in production mode."
            "Diese Kasse ist ein Versuch mit einem Testzertifikat und wird daher nie im Produktionsmodus gesendet."
        advises "Use test mode, or start a register with a real card." "Verwenden Sie den Testmodus oder starten Sie eine Kasse mit einer echten Karte.";
    UNKNOWN_DEVICES = "finanzonline.trial"
        says "This state does not know its signing devices yet, and may be a trial."
            "Dieser Zustand kennt seine Signaturerstellungseinheiten noch nicht und kann ein Versuch sein."
        advises "Make one receipt first." "Erstellen Sie zuerst einen Beleg.";
    NO_AES_KEY = "finanzonline.aes_key"
        says "Registering the register needs its AES key, which was not supplied or is another register's."
            "Zum Registrieren der Kasse ist ihr AES-Schlüssel nötig; er fehlt oder gehört zu einer anderen Kasse."
        advises "Supply this register's key." "Geben Sie den Schlüssel dieser Kasse an.";
    NO_RECEIPT = "finanzonline.no_receipt"
        says "The receipt that this needs is not at hand." "Der dafür nötige Beleg liegt nicht vor."
        advises "Meet the duty in the portal or with the ministry's app, and acknowledge it."
            "Erledigen Sie die Pflicht im Portal oder mit der App des BMF und vermerken Sie das.";
    UNFIT = "finanzonline.unfit"
        says "FinanzOnline takes register ids of up to 50 characters, key names of up to 10, and receipts of 100 to 1000. This is beyond that."
            "FinanzOnline nimmt Kassen-IDs bis 50 Zeichen, Schlüsselnamen bis 10 und Belege von 100 bis 1000 Zeichen an. Das liegt außerhalb."
        advises "Ask the tax office." "Fragen Sie das Finanzamt.";
    LOGIN = "finanzonline.login"
        says "The login has failed. {meaning} (Code {code}: \"{words}\")" "Die Anmeldung ist fehlgeschlagen. {meaning} (Code {code}: \"{words}\")"
        advises "Run this again once the cause is removed." "Wiederholen Sie das, sobald die Ursache behoben ist.";
    PASSWORD_WITHHELD = "finanzonline.password_withheld"
        says "FinanzOnline has refused this password before, so it was not sent again: a few wrong tries lock the user."
            "FinanzOnline hat dieses Passwort bereits abgelehnt; es wurde nicht erneut gesendet, denn wenige Fehlversuche sperren den Benutzer."
        advises "Correct it, or reset the refusal if it is right." "Korrigieren Sie es oder setzen Sie die Ablehnung zurück, wenn es stimmt.";
    NO_ANSWER = "finanzonline.no_answer"
        says "FinanzOnline gave no answer ({reason})." "FinanzOnline hat nicht geantwortet ({reason})."
        advises "Run this again later; nothing will be reported twice." "Wiederholen Sie das später; nichts wird doppelt gemeldet.";
    UNREADABLE = "finanzonline.no_answer"
        says "What came back is not an answer of FinanzOnline (HTTP {status})." "Was zurückkam, ist keine Antwort von FinanzOnline (HTTP {status})."
        advises "Check the address, and run this again later; nothing will be reported twice."
            "Prüfen Sie die Adresse und wiederholen Sie das später; nichts wird doppelt gemeldet.";
    REJECTED = "finanzonline.refused"
        says "FinanzOnline found the request malformed (\"{words}\")." "FinanzOnline hält die Anfrage für fehlerhaft (\"{words}\")."
        advises "Meet the duty in the portal, acknowledge it, and tell the till's maker."
            "Erledigen Sie die Pflicht im Portal, vermerken Sie das und informieren Sie den Kassenhersteller.";
    REFUSED = "finanzonline.refused"
        says "{answer}" "{answer}"
        advises "Until the cause is removed, the duty stays open." "Bis die Ursache behoben ist, bleibt die Pflicht offen.";
    LATER = "finanzonline.later"
        says "{answer}" "{answer}"
        advises "The next run sends it again." "Der nächste Lauf sendet es erneut.";
    CLOCK_AHEAD = "finanzonline.later"
        says "The till's clock is ahead of FinanzOnline's, so the receipt would fail its check now."
            "Die Uhr der Kasse geht gegenüber FinanzOnline vor; der Beleg würde die Prüfung jetzt nicht bestehen."
        advises "Correct the clock, and run this again in ten minutes." "Stellen Sie die Uhr richtig und wiederholen Sie das in zehn Minuten.";
    CHECK_FAILED_BEFORE = "finanzonline.check_failed"
        says "The receipt has failed its check before (code {code}), and is not sent again by itself."
            "Der Beleg hat die Prüfung schon einmal nicht bestanden (Code {code}) und wird nicht von selbst erneut gesendet."
        advises "Remove the cause, and then ask for another try." "Beheben Sie die Ursache und verlangen Sie dann einen neuen Versuch.";
    WAITS = "finanzonline.waits"
        says "It waits until {name} is met." "Es wartet, bis {name} erledigt ist."
        advises "See to that duty first." "Kümmern Sie sich zuerst um jene Pflicht.";
    STILL_IN_USE = "finanzonline.still_in_use"
        says "Another register still signs with this device, or a journal of the run could not be read. Retiring is final, so it was not reported."
            "Eine andere Kasse signiert noch mit dieser Einheit, oder ein Journal des Laufs war nicht lesbar. Die Außerbetriebnahme ist endgültig; sie wurde daher nicht gemeldet."
        advises "Retire it there too, or acknowledge the duty to keep the device."
            "Nehmen Sie sie auch dort außer Betrieb oder vermerken Sie die Pflicht als erledigt, um sie zu behalten.";
    ID_IN_USE = "finanzonline.still_in_use"
        says "Another register is in service under this id, and the report would close that one, so it was not sent."
            "Eine andere Kasse ist unter dieser Kassen-ID in Betrieb, und die Meldung würde jene schließen; sie wurde daher nicht gesendet."
        advises "If this closing was reported before, acknowledge the duty." "Wurde diese Schließung schon gemeldet, vermerken Sie die Pflicht als erledigt.";
    DEVICE_WORKS = "finanzonline.still_in_use"
        says "Another register has signed with this device since, so it was not reported as down."
            "Eine andere Kasse hat seither mit dieser Einheit signiert; sie wurde daher nicht als ausgefallen gemeldet."
        advises "Make a null receipt on this register, which ends its outage." "Erstellen Sie an dieser Kasse einen Nullbeleg, der ihren Ausfall beendet.";
    LOCK = "finanzonline.lock"
        says "Nothing was sent ({reason})." "Es wurde nichts gesendet ({reason})."
        advises "Let any other run for this user end, and check that the folder can be written."
            "Lassen Sie einen anderen Lauf für diesen Benutzer enden und prüfen Sie, ob der Ordner beschreibbar ist.";
}

// The value of a setting is never repeated, since it may be the password in the wrong place.
phrases! {
    TID "The participant's id (tid) must have 8 to 12 letters and digits." "Die Teilnehmer-Identifikation (tid) muss 8 bis 12 Buchstaben und Ziffern haben.";
    BENID "The web service user's id (benid) must have 5 to 12 characters." "Die Benutzer-Identifikation (benid) muss 5 bis 12 Zeichen haben.";
    PASSWORD "The web service user's password must have 5 to 128 characters." "Das Passwort des Webservice-Benutzers muss 5 bis 128 Zeichen haben.";
    MAKER "The maker is the VAT id of whoever makes the till's software, with 10 to 24 letters and digits."
        "Der Hersteller (maker) ist die UID des Herstellers der Kassensoftware, mit 10 bis 24 Buchstaben und Ziffern.";
    MODE "The mode must be test or production." "Der Modus muss test oder production sein.";
    URL "The address must be https://HOST[/BASE][?ca=FILE], without a user. http:// is accepted for loopback only."
        "Die Adresse muss https://HOST[/BASE][?ca=FILE] lauten, ohne Benutzer. http:// ist nur für Loopback zulässig.";
}
