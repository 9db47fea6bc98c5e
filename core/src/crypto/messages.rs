//! Why a key or a certificate cannot be read or made.

use crate::report::{catalogue, phrases};

catalogue! {
    UNREADABLE = "input.certificate", Error, Blind, Each, "RFC 5280"
        says "This is not a usable certificate or public key."
            "Das ist kein verwendbares Zertifikat und kein verwendbarer öffentlicher Schlüssel."
        advises "Supply an X.509 certificate or a P-256 public key, as PEM, DER or base64."
            "Geben Sie ein X.509-Zertifikat oder einen öffentlichen P-256-Schlüssel als PEM, DER oder Base64 an.";
    REVOCATION_LIST = "input.revocation_list", Error, Blind, Each, "RFC 5280"
        says "This is not a usable revocation list." "Das ist keine verwendbare Sperrliste."
        advises "Supply the provider's certificate revocation list (CRL), as PEM or DER."
            "Geben Sie die Sperrliste (CRL) des Anbieters als PEM oder DER an.";
    NO_KEYS = "input.no_keys", Error, Blind, Each, ""
        says "This holds no key." "Das enthält keinen Schlüssel."
        advises "Supply the register's key file, a certificate, a public key, an AES key or a revocation list."
            "Geben Sie die Schlüsseldatei der Kasse, ein Zertifikat, einen öffentlichen Schlüssel, einen AES-Schlüssel oder eine Sperrliste an.";
    SIGNING_KEY = "input.signing_key", Error, Blind, Each, "RFC 5958"
        says "This is not a usable signing key."
            "Das ist kein verwendbarer Signaturschlüssel."
        advises "Supply one unencrypted P-256 private key as PKCS#8 or SEC1, in PEM or DER. A PEM file may also hold its certificate."
            "Geben Sie einen unverschlüsselten privaten P-256-Schlüssel als PKCS#8 oder SEC1 in PEM oder DER an. Eine PEM-Datei darf auch sein Zertifikat enthalten.";
    TRIAL = "input.trial_certificate", Error, Blind, Each, "RFC 5280"
        says "The trial certificate cannot be made."
            "Das Testzertifikat lässt sich nicht erstellen."
        advises "Give a serial number above 0, and check the clock."
            "Geben Sie eine Seriennummer über 0 an und prüfen Sie die Uhr.";
}

phrases! {
    NOT_ENCODED "It is neither PEM, DER nor base64." "Es ist weder PEM noch DER noch Base64.";
    PRIVATE_KEY "It holds a private key, which no check needs; keep that secret."
        "Es enthält einen privaten Schlüssel, den keine Prüfung braucht; halten Sie ihn geheim.";
    BAD_DER "Its DER encoding is damaged: {reason}." "Seine DER-Kodierung ist beschädigt: {reason}.";
    TOO_LONG "It passes a limit: at most {limit} bytes." "Es überschreitet eine Grenze: höchstens {limit} Bytes.";
    INDIRECT "It lists the certificates of several issuers, which tillseal does not support."
        "Sie führt Zertifikate mehrerer Aussteller, was tillseal nicht unterstützt.";
    IS_CONTAINER "It is a register's key file." "Es ist die Schlüsseldatei einer Kasse.";
    IS_CERTIFICATE "It is a certificate or a public key." "Es ist ein Zertifikat oder ein öffentlicher Schlüssel.";
    IS_AES_KEY "It looks like an AES key." "Es sieht aus wie ein AES-Schlüssel.";
    IS_REVOCATION_LIST "It is a revocation list." "Es ist eine Sperrliste.";
    NOT_P256 "The key is not a point on the curve P-256." "Der Schlüssel ist kein Punkt der Kurve P-256.";
    OUT_OF_RANGE "The number is 0 or too large for the curve." "Die Zahl ist 0 oder zu groß für die Kurve.";
    NO_PRIVATE_KEY "It holds no private key on the curve P-256." "Es enthält keinen privaten Schlüssel der Kurve P-256.";
    SEVERAL_KEYS "It holds more than one private key." "Es enthält mehr als einen privaten Schlüssel.";
    ENCRYPTED "It is encrypted; `openssl pkey` removes the passphrase." "Er ist verschlüsselt; `openssl pkey` entfernt die Passphrase.";
    FOREIGN_CERTIFICATE "The certificate is for another key." "Das Zertifikat gehört zu einem anderen Schlüssel.";
    ZERO_SERIAL "Its serial number is 0." "Seine Seriennummer ist 0.";
    BAD_DATE "It would be valid before 1970 or after 9999." "Es wäre vor 1970 oder nach 9999 gültig.";
}
