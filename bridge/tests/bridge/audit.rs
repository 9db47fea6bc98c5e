//! The audit's set-up, and the flat records of its result.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use tillseal_bridge::audit::{Session, Setup, verify};
use tillseal_bridge::report::{Report, Row, Total, Verdict};
use tillseal_bridge::{KeyRole, Source};
use tillseal_core::report::{Language, ProblemKind};
use tillseal_core::verify::{Audited, Keys};

fn example(name: &str) -> PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "../examples", name].iter().collect()
}

fn keys(name: &str) -> Keys {
    let mut keys = Keys::new();
    Source::Path(example(name)).add_as_keys(&mut keys, KeyRole::Any).unwrap();
    keys
}

const CAFE: [&str; 2] = ["cafe/dep-export.json", "cafe/keys.json"];

fn audit(export: Source<'_>, keys: &Keys) -> (Audited, Vec<Row>) {
    let (export, mut rows) = (export.read().unwrap(), Vec::new());
    let mut setup = Setup::default();
    setup.options.on_row = Some(Box::new(|row| rows.push(row.into())));
    let audited = verify(vec![Source::Bytes("export".into(), &export)], vec![], keys, setup);
    (audited.unwrap(), rows)
}

fn cafe(keys: &Keys) -> (Audited, Vec<Row>) {
    audit(Source::Path(example(CAFE[0])), keys)
}

/// The whole life of a TIM, which is the first of INSIKA's vectors.
fn tim() -> (Audited, Vec<Row>) {
    let vectors = std::fs::read(example("../conformance-vectors/insika/audit.json")).unwrap();
    let vectors: serde_json::Value = serde_json::from_slice(&vectors).unwrap();
    let first = |name: &str| vectors["cases"][0]["input"][name][0].as_str().unwrap().as_bytes();
    let mut keys = Keys::new();
    KeyRole::Certificates.add(&mut keys, "issuer", first("certificates")).unwrap();
    audit(Source::Bytes("export".into(), first("parts")), &keys)
}

#[test]
fn the_rows_of_either_standard_add_up_to_its_months() {
    for (audited, rows) in [cafe(&keys(CAFE[1])), tim()] {
        let report = Report::from(&audited);
        assert_eq!((report.verdict, report.receipts), (Verdict::Valid, rows.len() as i64));
        let of_row = |row: &Row| match row {
            Row::Rksv(row) if row.kind.unwrap().as_str() == "training" => 0,
            Row::Rksv(row) => row.total_cents.unwrap().0,
            Row::Insika(row) => row.turnover_cents.unwrap_or(Total(0)).0,
        };
        let months = report.summary.months.iter().flat_map(|month| &month.cents);
        let total: i128 = rows.iter().map(of_row).sum();
        assert!(total > 0);
        assert_eq!(total, months.map(|cents| cents.0).sum::<i128>());
    }
}

/// So a field that the core adds to its report cannot be forgotten here.
#[test]
fn the_records_have_every_member_of_the_json() {
    let mut fields = BTreeSet::new();
    macro_rules! note {
        ($(#[$doc:meta])* $name:ident { $($(#[$about:meta])* $field:ident: $type:ty,)* }) => {
            $(fields.insert(stringify!($field));)*
        };
    }
    tillseal_bridge::report_records!(note);
    tillseal_bridge::summary_records!(note);
    // These three are `parts[0].name`, `month.year` and `name`.
    fields.extend(["file", "year", "serial"]);

    fn check(json: &serde_json::Value, fields: &BTreeSet<&str>) {
        json.as_array().into_iter().flatten().for_each(|item| check(item, fields));
        for (name, value) in json.as_object().into_iter().flatten() {
            assert!(fields.contains(name.as_str()), "no record has the field {name}");
            check(value, fields);
        }
    }
    for (audited, _) in [cafe(&keys(CAFE[1])), cafe(&Keys::new()), tim()] {
        let json = audited.json(Language::English);
        check(&serde_json::from_str(&json).unwrap(), &fields);
    }
}

#[test]
fn a_session_keeps_its_state_only_if_asked_and_ends_once() {
    for offers_state in [false, true] {
        let (count, mut setup) = (Arc::new(Mutex::new(0)), Setup::default());
        let counted = count.clone();
        setup.options.on_row = Some(Box::new(move |_| *counted.lock().unwrap() += 1));
        let session = Session::new(&keys(CAFE[1]), Setup { offers_state, ..setup }).unwrap();
        session.add_file(&example(CAFE[0])).unwrap();
        let audited =
            std::thread::scope(|it| it.spawn(|| session.finish()).join()).unwrap().unwrap();
        assert_eq!((audited.state().is_some(), *count.lock().unwrap()), (offers_state, 378));
        assert_eq!(session.step(|audit| audit.push(b"")).unwrap_err().code, "argument.finished");
    }
}

#[test]
fn an_error_names_its_file() {
    let parts = vec![Source::Path("no such.json".into())];
    let problem = verify(parts, vec![], &Keys::new(), Setup::default()).unwrap_err();
    assert_eq!((problem.kind, problem.code), (ProblemKind::File, "input.read"));
    assert_eq!(problem.position.file.as_deref(), Some("no such.json"));
}
