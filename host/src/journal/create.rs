//! A new journal: for a new register, or for one that other software has run so far.

use std::path::{Path, PathBuf};

use rusqlite::{Connection, params};
use tillseal_core::rksv::register::{Device, Register, RegisterError, Request, State};
use tillseal_core::rksv::{AesKey, Audited, Keys, RegisterId, Row, Signer};
use tillseal_core::verify::{self, Audit, AuditOptions};

use super::booking::sign_and_store;
use super::devices;
use super::setup::Reach;
use super::store::{self, Draft};
use super::{Booked, Journal, JournalError, Options, Result, Setup, receipts};
use crate::{Threads, feed, scratch};

/// A draft with its keys, but no state yet.
struct Founding {
    draft: Draft,
    aes_key: AesKey,
    device: Device,
    reach: Reach,
    signer: Box<dyn Signer>,
}

impl Journal {
    /// Makes a journal with its start receipt, readable by its owner only. If that receipt cannot be
    /// signed, no file is made.
    pub fn create(
        path: &Path,
        register_id: RegisterId,
        setup: Setup,
        options: Options,
    ) -> Result<(Self, Booked)> {
        let state = State::new(register_id, &setup.aes_key, setup.counter_bytes)?;
        let mut request = Request::start();
        request.receipt_id.clone_from(&setup.start_receipt_id);
        let mut founding = Founding::begin(path, setup, &options)?;
        let register = founding.register(state)?;
        let (connection, signer) = (&founding.draft.connection, &mut founding.signer);
        let start = sign_and_store(
            connection,
            register,
            |_, payload| signer.sign(payload),
            &request.into(),
            options.now(),
        )?;
        Ok((founding.finish(path, options)?, start))
    }

    /// Makes a journal that continues a running register, from the parts of its export, in order.
    /// `keys` vouch for the old receipts, and `setup` has the register's AES key. The journal takes all
    /// old receipts; the report on them is returned. See [`State::take_over`].
    pub fn import(
        path: &Path,
        export: &[PathBuf],
        keys: &Keys,
        accept_faults: bool,
        setup: Setup,
        options: Options,
    ) -> Result<(Self, Audited)> {
        let (mut keys, counter_bytes, now) = (keys.clone(), setup.counter_bytes, options.now());
        keys.set_aes_key(setup.aes_key.clone());
        let mut founding = Founding::begin(path, setup, &options)?;
        let audited = read_receipts(
            &mut founding.draft.connection,
            export,
            &keys,
            now,
            |connection, jws, row| {
                if row.duplicate { Ok(()) } else { receipts::add_imported(connection, jws, row) }
            },
        )?;
        let state =
            State::take_over(&audited, &founding.aes_key, counter_bytes, accept_faults, now)?;
        audited
            .summary
            .keys
            .iter()
            .try_for_each(|key| devices::add_past(&founding.draft.connection, key))?;
        founding.register(state)?;
        Ok((founding.finish(path, options)?, audited))
    }
}

impl Founding {
    fn begin(path: &Path, setup: Setup, options: &Options) -> Result<Self> {
        let draft = Draft::new(path, &store::RKSV, None)?;
        let (key, file) = setup.stored_key()?;
        let values = params![key.as_ref().map(|key| key.as_str()), file];
        draft.connection.execute("INSERT INTO register VALUES (1, '', 0, 0, ?, ?)", values)?;
        let (device, reach, signer) = setup.device.identify(path, options)?;
        Ok(Self { draft, aes_key: setup.aes_key, device, reach, signer })
    }

    /// Stores the state and the device, if they fit each other.
    fn register(&self, state: State) -> Result<Register> {
        store::save_state(&self.draft.connection, &state)?;
        devices::add(&self.draft.connection, &self.device, &self.reach)?;
        Ok(Register::new(state, self.aes_key.clone(), vec![self.device.clone()])?)
    }

    fn finish(self, path: &Path, options: Options) -> Result<Journal> {
        self.draft.publish_register(false)?;
        let journal = Journal::open(path, options)?;
        journal.lock().aes_key = Some(self.aes_key);
        if let Reach::Caller = self.reach {
            journal.attach_signer(self.device.serial(), self.signer)?;
        }
        Ok(journal)
    }
}

/// Audits files as one sequence, and gives `take` each receipt's JWS and row.
pub(super) fn read_receipts(
    connection: &mut Connection,
    files: &[PathBuf],
    keys: &Keys,
    now: i64,
    mut take: impl FnMut(&Connection, &str, &Row) -> Result<()> + Send,
) -> Result<Audited> {
    let (threads, mut taken) = (Threads::new(None), Ok(()));
    let outcome = &mut taken;
    let mut options = AuditOptions::default();
    (options.now, options.scratch) = (Some(now), Some(scratch()));
    options.workers = Some(&threads);
    options.needs_state = true;
    options.on_row = Some(Box::new(move |row| {
        if let (verify::Row::Rksv(row), Ok(())) = (row, &outcome) {
            let jws = row.jws.as_deref().ok_or(JournalError::Unreadable(row.position));
            *outcome = jws.and_then(|jws| take(connection, jws, row));
        }
    }));
    let mut audit = Audit::new(keys, options).map_err(RegisterError::from)?;
    for file in files {
        feed(&mut audit, file, &|_| {}).map_err(|error| JournalError::File(file.clone(), error))?;
    }
    match audit.finish().map_err(RegisterError::from)? {
        verify::Audited::Rksv(audited) => taken.map(|()| *audited),
        _ => Err(JournalError::Unreadable(1)),
    }
}
