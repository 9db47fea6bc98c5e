//! Tills in other processes, which are killed. These need no shell, so they run on every system.

use std::io::{BufRead, BufReader, Lines};
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};
use std::sync::Arc;
use std::time::{Duration, Instant};
use std::{env, fs, thread};

use fastrand::Rng;
use tillseal_core::insika::{self, Item, LifeCycle, Personalisation, Price, Sale, VatClass};
use tillseal_core::rksv::LocalTime;
use tillseal_host::card::create_emulated_tim;
use tillseal_host::journal::{
    Journal, Options, Order, TimJournal, TimOptions, TimRequest, TimSource,
};

use crate::shop::{START, Shop, number, sale};

const KILLS: u32 = 12;

/// Under an emulator that the kernel does not start by itself, `TILLSEAL_TEST_EMULATOR` names it.
pub(crate) fn this_program() -> Command {
    let program = env::current_exe().unwrap();
    let Some(emulator) = env::var_os("TILLSEAL_TEST_EMULATOR") else {
        return Command::new(program);
    };
    let mut command = Command::new(emulator);
    command.arg(program);
    command
}

/// Whether this is the test's own process. If not, it runs the test in one that has these variables.
#[cfg(unix)]
pub(crate) fn is_alone(test: &str, variables: &[(&str, &str)]) -> bool {
    if env::var_os("ALONE").is_some() {
        return true;
    }
    let mut program = this_program();
    program.args(["--exact", test]).env("ALONE", "").envs(variables.iter().copied());
    let printed = String::from_utf8(program.output().unwrap().stdout).unwrap();
    assert!(printed.contains("ok. 1 passed"), "{printed}");
    false
}

fn order(id: &str) -> Order {
    let mut order = sale(100);
    order.request_id = Some(id.into());
    order
}

fn tim_request(id: &str) -> TimRequest {
    let item = Item::new("x", Price::new(100, VatClass::Standard, 1900));
    let mut request = TimRequest::from(insika::Order::Sale(Sale::new("a", vec![item])));
    (request.request_id, request.time) = (Some(id.into()), "2026-01-15T12:00".parse().ok());
    request
}

fn tim_options(folder: &Path) -> TimOptions {
    let card = format!("tim:{}", folder.join("card").display());
    let mut options = TimOptions::from(TimSource::Spec(card));
    options.state_folder = Some(folder.join("state"));
    options
}

/// The other process. It sells under the request ids `PREFIX-0` and so on, and prints what it gets.
#[test]
#[ignore = "the tests beside it run it"]
fn till() {
    let Ok(task) = env::var("TILL") else { return };
    let [kind, folder, prefix, sales] = task.split('\n').collect::<Vec<_>>()[..] else { return };
    let (folder, hangs) = (Path::new(folder), kind == "hanging");
    let ids = (0..sales.parse::<u32>().unwrap()).map(|sale| format!("{prefix}-{sale}"));
    if kind == "insika" {
        let journal = TimJournal::open(&folder.join("journal"), tim_options(folder)).unwrap();
        for id in ids {
            journal.sign(&tim_request(&id)).unwrap();
            println!("\n<{id}>");
        }
        return;
    }
    let mut options = Options::default();
    options.state_folder = Some(folder.join("state"));
    // The journal reads the clock while it has its locks.
    options.clock = Some(Arc::new(move || {
        if hangs {
            println!("\n<hangs>");
            thread::sleep(Duration::from_secs(100));
        }
        START.parse::<LocalTime>().unwrap().unix_seconds()
    }));
    let journal = Journal::open(&folder.join("journal"), options).unwrap();
    for id in ids {
        println!("\n<{}>", journal.book(&order(&id)).unwrap().requested.receipt.to_jws());
    }
}

/// It gives each whole line that the till has printed.
struct OtherTill(Child, Lines<BufReader<ChildStdout>>);

impl OtherTill {
    fn start(kind: &str, shop: &Shop, prefix: &str, sales: u32) -> Self {
        let mut child = this_program()
            .args(["--exact", "processes::till", "--ignored", "--nocapture"])
            .env("TILL", format!("{kind}\n{}\n{prefix}\n{sales}", shop.path("").display()))
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let lines = BufReader::new(child.stdout.take().unwrap()).lines();
        Self(child, lines)
    }

    /// Kills it at a random moment of its third sale, or as soon as the file shows a commit under way.
    fn kill_in_a_sale(mut self, shop: &Shop, rng: &mut Rng) -> Vec<String> {
        let (first, start) = (self.next().unwrap(), Instant::now());
        let second = self.next().unwrap();
        let (one_sale, start) = (start.elapsed(), Instant::now());
        if rng.bool() {
            thread::sleep(one_sale.mul_f32(rng.f32()));
        } else {
            while !is_in_a_commit(shop) && start.elapsed() < 3 * one_sale {}
        }
        self.0.kill().and_then(|()| self.0.wait()).unwrap();
        [first, second].into_iter().chain(self).collect()
    }
}

impl Iterator for OtherTill {
    type Item = String;

    fn next(&mut self) -> Option<String> {
        self.1.find_map(|line| Some(line.ok()?.strip_prefix('<')?.strip_suffix('>')?.into()))
    }
}

impl Drop for OtherTill {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

fn is_in_a_commit(shop: &Shop) -> bool {
    let file = fs::read(shop.path("journal")).unwrap();
    file[file.len() - 64..].starts_with(b"tillseal commit")
}

fn numbers_to(last: usize) -> Vec<String> {
    (1..=last).map(|number| number.to_string()).collect()
}

#[test]
fn three_processes_that_sell_at_once_make_one_chain() {
    let shop = Shop::new();
    let journal = shop.create();
    let tills = ["a", "b", "c"].map(|prefix| OtherTill::start("rksv", &shop, prefix, 10));
    assert_eq!(tills.map(Iterator::count), [10; 3]);
    assert_eq!(shop.valid_numbers(&journal), numbers_to(31));
}

#[test]
fn a_process_keeps_writers_out_during_its_sale_and_its_death_lets_them_in() {
    let shop = Shop::new();
    let journal = shop.create();
    let mut other = OtherTill::start("hanging", &shop, "a", 1);
    assert_eq!(other.next().unwrap(), "hangs");

    let sqlite = rusqlite::Connection::open(shop.path("journal")).unwrap();
    sqlite.busy_timeout(Duration::ZERO).unwrap();
    let refusal = sqlite.execute_batch("BEGIN IMMEDIATE").unwrap_err();
    assert_eq!(refusal.sqlite_error_code(), Some(rusqlite::ErrorCode::DatabaseBusy));
    assert_eq!(journal.status().unwrap().state.receipts(), 1);
    thread::scope(|scope| {
        let waiting = scope.spawn(|| journal.book(&order("b")).unwrap());
        thread::sleep(Duration::from_millis(500));
        assert!(!waiting.is_finished());
        drop(other);
        assert_eq!(number(&waiting.join().unwrap()), "2");
    });
    assert_eq!(journal.look_up("a-0").unwrap(), None);
}

#[test]
fn a_killed_till_loses_and_doubles_no_receipt() {
    let (shop, mut rng, mut returned, mut in_commits) = (Shop::new(), Rng::with_seed(1), vec![], 0);
    let journal = shop.create();
    for round in 0..KILLS {
        let till = OtherTill::start("rksv", &shop, &round.to_string(), 100);
        let printed = till.kill_in_a_sale(&shop, &mut rng);
        in_commits += u32::from(is_in_a_commit(&shop));
        // Through the handle that has been open all along, or a new one.
        let reopened = rng.bool().then(|| shop.open("journal"));
        let interrupted = order(&format!("{round}-{}", printed.len()));
        let again = reopened.as_ref().unwrap_or(&journal).book(&interrupted).unwrap();
        returned.extend(printed.into_iter().chain([again.requested.receipt.to_jws()]));
    }
    assert_eq!(shop.valid_numbers(&journal), numbers_to(returned.len() + 1));
    let exported = shop.last_export().groups.into_iter().flat_map(|group| group.receipts);
    assert_eq!(exported.skip(1).map(|receipt| receipt.to_jws()).collect::<Vec<_>>(), returned);
    println!("{in_commits} of {KILLS} kills fell inside a commit");
}

#[test]
fn a_killed_till_loses_and_doubles_no_booking_of_its_tim() {
    let (shop, mut rng, mut sales) = (Shop::new(), Rng::with_seed(2), 0);
    let mut card = Personalisation::new("2026-01-01".parse().unwrap());
    card.life_cycle = LifeCycle::Activated;
    create_emulated_tim(&shop.path("card"), &card).unwrap();
    let options = || tim_options(&shop.path(""));
    TimJournal::create(&shop.path("journal"), options()).unwrap();
    for round in 0..KILLS {
        let till = OtherTill::start("insika", &shop, &round.to_string(), 100);
        let printed = till.kill_in_a_sale(&shop, &mut rng).len();
        let journal = TimJournal::open(&shop.path("journal"), options()).unwrap();
        let again = journal.sign(&tim_request(&format!("{round}-{printed}"))).unwrap();
        sales += printed + 1;
        assert_eq!(again.record.sequence() as usize, sales);
    }
}

/// Berlin shows the same times in winter.
#[cfg(unix)]
#[test]
fn a_till_whose_zone_has_no_name_and_no_summer_time_gets_none() {
    let test = "processes::a_till_whose_zone_has_no_name_and_no_summer_time_gets_none";
    if !is_alone(test, &[("TZ", "ABC-1")]) {
        return;
    }
    let (shop, mut card) = (Shop::new(), Personalisation::new("2026-01-01".parse().unwrap()));
    card.life_cycle = LifeCycle::Activated;
    create_emulated_tim(&shop.path("card"), &card).unwrap();
    let (mut options, mut request) = (tim_options(&shop.path("")), tim_request("a"));
    // 1 July 2026, noon in Greenwich.
    options.clock = Some(Arc::new(|| 1_782_907_200));
    request.time = None;
    let signed = TimJournal::create(&shop.path("journal"), options).unwrap().sign(&request);
    assert_eq!(signed.unwrap().record.time(), "2026-07-01T13:00".parse().ok());
}
