//! A client's audit of files in memory, and what its outputs hold.

use std::io::{self, Cursor};
use std::sync::Mutex;

use tillseal_core::client::{
    ClientAudit, Delivery, Readers, Role, RunOptions, Settings, SortedFile, Value,
};
use tillseal_core::report::Language;
use tillseal_core::review::{self, sheet};
use tillseal_testkit::Till;

/// 1 March 2027.
const NOW: i64 = 1_803_859_200;

pub(crate) struct Audited {
    pub client: ClientAudit,
    pub ledger: Cursor<Vec<u8>>,
}

pub(crate) fn audit(
    files: &[(&str, Role, Vec<u8>)],
    set: impl FnOnce(&mut review::Settings),
) -> Audited {
    let mut settings = Settings::default();
    settings.review.now = Some(NOW);
    set(&mut settings.review);
    let mut delivery = Delivery::new(settings).unwrap();
    for (name, role, bytes) in files {
        delivery
            .add(SortedFile::read(name, *role, Cursor::new(bytes), Readers::default()).unwrap())
            .unwrap();
    }
    let (plan, ledger) = (delivery.plan().unwrap(), Mutex::new(Cursor::new(Vec::new())));
    let mut options = RunOptions::default();
    options.ledger = Some(&ledger);
    let open = |file: usize| io::Result::Ok(Cursor::new(&files[file].2));
    let results = plan.tasks().iter().map(|task| task.run(open, &options).unwrap()).collect();
    Audited { client: plan.finish(results).unwrap(), ledger: ledger.into_inner().unwrap() }
}

pub(crate) fn audit_till(till: &Till, set: impl FnOnce(&mut review::Settings)) -> Audited {
    audit(
        &[
            ("dep.json", Role::Delivered, till.export().into()),
            ("keys.json", Role::Keys, till.keys().into()),
        ],
        set,
    )
}

impl Audited {
    /// Some columns of a table, each row as one line.
    pub(crate) fn table(&self, name: &str, columns: &[&str]) -> Vec<String> {
        let table = self
            .client
            .tables(Language::English)
            .into_iter()
            .find(|table| table.name == name)
            .unwrap();
        let place =
            |name: &&str| table.columns.iter().position(|column| column.name == *name).unwrap();
        let line = |row: &Vec<Value>| {
            Vec::from_iter(columns.iter().map(|name| shown(&row[place(name)]))).join(" ")
        };
        table.rows.iter().map(line).collect()
    }

    /// The workbook, as another library reads it.
    pub(crate) fn workbook(&mut self, sheet_rows: u64, language: Language) -> Vec<sheet::Sheet> {
        let mut file = Cursor::new(Vec::new());
        self.client.write_xlsx_with(sheet_rows, language, &mut file, &mut self.ledger).unwrap();
        sheet::read(file.get_ref()).unwrap()
    }
}

pub(crate) fn shown(value: &Value) -> String {
    match value {
        Value::Empty => "-".into(),
        Value::Text(text) => text.clone(),
        Value::Count(count) => count.to_string(),
        Value::Money(cents) => cents.to_string(),
        Value::Percent(rate) => format!("{rate}%"),
        Value::Day(day) => day.to_string(),
        Value::Time(seconds) => format!("{}", jiff::Timestamp::from_second(*seconds).unwrap()),
    }
}
