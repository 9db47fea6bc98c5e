//! Why a signing device did not sign.

use crate::errors;
use crate::report::phrases;

errors! {
    UNREACHABLE = "signer.unreachable"
        says "The signing device cannot be reached: {reason}." "Die Signatureinheit ist nicht erreichbar: {reason}."
        advises "Check the card, the reader or the network." "Prüfen Sie Karte, Kartenleser oder Netzwerk.";
    WRONG_PIN = "signer.wrong_pin"
        says "The signing device refused the PIN." "Die Signatureinheit hat die PIN abgelehnt."
        advises "No PIN is sent to it until you have corrected the PIN and reset the refusal."
            "Sie erhält keine PIN mehr, bis Sie die PIN berichtigt und die Ablehnung zurückgesetzt haben.";
    PIN_WITHHELD = "signer.pin_withheld"
        says "The PIN was not sent, because the signing device did not accept the last one and more tries could block it."
            "Die PIN wurde nicht gesendet, weil die Signatureinheit die letzte nicht angenommen hat und weitere Versuche sie sperren könnten."
        advises "Check the PIN, then reset the refusal." "Prüfen Sie die PIN und setzen Sie dann die Ablehnung zurück.";
    PIN_BLOCKED = "signer.pin_blocked"
        says "The PIN of the signing device is blocked." "Die PIN der Signatureinheit ist gesperrt."
        advises "Have the device unblocked or replaced; after unblocking, reset the refusal."
            "Lassen Sie die Einheit entsperren oder ersetzen; setzen Sie nach dem Entsperren die Ablehnung zurück.";
    CREDENTIALS_REFUSED = "signer.credentials_refused"
        says "The signing service refused the credentials: {reason}." "Der Signaturdienst hat die Zugangsdaten abgelehnt: {reason}."
        advises "Check the user name and the password or token, and that the account is active. Then reset the refusal; until then none is sent, because more tries could block the account."
            "Prüfen Sie Benutzername und Passwort oder Token, und ob das Konto aktiv ist. Setzen Sie dann die Ablehnung zurück; bis dahin wird keines gesendet, weil weitere Versuche das Konto sperren könnten.";
    WRONG_CERTIFICATE = "signer.wrong_certificate"
        says "The signing device holds another key than the one registered for this register."
            "Die Signatureinheit enthält einen anderen Schlüssel als den für diese Kasse registrierten."
        advises "Connect the registered device, or register the new one."
            "Schließen Sie die registrierte Einheit an oder registrieren Sie die neue.";
    MISCONFIGURED = "signer.misconfigured"
        says "The signing device is not set up correctly: {reason}." "Die Signatureinheit ist nicht richtig eingerichtet: {reason}."
        advises "Correct its settings." "Berichtigen Sie ihre Einstellungen.";
}

phrases! {
    TRIES_LEFT "Tries left: {left}." "Verbleibende Versuche: {left}.";
}
