//! INSIKA's and SICCT's messages as trees of fields.

use tillseal_core::tree::{Field, Value};
use wasm_bindgen::JsValue;

use crate::arg::Arg;
use crate::failure::Result;

/// Far more than any layout has. A tree that holds itself must not use up the stack.
const DEPTH_LIMIT: usize = 64;

exports! {
    layout_names() => tillseal_core::layout::names();
    layout_decode(layout, bytes) => tillseal_core::layout::decode(&layout.text()?, &bytes.bytes()?)?;
    layout_encode(layout, fields) => tillseal_core::layout::encode(&layout.text()?, &nodes(&fields, 0)?)?;
}

fn nodes(fields: &Arg, depth: usize) -> Result<Vec<Field>> {
    if depth > DEPTH_LIMIT {
        return Err(fields.must_be("less deeply nested"));
    }
    fields.each(|field| {
        let value = field.only(&["name", "value", "tag", "meaning", "secret"])?.get("value");
        let value = match () {
            () if value.value.is_array() => Value::Group(nodes(&value, depth + 1)?),
            () if value.flag().unwrap_or(false) => Value::Flag,
            () => (value.text().map(Value::Text))
                .or_else(|_| value.integer().map(Value::Integer))
                .or_else(|_| value.bytes().map(Value::Bytes))
                .map_err(|_| value.must_be("true, an integer, a string, bytes or fields"))?,
        };
        let mut node = Field::new(field.get("name").text()?, value);
        node.tag = field.get("tag").optional(Arg::integer)?;
        Ok(node)
    })
}

objects! {
    Value => |it| match it {
        Value::Flag => JsValue::TRUE,
        Value::Integer(number) => number.to_js(),
        Value::Text(text) => text.to_js(),
        Value::Bytes(bytes) => bytes.to_js(),
        Value::Group(members) => members.to_js(),
    };
}

structs! { Field { name, value, tag, meaning, secret } }
