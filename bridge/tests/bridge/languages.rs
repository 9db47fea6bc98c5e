//! Holds `docs/languages.md` to the truth. A binding has a feature exactly if its source makes the call
//! behind it, and each name in the table is used by a test or by a guide, which the tests run.

use std::fs;
use std::path::Path;

/// For each column: its binding, and its tests and guides. Rust has no binding.
const LANGUAGES: [(&[&str], &[&str]); 6] = [
    (&["cli/src"], &["cli/tests"]),
    (&[], &["core/tests", "host/tests", "docs/rust.md", "host/src/client/mod.rs"]),
    (&["ffi-c/src"], &["ffi-c/tests", "docs/c.md"]),
    (
        &["bindings-python/src", "bindings-python/python/tillseal/_summary.py"],
        &["bindings-python/tests", "docs/python.md"],
    ),
    (&["bindings-kotlin/src"], &["bindings-kotlin/kotlin/src/test", "docs/kotlin.md"]),
    (&["wasm/src", "wasm/lib"], &["wasm/test", "docs/javascript.md"]),
];

/// For each row: how it begins, and the calls of which a binding needs one to offer it.
const FEATURES: &[(&str, &[&str])] = &[
    ("Verify both", &["audit::verify", "audit::Setup", "Setup::default"]),
    ("Read QR codes", &["tillseal_host"]),
    ("A row for each", &["on_row"]),
    ("The report as JSON", &[".json("]),
    ("A typed summary", &["summary_records!", "Summary => ", "class RksvSummary"]),
    ("Progress", &["on_progress", "onProgress"]),
    ("A choice of threads", &["Threads::new", ".threads"]),
    ("Explain one receipt", &["rksv::inspect(code", "rksv::inspect(&text"]),
    ("Audit a whole client", &["client::Delivery", "Delivery::", "Prepared"]),
    ("A journal, under", &["TimJournal"]),
    ("List a journal's", &[".totals("]),
    ("Make a journal whose", &["KeyStorage::File"]),
    ("An RKSV register on", &["new_state("]),
    ("Request ids on", &["book_stored("]),
    ("A TIM without", &["state.accept_gap(", "state.0.accept_gap("]),
    ("Your own signer", &["callback::signature", "signature(&"]),
    ("Report to FinanzOnline", &["finanzonline::"]),
    ("Find SICCT terminals", &["discover("]),
    ("Be a SICCT terminal", &["ServerOptions"]),
    ("Run the ministry's", &["Scenario"]),
];

fn text(path: &Path) -> String {
    match fs::read_dir(path) {
        Ok(folder) => folder.map(|entry| text(&entry.unwrap().path())).collect(),
        Err(_) => String::from_utf8_lossy(&fs::read(path).unwrap()).into(),
    }
}

fn all(paths: &[&str]) -> String {
    paths.iter().map(|path| text(&Path::new("..").join(path))).collect()
}

#[test]
fn the_table_says_what_each_language_has() {
    let page = all(&["docs/languages.md"]);
    let is_row = |line: &&str| {
        line.starts_with("| ") && !line.contains("| Feature") && !line.contains("---")
    };
    let rows: Vec<Vec<&str>> = page
        .lines()
        .filter(is_row)
        .map(|line| line[2..line.len() - 2].split(" | ").collect())
        .collect();
    assert_eq!(rows.len(), FEATURES.len());

    let mut untrue = Vec::new();
    for (column, (binding, tests)) in (1..).zip(LANGUAGES) {
        let (source, tests_text) = (all(binding), all(tests));
        for (row, (feature, calls)) in rows.iter().zip(FEATURES) {
            assert!(row[0].starts_with(feature), "{feature}");
            let has = calls.iter().any(|call| source.contains(call));
            if !binding.is_empty() && has == (row[column] == "no") {
                untrue.push(format!("{binding:?}, {feature}: the table says {}", row[column]));
            }
            let names = row[column].split('`').skip(1).step_by(2);
            let unused = names.filter(|name| !tests_text.contains(name));
            untrue.extend(unused.map(|name| format!("{tests:?}, {feature}: nothing uses {name}")));
        }
    }
    assert!(untrue.is_empty(), "{untrue:#?}");
}
