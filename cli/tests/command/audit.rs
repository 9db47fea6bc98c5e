//! `tillseal audit`.

mod deliveries;
mod keys;
#[cfg(unix)]
mod pdf;
mod printed;
mod results;

use std::ops::RangeBounds;

use serde_json::Value;
use tillseal_testkit::{BASE64, Device, Till, export_of, sha256};

use crate::shell::Shell;

/// A register with its own certificate and AES key, that has made no receipt yet.
fn new_till(number: u8) -> Till {
    Till {
        register_id: format!("KASSE-{number}"),
        device: Device::new(&format!("5a{number:02x}")),
        aes_key: sha256([number]).into(),
        ..Till::default()
    }
}

/// With its start receipt and `sales` sales.
fn till(number: u8, sales: usize) -> Till {
    let mut till = new_till(number);
    till.null().sales(sales);
    till
}

fn part(till: &Till, receipts: impl RangeBounds<usize>) -> String {
    let range = (receipts.start_bound().cloned(), receipts.end_bound().cloned());
    export_of(Some(&till.device), &till.receipts[range])
}

fn aes(till: &Till) -> String {
    BASE64.encode(&till.aes_key)
}

/// With each till's key file in the folder `keys`.
fn office(tills: &[&Till]) -> Shell {
    let shell = Shell::new();
    for (index, till) in tills.iter().enumerate() {
        put(&shell, &format!("keys/{index}.json"), till.keys());
    }
    shell
}

fn put(shell: &Shell, name: &str, content: impl AsRef<[u8]>) {
    std::fs::create_dir_all(shell.path(name).parent().unwrap()).unwrap();
    shell.write(name, content);
}

fn each<'a>(list: &'a Value, member: &str) -> Vec<&'a str> {
    list.as_array().unwrap().iter().map(|one| one[member].as_str().unwrap()).collect()
}

/// The codes of the errors and warnings.
fn codes(owner: &Value) -> Vec<&str> {
    let findings = owner["findings"].as_array().unwrap().iter();
    findings.filter(|it| it["severity"] != "note").map(|it| it["code"].as_str().unwrap()).collect()
}

#[track_caller]
fn input<'a>(audit: &'a Value, path: &str) -> &'a Value {
    let found = audit["inputs"].as_array().unwrap().iter().find(|input| input["path"] == path);
    found.unwrap_or_else(|| panic!("{path} is not among {:?}", each(&audit["inputs"], "path")))
}

/// The registers are these, with each receipt once and the tills' own totals.
#[track_caller]
fn assert_registers(audit: &Value, tills: &[&Till]) {
    let row =
        |it: &Value| serde_json::json!([it["register_id"], it["receipts"], it["turnover_cents"]]);
    let found: Vec<Value> = audit["registers"].as_array().unwrap().iter().map(row).collect();
    let row = |till: &&Till| serde_json::json!([till.register_id, till.receipts.len(), till.total]);
    assert_eq!(found, tills.iter().map(row).collect::<Vec<_>>());
}
