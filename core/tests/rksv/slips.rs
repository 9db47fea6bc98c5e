//! The inputs under `TILLSEAL_REFERENCE_DATA` that were made after users' slips and public reports.

use std::fs;

use tillseal_core::rksv::Audited;
use tillseal_testkit::reference_data;

use crate::harness::{errors, keys, only_error, says, try_audit, warnings};

/// 2026-06-01T00:00:00Z.
const NOW: i64 = 1_780_272_000;

fn audit(folder: &str, export: &str, printed: Option<&str>) -> Option<Audited> {
    let folder = reference_data(&format!("rksv/{folder}"))?;
    let text = |name: &str| fs::read_to_string(folder.join(name)).unwrap();
    let printed = Vec::from_iter(printed.map(text));
    let audited = try_audit(&[text(export)], &keys(text("keys.json")), |options| {
        (options.printed, options.now) = (printed, Some(NOW));
    });
    Some(audited.unwrap())
}

#[test]
fn each_yearly_receipt_that_is_absent_or_late_is_the_only_warning() {
    for (export, code, position, words) in [
        ("backdated.json", "period.closed", 5, "closed year 2024"),
        ("no-final-yearly.json", "period.yearly_open", 3, "for 2025"),
        ("yearly-in-march.json", "period.yearly_late", 3, "for 2024"),
        ("idle-two-years.json", "period.yearly_idle", 4, "for 2023, 2024"),
    ] {
        let Some(audited) = audit("slips", export, None) else { return };
        assert_eq!(warnings(&audited), [(code, position)]);
        says(&audited, code, &[words]);
    }
}

#[test]
fn printed_receipts_say_what_is_wrong_with_them() {
    let Some(audited) = audit("slips", "whole.json", Some("training-receipt.txt")) else { return };
    assert_eq!(warnings(&audited), [("chain.printed_training", 6)]);
    let audited = audit("reported/printed-time-differs", "dep.json", Some("qr.txt")).unwrap();
    says(&audited, "chain.printed_differs", &["time differs"]);
    assert_eq!(errors(&audited), []);
}

#[test]
fn reported_faults_are_one_error_with_their_cause() {
    for (folder, code, position, words) in [
        ("reported/counter-negative-32-bit", "counter.mismatch", 3, "unsigned 32-bit"),
        ("reported/chain-frozen-in-outage", "chain.frozen", 5, "does not run over the unsigned"),
    ] {
        let Some(audited) = audit(folder, "dep.json", None) else { return };
        only_error(&audited, code, position, &[words]);
    }
}
