//! A program that logs everything.

use std::sync::Mutex;

use data_encoding::HEXLOWER;
use log::{LevelFilter, Log, Metadata, Record};
use tillseal_core::rksv::Signer;

use crate::mocks::{SECRET, SESSION_KEY, key};
use crate::signing::{assert_signs, payload};
use crate::{authority, both, signer, tls_server};

struct Everything(Mutex<String>);

impl Log for Everything {
    fn enabled(&self, _: &Metadata<'_>) -> bool {
        true
    }

    fn log(&self, record: &Record<'_>) {
        self.0.lock().unwrap().push_str(&format!("{} {}\n", record.target(), record.args()));
    }

    fn flush(&self) {}
}

/// Gives the AES key that it has sent.
#[cfg(feature = "journal")]
fn report_to_finanzonline(folder: &std::path::Path) -> String {
    use tillseal_core::rksv::finanzonline::{Account, Emulator, Mode};
    use tillseal_host::finanzonline::{EmulatorServer, Settings, report};
    use tillseal_host::journal::{Journal, NewDevice, Options, Setup};

    let mut options = Options::default();
    (options.pin_folder, options.state_folder) = (Some(folder.into()), Some(folder.into()));
    let setup = Setup::new(NewDevice::software()).unwrap();
    let journal =
        Journal::create(&folder.join("j"), "K".parse().unwrap(), setup, options).unwrap().0;
    let server =
        EmulatorServer::start("127.0.0.1:0".parse().unwrap(), Emulator::new(), |_| {}).unwrap();
    let account = Account::new("123456789", "webuser", SECRET, "ATU87654321").unwrap();
    let mut settings = Settings::new(account, Mode::Test);
    settings.url = Some(server.url());
    assert!(report(&[&journal], settings).unwrap().remove(0).unwrap().is_complete());
    journal.aes_key().unwrap().to_base64().to_string()
}

#[test]
fn a_logger_at_trace_gets_no_secret_and_still_gets_the_programs_own_lines() {
    static LOG: Everything = Everything(Mutex::new(String::new()));
    log::set_logger(&LOG).unwrap();
    log::set_max_level(LevelFilter::Trace);

    let (folder, ca) = (tempfile::tempdir().unwrap(), authority("test CA"));
    let (server, ca_file) = (tls_server(&ca, "127.0.0.1"), folder.path().join("ca"));
    std::fs::write(&ca_file, ca.pem()).unwrap();
    let spec = format!("asign:https://u123@127.0.0.1:{}/v2?ca={}", server.port, ca_file.display());
    for (_server, spec) in both().into_iter().chain([(server, spec)]) {
        let mut right = signer(&spec, SECRET);
        right.identity().unwrap();
        assert_signs(&mut right, &key().public_key());
        // The mock repeats a password that it refuses.
        signer(&spec, "s3cr3t-old").sign(&payload()).unwrap_err();
    }
    #[cfg(feature = "journal")]
    let aes_key = report_to_finanzonline(folder.path());
    log::trace!("the program's own line");

    let log = LOG.0.lock().unwrap().clone();
    assert!(
        log.contains("the program's own line") && log.contains("ureq") && log.contains("rustls")
    );
    #[cfg(feature = "journal")]
    assert!(!log.contains(&aes_key[..16]));
    assert_eq!(log::max_level(), LevelFilter::Trace);
    // A dump of the wire breaks its rows anywhere, so none may be there at all.
    assert!(!log.contains("ureq_proto") && !log.contains("HTTP/1.1"), "{log}");
    let packed = log.to_lowercase().replace([' ', ','], "");
    for secret in ["s3cr3t", SESSION_KEY] {
        let decimal: String = secret.bytes().map(|byte| byte.to_string()).collect();
        for form in [secret.into(), HEXLOWER.encode(secret.as_bytes()), decimal] {
            assert!(!packed.contains(&form), "{form}");
        }
    }
}
