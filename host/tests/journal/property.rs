//! A journal's life at random: sales, kills, copies, moves, links, restores and flipped bits, from
//! inside and outside the process. Every receipt that was returned must be in the export exactly once,
//! no file but the newest may sign, and the newest must.
//!
//! `TILLSEAL_JOURNAL_STEPS` gives the number of steps, and `TILLSEAL_JOURNAL_SEED` the first seed. The
//! seed fixes the steps, but not the moment at which a kill lands.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::Arc;
use std::time::Duration;

use fastrand::Rng;
use tillseal_core::report::Verdict;
use tillseal_core::rksv::register::Request;
use tillseal_core::rksv::{Amounts, Keys, LocalTime, Receipt};
use tillseal_host::journal::{EXPORT_FILE, Journal, JournalError, Later, Options, Order};

use crate::flipped_bits::bytes_of;
use crate::shop::{START, Shop};

const STEPS_PER_JOURNAL: u64 = 100;

type Step = fn(&mut Life);

/// Each step with its weight.
const STEPS: [(&str, u32, Step); 15] = [
    ("sale", 30, Life::sale),
    ("sales beside another process", 4, Life::sales_beside_another_process),
    ("kill", 10, Life::kill),
    ("reopen", 5, Life::reopen),
    ("copy", 7, Life::copy),
    ("copy during a sale", 3, Life::copy_during_a_sale),
    ("sale from a stale file", 10, Life::sale_from_a_stale_file),
    ("rename", 7, Life::rename),
    ("link", 4, Life::link),
    ("wipe the state folder", 2, Life::wipe_state),
    ("put an older state back", 5, Life::put_back),
    ("move to another disk", 2, Life::move_to_another_disk),
    ("restore", 2, Life::restore),
    ("flip a bit of the state", 7, Life::flip_state),
    ("flip any bit", 2, Life::flip_any),
];

struct Life {
    shop: Shop,
    rng: Rng,
    /// Holds all files of the journal, and is renamed at times.
    folder: String,
    /// The names of the newest file.
    names: Vec<String>,
    journal: Journal,
    /// Copies, and files that were superseded.
    stale: Vec<String>,
    /// The JWS of each receipt that was returned, by its request id.
    returned: BTreeMap<String, String>,
    drawn: u32,
    counts: BTreeMap<&'static str, u64>,
}

#[test]
fn every_returned_receipt_is_in_the_export_exactly_once() {
    let number =
        |name, default: u64| std::env::var(name).map_or(default, |text| text.parse().unwrap());
    let (steps, first) =
        (number("TILLSEAL_JOURNAL_STEPS", 400), number("TILLSEAL_JOURNAL_SEED", 0));
    let mut counts = BTreeMap::new();
    for seed in first..first + steps.div_ceil(STEPS_PER_JOURNAL) {
        println!("seed {seed}");
        let mut life = Life::new(seed, counts);
        let choices: Vec<_> = STEPS.iter().flat_map(|step| vec![step; step.1 as usize]).collect();
        for _ in 0..STEPS_PER_JOURNAL {
            let (name, _, step) = life.rng.choice(&choices).unwrap();
            life.count(name);
            step(&mut life);
        }
        life.check_export();
        counts = life.counts;
    }
    println!("{counts:#?}");
}

/// The other process. It prints each receipt that it is given, or the code of a refusal.
#[test]
#[ignore = "the property test runs it"]
fn till() {
    let Ok(task) = std::env::var("TILL") else { return };
    let [path, state, prefix, sales] = task.split('\n').collect::<Vec<_>>()[..] else { return };
    let mut options = Options::default();
    options.clock = Some(Arc::new(|| START.parse::<LocalTime>().unwrap().unix_seconds()));
    options.state_folder = Some(state.into());
    println!("\nready");
    let journal = Journal::open(Path::new(path), options).unwrap();
    for sale in 0..sales.parse().unwrap() {
        match journal.book(&order(&format!("{prefix}-{sale}"))) {
            Ok(booked) => {
                println!("receipt {prefix}-{sale} {} end", booked.requested.receipt.to_jws())
            }
            Err(error) => println!("refused {}", error.code()),
        }
    }
}

/// The order that belongs to a request id.
fn order(id: &str) -> Order {
    let [kind, cents, length, ..] = tillseal_testkit::sha256(id);
    let amounts = |sign: i64| Amounts([sign * (i64::from(cents) + 1), 0, 0, 0, 0]);
    let mut order = Order::from(match kind % 8 {
        0 => Request::cancellation(amounts(-1)),
        1 => Request::training(amounts(1)),
        _ => Request::sale(amounts(1)),
    });
    order.request_id = Some(id.into());
    order.record = (length < 30).then(|| format!("\"{}\"", "x".repeat(usize::from(length) * 400)));
    order
}

fn run(program: &str, flags: &[&str], from: &Path, to: &Path) {
    assert!(Command::new(program).args(flags).args([from, to]).status().unwrap().success());
}

impl Life {
    fn new(seed: u64, counts: BTreeMap<&'static str, u64>) -> Self {
        let shop = Shop::new();
        let journal = shop.create();
        fs::create_dir(shop.path("data")).unwrap();
        fs::rename(shop.path("journal"), shop.path("data/journal")).unwrap();
        let (rng, folder, names) = (Rng::with_seed(seed), "data".into(), vec!["journal".into()]);
        let (stale, returned) = Default::default();
        Self { shop, rng, folder, names, journal, stale, returned, drawn: 0, counts }
    }

    fn count(&mut self, what: &'static str) {
        *self.counts.entry(what).or_default() += 1;
    }

    fn new_name(&mut self) -> String {
        self.drawn += 1;
        format!("n{}", self.drawn)
    }

    fn path(&self, name: &str) -> PathBuf {
        self.shop.path(&self.folder).join(name)
    }

    /// The newest file, under any of its names.
    fn newest(&mut self) -> PathBuf {
        let index = self.rng.usize(..self.names.len());
        self.path(&self.names[index])
    }

    fn open(&self, path: &Path) -> Result<Journal, JournalError> {
        Journal::open(path, self.shop.options())
    }

    fn keep(&mut self, id: &str, receipt: &Receipt) {
        let earlier = self.returned.insert(id.into(), receipt.to_jws());
        assert!(earlier.is_none_or(|earlier| earlier == receipt.to_jws()), "{id} has two receipts");
    }

    fn start_till(
        &mut self,
        path: &Path,
        sales: u32,
    ) -> (Child, impl Iterator<Item = String> + use<>, String) {
        let prefix = self.new_name();
        let task =
            format!("{}\n{}\n{prefix}\n{sales}", path.display(), self.shop.path("state").display());
        let mut child = crate::processes::this_program()
            .args(["--exact", "property::till", "--ignored", "--nocapture"])
            .env("TILL", task)
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
        lines.find(|line| line == "ready").unwrap();
        (child, lines, prefix)
    }

    /// Keeps what a till has printed, none of which may be a refusal, and tells how much that is.
    fn keep_printed(&mut self, lines: impl Iterator<Item = String>) -> u32 {
        let mut count = 0;
        for line in lines {
            assert!(!line.starts_with("refused"), "{line}");
            if let ["receipt", id, jws, "end"] = line.split(' ').collect::<Vec<_>>()[..] {
                self.keep(id, &jws.parse().unwrap());
                count += 1;
            }
        }
        count
    }

    /// Makes `to` a copy of `from`, in place if it exists, in one of the ways that people do.
    fn copy_file(&mut self, from: &Path, to: &Path) {
        match self.rng.u8(..4) {
            0 => run("cp", &[], from, to),
            1 if cfg!(target_os = "linux") => run("cp", &["--preserve=timestamps,xattr"], from, to),
            2 => drop(fs::copy(from, to).unwrap()),
            _ => fs::write(to, fs::read(from).unwrap()).unwrap(),
        }
    }

    #[track_caller]
    fn expect_refusal(&mut self, journal: &Journal, codes: &[&str]) {
        let id = self.new_name();
        let code = journal.book(&order(&id)).unwrap_err().code();
        assert!(codes.contains(&code), "{code}");
        self.count("refusals");
    }

    /// Through the handle that has been open all along, or a new one.
    #[track_caller]
    fn newest_must_refuse(&mut self, codes: &[&str]) {
        let path = self.newest();
        let other = self.open(&path).unwrap();
        let open = std::mem::replace(&mut self.journal, other);
        self.expect_refusal(&open, codes);
        if self.rng.bool() {
            self.journal = open;
        }
    }

    fn sale(&mut self) {
        let id = self.new_name();
        let booked = self.journal.book(&order(&id)).unwrap();
        self.keep(&id, &booked.requested.receipt);
    }

    fn sales_beside_another_process(&mut self) {
        let path = self.newest();
        let (mut child, lines, _) = self.start_till(&path, 3);
        for _ in 0..2 {
            self.sale();
            drop(fs::read(&path).unwrap());
        }
        assert_eq!((self.keep_printed(lines), child.wait().unwrap().success()), (3, true));
    }

    /// Half the time, the file is renamed before anyone has opened it again.
    fn kill(&mut self) {
        let path = self.newest();
        let (mut child, mut lines, prefix) = self.start_till(&path, 20);
        let first = self.rng.bool().then(|| lines.next()).flatten();
        std::thread::sleep(Duration::from_micros(self.rng.u64(..4000)));
        child.kill().and_then(|()| child.wait()).unwrap();
        let id = format!("{prefix}-{}", self.keep_printed(first.into_iter().chain(lines)));
        let file = fs::read(&path).unwrap();
        if file[file.len().saturating_sub(64)..].starts_with(b"tillseal commit") {
            self.count("kills inside a commit");
        }
        if self.rng.bool() {
            self.rename();
        }
        let found = self.journal.look_up(&id).unwrap();
        if let Some(found) = &found {
            self.keep(&id, &found.requested.receipt);
            self.count("kills between storing and printing");
        }
        if self.rng.bool() {
            let again = self.journal.book(&order(&id)).unwrap();
            assert_eq!(again.repeated, found.is_some());
            self.keep(&id, &again.requested.receipt);
        }
    }

    fn reopen(&mut self) {
        let path = self.newest();
        self.journal = self.open(&path).unwrap();
    }

    fn copy(&mut self) {
        let (from, name) = (self.newest(), self.new_name());
        self.copy_file(&from, &self.path(&name));
        self.stale.push(name);
    }

    fn copy_during_a_sale(&mut self) {
        let (from, name, id) = (self.newest(), self.new_name(), self.new_name());
        let (mut options, source, to) = (self.shop.options(), from.clone(), self.path(&name));
        let clock = options.clock.take().unwrap();
        options.clock = Some(Arc::new(move || fs::copy(&source, &to).map(|_| clock()).unwrap()));
        let booked = Journal::open(&from, options).unwrap().book(&order(&id)).unwrap();
        self.keep(&id, &booked.requested.receipt);
        self.stale.push(name);
    }

    fn sale_from_a_stale_file(&mut self) {
        let Some(name) = self.rng.choice(&self.stale) else { return };
        let path = self.path(name);
        if self.rng.u8(..4) > 0 {
            let codes = ["journal.copy", "journal.outdated", "journal.handed_over"];
            return self.expect_refusal(&self.open(&path).unwrap(), &codes);
        }
        let (mut child, lines, _) = self.start_till(&path, 1);
        assert_eq!(lines.filter(|line| line.starts_with("refused journal.")).count(), 1);
        assert!(child.wait().unwrap().success());
        self.count("refusals");
    }

    fn rename(&mut self) {
        let name = self.new_name();
        let (from, to) = if self.rng.u8(..3) == 0 {
            let old = std::mem::replace(&mut self.folder, name);
            (self.shop.path(&old), self.shop.path(&self.folder))
        } else {
            let old = std::mem::replace(&mut self.names[0], name);
            (self.path(&old), self.path(&self.names[0]))
        };
        if self.rng.bool() { run("mv", &[], &from, &to) } else { fs::rename(from, to).unwrap() }
    }

    fn link(&mut self) {
        let (from, name) = (self.newest(), self.new_name());
        let to = self.path(&name);
        if self.rng.bool() {
            run("ln", &[], &from, &to)
        } else {
            fs::hard_link(from, to).unwrap()
        }
        self.names.push(name);
        if self.names.len() > 2 {
            let name = self.names.remove(self.rng.usize(..3));
            fs::remove_file(self.path(&name)).unwrap();
        }
    }

    /// Where there are no extended attributes, only the next sale makes up for the loss.
    fn wipe_state(&mut self) {
        fs::remove_dir_all(self.shop.path("state")).unwrap();
        self.reopen();
        self.sale();
    }

    /// Then the newest state is put back too, and sells on.
    fn put_back(&mut self) {
        let Some(old) = self.rng.choice(&self.stale).cloned() else { return };
        self.sale();
        let path = self.newest();
        let newest = fs::read(&path).unwrap();
        self.copy_file(&self.path(&old), &path);
        self.newest_must_refuse(&["journal.outdated", "journal.copy", "journal.handed_over"]);
        fs::write(&path, newest).unwrap();
    }

    fn move_to_another_disk(&mut self) {
        let (from, name, hands_over) = (self.newest(), self.new_name(), self.rng.bool());
        hands_over.then(|| self.journal.hand_over().unwrap());
        self.copy_file(&from, &self.path(&name));
        let moved = self.open(&self.path(&name)).unwrap();
        self.expect_refusal(&moved, &["journal.copy", "journal.handed_over"]);
        moved.adopt().unwrap();
        let old = std::mem::replace(&mut self.journal, moved);
        let old_names = std::mem::replace(&mut self.names, vec![name]);
        if self.rng.bool() {
            old_names.iter().for_each(|name| fs::remove_file(self.path(name)).unwrap());
            self.expect_refusal(&old, &["journal.moved"]);
        } else {
            self.stale.extend(old_names);
        }
    }

    fn restore(&mut self) {
        let backup = self.back_up();
        self.sale();
        let name = self.new_name();
        let later = self.shop.path(&name);
        self.journal.export(&later, &Default::default()).unwrap();
        let old_names =
            self.restore_from(&backup, Later::Files(vec![later.join(EXPORT_FILE)], Keys::new()));
        self.stale.extend(old_names);
    }

    fn back_up(&mut self) -> PathBuf {
        let name = self.new_name();
        self.journal.backup(&self.shop.path(&name)).unwrap();
        self.shop.path(&name)
    }

    /// Gives the names of the file that is superseded.
    fn restore_from(&mut self, backup: &Path, later: Later) -> Vec<String> {
        let name = self.new_name();
        let restored = Journal::restore(backup, &self.path(&name), &later, self.shop.options());
        self.journal = restored.unwrap().0;
        std::mem::replace(&mut self.names, vec![name])
    }

    fn flip(&mut self, path: &Path, bytes: std::ops::Range<usize>) {
        let mut file = fs::read(path).unwrap();
        file[self.rng.usize(bytes)] ^= 1 << self.rng.u8(..8);
        fs::write(path, file).unwrap();
    }

    /// Then the bit is flipped back, and the journal sells on.
    fn flip_state(&mut self) {
        // It finishes any commit that a kill has interrupted.
        self.sale();
        let queries = [
            "SELECT state FROM register",
            "SELECT content FROM home",
            "SELECT substr(jws, 1, 400) FROM receipts ORDER BY position DESC LIMIT 1",
        ];
        let path = self.newest();
        let Some(bytes) = bytes_of(&path, queries[self.rng.usize(..3)]) else { return };
        let whole = fs::read(&path).unwrap();
        self.flip(&path, bytes);
        self.newest_must_refuse(&["journal.damaged", "journal.tampered", "journal.storage"]);
        fs::write(&path, whole).unwrap();
    }

    /// If the journal sells on, its export must have that receipt, and a restore must find it right.
    fn flip_any(&mut self) {
        self.sale();
        let (backup, path, id) = (self.back_up(), self.newest(), self.new_name());
        let pages = u32::from_be_bytes(fs::read(&path).unwrap()[28..32].try_into().unwrap());
        // Most of a page is text or free, so half of the flips go where its structure is.
        let start = self.rng.usize(..pages as usize) * 4096;
        let length = if self.rng.bool() { 4096 } else { 128 };
        self.flip(&path, start..start + length);
        let mut later = Later::Acknowledged;
        if let Ok(booked) = self.open(&path).and_then(|journal| journal.book(&order(&id))) {
            let (receipt, out) = (booked.requested.receipt, self.shop.path(&id));
            let _ = self.open(&path).unwrap().export(&out, &Default::default());
            let export = fs::read_to_string(out.join(EXPORT_FILE)).unwrap();
            assert_eq!(export.matches(&receipt.to_jws()).count(), 1);
            fs::write(self.shop.path("printed.txt"), receipt.to_qr()).unwrap();
            later = Later::Files(vec![self.shop.path("printed.txt")], Keys::new());
            self.keep(&id, &receipt);
            self.count("sales after a flip elsewhere");
            // A flip in the key gives an outage receipt, which a signed one must follow.
            if receipt.signature().is_none() {
                self.count("outage receipts after a flip");
            }
        }
        for name in self.restore_from(&backup, later) {
            fs::remove_file(self.path(&name)).unwrap();
        }
    }

    fn check_export(&mut self) {
        self.sale();
        assert_eq!(self.shop.verdicts(&self.journal, &Default::default())[0], Verdict::Valid);
        let groups = self.shop.last_export().groups.into_iter();
        let exported: Vec<Receipt> = groups.flat_map(|group| group.receipts).collect();
        let numbers: BTreeSet<_> =
            exported.iter().map(|receipt| &receipt.fields().receipt_id).collect();
        assert_eq!(numbers.len(), exported.len());
        let sales = exported.iter().filter(|receipt| receipt.fields().amounts.total() != 0);
        let mut sales: Vec<String> = sales.map(Receipt::to_jws).collect();
        let mut returned: Vec<String> = self.returned.values().cloned().collect();
        sales.sort();
        returned.sort();
        assert_eq!(sales, returned);
        *self.counts.entry("receipts").or_default() += returned.len() as u64;
    }
}
