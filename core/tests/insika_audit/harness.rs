//! A till with an emulated card, and the audit of what it signs.

use tillseal_core::Error;
use tillseal_core::crypto::Certificate;
use tillseal_core::insika::{
    Client, EmulatedTim, ExportWriter, Item, Mode, Order, Personalisation, Price, Record, Sale,
    State, Summary, TimId, VatClass,
};
use tillseal_core::iso7816::Pin;
use tillseal_core::report::{Finding, Language, Severity};
use tillseal_core::verify::{Audit, AuditOptions, Audited, Keys};

pub(crate) struct Till {
    client: Client,
    pub state: State,
    time: String,
    pub records: Vec<Record>,
}

pub(crate) fn sale(prices: &[i64]) -> Sale {
    let item = |cents: &i64| Item::new("tea", Price::new(*cents, VatClass::Standard, 1900));
    Sale::new("anna", prices.iter().map(item).collect())
}

pub(crate) fn card(mode: Mode, number: u32, seed: u8) -> EmulatedTim {
    let mut setup = Personalisation::new("2024-05-01".parse().unwrap());
    (setup.mode, setup.tim) = (mode, TimId::new("DE123456789", number));
    EmulatedTim::new(&setup, &[seed; 32]).unwrap()
}

impl Till {
    /// After its activation, which is report 1.
    pub(crate) fn new() -> Self {
        Self::with(card(Mode::P256, 1, 7))
    }

    pub(crate) fn with(card: EmulatedTim) -> Self {
        let mut client = Client::new(card);
        let state = client.connect().unwrap();
        let mut till = Self { client, state, time: "2024-05-14T09:00".into(), records: Vec::new() };
        till.sign(Order::Activate(Pin::new("123456").unwrap()));
        till
    }

    /// Every kind of record, over two months. Transactions 1 to 10, and reports 1 to 5 at the
    /// positions 1, 5, 11, 14 and 15.
    pub(crate) fn varied(mode: Mode) -> Self {
        let mut till = Self::with(card(mode, 1, 7));
        till.sell(&[1000]).sell(&[500, -200]).sell_as(&[333], |sale| sale.net = true).report();
        till.sell_as(&[900], |sale| sale.training = true).sign(Order::Data(b"data".into()));
        till.sell_as(&[700], |sale| sale.delivery_note = true)
            .sign(Order::TaxPayer(b"payer".into()));
        till.sign(Order::TimeStamp(b"stamp".into()))
            .sign(Order::ReportWith(vec![0xa7, 1, 2], None));
        till.at("2024-06-03T10:00").sell_as(&[400], |sale| sale.items[0].third_party = true);
        till.sell(&[-150]).report().sign(Order::Deactivate);
        till
    }

    pub(crate) fn at(&mut self, time: &str) -> &mut Self {
        self.time = time.into();
        self
    }

    pub(crate) fn sign(&mut self, order: Order) -> &mut Self {
        self.state.prepare(&order, self.time.parse().unwrap()).unwrap();
        self.records.push(self.client.sign(&mut self.state).unwrap());
        self
    }

    pub(crate) fn sell(&mut self, prices: &[i64]) -> &mut Self {
        self.sell_as(prices, |_| {})
    }

    pub(crate) fn sell_as(&mut self, prices: &[i64], change: impl FnOnce(&mut Sale)) -> &mut Self {
        let mut sale = sale(prices);
        change(&mut sale);
        self.sign(Order::Sale(sale))
    }

    pub(crate) fn report(&mut self) -> &mut Self {
        self.sign(Order::Report)
    }

    pub(crate) fn export_under(&self, certificate: &Certificate, records: &[Record]) -> String {
        let mut writer = ExportWriter::new();
        let mut xml = writer.begin_card(self.state.version(), self.state.tim(), certificate);
        xml.extend(records.iter().map(|record| writer.add(record)));
        xml + &writer.finish()
    }

    pub(crate) fn export_of(&self, records: &[Record]) -> String {
        self.export_under(self.state.certificate(), records)
    }

    /// The export of the records with these indexes.
    pub(crate) fn export_at(&self, indexes: &[usize]) -> String {
        self.export_of(&Vec::from_iter(indexes.iter().map(|index| self.records[*index].clone())))
    }

    pub(crate) fn export(&self) -> String {
        self.export_of(&self.records)
    }

    pub(crate) fn keys(&self) -> Keys {
        keys(&[self.state.certificate().der()])
    }

    pub(crate) fn audit_xml(&self, xml: &str) -> Audited {
        audit(&[xml], &self.keys())
    }

    pub(crate) fn audit(&self, records: &[Record]) -> Audited {
        self.audit_xml(&self.export_of(records))
    }
}

pub(crate) fn keys(certificates: &[&[u8]]) -> Keys {
    let mut keys = Keys::new();
    certificates.iter().for_each(|der| keys.add_certificates(der).unwrap());
    keys
}

pub(crate) fn try_audit(
    parts: &[impl AsRef<[u8]>],
    keys: &Keys,
    options: AuditOptions<'_>,
) -> Result<Audited, Error> {
    let mut audit = Audit::new(keys, options)?;
    for part in parts {
        audit.push(part.as_ref())?;
        audit.end_part("export.xml")?;
    }
    audit.finish()
}

pub(crate) fn audit(parts: &[impl AsRef<[u8]>], keys: &Keys) -> Audited {
    try_audit(parts, keys, AuditOptions::default()).unwrap()
}

/// Files with their names, which can be read in any order.
pub(crate) fn audit_files(files: &[(&str, String)], keys: &Keys) -> Audited {
    let mut audit = Audit::new(keys, AuditOptions::default()).unwrap();
    for (name, xml) in files {
        audit.add(name, std::io::Cursor::new(xml.clone())).unwrap();
    }
    audit.finish().unwrap()
}

/// Whether any finding has this code, be it a note.
pub(crate) fn has(audited: &Audited, code: &str) -> bool {
    audited.report().findings.iter().any(|finding| finding.code == code)
}

/// The errors and warnings, each as `code@position` or `code`.
pub(crate) fn faults(audited: &Audited) -> Vec<String> {
    let weighty =
        audited.report().findings.iter().filter(|finding| finding.severity != Severity::Note);
    let name = |finding: &Finding| match finding.receipt {
        Some(position) => format!("{}@{position}", finding.code),
        None => finding.code.into(),
    };
    weighty.map(name).collect()
}

pub(crate) fn errors(audited: &Audited) -> Vec<&'static str> {
    let errors =
        audited.report().findings.iter().filter(|finding| finding.severity == Severity::Error);
    errors.map(|finding| finding.code).collect()
}

#[track_caller]
pub(crate) fn message<'a>(audited: &'a Audited, code: &str) -> &'a str {
    let finding = audited.report().findings.iter().find(|finding| finding.code == code);
    finding.unwrap_or_else(|| panic!("no {code}: {:?}", faults(audited))).message(Language::English)
}

pub(crate) fn summary(audited: &Audited) -> &Summary {
    let Audited::Insika(audited) = audited else { panic!("not INSIKA") };
    &audited.summary
}

/// The text of each element `name`, in base64, with its place in `xml`.
fn elements(xml: &str, name: &str) -> Vec<std::ops::Range<usize>> {
    let ends = xml.match_indices(&format!("{name}>")).map(|(at, _)| at).collect::<Vec<_>>();
    let closing = ends
        .into_iter()
        .filter_map(|at| xml[..at].rfind('<').filter(|open| xml[*open..].starts_with("</")));
    closing.map(|end| xml[..end].rfind('>').unwrap() + 1..end).collect()
}

/// Whether a byte of a request belongs to an object that table 7-1 or 7-3 leaves unsigned.
fn unsigned_bytes(request: &[u8]) -> Vec<bool> {
    let mut flags = Vec::new();
    while let [tag, length, ..] = request[flags.len()..] {
        let length = if (0xe1..=0xe6).contains(&tag) { 0 } else { usize::from(length) };
        flags.extend(vec![matches!(tag, 0xc3 | 0xc8 | 0xd9 | 0xda); 2 + length]);
    }
    flags
}

/// `xml` once for each signed byte, with that byte changed: in items, requests and responses.
pub(crate) fn with_each_signed_byte_changed(xml: &str, bits: u8) -> Vec<String> {
    let mut changed = Vec::new();
    for name in ["itemListEncoded", "Request", "Response"] {
        for place in elements(xml, name) {
            let bytes = data_encoding::BASE64.decode(xml[place.clone()].as_bytes()).unwrap();
            let unsigned =
                if name == "Request" { unsigned_bytes(&bytes) } else { vec![false; bytes.len()] };
            for index in (0..bytes.len()).filter(|index| !unsigned[*index]) {
                let (mut bytes, mut xml) = (bytes.clone(), xml.to_owned());
                bytes[index] ^= bits;
                xml.replace_range(place.clone(), &data_encoding::BASE64.encode(&bytes));
                changed.push(xml);
            }
        }
    }
    changed
}

/// The transaction with `from` replaced in its request.
pub(crate) fn edited(record: &Record, from: &[u8], to: &[u8]) -> Record {
    let mut request = record.request().to_vec();
    let at = request.windows(from.len()).rposition(|bytes| bytes == from).unwrap();
    request.splice(at..at + from.len(), to.iter().copied());
    Record::transaction(&request, record.response())
        .unwrap()
        .with_items(record.items().unwrap().into(), None)
}
