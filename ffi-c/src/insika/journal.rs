//! The records of one TIM in one file.

use std::ffi::{c_char, c_int, c_uint};
use std::path::Path;

use tillseal_core::insika::Sequence;
use tillseal_host::journal::{JournalError, TimJournal, TimOptions, TimRequest, TimSource};

use super::client::{tillseal_insika_card_status, tillseal_insika_info};
use super::order::tillseal_insika_order;
use super::record::tillseal_insika_record;
use crate::access::{Access, tillseal_access};
use crate::boundary::args::{self, growable_after};
use crate::boundary::{Failure, Locked, guard, produce, produce_optional};
use crate::card::tillseal_card;
use crate::rksv::booking::CLOCKS;
use crate::standing;

/// Where a journal's TIM is. With neither `card` nor `spec`, or NULL in its place, it is at the SPEC
/// that the journal remembers.
#[repr(C)]
pub struct tillseal_insika_journal_options {
    /// Set by TILLSEAL_INIT.
    pub struct_size: usize,
    /// Any card. Pass it again each time.
    pub card: *mut tillseal_card,
    /// Or a card's SPEC.
    pub spec: *const c_char,
    /// For a card with a SPEC.
    pub access: *const tillseal_access,
    /// Whether a new journal may begin with a card that has signed for another.
    pub take_over: c_int,
    /// The time zone of a new journal, such as "Europe/Berlin". The default is the system's.
    pub time_zone: *const c_char,
    /// As in tillseal_rksv_journal_options.
    pub state_folder: *const c_char,
}

growable_after!(tillseal_insika_journal_options.take_over);

/// [host] The records of one TIM in one file. Each order is signed exactly once, even after a crash.
pub struct tillseal_insika_journal(Locked<TimJournal>);

impl tillseal_insika_journal {
    unsafe fn at(
        path: *const c_char,
        options: *const tillseal_insika_journal_options,
        open: impl FnOnce(&Path, TimOptions) -> Result<TimJournal, JournalError>,
    ) -> Result<Self, Failure> {
        let (path, given) = (args::text(path, "path")?, args::options(options, "options")?);
        let source = match (given.card.is_null(), args::optional_text(given.spec, "options.spec")?)
        {
            (true, None) => TimSource::Stored,
            (true, Some(spec)) => TimSource::Spec(spec.into()),
            (false, None) => TimSource::Card(Box::new(tillseal_card::share(given.card)?)),
            (false, Some(_)) => {
                return Err(Failure::value("Set options.card or options.spec, not both."));
            }
        };
        let mut options = TimOptions::from(source);
        options.access = Access::read(given.access)?.card_options();
        options.take_over = given.take_over != 0;
        options.time_zone =
            args::optional_text(given.time_zone, "options.time_zone")?.map(Into::into);
        options.state_folder =
            args::optional_text(given.state_folder, "options.state_folder")?.map(Into::into);
        let opened = open(path.as_ref(), options).map_err(|error| Failure::from(error).about(path));
        Ok(Self(Locked::new(opened?)))
    }

    unsafe fn with<T>(
        journal: *const Self,
        work: impl FnOnce(&TimJournal) -> Result<T, JournalError>,
    ) -> Result<T, Failure> {
        args::reference(journal, "journal")?.0.with(|journal| Ok(work(journal)?))
    }
}

/// [host] Makes a journal for the card that `options` name. It never replaces a file.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_insika_journal_create(
    path: *const c_char,
    options: *const tillseal_insika_journal_options,
    journal: *mut *mut tillseal_insika_journal,
) -> c_int {
    produce(journal, |_| tillseal_insika_journal::at(path, options, TimJournal::create))
}

/// [host] Opens a journal, and touches no card yet.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_insika_journal_open(
    path: *const c_char,
    options: *const tillseal_insika_journal_options,
    journal: *mut *mut tillseal_insika_journal,
) -> c_int {
    produce(journal, |_| tillseal_insika_journal::at(path, options, TimJournal::open))
}

/// [host] Makes a new journal at `path` from a backup.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_insika_journal_restore(
    backup: *const c_char,
    path: *const c_char,
    options: *const tillseal_insika_journal_options,
    journal: *mut *mut tillseal_insika_journal,
) -> c_int {
    produce(journal, |_| {
        let backup = args::text(backup, "backup")?;
        tillseal_insika_journal::at(path, options, |path, options| {
            TimJournal::restore(backup.as_ref(), path, &[], options)
        })
    })
}

/// [host] Has the card sign, and stores the record.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_insika_journal_sign(
    journal: *mut tillseal_insika_journal,
    order: *const tillseal_insika_order,
    record: *mut *mut tillseal_insika_record,
) -> c_int {
    produce(record, |arena| {
        let given = args::growable(order, "order")?;
        let mut request = TimRequest::from(given.read()?);
        request.time = args::optional_parsed(given.time, "order.time")?;
        request.request_id =
            args::optional_text(given.request_id, "order.request_id")?.map(Into::into);
        request.clock = args::choice(CLOCKS, given.clock, "order.clock")?;
        request.clock_limit_days = Some(given.clock_limit_days).filter(|days| *days != 0);
        let signed = tillseal_insika_journal::with(journal, |journal| journal.sign(&request))?;
        let mut record = tillseal_insika_record::new(&signed.record, arena);
        record.repeated = signed.repeated.into();
        if let Some(recovered) = &signed.recovered {
            let recovered = tillseal_insika_record::new(recovered, arena);
            record.recovered = arena.one(recovered);
        }
        Ok(record)
    })
}

/// [host] Finds out what became of an interrupted order. Gives its record, now stored, or NULL. Call
/// it at the start, to print that receipt.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_insika_journal_repair(
    journal: *mut tillseal_insika_journal,
    record: *mut *mut tillseal_insika_record,
) -> c_int {
    produce_optional(record, |arena| {
        let found = tillseal_insika_journal::with(journal, TimJournal::repair)?;
        Ok(found.map(|record| tillseal_insika_record::new(&record, arena)))
    })
}

/// [host] The stored transaction or report with this number, or the last for 0. NULL if there is none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_insika_journal_record(
    journal: *mut tillseal_insika_journal,
    is_report: c_int,
    number: c_uint,
    record: *mut *mut tillseal_insika_record,
) -> c_int {
    produce_optional(record, |arena| {
        let sequence = if is_report != 0 { Sequence::Reports } else { Sequence::Transactions };
        let number = (number != 0).then_some(number);
        let found =
            tillseal_insika_journal::with(journal, |journal| journal.record(sequence, number))?;
        Ok(found.map(|record| tillseal_insika_record::new(&record, arena)))
    })
}

/// [host] The record that was made for a request id, or NULL if there is none. It has nothing signed,
/// but needs the card if that very order was interrupted.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_insika_journal_look_up(
    journal: *mut tillseal_insika_journal,
    request_id: *const c_char,
    record: *mut *mut tillseal_insika_record,
) -> c_int {
    produce_optional(record, |arena| {
        let id = args::text(request_id, "request_id")?;
        let found = tillseal_insika_journal::with(journal, |journal| journal.look_up(id))?;
        Ok(found.map(|record| tillseal_insika_record::new(&record, arena)))
    })
}

/// [host] Whether the journal signs in this file, as a TILLSEAL_STANDING_ constant.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_insika_journal_standing(
    journal: *mut tillseal_insika_journal,
    standing: *mut c_int,
) -> c_int {
    standing::tell(standing, || tillseal_insika_journal::with(journal, TimJournal::standing))
}

/// [host] Makes this file the one in which the journal signs, after it was copied, put back or handed
/// over. Call it only when a person says that this is the newest file.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_insika_journal_adopt(
    journal: *mut tillseal_insika_journal,
) -> c_int {
    guard(|| tillseal_insika_journal::with(journal, TimJournal::adopt))
}

/// [host] As tillseal_rksv_journal_hand_over.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_insika_journal_hand_over(
    journal: *mut tillseal_insika_journal,
) -> c_int {
    guard(|| tillseal_insika_journal::with(journal, TimJournal::hand_over))
}

/// [host] Checks the records, and writes a copy that only exports to a new file.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_insika_journal_backup(
    journal: *mut tillseal_insika_journal,
    path: *const c_char,
) -> c_int {
    guard(|| {
        let path = args::text(path, "path")?;
        tillseal_insika_journal::with(journal, |journal| journal.backup(path.as_ref()))
    })
}

/// [host] Dates further records in the zone of this name, such as "Europe/Berlin".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_insika_journal_set_time_zone(
    journal: *mut tillseal_insika_journal,
    name: *const c_char,
) -> c_int {
    guard(|| {
        let name = args::text(name, "name")?;
        tillseal_insika_journal::with(journal, |journal| journal.set_time_zone(name))
    })
}

/// [host] As tillseal_insika_client_accept_gap.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_insika_journal_accept_gap(
    journal: *mut tillseal_insika_journal,
) -> c_int {
    guard(|| tillseal_insika_journal::with(journal, TimJournal::accept_gap).map(drop))
}

/// [host] What the journal knows of its card.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_insika_journal_info(
    journal: *mut tillseal_insika_journal,
    info: *mut *mut tillseal_insika_info,
) -> c_int {
    produce(info, |arena| {
        Ok(tillseal_insika_info::new(
            &tillseal_insika_journal::with(journal, TimJournal::state)?,
            arena,
        ))
    })
}

/// [host] Asks the card.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_insika_journal_status(
    journal: *mut tillseal_insika_journal,
    status: *mut *mut tillseal_insika_card_status,
) -> c_int {
    produce(status, |arena| {
        let survey = tillseal_insika_journal::with(journal, TimJournal::survey)?;
        Ok(tillseal_insika_card_status::new(&survey.status, arena))
    })
}

/// [host] Writes the records from one day to another, such as "2026-01-01", as XML. NULL leaves that
/// end open. If `is_pending` holds afterwards, an interrupted order is not in the export. A damaged
/// journal gives "journal.export_incomplete", after all that is readable was written.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_insika_journal_export(
    journal: *mut tillseal_insika_journal,
    path: *const c_char,
    from: *const c_char,
    until: *const c_char,
) -> c_int {
    guard(|| {
        let path = args::text(path, "path")?;
        let (from, until) =
            (args::optional_parsed(from, "from")?, args::optional_parsed(until, "until")?);
        tillseal_insika_journal::with(journal, |journal| {
            journal.export(path.as_ref(), from, until).map(drop)
        })
    })
}
