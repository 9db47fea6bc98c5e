//! The journal of an INSIKA till.

mod backup;
mod clock;
mod export;
mod later;
mod moving;
mod rows;
mod turn;

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use tillseal_core::insika::{
    Answer, Client, Command, CorruptMonths, DailyReport, Moment, Month, Order, Record,
    ReportRequest, Sequence, State, Survey, TimError,
};
use tillseal_core::iso7816::Card;
use tillseal_core::rksv::register::Clock;

pub use self::export::TimExport;
pub(super) use self::export::{RECORDS, record_of};
use self::turn::Turn;
use super::booking::check_request_id;
use super::draft::Draft;
use super::home::{Home, TimClock};
use super::store::{self, INSIKA, Store};
use super::{JournalError, Result};
use crate::Error;
use crate::card::{self, CardOptions};

/// Where a journal's TIM is.
#[derive(Default)]
#[non_exhaustive]
pub enum TimSource {
    /// Where the journal last found it.
    #[default]
    Stored,
    /// At this card SPEC, which the journal remembers once the card has signed there.
    Spec(String),
    /// Behind the caller's own transport, which must be supplied each time.
    Card(Box<dyn Card>),
}

impl std::fmt::Debug for TimSource {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("TimSource")
    }
}

/// What an INSIKA journal needs from the program that opens it. Start from `default()`.
#[derive(Default)]
#[non_exhaustive]
pub struct TimOptions {
    /// Where the TIM is.
    pub source: TimSource,
    /// How a card with a SPEC is reached.
    pub access: CardOptions,
    /// Lets a new journal begin with a card that has signed before, for another journal.
    pub take_over: bool,
    /// The time zone of a new journal, such as `Europe/Berlin`. The default is the system's.
    pub time_zone: Option<String>,
    /// As [`Options::state_folder`](field@super::Options::state_folder).
    pub state_folder: Option<PathBuf>,
    /// The present, in seconds since 1970. The default is the system's clock.
    pub clock: Option<Arc<dyn Fn() -> i64 + Send + Sync>>,
}

impl std::fmt::Debug for TimOptions {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("TimOptions")
            .field("take_over", &self.take_over)
            .field("time_zone", &self.time_zone)
            .finish_non_exhaustive()
    }
}

impl From<TimSource> for TimOptions {
    fn from(source: TimSource) -> Self {
        Self { source, ..Self::default() }
    }
}

/// An order for a journal.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TimRequest {
    /// What to sign.
    pub order: Order,
    /// The caller's name for this request. A repeat with the same id gives the record already made.
    pub request_id: Option<String>,
    /// Is signed as it is. The default is the present, in the journal's time zone.
    pub time: Option<Moment>,
    /// What to do if there is no `time`, and the clock has jumped.
    pub clock: Clock,
    /// How many days after the last record the clock counts as having jumped. The default is 45.
    pub clock_limit_days: Option<u32>,
}

impl From<Order> for TimRequest {
    fn from(order: Order) -> Self {
        Self { order, request_id: None, time: None, clock: Clock::Check, clock_limit_days: None }
    }
}

/// What became of a [`TimRequest`].
#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub struct TimSigned {
    /// Its record, which is durable.
    pub record: Record,
    /// Whether that was made for an earlier request with the same id.
    pub repeated: bool,
    /// The record of an interrupted order, if it had to be fetched from the card first.
    pub recovered: Option<Record>,
}

/// The records of one TIM, in one SQLite file. An order is noted before the card sees it, so that
/// after a crash the first call that needs the card fetches its answer. Share the journal between
/// threads, or open it several times; orders take turns.
///
/// ```
/// use tillseal_core::insika::{Item, LifeCycle, Order, Personalisation, Price, Sale, VatClass};
/// use tillseal_host::journal::{TimJournal, TimRequest, TimSource};
///
/// let folder = tempfile::tempdir()?;
/// let mut card = Personalisation::new(tillseal_host::local_now()?.date());
/// card.life_cycle = LifeCycle::Activated;
/// tillseal_host::card::create_emulated_tim(&folder.path().join("card"), &card)?;
/// let source = TimSource::Spec(format!("tim:{}", folder.path().join("card").display()));
/// let journal = TimJournal::create(&folder.path().join("till.journal"), source.into())?;
///
/// let coffee = Item::new("Coffee", Price::new(320, VatClass::Standard, 1900));
/// let mut request = TimRequest::from(Order::Sale(Sale::new("Anna", vec![coffee])));
/// request.request_id = Some("basket 4711".into());
/// assert_eq!(journal.sign(&request)?.record.sequence(), 1);
/// assert!(journal.sign(&request)?.repeated);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct TimJournal {
    path: PathBuf,
    clock: Option<Arc<dyn Fn() -> i64 + Send + Sync>>,
    inner: Mutex<Inner>,
}

struct Inner {
    connection: Store,
    client: Option<Client>,
    /// A SPEC that is not yet stored.
    new_spec: Option<String>,
}

impl TimJournal {
    /// Makes a journal for the card that `options` name. Fails with
    /// [`TimError::ForeignNumber`] if the card has signed more than its activation.
    pub fn create(path: &Path, options: TimOptions) -> Result<Self> {
        let mut clock = TimClock::new(options.time_zone.as_deref())?;
        clock.start(clock::read(options.clock.as_deref()));
        let draft = Draft::begin(path, &INSIKA)?;
        let (client, spec) = reach(options.source, None, options.access)?;
        let mut client = client.ok_or(JournalError::NoCard)?;
        let state = client.connect()?;
        for (sequence, allowed) in [(Sequence::Transactions, 0), (Sequence::Reports, 1)] {
            if state.last(sequence) > allowed && !options.take_over {
                return Err(TimError::ForeignNumber(sequence, 1, state.last(sequence)).into());
            }
        }
        let insert = "INSERT INTO tim (id, state, spec) VALUES (1, ?1, ?2)";
        draft.connection.execute(insert, (state.to_json(), spec))?;
        let mut home = Home { tim_clock: Some(clock), ..Home::of_draft(&draft.connection)? };
        home.save(&draft.connection, &INSIKA)?;
        draft.publish_journal()?;
        let connection = store::open(path, &INSIKA)?.for_signing(options.state_folder);
        Self::new(path, options.clock, Inner { connection, client: Some(client), new_spec: None })
    }

    /// Opens a journal, and touches no card yet. Any can be read and exported; [`Self::standing`]
    /// tells whether it signs.
    pub fn open(path: &Path, options: TimOptions) -> Result<Self> {
        let connection = store::open(path, &INSIKA)?.for_signing(options.state_folder);
        let stored = connection.query_one("SELECT spec FROM tim", [], |row| row.get(0));
        // A damaged journal can still be exported.
        let stored = stored.unwrap_or_default();
        let (client, new_spec) = reach(options.source, stored, options.access)?;
        Self::new(path, options.clock, Inner { connection, client, new_spec })
    }

    fn new(
        path: &Path,
        clock: Option<Arc<dyn Fn() -> i64 + Send + Sync>>,
        inner: Inner,
    ) -> Result<Self> {
        let real = path.canonicalize();
        let path = real.map_err(|error| JournalError::File(path.into(), Error::Read(error)))?;
        Ok(Self { path, clock, inner: Mutex::new(inner) })
    }

    /// Has the card sign, exactly once, and stores the record.
    pub fn sign(&self, request: &TimRequest) -> Result<TimSigned> {
        let id = request.request_id.as_deref();
        id.map(check_request_id).transpose()?;
        let mut turn = Turn::take(self)?;
        // A repeat needs no card, unless it is the very order that was interrupted.
        let mut recovered = None;
        let mut earlier = turn.earlier(request)?;
        if earlier.is_none() {
            recovered = turn.repair()?;
            earlier = turn.earlier(request)?;
        }
        if let Some(record) = earlier {
            return Ok(TimSigned { record, repeated: true, recovered });
        }
        let time = turn.clock.choose(request, clock::read(self.clock.as_deref()))?;
        Ok(TimSigned { record: turn.sign(&request.order, time, id)?, repeated: false, recovered })
    }

    /// Finds out what became of an interrupted order, if there is one. Gives its record, now stored,
    /// if the card signed it. Call it at the start to print that receipt.
    pub fn repair(&self) -> Result<Option<Record>> {
        match self.state()?.is_pending() {
            true => Turn::take(self)?.repair(),
            false => Ok(None),
        }
    }

    /// Goes on from where the card stands, after [`TimError::ForeignNumber`] or
    /// [`TimError::AnswerGone`]. Returns whether there was a gap. An audit will report it.
    pub fn accept_gap(&self) -> Result<bool> {
        Turn::take(self)?.accept_gap()
    }

    /// What the card tells about itself. [`State::check`] compares that with the journal.
    pub fn survey(&self) -> Result<Survey> {
        Ok(self.lock().client.as_mut().ok_or(JournalError::NoCard)?.survey()?)
    }

    /// The card's sums, unsigned and not stored: over its life, or from one month to another, of
    /// which at least one must be among the card's.
    pub fn sums(
        &self,
        months: Option<(Month, Month)>,
        corrupt: CorruptMonths,
    ) -> Result<DailyReport> {
        let mut turn = Turn::take(self)?;
        // This report replaces the answer that a repair would need.
        turn.repair()?;
        let Survey { status, booked, .. } = turn.client()?.survey()?;
        if let Err(other @ TimError::OtherCard(..)) = turn.state.check(&status) {
            return Err(other.into());
        }
        // The card checks every date, and its sums must be readable after it has expired.
        let own = |month: Month| month.max(booked.first).min(status.last_month);
        let mut time = turn.clock.local(clock::read(self.clock.as_deref()).0)?;
        let month = own(time.date().month());
        if month != time.date().month() {
            time = format!("{month}-01T00:00").parse().map_err(TimError::from)?;
        }
        let request = match months {
            Some((first, last)) if first <= status.last_month && last >= booked.first => {
                ReportRequest::Span(time, own(first), own(last), corrupt)
            }
            Some((first, last)) => ReportRequest::Span(time, first, last, corrupt),
            None => ReportRequest::Unsigned(time, corrupt),
        };
        match turn.client()?.run(&Command::Report(request))? {
            Answer::Report(report) => Ok(report),
            _ => Err(TimError::NotATim.into()),
        }
    }

    /// What the journal knows of its card. This needs no card.
    pub fn state(&self) -> Result<State> {
        Ok(rows::load_state(&self.lock().connection)?.0)
    }

    /// The record with this number, or the last one of its kind.
    pub fn record(&self, sequence: Sequence, number: Option<u32>) -> Result<Option<Record>> {
        let condition = "WHERE is_report = ?1 AND number <= ?2 ORDER BY number DESC LIMIT 1";
        let values = (sequence == Sequence::Reports, number.unwrap_or(u32::MAX));
        let find = |connection: &_| rows::find(connection, condition, values);
        let found = self.lock().connection.read_durable(find)?;
        Ok(found.filter(|record| number.is_none_or(|number| record.sequence() == number)))
    }

    /// The record that was made for a request id. None if there is none. It has nothing signed, but
    /// if that very order was interrupted, it needs the card to learn what became of it.
    pub fn look_up(&self, request_id: &str) -> Result<Option<Record>> {
        check_request_id(request_id)?;
        let (_, pending) = self.lock().connection.read_durable(rows::load_state)?;
        if pending.as_deref() == Some(request_id) {
            self.repair()?;
        }
        self.lock().connection.read_durable(|connection| rows::of_request(connection, request_id))
    }

    /// A connection of its own to the same file, so that other threads can book meanwhile.
    pub(super) fn reader(&self) -> Result<Store> {
        self.lock().connection.reader()
    }

    /// A panic in a caller's card leaves the order noted, as a crash would.
    fn lock(&self) -> MutexGuard<'_, Inner> {
        self.inner.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The client, and its SPEC if that is not the stored one.
fn reach(
    source: TimSource,
    stored: Option<String>,
    access: CardOptions,
) -> Result<(Option<Client>, Option<String>)> {
    let spec = match source {
        TimSource::Card(card) => return Ok((Some(Client::new(card)), None)),
        TimSource::Spec(spec) => Some(card::absolute_spec(&spec).map_err(JournalError::System)?),
        TimSource::Stored => stored.clone(),
    };
    let card = spec.as_ref().map(|spec| card::open(spec, access)).transpose();
    let card = card.map_err(JournalError::System)?;
    Ok((card.map(Client::new), spec.filter(|spec| Some(spec) != stored.as_ref())))
}

impl std::fmt::Debug for TimJournal {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("TimJournal").field("path", &self.path).finish_non_exhaustive()
    }
}
