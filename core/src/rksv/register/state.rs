//! What a register remembers.

use alloc::collections::BTreeSet;
use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use super::clock::{Boot, Pause};
use super::ledger::Progress;
use super::receipts_due::Duties;
use super::{Device, Purpose, RegisterError};
use crate::Error;
use crate::rksv::ids::trim_field;
use crate::rksv::messages::register as says;
use crate::rksv::{
    AesKey, ChainValue, LocalTime, Receipt, ReceiptId, ReceiptKind, RegisterId, Serial,
};

/// Goes before the digits of the register's own numbers once the till has brought one.
const OWN_MARK: &str = "N";
/// Two ids of this length keep the QR text below the 1000 characters that FinanzOnline takes.
const ID_LIMIT: usize = 100;
/// The longest register id that FinanzOnline takes.
pub(crate) const REGISTRABLE_ID_LIMIT: usize = 50;

/// A register between two bookings: about a kilobyte, and no key.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct State {
    pub(super) register_id: RegisterId,
    pub(super) aes_key_checksum: String,
    pub(super) counter_bytes: usize,
    pub(super) receipts: u64,
    pub(super) total: i128,
    /// What the next receipt must carry.
    pub(super) chain: ChainValue,
    /// Of the last receipt.
    pub(super) time: Option<LocalTime>,
    /// The latest reading of the clock that was believed, in seconds since 1970.
    pub(super) clock: i64,
    pub(super) boot: Option<Boot>,
    pub(super) pause: Option<Pause>,
    pub(super) number_prefix: String,
    pub(super) next_number: u64,
    /// The till has brought a number of its own, so the register's must look different.
    pub(super) till_numbers: bool,
    pub(super) closed_system: Option<bool>,
    /// The devices that it has booked with, until they are retired: each serial, and a digest of its key.
    pub(super) devices: BTreeSet<(String, String)>,
    pub(super) retired: Vec<String>,
    pub(super) ended: bool,
    pub(crate) duties: Duties,
}

impl State {
    /// A register before its start receipt. Its id has no blanks round it and no control characters,
    /// and the start receipt refuses one of more than 50. Its counter has 5 to 16 bytes, and grows if
    /// it overflows.
    pub fn new(
        register_id: RegisterId,
        key: &AesKey,
        counter_bytes: usize,
    ) -> Result<Self, RegisterError> {
        check_id(register_id.as_str())?;
        Self::blank(register_id, key, counter_bytes)
    }

    pub(super) fn blank(
        register_id: RegisterId,
        key: &AesKey,
        counter_bytes: usize,
    ) -> Result<Self, RegisterError> {
        key.encrypt(&register_id, &"0".parse()?, 0, counter_bytes)?;
        let mut duties = Duties::default();
        duties.ledger.earlier_devices = Some(Vec::new());
        Ok(Self {
            chain: ChainValue::start(&register_id),
            register_id,
            aes_key_checksum: key.checksum(),
            counter_bytes,
            receipts: 0,
            total: 0,
            time: None,
            clock: 0,
            boot: None,
            pause: None,
            number_prefix: String::new(),
            next_number: 1,
            till_numbers: false,
            closed_system: None,
            devices: BTreeSet::new(),
            retired: Vec::new(),
            ended: false,
            duties,
        })
    }

    /// Kassen-ID.
    pub fn register_id(&self) -> &RegisterId {
        &self.register_id
    }

    /// The check value of its AES key.
    pub fn aes_key_checksum(&self) -> &str {
        &self.aes_key_checksum
    }

    /// How many receipts it has made or taken over.
    pub fn receipts(&self) -> u64 {
        self.receipts
    }

    /// The turnover counter.
    pub fn total_cents(&self) -> i128 {
        self.total
    }

    /// The time of the last receipt.
    pub fn last_time(&self) -> Option<LocalTime> {
        self.time
    }

    /// The chain value that the next receipt will carry.
    pub fn next_chain_value(&self) -> ChainValue {
        self.chain
    }

    /// Whether it has made its closing receipt.
    pub fn is_closed(&self) -> bool {
        self.ended
    }

    /// Notes that the last replayed receipt was the closing receipt, which the receipt does not show.
    pub fn mark_closed(&mut self) {
        self.upgrade();
        if let Some(time) = self.time.filter(|_| !self.ended) {
            (self.duties.closed_by, self.duties.closed_by_text) = (None, None);
            self.duties.ledger.close(time, Progress::Unsent);
        }
        self.ended = true;
    }

    /// Notes that a certificate was replaced, so that it never signs again (RKSV Anlage Z 7).
    /// The week for reporting that counts from the last receipt.
    pub fn retire(&mut self, serial: &Serial) {
        self.retire_at(serial, self.clock);
    }

    /// Like [`Self::retire`], at `now` in seconds since 1970.
    pub fn retire_at(&mut self, serial: &Serial, now: i64) {
        let since = self.bring_up_to(now).unwrap_or(LocalTime::EARLIEST);
        if !self.is_retired(serial) {
            self.retired.push(serial.to_string());
            // FinanzOnline will no longer know the device when the year ends, so another must sign.
            let is_its = |text: &mut String| {
                text.parse().is_ok_and(|null: Receipt| null.fields().serial == *serial)
            };
            if self.duties.closed_by_text.take_if(is_its).is_some() {
                self.duties.closed_by = None;
            }
            self.duties.ledger.retire(serial.as_str(), since);
        }
        self.devices.retain(|(known, _)| known != serial.as_str());
    }

    /// Whether [`Self::retire`] was called for it.
    pub fn is_retired(&self, serial: &Serial) -> bool {
        self.retired.iter().any(|retired| retired == serial.as_str())
    }

    /// The serials that [`Self::retire`] was called for.
    pub fn retired(&self) -> &[String] {
        &self.retired
    }

    /// Numbers further receipts in a new series, such as `T3F9A21C4-1`. Do this when receipts may
    /// exist that the state does not know, and so may reports to FinanzOnline. `now` makes the series
    /// differ each time.
    pub fn begin_new_series(&mut self, now: i64) {
        self.duties.ledger.lose_track();
        let digest = ChainValue::of(format!("{} {now}", self.chain)).0;
        self.number_prefix = format!("T{}-", data_encoding::HEXUPPER.encode(&digest[..4]));
        self.next_number = 1;
    }

    /// Fails unless this is the register's AES key.
    pub fn check_key(&self, key: &AesKey) -> Result<(), RegisterError> {
        if key.checksum() == self.aes_key_checksum {
            return Ok(());
        }
        Err(says::AES_KEY
            .issue()
            .show("found", key.checksum())
            .show("expected", &self.aes_key_checksum)
            .into())
    }

    /// Refuses devices of which it knows none, since they are probably another register's.
    pub(super) fn admit(&mut self, devices: &[Device], are_new: bool) -> Result<(), RegisterError> {
        let named = devices.iter().map(|device| {
            (device.serial().to_string(), ChainValue::of(device.public_key().der()).to_string())
        });
        let mut named: BTreeSet<_> = named.collect();
        if let (Some((known, _)), Some((found, _))) = (self.devices.first(), named.first())
            && !are_new
            && self.devices.is_disjoint(&named)
        {
            let issue = says::OTHER_DEVICE.issue().quote("register", self.register_id.as_str());
            return Err(issue.quote("found", found).quote("known", known).into());
        }
        self.devices.append(&mut named);
        Ok(())
    }

    /// The next of the register's own numbers that is free.
    pub(super) fn draw_number(
        &mut self,
        is_used: &mut dyn FnMut(&ReceiptId) -> bool,
    ) -> Result<ReceiptId, Error> {
        let mark = if self.till_numbers { OWN_MARK } else { "" };
        loop {
            let id = format!("{}{mark}{}", self.number_prefix, self.next_number).parse()?;
            self.next_number = self.next_number.wrapping_add(1);
            if !is_used(&id) {
                return Ok(id);
            }
        }
    }

    /// Takes up the series that a receipt belongs to, if [`Self::begin_new_series`] began it.
    pub(super) fn follow_series(&mut self, id: &ReceiptId) {
        let is_series = |prefix: &&str| {
            prefix.starts_with('T')
                && prefix.ends_with('-')
                && prefix[1..9].bytes().all(|byte| byte.is_ascii_hexdigit())
        };
        if let Some(prefix) =
            id.as_str().get(..10).filter(is_series).filter(|prefix| *prefix != self.number_prefix)
        {
            (self.number_prefix, self.next_number) = (prefix.into(), 1);
        }
    }

    /// The counter after a receipt.
    pub(super) fn total_after(&self, kind: ReceiptKind, cents: i128) -> i128 {
        if kind == ReceiptKind::Training { self.total } else { self.total.saturating_add(cents) }
    }

    /// The one transition: moves past a receipt, and tells which duties it meets.
    pub(super) fn advance(&mut self, receipt: &Receipt) -> Vec<Purpose> {
        let fields = receipt.fields();
        self.upgrade();
        if self.receipts == 0 {
            self.duties.ledger.begin(Some(receipt), fields.time);
        }
        self.total = self.total_after(fields.kind(), fields.amounts.total());
        self.chain = ChainValue::after(receipt);
        self.time = Some(fields.time);
        self.closed_system = Some(fields.algorithm.is_closed());
        self.receipts = self.receipts.saturating_add(1);
        let own = fields.receipt_id.as_str().strip_prefix(&self.number_prefix);
        if own.and_then(|digits| digits.parse().ok()) == Some(self.next_number) {
            self.next_number = self.next_number.wrapping_add(1);
        }
        self.duties.advance(receipt)
    }
}

/// The register writes only ids that every verifier and every printer takes as they are.
pub(super) fn check_id(id: &str) -> Result<(), RegisterError> {
    if id.chars().count() > ID_LIMIT || trim_field(id) != id || id.contains(char::is_control) {
        return Err(says::ID.issue().quote("found", id).show("limit", ID_LIMIT).into());
    }
    Ok(())
}
