//! The records of one TIM in one file.

use tillseal_bridge::journal::Handle;
use tillseal_core::insika::Sequence;
use tillseal_host::journal::{JournalError, TimJournal, TimOptions, TimRequest, TimSource};

use crate::prelude::*;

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
    /// For a restore: the paths of exports with records that were made after the backup.
    pub later: *const *const c_char,
    /// How many those are.
    pub later_count: usize,
}

growable_after!(tillseal_insika_journal_options.take_over);

/// [host] The records of one TIM in one file. Each order is signed exactly once, even after a crash.
pub struct tillseal_insika_journal(Handle<TimJournal>);

impl AsRef<Handle<TimJournal>> for tillseal_insika_journal {
    fn as_ref(&self) -> &Handle<TimJournal> {
        &self.0
    }
}

unsafe fn at(
    path: *const c_char,
    options: *const tillseal_insika_journal_options,
    open: impl FnOnce(&Path, TimOptions) -> Result<TimJournal, JournalError>,
) -> Result<tillseal_insika_journal> {
    let (path, options) = (text!(path), args::options(options, "options")?);
    let mut read = TimOptions::from(match (options.card.is_null(), text!(options.spec)) {
        (true, None) => TimSource::Stored,
        (true, Some(spec)) => TimSource::Spec(spec),
        (false, None) => TimSource::Card(Box::new(tillseal_card::share(options.card)?)),
        (false, Some(_)) => return Err(misuse("Set options.card or options.spec, not both.")),
    });
    read.access = Access::read(options.access)?.card_options();
    read.take_over = options.take_over != 0;
    (read.time_zone, read.state_folder) = (text!(options.time_zone), text!(options.state_folder));
    Handle::at(path, |path| open(path, read)).map(tillseal_insika_journal)
}

/// [host] Makes a journal for the card that `options` name. It never replaces a file.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_insika_journal_create(
    path: *const c_char,
    options: *const tillseal_insika_journal_options,
    journal: *mut *mut tillseal_insika_journal,
) -> c_int {
    produce(journal, |_| at(path, options, TimJournal::create))
}

/// [host] Opens a journal, and touches no card yet.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_insika_journal_open(
    path: *const c_char,
    options: *const tillseal_insika_journal_options,
    journal: *mut *mut tillseal_insika_journal,
) -> c_int {
    produce(journal, |_| at(path, options, TimJournal::open))
}

/// [host] Makes a new journal at `path` from a backup, and from the `later` exports in the options.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_insika_journal_restore(
    backup: *const c_char,
    path: *const c_char,
    options: *const tillseal_insika_journal_options,
    journal: *mut *mut tillseal_insika_journal,
) -> c_int {
    produce(journal, |_| {
        let (backup, given) = (text!(backup), args::options(options, "options")?);
        let later = args::texts(given.later, given.later_count, "options.later")?;
        at(path, options, |path, options| TimJournal::restore(backup, path, &later, options))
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
        let order = args::growable(order, "order")?;
        let mut request = TimRequest::from(tillseal_insika_order::read(&order)?);
        (request.time, request.request_id) = (text!(order.time), text!(order.request_id));
        request.clock = args::choice(order.clock, "order.clock")?;
        request.clock_limit_days = args::given(order.clock_limit_days);
        let signed = with(journal, |it| Ok(it.sign(&request)?))?;
        let (repeated, recovered) = (signed.repeated.into(), arena.put(&signed.recovered));
        Ok(tillseal_insika_record { repeated, recovered, ..arena.put(&signed.record) })
    })
}

/// [host] Finds out what became of an interrupted order. Gives its record, now stored, or NULL. Call
/// it at the start, to print that receipt.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_insika_journal_repair(
    journal: *mut tillseal_insika_journal,
    record: *mut *mut tillseal_insika_record,
) -> c_int {
    give_optional(record, || with(journal, |it| Ok(it.repair()?)))
}

/// [host] The stored transaction or report with this number, or the last for 0. NULL if there is none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_insika_journal_record(
    journal: *mut tillseal_insika_journal,
    is_report: c_int,
    number: c_uint,
    record: *mut *mut tillseal_insika_record,
) -> c_int {
    let sequence = if is_report != 0 { Sequence::Reports } else { Sequence::Transactions };
    give_optional(record, || with(journal, |it| Ok(it.record(sequence, args::given(number))?)))
}

/// [host] The record that was made for a request id, or NULL if there is none. It has nothing signed,
/// but needs the card if that very order was interrupted.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_insika_journal_look_up(
    journal: *mut tillseal_insika_journal,
    request_id: *const c_char,
    record: *mut *mut tillseal_insika_record,
) -> c_int {
    give_optional(record, || with(journal, |it| Ok(it.look_up(text!(request_id))?)))
}

/// [host] Whether the journal signs in this file, as a TILLSEAL_STANDING_ constant.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_insika_journal_standing(
    journal: *mut tillseal_insika_journal,
    standing: *mut c_int,
) -> c_int {
    tell(standing, || with(journal, |it| Ok(Arena::default().put(&it.standing()?))))
}

/// [host] Makes this file the one in which the journal signs, after it was copied, put back or handed
/// over. Call it only when a person says that this is the newest file.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_insika_journal_adopt(
    journal: *mut tillseal_insika_journal,
) -> c_int {
    guard(|| with(journal, |it| Ok(it.adopt()?)))
}

/// [host] As tillseal_rksv_journal_hand_over.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_insika_journal_hand_over(
    journal: *mut tillseal_insika_journal,
) -> c_int {
    guard(|| with(journal, |it| Ok(it.hand_over()?)))
}

/// [host] Checks the records, and writes a copy that only exports to a new file.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_insika_journal_backup(
    journal: *mut tillseal_insika_journal,
    path: *const c_char,
) -> c_int {
    guard(|| with(journal, |it| Ok(it.backup(text!(path))?)))
}

/// [host] Dates further records in the zone of this name, such as "Europe/Berlin".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_insika_journal_set_time_zone(
    journal: *mut tillseal_insika_journal,
    name: *const c_char,
) -> c_int {
    guard(|| with(journal, |it| Ok(it.set_time_zone(text!(name))?)))
}

/// [host] As tillseal_insika_client_accept_gap.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_insika_journal_accept_gap(
    journal: *mut tillseal_insika_journal,
) -> c_int {
    guard(|| with(journal, |it| Ok(it.accept_gap()?)))
}

/// [host] What the journal knows of its card.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_insika_journal_info(
    journal: *mut tillseal_insika_journal,
    info: *mut *mut tillseal_insika_info,
) -> c_int {
    give(info, || with(journal, |it| Ok(it.state()?)))
}

/// [host] Asks the card.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_insika_journal_status(
    journal: *mut tillseal_insika_journal,
    status: *mut *mut tillseal_insika_card_status,
) -> c_int {
    give(status, || with(journal, |it| Ok(it.survey()?.status)))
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
    guard(|| with(journal, |it| Ok(it.export(text!(path), text!(from), text!(until))?)))
}
