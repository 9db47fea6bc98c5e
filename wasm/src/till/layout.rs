//! INSIKA's and SICCT's messages as trees of fields.

use tillseal_core::layout;
use tillseal_core::tree::{Field, Value};
use wasm_bindgen::prelude::*;

use crate::arg::{Arg, arg};
use crate::failure::Result;
use crate::value::ToJs;

/// Far more than any layout has. A tree that holds itself must not use up the stack.
const DEPTH_LIMIT: usize = 64;

#[wasm_bindgen]
pub fn layout_names() -> JsValue {
    layout::names().to_js()
}

#[wasm_bindgen]
pub fn layout_decode(name: JsValue, bytes: JsValue) -> Result {
    Ok(layout::decode(&arg("layout", name).text()?, &arg("bytes", bytes).bytes()?)?.to_js())
}

#[wasm_bindgen]
pub fn layout_encode(name: JsValue, fields: JsValue) -> Result<Vec<u8>> {
    Ok(layout::encode(&arg("layout", name).text()?, &nodes(&arg("fields", fields), 0)?)?)
}

fn nodes(fields: &Arg, depth: usize) -> Result<Vec<Field>> {
    if depth > DEPTH_LIMIT {
        return Err(fields.must_be("less deeply nested"));
    }
    fields.each(|field| {
        let value = field.only(&["name", "value", "tag", "meaning", "secret"])?.get("value");
        let value = match () {
            () if value.is_array() => Value::Group(nodes(&value, depth + 1)?),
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
    Field => |it| object! {
        it.{name, tag, meaning, secret},
        value: match &it.value {
            Value::Integer(number) => number.to_js(),
            Value::Text(text) => text.to_js(),
            Value::Bytes(bytes) => bytes.to_js(),
            Value::Group(members) => members.to_js(),
            _ => JsValue::TRUE,
        },
    };
}
