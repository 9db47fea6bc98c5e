//! The pages whose examples start a server. Each gets a free port of loopback instead of its own.

use std::net::SocketAddr;

use super::example::{Example, examples};
use super::reader::Reader;
use crate::sicct::Running;

/// It fails if the page no longer says `old`, so that nothing goes to an address from the page.
#[track_caller]
fn swapped(example: &Example, old: &str, new: &str) -> Example {
    assert!(example.code.contains(old), "{}", example.code);
    Example { code: example.code.replace(old, new), output: example.output.clone() }
}

/// Starts the server on the example's last line, stops it, and starts it again.
fn serve(reader: &Reader, example: &Example, address: &str) -> (Running, SocketAddr) {
    let code = swapped(example, address, "127.0.0.1:0").code;
    let (before, server) = code.trim_end().rsplit_once('\n').unwrap_or((":", code.trim_end()));
    let code = format!("{{ {before}\n}} >&2\nexec {server}");
    drop(Running::listening(&reader.shell, reader.command(&code)));
    Running::listening(&reader.shell, reader.command(&code))
}

fn all<const N: usize>(page: &str) -> [Example; N] {
    examples(page, "sh").try_into().unwrap_or_else(|_| panic!("{page} has not {N} examples"))
}

#[test]
fn the_walk_to_finanzonline_reaches_the_first_yearly_receipt() {
    let (reader, [emulator, start, first_run, year]) = (Reader::new(), all("docs/finanzonline.md"));
    let (mut emulator, address) = serve(&reader, &emulator, "127.0.0.1:8080");
    assert!(reader.follow(&start).contains("Startbeleg\nKassen-ID"));
    reader.follow(&swapped(&first_run, "127.0.0.1:8080", &address.to_string()));
    let printed = reader.follow(&year);
    assert!(
        printed.contains("Jahresbeleg\nKassen-ID") && printed.contains("has passed"),
        "{printed}"
    );
    let checks = [emulator.next("belegpruefung "), emulator.next("belegpruefung ")];
    assert_eq!(checks, ["KASSE-1/1 0", "KASSE-1/3 0"]);
}

#[test]
fn a_register_starts_on_the_first_terminal() {
    let (reader, [terminal, register, send, _, _]) = (Reader::new(), all("docs/sicct.md"));
    let (mut terminal, address) = serve(&reader, &terminal, "127.0.0.1:4742");
    reader.shell.write("console", format!("FP={}\n", terminal.next("fingerprint ")));
    reader.follow(&swapped(&register, "127.0.0.1:4742", &address.to_string()));
    assert_eq!(reader.follow(&swapped(&send, "127.0.0.1:4742", &address.to_string())), "9000\n");
}

#[test]
fn a_terminal_for_the_network_wants_its_password() {
    let (reader, [_, _, _, terminal, _]) = (Reader::new(), all("docs/sicct.md"));
    let shell = reader.shell.write("password.txt", "s3cr3t\n");
    let (mut terminal, address) = serve(&reader, &terminal, "192.168.1.20:4742");
    let target = format!("{address}?fingerprint={}", terminal.next("fingerprint "));
    shell.run(&format!("sicct status {target}")).refuses(&["refused the session"]);
    shell.run(&format!("sicct status user@{target} --password-file password.txt")).exits(0);
}

#[test]
fn pairing_writes_the_secret() {
    let (reader, [_, _, _, _, pair]) = (Reader::new(), all("docs/sicct.md"));
    let shell = &reader.shell;
    for name in ["ca.pem", "connector.pem"] {
        tillseal_host::sicct::Identity::load_or_generate(&shell.path(name), name).unwrap();
    }
    let flags = "--cert ca.pem --client-ca connector.pem --pairings pairings";
    let (mut terminal, address) = Running::serve(shell, flags);
    terminal.type_in("ok");
    reader.follow(&swapped(&pair, "10.0.0.5", &address.to_string()));
    let secret = shell.read("pairing.txt");
    assert!(secret.len() == 33 && shell.read("pairings").contains(secret.trim()));
}
