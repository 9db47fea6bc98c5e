//! Trees of fields as a binding passes them, for every layout. What is encoded and can be read again
//! gives the same bytes.

use std::fmt::Write;
use std::sync::LazyLock;

use data_encoding::HEXLOWER;
use tillseal_core::layout;
use tillseal_core::tree::{self, Field, Value};

use crate::codecs::round_trip;
use crate::{seeds, wording};

static LAYOUTS: LazyLock<Vec<String>> = LazyLock::new(layout::names);

/// A field is a line with its name, a letter for its type and its value. An empty line ends a group.
fn fields(lines: &mut std::str::Lines<'_>, depth: usize) -> Vec<Field> {
    let mut all = Vec::new();
    while let Some((name, value)) = lines.next().and_then(|line| line.split_once(' ')) {
        let value = match value.split_at_checked(1).unwrap_or_default() {
            ("i", digits) => Value::Integer(digits.parse().unwrap_or(i128::MIN)),
            ("t", text) => Value::Text(text.into()),
            ("b", hex) => Value::Bytes(HEXLOWER.decode(hex.as_bytes()).unwrap_or(hex.into())),
            ("g", _) if depth < 16 => Value::Group(fields(lines, depth + 1)),
            _ => Value::Flag,
        };
        all.push(match name.parse() {
            Ok(tag) => Field::new("unknown", value).tagged(tag),
            Err(_) => Field::new(name, value),
        });
    }
    all
}

fn write(fields: &[Field], text: &mut String) {
    for Field { name, value, tag, .. } in fields {
        let name = tag.filter(|_| name == "unknown").map_or(name.clone(), |tag| tag.to_string());
        _ = match value {
            Value::Integer(number) => writeln!(text, "{name} i{number}"),
            Value::Text(words) => writeln!(text, "{name} t{words}"),
            Value::Bytes(bytes) => writeln!(text, "{name} b{}", HEXLOWER.encode(bytes)),
            Value::Group(members) => writeln!(text, "{name} g").map(|()| write(members, text)),
            Value::Flag => writeln!(text, "{name} f"),
        };
    }
    text.push('\n');
}

/// The first byte chooses the layout. The rest is read both as a tree and as a message.
pub(crate) fn tree(input: &[u8]) {
    let Some((which, rest)) = input.split_first() else { return };
    let name = &LAYOUTS[usize::from(*which) % LAYOUTS.len()];
    round_trip(name, rest);
    let fields = fields(&mut String::from_utf8_lossy(rest).lines(), 0);
    wording::check_text(&tree::to_text(&fields));
    match layout::encode(name, &fields) {
        Ok(bytes) => round_trip(name, &bytes),
        Err(error) => wording::check_problem(&error.problem()),
    }
}

/// The longest few vectors of each layout.
pub(crate) fn seeds() -> Vec<Vec<u8>> {
    let mut all = Vec::new();
    for (name, which) in LAYOUTS.iter().zip(0..) {
        let mut messages = seeds::trees(&[name]);
        messages.sort_by_key(Vec::len);
        for fields in messages.iter().rev().filter_map(|it| layout::decode(name, it).ok()).take(8) {
            let mut text = String::new();
            write(&fields, &mut text);
            all.push([&[which], text.as_bytes()].concat());
        }
    }
    all
}
