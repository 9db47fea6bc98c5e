//! Duties, and the commands for FinanzOnline. Every run goes to an emulator on loopback.

use std::io::{BufRead, BufReader, Lines};
use std::process::{Child, ChildStdout, Stdio};

use serde_json::{Value, json};

use crate::shell::{Ran, Shell};

const CLOSED: &str = "--closed U:ATU12345678-K1";

struct Emulator {
    child: Child,
    log: Lines<BufReader<ChildStdout>>,
    url: String,
}

impl Emulator {
    fn start(shell: &Shell, flags: &str) -> Self {
        let mut command = shell.command(format!("rksv finanzonline-emulator {flags}").trim_end());
        let mut child = command.stdout(Stdio::piped()).spawn().unwrap();
        let mut log = BufReader::new(child.stdout.take().unwrap()).lines();
        let url = log.next().unwrap().unwrap().replace("listening on ", "http://");
        Self { child, log, url }
    }

    fn run_with(&self, shell: &Shell, password: &str, command: &str) -> Ran {
        let login =
            format!("--tid 123456789 --benid webuser --maker ATU87654321 --url {}", self.url);
        let ran =
            shell.run(&format!("TILLSEAL_FINANZONLINE_PIN={password} rksv {command} {login}"));
        assert!(!format!("{}{}", ran.out, ran.err).contains(password));
        ran
    }

    fn run(&self, shell: &Shell, command: &str) -> Ran {
        self.run_with(shell, "s3cr3t", command)
    }

    /// Ends it, and gives its log without the questions.
    fn stop(mut self) -> Vec<String> {
        self.child.kill().unwrap();
        self.log.by_ref().map(Result::unwrap).filter(|line| !line.starts_with("status")).collect()
    }
}

impl Drop for Emulator {
    fn drop(&mut self) {
        self.child.kill().and_then(|()| self.child.wait()).ok();
    }
}

fn each(list: &Value, member: &str) -> Value {
    list.as_array().unwrap().iter().map(|item| item[member].clone()).collect()
}

fn due(shell: &Shell) -> Value {
    each(&shell.run("rksv status j --json").exits(0).json()["due"], "name")
}

#[test]
fn a_closed_system_goes_from_its_start_to_its_closing_though_answers_are_lost() {
    let shell = Shell::register(CLOSED);
    let key = shell.run("rksv status j --registration --json").json()["aes_key"].clone();
    let emulator = Emulator::start(&shell, "--production --lose-every 3 --state office");
    let dry = emulator.run(&shell, "finanzonline j --mode production --dry-run").exits(0).out;
    assert!(dry.contains("<benutzerschluessel>***<") && !dry.contains(key.as_str().unwrap()));
    assert_eq!(due(&shell).as_array().unwrap().len(), 3);
    let report = emulator.run(&shell, "finanzonline j --mode production --json").exits(0).json();
    assert_eq!((&report["standing"], due(&shell)), (&json!("complete"), json!([])));
    let log = emulator.stop();
    assert_eq!(log.iter().filter(|line| line.starts_with("registrierung")).count(), 2, "{log:?}");
    assert!(log.iter().any(|line| line.ends_with("(answer lost)")));

    let emulator = Emulator::start(&shell, "--production --state office");
    let ask = "finanzonline-ask --mode production --register KASSE-1";
    assert!(emulator.run(&shell, ask).exits(0).out.starts_with("State: in service."));
    shell.run("rksv closing j --yes").exits(0);
    shell.run("rksv retire-signer j U:ATU12345678-K1").exits(0);
    let report = emulator.run(&shell, "finanzonline j --mode production --json").exits(0).json();
    assert_eq!(each(&report["duties"], "code"), json!(["report-retirement", "report-closing"]));
    assert_eq!(
        emulator.run(&shell, &format!("{ask} --json")).exits(1).json()["return_code"],
        "B32"
    );
    let answers = shell.run("rksv status j --answers --json").exits(0).out;
    assert!(answers.contains("rkdbResponse") && !answers.contains(key.as_str().unwrap()));
}

#[test]
fn a_run_goes_on_past_a_journal_that_fails_and_exits_with_the_worst() {
    let shell = Shell::register(CLOSED);
    shell.run("rksv init namesake --id KASSE-1 --closed U:ATU12345678-K2").exits(0);
    shell.run("rksv init other --id KASSE-2 --closed U:ATU12345678-K3").exits(0);
    shell.run("rksv init trial --id KASSE-3").exits(0);
    let emulator = Emulator::start(&shell, "--production");
    let ran = emulator
        .run(&shell, "finanzonline missing j trial namesake other --mode production --json");
    let lines = Value::from(ran.exits(2).lines());
    assert_eq!(
        each(&lines, "standing"),
        json!(["unfinished", "complete", "unfinished", "refused", "complete"])
    );
    assert_eq!(lines[2]["error"]["code"], "finanzonline.trial");
    let again =
        emulator.run(&shell, "finanzonline j namesake --mode production --lang de").exits(1);
    assert!(
        again.out.contains("nichts zu senden") && again.out.contains("(Code B1)"),
        "{}",
        again.out
    );
    let log = emulator.stop();
    assert_eq!(log.iter().filter(|line| line.starts_with("login")).count(), 2);
    assert!(!log.concat().contains("KASSE-3"));

    let overview = shell.run("rksv status j missing namesake trial").refuses(&["missing"]).out;
    let first = overview.lines().nth(1).unwrap();
    assert!(
        first.starts_with("namesake") && first.ends_with("register-register, check-start-receipt")
    );
    assert!(
        overview.contains("a trial") && overview.contains("Registers: 3; with something due: 1")
    );
    assert!(shell.run("rksv status namesake").out.contains("Refused with"));
}

#[test]
fn a_refused_password_is_sent_once_and_the_emulator_settles_no_real_duty_unasked() {
    let shell = Shell::register(CLOSED);
    shell.write("password", "s3cr3t\r\n");
    let emulator = Emulator::start(&shell, "--secret-file password");
    let command = "finanzonline j --mode production";
    emulator.run_with(&shell, "wr0ng", command).refuses(&["Code -4"]);
    emulator.run_with(&shell, "wr0ng", command).refuses(&["--reset-password"]);
    emulator
        .run_with(&shell, "wr0ng", "finanzonline-ask --mode test --device 5a")
        .refuses(&["--reset-password"]);
    emulator
        .run_with(&shell, "wr0ng", &format!("{command} --reset-password"))
        .refuses(&["Code -4"]);
    assert!(emulator.run(&shell, command).exits(1).out.contains("production mode is off"));
    assert_eq!(emulator.stop(), ["login -4", "login -4", "login 0", "logout 0"]);
    assert_eq!(due(&shell).as_array().unwrap().len(), 3);
}

#[test]
fn duties_are_acknowledged_by_name_and_all_or_none() {
    let shell = Shell::register(CLOSED);
    assert!(shell.run("rksv acknowledge j").exits(0).out.contains("none was settled"));
    shell
        .run("rksv acknowledge j register-device typo")
        .refuses(&["\"typo\"", "register-register"]);
    shell.run("rksv null j --yearly").exits(0);
    shell.run("rksv acknowledge j register-device check-start-receipt save-copy").exits(0);
    assert!(shell.run("rksv acknowledge j").exits(0).out.contains("check-yearly-receipt/"));
    assert_eq!(due(&shell), json!(["register-register"]));
}

#[test]
fn init_refuses_what_finanzonline_would_not_register_and_warns_of_an_old_card() {
    let shell = Shell::new();
    shell.run(&format!("rksv init j --id {}", "K".repeat(51))).refuses(&["more than 50"]);
    shell.run(&format!("rksv init j --id K {CLOSED}2345678901")).exits(2);
    assert!(!shell.path("j").exists());
    for (kind, is_old) in [("cardos-5.3", true), ("acos-04", false)] {
        shell.run(&format!("TILLSEAL_SECRET=123456 rksv new-card {kind} --kind {kind}")).exits(0);
        let init =
            format!("TILLSEAL_SECRET=123456 rksv init j-{kind} --id K --signer emulated:{kind}");
        assert_eq!(shell.run(&init).exits(0).err.contains("May 2027"), is_old);
        let status = shell.run(&format!("rksv status j-{kind}")).exits(0).out;
        assert!(status.contains("Certificate until") && status.contains("May 2027") == is_old);
    }
}
