//! Pairing with a health-care terminal.

use tillseal_core::sicct::PairingSecret;

use crate::prelude::*;

unsafe fn read(secret: *const c_uchar) -> Result<PairingSecret> {
    Ok(PairingSecret::new(*args::reference(secret.cast(), "secret")?))
}

/// [host] Pairs with a health-care terminal once the person there has confirmed `text`, and writes the
/// 16 bytes of the pairing secret, which you keep.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_sicct_client_pair(
    client: *mut tillseal_sicct_client,
    text: *const c_char,
    secret: *mut c_uchar,
) -> c_int {
    tell(secret.cast::<[u8; 16]>(), || {
        Ok(*tillseal_sicct_client::read(client)?.pair(text!(text))?.reveal())
    })
}

/// [host] Checks that the terminal has paired that secret with this client's certificate.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_sicct_client_check_pairing(
    client: *mut tillseal_sicct_client,
    secret: *const c_uchar,
) -> c_int {
    guard(|| Ok(tillseal_sicct_client::read(client)?.check_pairing(&read(secret)?)?))
}

/// [host] Adds this client's certificate to the pairing with that secret.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_sicct_client_join_pairing(
    client: *mut tillseal_sicct_client,
    secret: *const c_uchar,
) -> c_int {
    guard(|| Ok(tillseal_sicct_client::read(client)?.join_pairing(&read(secret)?)?))
}
