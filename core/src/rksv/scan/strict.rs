//! The strict parsers: a scan that fails at its first error.

use alloc::string::String;
use core::str::FromStr;

use super::fields::{read_chain, read_counter};
use super::{PartialFields, Scan};
use crate::Error;
use crate::codec::trim_pasted;
use crate::rksv::receipt::OUTAGE_MARKER;
use crate::rksv::{ChainValue, Counter, Form, Payload, Receipt};

impl Receipt {
    /// Like `parse`, and tells which form the text had.
    pub fn read(text: &str) -> Result<(Self, Form), Error> {
        let scan = Scan::of_any(trim_pasted(text));
        Ok((Self::from_scan(&scan)?, scan.form))
    }

    pub(crate) fn from_scan(scan: &Scan) -> Result<Self, Error> {
        let fields = scan.fields.strict(&scan.issues)?;
        let payload = Payload { fields, text: String::from_utf8_lossy(&scan.payload).into() };
        match scan.signature.as_deref().unwrap_or_default() {
            OUTAGE_MARKER => Ok(Self::outage(payload)),
            signature => Self::signed(payload, signature),
        }
    }
}

impl FromStr for Receipt {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::read(text).map(|(receipt, _)| receipt)
    }
}

impl FromStr for Payload {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let mut issues = alloc::vec::Vec::new();
        let fields = PartialFields::read(text.as_bytes(), &mut issues).strict(&issues)?;
        Ok(Self { fields, text: text.into() })
    }
}

impl FromStr for Counter {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let counter = read_counter(text).strict()?;
        counter.length_issue().map_or(Ok(counter), |issue| Err(issue.into()))
    }
}

impl FromStr for ChainValue {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        read_chain(text).strict()
    }
}
