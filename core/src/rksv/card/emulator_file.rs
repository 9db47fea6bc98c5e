//! The lasting state of an emulated card, as JSON. `docs/signers.md` describes the format.

use alloc::format;
use alloc::string::String;

use data_encoding::BASE64;
use serde_json::Value;
use zeroize::{Zeroize, Zeroizing};

use super::EmulatedCard;
use super::emulator::{Powered, TRIES};
use super::kind::PIN_DIGITS;
use super::messages::{BAD_MEMBER, EMULATED, OTHER_VERSION};
use crate::Error;
use crate::codec::{base64, decode_text};
use crate::crypto::{Certificate, SigningKey};
use crate::iso7816::Pin;

const FORMAT: &str = "tillseal-emulated-signature-card";
const VERSION: u64 = 1;

impl EmulatedCard {
    /// Its lasting state, with the key and the PIN unencrypted.
    pub fn to_json(&self) -> Zeroizing<String> {
        let Self { kind, tries_left, .. } = self;
        let pin = self.pin.reveal();
        let pem = self.key.to_pem();
        let key: Zeroizing<String> =
            Zeroizing::new(pem.lines().filter(|line| !line.starts_with('-')).collect());
        let (key, certificate) = (key.as_str(), BASE64.encode(self.certificate.der()));
        // No value needs escaping.
        Zeroizing::new(format!(
            r#"{{
  "format": "{FORMAT}",
  "version": {VERSION},
  "kind": "{kind}",
  "pin": "{pin}",
  "tries_left": {tries_left},
  "key": "{key}",
  "certificate": "{certificate}"
}}
"#
        ))
    }

    /// Reads what [`Self::to_json`] writes. An error repeats none of it.
    pub fn from_json(bytes: &[u8]) -> Result<Self, Error> {
        let text = Zeroizing::new(decode_text(bytes));
        let mut json: Value = serde_json::from_str(&text).map_err(|_| EMULATED.issue())?;
        let card = Self::from_members(&json);
        for secret in ["pin", "key"] {
            if let Some(Value::String(text)) = json.get_mut(secret) {
                text.zeroize();
            }
        }
        card
    }

    fn from_members(json: &Value) -> Result<Self, Error> {
        if json["format"] != FORMAT {
            return Err(EMULATED.issue().into());
        }
        let version = member(json, "version", Value::as_u64)?;
        if version != VERSION {
            return Err(EMULATED.issue().and(OTHER_VERSION).show("version", version).into());
        }
        let key = member(json, "key", |key| SigningKey::from_file(key.as_str()?.as_bytes()).ok())?;
        Ok(Self {
            kind: member(json, "kind", Value::as_str)?.parse()?,
            pin: member(json, "pin", |pin| Pin::of_at_most(PIN_DIGITS, pin.as_str()?).ok())?,
            tries_left: member(json, "tries_left", |tries| {
                u8::try_from(tries.as_u64()?).ok().filter(|tries| *tries <= TRIES)
            })?,
            certificate: member(json, "certificate", |text| {
                let der = base64::decode_any(text.as_str()?.as_bytes())?;
                Certificate::from_der(&der)
                    .ok()
                    .filter(|c| c.public_key() == Some(key.public_key()))
            })?,
            key,
            powered: Powered::default(),
        })
    }
}

fn member<'a, T>(
    json: &'a Value,
    name: &str,
    read: impl FnOnce(&'a Value) -> Option<T>,
) -> Result<T, Error> {
    read(&json[name]).ok_or_else(|| EMULATED.issue().and(BAD_MEMBER).quote("name", name).into())
}
