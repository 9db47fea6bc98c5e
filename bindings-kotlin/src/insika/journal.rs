//! A TIM with its journal.

use tillseal_core::insika::CorruptMonths;

use super::order::{TimOrder, TimSale};
use super::reading::{RecordKind, TimPage, TimSelection, TimTotals};
use super::record::{DailyReport, TimRecord};
use super::status::Survey;
use crate::prelude::*;
use crate::rksv::booking::ClockJump;

/// The records of one TIM, in one SQLite file. An order is noted before the card sees it, so that
/// after a crash the next call fetches its answer.
///
/// Share it between threads, or open it several times; orders take turns. Each call waits for the
/// disk or for the card, so keep it off the main thread.
#[derive(uniffi::Object)]
pub struct TimJournal(Handle<journal::TimJournal>);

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
        Handle::at(&file.0, |path| journal::TimJournal::create(path, options)).map(Self)
    }

    /// Opens a journal, and touches no card yet. An export needs none.
    #[uniffi::constructor(default(card = None, options))]
    pub fn open(
        file: LocalFile,
        card: Option<Arc<dyn Card>>,
        options: TimJournalOptions,
    ) -> Result<Self> {
        Handle::at(&file.0, |path| journal::TimJournal::open(path, options.core(card))).map(Self)
    }

    /// Makes a new journal at `file` from a backup. `later` are exports with the records that were made
    /// after it, in any order. They may overlap each other and the backup.
    #[uniffi::constructor(default(card = None, later = [], options))]
    pub fn restore(
        backup: LocalFile,
        file: LocalFile,
        card: Option<Arc<dyn Card>>,
        options: TimJournalOptions,
        later: Vec<LocalFile>,
    ) -> Result<Self> {
        let (later, options) = (paths(later), options.core(card));
        let restored = journal::TimJournal::restore(&backup.0, &file.0, &later, options);
        let restored = restored.map_err(in_file(&backup.0))?;
        Handle::at(&file.0, |_| Ok(restored)).map(Self)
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
        request.time = parse_optional(time.map(|time| time.0))?;
        request.clock = clock.unwrap_or_default();
        request.clock_limit_days = narrow_optional("clockLimitDays", clock_limit_days)?;
        self.0.with(|journal| journal.sign(&request)).map(carry)
    }

    /// Finds out what became of an interrupted order. Gives its record, now stored, if the card
    /// signed it. Call it at the start to print that receipt.
    pub fn repair(&self) -> Result<Option<TimRecord>> {
        self.0.with(journal::TimJournal::repair).map(carry)
    }

    /// The record that was made for a request id, or null if there is none. It has nothing signed,
    /// but needs the card if that very order was interrupted.
    pub fn look_up(&self, request_id: &str) -> Result<Option<TimRecord>> {
        self.0.with(|journal| journal.look_up(request_id)).map(carry)
    }

    /// Whether the journal signs in this file.
    pub fn standing(&self) -> Result<Standing> {
        self.0.with(journal::TimJournal::standing)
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
        self.0.with(journal::TimJournal::survey).map(carry)
    }

    /// The card's certificate, as the journal has stored it.
    pub fn certificate(&self) -> Result<Certificate> {
        Ok(carry(self.0.with(journal::TimJournal::state)?.certificate()))
    }

    /// The card's sums over its life, unsigned and not stored.
    pub fn sums(&self) -> Result<DailyReport> {
        self.0.with(|journal| journal.sums(None, CorruptMonths::Refuse)).map(carry)
    }

    /// The card's sums from one month to another, unsigned and not stored.
    pub fn sums_between(&self, first: CalendarMonth, last: CalendarMonth) -> Result<DailyReport> {
        let months = Some((month_text(first).parse()?, month_text(last).parse()?));
        self.0.with(|journal| journal.sums(months, CorruptMonths::Refuse)).map(carry)
    }

    /// The stored transaction or report with this number, or else the last.
    #[uniffi::method(default(number = None))]
    pub fn record(&self, kind: RecordKind, number: Option<i64>) -> Result<Option<TimRecord>> {
        let number = narrow_optional("number", number)?;
        self.0.with(|journal| journal.record(kind, number)).map(carry)
    }

    /// A page of the selected records. It needs no card, and bookings go on meanwhile.
    #[uniffi::method(default(selection), default(paging))]
    pub fn entries(&self, selection: TimSelection, paging: Paging) -> Result<TimPage> {
        let (selection, paging) = (selection.core()?, paging.core()?);
        self.0.with(|journal| journal.entries(&selection, &paging)).map(carry)
    }

    /// The sums of the selected records, as a day's closing prints them. `sums` asks the card instead.
    #[uniffi::method(default(selection))]
    pub fn totals(&self, selection: TimSelection) -> Result<TimTotals> {
        let selection = selection.core()?;
        self.0.with(|journal| journal.totals(&selection)).map(carry)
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
        let days = days(from, until)?;
        self.0.with(|journal| journal.export(&file.0, days.from, days.until)).map(carry)
    }
}

arguments! {
    /// What an INSIKA journal needs besides its card.
    TimJournalOptions {
        /// The time zone of a new journal, such as `Europe/Berlin`. The default is the system's.
        time_zone: Option<String> = None,
        /// As in `JournalOptions`.
        state_folder: Option<LocalFile> = None,
        /// Gives the present, in place of the system's clock.
        clock: Option<Arc<dyn TillClock>> = None,
    }
}

impl TimJournalOptions {
    fn core(self, card: Option<Arc<dyn Card>>) -> journal::TimOptions {
        let source = card.map(|card| journal::TimSource::Card(Box::new(AppCard::new(card))));
        let mut options = journal::TimOptions::from(source.unwrap_or_default());
        options.time_zone = self.time_zone;
        options.state_folder = self.state_folder.map(|folder| folder.0);
        options.clock = self.clock.map(|clock| Arc::new(move || clock.now()) as _);
        options
    }
}

records! {
    /// What became of an order.
    TimSigned from journal::TimSigned {
        /// Its record, which is durable.
        record: TimRecord,
        /// Whether that was made for an earlier request with the same id.
        repeated: bool,
        /// The record of an interrupted order, if it had to be fetched from the card first.
        recovered: Option<TimRecord>,
    }

    /// What an INSIKA export holds.
    TimExported from journal::TimExport {
        /// How many transactions.
        transactions: i64,
        /// How many reports.
        reports: i64,
        /// Whether the journal holds an order of which it is not known whether the card signed it.
        pending: bool,
    }
}
