//! Which reported sums fit some net bookings. A clone of the card reports each sum that is tried.

use tillseal_core::insika::{Sale, VatClass};

use crate::harness::{Till, errors};

/// The sums among `tried` that pass, after one booking of `net` at 19 % in each of the `months` of 2024.
fn accepted(
    months: &[u8],
    net: &[i64],
    kind: fn(&mut Sale),
    tried: std::ops::Range<i64>,
) -> Vec<i64> {
    let mut till = Till::new();
    for month in months {
        till.at(&format!("2024-{month:02}-15T09:00")).sell_as(net, |sale| {
            sale.net = true;
            kind(sale);
        });
    }
    let passes = |cents: &i64| {
        let mut clone = Till::new();
        for booking in 0..months.len() {
            let mut gross = vec![0; net.len()];
            gross[0] = if booking == 0 { *cents } else { 0 };
            clone.sell_as(&gross, kind);
        }
        let records = [&till.records[..], &clone.report().records[months.len() + 1..]].concat();
        !errors(&till.audit(&records)).contains(&"totals.mismatch")
    };
    tried.filter(passes).collect()
}

#[test]
fn half_a_cent_is_rounded_away_from_zero() {
    // 50 cents net are 59.5 gross.
    assert_eq!(accepted(&[5], &[50], |_| {}, 59..62), [60]);
    assert_eq!(accepted(&[5], &[-50], |_| {}, -61..-58), [-60]);
}

#[test]
fn a_new_month_allows_half_a_cent_and_a_return_to_an_old_one_a_whole() {
    // 2 cents net are 2.38 gross. So these are 4.76 ± 0.5, 4.76 ± 1, and 9.52 ± 2.5.
    assert_eq!(accepted(&[5, 6], &[2], |_| {}, 3..7), [4, 5]);
    assert_eq!(accepted(&[6, 5], &[2], |_| {}, 5..8), [5, 6]);
    assert_eq!(accepted(&[5, 6, 5, 6], &[2], |_| {}, 6..8), [7]);
}

#[test]
fn gross_bookings_allow_nothing_for_a_new_month() {
    assert_eq!(accepted(&[5, 6], &[2], |sale| sale.net = false, 3..6), [4]);
}

#[test]
fn half_a_cent_below_zero_is_not_reported_as_zero() {
    let mut till = Till::new();
    till.sell_as(&[-50], |sale| sale.net = true).sell(&[59]);
    for (cents, passes) in [(59, true), (60, false)] {
        let mut clone = Till::new();
        let records =
            [&till.records[..], &clone.sell(&[-60]).sell(&[cents]).report().records[3..]].concat();
        assert_eq!(errors(&till.audit(&records)).is_empty(), passes, "{cents}");
    }
}

#[test]
fn training_allows_half_a_cent_for_each_class() {
    assert_eq!(accepted(&[5], &[2], |sale| sale.training = true, 1..5), [2, 3]);
    let in_two_classes = |sale: &mut Sale| {
        sale.training = true;
        sale.items[1].prices[0].class = VatClass::Special1;
    };
    assert_eq!(accepted(&[5], &[2, 2], in_two_classes, 5..8), [5, 6]);
}
