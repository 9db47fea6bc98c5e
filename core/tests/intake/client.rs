//! The tasks of a client's audit, wherever and in whatever order they run.

use std::io::{self, Cursor};

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use tillseal_core::client::{
    Checked, Delivery, Plan, Readers, Role, RunOptions, Settings, SortedFile, Task,
};
use tillseal_core::report::{Language, Verdict};
use tillseal_testkit::{Device, Till, edit_payload, export_of, sha256};

use crate::handing::{audits, file, keys_of, zip};

fn till(number: u8) -> Till {
    let mut till = Till {
        register_id: format!("K{number}"),
        device: Device::new(&format!("5a{number:02x}")),
        aes_key: sha256([number]).into(),
        ..Till::default()
    };
    till.null().sales(5);
    till
}

fn plan(files: &[String]) -> Plan {
    let mut delivery = Delivery::new(Settings::default()).unwrap();
    for (index, file) in files.iter().enumerate() {
        let sorted = SortedFile::read(
            &index.to_string(),
            Role::Vouched,
            Cursor::new(file),
            Readers::default(),
        );
        delivery.add(sorted.unwrap()).unwrap();
    }
    delivery.plan().unwrap()
}

fn run(task: &Task, files: &[String]) -> Result<Checked, tillseal_core::Error> {
    task.run(|file| io::Result::Ok(Cursor::new(&files[file])), &RunOptions::default())
}

#[test]
fn tasks_and_results_that_have_travelled_give_the_same_audit() {
    let (sound, mut faulty) = (till(1), till(2));
    edit_payload(&mut faulty.receipts[2], 5, "0,01");
    faulty.receipts.remove(4);
    let files = [sound.export(), faulty.export(), sound.keys(), faulty.keys()];
    let (here, there) = (plan(&files), plan(&files));
    let results = here.tasks().iter().map(|task| run(task, &files).unwrap()).collect();
    let travelled = there.tasks().iter().rev().map(|task| {
        let checked = run(&Task::from_bytes(&task.to_bytes()).unwrap(), &files).unwrap();
        Checked::from_bytes(&checked.to_bytes(), 0).unwrap()
    });
    let travelled = travelled.collect();
    let (here, there) = (here.finish(results).unwrap(), there.finish(travelled).unwrap());
    assert_eq!(here.verdict, Verdict::Invalid);
    assert_eq!(here.json(Language::German), there.json(Language::German));
    assert_eq!(here.registers[1].report, there.registers[1].report);
}

#[test]
fn a_lost_result_a_changed_file_and_another_release_give_no_verdict() {
    let mut files = [till(1).export(), till(2).export()];
    let plan = plan(&files);
    let older =
        String::from_utf8(plan.tasks()[0].to_bytes().to_vec()).unwrap().replacen(' ', " 0.", 1);
    assert_eq!(Task::from_bytes(older.as_bytes()).err().unwrap().code(), "input.task");
    let twice =
        vec![run(&plan.tasks()[0], &files).unwrap(), run(&plan.tasks()[0], &files).unwrap()];
    files[1] = "A letter".into();
    assert_eq!(run(&plan.tasks()[1], &files).err().unwrap().code(), "input.changed");
    assert_eq!(plan.finish(twice).unwrap_err().code(), "input.task");
}

#[test]
fn an_error_page_named_like_an_export_leaves_a_client_as_incomplete_as_a_series() {
    let till = till(1);
    let page = "<!DOCTYPE html><html><body><h1>502 Bad Gateway</h1></body></html>";
    let (plain, zipped) = (file("2024.json", till.export()), zip(&[file("a", till.export())]));
    let cases = [
        (vec![plain.clone(), file("2025.json", page)], Verdict::Incomplete),
        (vec![file("2023.json", r#"{"error": "denied"}"#), plain.clone()], Verdict::Incomplete),
        (vec![file("A1/x.json", till.export()), file("A2/x.json", page)], Verdict::Incomplete),
        (
            vec![file("all.zip", zip(&[plain.clone(), file("2025.json", page)]))],
            Verdict::Incomplete,
        ),
        (vec![file("2024.zip", zipped), file("2025.zip", page)], Verdict::Incomplete),
        (vec![plain.clone(), file("DEP-Export.json", page)], Verdict::Incomplete),
        (vec![plain.clone(), file("2025.html", page)], Verdict::Valid),
        (vec![plain.clone(), file("2025.json", till.keys())], Verdict::Valid),
    ];
    for (files, verdict) in cases {
        let names: Vec<&String> = files.iter().map(|(name, _)| name).collect();
        for audited in audits(&files, &keys_of(&till)) {
            assert_eq!(audited.report().verdict, verdict, "{names:?} as a series");
        }
        let mut delivery = Delivery::new(Settings::default()).unwrap();
        let keys = file("keys", till.keys());
        let roles = files.iter().map(|file| (file, Role::Delivered)).chain([(&keys, Role::Keys)]);
        for ((name, content), role) in roles {
            let sorted = SortedFile::read(name, role, Cursor::new(content), Readers::default());
            delivery.add(sorted.unwrap()).unwrap();
        }
        let plan = delivery.plan().unwrap();
        let open = |file: usize| io::Result::Ok(Cursor::new(&files[file].1));
        let results = plan.tasks().iter().map(|task| task.run(open, &RunOptions::default()));
        let results = results.collect::<Result<_, _>>().unwrap();
        assert_eq!(plan.finish(results).unwrap().verdict, verdict, "{names:?} as a client");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 12, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn overlapping_parts_in_any_order_give_each_registers_total(
        cuts in prop::array::uniform3((1..5_usize, 0..2_usize)),
        order in Just(Vec::from_iter(0..9_usize)).prop_shuffle(),
    ) {
        let tills = [1, 2, 3].map(till);
        let files = tills.iter().zip(cuts).flat_map(|(till, (cut, overlap))| {
            let part = |receipts| export_of(Some(&till.device), receipts);
            [part(&till.receipts[..cut + overlap]), part(&till.receipts[cut..]), till.keys()]
        });
        let files: Vec<String> = files.collect();
        let files: Vec<String> = order.iter().map(|index| files[*index].clone()).collect();
        let plan = plan(&files);
        let results = plan.tasks().iter().map(|task| run(task, &files).unwrap()).collect();
        let client = plan.finish(results).unwrap();
        prop_assert_eq!((client.verdict, client.registers.len()), (Verdict::Valid, 3));
        for (register, till) in client.registers.iter().zip(&tills) {
            prop_assert_eq!((register.report.receipts, register.report.turnover_cents), (6, Some(till.total)));
        }
    }
}
