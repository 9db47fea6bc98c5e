//! What a durable sale costs, beside the same sale in SQLite's write-ahead log, which is how version 1
//! of the journal stored it. And the same with a million receipts in the journal.
//!
//! `cargo bench -p tillseal-host --bench sale`

use std::error::Error;
use std::path::Path;
use std::time::{Duration, Instant};

use rusqlite::{Connection, TransactionBehavior};
use tillseal_core::rksv::register::{Device, Register, Request, State};
use tillseal_core::rksv::{AesKey, Amounts, Signer, SoftwareSigner};
use tillseal_host::journal::{Journal, NewDevice, Options, Order, Setup};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const ROUNDS: u32 = 3000;

/// The stored receipts are copies of the start receipt under numbers and request ids of their own,
/// which fills the table and both indexes as real ones would.
fn fill(connection: &Connection, receipts: u32) -> Result<()> {
    connection.execute(
        "WITH RECURSIVE counted (n) AS (SELECT 2 UNION ALL SELECT n + 1 FROM counted WHERE n < ?)
         INSERT INTO receipts (jws, receipt_id, time, serial, request_id)
         SELECT jws, 'old ' || n, time, serial, lower(hex(randomblob(16))) FROM counted, (SELECT * FROM receipts LIMIT 1)",
        [receipts],
    )?;
    Ok(())
}

fn journal(path: &Path, receipts: u32) -> Result<Journal> {
    let mut options = Options::default();
    options.state_folder = Some(path.with_file_name("state"));
    let setup = Setup::new(NewDevice::software())?;
    let (journal, _) = Journal::create(path, "KASSE-1".parse()?, setup, options)?;
    fill(&Connection::open(path)?, receipts)?;
    Ok(journal)
}

/// A register that only signs and stores, with none of the journal's checks.
struct WithLog {
    connection: Connection,
    key: AesKey,
    device: Device,
    signer: SoftwareSigner,
}

impl WithLog {
    fn new(path: &Path, receipts: u32) -> Result<Self> {
        let connection = Connection::open(path)?;
        connection.execute_batch(
            "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA fullfsync = ON",
        )?;
        connection.execute_batch(include_str!("../src/journal/schema.sql"))?;
        let key = AesKey::from_bytes(&tillseal_host::random_bytes()?);
        let state = State::new("KASSE-1".parse()?, &key, 8)?;
        connection
            .execute("INSERT INTO register VALUES (1, ?, 0, 0, NULL, NULL)", [state.to_json()])?;
        let mut signer = SoftwareSigner::new(tillseal_host::random_signing_key()?, None)?;
        let device = Device::closed("U:ATU12345678-K1".parse()?, signer.identity()?.public_key)?;
        let mut register = Self { connection, key, device, signer };
        register.book(&Request::start().into())?;
        fill(&register.connection, receipts)?;
        Ok(register)
    }

    fn book(&mut self, order: &Order) -> Result<()> {
        let Self { connection, key, device, signer } = self;
        let transaction = connection.transaction_with_behavior(TransactionBehavior::Immediate)?;
        let state: String = transaction
            .prepare_cached("SELECT state FROM register")?
            .query_one([], |row| row.get(0))?;
        let register =
            Register::new(State::from_json(state.as_bytes())?, key.clone(), vec![device.clone()])?;
        let now = tillseal_host::unix_now();
        let booking =
            register.book(&order.request, now, |_| false, |_, payload| signer.sign(payload))?;
        let (receipt, fields) = (&booking.requested.receipt, booking.requested.receipt.fields());
        let insert = "INSERT INTO receipts (jws, receipt_id, time, serial, request_id) VALUES (?, ?, ?, ?, ?)";
        let (number, time) = (fields.receipt_id.as_str(), fields.time.to_string());
        let values = (receipt.to_jws(), number, time, fields.serial.as_str(), &order.request_id);
        transaction.prepare_cached(insert)?.execute(values)?;
        transaction
            .prepare_cached("UPDATE register SET state = ?")?
            .execute([booking.state.to_json()])?;
        Ok(transaction.commit()?)
    }
}

fn main() -> Result<()> {
    // Beside the build, since the folder for temporary files may be in memory.
    let folder = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR"))?;
    let mut with_log = WithLog::new(&folder.path().join("with log"), 1000)?;
    let small = journal(&folder.path().join("small"), 1000)?;
    let large = journal(&folder.path().join("large"), 1_000_000)?;

    // In turns, so that a slow moment of the disk falls on all three alike.
    let mut spent: [Vec<Duration>; 3] = Default::default();
    for _ in 0..ROUNDS {
        for (journal, spent) in [None, Some(&small), Some(&large)].into_iter().zip(&mut spent) {
            let mut order = Order::from(Request::sale(Amounts([1250, 0, 0, 0, 0])));
            order.request_id =
                Some(data_encoding::HEXLOWER.encode(&tillseal_host::random_bytes::<16>()?));
            let started = Instant::now();
            match journal {
                Some(journal) => assert!(journal.book(&order)?.failures.is_empty()),
                None => with_log.book(&order)?,
            }
            spent.push(started.elapsed());
        }
    }
    let mean = |times: &mut [Duration]| times.iter().sum::<Duration>() / ROUNDS;
    let median = |times: &mut [Duration]| *times.select_nth_unstable(times.len() / 2).1;
    for (name, average) in [("mean", mean as fn(&mut _) -> _), ("median", median)] {
        let [with_log, small, large] =
            spent.each_mut().map(|times| average(times).as_secs_f64() * 1000.0);
        println!("{name} of {ROUNDS} sales");
        println!("  in a write-ahead log      {with_log:.3} ms");
        let ratio = small / with_log;
        println!(
            "  after 1,000 receipts      {small:.3} ms   {ratio:.2} times the first (target: at most 3)"
        );
        let ratio = large / small;
        println!(
            "  after 1,000,000 receipts  {large:.3} ms   {ratio:.2} times the second (target: 1)"
        );
    }
    Ok(())
}
