//! One pile of customers' receipts against all registers.

use serde_json::json;
use tillseal_testkit::{BASE64URL_NOPAD, Till, qr_text, sha256};

use super::keys::workbook;
use super::{codes, each, input, office, part, put, till};
use crate::pictures::code;
use crate::shell::Shell;

pub(super) fn two_registers() -> (Shell, Till, Till) {
    let (one, two) = (till(1, 6), till(2, 6));
    let shell = office(&[&one, &two]);
    put(&shell, "d/1/dep.json", one.export());
    put(&shell, "d/2/dep.json", two.export());
    std::fs::create_dir(shell.path("p")).unwrap();
    (shell, one, two)
}

pub(super) const AUDIT: &str = "audit d --keys keys --printed p --json";

fn link_hash(jws: &str) -> String {
    BASE64URL_NOPAD.encode(&sha256(qr_text(jws))[..8])
}

#[test]
fn receipts_from_lists_letters_sheets_and_photos_go_to_their_registers() {
    let (shell, one, two) = two_registers();
    let (qr, unknown) = (|till: &Till, at: usize| qr_text(&till.receipts[at]), till(9, 2));
    shell.write("p/list.txt", [qr(&one, 1), qr(&two, 1), qr(&one, 1), qr(&unknown, 2)].join("\n"));
    let letter = format!(
        "{}<p>Beleg: {}</p><p>{} (Linz)</p>",
        "Guten Tag\n".repeat(30),
        qr(&one, 2),
        qr(&two, 2)
    );
    shell.write("p/mail.html", letter).write("p/notes.txt", "Testkäufe im Mai");
    shell.write("p/scanner.xlsx", workbook(&[&["Zeit", "Code"], &["9:00", &qr(&two, 3)]]));
    code(&qr(&unknown, 1)).save(shell.path("p/photo.png")).unwrap();
    let audit = shell.run(AUDIT).exits(3).json();
    assert_eq!(each(&audit["registers"], "verdict"), ["valid", "valid"]);
    assert_eq!(
        (&audit["unknown_registers"], codes(&audit)),
        (&json!(["KASSE-9"]), vec!["sequence.unknown_register"])
    );
    assert_eq!([&audit["printed"]["receipts"], &audit["printed"]["found"]], [7, 5]);
    assert_eq!(audit["printed"]["unknown_registers"][0]["amount_cents"], json!(unknown.total));
    let used = ["p/list.txt", "p/mail.html", "p/scanner.xlsx", "p/photo.png", "p/notes.txt"];
    assert_eq!(
        used.map(|path| &input(&audit, path)["used_as"]),
        ["printed", "printed", "printed", "printed", "other"]
    );
    let text = shell.run("audit d --keys keys --printed p").out;
    assert!(text.split_once("Registers that you were not shown").unwrap().1.contains("KASSE-9"));
}

#[test]
fn a_receipt_that_was_cut_off_makes_only_its_register_invalid() {
    let (shell, _, two) = two_registers();
    put(&shell, "d/2/dep.json", part(&two, ..4));
    shell.write("p/list.txt", qr_text(&two.receipts[5]));
    let audit = shell.run(AUDIT).exits(1).json();
    assert_eq!(each(&audit["registers"], "verdict"), ["valid", "invalid"]);
    assert_eq!(codes(&audit["registers"][1]), ["chain.printed_missing"]);
    let outside = shell.run(&format!("{AUDIT} --to 13.5.2024")).exits(0).json();
    assert_eq!(outside["printed"]["outside_period"], 1);
}

#[test]
fn a_receipt_from_a_part_that_is_missing_or_unread_proves_nothing() {
    let (shell, _, two) = two_registers();
    shell.write("p/list.txt", qr_text(&two.receipts[4]));
    put(&shell, "d/2/dep.json", part(&two, ..3));
    for later in [part(&two, 6..), "Rar!\x1a\x07\0".into()] {
        put(&shell, "d/2/later", later);
        let audit = shell.run(AUDIT).exits(3).json();
        assert!(codes(&audit["registers"][1]).contains(&"chain.printed_unchecked"));
    }
}

#[test]
fn a_link_is_found_by_its_hash_wherever_that_stands() {
    let (shell, mut one, two) = two_registers();
    one.train(500);
    put(&shell, "d/1/dep.json", one.export());
    let hashes = [&one.receipts[1], &two.receipts[2], &one.receipts[7], &two.receipts[3]]
        .map(|jws| link_hash(jws));
    let [fragment, query, training, pictured] = hashes;
    let links = format!(
        "https://bon.example/r/17#{fragment}\nhttps://bon.example?h={query}%3D&l=de\nhttp://bon.example/k1-{training}\n"
    );
    shell.write("p/links.txt", links);
    code(&format!("https://bon.example/{pictured}")).save(shell.path("p/photo.png")).unwrap();
    let audit = shell.run(AUDIT).exits(0).json();
    assert_eq!([&audit["printed"]["receipts"], &audit["printed"]["found"]], [4, 4]);
    assert_eq!(codes(&audit["registers"][0]), ["chain.printed_training"]);

    shell.write(
        "p/links.txt",
        format!("https://bon.example/#{}", link_hash(&till(9, 1).receipts[1])),
    );
    assert_eq!(codes(&shell.run(AUDIT).exits(3).json()), ["chain.printed_link"]);
}

#[test]
fn what_cannot_be_read_is_named_with_what_to_do() {
    let (shell, one, _) = two_registers();
    shell.run(AUDIT).refuses(&["holds none"]);
    shell.write("p/IMG_0001.HEIC", b"\0\0\0\x18ftypheic\0\0\0\0mif1heic");
    let qr = qr_text(&one.receipts[1]);
    shell.write("p/list.txt", format!("{qr}\n{}\n", &qr[..qr.len() - 110]));
    image::GrayImage::from_pixel(40, 40, [200].into()).save(shell.path("p/table.png")).unwrap();
    let audit = shell.run(AUDIT).exits(3).json();
    assert_eq!(codes(&audit), ["format.unread"; 3]);
    assert_eq!(audit["printed"]["found"], 1);
    let note = input(&audit, "p/IMG_0001.HEIC")["note"].as_str().unwrap();
    assert!(note.contains("HEIC") && note.contains("Export it as JPEG"), "{note}");
}

#[test]
fn receipts_inside_the_delivery_are_looked_for_and_a_logo_is_passed_over() {
    let (shell, one, _) = two_registers();
    code(&qr_text(&one.receipts[0])).save(shell.path("d/Startbeleg.png")).unwrap();
    image::GrayImage::from_pixel(40, 40, [200].into()).save(shell.path("d/logo.png")).unwrap();
    // Given as printed, neighbours with a gap between them are no log.
    put(&shell, "d/Belege/a.txt", [0, 1, 2, 4].map(|at| qr_text(&one.receipts[at])).join("\n"));
    let audit = shell.run("audit d --keys keys --printed d/Belege --json").exits(0).json();
    let used =
        ["Startbeleg.png", "logo.png", "Belege/a.txt"].map(|path| &input(&audit, path)["used_as"]);
    assert_eq!(
        (used, &audit["printed"]["found"]),
        ([&json!("printed"), &json!("other"), &json!("printed")], &json!(4))
    );
}

#[test]
fn a_delivered_list_with_gaps_is_a_sample_beside_an_export_and_a_faulty_log_without_one() {
    let (shell, one, _) = two_registers();
    put(&shell, "d/list.txt", [0, 1, 2, 4].map(|at| &*one.receipts[at]).join("\n"));
    let audit = shell.run("audit d --keys keys --json").exits(0).json();
    assert_eq!(input(&audit, "list.txt")["used_as"], "printed");
    std::fs::remove_file(shell.path("d/1/dep.json")).unwrap();
    let audit = shell.run("audit d --keys keys --json").exits(1).json();
    assert_eq!(codes(&audit["registers"][0]), ["chain.broken"]);

    put(&shell, "d/list.txt", one.receipts[..5].join("\n"));
    put(&shell, "d/rest.txt", one.receipts[5..].join("\n"));
    let audit = shell.run("audit d --keys keys --json").exits(0).json();
    assert_eq!([&audit["registers"][0]["receipts"], &audit["printed"]["receipts"]], [7, 0]);
}
