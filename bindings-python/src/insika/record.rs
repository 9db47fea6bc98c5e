//! One signed transaction or report.

use tillseal_core::insika::{self, Content, ExportWriter, Transaction};

use crate::prelude::*;

/// One signed transaction or report: the data fields of its command and of its response.
#[pyclass(frozen, eq, module = "tillseal.insika")]
#[derive(PartialEq)]
pub(crate) struct Record(pub insika::Record);

impl Record {
    fn with(record: insika::Record, items: Option<Vec<u8>>, profile: Option<String>) -> Self {
        Self(match items {
            Some(items) => record.with_items(items, profile),
            None => record,
        })
    }
}

#[pymethods]
impl Record {
    /// Reads any variant of TRANSACTION. `items` are the bytes that were hashed.
    #[staticmethod]
    #[pyo3(signature = (request, response, items = None, profile = None))]
    fn from_transaction(
        request: &[u8],
        response: &[u8],
        items: Option<Vec<u8>>,
        profile: Option<String>,
    ) -> Result<Self> {
        Ok(Self::with(insika::Record::transaction(request, response)?, items, profile))
    }

    /// Reads a signed report, an activation or a deactivation.
    #[staticmethod]
    #[pyo3(signature = (request, response, items = None, profile = None))]
    fn from_report(
        request: &[u8],
        response: &[u8],
        items: Option<Vec<u8>>,
        profile: Option<String>,
    ) -> Result<Self> {
        Ok(Self::with(insika::Record::report(request, response)?, items, profile))
    }

    /// Whether the key in `certificate` signed it, and any items have the signed hash.
    fn is_signed_by(&self, certificate: &Certificate) -> bool {
        self.0.is_signed_by(&certificate.0)
    }

    fn __repr__(&self) -> String {
        let kind = if self.0.is_report() { "report" } else { "transaction" };
        format!("<Record: {kind} {}>", self.0.sequence())
    }
}

members!(Record(it):
    getters {
        /// The data field of the command, without any PIN.
        request: it.request(),
        /// The data field of the response.
        response: it.response(),
        /// The bytes that were hashed, where they are given.
        items: it.items(),
        /// The profile of the items, such as `taxi`. It is not signed.
        profile: it.profile(),
        /// Its number. Reports and transactions are numbered apart.
        sequence: it.sequence(),
        /// The card that it names, such as `DE123456789-1`. `Data` names none.
        tim: it.tim(),
        /// The till's time, which has no zone. `Data` and `TaxPayer` have none.
        time: it.time(),
        /// The signed hash of the items. A report may have none.
        item_hash: it.item_hash(),
        /// r and s.
        signature: it.signature(),
        /// The bytes that the card hashes and signs.
        signed_bytes: it.signed_bytes(),
        /// What was booked, if it is a booking.
        booking: match it.content() {
            Content::Transaction(Transaction::Booking(booking), _) => Some(booking),
            _ => None,
        },
        /// The card's sums, if it is a report.
        report: if let Content::Report(.., sums) = it.content() { Some(sums) } else { None },
    }
    methods {
        /// The record as an INSIKA message, which `verify` takes.
        to_xml: ExportWriter::message(it),
    }
);
