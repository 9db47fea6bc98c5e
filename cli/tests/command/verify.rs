//! Flags, output and exit codes of `verify`.

mod slips;

use serde_json::json;
use tillseal_testkit::{BASE64, Till, export_of, qr_text};

use crate::shell::Shell;

/// With `dep.json` (valid), `gap.json` (invalid), `tail.json` (incomplete), `head.json`, and `junk.txt`.
fn shell() -> (Shell, Till) {
    let till = Till::with_sales(99);
    let part = |receipts: &[String]| export_of(Some(&till.device), receipts);
    let shell = Shell::with(&till);
    shell
        .write("gap.json", part(&[&till.receipts[..16], &till.receipts[17..]].concat()))
        .write("junk.txt", "junk");
    shell
        .write("head.json", part(&till.receipts[..50]))
        .write("tail.json", part(&till.receipts[50..]));
    (shell, till)
}

#[test]
fn json_has_the_members_of_the_contract() {
    let (shell, till) = shell();
    let ran = shell.run("verify gap.json --keys keys.json --json").exits(1);
    let report = ran.json();
    let head = ["file", "kind", "verdict", "receipts", "turnover_cents"].map(|name| &report[name]);
    assert_eq!(json!(head), json!(["gap.json", "rksv-export", "invalid", 99, till.total]));
    let finding = report["findings"].as_array().unwrap().last().unwrap();
    let members = ["code", "severity", "receipt", "count", "rule"].map(|name| &finding[name]);
    assert_eq!(json!(members), json!(["chain.broken", "error", 17, 1, "RKSV Anlage Z 4"]));
    assert!(finding["message"].as_str().unwrap().starts_with("The chain breaks"));
    assert_eq!((ran.out.lines().count(), ran.err.as_str()), (1, ""));
}

#[test]
fn the_exit_code_is_the_first_of_2_1_3_0_and_each_file_has_its_line() {
    let (shell, _) = shell();
    for (files, code) in [
        ("dep.json", 0),
        ("tail.json dep.json", 3),
        ("tail.json gap.json dep.json", 1),
        ("junk.txt gap.json", 2),
    ] {
        let lines =
            shell.run(&format!("verify {files} --keys keys.json --json")).exits(code).lines();
        assert_eq!(
            lines.iter().map(|line| line["file"].as_str().unwrap()).collect::<Vec<_>>().join(" "),
            files
        );
    }
}

#[test]
fn the_report_is_the_same_on_any_number_of_threads_and_from_standard_input() {
    let (shell, _) = shell();
    let report = |threads| {
        shell
            .pipe(shell.read("gap.json"), &format!("verify - --keys keys.json --threads {threads}"))
            .exits(1)
            .out
    };
    assert_eq!(report(1), report(7));
    assert!(report(1).starts_with("INVALID") && !report(1).contains('\u{1b}'));
}

#[test]
fn many_files_are_reported_in_their_order_on_any_number_of_threads() {
    let (shell, _) = shell();
    shell.write("long.json", Till::with_sales(300).export());
    let files = "long.json gap.json absent.json gap.json keys.json long.json gap.json";
    let report = |flags| {
        let run = shell.run(&format!("verify {files} --keys keys.json {flags}")).exits(2);
        (run.out, run.err)
    };
    let alone = report("--threads 1");
    assert_eq!(alone.0.matches("INVALID").count(), 3);
    assert_eq!(alone, report("--threads 3"));
    assert_eq!(alone, report("--threads 1 --csv one.csv"));
    assert_eq!(alone, report("--threads 3 --csv three.csv"));
    assert_eq!(shell.read("one.csv"), shell.read("three.csv"));
}

#[test]
fn the_language_follows_the_flag_and_then_the_locale() {
    let (shell, _) = shell();
    for (before, after, word) in [
        ("LC_ALL=de_AT.UTF-8 ", "", "UNGÜLTIG"),
        ("LC_ALL=de_AT.UTF-8 ", " --lang en", "INVALID"),
        ("", " --lang de", "Die Kette bricht"),
    ] {
        assert!(
            shell
                .run(&format!("{before}verify gap.json --keys keys.json{after}"))
                .out
                .contains(word),
            "{word}"
        );
    }
}

#[test]
fn keys_beside_the_export_are_not_picked_up() {
    let (shell, till) = shell();
    shell.write("cryptographicMaterialContainer.json", till.keys());
    shell.run("verify dep.json").exits(3);
    shell
        .write("aes.key", BASE64.encode(&till.aes_key) + "\r\n")
        .write("signer.der", till.device.certificate());
    shell.run("verify dep.json --aes-key-file aes.key").exits(3);
    shell.run("verify dep.json --aes-key-file aes.key --cert signer.der").exits(0);
    shell.run("verify dep.json --aes-key-file aes.key --trust-export-certs").exits(0);
}

#[test]
fn parts_join_as_a_series_or_through_a_state() {
    let (shell, _) = shell();
    assert_eq!(
        shell.run("verify head.json tail.json --series --keys keys.json --json").exits(0).json()["receipts"],
        100
    );
    shell.run("verify tail.json head.json --series --keys keys.json --csv all.csv").exits(0);
    assert!(shell.read("all.csv").ends_with(",tail.json\n"));

    shell.run("verify head.json --keys keys.json --save-state state").exits(0);
    let roll = "verify tail.json --keys keys.json --state state --save-state state";
    shell.run(roll).exits(0);
    let rolled = shell.read("state");
    assert!(shell.run(&roll.replace("tail", "gap")).exits(1).err.contains("old state was kept"));
    assert_eq!(shell.read("state"), rolled);
    shell.run("verify head.json tail.json --state state").refuses(&["--series"]);
}

#[test]
#[cfg(target_os = "linux")]
fn a_series_may_have_more_parts_than_a_process_may_keep_open() {
    let (shell, till) = shell();
    for (index, receipts) in till.receipts.chunks(2).enumerate() {
        shell.write(&format!("part-{index}"), export_of(Some(&till.device), receipts));
    }
    let line = "ulimit -n 20; tillseal verify part-* --series --keys keys.json --json";
    assert_eq!(crate::shell::Ran::of(shell.script(line)).exits(0).json()["receipts"], 100);
}

#[test]
fn printed_receipts_are_looked_for() {
    let (shell, till) = shell();
    shell.write("scanned.txt", qr_text(&till.receipts[70]));
    shell.run("verify dep.json --keys keys.json --printed scanned.txt").exits(0);
    assert!(
        shell
            .run("verify head.json --keys keys.json --printed scanned.txt")
            .exits(1)
            .out
            .contains("cut off")
    );
}

#[test]
fn csv_and_html_cover_every_file() {
    let (shell, till) = shell();
    shell
        .run("verify head.json tail.json --keys keys.json --csv all.csv --html report.html")
        .exits(3);
    let rows: Vec<csv::StringRecord> = csv::Reader::from_path(shell.path("all.csv"))
        .unwrap()
        .records()
        .map(Result::unwrap)
        .collect();
    assert_eq!(
        (rows.len(), &rows[99][0], &rows[99][11], &rows[99][16]),
        (100, "50", till.total.to_string().as_str(), "tail.json")
    );
    assert_eq!(shell.read("report.html").matches("<svg").count(), 2);
}

#[test]
fn the_csv_holds_no_noise_from_a_wrong_key() {
    let (shell, _) = shell();
    shell.write("wrong.key", BASE64.encode(&[1; 32]));
    shell
        .run("verify head.json --trust-export-certs --aes-key-file wrong.key --csv all.csv")
        .exits(3);
    let mut table = csv::Reader::from_path(shell.path("all.csv")).unwrap();
    let counters: Vec<String> = table.records().map(|row| row.unwrap()[11].into()).collect();
    assert_eq!(counters, [""; 50]);
}

#[test]
fn no_output_replaces_an_input_or_outlives_a_refusal() {
    let (shell, till) = shell();
    shell.run("verify dep.json --keys keys.json --csv ./dep.json").refuses(&["dep.json", "in use"]);
    shell
        .run("verify dep.json --keys keys.json --html keys.json")
        .refuses(&["keys.json", "in use"]);
    shell.run("verify dep.json --html gap.json").refuses(&["gap.json", "left alone"]);
    shell.run("verify keys.json --html new.html").refuses(&["neither an RKSV export"]);
    shell
        .run("verify dep.json --csv nowhere/all.csv")
        .refuses(&["nowhere/all.csv", "cannot be written"]);
    assert_eq!((shell.read("dep.json"), shell.read("keys.json")), (till.export(), till.keys()));
    assert!(shell.read("gap.json").starts_with("{\"Belege"));
    assert_eq!(std::fs::read_dir(shell.path("")).unwrap().count(), 6);
}

#[test]
fn a_wrong_file_is_named_with_its_cause() {
    let (shell, till) = shell();
    shell.run("verify absent.json").refuses(&["absent.json", "cannot be read"]);
    shell.run("verify keys.json").refuses(&["keys.json", "--keys"]);
    shell.run("verify dep.json --keys dep.json").refuses(&["dep.json", "It is an export"]);
    shell.run("verify dep.json --cert junk.txt").refuses(&["junk.txt", "not a usable certificate"]);
    shell.run(&format!("verify {}", qr_text(&till.receipts[1]))).refuses(&["standard input"]);
    let secret = BASE64.encode(&till.aes_key);
    for flag in ["--keys", "--aes-key-file", "--json"] {
        let ran =
            shell.run(&format!("verify dep.json {flag} {secret}")).refuses(&["AES key in place"]);
        assert!(!ran.err.contains(&secret) && !ran.out.contains(&secret));
    }
}

#[test]
fn help_has_examples_and_completions_have_the_flags() {
    let shell = Shell::new();
    assert!(shell.run("verify --help").exits(0).out.contains("Examples:"));
    for name in ["bash", "zsh", "fish", "powershell"] {
        assert!(
            shell.run(&format!("completions {name}")).exits(0).out.contains("aes-key-file"),
            "{name}"
        );
    }
}
