//! What can go wrong with a terminal.

tillseal_core::errors! {
    UNREACHABLE = "terminal.unreachable"
        says "The terminal cannot be reached: {reason}." "Das Terminal ist nicht erreichbar: {reason}."
        advises "Check its address, its power and the network." "Prüfen Sie seine Adresse, seine Stromversorgung und das Netzwerk.";
    OUTCOME_UNKNOWN = "terminal.outcome_unknown"
        says "The terminal's answer was lost: {reason}. The command may have run."
            "Die Antwort des Terminals ging verloren: {reason}. Das Kommando wurde möglicherweise ausgeführt."
        advises "Find that out before you repeat it." "Klären Sie das, bevor Sie es wiederholen.";
    UNTRUSTED = "terminal.untrusted"
        says "The certificate is not trusted: {reason}. Its fingerprint is {fingerprint}." "Dem Zertifikat wird nicht vertraut: {reason}. Sein Fingerabdruck ist {fingerprint}."
        advises "If the terminal itself shows the same, pin it with ?fingerprint= in the address, or name its CA with ?ca=FILE."
            "Zeigt das Terminal selbst denselben, geben Sie ihn mit ?fingerprint= in der Adresse an, oder seine CA mit ?ca=DATEI.";
    CERTIFICATE_REFUSED = "terminal.certificate_refused"
        says "The terminal wants a client certificate that it trusts." "Das Terminal verlangt ein Client-Zertifikat, dem es vertraut."
        advises "Name one with client-cert and client-key in the address." "Geben Sie eines mit client-cert und client-key in der Adresse an.";
    TLS = "terminal.tls"
        says "TLS failed: {reason}." "TLS ist fehlgeschlagen: {reason}."
        advises "Both ends need TLS 1.2 or 1.3 with ECDHE, or else both must be told to use plain TCP."
            "Beide Seiten brauchen TLS 1.2 oder 1.3 mit ECDHE, oder beide müssen auf bloßes TCP (plain) eingestellt sein.";
    NO_PASSWORD = "terminal.login"
        says "No password was given for the terminal's user." "Für den Benutzer des Terminals wurde kein Passwort angegeben."
        advises "Give it, or name no user in the address." "Geben Sie es an, oder nennen Sie in der Adresse keinen Benutzer.";
    TAKEN = "terminal.login"
        says "The terminal opens no session now (status {status}). Another client may be using it."
            "Das Terminal öffnet jetzt keine Sitzung (Status {status}). Vielleicht benutzt es ein anderer Client."
        advises "Try again when that has finished." "Versuchen Sie es erneut, wenn dieser fertig ist.";
    UNKNOWN_CLIENT = "terminal.login"
        says "The terminal does not accept this client (status {status})." "Das Terminal lässt diesen Client nicht zu (Status {status})."
        advises "It may need pairing, with a client certificate." "Er braucht womöglich ein Pairing mit einem Client-Zertifikat.";
    LOGIN = "terminal.login"
        says "The terminal refused the session with the status {status}." "Das Terminal hat die Sitzung mit dem Status {status} abgelehnt."
        advises "Check the password, and the user in sicct://USER@HOST." "Prüfen Sie das Passwort und den Benutzer in sicct://BENUTZER@HOST.";
    ABORTED = "terminal.aborted"
        says "The command was aborted." "Das Kommando wurde abgebrochen."
        advises "What it had done by then stays done." "Was es bis dahin getan hat, bleibt getan.";
    FULL = "terminal.full"
        says "The terminal has no room for another client: it serves at most {most}." "Das Terminal hat keinen Platz für einen weiteren Client: Es bedient höchstens {most}."
        advises "End another client first." "Beenden Sie zuerst einen anderen Client.";
    NOT_PAIRED = "terminal.not_paired"
        says "The terminal did not prove that it knows the pairing secret. It may be another terminal."
            "Das Terminal hat nicht bewiesen, dass es das Pairing-Geheimnis kennt. Es könnte ein anderes Terminal sein."
        advises "Check which terminal has this address before you pair it anew." "Prüfen Sie, welches Terminal diese Adresse hat, bevor Sie das Pairing wiederholen.";
    BAD_KEY = "terminal.key"
        says "The key file holds no usable private key." "Die Schlüsseldatei enthält keinen verwendbaren privaten Schlüssel."
        advises "It must be unencrypted PEM or DER: RSA of 2048 to 4096 bits, P-256, P-384, brainpoolP256r1 or brainpoolP384r1."
            "Er muss unverschlüsseltes PEM oder DER sein: RSA mit 2048 bis 4096 Bit, P-256, P-384, brainpoolP256r1 oder brainpoolP384r1.";
    KEY_MISMATCH = "terminal.key"
        says "The private key does not belong to the certificate." "Der private Schlüssel gehört nicht zum Zertifikat."
        advises "Supply the two files that were made together." "Geben Sie die beiden Dateien an, die zusammen erstellt wurden.";
    SOCKET = "terminal.socket"
        says "The address {address} cannot be used: {reason}." "Die Adresse {address} ist nicht verwendbar: {reason}."
        advises "Choose another address or port." "Wählen Sie eine andere Adresse oder einen anderen Port.";
    DEFAULT_PASSWORDS = "terminal.default_passwords"
        says "A terminal that other computers can reach does not run with the default passwords."
            "Ein Terminal, das andere Rechner erreichen können, läuft nicht mit den Standardpasswörtern."
        advises "Set a password of your own, or listen on loopback." "Setzen Sie ein eigenes Passwort oder lauschen Sie auf Loopback.";
    UNGUARDED_CARD = "terminal.default_passwords"
        says "The terminal serves no real card with the default accounts, because any user of this computer could block its PIN."
            "Mit den Standardkonten bedient das Terminal keine echte Karte, weil jeder Benutzer dieses Rechners ihre PIN sperren könnte."
        advises "Set a password of your own." "Setzen Sie ein eigenes Passwort.";
    NO_SUCH_SLOT = "terminal.slot"
        says "The terminal has no slot {slot}." "Das Terminal hat keinen Slot {slot}."
        advises "Its slots are numbered from 1." "Seine Slots sind ab 1 nummeriert.";
}
