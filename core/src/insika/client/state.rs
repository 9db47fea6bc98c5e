//! What a till must remember about its TIM.

use alloc::string::String;

use super::order::{Order, Pending};
use super::stored::StoredState;
use crate::Error;
use crate::crypto::Certificate;
use crate::insika::messages::A_STATE;
use crate::insika::stored::{Format, Hex};
use crate::insika::{
    CardStatus, Content, LifeCycle, Mode, Moment, Record, Sequence, TimError, TimId,
};

const FORMAT: Format = Format { name: "tillseal-insika-state", version: 1, what: A_STATE };

/// Ties a till to one TIM: who that card is, which of its numbers the till has seen, and the order
/// that is on its way. Store it durably after [`Self::prepare`], and again with each record. It holds
/// no secret.
#[derive(Clone, Debug)]
pub struct State {
    tim: TimId,
    version: String,
    serial: Hex,
    currency: u16,
    certificate: Certificate,
    mode: Mode,
    last_transaction: u32,
    last_report: u32,
    pending: Option<Pending>,
}

fn mode_of(certificate: &Certificate) -> Option<Mode> {
    Some(Mode::of(certificate.tim_key()?.curve()))
}

impl State {
    pub(super) fn new(status: CardStatus, certificate: &Certificate) -> Option<Self> {
        Some(Self {
            tim: status.tim,
            version: status.version,
            serial: status.serial[..].into(),
            currency: status.currency,
            certificate: certificate.clone(),
            mode: mode_of(certificate)?,
            last_transaction: status.last_transaction,
            last_report: status.last_report,
            pending: None,
        })
    }

    fn from_stored(stored: StoredState) -> Option<Self> {
        let certificate = Certificate::from_der(&stored.certificate).ok()?;
        Some(Self {
            tim: stored.tim.into(),
            version: stored.version,
            serial: stored.serial,
            currency: stored.currency,
            mode: mode_of(&certificate)?,
            certificate,
            last_transaction: stored.last_transaction,
            last_report: stored.last_report,
            pending: stored.pending.map(Into::into),
        })
    }

    /// Reads what [`Self::to_json`] writes. An order in it can only be recovered, never sent.
    pub fn from_json(bytes: &[u8]) -> Result<Self, Error> {
        Self::from_stored(FORMAT.read(bytes)?).ok_or_else(|| FORMAT.inconsistent())
    }

    /// The state as versioned JSON.
    pub fn to_json(&self) -> String {
        FORMAT.write(&StoredState {
            tim: self.tim.clone().into(),
            version: self.version.clone(),
            serial: self.serial.clone(),
            currency: self.currency,
            certificate: self.certificate.der().into(),
            last_transaction: self.last_transaction,
            last_report: self.last_report,
            pending: self.pending.clone().map(Into::into),
        })
    }

    /// The card.
    pub fn tim(&self) -> &TimId {
        &self.tim
    }

    /// The card's version, such as `V.2.1.0`.
    pub fn version(&self) -> &str {
        &self.version
    }

    /// The card's certificate.
    pub fn certificate(&self) -> &Certificate {
        &self.certificate
    }

    /// The card's currency, as in ISO 4217.
    pub fn currency(&self) -> u16 {
        self.currency
    }

    /// The card's mode.
    pub fn mode(&self) -> Mode {
        self.mode
    }

    /// The last number that the till has seen, or 0.
    pub fn last(&self, sequence: Sequence) -> u32 {
        match sequence {
            Sequence::Transactions => self.last_transaction,
            Sequence::Reports => self.last_report,
        }
    }

    /// Whether an order is on its way, so that [`Client::recover`](super::Client::recover) must run
    /// before the next one.
    pub fn is_pending(&self) -> bool {
        self.pending.is_some()
    }

    /// Works `order` out for the till's `time`, and notes it. This needs no card.
    pub fn prepare(&mut self, order: &Order, time: Moment) -> Result<(), TimError> {
        if self.is_pending() {
            return Err(TimError::Unsettled);
        }
        self.pending = Some(Pending::new(order, time, self.mode, self.currency)?);
        Ok(())
    }

    /// Whether `record` is what `order` would have given at its time. A till that gets a request
    /// twice can tell by this whether it is the same one.
    pub fn is_record_of(&self, order: &Order, record: &Record) -> bool {
        let same_variant = match (order, record.content()) {
            (Order::Data(_), _) => record.tim().is_none(),
            (Order::Activate(_), Content::Report(.., report)) => report.sequence == 1,
            (Order::Deactivate, Content::Report(.., report)) => {
                report.life_cycle == LifeCycle::Deactivated
            }
            _ => record.tim().is_some(),
        };
        let time = record.time().unwrap_or(Moment::EARLIEST);
        same_variant
            && Pending::new(order, time, self.mode, self.currency)
                .and_then(|pending| pending.record(record.response()))
                .is_ok_and(|again| again == *record)
    }

    pub(super) fn pending(&mut self) -> &mut Option<Pending> {
        &mut self.pending
    }

    /// Takes `number` as seen, and forgets any order.
    pub(super) fn advance(&mut self, sequence: Sequence, number: u32) {
        self.pending = None;
        match sequence {
            Sequence::Transactions => self.last_transaction = number,
            Sequence::Reports => self.last_report = number,
        }
    }

    /// How many numbers of `sequence` the card has given out that the till has not seen.
    pub(super) fn unseen(&self, status: &CardStatus, sequence: Sequence) -> Result<u32, TimError> {
        if status.tim != self.tim || *status.serial != *self.serial {
            return Err(TimError::OtherCard(self.tim.clone(), status.tim.clone()));
        }
        let (card, seen) = (status.last(sequence), self.last(sequence));
        card.checked_sub(seen).ok_or(TimError::CardBehind(sequence, card, seen))
    }

    /// Fails unless `status` is that of this card, and the till has seen every number of it.
    pub fn check(&self, status: &CardStatus) -> Result<(), TimError> {
        Sequence::ALL.iter().try_for_each(|&sequence| match self.unseen(status, sequence)? {
            0 => Ok(()),
            _ => Err(TimError::ForeignNumber(
                sequence,
                self.last(sequence) + 1,
                status.last(sequence),
            )),
        })
    }

    /// Moves on by a record that was made after this state was saved, and tells whether it was new.
    /// Fails if records are missing before it. Check its signature first.
    pub fn replay(&mut self, record: &Record) -> Result<bool, TimError> {
        let sequence = if record.is_report() { Sequence::Reports } else { Sequence::Transactions };
        let (number, last) = (record.sequence(), self.last(sequence));
        match number.saturating_sub(last) {
            0 => Ok(false),
            1 => {
                self.advance(sequence, number);
                Ok(true)
            }
            _ => Err(TimError::ForeignNumber(sequence, last + 1, number - 1)),
        }
    }

    /// Gives up the numbers that the till has not seen, and any order on its way, to go on from where
    /// the card stands. An audit will report the gap.
    pub fn accept_gap(&mut self, status: &CardStatus) -> Result<(), TimError> {
        Sequence::ALL.iter().try_for_each(|&sequence| self.unseen(status, sequence).map(drop))?;
        Sequence::ALL.iter().for_each(|&sequence| self.advance(sequence, status.last(sequence)));
        Ok(())
    }
}
