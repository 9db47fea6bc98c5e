//! Each duty reaches FinanzOnline once, and nothing passes for success that is none.

use tillseal_core::rksv::finanzonline::Mishap::{LoseAnswer, LoseRequest};
use tillseal_core::rksv::finanzonline::{
    Account, Emulator, Mode, ReportingError, Session, Standing, UnitState, plan,
    reset_refused_password, retry_failed_checks,
};
use tillseal_core::rksv::register::{DeviceKind, Request, State};
use tillseal_testkit::Device;

use super::{KEY_1, Office, results, session, shop_of};
use crate::shop::{Shop, device_as, sale, unplugged};

const FIRST: [&str; 3] =
    ["registrierung_se 5ae957ba 0", "registrierung_kasse K1 0", "belegpruefung K1/1 0"];

fn registered() -> (Office, Shop) {
    let (mut office, mut shop) = (Office::default(), shop_of("K1", "5ae957ba"));
    assert!(office.run(&mut shop).is_complete());
    assert_eq!(office.records(), FIRST);
    (office, shop)
}

#[test]
fn a_run_with_nothing_to_send_does_not_log_in() {
    let (mut office, mut shop) = registered();
    assert!(office.run(&mut shop).items.is_empty() && shop.due().is_empty());
    assert_eq!(office.emulator.logins(), 1);
}

#[test]
fn a_loss_or_a_kill_at_any_request_repeats_no_record() {
    for at in 0..7 {
        for mishap in [Some(LoseRequest), Some(LoseAnswer), None] {
            let (mut office, mut shop) = (Office::default(), shop_of("K1", "5ae957ba"));
            office.emulator.arm([None; 7].into_iter().take(at).chain([mishap]));
            office.fuse = mishap.is_none().then_some(at + 1);
            office.run_in(Mode::Production, &mut shop);
            assert!(office.run(&mut shop).is_complete(), "{at} {mishap:?}");
            assert_eq!(office.records(), FIRST, "{at} {mishap:?}");
        }
    }
}

#[test]
fn a_register_that_is_known_already_is_no_success_until_the_owner_says_so() {
    let (mut office, _) = registered();
    let mut namesake = shop_of("K1", "5ae957ba");
    for _ in 0..2 {
        let outcome = office.run(&mut namesake);
        assert_eq!(outcome.standing(), Standing::Refused);
        assert!(results(&outcome).ends_with(&[
            "register-register B1".into(),
            "check-start-receipt finanzonline.waits".into()
        ]));
    }
    assert_eq!(namesake.state().refusal_of(&namesake.state().due(namesake.now)[0]), Some("B1"));
    namesake.settle("register-register");
    assert_eq!(results(&office.run(&mut namesake)), ["check-start-receipt found"]);
    assert_eq!(office.records(), [""; 0]);
}

#[test]
fn a_shared_device_is_registered_once_and_a_retired_one_is_refused() {
    let (mut office, mut shop) = registered();
    assert_eq!(results(&office.run(&mut shop_of("K2", "5ae957ba")))[0], "register-device found");
    let mut state = shop.state();
    state.retire_at(&"5ae957ba".parse().unwrap(), shop.now);
    shop.state = state.to_json();
    let mut together = session(Mode::Production);
    together.keep_device(&"5ae957ba".parse().unwrap());
    let outcome = office.serve(&mut together, &mut shop).unwrap();
    assert_eq!(results(&outcome), ["report-retirement finanzonline.still_in_use"]);
    assert!(office.run(&mut shop).is_complete());
    assert_eq!(results(&office.run(&mut shop_of("K3", "5ae957ba")))[0], "register-device B10");
}

#[test]
fn a_key_id_that_stands_for_another_key_is_refused() {
    let (mut office, mut shop) = (Office::default(), shop_of("K1", "U:ATU12345678-K2"));
    assert!(office.run(&mut shop_of("K0", KEY_1)).is_complete());
    let mut other = Device::new("U:ATU12345678-K9");
    other.serial = KEY_1.into();
    let mut state = shop.state();
    state.note_devices(&[(device_as(&other, true), DeviceKind::Software)], shop.now);
    shop.state = state.to_json();
    assert!(results(&office.run(&mut shop)).contains(&"register-device B30".into()));

    let mut shop = shop_of("K2", "5a");
    (shop.state, shop.signers) = (Shop::like(&Default::default()).state, vec![(other, None)]);
    shop.numbers.clear();
    shop.book(&Request::start());
    let outcome = office.run(&mut shop);
    assert_eq!(results(&outcome)[2], "check-start-receipt 43");
    assert!(outcome.items[2].result.clone().unwrap_err().to_string().contains("SIGNATURE"));
}

#[test]
fn a_failed_check_is_repeated_only_when_asked_and_holds_up_no_outage() {
    let (mut office, mut shop) = registered();
    let stranger = Device::new("5b");
    office.emulator.add_certificate({
        let mut impostor = stranger.clone();
        impostor.serial = "5ae957ba".into();
        device_as(&impostor, true).certificate().unwrap().clone()
    });
    shop.book(&Request::yearly());
    assert_eq!(results(&office.run(&mut shop)), ["check-yearly-receipt 43"]);
    shop.failing(unplugged()).book(&Request::training(Default::default()));
    let outcome = office.run(shop.at("2024-05-20T10:00:00"));
    assert_eq!(outcome.items[0].result, Err(ReportingError::CheckFailedBefore("43".into())));
    assert_eq!(office.records(), ["belegpruefung K1/2 43", "ausfall_se 5ae957ba 0"]);

    office
        .emulator
        .add_certificate(device_as(&shop.signers[0].0, true).certificate().unwrap().clone());
    let mut state = shop.state();
    retry_failed_checks(&mut state, Mode::Production);
    shop.state = state.to_json();
    assert_eq!(results(&office.run(&mut shop)), ["check-yearly-receipt accepted"]);
}

#[test]
fn a_refused_password_is_not_sent_again_until_it_changes_or_is_reset() {
    let (mut office, mut shop) = (Office::default(), shop_of("K1", KEY_1));
    office.emulator.set_password("the right one");
    assert_eq!(results(&office.run(&mut shop))[0], "register-device -4");
    assert_eq!(office.run(&mut shop).items[0].result, Err(ReportingError::PasswordWithheld));
    assert_eq!(office.emulator.logins(), 1);
    let mut state = shop.state();
    reset_refused_password(&mut state);
    shop.state = state.to_json();
    assert_eq!(office.run(&mut shop).standing(), Standing::Unfinished);
    let account = Account::new("123456789", "webuser", "the right one", "ATU87654321").unwrap();
    assert!(
        office
            .serve(&mut Session::new(account, Mode::Production), &mut shop)
            .unwrap()
            .is_complete()
    );
    assert_eq!(office.emulator.logins(), 3);
}

#[test]
fn test_mode_meets_no_real_duty_and_a_trial_never_reaches_production() {
    let (mut office, mut shop) = (Office::default(), shop_of("K1", "5ae957ba"));
    assert_eq!(office.run_in(Mode::Test, &mut shop).unwrap().items.len(), 3);
    assert_eq!(
        (office.run_in(Mode::Test, &mut shop).unwrap().items.len(), shop.due().len()),
        (0, 3)
    );
    let planned = plan(&shop.state(), Mode::Production, shop.now).unwrap();
    assert!(planned[1].record.as_ref().unwrap().contains("<benutzerschluessel>***<"));
    assert!(office.run(&mut shop).is_complete());
    assert_eq!(office.records(), [FIRST, FIRST].concat());

    let mut trial = Shop::started();
    assert_eq!(office.run(&mut trial).problem, Some(ReportingError::Trial));
    assert_eq!(plan(&trial.state(), Mode::Production, trial.now), Err(ReportingError::Trial));
    assert_eq!(office.log, [""; 0]);
}

#[test]
fn a_receipt_from_the_services_future_waits() {
    let (mut office, mut shop) = (Office::default(), shop_of("K1", KEY_1));
    shop.now -= 75;
    assert_eq!(office.run(&mut shop).items[2].result, Err(ReportingError::ClockAhead));
    shop.now += 15;
    assert!(office.run(&mut shop).is_complete());
}

#[test]
fn a_second_register_finds_the_outage_of_a_shared_device_reported() {
    let ((mut office, mut one), mut two) = (registered(), shop_of("K2", "5ae957ba"));
    assert!(office.run(&mut two).is_complete());
    for (shop, minute) in [(&mut one, 0), (&mut two, 7)] {
        shop.failing(unplugged()).at(&format!("2024-05-20T10:0{minute}:00")).book(&sale(1));
        shop.failing(None).at(&format!("2024-05-24T10:0{minute}:00")).book(&sale(1));
    }
    assert!(office.run(&mut one).is_complete());
    assert_eq!(results(&office.run(&mut two)), ["report-outage found", "report-outage-end found"]);
}

/// The sample ends in an outage that began on 14 May 2024.
#[test]
fn a_state_of_version_1_is_presumed_registered_and_nothing_is_sent_twice() {
    let (mut office, mut shop) = (Office::default(), shop_of("KASSE-1", "5ae957ba"));
    assert!(office.run(shop.at("2024-05-14T09:00:30")).is_complete());
    office.log.clear();
    shop.state = include_str!("../../samples/register-state-v1.json").into();
    assert_eq!(shop.due(), ["collective-receipt"]);
    assert_eq!(office.run(&mut shop).problem, Some(ReportingError::UnknownDevices));
    shop.failing(unplugged()).at("2024-05-17T10:00:00").book(&sale(1));
    assert_eq!(shop.due()[1..], ["report-outage/5ae957ba/2024-05-14T09:02:00"]);
    assert!(office.run(&mut shop).is_complete());
    assert_eq!(office.records(), ["ausfall_se 5ae957ba 0"]);
}

/// Both are from one day on which a register passed everything in test mode, and then met a namesake
/// in production.
#[test]
fn a_stored_ledger_and_a_stored_emulator_open() {
    let stored = include_str!("../../samples/register-state-v2-duties.json");
    let state = State::from_json(stored.as_bytes()).unwrap();
    let now = state.last_time().unwrap().unix_seconds();
    let due = state.due(now);
    let names: Vec<_> = due.iter().map(|duty| duty.name()).collect();
    assert_eq!(names, ["register-register", "check-start-receipt", "check-yearly-receipt/2026"]);
    assert_eq!(
        (state.refusal_of(&due[0]), plan(&state, Mode::Test, now)),
        (Some("B1"), Ok(vec![]))
    );

    let stored = include_bytes!("../../samples/emulated-finanzonline-v1.json");
    let emulator = Emulator::from_json(stored).unwrap();
    let states = [Mode::Test, Mode::Production].map(|mode| emulator.state_of(mode, KEY_1));
    assert_eq!(states, [None, Some(UnitState::InService)]);
}

#[test]
fn nothing_is_reported_that_another_register_of_the_run_contradicts() {
    let serial = "5ae957ba".parse().unwrap();
    let held_back = |change: &dyn Fn(&mut Shop), learn: &dyn Fn(&mut Session)| {
        let ((mut office, mut shop), mut together) = (registered(), session(Mode::Production));
        change(&mut shop);
        learn(&mut together);
        let outcome = office.serve(&mut together, &mut shop).unwrap();
        assert_eq!(office.records(), [""; 0]);
        outcome.items[0].result.clone().unwrap_err()
    };
    let retire = |shop: &mut Shop| {
        let mut state = shop.state();
        state.retire_at(&serial, shop.now);
        shop.state = state.to_json();
    };
    assert_eq!(held_back(&retire, &Session::keep_everything), ReportingError::StillInUse);
    let close = |shop: &mut Shop| _ = shop.book(&Request::closing());
    let successor = |run: &mut Session| run.keep_register(&"K1".parse().unwrap());
    assert_eq!(held_back(&close, &successor), ReportingError::IdInUse);
    let fail = |shop: &mut Shop| {
        shop.failing(unplugged()).book(&sale(1));
        shop.at("2024-05-20T10:00:00");
    };
    let signs =
        |run: &mut Session| run.note_signature(&serial, "2024-05-19T10:00:00".parse().unwrap());
    assert_eq!(held_back(&fail, &signs), ReportingError::DeviceWorks);
}

#[test]
fn a_start_receipt_that_is_newer_than_the_registers_service_was_never_checked() {
    let (mut office, _) = registered();
    let till = tillseal_testkit::Till {
        device: Device::new("5ae957ba"),
        register_id: "K1".into(),
        ..Default::default()
    };
    let mut anew = Shop { is_official: true, ..Shop::like(&till) };
    anew.at("2024-06-01T10:00:00").book(&Request::start());
    anew.settle("register-register");
    assert_eq!(results(&office.run(&mut anew)).last().unwrap(), "check-start-receipt B1");
}
