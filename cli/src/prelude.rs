//! What nearly every subcommand uses.

pub(crate) use std::path::{Path, PathBuf};

pub(crate) use serde_json::{Value, json};
pub(crate) use tillseal_bridge::Problem;
pub(crate) use tillseal_bridge::error::in_file;
pub(crate) use tillseal_core::report::{Language, money, printable};

pub(crate) use crate::console::Console;
pub(crate) use crate::{hex, keys, layout::*, messages as says, outcome::*, secrets};

pub(crate) type Result<T, E = Problem> = std::result::Result<T, E>;
