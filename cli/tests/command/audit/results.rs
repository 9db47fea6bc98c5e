//! The period, the books, and the folder with the results.

use super::printed::two_registers;
use super::{input, put};
use crate::archives::zip;

#[test]
fn an_earlier_result_in_the_delivery_is_no_evidence_and_is_replaced() {
    let (shell, ..) = two_registers();
    let line = "audit d --keys keys --out d/result --name Huber --json";
    let first = shell.run(line).exits(0).json();
    assert_eq!(shell.run(line).exits(0).json(), first);
    assert!(shell.read("d/result/report.html").contains("Huber"));
    shell.write("d/result.json", shell.run(line).out);
    let audit = shell.run("audit d --keys keys --json").exits(0).json();
    for path in ["result/report.html", "result/audit.xlsx", "result.json"] {
        assert_eq!(input(&audit, path)["note"], "The result of an earlier audit.");
    }
    assert_eq!(audit["printed"]["receipts"], 0);
}

#[test]
fn a_result_never_takes_the_place_of_another_file() {
    let (shell, one, _) = two_registers();
    let saved_again =
        "<dc:creator>tillseal</dc:creator><cp:lastModifiedBy>Anna</cp:lastModifiedBy>";
    for (name, content) in [
        ("report.html", one.export().into_bytes()),
        ("audit.xlsx", zip(&[("docProps/core.xml", saved_again)])),
    ] {
        put(&shell, &format!("out/{name}"), &content);
        shell.run("audit d --keys keys --out out").refuses(&[name, "left alone"]);
        assert_eq!(std::fs::read(shell.path(&format!("out/{name}"))).unwrap(), content);
        assert_eq!(std::fs::read_dir(shell.path("out")).unwrap().count(), 1);
        std::fs::remove_file(shell.path(&format!("out/{name}"))).unwrap();
    }
}

#[test]
fn books_in_the_delivery_give_an_indicator_and_no_other_exit_code() {
    let (shell, ..) = two_registers();
    put(&shell, "d/Umsatz.csv", "Monat;Kasse;Brutto\n2024-05;KASSE-1;1,00\n");
    let audit = shell.run("audit d --keys keys --books d/Umsatz.csv --json").exits(0).json();
    assert_eq!(input(&audit, "Umsatz.csv")["used_as"], "books");
    assert!(audit["registers"][0]["indicators"][0]["code"].as_str().unwrap().starts_with("books."));
}

#[test]
fn a_period_that_is_none_is_refused() {
    let (shell, ..) = two_registers();
    shell.run("audit d --from 2024-13-01").refuses(&["2024-13-01"]);
    shell.run("audit d --from 2025-01-01 --to 31.12.2024").refuses(&["2025-01-01", "2024-12-31"]);
}
