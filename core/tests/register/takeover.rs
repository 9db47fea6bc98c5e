//! Going on from another register's export, and from an old state.

use tillseal_core::rksv::Rules;
use tillseal_core::rksv::register::{RegisterError, State};
use tillseal_testkit::{Till, edit_payload};

use crate::shop::{Shop, audit, device, sale};

fn take_over(till: &Till, export: &str, accept_faults: bool) -> Result<Shop, RegisterError> {
    let mut shop = Shop::like(till);
    shop.state = State::take_over(
        &audit(export, &till.keys(), Rules::Law),
        &shop.key,
        8,
        accept_faults,
        shop.now,
    )?
    .to_json();
    shop.receipts.clone_from(&till.receipts);
    Ok(shop)
}

#[test]
fn a_register_goes_on_without_a_start_receipt_in_a_series_of_its_own() {
    let mut till = Till::with_sales(3);
    till.cancel(-70).train(5).at("2024-05-31T12:00");
    let mut shop = take_over(&till, &till.export(), false).unwrap();
    let [number] = &shop.book(&sale(100))[..] else { panic!("one receipt") };
    assert!(number.starts_with('T') && number.ends_with("-1"), "{number}");
    assert_eq!(
        (shop.warnings(), shop.state().total_cents(), shop.state().receipts()),
        (vec![], till.total + 100, 7)
    );
}

#[test]
fn what_the_old_register_owed_is_made_first() {
    type History = fn(&mut Till) -> &mut Till;
    let owing: [(History, &str); 3] = [
        (|till| till.outage(|till| till.sales(2)), "collective"),
        (|till| till.outage(|till| till.sales(2)).sales(1), "collective"),
        (|till| till.at("2024-06-01T10:00"), "monthly"),
    ];
    for (go_on, purpose) in owing {
        let mut till = Till::with_sales(1);
        go_on(&mut till);
        let mut shop = take_over(&till, &till.export(), false).unwrap();
        assert!(shop.book(&sale(1))[0].ends_with(purpose));
        assert_eq!(shop.warnings(), [""; 0]);
    }
}

#[test]
fn a_takeover_does_not_vouch_for_the_clock() {
    let till = Till::with_sales(1);
    let mut shop = take_over(till.clone().at("2036-01-05T10:00"), &till.export(), false).unwrap();
    assert_eq!(shop.try_book(&sale(1)).unwrap_err().code(), "register.clock");
}

#[test]
fn a_faulty_export_needs_consent_and_one_without_a_sure_end_is_refused_anyway() {
    let refusal = |till: &Till, export: &str, accept| {
        take_over(till, export, accept).err().map(|error| error.to_string()).unwrap_or_default()
    };
    let whole = Till::with_sales(5);
    let mut gap = whole.clone();
    gap.receipts.remove(2);
    assert!(refusal(&gap, &gap.export(), false).contains("chain.broken"));
    assert_eq!(refusal(&gap, &gap.export(), true), "");

    let (mut swapped, mut changed, mut other_key) = (whole.clone(), whole.clone(), whole.clone());
    swapped.receipts.swap(4, 5);
    edit_payload(&mut changed.receipts[5], 4, "2024-05-14T10:00:00");
    other_key.aes_key.reverse();
    let export = whole.export();
    for (till, export) in [
        (&swapped, &swapped.export()[..]),
        (&changed, &changed.export()),
        (&whole, &export[..export.len() - 20]),
    ] {
        assert!(refusal(till, export, true).contains("last receipt is in doubt"));
    }
    assert!(refusal(&other_key, &export, true).contains("AES key"));
}

#[test]
fn an_export_is_refused_if_its_last_receipt_may_lie_in_a_part_that_is_not_read() {
    let mut till = Till::with_sales(2);
    let earlier = till.export();
    let last = till.sales(1).receipts[3].clone();
    let in_a_member = earlier.replacen('{', &format!(r#"{{"Nachtrag":["{last}"],"#), 1);
    for export in [in_a_member, format!("{earlier}\n{last}")] {
        let refusal = take_over(&till, &export, true).err().unwrap();
        assert!(refusal.to_string().contains("last receipt is in doubt"), "{refusal}");
    }
    // A member that only the ministry's verifier would read gets a warning, and hides nothing.
    let whole = till.export();
    let noted = format!(
        r#"{},"Notiz":{{"Belege-kompakt":["x"]}}}}"#,
        whole.trim_end().strip_suffix('}').unwrap()
    );
    assert!(take_over(&till, &noted, false).is_ok());
}

#[test]
fn an_old_state_catches_up_only_with_its_own_next_receipt() {
    let mut shop = Shop::started();
    let old = shop.state();
    shop.book(&sale(100));
    shop.book(&sale(200));
    let key = device(&shop.signers[0].0).public_key().clone();
    let replay = |state: &mut State, jws: &String, key| {
        state.replay(jws.parse().unwrap(), &shop.key, key).map_err(|error| error.to_string())
    };
    let [mut retimed, mut lowered] = [0, 0].map(|_| shop.receipts[1].clone());
    edit_payload(&mut retimed, 4, "2024-05-14T10:00:00");
    edit_payload(&mut lowered, 5, "0,01");
    for (jws, key, word) in [
        (&shop.receipts[2], Some(&key), "not the next"),
        (&retimed, Some(&key), "signature"),
        (&lowered, Some(&key), "counter"),
        (&shop.receipts[1], None, "no key"),
    ] {
        assert!(replay(&mut old.clone(), jws, key).unwrap_err().contains(word), "{word}");
    }
    let mut state = old;
    shop.receipts[1..].iter().for_each(|jws| drop(replay(&mut state, jws, Some(&key)).unwrap()));
    assert_eq!(state, shop.state());
}
