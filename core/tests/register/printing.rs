//! Amounts as they are typed, and the QR code as it is drawn.

use tillseal_core::rksv::{QrCode, Receipt, parse_euros};
use tillseal_testkit::{Till, qr_text};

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
        &b"\x1ba\x01\x1d(k\x04\x001A2\x00\x1d(k\x03\x001C\x04\x1d(k\x03\x001E1\x1d(k"[..],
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
