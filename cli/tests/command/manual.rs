//! The shipped example does what its README says.

use crate::shell::Shell;

#[test]
fn the_example_is_valid_and_its_tampered_copy_has_two_errors() {
    let shell = Shell::new();
    for name in ["dep-export.json", "dep-export-tampered.json", "keys.json"] {
        shell.write(name, std::fs::read(format!("../examples/cafe/{name}")).unwrap());
    }
    let report = shell.run("verify dep-export.json --keys keys.json --json").exits(0).json();
    assert_eq!([&report["receipts"], &report["turnover_cents"]], [378, 867_410]);
    assert_eq!(report["findings"], serde_json::json!([]));
    let report =
        shell.run("verify dep-export-tampered.json --keys keys.json --json").exits(1).json();
    let places: Vec<_> =
        report["findings"].as_array().unwrap().iter().map(|finding| &finding["receipt"]).collect();
    assert_eq!(places, [117, 330]);
}
