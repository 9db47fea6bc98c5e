//! The examples in the README and the guides do what these say.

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

/// The commands that stand in backticks in a page's tables.
fn tabled(page: &str) -> Vec<String> {
    let text = std::fs::read_to_string(format!("../{page}")).unwrap();
    let rows = text.lines().filter(|line| line.starts_with('|'));
    let is_example = |span: &&str| {
        ["tillseal verify ", "tillseal inspect "].iter().any(|start| span.starts_with(start))
    };
    rows.flat_map(|row| row.split('`')).filter(is_example).map(String::from).collect()
}

#[test]
fn the_tabled_commands_of_verify_give_their_verdicts() {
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
    for (page, at_least) in [("README.md", 6), ("docs/command.md", 4)] {
        let commands = tabled(page);
        assert!(commands.len() >= at_least, "{page}: {commands:?}");
        for command in commands {
            let is_excerpt = command == "tillseal verify 2025.json --keys keys.json";
            let line = command.replace("tillseal ", "").replace("'_R1-AT1_…'", &qr);
            shell.run(&line).exits(if is_excerpt { 3 } else { 0 });
        }
    }
    assert_eq!(shell.read("all.csv").lines().count(), 5);
    assert!(shell.read("report.html").contains("<strong>Valid"));
}

#[test]
fn the_example_of_the_emulated_card_ends_in_an_outage() {
    let out = follow(&Shell::new(), &examples("docs/signers.md", "export TILLSEAL_SECRET")[0]);
    assert_eq!(out.matches("Sicherheitseinrichtung ausgefallen").count(), 1, "{out}");
    assert!(out.contains("end of the outage"), "{out}");
}

/// The page's shell examples that begin with `start`.
pub(crate) fn examples(page: &str, start: &str) -> Vec<String> {
    let text = std::fs::read_to_string(format!("../{page}")).unwrap();
    let blocks = text.split("```sh\n").skip(1).map(|rest| rest.split_once("```").unwrap().0);
    let found: Vec<_> = blocks.filter(|block| block.starts_with(start)).map(String::from).collect();
    assert!(!found.is_empty(), "{page} has no example that begins with {start}");
    found
}

/// An emulated card stands in for the one in a reader.
pub(crate) fn follow(shell: &Shell, example: &str) -> String {
    let tillseal = shell.command("rksv");
    let script = format!(
        "tillseal() {{ \"$0\" \"$@\"; }}\ntillseal rksv new-card card-$$\n{}",
        example.replace("pcsc:", "emulated:card-$$")
    );
    let output = std::process::Command::new("sh")
        .args(["-euc", &script])
        .arg(tillseal.get_program())
        .current_dir(tillseal.get_current_dir().unwrap())
        .envs(tillseal.get_envs().filter_map(|(name, value)| Some((name, value?))))
        .env("TILLSEAL_SECRET", "135790")
        .output()
        .unwrap();
    assert!(output.status.success(), "{example}{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn the_examples_of_a_register_give_valid_exports() {
    let pages = [("README.md", "tillseal rksv"), ("docs/register.md", "tillseal rksv init")];
    for example in pages.iter().flat_map(|(page, start)| examples(page, start)) {
        let (shell, next) = (Shell::new(), Shell::new());
        follow(&shell, &example);
        let keys = "audit/cryptographicMaterialContainer.json";
        shell.run(&format!("verify audit/dep-export.json --keys {keys}")).exits(0);
        next.write("dep-export.json", shell.read("audit/dep-export.json"));
        next.write("keys.json", shell.read(keys));
        follow(&next, &examples("docs/backups.md", "tillseal rksv import")[0]);
    }
    follow(&Shell::new(), &examples("docs/register.md", "(umask")[0]);
    follow(&Shell::new(), &examples("docs/backups.md", "tillseal rksv init")[0]);
}

#[test]
fn the_examples_of_an_insika_till_end_in_a_valid_audit() {
    for example in ["README.md", "docs/insika.md"].map(|page| examples(page, "tillseal insika")) {
        let out = follow(&Shell::new(), &example[0]);
        assert!(out.contains("VALID"), "{out}");
    }
}
