//! Panics, which no input from C can cause. The other tests are C programs in `tests/`.

use std::ffi::CStr;
use std::ptr::null_mut;

use tillseal_core::iso7816::{Card, CardError};

use super::failure::*;
use super::memory::{produce, tillseal_free};
use crate::card::{tillseal_card, tillseal_card_begin};
use crate::insika::client::tillseal_insika_client_connect;

struct Faulty;

impl Card for Faulty {
    fn begin(&mut self) -> std::result::Result<Vec<u8>, CardError> {
        panic!("a {} fault", "planted")
    }

    fn transmit(&mut self, _: &[u8]) -> std::result::Result<Vec<u8>, CardError> {
        unreachable!()
    }

    fn end(&mut self) {}
}

unsafe fn faulty_card() -> *mut tillseal_card {
    let mut card = null_mut();
    assert_eq!(produce(&mut card, |_| Ok(tillseal_card::new(Faulty))), TILLSEAL_OK);
    card
}

unsafe fn last_error() -> String {
    let [code, message] = [tillseal_error_code(), tillseal_error_message()];
    format!("{:?} {:?}", CStr::from_ptr(code), CStr::from_ptr(message))
}

#[test]
fn a_panic_deep_in_a_call_is_a_status_with_its_reason() {
    unsafe {
        let (card, mut client) = (faulty_card(), std::ptr::dangling_mut());
        assert_eq!(tillseal_insika_client_connect(card, &mut client), TILLSEAL_INTERNAL);
        assert!(client.is_null());
        assert!(last_error().starts_with("\"internal.panic\""));
        assert!(last_error().contains("a planted fault"));
        tillseal_free(card.cast());
    }
}

#[test]
fn a_handle_refuses_calls_after_a_panic_and_can_be_freed() {
    unsafe {
        let (card, mut atr) = (faulty_card(), null_mut());
        assert_eq!(tillseal_card_begin(card, &mut atr), TILLSEAL_INTERNAL);
        assert_eq!(tillseal_card_begin(card, &mut atr), TILLSEAL_INTERNAL);
        assert!(last_error().contains("left this object unusable"));
        tillseal_free(card.cast());
    }
}

#[test]
fn a_panic_while_freeing_stays_inside() {
    struct Brittle;

    impl Drop for Brittle {
        fn drop(&mut self) {
            panic!("in drop");
        }
    }

    unsafe {
        let mut result = null_mut();
        assert_eq!(produce(&mut result, |_| Ok(Brittle)), TILLSEAL_OK);
        tillseal_free(result.cast());
        assert!(last_error().contains("in drop"));
    }
}
