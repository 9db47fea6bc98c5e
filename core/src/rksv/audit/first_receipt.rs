//! What places a receipt among others, such as the first of a file among the parts.

use super::numbers::{Number, number};
use crate::rksv::scan::Scan;
use crate::rksv::{ChainValue, Form, LocalTime, ReceiptKind, Serial};

/// The first receipt of a file that can be read.
#[derive(Clone)]
pub(crate) struct FirstReceipt {
    pub register: String,
    pub hash: ChainValue,
    pub chain: ChainValue,
    pub is_start: bool,
    pub is_null: bool,
    /// It is in the form that only the register has.
    pub(super) is_stored: bool,
    pub(super) number: Number,
    pub(super) time: LocalTime,
    pub serial: Option<Serial>,
    count: Option<u64>,
}

impl FirstReceipt {
    pub(super) fn of(scan: &Scan) -> Option<Self> {
        let fields = &scan.fields;
        let (register, chain) = (fields.register_id.as_ref()?, fields.chain?);
        Some(Self {
            register: register.as_str().into(),
            hash: scan.digests()?.1,
            chain,
            is_start: chain == ChainValue::start(register),
            is_null: fields.kind() == Some(ReceiptKind::Null),
            is_stored: scan.form == Form::Jws,
            number: number(fields)?,
            time: fields.time?,
            serial: fields.serial.clone(),
            count: counted(fields.receipt_id.as_ref()?.as_str()),
        })
    }

    pub(crate) fn seconds(&self) -> i64 {
        self.time.unix_seconds()
    }

    /// Its likely order among others.
    pub(crate) fn rank(&self) -> (LocalTime, Option<u64>) {
        (self.time, self.count)
    }
}

/// The last run of digits in a receipt number, which most registers count up.
fn counted(receipt_id: &str) -> Option<u64> {
    receipt_id.rsplit(|c: char| !c.is_ascii_digit()).find(|run| !run.is_empty())?.parse().ok()
}
