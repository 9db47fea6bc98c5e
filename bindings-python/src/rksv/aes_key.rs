//! The key of the turnover counter.

use tillseal_core::rksv::{self, Counter, ReceiptId, RegisterId};

use super::receipt::Receipt;
use crate::prelude::*;

/// A register's AES-256 key, read from base64 or hexadecimal. It is never shown or pickled.
#[pyclass(frozen, from_py_object, module = "tillseal.rksv")]
#[derive(Clone)]
pub(crate) struct AesKey(pub rksv::AesKey);

#[pymethods]
impl AesKey {
    #[new]
    fn new(text: Parsed<rksv::AesKey>) -> Self {
        Self(text.0)
    }

    /// A new random key.
    #[staticmethod]
    fn generate() -> Result<Self> {
        Ok(Self(rksv::AesKey::from_bytes(&Zeroizing::new(tillseal_host::random_bytes()?))))
    }

    /// The counter field of one receipt, of 5 to 16 bytes. A receipt number must never be used twice.
    #[pyo3(signature = (register_id, receipt_id, cents, counter_bytes = 8))]
    fn encrypt(
        &self,
        register_id: Parsed<RegisterId>,
        receipt_id: Parsed<ReceiptId>,
        cents: i128,
        counter_bytes: usize,
    ) -> Result<String> {
        let counter = self.0.encrypt(&register_id.0, &receipt_id.0, cents, counter_bytes)?;
        Ok(Counter::Encrypted(counter).to_string())
    }

    /// The total in a receipt's counter field, in cents. A wrong key gives a wrong number.
    fn decrypt(
        &self,
        register_id: Parsed<RegisterId>,
        receipt_id: Parsed<ReceiptId>,
        counter: Parsed<Counter>,
    ) -> Result<i128> {
        let Counter::Encrypted(counter) = &counter.0 else {
            return Err(misuse("Cancellations and training receipts have no counter.").into());
        };
        Ok(self.0.decrypt(&register_id.0, &receipt_id.0, counter))
    }

    /// How a receipt's counter is decrypted, for a maker to compare, as `tillseal inspect` shows it.
    ///
    /// It has `encrypted`, `iv`, `key_stream` and `plain` in hexadecimal, or nothing without a counter.
    fn counter_steps(&self, py: Python<'_>, receipt: &Receipt) -> Answer {
        let inspection = rksv::inspect(&receipt.0.to_jws(), Some(&self.0), Language::English)?;
        let steps = inspection.counter_steps.into_iter().map(|step| (step.name, step.value));
        Dict(Vec::from_iter(steps)).to_python(py)
    }
}

natives! {
    rksv::AesKey => |it| AesKey(it.clone());
}

members!(AesKey(it):
    getters {
        /// The four characters with which FinanzOnline checks a typed key (Prüfwert).
        checksum: it.checksum(),
    }
    methods {
        /// The key as it is registered in FinanzOnline.
        to_base64: *it.to_base64(),
        __repr__: format!("<AesKey with checksum {}>", it.checksum()),
    }
);
