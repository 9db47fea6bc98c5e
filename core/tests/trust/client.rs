//! The keys of a whole client, of which each register uses a few.

use std::io::{self, Cursor};

use tillseal_core::client::{
    ClientAudit, Delivery, Readers, Role, RunOptions, Settings, SortedFile, Task,
};
use tillseal_core::report::{Finding, Severity};
use tillseal_testkit::{BASE64, Till, sha256};

fn audit(files: &[String]) -> ClientAudit {
    let mut delivery = Delivery::new(Settings::default()).unwrap();
    for (index, file) in files.iter().enumerate() {
        let (path, file) = (format!("{index:02}/file"), Cursor::new(file));
        delivery
            .add(SortedFile::read(&path, Role::Vouched, file, Readers::default()).unwrap())
            .unwrap();
    }
    let plan = delivery.plan().unwrap();
    let open = |file: usize| io::Result::Ok(Cursor::new(&files[file]));
    let run = |task: &Task| task.run(open, &RunOptions::default()).unwrap();
    let results = plan.tasks().iter().map(run).collect();
    plan.finish(results).unwrap()
}

fn codes(findings: &[Finding]) -> Vec<&'static str> {
    let weighty = findings.iter().filter(|finding| finding.severity != Severity::Note);
    weighty.map(|finding| finding.code).collect()
}

#[test]
fn the_faults_of_a_key_file_are_the_clients_and_no_registers() {
    let till = Till::with_sales(2);
    let faulty = r#"{"base64AESKey": "AAAA",}"#;
    let client = audit(&[till.export(), BASE64.encode(&till.device.certificate()), faulty.into()]);
    assert_eq!(codes(&client.registers[0].report.findings), ["key.aes_missing"]);
    for code in ["key.aes_length", "key.file_spelling"] {
        assert!(codes(&client.findings).contains(&code), "{code}");
    }
}

#[test]
fn a_registers_own_aes_key_is_tried_for_mistakes_however_many_come_before_it() {
    let mut till = Till::default();
    for cents in [0, 1250, 800, 990] {
        let wrong_iv = format!("{}{}", till.number + 1, till.register_id);
        let counter = till.encrypt(&wrong_iv, &(till.total + cents).to_be_bytes()[8..]);
        till.sale_with(cents as i64, |draft| draft.counter = Some(counter));
    }
    let others = (0..20).map(|byte| format!("OTHER-{byte};{}\n", BASE64.encode(&sha256([byte]))));
    let files = [others.collect(), till.keys(), till.export()];
    assert_eq!(codes(&audit(&files).registers[0].report.findings), ["counter.method"]);
}
