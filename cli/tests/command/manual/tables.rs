//! The commands that stand inside a sentence or a table, on files with the names that they use.

use super::example::examples;
use crate::shell::{Ran, Shell};

/// Runs each of a page's commands of `verify` and `inspect` that has arguments, twice.
fn run_quoted(shell: &Shell, page: &str, at_least: usize, receipt: &str) -> Vec<Ran> {
    let text = std::fs::read_to_string(format!("../{page}")).unwrap();
    let spans = text.lines().flat_map(|line| line.split('`').skip(1).step_by(2));
    let commands: Vec<_> = spans
        .filter(|span| {
            span.starts_with("tillseal verify ") || span.starts_with("tillseal inspect ")
        })
        .collect();
    assert!(commands.len() >= at_least, "{page}: {commands:?}");
    let run = |command: &str| {
        let is_excerpt = command == "tillseal verify 2025.json --keys keys.json";
        let line = command.replace("tillseal ", "").replace("'_R1-AT1_…'", receipt);
        shell.run(&line).exits(if is_excerpt { 3 } else { 0 })
    };
    commands.iter().flat_map(|command| [run(command), run(command)]).collect()
}

#[test]
fn the_quoted_commands_for_the_rksv_give_their_verdicts() {
    let till = tillseal_testkit::Till::with_sales(3);
    let (shell, qr) = (Shell::with(&till), tillseal_testkit::qr_text(&till.receipts[2]));
    let part = |receipts| tillseal_testkit::export_of(Some(&till.device), receipts);
    let certificate = tillseal_core::crypto::Certificate::from_der(&till.device.certificate());
    shell
        .write("dep.zip", crate::archives::zip(&[("dep.json", &till.export())]))
        .write("2024.json", part(&till.receipts[..2]))
        .write("2025.json", part(&till.receipts[2..]))
        .write("scanned.txt", &qr)
        .write("signer.pem", certificate.unwrap().to_pem());
    let photo = qrcode::QrCode::new(&qr).unwrap();
    let photo = photo.render::<image::Luma<u8>>().module_dimensions(3, 3).build();
    photo.save(shell.path("photo.jpg")).unwrap();
    for (page, at_least) in [("README.md", 6), ("docs/command.md", 5), ("docs/start-receipt.md", 1)]
    {
        run_quoted(&shell, page, at_least, &qr);
    }
    assert_eq!(shell.read("all.csv").lines().count(), 5);
    assert!(shell.read("report.html").contains("<strong>Valid"));
}

#[test]
fn two_months_of_insika_are_audited_alone_and_as_a_series() {
    let shell = Shell::new();
    shell.run("insika new-card card --activated --from 1.5.2024").exits(0);
    shell.run("insika init j --card tim:card").exits(0);
    for (month, file) in [(5, "may.xml"), (6, "june.xml")] {
        shell.run(&format!("insika book j --item Tea 2 7 --time 2024-0{month}-14T09:00")).exits(0);
        shell.run(&format!("insika report j --time 2024-0{month}-14T18:00")).exits(0);
        shell.run(&format!("insika export j --out {file} --from 1.{month}.2024")).exits(0);
    }
    shell.run("insika export j --out export.xml").exits(0);
    shell.run("insika certificate j --out tim.pem").exits(0);
    let runs = run_quoted(&shell, "docs/insika-audit.md", 2, "");
    assert!(runs.iter().all(|ran| ran.out.starts_with("VALID")));
    assert!(shell.read("report.html").contains("INSIKA verification report"));
    // The head, and four records. May's report is in both files, and counts once.
    assert_eq!(shell.read("all.csv").lines().count(), 5);

    let (shape, export) = (&examples("docs/insika-audit.md", "xml")[0], shell.read("export.xml"));
    let names = shape.code.split('<').skip(1).flat_map(|tag| tag.split(['/', '>', ' ']).next());
    names.for_each(|name| assert!(export.contains(&format!("<{name}")), "{name}"));
}

#[test]
fn the_example_is_valid_and_its_tampered_copy_has_two_errors() {
    let shell = super::Reader::new().shell;
    let verify = |name: &str| {
        shell.run(&format!("verify examples/cafe/{name} --keys examples/cafe/keys.json --json"))
    };
    let report = verify("dep-export.json").exits(0).json();
    assert_eq!([&report["receipts"], &report["turnover_cents"]], [378, 867_410]);
    assert_eq!(report["findings"], serde_json::json!([]));
    let report = verify("dep-export-tampered.json").exits(1).json();
    let places: Vec<_> =
        report["findings"].as_array().unwrap().iter().map(|finding| &finding["receipt"]).collect();
    assert_eq!(places, [117, 330]);
}
