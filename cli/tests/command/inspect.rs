//! `inspect`.

use tillseal_testkit::{BASE64, Till, chain_value, qr_text};

use crate::shell::Shell;

#[test]
fn a_receipt_is_explained_field_by_field() {
    let mut till = Till::with_sales(0);
    let (jws, shell) = (till.sale(123_456).receipts[1].clone(), Shell::with(&till));
    let text = shell.run(&format!("inspect {jws} --keys keys.json")).exits(0).out;
    for word in [
        "standard receipt for 1,234.56 EUR, as a JWS",
        "A-Trust",
        "decrypted 1,234.56 EUR",
        &qr_text(&jws),
        "not checked",
    ] {
        assert!(text.contains(word), "{word}: {text}");
    }
    let found = shell.pipe(qr_text(&jws), "inspect --json").exits(0).json();
    assert_eq!(
        [&found["form"], &found["jws"], &found["next_chain"]],
        ["qr", &jws, &chain_value(&jws)]
    );
    assert_eq!([&found["fields"][4]["name"], &found["fields"][4]["value"]], ["normal", "1234,56"]);
    shell.write("wrong.key", BASE64.encode(&[1; 32]));
    assert!(
        shell
            .run(&format!("inspect {jws} --aes-key-file wrong.key"))
            .out
            .contains("key is probably wrong")
    );
}

#[test]
fn a_list_converts_from_form_to_form() {
    let till = Till::with_sales(2);
    let shell = Shell::new();
    let ocr = shell.pipe(till.receipts.join("\n"), "inspect - --to ocr").exits(0).out;
    let qr = shell.write("ocr.txt", ocr).run("inspect ocr.txt --to qr").exits(0).out;
    assert_eq!(qr, till.receipts.iter().map(|jws| qr_text(jws) + "\n").collect::<String>());
    assert_eq!(shell.pipe(qr, "inspect --to jws").out, till.receipts.join("\n") + "\n");
}

#[test]
fn a_faulty_receipt_is_explained_but_not_converted() {
    let till = Till::with_sales(1);
    let (shell, faulty) = (Shell::with(&till), qr_text(&till.receipts[1]).replacen("0,00", "0", 1));
    let text = shell.run(&format!("inspect {faulty}")).exits(1).out;
    assert!(text.contains("KASSE-1") && text.contains("format.amount"), "{text}");
    let converted = shell.run(&format!("inspect {faulty} --to jws")).exits(1);
    assert!(converted.out.is_empty() && converted.err.contains("Betrag-Satz"));
    shell.run("inspect dep.json").refuses(&["tillseal verify"]);
}
