//! The flags that the command adds to the libraries' advice.

use tillseal_testkit::Till;

use crate::shell::Shell;

#[test]
fn a_hint_names_the_standard_and_the_flags_of_the_subcommand_that_runs() {
    let mut till = Till::default();
    till.null();
    let shell = Shell::with(&till);
    shell.run("rksv status j").refuses(&["Command line: tillseal rksv init."]);
    shell.run("insika show j --lang de").refuses(&["Kommandozeile: tillseal insika init."]);
    assert!(shell.run("verify dep.json").out.contains("Command line: --aes-key-file, --keys."));
    let audit = shell.run("audit dep.json").out;
    assert!(
        audit.contains("Command line: --keys.") && !audit.contains("--aes-key-file"),
        "{audit}"
    );
}

#[test]
fn a_hint_follows_the_cause_where_a_code_has_several() {
    let shell = Shell::register("--closed U:ATU12345678-K1");
    shell.run("insika show j").refuses(&["Command line: tillseal rksv, tillseal insika."]);
    shell.write("text", "no journal");
    assert!(!shell.run("insika show text").exits(2).err.contains("Command line"));
    shell.write("key.pem", "-----BEGIN CERTIFICATE-----\nAAAA\n-----END CERTIFICATE-----\n");
    shell.run("verify key.pem").refuses(&["Command line: --cert."]);
    shell.run("TILLSEAL_SECRET=123456 rksv new-card card").exits(0);
    shell
        .run("TILLSEAL_SECRET=123456 rksv add-signer j --signer emulated:card")
        .refuses(&["Command line: --closed."]);
    shell.write("aes", "07".repeat(32));
    shell.run("rksv init k --id K --aes-key-file aes --aes-key-outside").exits(0);
    std::fs::remove_file(shell.path("aes")).unwrap();
    shell.run("rksv null k").refuses(&["Command line: tillseal rksv set-aes-key-file."]);
}

#[test]
fn the_findings_of_insika_get_hints() {
    let shell = Shell::new();
    for line in
        ["new-card t --activated", "init j --card tim:t", "book j --item A 1 7", "export j --out x"]
    {
        shell.run(&format!("insika {line}")).exits(0);
    }
    assert!(shell.run("verify x").out.contains("Command line: --cert, --trust-export-certs."));
    shell.run("verify x --rules bmf").refuses(&["Command line: no --rules bmf."]);
    shell.write("two", shell.read("x").repeat(2));
    assert!(shell.run("verify two").out.contains("Command line: --series."));
}

#[test]
fn a_refused_pin_has_its_hint_in_the_booking_the_status_and_a_refusal() {
    const HINT: &str = "Command line: tillseal rksv reset-pin JOURNAL.";
    let shell = Shell::new();
    shell.run("TILLSEAL_SECRET=123456 rksv new-card card").exits(0);
    shell.run("TILLSEAL_SECRET=123456 rksv init j --id K --signer emulated:card").exits(0);
    let sale = shell.run("TILLSEAL_SECRET=654321 rksv sale j --normal 1 --json").exits(0);
    assert!(
        sale.err.contains(HINT)
            && sale.json()["failures"][0]["advice"].as_str().unwrap().ends_with(HINT)
    );
    assert!(shell.run("rksv status j").out.contains(HINT));
    shell.run("TILLSEAL_SECRET=654321 rksv null j").refuses(&[HINT]);
}
