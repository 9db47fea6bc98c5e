//! What nearly every file here needs.

pub(crate) use std::path::PathBuf;
pub(crate) use std::sync::{Arc, Mutex};
pub(crate) use std::time::{Duration, Instant};

pub(crate) use pyo3::exceptions::{PyException, PyOSError, PyTypeError, PyValueError};
pub(crate) use pyo3::prelude::*;
pub(crate) use pyo3::pybacked::PyBackedBytes;
pub(crate) use pyo3::types::*;
pub(crate) use tillseal_bridge::callback::Thrown;
pub(crate) use tillseal_bridge::error::{in_file, misuse};
pub(crate) use tillseal_bridge::names::{Named, choose};
pub(crate) use tillseal_bridge::{Problem, lock};
pub(crate) use tillseal_core::report::{Language, Text};
pub(crate) use zeroize::Zeroizing;

pub(crate) use crate::answers::*;
pub(crate) use crate::arguments::*;
pub(crate) use crate::calls::*;
pub(crate) use crate::crypto::*;
pub(crate) use crate::error::*;
