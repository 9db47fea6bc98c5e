//! Values as the command prints them, in columns or as JSON. Users' text is escaped.

use crate::prelude::*;

/// Rows in columns, of which those in `amounts` are flush right.
pub(crate) fn table<const N: usize>(rows: &[[String; N]], amounts: &[usize]) -> String {
    let rows: Vec<_> = rows.iter().map(|row| row.each_ref().map(|cell| printable(cell))).collect();
    // The last column may be far too long to pad.
    let widths: [_; N] = std::array::from_fn(|column| {
        let widest = rows.iter().map(|row| row[column].chars().count()).max();
        widest.filter(|_| column + 1 < N || amounts.contains(&column)).unwrap_or(0).min(1000)
    });
    let line = |row: &[String; N]| {
        let cells = row.iter().zip(widths).enumerate().map(|(column, (cell, width))| {
            if amounts.contains(&column) {
                format!("{cell:>width$}  ")
            } else {
                format!("{cell:width$}  ")
            }
        });
        cells.collect::<String>().trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}

/// A title over labels and values. Empty values are left out.
pub(crate) fn facts(title: &str, rows: &[(impl AsRef<str>, String)]) -> String {
    let rows = rows.iter().filter(|(_, value)| !value.is_empty());
    let rows = rows.map(|(label, value)| [String::new(), label.as_ref().into(), value.clone()]);
    format!("{}\n{}", printable(title), table(&rows.collect::<Vec<_>>(), &[]))
}

pub(crate) fn shown(path: &Path) -> String {
    printable(&path.to_string_lossy())
}

/// A date with its time, or nothing.
pub(crate) fn clock(time: Option<impl ToString>) -> String {
    time.map(|time| time.to_string().replace('T', " ")).unwrap_or_default()
}

/// A sum beyond 64 bits is a string, since `Value` holds no larger number.
pub(crate) fn cents(sum: i128) -> Value {
    i64::try_from(sum).map_or_else(|_| sum.to_string().into(), Value::from)
}
