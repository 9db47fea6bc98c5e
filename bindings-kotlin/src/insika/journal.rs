//! A TIM with its journal.

use std::sync::Arc;

use tillseal_core::insika::{CorruptMonths, Sequence};
use tillseal_host::journal;

use super::order::{TimOrder, TimSale};
use super::record::{DailyReport, TimRecord};
use super::status::Survey;
use crate::card::{AppCard, Card};
use crate::certificate::Certificate;
use crate::error::Result;
use crate::reentry::Guarded;
use crate::values::{CalendarDay, CalendarMonth, LocalFile, WallTime, narrow};

/// The records of one TIM, in one SQLite file. An order is noted before the card sees it, so that
/// after a crash the next call fetches its answer.
///
/// Share it between threads, or open it several times; orders take turns. Each call waits for the
/// disk or for the card, so keep it off the main thread.
#[derive(uniffi::Object)]
pub struct TimJournal(Guarded<journal::TimJournal>);

#[uniffi::export]
impl TimJournal {
    /// Makes a journal for a card. If that has signed more than its activation, it needs `takeOver`.
    #[uniffi::constructor(default(take_over = false))]
    pub fn create(file: LocalFile, card: Arc<dyn Card>, take_over: bool) -> Result<Self> {
        let mut options = options(Some(card));
        options.take_over = take_over;
        Ok(Self(Guarded::new(journal::TimJournal::create(&file.0, options)?)))
    }

    /// Opens a journal, and touches no card yet. An export needs none.
    #[uniffi::constructor(default(card = None))]
    pub fn open(file: LocalFile, card: Option<Arc<dyn Card>>) -> Result<Self> {
        Ok(Self(Guarded::new(journal::TimJournal::open(&file.0, options(card))?)))
    }

    /// Books a sale now. A repeated `requestId` gives the record already made.
    #[uniffi::method(default(request_id = None))]
    pub fn sale(&self, sale: TimSale, request_id: Option<String>) -> Result<TimSigned> {
        self.sign(TimOrder::Sale { sale }, request_id, None)
    }

    /// Has the card sign any order, exactly once, and stores the record. The default `time` is the
    /// present, in the system's time zone.
    #[uniffi::method(default(request_id = None, time = None))]
    pub fn sign(
        &self,
        order: TimOrder,
        request_id: Option<String>,
        time: Option<WallTime>,
    ) -> Result<TimSigned> {
        let mut request = journal::TimRequest::from(order.core()?);
        request.request_id = request_id;
        request.time = time.as_ref().map(WallTime::parse).transpose()?;
        let signed = self.0.with(|journal| journal.sign(&request))?;
        Ok(TimSigned {
            record: signed.record.into(),
            repeated: signed.repeated,
            recovered: signed.recovered.map(Into::into),
        })
    }

    /// Finds out what became of an interrupted order. Gives its record, now stored, if the card
    /// signed it. Call it at the start to print that receipt.
    pub fn repair(&self) -> Result<Option<TimRecord>> {
        Ok(self.0.with(journal::TimJournal::repair)?.map(Into::into))
    }

    /// Goes on from where the card stands, after `tim.foreign_number` or `tim.answer_gone`. Returns
    /// whether there was a gap. An audit will report it.
    pub fn accept_gap(&self) -> Result<bool> {
        self.0.with(journal::TimJournal::accept_gap)
    }

    /// What the card tells about itself.
    pub fn survey(&self) -> Result<Survey> {
        Ok(self.0.with(journal::TimJournal::survey)?.into())
    }

    /// The card's certificate, as the journal has stored it.
    pub fn certificate(&self) -> Result<Certificate> {
        Ok(self.0.with(journal::TimJournal::state)?.certificate().into())
    }

    /// The card's sums over its life, unsigned and not stored.
    pub fn sums(&self) -> Result<DailyReport> {
        Ok((&self.0.with(|journal| journal.sums(None, CorruptMonths::Refuse))?).into())
    }

    /// The card's sums from one month to another, unsigned and not stored.
    pub fn sums_between(&self, first: CalendarMonth, last: CalendarMonth) -> Result<DailyReport> {
        let months = Some((first.parse()?, last.parse()?));
        Ok((&self.0.with(|journal| journal.sums(months, CorruptMonths::Refuse))?).into())
    }

    /// The stored transaction or report with this number, or else the last.
    #[uniffi::method(default(number = None))]
    pub fn record(&self, kind: RecordKind, number: Option<i64>) -> Result<Option<TimRecord>> {
        let sequence = match kind {
            RecordKind::Transaction => Sequence::Transactions,
            RecordKind::Report => Sequence::Reports,
        };
        let number = number.map(|number| narrow("number", number)).transpose()?;
        Ok(self.0.with(|journal| journal.record(sequence, number))?.map(Into::into))
    }

    /// Writes the XML for an audit: the records from one day to another, or all.
    #[uniffi::method(default(from = None, until = None))]
    pub fn export(
        &self,
        file: LocalFile,
        from: Option<CalendarDay>,
        until: Option<CalendarDay>,
    ) -> Result<TimExported> {
        let from = from.as_ref().map(CalendarDay::parse).transpose()?;
        let until = until.as_ref().map(CalendarDay::parse).transpose()?;
        let exported = self.0.with(|journal| journal.export(&file.0, from, until))?;
        Ok(TimExported {
            transactions: exported.transactions.cast_signed(),
            reports: exported.reports.cast_signed(),
            pending: exported.pending,
        })
    }
}

/// The two kinds of record, which a TIM numbers apart.
#[derive(uniffi::Enum)]
pub enum RecordKind {
    /// A booking, or signed data.
    Transaction,
    /// A daily report, the activation or the deactivation.
    Report,
}

fn options(card: Option<Arc<dyn Card>>) -> journal::TimOptions {
    card.map(|card| journal::TimSource::Card(Box::new(AppCard(card)))).unwrap_or_default().into()
}

/// What became of an order.
#[derive(uniffi::Record)]
pub struct TimSigned {
    /// Its record, which is durable.
    pub record: TimRecord,
    /// Whether that was made for an earlier request with the same id.
    pub repeated: bool,
    /// The record of an interrupted order, if it had to be fetched from the card first.
    pub recovered: Option<TimRecord>,
}

/// What an INSIKA export holds.
#[derive(uniffi::Record)]
pub struct TimExported {
    /// How many transactions.
    pub transactions: i64,
    /// How many reports.
    pub reports: i64,
    /// Whether the journal holds an order of which it is not known whether the card signed it.
    pub pending: bool,
}
