//! The audit of bytes that are pushed in.

use std::sync::mpsc::{self, Receiver};

use tillseal_bridge::Problem;
use tillseal_bridge::audit::{Session, Setup};
use tillseal_bridge::report::Row;
use tillseal_core::report::Language::English;
use tillseal_core::rksv::AuditState;
use tillseal_core::{Error, verify};
use wasm_bindgen::prelude::*;

use crate::arg::{Arg, arg};
use crate::audited::Audited;
use crate::failure::Result;
use crate::keys::Keys;
use crate::report::Worded;
use crate::value::list;

const OPTIONS: &[&str] =
    &["keys", "rules", "now", "language", "trustExportCertificates", "printed", "state", "onRow"];

type Step<T> = fn(&mut verify::Audit<'_>, T) -> core::result::Result<(), Error>;

#[wasm_bindgen]
pub struct Audit {
    session: Session,
    /// They wait until the call is over, so that no caller's code runs inside the audit.
    rows: Receiver<Row>,
    /// The name of the only file, by which errors name it.
    only_file: Option<String>,
    now: i64,
}

#[wasm_bindgen]
impl Audit {
    #[wasm_bindgen(constructor)]
    pub fn new(keys: &Keys, given: JsValue, only_file: Option<String>) -> Result<Self> {
        let (given, (sender, rows)) = (arg("options", given), mpsc::channel());
        let now = given.only(OPTIONS)?.get("now").moment()?;
        given.get("language").language()?;
        let mut setup = Setup { offers_state: true, ..Setup::default() };
        let options = &mut setup.options;
        (options.now, options.single_file) = (Some(now), only_file.is_some());
        options.rules = given.get("rules").optional(Arg::named)?.unwrap_or_default();
        options.trust_export_certificates = given.get("trustExportCertificates").flag()?;
        options.printed = given.get("printed").each(Arg::text)?;
        options.state =
            given.get("state").optional(|it| Ok(AuditState::from_json(&it.file()?)?))?;
        if given.get("onRow").is_given() {
            options.on_row = Some(Box::new(move |row| _ = sender.send(row.into())));
        }
        Ok(Self { session: Session::new(&keys.0, setup)?, rows, only_file, now })
    }

    fn named(&self, problem: Problem) -> Problem {
        match self.only_file.as_deref() {
            Some("") | None => problem,
            Some(name) => problem.in_file(name),
        }
    }

    fn step<T>(&self, given: T, step: Step<T>) -> Result<()> {
        Ok(self.session.step(|audit| step(audit, given)).map_err(|problem| self.named(problem))?)
    }
}

exports! { impl Audit as it;
    begin_file(name) => it.step(name.text()?, |audit, name| audit.begin_file(&name))?;
    push(chunk) => it.step(chunk.file()?, |audit, chunk| audit.push(&chunk))?;
    end_part(name) => it.step(name.text()?, |audit, name| audit.end_part(&name))?;
    break_off(reason) => it.step(reason.text()?, |audit, reason| {
        audit.break_off(&reason);
        Ok(())
    })?;
    finish() => {
        let audited = it.session.finish().map_err(|problem| it.named(problem))?;
        JsValue::from(Audited { audited, now: it.now })
    };
    take_rows() => list(it.rows.try_iter().map(|row| match row {
        Row::Rksv(row) => row.worded(English),
        Row::Insika(row) => row.worded(English),
    }));
}
