//! Runs every case in `conformance-vectors/`, or in the folder that `TILLSEAL_VECTORS` names, but
//! for those of a journal, which `host/tests/conformance.rs` runs.

mod audit;
mod insika;
mod json;
mod register;
mod rksv;
mod script;
mod tree;

use std::path::PathBuf;
use std::{env, fs, panic};

use serde_json::Value;
use tillseal_core::Error;
use tillseal_core::insika::TimError;
use tillseal_core::rksv::SignerError;
use tillseal_core::rksv::register::RegisterError;

use crate::json::{list, text};

/// What a case gives: the counterpart of its `expect`, or of its `error`.
type Outcome = Result<Value, Code>;

struct Code(&'static str);

macro_rules! code_from {
    ($($error:ty),*) => {$(
        impl From<$error> for Code {
            fn from(error: $error) -> Self {
                Self(error.code())
            }
        }
    )*};
}

code_from!(Error, RegisterError, SignerError, TimError);

#[test]
fn every_vector_gives_its_expected_result() {
    let folder = env::var_os("TILLSEAL_VECTORS").unwrap_or("../conformance-vectors".into());
    let (mut count, mut failures) = (0, Vec::new());
    for standard in ["rksv", "insika", "sicct"] {
        let before = count;
        for file in fs::read_dir(PathBuf::from(&folder).join(standard)).unwrap() {
            let suite: Value =
                serde_json::from_slice(&fs::read(file.unwrap().path()).unwrap()).unwrap();
            assert_eq!(suite["version"], 1);
            for case in list(&suite["cases"]) {
                if !matches!(text(&case["kind"]), "rksv.journal" | "insika.journal") {
                    failures.extend(failure(case));
                    count += 1;
                }
            }
        }
        assert!(count > before, "{standard} has no cases");
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
    // With one test thread, the harness has left its own line open.
    println!("\nconformance: rust-core {count}");
}

fn failure(case: &Value) -> Option<String> {
    let expected = case.get("expect").unwrap_or(&case["error"]);
    let found = panic::catch_unwind(|| run(text(&case["kind"]), &case["input"], &case["expect"]));
    let found = found.unwrap_or(Err(Code("a panic"))).unwrap_or_else(|Code(code)| code.into());
    (found != *expected)
        .then(|| format!("{}\n  found    {found}\n  expected {expected}", case["id"]))
}

fn run(kind: &str, input: &Value, expect: &Value) -> Outcome {
    match kind.split_once('.') {
        Some(("rksv", _)) => rksv::run(kind, input, expect),
        Some(("insika", _)) => insika::run(kind, input, expect),
        _ => tree::run(kind, input),
    }
}
