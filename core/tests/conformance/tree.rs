//! The kinds that begin with `tree.`: INSIKA's and SICCT's messages as fields.

use data_encoding::HEXLOWER;
use serde_json::{Value, json};
use tillseal_core::layout;
use tillseal_core::tree::{self, Field};

use crate::Outcome;
use crate::json::{hex, list, plain, text};

pub(crate) fn run(kind: &str, input: &Value) -> Outcome {
    let name = || text(&input["layout"]);
    match kind {
        "tree.round_trip" => {
            let fields = spell(&layout::decode(name(), &hex(&input["bytes"]))?);
            let again = layout::encode(name(), &nodes(&fields)).unwrap();
            assert_eq!(HEXLOWER.encode(&again), input["bytes"]);
            Ok(json!({"fields": fields}))
        }
        "tree.encode" => Ok(layout::encode(name(), &nodes(&input["fields"]))?.into()),
        unknown => panic!("unknown kind {unknown}"),
    }
}

fn spell(nodes: &[Field]) -> Value {
    let one = |node: &Field| {
        let mut field = match &node.value {
            tree::Value::Flag => json!({"flag": true}),
            tree::Value::Integer(number) => json!({"integer": number.to_string()}),
            tree::Value::Text(text) => json!({"text": text}),
            tree::Value::Bytes(bytes) => json!({"bytes": HEXLOWER.encode(bytes)}),
            tree::Value::Group(members) => json!({"group": spell(members)}),
            #[cfg(not(feature = "exhaustive"))]
            _ => panic!("an unknown type of value"),
        };
        field["name"] = node.name.as_str().into();
        if let Some(tag) = node.tag {
            field["tag"] = tag.into();
        }
        field
    };
    nodes.iter().map(one).collect()
}

fn nodes(fields: &Value) -> Vec<Field> {
    let one = |field: &Value| {
        let mut members = field.as_object().unwrap().iter();
        let value = members.find_map(|(key, value)| match key.as_str() {
            "flag" => Some(tree::Value::Flag),
            "integer" => Some(tree::Value::Integer(text(value).parse().unwrap())),
            "text" => Some(tree::Value::Text(text(value).into())),
            "bytes" => Some(tree::Value::Bytes(hex(value))),
            "group" => Some(tree::Value::Group(nodes(value))),
            _ => None,
        });
        let mut node = Field::new(text(&field["name"]), value.unwrap());
        node.tag = plain(&field["tag"]);
        node
    };
    list(fields).iter().map(one).collect()
}
