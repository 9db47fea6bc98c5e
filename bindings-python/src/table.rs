//! Receipts and findings as Arrow columns.

use arrow_array::builder::{Decimal128Builder, LargeStringBuilder};
use arrow_array::ffi_stream::FFI_ArrowArrayStream;
use arrow_array::types::{Date32Type, Int64Type, TimestampMicrosecondType};
use arrow_array::{
    Array, ArrayRef, BooleanArray, Decimal128Array, LargeStringArray, RecordBatch,
    RecordBatchIterator, make_array,
};
use arrow_buffer::Buffer;
use arrow_data::ArrayData;
use arrow_schema::{ArrowError, DataType, TimeUnit};
use jiff::civil::DateTime;
use tillseal_core::report::{Cell, InputKind};
use tillseal_core::verify::{self, Audited, Row};

use crate::prelude::*;

const VIENNA: &str = "Europe/Vienna";
const MICROSECONDS: i128 = 1_000_000;
const DECIMAL_DIGITS: u8 = 38;
const PERCENT: DataType = DataType::Decimal128(5, 2);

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

#[derive(Clone, Copy)]
pub(crate) enum Kind {
    Text,
    Integer,
    Flag,
    /// In hundredths.
    Percent,
    /// In days since 1970.
    Day,
    /// In seconds since 1970, with the zone in which it is shown.
    Time(Option<&'static str>),
}

/// A column of an audit. Its type must not depend on the values, so that tables can be joined.
fn named(name: &str, zone: Option<&'static str>) -> (String, Kind) {
    let kind = match name.rsplit('_').next().unwrap_or(name) {
        "cents" | "rate" | "position" | "number" | "transaction" | "receipt" | "count" => {
            Kind::Integer
        }
        "time" => Kind::Time(zone),
        "duplicate" | "incomplete" => Kind::Flag,
        _ => Kind::Text,
    };
    (name.into(), kind)
}

/// Its kind says which of the two builders it uses.
struct Column(Kind, Decimal128Builder, LargeStringBuilder);

impl Column {
    fn add(&mut self, cell: Cell) {
        let Self(kind, numbers, texts) = self;
        match (kind, cell) {
            (Kind::Text, Cell::Text(text)) => texts.append_value(text),
            (Kind::Text, Cell::Integer(value)) => texts.append_value(value.to_string()),
            (Kind::Text, Cell::Empty) => texts.append_null(),
            (Kind::Time(_), Cell::Text(text)) => numbers.append_option(wall_clock(&text)),
            (_, Cell::Integer(value)) => numbers.append_value(value),
            (_, Cell::Text(_) | Cell::Empty) => numbers.append_null(),
        }
    }

    fn finish(mut self) -> ArrayRef {
        let numbers = self.1.finish();
        match self.0 {
            Kind::Text => Arc::new(self.2.finish()),
            Kind::Integer => narrowest(numbers),
            Kind::Flag => Arc::new(BooleanArray::from_unary(&numbers, |flag| flag == 1)),
            Kind::Percent => Arc::new(numbers.with_data_type(PERCENT)),
            Kind::Day => Arc::new(numbers.unary::<_, Date32Type>(|days| days as i32)),
            Kind::Time(zone) => {
                let micros = |seconds| i64::try_from(seconds * MICROSECONDS).ok();
                let times = numbers.unary_opt::<_, TimestampMicrosecondType>(micros);
                Arc::new(times.with_timezone_opt(zone))
            }
        }
    }
}

/// Seconds since 1970 on a clock without a zone.
fn wall_clock(text: &str) -> Option<i128> {
    let epoch = jiff::civil::datetime(1970, 1, 1, 0, 0, 0, 0);
    Some(text.parse::<DateTime>().ok()?.duration_since(epoch).as_secs().into())
}

/// 64 bits hold every honest amount. A column with a larger one stays exact in a wider type.
fn narrowest(column: Decimal128Array) -> ArrayRef {
    if let Ok(narrow) = column.try_unary::<_, Int64Type, _>(i64::try_from) {
        return Arc::new(narrow);
    }
    let wide = column.with_data_type(DataType::Decimal128(DECIMAL_DIGITS, 0));
    if wide.validate_decimal_precision(DECIMAL_DIGITS).is_ok() {
        return Arc::new(wide);
    }
    Arc::new(LargeStringArray::from_iter(wide.iter().map(|cents| Some(cents?.to_string()))))
}

pub(crate) struct Builder(Vec<(String, Column)>);

impl Builder {
    pub(crate) fn new(columns: impl Iterator<Item = (String, Kind)>) -> Self {
        let empty = |(name, kind)| (name, Column(kind, Default::default(), Default::default()));
        Self(columns.map(empty).collect())
    }

    pub(crate) fn add(&mut self, cells: impl IntoIterator<Item = Cell>) {
        self.0.iter_mut().zip(cells).for_each(|((_, column), cell)| column.add(cell));
    }

    pub(crate) fn finish(self) -> PyResult<RecordBatch> {
        batch(self.0.into_iter().map(|(name, column)| (name, column.finish())))
    }
}

/// The columns of the command's CSV file, and `duplicate`.
#[derive(Default)]
pub(crate) struct ReceiptRows(Option<Builder>);

impl ReceiptRows {
    fn builder(names: &[&str], is_rksv: bool) -> Builder {
        let names = names.iter().chain(&["duplicate", "file"]);
        Builder::new(names.map(|name| named(name, is_rksv.then_some(VIENNA))))
    }

    pub(crate) fn add(&mut self, row: Row<'_>) {
        let (names, mut cells) = (row.columns(), row.cells());
        let (is_rksv, duplicate, vienna) = match row {
            Row::Rksv(row) => (true, row.duplicate, row.time),
            Row::Insika(row) => (false, row.duplicate, None),
        };
        if let Some((time, index)) = vienna.zip(names.iter().position(|name| *name == "time")) {
            cells[index] = Cell::Integer(time.unix_seconds().into());
        }
        let tail = [Cell::Integer(duplicate.into()), Cell::Text(row.file().into())];
        self.0
            .get_or_insert_with(|| Self::builder(names, is_rksv))
            .add(cells.into_iter().chain(tail));
    }

    pub(crate) fn finish(self, kind: InputKind) -> PyResult<RecordBatch> {
        let empty = || Self::builder(verify::columns(kind), kind != InputKind::Insika);
        self.0.unwrap_or_else(empty).finish()
    }
}

pub(crate) fn findings(audited: &Audited, language: Language) -> PyResult<RecordBatch> {
    let parts = match audited {
        Audited::Rksv(audited) => &audited.summary.parts[..],
        Audited::Insika(audited) => &audited.summary.parts[..],
    };
    let text = |text: Option<&str>| text.map_or(Cell::Empty, |text| Cell::Text(text.into()));
    let number = |number: Option<u64>| number.map_or(Cell::Empty, |n| Cell::Integer(n.into()));
    let names =
        "code severity receipt receipt_id last_receipt count incomplete rule message advice file";
    let mut builder = Builder::new(names.split(' ').map(|name| named(name, None)));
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
    builder.finish()
}

/// A column's name, its type, its validity bitmap and its other buffers.
type Stored<B> = (String, String, Option<B>, Vec<B>);

/// The memory behind a `Table`.
#[pyclass(frozen, module = "tillseal._native")]
pub(crate) struct Columns(RecordBatch);

natives! {
    Columns => |it| Columns(it.0.clone());
}

values! {
    RecordBatch => |it| object!(Table { columns: Columns(it.clone()) });
}

fn batch(columns: impl IntoIterator<Item = (String, ArrayRef)>) -> PyResult<RecordBatch> {
    let nullable = columns.into_iter().map(|(name, column)| (name, column, true));
    RecordBatch::try_from_iter_with_nullable(nullable).map_err(damaged)
}

fn damaged(error: ArrowError) -> PyErr {
    PyValueError::new_err(format!("the table is damaged: {error}"))
}

#[pymethods]
impl Columns {
    /// Checks what `store` gave.
    #[new]
    fn new(rows: usize, stored: Vec<Stored<PyBackedBytes>>) -> Result<Self> {
        let load = |(name, kind, validity, buffers): Stored<PyBackedBytes>| {
            let copy = |bytes: PyBackedBytes| Buffer::from_slice_ref(&*bytes);
            let (kind, buffers) = (choose("column", &kind, &types())?, buffers.into_iter());
            let (validity, buffers) = (validity.map(copy), buffers.map(copy).collect());
            let data = ArrayData::try_new(kind, rows, validity, 0, buffers, Vec::new());
            Ok((name, make_array(data.map_err(damaged)?)))
        };
        Ok(Self(batch(stored.into_iter().map(load).collect::<Result<Vec<_>>>()?)?))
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
