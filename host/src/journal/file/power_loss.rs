//! Power cuts and failing disks, simulated from the calls that a real journal makes on its file.

use std::cell::RefCell;
use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use fastrand::Rng;
use tillseal_core::rksv::Amounts;
use tillseal_core::rksv::register::Request;

use super::commit::{Header, Log};
use super::{Disk, Level, Pages, SharedFile};
use crate::journal::{Journal, JournalError, NewDevice, Options, Order, Setup};

const SECTOR: usize = 512;

pub(super) enum Call {
    Write(u64, Vec<u8>),
    Sync,
}

/// What this thread's journals have asked of the disk.
#[derive(Default)]
struct Trace {
    calls: Vec<Call>,
    /// The disk fails every call once it has had this many.
    fails_after: Option<usize>,
}

thread_local! {
    static TRACE: RefCell<Trace> = RefCell::default();
}

pub(super) fn observe(call: impl FnOnce() -> Call) -> io::Result<()> {
    TRACE.with_borrow_mut(|trace| {
        if trace.fails_after.is_some_and(|count| trace.calls.len() >= count) {
            return Err(io::Error::other("the disk has failed"));
        }
        trace.calls.push(call());
        Ok(())
    })
}

/// The file after a power cut that follows `calls`. Each sector that was written since the last sync
/// is old, new or garbage. Also tells whether any is garbage.
fn after_power_cut(mut file: Vec<u8>, calls: &[Call], rng: &mut Rng) -> (Vec<u8>, bool) {
    let synced = calls.iter().rposition(|call| matches!(call, Call::Sync)).unwrap_or(0);
    let (mut durable_length, mut is_torn) = (file.len(), false);
    let (lost, garbled) = (rng.u8(..=100), rng.u8(..30).saturating_sub(10));
    for (index, call) in calls.iter().enumerate() {
        let Call::Write(offset, bytes) = call else {
            durable_length = file.len();
            continue;
        };
        let (start, end) = (*offset as usize, *offset as usize + bytes.len());
        file.resize(file.len().max(end), 0);
        for sector in (start - start % SECTOR..end).step_by(SECTOR) {
            let part = sector.max(start)..(sector + SECTOR).min(end);
            if index >= synced && rng.u8(..100) < garbled {
                let end = file.len().min(sector + SECTOR);
                rng.fill(&mut file[sector..end]);
                is_torn = true;
            } else if index < synced || rng.u8(..100) >= lost {
                file[part.clone()].copy_from_slice(&bytes[part.start - start..part.end - start]);
            }
        }
    }
    let lengths = [durable_length, file.len(), rng.usize(durable_length..=file.len())];
    file.truncate(lengths[rng.usize(..3)]);
    (file, is_torn)
}

struct Till(tempfile::TempDir);

impl Till {
    fn new() -> Self {
        let till = Self(tempfile::tempdir().unwrap());
        let setup = Setup::new(NewDevice::software()).unwrap();
        Journal::create(&till.path(), "K".parse().unwrap(), setup, till.options()).unwrap();
        till
    }

    fn path(&self) -> PathBuf {
        self.0.path().join("journal")
    }

    /// On the day of the version-1 sample.
    fn options(&self) -> Options {
        let state_folder = Some(self.0.path().into());
        Options { state_folder, clock: Some(Arc::new(|| 1_715_716_800)), ..Options::default() }
    }

    fn open(&self, path: &Path) -> Journal {
        Journal::open(path, self.options()).unwrap()
    }
}

fn order(id: u32, record_length: usize) -> Order {
    let mut order = Order::from(Request::sale(Amounts([100, 0, 0, 0, 0])));
    order.request_id = Some(id.to_string());
    order.record = Some(format!("\"{}\"", "x".repeat(record_length)));
    order
}

/// Each round begins with what the last cut has left, so cuts also fall into recoveries, and into the
/// upgrade of a version-1 journal. `TILLSEAL_POWER_CUTS` gives their number.
#[test]
fn a_power_cut_with_torn_writes_loses_no_returned_receipt() {
    const CUTS_PER_JOURNAL: u64 = 20;
    let cuts = std::env::var("TILLSEAL_POWER_CUTS").map_or(200, |text| text.parse().unwrap());
    let (mut torn, mut stored_unreturned) = (0, 0);
    for seed in 0..cuts / CUTS_PER_JOURNAL {
        let (till, mut rng) = (Till::new(), Rng::with_seed(seed));
        let sample = include_bytes!("../../../tests/samples/journal-v1.sqlite");
        let mut image =
            if seed % 2 == 0 { fs::read(till.path()).unwrap() } else { sample.to_vec() };
        let mut total = if seed % 2 == 0 { 0 } else { 1250 };
        let (mut returned, mut interrupted, mut next_id) = (Vec::new(), None, 0);
        for round in 0..=CUTS_PER_JOURNAL {
            // Under a new name each time, as if the file had been taken from the dead machine.
            let path = till.0.path().join(round.to_string());
            fs::write(&path, &image).unwrap();
            TRACE.take();
            let journal = till.open(&path);
            let look_up =
                |id: u32| journal.look_up(&id.to_string()).unwrap().map(|booked| booked.requested);
            if let Some((id, found)) = interrupted.and_then(|id| Some((id, look_up(id)?))) {
                returned.push((id, found));
                (total, stored_unreturned) = (total + 100, stored_unreturned + 1);
            }
            for (id, issued) in &returned {
                assert_eq!(look_up(*id).as_ref(), Some(issued), "seed {seed}, round {round}");
            }
            assert_eq!(journal.status().unwrap().state.total_cents(), total, "seed {seed}");
            // This checks every page and index.
            journal.adopt().unwrap();

            let sales = [(); 3].map(|()| {
                next_id += 1;
                let length = [10, 10, 3000, 70_000][rng.usize(..4)];
                let issued = journal.book(&order(next_id, length)).unwrap().requested;
                (TRACE.with_borrow(|trace| trace.calls.len()), next_id, issued)
            });
            let calls = TRACE.take().calls;
            let cut = rng.usize(..=calls.len());
            let is_torn;
            (image, is_torn) = after_power_cut(image, &calls[..cut], &mut rng);
            torn += u32::from(is_torn && round < CUTS_PER_JOURNAL);
            interrupted = sales.iter().find(|(end, ..)| *end > cut).map(|(_, id, _)| *id);
            for (_, id, issued) in sales.into_iter().filter(|(end, ..)| *end <= cut) {
                returned.push((id, issued));
                total += 100;
            }
        }
    }
    assert!(torn > 0 && stored_unreturned > 0);
    println!("{cuts} cuts: {torn} left garbage, {stored_unreturned} a receipt not yet returned");
}

#[test]
fn whenever_the_disk_fails_the_answer_is_true() {
    let till = Till::new();
    let journal = till.open(&till.path());
    let mut answers = Vec::new();
    for calls in 0..24 {
        TRACE.set(Trace { fails_after: Some(calls as usize), ..Trace::default() });
        let outcome = journal.book(&order(calls, 10));
        let id = calls.to_string();
        if matches!(outcome, Err(JournalError::MaybeStored)) {
            assert!(journal.look_up(&id).unwrap_err().may_be_stored());
            assert_eq!(journal.status().unwrap().standing.as_str(), "ready");
        }
        TRACE.take();
        let found = till.open(&till.path()).look_up(&id).unwrap().map(|booked| booked.requested);
        match &outcome {
            Ok(booked) => assert_eq!(found.as_ref(), Some(&booked.requested)),
            Err(error) => assert_eq!(found.is_some(), error.may_be_stored()),
        }
        assert_eq!(journal.book(&order(calls, 10)).unwrap().repeated, found.is_some());
        answers.push(outcome.map_or_else(|error| error.code(), |_| "stored"));
    }
    answers.dedup();
    assert_eq!(answers, ["journal.storage", "journal.maybe_stored", "stored"]);
    assert_eq!(journal.status().unwrap().state.total_cents(), 2400);
}

/// SQLite keeps its lock over a commit while a statement is still being read.
#[test]
fn a_commit_that_holds_is_read_and_built_on_wherever_the_disk_fails_after_it() {
    let page = |index: u64, byte| (index * SECTOR as u64, vec![byte; SECTOR]);
    // The commit holds after three calls: the room for the log, the log, and a sync.
    for calls in 3..9 {
        let name = tempfile::NamedTempFile::new().unwrap();
        let shared = SharedFile::new(Disk::open(name.path()).unwrap());
        let mut file = shared.get();
        for (pages, fails_after) in
            [([page(1, 7), page(2, 8)], Some(calls)), ([page(3, 9), page(4, 9)], None)]
        {
            file.lock(Level::Shared).unwrap();
            file.lock(Level::Exclusive).unwrap();
            file.written = pages.into();
            TRACE.set(Trace { fails_after, ..Trace::default() });
            file.commit().unwrap();
            TRACE.take();
            file.unlock(Level::Shared);
            let mut read = [0; SECTOR];
            file.read(&mut read, 2 * SECTOR as u64).unwrap();
            assert_eq!(read, [8; SECTOR], "after {calls} calls");
        }
        file.unlock(Level::None);
        let stored = fs::read(name.path()).unwrap();
        let firsts = Vec::from_iter(stored.chunks(SECTOR).take(5).map(|sector| sector[0]));
        assert_eq!(firsts, [0, 7, 8, 9, 9], "after {calls} calls");
    }
}

/// No page is touched before the disk has the log, and a log that it has is not put at risk.
#[test]
fn a_log_that_was_found_is_written_again_only_if_the_disk_has_lost_it() {
    let cases: [(bool, &[&str]); 2] = [
        (false, &["sync", "page", "sync", "wipe"]),
        (true, &["sync", "log", "sync", "page", "sync", "wipe"]),
    ];
    for (is_lost, expected) in cases {
        let file = tempfile::NamedTempFile::new().unwrap();
        let disk = Disk::open(file.path()).unwrap();
        let pages = Pages::from([(1024, vec![7; SECTOR])]);
        let log = Log::write(&disk, &Header::default(), pages).unwrap();
        if is_lost {
            disk.write_at(&[0; SECTOR], disk.len().unwrap() - SECTOR as u64).unwrap();
        }
        TRACE.take();
        log.finish(&disk).unwrap();
        let name = |call: &Call| match call {
            Call::Sync => "sync",
            Call::Write(1024, _) => "page",
            Call::Write(_, bytes) if bytes.iter().all(|byte| *byte == 0) => "wipe",
            Call::Write(..) => "log",
        };
        assert_eq!(Vec::from_iter(TRACE.take().calls.iter().map(name)), expected);
    }
}
