//! `tillseal insika`, and `inspect` on a TIM's messages.

use std::process::Command;

use data_encoding::HEXUPPER;
use serde_json::{Value, json};

use crate::shell::Shell;

impl Shell {
    /// With the activated TIM `card` and its journal `j`. `flags` go to `new-card`.
    pub(crate) fn with_tim(flags: &str) -> Self {
        let shell = Self::new();
        shell.run(format!("insika new-card card --activated {flags}").trim_end()).exits(0);
        shell.run("insika init j --card tim:card").exits(0);
        shell
    }

    /// The report on the export of `j`.
    #[track_caller]
    pub(crate) fn tim_audit(&self, code: i32) -> Value {
        self.run("insika export j --out export.xml").exits(0);
        self.run("insika certificate j --out tim.pem").exits(0);
        self.run("verify export.xml --cert tim.pem --json").exits(code).json()
    }
}

#[test]
fn a_card_goes_from_delivery_to_deactivation() {
    let shell = Shell::new();
    shell.write("pin", "004711\r\n").write("wrong", "123456").write("data", "any bytes");
    shell.run("insika new-card card --taxpayer DE<&>1 --number 3 --secret-file pin").exits(0);
    shell.run("insika new-card card").refuses(&["exists already"]);
    assert!(shell.run("insika init j --card tim:card").exits(0).out.contains("insika activate j"));
    shell.run("insika book j --item Tea 1 7").refuses(&["9841", "not yet activated"]);
    shell.run("insika activate j").refuses(&["--secret-file"]);
    shell.run("TILLSEAL_SECRET=12a456 insika activate j").refuses(&["six digits"]);
    shell.run("insika activate j --secret-file wrong").refuses(&["63CF", "15"]);
    let activation = shell.run("insika activate j --secret-file pin --json").exits(0).json();
    assert_eq!([&activation["tim"], &activation["life_cycle"]], ["DE<&>1-3", "activated"]);
    assert!(!activation.to_string().contains("303034373131"));

    let booking = shell
        .run("insika book j --item Pot 49,90 19 --item Discount -4.99 19% --json")
        .exits(0)
        .json();
    // The first container of TIM 10.1.1.
    assert!(
        booking["request"].as_str().unwrap().ends_with("E111D80304491CD902499CDA02717CDB021900")
    );
    let net = shell.run("insika book j --item Timber 100 5:7,8 --net").exits(0).out;
    assert!(
        net.contains("Class 5, 7.8 %  100.00 EUR, plus VAT 7.80 EUR") && net.contains("107.80"),
        "{net}"
    );
    shell.run("insika sign j data").exits(0);
    let report =
        shell.run("insika report j --objects A1023132 --profile taxi --json").exits(0).json();
    assert_eq!(
        [&report["classes"][0]["turnover_cents"], &report["classes"][1]["turnover_cents"]],
        [4491, 10780]
    );
    assert_eq!(
        shell.run("insika report j --unsigned --json").exits(0).json()["classes"],
        report["classes"]
    );
    assert_eq!(shell.run("insika show j 1 --json").exits(0).json(), booking);

    shell.run("insika deactivate j").refuses(&["--yes"]);
    assert_eq!(shell.run("insika status j --json").exits(0).json()["life_cycle"], "activated");
    shell.run("insika deactivate j --yes").exits(0);
    assert!(
        shell
            .run("LANG=de insika status --card tim:card --lang de")
            .exits(0)
            .out
            .contains("deaktiviert")
    );
    assert_eq!(shell.tim_audit(0)["receipts"], 6);
    shell.run("verify export.xml").exits(3);
    let records = shell.run("inspect export.xml --json").exits(0).lines();
    assert_eq!((records.len(), &records[1]["fields"][0]["fields"][1]["text"]), (6, &json!("pot")));
    shell.pipe(&shell.read("export.xml")[..1500], "inspect").exits(1);
    shell.run("insika export j --out card").refuses(&["nothing was written"]);
    shell.run("insika certificate j --out export.xml").refuses(&["left alone"]);
    shell.write("may.xml", shell.read("export.xml"));
    shell.run("verify export.xml --html may.xml").refuses(&["left alone"]);
    shell.run("insika export j --out may.xml --from 1.2.2020 --to 31.12.2999").exits(0);
    shell.write("other.xml", shell.read("may.xml").replace("<tpIdNo>3", "<tpIdNo>2"));
    shell.run("insika export j --out other.xml").refuses(&["other.xml", "nothing was written"]);
    shell.run("insika report j --from 2026-02 --until 2026-01").refuses(&["--from lies after"]);
}

#[test]
fn items_come_from_json_as_programs_and_editors_write_it() {
    let shell = Shell::with_tim("--curve p192");
    let items = r#"[{"name": "Japan Sencha", "quantity": "0,08", "unit": "kg", "price": 4.72, "vat": 7},
        {"name": "Teekanne Gusseisen", "price": "49,90", "vat": "19"},
        {"name": "10% Rabatt", "discount": true, "price": -4.99, "vat": 19.0}]"#;
    let booking = shell
        .pipe(format!("\u{feff}{items}\r\n"), "insika book j --items - --json")
        .exits(0)
        .json();
    // TIM 10.1.1.
    assert_eq!(booking["hash"], "5EF013F1A1F33B00FB18009BBC51638B364C6E28");
    let trip = r#"[{"start": "2026-01-02 15:00", "distance": 258, "prices": [{"price": 1, "vat": 19}, {"price": 2, "vat": 7}]}]"#;
    for distance in ["258", "258.0", r#""258", "unit": """#] {
        let booking = shell.pipe(trip.replace("258", distance), "insika book j --items - --json");
        assert_eq!(
            booking.exits(0).json()["items"],
            "B0020102B102100CB202200CBD0420260102BE021500"
        );
    }

    for (items, words) in [
        (r#"[{"name": "a", "prize": 1}]"#, "line 1 column"),
        (r#"[{"name": "a", "price": 1, "price": 2, "vat": 7}]"#, "duplicate"),
        (
            r#"[{"name": "a", "price": 1, "vat": 7}, {"name": "b", "price": 1}]"#,
            "item 2: price and vat",
        ),
        (r#"[{"name": "a", "price": 1.234, "vat": 7}]"#, "not a clear amount"),
        (r#"[{"name": "a", "price": 1, "vat": 16}]"#, "known class"),
        (r#"[{"distance": "1.000"}]"#, "not a whole number"),
        (r#"[{"objects": "A1 0"}]"#, "column 4"),
        ("[]", "no item"),
        ("[{}]", "item 1: It is empty"),
    ] {
        shell.pipe(items, "insika book j --items -").refuses(&[words]);
    }
    assert_eq!(shell.tim_audit(0)["receipts"], 4);
}

#[test]
fn a_lost_signature_stops_the_till_until_the_gap_is_accepted_and_the_audit_values_it() {
    let shell = Shell::with_tim("");
    shell.run("insika book j --item a 1 19").exits(0);
    shell.run("insika report j").exits(0);
    shell.run("insika fault card lose-answer-for-good").exits(0);
    shell.run("insika book j --item b 123,45 19 --json").refuses(&["tim.answer_gone"]);
    shell.run("insika status j").refuses(&["no. 2", "accept the gap"]);
    shell.run("insika accept-gap j").refuses(&["--yes"]);
    shell.run("insika accept-gap j --yes").exits(0);
    shell.run("insika book j --item c 1 19").exits(0);
    shell.run("insika report j").exits(0);
    assert!(shell.tim_audit(1)["findings"].to_string().contains("123.45"));
    assert_eq!(shell.run("insika status tim:card --json").exits(0).json()["last_transaction"], 3);
    shell.run("insika fault card corrupt-month 2000-01").refuses(&["2000-01"]);
    shell.run("insika init second --card tim:card").refuses(&["--take-over"]);
}

/// The bytes are put together here, from the tables of chapter 7.
#[test]
fn openssl_accepts_the_signatures_on_both_curves() {
    for (curve, digest) in [("p192", "-sha1"), ("p256", "-sha256")] {
        let shell = Shell::with_tim(&format!("--curve {curve} --taxpayer DE1 --from 2026-01-01"));
        shell.write("data", "x").run("insika certificate j --out tim.pem").exits(0);
        let openssl = |line: &str| {
            let mut command = Command::new("openssl");
            command
                .current_dir(shell.path(""))
                .args(line.split(' '))
                .output()
                .unwrap()
                .status
                .success()
        };
        assert!(openssl("x509 -in tim.pem -pubkey -noout -out key.pem"));
        assert!(openssl("verify -no_check_time -check_ss_sig -CAfile tim.pem tim.pem"));
        let (time, id) = ("CD0420260115 CE021200", "C403444531 C50101");
        let cases = [
            (
                "book j --operator a --item x 1 19 --item y -1 7",
                format!("{time} {id} C60161 C7# CB0101 E108D802100CDB021900 E208D802100DDB020700"),
            ),
            (
                "book j --item x 1 0 --item y -1 0 --net --training --delivery-note",
                format!("{time} {id} C60131 C7# C900 CA00 D700 CB0102 E406D8010CDB0100"),
            ),
            ("sign j data --variant data", "C7# CB0103".into()),
            ("sign j data --variant tax-payer", format!("{id} C7# CB0104")),
            ("sign j data", format!("{time} {id} C7# CB0105")),
            (
                "report j --objects A100",
                format!(
                    "{time} D4# C00103 {id} CC0101 D20101 D30105 E10BD802100CD9010CDB021900 E20CD802100DD902100CDB020700 E906D8010CDC0101"
                ),
            ),
        ];
        for (line, signed) in cases {
            let record =
                shell.run(&format!("insika {line} --time 2026-01-15T12:00 --json")).exits(0).json();
            let (hash, signature) =
                (record["hash"].as_str().unwrap(), record["signature"].as_str().unwrap());
            let signed =
                signed.replace('#', &format!("{:02X}{hash}", hash.len() / 2)).replace(' ', "");
            let (r, s) = signature.split_at(signature.len() / 2);
            shell.write(
                "asn1",
                format!("asn1=SEQUENCE:sig\n[sig]\nr=INTEGER:0x{r}\ns=INTEGER:0x{s}\n"),
            );
            assert!(openssl("asn1parse -genconf asn1 -out signature"));
            for (bytes, holds) in [(signed.clone(), true), (signed + "00", false)] {
                shell.write("signed", HEXUPPER.decode(bytes.as_bytes()).unwrap());
                assert_eq!(
                    openssl(&format!("dgst {digest} -verify key.pem -signature signature signed")),
                    holds,
                    "{line}"
                );
            }
        }
    }
}

#[test]
fn inspect_explains_commands_and_responses_however_they_are_pasted() {
    let shell = Shell::new();
    let clean = shell.run("inspect 804201000ACD0420090501CE02173700").exits(0).out;
    assert!(clean.contains("REPORT Signed") && clean.contains("\"2009-05-01\""), "{clean}");
    for pasted in [
        "\u{feff}> 80 42 01 00 0a cd 04 20 09 05 01 ce 02 17 37 00\r\n",
        "80h 42h 01h 00h\n0Ah\nCDh 04h 20h 09h 05h 01h\nCEh 02h 17h 37h\n00h\n",
        "{0x80,0x42,0x01,0x00,0x0A,0xCD,0x04,0x20,0x09,0x05,0x01,0xCE,0x02,0x17,0x37,0x00}",
    ] {
        assert_eq!(shell.pipe(pasted, "inspect").exits(0).out, clean);
    }
    let dialogue = "00A4000C021110\n9000\n00B0000004\n308203609000\n00CA01F000\nC001039000\n80C0000000\n9841\n";
    let kinds: Vec<_> = shell
        .pipe(dialogue, "inspect --json")
        .exits(0)
        .lines()
        .iter()
        .map(|line| line["kind"].clone())
        .collect();
    assert_eq!(
        [&kinds[2], &kinds[3], &kinds[5], &kinds[7]],
        ["insika.command", "insika.plain_response", "insika.response", "insika.response"]
    );

    let activation = shell
        .run("inspect 8042040012CD0420090501CE021737C30638363432303100 --json")
        .exits(0)
        .json();
    assert_eq!(
        activation["fields"][1]["fields"][2],
        json!({"name": "transport_pin", "tag": "C3", "hidden": true})
    );
    assert!(shell.run("inspect C00103E105D803345670").exits(1).out.contains("byte 5"));
    assert!(
        shell
            .run("inspect 8042010006CD042009050100")
            .exits(1)
            .out
            .contains("lack the object CE (time)")
    );
    assert!(shell.run("inspect A1023132 --as shift_items").exits(0).out.contains("driver"));
}

#[test]
fn inspect_says_where_hexadecimal_has_a_slip_and_never_shows_the_pin() {
    let shell = Shell::new();
    let activation = "8042040012CD0420090501CE021737C30638363432303100";
    let outputs = [
        shell.run(&format!("inspect {}", &activation[1..])).refuses(&["column 1", "odd number"]),
        shell.run(&format!("inspect {activation}O0")).refuses(&["column 49", "no hexadecimal"]),
        shell.pipe("9000\r\n> 80 4 02", "inspect").refuses(&["line 2, column 6"]),
        shell.pipe(format!("00B0000080\n{activation}\n"), "inspect").exits(0),
        shell.pipe(format!("{activation} # activate\r9000\r"), "inspect").exits(0),
    ];
    for ran in outputs {
        assert!(!(ran.out + &ran.err).contains("38363432"));
    }
    shell.run("inspect 20261225123456789.txt").refuses(&["cannot be read"]);
}

/// The sample's second booking was interrupted after its card had signed.
#[test]
fn a_repair_is_announced_although_the_next_booking_is_refused() {
    let shell = Shell::new();
    for (name, ending) in [("j", "sqlite"), ("card", "tim")] {
        let sample = format!("../host/tests/samples/insika-journal-v1.{ending}");
        shell.write(name, std::fs::read(sample).unwrap());
    }
    let line = "insika book j --card tim:card --item a 1 19 --time 2000-01-01T00:00";
    shell.run(line).refuses(&["interrupted no. 2", "9812"]);
    assert!(!shell.run(line).exits(2).err.contains("interrupted"));
}

#[test]
fn amounts_and_rates_are_read_as_germans_type_them_and_a_formula_stays_text() {
    let shell = Shell::new();
    shell.run("insika new-card card --activated --taxpayer @SUM(1)").exits(0);
    shell.run("insika init j --card tim:card").exits(0);
    let items = "--item a 1.234,50 '19 %' --item b '€ 12,30' 7,0 --item c '-1 000,5 EUR' '5:7,8 %'";
    let book = shell.script(&format!("tillseal insika book j {items} --json"));
    let booking = crate::shell::Ran::of(book).exits(0).json();
    let classes = booking["classes"].as_array().unwrap().iter();
    let read: Value =
        classes.map(|class| json!([class["rate"], class["turnover_cents"]])).collect();
    assert_eq!(read, json!([[1900, 123_450], [700, 1230], [780, -100_050]]));
    shell.run("insika book j --item a 1.234 19").refuses(&["1.234", "two decimals"]);
    shell.tim_audit(0);
    shell.run("verify export.xml --cert tim.pem --csv csv").exits(0);
    assert!(shell.read("csv").contains(",'@SUM(1)-1,"));
}
