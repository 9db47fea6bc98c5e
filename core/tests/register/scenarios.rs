//! The ministry's scenarios, against what its own sample register makes of them.

use std::fs;

use tillseal_core::crypto::SigningKey;
use tillseal_core::report::Verdict;
use tillseal_core::rksv::register::Scenario;
use tillseal_core::rksv::{Export, Rules};
use tillseal_testkit::reference_data;

use crate::shop::audit;

/// All that does not depend on the keys.
fn outline(export: &Export) -> Vec<String> {
    let receipts = export.groups.iter().flat_map(|group| &group.receipts);
    let outline = receipts.map(|receipt| {
        let fields: Vec<&str> = receipt.payload().as_str().split('_').collect();
        format!("{} {}", fields[2..=10].join("_"), receipt.signature().is_some())
    });
    outline.collect()
}

#[test]
fn every_scenario_is_valid_in_every_variant_and_has_the_sample_registers_receipts() {
    let Some(folder) = reference_data("rksv") else { return };
    let keys = [1, 2, 3].map(|byte| SigningKey::from_bytes(&[byte; 32]).unwrap());
    let mut compared = 0;
    for number in 1..=8 {
        let scenario = Scenario::from_json(
            &fs::read(folder.join(format!("scenarios/{number}.json"))).unwrap(),
        )
        .unwrap();
        for (system, counter_bytes) in [("open", 5), ("open", 8), ("closed", 5), ("closed", 8)] {
            let (export, container) =
                scenario.run(&keys, system == "closed", counter_bytes).unwrap();
            for rules in [Rules::Law, Rules::Bmf] {
                assert_eq!(
                    audit(&export.to_json(), &container.to_json(), rules).report.verdict,
                    Verdict::Valid
                );
            }
            if let Ok(theirs) = fs::read(
                folder.join(format!("ministry/s{number}-{system}-{counter_bytes}/dep-export.json")),
            ) {
                assert_eq!(outline(&export), outline(&Export::from_json(&theirs).unwrap()));
                compared += 1;
            }
        }
    }
    assert!(compared >= 8);
}

#[test]
fn a_faulty_scenario_is_refused_at_its_place_without_quoting_the_key() {
    let key = "AQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQEBAQE=";
    let good = format!(
        r#"{{"cashBoxId": "K", "base64AesKey": "{key}", "numberOfSignatureDevices": 1, "cashBoxInstructionList": [
            {{"receiptIdentifier": "1", "dateToUse": "2024-05-14T09:00:00", "usedSignatureDevice": 0,
              "signatureDeviceDamaged": false, "typeOfReceipt": "START_BELEG", "simplifiedReceipt":
              {{"taxSetNormal": 0, "taxSetErmaessigt1": 0, "taxSetErmaessigt2": 0, "taxSetNull": 0, "taxSetBesonders": 0}}}}]}}"#
    );
    assert_eq!(Scenario::from_json(format!("\u{feff}{good}").as_bytes()).unwrap().devices(), 1);
    assert!(Scenario::from_json(good.replace("14T09", "14 09").as_bytes()).is_ok());
    for (from, to, words) in [
        (good.as_str(), "", "line 1, column 1"),
        ("START_", "FIRST_", "instruction 1, typeOfReceipt cannot be \"FIRST_BELEG\""),
        ("Device\": 0", "Device\": 1", "usedSignatureDevice"),
        ("dateToUse", "date", "\"dateToUse\" is missing"),
        ("Devices\": 1", &format!("Devices\": \"{key}\""), "line 1"),
    ] {
        let message =
            Scenario::from_json(good.replace(from, to).as_bytes()).unwrap_err().to_string();
        assert!(message.contains(words) && !message.contains(key), "{message}");
    }
}
