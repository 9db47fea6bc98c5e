//! PrimeSign's remote signing for cash registers.

use std::time::Duration;

use tillseal_core::crypto::PublicKey;
use tillseal_core::rksv::{Payload, SecretSource, Signer, SignerError, SignerIdentity};
use ureq::http::Method;

use super::account::Account;
use super::answer::{self, Answer};
use super::client::Client;
use crate::signer::PinFolder;
use crate::spec::{ServiceAddress, segment};

const TOKEN_HEADER: &str = "X-AUTH-TOKEN";

pub(in crate::signer) struct PrimeSign {
    client: Client,
    account: Account,
}

impl PrimeSign {
    pub(in crate::signer) fn new(
        address: ServiceAddress,
        token: SecretSource,
        guard: PinFolder,
        expected: Option<&PublicKey>,
        timeout: Duration,
    ) -> Self {
        // The service has no user names, so only the key tells two accounts at one address apart.
        let name = match expected {
            Some(key) => format!("{}\n{}", address.base, key.fingerprint()),
            None => address.base.clone(),
        };
        let mut account = Account::new(name, "token", token, guard);
        account.is_per_journal = expected.is_none();
        Self { client: Client::new(address, timeout), account }
    }

    fn send(
        &mut self,
        method: Method,
        path: &str,
        body: Option<&[u8]>,
    ) -> Result<Answer, SignerError> {
        self.account.send(|token| self.client.send(method, path, &[(TOKEN_HEADER, token)], body))
    }
}

impl Signer for PrimeSign {
    fn identity(&mut self) -> Result<SignerIdentity, SignerError> {
        self.client.start();
        let config = self.send(Method::GET, "/rs/rk/config", None)?.json()?;
        let user = answer::member(&config, "user");
        if answer::member(user, "enabled").as_bool() == Some(false) {
            return Err(SignerError::CredentialsRefused("the account is disabled".into()));
        }
        let key = segment(answer::text(user, "defaultKey")?);
        let certificate =
            self.send(Method::GET, &format!("/rs/keys/{key}/certificate.cer"), None)?;
        let mut identity = answer::identity(certificate.content()?)?;
        identity.provider = "R1-AT3".parse().ok();
        Ok(identity)
    }

    fn sign(&mut self, payload: &Payload) -> Result<[u8; 64], SignerError> {
        self.client.start();
        let answer = self.send(Method::POST, "/rs/rk/signatures/r1raw", Some(&payload.digest()))?;
        answer::signature(&String::from_utf8_lossy(answer.content()?))
    }
}
