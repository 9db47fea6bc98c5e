//! Receipts that a careless reader would pass over, and words that it would take for receipts.

use serde_json::Value;
use tillseal_testkit::{Till, export_of, qr_text};

use crate::archives::zip;
use crate::shell::Shell;

/// The report on a file, which must give this exit code.
#[track_caller]
fn verify(shell: &Shell, file: impl AsRef<[u8]>, exit: i32) -> Value {
    shell.write("f", file).run("verify f --keys keys.json --json").exits(exit).json()
}

fn has(report: &Value, code: &str) -> bool {
    report["findings"].as_array().unwrap().iter().any(|finding| finding["code"] == code)
}

#[test]
fn a_log_with_a_gap_is_not_valid_in_any_order() {
    let till = Till::with_sales(20);
    let (shell, mut receipts) = (Shell::with(&till), till.receipts.clone());
    let whole = verify(&shell, till.export(), 0);
    receipts.reverse();
    let reversed = verify(&shell, receipts.join("\n"), 0);
    assert_eq!(reversed["turnover_cents"], whole["turnover_cents"]);
    receipts.drain(5..10);
    assert!(has(&verify(&shell, receipts.join("\n"), 1), "chain.list_gap"));
    receipts.sort();
    assert!(has(&verify(&shell, Value::from(receipts).to_string(), 1), "chain.list_gap"));
}

#[test]
fn a_handful_with_the_start_receipt_and_a_greeting_is_valid() {
    let till = Till::with_sales(20);
    let codes = [0, 1, 15].map(|index| qr_text(&till.receipts[index])).join("\n");
    let report = verify(&Shell::with(&till), codes + "\nDanke für Ihren Einkauf\n```\n", 0);
    assert_eq!(report["receipts"], 3);
}

#[test]
fn receipts_in_an_unknown_member_leave_the_verdict_incomplete() {
    let till = Till::with_sales(2);
    let (shell, mut export) = (Shell::with(&till), till.export().parse::<Value>().unwrap());
    export["Details"] = serde_json::json!([{"JWS": till.receipts[1]}]);
    verify(&shell, export.to_string(), 0);
    export["Belege-Gruppe"][0]["belege-kompakt"] = till.receipts.clone().into();
    assert!(has(&verify(&shell, export.to_string(), 3), "format.unread_member"));
}

#[test]
fn a_year_without_receipts_is_named() {
    let till = Till::with_sales(2);
    let (shell, export) = (Shell::with(&till), till.export());
    let with = |name, file: &str| zip(&[("2024.json", export.as_str()), (name, file)]);
    let idle = export_of(Some(&till.device), &[]);
    assert!(has(&verify(&shell, with("2025.json", &idle), 0), "format.empty_part"));
    assert!(has(&verify(&shell, with("2025.json", r#"{"error":"timeout"}"#), 3), "format.unread"));
    verify(&shell, with("Kasse 2/dep.json", "<html>Please log in</html>"), 3);
    let cut = verify(&shell, with("copy.json", &export[..export.len() - 20]), 1);
    assert!(cut["findings"].to_string().contains("copy.json"));
    verify(&shell, with("about.json", r#"{"made_by":"a till"}"#), 0);
}
