//! The reader of CSV and XLSX files.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use tillseal_core::review::{Books, sheet};

fn rows(file: impl AsRef<[u8]>) -> Vec<(u64, Vec<String>)> {
    let lines = sheet::read(file.as_ref()).unwrap().remove(0).rows;
    lines
        .iter()
        .map(|line| (line.number, line.cells.iter().map(sheet::Value::text).collect()))
        .collect()
}

#[test]
fn encoding_separator_and_line_ends_make_no_difference() {
    let expected = [(1, ["Kassa", "Erlös"]), (3, ["0012", "1,50"])]
        .map(|(number, cells)| (number, cells.map(String::from).to_vec()));
    let utf_16: Vec<u8> = "\u{feff}Kassa\tErlös\r\n\r\n0012\t1,50\r\n"
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    let files: [&[u8]; 6] = [
        "Kassa,Erlös\n\n0012,\"1,50\"".as_bytes(),
        "\u{feff}Kassa;Erlös;;\r\n;;;\r\n=\"0012\"; 1,50 ;;\r\n".as_bytes(),
        b"Kassa;Erl\xf6s\r\r0012;1,50\r",
        "Kassa|Erlös\n \n0012|1,50\n\n".as_bytes(),
        "\"Kassa\";\"Erlös\"\n\n\"0012\";\"1,50\"".as_bytes(),
        &utf_16,
    ];
    for file in files {
        assert_eq!(rows(file), expected, "{}", String::from_utf8_lossy(file));
    }
    assert_eq!(
        rows("sep=;\nA;1,5\nB;2,5"),
        [(2, vec!["A".into(), "1,5".into()]), (3, vec!["B".into(), "2,5".into()])]
    );
}

#[test]
fn what_is_no_table_is_refused_with_what_to_do() {
    for file in
        [&b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1\0\0\0\x01"[..], b"%PDF-1.7\n", b"PK\x03\x04\0\0\x01"]
    {
        assert_eq!(sheet::read(file).unwrap_err().code(), "input.table");
    }
    assert_eq!(sheet::read(&vec![b'a'; 33 << 20]).unwrap_err().code(), "input.limit");
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 300, rng_seed: RngSeed::Fixed(17), ..ProptestConfig::default() })]

    #[test]
    fn no_table_of_books_causes_a_panic(
        heading in "((Monat|Jahr|Kasse|Brutto|Netto|USt|20 %|Jän|K1|2024-01|€|);){1,5}",
        body in "(([0-9]{1,8}|[-./,:%( ä€T]|2024|Mai|Summe){0,4}[;;;\n]){0,20}",
    ) {
        if let Err(error) = Books::read("books.csv", format!("{heading}\n{body}").as_bytes()) {
            prop_assert_eq!(error.code(), "input.books");
        }
    }
}
