//! Which part is checked when, and what becomes of one that comes too late.

use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use tillseal_core::report::Language;
use tillseal_core::report::Verdict::{Incomplete, Invalid};
use tillseal_core::rksv::AuditState;
use tillseal_core::verify::{Audit, AuditOptions};
use tillseal_testkit::{Till, qr_text};

use crate::handing::*;

fn state_after(export: String) -> Option<AuditState> {
    let earlier = try_audit(&[file("a", export)], Way::Seekable, &keys_of(&Till::default()));
    earlier.unwrap().state().cloned()
}

#[test]
fn a_part_that_is_fed_is_checked_as_soon_as_it_joins_the_others() {
    let (till, mut other) = (daily_till(9), Till { number: 100, ..daily_till(3) });
    sell_daily(&mut other, [4, 5]);
    let of = |ranges: [Range<usize>; 3]| ranges.map(|range| part(&till, range));
    for (state, parts, expected) in [
        (None, of([5..9, 3..5, 0..3]), [0, 0, 9]),
        (None, of([0..3, 5..9, 3..5]), [3, 3, 9]),
        (None, of([0..4, 2..6, 7..9]), [4, 6, 6]),
        (state_after(part(&till, ..3)), of([7..9, 3..5, 5..7]), [0, 2, 6]),
        (None, [part(&till, ..4), part(&other, ..4), part(&other, 4..)], [4, 4, 5]),
    ] {
        let rows = AtomicUsize::new(0);
        let mut options = AuditOptions::default();
        options.state = state;
        options.on_row = Some(Box::new(|_| _ = rows.fetch_add(1, Relaxed)));
        let mut audit = Audit::new(&keys_of(&till), options).unwrap();
        let checked = parts.into_iter().map(|part| {
            audit.feed("part", Cursor::new(part), &|_| {}).unwrap();
            rows.load(Relaxed)
        });
        assert_eq!(Vec::from_iter(checked), expected);
    }
}

#[test]
fn the_first_part_decides_the_register_though_another_has_its_start_receipt() {
    let (till, mut other) = (daily_till(5), Till { register_id: "BAR".into(), ..Till::default() });
    let theirs = other.at("2024-05-03T10:00").null().export();
    let files = [file("ours", part(&till, 2..)), file("theirs", theirs)];
    for audited in audits(&files, &keys_of(&till)) {
        assert_eq!(uses(&audited), ["ours=export", "theirs=unreadable"]);
    }
}

#[test]
fn a_start_receipt_after_an_excerpt_is_a_restart_unless_it_could_not_wait() {
    let (till, mut again) = (daily_till(5), Till { number: 100, ..Till::default() });
    let restarted = again.at("2024-05-09T10:00").null().export();
    let files = [file("new", restarted), file("old", part(&till, 2..))];
    let [seekable, streamed, _] = audits(&files, &keys_of(&till));
    expect(&seekable, Invalid, &["start.missing", "chain.restart"]);
    expect(&streamed, Incomplete, &["format.unread"]);
}

#[test]
fn the_chain_gives_the_order_where_the_clock_was_set_back_by_an_hour() {
    let mut till = Till::with_sales(0);
    till.at("2024-05-14T12:00").sales(1).at("2024-05-14T11:00").sales(1);
    let files = [file("a", part(&till, 2..)), file("b", part(&till, 1..2))];
    for audited in audits(&files, &keys_of(&till)) {
        expect(&audited, Invalid, &["start.missing", "sequence.time"]);
    }
}

#[test]
fn a_part_from_before_the_end_of_a_state_is_left_out_unless_it_contradicts_it() {
    let till = daily_till(9);
    let mut renumbered = Till { number: 100, ..daily_till(6) };
    renumbered.at("2024-05-07T10:00").sale(100);
    let at = |time: &str| part(renumbered.clone().at(time).sale(100), 7..);
    let mut signed_anew = daily_till(6);
    signed_anew.at("2024-05-07T10:00").sale(100).at("2024-05-08T10:00").sale(100);
    for (later, verdict, code) in [
        (part(&till, 1..3), Incomplete, "format.unread"),
        (part(&renumbered, 6..), Invalid, "chain.rewritten"),
        (part(&signed_anew, 7..), Invalid, "chain.rewritten"),
        // The state ends at ten, and one hour comes twice a year.
        (at("2024-05-09T08:59:59"), Incomplete, "format.unread"),
        (at("2024-05-09T09:00:00"), Invalid, "chain.broken"),
    ] {
        let mut options = AuditOptions::default();
        options.state = state_after(part(&till, 5..));
        let audit = handed(&[file("b", later)], Way::Seekable, &keys_of(&till), options);
        let audited = audit.unwrap().finish().unwrap();
        assert_eq!(audited.report().verdict, verdict, "{code}");
        says(&audited, code, &[]);
    }
}

#[test]
fn a_part_that_breaks_off_is_named_only_among_others() {
    let till = daily_till(4);
    let cut = |export: String| file("cut", &export[..export.len() - 3]);
    for (files, is_named) in [
        (vec![cut(till.export())], false),
        (vec![cut(part(&till, ..2)), file("b", part(&till, 2..))], true),
        (vec![file("a", part(&till, ..2)), cut(part(&till, 2..))], true),
    ] {
        let audited = try_audit(&files, Way::Seekable, &keys_of(&till)).unwrap();
        let finding = audited.report().findings.iter().find(|one| one.code == "format.cut_short");
        assert_eq!(finding.unwrap().message(Language::English).contains("\"cut\""), is_named);
    }
}

/// Fails once each time the flag is set.
struct Flaky<'a>(Cursor<Vec<u8>>, &'a AtomicBool);

impl Read for Flaky<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.1.swap(false, Relaxed) {
            true => Err(io::Error::other("the disk is busy")),
            false => self.0.read(buffer),
        }
    }
}

impl Seek for Flaky<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.0.seek(to)
    }
}

#[test]
fn a_file_that_fails_when_it_is_read_again_gives_no_verdict() {
    let till = daily_till(4);
    for content in [qr_text(&till.receipts[1]).into_bytes(), gzip(part(&till, 2..))] {
        let fails = AtomicBool::new(false);
        let mut audit = Audit::new(&keys_of(&till), AuditOptions::default()).unwrap();
        audit.add("dep", Cursor::new(part(&till, ..2))).unwrap();
        audit.add("flaky", Flaky(Cursor::new(content), &fails)).unwrap();
        fails.store(true, Relaxed);
        assert_eq!(audit.finish().unwrap_err().code(), "input.read");
    }
}
