//! Both audits: the report does not depend on how a file is cut into chunks, and nothing is valid
//! but what was signed, in its order and without a gap.

use std::io::{Cursor, Write};
use std::sync::LazyLock;

use tillseal_core::insika::{
    Client, EmulatedTim, ExportWriter, Item, LifeCycle, Order, Personalisation, Price, Sale,
    VatClass,
};
use tillseal_core::report::{Cell, InputKind, Language, TextStyle, UsedAs, Verdict};
use tillseal_core::rksv::{AuditState, Export};
use tillseal_core::verify::{self, Audit, AuditOptions, Audited, Keys, html};
use tillseal_testkit::{Till, export_of, qr_text};

use crate::seeds;

/// A valid export, and the only things that its key ever signed.
pub(crate) struct Original {
    pub(crate) file: String,
    pub(crate) keys: Keys,
    rows: Vec<Row>,
}

type Row = Vec<(&'static str, Cell)>;

impl Original {
    fn new(file: String, keys: Keys) -> Self {
        let (audited, rows) = audit(file.as_bytes(), usize::MAX, &keys, None).expect("it is read");
        assert_eq!(audited.report().verdict, Verdict::Valid);
        Self { file, keys, rows }
    }

    /// If `input` is valid: its kind, and the place of each signed row in the original.
    fn places(&self, input: &[u8]) -> Option<(InputKind, Vec<usize>)> {
        let [whole, cut] = [usize::MAX, 7].map(|chunk| audit(input, chunk, &self.keys, None));
        let json = |(audited, _): &(Audited, _)| audited.json(Language::German);
        assert_eq!(whole.as_ref().map(json), cut.as_ref().map(json));
        let (audited, rows) = whole?;
        let text = audited.text(TextStyle::default());
        assert!(!text.contains(|c: char| c.is_control() && c != '\n'), "{text}");
        assert!(!html(std::slice::from_ref(&audited), Language::English, None).contains("<script"));
        let is_signed = |row: &&Row| has(row, "signature", "good");
        let place = |row| self.rows.iter().position(|signed| signed == row).expect("a forged row");
        let report = audited.report();
        (report.verdict == Verdict::Valid)
            .then(|| (report.kind, rows.iter().filter(is_signed).map(place).collect()))
    }
}

fn has(row: &Row, column: &str, text: &str) -> bool {
    row.iter().any(|(name, cell)| *name == column && *cell == Cell::Text(text.into()))
}

fn signed_cells(row: verify::Row<'_>) -> Row {
    // These are not signed, or depend on what else the file holds.
    const UNSIGNED: [&str; 5] =
        ["position", "findings", "counter_cents", "turnover_cents", "items"];
    let cells = row.columns().iter().copied().zip(row.cells());
    cells.filter(|(name, _)| !UNSIGNED.contains(name)).collect()
}

fn audit(
    input: &[u8],
    chunk: usize,
    keys: &Keys,
    state: Option<AuditState>,
) -> Option<(Audited, Vec<Row>)> {
    let mut rows = Vec::new();
    let mut options = AuditOptions::default();
    (options.now, options.state) = (Some(1_800_000_000), state);
    options.on_row = Some(Box::new(|row| rows.push(signed_cells(row))));
    let mut audit = Audit::new(keys, options).ok()?;
    input.chunks(chunk).try_for_each(|bytes| audit.push(bytes)).ok()?;
    audit.end_part("file").ok()?;
    let audited = audit.finish().ok()?;
    Some((audited, rows))
}

/// Audits the originals with keys or a state that the fuzzer made.
pub(crate) fn with_keys(keys: &Keys, state: Option<AuditState>) {
    static SHORT: LazyLock<String> = LazyLock::new(|| Till::with_sales(1).export());
    audit(SHORT.as_bytes(), usize::MAX, keys, state).map(|(found, _)| found.json(Language::German));
}

pub(crate) fn till() -> Till {
    let mut till = Till::with_sales(1);
    till.cancel(-100).train(250).outage(|till| till.sale(70)).null();
    till
}

pub(crate) static RKSV: LazyLock<Original> = LazyLock::new(|| {
    let mut keys = Keys::new();
    keys.add_container(till().keys().as_bytes()).expect("its keys");
    Original::new(till().export(), keys)
});

pub(crate) fn export(input: &[u8]) {
    if let Ok(export) = Export::from_json(input) {
        Export::from_json(export.to_json().as_bytes()).expect("it is read again");
    }
    if let Some((InputKind::RksvExport, places)) = RKSV.places(input) {
        let signed = (0..RKSV.rows.len()).filter(|at| has(&RKSV.rows[*at], "signature", "good"));
        assert!(signed.take(places.len()).eq(places.iter().copied()), "{places:?}");
    }
}

pub(crate) fn export_seeds() -> Vec<Vec<u8>> {
    let codes: Vec<_> = till().receipts.iter().map(|jws| qr_text(jws)).collect();
    let wide = format!("\u{feff}{}", RKSV.file).encode_utf16().flat_map(u16::to_le_bytes).collect();
    let own =
        [RKSV.file.clone().into(), wide, codes.join("\n").into(), format!("{codes:?}").into()];
    parts("rksv/audit").chain(own).collect()
}

/// Files of any content in one audit. What is valid has left nothing unread, and is the original from
/// its start on, with each receipt once.
pub(crate) fn files(input: &[u8]) {
    for is_stream in [false, true] {
        let mut rows: Vec<Row> = Vec::new();
        let mut options = AuditOptions::default();
        options.on_row = Some(Box::new(|row| rows.push(signed_cells(row))));
        let mut audit = Audit::new(&RKSV.keys, options).expect("it has no printed receipts");
        let added = seeds::split(input).try_for_each(|mut file| match is_stream {
            true => audit.add_stream("file", &mut file),
            false => audit.add("file", Cursor::new(file)),
        });
        let Ok(audited) = added.and(audit.finish()) else { continue };
        let (report, text) = (audited.report(), audited.text(TextStyle::default()));
        assert!(!text.contains(|c: char| c.is_control() && c != '\n'), "{text}");
        assert!(report.inputs.len() >= seeds::split(input).count());
        if (report.verdict, report.kind) == (Verdict::Valid, InputKind::RksvExport) {
            assert!(report.inputs.iter().all(|input| input.used_as != UsedAs::Unreadable));
            assert!(RKSV.rows.starts_with(&rows), "{rows:?}");
        }
    }
}

pub(crate) fn file_seeds() -> Vec<Vec<u8>> {
    let till = till();
    let part = |range| export_of(Some(&till.device), &till.receipts[range]).into_bytes();
    let files = [part(2..6), part(0..3), till.receipts.join("\n").into(), b"Read me".into()];
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    gzip.write_all(&files[0]).expect("it is in memory");
    let gzip = gzip.finish().expect("it is in memory");
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, file) in files.iter().chain([&gzip]).enumerate() {
        zip.start_file(name, zip::write::SimpleFileOptions::default()).expect("it is in memory");
        zip.write_all(file).expect("it is in memory");
    }
    let zip = zip.finish().expect("it is in memory").into_inner();
    vec![seeds::join([gzip, files[1].clone()]), seeds::join(files), zip]
}

fn parts(name: &str) -> impl Iterator<Item = Vec<u8>> {
    let inputs = seeds::inputs(&[name]).into_iter();
    inputs.filter_map(|input| seeds::text(&input["parts"][0])).filter(|part| part.len() < 6000)
}

pub(crate) fn tim() -> EmulatedTim {
    let mut setup = Personalisation::new("2026-12-01".parse().expect("a date"));
    setup.life_cycle = LifeCycle::Activated;
    EmulatedTim::new(&setup, &[7; 32]).expect("a card")
}

pub(crate) fn orders() -> Vec<Order> {
    let sale = |cents| {
        let item = Item::new("tea", Price::new(cents, VatClass::Standard, 1900));
        Order::Sale(Sale::new("anna", vec![item]))
    };
    let stamp = Order::TimeStamp(b"stamp".into());
    vec![sale(1000), Order::Report, stamp, sale(-200), Order::Report]
}

pub(crate) static INSIKA: LazyLock<Original> = LazyLock::new(|| {
    let mut client = Client::new(tim());
    let (mut state, mut writer) = (client.connect().expect("a state"), ExportWriter::new());
    let mut file = writer.begin_card(state.version(), state.tim(), state.certificate());
    for order in orders() {
        state.prepare(&order, "2026-12-25T09:30".parse().expect("a time")).expect("an order");
        file += &writer.add(&client.sign(&mut state).expect("a record"));
    }
    let mut keys = Keys::new();
    keys.add_certificates(state.certificate().der()).expect("its certificate");
    Original::new(file + &writer.finish(), keys)
});

/// Transactions and reports are numbered apart, so each kind may lose its head and its tail.
pub(crate) fn xml(input: &[u8]) {
    let Some((InputKind::Insika, places)) = INSIKA.places(input) else { return };
    assert!(places.is_sorted_by(|one, next| one < next), "{places:?}");
    for reports in [true, false] {
        let is_meant = |at: &usize| has(&INSIKA.rows[*at], "kind", "report") == reports;
        let kept: Vec<_> = places.iter().copied().filter(is_meant).collect();
        let (Some(first), Some(last)) = (kept.first(), kept.last()) else { continue };
        assert!((*first..=*last).filter(is_meant).eq(kept.iter().copied()), "{places:?}");
    }
}

pub(crate) fn xml_seeds() -> Vec<Vec<u8>> {
    parts("insika/audit").chain([INSIKA.file.clone().into()]).collect()
}
