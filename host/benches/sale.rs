//! What a durable sale costs, beside the least that it could: a durable SQLite insert, a signature and
//! its check. And the same with a million receipts in the journal.
//!
//! `cargo bench -p tillseal-host --bench sale`

use std::error::Error;
use std::hint::black_box;
use std::path::Path;
use std::time::{Duration, Instant};

use rusqlite::Connection;
use tillseal_core::rksv::register::Request;
use tillseal_core::rksv::{Amounts, Receipt};
use tillseal_host::journal::{Journal, NewDevice, Options, Order, Setup};

const ROUNDS: u32 = 3000;

/// The stored receipts are copies of the start receipt under numbers and request ids of their own,
/// which fills the table and both indexes as real ones would.
fn journal(path: &Path, receipts: u32) -> Result<(Journal, Receipt), Box<dyn Error>> {
    let (_, start) = Journal::create(
        path,
        "KASSE-1".parse()?,
        Setup::new(NewDevice::software())?,
        Options::default(),
    )?;
    Connection::open(path)?.execute(
        "WITH RECURSIVE counted (n) AS (SELECT 2 UNION ALL SELECT n + 1 FROM counted WHERE n < ?)
         INSERT INTO receipts (jws, receipt_id, time, serial, request_id)
         SELECT jws, 'old ' || n, time, serial, lower(hex(randomblob(16))) FROM counted, (SELECT * FROM receipts LIMIT 1)",
        [receipts],
    )?;
    Ok((Journal::open(path, Options::default())?, start.requested.receipt))
}

fn main() -> Result<(), Box<dyn Error>> {
    // Beside the build, since the folder for temporary files may be in memory.
    let folder = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR"))?;
    let (small, sample) = journal(&folder.path().join("small"), 1000)?;
    let (large, _) = journal(&folder.path().join("large"), 1_000_000)?;
    let bare = Connection::open(folder.path().join("bare"))?;
    bare.execute_batch("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA fullfsync = ON; CREATE TABLE receipts (jws TEXT)")?;
    let mut insert = bare.prepare("INSERT INTO receipts VALUES (?)")?;
    let key = tillseal_host::random_signing_key()?;
    let (public_key, payload, jws) = (key.public_key(), sample.payload(), sample.to_jws());

    // In turns, so that a slow moment of the disk falls on all three alike.
    let mut spent = [Duration::ZERO; 3];
    for _ in 0..ROUNDS {
        let started = Instant::now();
        let receipt = Receipt::signed(payload.clone(), &key.sign(&payload.digest()))?;
        assert!(black_box(receipt).is_signed_by(&public_key));
        insert.execute([&jws])?;
        spent[0] += started.elapsed();
        for (journal, spent) in [&small, &large].into_iter().zip(&mut spent[1..]) {
            let mut order = Order::from(Request::sale(Amounts([1250, 0, 0, 0, 0])));
            order.request_id =
                Some(data_encoding::HEXLOWER.encode(&tillseal_host::random_bytes::<16>()?));
            let started = Instant::now();
            assert!(journal.book(&order)?.failures.is_empty());
            *spent += started.elapsed();
        }
    }
    let [bare, small, large] = spent.map(|total| (total / ROUNDS).as_secs_f64() * 1000.0);
    println!("insert, signature and check    {bare:.3} ms");
    println!(
        "sale after 1,000 receipts      {small:.3} ms   {:.2} times the first (target: at most 2)",
        small / bare
    );
    println!(
        "sale after 1,000,000 receipts  {large:.3} ms   {:.2} times the second (target: 1)",
        large / small
    );
    Ok(())
}
