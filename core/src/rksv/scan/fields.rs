//! Reads the twelve fields of a payload (RKSV Anlage Z 4, 5).

use alloc::borrow::Cow;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use data_encoding::BASE64;
use smallvec::SmallVec;

use super::spelling::{is_full_time, is_plain_amount, read_base64};
use crate::Error;
use crate::codec::base64;
use crate::codec::receipt_bytes::receipt_text;
use crate::crypto::sha256;
use crate::report::{Issue, Official, Phrase, Weight};
use crate::rksv::counter::{CANCELLATION, IvInput, TRAINING, iv_in, iv_input};
use crate::rksv::ids::trim_field;
use crate::rksv::messages::chain::MARKER;
use crate::rksv::messages::format as says;
use crate::rksv::payload::{CHAIN_FIELD, COUNTER_FIELD};
use crate::rksv::{
    AlgorithmId, Amounts, ChainValue, Counter, EncryptedCounter, Fields, LocalTime, ReceiptId,
    ReceiptKind, RegisterId, Serial, TaxRate, amount, field_names as names,
};

/// An index as [`COUNTER_FIELD`] is.
const SERIAL_FIELD: usize = 11;

/// The annex's name for each field, by the same indexes.
pub(crate) fn field_name(index: usize) -> &'static str {
    match index {
        2 => names::REGISTER_ID,
        3 => names::RECEIPT_ID,
        4 => names::TIME,
        5..COUNTER_FIELD => TaxRate::ALL[index - 5].member(),
        COUNTER_FIELD => names::COUNTER,
        SERIAL_FIELD => names::SERIAL,
        CHAIN_FIELD => names::CHAIN,
        _ => "Registrierkassenalgorithmuskennzeichen",
    }
}

/// A field's value, where it has one, and its fault, where it has one.
pub(crate) struct Reading<T>(Option<T>, Option<Issue>);

impl<T> Reading<T> {
    pub(crate) fn strict(self) -> Result<T, Error> {
        match self {
            Self(Some(value), None) => Ok(value),
            Self(_, issue) => Err(issue.unwrap_or(says::FIELDS.issue()).into()),
        }
    }

    fn keep(self, issues: &mut Vec<Issue>) -> Option<T> {
        issues.extend(self.1);
        self.0
    }
}

/// The fields of a payload that could be read.
#[derive(Default, PartialEq)]
pub(crate) struct PartialFields {
    pub algorithm: Option<AlgorithmId>,
    pub register_id: Option<RegisterId>,
    pub receipt_id: Option<ReceiptId>,
    pub time: Option<LocalTime>,
    pub amounts: Option<Amounts>,
    pub counter: Option<Counter>,
    pub serial: Option<Serial>,
    pub chain: Option<ChainValue>,
    /// A zero that the ministry's verifier does not take for one, such as `-0,00`.
    pub odd_zero: Option<String>,
    /// The chain field has blanks or a line feed round its value.
    pub chain_has_blanks: bool,
    /// The text of a serial field that is no serial.
    pub odd_serial: Option<String>,
}

impl PartialFields {
    pub(crate) fn read(payload: &[u8], issues: &mut Vec<Issue>) -> Self {
        let utf8 = core::str::from_utf8(payload);
        if let Some(cause) = other_content(payload, utf8.ok()) {
            issues.push(says::FIELDS.issue().and(cause).show("found", payload.len()));
            return Self::default();
        }
        if let Err(error) = utf8 {
            issues.push(says::ENCODING.issue().show("offset", error.valid_up_to() + 1));
        }
        let text = utf8.map_or_else(|_| receipt_text(payload), Cow::Borrowed);
        let mut partial = Self::default();
        match split(&text) {
            (fields, None) => {
                partial.read_head(&fields, issues);
                partial.read_tail(&fields[4..], issues);
            }
            (fields, Some(issue)) => {
                issues.push(issue);
                partial.rescue(&fields);
            }
        }
        if utf8.is_err() {
            // The IV depends on bytes that are in doubt.
            partial.counter.take_if(|counter| matches!(counter, Counter::Encrypted(_)));
        }
        partial
    }

    /// Nothing could be read by which a receipt is known or placed.
    #[cfg(feature = "std")]
    pub(crate) fn is_empty(&self) -> bool {
        self.receipt_id.is_none() && self.time.is_none() && self.chain.is_none()
    }

    /// All fields, unless reading them found an error.
    pub(crate) fn strict(&self, issues: &[Issue]) -> Result<Fields, Error> {
        let error = issues.iter().find(|issue| issue.weight == Weight::Error).cloned();
        let error = error.or_else(|| self.counter.as_ref()?.length_issue());
        let whole = || {
            Some(Fields {
                algorithm: self.algorithm?,
                register_id: self.register_id.clone()?,
                receipt_id: self.receipt_id.clone()?,
                time: self.time?,
                amounts: self.amounts?,
                counter: self.counter.clone()?,
                serial: self.serial.clone()?,
                chain: self.chain?,
            })
        };
        Reading(whole(), error).strict()
    }

    pub(crate) fn kind(&self) -> Option<ReceiptKind> {
        Some(ReceiptKind::of(self.counter.as_ref()?, self.amounts.as_ref()?))
    }

    /// The counter's IV, which the two ids make.
    pub(crate) fn iv(&self) -> Option<[u8; 16]> {
        Some(iv_in(&sha256(self.iv_input()?)))
    }

    /// The text of whose digest that is the first half.
    pub(crate) fn iv_input(&self) -> Option<IvInput> {
        Some(iv_input(self.register_id.as_ref()?.as_str(), self.receipt_id.as_ref()?.as_str()))
    }

    /// What the receipt adds to the turnover.
    pub(crate) fn turnover(&self) -> Option<Amounts> {
        self.amounts.filter(|_| self.counter != Some(Counter::Training))
    }

    /// The algorithm id and the two ids.
    fn read_head(&mut self, fields: &[&str], issues: &mut Vec<Issue>) {
        // A closed system's id is compared as it stands.
        let open = Some(fields[1].trim_end_matches(|c| c <= ' ')).filter(|id| *id != "R1-AT0");
        let algorithm = open.unwrap_or(fields[1]);
        self.algorithm = parse(algorithm, issues);
        if let Some(id) = self.algorithm {
            note_blanks(1, fields[1], issues);
            if !is_known_provider(&id) {
                issues.push(says::PROVIDER.issue().quote("found", algorithm));
            }
        }
        self.register_id = parse(fields[2], issues);
        self.receipt_id = parse(fields[3], issues);
        for index in [2, 3] {
            let issue = control_issue(index, fields[index]);
            issues.extend(issue.map(|i| i.weighing(Weight::Warning).officially(Official::Passes)));
        }
    }

    /// The nine fields from the time to the chain value.
    fn read_tail(&mut self, fields: &[&str], issues: &mut Vec<Issue>) {
        self.time = parse(fields[0], issues);
        if let Some(time) = self.time.filter(|_| !is_full_time(fields[0])) {
            issues
                .push(says::TIME_SPELLING.issue().quote("found", fields[0]).show("expected", time));
        }
        self.read_amounts(&fields[1..6], issues);
        self.counter = read_counter(fields[6]).keep(issues);
        self.read_serial(fields[7], issues);
        self.chain = read_chain(fields[8]).keep(issues);
        self.chain_has_blanks = trim_field(fields[8]) != fields[8];
    }

    fn read_amounts(&mut self, texts: &[&str], issues: &mut Vec<Issue>) {
        let mut amounts = Amounts::default();
        let mut misspelt = None;
        for (rate, text) in TaxRate::ALL.into_iter().zip(texts) {
            if *text == "0,00" {
                continue;
            }
            amounts[rate] = match amount::read(text, rate) {
                Ok(cents) => cents,
                Err(error) => return issues.push(error.into_issue()),
            };
            if !is_plain_amount(text) && misspelt.is_none() {
                let expected = amount::spell(amounts[rate]);
                let issue = says::AMOUNT_SPELLING.issue().show("field", rate.member());
                misspelt = Some(issue.quote("found", text).show("expected", expected));
            }
            if amounts[rate] == 0 && *text != "0.00" {
                self.odd_zero = Some(text.to_string());
            }
        }
        issues.extend(misspelt);
        self.amounts = Some(amounts);
    }

    fn read_serial(&mut self, text: &str, issues: &mut Vec<Issue>) {
        match Serial::read(trim_field(text), self.algorithm) {
            Ok(serial) => {
                note_blanks(SERIAL_FIELD, text, issues);
                if serial.company() == Some(serial.as_str()) {
                    issues.push(says::KEY_ID.issue().quote("found", text));
                }
                self.serial = Some(serial);
            }
            Err(error) => {
                issues.push(error.into_issue());
                self.odd_serial = Some(text.into());
            }
        }
    }

    /// Keeps the chain and the totals in sight when the fields do not add up, by reading from the end.
    fn rescue(&mut self, fields: &[&str]) {
        let unreported = &mut Vec::new();
        self.algorithm = fields.get(1).and_then(|text| text.parse().ok());
        match fields.last_chunk::<9>() {
            Some(tail) if tail[0].parse::<LocalTime>().is_ok() => self.read_tail(tail, unreported),
            _ => {
                if let Some([serial, chain]) = fields.last_chunk() {
                    self.chain = chain.parse().ok();
                    self.serial = self.chain.and(Serial::read(serial, self.algorithm).ok());
                }
            }
        }
    }
}

/// Whether the annex's pattern for the id allows it.
pub(super) fn is_known_provider(id: &AlgorithmId) -> bool {
    id.country() == "AT" && id.provider() <= 999
}

/// What a payload is that has no fields at all, where its bytes show that.
fn other_content(payload: &[u8], text: Option<&str>) -> Option<Phrase> {
    const DIGEST_LENGTHS: [usize; 4] = [20, 32, 48, 64];
    if payload.starts_with(b"_R") || payload.windows(4).any(|window| window == b"R1-A") {
        return payload.starts_with(b"{").then_some(says::PAYLOAD_IS_JSON);
    }
    let is_spelt_digest = |text: &str| match text.len() {
        64 => text.bytes().all(|byte| byte.is_ascii_hexdigit()),
        43 | 44 => base64::decode_any(payload).is_some_and(|bytes| bytes.len() == 32),
        _ => false,
    };
    match text {
        _ if payload.windows(5).any(|window| window == b"R\x001\0-") => Some(says::PAYLOAD_IS_WIDE),
        None if DIGEST_LENGTHS.contains(&payload.len()) => Some(says::PAYLOAD_IS_HASH),
        None => Some(says::PAYLOAD_IS_BINARY),
        Some(text) if text.starts_with('{') => Some(says::PAYLOAD_IS_JSON),
        Some(text) => is_spelt_digest(text).then_some(says::PAYLOAD_IS_HASH),
    }
}

type Pieces<'a> = SmallVec<[&'a str; CHAIN_FIELD + 1]>;

/// The pieces of a payload, and the fault if they are not 13.
fn split(text: &str) -> (Pieces<'_>, Option<Issue>) {
    let (mut fields, mut start) = (Pieces::new(), 0);
    for end in memchr::memchr_iter(b'_', text.as_bytes()).chain([text.len()]) {
        fields.push(&text[start..end]);
        start = end + 1;
    }
    let count = fields.len() - 1;
    if count > CHAIN_FIELD {
        rejoin_base64url(text, &mut fields);
    }
    let cause = match fields.len() - 1 {
        _ if !text.starts_with('_') => says::NO_RECEIPT,
        CHAIN_FIELD => return (fields, None),
        ..CHAIN_FIELD => says::TOO_FEW_FIELDS,
        _ if fields[5..].iter().any(|field| field.parse::<LocalTime>().is_ok()) => {
            says::UNDERSCORE_IN_ID
        }
        _ => says::TOO_MANY_FIELDS,
    };
    let issue = says::FIELDS.issue().show("found", count).show("expected", CHAIN_FIELD);
    (fields, Some(issue.and(cause).quote("text", text)))
}

/// A counter or a chain value in base64url, or a JWS in its place, can hold a `_`. Joining the
/// pieces again lets the finding name the field at fault.
fn rejoin_base64url<'a>(text: &'a str, fields: &mut Pieces<'a>) {
    let offset = |index: usize| fields[..index].iter().map(|field| field.len() + 1).sum::<usize>();
    let is_serial = |index: &usize| {
        let chain = &text[offset(index + 1)..];
        fields[*index].parse::<Serial>().is_ok()
            && (chain.trim_end_matches('=').len() == 11 && chain.ends_with(|c| c != '_')
                || chain.starts_with("eyJ"))
    };
    let last = (fields.len() - 1).min(SERIAL_FIELD + 8);
    let Some(serial) = (SERIAL_FIELD..last).find(is_serial) else { return };
    if fields[4].parse::<LocalTime>().is_ok() && !fields[COUNTER_FIELD].contains([',', '.']) {
        let counter = &text[offset(COUNTER_FIELD)..offset(serial) - 1];
        let rest = [counter, fields[serial], &text[offset(serial + 1)..]];
        fields.truncate(COUNTER_FIELD);
        fields.extend(rest);
    }
}

fn parse<T: core::str::FromStr<Err = Error>>(text: &str, issues: &mut Vec<Issue>) -> Option<T> {
    text.parse().map_err(|error: Error| issues.push(error.into_issue())).ok()
}

fn note_blanks(index: usize, text: &str, issues: &mut Vec<Issue>) {
    if trim_field(text) != text {
        issues
            .push(says::BLANKS_ROUND.issue().show("field", field_name(index)).quote("found", text));
    }
}

fn control_issue(index: usize, text: &str) -> Option<Issue> {
    let issue = || says::CONTROL.issue().show("field", field_name(index)).quote("found", text);
    text.contains(char::is_control).then(issue)
}

pub(crate) fn read_counter(text: &str) -> Reading<Counter> {
    let malformed = |flaw| {
        says::COUNTER
            .issue()
            .quote("found", text)
            .words("flaw", flaw)
            .words("encoding", says::BASE64)
    };
    let (bytes, flaw) = read_base64(text);
    for (letters, marker) in [(CANCELLATION, Counter::Cancellation), (TRAINING, Counter::Training)]
    {
        let issue = if text.as_bytes() == letters {
            malformed(says::NOT_ENCODED).and(says::SHOULD_READ)
        } else if bytes.as_deref() == Some(letters) {
            return Reading(
                Some(marker),
                control_issue(COUNTER_FIELD, text).or(flaw.map(malformed)),
            );
        } else if bytes
            .as_ref()
            .is_some_and(|b| b.len() == 4 && b[..] == *BASE64.encode(letters).as_bytes())
        {
            MARKER.issue().quote("found", text)
        } else {
            continue;
        };
        return Reading(Some(marker.clone()), Some(issue.show("expected", marker)));
    }
    let issue = flaw.map(|flaw| {
        let issue = control_issue(COUNTER_FIELD, text).unwrap_or_else(|| malformed(flaw));
        issue.officially(once_trimmed(text))
    });
    Reading(bytes.map(|bytes| Counter::Encrypted(EncryptedCounter(bytes))), issue)
}

pub(crate) fn read_chain(text: &str) -> Reading<ChainValue> {
    let (bytes, flaw) = read_base64(text);
    let value = bytes.as_deref().and_then(|bytes| bytes.try_into().ok()).map(ChainValue);
    let flaw = match value {
        None if text.starts_with("eyJ") && text.contains('.') => Some(says::WHOLE_JWS),
        None if bytes.is_some() => Some(says::WRONG_LENGTH),
        _ => flaw,
    };
    let issue = flaw.map(|flaw| {
        let malformed = says::CHAIN.issue().quote("found", text).words("flaw", flaw);
        let issue =
            control_issue(CHAIN_FIELD, text).unwrap_or(malformed.words("encoding", says::BASE64));
        issue.officially(if value.is_some() { once_trimmed(text) } else { Official::Fails })
    });
    Reading(value, issue)
}

/// The ministry's verifier trims a field before it judges the base64.
fn once_trimmed(text: &str) -> Official {
    if read_base64(trim_field(text)).1.is_none() { Official::Passes } else { Official::Fails }
}
