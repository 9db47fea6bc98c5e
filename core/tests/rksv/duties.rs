//! Monthly and yearly receipts, long outages, and Vienna's clocks.

use tillseal_core::report::{Language, Verdict};
use tillseal_core::rksv::{Audited, LocalTime};
use tillseal_testkit::{Till, export_of};

use crate::harness::{as_ministry, audit, errors, keys, says, try_audit, warnings};

/// A register with receipts such as `s 2024-05-31T20:00`: `s` is a sale, `n` a null receipt and `t`
/// training, and a capital is unsigned. The start receipt is at position 1.
fn till_of(steps: &str) -> Till {
    let mut till = Till::with_sales(0);
    for step in steps.split(", ") {
        let (kind, time) = step.split_once(' ').unwrap();
        till.at(time).down = kind != kind.to_lowercase();
        match kind.to_lowercase().as_str() {
            "s" => till.sale(100),
            "n" => till.null(),
            _ => till.train(100),
        };
    }
    till
}

/// The warnings of the family `period`.
fn periods(audited: &Audited) -> Vec<(&'static str, u64)> {
    warnings(audited).into_iter().filter(|(code, _)| code.starts_with("period.")).collect()
}

/// The same for the receipts of [`till_of`], which must have no error.
fn duties(steps: &str) -> Vec<(&'static str, u64)> {
    let audited = audit(&till_of(steps));
    assert_eq!(errors(&audited), []);
    periods(&audited)
}

#[test]
fn a_null_receipt_between_the_months_meets_the_duty() {
    for steps in [
        "s 2024-05-31T20:00, n 2024-05-31T22:00, s 2024-06-01T09:00",
        "s 2024-05-31T20:00, n 2024-06-03T08:00, s 2024-06-03T09:00",
        "s 2024-05-20T20:00, n 2024-05-20T22:00, s 2024-09-01T09:00",
        "s 2024-05-31T23:00, s 2024-06-01T01:00, n 2024-06-01T06:00, s 2024-06-01T20:00",
        "s 2024-05-31T20:00, N 2024-05-31T22:00, s 2024-06-01T09:00, n 2024-06-01T09:01",
        "s 2024-10-31T20:00, n 2024-10-31T22:00, s 2025-04-01T09:00",
        "s 2024-05-31T20:00, t 2024-06-05T09:00",
        "s 2024-05-31T23:00, s 2024-06-01T01:00",
    ] {
        assert_eq!(duties(steps), [], "{steps}");
    }
}

#[test]
fn a_missing_monthly_receipt_is_a_warning_at_the_first_sale_of_the_later_month() {
    assert_eq!(duties("s 2024-05-31T20:00, s 2024-06-01T09:00"), [("period.monthly", 3)]);
    assert_eq!(
        duties("n 2024-05-31T19:00, s 2024-05-31T20:00, s 2024-06-01T09:00"),
        [("period.monthly", 4)]
    );
    assert_eq!(
        duties("s 2024-05-31T23:00, s 2024-06-01T01:00, n 2024-06-01T06:00:01"),
        [("period.monthly", 3)]
    );
    let each_month = duties("s 2024-05-20T12:00, s 2024-06-20T12:00, s 2024-07-20T12:00");
    assert_eq!(each_month, [("period.monthly", 3), ("period.monthly", 4)]);
}

#[test]
fn the_yearly_receipt_must_be_signed() {
    assert_eq!(duties("s 2024-12-31T20:00, s 2025-01-02T09:00"), [("period.yearly", 3)]);
    let unsigned = "s 2024-12-31T20:00, N 2024-12-31T22:00, s 2025-01-01T09:00, n 2025-01-01T09:01";
    assert_eq!(duties(unsigned), [("period.yearly", 4)]);
}

#[test]
fn an_outage_is_long_after_48_hours_of_real_time() {
    let long = [("period.outage", 2)];
    assert_eq!(duties("S 2024-05-15T10:00, n 2024-05-17T10:00"), []);
    assert_eq!(duties("S 2024-05-15T10:00, n 2024-05-17T10:00:01"), long);
    assert_eq!(duties("S 2024-05-15T10:00, S 2024-05-18T10:00"), long);
    // The clocks go back on 27 October 2024, and forward on 30 March 2025.
    assert_eq!(duties("S 2024-10-26T10:00, n 2024-10-28T09:30"), long);
    assert_eq!(duties("S 2025-03-29T10:00, n 2025-03-31T10:30"), []);
}

#[test]
fn the_warning_names_the_month() {
    says(
        &audit(Till::with_sales(1).at("2024-08-02T10:00").sales(1)),
        "period.monthly",
        &["for 2024-05"],
    );
}

/// The expected values are from `TZ=Europe/Vienna date -d @SECONDS`.
#[test]
fn vienna_time_follows_summer_time() {
    for (seconds, local) in [
        (1_711_846_799, "2024-03-31T01:59:59"),
        (1_711_846_800, "2024-03-31T03:00:00"),
        (1_729_990_799, "2024-10-27T02:59:59"),
        (1_729_994_400, "2024-10-27T03:00:00"),
        (1_767_225_600, "2026-01-01T01:00:00"),
    ] {
        let time = LocalTime::from_unix_seconds(seconds).unwrap();
        assert_eq!((time.to_string().as_str(), time.unix_seconds()), (local, seconds));
    }
    assert_eq!(
        LocalTime::from_unix_seconds(1_729_990_800).unwrap().to_string(),
        "2024-10-27T02:00:00"
    );
    assert_eq!(LocalTime::from_unix_seconds(i64::MAX), None);
}

#[test]
fn an_impossible_time_invents_no_duty() {
    let mut till = Till::with_sales(1);
    till.at("1970-01-01T00:00").outage(|till| till.sales(1)).at("2024-05-14T10:00").null().sales(1);
    assert_eq!(warnings(&audit(&till)), [("sequence.too_early", 3)]);
}

#[test]
fn an_outage_across_the_months_postpones_the_receipt() {
    let steps = "s 2024-05-31T20:00, S 2024-06-01T09:00, n 2024-06-01T10:00";
    assert_eq!(duties(steps), [("period.postponed", 3)]);
}

#[test]
fn only_a_signed_null_receipt_in_the_night_closes_the_year() {
    let night = |null: &str, month: &str, next: &str| {
        duties(&format!(
            "s {month}-31T23:00, s {next}-01T01:00, {null} {next}-01T02:00, n {next}-01T09:00"
        ))
    };
    assert_eq!(night("n", "2024-12", "2025-01"), []);
    assert_eq!(night("N", "2024-12", "2025-01"), [("period.yearly", 3)]);
    assert_eq!(night("N", "2024-05", "2024-06"), []);
    assert_eq!(duties("s 2024-05-20T09:00, s 2024-05-21T09:00, s 2024-06-05T09:00").len(), 1);
}

#[test]
fn a_sale_dated_into_a_closed_period_is_named_and_invents_no_duty() {
    for (null, next, back, words) in [
        ("2024-12-31T19:00", "2025-01-02T08:00", "2024-12-30T08:10", "closed year 2024"),
        ("2025-01-02T07:00", "2025-01-02T08:00", "2024-11-30T08:10", "closed year 2024"),
        ("2024-05-31T19:00", "2024-06-02T08:00", "2024-05-30T08:10", "closed month 2024-05"),
    ] {
        let mut till = Till::with_sales(1);
        till.at(null).null().at(next).sales(1).at(back).sales(1).at(next).sales(1);
        let audited = audit(&till);
        says(&audited, "period.closed", &[words]);
        assert_eq!(warnings(&audited), [("period.closed", 5)], "{null}");
    }
}

#[test]
fn the_yearly_receipt_is_late_after_15_february() {
    assert_eq!(duties("s 2024-10-30T09:00, n 2025-02-15T23:00, s 2025-03-20T09:00"), []);
    assert_eq!(
        duties("s 2024-10-30T09:00, n 2025-02-16T08:00, n 2025-03-01T08:00, s 2025-03-20T09:00"),
        [("period.yearly_late", 3)]
    );
    assert_eq!(duties("s 2024-10-30T09:00, n 2024-10-31T08:00, n 2025-03-20T08:00"), []);
}

#[test]
fn a_year_without_receipts_lacks_its_yearly_receipt() {
    let mut till = Till::default();
    till.at("2021-10-01T08:00").null().sales(1).null();
    let after = |time, cents| audit(till.clone().at(time).sale(cents));
    says(&after("2025-03-20T09:00", 700), "period.yearly_idle", &["for 2022–2024 is"]);
    says(&after("2025-01-05T09:00", 0), "period.yearly_idle", &["for 2022, 2023 is"]);
    assert_eq!(warnings(&after("2023-01-05T09:00", 0)), []);
}

#[test]
fn an_export_that_ends_with_its_year_should_end_with_the_yearly_receipt() {
    assert_eq!(duties("s 2024-12-23T09:00"), [("period.yearly_open", 2)]);
    assert_eq!(duties("s 2024-12-31T23:00, s 2025-01-01T01:00"), [("period.yearly_open", 3)]);
    assert_eq!(duties("s 2024-12-23T09:00, n 2024-12-23T19:00"), []);
    // At the time of the audit, the night of 31 December 2025 is not over.
    assert_eq!(duties("s 2025-12-31T11:00"), []);
}

#[test]
fn only_a_signed_null_receipt_by_15_february_closes_a_year_without_receipts() {
    let idle = [("period.yearly_idle", 3)];
    let after = |step| periods(&audit(&till_of(&format!("n 2021-10-01T08:00, {step}"))));
    assert_eq!(after("n 2023-02-15T23:00"), []);
    assert_eq!(after("n 2023-02-16T00:00"), idle);
    assert_eq!(after("N 2023-01-05T09:00"), idle);
    assert_eq!(after("s 2023-01-05T09:00"), idle);
}

#[test]
fn a_state_from_the_first_second_of_the_rksv_counts_the_idle_years() {
    let mut till = Till::default();
    let state = audit(till.at("2015-09-01T00:00").null()).state;
    let later = export_of(None, &till.at("2017-03-01T09:00").null().receipts[1..]);
    let audited = try_audit(&[later], &keys(till.keys()), |all| all.state = state).unwrap();
    assert_eq!(warnings(&audited), [("period.yearly_idle", 1)]);
}

#[test]
fn the_return_from_a_step_back_in_time_invents_no_duty() {
    for (steps, closed) in [
        ("s 2024-05-20T09:00, s 2021-03-01T09:00, s 2024-05-20T10:00", None),
        ("s 2024-05-20T09:00, s 2021-03-01T09:00, n 2024-05-20T10:00", None),
        (
            "s 2024-06-10T09:00, s 2024-06-11T09:00, n 2024-07-01T09:00, s 2024-05-20T09:00, \
             s 2024-07-02T09:00",
            Some(5),
        ),
        (
            "s 2024-06-10T09:00, s 2024-05-20T09:00, s 2024-06-11T09:00, n 2024-07-01T09:00, \
             s 2024-06-30T09:00, s 2024-07-02T09:00",
            Some(6),
        ),
    ] {
        let expected = Vec::from_iter(closed.map(|position| ("period.closed", position)));
        assert_eq!(periods(&audit(&till_of(steps))), expected, "{steps}");
    }
}

#[test]
fn a_null_receipt_closes_its_own_month_only_on_the_last_day_and_not_its_own_second() {
    for steps in [
        "s 2024-05-20T09:00, n 2024-05-30T19:00, s 2024-05-21T09:00",
        "s 2024-05-20T09:00, n 2024-05-31T19:00, s 2024-05-31T19:00",
    ] {
        assert_eq!(periods(&audit(&till_of(steps))), [], "{steps}");
    }
}

#[test]
fn a_gap_or_a_clock_that_was_put_right_invents_no_duty() {
    let mut gap = till_of("s 2024-05-31T20:00, n 2024-05-31T22:00, s 2024-06-01T09:00");
    gap.receipts.remove(2);
    assert_eq!(warnings(&audit(&gap)), []);

    let mut till = Till::default();
    till.at("1970-01-01T00:00").null().sales(1).at("2024-05-14T09:00").sales(1);
    assert_eq!(warnings(&audit(&till)), [("sequence.too_early", 1)]);
}

#[test]
fn a_year_is_over_after_six_on_new_years_morning() {
    // 2025-01-01T05:00:00Z.
    let six = 1_735_707_600;
    let till = till_of("s 2024-12-31T20:00");
    let at = |now| {
        periods(
            &try_audit(&[till.export()], &keys(till.keys()), |all| all.now = Some(now)).unwrap(),
        )
    };
    assert_eq!((at(six), at(six + 1)), (vec![], vec![("period.yearly_open", 2)]));
}

#[test]
fn a_warning_names_the_period_and_what_stood_in_the_way() {
    for (steps, code, words) in [
        ("s 2024-05-31T20:00, S 2024-06-01T09:00", "period.postponed", "monthly receipt"),
        ("s 2024-12-31T20:00, S 2025-01-01T09:00", "period.postponed", "yearly receipt"),
        (
            "s 2024-11-20T09:00, n 2024-12-10T09:00, s 2024-11-21T09:00",
            "period.closed",
            "month 2024-11",
        ),
        (
            "s 2024-12-31T23:00, s 2025-01-01T01:00, N 2025-01-01T02:00, n 2025-01-01T09:00",
            "period.yearly",
            "there is unsigned",
        ),
        ("S 2024-05-15T10:00, S 2024-05-18T10:00", "period.outage", "had not ended"),
    ] {
        says(&audit(&till_of(steps)), code, &[words]);
    }
    let ended = audit(&till_of("S 2024-05-15T10:00, n 2024-05-18T10:00"));
    assert!(says(&ended, "period.outage", &[]).message(Language::English).ends_with("48 hours."));
}

#[test]
fn the_ministry_fails_an_unsigned_null_receipt_only_if_it_knows_its_zeros() {
    for (zero, verdict) in [("0,00", Verdict::Invalid), ("-0,00", Verdict::Valid)] {
        let mut till = Till::with_sales(1);
        till.outage(|till| till.sale_with(0, |draft| draft.amounts[0] = zero.into())).null();
        assert_eq!(as_ministry(till.export(), &keys(till.keys())), verdict, "{zero}");
    }
}
