//! A bookkeeper's tables: how a file was saved does not change the books, and a key in a cell is
//! never repeated.

use std::fmt::Write;
use std::sync::LazyLock;

use tillseal_core::report::Language;
use tillseal_core::review::{Books, Collector, Figures, Review, Settings, sheet};
use tillseal_core::verify::{Audit, AuditOptions};

use crate::audits::RKSV;
use crate::group::Reader;
use crate::seeds::{self, headed, split};
use crate::wording::{self, SECRET};

pub(crate) const READERS: &[Reader] =
    &[Reader(b'c', csv, csv_seeds), Reader(b'x', xlsx, xlsx_seeds)];

static FIGURES: LazyLock<Figures> = LazyLock::new(|| {
    let mut collector = Collector::new(None);
    let mut options = AuditOptions::default();
    options.on_row = Some(Box::new(|row| collector.add(row)));
    let mut audit = Audit::new(&RKSV.keys, options).expect("it has no printed receipts");
    audit.push(RKSV.file.as_bytes()).expect("it is read");
    audit.finish().expect("it is read");
    collector.finish().expect("it has no ledger")
});

/// Reads the books, and compares them with one register.
fn read(file: &[u8]) -> Option<Books> {
    let books = Books::read("books", file);
    let said = match &books {
        Ok(books) => {
            let registers = vec![("KASSE-1".into(), FIGURES.clone())];
            let review = Review::new(registers, Some(books), Settings::default());
            let indicators = review.indicators(0).iter().chain(review.client_indicators());
            indicators.map(|indicator| indicator.message(Language::German)).collect()
        }
        Err(error) => error.message(Language::German),
    };
    wording::check_text(&said);
    if said.contains(&*SECRET) {
        // Only a key among other characters may pass for something else.
        let sheets = sheet::read(file).unwrap_or_default();
        let cells = sheets.iter().flat_map(|sheet| &sheet.rows).flat_map(|row| &row.cells);
        let is_disguised = |text: String| text != *SECRET && text.contains(&*SECRET);
        let is_in_name = sheets.iter().any(|sheet| sheet.name.contains(&*SECRET));
        assert!(is_in_name || cells.map(sheet::Value::text).any(is_disguised), "{said}");
    }
    books.ok()
}

fn csv(input: &[u8]) {
    let Some(books) = read(input) else { return };
    let Some(text) = str::from_utf8(input).ok().filter(|text| !text.contains('\r')) else { return };
    let windows = format!("\u{feff}{}", text.trim_start_matches('\u{feff}').replace('\n', "\r\n"));
    let wide: Vec<u8> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(Books::read("books", &wide), Ok(books));
}

fn csv_seeds() -> Vec<Vec<u8>> {
    seeds::texts(&[
        "Monat;Kasse;Steuersatz;Brutto\n05/2024;KASSE-1;20 %;10,07\n;;10 %;(3,00)\nSumme;;;7,07\n",
        "sep=,\nErlöse 2024\nKonto,Jan,Feb,Mai,Gesamt\nErlöse 20 %,\"1.234,50\",-,12-,3\n",
        "Date\tBranch\tNet\tVAT\tGross\n01/05/2024\tA\t1\t20\t1.20\n13/06/2024 09:30\tA\t1\t0\t€ 2\n",
        "Jahr|Monat|K1|KASSE-1|Summe\n2024|Mai|1,50|2|3,50\n|6|1|1|2\n",
        "Zeitraum;Betrag-Satz-Normal;Betrag-Satz-Null;Umsatz in Cent\n202405;=\"10\";0;1000\n",
        &format!("Monat;Kasse;Brutto\n2024-05;KASSE-1;1\n2024 M 5;{};2\n", *SECRET),
        &format!("Monat;Brutto\n2024-05;{}\n", *SECRET),
    ])
}

/// Each message is a sheet: its name, and then rows with `;` between their cells. A cell that begins
/// with `#` is a number, with `@` a date, with `?` a truth, and with `!` an error.
pub(crate) fn workbook(input: &[u8]) -> Vec<u8> {
    const RELATION: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let escaped =
        |text: &str| text.replace('&', "&amp;").replace('<', "&lt;").replace('"', "&quot;");
    let cell = |text: &str| match text.split_at_checked(1).map(|(mark, rest)| (mark, escaped(rest)))
    {
        Some(("#", rest)) => format!("<c><v>{rest}</v></c>"),
        Some(("@", rest)) => format!("<c s=\"1\"><v>{rest}</v></c>"),
        Some(("?", rest)) => format!("<c t=\"b\"><v>{rest}</v></c>"),
        Some(("!", rest)) => format!("<c t=\"e\"><v>{rest}</v></c>"),
        _ => format!("<c t=\"inlineStr\"><is><t>{}</t></is></c>", escaped(text)),
    };
    let (mut members, mut names, mut relations) = (Vec::new(), String::new(), String::new());
    for (number, (name, rows)) in split(input).take(3).map(headed).enumerate() {
        let row =
            |line: &str| format!("<row>{}</row>", String::from_iter(line.split(';').map(cell)));
        let rows = String::from_iter(String::from_utf8_lossy(rows).lines().map(row));
        let sheet = format!("<worksheet><sheetData>{rows}</sheetData></worksheet>");
        members.push((format!("xl/worksheets/{number}.xml"), sheet));
        _ = write!(names, r#"<sheet name="{}" r:id="s{number}"/>"#, escaped(&name));
        _ = write!(relations, r#"<Relationship Id="s{number}" Type="{RELATION}/worksheet" "#);
        _ = write!(relations, r#"Target="worksheets/{number}.xml"/>"#);
    }
    let root = format!(r#"Id="w" Type="{RELATION}/officeDocument" Target="xl/workbook.xml""#);
    let formats = r#"<cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs>"#;
    let frame = [
        ("_rels/.rels", format!("<Relationships><Relationship {root}/></Relationships>")),
        ("xl/_rels/workbook.xml.rels", format!("<Relationships>{relations}</Relationships>")),
        ("xl/styles.xml", format!("<styleSheet>{formats}</styleSheet>")),
        (
            "xl/workbook.xml",
            format!(r#"<workbook xmlns:r="{RELATION}"><sheets>{names}</sheets></workbook>"#),
        ),
    ];
    members.extend(frame.map(|(name, xml)| (name.into(), xml)));
    seeds::zip(members.iter().map(|(name, xml)| (&**name, xml.as_bytes())))
}

fn xlsx(input: &[u8]) {
    read(&workbook(input));
}

fn xlsx_seeds() -> Vec<Vec<u8>> {
    let all = seeds::texts(&[
        "Umsatz\nDatum;Satz;Brutto\n@45413;#0.2;#10.075\n#10.202;#0;#-1E3\n",
        "2024\nMonat;#0.2;#0.1;x;y\nMai;#1;#2;?1;!#N/A\n\n--\n2025\nMonat;Umsatz\n#5;#3\n",
    ]);
    assert!(all.iter().all(|seed| read(&workbook(seed)).is_some()), "the workbook is misshapen");
    all
}
