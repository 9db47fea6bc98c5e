//! The signing services, against mocks on loopback.
#![cfg(feature = "services")]

mod logs;
mod mocks;
#[cfg(feature = "journal")]
mod refusals;
mod server;
#[path = "../signing/mod.rs"]
mod signing;

use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use mocks::{Account, SECRET, certificate, issuer, key};
use rcgen::{BasicConstraints, CertificateParams, CertifiedIssuer, DnType, IsCa, KeyPair};
use rustls::ServerConfig;
use server::{Reply, Server};
use signing::{assert_fails, assert_signs, options};
use tillseal_core::crypto::SigningKey;
use tillseal_core::rksv::{Payload, Signer, SignerError, SignerIdentity};
use tillseal_host::signer::{open, reset_refused_pins};

fn asign() -> (Server, String, Arc<Mutex<Account>>) {
    let account = Arc::<Mutex<Account>>::default();
    let server = Server::start(None, mocks::asign(account.clone()));
    let spec = format!("asign:http://u123@127.0.0.1:{}/v2/", server.port);
    (server, spec, account)
}

fn primesign() -> (Server, String) {
    primesign_with(key())
}

fn primesign_with(key: SigningKey) -> (Server, String) {
    let server = Server::start(None, move |request| mocks::primesign(&key, request));
    let spec = format!("primesign:http://127.0.0.1:{}", server.port);
    (server, spec)
}

fn both() -> [(Server, String); 2] {
    let (server, spec, _) = asign();
    [(server, spec), primesign()]
}

/// A signer with a folder of its own for refusals.
struct Lone {
    signer: Box<dyn Signer>,
    folder: tempfile::TempDir,
}

impl Signer for Lone {
    fn identity(&mut self) -> Result<SignerIdentity, SignerError> {
        self.signer.identity()
    }

    fn sign(&mut self, payload: &Payload) -> Result<[u8; 64], SignerError> {
        self.signer.sign(payload)
    }
}

fn signer(spec: &str, secret: &str) -> Lone {
    let folder = tempfile::tempdir().unwrap();
    Lone { signer: open(spec, options(folder.path(), secret)).unwrap(), folder }
}

#[test]
fn asign_tells_its_identity_without_a_password() {
    let identity = signer(&asign().1, "").identity().unwrap();
    assert_eq!((identity.certificate, identity.issuers), (Some(certificate()), vec![issuer()]));
    assert_eq!(identity.provider.unwrap().to_string(), "R1-AT1");
}

#[test]
fn asign_logs_in_once_again_after_midnight_and_out_at_the_end() {
    let (server, spec, account) = asign();
    let mut signer = signer(&spec, SECRET);
    assert_signs(&mut signer, &key().public_key());
    account.lock().unwrap().as_in_the_examples = true;
    assert_signs(&mut signer, &key().public_key());
    account.lock().unwrap().logged_in = false;
    assert_signs(&mut signer, &key().public_key());
    drop(signer);
    let (login, sign) = ("PUT /v2/Session/u123", "POST /v2/Session/id1/Sign/Hash");
    let (renewed, logout) = ("POST /v2/Session/id2/Sign/Hash", "DELETE /v2/Session/id2");
    assert_eq!(server.requests(), [login, sign, sign, sign, login, renewed, logout]);
}

#[test]
fn primesign_tells_its_identity_unless_the_account_is_disabled() {
    let (server, spec) = primesign();
    let mut signer = signer(&spec, SECRET);
    let identity = signer.identity().unwrap();
    assert_eq!(identity.certificate, Some(certificate()));
    assert_eq!(identity.provider.unwrap().to_string(), "R1-AT3");
    server.force(Some(Reply::With(200, br#"{"User": {"Enabled": false}}"#.into())));
    assert_eq!(signer.identity().unwrap_err().code(), "signer.credentials_refused");
}

#[test]
fn each_bad_answer_has_its_error_and_signing_resumes_after_it() {
    let status = |status| Reply::With(status, SECRET.into());
    let other_jws = format!("eyJhbGciOiJFUzI1NiJ9.b3RoZXI.{}", "A".repeat(86));
    let cases = [
        (status(400), "signer.misconfigured", "HTTP 400"),
        (status(401), "signer.credentials_refused", "HTTP 401"),
        (status(403), "signer.credentials_refused", "blocked"),
        (status(404), "signer.misconfigured", "HTTP 404"),
        (status(429), "signer.unreachable", "HTTP 429"),
        (status(500), "signer.unreachable", "HTTP 500"),
        (status(302), "signer.misconfigured", "redirects"),
        (status(307), "signer.misconfigured", "redirects"),
        (status(200), "signer.misconfigured", "no usable"),
        (Reply::With(200, br#"{"signature": "AAAA"}"#.into()), "signer.misconfigured", "no usable"),
        (Reply::With(200, other_jws.into()), "signer.misconfigured", "no usable"),
        (Reply::With(200, vec![b' '; 1 << 20]), "signer.misconfigured", "too long"),
        (Reply::Raw("s3cr3t\r\n\r\n"), "signer.unreachable", "not HTTP"),
        (Reply::HangUp, "signer.unreachable", "127.0.0.1"),
    ];
    for (server, spec) in both() {
        let mut signer = signer(&spec, SECRET);
        for (reply, code, words) in &cases {
            server.force(None);
            reset_refused_pins(&signer.folder.path().join("pins")).unwrap();
            assert_signs(&mut signer, &key().public_key());
            server.force(Some(reply.clone()));
            assert_fails(&mut signer, code, words);
            assert!(!format!("{:?}", signer.identity().unwrap_err()).contains("s3cr3t"));
        }
        assert!(!server.requests().concat().contains("elsewhere"));
    }
}

#[test]
fn a_kept_connection_that_the_server_closes_is_no_outage() {
    for (server, spec) in both() {
        let mut signer = signer(&spec, SECRET);
        assert_signs(&mut signer, &key().public_key());
        server.hang_up_once();
        assert_signs(&mut signer, &key().public_key());
    }
}

fn authority(name: &str) -> CertifiedIssuer<'static, KeyPair> {
    let mut params = CertificateParams::default();
    params.distinguished_name.push(DnType::CommonName, name);
    params.is_ca = IsCa::Ca(BasicConstraints::Unconstrained);
    CertifiedIssuer::self_signed(params, KeyPair::generate().unwrap()).unwrap()
}

fn tls_server(authority: &CertifiedIssuer<'_, KeyPair>, host: &str) -> Server {
    let key = KeyPair::generate().unwrap();
    let certificate = CertificateParams::new([host.into()]).unwrap().signed_by(&key, authority);
    #[allow(deprecated)]
    let config =
        ServerConfig::builder_with_provider(rustls::crypto::ring::default_provider().into())
            .with_safe_default_protocol_versions()
            .unwrap()
            .with_no_client_auth()
            .with_single_cert(
                vec![certificate.unwrap().into()],
                key.serialize_der().try_into().unwrap(),
            );
    Server::start(Some(config.unwrap()), mocks::asign(Arc::default()))
}

#[test]
fn over_tls_the_password_goes_only_to_a_trusted_server_and_silence_times_out() {
    let folder = tempfile::tempdir().unwrap();
    let (ca, ca_file) = (authority("test CA"), folder.path().join("ca"));
    let (server, impostor) = (tls_server(&ca, "127.0.0.1"), tls_server(&ca, "other.invalid"));
    let public = |server: &Server| format!("asign:https://u123@127.0.0.1:{}/v2", server.port);
    let private = |server: &Server| format!("{}?ca={}", public(server), ca_file.display());
    let mut options = options(folder.path(), SECRET);
    options.timeout = Duration::from_secs(1);
    let mut ours = open(&private(&server), options).unwrap();

    assert_fails(&mut signer(&public(&server), SECRET), "signer.misconfigured", "not trusted");
    assert_fails(&mut ours, "signer.misconfigured", "CA file");
    std::fs::write(&ca_file, authority("another CA").der()).unwrap();
    assert_fails(&mut ours, "signer.misconfigured", "not trusted");
    std::fs::write(&ca_file, ca.pem()).unwrap();
    assert_fails(&mut signer(&private(&impostor), SECRET), "signer.misconfigured", "not trusted");
    assert!(server.requests().is_empty() && impostor.requests().is_empty());
    assert_signs(&mut ours, &key().public_key());

    for start_of_answer in ["", "HTTP/1.1 200 OK\r\nContent-Length: 9\r\n\r\n{"] {
        server.force(Some(Reply::Raw(start_of_answer)));
        let start = Instant::now();
        assert_fails(&mut ours, "signer.unreachable", "no answer within 1s");
        assert!(start.elapsed() < Duration::from_secs(5));
    }
    server.force(None);
    assert_signs(&mut ours, &key().public_key());
}
