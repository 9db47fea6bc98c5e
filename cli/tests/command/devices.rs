//! A register on real drivers: an emulated card behind pcscd, and SoftHSM.

use std::process::{Child, Stdio};
use std::time::{Duration, Instant};

use serde_json::{Value, json};

use crate::shell::Shell;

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
    fn new(shell: &Shell) -> Self {
        Self(
            shell
                .command(&format!("rksv plug-card card --vpcd {}", setting("VPCD")))
                .stdout(Stdio::null())
                .spawn()
                .unwrap(),
        )
    }
}

impl Drop for Plugged {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

#[test]
#[ignore = "needs scripts/with-pcscd"]
fn through_pcscd_a_pulled_card_gives_outage_receipts_and_its_return_the_collective_one() {
    let shell = Shell::new();
    shell.write("pin", "123456").run("rksv new-card card --secret-file pin").exits(0);
    let card = Plugged::new(&shell);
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
    let (_card, mut last) = (Plugged::new(&shell), Value::Null);
    until(|| {
        last = sale(&shell);
        last["signed"] == true
    });
    assert_eq!(last["preceding"][0]["purposes"], json!(["collective"]));
    assert_eq!(shell.verified()["summary"]["outages"][0]["ended"], true);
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
