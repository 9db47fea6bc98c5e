//! The two sets of algorithms, of which a card has one for life (TIM 1.3).

use alloc::vec::Vec;

use sha1::Sha1;
use sha2::{Digest, Sha256};

use super::named_enum::named_enum;
use crate::crypto::Curve;

named_enum! {
    /// A card's curve, and with it its hash function.
    #[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
    pub enum Mode {
        /// ECDSA on P-192 with SHA-1, the only mode of T.1.1.0 cards.
        P192 = "p192",
        /// ECDSA on P-256 with SHA-256.
        P256 = "p256",
    }
}

impl Mode {
    /// The digest of `bytes`, such as the item hash of a booking.
    pub fn hash(self, bytes: &[u8]) -> Vec<u8> {
        let mut hasher = Hasher::new(self);
        hasher.update(bytes);
        hasher.finish()
    }

    pub(crate) fn of(curve: Curve) -> Self {
        if curve == Curve::P192 { Self::P192 } else { Self::P256 }
    }

    pub(crate) fn curve(self) -> Curve {
        [Curve::P192, Curve::P256][self as usize]
    }

    pub(crate) fn hash_length(self) -> usize {
        [20, 32][self as usize]
    }

    pub(crate) fn signature_length(self) -> usize {
        2 * self.curve().size()
    }

    /// The identifier that selects the application (TIM 3.1.1).
    pub(super) fn application(self) -> [u8; 8] {
        [0xd2, 0x76, 0x00, 0x01, [0x48, 0x72][self as usize], b'T', b'I', b'M']
    }

    /// The signature algorithm, the curve and the hash function (TIM table 3-8).
    pub(super) fn identifiers(self) -> [&'static str; 3] {
        match self {
            Self::P192 => ["1.2.840.10045.4.1", "1.2.840.10045.3.1.1", "1.3.14.3.2.26"],
            Self::P256 => ["1.2.840.10045.4.3.2", "1.2.840.10045.3.1.7", "2.16.840.1.101.3.4.2.1"],
        }
    }
}

#[derive(Clone, Debug)]
pub(super) enum Hasher {
    Sha1(Sha1),
    Sha256(Sha256),
}

impl Hasher {
    pub(super) fn new(mode: Mode) -> Self {
        match mode {
            Mode::P192 => Self::Sha1(Sha1::new()),
            Mode::P256 => Self::Sha256(Sha256::new()),
        }
    }

    pub(super) fn update(&mut self, bytes: &[u8]) {
        match self {
            Self::Sha1(hasher) => hasher.update(bytes),
            Self::Sha256(hasher) => hasher.update(bytes),
        }
    }

    pub(super) fn finish(self) -> Vec<u8> {
        match self {
            Self::Sha1(hasher) => hasher.finalize().to_vec(),
            Self::Sha256(hasher) => hasher.finalize().to_vec(),
        }
    }
}
