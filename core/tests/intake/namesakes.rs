//! Whether a part with the register's id is its own, or comes from another register of that name.

use tillseal_core::report::Verdict::{self, Incomplete, Invalid};
use tillseal_core::verify::Keys;
use tillseal_testkit::{Device, Till};

use crate::handing::*;

const OWN: &str = "5ae957ba";
const NEW: &str = "77aa";
const THIRD: &str = "77bb";

fn vouching_for(serials: &[&str]) -> Keys {
    let mut keys = Keys::new();
    keys.set_aes_key_file(&Till::default().aes_key).unwrap();
    for serial in serials {
        keys.add_certificates(&Device::new(serial).certificate()).unwrap();
    }
    keys
}

/// It goes on with another certificate.
fn with_card(till: &Till, serial: &str, days: impl IntoIterator<Item = i64>) -> Till {
    let mut till = Till { device: Device::new(serial), ..till.clone() };
    sell_daily(&mut till, days);
    till
}

/// Two sales from `day` on, whose numbers follow `number` and whose predecessor is in no file.
fn unchained(serial: &str, day: i64, number: u64) -> String {
    let before = Till { number, receipts: vec!["unknown".into()], ..Till::default() };
    part(&with_card(&before, serial, [day, day + 1]), 1..)
}

/// The verdict, and whether each part after the first was checked.
fn outcome(parts: &[&String], vouched: &[&str]) -> (Verdict, Vec<bool>) {
    let files: Vec<File> = parts.iter().map(|part| file("part", part)).collect();
    let audited = try_audit(&files, Way::Seekable, &vouching_for(vouched)).unwrap();
    let checked = uses(&audited).into_iter().skip(1).map(|used| used == "part=export");
    (audited.report().verdict, checked.collect())
}

#[test]
fn another_certificate_shows_a_namesake_if_the_part_cannot_follow_the_others() {
    let ours = daily_till(5).export();
    let mut started = Till { device: Device::new(NEW), number: 100, ..Till::default() };
    let started = started.at("2024-05-09T10:00").null().export();
    for (theirs, is_checked) in [
        (unchained(NEW, 9, 100), true),
        (started, false),
        (unchained(NEW, 9, 2), false),
        (unchained(NEW, 3, 100), false),
    ] {
        assert_eq!(outcome(&[&ours, &theirs], &[OWN, NEW]), (Incomplete, vec![is_checked]));
    }
}

#[test]
fn a_certificate_that_is_not_vouched_for_shows_a_namesake_only_beside_one_that_is() {
    let ours = with_card(&daily_till(3), THIRD, [4, 5]);
    let parts = [&part(&daily_till(3), ..), &part(&ours, 3..), &unchained(NEW, 9, 100)];
    for (vouched, is_checked) in [(&[][..], true), (&[OWN], false), (&[OWN, NEW], true)] {
        assert_eq!(outcome(&parts, vouched), (Incomplete, vec![true, is_checked]), "{vouched:?}");
    }
}

#[test]
fn a_part_that_shares_the_chain_or_an_earlier_certificate_is_no_namesake() {
    let ours = with_card(&daily_till(3), THIRD, [4, 5]).export();
    let forked = part(&with_card(&daily_till(2), NEW, [3, 4]), 2..);
    for theirs in [forked, unchained(OWN, 3, 2), unchained(OWN, 3, 100)] {
        assert_eq!(outcome(&[&ours, &theirs], &[OWN, NEW, THIRD]), (Invalid, vec![true]));
    }
}

#[test]
fn after_a_namesake_only_a_known_certificate_may_follow_a_gap() {
    let (till, vouched) = (daily_till(14), [OWN, NEW, THIRD]);
    let parts =
        [&part(&till, ..5), &unchained(NEW, 7, 2), &unchained(THIRD, 9, 100), &part(&till, 12..)];
    assert_eq!(outcome(&parts, &vouched), (Incomplete, vec![false, false, true]));
}
