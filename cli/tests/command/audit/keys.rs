//! Key files, key lists, and keys that lie in the delivery.

use tillseal_testkit::Till;

use super::{aes, assert_registers, codes, each, input, office, put, till};
use crate::archives::zip;
use crate::shell::Shell;

fn two_registers() -> (Shell, Till, Till) {
    let (shell, one, two) = (Shell::new(), till(1, 3), till(2, 3));
    put(&shell, "d/1.json", one.export());
    put(&shell, "d/2.json", two.export());
    (shell, one, two)
}

/// The least that ECMA-376 asks of a workbook with one sheet.
pub(super) fn workbook(rows: &[&[&str]]) -> Vec<u8> {
    const SCHEMAS: &str = "http://schemas.openxmlformats.org";
    let relation = |kind: &str, target: &str| {
        format!(
            r#"<Relationships xmlns="{SCHEMAS}/package/2006/relationships"><Relationship Id="r1" Type="{SCHEMAS}/officeDocument/2006/relationships/{kind}" Target="{target}"/></Relationships>"#
        )
    };
    let cell = |text: &&str| format!(r#"<c t="inlineStr"><is><t>{text}</t></is></c>"#);
    let rows: String = rows
        .iter()
        .map(|row| format!("<row>{}</row>", row.iter().map(cell).collect::<String>()))
        .collect();
    let main = format!(
        r#"xmlns="{SCHEMAS}/spreadsheetml/2006/main" xmlns:r="{SCHEMAS}/officeDocument/2006/relationships""#
    );
    zip(&[
        (
            "[Content_Types].xml",
            format!(r#"<Types xmlns="{SCHEMAS}/package/2006/content-types"/>"#),
        ),
        ("_rels/.rels", relation("officeDocument", "xl/workbook.xml")),
        ("xl/_rels/workbook.xml.rels", relation("worksheet", "worksheets/sheet1.xml")),
        (
            "xl/workbook.xml",
            format!(
                r#"<workbook {main}><sheets><sheet name="A" sheetId="1" r:id="r1"/></sheets></workbook>"#
            ),
        ),
        (
            "xl/worksheets/sheet1.xml",
            format!("<worksheet {main}><sheetData>{rows}</sheetData></worksheet>"),
        ),
    ])
}

#[test]
fn a_list_is_read_as_an_office_saves_it_and_its_keys_are_matched_by_trial() {
    let (shell, one, two) = two_registers();
    let (first, second) = (aes(&one), aes(&two));
    let hex: String = two.aes_key.iter().map(|byte| format!("{byte:02X}")).collect();
    let text = format!("Kassen-ID;Schlüssel\r\nKASSE-1;{first}\r\n\r\nKASSE-2;\"{second}\";\r\n");
    let lists = [
        text.chars().map(|c| c as u8).collect(),
        format!("\u{feff}{}", text.replace(';', "\t"))
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect(),
        format!("{first},KASSE-2\n{hex},KASSE-1\n").into_bytes(),
        workbook(&[
            &["Bäckerei"],
            &["Ort", "Kasse", "AES"],
            &["Linz", "1", &first],
            &["", "2", &second],
        ]),
    ];
    for list in lists {
        shell.write("list", list);
        let ran = shell.run("audit d --keys list --trust-export-certs --json").exits(0);
        assert!(!ran.out.contains(&first[..20]) && !ran.out.contains(&hex[..20]));
        assert_registers(&ran.json(), &[&one, &two]);
        assert_eq!(input(&ran.json(), "list")["used_as"], "keys");
        assert_eq!(codes(&ran.json()), [""; 0]);
    }
}

#[test]
fn a_row_without_a_key_and_a_key_without_a_register_are_named() {
    let (shell, one, _) = two_registers();
    shell.write(
        "list.csv",
        format!("KASSE-1;{}\nKASSE-2;#NAME?\nKASSE-9;{}\n", aes(&one), aes(&till(9, 0))),
    );
    let audit = shell.run("audit d --keys list.csv --trust-export-certs --json").exits(3).json();
    assert_eq!(codes(&audit), ["key.list_row", "key.no_register"]);
    let messages = each(&audit["findings"], "message");
    assert!(messages[0].contains("Row 2") && messages[1].contains("row 3"), "{messages:?}");
    assert_eq!(each(&audit["registers"], "verdict"), ["valid", "incomplete"]);
    assert_eq!(codes(&audit["registers"][1]), ["key.aes_missing"]);
}

#[test]
fn aes_keys_in_the_delivery_are_used_and_its_certificates_need_vouching() {
    let (shell, one, two) = two_registers();
    put(&shell, "d/k/container.zip", zip(&[("keys.json", one.keys())]));
    put(&shell, "d/k/Schlüssel.xlsx", workbook(&[&["KASSE-2", &aes(&two)]]));
    put(&shell, "d/k/2.der", two.device.certificate());
    put(&shell, "d/SHA256SUMS", format!("{}  1.json\n", "0123456789abcdef".repeat(4)));
    let audit = shell.run("audit d --json").exits(3).json();
    assert_registers(&audit, &[&one, &two]);
    for register in audit["registers"].as_array().unwrap() {
        assert_eq!(codes(register), ["key.unvouched"]);
        assert!(each(&register["findings"], "code").contains(&"key.aes_delivered"));
    }
    let paths = ["k/container.zip/keys.json", "k/Schlüssel.xlsx", "k/2.der", "SHA256SUMS"];
    assert_eq!(
        paths.map(|path| &input(&audit, path)["used_as"]),
        ["keys", "keys", "other", "other"]
    );
    assert_eq!(each(&audit["findings"], "code"), ["key.delivered"]);
    assert!(
        shell.run("audit d --trust-export-certs").exits(0).out.contains("found in the delivery")
    );
    for keys in ["d", "./d/k/", "d/k/container.zip --cert d/k/2.der"] {
        let vouched = shell.run(&format!("audit d --keys {keys} --json")).exits(0).json();
        assert_eq!(each(&vouched["inputs"], "path"), each(&audit["inputs"], "path"));
    }
}

#[test]
fn a_wrongly_made_counter_is_an_error_however_many_other_keys_come_first() {
    let mut faulty = super::new_till(99);
    for cents in [0, 100, 250, 75] {
        let plain = (faulty.total as i64 + cents).to_le_bytes();
        let counter = faulty.next_counter(&plain);
        faulty.sale_with(cents, |draft| draft.counter = Some(counter));
    }
    let (shell, other) = (office(&[&faulty]), till(1, 1));
    put(&shell, "d/faulty.json", faulty.export());
    put(&shell, "d/other.json", other.export());
    shell.write("list.csv", (1..30).map(|number| aes(&till(number, 0)) + "\n").collect::<String>());
    let alone = shell.run("verify d/faulty.json --keys keys/0.json --json").exits(1).json();
    let audit = shell
        .run("audit d --keys list.csv --keys keys --trust-export-certs --json")
        .exits(1)
        .json();
    assert_eq!(codes(&audit["registers"][1]), codes(&alone));
}

#[test]
fn what_is_passed_as_keys_must_hold_some() {
    let (shell, one, _) = two_registers();
    shell
        .write("list.csv", "Kasse;Schlüssel\nKASSE-1;folgt\n")
        .write("cut.json", &one.keys()[..100]);
    put(&shell, "empty/readme.txt", "Nothing here");
    shell.run("audit d --keys list.csv").refuses(&["list.csv", "holds none"]);
    shell.run("audit d --keys cut.json").refuses(&["cut.json", "key file"]);
    shell.run("audit d --keys empty").refuses(&["holds none"]);
    shell.run("audit d --keys d/1.json").refuses(&["holds none"]);
    let ran = shell.run(&format!("audit d --keys {}", aes(&one))).exits(2);
    assert!(!ran.err.contains(&aes(&one)));
}

#[test]
fn long_lists_of_digests_do_not_crowd_out_the_keys() {
    let (shell, one, two) = two_registers();
    let digests = |from: u32| (from..from + 999).map(|number| format!("{number:064x};dep.json\n"));
    put(&shell, "d/a.csv", digests(0).collect::<String>());
    put(&shell, "d/b.csv", digests(999).collect::<String>());
    put(&shell, "d/z.txt", aes(&one));
    shell.write("keys.json", two.keys());
    let audit = shell.run("audit d --keys keys.json --trust-export-certs --json").exits(0).json();
    assert_registers(&audit, &[&one, &two]);
}
