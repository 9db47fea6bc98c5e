//! The stores of the emulated card (TIM 8.2), with sums worked out by hand.

use tillseal_core::insika::*;

use crate::rig::{NOON, Rig, apdu, booking, hex, sale};

/// The objects after D3 of an unsigned report.
fn sums(card: &Rig, header: &str, months: &str) -> String {
    let response = card.send(&apdu(header, &format!("{NOON} {months}")));
    response.strip_prefix("C00103C403444531C50107CC0100").unwrap_or(&response).into()
}

fn all(card: &Rig) -> Vec<u8> {
    hex(&sums(card, "80420200", ""))
}

fn month(text: &str) -> Month {
    text.parse().unwrap()
}

fn in_february(apdu: String) -> String {
    apdu.replace("20260115", "20260201")
}

#[test]
fn net_amounts_are_added_as_ten_thousandths_of_a_cent_and_rounded_once() {
    let card = Rig::active();
    // 2 cents net at 19 % are 2.38 gross; rounding each would give 4, then 6.
    let two_cents = booking("C900 E107 D8012C DB021900");
    card.send(&two_cents);
    card.send(&in_february(two_cents.clone()));
    assert_eq!(all(&card), hex("D20101 D30102 E10A D8015C D9010C DB021900 9000"));
    card.send(&two_cents);
    assert_eq!(all(&card), hex("D20101 D30103 E10A D8017C D9010C DB021900 9000"));
    let span = |months| hex(&sums(&card, "80420300", months));
    assert_eq!(
        span("D003202602 D103202612"),
        hex("D20102 D30102 E10A D8012C D9010C DB021900 9000")
    );
    assert_eq!(
        span("D003202601 D103202601"),
        hex("D20101 D30103 E10A D8015C D9010C DB021900 9000")
    );
    assert_eq!(span("D003202603 D103202603"), hex("D20100 D30100 9000"));
}

#[test]
fn agency_turnover_is_also_in_its_class_but_delivery_notes_and_training_are_not() {
    let card = Rig::active();
    let agency = "E40F D802090C D902010C DB0100 D602030C";
    for flags in ["", "", "D700", "CA00", "CA00 D700"] {
        assert_eq!(card.status_word(&booking(&format!("{flags} {agency}"))), "9000");
    }
    card.send(&booking("D700"));
    let expected = "D20101 D30106 E40B D802180C D902020C DB0100 \
        E707 D802060C DC0102 E807 D802090C DC0102 E907 D802180C DC0102 9000";
    assert_eq!(all(&card), hex(expected));
}

#[test]
fn only_a_rate_that_changes_within_a_month_sets_the_flag() {
    let card = Rig::active();
    card.send(&in_february(booking("E207 D8011C DB020500")));
    card.send(&booking("E207 D8011C DB020700"));
    assert_eq!(all(&card), hex("D20101 D30102 E20A D8012C D9010C DB020500 9000"));
    card.send(&booking("E207 D8011C DB020500"));
    assert_eq!(all(&card), hex("D20101 D30103 E20C D8013C D9010C DB020500 DE00 9000"));
}

#[test]
fn a_full_store_runs_over_and_says_so() {
    let card = Rig::active();
    card.inject(Fault::FillMonth(month("2026-01"), VatClass::Exempt));
    assert_eq!(all(&card), hex("D20100 D30100 E412 D80A0999999999999999999C D9010C DB0100 9000"));
    card.send(&booking("E407 D802016C DB0100"));
    assert_eq!(all(&card), hex("D20101 D30101 E40C D802015C D9010C DB0100 DD00 9000"));
}

#[test]
fn filling_a_store_is_no_change_of_its_rate() {
    let card = Rig::active();
    card.inject(Fault::FillMonth(month("2026-01"), VatClass::Standard));
    card.send(&booking("E107 D8012C DB021900"));
    assert_eq!(all(&card), hex("D20101 D30101 E10C D8011C D9010C DB021900 DD00 9000"));
}

#[test]
fn a_corrupt_month_deactivates_the_card_and_can_still_be_read_or_left_out() {
    let card = Rig::active();
    card.send(&booking("E406 D8011C DB0100"));
    card.send(&in_february(booking("E406 D8012C DB0100")));
    card.inject(Fault::CorruptMonth(month("2026-02")));
    assert_eq!(card.send("00CA01F500"), "010100CD03202601CF01019000");
    assert_eq!(card.status_word(&booking("")), "9000");
    assert!(sums(&card, "80420300", "D003202601 D103202601").contains("D8011C"));
    assert_eq!(sums(&card, "80420100", ""), "98E2");
    assert_eq!(card.till().client.status().unwrap().deactivation_cause, Some(1));
    assert_eq!(sums(&card, "80420200", ""), "98E2");
    assert!(sums(&card, "80420201", "").contains("D8013C"));
    assert!(sums(&card, "80420202", "").contains("D8011C"));

    let card = Rig::active();
    card.inject(Fault::CorruptConfiguration);
    assert!(card.send("00CA01F500").starts_with("0101FF"));
    assert_eq!(card.send(&booking("")), "98E2");
}

#[test]
fn a_long_report_needs_extended_length_and_the_client_repeats_it_so() {
    let card = Rig::new(Mode::P256, LifeCycle::Activated);
    let mut till = card.till();
    let big = |class: &VatClass| {
        [1, -1].map(|sign| {
            Item::new("x", Price::new(sign * 9_000_000_000 + 1_000_000_000, *class, 1900))
        })
    };
    let mut all_classes =
        Sale::new("sixteen characters", VatClass::ALL.iter().flat_map(big).collect());
    all_classes.items.iter_mut().for_each(|item| item.third_party = true);
    for (training, delivery_note) in [(false, false), (true, false), (false, true)] {
        (all_classes.training, all_classes.delivery_note) = (training, delivery_note);
        assert!(till.sign(&Order::Sale(all_classes.clone())).unwrap().request().len() > 255);
    }
    assert_eq!(card.send(&apdu("80420100", NOON)), "98D1");
    assert_eq!(till.client.status().unwrap().last_report, 0);

    card.inner().log.clear();
    card.inner().script = [crate::rig::Wire::Fine, crate::rig::Wire::LosesAnswer].into();
    let report = till.report();
    assert_eq!(
        (report.sequence, report.classes[5].turnover, report.classes[5].negative),
        (1, 2_000_000_000, 8_000_000_000)
    );
    let sent: Vec<_> = card
        .inner()
        .log
        .iter()
        .filter(|apdu| apdu.starts_with("80"))
        .map(|apdu| hex(apdu))
        .collect();
    let expected = [
        format!("80420100 0A {NOON} 00"),
        format!("80420100 00000A {NOON} 0000"),
        "80C00100 00".into(),
        "80C00100 000000".into(),
    ];
    assert_eq!(sent, expected.map(|apdu| hex(&apdu)));
    till.sign(&sale(1)).unwrap();
}
