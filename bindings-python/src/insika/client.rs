//! A TIM for a till that has its own storage.

use tillseal_bridge::Shared;
use tillseal_core::insika::{Client, Sequence, State, TimError};

use super::order::GivenOrder;
use crate::card::PythonCard;
use crate::prelude::*;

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

    /// Works the order out and notes it. `time` is by default the present in the system's zone.
    #[pyo3(signature = (order, time = None))]
    fn prepare(&mut self, order: GivenOrder, time: Option<Minute>) -> Result<()> {
        let time = time.map_or_else(tillseal_host::local_now, |time| Ok(time.0))?;
        Ok(self.0.prepare(&order.0, time)?)
    }
}

members!(TimState(it):
    getters {
        /// The card, such as `DE123456789-1`.
        tim: it.tim(),
        /// The card's certificate.
        certificate: it.certificate(),
        /// The number of the last transaction that the till has seen, or 0.
        last_transaction: it.last(Sequence::Transactions),
        /// The number of the last report that the till has seen, or 0.
        last_report: it.last(Sequence::Reports),
        /// Whether an order is on its way, so that `Client.recover` must run before the next.
        is_pending: it.is_pending(),
    }
    methods {
        /// The state as versioned JSON. It holds no secret.
        to_json: it.to_json(),
    }
);

/// Ctrl-C in a card must leave the client usable, which a `Locked` would not.
struct Guarded(Shared<Mutex<Client>>);

impl Guarded {
    fn answer<T: ToPython + Send>(
        &self,
        py: Python<'_>,
        call: impl FnOnce(&mut Client) -> Result<T, TimError> + Send,
    ) -> Answer {
        work(py, || self.0.with(|client| Ok(call(&mut lock(client))?)))?.to_python(py)
    }
}

/// Talks to a TIM through any `Card`, for a till that stores its records itself. See `TimJournal`.
#[pyclass(frozen, name = "Client", module = "tillseal.insika")]
pub(crate) struct TimClient {
    handle: Guarded,
}

#[pymethods]
impl TimClient {
    #[new]
    fn new(card: PythonCard) -> Self {
        Self { handle: Guarded(Shared::new(Mutex::new(Client::new(card)))) }
    }
}

calls!(TimClient, |it| {
    /// What the card tells about itself.
    status() => it.status();
    /// The state of a till that begins with this card, wherever its numbers stand.
    connect() => it.connect();
    /// Has the card sign the prepared order exactly once, and checks the signature.
    ///
    /// After a `TimError`, `state.is_pending` says whether the card may have signed.
    sign(state: &mut TimState) => it.sign(&mut state.0);
    /// After a crash or an error, gives the record of the pending order if the card signed it.
    recover(state: &mut TimState) => it.recover(&mut state.0);
    /// Gives up any pending order and the numbers that the till has not seen. An audit reports them.
    accept_gap(state: &mut TimState) => state.0.accept_gap(&it.status()?);
});
