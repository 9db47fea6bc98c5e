//! A TIM for a till that stores the records itself.

use super::order::TimOrder;
use super::record::TimRecord;
use super::status::{Survey, TimId};
use crate::prelude::*;

/// Talks to a TIM, for a till that keeps its own journal. `TimJournal` is simpler.
#[derive(uniffi::Object)]
pub struct TimClient(Locked<insika::Client>);

#[uniffi::export]
impl TimClient {
    /// Touches nothing yet.
    #[uniffi::constructor]
    pub fn new(card: Arc<dyn Card>) -> Self {
        Self(Locked::new(insika::Client::new(AppCard::new(card))))
    }

    /// All that the card tells about itself.
    pub fn survey(&self) -> Result<Survey> {
        self.0.with(|client| Ok(carry(client.survey()?)))
    }

    /// The state of a till that begins with this card, wherever its numbers stand.
    pub fn connect(&self) -> Result<TimState> {
        self.0.with(|client| Ok(TimState(Locked::new(client.connect()?))))
    }

    /// Has the card sign the order that was just prepared, exactly once, and checks the signature.
    /// After an error, `state.isPending()` says whether the card may have signed.
    pub fn sign(&self, state: &TimState) -> Result<TimRecord> {
        self.0.with(|client| state.0.with(|state| Ok(carry(client.sign(state)?))))
    }

    /// Finds out what became of the order in `state`, after a crash or an error, and sends nothing
    /// new. Gives its record if the card signed it.
    pub fn recover(&self, state: &TimState) -> Result<Option<TimRecord>> {
        self.0.with(|client| state.0.with(|state| Ok(carry(client.recover(state)?))))
    }

    /// Goes on from where the card stands, after `tim.foreign_number` or `tim.answer_gone`. It gives up
    /// any order on its way, so try `recover` first. Store `state` then. An audit will report the gap.
    pub fn accept_gap(&self, state: &TimState) -> Result<()> {
        self.0.with(|client| state.0.with(|state| Ok(state.accept_gap(&client.status()?)?)))
    }
}

/// Ties a till to one TIM. Store it durably after `prepare`, and again with each record.
#[derive(uniffi::Object)]
pub struct TimState(Locked<insika::State>);

#[uniffi::export]
impl TimState {
    /// The state that `toJson` has stored. An order in it can only be recovered, never sent.
    #[uniffi::constructor]
    pub fn from_json(json: &str) -> Result<Self> {
        Ok(Self(Locked::new(insika::State::from_json(json.as_bytes())?)))
    }

    /// The stored form, which holds no secret.
    pub fn to_json(&self) -> Result<String> {
        self.0.with(|state| Ok(state.to_json()))
    }

    /// The card.
    pub fn tim(&self) -> Result<TimId> {
        self.0.with(|state| Ok(carry(state.tim())))
    }

    /// The card's certificate.
    pub fn certificate(&self) -> Result<Certificate> {
        self.0.with(|state| Ok(carry(state.certificate())))
    }

    /// Whether an order is on its way, so that `recover` must run before the next one.
    pub fn is_pending(&self) -> Result<bool> {
        self.0.with(|state| Ok(state.is_pending()))
    }

    /// Works `order` out for the till's `time`, and notes it. This needs no card.
    pub fn prepare(&self, order: TimOrder, time: WallTime) -> Result<()> {
        let (order, time) = (order.core()?, time.0.parse()?);
        self.0.with(|state| Ok(state.prepare(&order, time)?))
    }
}

/// Writes the XML for an audit piece by piece. Append each text that it gives to a file, in UTF-8.
#[derive(uniffi::Object)]
pub struct TimExportWriter(Locked<Option<(insika::ExportWriter, String)>>);

#[uniffi::export]
impl TimExportWriter {
    /// For the records of the card in `state`.
    #[uniffi::constructor]
    pub fn new(state: &TimState) -> Result<Self> {
        state.0.with(|state| {
            let mut writer = insika::ExportWriter::new();
            let opening = writer.begin_card(state.version(), state.tim(), state.certificate());
            Ok(Self(Locked::new(Some((writer, opening)))))
        })
    }

    /// The text for the next record, in the order of signing.
    pub fn add(&self, record: TimRecord) -> Result<String> {
        self.0.with(|open| {
            let (record, (writer, opening)) = (record.core()?, open.as_mut().ok_or_else(ended)?);
            Ok(std::mem::take(opening) + &writer.add(&record))
        })
    }

    /// The end of the file.
    pub fn finish(&self) -> Result<String> {
        self.0
            .with(|open| open.take().map(|(it, opening)| opening + &it.finish()).ok_or_else(ended))
    }
}
