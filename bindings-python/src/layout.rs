//! The tree of fields behind `tillseal.layout`.

use tillseal_core::layout;
use tillseal_core::tree::{self, Field, Value};

use crate::prelude::*;

/// Far deeper than any message. It ends a list that holds itself.
const DEPTH_LIMIT: usize = 64;

/// The name of every layout, such as `insika.command` or `sicct.frame`.
#[pyfunction]
pub(crate) fn layout_names() -> Vec<String> {
    layout::names()
}

/// The fields in `data`, which has the layout of this name.
#[pyfunction]
pub(crate) fn decode(py: Python<'_>, layout: &str, data: &[u8]) -> Answer {
    layout::decode(layout, data)?.to_python(py)
}

/// The bytes of `fields`, in the layout of this name.
#[pyfunction]
pub(crate) fn encode(layout: &str, fields: Vec<Object<'_>>) -> Result<Vec<u8>> {
    Ok(layout::encode(layout, &from_python(&fields, 0)?)?)
}

/// One line for each field, as `tillseal inspect` prints it. Secrets are hidden.
#[pyfunction]
pub(crate) fn tree_text(fields: Vec<Object<'_>>) -> PyResult<String> {
    Ok(tree::to_text(&from_python(&fields, 0)?))
}

records! {
    Field => layout.Field { name, value, tag, meaning, secret };
}

values! {
    Value => |it| match it {
        Value::Flag => &true as &dyn ToPython,
        Value::Integer(number) => number,
        Value::Text(text) => text,
        Value::Bytes(bytes) => bytes,
        Value::Group(members) => members,
    };
}

fn from_python(fields: &[Object<'_>], depth: usize) -> PyResult<Vec<Field>> {
    if depth > DEPTH_LIMIT {
        return Err(PyValueError::new_err(format!("fields nest at most {DEPTH_LIMIT} deep")));
    }
    let one = |field: &Object<'_>| {
        let (name, given) = (get::<String>(field, "name")?, field.getattr("value")?);
        let value = if given.is(&*PyBool::new(field.py(), true)) {
            Value::Flag
        } else if given.is_instance_of::<PyInt>() && !given.is_instance_of::<PyBool>() {
            Value::Integer(given.extract()?)
        } else if given.is_instance_of::<PyString>() {
            Value::Text(given.extract()?)
        } else if given.is_instance_of::<PyBytes>() {
            Value::Bytes(given.extract()?)
        } else if given.is_instance_of::<PyList>() {
            Value::Group(from_python(&given.extract::<Vec<_>>()?, depth + 1)?)
        } else {
            let wanted = "True, an int, a str, bytes or a list of fields";
            return Err(PyTypeError::new_err(format!("the value of {name:?} must be {wanted}")));
        };
        let (tag, meaning) = (get(field, "tag")?, get(field, "meaning")?);
        Ok(Field { name, value, tag, meaning, secret: get(field, "secret")? })
    };
    fields.iter().map(one).collect()
}
