//! `tillseal sicct`, with a terminal on loopback.

use std::io::{BufRead, BufReader, Lines, Write};
use std::net::SocketAddr;
use std::process::{Child, ChildStdout, Command, Stdio};

use serde_json::json;

use crate::shell::Shell;

/// Dropping it kills it.
pub(crate) struct Running {
    child: Child,
    lines: Lines<BufReader<ChildStdout>>,
}

impl Running {
    pub(crate) fn start(mut command: Command, errors: Stdio) -> Self {
        let mut child =
            command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(errors).spawn().unwrap();
        Self { lines: BufReader::new(child.stdout.take().unwrap()).lines(), child }
    }

    /// Its standard error goes to the file `log`.
    pub(crate) fn serve(shell: &Shell, flags: &str) -> (Self, SocketAddr) {
        let line = format!("sicct serve --listen 127.0.0.1:0 {flags}");
        Self::listening(shell, shell.command(line.trim_end()))
    }

    /// The same for any command that runs a terminal.
    pub(crate) fn listening(shell: &Shell, command: Command) -> (Self, SocketAddr) {
        let log = std::fs::File::create(shell.path("log")).unwrap();
        let mut terminal = Self::start(command, log.into());
        let first = terminal.next("");
        (terminal, first.strip_prefix("listening on ").unwrap().parse().unwrap())
    }

    /// The rest of the next line that begins with `start`.
    pub(crate) fn next(&mut self, start: &str) -> String {
        self.lines.find_map(|line| line.unwrap().strip_prefix(start).map(Into::into)).unwrap()
    }

    /// Waits for its first line on standard error.
    pub(crate) fn await_remark(&mut self) {
        BufReader::new(self.child.stderr.take().unwrap()).lines().next();
    }

    pub(crate) fn type_in(&mut self, line: &str) {
        writeln!(self.child.stdin.as_mut().unwrap(), "{line}").unwrap();
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

fn with_card() -> Shell {
    let shell = Shell::new();
    shell.run("TILLSEAL_SECRET=135790 rksv new-card card --kind acos-id").exits(0);
    shell
}

#[test]
fn a_terminal_keeps_its_own_certificate_and_is_trusted_only_when_told() {
    let shell = with_card();
    let (mut terminal, address) =
        Running::serve(&shell, "--slot 1=emulated:card --name Theke --discovery 127.0.0.1:0");
    drop(terminal.child.stdin.take());
    let (fingerprint, udp) = (terminal.next("fingerprint "), terminal.next("discovery on "));
    shell.run(&format!("sicct status {address}")).refuses(&["not trusted", &fingerprint]);
    shell.run(&format!("sicct status {address} --plain")).refuses(&["TLS"]);
    shell.run(&format!("sicct status {address} --plain --ca x")).refuses(&["malformed"]);
    let status = shell
        .run(&format!("sicct status {address} --fingerprint {fingerprint} --json"))
        .exits(0)
        .json();
    assert_eq!(
        [&status["name"], &status["slots"][0]["card"], &status["slots"][1]["card"]],
        [&json!("Theke"), &json!(true), &json!(false)]
    );
    let admin = format!("sicct status sicct://admin@{address}?ca=tillseal/sicct-terminal.pem");
    shell.run(&format!("TILLSEAL_SICCT_PASSWORD=admin {admin}")).exits(0);
    shell.run(&format!("TILLSEAL_SICCT_PASSWORD=user {admin}")).refuses(&["6400"]);
    shell.run(&admin).refuses(&["No password"]);
    let found = shell.run(&format!("sicct discover {udp} --seconds 1,5 --json")).exits(0).json();
    assert_eq!([&found["address"], &found["name"]], [&address.to_string(), "Theke"]);
    #[cfg(unix)]
    {
        use std::os::unix::fs::PermissionsExt;
        let about = shell.path("tillseal/sicct-terminal.pem").metadata().unwrap();
        assert_eq!(about.permissions().mode() & 0o777, 0o600);
    }
    assert_eq!(Running::serve(&shell, "").0.next("fingerprint "), fingerprint);
}

#[test]
fn a_script_works_the_slots_and_the_keypad_and_no_log_holds_the_pin() {
    let shell = with_card();
    let (mut terminal, address) = Running::serve(&shell, "--plain --trace");
    let mut watch = Running::start(
        shell.command(&format!("sicct watch {address} --plain --count 1 --json")),
        Stdio::piped(),
    );
    watch.await_remark();
    terminal.type_in("insert 2 emulated:card");
    assert!(watch.next("").contains(r#""event":"card_inserted""#));
    assert!(watch.child.wait().unwrap().success());

    terminal.type_in("135790 ok");
    let send = format!("sicct send {address}/2?plain --trace");
    let sent = shell
        .run(&format!("{send} 00A4000C02DF01 0020008A pin:format2:0020008A 0020008A"))
        .exits(0);
    assert_eq!(sent.out, "9000\n63C3\n9000\n9000\n");
    assert!(terminal.next("display [secure PIN entry]: ").contains("PIN"));
    let typed = shell
        .pipe("00 A4 00 0C 02 DF 01\r0020008A\r\n\r\n0020008A0826135790FFFFFFFF\r\n", &send)
        .exits(0);
    assert_eq!(typed.out, "9000\n63C3\n9000\n");
    shell.run(&format!("sicct show {address} --plain --seconds 0 Grüß\u{1b}Gott")).exits(0);
    assert_eq!(terminal.next("display: Grüß"), " Gott");

    terminal.type_in("remove 2");
    terminal.next("slot 2: card removed");
    shell.run(&format!("{send} 00A4000C02DF01")).refuses(&["no card"]);
    terminal.type_in("135790 oops\nquit");
    assert!(terminal.child.wait().unwrap().success());
    for log in [shell.read("log"), sent.err, typed.err] {
        assert!(log.contains("REQUEST ICC") && !log.contains("135790"), "{log}");
        let explained = shell.pipe(log.clone(), "inspect --json").exits(0).lines();
        assert_eq!(
            explained.len(),
            log.lines().filter(|line| line.starts_with(['<', '>'])).count()
        );
    }
}

#[test]
fn a_password_of_ones_own_ends_the_default_accounts() {
    let shell = Shell::new();
    shell.write("password", "s3cr3t\r\n");
    // No computer has this address (RFC 5737), so nothing can come to listen on it.
    shell
        .run("sicct serve --listen 192.0.2.1:0")
        .refuses(&["default passwords", "--password-file"]);
    shell
        .run("sicct serve --listen 192.0.2.1:0 --password-file password")
        .refuses(&["cannot be used"]);
    let (_terminal, address) = Running::serve(&shell, "--plain --password-file password");
    shell.run(&format!("sicct status user@{address}?plain --password-file password")).exits(0);
    shell.run(&format!("sicct status {address}?plain")).refuses(&["refused the session"]);
    shell
        .run(&format!("TILLSEAL_SICCT_PASSWORD=admin sicct status admin@{address}?plain"))
        .exits(2);
    assert!(
        !shell.run(&format!("sicct status user:s3cr3t@{address}")).exits(2).err.contains("s3cr3t")
    );
}

#[test]
fn a_faulty_slot_is_refused_before_the_terminal_is_ready() {
    let shell = with_card();
    for (flags, word) in [
        ("0=emulated:card", "N=SPEC"),
        ("1=emulated:card --slot 1=pcsc:", "only once"),
        ("1=card", "no known kind"),
        ("1=tim:absent", "absent"),
        ("3=emulated:card --slots 2", "no slot 3"),
    ] {
        let line = format!("sicct serve --listen 127.0.0.1:0 --plain --slot {flags}");
        assert_eq!(shell.run(&line).refuses(&[word]).out, "");
    }
}

#[test]
fn a_client_pairs_and_then_reaches_the_card() {
    let shell = with_card();
    tillseal_host::sicct::Identity::load_or_generate(&shell.path("till.pem"), "till").unwrap();
    let (mut terminal, address) =
        Running::serve(&shell, "--slot 1=emulated:card --client-ca till.pem --pairings pairings");
    let target =
        format!("{address}/1?fingerprint={}&client-cert=till.pem", terminal.next("fingerprint "));
    shell.run(&format!("sicct send {target} 00A4000C02DF01")).refuses(&["pairing"]);
    terminal.type_in("ok");
    shell.run(&format!("sicct pair {target} secret")).exits(0);
    shell.run(&format!("sicct pair {target} secret")).refuses(&["exists already"]);
    shell.run(&format!("sicct pair {target} secret --check")).exits(0);
    assert_eq!(shell.run(&format!("sicct send {target} 00A4000C02DF01")).exits(0).out, "9000\n");
}

#[test]
#[cfg(target_os = "linux")]
fn a_flood_does_not_grow_the_terminal() {
    let shell = with_card();
    let (terminal, address) = Running::serve(&shell, "--plain --slot 1=emulated:card");
    let peak = || {
        let status =
            std::fs::read_to_string(format!("/proc/{}/status", terminal.child.id())).unwrap();
        let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).unwrap();
        line.trim_end_matches("kB").trim().parse::<u32>().unwrap()
    };
    let ask = || shell.run(&format!("sicct send {address}/1?plain 00A4000C02DF01")).exits(0);
    ask();
    let before = peak();
    // A login, then card commands of 65,540 bytes, whose answers nobody reads.
    let login = b"\x6b\0\0\0\0\0\0\0\0\x0e\x80\x28\0\0\x08\x69\x06\x13\0\x13\0\x13\0\0";
    let large = [&b"\x6b\0\x01\0\x01\0\0\x01\0\x04"[..], &[0; 65_540]].concat();
    for _ in 0..40 {
        let mut socket = std::net::TcpStream::connect(address).unwrap();
        socket.write_all(login).unwrap();
        (0..40).for_each(|_| socket.write_all(&large).unwrap());
    }
    ask();
    assert!(peak() < before + 8192, "100 MB took it from {before} KiB to {} KiB", peak());
}

#[test]
fn a_secret_in_an_argument_is_refused_before_anything_is_sent() {
    let shell = with_card();
    let (_terminal, address) = Running::serve(&shell, "--plain --trace --slot 1=emulated:card");
    for step in [
        "0020008A0826135790FFFFFFFF",
        "0020008A0926135790FFFFFFFF",
        "0024008A1026135790FFFFFFFF26135790FFFFFFFF",
        "terminal:0020008A0826135790FFFFFFFF",
        "terminal:8028000012691013047573657213063133353739301300",
    ] {
        let ran = shell.run(&format!("sicct send {address}/1?plain 00A4000C02DF01 {step}"));
        assert!(!ran.refuses(&["Step 2", "standard input"]).err.contains("135790"));
    }
    assert_eq!(shell.read("log"), "");
}

#[test]
fn a_real_card_is_not_served_to_the_default_accounts() {
    let shell = Shell::new();
    let (_terminal, behind) = Running::serve(&shell, "--plain");
    let serve =
        format!("sicct serve --listen 127.0.0.1:0 --plain --slot 1=sicct://{behind}/1?plain");
    assert_eq!(shell.run(&serve).refuses(&["real card", "--password-file"]).out, "");
}
