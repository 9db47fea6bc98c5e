//! The two services: a.sign RK HSM as its manual 3.1 describes it, PrimeSign as its clients use it.

use std::sync::{Arc, Mutex};

use data_encoding::{BASE64, BASE64URL_NOPAD};
use serde_json::{Value, json};
use tillseal_core::crypto::{Certificate, SigningKey};

use crate::server::{Reply, Request};

/// With characters that JSON must escape.
pub(crate) const SECRET: &str = r#"s3cr3t"\"#;

pub(crate) const SESSION_KEY: &str = "k+/=0f-the-login";

pub(crate) fn key() -> SigningKey {
    SigningKey::from_bytes(&[7; 32]).unwrap()
}

pub(crate) fn certificate() -> Certificate {
    certificate_of(&key())
}

fn certificate_of(key: &SigningKey) -> Certificate {
    // A new register takes no expired certificate.
    static NOW: std::sync::LazyLock<i64> = std::sync::LazyLock::new(tillseal_host::unix_now);
    key.trial_certificate("service", 0x3ad8, *NOW).unwrap()
}

pub(crate) fn issuer() -> Certificate {
    SigningKey::from_bytes(&[8; 32]).unwrap().trial_certificate("issuer", 1, 0).unwrap()
}

fn ok(json: Value) -> Reply {
    Reply::With(200, json.to_string().into())
}

/// It repeats the request, as a careless server might.
fn refuse(status: u16, request: &Request) -> Reply {
    Reply::With(status, request.body.clone())
}

#[derive(Default)]
pub(crate) struct Account {
    logins: u32,
    pub logged_in: bool,
    /// The manual prescribes base64url, and its examples show base64.
    pub as_in_the_examples: bool,
}

pub(crate) fn asign(account: Arc<Mutex<Account>>) -> impl FnMut(&Request) -> Reply + Send {
    move |request| {
        let mut account = account.lock().unwrap();
        let is_json = request.headers.get("content-type").is_some_and(|t| t == "application/json");
        let body: Value = serde_json::from_slice(&request.body).unwrap_or_default();
        let login = format!("/v2/Session/id{}", account.logins);
        match request.line.as_str() {
            "GET /v2/u123/Certificate" => ok(json!({
                "Signaturzertifikat": BASE64.encode(certificate().der()),
                "Zertifizierungsstellen": [BASE64.encode(issuer().der())],
                "Zertifikatsseriennummer": "15064",
                "ZertifikatsseriennummerHex": "3AD8",
                "alg": "ES256",
            })),
            "GET /v2/u123/ZDA" => ok(json!({"zdaid": "AT1"})),
            line if line == format!("DELETE {login}") => ok(json!({"result": true})),
            _ if !is_json => refuse(404, request),
            "PUT /v2/Session/u123" => match body["password"].as_str() {
                None => refuse(403, request),
                Some(SECRET) => {
                    account.logins += 1;
                    account.logged_in = true;
                    ok(
                        json!({"sessionid": format!("id{}", account.logins), "sessionkey": SESSION_KEY}),
                    )
                }
                Some(_) => refuse(401, request),
            },
            line if line == format!("POST {login}/Sign/Hash") => {
                let hash = BASE64.decode(body["hash"].as_str().unwrap_or_default().as_bytes());
                match (body["sessionkey"].as_str(), hash.unwrap_or_default().try_into()) {
                    (None, _) => refuse(403, request),
                    (_, Err(_)) => refuse(400, request),
                    (Some(SESSION_KEY), Ok(digest)) if account.logged_in => {
                        let text =
                            if account.as_in_the_examples { BASE64 } else { BASE64URL_NOPAD };
                        ok(json!({"signature": text.encode(&key().sign(&digest))}))
                    }
                    _ => refuse(401, request),
                }
            }
            _ => refuse(404, request),
        }
    }
}

pub(crate) fn primesign(key: &SigningKey, request: &Request) -> Reply {
    let has = |name: &str, value: &str| request.headers.get(name).is_some_and(|sent| sent == value);
    match request.line.as_str() {
        _ if !has("x-auth-token", SECRET) => refuse(401, request),
        "GET /rs/rk/config" => {
            ok(json!({"user": {"userId": "u", "enabled": true, "defaultKey": "key-1"}}))
        }
        "GET /rs/keys/key-1/certificate.cer" => Reply::With(200, certificate_of(key).der().into()),
        "POST /rs/rk/signatures/r1raw" => match request.body[..].try_into() {
            Ok(digest) => Reply::With(200, BASE64URL_NOPAD.encode(&key.sign(digest)).into()),
            Err(_) => refuse(400, request),
        },
        _ => refuse(404, request),
    }
}
