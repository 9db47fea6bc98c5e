//! The order of calls, a disk that confirms nothing, and locks that do not work. `strace` lists the
//! calls, and makes them fail.

use std::process::Command;

use tillseal_testkit::skip;

use crate::shell::{Ran, Shell};

/// Runs the command with `fault` injected into its calls on the journal `j`. None without `strace`.
fn with_fault(shell: &Shell, fault: &str, line: &str) -> Option<Ran> {
    let journal = shell.path("j");
    traced(shell, &["-e", &format!("inject={fault}"), "-P", journal.to_str().unwrap()], line)
}

/// Runs the command, and lists its calls in the file `trace`.
fn traced(shell: &Shell, options: &[&str], line: &str) -> Option<Ran> {
    let strace = || {
        let mut strace = Command::new("strace");
        strace.args(["-f", "-o", "trace"]).args(options).current_dir(shell.path(""));
        strace
    };
    if !strace().arg("true").status().is_ok_and(|status| status.success()) {
        skip("strace cannot run");
        return None;
    }
    let plain = shell.command(line);
    let settings = plain.get_envs().filter_map(|(name, value)| Some((name, value?)));
    let output =
        strace().arg(plain.get_program()).args(plain.get_args()).envs(settings).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Some(Ran {
        code: output.status.code().unwrap(),
        out: text(output.stdout),
        err: text(output.stderr),
    })
}

#[test]
fn a_sale_that_the_disk_does_not_confirm_may_be_stored_and_can_be_looked_up() {
    let (shell, fault) = (Shell::register(""), "fsync,fdatasync:error=EIO");
    let (sale, look_up) =
        ("rksv sale j --normal 1 --request-id a --json", "rksv show j --request-id a --json");
    let Some(ran) = with_fault(&shell, fault, sale) else { return };
    assert!(!ran.exits(5).out.contains("jws"));
    with_fault(&shell, fault, look_up).unwrap().exits(5);
    let found = shell.run(look_up).exits(0).json();
    assert_eq!(shell.run(sale).exits(0).json()["jws"], found["jws"]);
    // Once the log is on the disk, the sale stands.
    with_fault(&shell, &format!("{fault}:when=2+"), "rksv sale j --normal 2").unwrap().exits(0);
    assert_eq!(shell.verified()["turnover_cents"], 300);
}

/// The first commit notes the order, and the second stores the card's answer.
#[test]
fn a_booking_may_be_stored_only_once_the_card_has_signed() {
    for (first_to_fail, code) in [(1, 2), (3, 5)] {
        let (shell, booking) =
            (Shell::with_tim("--curve p256"), "insika book j --item x 1 19 --request-id a --json");
        let fault = format!("fsync,fdatasync:error=EIO:when={first_to_fail}+");
        let Some(ran) = with_fault(&shell, &fault, booking) else { return };
        ran.exits(code);
        let again = shell.run(booking).exits(0).json();
        assert_eq!((&again["number"], &again["repeated"]), (&1.into(), &(code == 5).into()));
    }
}

#[test]
fn locks_that_fail_or_keep_nobody_out_are_refused_and_an_old_kernel_is_not() {
    let (shell, sale) = (Shell::register(""), "rksv sale j --normal 1");
    for fault in ["fcntl,flock:error=ENOLCK", "fcntl,flock:retval=0"] {
        let Some(ran) = with_fault(&shell, fault, sale) else { return };
        ran.refuses(&["locks", "local disk"]);
        with_fault(&shell, fault, "rksv export j --out out").unwrap().exits(0);
    }
    with_fault(&shell, "fcntl:error=EINVAL", sale).unwrap().exits(0);
    assert_eq!(shell.verified()["turnover_cents"], 100);
}

/// So no crash leaves a file that opens, or holds keys, without being whole.
#[test]
fn a_backup_gets_its_header_once_the_disk_has_the_rest_and_its_name_once_it_has_all() {
    let shell = Shell::register("");
    shell.write("record", format!("\"{}\"", "x".repeat(60_000)));
    (0..10).for_each(|_| _ = shell.run("rksv sale j --normal 1 --record record").exits(0));
    let calls = ["-e", "trace=write,fsync,fdatasync,/link,/rename"];
    let Some(ran) = traced(&shell, &calls, "rksv backup j saved") else { return };
    ran.exits(0);
    let step = |call: &str| match call {
        _ if call.contains("sync(") => Some("sync"),
        _ if call.contains("\"SQLite format 3") => Some("header"),
        _ if call.contains("/saved\"") => Some("name"),
        _ => call.ends_with("= 262144").then_some("piece"),
    };
    let steps = Vec::from_iter(shell.read("trace").lines().filter_map(step));
    assert!(steps.ends_with(&["piece", "sync", "header", "sync", "name", "sync"]), "{steps:?}");
}
