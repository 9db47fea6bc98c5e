//! A new journal: for a new register, or for one that other software has run so far.

use std::path::{Path, PathBuf};

use rusqlite::{Connection, params};
use tillseal_core::rksv::register::{Device, Purpose, Register, Request, State};
use tillseal_core::rksv::{AesKey, Audited, ContainerKey, KeyUse, Keys, RegisterId, Row, Signer};
use zeroize::Zeroizing;

use super::booking::sign_and_store;
use super::devices::{Reach, TimedSigner};
use super::draft::Draft;
use super::receipt_files::read_receipts;
use super::receipts::RECEIPTS;
use super::records_file::Records;
use super::register_row;
use super::{
    Booked, Journal, JournalError, Options, Result, Setup, devices, receipts, rivals, store,
};

/// A draft, and the keys that go into it once it has a state.
struct NewJournal {
    draft: Draft,
    aes_key: AesKey,
    /// The AES key or its path, as the journal stores them.
    stored_key: (Option<Zeroizing<String>>, Option<String>),
    device: Device,
    reach: Reach,
    signer: TimedSigner,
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
        let mut new = NewJournal::begin(path, setup, &options)?;
        let register = new.register(state, options.now())?;
        let (connection, signer) = (&new.draft.connection, &mut new.signer);
        let start = sign_and_store(
            connection,
            register,
            |_, payload| signer.sign(payload),
            &request.into(),
            options.now(),
        )?;
        Ok((new.finish(path, options)?, start))
    }

    /// Makes a journal that continues a running register, from its export, the parts of that, or the
    /// folder that a journal exported into. `keys` vouch for the old receipts, and so does the device
    /// in `setup` for those that it signed. `setup` also has the register's AES key.
    ///
    /// The journal takes all old receipts, and the report on them is returned. Where a journal's file
    /// of records lies beside the export, it also takes the records and request ids, and stays closed
    /// if the register was. A retired device is refused. So is an export that lacks the latest receipts
    /// of the register's journal, if that is still on this machine. See [`State::take_over`].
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
        let is_trial = setup.device.trial;
        let (files, mut records) = Records::beside(export)?;
        let mut new = NewJournal::begin(path, setup, &options)?;
        keys.add_own(new.device.serial(), new.device.container_key());
        let connection = &mut new.draft.connection;
        let audited = read_receipts(connection, &files, &keys, &mut records, now, add_imported)?;
        let mut state =
            State::take_over(&audited, &new.aes_key, counter_bytes, accept_faults, now)?;
        records.apply(connection, &mut state)?;
        if !is_trial && !state.is_closed() {
            devices::check_take_over(connection, &new.device, &new.signer)?;
        }
        rivals::check(connection, &state, None, &options)?;
        register_row::begin_new_series(&mut state)?;
        // A key that the audit worked out from the signatures is nobody's word.
        let is_given =
            |key: &&KeyUse| key.vouched || matches!(key.key, ContainerKey::Certificate(_));
        let mut past = audited.summary.keys.iter().filter(is_given);
        past.try_for_each(|key| devices::add_past(connection, key))?;
        new.register(state, now)?;
        Ok((new.finish(path, options)?, audited))
    }
}

impl NewJournal {
    fn begin(path: &Path, setup: Setup, options: &Options) -> Result<Self> {
        let draft = Draft::begin(path, &store::RKSV)?;
        let stored_key = setup.stored_key()?;
        let (device, reach, signer) = setup.device.identify(path, options)?;
        Ok(Self { draft, aes_key: setup.aes_key, stored_key, device, reach, signer })
    }

    /// Stores the state, the keys and the device, if they fit each other.
    fn register(&self, mut state: State, now: i64) -> Result<Register> {
        let (key, file) = &self.stored_key;
        self.draft.connection.execute(
            "INSERT INTO register (id, state, is_backup, devices_version, aes_key, aes_key_file)
             VALUES (1, ?, 0, 0, ?, ?)",
            params![state.to_json(), key.as_ref().map(|key| key.as_str()), file],
        )?;
        devices::add(&self.draft.connection, &self.device, &self.reach)?;
        devices::note_kind(&self.draft.connection, &self.device, &self.signer)?;
        devices::introduce(&self.draft.connection, &mut state, now)?;
        if self.signer.must_be_replaced() {
            state.note_old_card(self.device.serial());
        }
        register_row::save_state(&self.draft.connection, &state)?;
        Ok(Register::new(state, self.aes_key.clone(), vec![self.device.clone()])?)
    }

    fn finish(self, path: &Path, options: Options) -> Result<Journal> {
        self.draft.publish_journal()?;
        let journal = Journal::open(path, options)?;
        journal.lock().aes_key = Some(self.aes_key);
        if let Reach::Caller = self.reach {
            journal.attach(&self.device, self.signer);
        }
        Ok(journal)
    }
}

/// Stores a receipt that was made elsewhere, with whatever faults it has.
fn add_imported(connection: &Connection, row: &Row, records: &mut Records) -> Result<()> {
    let jws = row.jws.as_deref().ok_or(JournalError::Unreadable(row.position))?;
    if row.duplicate {
        return Ok(());
    }
    let line = records.line(connection, jws)?;
    let is_repeated =
        receipts::jws_of(connection, row.receipt_id.as_deref().unwrap_or_default())?.is_some();
    let purposes = if line.is_closing { Purpose::Closing.as_str() } else { "" };
    let values = [
        String::from(jws).into(),
        row.receipt_id.clone().filter(|_| !is_repeated).into(),
        row.time.map(|time| time.to_string()).into(),
        row.serial.clone().into(),
        String::from(purposes).into(),
        false.into(),
        0.into(),
        line.request_id.into(),
        line.record.map(|json| String::from(json.get())).into(),
    ];
    RECEIPTS.add(connection, &values)
}
