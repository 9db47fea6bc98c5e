//! Killed processes.

pub(crate) mod disks;
mod failing_calls;

use std::collections::BTreeSet;
use std::process::Stdio;
use std::sync::atomic::{AtomicU32, Ordering::SeqCst};
use std::thread;
use std::time::Instant;

use serde_json::Value;
use tillseal_testkit::sha256;

use crate::shell::Shell;

const KILLS: u32 = 300;

/// Orders sales, and kills most at a moment drawn from the time that one takes. Like a till after a
/// power cut, it then orders the same again. Gives every JWS that it was shown, and its number of sales.
fn sell_and_kill(
    shell: &Shell,
    till: u32,
    kills: &AtomicU32,
    after_commit: &AtomicU32,
) -> (BTreeSet<String>, u32) {
    let (mut seen, mut sales) = (BTreeSet::new(), 0);
    let mut usual = std::time::Duration::from_millis(20);
    while kills.load(SeqCst) < KILLS {
        sales += 1;
        let line = format!("rksv sale j --normal 1 --request-id {till}-{sales} --json");
        let mut child = shell.command(&line).stdout(Stdio::piped()).spawn().unwrap();
        thread::sleep(usual * u32::from(sha256(&line)[0]) / 200);
        child.kill().unwrap();
        let output = child.wait_with_output().unwrap();
        let killed = !output.status.success();
        assert!(output.status.code().is_none_or(|code| code == 0 || cfg!(windows)), "{output:?}");
        let started = Instant::now();
        let again = shell.run(&line).exits(0).json();
        if again["repeated"] == false {
            usual = (usual * 3 + started.elapsed()) / 4;
        }
        kills.fetch_add(killed.into(), SeqCst);
        after_commit.fetch_add((killed && again["repeated"] == true).into(), SeqCst);
        let shown = serde_json::from_slice::<Value>(&output.stdout).into_iter().chain([again]);
        seen.extend(shown.map(|sale| sale["jws"].as_str().unwrap().to_owned()));
    }
    (seen, sales)
}

#[test]
fn processes_killed_at_random_lose_and_double_no_receipt() {
    let (shell, kills, after_commit) = (Shell::register(""), AtomicU32::new(0), AtomicU32::new(0));
    let tills = thread::scope(|scope| {
        let (shell, kills, after_commit) = (&shell, &kills, &after_commit);
        [1, 2, 3]
            .map(|till| scope.spawn(move || sell_and_kill(shell, till, kills, after_commit)))
            .map(|till| till.join().unwrap())
    });
    let sales: u32 = tills.iter().map(|(_, sales)| sales).sum();
    let report = shell.verified();
    assert_eq!(
        [&report["summary"]["counts"]["standard"], &report["turnover_cents"]],
        [sales, sales * 100]
    );
    let export = shell.read("out/dep-export.json");
    for (seen, sales) in &tills {
        assert_eq!(seen.len(), *sales as usize);
        assert!(seen.iter().all(|jws| export.matches(jws).count() == 1));
    }
    println!("{kills:?} kills in {sales} sales; {after_commit:?} came after the commit");
}

#[test]
fn processes_killed_between_card_and_journal_lose_and_double_no_booking() {
    let shell = Shell::with_tim("--curve p192");
    let (mut usual, mut repaired, mut sales) = (std::time::Duration::from_millis(20), 0, 0);
    while sales < 60 || repaired == 0 {
        sales += 1;
        assert!(sales < 2000, "no kill fell between the card and the journal");
        let line = format!("insika book j --item x 1 19 --request-id {sales} --json");
        let mut child = shell.command(&line).stdout(Stdio::null()).spawn().unwrap();
        thread::sleep(usual * u32::from(sha256(&line)[0]) / 230);
        child.kill().and_then(|()| child.wait()).unwrap();
        repaired += u32::from(shell.run("insika status j").exits(0).err.contains("interrupted"));
        let started = Instant::now();
        let again = shell.run(&line).exits(0).json();
        if again["repeated"] == false {
            usual = (usual * 3 + started.elapsed()) / 4;
        }
        assert_eq!(again["number"], sales);
    }
    let report = shell.run("insika report j --json").exits(0).json();
    assert_eq!(report["classes"][0]["turnover_cents"], sales * 100);
    assert_eq!(shell.tim_audit(0)["receipts"], sales + 1);
    println!("{sales} kills; {repaired} fell between the card and the journal");
}
