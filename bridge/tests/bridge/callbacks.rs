//! A caller's own signer and card, and the guard against their coming back.

use tillseal_bridge::callback::{Thrown, signature};
use tillseal_bridge::names::{Named, RequestKind};
use tillseal_bridge::{Locked, Problem, Shared};
use tillseal_core::iso7816::CardError;
use tillseal_core::rksv::{Amounts, SignerError};

fn coded(code: &str) -> Thrown {
    Thrown::Coded { code: code.into(), reason: "why".into(), tries_left: Some(2) }
}

#[test]
fn a_bug_in_a_signer_is_a_fault_and_a_lost_connection_is_not() {
    assert!(Thrown::Bug("index out of range".into()).of_signer().is_fault());
    assert!(!Thrown::Io("connection reset".into()).of_signer().is_fault());
    assert!(!coded("card.not_sent").of_signer().is_fault());
    assert_eq!(
        coded("signer.wrong_pin").of_signer(),
        SignerError::WrongPin { tries_left: Some(2) }
    );
    let (_, kinds) = tillseal_core::device_errors()[0];
    for [code, ..] in kinds.iter().map(|kind| kind.texts(Default::default())) {
        assert_eq!(coded(code).of_signer().code(), code);
    }
}

#[test]
fn a_card_that_throws_may_have_run_a_command_but_not_while_it_connects() {
    let bug = || Thrown::Bug("why".into());
    assert_eq!(bug().of_transmit(), CardError::OutcomeUnknown("why".into()));
    assert_eq!(bug().of_begin(), CardError::NotSent("why".into()));
    let (_, kinds) = tillseal_core::device_errors()[1];
    for [code, ..] in kinds.iter().map(|kind| kind.texts(Default::default())) {
        assert_eq!(coded(code).of_transmit().problem().code, code);
    }
}

#[test]
fn a_signature_may_be_der() {
    // SEQUENCE { INTEGER 1, INTEGER 2 }
    let found = signature(&[0x30, 6, 2, 1, 1, 2, 1, 2]).unwrap();
    assert_eq!((found[31], found[63], found.iter().sum()), (1, 2, 3u8));
    assert!(signature(&[7; 63]).unwrap_err().is_fault());
}

#[test]
fn a_callback_that_comes_back_gets_an_error_and_leaves_the_object_usable() {
    let (shared, locked) = (Shared::new(()), Locked::new(0));
    let again = shared.with(|()| shared.with(|()| Ok::<_, Problem>(())));
    assert_eq!(again.unwrap_err().code, "argument.busy");
    let again = locked.with(|_| locked.with(|_| Ok::<_, Problem>(())));
    assert_eq!(again.unwrap_err().code, "argument.busy");
    assert_eq!(locked.with(|value| Ok::<_, Problem>(*value)), Ok(0));
    assert_eq!(shared.with(|()| Ok::<_, Problem>(1)), Ok(1));
}

#[test]
fn a_wrong_name_lists_the_right_ones_and_a_null_receipt_takes_no_amounts() {
    let problem = RequestKind::named("type", "Sale").unwrap_err();
    assert!(problem.to_string().starts_with("`type` must be one of sale, cancellation,"));
    assert!(RequestKind::Monthly.request(Amounts([1, 0, 0, 0, 0])).is_err());
}
