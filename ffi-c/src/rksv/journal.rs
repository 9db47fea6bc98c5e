//! The register with its journal in one file: opening it, selling, and its devices.

use std::sync::Arc;

use tillseal_bridge::journal::{Handle, NewJournal};
use tillseal_core::rksv::Serial;
use tillseal_host::journal::{Booked, DeviceStatus, Journal, KeyStorage, Options, Order, Status};

use crate::prelude::*;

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

pub(crate) unsafe fn read_options(
    options: *const tillseal_rksv_journal_options,
) -> Result<Options> {
    let (options, mut read) = (args::options(options, "options")?, Options::default());
    let access = Access::read(options.access)?;
    (read.aes_key, read.state_folder) = (text!(options.aes_key), text!(options.state_folder));
    (read.timeout, read.pin_folder) = (access.timeout, access.pin_folder.clone());
    let password = access.terminal_password.clone();
    read.terminal_password = Some(Arc::new(move |_| password.clone()));
    read.secret = Some(Arc::new(move |serial| access.secret(serial.map(Serial::as_str))));
    if let Some(clock) = options.clock {
        let context = Context(options.context);
        read.clock = Some(Arc::new(move || clock(context.get())));
    }
    Ok(read)
}

/// The journal holds the AES key, and so do its backups.
pub const TILLSEAL_RKSV_KEY_STORAGE_JOURNAL: c_int = 0;
/// You hold it, and pass it in the options each time.
pub const TILLSEAL_RKSV_KEY_STORAGE_CALLER: c_int = 1;

choices! { KeyStorage { Journal: TILLSEAL_RKSV_KEY_STORAGE_JOURNAL, Caller: TILLSEAL_RKSV_KEY_STORAGE_CALLER } }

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

pub(crate) unsafe fn read_setup(
    setup: *const tillseal_rksv_setup,
    options: *const tillseal_rksv_journal_options,
) -> Result<(NewJournal, Options)> {
    let (setup, mut options) = (args::growable(setup, "setup")?, read_options(options)?);
    options.aes_key = Option::or(text!(setup.aes_key), options.aes_key);
    let new = NewJournal {
        device: tillseal_rksv_device::for_journal(setup.device)?,
        key_storage: args::choice(setup.key_storage, "setup.key_storage")?,
        counter_bytes: args::given(setup.counter_bytes),
        start_receipt_id: text!(setup.start_receipt_id),
    };
    Ok((new, options))
}

/// [host] A register with its receipts in one file. A receipt is durable before you see it, threads
/// and processes take turns, and no number repeats. If a signer's callback hangs, the sale is stored
/// as an outage receipt at the time-out, and other threads go on; its own call returns with the callback.
pub struct tillseal_rksv_journal(pub(crate) Handle<Journal>);

impl AsRef<Handle<Journal>> for tillseal_rksv_journal {
    fn as_ref(&self) -> &Handle<Journal> {
        &self.0
    }
}

impl ToC<tillseal_rksv_booking> for Booked {
    fn to_c(&self, arena: &mut Arena) -> tillseal_rksv_booking {
        let Self { preceding, requested, failures, due, repeated } = self;
        let receipts = preceding.iter().chain([requested]);
        let booking = tillseal_rksv_booking::new(receipts, failures, due, arena);
        tillseal_rksv_booking { repeated: (*repeated).into(), ..booking }
    }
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
        let (new, options) = read_setup(setup, options)?;
        Ok(tillseal_rksv_journal(Handle::create(text!(path), text!(register_id), new, options)?.0))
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
        let options = read_options(options)?;
        Handle::at(text!(path), |path| Journal::open(path, options)).map(tillseal_rksv_journal)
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
    give(booking, || {
        let request = args::growable(request, "request")?;
        let mut order = Order::from(tillseal_rksv_request::read(&request)?);
        (order.request_id, order.record) = (text!(request.request_id), text!(request.record));
        with(journal, |it| Ok(it.book(&order)?))
    })
}

/// [host] A stored receipt, to print it again: the one with this number, or the last for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_rksv_journal_receipt(
    journal: *mut tillseal_rksv_journal,
    receipt_id: *const c_char,
    booking: *mut *mut tillseal_rksv_booking,
) -> c_int {
    give(booking, || with(journal, |it| Ok(it.receipt(Option::as_ref(&text!(receipt_id)))?)))
}

/// [host] The booking that was made for a request id, or NULL if there is none. It books nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_rksv_journal_look_up(
    journal: *mut tillseal_rksv_journal,
    request_id: *const c_char,
    booking: *mut *mut tillseal_rksv_booking,
) -> c_int {
    give_optional(booking, || with(journal, |it| Ok(it.look_up(text!(request_id))?)))
}

/// [host] Whether the journal signs in this file, as a TILLSEAL_STANDING_ constant.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_rksv_journal_standing(
    journal: *mut tillseal_rksv_journal,
    standing: *mut c_int,
) -> c_int {
    tell(standing, || with(journal, |it| Ok(Arena::default().put(&it.standing()?))))
}

/// [host] Makes this file the one in which the journal signs, after it was copied, put back or handed
/// over, and begins a new series of numbers. Call it only when a person says that this is the newest
/// file: if it lacks receipts, the chain forks.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_rksv_journal_adopt(journal: *mut tillseal_rksv_journal) -> c_int {
    guard(|| with(journal, |it| Ok(it.adopt()?)))
}

/// [host] Marks the journal as going on elsewhere. This file, and any copy that is now made of it,
/// signs nothing until it is adopted.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_rksv_journal_hand_over(
    journal: *mut tillseal_rksv_journal,
) -> c_int {
    guard(|| with(journal, |it| Ok(it.hand_over()?)))
}

/// [host] Where the register stands now.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_rksv_journal_status(
    journal: *mut tillseal_rksv_journal,
    status: *mut *mut tillseal_rksv_status,
) -> c_int {
    produce(status, |arena| {
        let Status { state, due, devices, is_backup, .. } = with(journal, |it| Ok(it.status()?))?;
        let status = tillseal_rksv_status::new(&state, &due, &devices, device_status, arena);
        Ok(tillseal_rksv_status { is_backup: is_backup.into(), ..status })
    })
}

/// [host] Notes that the owner has met the duty with this name by hand.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_rksv_journal_settle(
    journal: *mut tillseal_rksv_journal,
    name: *const c_char,
) -> c_int {
    guard(|| with(journal, |it| Ok(it.settle(&[text!(name)])?)))
}

/// [host] Settles the one yearly check, outage or end of an outage that is due. It fails with
/// "register.duty" if there are several.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_rksv_journal_acknowledge(
    journal: *mut tillseal_rksv_journal,
) -> c_int {
    guard(|| with(journal, |it| Ok(it.acknowledge()?)))
}

/// [host] The AES key in base64, which the owner enters in FinanzOnline.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_rksv_journal_aes_key(
    journal: *mut tillseal_rksv_journal,
    aes_key: *mut *mut c_char,
) -> c_int {
    produce_text(aes_key, || with(journal, |it| Ok(it.aes_key()?.to_base64())))
}

/// [host] Tells a journal whose AES key lies in a file of its own where that file is now.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_rksv_journal_set_aes_key_file(
    journal: *mut tillseal_rksv_journal,
    path: *const c_char,
) -> c_int {
    guard(|| with(journal, |it| Ok(it.set_aes_key_file(text!(path))?)))
}

/// [host] Allows each of this journal's devices that refused its PIN or password one more try. Call it
/// only when a person asks for it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_rksv_journal_reset_refused_pins(
    journal: *mut tillseal_rksv_journal,
) -> c_int {
    guard(|| with(journal, |it| Ok(it.reset_refused_pins()?)))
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
        let (serial, signer): (Option<Serial>, _) =
            (text!(serial), tillseal_rksv_signer::share(signer)?);
        args::reference(journal, "journal")?
            .0
            .attach_signer(serial.as_ref(), |_| Ok(Box::new(signer)))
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
        with(journal, |it| Ok(it.add_device(device, replace != 0)?))
    })
}

/// [host] Takes a device out of service for good.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_rksv_journal_retire_device(
    journal: *mut tillseal_rksv_journal,
    serial: *const c_char,
) -> c_int {
    guard(|| with(journal, |it| Ok(it.retire_device(&text!(serial))?)))
}
