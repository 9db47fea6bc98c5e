//! PrimeSign's remote signing for cash registers.

use std::time::Duration;

use tillseal_core::rksv::{Payload, SecretSource, Signer, SignerError, SignerIdentity};
use ureq::http::Method;

use super::address::{Address, segment};
use super::answer::{self, Answer};
use super::client::Client;
use crate::signer::secret::Secret;

const TOKEN_HEADER: &str = "X-AUTH-TOKEN";

pub(in crate::signer) struct PrimeSign {
    client: Client,
    token: Secret,
}

impl PrimeSign {
    pub(in crate::signer) fn new(address: Address, token: SecretSource, timeout: Duration) -> Self {
        Self { client: Client::new(address, timeout), token: Secret::new("token", token) }
    }

    fn get(&mut self, path: &str) -> Result<Answer, SignerError> {
        self.client.send(Method::GET, path, &[(TOKEN_HEADER, &self.token.get()?)], None)
    }

    fn fetch_identity(&mut self) -> Result<SignerIdentity, SignerError> {
        let config = self.get("/rs/rk/config")?.json()?;
        let user = answer::member(&config, "user");
        if answer::member(user, "enabled").as_bool() == Some(false) {
            return Err(SignerError::CredentialsRefused("the account is disabled".into()));
        }
        let key = segment(answer::text(user, "defaultKey")?);
        let certificate = self.get(&format!("/rs/keys/{key}/certificate.cer"))?;
        let mut identity = answer::identity(certificate.content()?)?;
        identity.provider = "R1-AT3".parse().ok();
        Ok(identity)
    }

    fn fetch_signature(&mut self, payload: &Payload) -> Result<[u8; 64], SignerError> {
        let token = self.token.get()?;
        let headers =
            [(TOKEN_HEADER, token.as_str()), ("Content-Type", "text/plain;charset=UTF-8")];
        let body = Some(payload.as_str().as_bytes());
        let answer = self.client.send(Method::POST, "/rs/rk/signatures/r1", &headers, body)?;
        match String::from_utf8_lossy(answer.content()?).trim().rsplit_once('.') {
            Some((signed, signature)) if signed == payload.signing_input() => {
                answer::signature(signature)
            }
            _ => Err(answer::lacks("JWS of this receipt")),
        }
    }
}

impl Signer for PrimeSign {
    fn identity(&mut self) -> Result<SignerIdentity, SignerError> {
        self.client.start();
        let result = self.fetch_identity();
        self.token.review(result)
    }

    fn sign(&mut self, payload: &Payload) -> Result<[u8; 64], SignerError> {
        self.client.start();
        let result = self.fetch_signature(payload);
        self.token.review(result)
    }
}
