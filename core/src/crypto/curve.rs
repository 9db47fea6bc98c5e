//! The two curves of INSIKA, as certificates name them or spell them out (TIM 7.4).

use alloc::vec::Vec;

use data_encoding::HEXUPPER;
use x509_cert::der::asn1::{AnyRef, ObjectIdentifier};

pub(super) const ECDSA_WITH_SHA_1: ObjectIdentifier =
    ObjectIdentifier::new_unwrap("1.2.840.10045.4.1");
const PRIME_FIELD: ObjectIdentifier = ObjectIdentifier::new_unwrap("1.2.840.10045.1.1");

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Curve {
    P192,
    P256,
}

impl Curve {
    /// The bytes of one number on it.
    pub(crate) fn size(self) -> usize {
        match self {
            Self::P192 => 24,
            Self::P256 => 32,
        }
    }

    pub(super) fn oid(self) -> ObjectIdentifier {
        match self {
            Self::P192 => const { ObjectIdentifier::new_unwrap("1.2.840.10045.3.1.1") },
            Self::P256 => const { ObjectIdentifier::new_unwrap("1.2.840.10045.3.1.7") },
        }
    }

    /// Reads ECParameters (RFC 3279 2.3.5). Explicit ones must equal a curve's own in every number,
    /// since whoever picks the base point can sign for any key.
    pub(super) fn from_parameters(parameters: AnyRef<'_>) -> Option<Self> {
        let mut curves = [Self::P192, Self::P256].into_iter();
        if let Ok(name) = parameters.decode_as::<ObjectIdentifier>() {
            return curves.find(|curve| curve.oid() == name);
        }
        let parts = |sequence: AnyRef<'_>| {
            let parts: Vec<AnyRef<'_>> = sequence.decode_as().ok()?;
            Some(parts.iter().map(|part| HEXUPPER.encode(part.value())).collect::<Vec<_>>())
        };
        let outer: Vec<AnyRef<'_>> = parameters.decode_as().ok()?;
        let (field, shape) = (parts(*outer.get(1)?)?, parts(*outer.get(2)?)?);
        let outer = parts(parameters)?;
        // The seed after b and the cofactor are optional.
        let ([kind, p], [a, b, ..], [_, _, _, base, n, cofactor @ ..]) =
            (&field[..], &shape[..], &outer[..])
        else {
            return None;
        };
        let plain = *kind == HEXUPPER.encode(PRIME_FIELD.as_bytes())
            && cofactor.iter().all(|cofactor| cofactor == "01");
        let numbers = [p, a, b, base, n].map(|number| number.trim_start_matches('0'));
        curves.find(|curve| plain && curve.numbers() == numbers)
    }

    /// p, a, b, the uncompressed base point and n, without leading zeros.
    fn numbers(self) -> [&'static str; 5] {
        match self {
            Self::P192 => [
                "FFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFEFFFFFFFFFFFFFFFF",
                "FFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFEFFFFFFFFFFFFFFFC",
                "64210519E59C80E70FA7E9AB72243049FEB8DEECC146B9B1",
                "4188DA80EB03090F67CBF20EB43A18800F4FF0AFD82FF1012\
                  07192B95FFC8DA78631011ED6B24CDD573F977A11E794811",
                "FFFFFFFFFFFFFFFFFFFFFFFF99DEF836146BC9B1B4D22831",
            ],
            Self::P256 => [
                "FFFFFFFF00000001000000000000000000000000FFFFFFFFFFFFFFFFFFFFFFFF",
                "FFFFFFFF00000001000000000000000000000000FFFFFFFFFFFFFFFFFFFFFFFC",
                "5AC635D8AA3A93E7B3EBBD55769886BC651D06B0CC53B0F63BCE3C3E27D2604B",
                "46B17D1F2E12C4247F8BCE6E563A440F277037D812DEB33A0F4A13945D898C296\
                  4FE342E2FE1A7F9B8EE7EB4A7C0F9E162BCE33576B315ECECBB6406837BF51F5",
                "FFFFFFFF00000000FFFFFFFFFFFFFFFFBCE6FAADA7179E84F3B9CAC2FC632551",
            ],
        }
    }
}
