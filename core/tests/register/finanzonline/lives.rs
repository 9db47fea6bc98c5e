//! Random lives of a register, with lost answers, kills, maintenance and states that are put back. The
//! test keeps its own books of what FinanzOnline must have heard.

use std::collections::{BTreeMap, BTreeSet};

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use tillseal_core::rksv::LocalTime;
use tillseal_core::rksv::finanzonline::{Mishap, Mode, UnitState};
use tillseal_core::rksv::register::{Clock, Request};
use tillseal_testkit::Device;

use super::{Office, results, shop_of};
use crate::shop::{Shop, device_as, sale, unplugged};

const LONG: i64 = 48 * 3600;

#[derive(Clone, Debug)]
struct Run {
    mishaps: Vec<Option<Mishap>>,
    kill: Option<usize>,
}

#[derive(Clone, Debug)]
enum Event {
    Sell,
    Toggle,
    Wait(i64),
    Report(Run),
    /// The state from before the run is put back.
    ReportAndRestore(Run),
    Replace(Run),
}

fn run() -> impl Strategy<Value = Run> {
    use Mishap::{BadGateway, EndSessions, LoseAnswer, LoseRequest, Maintenance};
    let mishap = prop::sample::select(
        &[LoseRequest, LoseAnswer, LoseAnswer, BadGateway, Maintenance, EndSessions][..],
    );
    let mishaps = prop::collection::vec(prop::option::weighted(0.25, mishap), 0..12);
    (mishaps, prop::option::weighted(0.4, 1..9_usize))
        .prop_map(|(mishaps, kill)| Run { mishaps, kill })
}

fn event() -> impl Strategy<Value = Event> {
    prop_oneof![
        6 => Just(Event::Sell),
        3 => Just(Event::Toggle),
        5 => prop_oneof![0..LONG, LONG..3 * LONG, 0..100 * LONG].prop_map(Event::Wait),
        3 => run().prop_map(Event::Report),
        1 => run().prop_map(Event::ReportAndRestore),
        1 => run().prop_map(Event::Replace),
    ]
}

struct Life {
    shop: Shop,
    office: Office,
    kind: &'static str,
    down_since: Option<i64>,
    /// For each device, the records that must have been accepted.
    expected: BTreeMap<String, Vec<String>>,
}

impl Life {
    fn serial(&self) -> String {
        self.shop.signers[0].0.serial.clone()
    }

    fn expect(&mut self, verb: &str) {
        let line = format!("{verb}_{} {} 0", self.kind, self.serial());
        self.expected.entry(self.serial()).or_default().push(line);
    }

    fn attempt(&mut self, Run { mishaps, kill }: Run) {
        self.office.emulator.arm(mishaps);
        self.office.fuse = kill;
        self.office.run_in(Mode::Production, &mut self.shop);
        self.office.emulator.arm([]);
        self.office.fuse = None;
    }

    fn catch_up(&mut self) {
        let outcome = self.office.run(&mut self.shop);
        assert!(outcome.is_complete(), "{:?}\n{:#?}", results(&outcome), self.office.log);
    }

    /// Tells whether it was a long one.
    fn end_outage(&mut self) -> bool {
        let is_long = self.down_since.take().is_some_and(|since| self.shop.now - since > LONG);
        if is_long {
            self.expect("ausfall");
        }
        is_long
    }

    fn book(&mut self, mut request: Request) {
        request.clock = Clock::Confirm;
        if self.shop.signers[0].1.is_some() {
            self.down_since.get_or_insert(self.shop.now);
        } else if self.end_outage() {
            self.expect("wiederinbetriebnahme");
        }
        self.shop.book(&request);
    }

    fn replace(&mut self, run: Run) {
        let (old, count) = (self.serial(), self.expected.len());
        let next = Device::new(&format!("{}{}", &old[..old.len() - 2], 11 + count));
        self.end_outage();
        self.expect("ausfall");
        let (mut state, device) = (self.shop.state(), device_as(&next, true));
        state.note_devices(&[(device.clone(), device.usual_kind())], self.shop.now);
        state.retire_at(&old.parse().unwrap(), self.shop.now);
        (self.shop.state, self.shop.signers) = (state.to_json(), vec![(next, None)]);
        self.expect("registrierung");
        // The service takes no outage from before a device's registration.
        self.attempt(run);
        self.catch_up();
    }

    fn wait(&mut self, seconds: i64) {
        self.shop.now += seconds;
        // October's repeated hour has two readings, and these books know only seconds.
        let is_repeated = |now| LocalTime::from_unix_seconds(now).unwrap().unix_seconds() != now;
        if is_repeated(self.shop.now) || is_repeated(self.shop.now + 3600) {
            self.shop.now += 7200;
        }
    }
}

fn year_of(now: i64) -> i32 {
    LocalTime::from_unix_seconds(now).unwrap().to_string()[..4].parse().unwrap()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 48, rng_seed: RngSeed::Fixed(18), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn both_sides_end_in_the_same_state_and_nothing_is_reported_twice(
        is_closed_system in any::<bool>(),
        first in run(),
        events in prop::collection::vec(event(), 0..40),
        last in run(),
        closes in any::<bool>(),
    ) {
        let (kind, serial) = if is_closed_system { ("ggs", "U:ATU12345678-K11") } else { ("se", "5a11") };
        let (shop, office) = (shop_of("K1", serial), Office::default());
        let mut life = Life { shop, office, kind, down_since: None, expected: BTreeMap::new() };
        life.expect("registrierung");
        life.attempt(first);
        life.catch_up();
        let mut years = BTreeSet::new();
        for event in events {
            match event {
                Event::Sell => {
                    years.insert(year_of(life.shop.now));
                    life.book(sale(100));
                }
                Event::Toggle => {
                    let failure = unplugged().filter(|_| life.shop.signers[0].1.is_none());
                    life.shop.failing(failure);
                }
                Event::Wait(seconds) => life.wait(seconds),
                Event::Report(run) => life.attempt(run),
                Event::ReportAndRestore(run) => {
                    let mut before = life.shop.state();
                    life.attempt(run);
                    before.begin_new_series(life.shop.now);
                    life.shop.state = before.to_json();
                }
                Event::Replace(run) => life.replace(run),
            }
        }
        if closes {
            life.shop.failing(None);
            life.book(Request::closing());
        }
        life.attempt(last);
        life.catch_up();
        let is_down = life.end_outage();

        prop_assert!(life.shop.state().due(life.shop.now).iter().all(|it| !it.is_owners() || it.code() == "save-copy"));
        let state_of = |unit: &str| life.office.emulator.state_of(Mode::Production, unit);
        prop_assert_eq!(state_of("K1"), (!closes).then_some(UnitState::InService));
        for device in life.expected.keys() {
            let present = if is_down { UnitState::Outage } else { UnitState::InService };
            prop_assert_eq!(state_of(device), (*device == life.serial()).then_some(present));
        }
        let records = life.office.records();
        prop_assert!(records.iter().all(|line| line.ends_with(" 0") || line.ends_with(" -1") || line.ends_with(" -2")), "{records:#?}");
        let about = |unit: &str| records.iter().filter(|it| it.ends_with(&format!(" {unit} 0"))).cloned().collect::<Vec<_>>();
        for (device, expected) in &life.expected {
            prop_assert_eq!(&about(device), expected);
        }
        prop_assert_eq!(&about("K1")[..], &["registrierung_kasse K1 0", "ausfall_kasse K1 0"][..1 + usize::from(closes)]);
        prop_assert_eq!(about("K1/1").len(), 1);
        // A yearly check changes no state, so it is the one message that a lost answer repeats.
        let checked: BTreeSet<_> = records.iter().filter(|it| it.starts_with("belegpruefung K1/") && it.ends_with(" 0")).collect();
        let this_year = year_of(life.shop.now);
        let past = usize::try_from(this_year - 2024).unwrap();
        prop_assert!(checked.len() - 1 <= past);
        prop_assert!(checked.len() > 1 || !closes || !years.iter().any(|year| *year < this_year));
    }
}
