//! Why a register makes no receipt. These end as errors, never as findings.

use crate::report::{catalogue, phrases};

catalogue! {
    NUMBER_USED = "register.number_used", Error, Blind, Each, "RKSV Anlage Z 9"
        says "The receipt number {number} is already used." "Die Belegnummer {number} ist bereits vergeben."
        advises "Every receipt needs a new number, cancellations too." "Jeder Beleg braucht eine neue Nummer, auch Stornos.";
    CLOCK = "register.clock", Error, Blind, Each, "RKSV Anlage Z 4"
        says "The clock says {now}, which is not plausible." "Die Uhr zeigt {now}; das ist nicht plausibel."
        advises "Correct the clock. If it is right and later than 2015, confirm it; to sell until it is corrected, hold the last receipt's time."
            "Korrigieren Sie die Uhr. Stimmt sie und zeigt sie ein Jahr nach 2015, bestätigen Sie das; um bis zur Korrektur zu verkaufen, behalten Sie die Zeit des letzten Belegs.";
    CANCELLATION = "register.cancellation", Error, Blind, Each, "RKSV § 7"
        says "This cancellation would raise the turnover by {amount}." "Dieses Storno würde den Umsatz um {amount} erhöhen."
        advises "To take back a sale, give its amounts with a minus sign. To take back a payout or a refund, say that it cancels a payout."
            "Um einen Umsatz zurückzunehmen, geben Sie seine Beträge mit Minuszeichen an. Um eine Auszahlung oder Erstattung zurückzunehmen, geben Sie an, dass eine Auszahlung storniert wird.";
    OTHER_DEVICE = "register.other_device", Error, Blind, Each, "RKSV Anlage Z 2, 7"
        says "The register {register} has never booked with the key of the signing device {found}; it knows {known}."
            "Die Kasse {register} hat noch nie mit dem Schlüssel der Signaturerstellungseinheit {found} gebucht; sie kennt {known}."
        advises "Check that this is not another register's signer. If it is new, say so in this request, or retire the old one first."
            "Prüfen Sie, ob sie nicht zu einer anderen Kasse gehört. Ist sie neu, geben Sie das bei dieser Buchung an oder nehmen Sie zuerst die alte außer Betrieb.";
    NOT_SIGNED = "register.not_signed", Error, Blind, Each, "RKSV § 17"
        says "No receipt was made: this one must be signed, and no device signed it."
            "Es wurde kein Beleg erstellt: Dieser muss signiert sein, und keine Signaturerstellungseinheit hat signiert."
        advises "Try again when a signing device works." "Versuchen Sie es erneut, sobald eine Signaturerstellungseinheit funktioniert.";
    CLOSED = "register.closed", Error, Blind, Each, "RKSV § 17"
        says "The register has made its closing receipt." "Die Kasse hat ihren Schlussbeleg erstellt."
        advises "It can still be exported. To sell again, start a register with a new id."
            "Sie lässt sich weiterhin exportieren. Um wieder zu verkaufen, starten Sie eine Kasse mit neuer ID.";
    START = "register.start", Error, Blind, Each, "RKSV Anlage Z 4"
        says "A register has exactly one start receipt, its first." "Eine Kasse hat genau einen Startbeleg, ihren ersten Beleg."
        advises "Request it once, before any other receipt." "Fordern Sie ihn einmal an, vor jedem anderen Beleg.";
    ID = "register.id", Error, Blind, Each, "RKSV Anlage Z 4"
        says "{found} is unfit as a register id or receipt number: it may have at most {limit} characters, no blanks round them and no control characters."
            "{found} taugt nicht als Kassen-ID oder Belegnummer: Erlaubt sind höchstens {limit} Zeichen, ohne Leerzeichen am Rand und ohne Steuerzeichen."
        advises "Choose a plainer one." "Wählen Sie eine einfachere.";
    UNREGISTRABLE = "register.unregistrable", Error, Blind, Each, "RKSV § 16"
        says "FinanzOnline would not register this." "FinanzOnline würde das nicht registrieren."
        advises "Choose a shorter name or a valid certificate now, since a receipt cannot be changed afterwards."
            "Wählen Sie jetzt einen kürzeren Namen oder ein gültiges Zertifikat, denn ein Beleg lässt sich nachträglich nicht ändern.";
    DUTY = "register.duty", Error, Blind, Each, ""
        says "No duty was settled." "Es wurde keine Pflicht als erledigt vermerkt."
        advises "Give the name of each duty that is met, as the status lists it."
            "Geben Sie jede erfüllte Pflicht mit dem Namen an, den der Status nennt.";
    AES_KEY = "register.aes_key", Error, Blind, Each, "RKSV Anlage Z 8"
        says "The AES key has the check value {found}, but the register's has {expected}."
            "Der AES-Schlüssel hat den Prüfwert {found}, der der Kasse aber {expected}."
        advises "Supply the key that is registered in FinanzOnline." "Verwenden Sie den in FinanzOnline registrierten Schlüssel.";
    NO_DEVICE = "register.no_device", Error, Blind, Each, "RKSV Anlage Z 4"
        says "The register needs a signing device." "Die Kasse braucht eine Signaturerstellungseinheit."
        advises "Add one, and always add a new one before you retire the last."
            "Fügen Sie eine hinzu, und zwar stets bevor Sie die letzte außer Betrieb nehmen.";
    NO_CERTIFICATE = "register.no_certificate", Error, Blind, Each, "RKSV Anlage Z 2"
        says "The signer has no certificate, which an open system needs." "Die Signaturerstellungseinheit hat kein Zertifikat; ein offenes System braucht eines."
        advises "Supply its certificate, or a closed system's key id."
            "Geben Sie ihr Zertifikat an oder die Schlüssel-ID eines geschlossenen Systems.";
    DEVICE = "register.device", Error, Blind, Each, "RKSV Anlage Z 2, 7"
        says "The signing device {serial} cannot be used." "Die Signaturerstellungseinheit {serial} ist nicht verwendbar."
        advises "Compare the register's devices with those registered in FinanzOnline."
            "Vergleichen Sie die Signaturerstellungseinheiten der Kasse mit den in FinanzOnline registrierten.";
    STATE = "register.state", Error, Blind, Each, ""
        says "The register's state cannot be read." "Der Zustand der Kasse ist nicht lesbar."
        advises "Do not start it anew under the same id. Restore a backup, or take the register over from its export."
            "Starten Sie sie nicht unter derselben ID neu. Spielen Sie eine Sicherung ein oder übernehmen Sie die Kasse aus ihrem Export.";
    REPLAY = "register.replay", Error, Blind, Each, "RKSV Anlage Z 4"
        says "The later receipt no. {number} does not fit." "Der spätere Beleg Nr. {number} passt nicht."
        advises "Supply every receipt that the register made since the backup." "Geben Sie jeden Beleg an, den die Kasse seit der Sicherung erstellt hat.";
    TAKEOVER = "register.takeover", Error, Blind, Each, "RKSV Anlage Z 4"
        says "The register cannot be continued from this export." "Die Kasse lässt sich aus diesem Export nicht fortführen."
        advises "Verify the export to see what is wrong with it."
            "Prüfen Sie den Export, um zu sehen, was daran falsch ist.";
    SCENARIO = "input.scenario", Error, Blind, Each, ""
        says "This is not a usable scenario." "Das ist kein verwendbares Szenario."
        advises "It must be a JSON file of the ministry's test suite, with a cashBoxInstructionList."
            "Es muss eine JSON-Datei aus der Testsuite des BMF sein, mit einer cashBoxInstructionList.";
    EUROS = "input.amount", Error, Blind, Each, ""
        says "{found} is not a clear amount in euros." "{found} ist kein eindeutiger Betrag in Euro."
        advises "Write it with at most two decimals, as in 12.30, 12,30 or -1.234,50."
            "Schreiben Sie ihn mit höchstens zwei Nachkommastellen wie 12,30, 12.30 oder -1.234,50.";
    TOO_LONG_FOR_QR = "output.qr", Error, Blind, Each, "RKSV Anlage Z 12"
        says "The receipt is too long for a QR code." "Der Beleg ist zu lang für einen QR-Code."
        advises "Print its OCR text or a link instead." "Drucken Sie stattdessen seinen OCR-Text oder einen Link.";
}

phrases! {
    LAST_RECEIPT "The last receipt is of {last}." "Der letzte Beleg ist vom {last}.";
    FAILURES "{failures}" "{failures}";
    LONG_ID "The register id {found} has more than {limit} characters." "Die Kassen-ID {found} hat mehr als {limit} Zeichen.";
    LONG_SUFFIX "The key id {found} has more than {limit} characters after its hyphen." "Die Schlüssel-ID {found} hat nach dem Bindestrich mehr als {limit} Zeichen.";
    EXPIRED "The certificate {found} expired on {end}." "Das Zertifikat {found} ist am {end} abgelaufen.";
    NO_SUCH_DUTY "{name} is not the name of exactly one duty of the owner." "{name} ist nicht der Name genau einer Pflicht des Unternehmers.";
    SEVERAL_DUTIES "Several are due, and none was named." "Mehrere sind fällig, und keine wurde genannt.";
    DUTIES_DUE "These are due: {names}." "Fällig sind: {names}.";
    NOT_STARTED "This one has none yet." "Diese hat noch keinen.";
    STARTED "This one has it already." "Diese hat ihn bereits.";
    RETIRED "It was retired, and must not sign again." "Sie wurde außer Betrieb genommen und darf nicht mehr signieren.";
    OTHER_SYSTEM "A register cannot change between an open and a closed system. A closed system's devices have a key id, and no others do."
        "Eine Kasse kann nicht zwischen offenem und geschlossenem System wechseln. Im geschlossenen System, und nur dort, hat jede Einheit eine Schlüssel-ID.";
    UNKNOWN "The register has no such device." "Die Kasse hat keine solche.";
    FOREIGN_CERTIFICATE "The certificate is for another key." "Das Zertifikat gehört zu einem anderen Schlüssel.";
    NO_PROVIDER "Its issuer, {issuer}, does not tell the provider; name it."
        "Ihr Aussteller {issuer} lässt den Anbieter nicht erkennen; geben Sie ihn an.";

    NOT_NEXT "It is not the next in the chain, so a receipt before it is missing or it belongs elsewhere."
        "Er ist nicht der nächste in der Kette; vor ihm fehlt also ein Beleg, oder er gehört nicht hierher.";
    WRONG_COUNTER "Its counter is not the sum of the amounts." "Sein Umsatzzähler ist nicht die Summe der Beträge.";
    WRONG_SIGNATURE "Its signature is false." "Seine Signatur ist falsch.";
    UNKNOWN_KEY "There is no key for its serial {serial}; supply it."
        "Zu seiner Seriennummer {serial} liegt kein Schlüssel vor; geben Sie ihn an.";

    NO_EXPORT "These are loose receipts." "Das sind lose Belege.";
    NO_TOTAL "Its last counter cannot be established: the AES key is missing or wrong, or that counter is."
        "Sein letzter Umsatzzähler lässt sich nicht feststellen: Der AES-Schlüssel fehlt oder ist falsch, oder dieser Zähler ist es.";
    NO_END "It is damaged or out of order, or ends with a faulty receipt, so its last receipt is in doubt. A new receipt from the old software settles that."
        "Er ist beschädigt, in falscher Reihenfolge oder endet mit einem fehlerhaften Beleg; sein letzter Beleg ist daher ungewiss. Ein neuer Beleg der alten Software klärt das.";
    NOT_VALID "It is not valid; the first reason is {code}. Supply what is missing, or accept its faults."
        "Er ist nicht gültig; der erste Grund ist {code}. Ergänzen Sie, was fehlt, oder nehmen Sie seine Fehler hin.";

    SCENARIO_EMPTY "It needs a receipt, and 1 to {limit} signature devices." "Es braucht einen Beleg und 1 bis {limit} Signaturerstellungseinheiten.";
    SCENARIO_VALUE "In instruction {position}, {member} cannot be {found}." "In Anweisung {position} kann {member} nicht {found} sein.";
}
