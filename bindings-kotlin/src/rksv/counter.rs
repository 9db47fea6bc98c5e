//! The key of the turnover counter.

use tillseal_core::rksv::Counter;

use crate::prelude::*;

/// A register's AES-256 key. Printing it does not show it.
#[derive(uniffi::Object)]
pub struct AesKey(pub(crate) rksv::AesKey);

#[uniffi::export]
impl AesKey {
    /// Reads the key as it is registered in FinanzOnline.
    #[uniffi::constructor]
    pub fn from_base64(text: &str) -> Result<Self> {
        Ok(Self(text.parse()?))
    }

    /// A new key from the system's random source.
    #[uniffi::constructor]
    pub fn generate() -> Result<Self> {
        Ok(Self(rksv::AesKey::from_bytes(&tillseal_host::random_bytes()?)))
    }

    /// The key as it is registered in FinanzOnline.
    pub fn to_base64(&self) -> String {
        self.0.to_base64().to_string()
    }

    /// The four characters with which FinanzOnline checks a typed key (Prüfwert).
    pub fn checksum(&self) -> String {
        self.0.checksum()
    }

    /// The counter field for one receipt, of 5 to 16 bytes. Never use a receipt number twice.
    #[uniffi::method(default(counter_bytes = 8))]
    pub fn encrypt(
        &self,
        register_id: &str,
        receipt_id: &str,
        cents: Total,
        counter_bytes: i32,
    ) -> Result<String> {
        let (register_id, receipt_id) = (register_id.parse()?, receipt_id.parse()?);
        let length = narrow("counterBytes", counter_bytes)?;
        let counter = self.0.encrypt(&register_id, &receipt_id, cents.0, length)?;
        Ok(Counter::Encrypted(counter).to_string())
    }

    /// The cents in a counter field, or null for the marker of a cancellation or of training. A
    /// wrong key gives a wrong number, not an error.
    pub fn decrypt(
        &self,
        register_id: &str,
        receipt_id: &str,
        counter: &str,
    ) -> Result<Option<Total>> {
        let Counter::Encrypted(counter) = counter.parse()? else { return Ok(None) };
        Ok(Some(Total(self.0.decrypt(&register_id.parse()?, &receipt_id.parse()?, &counter))))
    }
}
