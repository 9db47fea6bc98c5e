//! The turnover counter and its AES key.

use tillseal_core::rksv::{AesKey, Counter};

use crate::prelude::*;

/// [host] A new random AES key, in base64 as FinanzOnline takes it. Every function also takes a key
/// as 64 hexadecimal digits.
#[cfg(feature = "host")]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_rksv_aes_key_generate(aes_key: *mut *mut c_char) -> c_int {
    produce_text(aes_key, || {
        Ok(AesKey::from_bytes(&zeroize::Zeroizing::new(tillseal_host::random_bytes()?)).to_base64())
    })
}

/// The four characters with which FinanzOnline checks a typed key.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_rksv_aes_key_checksum(
    aes_key: *const c_char,
    checksum: *mut *mut c_char,
) -> c_int {
    produce_text(checksum, || Ok(AesKey::checksum(&text!(aes_key))))
}

/// Encrypts a total into 5 to 16 bytes, for the register id and the receipt id in `fields`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_rksv_counter_encrypt(
    aes_key: *const c_char,
    fields: *const tillseal_rksv_fields,
    cents: *const tillseal_wide,
    counter_bytes: usize,
    counter: *mut *mut c_char,
) -> c_int {
    produce_text(counter, || {
        let key: AesKey = text!(aes_key);
        let (register_id, receipt_id) = args::reference(fields, "fields")?.ids()?;
        let cents = (*args::reference(cents, "cents")?).into();
        let encrypted = key.encrypt(&register_id, &receipt_id, cents, counter_bytes)?;
        Ok(Counter::Encrypted(encrypted).to_string())
    })
}

/// Decrypts the counter in `fields`. A wrong key gives a wrong number, not an error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_rksv_counter_decrypt(
    aes_key: *const c_char,
    fields: *const tillseal_rksv_fields,
    cents: *mut tillseal_wide,
) -> c_int {
    tell(cents, || {
        let key: AesKey = text!(aes_key);
        let fields = args::reference(fields, "fields")?;
        let (register_id, receipt_id) = fields.ids()?;
        let Counter::Encrypted(counter) = text!(fields.counter) else {
            return Err(misuse("A cancellation or training receipt shows no total."));
        };
        Ok(key.decrypt(&register_id, &receipt_id, &counter).into())
    })
}
