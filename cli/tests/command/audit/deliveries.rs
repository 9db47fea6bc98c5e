//! Folders and archives as clients send them.

use serde_json::json;
use tillseal_testkit::{Device, Till, chain_value, edit_payload, export_of, qr_text, sha256};

use super::{assert_registers, codes, each, input, new_till, office, part, put, till};
use crate::archives::{gzip, zip};

#[test]
fn parts_in_any_arrangement_are_grouped_ordered_and_counted_once() {
    let (one, two, ten) = (till(1, 8), till(2, 5), till(10, 3));
    let shell = office(&[&one, &two, &ten]);
    let inner = zip(&[("b.json.gz", gzip(part(&one, 6..))), ("c.json", part(&two, ..2).into())]);
    let mac = b"\0\x05\x16\x07 resource fork".to_vec();
    put(&shell, "d/Filiale/all.zip", zip(&[("inner.zip", inner), ("__MACOSX/._inner.zip", mac)]));
    put(&shell, "d/backup/1.json", part(&one, ..3));
    put(&shell, "d/backup/2.json", part(&one, ..6));
    put(&shell, "d/backup/2 - Kopie.json", part(&one, ..6));
    put(&shell, "d/a.gz", gzip(part(&two, 2..)));
    put(
        &shell,
        "d/0.txt",
        ten.receipts.iter().map(|jws| qr_text(jws) + "\r\n").collect::<String>(),
    );
    let strays: [(&str, &[u8]); 5] = [
        ("Thumbs.db", &[0, 1, 2, 3].repeat(100)),
        ("Handbuch.pdf", b"%PDF-1.4\nnot really\n%%EOF"),
        ("Liesmich.txt", b"Siehe https://example.com/v/dQw4w9WgXcQ"),
        (".gitkeep", b""),
        ("~$Liste.xlsx", &[5, 0].repeat(80)),
    ];
    strays.iter().for_each(|(name, content)| put(&shell, &format!("d/{name}"), content));

    let audit = shell.run("audit d --keys keys --json").exits(0).json();
    assert_registers(&audit, &[&one, &two, &ten]);
    assert_eq!((codes(&audit), &audit["unknown_registers"]), (vec![], &json!([])));
    let member = input(&audit, "Filiale/all.zip/inner.zip/c.json");
    let digest: String = sha256(part(&two, ..2)).iter().map(|byte| format!("{byte:02x}")).collect();
    assert_eq!((&member["used_as"], &member["sha256"]), (&json!("export"), &json!(digest)));
    strays
        .iter()
        .for_each(|(name, _)| assert_eq!(input(&audit, name)["used_as"], "other", "{name}"));
    assert!(each(&audit["inputs"], "sha256").iter().all(|digest| digest.len() == 64));
    assert_eq!(shell.run("audit d --keys keys --json --threads 1").json(), audit);
}

#[test]
fn a_fault_in_one_register_leaves_the_others_valid() {
    let (sound, mut changed, gap) = (till(1, 3), till(2, 4), till(3, 6));
    edit_payload(&mut changed.receipts[2], 5, "0,01");
    let shell = office(&[&sound, &changed, &gap]);
    put(&shell, "d/1.json", sound.export());
    put(&shell, "d/3a.json", part(&gap, ..2));
    put(&shell, "d/3c.json", part(&gap, 4..));
    shell.run("audit d --keys keys").exits(3);
    put(&shell, "d/2.json", changed.export());
    let audit = shell.run("audit d --keys keys --json").exits(1).json();
    assert_eq!(each(&audit["registers"], "verdict"), ["valid", "invalid", "incomplete"]);
    assert_eq!(codes(&audit["registers"][1]), ["signature.invalid"]);
    assert_eq!(codes(&audit["registers"][2]), ["chain.missing_part"]);
}

#[test]
fn what_was_not_read_keeps_the_client_and_the_register_beside_it_from_being_valid() {
    let (one, two) = (till(1, 3), till(2, 3));
    let shell = office(&[&one, &two]);
    put(&shell, "d/A/2024.json", one.export());
    put(&shell, "d/B/2024.json", two.export());
    let deep = (0..4).fold(one.export().into_bytes(), |inner, _| zip(&[("in", inner)]));
    for (name, content) in [("x.7z", &b"7z\xbc\xaf\x27\x1c"[..]), ("x.json", b""), ("x.zip", &deep)]
    {
        put(&shell, &format!("d/{name}"), content);
        let audit = shell.run("audit d --keys keys --json").exits(3).json();
        assert_eq!(codes(&audit), ["format.unread"], "{name}");
        assert_eq!(each(&audit["registers"], "verdict"), ["valid", "valid"]);
        std::fs::rename(shell.path(&format!("d/{name}")), shell.path("d/B/2025")).unwrap();
        let audit = shell.run("audit d --keys keys --json").exits(3).json();
        assert_eq!(each(&audit["registers"], "verdict"), ["valid", "incomplete"]);
        std::fs::remove_file(shell.path("d/B/2025")).unwrap();
    }
}

#[test]
fn a_register_whose_parts_are_all_damaged_is_listed_as_incomplete() {
    let (one, two) = (till(1, 2), till(2, 40));
    let shell = office(&[&one, &two]);
    put(&shell, "d/1.json", one.export());
    for (name, part) in [("d/2a.gz", part(&two, ..20)), ("d/2b.gz", part(&two, 20..))] {
        let packed = gzip(part);
        put(&shell, name, &packed[..packed.len() - 20]);
    }
    let audit = shell.run("audit d --keys keys --json").exits(3).json();
    assert_eq!(each(&audit["registers"], "verdict"), ["valid", "incomplete"]);
    assert_eq!(input(&audit, "2a.gz")["used_as"], "unreadable");
}

#[test]
fn an_empty_export_is_an_idle_period_only_among_one_registers_parts() {
    let (one, two) = (till(1, 2), till(2, 2));
    let shell = office(&[&one, &two]);
    put(&shell, "d/A/1.json", one.export());
    put(&shell, "d/B/1.json", two.export());
    put(&shell, "d/A/2.json", export_of(None, &[]));
    assert_eq!(
        codes(&shell.run("audit d --keys keys --json").exits(0).json()),
        ["format.empty_export"]
    );
    put(&shell, "d/C/1.json", export_of(None, &[]));
    shell.run("audit d --keys keys").exits(3);
}

#[test]
fn two_firms_registers_with_one_id_are_checked_apart_with_their_own_printed_receipts() {
    let one = till(1, 4);
    let mut other = Till { register_id: one.register_id.clone(), ..new_till(2) };
    other.at("2024-05-14T09:00:30").null().sales(8);
    let before_change = part(&other, 3..);
    other.device = Device::new("6b");
    other.sales(2);
    let mut stranger = Till { register_id: one.register_id.clone(), ..new_till(3) };
    stranger.null().sales(1);
    let first_card = Till { device: new_till(2).device, ..other.clone() };
    let shell = office(&[&one, &first_card, &other]);
    put(&shell, "d/A/1.json", part(&one, ..3));
    put(&shell, "d/A/2.json", part(&one, 3..));
    put(&shell, "d/B/1.json", part(&first_card, ..3));
    put(&shell, "d/B/2.json", before_change);
    put(&shell, "d/B/3.json", part(&other, 9..));
    let pile = [&one.receipts[2], &other.receipts[2], &other.receipts[10]].map(|jws| qr_text(jws));
    put(&shell, "pile.txt", pile.join("\n"));

    let audit = shell.run("audit d --keys keys --printed pile.txt --json").exits(0).json();
    assert_registers(&audit, &[&one, &other]);
    assert_eq!(each(&audit["registers"], "name"), ["KASSE-1 (A/1.json)", "KASSE-1 (B/1.json)"]);
    assert_eq!((codes(&audit), &audit["printed"]["found"]), (vec!["sequence.same_id"], &json!(3)));
    put(&shell, "pile.txt", qr_text(&stranger.receipts[1]));
    let audit = shell.run("audit d --keys keys --printed pile.txt --json").exits(3).json();
    assert_eq!(audit["unknown_registers"], json!(["KASSE-1"]));
}

#[test]
fn a_history_that_was_rewritten_with_the_same_card_is_no_second_register() {
    let (honest, mut rewritten) = (till(1, 5), till(1, 2));
    rewritten.sale(1).sales(2);
    let shell = office(&[&honest]);
    put(&shell, "d/old.json", honest.export());
    put(&shell, "d/new.json", rewritten.export());
    let audit = shell.run("audit d --keys keys --json").exits(1).json();
    assert_eq!(each(&audit["registers"], "register_id"), ["KASSE-1"]);
    assert_eq!(codes(&audit["registers"][0]), ["chain.rewritten"]);
}

fn closed_till(number: u8, firm: &str, follows: Option<&Till>) -> Till {
    let mut till = Till { device: Device::new(&format!("U:{firm}-K{number}")), ..new_till(number) };
    till.sale_with(0, |draft| {
        follows.into_iter().for_each(|it| draft.chain = chain_value(&it.receipts[0]))
    });
    till.sales(2);
    till
}

#[test]
fn a_closed_systems_start_receipt_may_chain_to_that_of_another_register() {
    let first = closed_till(1, "ATU12345678", None);
    let second = closed_till(2, "ATU12345678", Some(&first));
    let third = closed_till(3, "ATU12345678", Some(&second));
    let foreign = closed_till(4, "ATU87654321", Some(&first));
    let shell = office(&[&first, &second, &third, &foreign]);
    for till in [&first, &second, &third, &foreign] {
        put(&shell, &till.register_id, till.export());
    }
    let audit = shell.run("audit KASSE-3 KASSE-2 KASSE-1 --keys keys --json").exits(0).json();
    assert_registers(&audit, &[&first, &second, &third]);
    assert_eq!(each(&audit["registers"][2]["findings"], "code"), ["start.closed_system"]);
    shell.run("audit KASSE-3 KASSE-1 --keys keys").exits(3);
    let audit = shell.run("audit KASSE-4 KASSE-1 --keys keys --json").exits(3).json();
    assert!(codes(&audit).contains(&"certificate.several_firms"));
}

#[test]
fn a_tim_is_audited_beside_rksv_registers_and_their_options() {
    let (shell, till) = (crate::insika_verify::shop(), till(1, 2));
    put(
        &shell,
        "d/taxi.zip",
        zip(&[("export.xml", shell.read("export.xml")), ("dep.json", till.export())]),
    );
    shell.write("keys.json", till.keys()).write("pile.txt", qr_text(&till.receipts[1]));
    let audit = shell
        .run("audit d --keys keys.json --cert tim.der --printed pile.txt --json")
        .exits(0)
        .json();
    assert_eq!(each(&audit["registers"], "kind"), ["rksv-export", "insika"]);
    assert_eq!(audit["registers"][1]["receipts"], 5);
}

#[cfg(target_os = "linux")]
#[test]
fn links_pipes_and_odd_names_neither_hang_nor_lead_out_of_the_delivery() {
    use std::os::unix::ffi::OsStrExt;
    use std::os::unix::fs::symlink;

    let (one, other_client) = (till(1, 2), till(2, 2));
    let shell = office(&[&one]);
    put(&shell, "other/dep.json", other_client.export());
    std::fs::create_dir_all(shell.path("d/sub")).unwrap();
    let latin = std::ffi::OsStr::from_bytes(b"B\xfcro\n.json");
    std::fs::write(shell.path("d/sub").join(latin), one.export()).unwrap();
    for (target, link) in [("..", "d/sub/loop"), ("..", "d/up"), ("self", "d/self")] {
        symlink(target, shell.path(link)).unwrap();
    }
    assert!(
        std::process::Command::new("mkfifo").arg(shell.path("d/pipe")).status().unwrap().success()
    );
    let audit = shell.run("audit d --keys keys --json").exits(0).json();
    assert_registers(&audit, &[&one]);
    assert_eq!(input(&audit, "sub/B\u{fffd}ro\n.json")["used_as"], "export");
    shell.run("audit d/pipe").refuses(&["pipe"]);

    symlink("../other", shell.path("d/elsewhere")).unwrap();
    symlink("gone.json", shell.path("d/dangling")).unwrap();
    let audit = shell.run("audit d --keys keys --json").exits(3).json();
    assert_registers(&audit, &[&one]);
    assert_eq!(
        [&input(&audit, "elsewhere")["used_as"], &input(&audit, "dangling")["used_as"]],
        ["unreadable"; 2]
    );
}

#[test]
fn a_delivery_without_an_export_is_refused() {
    let shell = office(&[&till(1, 0)]);
    put(&shell, "d/dep.rar", b"Rar!\x1a\x07\0");
    shell.run("audit d").refuses(&["No export", "dep.rar", "gzip and zip"]);
    shell.run("audit nowhere").refuses(&["nowhere"]);
    assert_eq!(shell.run("audit keys --json").exits(2).json()["error"]["code"], "input.no_export");
}
