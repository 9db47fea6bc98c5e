//! The till's own database, as a `Register` uses it.

use std::sync::Arc;

use tillseal_bridge::register::{Answer, Numbers, Store, StoredReceipt};

use crate::callback::CallbackError;

/// The till's own database, with one state and a table of receipts. A `Register` makes one call at a
/// time, on the thread that called it.
#[uniffi::export(foreign)]
pub trait RegisterStore: Send + Sync {
    /// The state that was committed last. Null before the first commit.
    fn state(&self) -> Result<Option<String>, CallbackError>;

    /// Whether a stored receipt has this number.
    fn is_used(&self, receipt_id: String) -> Result<bool, CallbackError>;

    /// The stored receipts with this request id, in any order.
    fn find(&self, request_id: String) -> Result<Vec<StoredReceipt>, CallbackError>;

    /// Adds the receipts and replaces the state by `next`, in one durable transaction, if the state is
    /// still `previous`. Otherwise it must change nothing, and return false.
    fn commit(
        &self,
        previous: Option<String>,
        next: String,
        receipts: Vec<StoredReceipt>,
    ) -> Result<bool, CallbackError>;
}

/// One row of the till's table of receipts.
#[uniffi::remote(Record)]
pub struct StoredReceipt {
    /// Its place in the chain, from 1.
    pub position: i64,
    /// Its number (Belegnummer).
    pub receipt_id: String,
    /// The receipt itself, as an export has it.
    pub jws: String,
    /// The duties that it meets, such as `monthly yearly`, with blanks between them.
    pub purposes: String,
    /// The id of the request. A null receipt that had to come first has it too.
    pub request_id: Option<String>,
}

#[derive(Clone)]
pub(super) struct AppStore(pub(super) Arc<dyn RegisterStore>);

impl Numbers for AppStore {
    async fn is_used(&mut self, receipt_id: &str) -> Answer<bool> {
        self.0.is_used(receipt_id.into()).map_err(|error| error.to_string())
    }
}

impl Store for AppStore {
    async fn state(&mut self) -> Answer<Option<String>> {
        self.0.state().map_err(|error| error.to_string())
    }

    async fn find(&mut self, request_id: &str) -> Answer<Vec<StoredReceipt>> {
        self.0.find(request_id.into()).map_err(|error| error.to_string())
    }

    async fn commit(
        &mut self,
        old: Option<&str>,
        new: &str,
        rows: &[StoredReceipt],
    ) -> Answer<bool> {
        self.0.commit(old.map(Into::into), new.into(), rows.into()).map_err(|it| it.to_string())
    }
}
