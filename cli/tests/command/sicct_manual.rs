//! The examples of `docs/sicct.md`, each with a terminal of its own on a free port of loopback.

use crate::insika_manual::examples;
use crate::shell::{Ran, Shell};
use crate::sicct::Running;

const FREE_PORT: &str = "--listen 127.0.0.1:0";

/// It fails if the page no longer says `old`, so that nothing goes to an address from the page.
#[track_caller]
fn swapped(example: &str, old: &str, new: &str) -> String {
    assert!(example.contains(old), "{example}");
    example.replace(old, new)
}

#[test]
fn a_till_books_on_the_first_terminal() {
    let (shell, [serve, till, send, ..]) = (Shell::new(), examples::<5>("sicct.md", "sh"));
    let serve = swapped(&serve, "--activated", "--activated >&2");
    let serve =
        swapped(&serve, "tillseal sicct serve", &format!("exec tillseal sicct serve {FREE_PORT}"));
    let (mut terminal, address) = Running::listening(&shell, shell.script(&serve));
    let fingerprint = terminal.next("fingerprint ");
    let follow = |example: &str| {
        let example = swapped(example, "127.0.0.1", &address.to_string());
        Ran::of(shell.script(&format!("FP={fingerprint}\n{example}"))).exits(0).out
    };
    assert!(follow(&till).contains("Booking no. 1,"));
    assert_eq!(follow(&send), "C00103 9000\n");
}

/// An emulated card stands in for the one in a reader.
#[test]
fn a_terminal_for_the_network_wants_its_password() {
    let (shell, [.., serve, _]) = (Shell::new(), examples::<5>("sicct.md", "sh"));
    shell.write("password.txt", "s3cr3t\n").run("insika new-card card").exits(0);
    let serve = swapped(&serve, "--listen 192.168.1.20:4742", FREE_PORT);
    let serve = format!("exec {}", swapped(&serve, "pcsc:", "tim:card"));
    let (mut terminal, address) = Running::listening(&shell, shell.script(&serve));
    let target = format!("{address}?fingerprint={}", terminal.next("fingerprint "));
    shell.run(&format!("sicct status {target}")).refuses(&["refused the session"]);
    shell.run(&format!("sicct status user@{target} --password-file password.txt")).exits(0);
}

#[test]
fn pairing_writes_the_secret() {
    let (shell, [.., pair]) = (Shell::new(), examples::<5>("sicct.md", "sh"));
    for name in ["ca.pem", "connector.pem"] {
        tillseal_host::sicct::Identity::load_or_generate(&shell.path(name), name).unwrap();
    }
    let flags = "--cert ca.pem --client-ca connector.pem --pairings pairings";
    let (mut terminal, address) = Running::serve(&shell, flags);
    terminal.type_in("ok");
    Ran::of(shell.script(&swapped(&pair, "10.0.0.5", &address.to_string()))).exits(0);
    let secret = shell.read("pairing.txt");
    assert!(secret.len() == 33 && shell.read("pairings").contains(secret.trim()));
}
