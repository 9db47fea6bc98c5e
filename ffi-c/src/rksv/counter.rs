//! The turnover counter and its AES key.

use std::ffi::{c_char, c_int};

use tillseal_core::rksv::{AesKey, Counter};

use super::receipt::tillseal_rksv_fields;
use crate::boundary::{Failure, args, guard, produce_text};
use crate::values::tillseal_wide;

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
    produce_text(checksum, || Ok(args::parsed::<AesKey>(aes_key, "aes_key")?.checksum()))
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
        let key: AesKey = args::parsed(aes_key, "aes_key")?;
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
    guard(|| {
        args::clear(cents, tillseal_wide::default())?;
        let key: AesKey = args::parsed(aes_key, "aes_key")?;
        let fields = args::reference(fields, "fields")?;
        let (register_id, receipt_id) = fields.ids()?;
        let Counter::Encrypted(counter) = args::parsed(fields.counter, "fields.counter")? else {
            return Err(Failure::value("A cancellation or training receipt shows no total."));
        };
        *cents = key.decrypt(&register_id, &receipt_id, &counter).into();
        Ok(())
    })
}
