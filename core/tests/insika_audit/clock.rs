//! The till's time against the record before, the present, and the certificate's validity.

use tillseal_core::insika::{EmulatedTim, Personalisation, TimId};
use tillseal_core::verify::AuditOptions;

use crate::harness::{Till, audit, faults, has, keys, try_audit};

#[test]
fn the_clock_may_go_back_only_within_the_hour_that_comes_twice() {
    // Summer time ends on October's last Sunday.
    for (first, second, is_excused) in [
        ("2024-10-27T02:50", "2024-10-27T02:10", true),
        ("2026-10-25T02:59", "2026-10-25T02:00", true),
        ("2027-10-24T02:50", "2027-10-24T02:10", false),
        ("2024-10-26T02:50", "2024-10-26T02:10", false),
        ("2024-10-27T03:00", "2024-10-27T02:30", false),
        ("2024-10-27T02:30", "2024-10-27T01:59", false),
        ("2025-10-26T02:10", "2024-10-27T02:50", false),
    ] {
        let mut till = Till::new();
        till.at(first).sell(&[1]).at(second).sell(&[1]);
        let expected = if is_excused { &[][..] } else { &["sequence.time@3"] };
        assert_eq!(faults(&till.audit(&till.records)), expected, "{first} {second}");
    }
}

#[test]
fn a_time_without_a_zone_may_be_a_day_ahead() {
    let mut till = Till::new();
    till.at("2024-05-15T09:00").sell(&[1]).at("2024-05-15T09:01").sell(&[1]);
    let mut options = AuditOptions::default();
    // 2024-05-14T09:00:00Z.
    options.now = Some(1_715_677_200);
    let audited = try_audit(&[till.export()], &till.keys(), options).unwrap();
    assert_eq!(faults(&audited), ["period.future@3"]);
}

#[test]
fn a_time_without_a_zone_may_be_a_day_outside_the_certificates_validity() {
    // The same key, in a certificate from 30 June to 2 August, both at 00:00 UTC.
    let mut setup = Personalisation::new("2024-07-01".parse().unwrap());
    (setup.tim, setup.months) = (TimId::new("DE123456789", 1), 1);
    let for_july = EmulatedTim::new(&setup, &[7; 32]).unwrap();
    let (mut till, keys) = (Till::new(), keys(&[for_july.certificate().der()]));
    for (time, is_noted) in [
        ("2024-06-28T23:59", true),
        ("2024-06-29T00:00", false),
        ("2024-08-03T00:00", false),
        ("2024-08-03T00:01", true),
    ] {
        let last = till.at(time).sell(&[1]).records.len() - 1;
        let audited = audit(&[till.export_at(&[last])], &keys);
        assert_eq!(
            (faults(&audited), has(&audited, "certificate.validity")),
            (vec![], is_noted),
            "{time}"
        );
    }
}
