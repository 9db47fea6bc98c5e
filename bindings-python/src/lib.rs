//! `tillseal._native`, the compiled half of the Python package. `docs/python.md` is the manual.
//!
//! What has behaviour is a class here. Plain values are dataclasses in `python/tillseal`, which
//! [`answers`] makes and [`arguments`] reads. `python/tillseal/_native.pyi` has the types.

#![cfg(feature = "extension")]
// They are Python's keyword arguments.
#![allow(clippy::too_many_arguments)]

#[macro_use]
mod answers;
#[macro_use]
mod arguments;
#[macro_use]
mod calls;
#[macro_use]
mod journal;

mod card;
mod client;
mod crypto;
mod error;
mod insika;
mod layout;
mod prelude;
mod rksv;
mod sicct;
mod source;
mod table;
mod verify;

use pyo3::prelude::*;

/// The compiled half of tillseal. Import from `tillseal` instead.
#[pymodule]
mod _native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        arguments::{parse_euros, parse_vienna},
        card::{BuiltinCard, open_card},
        client::{ClientOutcome, ClientPlan, run_client_job},
        crypto::{Certificate, PublicKey},
        insika::client::TimState,
        insika::emulator::EmulatedTim,
        insika::journal::TimJournal,
        insika::order::{encode_items, sale_command},
        insika::record::Record,
        layout::{decode, encode, layout_names, tree_text},
        rksv::aes_key::AesKey,
        rksv::documents::{paper, read_document, write_document},
        rksv::finanzonline::{ask_finanzonline, finanzonline},
        rksv::journal::Journal,
        rksv::receipt::{AlgorithmId, Payload, Receipt, read_fields, start_chain_value},
        rksv::register::Register,
        rksv::signer::{BuiltinSigner, CardSigner, EmulatedCard, SoftwareSigner},
        rksv::signer::{open_signer, reset_refused_pins},
        sicct::client::{Client, discover},
        sicct::server::Server,
        table::Columns,
        verify::{AuditState, Audited, audit},
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pymodule_init]
    fn init(module: &Bound<'_, PyModule>) -> PyResult<()> {
        // Its own name is taken here by the client of a terminal.
        module.add("TimClient", module.py().get_type::<crate::insika::client::TimClient>())?;
        // Nothing here is for `import *`.
        module.delattr("__all__")?;
        let at_exit = wrap_pyfunction!(crate::calls::end_callbacks, module)?;
        module.py().import("atexit")?.call_method1("register", (at_exit,)).map(drop)
    }

    /// Runs the `tillseal` command, and gives its exit code.
    #[pyfunction]
    fn run_command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
        py.detach(|| tillseal::run(arguments))
    }
}
