//! The three generations of cards, and what differs between them (A-Trust's card manual 0.3).

use core::fmt;
use core::str::FromStr;

use data_encoding::HEXUPPER;
use zeroize::Zeroizing;

use super::messages::{EMULATED, UNKNOWN_KIND};
use crate::Error;
use crate::iso7816::Pin;

/// The most digits that the PIN block of every kind can hold.
pub(super) const PIN_DIGITS: usize = 8;

/// The operating system of a signature card.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub enum CardKind {
    /// ACOS 04.
    Acos04,
    /// CardOS 5.3.
    CardOs53,
    /// ACOS-ID, versions 2 to 4.1.
    AcosId,
}

pub(super) struct Profile {
    name: &'static str,
    /// How its ATRs begin. CardOS and ACOS-ID have the same files, so nothing else tells them apart.
    atrs: &'static [&'static str],
    pub application: [u8; 7],
    pub directory: u16,
    pub certificate: u16,
    pub pin_reference: u8,
}

const ACOS_04: Profile = Profile {
    name: "acos-04",
    atrs: &["3BBF11008131FE45455041", "3BBF11008131FE454D4341"],
    application: [0xa0, 0x00, 0x00, 0x01, 0x18, 0x45, 0x43],
    directory: 0xdf70,
    certificate: 0xc002,
    pin_reference: 0x81,
};

const CARDOS_53: Profile = Profile {
    name: "cardos-5.3",
    atrs: &["3BDF18008131FE588031B05202046405C903AC73B7B1D422", "3BDF18008131FE58803190"],
    application: [0xd0, 0x40, 0x00, 0x00, 0x22, 0x00, 0x01],
    directory: 0xdf01,
    certificate: 0xc000,
    pin_reference: 0x81,
};

const ACOS_ID: Profile = Profile {
    name: "acos-id",
    atrs: &[
        "3BDF96FF910131FE4680319052410264050200AC73D622C017",
        "3BDF18FF910131FE4680319052410264050200AC73D622C099",
        "3BDF97008131FE4680319052410364050201AC73D622C0F8",
        "3BDF97008131FE4680319052410464050401AC73D622C0F9",
        "3BDF97008131FE468031905241026405C903AC73D622C030",
        "3BDF96FF918131FE468031905241026405C903AC73D622C05F",
        "3BDF18FF918131FE468031905241026405C903AC73D622C0D1",
    ],
    // One listing in the manual has 81; its prose and both of its sample programs have 8A.
    pin_reference: 0x8a,
    ..CARDOS_53
};

/// What the ATRs of ACOS-ID 2 and 3 have in their historical bytes.
const OLD_ACOS_ID: [&str; 2] = ["8031905241026", "8031905241036"];

/// The certification of ACOS-ID 2 and 3 ended on 7 June 2025. The ministry wants ACOS-ID 2.1 replaced
/// by May 2027, and expects the same for CardOS 5.3.
pub(super) fn must_be_replaced(atr: &[u8]) -> bool {
    CardKind::of_atr(atr) == Some(CardKind::CardOs53)
        || OLD_ACOS_ID.iter().any(|part| HEXUPPER.encode(atr).contains(part))
}

impl CardKind {
    /// Every kind, the oldest first.
    pub const ALL: &[Self] = &[Self::Acos04, Self::CardOs53, Self::AcosId];

    /// The kind of the card that gives this answer to reset, if it is a signature card.
    pub fn of_atr(atr: &[u8]) -> Option<Self> {
        let atr = HEXUPPER.encode(atr);
        let gives = |kind: &Self| kind.profile().atrs.iter().any(|start| atr.starts_with(start));
        Self::ALL.iter().copied().find(gives)
    }

    /// The stable name: `acos-04`, `cardos-5.3` or `acos-id`.
    pub fn as_str(self) -> &'static str {
        self.profile().name
    }

    pub(super) fn profile(self) -> &'static Profile {
        match self {
            Self::Acos04 => &ACOS_04,
            Self::CardOs53 => &CARDOS_53,
            Self::AcosId => &ACOS_ID,
        }
    }

    pub(super) fn pin_block(self, pin: &Pin) -> Zeroizing<[u8; 8]> {
        if self != Self::Acos04 {
            return pin.format_2_block();
        }
        let mut block = Zeroizing::new([0; 8]);
        block.iter_mut().zip(pin.reveal().bytes()).for_each(|(byte, digit)| *byte = digit);
        block
    }
}

impl FromStr for CardKind {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let kind = Self::ALL.iter().copied().find(|kind| kind.as_str() == name);
        kind.ok_or_else(|| EMULATED.issue().and(UNKNOWN_KIND).into())
    }
}

impl fmt::Display for CardKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}
