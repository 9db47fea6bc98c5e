//! The tree of fields behind `tillseal.layout`.

use pyo3::IntoPyObjectExt;
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyBytes, PyInt, PyList, PyString};
use tillseal_core::layout;
use tillseal_core::tree::{self, Field, Value};

use crate::convert::{Object, each, object};
use crate::error::Result;

/// Far deeper than any message. It ends a list that holds itself.
const DEPTH_LIMIT: usize = 64;

/// The name of every layout, such as `insika.command` or `sicct.frame`.
#[pyfunction]
pub(crate) fn layout_names() -> Vec<String> {
    layout::names()
}

/// The fields in `data`, which has the layout of this name.
#[pyfunction]
pub(crate) fn decode<'py>(py: Python<'py>, layout: &str, data: &[u8]) -> Result<Vec<Object<'py>>> {
    Ok(each(py, layout::decode(layout, data)?, to_python)?)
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

fn to_python(py: Python<'_>, node: Field) -> PyResult<Object<'_>> {
    let value = match node.value {
        Value::Integer(number) => number.into_bound_py_any(py),
        Value::Text(text) => text.into_bound_py_any(py),
        Value::Bytes(bytes) => bytes.into_bound_py_any(py),
        Value::Group(members) => each(py, members, to_python)?.into_bound_py_any(py),
        _ => true.into_bound_py_any(py),
    }?;
    object!(py, layout.Field {
        name: node.name,
        value: value,
        tag: node.tag,
        meaning: node.meaning,
        secret: node.secret,
    })
}

fn from_python(fields: &[Object<'_>], depth: usize) -> PyResult<Vec<Field>> {
    if depth > DEPTH_LIMIT {
        return Err(PyValueError::new_err(format!("fields nest at most {DEPTH_LIMIT} deep")));
    }
    let one = |field: &Object<'_>| {
        let (name, given) = (field.getattr("name")?.extract::<String>()?, field.getattr("value")?);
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
        let mut node = Field::new(name, value);
        node.tag = field.getattr("tag")?.extract()?;
        node.meaning = field.getattr("meaning")?.extract()?;
        node.secret = field.getattr("secret")?.extract()?;
        Ok(node)
    };
    fields.iter().map(one).collect()
}
