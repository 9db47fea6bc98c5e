//! Text from a receipt, a certificate or a file's name stays text in every output.

#![cfg(unix)]

use tillseal_core::crypto::SigningKey;
use tillseal_testkit::{Till, qr_text};

use crate::shell::Shell;

/// A formula, markup, and what clears a terminal, deletes, turns text round or hides it.
const TEXT: &str = "=1<b>\u{1b}[2J\u{9b}\u{7f}\u{202e}\u{2066}\u{e0041}";

#[track_caller]
fn assert_harmless(output: &str) {
    let raw = output.chars().find(|c| !c.is_ascii_graphic() && TEXT.contains(*c));
    assert!(raw.is_none() && output.contains("202e"), "{output}");
}

#[test]
fn no_output_holds_a_control_character_markup_or_a_formula() {
    let mut till = Till { register_id: TEXT.into(), ..Till::default() };
    till.null().sale_with(1, |draft| draft.number = TEXT.into());
    let shell = Shell::with(&till);
    shell.write(TEXT, till.export()).write("qr.txt", qr_text(&till.receipts[1]));
    for line in [
        format!("verify {TEXT} --keys keys.json --csv all.csv --html report.html"),
        format!("verify {TEXT} dep.json --series"),
        format!("verify {TEXT} absent{TEXT} --json"),
        format!("verify dep.json --html {TEXT}"),
        "inspect qr.txt".into(),
        "inspect qr.txt --json".into(),
        "rksv import j dep.json --keys keys.json --trial".into(),
        format!("rksv status {TEXT} --json"),
        "rksv status j".into(),
        "rksv status j --json".into(),
        "rksv show j".into(),
        "rksv show j --json".into(),
    ] {
        let ran = shell.run(&line);
        assert_harmless(&(ran.out + &ran.err));
    }
    let (table, page) = (shell.read("all.csv"), shell.read("report.html"));
    assert_harmless(&table);
    assert_harmless(&page);
    assert!(table.contains(",'=1") && !table.contains(",=") && !page.contains("=1<b>"));
    assert_eq!(shell.run("rksv status j --json").json()["register_id"], TEXT);
}

#[test]
fn a_certificates_name_is_escaped() {
    let key = SigningKey::from_bytes(&[2; 32]).unwrap();
    let certificate = key.trial_certificate(TEXT, 7, tillseal_host::unix_now() - 86_400).unwrap();
    let shell = Shell::new();
    shell.write("signer.pem", [key.to_pem().as_str(), &certificate.to_pem()].concat());
    shell.run("rksv init j --id KASSE-1 --signer signer.pem").exits(0);
    shell.run("rksv export j --out .").exits(0);
    for flags in ["--json", "--html report.html"] {
        assert_harmless(&shell.run(&format!("verify dep-export.json {flags}")).exits(3).out);
    }
    assert_harmless(&shell.read("report.html"));
    assert!(!shell.read("report.html").contains("<b>\\"));
}
