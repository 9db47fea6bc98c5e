//! A card's PIN.

use alloc::string::String;
use core::fmt;

use zeroize::Zeroizing;

use super::messages::PIN;
use crate::Error;

/// A PIN of 4 to 12 digits. `Debug` hides it and `Drop` wipes it.
#[derive(Clone)]
pub struct Pin(Zeroizing<String>);

impl Pin {
    /// Takes ASCII digits. The error does not repeat them.
    pub fn new(digits: &str) -> Result<Self, Error> {
        Self::of_at_most(12, digits)
    }

    pub(crate) fn of_at_most(most: usize, digits: &str) -> Result<Self, Error> {
        if !(4..=most).contains(&digits.len()) || !digits.bytes().all(|c| c.is_ascii_digit()) {
            return Err(PIN.issue().show("most", most).into());
        }
        Ok(Self(Zeroizing::new(digits.into())))
    }

    /// The digits.
    pub fn reveal(&self) -> &str {
        &self.0
    }

    /// The PIN block of ISO 9564 format 2: the nibbles 2, the length and each digit, filled with F.
    pub fn format_2_block(&self) -> Zeroizing<[u8; 8]> {
        let mut block = Zeroizing::new([0xff; 8]);
        block[0] = 0x20 | self.0.len() as u8;
        for (byte, pair) in block[1..].iter_mut().zip(self.0.as_bytes().chunks(2)) {
            *byte = pair[0] << 4 | pair.get(1).map_or(0x0f, |digit| digit & 0x0f);
        }
        block
    }
}

impl fmt::Debug for Pin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Pin(hidden)")
    }
}
