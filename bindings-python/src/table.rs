//! Receipts and findings as Arrow columns.

use std::sync::Arc;

use arrow_array::builder::{BooleanBuilder, Decimal128Builder, LargeStringBuilder};
use arrow_array::ffi_stream::FFI_ArrowArrayStream;
use arrow_array::types::{Int64Type, TimestampMicrosecondType};
use arrow_array::{
    Array, ArrayRef, Decimal128Array, LargeStringArray, RecordBatch, RecordBatchIterator,
    make_array,
};
use arrow_buffer::Buffer;
use arrow_data::ArrayData;
use arrow_schema::{ArrowError, DataType, TimeUnit};
use jiff::civil::DateTime;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::{PyBytes, PyCapsule};
use tillseal_core::report::{Cell, InputKind, Language};
use tillseal_core::verify::{self, Audited, Row};

use crate::convert::{Object, choose, find};

const VIENNA: &str = "Europe/Vienna";
const MICROSECONDS: i128 = 1_000_000;
const DECIMAL_DIGITS: u8 = 38;
pub(crate) const PERCENT: DataType = DataType::Decimal128(5, 2);

/// The types of columns, under the names that pickles use.
fn types() -> [(&'static str, DataType); 8] {
    [
        ("integer", DataType::Int64),
        ("wide", DataType::Decimal128(DECIMAL_DIGITS, 0)),
        ("percent", PERCENT),
        ("day", DataType::Date32),
        ("flag", DataType::Boolean),
        ("text", DataType::LargeUtf8),
        ("vienna", DataType::Timestamp(TimeUnit::Microsecond, Some(VIENNA.into()))),
        ("naive", DataType::Timestamp(TimeUnit::Microsecond, None)),
    ]
}

enum Column {
    Integer(Decimal128Builder),
    Time(Decimal128Builder),
    Flag(BooleanBuilder),
    Text(LargeStringBuilder),
}

impl Column {
    /// The type must not depend on the values, so that tables can be joined.
    fn named(name: &str) -> Self {
        let last_word = name.rsplit('_').next().unwrap_or(name);
        match last_word {
            "cents" | "rate" | "position" | "number" | "transaction" | "receipt" | "count" => {
                Self::Integer(Decimal128Builder::new())
            }
            "time" => Self::Time(Decimal128Builder::new()),
            "duplicate" | "incomplete" => Self::Flag(BooleanBuilder::new()),
            _ => Self::Text(LargeStringBuilder::new()),
        }
    }

    fn add(&mut self, cell: Cell) {
        match (self, cell) {
            (Self::Integer(column) | Self::Time(column), Cell::Integer(value)) => {
                column.append_value(value);
            }
            (Self::Time(column), Cell::Text(text)) => column.append_option(wall_clock(&text)),
            (Self::Integer(column) | Self::Time(column), _) => column.append_null(),
            (Self::Flag(column), cell) => column.append_value(cell == Cell::Integer(1)),
            (Self::Text(column), Cell::Text(text)) => column.append_value(text),
            (Self::Text(column), Cell::Integer(value)) => column.append_value(value.to_string()),
            (Self::Text(column), _) => column.append_null(),
        }
    }

    fn finish(self, zone: Option<&str>) -> ArrayRef {
        match self {
            Self::Integer(mut column) => narrowest(column.finish()),
            Self::Time(mut column) => {
                let micros = |seconds| (seconds * MICROSECONDS) as i64;
                let times = column.finish().unary::<_, TimestampMicrosecondType>(micros);
                Arc::new(times.with_timezone_opt(zone))
            }
            Self::Flag(mut column) => Arc::new(column.finish()),
            Self::Text(mut column) => Arc::new(column.finish()),
        }
    }
}

/// Seconds since 1970 on a clock without a zone.
fn wall_clock(text: &str) -> Option<i128> {
    let epoch = jiff::civil::datetime(1970, 1, 1, 0, 0, 0, 0);
    Some(text.parse::<DateTime>().ok()?.duration_since(epoch).as_secs().into())
}

/// 64 bits hold every honest amount. A column with a larger one stays exact in a wider type.
pub(crate) fn narrowest(column: Decimal128Array) -> ArrayRef {
    if let Ok(narrow) = column.try_unary::<_, Int64Type, _>(i64::try_from) {
        return Arc::new(narrow);
    }
    let wide = column.with_data_type(DataType::Decimal128(DECIMAL_DIGITS, 0));
    if wide.validate_decimal_precision(DECIMAL_DIGITS).is_ok() {
        return Arc::new(wide);
    }
    Arc::new(LargeStringArray::from_iter(wide.iter().map(|cents| Some(cents?.to_string()))))
}

#[derive(Default)]
struct Builder(Vec<(&'static str, Column)>);

impl Builder {
    fn new(names: impl IntoIterator<Item = &'static str>) -> Self {
        Self(names.into_iter().map(|name| (name, Column::named(name))).collect())
    }

    fn add(&mut self, cells: impl IntoIterator<Item = Cell>) {
        self.0.iter_mut().zip(cells).for_each(|((_, column), cell)| column.add(cell));
    }

    fn finish(self, zone: Option<&str>) -> PyResult<Columns> {
        Columns::of(self.0.into_iter().map(|(name, column)| (name, column.finish(zone))))
    }
}

/// The columns of the command's CSV file, and `duplicate`.
#[derive(Default)]
pub(crate) struct ReceiptRows(Option<Builder>);

impl ReceiptRows {
    fn builder(names: &[&'static str]) -> Builder {
        Builder::new(names.iter().copied().chain(["duplicate", "file"]))
    }

    pub(crate) fn add(&mut self, row: Row<'_>) {
        let (names, mut cells) = (row.columns(), row.cells());
        if let Row::Rksv(row) = row
            && let Some((time, index)) = row.time.zip(names.iter().position(|name| *name == "time"))
        {
            cells[index] = Cell::Integer(time.unix_seconds().into());
        }
        let duplicate = match row {
            Row::Rksv(row) => row.duplicate,
            Row::Insika(row) => row.duplicate,
            _ => false,
        };
        let tail = [Cell::Integer(duplicate.into()), Cell::Text(row.file().into())];
        self.0.get_or_insert_with(|| Self::builder(names)).add(cells.into_iter().chain(tail));
    }

    pub(crate) fn finish(self, kind: InputKind) -> PyResult<Columns> {
        let builder = self.0.unwrap_or_else(|| Self::builder(verify::columns(kind)));
        builder.finish((kind != InputKind::Insika).then_some(VIENNA))
    }
}

pub(crate) fn findings(audited: &Audited, language: Language) -> PyResult<Columns> {
    let parts = match audited {
        Audited::Rksv(audited) => &audited.summary.parts[..],
        Audited::Insika(audited) => &audited.summary.parts[..],
        _ => &[],
    };
    let text = |text: Option<&str>| text.map_or(Cell::Empty, |text| Cell::Text(text.into()));
    let number = |number: Option<u64>| number.map_or(Cell::Empty, |n| Cell::Integer(n.into()));
    let names =
        "code severity receipt receipt_id last_receipt count incomplete rule message advice file";
    let mut builder = Builder::new(names.split(' '));
    for finding in &audited.report().findings {
        let holds = |first, receipts| {
            finding.receipt.is_none_or(|receipt| (first..first + receipts).contains(&receipt))
        };
        let part = parts.iter().find(|part| holds(part.first, part.receipts)).or(parts.last());
        builder.add([
            text(Some(finding.code)),
            text(Some(finding.severity.as_str())),
            number(finding.receipt),
            text(finding.receipt_id.as_deref()),
            number(finding.last_receipt),
            number(Some(finding.count)),
            number(Some(finding.incomplete.into())),
            text(Some(finding.rule)),
            text(Some(finding.message(language))),
            text(Some(finding.advice(language))),
            text(part.map(|part| &*part.name)),
        ]);
    }
    builder.finish(None)
}

/// A column's name, its type, its validity bitmap and its other buffers.
type Stored<B> = (String, String, Option<B>, Vec<B>);

/// The memory behind a `Table`.
#[pyclass(frozen, module = "tillseal._native")]
pub(crate) struct Columns(RecordBatch);

impl Columns {
    pub(crate) fn into_table(self, py: Python<'_>) -> PyResult<Object<'_>> {
        find(py, "_table", "Table")?.call1((self,))
    }

    pub(crate) fn of<N: AsRef<str>>(
        columns: impl IntoIterator<Item = (N, ArrayRef)>,
    ) -> PyResult<Self> {
        let nullable = columns.into_iter().map(|(name, column)| (name, column, true));
        RecordBatch::try_from_iter_with_nullable(nullable).map(Self).map_err(damaged)
    }
}

fn damaged(error: ArrowError) -> PyErr {
    PyValueError::new_err(format!("the table is damaged: {error}"))
}

#[pymethods]
impl Columns {
    /// Checks what `store` gave.
    #[new]
    fn new(rows: usize, stored: Vec<Stored<PyBackedBytes>>) -> PyResult<Self> {
        let load = |(name, kind, validity, buffers): Stored<PyBackedBytes>| {
            let copy = |bytes: PyBackedBytes| Buffer::from_slice_ref(&*bytes);
            let (kind, buffers) = (choose("a column", &kind, &types())?, buffers.into_iter());
            let (validity, buffers) = (validity.map(copy), buffers.map(copy).collect());
            let data = ArrayData::try_new(kind, rows, validity, 0, buffers, Vec::new());
            Ok((name, make_array(data.map_err(damaged)?)))
        };
        Self::of(stored.into_iter().map(load).collect::<PyResult<Vec<_>>>()?)
    }

    #[getter]
    fn rows(&self) -> usize {
        self.0.num_rows()
    }

    #[getter]
    fn names(&self) -> Vec<&String> {
        self.0.schema_ref().fields().iter().map(|field| field.name()).collect()
    }

    fn store<'py>(&self, py: Python<'py>) -> Vec<Stored<Bound<'py, PyBytes>>> {
        let store = |(name, column): (&String, &ArrayRef)| {
            let (data, bytes) = (column.to_data(), |buffer: &Buffer| PyBytes::new(py, buffer));
            let kind = types().into_iter().find(|(_, kind)| kind == column.data_type());
            let kind = kind.map(|(name, _)| name).unwrap_or_default();
            let validity = data.nulls().map(|nulls| bytes(nulls.buffer()));
            (name.clone(), kind.into(), validity, data.buffers().iter().map(bytes).collect())
        };
        self.names().into_iter().zip(self.0.columns()).map(store).collect()
    }

    /// Shares the memory, by Arrow's C stream interface.
    fn stream<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyCapsule>> {
        let batches = RecordBatchIterator::new([Ok(self.0.clone())], self.0.schema());
        let stream = FFI_ArrowArrayStream::new(Box::new(batches));
        PyCapsule::new_with_value(py, stream, c"arrow_array_stream")
    }
}
