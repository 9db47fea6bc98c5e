//! Messages that real cards have signed.

use std::fs;
use std::path::Path;

use serde_json::Value;
use tillseal_core::report::{Language, TextStyle, Verdict};
use tillseal_core::verify::{Keys, html};
use tillseal_testkit::reference_data;

use crate::harness::{
    audit, errors, faults, keys, message, summary, with_each_signed_byte_changed,
};

fn messages(folder: &Path) -> Vec<(String, Keys)> {
    let manifest: Vec<Value> =
        serde_json::from_slice(&fs::read(folder.join("manifest.json")).unwrap()).unwrap();
    assert_eq!(manifest.len(), 20);
    let read = |name: &Value| fs::read(folder.join(name.as_str().unwrap())).unwrap();
    let pair = |entry: &Value| {
        (String::from_utf8(read(&entry["file"])).unwrap(), keys(&[&read(&entry["certificate"])]))
    };
    manifest.iter().map(pair).collect()
}

#[test]
fn each_verifies_with_its_certificate_and_is_incomplete_without() {
    let Some(folder) = reference_data("insika/real") else { return };
    for (xml, keys) in messages(&folder) {
        let audited = audit(&[&xml], &keys);
        assert_eq!((audited.report().verdict, faults(&audited)), (Verdict::Valid, vec![]), "{xml}");
        assert_eq!(summary(&audited).counts.good_signatures, 1);
        assert_eq!(audit(&[&xml], &Keys::new()).report().verdict, Verdict::Incomplete);
    }
}

#[test]
fn each_fails_with_one_error_when_any_signed_byte_is_changed() {
    let Some(folder) = reference_data("insika/real") else { return };
    for (xml, keys) in messages(&folder) {
        let changed = with_each_signed_byte_changed(&xml, 1);
        assert!(changed.len() > 80);
        for xml in changed {
            let audited = audit(&[&xml], &keys);
            assert_eq!(errors(&audited).len(), 1, "{:?} {xml}", faults(&audited));
        }
    }
}

#[test]
fn a_shift_adds_up_and_a_removed_trip_gets_its_fare() {
    let Some(folder) = reference_data("insika/real") else { return };
    for (card, names) in [
        ("DE811240952-19", ["shifts-2", "trips-1", "trips-2", "shifts-3"]),
        ("INSIKA_TEST_PTB-7", ["shifts-2", "trips-1", "trips-2", "shifts-3"]),
        ("INSIKA_TEST_PTBW-4", ["shifts-612", "trips-5698", "trips-5699", "shifts-613"]),
        ("INSIKA_TEST_PTBW-5", ["shifts-268", "trips-4348", "trips-4349", "shifts-269"]),
    ] {
        let keys = keys(&[&fs::read(folder.join(format!("{card}.der"))).unwrap()]);
        let mut parts =
            names.map(|name| fs::read(folder.join(format!("{card}-{name}.xml"))).unwrap()).to_vec();
        let audited = audit(&parts, &keys);
        assert_eq!(faults(&audited), [""; 0], "{card}");
        assert!(summary(&audited).cards[0].reports_confirmed > 0);
        parts.remove(1);
        let audited = audit(&parts, &keys);
        assert_eq!(faults(&audited), ["chain.missing_part@2"], "{card}");
        assert!(
            message(&audited, "chain.missing_part").contains("turnover is 10.70 EUR"),
            "{card}"
        );
    }
}

#[test]
fn the_pin_of_an_activation_shows_in_no_output() {
    let Some(folder) = reference_data("insika/real") else { return };
    let xml = fs::read_to_string(folder.join("INSIKA_TEST_PTB-7-init-1.xml")).unwrap();
    let request = xml.split(['<', '>']).skip_while(|text| *text != "reportRequest").nth(1).unwrap();
    let bytes = data_encoding::BASE64.decode(request.as_bytes()).unwrap();
    let pin = &bytes[bytes.len() - 6..];
    let spellings = [
        String::from_utf8_lossy(pin).into(),
        data_encoding::HEXUPPER.encode(pin),
        request[16..].into(),
    ];
    let mut files = with_each_signed_byte_changed(&xml, 1);
    files.extend([
        xml.replace("<reportRequest>", "<reportRequest"),
        xml.replace("<reportRequest>", "&"),
    ]);
    for file in files.iter().chain([&xml]) {
        let audited = audit(&[file], &Keys::new());
        let (text, json) = (audited.text(TextStyle::default()), audited.json(Language::English));
        let all = format!(
            "{text}{json}{audited:?}{}",
            html(std::slice::from_ref(&audited), Language::English, None)
        );
        assert!(!spellings.iter().any(|pin| all.contains(pin)), "{text}");
    }
    message(&audit(&[&xml], &Keys::new()), "format.pin");
}
