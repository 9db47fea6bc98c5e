//! The register with its journal.

use tillseal_core::rksv::{Serial, register};

use super::booking::{Booked, Order};
use super::counter::AesKey;
use super::device::{NewDevice, OwnDevices, SignerSource};
use super::options::{JournalOptions, JournalSetup};
use super::reading::{ReceiptPage, Selection, Totals};
use super::receipt::Amounts;
use super::status::RegisterStatus;
use crate::prelude::*;

/// An RKSV register with its receipts in one SQLite file. A receipt is durable before you see it.
///
/// Share it between threads, or open it several times; bookings take turns. Each call waits for the
/// disk or for a device, so keep it off the main thread.
#[derive(uniffi::Object)]
pub struct Journal {
    pub(super) handle: Handle<journal::Journal>,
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
        let new = setup.core(device.core(&own)?)?;
        Ok(Self { handle: Handle::create(&file.0, register_id.parse()?, new, options)?.0, own })
    }

    /// Opens a journal or a backup, and touches no device. `signer` is attached as by `attachSigner`.
    #[uniffi::constructor(default(signer = None, options))]
    pub fn open(
        file: LocalFile,
        signer: Option<SignerSource>,
        options: JournalOptions,
    ) -> Result<Self> {
        let (options, own) = options.core(&file.0);
        let handle = Handle::at(&file.0, |path| journal::Journal::open(path, options))?;
        let opened = Self { handle, own };
        signer.map(|signer| opened.attach_signer(signer, None)).transpose()?;
        Ok(opened)
    }

    /// Lets a signer or a card of your own sign for the device with this serial, while the journal
    /// is open. Without a serial it is the first device that was registered with one of your own.
    #[uniffi::method(default(serial = None))]
    pub fn attach_signer(&self, signer: SignerSource, serial: Option<String>) -> Result<()> {
        let serial: Option<Serial> = parse_optional(serial)?;
        let open =
            |it: &register::Device| self.own.open(signer, Some(it.serial()), Some(it.public_key()));
        self.handle.attach_signer(serial.as_ref(), open)
    }

    /// Makes the receipt for a sale. While no device signs it still succeeds, as an outage receipt.
    /// A repeated `requestId` gives the receipt already made.
    #[uniffi::method(default(request_id = None))]
    pub fn sale(&self, amounts: Amounts, request_id: Option<String>) -> Result<Booked> {
        let mut order = journal::Order::from(register::Request::sale(amounts.into()));
        order.request_id = request_id;
        self.handle.with(|journal| journal.book(&order)).map(carry)
    }

    /// Makes a receipt of any kind.
    pub fn book(&self, order: Order) -> Result<Booked> {
        let order = order.core()?;
        self.handle.with(|journal| journal.book(&order)).map(carry)
    }

    /// A stored receipt, to print it again: the one with this number, or else the last.
    #[uniffi::method(default(receipt_id = None))]
    pub fn receipt(&self, receipt_id: Option<String>) -> Result<Booked> {
        let receipt_id = parse_optional(receipt_id)?;
        self.handle.with(|journal| journal.receipt(receipt_id.as_ref())).map(carry)
    }

    /// The receipts that were made for a request id, or null if there are none. It books nothing.
    pub fn look_up(&self, request_id: &str) -> Result<Option<Booked>> {
        self.handle.with(|journal| journal.look_up(request_id)).map(carry)
    }

    /// A page of the selected receipts. Sales go on meanwhile.
    #[uniffi::method(default(selection), default(paging))]
    pub fn entries(&self, selection: Selection, paging: Paging) -> Result<ReceiptPage> {
        let (selection, paging) = (selection.core()?, paging.core()?);
        self.handle.with(|journal| journal.entries(&selection, &paging)).map(carry)
    }

    /// The sums of the selected receipts, as a day's closing prints them.
    #[uniffi::method(default(selection))]
    pub fn totals(&self, selection: Selection) -> Result<Totals> {
        let selection = selection.core()?;
        self.handle.with(|journal| journal.totals(&selection)).map(carry)
    }

    /// Whether the journal signs in this file.
    pub fn standing(&self) -> Result<Standing> {
        self.handle.with(journal::Journal::standing)
    }

    /// Makes this file the one in which the journal signs, after it was copied, put back or handed
    /// over, and begins a new series of numbers. Call it only when a person says that this is the
    /// newest file: if it lacks receipts, the chain forks.
    pub fn adopt(&self) -> Result<()> {
        self.handle.with(journal::Journal::adopt)
    }

    /// Marks the journal as going on elsewhere. This file, and any copy that is now made of it, signs
    /// nothing until it is adopted.
    pub fn hand_over(&self) -> Result<()> {
        self.handle.with(journal::Journal::hand_over)
    }

    /// Where the register stands now. It touches no device.
    pub fn status(&self) -> Result<RegisterStatus> {
        self.handle.with(journal::Journal::status).map(carry)
    }

    /// Notes that the owner has met the duty with this name by hand.
    pub fn settle(&self, name: &str) -> Result<()> {
        self.handle.with(|journal| journal.settle(&[name])).map(drop)
    }

    /// Settles the one yearly check, outage or end of an outage that is due. It throws if there are
    /// several.
    pub fn acknowledge(&self) -> Result<()> {
        self.handle.with(journal::Journal::acknowledge).map(drop)
    }

    /// The register's AES key, which its owner enters in FinanzOnline.
    pub fn aes_key(&self) -> Result<AesKey> {
        self.handle.with(journal::Journal::aes_key).map(AesKey)
    }

    /// Tells a journal whose AES key lies in a file of its own where that file is now.
    pub fn set_aes_key_file(&self, file: LocalFile) -> Result<()> {
        self.handle.with(|journal| journal.set_aes_key_file(&file.0))
    }

    /// Adds a device that signs when those before it fail, and returns its serial. With `replace`,
    /// it retires all others in the same step: that is a change of certificate.
    #[uniffi::method(default(replace = false))]
    pub fn add_device(&self, device: NewDevice, replace: bool) -> Result<String> {
        let device = device.core(&self.own)?;
        self.handle.with(|journal| journal.add_device(device, replace)).map(|it| carry(it.serial()))
    }

    /// Takes a device out of service for good. Its certificate stays, for the export.
    pub fn retire_device(&self, serial: &str) -> Result<()> {
        let serial = serial.parse()?;
        self.handle.with(|journal| journal.retire_device(&serial))
    }

    /// Allows each of this journal's devices that refused its PIN or password one more try, and returns
    /// how many there were. Call it only when a person asks for it.
    pub fn reset_refused_pins(&self) -> Result<i64> {
        Ok(self.handle.with(journal::Journal::reset_refused_pins)? as i64)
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
        options.from = parse_optional(from.map(|time| time.0))?;
        options.until = parse_optional(until.map(|time| time.0))?;
        options.without_aes_key = without_aes_key;
        let receipts = self.handle.with(|journal| journal.export(&folder.0, &options))?;
        Ok(Exported {
            receipts: receipts.cast_signed(),
            export_file: LocalFile(folder.0.join(journal::EXPORT_FILE)),
            key_file: LocalFile(folder.0.join(journal::KEY_FILE)),
        })
    }

    /// Checks the chain, and writes a copy to a new file while sales go on. It has the journal's keys.
    pub fn backup(&self, file: LocalFile) -> Result<()> {
        self.handle.with(|journal| journal.backup(&file.0))
    }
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
