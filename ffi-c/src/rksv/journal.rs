//! The register with its journal in one file: opening it, selling, and its devices.

use std::ffi::{c_char, c_int, c_void};
use std::path::Path;
use std::sync::Arc;

use tillseal_core::rksv::Serial;
use tillseal_host::journal::{
    Booked, DeviceStatus, Journal, JournalError, KeyStorage, Options, Order, Setup,
};

use super::booking::{tillseal_rksv_booking, tillseal_rksv_request};
use super::device::tillseal_rksv_device;
use super::signer::tillseal_rksv_signer;
use super::status::{tillseal_rksv_device_status, tillseal_rksv_status};
use crate::access::{Access, tillseal_access};
use crate::boundary::args::{self, growable_after};
use crate::boundary::{
    Arena, Context, Failure, Result, Shared, guard, language, produce, produce_optional,
    produce_text,
};
use crate::standing;
use crate::values::tillseal_int64;

/// What a journal needs each time it is opened. NULL in its place gives the defaults.
#[repr(C)]
pub struct tillseal_rksv_journal_options {
    /// Set by TILLSEAL_INIT.
    pub struct_size: usize,
    /// For the devices that have a SPEC.
    pub access: *const tillseal_access,
    /// The AES key, if the journal does not hold it.
    pub aes_key: *const c_char,
    /// Gives the present, in seconds since 1970. The default is the system's clock.
    pub clock: Option<unsafe extern "C" fn(context: *mut c_void) -> tillseal_int64>,
    /// Passed to `clock`.
    pub context: *mut c_void,
    /// Where the journal notes how far it has come, so that it notices an older state of itself. The
    /// default is tillseal in the user's folder for state.
    pub state_folder: *const c_char,
}

growable_after!(tillseal_rksv_journal_options.context);

impl tillseal_rksv_journal_options {
    pub(super) unsafe fn read(options: *const Self) -> Result<Options> {
        let (given, mut options) = (args::options(options, "options")?, Options::default());
        let access = Access::read(given.access)?;
        options.aes_key = args::optional_parsed(given.aes_key, "options.aes_key")?;
        (options.timeout, options.pin_folder) = (access.timeout, access.pin_folder.clone());
        options.state_folder =
            args::optional_text(given.state_folder, "options.state_folder")?.map(Into::into);
        let password = access.terminal_password.clone();
        options.terminal_password = Some(Arc::new(move |_| password.clone()));
        options.secret = Some(Arc::new(move |serial| access.secret(serial.map(Serial::as_str))));
        if let Some(clock) = given.clock {
            let context = Context::new(given.context);
            options.clock = Some(Arc::new(move || clock(context.get())));
        }
        Ok(options)
    }
}

/// The journal holds the AES key, and so do its backups.
pub const TILLSEAL_RKSV_KEY_STORAGE_JOURNAL: c_int = 0;
/// You hold it, and pass it in the options each time.
pub const TILLSEAL_RKSV_KEY_STORAGE_CALLER: c_int = 1;

const KEY_STORAGES: &[(c_int, KeyStorage)] = &[
    (TILLSEAL_RKSV_KEY_STORAGE_JOURNAL, KeyStorage::Journal),
    (TILLSEAL_RKSV_KEY_STORAGE_CALLER, KeyStorage::Caller),
];

/// What a new journal is made from.
#[repr(C)]
pub struct tillseal_rksv_setup {
    /// Set by TILLSEAL_INIT.
    pub struct_size: usize,
    /// Its first signing device, which must be reachable.
    pub device: *const tillseal_rksv_device,
    /// Its AES key, in base64 or hexadecimal. The default is a new random one.
    pub aes_key: *const c_char,
    /// The till's own number for the start receipt.
    pub start_receipt_id: *const c_char,
    /// The length of the counter, from 5 to 16. The default is 8.
    pub counter_bytes: usize,
    /// A TILLSEAL_RKSV_KEY_STORAGE_ constant.
    pub key_storage: c_int,
}

growable_after!(tillseal_rksv_setup.key_storage);

impl tillseal_rksv_setup {
    pub(super) unsafe fn read(setup: *const Self) -> Result<Setup> {
        let given = args::growable(setup, "setup")?;
        let mut setup = Setup::new(tillseal_rksv_device::for_journal(given.device)?)?;
        setup.key_storage = args::choice(KEY_STORAGES, given.key_storage, "setup.key_storage")?;
        // A random key that nobody holds would be lost at once.
        if given.key_storage == TILLSEAL_RKSV_KEY_STORAGE_CALLER || !given.aes_key.is_null() {
            setup.aes_key = args::parsed(given.aes_key, "setup.aes_key")?;
        }
        if given.counter_bytes != 0 {
            setup.counter_bytes = given.counter_bytes;
        }
        setup.start_receipt_id =
            args::optional_parsed(given.start_receipt_id, "setup.start_receipt_id")?;
        Ok(setup)
    }
}

/// [host] A register with its receipts in one file. A receipt is durable before you see it, threads
/// and processes take turns, and no number repeats. If a signer's callback hangs, the sale is stored
/// as an outage receipt at the time-out, and other threads go on; its own call returns with the callback.
pub struct tillseal_rksv_journal(Shared<Journal>);

impl tillseal_rksv_journal {
    /// Opens or makes the journal at `path`. An error names the file.
    pub(super) unsafe fn at(
        path: *const c_char,
        open: impl FnOnce(&Path) -> std::result::Result<Journal, JournalError>,
    ) -> Result<Self> {
        let path = args::text(path, "path")?;
        let journal = open(path.as_ref()).map_err(|error| Failure::from(error).about(path))?;
        Ok(Self(Shared::new(journal)))
    }

    pub(super) unsafe fn with<T>(
        journal: *const Self,
        work: impl FnOnce(&Journal) -> std::result::Result<T, JournalError>,
    ) -> Result<T> {
        args::reference(journal, "journal")?.0.with(|journal| Ok(work(journal)?))
    }
}

fn booking_of(booked: Booked, arena: &mut Arena) -> tillseal_rksv_booking {
    let Booked { preceding, requested, failures, due, repeated, .. } = booked;
    let booking = tillseal_rksv_booking::new(preceding, requested, &failures, &due, None, arena);
    tillseal_rksv_booking { repeated: repeated.into(), ..booking }
}

fn device_status(status: &DeviceStatus, arena: &mut Arena) -> tillseal_rksv_device_status {
    tillseal_rksv_device_status {
        spec: arena.optional_text(status.spec.as_ref()),
        failure_code: arena.optional_text(status.failure_code()),
        warning: arena.optional_text(status.warning(language())),
        failure_message: arena.optional_text(status.failure_message(language())),
        ..tillseal_rksv_device_status::new(&status.device, arena)
    }
}

/// [host] Makes a journal with its start receipt, which tillseal_rksv_journal_receipt then gives. It
/// never replaces a file, and makes none if that receipt cannot be signed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_rksv_journal_create(
    path: *const c_char,
    register_id: *const c_char,
    setup: *const tillseal_rksv_setup,
    options: *const tillseal_rksv_journal_options,
    journal: *mut *mut tillseal_rksv_journal,
) -> c_int {
    produce(journal, |_| {
        let (id, setup) =
            (args::parsed(register_id, "register_id")?, tillseal_rksv_setup::read(setup)?);
        let options = tillseal_rksv_journal_options::read(options)?;
        tillseal_rksv_journal::at(path, |path| Ok(Journal::create(path, id, setup, options)?.0))
    })
}

/// [host] Opens a journal or a backup. If there is no file, the code is "journal.missing".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_rksv_journal_open(
    path: *const c_char,
    options: *const tillseal_rksv_journal_options,
    journal: *mut *mut tillseal_rksv_journal,
) -> c_int {
    produce(journal, |_| {
        let options = tillseal_rksv_journal_options::read(options)?;
        tillseal_rksv_journal::at(path, |path| Journal::open(path, options))
    })
}

/// [host] Makes a receipt and stores it. While no device signs, a sale still succeeds, as an outage
/// receipt.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_rksv_journal_book(
    journal: *mut tillseal_rksv_journal,
    request: *const tillseal_rksv_request,
    booking: *mut *mut tillseal_rksv_booking,
) -> c_int {
    produce(booking, |arena| {
        let given = args::growable(request, "request")?;
        let mut order = Order::from(given.read()?);
        order.request_id =
            args::optional_text(given.request_id, "request.request_id")?.map(Into::into);
        order.record = args::optional_text(given.record, "request.record")?.map(Into::into);
        Ok(booking_of(tillseal_rksv_journal::with(journal, |journal| journal.book(&order))?, arena))
    })
}

/// [host] A stored receipt, to print it again: the one with this number, or the last for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_rksv_journal_receipt(
    journal: *mut tillseal_rksv_journal,
    receipt_id: *const c_char,
    booking: *mut *mut tillseal_rksv_booking,
) -> c_int {
    produce(booking, |arena| {
        let id = args::optional_parsed(receipt_id, "receipt_id")?;
        let booked = tillseal_rksv_journal::with(journal, |journal| journal.receipt(id.as_ref()))?;
        Ok(booking_of(booked, arena))
    })
}

/// [host] The booking that was made for a request id, or NULL if there is none. It books nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_rksv_journal_look_up(
    journal: *mut tillseal_rksv_journal,
    request_id: *const c_char,
    booking: *mut *mut tillseal_rksv_booking,
) -> c_int {
    produce_optional(booking, |arena| {
        let id = args::text(request_id, "request_id")?;
        let found = tillseal_rksv_journal::with(journal, |journal| journal.look_up(id))?;
        Ok(found.map(|booked| booking_of(booked, arena)))
    })
}

/// [host] Whether the journal signs in this file, as a TILLSEAL_STANDING_ constant.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_rksv_journal_standing(
    journal: *mut tillseal_rksv_journal,
    standing: *mut c_int,
) -> c_int {
    standing::tell(standing, || tillseal_rksv_journal::with(journal, Journal::standing))
}

/// [host] Makes this file the one in which the journal signs, after it was copied, put back or handed
/// over, and begins a new series of numbers. Call it only when a person says that this is the newest
/// file: if it lacks receipts, the chain forks.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_rksv_journal_adopt(journal: *mut tillseal_rksv_journal) -> c_int {
    guard(|| tillseal_rksv_journal::with(journal, Journal::adopt))
}

/// [host] Marks the journal as going on elsewhere. This file, and any copy that is now made of it,
/// signs nothing until it is adopted.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_rksv_journal_hand_over(
    journal: *mut tillseal_rksv_journal,
) -> c_int {
    guard(|| tillseal_rksv_journal::with(journal, Journal::hand_over))
}

/// [host] Where the register stands now.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_rksv_journal_status(
    journal: *mut tillseal_rksv_journal,
    status: *mut *mut tillseal_rksv_status,
) -> c_int {
    produce(status, |arena| {
        let found = tillseal_rksv_journal::with(journal, Journal::status)?;
        let status = tillseal_rksv_status::new(
            &found.state,
            &found.due,
            &found.devices,
            device_status,
            arena,
        );
        Ok(tillseal_rksv_status { is_backup: found.is_backup.into(), ..status })
    })
}

/// [host] Notes that the owner has met the duty with this name by hand.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_rksv_journal_settle(
    journal: *mut tillseal_rksv_journal,
    name: *const c_char,
) -> c_int {
    guard(|| {
        let name = args::text(name, "name")?;
        tillseal_rksv_journal::with(journal, |journal| journal.settle(&[name])).map(drop)
    })
}

/// [host] Settles the one yearly check, outage or end of an outage that is due. It fails with
/// "register.duty" if there are several.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_rksv_journal_acknowledge(
    journal: *mut tillseal_rksv_journal,
) -> c_int {
    guard(|| tillseal_rksv_journal::with(journal, Journal::acknowledge).map(drop))
}

/// [host] The AES key in base64, which the owner enters in FinanzOnline.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_rksv_journal_aes_key(
    journal: *mut tillseal_rksv_journal,
    aes_key: *mut *mut c_char,
) -> c_int {
    produce_text(
        aes_key,
        || Ok(tillseal_rksv_journal::with(journal, Journal::aes_key)?.to_base64()),
    )
}

/// [host] Tells a journal whose AES key lies in a file of its own where that file is now.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_rksv_journal_set_aes_key_file(
    journal: *mut tillseal_rksv_journal,
    path: *const c_char,
) -> c_int {
    guard(|| {
        let path = args::text(path, "path")?;
        tillseal_rksv_journal::with(journal, |journal| journal.set_aes_key_file(path.as_ref()))
    })
}

/// [host] Allows each of this journal's devices that refused its PIN or password one more try. Call it
/// only when a person asks for it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_rksv_journal_reset_refused_pins(
    journal: *mut tillseal_rksv_journal,
) -> c_int {
    guard(|| tillseal_rksv_journal::with(journal, Journal::reset_refused_pins).map(drop))
}

/// [host] Lets `signer` sign for the device with this serial, until the journal is freed. NULL for the
/// serial means the first that was registered with a `signer`. The signer need not be reachable.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_rksv_journal_attach_signer(
    journal: *mut tillseal_rksv_journal,
    serial: *const c_char,
    signer: *mut tillseal_rksv_signer,
) -> c_int {
    guard(|| {
        let wanted: Option<Serial> = args::optional_parsed(serial, "serial")?;
        let signer = Box::new(tillseal_rksv_signer::share(signer)?);
        let device =
            tillseal_rksv_journal::with(journal, |it| it.attachable_device(wanted.as_ref()))?;
        let device = device.ok_or_else(|| {
            Failure::value("serial is NULL, but no device was registered with a signer.")
        })?;
        tillseal_rksv_journal::with(journal, |it| it.attach_signer(device.serial(), signer))
    })
}

/// [host] Adds a device that signs when those before it fail, or changes how a known one is reached.
/// With `replace` it retires all others: that is a change of certificate.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_rksv_journal_add_device(
    journal: *mut tillseal_rksv_journal,
    device: *const tillseal_rksv_device,
    replace: c_int,
) -> c_int {
    guard(|| {
        let device = tillseal_rksv_device::for_journal(device)?;
        tillseal_rksv_journal::with(journal, |journal| {
            journal.add_device(device, replace != 0).map(drop)
        })
    })
}

/// [host] Takes a device out of service for good.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_rksv_journal_retire_device(
    journal: *mut tillseal_rksv_journal,
    serial: *const c_char,
) -> c_int {
    guard(|| {
        let serial = args::parsed(serial, "serial")?;
        tillseal_rksv_journal::with(journal, |journal| journal.retire_device(&serial))
    })
}
