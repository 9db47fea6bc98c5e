//! Amounts as they are typed, and the QR code as it is drawn.

use tillseal_core::rksv::register::{Purpose, Request};
use tillseal_core::rksv::{Amounts, Paper, QrCode, Receipt, parse_euros};
use tillseal_testkit::{Till, qr_text};

use crate::shop::Shop;

#[test]
fn typed_euros_become_cents_unless_they_have_two_readings() {
    let clear = [
        ("12.30", 1230),
        ("12,3", 1230),
        ("12", 1200),
        ("-0,05", -5),
        (",5", 50),
        ("+7", 700),
        ("12,-", 1200),
        ("€ 1.234,–", 123_400),
        ("-12.--", -1200),
        ("–5,00", -500),
        ("−€\u{a0}5,00", -500),
        ("12,30 Euro", 1230),
        ("1\u{2009}234,50 eur", 123_450),
        ("1'234.50", 123_450),
        ("\u{202d}12,30\u{202c}", 1230),
        (" € 1.234,50", 123_450),
        ("1,234,567.89 EUR", 123_456_789),
        ("−1 234,50", -123_450),
        ("-92233720368547758,08", i64::MIN),
    ];
    for (text, cents) in clear {
        assert_eq!(parse_euros(text).ok(), Some(cents), "{text}");
    }
    for text in [
        "",
        "-",
        ",",
        "1.234",
        "1,234",
        "12,345",
        "1,234,50",
        "12.34,50",
        "1 2",
        "1e3",
        "--1",
        "1-",
        ",-",
        "12,30-",
        "1,234,-",
        "12\n345",
        "12€50",
        "12EUR30",
        "NaN",
        "92233720368547758,08",
    ] {
        assert_eq!(parse_euros(text).map_err(|error| error.code()), Err("input.amount"), "{text}");
    }
}

/// The bytes are those of Epson's ESC/POS reference for `GS ( k`, functions 165, 167, 169, 180 and 181.
#[test]
fn escpos_stores_the_text_prints_it_and_adds_the_words() {
    let jws = Till::with_sales(0).outage(|till| till.train(5)).receipts.remove(1);
    let text = qr_text(&jws);
    let length = u8::try_from(text.len() + 3).unwrap();
    let expected = [
        &b"\n\x1ba\x01\x1d(k\x04\x001A2\x00\x1d(k\x03\x001C\x04\x1d(k\x03\x001E1\x1d(k"[..],
        &[length, 0],
        b"1P0",
        text.as_bytes(),
        b"\x1d(k\x03\x001Q0\nTrainingsbuchung\nSicherheitseinrichtung ausgefallen\n\x1ba\x00",
    ];
    assert_eq!(
        QrCode::of(&jws.parse::<Receipt>().unwrap()).unwrap().to_escpos(),
        expected.concat()
    );
}

#[test]
fn the_terminal_and_the_svg_show_the_same_modules() {
    let code = QrCode::of(&Till::with_sales(1).receipts[1].parse().unwrap()).unwrap();
    let (size, svg, terminal) = (code.size(), code.to_svg(), code.to_terminal());
    let lines: Vec<Vec<char>> = terminal
        .lines()
        .map(|line| line.trim_start_matches("\x1b[30;107m").chars().collect())
        .collect();
    for (x, y) in (0..size * size).map(|index| (index % size, index / size)) {
        let dark = code.is_dark(x, y);
        assert_eq!(svg.contains(&format!("M{x} {y}h1")), dark);
        assert_eq!(['█', ['▀', '▄'][y % 2]].contains(&lines[y / 2][x]), dark);
    }
    assert!(
        code.is_dark(4, 4) && !code.is_dark(3, 4),
        "the finder pattern begins after the quiet zone"
    );
}

#[test]
fn the_plain_text_has_the_id_the_time_and_each_rate() {
    let mut shop = Shop::started();
    let start = Paper::of(&shop.receipts[0].parse().unwrap(), &[Purpose::Start]);
    assert!(start.to_text().starts_with("Startbeleg\nKassen-ID "));
    let request = Request::cancellation(Amounts([-123_450, -5, 0, 100, 0]));
    let paper = Paper::of(&shop.try_book(&request).unwrap().requested.receipt, &[]);
    let text = "\
Kassen-ID                KASSE-1
Belegnummer                    2
Datum                 14.05.2024
Uhrzeit                 09:01:00
Satz 20 %               -1234,50
Satz 10 %                  -0,05
Satz 13 %                   0,00
Satz 0 %                    1,00
Satz besonders              0,00
Summe EUR               -1233,55
";
    assert_eq!(paper.to_text(), format!("{text}Stornobuchung\n"));
    let json: serde_json::Value = serde_json::from_str(&paper.to_json()).unwrap();
    assert_eq!(json["lines"][4], serde_json::json!({"label": "Satz 20 %", "value": "-1234,50"}));
    let start = format!("\n\x1ba\0{text}\n\x1ba\x01\x1d(k");
    assert!(paper.to_escpos().unwrap().starts_with(start.as_bytes()));
}

/// `ESC t 16` is Windows-1252, and `GS v 0` takes the width in bytes and the height in dots.
#[test]
fn escpos_prints_an_id_that_is_not_ascii_in_a_code_page_and_its_code_as_a_picture() {
    let mut shop = Shop::like(&Till { register_id: "Bäckerei 中".into(), ..Till::default() });
    let receipt = shop.try_book(&Request::start()).unwrap().requested.receipt;
    let (code, bytes) =
        (QrCode::of(&receipt).unwrap(), Paper::of(&receipt, &[]).to_escpos().unwrap());
    let find = |part: &[u8]| bytes.windows(part.len()).position(|it| it == part).unwrap();
    assert!(find(b"\x1bt\x10Nullbeleg") < find(b" B\xe4ckerei <U+4E2D>\n"));
    let picture = &bytes[find(b"\x1bt\0\n\x1ba\x01\x1dv0\0") + 11..];
    let [across, down] =
        [0, 2].map(|at| usize::from(u16::from_le_bytes([picture[at], picture[at + 1]])));
    assert_eq!((down, &picture[4 + across * down..]), (4 * code.size(), &b"\n\x1ba\0"[..]));
    for (x, y) in (0..down * down).map(|index| (index % down, index / down)) {
        let is_set = picture[4 + y * across + x / 8] & (0x80 >> (x % 8)) != 0;
        assert_eq!(is_set, code.is_dark(x / 4, y / 4));
    }
}
