//! The parts of an RKSV export: their order, their overlap, and what is missing or does not belong.

use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};

use tillseal_core::report::Verdict::{Incomplete, Invalid, Valid};
use tillseal_core::verify::{Audit, AuditOptions};
use tillseal_testkit::{Device, Till, edit_payload};

use crate::handing::*;

#[test]
fn the_chain_gives_the_order_and_overlap_counts_once() {
    let till = daily_till(9);
    let files =
        [file("a", part(&till, 5..)), file("b", part(&till, ..4)), file("c", part(&till, 2..7))];
    for audited in audits(&files, &keys_of(&till)) {
        expect(&audited, Valid, &[]);
        assert_eq!((audited.report().receipts, audited.report().turnover_cents), (9, Some(4400)));
        says(
            &audited,
            "sequence.overlap",
            &["\"c\" repeats 2", "\"3\" of 2024-05-03", "2024-05-04"],
        );
    }
}

#[test]
fn an_excerpt_finds_its_order_even_where_time_and_numbers_do_not_show_it() {
    let mut till = Till::with_sales(1);
    for number in ["z", "y", "x", "w", "v", "u"] {
        till.at("2024-05-20T12:00").sale_with(100, |draft| draft.number = number.into());
    }
    let files = [6..8, 3..6, 2..4].map(|range| file("part", part(&till, range)));
    for audited in audits(&files, &keys_of(&till)) {
        expect(&audited, Incomplete, &["start.missing"]);
        assert_eq!(audited.report().receipts, 6);
    }
}

#[test]
fn a_missing_part_is_named_by_its_dates() {
    let till = daily_till(9);
    for audited in
        audits(&[file("b", part(&till, 6..)), file("a", part(&till, ..3))], &keys_of(&till))
    {
        expect(&audited, Incomplete, &["chain.missing_part"]);
        // The sales of 4, 5 and 6 May.
        says(&audited, "chain.missing_part", &["2024-05-03", "2024-05-07", "15.00"]);
    }
}

#[test]
fn a_gap_inside_a_part_is_an_error_even_right_after_its_overlap() {
    let mut till = daily_till(9);
    let first = file("a", part(&till, ..4));
    till.receipts.remove(4);
    for audited in audits(&[first, file("b", part(&till, 2..))], &keys_of(&till)) {
        expect(&audited, Invalid, &["chain.broken"]);
    }
}

#[test]
fn a_history_that_was_signed_again_shows_what_is_gone() {
    let (old, mut new) = (daily_till(7), daily_till(3));
    sell_daily(&mut new, [5, 7, 8, 9, 10, 11, 12]);
    let mut files = [file("old", old.export()), file("new", new.export())];
    for _ in 0..2 {
        for audited in audits(&files, &keys_of(&old)) {
            expect(&audited, Invalid, &["chain.rewritten"]);
            // The sales of 4 and 6 May.
            let words =
                ["\"4\" of 2024-05-04", "\"old\" has 4", "\"new\" has 2", "of 10.00 EUR is gone"];
            says(&audited, "chain.rewritten", &words);
        }
        files.reverse();
    }
}

#[test]
fn a_receipt_that_a_later_backup_lacks_or_changes_is_a_rewritten_history() {
    let till = daily_till(9);
    let (mut lacking, mut changed) = (till.clone(), till.clone());
    lacking.receipts.remove(3);
    edit_payload(&mut changed.receipts[3], 5, "1,00");
    for (later, gone) in [(lacking, "of 4.00 EUR is gone"), (changed, "of 3.00 EUR is gone")] {
        let files = [file("old", part(&till, ..6)), file("new", later.export())];
        for audited in audits(&files, &keys_of(&till)) {
            expect(&audited, Invalid, &["chain.rewritten"]);
            says(&audited, "chain.rewritten", &["\"4\" of 2024-05-04", gone]);
        }
    }
}

#[test]
fn overlap_with_a_saved_state_is_judged_as_in_a_series() {
    let (till, mut other) = (daily_till(9), daily_till(3));
    sell_daily(&mut other, 5..=12);
    let keys = keys_of(&till);
    let earlier = try_audit(&[file("a", part(&till, ..6))], Way::Seekable, &keys).unwrap();
    for way in WAYS {
        let resume = |export: String| {
            let mut options = AuditOptions::default();
            options.state = earlier.state().cloned();
            handed(&[file("b", export)], way, &keys, options).unwrap().finish().unwrap()
        };
        let whole = resume(till.export());
        expect(&whole, Valid, &[]);
        assert_eq!((whole.report().receipts, whole.report().turnover_cents), (3, Some(4400)));
        expect(&resume(part(&till, ..6)), Valid, &[]);
        expect(&resume(part(&till, 7..)), Incomplete, &["chain.missing_part"]);
        expect(&resume(other.export()), Invalid, &["chain.rewritten"]);
    }
}

#[test]
fn another_registers_part_is_left_out_and_never_makes_the_verdict_invalid() {
    let till = daily_till(5);
    let renamed = Till { register_id: "BAR".into(), ..Till::default() };
    let namesake = Till { device: Device::new("77aa"), aes_key: vec![9; 32], ..Till::default() };
    for (mut other, word) in [(renamed, "is \"BAR\""), (namesake, "another certificate")] {
        other.at("2024-05-02T08:00").null();
        sell_daily(&mut other, 3..=20);
        for range in [0..4, 2..9, 12..19] {
            let files = [file("ours", till.export()), file("theirs", part(&other, range))];
            for audited in audits(&files, &keys_of(&till)) {
                expect(&audited, Incomplete, &["sequence.other_register"]);
                says(&audited, "sequence.other_register", &["\"theirs\"", word]);
                assert_eq!(uses(&audited), ["ours=export", "theirs=unreadable"]);
            }
        }
    }
}

#[test]
fn files_are_grouped_by_their_register() {
    let (till, mut other) = (daily_till(5), Till { register_id: "BAR".into(), ..Till::default() });
    other.null();
    let files = [part(&till, 2..), "Read me".into(), other.export(), part(&till, ..2)];
    let files = files.map(|content| file("file", content));
    let audit = handed(&files, Way::Seekable, &keys_of(&till), AuditOptions::default()).unwrap();
    assert_eq!(audit.registers(), [vec![0, 3], vec![2]]);
}

#[test]
fn rows_come_once_in_the_order_of_the_chain_and_name_their_member() {
    let till = daily_till(4);
    let files = [file("z", zip(&[file("b", part(&till, 1..)), file("a", part(&till, ..2))]))];
    let (mut rows, mut progress) = (Vec::new(), Vec::new());
    let mut options = AuditOptions::default();
    options.on_row = Some(Box::new(|row| rows.push(format!("{} {}", row.file(), row.part()))));
    options.on_progress = Some(Box::new(|bytes| progress.push(bytes)));
    handed(&files, Way::Seekable, &keys_of(&till), options).unwrap().finish().unwrap();
    assert_eq!(rows, ["z/a 0", "z/a 0", "z/b 1", "z/b 1"]);
    assert!(progress.is_sorted() && progress.last() == Some(&(files[0].1.len() as u64)));
}

struct Counted<'a>(Cursor<Vec<u8>>, &'a AtomicU64);

impl Read for Counted<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0
            .read(buffer)
            .inspect(|length| _ = self.1.fetch_add(*length as u64, Ordering::Relaxed))
    }
}

impl Seek for Counted<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.0.seek(to)
    }
}

/// An export that a member after its receipts makes `length` bytes longer.
fn padded(export: &str, length: usize) -> Vec<u8> {
    let members = format!(",\"x\":\"{}\"", "x".repeat(993)).repeat(length / 1000);
    format!("{}{members}}}", &export[..export.len() - 1]).into()
}

#[test]
fn a_plain_export_is_read_once_but_for_its_beginning() {
    let (till, count) = (daily_till(3), AtomicU64::new(0));
    let export = padded(&till.export(), 1_000_000);
    let mut audit = Audit::new(&keys_of(&till), AuditOptions::default()).unwrap();
    audit.add("dep", Counted(Cursor::new(export.clone()), &count)).unwrap();
    expect(&audit.finish().unwrap(), Valid, &[]);
    assert!(count.into_inner() < export.len() as u64 + 70_000);
}

#[test]
fn a_stream_whose_place_is_clear_is_checked_as_it_comes() {
    let till = daily_till(6);
    for (single_file, range, is_early) in
        [(false, 0..6, true), (true, 2..6, true), (false, 2..6, false)]
    {
        let rows = Mutex::new(0);
        let mut options = AuditOptions::default();
        options.single_file = single_file;
        options.on_row = Some(Box::new(|_| *rows.lock().unwrap() += 1));
        let files = [file("dep", part(&till, range.clone()))];
        let audit = handed(&files, Way::Pushed, &keys_of(&till), options).unwrap();
        assert_eq!(*rows.lock().unwrap(), if is_early { range.len() } else { 0 });
        audit.finish().unwrap();
        assert_eq!(*rows.lock().unwrap(), range.len());
    }
}

#[test]
fn without_scratch_a_long_stream_does_not_wait_and_its_order_is_not_blamed_on_the_register() {
    let till = daily_till(6);
    let files = [file("b", padded(&part(&till, 3..), 34_000_000)), file("a", part(&till, ..3))];
    let audited = try_audit(&files, Way::Stream, &keys_of(&till)).unwrap();
    expect(&audited, Incomplete, &["format.unread", "start.missing"]);
    says(&audited, "format.unread", &["\"a\"", "could not wait"]);
}
