//! What a `ClientReport` is made from.

use std::io;

use tillseal_bridge::Locked;
use tillseal_core::client::{Column, ColumnKind, Value};
use tillseal_core::report::{Cell, TextStyle};
use tillseal_host::client::{Files, Outcome, ResultFiles};

use crate::prelude::*;
use crate::table::{Builder, Kind};
use crate::verify::TEXT_WIDTH;

/// The result of a client's audit, with the temporary file that holds its receipts.
#[pyclass(frozen, module = "tillseal._native")]
pub(crate) struct ClientOutcome {
    pub handle: Worded,
}

pub(crate) struct Worded(pub Locked<Outcome>, pub Language);

impl Worded {
    fn answer<T: ToPython + Send>(
        &self,
        py: Python<'_>,
        job: impl FnOnce((&mut Outcome, Language)) -> Result<T> + Send,
    ) -> Answer {
        work(py, || self.0.with(|outcome| job((outcome, self.1))))?.to_python(py)
    }
}

/// The name of an amount gets its unit.
fn builder(columns: &[Column]) -> Builder {
    Builder::new(columns.iter().map(|Column { name, kind, .. }| match kind {
        ColumnKind::Money => (format!("{name}_cents"), Kind::Integer),
        ColumnKind::Count => (name.to_string(), Kind::Integer),
        ColumnKind::Text => (name.to_string(), Kind::Text),
        ColumnKind::Percent => (name.to_string(), Kind::Percent),
        ColumnKind::Day => (name.to_string(), Kind::Day),
        ColumnKind::Time => (name.to_string(), Kind::Time(None)),
    }))
}

fn cell(value: &Value) -> Cell {
    match value {
        Value::Empty => Cell::Empty,
        Value::Text(text) => Cell::Text(text.clone()),
        Value::Count(count) => Cell::Integer((*count).into()),
        Value::Money(cents) => Cell::Integer(*cents),
        Value::Percent(rate) => Cell::Integer(rate.hundredths().into()),
        Value::Day(day) => Cell::Integer(day.since_1970().into()),
        Value::Time(seconds) => Cell::Integer((*seconds).into()),
    }
}

calls!(ClientOutcome, |(it, language)| {
    json() => Ok(it.audit.json(language));
    html() => Ok(it.audit.html(language));
    text() => {
        let mut style = TextStyle::default();
        (style.language, style.width) = (language, TEXT_WIDTH);
        Ok(it.audit.text(style))
    };
    tables() => {
        let tables = it.audit.tables(language).into_iter().map(|table| {
            let mut builder = builder(&table.columns);
            table.rows.iter().for_each(|row| builder.add(row.iter().map(cell)));
            Ok((table.name, builder.finish()?))
        });
        tables.collect::<Result<Vec<_>>>().map(Dict)
    };
    /// Those of the registers at these places.
    receipts(registers: Vec<usize>) => {
        let mut builder = builder(&it.audit.receipt_columns(language));
        let read = registers.into_iter().try_for_each(|index| {
            let ledger = it.ledger.as_mut().ok_or(io::ErrorKind::NotFound)?;
            it.audit.receipts(index, ledger, language, &mut |row| {
                builder.add(row.iter().map(cell));
                Ok(())
            })
        });
        read.map_err(tillseal_host::Error::Read)?;
        Ok(builder.finish()?)
    };
    save(folder: PathBuf) =>
        Ok(<(_, _)>::from(ResultFiles::open(&folder, &mut Files::default())?.write(it, language)?));
});
