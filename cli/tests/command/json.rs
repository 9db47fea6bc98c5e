//! `--json`, which every subcommand has.

use std::collections::BTreeSet;
use std::net::TcpListener;
use std::process::Stdio;

use serde_json::{Value, json};

use crate::shell::Shell;
use crate::sicct::Running;

/// Runs subcommands with `--json`, and notes which.
struct Tour {
    shell: Shell,
    seen: BTreeSet<String>,
}

impl Tour {
    fn with_json(&mut self, line: &str) -> String {
        self.seen.insert(line.into());
        format!("TILLSEAL_SECRET=135790 TILLSEAL_FINANZONLINE_PIN=s3cr3t {line} --json")
    }

    /// Each line of its output must be an object, and the first must have this member.
    #[track_caller]
    fn run(&mut self, line: &str, member: &str) {
        let line = self.with_json(line);
        let lines = self.shell.run(&line).exits(0).lines();
        assert!(
            lines.iter().all(Value::is_object) && !lines[0][member].is_null(),
            "{line}: {lines:?}"
        );
    }

    fn start(&mut self, line: &str) -> (Running, Value) {
        let line = self.with_json(line);
        let mut running = Running::start(self.shell.command(&line), Stdio::null());
        let first = serde_json::from_str(&running.next("")).unwrap();
        (running, first)
    }
}

const STEPS: &[(&str, &str)] = &[
    ("completions bash", "script"),
    ("rksv new-card card", "spec"),
    ("rksv init j --id K --closed U:ATU12345678-K1 --aes-key-file aes --aes-key-outside", "qr"),
    ("rksv set-aes-key-file j aes", "aes_key_file"),
    ("rksv sale j --normal 1", "qr"),
    ("rksv null j", "qr"),
    ("rksv show j", "jws"),
    ("rksv list j", "position"),
    ("rksv totals j", "turnover"),
    ("rksv status j", "due"),
    ("rksv acknowledge j", "settled"),
    ("rksv add-signer j --closed U:ATU12345678-K2", "added"),
    ("rksv retire-signer j U:ATU12345678-K2", "devices"),
    ("rksv reset-pin j", "reset"),
    ("rksv export j --out out", "export"),
    ("verify out/dep-export.json --keys out/cryptographicMaterialContainer.json", "verdict"),
    ("audit out --keys out", "registers"),
    ("inspect CD0420090501", "fields"),
    ("rksv backup j backup", "backup"),
    ("rksv hand-over j", "handed_over"),
    ("rksv adopt j", "last_receipt_id"),
    ("rksv restore backup k --no-later-receipts", "added"),
    ("rksv closing k --yes", "qr"),
    ("rksv import m dep.json --keys keys.json --trial", "receipts"),
    ("rksv scenario scenario --out made", "receipts"),
    ("insika new-card tim", "spec"),
    ("insika init i --card tim:tim", "tim"),
    ("insika activate i", "signature"),
    ("insika set-time-zone i Europe/Berlin", "time_zone"),
    ("insika book i --item Tea 1 7", "total_cents"),
    ("insika sign i aes", "hash"),
    ("insika report i", "classes"),
    ("insika show i", "number"),
    ("insika list i", "position"),
    ("insika totals i", "turnover"),
    ("insika status i", "life_cycle"),
    ("insika certificate i", "pem"),
    ("insika export i --out i.xml", "transactions"),
    ("insika accept-gap i --yes", "accepted"),
    ("insika backup i copy", "backup"),
    ("insika hand-over i", "handed_over"),
    ("insika adopt i", "last_report"),
    ("insika restore copy l", "last_transaction"),
    ("insika deactivate l --yes", "signature"),
];

const FAULTS: &[&str] = &[
    "lose-command",
    "lose-answer",
    "lose-answer-for-good",
    "refuse 98D2",
    "corrupt-month 2020-01",
    "fill-month 2020-02",
    "corrupt-configuration",
];

#[test]
fn every_subcommand_prints_json() {
    let mut till = tillseal_testkit::Till::default();
    till.null();
    let mut tour = Tour { shell: Shell::with(&till), seen: BTreeSet::new() };
    tour.shell.write("aes", "07".repeat(32)).write("scenario", crate::backups::scenario());
    STEPS.iter().for_each(|(line, member)| tour.run(line, member));
    tour.run("insika new-card faulty --activated --from 1.1.2020", "tim");
    for fault in FAULTS {
        tour.run(&format!("insika fault faulty {fault}"), "injected");
        tour.seen.insert(format!("insika fault {fault}"));
    }
    let vpcd = TcpListener::bind("127.0.0.1:0").unwrap();
    for line in ["rksv plug-card card", "insika plug-card tim"] {
        let line = format!("{line} --vpcd {}", vpcd.local_addr().unwrap());
        assert_eq!(tour.start(&line).1["event"], "plugged");
    }
    visit_finanzonline(&mut tour);
    visit_terminals(&mut tour);

    // A unit test holds this record to clap's tree. Each subcommand has `--lang` once.
    let record = include_str!("../../../api/command.txt").lines();
    let calls: Vec<_> =
        record.filter_map(|it| it.strip_prefix("tillseal ")?.split_once("--lang")).collect();
    assert!(calls.len() > 50);
    for (call, _) in calls {
        assert!(tour.seen.iter().any(|line| format!("{line} ").starts_with(call)), "{call}");
    }
}

fn visit_finanzonline(tour: &mut Tour) {
    let (mut emulator, ready) = tour.start("rksv finanzonline-emulator");
    let url = format!("http://{}", ready["address"].as_str().unwrap());
    let login =
        format!("--mode test --tid 123456789 --benid webuser --maker ATU87654321 --url {url}");
    tour.run("rksv init f --id F --closed U:ATU12345678-K3", "qr");
    tour.run(&format!("rksv finanzonline f {login}"), "duties");
    tour.run(&format!("rksv finanzonline-ask --register F {login}"), "state");
    assert_eq!(serde_json::from_str::<Value>(&emulator.next("")).unwrap()["event"], "request");
}

fn visit_terminals(tour: &mut Tour) {
    tillseal_host::sicct::Identity::load_or_generate(&tour.shell.path("till.pem"), "till").unwrap();
    let serve = "sicct serve --listen 127.0.0.1:0 --discovery 127.0.0.1:0 --slot 1=emulated:card";
    let (mut terminal, ready) =
        tour.start(&format!("{serve} --client-ca till.pem --pairings pairs"));
    let [address, digits, udp] =
        ["address", "fingerprint", "discovery"].map(|it| ready[it].as_str().unwrap());
    let target = format!("{address}/1?fingerprint={digits}&client-cert=till.pem");
    terminal.type_in("ok");
    tour.run(&format!("sicct pair {target} secret"), "paired");
    tour.run(&format!("sicct discover {udp} --seconds 1,5"), "mac");
    tour.run(&format!("sicct status {target}"), "slots");
    tour.run(&format!("sicct send {target} 00A4000C02DF01"), "status");
    tour.run(&format!("sicct show {target} Hello --seconds 1"), "shown");
    let next = || serde_json::from_str::<Value>(&terminal.next("")).unwrap();
    assert_eq!(
        std::iter::repeat_with(next).find(|it| it["text"] == "Hello").unwrap()["event"],
        "display"
    );

    let watch = tour.with_json(&format!("sicct watch {target} --count 1"));
    let mut watch = Running::start(tour.shell.command(&watch), Stdio::piped());
    watch.await_remark();
    terminal.type_in("remove 1");
    assert_eq!(serde_json::from_str::<Value>(&watch.next("")).unwrap()["event"], "card_removed");
}

fn error(shell: &Shell, line: &str) -> Value {
    let ran = shell.run(line).exits(2);
    serde_json::from_str::<Value>(ran.err.lines().last().unwrap()).unwrap()["error"].take()
}

#[test]
fn an_error_has_its_kind_its_position_and_its_advice_in_the_language_asked_for() {
    let shell = Shell::register("");
    shell.write("record", "{\n  \"a\": ?}");
    let error = error(&shell, "--json rksv sale j --normal 1 --record record --lang de");
    assert_eq!([&error["code"], &error["kind"]], ["journal.record", "journal"]);
    let position = json!({"file": "record", "line": 2, "column": 8, "byte": null, "entry": null});
    assert_eq!((&error["position"], &error["may_be_stored"]), (&position, &json!(false)));
    let [message, advice] = ["message", "advice"].map(|name| error[name].as_str().unwrap());
    assert!(message.starts_with("record: Der Datensatz ist in Zeile 2"), "{message}");
    assert!(!advice.is_empty() && message.ends_with(advice), "{advice}");
}

#[test]
fn wrong_arguments_are_an_error_in_json_too_and_a_key_stays_secret() {
    let shell = Shell::register("");
    let unknown = error(&shell, "rksv sale j --nromal 1 --json");
    assert_eq!([&unknown["code"], &unknown["kind"]], ["usage", "argument"]);
    assert!(unknown["message"].as_str().unwrap().contains("--nromal"));
    let key = "5a".repeat(32);
    let misplaced = error(&shell, &format!("rksv export j --out o --aes-key-file {key} --json"));
    assert!(misplaced["code"] == "input.read" && !misplaced.to_string().contains(&key));
}
