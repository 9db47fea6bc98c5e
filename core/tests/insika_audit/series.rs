//! When each of several files is checked, and which are left out.

use std::io::Cursor;

use tillseal_core::insika::{ExportWriter, Mode, Order};
use tillseal_core::report::Verdict;
use tillseal_core::verify::{Audit, AuditOptions, Keys, Row};

use crate::harness::{
    Till, audit, audit_files, card, errors, faults, keys, message, with_each_signed_byte_changed,
};

/// Report 1, transactions 1 and 2, reports 2 and 3, and transactions 3 and 4.
fn till() -> Till {
    let mut till = Till::new();
    till.sell(&[1]).sell(&[2]).report().report().sell(&[3]).sell(&[4]);
    till
}

/// [`till`], and a later card with report 1, a sale, a hash and report 2.
fn two_cards() -> (Till, Till, Keys) {
    let (old, mut new) = (till(), Till::with(card(Mode::P256, 2, 8)));
    new.at("2024-06-01T09:00").sell(&[5]).sign(Order::Data(vec![1])).report();
    let both = keys(&[old.state.certificate().der(), new.state.certificate().der()]);
    (old, new, both)
}

/// Whether any of these streams waits for a file that may come later.
fn any_waits(files: &[String], keys: &Keys) -> bool {
    let mut audit = Audit::new(keys, AuditOptions::default()).unwrap();
    files.iter().for_each(|xml| audit.add_stream("export.xml", &mut xml.as_bytes()).unwrap());
    !audit.registers().is_empty()
}

#[test]
fn a_stream_is_checked_at_once_if_nothing_can_come_before_it() {
    let till = till();
    for (end, start, waits) in [
        (3, 1, false),
        (3, 2, false),
        (3, 3, false),
        (4, 3, false),
        (4, 4, false),
        (2, 3, true),
        (3, 4, true),
        (5, 6, true),
    ] {
        let files = [&till.records[..end], &till.records[start..]].map(|part| till.export_of(part));
        assert_eq!(any_waits(&files, &till.keys()), waits, "{end} {start}");
    }
    let damaged = with_each_signed_byte_changed(&till.export_at(&[0]), 1).pop().unwrap();
    assert!(any_waits(&[damaged, till.export_at(&[2])], &till.keys()));
}

#[test]
fn a_report_may_be_handed_in_after_the_booking_that_follows_it() {
    let till = till();
    for order in [[0, 1, 2, 5, 3, 4], [0, 1, 2, 3, 5, 4]] {
        let messages = order.map(|index| ExportWriter::message(&till.records[index]));
        assert_eq!(faults(&audit(&messages, &till.keys())), [""; 0], "{order:?}");
    }
}

#[test]
fn each_card_is_followed_to_its_end_before_the_next() {
    let (old, new, both) = two_cards();
    // The last file begins with a record that names no card.
    let files = [
        old.export_at(&[0, 1, 2]),
        new.export_at(&[0, 1]),
        old.export_at(&[3, 4, 5, 6]),
        new.export_at(&[2, 3]),
    ];
    assert_eq!(faults(&audit(&files, &both)), ["sequence.cards@8"]);
    let card_by_card = [0, 2, 1, 3].map(|index| ("export.xml", files[index].clone()));
    assert_eq!(faults(&audit_files(&card_by_card, &both)), ["sequence.cards@8"]);
}

#[test]
fn a_file_from_before_the_records_that_were_checked_is_left_out() {
    let (old, new, both) = two_cards();
    let mut writer = ExportWriter::new();
    let mut xml = String::new();
    for (till, from) in [(&old, 0), (&new, 2)] {
        xml += &writer.begin_card(till.state.version(), till.state.tim(), till.state.certificate());
        xml.extend(till.records[from..].iter().map(|record| writer.add(record)));
    }
    let audited = audit_files(&[("a", xml + &writer.finish()), ("b", new.export_at(&[1]))], &both);
    assert_eq!(audited.report().verdict, Verdict::Incomplete);
    assert!(message(&audited, "format.unread").contains("It begins before"));
}

#[test]
fn a_file_that_breaks_before_its_first_record_is_left_out() {
    let till = till();
    let with = |rest: &str| {
        let broken = till.export_of(&[]).replace("</insika>", rest);
        audit_files(&[("a", till.export()), ("b", broken)], &till.keys())
    };
    let audited = with("</other>");
    assert_eq!(
        (audited.report().verdict, faults(&audited)),
        (Verdict::Incomplete, vec!["format.unread".into()])
    );
    assert_eq!(errors(&with("<reportEncoded/></other>")), ["format.xml", "format.record"]);
}

#[test]
fn each_row_names_its_file() {
    let (till, mut files) = (till(), Vec::new());
    let mut options = AuditOptions::default();
    options.on_row = Some(Box::new(|row| {
        if let Row::Insika(row) = row {
            files.push(row.file.to_string());
        }
    }));
    let mut audit = Audit::new(&till.keys(), options).unwrap();
    audit.add("later", Cursor::new(till.export_at(&[2]))).unwrap();
    audit.add("earlier", Cursor::new(till.export_at(&[0, 1]))).unwrap();
    audit.finish().unwrap();
    assert_eq!(files, ["earlier", "earlier", "later"]);
}
