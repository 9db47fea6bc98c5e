//! The books in the layouts that offices keep, against two registers.

use jiff::civil::{DateTime, date};
use rust_xlsxwriter::{ExcelDateTime, Format, Workbook};
use tillseal_core::report::Language;
use tillseal_core::review::{Books, Collector, Entry, EntryKind, Figures, Review, Settings};

fn register(sales: &[(DateTime, usize, i64)]) -> Figures {
    let mut collector = Collector::new(None);
    collector.add_entry(&Entry {
        is_start: true,
        ..Entry::new("", Some(date(2024, 1, 2).at(8, 0, 0, 0)), EntryKind::Null)
    });
    for (time, field, cents) in sales {
        let mut entry = Entry::new("", Some(*time), EntryKind::Standard);
        entry.cents[*field] = *cents;
        collector.add_entry(&entry);
    }
    collector.finish().unwrap()
}

/// January: 1,200.00 at 20 % and 550.50 at 10 % in `K-1`, and 300.00 at 20 % in `0012`. February:
/// 100.00 at 20 % in the night after 31 January and 900.00 later in `K-1`, and 400.00 in `0012`.
fn differences(books: impl AsRef<[u8]>) -> Vec<String> {
    let (january, february) =
        (date(2024, 1, 15).at(12, 0, 0, 0), date(2024, 2, 28).at(12, 0, 0, 0));
    let night = date(2024, 2, 1).at(1, 30, 0, 0);
    let registers = vec![
        (
            "K-1".into(),
            register(&[
                (january, 0, 120_000),
                (january, 1, 55_050),
                (night, 0, 10_000),
                (february, 0, 90_000),
            ]),
        ),
        ("0012".into(), register(&[(january, 0, 30_000), (february, 0, 40_000)])),
    ];
    let review = Review::new(
        registers,
        Some(&Books::read("books", books.as_ref()).unwrap()),
        Settings::default(),
    );
    let all = [
        ("client", review.client_indicators()),
        ("K-1", review.indicators(0)),
        ("0012", review.indicators(1)),
    ];
    let each = all.into_iter().flat_map(|(name, found)| {
        found.iter().map(move |one| {
            format!("{name} {} {} {} {}", one.code, one.from, one.to, one.amount_cents)
        })
    });
    each.collect()
}

fn refusal(books: &str) -> String {
    Books::read("books.csv", books.as_bytes()).unwrap_err().message(Language::English)
}

/// In each, February is 50.00 short.
#[test]
fn every_layout_shows_the_same_difference() {
    let of_the_client = [
        "month,gross\n2024-01,2050.50\n2024-02,1350",
        "Umsätze 2024\n\nMonat;Netto;USt;Brutto\nJänner;1;2;\"2.050,50 €\"\nFeber;1;2;1.350,-\nSumme;2;4;3.400,50",
        "Jahr;Monat;Umsatz\n2024;1;2050,5\n;2;1350\n;;3400,5",
        "Datum;Erlöse\n15.01.2024;2000,50\n31.01.2024;50\n01.02.24;1350",
        "Periode;Brutto 20 %;USt 20 %;Brutto 10 %;Gesamt\n01/2024;1500;250;550,50;2050,50\n02/2024;1350;225;-;1350",
        "Monat;Steuersatz;Brutto\nJan 24;20 %;-1500\n;10 %;550,50-\nFeb-24;Normal;(1350)",
        "period,vat_rate,gross_cents\n202401,0.2,150000\n202401,0.1,55050\n202402,0.2,135000",
        "Monat;USt;Umsatz\n2024-01;20;1500\n2024-01;10;550,5\n2024-02;20;1350",
        "Monat;Kunden;Summe\n2024-01;77;2050,50\n2024-02;60;1350",
        "Monat;Wien;Linz\n2024-01;2000;50,50\n2024-02;1350;",
        "Date,Turnover\n1/31/2024,2050.50\n2/29/2024,1350",
        "Monat;Filiale;Brutto\n2024-01;Wien;2000\n2024-01;Linz;50,5\n2024-02;Wien;1350",
        "Konto;Jän 2024;Feb 2024;Summe\nErlöse 20 %;1500;1350;2850\nErlöse 10 %;550,50;;550,50\nSumme;2050,50;1350;3400,50",
    ];
    for books in of_the_client {
        assert_eq!(
            differences(books),
            ["client books.lower 2024-02-01 2024-02-29 5000"],
            "{books}"
        );
    }
    let of_one_register = [
        "Monat;Kassen-ID;Brutto\n2024-01;K-1;1750,50\n2024-01;12;300\n2024-01;;2050,50\n2024-02;k1;1000\n2024-02;0012;350",
        "Kasse;Monat;Brutto\nK-1;2024-01;1750,50\n;2024-02;1000\n0012;2024-01;300\n;2024-02;350",
        "Monat;K-1;0012;Summe\n2024-01;1750,50;300;2050,50\n2024-02;1000;350;1350",
        "Kasse;01/2024;02/2024\nK-1;1750,50;1000\n0012;300;350",
    ];
    for books in of_one_register {
        assert_eq!(differences(books), ["0012 books.lower 2024-02-01 2024-02-29 5000"], "{books}");
    }
}

#[test]
fn a_workbook_gives_its_dates_percentages_and_unrounded_amounts() {
    let mut workbook = Workbook::new();
    workbook.add_worksheet().write(0, 0, "A cover sheet").unwrap();
    let sheet = workbook.add_worksheet();
    sheet.write_row(2, 1, ["Monat", "Satz", "Brutto"]).unwrap();
    for (row, (month, rate, gross)) in
        (3..).zip([(1, 0.2, 1500.004), (1, 0.1, 550.499_999_9), (2, 0.2, 1349.995)])
    {
        let day = ExcelDateTime::from_ymd(2024, month, 1).unwrap();
        sheet.write_with_format(row, 1, &day, &Format::new().set_num_format("mmm yy")).unwrap();
        sheet.write_row(row, 2, [rate, gross]).unwrap();
    }
    assert_eq!(
        differences(workbook.save_to_buffer().unwrap()),
        ["client books.lower 2024-02-01 2024-02-29 5000"]
    );
}

#[test]
fn whole_euros_business_days_and_months_beyond_the_export_are_no_difference() {
    for books in
        ["2024-01;2051\n2024-02;1400", "2024-01;2150,50\n2024-02;1300", "2024-02;1400\n2024-03;999"]
    {
        assert_eq!(differences(format!("Monat;Brutto\n{books}")), [""; 0], "{books}");
    }
}

#[test]
fn each_kind_of_difference_has_its_code() {
    let cases = [
        ("Monat;Brutto\n2024-01;2550,50", "client books.higher 2024-01-01 2024-01-31 50000"),
        ("Monat;20 %;10 %\n2024-01;1300;750,50", "client books.rates 2024-01-01 2024-01-31 20000"),
        ("Monat;Kasse;Brutto\n2024-01;K-1;1750,50", "0012 books.lower 2024-01-01 2024-01-31 30000"),
        (
            "Monat;K-1;0012;K-9\n2024-01;1750,50;300;77",
            "client books.register 2024-01-01 2024-01-31 7700",
        ),
    ];
    for (books, expected) in cases {
        assert_eq!(differences(books), [expected]);
    }
}

#[test]
fn a_key_in_any_column_is_never_repeated() {
    const KEY: &str = "WQRtiiya3hYh/Uz44Bv3x8ETl1nrH6nCdErn69g5/lU=";
    let hexadecimal = "59046d8a2c9ade1621fd4cf8e01bf7c7c1139759eb1fa9c2744ae7ebd839fe55";
    for key in [KEY, &KEY[..40], &format!("AES: {KEY}"), hexadecimal] {
        for row in ["{};2024;20;12", "01;{};20;12", "01;2024;{};12", "01;2024;20;{}"] {
            let message = refusal(&format!("Monat;Jahr;Satz;Brutto\n{}", row.replace("{}", key)));
            assert!(message.contains("row 2, a text that looks like a key is not"), "{message}");
            assert!(!message.contains(&key[8..20]), "{message}");
        }
    }
    let books = format!("Monat;Kasse;Brutto\n2024-01;K-1;5\n2024-01;{KEY};77");
    let books = Books::read("books", books.as_bytes()).unwrap();
    let review =
        Review::new(vec![("K-1".into(), register(&[]))], Some(&books), Settings::default());
    let all = format!("{review:?}");
    assert!(all.contains("AES ***") && !all.contains(&KEY[..12]), "{all}");
}

#[test]
fn what_could_be_misread_is_refused_with_its_row() {
    let cases = [
        ("Monat;Brutto\n\n2024-01;1.234", "In row 3, \"1.234\" is not an amount"),
        ("Monat;Brutto\nJänner;12", "In row 2, \"Jänner\" is not a month with its year"),
        ("Monat;Brutto\n02/03/2024;12", "row 2 may have the day or the month first"),
        ("Monat,Brutto\n2024-01,12,50", "Row 2 has more cells"),
        ("Monat;Netto\n2024-01;12", "names net amounts"),
        ("Monat;Umsatz bar;Umsatz Karte\n2024-01;12;13", "several columns"),
        ("Monat;Satz;Brutto\n2024-01;hoch;13", "\"hoch\" is not a VAT rate"),
        ("2024-01;12", "No heading"),
    ];
    for (books, words) in cases {
        assert!(refusal(books).contains(words), "{}", refusal(books));
    }
}
