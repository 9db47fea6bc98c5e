//! One signed transaction or report, as it is stored and exported.

use alloc::string::String;
use alloc::vec::Vec;

use super::objects::Objects;
use super::objects::table::{
    DATE, ITEM_HASH, Lengths, OPERATOR, REPORT_ITEM_HASH, SIGNATURE, TAXPAYER, TIME, TRANSPORT_PIN,
};
use super::signed::{self, DeliveryFlag};
use super::{DailyReport, Mode, Moment, Seal, TimId, Transaction};
use crate::Error;
use crate::codec::simple_tlv::append;
use crate::crypto::Certificate;
use crate::report::Issue;

/// What a [`Record`] says.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub enum Content {
    /// A transaction, and the card's answer.
    Transaction(Transaction, Seal),
    /// The till's time, the hash of further items if any, and the card's report.
    Report(Moment, Option<Vec<u8>>, DailyReport),
}

/// A request and its signed response, each the data field of an APDU, and the items behind them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Record {
    request: Vec<u8>,
    response: Vec<u8>,
    items: Option<Vec<u8>>,
    profile: Option<String>,
    content: Content,
    mode: Mode,
    /// One reading, or two for a delivery note.
    signed: Vec<Vec<u8>>,
}

impl Record {
    /// Reads any of the four variants of TRANSACTION, which the objects tell apart.
    pub fn transaction(request: &[u8], response: &[u8]) -> Result<Self, Error> {
        let (asked, answered) = (Objects::read(request, 0)?, Objects::read(response, 0)?);
        let seal = Seal::read(&answered)?;
        let variant = match [OPERATOR, DATE, TIME].map(|spec| asked.has(spec)) {
            [true, ..] => 0,
            [false, false, false] => 1 + u8::from(seal.tim.is_some()),
            _ => 3,
        };
        let transaction = Transaction::read(variant, &asked, &[])?;
        if variant != 1 {
            answered.need(TAXPAYER)?;
        }
        let mut signed =
            Vec::from([signed::transaction(&asked, &answered, DeliveryFlag::AsListed)?]);
        if matches!(&transaction, Transaction::Booking(booking) if booking.delivery_note) {
            signed.push(signed::transaction(&asked, &answered, DeliveryFlag::First)?);
        }
        let content = Content::Transaction(transaction, seal);
        Self::new(request.into(), response, content, mode_of(&asked, &answered)?, signed)
    }

    /// Reads a signed report, an activation or a deactivation. The transport PIN is not signed, and
    /// is dropped.
    pub fn report(request: &[u8], response: &[u8]) -> Result<Self, Error> {
        let asked = Objects::read(request, 0)?;
        let asked = asked.only(&[&[DATE, TIME, REPORT_ITEM_HASH, TRANSPORT_PIN]])?;
        let answered = Objects::read(response, 0)?;
        let hash = asked.get(REPORT_ITEM_HASH).map(|hash| hash.bytes().into());
        let content = Content::Report(asked.moment()?, hash, DailyReport::read(&answered)?);
        let mut request = Vec::new();
        for object in asked.iter().filter(|object| !object.is(TRANSPORT_PIN)) {
            append(&mut request, object.spec.tag, object.bytes());
        }
        let signed = [signed::report(&asked, &answered)?].into();
        Self::new(request, response, content, mode_of(&asked, &answered)?, signed)
    }

    fn new(
        request: Vec<u8>,
        response: &[u8],
        content: Content,
        mode: Mode,
        signed: Vec<Vec<u8>>,
    ) -> Result<Self, Error> {
        let (items, profile) = (None, None);
        Ok(Self { request, response: response.into(), items, profile, content, mode, signed })
    }

    /// Adds the bytes that were hashed, and the name of the profile that they follow.
    pub fn with_items(self, items: Vec<u8>, profile: Option<String>) -> Self {
        Self { items: Some(items), profile, ..self }
    }

    /// The data field of the command.
    pub fn request(&self) -> &[u8] {
        &self.request
    }

    /// The data field of the response.
    pub fn response(&self) -> &[u8] {
        &self.response
    }

    /// The bytes that were hashed, where they are given.
    pub fn items(&self) -> Option<&[u8]> {
        self.items.as_deref()
    }

    /// The profile of the items, such as `taxi`. It is not signed.
    pub fn profile(&self) -> Option<&str> {
        self.profile.as_deref()
    }

    /// What it says.
    pub fn content(&self) -> &Content {
        &self.content
    }

    /// Whether it is a report. Reports and transactions are numbered apart.
    pub fn is_report(&self) -> bool {
        matches!(self.content, Content::Report(..))
    }

    /// Its number.
    pub fn sequence(&self) -> u32 {
        match &self.content {
            Content::Transaction(_, seal) => seal.sequence,
            Content::Report(.., report) => report.sequence,
        }
    }

    /// The card that it names. TR Data names none.
    pub fn tim(&self) -> Option<&TimId> {
        match &self.content {
            Content::Transaction(_, seal) => seal.tim.as_ref(),
            Content::Report(.., report) => Some(&report.tim),
        }
    }

    /// The till's time. TR Data and TR Tax Payer have none.
    pub fn time(&self) -> Option<Moment> {
        match &self.content {
            Content::Transaction(transaction, _) => transaction.time(),
            Content::Report(time, ..) => Some(*time),
        }
    }

    /// The signed hash of the items. A report may have none.
    pub fn item_hash(&self) -> Option<&[u8]> {
        match &self.content {
            Content::Transaction(transaction, _) => Some(transaction.hash()),
            Content::Report(_, hash, _) => hash.as_deref(),
        }
    }

    /// r and s.
    pub fn signature(&self) -> &[u8] {
        match &self.content {
            Content::Transaction(_, seal) => &seal.signature,
            Content::Report(.., report) => report.signature.as_deref().unwrap_or_default(),
        }
    }

    /// The mode that the length of its signature shows.
    pub fn mode(&self) -> Mode {
        self.mode
    }

    /// The bytes that the card hashes and signs (TIM 7.1, 7.2).
    pub fn signed_bytes(&self) -> &[u8] {
        &self.signed[0]
    }

    /// Whether the key in `certificate` signed it, and its items, if given, have the signed hash.
    /// This says nothing about whose certificate that is; an audit does.
    pub fn is_signed_by(&self, certificate: &Certificate) -> bool {
        let items_fit = |items| self.item_hash() == Some(&self.mode.hash(items));
        self.items().is_none_or(items_fit)
            && certificate.tim_key().is_some_and(|key| {
                self.signed_readings().any(|signed| key.verifies(signed, self.signature()))
            })
    }

    /// [`Self::signed_bytes`], and for a delivery note also the other reading of table 7-1.
    pub(crate) fn signed_readings(&self) -> impl Iterator<Item = &[u8]> {
        self.signed.iter().map(Vec::as_slice)
    }
}

/// The signature's length decides, and any hash must agree.
fn mode_of(request: &Objects<'_>, response: &Objects<'_>) -> Result<Mode, Issue> {
    let length = response.need(SIGNATURE)?.bytes().len();
    let mode = if length == Mode::P192.signature_length() { Mode::P192 } else { Mode::P256 };
    check_lengths(request, mode)?;
    Ok(mode)
}

/// Fails on a hash or a signature of the other mode.
pub(super) fn check_lengths(objects: &Objects<'_>, mode: Mode) -> Result<(), Issue> {
    let (hash, signature) = (mode.hash_length(), mode.signature_length());
    for (spec, length) in [(ITEM_HASH, hash), (REPORT_ITEM_HASH, hash), (SIGNATURE, signature)] {
        if let Some(object) = objects.get(spec) {
            object.of_length(Lengths::Between(length, length))?;
        }
    }
    Ok(())
}
