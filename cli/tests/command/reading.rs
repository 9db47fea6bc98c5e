//! `list` and `totals`, under both standards.

use serde_json::{Value, json};

use crate::shell::Shell;

fn each(shell: &Shell, line: &str, member: &str) -> Value {
    let lines = shell.run(&format!("{line} --json")).exits(0).lines();
    lines.iter().map(|line| line[member].clone()).collect()
}

#[test]
fn a_register_lists_its_receipts_with_their_records_and_adds_them_up() {
    let shell = Shell::register("");
    shell.write("record", "{\n  \"price\": 12.10,\n  \"name\": \"a  b\"\n}\n");
    for flags in [
        "--normal 12,10 --zero 1 --record record --request-id r --receipt-id A",
        "--cancel --normal -2 --receipt-id B",
        "--training --special 50 --receipt-id C",
    ] {
        shell.run(&format!("rksv sale j {flags}")).exits(0);
    }
    assert_eq!(
        each(&shell, "rksv list j", "kind"),
        json!(["null", "standard", "cancellation", "training"])
    );
    assert_eq!(each(&shell, "rksv list j --last 2", "receipt_id"), json!(["C", "B"]));
    assert_eq!(
        each(&shell, "rksv list j --from-number A --to-number B", "request_id"),
        json!(["r", null])
    );
    assert!(
        shell.run("rksv list j --json").out.contains(r#""record":{"price": 12.10,"name": "a  b"}"#)
    );
    assert!(shell.run("rksv list j").out.lines().nth(2).unwrap().contains("13.10 EUR  r "));

    let time = each(&shell, "rksv list j", "time");
    let totals = shell
        .run(&format!("rksv totals j --from {} --json", &time[0].as_str().unwrap()[..7]))
        .json();
    let turnover = json!({
        "count": 2, "normal_cents": 1010, "reduced_1_cents": 0, "reduced_2_cents": 0,
        "zero_cents": 100, "special_cents": 0, "total_cents": 1110,
    });
    assert_eq!(
        (&totals["turnover"], &totals["training"]["special_cents"]),
        (&turnover, &json!(5000))
    );
    assert!(shell.run("rksv totals j --lang de").out.contains("11,10 EUR"));
    assert_eq!(each(&shell, "rksv totals j 1.1.2020", "receipts"), json!([0]));
    assert_eq!(shell.run("rksv list j 2020").exits(0).out, "Nothing was found.\n");
    shell.run("rksv totals j 2020-13").refuses(&["2020-13"]);
    shell.run("rksv totals j --from 2021 --to 2020").refuses(&["--from lies after --to"]);
    shell.run("rksv list j --from-number Z").refuses(&["\"Z\""]);
}

#[test]
fn a_tims_journal_lists_its_records_and_adds_up_a_day_or_a_month() {
    let shell = Shell::new();
    for line in [
        "new-card t --activated --from 2026-01-01",
        "init j --card tim:t",
        "book j --item A 11,90 19 --time 2026-01-30T10:00 --request-id a",
        "book j --item B 10,70 7 --time 2026-01-31T10:00",
        "book j --item C 5 7 --training --time 2026-01-31T11:00",
        "report j --time 2026-01-31T22:00",
        "book j --item D 1,19 19 --time 2026-02-01T10:00",
    ] {
        shell.run(&format!("insika {line}")).exits(0);
    }
    assert_eq!(
        each(&shell, "insika list j 31.1.2026", "kind"),
        json!(["booking", "booking", "report"])
    );
    assert_eq!(each(&shell, "insika list j --to-number 1", "request_id"), json!(["a"]));
    assert_eq!(
        each(&shell, "insika list j --reports --last 5", "time"),
        json!(["2026-01-31T22:00"])
    );
    let totals = shell.run("insika totals j 2026-01 --json").exits(0).json();
    assert_eq!(totals["turnover"], json!({"count": 2, "total_cents": 2260}));
    assert_eq!([&totals["classes"][0]["vat_cents"], &totals["classes"][1]["vat_cents"]], [190, 70]);
    assert!(shell.run("insika totals j 2026-02").out.contains("1.19 EUR, with VAT of 0.19 EUR"));
    shell.run("insika list j --from-number x").refuses(&["--from-number"]);
}
