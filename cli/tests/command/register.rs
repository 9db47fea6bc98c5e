//! `tillseal rksv`.

use std::process::Command;

use serde_json::{Value, json};
use tillseal_testkit::{BASE64, Till, reference_data, sha256, skip};

use crate::shell::Shell;

#[test]
fn init_shows_what_to_register_and_never_replaces_a_file() {
    let shell = Shell::new();
    let key = BASE64.encode(&[7; 32]);
    shell.write("aes.key", format!("{key}\r\n"));
    let ran = shell.run("rksv init j --id Büro --aes-key-file aes.key --counter-bytes 5").exits(0);
    let serial = shell.run("rksv status j --json").json()["devices"][0]["serial"]
        .as_str()
        .unwrap()
        .to_owned();
    for word in
        ["Büro", &key, &BASE64.encode(&sha256(&key)[..3]), "AT100", &serial, "start receipt"]
    {
        assert!(ran.out.contains(word), "{word}: {}", ran.out);
    }
    assert!(ran.err.contains("trials and closed systems only"));
    assert!(
        !shell.run("rksv status j").out.contains(&key)
            && shell.run("rksv status j --registration").out.contains(&key)
    );
    shell.run("rksv init j --id K").refuses(&["exists already"]);
    shell.run("rksv init k --id K_1").refuses(&["K_1"]);
    shell.run("rksv init k --id K --counter-bytes 4").refuses(&["5 to 16"]);
    shell
        .write("aes.key", "open sesame!")
        .run("rksv init k --id K --aes-key-file aes.key")
        .refuses(&["32 bytes"]);
    assert!(!shell.path("k").exists());
}

#[test]
fn sales_of_every_kind_give_a_valid_export() {
    let shell = Shell::register("");
    let sale = shell.run("rksv sale j --normal 12,30 --reduced-1 1.5 --reduced-2 -3 --zero 0,01 --special 1.000,00 --json").exits(0).json();
    assert!(sale["qr"].as_str().unwrap().contains("_12,30_1,50_-3,00_0,01_1000,00_"));
    assert_eq!(
        [&sale["receipt_id"], &sale["preceding"], &sale["print"]],
        [&json!("2"), &json!([]), &json!([])]
    );
    assert_eq!(
        shell.run("rksv sale j --cancel --normal -12.30 --json").json()["print"],
        json!(["Stornobuchung"])
    );
    assert!(
        shell
            .run("rksv sale j --training --normal 99 --receipt-id T")
            .out
            .contains("Trainingsbuchung")
    );
    assert_eq!(shell.run("rksv null j --monthly --json").json()["purposes"], json!(["monthly"]));
    shell.run("rksv closing j").refuses(&["--yes"]);
    shell.run("rksv closing j --yes").exits(0);
    shell.run("rksv sale j --normal 1").refuses(&["closing receipt"]);
    let report = shell.verified();
    assert_eq!([&report["receipts"], &report["turnover_cents"]], [6, 99_851]);
    assert_eq!(shell.run("rksv show j 2 --json").json()["jws"], sale["jws"]);
}

#[test]
fn a_repeated_request_id_gives_the_same_receipt_and_a_refusal_gives_none() {
    let shell = Shell::register("--closed U:ATU12345678-K1");
    shell.write("aes.key", BASE64.encode(&[7; 32])).run("rksv backup j backup").exits(0);
    shell.run("rksv add-signer j").refuses(&["--signer"]);
    let line = "rksv sale j --normal 5 --request-id a --json";
    assert_eq!(shell.run(line).json()["jws"], shell.run(line).exits(0).json()["jws"]);
    for (flags, word) in [
        ("--normal 6 --request-id a", "other amounts"),
        ("--normal 6 --receipt-id 2", "already used"),
        ("--normal 1.234", "not a clear amount"),
        ("--json", "needs an amount"),
        ("--normal 6 --png nowhere/code.png", "cannot be written"),
        ("--normal 6 --svg j", "in use"),
        ("--normal 6 --svg backup", "left alone"),
        ("--normal 6 --png aes.key", "left alone"),
        ("--normal 6 --escpos j-wal", "left alone"),
    ] {
        assert_eq!(shell.run(&format!("rksv sale j {flags}")).refuses(&[word]).out, "");
    }
    assert_eq!(shell.verified()["receipts"], 2);
}

#[test]
fn a_wrong_pin_is_sent_once_and_the_shop_sells_on() {
    let shell = Shell::new();
    shell.write("pin", "123456 \r\n").run("rksv new-card card --secret-file pin").exits(0);
    shell
        .run("TILLSEAL_SECRET=999999 rksv init j --id K --signer emulated:card")
        .refuses(&["Tries left: 2"]);
    shell
        .run("rksv init j --id K --signer emulated:card --secret-file pin")
        .refuses(&["was not sent"]);
    shell.run("rksv reset-pin j").exits(0);
    shell.run("rksv init j --id K --signer emulated:card --secret-file pin").exits(0);
    for code in
        ["signer.wrong_pin", "signer.pin_withheld", "signer.pin_withheld", "signer.pin_withheld"]
    {
        let ran = shell.run("TILLSEAL_SECRET=999999 rksv sale j --normal 1 --json").exits(0);
        let (sale, shown) = (ran.json(), ran.out + &ran.err);
        assert_eq!(
            [&sale["signed"], &sale["failures"][0]["code"], &sale["failures"][0]["fault"]],
            [&json!(false), &json!(code), &json!(true)]
        );
        assert!(ran.err.contains("Tries left: 2") && !shown.contains("999999"), "{shown}");
    }
    assert!(shell.run("rksv status j").out.contains("reset-pin"));
    std::fs::create_dir(shell.path("elsewhere")).unwrap();
    shell
        .run("TILLSEAL_SECRET=999999 rksv init elsewhere/j --id L --signer emulated:card")
        .refuses(&["was not sent"]);
    shell.run("rksv reset-pin j").exits(0);
    let sale = shell.run("TILLSEAL_SECRET=123456 rksv sale j --normal 1 --json").json();
    assert_eq!(sale["preceding"][0]["purposes"], json!(["collective"]));
    assert_eq!(shell.verified()["receipts"], 7);
}

#[test]
fn a_register_moves_by_import_and_comes_back_by_restore() {
    let till = Till::with_sales(3);
    let shell = Shell::with(&till);
    shell.run("rksv import j dep.json").refuses(&["AES key"]);
    shell.run("rksv import j dep.json --keys keys.json").refuses(&["--signer"]);
    shell.run("rksv import j dep.json --keys keys.json --trial").exits(0);
    let refusal = shell.run("rksv sale j --normal 1 --json").exits(2).err;
    assert_eq!(serde_json::from_str::<Value>(&refusal).unwrap()["error"]["code"], "register.clock");
    shell.run("rksv backup j backup").exits(0);
    let later = shell.run("rksv sale j --normal 1 --clock confirm --json").exits(0).json();
    let codes: Vec<&str> =
        [&later["preceding"][0], &later].map(|receipt| receipt["qr"].as_str().unwrap()).into();
    shell.write("later.txt", codes.join("\n"));
    std::fs::remove_file(shell.path("j")).unwrap();
    shell.run("rksv sale backup --normal 1").refuses(&["backup", "restore"]);
    shell.run("rksv restore backup j").refuses(&["--later", "--no-later-receipts"]);
    shell.run("rksv restore backup j --later later.txt").exits(0);
    shell.run("rksv sale j --normal 2").exits(0);
    assert_eq!(shell.verified()["turnover_cents"], json!(till.total + 300));
    shell.run("rksv export j --out may --from 14.5.2024 --to 2024-05-14").exits(0);
    assert_eq!(
        shell.run("verify may/dep-export.json --keys keys.json --json").exits(0).json()["receipts"],
        4
    );
    shell.run("rksv export j --out may --to 5/14/2024").refuses(&["not a day"]);
}

#[cfg(target_os = "linux")]
#[test]
fn a_receipt_that_is_stored_but_not_printed_has_an_exit_code_of_its_own() {
    let shell = Shell::register("");
    assert!(
        shell
            .run("rksv sale j --normal 1 --escpos /dev/full")
            .exits(4)
            .err
            .contains("no. \"2\" is stored")
    );
    assert_eq!(shell.verified()["receipts"], 2);
}

#[test]
fn an_independent_reader_reads_the_png_back() {
    let shell = Shell::register("");
    let sale = shell
        .run("rksv sale j --normal 12,30 --receipt-id Bäckerei --png code.png --json")
        .exits(0)
        .json();
    let Ok(read) =
        Command::new("zbarimg").args(["--quiet", "--raw"]).arg(shell.path("code.png")).output()
    else {
        return skip("zbarimg is not installed");
    };
    assert_eq!(Value::from(String::from_utf8(read.stdout).unwrap().trim_end()), sale["qr"]);
}

#[test]
#[ignore = "needs Java; run by scripts/test ministry"]
fn the_ministrys_verifier_passes_every_scenario_and_a_journal() {
    let Some((verifier, scenarios)) =
        reference_data("../tools/bmf-verify").zip(reference_data("rksv/scenarios"))
    else {
        return;
    };
    let passes = |shell: &Shell, what: &str| {
        let files = ["out/dep-export.json", "out/cryptographicMaterialContainer.json"]
            .map(|name| shell.path(name));
        let output = Command::new("python3").arg(&verifier).args(files).output().unwrap();
        assert!(output.status.success(), "{what}: {output:?}");
    };
    let shell = Shell::register("");
    for number in 1..=8 {
        shell.write(
            "scenario.json",
            std::fs::read(scenarios.join(format!("{number}.json"))).unwrap(),
        );
        for flags in ["8", "5", "8 --closed", "5 --closed"] {
            shell
                .run(&format!("rksv scenario scenario.json --out out --counter-bytes {flags}"))
                .exits(0);
            shell
                .run("verify out/dep-export.json --keys out/cryptographicMaterialContainer.json")
                .exits(0);
            passes(&shell, &format!("scenario {number}, {flags}"));
            std::fs::remove_dir_all(shell.path("out")).unwrap();
        }
    }
    for line in
        ["new-card card", "add-signer j --signer emulated:card --replace", "sale j --normal 1"]
    {
        shell.run(&format!("TILLSEAL_SECRET=1234 rksv {line}")).exits(0);
    }
    assert_eq!(shell.run("rksv sale j --cancel --normal -1 --json").json()["signed"], false);
    shell.run("TILLSEAL_SECRET=1234 rksv sale j --training --normal 1").exits(0);
    shell.verified();
    passes(&shell, "a journal with a change of certificate and an outage");
}

#[test]
fn a_faulty_record_is_named_and_makes_no_receipt() {
    let shell = Shell::register("");
    for (content, place) in [("", "line 1, column 1"), ("{\n\"a\": 1,}", "line 2, column 8")] {
        shell.write("items.json", content);
        shell.run("rksv sale j --normal 1 --record items.json").refuses(&["items.json", place]);
    }
    assert_eq!(shell.run("rksv status j --json").json()["receipts"], 1);
}

#[test]
fn import_takes_the_aes_key_from_standard_input_and_names_a_faulty_key_file() {
    let shell = Shell::new();
    let key = BASE64.encode(&[7; 32]);
    shell.write("aes.key", &key).run("rksv init j --id K --aes-key-file aes.key").exits(0);
    shell.run("rksv export j --out o --no-aes-key").exits(0);
    let import =
        "rksv import k o/dep-export.json --keys o/cryptographicMaterialContainer.json --trial";
    shell.write("bad.key", "open sesame!");
    shell.run(&format!("{import} --aes-key-file bad.key")).refuses(&["bad.key", "32 bytes"]);
    shell.pipe(key.clone(), &format!("{import} --aes-key-file -")).exits(0);
    assert_eq!(shell.run("rksv status k --registration --json").json()["aes_key"], key);
}
