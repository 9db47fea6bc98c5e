//! The audit of a whole client, for the page's worker.

use std::io::{self, Cursor};
use std::sync::{Mutex, PoisonError};

use js_sys::Function;
use tillseal_bridge::{error, lock};
use tillseal_core::client::{
    self, DetailTable, Details, Readers, Role, RunOptions, Settings, SortedFile,
};
use tillseal_core::client::{OutlineIndicator, Section};
use tillseal_core::report::{Language, Verdict};
use wasm_bindgen::prelude::*;

use crate::arg::{Arg, arg};
use crate::failure::Result;
use crate::files::{File, picture_reader};
use crate::receipt::now;
use crate::report::Worded;
use crate::value::list;

const ROLES: &[(&str, Role)] = &[
    ("delivered", Role::Delivered),
    ("keys", Role::Keys),
    ("printed", Role::Printed),
    ("books", Role::Books),
];

#[wasm_bindgen]
pub struct Delivery {
    delivery: client::Delivery,
    /// None for one that cannot be opened.
    files: Vec<Option<File>>,
    read_picture: Function,
}

#[wasm_bindgen]
impl Delivery {
    #[wasm_bindgen(constructor)]
    pub fn new(given: JsValue, read_picture: Function) -> Result<Self> {
        let (given, mut settings) = (arg("settings", given), Settings::default());
        settings.name = given.get("name").optional(Arg::text)?;
        settings.delivery_name = given.get("deliveryName").text()?;
        settings.trust_export_certificates = given.get("trustExportCertificates").flag()?;
        settings.review.from = given.get("from").optional(Arg::parse)?;
        settings.review.to = given.get("to").optional(Arg::parse)?;
        settings.review.special_rate = given.get("specialRate").optional(Arg::parse)?;
        settings.review.now = Some(now());
        Ok(Self { delivery: client::Delivery::new(settings)?, files: Vec::new(), read_picture })
    }

    pub fn add(&mut self, name: &str, role: JsValue, size: f64, slice: Function) -> Result<()> {
        let (role, file) = (arg("role", role).choice(ROLES)?, File::new(size, slice));
        let mut readers = Readers::default();
        readers.pictures = Some(picture_reader(self.read_picture.clone()));
        self.files.push(Some(file.clone()));
        Ok(self.delivery.add(SortedFile::read(name, role, file, readers)?)?)
    }

    pub fn add_unreadable(&mut self, name: &str, english: &str, german: &str) -> Result<()> {
        let note = |language: Language| language.pick(english, german).into();
        self.files.push(None);
        Ok(self.delivery.add(SortedFile::unreadable(name, Role::Delivered, note))?)
    }

    /// `on_progress` hears the share that is done, from 0 to 1.
    pub fn audit(self, on_progress: Function) -> Result<ClientAudit> {
        let plan = self.delivery.plan()?;
        let total = plan.tasks().iter().map(client::Task::size).sum::<u64>().max(1);
        let (ledger, done) = (Mutex::new(Cursor::new(Vec::new())), Mutex::new(0));
        let tell = |bytes: u64| {
            let mut done = lock(&done);
            *done += bytes;
            _ = on_progress.call1(&JsValue::NULL, &(*done as f64 / total as f64).into());
        };
        let mut options = RunOptions::default();
        options.ledger = Some(&ledger);
        options.on_progress = Some(&tell);
        let open = |number: usize| {
            self.files[number].clone().ok_or_else(|| io::Error::from(io::ErrorKind::NotFound))
        };
        let results = plan.tasks().iter().map(|task| task.run(open, &options));
        let results = results.collect::<core::result::Result<_, _>>()?;
        let ledger = ledger.into_inner().unwrap_or_else(PoisonError::into_inner);
        Ok(ClientAudit { audit: plan.finish(results)?, ledger })
    }
}

#[wasm_bindgen]
pub struct ClientAudit {
    audit: client::ClientAudit,
    /// The receipts in short, for the workbook.
    ledger: Cursor<Vec<u8>>,
}

exports! { impl ClientAudit as it;
    outline(language) => {
        let language = language.language()?;
        let outline = it.audit.outline(language);
        let registers = it.audit.registers.iter().zip(&outline.registers).map(|(register, worded)| {
            let section = section(worded, register.report.verdict, language);
            object! { section: section, details: register.details(language) }
        });
        object! { whole: section(&outline.whole, it.audit.verdict, language), registers: list(registers) }
    };
    html(language) => it.audit.html(language.language()?);
    workbook(language) => {
        let mut out = Cursor::new(Vec::new());
        let written = it.audit.write_xlsx(language.language()?, &mut out, &mut it.ledger);
        // It writes to memory, so only a fault of ours can make it fail.
        written.map_err(|reason| error::panic(&reason.to_string()))?;
        out.into_inner()
    };
}

fn section(it: &Section, verdict: Verdict, language: Language) -> JsValue {
    object! {
        it.{name, receipts, turnover, pointers, indicators},
        verdict: verdict.as_str(),
        outline: it.outline.worded(language),
    }
}

structs! {
    OutlineIndicator { code, title, period, observation, explanation, examples }
    Details { facts, tables, limits }
    DetailTable { title, head, rows, foot, text_columns }
}
