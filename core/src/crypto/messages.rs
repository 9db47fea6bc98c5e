//! Why a key or a certificate cannot be read.

use crate::report::{catalogue, phrases};

catalogue! {
    UNREADABLE = "input.certificate", Error, Blind, Each, "RFC 5280"
        says "This is not a usable certificate or public key."
            "Das ist kein verwendbares Zertifikat und kein verwendbarer öffentlicher Schlüssel."
        advises "Supply an X.509 certificate or a P-256 public key, as PEM, DER or base64."
            "Geben Sie ein X.509-Zertifikat oder einen öffentlichen P-256-Schlüssel als PEM, DER oder Base64 an.";
}

phrases! {
    NOT_ENCODED "It is neither PEM, DER nor base64." "Es ist weder PEM noch DER noch Base64.";
    PRIVATE_KEY "It holds a private key, which no check needs; keep that secret."
        "Es enthält einen privaten Schlüssel, den keine Prüfung braucht; halten Sie ihn geheim.";
    BAD_DER "Its DER encoding is damaged: {reason}." "Seine DER-Kodierung ist beschädigt: {reason}.";
    NOT_P256 "The key is not a point on the curve P-256." "Der Schlüssel ist kein Punkt der Kurve P-256.";
}
