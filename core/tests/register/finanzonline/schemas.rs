//! Every kind of request, and every answer of the emulator, against the ministry's schemas.

use std::collections::BTreeSet;
use std::io::Write;
use std::process::{Command, Stdio};

use tillseal_core::rksv::finanzonline::{Mode, Query};
use tillseal_core::rksv::register::{DeviceKind, Request};
use tillseal_testkit::{Device, reference_data};

use super::{KEY_1, Office, session, shop_of};
use crate::shop::{Shop, device_as, sale, unplugged};

fn whole_life(office: &mut Office, id: &str, [first, second]: [&str; 2], kind: DeviceKind) {
    let mut shop = shop_of(id, first);
    assert!(office.run(&mut shop).is_complete());
    shop.failing(unplugged()).at("2024-06-01T10:00:00").book(&sale(1));
    shop.failing(None).at("2024-06-05T10:00:00").book(&sale(1));
    shop.book(&Request::yearly());
    let (mut state, next) = (shop.state(), Device::new(second));
    state.note_devices(&[(device_as(&next, true), kind)], shop.now);
    state.retire_at(&first.parse().unwrap(), shop.now);
    (shop.state, shop.signers) = (state.to_json(), vec![(next, None)]);
    shop.book(&Request::closing());
    assert!(office.run(&mut shop).is_complete());
    assert_eq!(shop.due(), ["save-copy"]);
}

#[test]
fn every_request_and_every_emulated_answer_is_valid() {
    let mut office = Office::default();
    whole_life(&mut office, "Kasse <1> & \"Söhne\"", ["5ae957ba", "77"], DeviceKind::Service);
    whole_life(&mut office, &"ü".repeat(50), ["1a", "1b"], DeviceKind::OwnHsm);
    whole_life(&mut office, "K3", [KEY_1, "G:9110012345678-ABCDEFGH10"], DeviceKind::OwnHsm);
    whole_life(&mut office, "K4", ["S:123456789-1", "S:123456789-2"], DeviceKind::Software);
    let mut trial = Shop::started();
    assert!(office.run_in(Mode::Test, &mut trial).unwrap().is_complete());
    let mut session = session(Mode::Test);
    let again = Query::Receipt(Box::new(trial.receipts[0].parse().unwrap()));
    let answer = loop {
        let delivery = office.post(&session.ask(&again, trial.now).unwrap(), trial.now);
        if let Some(answer) = session.receive(delivery).unwrap() {
            break answer;
        }
    };
    assert_eq!(answer.code(), "43", "a start receipt passes only once");

    let operations: BTreeSet<_> = office.log.iter().filter_map(|it| it.split(' ').next()).collect();
    assert_eq!(operations.len(), 14, "all but the end of a register's outage: {operations:?}");
    let wire = office.wire.concat();
    for part in [
        "<zertifikatsseriennummer hex=\"true\">5ae957ba<",
        "<beginn_ausfall>2024-06-01T10:00:00+02:00<",
        "<ende_ausfall>2024-06-05T10:00:00+02:00<",
        "<art_se>SIGNATURKARTE</art_se><vda_id>AT1<",
        "<art_se>HSM_DIENSTLEISTER<",
        "<art_ob>GLN</art_ob><ob>9110012345678</ob><zusatz_ob>ABCDEFGH10</zusatz_ob><art_se_ggs>EIGENES_HSM<",
    ] {
        assert!(wire.contains(part), "{part}");
    }

    let Some(folder) = reference_data("finanzonline") else { return };
    for message in office.wire.iter().collect::<BTreeSet<_>>() {
        let payload = message.split_once("<soap:Body>").unwrap().1.split("</soap:Body>").next();
        let schema =
            if message.contains("/fon/ws/session") { "session.xsd" } else { "regKasseWs.xsd" };
        let mut xmllint = Command::new("xmllint");
        xmllint.args(["--noout", "--nonet", "--schema"]).arg(folder.join(schema)).arg("-");
        let mut child =
            xmllint.stdin(Stdio::piped()).stderr(Stdio::piped()).spawn().expect("xmllint");
        child.stdin.take().unwrap().write_all(payload.unwrap().as_bytes()).unwrap();
        let output = child.wait_with_output().unwrap();
        assert!(output.status.success(), "{message}\n{}", String::from_utf8_lossy(&output.stderr));
    }
}
