//! TLS against OpenSSL at the other end, with the keys and certificates that OpenSSL makes.

use std::io::{BufRead, BufReader, Read, Write};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};

use tillseal_core::sicct::Key;
use tillseal_host::sicct::{
    Client, ClientOptions, Identity, ServerOptions, SicctError, Transport, Trust,
};

use crate::rig::{LOGIN, Rig, hex, loopback, read_frame};

const KINDS: [&str; 5] = ["brainpoolP256r1", "brainpoolP384r1", "P-256", "P-384", "rsa"];
const HEALTH_CARE: &str = "-tls1_2 -groups brainpoolP256r1:brainpoolP384r1:P-256:P-384";

/// A folder in which NAME.key and NAME.pem belong together.
struct Pki(tempfile::TempDir);

struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

impl Pki {
    /// With the CA `ca`, which has issued `terminal` and `till`. Neither names an address.
    fn new(kind: &str) -> Self {
        let pki = Self(tempfile::tempdir().unwrap());
        std::fs::write(pki.path("v3"), "extendedKeyUsage=serverAuth,clientAuth").unwrap();
        std::fs::write(pki.path("sub"), "basicConstraints=critical,CA:TRUE").unwrap();
        pki.issue("ca", kind, "ca", "-extfile sub");
        pki.issue("terminal", kind, "ca", "-extfile v3");
        // Without extensions OpenSSL 3.0 makes version 1.
        pki.issue("till", kind, "ca", "");
        pki
    }

    fn issue(&self, name: &str, kind: &str, issuer: &str, flags: &str) {
        let key = if kind == "rsa" {
            "rsa:2048".into()
        } else {
            format!("ec -pkeyopt ec_paramgen_curve:{kind}")
        };
        self.run(&format!(
            "req -new -newkey {key} -nodes -subj /CN={name} -keyout {name}.key -out csr"
        ));
        let signer = match issuer == name {
            true => format!("-signkey {name}.key"),
            false => format!("-CA {issuer}.pem -CAkey {issuer}.key -CAcreateserial"),
        };
        self.run(&format!("x509 -req -in csr {signer} -out {name}.pem {flags}"));
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn command(&self, line: &str) -> Command {
        let mut command = Command::new("openssl");
        command.current_dir(self.0.path()).args(line.split_whitespace());
        command
    }

    fn run(&self, line: &str) {
        let output = self.command(line).output().expect("these tests need the command openssl");
        assert!(output.status.success(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
    }

    fn spawn(&self, line: &str) -> Running {
        let mut command = self.command(line);
        Running(
            command
                .stdin(Stdio::piped())
                .stdout(Stdio::piped())
                .stderr(Stdio::null())
                .spawn()
                .unwrap(),
        )
    }

    fn identity(&self, name: &str) -> Identity {
        Identity::from_files(&self.path(&format!("{name}.pem")), &self.path(&format!("{name}.key")))
            .unwrap()
    }

    fn trust(&self) -> Trust {
        Trust::from_file(&self.path("ca.pem")).unwrap()
    }

    fn terminal(&self, name: &str, demands_certificate: bool) -> Rig {
        let mut options = ServerOptions::tls(loopback(), 2, self.identity(name));
        options.clients = demands_certificate.then(|| self.trust());
        Rig::with(options)
    }

    /// Whether `s_client` gets the ATR in answer to hand-written frames.
    fn s_client(&self, rig: &Rig, flags: &str) -> bool {
        let address = rig.server.address();
        let mut client = self.spawn(&format!(
            "s_client -quiet -connect {address} -CAfile ca.pem -verify_return_error {flags}"
        ));
        let frames = hex(&format!("{LOGIN} 6B 0000 0001 00 00000005 8012010100"));
        client.0.stdin.as_mut().unwrap().write_all(&frames).ok();
        let mut answers = BufReader::new(client.0.stdout.take().unwrap());
        if answers.fill_buf().unwrap().is_empty() {
            return false;
        }
        assert!(read_frame(&mut answers).ends_with(&[0x90, 0x00]));
        assert_eq!(read_frame(&mut answers), hex("83 0000 0001 00 00000009 5F41043B800181 9001"));
        true
    }
}

#[test]
fn s_client_gets_answers_with_every_kind_of_key_and_a_client_certificate() {
    for kind in KINDS {
        let pki = Pki::new(kind);
        let rig = pki.terminal("terminal", true);
        let own = "-cert till.pem -key till.key";
        let usual = if kind.starts_with("brainpool") {
            format!("-groups {kind}:P-256")
        } else {
            "-tls1_3".into()
        };
        assert!(pki.s_client(&rig, &format!("{own} {usual}")), "{kind}");
        let signer = if kind == "rsa" { "RSA" } else { "ECDSA" };
        for suite in ["AES128-GCM-SHA256", "AES256-GCM-SHA384"] {
            let flags = format!("{own} {HEALTH_CARE} -cipher ECDHE-{signer}-{suite}");
            assert!(pki.s_client(&rig, &flags), "{kind} {suite}");
        }
        assert!(!pki.s_client(&rig, HEALTH_CARE), "{kind}");
        // Also with the name of the trusted CA.
        let other = Pki::new(kind);
        let (certificate, key) = (other.path("till.pem"), other.path("till.key"));
        let stranger =
            format!("{HEALTH_CARE} -cert {} -key {}", certificate.display(), key.display());
        assert!(!pki.s_client(&rig, &stranger), "{kind}");
    }
}

#[test]
fn s_client_exchanges_keys_on_either_brainpool_curve_and_never_with_old_tls() {
    for (kind, group) in [
        ("rsa", "brainpoolP256r1"),
        ("rsa", "brainpoolP384r1"),
        ("brainpoolP256r1", "brainpoolP256r1"),
    ] {
        let pki = Pki::new(kind);
        let rig = pki.terminal("terminal", false);
        assert!(pki.s_client(&rig, &format!("-tls1_2 -groups {group}")), "{kind} {group}");
        assert!(!pki.s_client(&rig, "-tls1_1 -cipher DEFAULT@SECLEVEL=0"));
    }
}

#[test]
fn the_client_logs_in_at_s_server_with_every_kind_of_key() {
    for (kind, flags) in
        KINDS.map(|kind| (kind, HEALTH_CARE)).into_iter().chain([("P-256", "-tls1_3")])
    {
        let pki = Pki::new(kind);
        let flags =
            if kind == "brainpoolP256r1" { "-tls1_2 -groups brainpoolP256r1" } else { flags };
        let own =
            "-cert terminal.pem -key terminal.key -CAfile ca.pem -Verify 2 -verify_return_error";
        let mut server = pki.spawn(&format!("s_server -accept 127.0.0.1:0 {own} {flags}"));
        let mut said = BufReader::new(server.0.stdout.take().unwrap());
        let port = (&mut said)
            .lines()
            .find_map(|line| line.unwrap().strip_prefix("ACCEPT 127.0.0.1:")?.parse().ok());
        let mut options =
            ClientOptions::new("127.0.0.1", port.unwrap(), Transport::Tls(pki.trust()));
        options.identity = Some(pki.identity("till"));
        let client = std::thread::spawn(move || Client::new(options)?.connect());
        let (mut heard, mut bytes) = (Vec::new(), said.by_ref().bytes());
        while !heard.ends_with(&hex(LOGIN)) {
            heard.push(bytes.next().unwrap().unwrap());
        }
        let answer = hex("83 0000 0000 00 0000000B 6907 1300 1300 130141 9000");
        server.0.stdin.as_mut().unwrap().write_all(&answer).unwrap();
        client.join().unwrap().unwrap();
    }
}

#[test]
fn the_client_accepts_only_the_terminal_that_it_was_told_to() {
    let pki = Pki::new("brainpoolP256r1");
    pki.issue("old", "brainpoolP256r1", "ca", "-days 0 -extfile v3");
    pki.issue("sub", "brainpoolP384r1", "ca", "-extfile sub -sha512");
    pki.issue("deep", "P-256", "sub", "-extfile v3");
    pki.issue("forged", "P-256", "terminal", "-extfile v3");
    for (name, issuer) in [("deep.pem", "sub.pem"), ("forged.pem", "terminal.pem")] {
        let chain = [issuer, name].map(|file| std::fs::read(pki.path(file)).unwrap()).concat();
        std::fs::write(pki.path(name), chain).unwrap();
    }
    let pin = |name| Trust::pinned(&pki.identity(name).certificate().fingerprint()).unwrap();
    let mut both = pki.trust();
    both.fingerprint = pin("deep").fingerprint;
    std::thread::sleep(std::time::Duration::from_millis(1100));
    for (name, trust, refusal) in [
        ("terminal", pki.trust(), ""),
        ("deep", both.clone(), ""),
        ("old", pin("old"), ""),
        ("old", pki.trust(), "expired"),
        ("forged", pki.trust(), "EndEntityUsedAsCa"),
        ("terminal", both, "pinned"),
        ("terminal", Trust::default(), "neither"),
        ("terminal", Pki::new("P-256").trust(), "none of the given"),
    ] {
        let rig = pki.terminal(name, false);
        match rig.client_with(|options| options.transport = Transport::Tls(trust)).connect() {
            Ok(()) => assert_eq!(refusal, "", "{name}"),
            Err(SicctError::Untrusted { fingerprint, reason, .. }) => {
                assert!(!refusal.is_empty() && reason.contains(refusal), "{name}: {reason}");
                assert_eq!(fingerprint, pki.identity(name).certificate().fingerprint());
            }
            Err(other) => panic!("{name}: {other}"),
        }
    }
}

#[test]
fn a_client_without_the_demanded_certificate_is_told_so() {
    for kind in ["brainpoolP256r1", "P-256"] {
        let error = Pki::new(kind).terminal("terminal", true).client().connect().unwrap_err();
        assert_eq!(error.code(), "terminal.certificate_refused", "{kind}: {error}");
    }
}

#[test]
fn pairing_works_with_every_kind_of_key() {
    for kind in KINDS {
        let pki = Pki::new(kind);
        let rig = Rig::with(crate::health::options(
            &pki.identity("terminal"),
            pki.trust(),
            &pki.path("pairings"),
        ));
        rig.server.press_when_asked(&[Key::Confirm]);
        let client = rig.client_with(|options| options.identity = Some(pki.identity("till")));
        client.check_pairing(&client.pair("Pair?").unwrap()).unwrap();
    }
}

#[test]
fn keys_are_read_as_people_store_them() {
    for kind in ["brainpoolP256r1", "brainpoolP384r1", "P-256", "rsa"] {
        let pki = Pki::new(kind);
        let read = |name| std::fs::read(pki.path(name)).unwrap();
        pki.run("pkey -in till.key -traditional -out old.pem");
        pki.run("pkey -in till.key -outform DER -out key.der");
        pki.run("pkey -in till.key -aes128 -passout pass:test -out locked.pem");
        pki.run("x509 -in till.pem -outform DER -out till.der");
        let pasted = format!(
            "\u{feff}{}",
            String::from_utf8(read("till.key")).unwrap().replace('\n', " \r\n  ")
        );
        for key in [read("old.pem"), read("key.der"), pasted.into_bytes()] {
            Identity::new(&read("till.der"), &key).unwrap();
        }
        let together = [read("ca.pem"), read("till.key"), read("till.pem")].concat();
        assert_eq!(
            Identity::new(&together, &together).unwrap().certificate().der(),
            read("till.der")
        );
        assert!(matches!(
            Identity::new(&read("till.pem"), &read("locked.pem")),
            Err(SicctError::BadKey)
        ));
        assert!(matches!(
            Identity::new(&read("ca.pem"), &read("till.key")),
            Err(SicctError::KeyMismatch)
        ));
    }
}
