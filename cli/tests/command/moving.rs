//! A journal that is copied, put back or handed over, as its owner meets it.

use std::fs;

use crate::shell::Shell;

/// The journal `j` of each standard, with the line that books on the journal named `{}`.
fn tills() -> [(Shell, &'static str, &'static str); 2] {
    let tim = Shell::new();
    tim.run("insika new-card t --activated").exits(0);
    tim.run("insika init j --card tim:t").exits(0);
    [
        (Shell::register(""), "rksv", "rksv sale {} --normal 1"),
        (tim, "insika", "insika book {} --item A 1 7"),
    ]
}

#[test]
fn a_copy_names_the_command_that_adopts_it_and_then_the_original_refuses() {
    for (shell, kind, line) in tills() {
        let book = |journal| shell.run(&line.replace("{}", journal));
        fs::copy(shell.path("j"), shell.path("copy")).unwrap();
        book("copy").refuses(&[&format!("tillseal {kind} adopt")]);
        let status = shell.run(&format!("{kind} status copy"));
        assert!((status.out + &status.err).contains("is a copy"));
        shell.run(&format!("{kind} adopt copy")).exits(0);
        book("copy").exits(0);
        book("j").refuses(&["adopt"]);
    }
}

#[test]
fn a_journal_that_was_handed_over_goes_on_in_its_adopted_copy() {
    for (shell, kind, line) in tills() {
        let book = |journal| shell.run(&line.replace("{}", journal));
        shell.run(&format!("{kind} hand-over j")).exits(0);
        book("j").refuses(&["handed over"]);
        fs::copy(shell.path("j"), shell.path("new")).unwrap();
        shell.run(&format!("{kind} adopt new")).exits(0);
        book("new").exits(0);
    }
}

#[test]
fn a_request_is_looked_up_without_booking() {
    for (shell, kind, line) in tills() {
        let look_up = || shell.run(&format!("{kind} show j --request-id 17 --json"));
        look_up().refuses(&["journal.no_receipt"]);
        let mut booked =
            shell.run(&(line.replace("{}", "j") + " --request-id 17 --json")).exits(0).json();
        let found = look_up().exits(0).json();
        booked["repeated"] = found["repeated"].clone();
        assert_eq!(found, booked);
    }
}

#[test]
fn an_insika_backup_is_restored_and_the_old_journal_stops() {
    let [_, (shell, ..)] = tills();
    shell.run("insika book j --item A 1 7").exits(0);
    shell.run("insika backup j saved").exits(0);
    shell.run("insika book saved --item A 1 7").refuses(&["backup"]);
    assert!(shell.run("insika restore saved new").exits(0).out.contains("transaction 1"));
    shell.run("insika book new --item A 1 7").exits(0);
    shell.run("insika book j --item A 1 7").refuses(&["adopt"]);
}

#[test]
fn an_insika_journal_keeps_the_time_zone_of_its_init() {
    let shell = Shell::new();
    shell.run("insika new-card t --activated --from 1.1.2024").exits(0);
    shell.run("insika init j --card tim:t --time-zone Mars/Base").refuses(&["Mars/Base"]);
    shell.run("TZ=Asia/Kathmandu insika init j --card tim:t").exits(0);
    let minute = |json: serde_json::Value| -> i64 {
        json["time"].as_str().unwrap()[14..16].parse().unwrap()
    };
    let utc = std::time::UNIX_EPOCH.elapsed().unwrap().as_secs() as i64 / 60;
    let signed = minute(shell.run("TZ=UTC insika book j --item A 1 7 --json").exits(0).json());
    // Nepal is 45 minutes off the hour.
    assert!((45..50).contains(&(signed - utc).rem_euclid(60)));
}
