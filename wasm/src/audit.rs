//! The audit of bytes that are pushed in.

use std::sync::{Arc, Mutex};

use tillseal_core::rksv::{self, Rules};
use tillseal_core::verify;
use wasm_bindgen::prelude::*;

use crate::arg::{Arg, arg};
use crate::audited::Audited;
use crate::failure::{Failure, Result};
use crate::keys::Keys;
use crate::report;
use crate::value::list;

const OPTIONS: &[&str] =
    &["keys", "rules", "now", "language", "trustExportCertificates", "printed", "state", "onRow"];

fn row(row: verify::Row<'_>) -> Option<JsValue> {
    match row {
        verify::Row::Rksv(row) => Some(report::rksv_row(row)),
        verify::Row::Insika(row) => Some(report::insika_row(row)),
        _ => None,
    }
}

#[wasm_bindgen]
pub struct Audit {
    audit: Option<verify::Audit<'static>>,
    /// They wait until the call is over, so that no caller's code runs inside the audit.
    rows: Arc<Mutex<Vec<JsValue>>>,
    now: i64,
}

#[wasm_bindgen]
impl Audit {
    #[wasm_bindgen(constructor)]
    pub fn new(keys: &Keys, given: JsValue, single_file: bool) -> Result<Self> {
        let given = arg("options", given);
        let now = given.only(OPTIONS)?.get("now").moment()?;
        given.get("language").language()?;
        let rules = |it: &Arg| it.choice(&[("law", Rules::Law), ("bmf", Rules::Bmf)]);
        let mut options = verify::AuditOptions::default();
        (options.now, options.single_file) = (Some(now), single_file);
        options.rules = given.get("rules").optional(rules)?.unwrap_or_default();
        options.trust_export_certificates = given.get("trustExportCertificates").flag()?;
        options.printed = given.get("printed").each(Arg::text)?;
        if given.get("state").is_given() {
            options.state = Some(rksv::AuditState::from_json(&given.get("state").file()?)?);
        }
        let rows = Arc::<Mutex<Vec<JsValue>>>::default();
        if given.get("onRow").is_given() {
            let rows = rows.clone();
            options.on_row = Some(Box::new(move |it| {
                if let Ok(mut rows) = rows.lock() {
                    rows.extend(row(it));
                }
            }));
        }
        Ok(Self { audit: Some(verify::Audit::new(&keys.0, options)?), rows, now })
    }

    pub fn begin_file(&mut self, name: JsValue) -> Result<()> {
        Ok(self.open()?.begin_file(&arg("name", name).text()?)?)
    }

    pub fn push(&mut self, chunk: JsValue) -> Result<()> {
        Ok(self.open()?.push(&arg("chunk", chunk).file()?)?)
    }

    pub fn break_off(&mut self, reason: JsValue) -> Result<()> {
        self.open()?.break_off(&arg("reason", reason).text()?);
        Ok(())
    }

    pub fn end_part(&mut self, name: JsValue) -> Result<()> {
        Ok(self.open()?.end_part(&arg("name", name).text()?)?)
    }

    pub fn finish(&mut self) -> Result<Audited> {
        let audited = self.audit.take().ok_or_else(finished)?.finish()?;
        Ok(Audited { audited, now: self.now })
    }

    pub fn take_rows(&mut self) -> JsValue {
        let rows = self.rows.lock().map(|mut rows| std::mem::take(&mut *rows));
        list(rows.unwrap_or_default())
    }

    fn open(&mut self) -> Result<&mut verify::Audit<'static>> {
        self.audit.as_mut().ok_or_else(finished)
    }
}

fn finished() -> Failure {
    Failure::new("argument.finished", None, &|_| ("This audit is finished.".into(), ""))
}
