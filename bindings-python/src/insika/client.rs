//! A TIM for a till that has its own storage.

use std::sync::Mutex;

use pyo3::prelude::*;
use tillseal_core::insika::{Client, Sequence, State};

use super::order::GivenOrder;
use super::record::{self, Record};
use crate::calls::{lock, work};
use crate::card::PythonCard;
use crate::convert::{Content, Minute, Object};
use crate::crypto::Certificate;
use crate::error::Result;

/// What a till must remember about its TIM. Store it after `prepare`, and again with each record.
#[pyclass(name = "State", module = "tillseal.insika")]
pub(crate) struct TimState(pub State);

#[pymethods]
impl TimState {
    /// Reads what `to_json` wrote. An order in it can only be recovered, never sent.
    #[staticmethod]
    fn from_json(content: Content) -> Result<Self> {
        Ok(Self(State::from_json(&content.0)?))
    }

    /// The state as versioned JSON. It holds no secret.
    fn to_json(&self) -> String {
        self.0.to_json()
    }

    /// The card, such as `DE123456789-1`.
    #[getter]
    fn tim(&self) -> String {
        self.0.tim().to_string()
    }

    /// The card's certificate.
    #[getter]
    fn certificate(&self) -> Certificate {
        Certificate(self.0.certificate().clone())
    }

    /// The number of the last transaction that the till has seen, or 0.
    #[getter]
    fn last_transaction(&self) -> u32 {
        self.0.last(Sequence::Transactions)
    }

    /// The number of the last report that the till has seen, or 0.
    #[getter]
    fn last_report(&self) -> u32 {
        self.0.last(Sequence::Reports)
    }

    /// Whether an order is on its way, so that `Client.recover` must run before the next.
    #[getter]
    fn is_pending(&self) -> bool {
        self.0.is_pending()
    }

    /// Works the order out and notes it. `time` is by default the present in the system's zone.
    #[pyo3(signature = (order, time = None))]
    fn prepare(&mut self, order: GivenOrder, time: Option<Minute>) -> Result<()> {
        let time = time.map_or_else(tillseal_host::local_now, |time| Ok(time.0))?;
        Ok(self.0.prepare(&order.0, time)?)
    }
}

/// Talks to a TIM through any `Card`, for a till that stores its records itself. See `TimJournal`.
#[pyclass(frozen, name = "Client", module = "tillseal.insika")]
pub(crate) struct TimClient(Mutex<Client>);

#[pymethods]
impl TimClient {
    #[new]
    fn new(card: PythonCard) -> Self {
        Self(Mutex::new(Client::new(card)))
    }

    /// What the card tells about itself.
    fn status<'py>(&self, py: Python<'py>) -> Result<Object<'py>> {
        Ok(record::status(py, work(py, || Ok(lock(&self.0).status()?))?)?)
    }

    /// The state of a till that begins with this card, wherever its numbers stand.
    fn connect(&self, py: Python<'_>) -> Result<TimState> {
        work(py, || Ok(TimState(lock(&self.0).connect()?)))
    }

    /// Has the card sign the prepared order exactly once, and checks the signature.
    ///
    /// After a `TimError`, `state.is_pending` says whether the card may have signed.
    fn sign(&self, py: Python<'_>, state: &mut TimState) -> Result<Record> {
        work(py, || Ok(Record(lock(&self.0).sign(&mut state.0)?)))
    }

    /// After a crash or an error, gives the record of the pending order if the card signed it.
    fn recover(&self, py: Python<'_>, state: &mut TimState) -> Result<Option<Record>> {
        work(py, || Ok(lock(&self.0).recover(&mut state.0)?.map(Record)))
    }

    /// Gives up any pending order and the numbers that the till has not seen. An audit reports them.
    fn accept_gap(&self, py: Python<'_>, state: &mut TimState) -> Result<()> {
        work(py, || Ok(state.0.accept_gap(&lock(&self.0).status()?)?))
    }
}
