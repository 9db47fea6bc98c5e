//! The service's return codes and the steps of a receipt's check, each with what to do about it.

use crate::report::Language;

/// The codes, whether the same call may succeed later, and the advice in English and in German.
type Row = (&'static [&'static str], bool, &'static str, &'static str);

#[rustfmt::skip]
const RKDB: &[Row] = &[
    (&["-1"], true, "The session has ended. Try again.", "Die Sitzung ist abgelaufen. Versuchen Sie es erneut."),
    (&["-2"], true, "FinanzOnline is under maintenance. Try again later.", "FinanzOnline wird gewartet. Versuchen Sie es später erneut."),
    (&["-3", "1336", "1337", "B4", "C1"], true,
        "FinanzOnline has an internal fault. Try again later, and tell its hotline if that lasts.",
        "FinanzOnline hat einen internen Fehler. Versuchen Sie es später erneut und wenden Sie sich an die Hotline, wenn er anhält."),
    (&["-4"], false, "This participant may not use the web service for registers. Ask FinanzOnline's hotline to allow it.",
        "Dieser Teilnehmer darf das Registrierkassen-Webservice nicht nutzen. Lassen Sie es von der FinanzOnline-Hotline freischalten."),
    (&["4"], false, "The provider has no certificate with this serial. Check that the provider is right and the card is activated.",
        "Der Anbieter kennt kein Zertifikat mit dieser Seriennummer. Prüfen Sie, ob der Anbieter stimmt und die Karte aktiviert ist."),
    (&["5"], false, "The certificate is revoked or suspended. Ask its provider, or get a new one.",
        "Das Zertifikat ist widerrufen oder gesperrt. Fragen Sie den Anbieter oder besorgen Sie ein neues."),
    (&["6", "8"], false, "The certificate lacks a valid OID of a register's owner. Get one that is made for registers.",
        "Dem Zertifikat fehlt eine gültige OID eines Registrierkasseninhabers. Besorgen Sie ein Zertifikat für Registrierkassen."),
    (&["7"], false, "The certificate names another company. Log in as that company, or have the provider correct it.",
        "Das Zertifikat nennt ein anderes Unternehmen. Melden Sie sich als dieses an oder lassen Sie es vom Anbieter berichtigen."),
    (&["9", "31"], false, "The certificate is faulty or failed its check. Ask its provider for a new one.",
        "Das Zertifikat ist fehlerhaft oder hat die Prüfung nicht bestanden. Verlangen Sie beim Anbieter ein neues."),
    (&["13", "B3"], false, "The tax office has no tax number, VAT id or GLN for this company. Ask it to record one.",
        "Das Finanzamt führt für dieses Unternehmen weder Steuernummer noch UID oder GLN. Lassen Sie dort eine eintragen."),
    (&["14"], true, "FinanzOnline cannot reach the certificate's provider. Try again later.",
        "FinanzOnline erreicht den Anbieter des Zertifikats nicht. Versuchen Sie es später erneut."),
    (&["27", "28"], false, "The company number in the key id is invalid or another company's. Compare it with the participant that logs in.",
        "Der Ordnungsbegriff in der Schlüssel-ID ist ungültig oder gehört einem anderen Unternehmen. Vergleichen Sie ihn mit dem angemeldeten Teilnehmer."),
    (&["29", "30"], false, "FinanzOnline does not accept the public key. Enter it in the portal, or add a device with a new key.",
        "FinanzOnline nimmt den öffentlichen Schlüssel nicht an. Tragen Sie ihn im Portal ein oder fügen Sie eine Einheit mit neuem Schlüssel hinzu."),
    (&["32"], false, "There is no power of attorney for this company. Log in as the company itself.",
        "Für dieses Unternehmen liegt keine Vollmacht vor. Melden Sie sich als das Unternehmen selbst an."),
    (&["36", "999"], false, "This provider is not allowed, or only in test mode. Use a certificate of a real provider.",
        "Dieser Anbieter ist nicht oder nur im Testmodus zulässig. Verwenden Sie das Zertifikat eines echten Anbieters."),
    (&["41"], false, "The certificate is not yet or no longer valid, so it cannot be newly registered. Wait for it, or get a new one.",
        "Das Zertifikat ist noch nicht oder nicht mehr gültig und lässt sich daher nicht neu registrieren. Warten Sie ab oder besorgen Sie ein neues."),
    (&["43"], false, "The receipt has failed its check. Remove the cause before you have it checked again.",
        "Der Beleg hat die Prüfung nicht bestanden. Beheben Sie die Ursache, bevor Sie ihn erneut prüfen lassen."),
    (&["B38"], false, "This receipt has failed several times. Remove the cause, and wait 24 hours before you have it checked again.",
        "Dieser Beleg ist mehrmals durchgefallen. Beheben Sie die Ursache und warten Sie 24 Stunden, bevor Sie ihn erneut prüfen lassen."),
    (&["998", "B14", "B15", "B20", "B22", "B29", "B35"], false,
        "FinanzOnline does not take this message as tillseal writes it. Meet the duty in the portal, acknowledge it, and tell the till's maker.",
        "FinanzOnline nimmt diese Meldung nicht so an, wie tillseal sie schreibt. Erledigen Sie die Pflicht im Portal, vermerken Sie das und informieren Sie den Kassenhersteller."),
    (&["B1"], false,
        "FinanzOnline already has a register with this id, perhaps with another AES key. If you entered this one yourself, acknowledge register-register. Otherwise start a register with another id.",
        "FinanzOnline kennt bereits eine Kasse mit dieser ID, womöglich mit einem anderen AES-Schlüssel. Haben Sie diese selbst eingetragen, vermerken Sie register-register als erledigt. Starten Sie sonst eine Kasse mit anderer ID."),
    (&["B10"], false, "FinanzOnline knows this device already, but not as one in service, so it was probably retired. Look it up in the portal, and use another.",
        "FinanzOnline kennt diese Einheit bereits, aber nicht als in Betrieb; sie wurde wohl außer Betrieb genommen. Sehen Sie im Portal nach und verwenden Sie eine andere."),
    (&["B28", "B30"], false,
        "FinanzOnline knows this public key or this key id already. If the portal shows the two together and in service, acknowledge the duty. Otherwise use a new key with a new key id.",
        "FinanzOnline kennt diesen öffentlichen Schlüssel oder diese Schlüssel-ID bereits. Zeigt das Portal beide gemeinsam und in Betrieb, vermerken Sie die Pflicht als erledigt. Verwenden Sie sonst einen neuen Schlüssel mit neuer Schlüssel-ID."),
    (&["B2", "B8", "B13", "B18"], false, "The present state in FinanzOnline does not allow this change. Look it up in the portal, and acknowledge the duty once it is met.",
        "Der jetzige Status in FinanzOnline lässt diese Änderung nicht zu. Sehen Sie im Portal nach und vermerken Sie die Pflicht, sobald sie erfüllt ist."),
    (&["B5"], false, "FinanzOnline has a later change of state, such as the registration, and takes no earlier time. Report it in the portal with a later time if need be, and acknowledge the duty.",
        "FinanzOnline kennt eine spätere Statusänderung, etwa die Registrierung, und nimmt keinen früheren Zeitpunkt an. Melden Sie es wenn nötig im Portal mit einem späteren Zeitpunkt und vermerken Sie die Pflicht als erledigt."),
    (&["B6"], false, "It is retired in FinanzOnline, and nothing more can be reported. Do not use it any longer.",
        "Sie ist in FinanzOnline außer Betrieb genommen; es lässt sich nichts mehr melden. Verwenden Sie sie nicht weiter."),
    (&["B7"], false, "No signing device is in service in FinanzOnline. Register one first, or report the end of its outage.",
        "In FinanzOnline ist keine Signaturerstellungseinheit in Betrieb. Registrieren Sie zuerst eine oder melden Sie ihre Wiederinbetriebnahme."),
    (&["B9", "B19"], false, "Only what is in service can have an outage. Have the start receipt checked first.",
        "Ein Ausfall lässt sich nur melden, wenn die Einheit in Betrieb ist. Lassen Sie zuerst den Startbeleg prüfen."),
    (&["B21"], true, "The time lies in the future for FinanzOnline. Check the till's clock, and try again later.",
        "Der Zeitpunkt liegt für FinanzOnline in der Zukunft. Prüfen Sie die Uhr der Kasse und versuchen Sie es später erneut."),
    (&["B32", "B33", "B34"], false,
        "It is not registered for this participant in this mode, or it is retired. Check the participant. If you retired it yourself, acknowledge the duty.",
        "Sie ist für diesen Teilnehmer in diesem Modus nicht registriert oder bereits außer Betrieb. Prüfen Sie den Teilnehmer. Haben Sie sie selbst außer Betrieb genommen, vermerken Sie die Pflicht als erledigt."),
];

#[rustfmt::skip]
const LOGIN: &[Row] = &[
    (&["-4"], false, "The participant, the user or the password is wrong. Correct them; a few wrong tries lock the user.",
        "Teilnehmer, Benutzer oder Passwort ist falsch. Korrigieren Sie die Angaben; wenige Fehlversuche sperren den Benutzer."),
    (&["-5", "-6"], false, "The user is locked. Unlock it in FinanzOnline's user management.",
        "Der Benutzer ist gesperrt. Entsperren Sie ihn in der Benutzerverwaltung von FinanzOnline."),
    (&["-7"], false, "This is not a web service user. Create one for the Registrierkassen-Webservice in FinanzOnline.",
        "Das ist kein Webservice-Benutzer. Legen Sie in FinanzOnline einen für das Registrierkassen-Webservice an."),
    (&["-8"], false, "The participant is locked, or may not use web services. Ask FinanzOnline's hotline.",
        "Der Teilnehmer ist gesperrt oder darf keine Webservices nutzen. Wenden Sie sich an die FinanzOnline-Hotline."),
];

/// Words in the id of a step. Only `EXISTS_CASHBOX` is on record, so the others go by their sense.
#[rustfmt::skip]
const STEPS: &[(&[&str], &str, &str)] = &[
    (&["EXISTS_CASHBOX"], "The register is not registered under this id for this participant. Register it first.",
        "Die Kasse ist unter dieser ID für diesen Teilnehmer nicht registriert. Registrieren Sie sie zuerst."),
    (&["TURNOVER", "AES"], "The counter does not fit the registered AES key. Compare the key's checksum with the one in the portal.",
        "Der Umsatzzähler passt nicht zum registrierten AES-Schlüssel. Vergleichen Sie dessen Prüfwert mit dem im Portal."),
    (&["CHAIN"], "The chain value is not that of a start receipt. Have the start receipt checked before any other.",
        "Der Verkettungswert ist nicht der eines Startbelegs. Lassen Sie den Startbeleg vor jedem anderen prüfen."),
    (&["DEVICE", "CERTIFICATE"], "The signing device is not registered or not in service. Look it up in the portal.",
        "Die Signaturerstellungseinheit ist nicht registriert oder nicht in Betrieb. Sehen Sie im Portal nach."),
    (&["SIGNATURE", "CRYPTO"], "The signature was not accepted. Check that the registered key is the one that signs, and that the till's clock is not fast.",
        "Die Signatur wurde nicht anerkannt. Prüfen Sie, ob der registrierte Schlüssel signiert und ob die Uhr der Kasse nicht vorgeht."),
    (&["STATE", "START"], "The register's state does not allow this receipt. A start receipt passes only once, and must come first.",
        "Der Status der Kasse lässt diesen Beleg nicht zu. Ein Startbeleg besteht nur einmal und muss zuerst kommen."),
    (&["FORMAT"], "The receipt is not in the prescribed form. Verify it to see why.",
        "Der Beleg hat nicht die vorgeschriebene Form. Eine eigene Prüfung zeigt, warum."),
];

fn find(rows: &'static [Row], code: &str) -> Option<&'static Row> {
    // V1 to V16 are internal faults.
    let is_v = code.strip_prefix('V').is_some_and(|number| number.parse::<u8>().is_ok());
    rows.iter().find(|row| row.0.contains(&if is_v { "-3" } else { code }))
}

pub(super) fn is_temporary(code: &str) -> bool {
    find(RKDB, code).is_some_and(|row| row.1)
}

/// The unit is not registered, or is retired.
pub(super) fn is_unknown_unit(code: &str) -> bool {
    matches!(code, "B32" | "B33" | "B34")
}

pub(super) fn is_failed_check(code: &str) -> bool {
    matches!(code, "43" | "B38")
}

pub(super) fn advice(code: &str, language: Language) -> &'static str {
    let unknown = (
        "FinanzOnline has refused it with a code that tillseal does not know. Ask its hotline.",
        "FinanzOnline hat es mit einem Code abgelehnt, den tillseal nicht kennt. Wenden Sie sich an die Hotline.",
    );
    let (english, german) = find(RKDB, code).map_or(unknown, |row| (row.2, row.3));
    language.pick(english, german)
}

pub(super) fn login_advice(code: &str, language: Language) -> &'static str {
    find(LOGIN, code).map_or_else(|| advice(code, language), |row| language.pick(row.2, row.3))
}

pub(super) fn check_advice(id: &str, language: Language) -> &'static str {
    match STEPS.iter().find(|(words, ..)| words.iter().any(|word| id.contains(word))) {
        Some((_, english, german)) => language.pick(english, german),
        None => language.pick("This step has failed.", "Dieser Schritt ist fehlgeschlagen."),
    }
}
