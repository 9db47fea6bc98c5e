//! Seeded properties of the codecs and of the card.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use tillseal_core::insika::*;
use tillseal_core::iso7816::{self, Card, Response};
use tillseal_core::tree::{Field, Value};

use crate::rig::{HASH, NOON, Rig, apdu, booking, hex};

/// A well-formed command, with some bytes changed, put in or taken out.
fn mutant() -> impl Strategy<Value = Vec<u8>> {
    let seeds = vec![
        booking(
            "C900 D700 E111 D80304491C D902499C DA02853C DB021900 E40B D802472C DB0100 D602100C",
        ),
        apdu("80420301", &format!("{NOON} D003202601 D103202612")),
        apdu("80420400", &format!("{NOON} C306313233343536")),
        apdu("80440300", &format!("{NOON} {HASH} CB0101 9E30{}", "01".repeat(48))),
        "00A4000C021110".into(),
        "00CA01F100".into(),
    ];
    (prop::sample::select(seeds), vec(any::<(usize, u8, u8)>(), 0..3)).prop_map(|(seed, edits)| {
        let mut bytes = hex(&seed);
        for (place, byte, how) in edits {
            let place = place % bytes.len();
            match how % 8 {
                0 => bytes.insert(place, byte),
                1 => drop(bytes.remove(place)),
                _ => bytes[place] = byte,
            }
        }
        bytes
    })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 1000, rng_seed: RngSeed::Fixed(4), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn signed_bcd_is_the_decimal_digits_and_a_sign(number in any::<i128>(), digits in 0..=21_u32) {
        let cents = number % 10_i128.pow(digits);
        let spelled = format!("{}{}", cents.abs(), if cents < 0 { 'D' } else { 'C' });
        let expected = hex(&crate::rig::wrap("D8", &("0".repeat(spelled.len() % 2) + &spelled)));
        let field = Field::new("turnover", Value::Integer(cents));
        prop_assert_eq!(Layout::Objects.encode(std::slice::from_ref(&field)).unwrap(), &expected[..]);
        prop_assert_eq!(&Layout::Objects.decode(&expected).unwrap()[0].value, &field.value);
    }

    #[test]
    fn whatever_decodes_encodes_to_the_same_bytes(bytes in prop_oneof![mutant(), vec(any::<u8>(), 0..12)]) {
        let data = bytes.get(5..bytes.len().max(1) - 1).unwrap_or_default();
        for (layout, bytes) in Layout::ALL.iter().flat_map(|layout| [(layout, &bytes[..]), (layout, data)]) {
            match layout.decode(bytes) {
                // An APDU may be extended where it need not be.
                Ok(_) if *layout == Layout::Command && bytes.get(4) == Some(&0) => {}
                Ok(fields) => prop_assert_eq!(layout.encode(&fields).unwrap(), bytes),
                Err(error) => prop_assert!(error.to_string().contains("byte") || error.code() == "tim.command"),
            }
        }
    }

    #[test]
    fn the_card_answers_any_bytes_and_changes_only_when_it_says_9000(bytes in mutant()) {
        thread_local!(static FRESH: EmulatedTim = Rig::active().inner().card.clone());
        let mut card = FRESH.with(Clone::clone);
        let before = card.to_json();
        let response = Response::from_bytes(&card.transmit(&bytes).unwrap()).unwrap();
        if response.status.word() == 0x9000 {
            let command = Command::from_apdu(&iso7816::Command::from_bytes(&bytes).unwrap()).unwrap();
            prop_assert!(command.answer(&response).is_ok());
        } else {
            prop_assert_eq!(card.to_json(), before);
        }
    }
}
