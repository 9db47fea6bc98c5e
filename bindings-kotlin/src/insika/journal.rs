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
use crate::rksv::booking::{ClockJump, clock_limit};
use crate::standing::Standing;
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
    #[uniffi::constructor(default(take_over = false, options))]
    pub fn create(
        file: LocalFile,
        card: Arc<dyn Card>,
        take_over: bool,
        options: TimJournalOptions,
    ) -> Result<Self> {
        let mut options = options.core(Some(card));
        options.take_over = take_over;
        Ok(Self(Guarded::new(journal::TimJournal::create(&file.0, options)?)))
    }

    /// Opens a journal, and touches no card yet. An export needs none.
    #[uniffi::constructor(default(card = None, options))]
    pub fn open(
        file: LocalFile,
        card: Option<Arc<dyn Card>>,
        options: TimJournalOptions,
    ) -> Result<Self> {
        Ok(Self(Guarded::new(journal::TimJournal::open(&file.0, options.core(card))?)))
    }

    /// Makes a new journal at `file` from a backup.
    #[uniffi::constructor(default(card = None, options))]
    pub fn restore(
        backup: LocalFile,
        file: LocalFile,
        card: Option<Arc<dyn Card>>,
        options: TimJournalOptions,
    ) -> Result<Self> {
        let restored = journal::TimJournal::restore(&backup.0, &file.0, &[], options.core(card))?;
        Ok(Self(Guarded::new(restored)))
    }

    /// Books a sale now. A repeated `requestId` gives the record already made.
    #[uniffi::method(default(request_id = None))]
    pub fn sale(&self, sale: TimSale, request_id: Option<String>) -> Result<TimSigned> {
        self.sign(TimOrder::Sale { sale }, request_id, None, None, None)
    }

    /// Has the card sign any order, exactly once, and stores the record. The default `time` is the
    /// present, in the journal's time zone. `clock` and `clockLimitDays` are then those of `Order`.
    #[uniffi::method(default(request_id = None, time = None, clock = None, clock_limit_days = None))]
    pub fn sign(
        &self,
        order: TimOrder,
        request_id: Option<String>,
        time: Option<WallTime>,
        clock: Option<ClockJump>,
        clock_limit_days: Option<i32>,
    ) -> Result<TimSigned> {
        let mut request = journal::TimRequest::from(order.core()?);
        request.request_id = request_id;
        request.time = time.as_ref().map(WallTime::parse).transpose()?;
        request.clock = clock.map(Into::into).unwrap_or_default();
        request.clock_limit_days = clock_limit(clock_limit_days)?;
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

    /// The record that was made for a request id, or null if there is none. It has nothing signed,
    /// but needs the card if that very order was interrupted.
    pub fn look_up(&self, request_id: &str) -> Result<Option<TimRecord>> {
        Ok(self.0.with(|journal| journal.look_up(request_id))?.map(Into::into))
    }

    /// Whether the journal signs in this file.
    pub fn standing(&self) -> Result<Standing> {
        Ok(self.0.with(journal::TimJournal::standing)?.into())
    }

    /// Makes this file the one in which the journal signs, after it was copied, put back or handed
    /// over. Call it only when a person says that this is the newest file.
    pub fn adopt(&self) -> Result<()> {
        self.0.with(journal::TimJournal::adopt)
    }

    /// Marks the journal as going on elsewhere. This file, and any copy that is now made of it, signs
    /// nothing until it is adopted.
    pub fn hand_over(&self) -> Result<()> {
        self.0.with(journal::TimJournal::hand_over)
    }

    /// Checks the records, and writes a copy that only exports to a new file.
    pub fn backup(&self, file: LocalFile) -> Result<()> {
        self.0.with(|journal| journal.backup(&file.0))
    }

    /// The zone in which it dates its records. Null if the system's zone had no name.
    pub fn time_zone(&self) -> Result<Option<String>> {
        self.0.with(journal::TimJournal::time_zone)
    }

    /// Dates further records in the zone of this name, such as `Europe/Berlin`.
    pub fn set_time_zone(&self, name: &str) -> Result<()> {
        self.0.with(|journal| journal.set_time_zone(name))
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

    /// Writes the XML for an audit: the records from one day to another, or all. From a damaged
    /// journal it writes all that is readable, and throws `journal.export_incomplete`.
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

/// What an INSIKA journal needs besides its card.
#[derive(uniffi::Record)]
pub struct TimJournalOptions {
    /// The time zone of a new journal, such as `Europe/Berlin`. The default is the system's.
    #[uniffi(default)]
    pub time_zone: Option<String>,
    /// As in `JournalOptions`.
    #[uniffi(default)]
    pub state_folder: Option<LocalFile>,
}

impl TimJournalOptions {
    fn core(self, card: Option<Arc<dyn Card>>) -> journal::TimOptions {
        let source = card.map(|card| journal::TimSource::Card(Box::new(AppCard::new(card))));
        let mut options = journal::TimOptions::from(source.unwrap_or_default());
        options.time_zone = self.time_zone;
        options.state_folder = self.state_folder.map(|folder| folder.0);
        options
    }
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
