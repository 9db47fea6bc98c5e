//! The smaller formats that tillseal writes and reads back, and the ministry's scenarios.

use std::io::Cursor;
use std::sync::LazyLock;

use tillseal_core::client::{Checked, ClientAudit, Task};
use tillseal_core::crypto::SigningKey;
use tillseal_core::report::{InputKind, Language, Verdict};
use tillseal_core::rksv::register::Scenario;
use tillseal_core::rksv::{Export, PinRecord, QrCode};
use tillseal_host::{OutputKind, fuzzing};

use crate::group::Reader;
use crate::wording::{self, SECRET};
use crate::{audits, delivery, seeds};

pub(crate) const READERS: &[Reader] = &[
    Reader(b't', task, || vec![CLIENT.task.clone()]),
    Reader(b'c', checked, || vec![CLIENT.checked.clone()]),
    Reader(b'l', ledger, || vec![CLIENT.ledger.clone()]),
    Reader(b's', scenario, scenario_seeds),
    Reader(b'p', pairings, || vec![seeds::file("host/tests/samples/pairings-v1.json")]),
    Reader(b'm', pin_marker, || seeds::texts(&["refused 2\n", "unanswered 3\n"])),
    Reader(b'o', output, output_seeds),
];

/// A client's audit, and what passed between its processes.
struct Client {
    task: Vec<u8>,
    checked: Vec<u8>,
    ledger: Vec<u8>,
    audit: ClientAudit,
}

static CLIENT: LazyLock<Client> = LazyLock::new(|| {
    let files = delivery::files(&delivery::file_seeds()[0]);
    let plan = delivery::plan(&files).expect("a plan");
    let (results, ledger) = delivery::run(plan.tasks(), &files).expect("a result");
    let (task, checked) = (plan.tasks()[0].to_bytes().to_vec(), results[0].to_bytes());
    let audit = plan.finish(results).expect("an audit");
    assert_eq!(audit.verdict, Verdict::Valid);
    Client { task, checked, ledger, audit }
});

fn task(input: &[u8]) {
    match Task::from_bytes(input) {
        Ok(task) => {
            let again = Task::from_bytes(&task.to_bytes()).expect("it is read again");
            assert!((again.id(), again.size()) == (task.id(), task.size()));
            assert!(again.files().eq(task.files()));
        }
        Err(error) => wording::check_secretless(&error.problem()),
    }
}

fn checked(input: &[u8]) {
    let Ok(bytes) = Checked::from_bytes(input, 7).map(|it| it.to_bytes()) else { return };
    assert_eq!(Checked::from_bytes(&bytes, 0).expect("it is read again").to_bytes(), bytes);
}

fn ledger(input: &[u8]) {
    let (audit, language) = (&CLIENT.audit, Language::English);
    let width = audit.receipt_columns(language).len();
    let _ = audit.receipts(0, &mut Cursor::new(input), language, &mut |row| {
        assert_eq!(row.len(), width);
        Ok(())
    });
}

fn scenario(input: &[u8]) {
    static KEYS: LazyLock<[SigningKey; 2]> =
        LazyLock::new(|| [1, 2].map(|byte| SigningKey::from_bytes(&[byte; 32]).expect("a key")));
    match Scenario::from_json(input).and_then(|scenario| scenario.run(&*KEYS, true, 8)) {
        Ok((export, _)) => drop(Export::from_json(export.to_json().as_bytes()).expect("an export")),
        Err(error) => wording::check_problem(&error.problem()),
    }
}

fn scenario_seeds() -> Vec<Vec<u8>> {
    let line = |number: u8, kind: &str, euros: f64| {
        serde_json::json!({
            "receiptIdentifier": number.to_string(), "dateToUse": "2024-05-14T09:00:00",
            "usedSignatureDevice": number % 2, "signatureDeviceDamaged": number > 1,
            "typeOfReceipt": kind,
            "simplifiedReceipt": {"taxSetNormal": euros, "taxSetErmaessigt1": 0,
                "taxSetErmaessigt2": 0, "taxSetNull": 0, "taxSetBesonders": 0},
        })
    };
    let scenario = serde_json::json!({
        "cashBoxId": "K1", "base64AesKey": *SECRET, "companyID": "U:ATU12345678",
        "numberOfSignatureDevices": 2,
        "cashBoxInstructionList": [line(1, "START_BELEG", 0.0), line(2, "STORNO_BELEG", -12.5)],
    });
    vec![scenario.to_string().into()]
}

fn pairings(input: &[u8]) {
    for pairing in fuzzing::pairings(input).unwrap_or_default() {
        let secret = format!("{:?}", pairing.secret.reveal());
        assert!(!format!("{:?}", pairing.secret).contains(&secret));
    }
}

/// No marker, however damaged, lets a refused PIN be sent again.
fn pin_marker(input: &[u8]) {
    assert_ne!(fuzzing::pin_marker(input), PinRecord::Clear);
}

/// No file passes for two kinds of output, and none for a secret, which is never replaced.
fn output(input: &[u8]) {
    use OutputKind::{Certificate, EscPos, Html, Png, Secret, State, Svg};
    let is = |kind: &OutputKind| fuzzing::is_earlier_output(*kind, input);
    let kinds = [Certificate, OutputKind::Csv, EscPos, Html, Png, State, Svg];
    assert!(kinds.into_iter().filter(is).count() <= 1 && !is(&Secret));
}

fn output_seeds() -> Vec<Vec<u8>> {
    let code = QrCode::of(&audits::till().receipts[0].parse().expect("a receipt")).expect("a code");
    let columns = tillseal_core::verify::columns(InputKind::RksvExport);
    let files = [
        code.to_png(),
        code.to_svg().into(),
        code.to_escpos(),
        (columns.join(";") + ";file").into(),
        CLIENT.audit.html(Language::English).into(),
        seeds::file("examples/cafe/certificate.pem"),
    ];
    files.map(|file| file[..file.len().min(800)].to_vec()).into()
}
