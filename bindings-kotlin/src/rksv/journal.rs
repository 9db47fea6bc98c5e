//! The register with its journal.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use tillseal_core::rksv::{Serial, register};
use tillseal_host::journal::{self, JournalError, Later};
use tillseal_host::signer::PinFolder;

use super::booking::{Booked, Order, RegisterStatus, Request};
use super::counter::AesKey;
use super::device::{NewDevice, OwnDevices, SignerSource};
use super::receipt::Amounts;
use crate::audit::{Audited, Keys};
use crate::card::PATIENCE;
use crate::error::{Result, TillsealError};
use crate::reentry::Guarded;
use crate::secret::SecretSource;
use crate::standing::Standing;
use crate::values::{LocalFile, WallTime, mirror, narrow, parse_optional};

/// What a journal needs from the app that opens it.
#[derive(uniffi::Record)]
pub struct JournalOptions {
    /// Gives the PIN, password or token of a device that has a SPEC.
    #[uniffi(default)]
    pub secret: Option<Arc<dyn SecretSource>>,
    /// Gives the password of the user in a `sicct:` SPEC.
    #[uniffi(default)]
    pub terminal_password: Option<Arc<dyn SecretSource>>,
    /// The AES key. A new journal gets this one instead of a random one. Later it is needed only if
    /// the journal does not hold it.
    #[uniffi(default)]
    pub aes_key: Option<Arc<AesKey>>,
    /// How long to wait for a signing device, also one of your own. The default is 10 seconds.
    #[uniffi(default)]
    pub timeout: Option<Duration>,
    /// Where refused PINs are marked. The default is the user's folder for state on a desktop, and
    /// beside the journal on a phone.
    #[uniffi(default)]
    pub pin_folder: Option<LocalFile>,
    /// Where the journal notes how far it has come, so that it notices an older state of itself. The
    /// default is the user's folder for state on a desktop.
    #[uniffi(default)]
    pub state_folder: Option<LocalFile>,
    /// Gives the present, in place of the system's clock.
    #[uniffi(default)]
    pub clock: Option<Arc<dyn TillClock>>,
    /// Calls your own signers and cards on the thread that books, for code that is bound to it. If one
    /// hangs, the sale is still stored at the time-out, but its call returns only with the signer.
    #[uniffi(default)]
    pub signers_on_calling_thread: bool,
}

/// A clock of the app's own.
#[uniffi::export(foreign)]
pub trait TillClock: Send + Sync {
    /// The present, in seconds since 1970. It must not throw.
    fn now(&self) -> i64;
}

mirror! {
    /// Where a register's AES key is kept.
    KeyStorage to: journal::KeyStorage {
        /// In the journal, and so in its backups.
        Journal,
        /// With you. Pass it in `JournalOptions.aesKey` now and each time.
        Caller,
    }
}

/// How a new journal is set up.
#[derive(uniffi::Record)]
pub struct JournalSetup {
    /// Where the AES key is kept. The default is in the journal.
    #[uniffi(default)]
    pub key_storage: Option<KeyStorage>,
    /// The length of the counter, from 5 to 16.
    #[uniffi(default = 8)]
    pub counter_bytes: i32,
    /// The till's own number for the start receipt.
    #[uniffi(default)]
    pub start_receipt_id: Option<String>,
}

impl JournalOptions {
    fn core(self, journal: &Path) -> (journal::Options, OwnDevices) {
        let folder = self.pin_folder.map_or_else(|| journal::pin_folder(journal), |given| given.0);
        let mut options = journal::Options::default();
        [options.secret, options.terminal_password] =
            [self.secret, self.terminal_password].map(|source| {
                let source = source?;
                Some(Arc::new(move |serial: Option<&Serial>| {
                    let secret = source.secret(serial.map(|serial| serial.as_str().into()));
                    secret.ok().flatten().map(Into::into)
                }) as _)
            });
        options.aes_key = self.aes_key.map(|key| key.0.clone());
        options.timeout = self.timeout;
        options.state_folder = self.state_folder.map(|folder| folder.0);
        options.clock = self.clock.map(|clock| Arc::new(move || clock.now()) as _);
        options.pin_folder = Some(folder.clone());
        let pins = PinFolder::new(&folder, self.timeout.unwrap_or(PATIENCE));
        (options, OwnDevices { pins, needs_calling_thread: self.signers_on_calling_thread })
    }
}

impl JournalSetup {
    fn core(
        self,
        device: journal::NewDevice,
        options: &journal::Options,
    ) -> Result<journal::Setup> {
        let mut setup = journal::Setup::new(device)?;
        match &options.aes_key {
            Some(key) => setup.aes_key = key.clone(),
            None if self.key_storage == Some(KeyStorage::Caller) => {
                return Err(JournalError::NoAesKey.into());
            }
            None => {}
        }
        setup.key_storage = self.key_storage.map(Into::into).unwrap_or_default();
        setup.counter_bytes = narrow("counterBytes", self.counter_bytes)?;
        setup.start_receipt_id = parse_optional(self.start_receipt_id.as_deref())?;
        Ok(setup)
    }
}

/// An RKSV register with its receipts in one SQLite file. A receipt is durable before you see it.
///
/// Share it between threads, or open it several times; bookings take turns. Each call waits for the
/// disk or for a device, so keep it off the main thread.
#[derive(uniffi::Object)]
pub struct Journal {
    pub(super) journal: Guarded<journal::Journal>,
    own: OwnDevices,
}

#[uniffi::export]
impl Journal {
    /// Makes a journal with its start receipt, which `receipt()` then gives. If that cannot be
    /// signed, no file is made.
    #[uniffi::constructor(default(setup), default(options))]
    pub fn create(
        file: LocalFile,
        register_id: &str,
        device: NewDevice,
        setup: JournalSetup,
        options: JournalOptions,
    ) -> Result<Self> {
        let (options, own) = options.core(&file.0);
        let setup = setup.core(device.core(&own)?, &options)?;
        let (journal, _) = journal::Journal::create(&file.0, register_id.parse()?, setup, options)?;
        Ok(Self { journal: Guarded::new(journal), own })
    }

    /// Opens a journal or a backup, and touches no device. `signer` is attached as by `attachSigner`.
    #[uniffi::constructor(default(signer = None, options))]
    pub fn open(
        file: LocalFile,
        signer: Option<SignerSource>,
        options: JournalOptions,
    ) -> Result<Self> {
        let (options, own) = options.core(&file.0);
        let opened = Self { journal: Guarded::new(journal::Journal::open(&file.0, options)?), own };
        signer.map(|signer| opened.attach_signer(signer, None)).transpose()?;
        Ok(opened)
    }

    /// Lets a signer or a card of your own sign for the device with this serial, while the journal
    /// is open. Without a serial it is the first device that was registered with one of your own.
    #[uniffi::method(default(serial = None))]
    pub fn attach_signer(&self, signer: SignerSource, serial: Option<String>) -> Result<()> {
        let serial: Option<Serial> = parse_optional(serial.as_deref())?;
        self.journal.with(|journal| -> Result<()> {
            let device = journal.attachable_device(serial.as_ref())?.ok_or_else(no_own_device)?;
            let signer = signer.for_device(&device, &self.own)?;
            Ok(journal.attach_signer(device.serial(), signer)?)
        })
    }

    /// Makes the receipt for a sale. While no device signs it still succeeds, as an outage receipt.
    /// A repeated `requestId` gives the receipt already made.
    #[uniffi::method(default(request_id = None))]
    pub fn sale(&self, amounts: Amounts, request_id: Option<String>) -> Result<Booked> {
        let mut order = journal::Order::from(register::Request::from(Request::Sale { amounts }));
        order.request_id = request_id;
        Ok(self.journal.with(|journal| journal.book(&order))?.into())
    }

    /// Makes a receipt of any kind.
    pub fn book(&self, order: Order) -> Result<Booked> {
        let order = order.core()?;
        Ok(self.journal.with(|journal| journal.book(&order))?.into())
    }

    /// A stored receipt, to print it again: the one with this number, or else the last.
    #[uniffi::method(default(receipt_id = None))]
    pub fn receipt(&self, receipt_id: Option<String>) -> Result<Booked> {
        let receipt_id = parse_optional(receipt_id.as_deref())?;
        Ok(self.journal.with(|journal| journal.receipt(receipt_id.as_ref()))?.into())
    }

    /// The receipts that were made for a request id, or null if there are none. It books nothing.
    pub fn look_up(&self, request_id: &str) -> Result<Option<Booked>> {
        Ok(self.journal.with(|journal| journal.look_up(request_id))?.map(Into::into))
    }

    /// Whether the journal signs in this file.
    pub fn standing(&self) -> Result<Standing> {
        Ok(self.journal.with(journal::Journal::standing)?.into())
    }

    /// Makes this file the one in which the journal signs, after it was copied, put back or handed
    /// over, and begins a new series of numbers. Call it only when a person says that this is the
    /// newest file: if it lacks receipts, the chain forks.
    pub fn adopt(&self) -> Result<()> {
        self.journal.with(journal::Journal::adopt)
    }

    /// Marks the journal as going on elsewhere. This file, and any copy that is now made of it, signs
    /// nothing until it is adopted.
    pub fn hand_over(&self) -> Result<()> {
        self.journal.with(journal::Journal::hand_over)
    }

    /// Where the register stands now. It touches no device.
    pub fn status(&self) -> Result<RegisterStatus> {
        Ok(self.journal.with(journal::Journal::status)?.into())
    }

    /// Notes that the owner has met the duty with this name by hand.
    pub fn settle(&self, name: &str) -> Result<()> {
        self.journal.with(|journal| journal.settle(&[name])).map(drop)
    }

    /// Settles the one yearly check, outage or end of an outage that is due. It throws if there are
    /// several.
    pub fn acknowledge(&self) -> Result<()> {
        self.journal.with(journal::Journal::acknowledge).map(drop)
    }

    /// The register's AES key, which its owner enters in FinanzOnline.
    pub fn aes_key(&self) -> Result<AesKey> {
        self.journal.with(journal::Journal::aes_key).map(AesKey)
    }

    /// Tells a journal whose AES key lies in a file of its own where that file is now.
    pub fn set_aes_key_file(&self, file: LocalFile) -> Result<()> {
        self.journal.with(|journal| journal.set_aes_key_file(&file.0))
    }

    /// Adds a device that signs when those before it fail, and returns its serial. With `replace`,
    /// it retires all others in the same step: that is a change of certificate.
    #[uniffi::method(default(replace = false))]
    pub fn add_device(&self, device: NewDevice, replace: bool) -> Result<String> {
        let device = device.core(&self.own)?;
        let added = self.journal.with(|journal| journal.add_device(device, replace))?;
        Ok(added.serial().as_str().into())
    }

    /// Takes a device out of service for good. Its certificate stays, for the export.
    pub fn retire_device(&self, serial: &str) -> Result<()> {
        let serial = serial.parse()?;
        self.journal.with(|journal| journal.retire_device(&serial))
    }

    /// Allows each of this journal's devices that refused its PIN or password one more try, and returns
    /// how many there were. Call it only when a person asks for it.
    pub fn reset_refused_pins(&self) -> Result<i64> {
        Ok(self.journal.with(journal::Journal::reset_refused_pins)? as i64)
    }

    /// Writes the files for an audit into `folder`: all receipts, or those of a period. They replace
    /// only an export that they cover. From a damaged journal it writes all that is readable, and
    /// throws `journal.export_incomplete`, whose message says what is not.
    #[uniffi::method(default(from = None, until = None, without_aes_key = false))]
    pub fn export(
        &self,
        folder: LocalFile,
        from: Option<WallTime>,
        until: Option<WallTime>,
        without_aes_key: bool,
    ) -> Result<Exported> {
        let mut options = journal::ExportOptions::default();
        options.from = from.as_ref().map(WallTime::parse).transpose()?;
        options.until = until.as_ref().map(WallTime::parse).transpose()?;
        options.without_aes_key = without_aes_key;
        let receipts = self.journal.with(|journal| journal.export(&folder.0, &options))?;
        Ok(Exported {
            receipts: receipts.cast_signed(),
            export_file: LocalFile(folder.0.join(journal::EXPORT_FILE)),
            key_file: LocalFile(folder.0.join(journal::KEY_FILE)),
        })
    }

    /// Checks the chain, and writes a copy to a new file while sales go on. It has the journal's keys.
    pub fn backup(&self, file: LocalFile) -> Result<()> {
        self.journal.with(|journal| journal.backup(&file.0))
    }
}

fn no_own_device() -> TillsealError {
    TillsealError::input(
        "argument.value",
        "This journal has no device that was registered with a signer or a card of your own.".into(),
        "Dieses Journal hat kein Gerät, das mit einem eigenen Signer oder einer eigenen Karte angemeldet wurde.".into(),
    )
}

/// The files of an export.
#[derive(uniffi::Record)]
pub struct Exported {
    /// How many receipts they hold.
    pub receipts: i64,
    /// `dep-export.json`.
    pub export_file: LocalFile,
    /// `cryptographicMaterialContainer.json`, which only its owner can read.
    pub key_file: LocalFile,
}

/// Makes a journal that continues a running register, from the parts of its export, in order, and
/// returns the audit of those. `keys` vouch for the old receipts, and hold the AES key. Unless
/// `acceptFaults`, the export must be valid. The old software must never make another receipt.
#[uniffi::export(default(accept_faults = false, setup), default(options))]
pub fn import_journal(
    file: LocalFile,
    parts: Vec<LocalFile>,
    keys: Keys,
    device: NewDevice,
    accept_faults: bool,
    setup: JournalSetup,
    options: JournalOptions,
) -> Result<Audited> {
    let ((mut options, own), keys) = (options.core(&file.0), keys.core()?);
    if options.aes_key.is_none() {
        options.aes_key = Some(keys.require_aes_key()?.clone());
    }
    let setup = setup.core(device.core(&own)?, &options)?;
    let parts: Vec<_> = parts.into_iter().map(|part| part.0).collect();
    let (_, audited) =
        journal::Journal::import(&file.0, &parts, &keys, accept_faults, setup, options)?;
    Ok(Audited(audited.into()))
}

/// What became of the receipts that were made after a backup.
#[derive(uniffi::Enum)]
pub enum LaterReceipts {
    /// All of them are in these files.
    Files {
        /// Exports or lists of QR texts, in any order. They may overlap each other and the backup.
        files: Vec<LocalFile>,
        /// Needed only for a device that the backup lacks.
        #[uniffi(default)]
        keys: Option<Keys>,
    },
    /// The user states that there are none, or accepts that they are lost and the chain forks.
    Acknowledged,
}

/// What a restore added to the backup.
#[derive(uniffi::Record)]
pub struct Restored {
    /// How many later receipts.
    pub added: i64,
    /// How many of them have their request id again.
    pub with_request_id: i64,
    /// The last of them names this device, which the backup cannot sign with. Add it before selling.
    pub unknown_device: Option<String>,
    /// The later receipts suggest that these devices were replaced. They sign only once added again.
    #[uniffi(default)]
    pub set_aside: Vec<String>,
}

/// Makes a new journal at `file` from a backup. It begins a new series of numbers.
#[uniffi::export(default(options))]
pub fn restore_journal(
    backup: LocalFile,
    file: LocalFile,
    later: LaterReceipts,
    options: JournalOptions,
) -> Result<Restored> {
    let later = match later {
        LaterReceipts::Files { files, keys } => {
            let files = files.into_iter().map(|file| file.0).collect();
            Later::Files(files, keys.unwrap_or_default().core()?)
        }
        LaterReceipts::Acknowledged => Later::Acknowledged,
    };
    let (options, _) = options.core(&file.0);
    let (_, restored) = journal::Journal::restore(&backup.0, &file.0, &later, options)?;
    Ok(Restored {
        added: restored.added.cast_signed(),
        with_request_id: restored.with_request_id.cast_signed(),
        unknown_device: restored.unknown_device.map(|serial| serial.as_str().into()),
        set_aside: restored.set_aside.iter().map(|serial| serial.as_str().into()).collect(),
    })
}
