//! The saved state of version 2. That of version 1 is tested in `parts`.

use tillseal_core::report::Verdict;
use tillseal_core::rksv::AuditState;
use tillseal_testkit::{Till, export_of};

use crate::harness::{audit, errors, keys, try_audit, warnings};

const VERSION_2: &str = include_str!("../samples/audit-state-v2.json");

/// The four receipts after which the sample was saved.
fn till() -> Till {
    let mut till = Till::with_sales(1);
    till.at("2024-05-31T20:00").null().at("2024-06-02T09:00").sales(1);
    till
}

#[test]
fn a_state_is_written_as_its_sample() {
    assert_eq!(audit(&till()).state.unwrap().to_json(), VERSION_2);
}

#[test]
fn a_state_of_version_2_knows_the_total_the_key_and_the_closed_month() {
    let resume = |later: &Till| {
        let state = AuditState::from_json(VERSION_2.as_bytes()).ok();
        let part = export_of(None, &later.receipts[4..]);
        try_audit(&[part], &keys(till().keys()), |options| options.state = state).unwrap()
    };
    let mut later = till();
    let report = resume(later.sales(2)).report;
    assert_eq!((report.verdict, report.turnover_cents), (Verdict::Valid, Some(later.total)));
    assert_eq!(warnings(&resume(till().at("2024-05-30T09:00").sales(1))), [("period.closed", 1)]);
    let mut rekeyed = Till { aes_key: vec![1; 32], ..till() };
    assert_eq!(errors(&resume(rekeyed.sales(3))), [("counter.wrong_key", 1)]);
}

#[test]
fn a_state_opens_after_an_editor_has_saved_it_in_another_encoding() {
    let marked = format!("\u{feff}{VERSION_2}");
    let wide: Vec<u8> = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for file in [marked.as_bytes(), &wide] {
        assert_eq!(AuditState::from_json(file).unwrap().to_json(), VERSION_2);
    }
}

#[test]
fn a_state_whose_last_receipt_is_longer_than_any_audit_leaves_it_is_damaged() {
    let last = till().receipts.pop().unwrap();
    for (length, opens) in [(512 << 10, true), ((512 << 10) + 1, false)] {
        let state = VERSION_2.replace(&last, &"A".repeat(length));
        assert_eq!(AuditState::from_json(state.as_bytes()).is_ok(), opens, "{length}");
    }
}
