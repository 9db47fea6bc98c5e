//! Seeded property tests of the codecs and of the audit.

use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;
use tillseal_core::report::{Language, Verdict};
use tillseal_core::rksv::{
    AesKey, Amounts, ChainValue, Counter, Fields, Keys, LocalTime, Payload, Receipt, inspect,
};
use tillseal_testkit::{BASE64URL_NOPAD, Till, edit_payload, qr_text};

use crate::harness::{as_ministry, audit, audit_with, errors, keys, try_audit};

fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(2017),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

/// A lawful register: each step is one receipt, or an outage with its null receipt.
fn lawful_till(steps: &[(u8, i64)]) -> Till {
    let mut till = Till::with_sales(1);
    for &(kind, cents) in steps {
        match kind {
            0 => till.cancel(-cents),
            1 => till.train(cents),
            2 => till.null(),
            3 => till.outage(|till| till.sale(cents).cancel(-1)).null(),
            _ => till.sale(cents),
        };
    }
    till.sales(1);
    till
}

fn steps() -> impl Strategy<Value = Vec<(u8, i64)>> {
    prop::collection::vec((0..8_u8, 1..1_000_000_i64), 1..10)
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn a_receipt_survives_each_of_its_forms(
        ids in ["[^_\\s\\p{C}][^_]{0,12}", "[^_\\s\\p{C}][^_]{0,12}"],
        seconds in 0..4_000_000_000_i64,
        amounts in any::<[i64; 5]>(),
        (total, length) in (any::<i128>(), 5..=16_usize),
        signature in prop::option::of(any::<[u8; 64]>()),
    ) {
        let key = AesKey::from_bytes(&[7; 32]);
        let (register_id, receipt_id) = (ids[0].parse().unwrap(), ids[1].parse().unwrap());
        let total = total >> (128 - 8 * length);
        let counter = key.encrypt(&register_id, &receipt_id, total, length).unwrap();
        prop_assert_eq!(key.decrypt(&register_id, &receipt_id, &counter), total);
        let fields = Fields {
            algorithm: "R1-AT1".parse().unwrap(),
            chain: ChainValue::start(&register_id),
            register_id,
            receipt_id,
            time: LocalTime::from_unix_seconds(seconds).unwrap(),
            amounts: Amounts(amounts),
            counter: Counter::Encrypted(counter),
            serial: "0aB".parse().unwrap(),
        };
        prop_assert_eq!(&Fields::from_json(fields.algorithm, fields.to_json().as_bytes()).unwrap(), &fields);
        let payload = Payload::new(fields).unwrap();
        let receipt = match signature {
            Some(signature) => Receipt::signed(payload, &signature).unwrap(),
            None => Receipt::outage(payload),
        };
        for text in [receipt.to_jws(), receipt.to_qr(), receipt.to_ocr()] {
            prop_assert_eq!(&text.parse::<Receipt>().unwrap(), &receipt);
        }
    }

    #[test]
    fn inspect_finds_a_fault_exactly_where_parsing_fails(at in any::<Index>(), cut in 0..30_usize, junk in "[_.,=a0 ä😀]{0,4}", form in 0..3_usize) {
        let jws = Till::with_sales(1).receipts.remove(1);
        let mut text = [qr_text(&jws), jws.parse::<Receipt>().unwrap().to_ocr(), jws][form].clone();
        let start = at.index(text.len());
        text.replace_range(start..(start + cut).min(text.len()), &junk);
        let well_formed = inspect(&text, None, Language::German).is_ok_and(|found| {
            found.findings.iter().all(|finding| finding.severity != tillseal_core::report::Severity::Error)
        });
        prop_assert_eq!(well_formed, text.parse::<Receipt>().is_ok(), "{}", text);
    }
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn a_lawful_register_is_valid_under_both_rule_sets(steps in steps()) {
        let till = lawful_till(&steps);
        let report = audit(&till).report;
        prop_assert_eq!((report.verdict, report.turnover_cents), (Verdict::Valid, Some(till.total)));
        prop_assert_eq!(as_ministry(till.export(), &keys(till.keys())), Verdict::Valid);
    }

    #[test]
    fn one_interference_before_the_end_is_one_error(steps in steps(), how in 0..5_u8, one in any::<Index>(), other in any::<Index>()) {
        let mut till = lawful_till(&steps);
        let inner = till.receipts.len() - 2;
        let (one, other) = (1 + one.index(inner), 1 + other.index(inner));
        let receipts = &mut till.receipts;
        match how {
            0 => drop(receipts.drain(one.min(other)..=one.max(other))),
            1 => receipts.insert(other + 1, receipts[one.min(other)].clone()),
            2 => receipts[one.min(other)..=one.max(other) + 1].rotate_left(1),
            3 => edit_payload(&mut receipts[one], 6, "0,01"),
            _ => receipts[one] = "null".into(),
        }
        let found = errors(&audit(&till));
        prop_assert_eq!(found.len(), 1, "{:?}", found);
    }

    #[test]
    fn no_changed_byte_of_a_receipt_leaves_an_export_valid(steps in steps(), which in any::<Index>(), part in 1..3_usize, at in any::<Index>(), flip in 1..=255_u8) {
        let mut till = lawful_till(&steps);
        let jws = which.get_mut(&mut till.receipts);
        let mut parts: Vec<String> = jws.split('.').map(String::from).collect();
        let mut bytes = BASE64URL_NOPAD.decode(parts[part].as_bytes()).unwrap();
        *at.get_mut(&mut bytes) ^= flip;
        parts[part] = BASE64URL_NOPAD.encode(&bytes);
        *jws = parts.join(".");
        prop_assert_ne!(audit(&till).report.verdict, Verdict::Valid);
        prop_assert_eq!(as_ministry(till.export(), &keys(till.keys())), Verdict::Invalid);
    }

    #[test]
    fn a_garbled_file_is_judged_or_refused_but_never_valid_without_keys(edits in prop::collection::vec((any::<Index>(), any::<u8>()), 1..6)) {
        let mut file = Till::with_sales(2).export().into_bytes();
        edits.iter().for_each(|(at, byte)| *at.get_mut(&mut file) = *byte);
        if try_audit(&[&file], &Keys::new(), |_| {}).is_ok() {
            prop_assert_ne!(audit_with(&file, &Keys::new()).report.verdict, Verdict::Valid);
        }
    }
}
