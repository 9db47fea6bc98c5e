//! GET STATUS, SET STATUS and the firmware download (SICCT 5.15, 5.16, 5.23 to 5.25).

use tillseal_core::crypto::SigningKey;
use tillseal_core::sicct::{Firmware, TerminalOutput, Unit};
use tillseal_testkit::sha256;

use crate::rig::{ADMIN, Rig, USER, bytes, frame, hex, sized};

const INIT: &str = "8024000000";
const FINISH: &str = "8026000000";
const LIMITS: &str = "7307 04010A 04028000 9000";

#[test]
fn get_status_serves_each_object_from_its_unit() {
    let mut rig = Rig::with(|config| {
        config.equipment.character_sets.truncate(2);
        config.equipment.units.extend([0x1000, 0x1001].map(Unit::new));
    });
    rig = rig.logged_in(USER);
    rig.expect_all(&[
        ("80120100", "9001"),
        ("8013004600", &format!("460F {} 9000", hex(b"ZZTSL0121 0100 "))),
        ("8013008000", "8003 150300 9000"),
        ("8013028000", "8001 03 9000"),
        ("80130081 000000", "810E 0001 0002 0003 1000 1001 4000 5000 9000"),
        ("8013006300", "6319 810E 0001000200031000100140005000 8003150300 0402FFFF 9000"),
        ("8013016600", "6619 800100 810100 820100 830101 840143 850100 860100 8702FFF5 9000"),
        ("8013406700", "6715 800118 810104 820100 830100 840131 850100 850101 9000"),
        ("8013408500", "850100 850101 9000"),
        ("8013506A00", "6A15 80010A 810100 820101 830101 840100 850101 860100 9000"),
        ("8013106400", "6403 020101 9000"),
        ("8013118300", "830100 9000"),
        ("8013FFFF 06 84020002 A100 00", &format!("A10C 130A {} 9000", hex(b"ICC SLOT 2"))),
        ("80130080", "6C00"),
        ("8013008002", "6C00"),
        ("80130080 02 A100 00", "6700"),
        ("8013014600", "6A00"),
        ("8013004700", "6A00"),
        ("8013048000", "6A00"),
        ("801300FF 02 4700 00", "6A80"),
        ("801300FF 03 A10100 00", "6A80"),
        ("801300FF00", "6A88"),
        ("8013FF6600", "6A88"),
    ]);
}

#[test]
fn set_status_names_a_unit() {
    let mut rig = Rig::connected().logged_in(ADMIN);
    rig.expect_all(&[
        ("802301FF 07 A105 130354494D", "9000"),
        ("801301A100", "A105 130354494D 9000"),
        ("8023FF00 06 84020001 A100", "9000"),
        ("801301A100", "A102 1300 9000"),
        ("802301FF", "6700"),
        ("802301FF 02 A100 00", "6C00"),
        ("80230101 02 A100", "6A00"),
        ("802301FF 05 A103 13011B", "6A80"),
        (&format!("802301FF 25 A123 1321 {}", "41".repeat(33)), "6A80"),
        ("8023FFFF 04 84020001", "6A88"),
    ]);
    let names = ["TIM", ""].map(|name| TerminalOutput::Renamed(Unit::slot(1), name.into()));
    assert_eq!(rig.others, names);
}

fn key(byte: u8) -> SigningKey {
    SigningKey::from_bytes(&[byte; 32]).unwrap()
}

/// Format 1, put together as the reference describes it.
fn image(signer: u8) -> Vec<u8> {
    let signed = b"TSFW\x010207 new code";
    [&signed[..], &key(signer).sign(&sha256(signed))].concat()
}

fn administrator() -> Rig {
    Rig::with(|config| config.firmware_key = Some(key(1).public_key())).logged_in(ADMIN)
}

fn data(block: &[u8]) -> String {
    format!("80250000 {} 00", sized(&format!("73{}", sized(&hex(block)))))
}

fn download(rig: &mut Rig, image: &[u8]) -> String {
    rig.expect(INIT, LIMITS);
    image.chunks(30).for_each(|block| rig.expect(&data(block), LIMITS));
    rig.ask(FINISH)
}

fn version(rig: &mut Rig) -> String {
    String::from_utf8(bytes(&rig.ask("8013004600"))[12..17].into()).unwrap()
}

#[test]
fn a_signed_image_counts_once_it_is_whole() {
    let mut rig = administrator();
    rig.expect("80120100", "9001");
    assert_eq!(download(&mut rig, &image(1)), "73060401000401009000");
    assert_eq!((&*version(&mut rig), &*rig.jobs[1]), ("0207 ", "1 off"));
    let [TerminalOutput::Firmware(firmware)] = &rig.others[..] else { panic!() };
    assert_eq!((&*firmware.version, &*firmware.payload), ("0207", &b"new code"[..]));
    assert_eq!(Firmware::seal("0207", b"new code", &key(1)).unwrap(), image(1));
}

#[test]
fn any_other_image_changes_nothing() {
    let mut rig = administrator();
    let mut changed = image(1);
    changed[12] ^= 1;
    for bad in [image(2), changed, image(1)[..70].into(), vec![]] {
        assert_eq!(download(&mut rig, &bad), "6400");
    }
    assert_eq!((&*version(&mut rig), rig.others.len()), ("0100 ", 0));
    assert_eq!(download(&mut Rig::connected().logged_in(ADMIN), &image(1)), "6400");
}

#[test]
fn a_download_allows_nothing_else_and_does_not_last_for_ever() {
    let mut rig = administrator();
    rig.expect_all(&[
        (&data(b"x"), "6900"),
        (FINISH, "6900"),
        ("80240000", "6C00"),
        ("8024000002", "6C00"),
        ("8024000100", "6A00"),
        ("80240000 01 00 00", "6700"),
        (INIT, LIMITS),
        (INIT, "6200"),
        ("80120100", "6900"),
        ("8025000000", "6700"),
        ("80250000 02 7300", "6C00"),
        ("80250100 02 7300 00", "6A00"),
        ("80260000", "6C00"),
        ("8026000100", "6A00"),
        (&format!("80250000 008005 73828001 {} 0000", "00".repeat(0x8001)), "6700"),
    ]);
    rig.me = rig.terminal.connect(None, rig.now).unwrap();
    rig.expect(USER, "6941");
    rig.wait(30);
    rig.logged_in(USER).expect("80120100", "9001");
}

#[test]
fn a_download_does_not_start_under_another_clients_feet() {
    let mut rig = Rig::active();
    rig.join(None, ADMIN);
    rig.expect(INIT, "6900");
}

#[test]
fn an_image_beyond_sixteen_mebibytes_is_a_memory_failure() {
    let mut rig = administrator();
    rig.expect(INIT, LIMITS);
    let block =
        frame(0x6b, 0, 0, &format!("80250000 008004 73828000 {} 0000", "00".repeat(0x8000)));
    (0..512).for_each(|_| rig.write(&block));
    assert!(rig.received().last().unwrap().body.ends_with("9000"));
    rig.expect_all(&[(&data(b"x"), "6501"), (FINISH, "6900")]);
}
