//! How far a receipt with a faulty format or signature is believed.

use tillseal_core::report::{Language, Verdict};
use tillseal_core::rksv::{Audited, Receipt, Rules};
use tillseal_testkit::{Device, Draft, HEADER, Till, edit_payload};

use crate::harness::{as_ministry, audit, audit_with, errors, keys, says, try_audit, warnings};

fn under_bmf(till: &Till) -> Audited {
    try_audit(&[till.export()], &keys(till.keys()), |it| it.rules = Rules::Bmf).unwrap()
}

fn in_der(till: &mut Till) -> &mut Till {
    till.with_signature(|signature| Device::in_der(&signature))
}

#[test]
fn garbled_fields_are_one_error_unless_the_register_signed_them() {
    let mut changed = Till::with_sales(1);
    edit_payload(&mut changed.receipts[1], 4, "never");
    edit_payload(&mut changed.receipts[1], 5, "none");
    edit_payload(&mut changed.receipts[1], 11, " 5ae957ba");
    assert_eq!(errors(&audit(&changed)), [("format.time", 2)]);
    assert_eq!(warnings(&audit(&changed)), [("format.blanks", 2)]);

    let garble =
        |draft: &mut Draft| (draft.time, draft.amounts[0]) = ("never".into(), "none".into());
    let signed = audit(Till::with_sales(0).sale_with(100, garble));
    assert_eq!(errors(&signed), [("format.amount", 2), ("format.time", 2)]);
    assert!(
        !says(&signed, "format.amount", &[]).message(Language::English).contains("should read")
    );
}

#[test]
fn a_signature_in_the_wrong_form_still_holds_the_register_to_its_values() {
    let mut till = Till::with_sales(2);
    in_der(till.sale_with(100, |draft| draft.number = "2".into()));
    assert_eq!(errors(&audit(&till)), [("signature.length", 4), ("sequence.number", 4)]);
}

#[test]
fn a_fault_is_a_habit_once_three_successors_have_confirmed_it() {
    let mut till = Till::default();
    (0..7).for_each(|_| _ = in_der(till.null()));
    // The fourth receipt is the third successor, so the fifth is the first that is believed.
    till.receipts.remove(5);
    assert_eq!(errors(&audit(&till)), [("signature.length", 1), ("chain.broken", 6)]);
}

#[test]
fn a_misspelt_outage_is_an_outage_all_the_same() {
    let mut till = Till::with_sales(1);
    till.sales(1).with_signature(|_| b"Sicherheitseinrichtung defekt".into()).null();
    let audited = audit(&till);
    assert_eq!(errors(&audited), [("signature.outage_text", 3)]);
    assert_eq!(audited.summary.outage_count, 1);
}

#[test]
fn a_receipt_that_has_lost_its_signature_does_not_break_the_chain_as_well() {
    let mut till = Till::with_sales(4);
    let end = till.receipts[2].rfind('.').unwrap();
    till.receipts[2].truncate(end);
    assert_eq!(errors(&audit(&till)), [("format.jws", 3)]);
}

#[test]
fn the_ministry_trims_the_chain_value_of_a_start_receipt_only_in_a_closed_system() {
    for (serial, verdict) in [("77", Verdict::Invalid), ("U:ATU12345678-K1", Verdict::Valid)] {
        let mut till = Till { device: Device::new(serial), ..Till::default() };
        till.sale_with(0, |draft| draft.chain.push(' '));
        assert_eq!(as_ministry(till.export(), &keys(till.keys())), verdict, "{serial}");
    }

    let mut till = Till::default();
    till.sale_with(0, |draft| {
        [&mut draft.serial, &mut draft.chain].into_iter().for_each(|it| it.push(' '))
    });
    assert_eq!(errors(&under_bmf(&till)), [("format.chain", 1)]);
}

#[test]
fn the_ministry_fails_another_header_if_the_signature_was_made_over_it() {
    let mut till = Till::with_sales(1);
    till.receipts[1] = till.receipts[1].replace(HEADER, "eyJhbGciOiJub25lIn0");
    let signature = till.device.sign(till.receipts[1].rsplit_once('.').unwrap().0);
    assert_eq!(errors(&under_bmf(till.with_signature(|_| signature))), [("format.header", 2)]);
}

#[test]
fn an_unreadable_chain_value_in_an_ocr_text_does_not_blame_the_signature() {
    let till = Till::with_sales(1);
    let mut ocr = till.receipts[1].parse::<Receipt>().unwrap().to_ocr();
    let chain = ocr.rfind('_').unwrap() - 10;
    ocr.replace_range(chain..=chain, "*");
    assert_eq!(errors(&audit_with(ocr, &keys(till.keys()))), [("format.chain", 1)]);
}

#[test]
fn two_receipts_without_signatures_are_no_copies_for_having_one_number() {
    let mut till = Till::with_sales(1);
    till.sale_with(500, |draft| draft.number = "2".into());
    till.receipts[1..].iter_mut().for_each(|jws| jws.truncate(jws.rfind('.').unwrap()));
    let counts = audit(&till).summary.counts;
    assert_eq!((counts.standard, counts.duplicate), (2, 0));
}
