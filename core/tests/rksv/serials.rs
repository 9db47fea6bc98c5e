//! Which spellings on a receipt name a certificate's serial.

use tillseal_core::rksv::Keys;
use tillseal_testkit::{Device, Till};

use crate::harness::{audit_with, errors};

fn names(written: &str, serial: &str) -> bool {
    let mut till = Till { device: Device::new(serial), ..Till::default() };
    let mut keys = Keys::new();
    keys.add_certificates(&till.device.certificate()).unwrap();
    till.sale_with(0, |draft| draft.serial = written.into());
    match errors(&audit_with(till.export(), &keys))[..] {
        [] => true,
        [("certificate.serial", 1)] => false,
        ref other => panic!("{other:?}"),
    }
}

#[test]
fn only_a_negative_long_is_read_as_a_complement() {
    // 2^64 - 0x77.
    assert!(names("ffffffffffffff89", "77"));
    assert!(!names("77", "00ffffffffffffff89"));
}

#[test]
fn a_decimal_serial_is_read_without_overflow() {
    assert!(names(&format!("{:064}", 0x77), "77"));
    // 2^256 + 0x77.
    let huge = "115792089237316195423570985008687907853269984665640564039457584007913129640055";
    assert!(!names(huge, "77"));
}
