//! What a `ClientReport` is made from.

use std::io;
use std::path::PathBuf;
use std::sync::Mutex;

use pyo3::prelude::*;
use tillseal_core::report::{Language, TextStyle};
use tillseal_host::client::{Files, Outcome, ResultFiles};

use super::table::Builder;
use crate::calls::{lock, work};
use crate::convert::{Object, language};
use crate::error::Result;

/// The result of a client's audit, with the temporary file that holds its receipts.
#[pyclass(frozen, module = "tillseal._native")]
pub(crate) struct ClientOutcome(Mutex<Outcome>);

impl From<Outcome> for ClientOutcome {
    fn from(outcome: Outcome) -> Self {
        Self(Mutex::new(outcome))
    }
}

impl ClientOutcome {
    fn with<T: Send>(
        &self,
        py: Python<'_>,
        code: &str,
        job: impl FnOnce(&mut Outcome, Language) -> Result<T> + Send,
    ) -> Result<T> {
        let language = language(code)?;
        work(py, || job(&mut lock(&self.0), language))
    }
}

#[pymethods]
impl ClientOutcome {
    fn json(&self, py: Python<'_>, language: &str) -> Result<String> {
        self.with(py, language, |outcome, language| Ok(outcome.audit.json(language)))
    }

    fn html(&self, py: Python<'_>, language: &str) -> Result<String> {
        self.with(py, language, |outcome, language| Ok(outcome.audit.html(language)))
    }

    fn text(&self, py: Python<'_>, language: &str) -> Result<String> {
        self.with(py, language, |outcome, language| {
            let mut style = TextStyle::default();
            (style.language, style.width) = (language, Some(100));
            Ok(outcome.audit.text(style))
        })
    }

    fn tables<'py>(
        &self,
        py: Python<'py>,
        language: &str,
    ) -> Result<Vec<(&'static str, Object<'py>)>> {
        let tables = self.with(py, language, |outcome, language| {
            let tables = outcome.audit.tables(language).into_iter().map(|table| {
                let mut builder = Builder::new(&table.columns);
                table.rows.iter().for_each(|row| builder.add(row));
                Ok((table.name, builder.finish()?))
            });
            tables.collect::<Result<Vec<_>>>()
        })?;
        tables.into_iter().map(|(name, columns)| Ok((name, columns.into_table(py)?))).collect()
    }

    /// Those of the registers at these places.
    fn receipts<'py>(
        &self,
        py: Python<'py>,
        language: &str,
        registers: Vec<usize>,
    ) -> Result<Object<'py>> {
        let columns = self.with(py, language, |Outcome { audit, ledger, .. }, language| {
            let mut builder = Builder::new(&audit.receipt_columns(language));
            let read = registers.into_iter().try_for_each(|index| {
                let ledger = ledger.as_mut().ok_or(io::ErrorKind::NotFound)?;
                audit.receipts(index, ledger, language, &mut |row| {
                    builder.add(row);
                    Ok(())
                })
            });
            read.map_err(tillseal_host::Error::Read)?;
            Ok(builder.finish()?)
        })?;
        Ok(columns.into_table(py)?)
    }

    fn save(&self, py: Python<'_>, language: &str, folder: PathBuf) -> Result<[PathBuf; 2]> {
        self.with(py, language, |outcome, language| {
            Ok(ResultFiles::open(&folder, &mut Files::default())?.write(outcome, language)?)
        })
    }
}
