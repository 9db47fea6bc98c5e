//! Tills on real drivers: emulated cards in files and behind pcscd, and SoftHSM.

use std::process::{Child, Stdio};
use std::time::{Duration, Instant};

use serde_json::{Value, json};

use crate::shell::Shell;

/// There is one virtual reader.
static READER: std::sync::Mutex<()> = std::sync::Mutex::new(());

fn setting(name: &str) -> String {
    std::env::var(format!("TILLSEAL_TEST_{name}")).expect("the script sets it")
}

fn sale(shell: &Shell) -> Value {
    shell.run("rksv sale j --normal 1 --secret-file pin --json").exits(0).json()
}

/// pcscd takes a moment to notice a card.
fn until(mut holds: impl FnMut() -> bool) {
    let started = Instant::now();
    while !holds() {
        assert!(started.elapsed() < Duration::from_secs(30));
        std::thread::sleep(Duration::from_millis(100));
    }
}

/// Dropping it pulls the card.
struct Plugged(Child);

impl Plugged {
    fn new(shell: &Shell, standard: &str) -> Self {
        Self(
            shell
                .command(&format!("{standard} plug-card card --vpcd {}", setting("VPCD")))
                .stdout(Stdio::null())
                .spawn()
                .unwrap(),
        )
    }
}

impl Drop for Plugged {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
        // pcscd looks every 400 ms, and must see this card leave before the next one comes.
        std::thread::sleep(Duration::from_millis(700));
    }
}

#[test]
#[ignore = "needs scripts/with-pcscd"]
fn through_pcscd_a_pulled_card_gives_outage_receipts_and_its_return_the_collective_one() {
    let (_reader, shell) = (READER.lock(), Shell::new());
    shell.write("pin", "123456").run("rksv new-card card --secret-file pin").exits(0);
    let card = Plugged::new(&shell, "rksv");
    until(|| shell.run("rksv init j --id K --signer pcsc: --secret-file pin").code == 0);
    assert_eq!(sale(&shell)["signed"], true);
    drop(card);
    for _ in 0..2 {
        let unsigned = sale(&shell);
        assert_eq!(
            [&unsigned["print"], &unsigned["failures"][0]["code"]],
            [&json!(["Sicherheitseinrichtung ausgefallen"]), &json!("signer.unreachable")]
        );
    }
    let (_card, mut last) = (Plugged::new(&shell, "rksv"), Value::Null);
    until(|| {
        last = sale(&shell);
        last["signed"] == true
    });
    assert_eq!(last["preceding"][0]["purposes"], json!(["collective"]));
    assert_eq!(shell.verified()["summary"]["outages"][0]["ended"], true);
}

#[test]
#[ignore = "needs scripts/with-pcscd"]
fn through_pcscd_a_tim_books_and_reports_at_extended_length() {
    let (_reader, shell) = (READER.lock(), Shell::new());
    shell.run("insika new-card card").exits(0);
    let _card = Plugged::new(&shell, "insika");
    until(|| shell.run("insika init j --card pcsc:").code == 0);
    shell.run("TILLSEAL_SECRET=123456 insika activate j").exits(0);
    let item = |class, euros| json!({"name": "x", "price": euros, "vat": format!("{class}:19"), "third_party": true});
    let items: Vec<_> =
        (1..=6).flat_map(|class| [item(class, 900_000_000), item(class, -100_000_000)]).collect();
    shell.write("items", json!(items).to_string());
    let is_long = |record: &Value, side: &str| record[side].as_str().unwrap().len() > 2 * 256;
    for flag in ["--net", "--training", "--delivery-note"] {
        let line = format!("insika book j --items items --operator sixteencharacter {flag} --json");
        assert!(is_long(&shell.run(&line).exits(0).json(), "request"));
    }
    // The reader still powers the card.
    shell.run("insika fault card refuse 98FF").exits(0);
    shell.run("insika report j").refuses(&["98FF"]);
    assert!(is_long(&shell.run("insika report j --json").exits(0).json(), "response"));
    assert_eq!(shell.tim_audit(0)["receipts"], 5);
}

#[test]
#[ignore = "needs scripts/with-softhsm"]
fn through_softhsm_a_missing_token_gives_outage_receipts_and_its_return_the_collective_one() {
    let shell = Shell::new();
    shell.write("pin", setting("PKCS11_PIN"));
    shell
        .run(&format!(
            "rksv init j --id K --signer {} --provider AT1 --secret-file pin",
            setting("PKCS11_SPEC")
        ))
        .exits(0);
    assert_eq!(sale(&shell)["signed"], true);
    let (tokens, away) = (setting("PKCS11_TOKENS"), setting("PKCS11_TOKENS") + ".away");
    std::fs::rename(&tokens, &away).unwrap();
    assert_eq!(sale(&shell)["signed"], false);
    std::fs::rename(&away, &tokens).unwrap();
    assert_eq!(sale(&shell)["preceding"][0]["purposes"], json!(["collective"]));
    assert_eq!(shell.verified()["receipts"], 5);
}

#[test]
fn twenty_four_processes_wait_once_for_a_card_that_hangs() {
    let shell = Shell::new();
    shell.write("pin", "123456").run("rksv new-card card --secret-file pin").exits(0);
    shell.run("rksv init j --id K --signer emulated:card --secret-file pin").exits(0);
    let held = std::fs::File::open(shell.path("card.lock")).unwrap();
    held.lock().unwrap();
    let sales: Vec<Value> = std::thread::scope(|scope| {
        let tills: Vec<_> = (0..24).map(|_| scope.spawn(|| sale(&shell))).collect();
        tills.into_iter().map(|till| till.join().unwrap()).collect()
    });
    let waited_long = |sale: &&Value| {
        let message = sale["failures"][0]["message"].as_str().unwrap();
        !message.contains("last tried") && !message.contains("500ms")
    };
    assert!(sales.iter().all(|sale| sale["signed"] == false));
    assert_eq!(sales.iter().filter(waited_long).count(), 1);
    drop(held);
    until(|| sale(&shell)["preceding"][0]["purposes"] == json!(["collective"]));
    assert_eq!(shell.verified()["summary"]["outages"][0]["ended"], true);
}
