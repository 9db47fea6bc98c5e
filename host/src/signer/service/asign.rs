//! A-Trust's a.sign RK HSM, version 2 of its interface.

use std::collections::BTreeMap;
use std::time::Duration;

use data_encoding::BASE64;
use tillseal_core::rksv::{Payload, SecretSource, Signer, SignerError, SignerIdentity};
use ureq::http::Method;
use zeroize::Zeroizing;

use super::account::Account;
use super::answer::{self, Answer};
use super::client::Client;
use crate::signer::PinFolder;
use crate::spec::{ServiceAddress, segment};

const LOGOUT_TIMEOUT: Duration = Duration::from_secs(1);

/// Logs in once, because each call with the password costs about half a second.
pub(in crate::signer) struct ASign {
    client: Client,
    /// As a segment of a path.
    user: String,
    account: Account,
    login: Option<Login>,
}

struct Login {
    path: String,
    key: Zeroizing<String>,
}

impl ASign {
    pub(in crate::signer) fn new(
        user: String,
        address: ServiceAddress,
        password: SecretSource,
        guard: PinFolder,
        timeout: Duration,
    ) -> Self {
        let account =
            Account::new(format!("{}\n{user}", address.base), "password", password, guard);
        Self { client: Client::new(address, timeout), user: segment(&user), account, login: None }
    }

    fn get(&mut self, what: &str) -> Result<serde_json::Value, SignerError> {
        self.client.send(Method::GET, &format!("/{}/{what}", self.user), &[], None)?.json()
    }

    fn log_in(&mut self) -> Result<Login, SignerError> {
        let (client, path) = (&mut self.client, format!("/Session/{}", self.user));
        let send = |password: &str| send_json(client, Method::PUT, &path, [("password", password)]);
        let json = self.account.send(send)?.json()?;
        Ok(Login {
            path: format!("/Session/{}", segment(answer::text(&json, "sessionid")?)),
            key: Zeroizing::new(answer::text(&json, "sessionkey")?.into()),
        })
    }

    fn sign_hash(&mut self, hash: &str) -> Result<[u8; 64], SignerError> {
        loop {
            let is_old = self.login.is_some();
            let login = self.login.take().map_or_else(|| self.log_in(), Ok)?;
            let path = format!("{}/Sign/Hash", login.path);
            let members = [("sessionkey", login.key.as_str()), ("hash", hash)];
            let answer = send_json(&mut self.client, Method::POST, &path, members)?;
            // A login ends after an idle hour, and at midnight.
            if is_old && matches!(answer.status, 401 | 403 | 404) {
                continue;
            }
            let signature = answer::signature(answer::text(&answer.json()?, "signature")?)?;
            self.login = Some(login);
            return Ok(signature);
        }
    }
}

fn send_json<const N: usize>(
    client: &mut Client,
    method: Method,
    path: &str,
    members: [(&str, &str); N],
) -> Result<Answer, SignerError> {
    // Room for all of it, so that growing leaves no copy of the password behind.
    let mut body = Zeroizing::new(Vec::with_capacity(1024));
    serde_json::to_writer(&mut *body, &BTreeMap::from(members))
        .expect("texts can be written to memory");
    client.send(method, path, &[("Content-Type", "application/json")], Some(&body))
}

impl Signer for ASign {
    fn identity(&mut self) -> Result<SignerIdentity, SignerError> {
        self.client.start();
        let json = self.get("Certificate")?;
        let mut identity = answer::identity(answer::text(&json, "Signaturzertifikat")?.as_bytes())?;
        let issuers = answer::member(&json, "Zertifizierungsstellen").as_array();
        for issuer in issuers.into_iter().flatten() {
            let issuer = issuer.as_str().unwrap_or_default();
            identity.issuers.push(answer::certificate(issuer.as_bytes())?);
        }
        let provider = format!("R1-{}", answer::text(&self.get("ZDA")?, "zdaid")?).parse();
        identity.provider = Some(provider.map_err(|_| answer::lacks("zdaid"))?);
        Ok(identity)
    }

    fn sign(&mut self, payload: &Payload) -> Result<[u8; 64], SignerError> {
        self.client.start();
        self.sign_hash(&BASE64.encode(&payload.digest()))
    }
}

impl Drop for ASign {
    fn drop(&mut self) {
        if let Some(login) = self.login.take() {
            self.client.start_within(LOGOUT_TIMEOUT);
            // If this fails, the login ends by itself within the hour.
            let _ = self.client.send(Method::DELETE, &login.path, &[], None);
        }
    }
}
