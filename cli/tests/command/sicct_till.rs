//! Tills whose cards sit in a terminal, behind a network that fails.

use serde_json::json;
use tillseal_testkit::Cutter;

use crate::shell::Shell;
use crate::sicct::Running;

const SECRETS: &str = "TILLSEAL_SECRET=135790 TILLSEAL_SICCT_PASSWORD=user";
const SALES: u64 = 25;

/// With a TIM in slot 1 and a signature card in slot 2. Gives the SPEC of a slot.
fn terminal(shell: &Shell) -> (Running, Cutter, impl Fn(u8) -> String) {
    shell.run("insika new-card tim --activated").exits(0);
    shell.run(&format!("{SECRETS} rksv new-card card")).exits(0);
    let (mut terminal, address) = Running::serve(shell, "--slot 1=tim:tim --slot 2=emulated:card");
    let (fingerprint, cutter) = (terminal.next("fingerprint "), Cutter::new(address, 5));
    let address = cutter.address;
    (terminal, cutter, move |slot| {
        format!("sicct://user@{address}/{slot}?fingerprint={fingerprint}")
    })
}

#[test]
fn over_tls_with_cut_connections_no_booking_is_lost_or_doubled() {
    let (counter, insika, rksv) = (Shell::new(), Shell::new(), Shell::new());
    let (_terminal, cutter, spec) = terminal(&counter);
    insika.run(&format!("{SECRETS} insika init j --card {}", spec(1))).exits(0);
    rksv.run(&format!("{SECRETS} rksv init j --id K --signer {}", spec(2))).exits(0);
    let sell = |number| {
        let line = format!("{SECRETS} rksv sale j --normal {number} --request-id {number} --json");
        rksv.run(&line).exits(0).json()["signed"] == true
    };

    let (mut repeats, mut unsigned) = (0, 0);
    for number in 1..=SALES {
        let book =
            format!("{SECRETS} insika book j --item Tea {number} 7 --request-id {number} --json");
        // A handshake takes about 1,300 bytes of these.
        cutter.cut_within(2400);
        let booking = loop {
            match insika.run(&book) {
                ran if ran.code == 0 => break ran.json(),
                ran => assert!(matches!(ran.code, 2 | 5) && repeats < 2000, "{}", ran.err),
            }
            repeats += 1;
        };
        assert_eq!(booking["number"], number, "{booking}");
        cutter.cut_within(6000);
        unsigned += u64::from(!sell(number));
    }
    eprintln!("{} cuts, {repeats} repeated bookings, {unsigned} outage receipts", cutter.cuts());
    assert!(repeats > 0 && (1..SALES).contains(&unsigned));

    cutter.cut_within(0);
    assert!(sell(0));
    let cents = json!(100 * SALES * (SALES + 1) / 2);
    let report = insika.run(&format!("{SECRETS} insika report j --json")).exits(0).json();
    assert_eq!(report["classes"][0]["turnover_cents"], cents);
    let audit = insika.tim_audit(0);
    assert!(audit["verdict"] == "valid" && audit["receipts"].as_u64() > Some(SALES), "{audit}");
    let audit = rksv.verified();
    assert_eq!([&audit["verdict"], &audit["turnover_cents"]], [&json!("valid"), &cents]);
}

#[test]
fn several_tills_take_turns_on_one_signature_card() {
    let counter = Shell::new();
    let (_terminal, _cutter, spec) = terminal(&counter);
    std::thread::scope(|scope| {
        for number in 1..=3 {
            let spec = spec(2);
            scope.spawn(move || {
                let till = Shell::new();
                till.run(&format!("{SECRETS} rksv init j --id K{number} --signer {spec}")).exits(0);
                for _ in 0..8 {
                    let receipt = till
                        .run(&format!("{SECRETS} rksv sale j --normal 1 --json"))
                        .exits(0)
                        .json();
                    assert_eq!(receipt["signed"], true, "{receipt}");
                }
                assert_eq!(till.verified()["turnover_cents"], 800);
            });
        }
    });
}
