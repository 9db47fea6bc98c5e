//! Response APDUs and their status words (ISO/IEC 7816-4 5.1, 5.6).

use alloc::vec::Vec;
use core::fmt;

use super::messages::{APDU, NO_STATUS};
use crate::Error;

/// A response APDU.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Response {
    /// What comes before the status.
    pub data: Vec<u8>,
    /// How the command went.
    pub status: Status,
}

impl Response {
    /// Joins data and a status.
    pub fn new(data: &[u8], status: Status) -> Self {
        Self { data: data.to_vec(), status }
    }

    /// Takes the last two bytes as the status.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        let (data, status) = bytes
            .split_last_chunk()
            .ok_or_else(|| APDU.issue().show("byte", bytes.len()).and(NO_STATUS))?;
        Ok(Self::new(data, Status(u16::from_be_bytes(*status))))
    }

    /// The data, then the status.
    pub fn to_bytes(&self) -> Vec<u8> {
        [&self.data[..], &self.status.0.to_be_bytes()].concat()
    }
}

impl From<Status> for Response {
    fn from(status: Status) -> Self {
        Self::new(&[], status)
    }
}

/// SW1 and SW2. It is shown in hexadecimal, with its meaning if that is known.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Status(u16);

macro_rules! statuses {
    ($($name:ident = $word:literal, $meaning:literal;)*) => {
        impl Status {
            $(#[doc = concat!("`", stringify!($word), "`: ", $meaning, ".")]
            pub const $name: Self = Self($word);)*

            fn meaning(self) -> Option<&'static str> {
                match self.0 {
                    $($word => Some($meaning),)*
                    _ => None,
                }
            }
        }
    };
}

statuses! {
    OK = 0x9000, "done";
    END_OF_FILE = 0x6282, "reading hit the end of the file";
    WRONG_LENGTH = 0x6700, "wrong length";
    ACCESS_DENIED = 0x6982, "access not granted";
    BLOCKED = 0x6983, "PIN or key blocked";
    CONDITIONS_NOT_MET = 0x6985, "conditions of use not met";
    NO_FILE_SELECTED = 0x6986, "no file selected";
    WRONG_DATA = 0x6A80, "wrong data";
    NO_SUCH_FILE = 0x6A82, "no such file";
    WRONG_PARAMETERS = 0x6A86, "wrong P1 or P2";
    NO_SUCH_REFERENCE = 0x6A88, "no such key or PIN";
    UNKNOWN_INSTRUCTION = 0x6D00, "unknown instruction";
    UNKNOWN_CLASS = 0x6E00, "unknown class";
}

impl Status {
    /// Takes SW1 as the high byte.
    pub const fn new(word: u16) -> Self {
        Self(word)
    }

    /// SW1 as the high byte and SW2 as the low one.
    pub const fn word(self) -> u16 {
        self.0
    }

    /// The x of `63Cx`: how many tries a PIN has left.
    pub fn tries_left(self) -> Option<u8> {
        (self.0 & 0xfff0 == 0x63c0).then_some(self.0 as u8 & 0x0f)
    }
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:04X}", self.0)?;
        match (self.meaning(), self.tries_left()) {
            (Some(meaning), _) => write!(f, " ({meaning})"),
            (_, Some(left)) => write!(f, " (tries left: {left})"),
            _ => Ok(()),
        }
    }
}

impl fmt::Debug for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
