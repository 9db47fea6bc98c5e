//! What a TIM answers.

use pyo3::prelude::*;
use tillseal_core::insika::{
    self, Booking, CardStatus, ClassSum, Content, DailyReport, ExportWriter, SideSum, Transaction,
    Turnover, VatClass,
};

use crate::convert::{Object, date, decimal, each, find, naive, object};
use crate::crypto::Certificate;
use crate::error::Result;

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

    /// The data field of the command, without any PIN.
    #[getter]
    fn request(&self) -> &[u8] {
        self.0.request()
    }

    /// The data field of the response.
    #[getter]
    fn response(&self) -> &[u8] {
        self.0.response()
    }

    /// The bytes that were hashed, where they are given.
    #[getter]
    fn items(&self) -> Option<&[u8]> {
        self.0.items()
    }

    /// The profile of the items, such as `taxi`. It is not signed.
    #[getter]
    fn profile(&self) -> Option<&str> {
        self.0.profile()
    }

    /// Its number. Reports and transactions are numbered apart.
    #[getter]
    fn sequence(&self) -> u32 {
        self.0.sequence()
    }

    /// The card that it names, such as `DE123456789-1`. `Data` names none.
    #[getter]
    fn tim(&self) -> Option<String> {
        self.0.tim().map(ToString::to_string)
    }

    /// The till's time, which has no zone. `Data` and `TaxPayer` have none.
    #[getter]
    fn time<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        naive(py, self.0.time())
    }

    /// The signed hash of the items. A report may have none.
    #[getter]
    fn item_hash(&self) -> Option<&[u8]> {
        self.0.item_hash()
    }

    /// r and s.
    #[getter]
    fn signature(&self) -> &[u8] {
        self.0.signature()
    }

    /// The bytes that the card hashes and signs.
    #[getter]
    fn signed_bytes(&self) -> &[u8] {
        self.0.signed_bytes()
    }

    /// What was booked, if it is a booking.
    #[getter]
    fn booking<'py>(&self, py: Python<'py>) -> PyResult<Option<Object<'py>>> {
        let Content::Transaction(Transaction::Booking(sold), _) = self.0.content() else {
            return Ok(None);
        };
        booking(py, sold).map(Some)
    }

    /// The card's sums, if it is a report.
    #[getter]
    fn report<'py>(&self, py: Python<'py>) -> PyResult<Option<Object<'py>>> {
        let Content::Report(.., sums) = self.0.content() else { return Ok(None) };
        report(py, sums).map(Some)
    }

    /// Whether the key in `certificate` signed it, and any items have the signed hash.
    fn is_signed_by(&self, certificate: &Certificate) -> bool {
        self.0.is_signed_by(&certificate.0)
    }

    /// The record as an INSIKA message, which `verify` takes.
    fn to_xml(&self) -> String {
        ExportWriter::message(&self.0)
    }

    fn __repr__(&self) -> String {
        let kind = if self.0.is_report() { "report" } else { "transaction" };
        format!("<Record: {kind} {}>", self.0.sequence())
    }
}

fn vat_class(py: Python<'_>, class: VatClass) -> PyResult<Object<'_>> {
    find(py, "insika", "VatClass")?.call1((class.as_str(),))
}

fn booking<'py>(py: Python<'py>, booking: &Booking) -> PyResult<Object<'py>> {
    let turnover = |py, part: &Turnover| {
        object!(py, insika.Turnover {
            vat_class: vat_class(py, part.class)?,
            rate: decimal(py, part.rate)?,
            turnover: decimal(py, part.turnover)?,
            negative: decimal(py, part.negative)?,
            vat: decimal(py, part.vat)?,
            third_party: decimal(py, part.third_party)?,
        })
    };
    object!(py, insika.Booking {
        operator: &booking.operator,
        net: booking.net,
        training: booking.training,
        delivery_note: booking.delivery_note,
        turnovers: each(py, &booking.turnovers, turnover)?,
    })
}

pub(super) fn report<'py>(py: Python<'py>, report: &DailyReport) -> PyResult<Object<'py>> {
    let class = |py, sum: &ClassSum| {
        object!(py, insika.ClassSum {
            vat_class: vat_class(py, sum.class)?,
            rate: decimal(py, sum.rate)?,
            turnover: decimal(py, sum.turnover)?,
            negative: decimal(py, sum.negative)?,
            overflow: sum.overflow,
            rate_changed: sum.rate_changed,
        })
    };
    let side = |sum: SideSum| {
        object!(py, insika.SideSum {
            turnover: decimal(py, sum.turnover)?,
            count: sum.count,
            overflow: sum.overflow,
        })
    };
    object!(py, insika.DailyReport {
        life_cycle: report.life_cycle.as_str(),
        first_transaction: report.first_transaction,
        last_transaction: report.last_transaction,
        classes: each(py, &report.classes, class)?,
        third_party: report.third_party.map(side).transpose()?,
        delivery_notes: report.delivery_notes.map(side).transpose()?,
        training: report.training.map(side).transpose()?,
    })
}

pub(super) fn status(py: Python<'_>, status: CardStatus) -> PyResult<Object<'_>> {
    object!(py, insika.CardStatus {
        life_cycle: status.life_cycle.as_str(),
        version: status.version,
        tim: status.tim.to_string(),
        serial: status.serial,
        currency: status.currency,
        last_month: date(py, Some(status.last_month))?,
        last_transaction: status.last_transaction,
        last_report: status.last_report,
        activated: date(py, status.activated)?,
        deactivated: date(py, status.deactivated)?,
    })
}
