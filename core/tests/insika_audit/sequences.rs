//! Exports whose records were changed, removed, repeated or moved.

use tillseal_core::crypto::{Task, Workers};
use tillseal_core::insika::{Mode, Order, Record};
use tillseal_core::report::Verdict;
use tillseal_core::verify::AuditOptions;

use crate::harness::{
    Till, audit, card, edited, errors, faults, keys, message, summary, try_audit,
    with_each_signed_byte_changed,
};

#[test]
fn a_sound_export_is_valid_on_both_curves() {
    for mode in [Mode::P192, Mode::P256] {
        let till = Till::varied(mode);
        let audited = till.audit(&till.records);
        assert_eq!((audited.report().verdict, faults(&audited)), (Verdict::Valid, vec![]));
        assert_eq!(
            (audited.report().receipts, summary(&audited).cards[0].reports_confirmed),
            (15, 5)
        );
    }
}

#[test]
fn every_excerpt_is_valid_and_every_split_joins_up() {
    let till = Till::varied(Mode::P256);
    let all = &till.records;
    for at in 1..all.len() {
        let parts = [till.export_of(&all[..at]), till.export_of(&all[at..])];
        for parts in [&parts[..1], &parts[1..], &parts] {
            assert_eq!(faults(&audit(parts, &till.keys())), [""; 0], "{at}");
        }
        assert_eq!(faults(&audit(&[&parts[1], &parts[0]], &till.keys())), [""; 0], "{at}");
    }
    let audited = till.audit(&all[5..]);
    assert!(
        message(&audited, "start.excerpt")
            .contains("Transactions up to no. 3 were not checked. Reports up to no. 2")
    );
    message(&audited, "totals.not_compared");
}

#[test]
fn any_changed_signed_byte_gives_one_error() {
    let till = Till::varied(Mode::P192);
    // Each is changed between its neighbours, whose numbers must not be blamed.
    for window in till.records.windows(3) {
        let xml = till.export_of(window);
        let line = xml.lines().nth(4).unwrap();
        for changed in with_each_signed_byte_changed(line, 1) {
            let audited = till.audit_xml(&xml.replace(line, &changed));
            assert_eq!(errors(&audited).len(), 1, "{:?} {changed}", faults(&audited));
        }
    }
}

#[test]
fn a_damaged_record_does_not_upset_the_sums_or_the_numbers() {
    let till = Till::varied(Mode::P256);
    let xml = till.export();
    for (position, line) in (1..).zip(xml.lines().skip(3).take(15)) {
        let forged = with_each_signed_byte_changed(line, 1).pop().unwrap();
        assert_eq!(
            faults(&till.audit_xml(&xml.replace(line, &forged))),
            [format!("signature.invalid@{position}")]
        );
        let unreadable = line.replace("Response>", "Response>*").replace("*</", "</");
        assert_eq!(
            faults(&till.audit_xml(&xml.replace(line, &unreadable))),
            [format!("format.record@{position}")]
        );
        let inserted = xml.replace(line, &(forged + line));
        assert_eq!(faults(&till.audit_xml(&inserted)), [format!("signature.invalid@{position}")]);
    }
}

#[test]
fn any_removal_inside_gives_one_error() {
    let till = Till::varied(Mode::P256);
    for index in 1..till.records.len() - 1 {
        let mut records = till.records.clone();
        let code =
            if records.remove(index).is_report() { "sequence.report_gap" } else { "sequence.gap" };
        assert_eq!(errors(&till.audit(&records)), [code], "{index}");
    }
}

#[test]
fn any_repeat_gives_one_error_and_is_not_summed() {
    let till = Till::varied(Mode::P256);
    let months = summary(&till.audit(&till.records)).months.clone();
    for from in 0..till.records.len() {
        for to in from + 1..=till.records.len() {
            let mut records = till.records.clone();
            records.insert(to, till.records[from].clone());
            let audited = till.audit(&records);
            assert_eq!(faults(&audited), [format!("sequence.repeat@{}", to + 1)]);
            assert_eq!(summary(&audited).months, months);
        }
    }
}

#[test]
fn any_move_or_swap_gives_one_error() {
    let mut till = Till::new();
    till.sell(&[1]).sell(&[2]).report().report().sign(Order::Data(vec![1])).report().sell(&[3]);
    till.sign(Order::Data(vec![2])).report().sign(Order::Data(vec![3])).sell(&[4]).report();
    let count = till.records.len();
    for (from, to) in (0..count * count).map(|n| (n / count, n % count)).filter(|(a, b)| a != b) {
        let (mut moved, mut swapped) = (till.records.clone(), till.records.clone());
        let record = moved.remove(from);
        moved.insert(to, record);
        swapped.swap(from, to);
        for records in [moved, swapped] {
            assert_eq!(errors(&till.audit(&records)), ["sequence.order"], "{from} {to}");
        }
    }
}

#[test]
fn a_report_after_a_hash_that_it_does_not_count_is_in_doubt_until_the_card_shows_its_habit() {
    let mut till = Till::new();
    till.sell(&[100]).report().sign(Order::Data(vec![1])).sell(&[200]).report();
    till.records.swap(2, 3);
    let audited = till.audit(&till.records);
    assert_eq!(faults(&audited), ["sequence.doubtful_order@4"]);
    assert_eq!(audited.report().verdict, Verdict::Incomplete);
}

#[test]
fn items_cannot_be_added_to_a_report_or_dropped_unnoticed() {
    let mut till = Till::new();
    till.sell(&[100]).report();
    let mut records = till.records.clone();
    records[1] = Record::transaction(records[1].request(), records[1].response()).unwrap();
    records[2] = records[2].clone().with_items(vec![0xa7, 1, 9], None);
    assert_eq!(faults(&till.audit(&records)), ["signature.no_items@2", "signature.items@3"]);
}

#[test]
fn a_flag_cannot_be_added_or_removed() {
    let mut till = Till::new();
    till.sell(&[100]).sell_as(&[100], |sale| sale.training = true);
    let euro = [0xc8, 2, 3, 0xd2];
    for flag in [0xc9, 0xca, 0xd7] {
        let changed = edited(&till.records[1], &euro, &[&euro[..], &[flag, 0]].concat());
        assert_eq!(faults(&till.audit(&[changed])), ["signature.invalid@1"]);
    }
    assert_eq!(
        faults(&till.audit(&[edited(&till.records[2], &[0xca, 0], &[])])),
        ["signature.invalid@1"]
    );
}

#[test]
fn another_cards_record_is_an_error_in_an_export_and_a_warning_in_a_series() {
    let (mut old, mut new) = (Till::new(), Till::with(card(Mode::P192, 2, 8)));
    old.sell(&[100]).report();
    new.sell(&[200]).sign(Order::Data(vec![1])).report();
    let both = keys(&[old.state.certificate().der(), new.state.certificate().der()]);
    let mut records = old.records.clone();
    records.insert(2, new.records[1].clone());
    assert_eq!(faults(&audit(&[old.export_of(&records)], &both)), ["sequence.foreign@3"]);
    assert_eq!(errors(&old.audit(&records)), ["sequence.foreign"]);
    records[2] = new.records[2].clone();
    assert_eq!(faults(&audit(&[old.export_of(&records)], &both)), ["signature.invalid@3"]);
    assert_eq!(faults(&audit(&[old.export(), new.export()], &both)), ["sequence.cards@4"]);
}

#[test]
fn nothing_is_booked_after_the_deactivation() {
    let (mut till, mut clone) = (Till::new(), Till::new());
    till.sell(&[100]).sign(Order::Deactivate).report();
    assert_eq!(faults(&till.audit(&till.records)), [""; 0]);
    till.records.push(clone.sell(&[100]).sell(&[200]).records[2].clone());
    assert_eq!(faults(&till.audit(&till.records)), ["sequence.life_cycle@5"]);
}

#[test]
fn a_clock_that_goes_back_or_ahead_is_a_warning_except_when_summer_time_ends() {
    let mut till = Till::new();
    till.at("2024-10-27T02:50").sell(&[1]).at("2024-10-27T02:10").sell(&[1]);
    till.at("2024-10-26T12:00").sell(&[1]).at("2030-01-01T12:00").sell(&[1]);
    let mut options = AuditOptions::default();
    options.now = Some(1_750_000_000);
    let audited = try_audit(&[till.export()], &till.keys(), options).unwrap();
    assert_eq!(faults(&audited), ["sequence.time@4", "period.future@5"]);
}

struct Backwards;

impl Workers for Backwards {
    fn run(&self, tasks: Vec<Task<'_>>) {
        tasks.into_iter().rev().for_each(|task| task());
    }
}

#[test]
fn a_long_export_gives_its_one_error_however_the_workers_run() {
    // More than one task, and more than one batch.
    for (mode, count) in [(Mode::P192, 40), (Mode::P256, 1030)] {
        let mut till = Till::with(card(mode, 1, 7));
        for _ in 0..count {
            till.sell(&[100]);
        }
        till.report();
        till.records[count - 1] =
            edited(&till.records[count - 1], &[0xd8, 2, 0x10], &[0xd8, 2, 0x20]);
        let mut options = AuditOptions::default();
        options.workers = Some(&Backwards);
        let audited = try_audit(&[till.export()], &till.keys(), options).unwrap();
        assert_eq!(faults(&audited), [format!("signature.invalid@{count}")]);
    }
}

#[test]
fn a_file_may_repeat_any_end_of_the_one_before() {
    let till = Till::varied(Mode::P256);
    let all = &till.records;
    let months = summary(&till.audit(all)).months.clone();
    for end in 1..=all.len() {
        for start in (0..end).rev().step_by(3) {
            let parts = [till.export_of(&all[..end]), till.export_of(&all[start..])];
            let audited = audit(&parts, &till.keys());
            assert_eq!((&summary(&audited).months, audited.report().receipts), (&months, 15));
            assert_eq!(faults(&audited), [""; 0], "{start} {end}");
            message(&audited, "sequence.overlap");
        }
    }
    let three = [&all[..6], &all[4..8], &all[4..]].map(|part| till.export_of(part));
    assert_eq!(faults(&audit(&three, &till.keys())), [""; 0]);
}

#[test]
fn an_overlap_that_differs_is_an_error() {
    let (mut till, mut clone) = (Till::new(), Till::new());
    till.sell(&[100]).sell(&[200]).sell(&[300]);
    clone.sell(&[100]).sell(&[900]).sell(&[300]);
    let thinned = [0, 2, 3].map(|index| till.records[index].clone());
    for (second, at) in [(&clone.records[..], 3), (&thinned, 2)] {
        let parts = [till.export_of(&till.records[..3]), till.export_of(second)];
        assert_eq!(faults(&audit(&parts, &till.keys())), [format!("chain.rewritten@{at}")]);
    }
}
