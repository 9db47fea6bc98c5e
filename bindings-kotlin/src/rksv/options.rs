//! How a journal is set up and opened.

use std::path::Path;

use tillseal_bridge::journal::NewJournal;
use tillseal_core::rksv::Serial;
use tillseal_host::signer::PinFolder;

use super::counter::AesKey;
use super::device::OwnDevices;
use crate::prelude::*;

arguments! {
    /// What a journal needs from the app that opens it.
    JournalOptions {
        /// Gives the PIN, password or token of a device that has a SPEC.
        secret: Option<Arc<dyn SecretSource>> = None,
        /// Gives the password of the user in a `sicct:` SPEC.
        terminal_password: Option<Arc<dyn SecretSource>> = None,
        /// The AES key. A new journal gets this one instead of a random one. Later it is needed only if
        /// the journal does not hold it.
        aes_key: Option<Arc<AesKey>> = None,
        /// How long to wait for a signing device, also one of your own. The default is 10 seconds.
        timeout: Option<Duration> = None,
        /// Where refused PINs are marked. The default is the user's folder for state on a desktop, and
        /// beside the journal on a phone.
        pin_folder: Option<LocalFile> = None,
        /// Where the journal notes how far it has come, so that it notices an older state of itself. The
        /// default is the user's folder for state on a desktop.
        state_folder: Option<LocalFile> = None,
        /// Gives the present, in place of the system's clock.
        clock: Option<Arc<dyn TillClock>> = None,
        /// Calls your own signers and cards on the thread that books, for code that is bound to it. If one
        /// hangs, the sale is still stored at the time-out, but its call returns only with the signer.
        signers_on_calling_thread: bool = false,
    }
}

choice! {
    /// Where a register's AES key is kept.
    KeyStorage of journal::KeyStorage {
        /// In the journal, and so in its backups.
        Journal,
        /// With you. Pass it in `JournalOptions.aesKey` now and each time.
        Caller,
    }
}

arguments! {
    /// How a new journal is set up.
    JournalSetup {
        /// Where the AES key is kept. The default is in the journal.
        key_storage: Option<KeyStorage> = None,
        /// The length of the counter, from 5 to 16.
        counter_bytes: i32 = 8,
        /// The till's own number for the start receipt.
        start_receipt_id: Option<String> = None,
    }
}

impl JournalOptions {
    pub(super) fn core(self, journal: &Path) -> (journal::Options, OwnDevices) {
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
    pub(super) fn core(self, device: journal::NewDevice) -> Result<NewJournal> {
        Ok(NewJournal {
            device,
            key_storage: self.key_storage.map(Into::into).unwrap_or_default(),
            counter_bytes: Some(narrow("counterBytes", self.counter_bytes)?),
            start_receipt_id: parse_optional(self.start_receipt_id)?,
        })
    }
}
