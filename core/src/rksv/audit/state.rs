//! Where an audit ended, as a file. `docs/formats.md` describes the format.

use std::borrow::Cow;
use std::fmt;

use data_encoding::BASE64;

use super::keyring::Holders;
use super::numbers::{Record, number_in, record};
use super::outage::OutageCheck;
use super::period::PeriodCheck;
use super::sequence::SequenceCheck;
use super::stored::{File, Versioned};
use crate::Error;
use crate::codec::decode_text;
use crate::codec::json::STRING_LIMIT;
use crate::crypto::sha256;
use crate::rksv::json::check_nesting;
use crate::rksv::messages::input::{STATE, STATE_DAMAGED, STATE_NEWER};
use crate::rksv::{ChainValue, LocalTime};

const VERSION: u64 = 2;
/// A QR text in an export grows when it is decoded from Windows-1252 and written as a JWS.
const JWS_LIMIT: usize = 8 * STRING_LIMIT;

/// What an audit must know of the earlier parts of an export: the last receipt, the counter, open
/// duties, and a digest of every receipt number. It holds the turnover, but no key.
#[derive(Clone)]
pub struct AuditState {
    pub(super) all_valid: bool,
    pub(super) from_start: bool,
    /// The last receipt's JWS, and whether its signature was good.
    pub(super) last: Option<(String, bool)>,
    pub(super) totals: Vec<i128>,
    /// The check value of the AES key that the counters have proven.
    pub(super) aes_key_checksum: Option<String>,
    pub(super) holders: Holders,
    pub(super) sequence: SequenceCheck,
    pub(super) outage: OutageCheck,
    pub(super) period: PeriodCheck,
    pub(super) records: Vec<Record>,
    /// The last receipt is unchanged, and no other is chained to it. Known only to the audit that read it.
    pub(super) sure_end: bool,
}

impl File<'_> {
    fn records<const SIZE: usize>(&self) -> Option<Vec<[u8; SIZE]>> {
        let (encoded, each) = (self.numbers.as_bytes(), BASE64.encode_len(SIZE));
        let mut records = vec![[0; SIZE]; encoded.len() / each];
        encoded.len().is_multiple_of(each).then_some(())?;
        BASE64.decode_mut(encoded, records.as_flattened_mut()).ok()?;
        (BASE64.encode(&sha256(records.as_flattened())) == self.numbers_sha256).then_some(records)
    }
}

/// It has 12 bytes of the IV, the hash, and 1 if the number is to be believed.
fn from_version_1(old: &[u8; 21]) -> Record {
    record(number_in(old), ChainValue(core::array::from_fn(|index| old[12 + index])), old[20] == 1)
}

impl AuditState {
    /// The state before a register's first receipt.
    pub(super) fn empty() -> Self {
        Self {
            all_valid: true,
            from_start: false,
            last: None,
            totals: Vec::new(),
            aes_key_checksum: None,
            holders: Holders::default(),
            sequence: SequenceCheck::default(),
            outage: OutageCheck::default(),
            period: PeriodCheck::default(),
            records: Vec::new(),
            sure_end: false,
        }
    }

    /// Reads what [`Self::to_json`] of this or an earlier release wrote.
    pub fn from_json(json: &[u8]) -> Result<Self, Error> {
        let json = if json.starts_with(b"{\"") {
            Cow::Borrowed(json)
        } else {
            Cow::Owned(decode_text(json).into_bytes())
        };
        check_nesting(&json)?;
        let damaged = || Error::from(STATE.issue().and(STATE_DAMAGED));
        let Versioned { tillseal_audit_state: version } =
            serde_json::from_slice(&json).map_err(|_| damaged())?;
        if version > VERSION {
            return Err(STATE.issue().and(STATE_NEWER).show("found", version).into());
        }
        serde_json::from_slice(&json).ok().and_then(Self::from_file).ok_or_else(damaged)
    }

    /// Writes the state, in about 24 bytes a receipt.
    pub fn to_json(&self) -> String {
        let numbers = self.records.as_flattened();
        let file = File {
            tillseal_audit_state: VERSION,
            all_valid: self.all_valid,
            from_start: self.from_start,
            last: self.last.clone(),
            totals: self.totals.iter().map(i128::to_string).collect(),
            aes_key_checksum: self.aes_key_checksum.clone(),
            holders: Some(self.holders.clone().into()),
            sequence: self.sequence.clone().into(),
            outage: self.outage.clone().into(),
            period: self.period.clone().into(),
            numbers_sha256: BASE64.encode(&sha256(numbers)),
            numbers: "".into(),
        };
        // The numbers come last and are encoded in place, which saves a copy of nearly the whole file.
        let mut json = serde_json::to_string(&file).unwrap_or_default();
        json.truncate(json.len().saturating_sub("\"}".len()));
        json.reserve_exact(BASE64.encode_len(numbers.len()) + 3);
        BASE64.encode_append(numbers, &mut json);
        json + "\"}\n"
    }

    pub(crate) fn last_jws(&self) -> Option<&str> {
        self.last.as_ref().map(|(jws, _)| jws.as_str())
    }

    pub(crate) fn has_sure_end(&self) -> bool {
        self.sure_end
    }

    /// When the open outage began, and whether its null receipt is still owed.
    pub(crate) fn open_outage(&self) -> (Option<LocalTime>, bool) {
        self.outage.open()
    }

    /// The earliest sale that no signed null receipt follows.
    pub(crate) fn unclosed_since(&self) -> Option<LocalTime> {
        self.period.unclosed()
    }

    fn from_file(file: File<'_>) -> Option<Self> {
        let records = match file.tillseal_audit_state {
            ..=1 => file.records()?.iter().map(from_version_1).collect(),
            _ => file.records()?,
        };
        // No audit leaves more, and the next would go through them at each receipt.
        if file.totals.len() > 2 || file.last.as_ref().is_some_and(|(jws, _)| jws.len() > JWS_LIMIT)
        {
            return None;
        }
        let totals = file.totals.iter().map(|total| total.parse().ok()).collect::<Option<_>>()?;
        let File {
            all_valid, from_start, last, aes_key_checksum, sequence, outage, period, ..
        } = file;
        let last_jws = last.as_ref().map(|(jws, _)| jws.as_str());
        let holders = file.holders.map_or_else(|| Holders::unknown(last_jws), Into::into);
        Some(Self {
            all_valid,
            from_start,
            last,
            totals,
            aes_key_checksum,
            holders,
            sequence: sequence.into(),
            outage: outage.into(),
            period: period.into(),
            records,
            sure_end: false,
        })
    }
}

impl fmt::Debug for AuditState {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "AuditState({} receipts)", self.records.len())
    }
}
