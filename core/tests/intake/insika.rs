//! The parts of an INSIKA export.

use tillseal_core::insika::{ExportWriter, Mode, Order};
use tillseal_core::report::Verdict::{Incomplete, Invalid, Valid};

use crate::handing::*;
use crate::insika_harness::{Till, card, keys, summary};

/// After the activation, on each of these days of May a sale of as many euros, and a report.
pub(crate) fn till_of(days: impl IntoIterator<Item = i64>) -> Till {
    let mut till = Till::new();
    for day in days {
        till.at(&format!("2024-05-{day}T10:00")).sell(&[100 * day]).report();
    }
    till
}

#[test]
fn a_missing_part_is_named_by_its_dates_and_turnover() {
    let till = till_of(15..=20);
    let files =
        [&till.records[7..], &till.records[..3]].map(|part| file("part", till.export_of(part)));
    for audited in audits(&files, &till.keys()) {
        expect(&audited, Incomplete, &["chain.missing_part"]);
        // The sales of 16 and 17 May.
        says(&audited, "chain.missing_part", &["after 2024-05-15", "before 2024-05-18", "33.00"]);
    }
}

#[test]
fn overlap_that_differs_is_a_rewritten_history() {
    let till = till_of(15..=20);
    let mut lacking = till.records.clone();
    lacking.remove(3);
    // A copy of the card, which signs other sales under the same numbers.
    let mut cloned = till_of([15]);
    cloned.at("2024-05-16T10:00").sell(&[100]).report().sell(&[100]);
    for (new, gone) in
        [(till.export_of(&lacking), "16.00 EUR is gone"), (cloned.export(), "15.00 EUR is gone")]
    {
        let files = [file("old", till.export_of(&till.records[..5])), file("new", new)];
        for audited in audits(&files, &till.keys()) {
            assert_eq!(audited.report().verdict, Invalid);
            says(&audited, "chain.rewritten", &["transaction 2", "2024-05-1", gone]);
        }
    }
}

#[test]
fn the_parts_of_two_cards_may_be_mixed() {
    let (one, mut other) = (till_of(15..=17), Till::with(card(Mode::P256, 2, 9)));
    other.sell(&[100]).report().sell(&[200]);
    let keys = keys(&[one.state.certificate().der(), other.state.certificate().der()]);
    let files = [(&one, 3..7), (&other, 2..4), (&other, 0..2), (&one, 0..4)]
        .map(|(till, range)| file("part", till.export_of(&till.records[range])));
    for audited in audits(&files, &keys) {
        expect(&audited, Valid, &["sequence.cards"]);
        assert_eq!(audited.report().receipts, 11);
    }
}

#[test]
fn a_member_of_the_other_standard_is_left_out_and_a_file_is_refused() {
    let (till, register) = (till_of([15]), daily_till(2));
    let files = [file("xml", till.export()), file("dep", register.export())];
    for audited in audits(&[file("z", zip(&files))], &till.keys()) {
        expect(&audited, Incomplete, &["format.unread"]);
        assert_eq!(uses(&audited), ["z=other", "z/xml=export", "z/dep=unreadable"]);
    }
    for way in WAYS {
        assert_eq!(try_audit(&files, way, &till.keys()).unwrap_err().code(), "input.standards");
    }
}

#[test]
fn loose_rksv_receipts_in_an_archive_with_insika_are_left_out() {
    let till = till_of([15]);
    let files = [file("xml", till.export()), file("loose", &daily_till(2).receipts[1])];
    for audited in audits(&[file("z", zip(&files))], &till.keys()) {
        expect(&audited, Incomplete, &["format.unread"]);
    }
}

#[test]
fn a_part_whose_beginning_names_no_card_takes_its_place_by_its_numbers() {
    let mut till = Till::new();
    till.sign(Order::Data(b"data".into())).sell(&[100]).sell(&[200]);
    let mut writer = ExportWriter::new();
    let unnamed: String = till.records[1..3].iter().map(|record| writer.add(record)).collect();
    let files =
        [file("b", till.export_of(&till.records[3..])), file("a", unnamed + &writer.finish())];
    for audited in audits(&files, &till.keys()) {
        let names = summary(&audited).parts.iter().map(|part| &part.name);
        assert_eq!(Vec::from_iter(names), ["a", "b"]);
    }
}
