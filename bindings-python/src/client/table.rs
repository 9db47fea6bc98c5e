//! The tables of a client's audit as Arrow columns.

use std::sync::Arc;

use arrow_array::ArrayRef;
use arrow_array::builder::{
    Date32Builder, Decimal128Builder, LargeStringBuilder, TimestampMicrosecondBuilder,
};
use pyo3::prelude::*;
use tillseal_core::review::{self, ColumnKind, Value};

use crate::table::{Columns, PERCENT, narrowest};

enum Column {
    Text(LargeStringBuilder),
    Integer(Decimal128Builder),
    Percent(Decimal128Builder),
    Day(Date32Builder),
    Time(TimestampMicrosecondBuilder),
}

impl Column {
    fn new(kind: ColumnKind) -> Self {
        match kind {
            ColumnKind::Text => Self::Text(LargeStringBuilder::new()),
            ColumnKind::Count | ColumnKind::Money => Self::Integer(Decimal128Builder::new()),
            ColumnKind::Percent => Self::Percent(Decimal128Builder::new().with_data_type(PERCENT)),
            ColumnKind::Day => Self::Day(Date32Builder::new()),
            ColumnKind::Time => Self::Time(TimestampMicrosecondBuilder::new()),
        }
    }

    fn add(&mut self, value: &Value) {
        match (self, value) {
            (Self::Text(column), Value::Text(text)) => column.append_value(text),
            (Self::Integer(column), Value::Count(count)) => column.append_value((*count).into()),
            (Self::Integer(column), Value::Money(cents)) => column.append_value(*cents),
            (Self::Percent(column), Value::Percent(rate)) => {
                column.append_value(rate.hundredths().into())
            }
            (Self::Day(column), Value::Day(day)) => column.append_value(day.since_1970()),
            (Self::Time(column), Value::Time(seconds)) => {
                column.append_option(seconds.checked_mul(1_000_000))
            }
            (Self::Text(column), _) => column.append_null(),
            (Self::Integer(column) | Self::Percent(column), _) => column.append_null(),
            (Self::Day(column), _) => column.append_null(),
            (Self::Time(column), _) => column.append_null(),
        }
    }

    fn finish(self) -> ArrayRef {
        match self {
            Self::Text(mut column) => Arc::new(column.finish()),
            Self::Integer(mut column) => narrowest(column.finish()),
            Self::Percent(mut column) => Arc::new(column.finish()),
            Self::Day(mut column) => Arc::new(column.finish()),
            Self::Time(mut column) => Arc::new(column.finish()),
        }
    }
}

pub(super) struct Builder(Vec<(String, Column)>);

impl Builder {
    /// The name of an amount gets its unit.
    pub(super) fn new(columns: &[review::Column]) -> Self {
        let named = |column: &review::Column| {
            let unit = if column.kind == ColumnKind::Money { "_cents" } else { "" };
            (format!("{}{unit}", column.name), Column::new(column.kind))
        };
        Self(columns.iter().map(named).collect())
    }

    pub(super) fn add(&mut self, row: &[Value]) {
        self.0.iter_mut().zip(row).for_each(|((_, column), value)| column.add(value));
    }

    pub(super) fn finish(self) -> PyResult<Columns> {
        Columns::of(self.0.into_iter().map(|(name, column)| (name, column.finish())))
    }
}
