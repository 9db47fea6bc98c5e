//! The audit, and one receipt explained.

use std::sync::{Arc, Mutex};

#[cfg(not(feature = "full"))]
use tillseal_core::rksv as engine;
use tillseal_core::rksv::{self, Rules};
use tillseal_core::verify;
#[cfg(feature = "full")]
use tillseal_core::verify as engine;
use wasm_bindgen::prelude::*;

use crate::arg::{Arg, arg};
use crate::failure::{Failure, Result};
use crate::keys::Keys;
use crate::report;
use crate::value::list;

const OPTIONS: &[&str] =
    &["keys", "rules", "now", "language", "trustExportCertificates", "printed", "state", "onRow"];

/// Rows wait until the call is over, so that no JavaScript runs inside the audit.
type Waiting = Box<dyn FnOnce() -> JsValue + Send>;

#[cfg(feature = "full")]
fn waiting(row: verify::Row<'_>) -> Option<Waiting> {
    fn of<R: Clone + Send + 'static>(row: &R, convert: fn(&R) -> JsValue) -> Option<Waiting> {
        let row = row.clone();
        Some(Box::new(move || convert(&row)))
    }
    match row {
        verify::Row::Rksv(row) => of(row, report::rksv_row),
        verify::Row::Insika(row) => of(row, report::insika_row),
        _ => None,
    }
}

#[cfg(not(feature = "full"))]
fn waiting(row: &rksv::Row) -> Option<Waiting> {
    let row = row.clone();
    Some(Box::new(move || report::rksv_row(&row)))
}

#[wasm_bindgen]
pub struct Audit {
    audit: Option<engine::Audit<'static>>,
    rows: Arc<Mutex<Vec<Waiting>>>,
    now: i64,
}

#[wasm_bindgen]
impl Audit {
    #[wasm_bindgen(constructor)]
    pub fn new(keys: &Keys, given: JsValue) -> Result<Self> {
        let given = arg("options", given);
        let now = given.only(OPTIONS)?.get("now").moment()?;
        given.get("language").language()?;
        let rules = |it: &Arg| it.choice(&[("law", Rules::Law), ("bmf", Rules::Bmf)]);
        let mut options = engine::AuditOptions::default();
        options.now = Some(now);
        options.rules = given.get("rules").optional(rules)?.unwrap_or_default();
        options.trust_export_certificates = given.get("trustExportCertificates").flag()?;
        options.printed = given.get("printed").each(Arg::text)?;
        #[cfg(feature = "full")]
        if given.get("state").is_given() {
            options.state = Some(rksv::AuditState::from_json(&given.get("state").file()?)?);
        }
        let rows = Arc::<Mutex<Vec<Waiting>>>::default();
        if given.get("onRow").is_given() {
            let rows = rows.clone();
            options.on_row = Some(Box::new(move |row| {
                if let Ok(mut rows) = rows.lock() {
                    rows.extend(waiting(row));
                }
            }));
        }
        Ok(Self { audit: Some(engine::Audit::new(&keys.0, options)?), rows, now })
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
        #[cfg(not(feature = "full"))]
        let audited = audited.into();
        Ok(Audited { audited, now: self.now })
    }

    pub fn take_rows(&mut self) -> JsValue {
        let rows = self.rows.lock().map(|mut rows| std::mem::take(&mut *rows));
        list(rows.unwrap_or_default().into_iter().map(|row| row()))
    }

    fn open(&mut self) -> Result<&mut engine::Audit<'static>> {
        self.audit.as_mut().ok_or_else(finished)
    }
}

fn finished() -> Failure {
    Failure::new("argument.finished", None, &|_| ("This audit is finished.".into(), ""))
}

#[wasm_bindgen]
pub struct Audited {
    pub(crate) audited: verify::Audited,
    now: i64,
}

#[wasm_bindgen]
impl Audited {
    pub fn report(&self, language: JsValue) -> Result {
        Ok(report::report(&self.audited, arg("language", language).language()?))
    }

    pub fn outline(&self, language: JsValue) -> Result {
        Ok(report::outline(&self.audited, arg("language", language).language()?))
    }
}

#[cfg(feature = "full")]
#[wasm_bindgen]
impl Audited {
    pub fn html(&self, language: JsValue) -> Result<String> {
        let language = arg("language", language).language()?;
        Ok(verify::html(std::slice::from_ref(&self.audited), language, Some(self.now)))
    }

    pub fn text(&self, language: JsValue) -> Result<String> {
        let mut style = tillseal_core::report::TextStyle::default();
        style.language = arg("language", language).language()?;
        Ok(self.audited.text(style))
    }

    pub fn json(&self, language: JsValue) -> Result<String> {
        Ok(self.audited.json(arg("language", language).language()?))
    }

    pub fn state(&self) -> Option<String> {
        self.audited.state().map(rksv::AuditState::to_json)
    }
}

#[wasm_bindgen]
pub fn inspect(text: JsValue, options: JsValue) -> Result {
    let options = arg("options", options);
    let language = options.only(&["aesKey", "language"])?.get("language").language()?;
    let key = options.get("aesKey").optional(Arg::parse)?;
    let it = rksv::inspect(&arg("text", text).text()?, key.as_ref(), language)?;
    Ok(object! {
        it.{title, fields, forms},
        form: it.form.as_str(),
        findings: list(it.findings.iter().map(|found| report::finding(found, language))),
    })
}

objects! {
    rksv::Field => |it| object! { it.{name, label, value, meaning} };
}
