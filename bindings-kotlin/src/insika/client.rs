//! A TIM for a till that stores the records itself.

use std::sync::{Arc, Mutex};

use tillseal_core::insika;

use super::order::TimOrder;
use super::record::TimRecord;
use super::status::{Survey, TimId};
use crate::card::{AppCard, Card};
use crate::certificate::Certificate;
use crate::error::Result;
use crate::reentry::{Guarded, lock};
use crate::values::WallTime;

/// Talks to a TIM, for a till that keeps its own journal. `TimJournal` is simpler.
#[derive(uniffi::Object)]
pub struct TimClient(Guarded<Mutex<insika::Client>>);

#[uniffi::export]
impl TimClient {
    /// Touches nothing yet.
    #[uniffi::constructor]
    pub fn new(card: Arc<dyn Card>) -> Self {
        Self(Guarded::new(Mutex::new(insika::Client::new(AppCard::new(card)))))
    }

    /// All that the card tells about itself.
    pub fn survey(&self) -> Result<Survey> {
        Ok(self.0.with(|client| lock(client).survey())?.into())
    }

    /// The state of a till that begins with this card, wherever its numbers stand.
    pub fn connect(&self) -> Result<TimState> {
        self.0.with(|client| lock(client).connect()).map(TimState::of)
    }

    /// Has the card sign the order that was just prepared, exactly once, and checks the signature.
    /// After an error, `state.isPending()` says whether the card may have signed.
    pub fn sign(&self, state: &TimState) -> Result<TimRecord> {
        Ok(self.0.with(|client| state.with(|state| lock(client).sign(state)))?.into())
    }

    /// Finds out what became of the order in `state`, after a crash or an error, and sends nothing
    /// new. Gives its record if the card signed it.
    pub fn recover(&self, state: &TimState) -> Result<Option<TimRecord>> {
        Ok(self.0.with(|client| state.with(|state| lock(client).recover(state)))?.map(Into::into))
    }
}

/// Ties a till to one TIM. Store it durably after `prepare`, and again with each record.
#[derive(uniffi::Object)]
pub struct TimState(Guarded<Mutex<insika::State>>);

impl TimState {
    fn of(state: insika::State) -> Self {
        Self(Guarded::new(Mutex::new(state)))
    }

    fn with<T>(
        &self,
        work: impl FnOnce(&mut insika::State) -> std::result::Result<T, insika::TimError>,
    ) -> Result<T> {
        self.0.with(|state| work(&mut lock(state)))
    }
}

#[uniffi::export]
impl TimState {
    /// The state that `toJson` has stored. An order in it can only be recovered, never sent.
    #[uniffi::constructor]
    pub fn from_json(json: &str) -> Result<Self> {
        Ok(Self::of(insika::State::from_json(json.as_bytes())?))
    }

    /// The stored form, which holds no secret.
    pub fn to_json(&self) -> Result<String> {
        self.with(|state| Ok(state.to_json()))
    }

    /// The card.
    pub fn tim(&self) -> Result<TimId> {
        self.with(|state| Ok(state.tim().into()))
    }

    /// The card's certificate.
    pub fn certificate(&self) -> Result<Certificate> {
        self.with(|state| Ok(state.certificate().into()))
    }

    /// Whether an order is on its way, so that `recover` must run before the next one.
    pub fn is_pending(&self) -> Result<bool> {
        self.with(|state| Ok(state.is_pending()))
    }

    /// Works `order` out for the till's `time`, and notes it. This needs no card.
    pub fn prepare(&self, order: TimOrder, time: WallTime) -> Result<()> {
        let (order, time) = (order.core()?, time.parse()?);
        self.with(|state| state.prepare(&order, time))
    }
}
