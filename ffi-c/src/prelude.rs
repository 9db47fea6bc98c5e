//! What every module sees. C has one namespace, so that is all of the header's types too.

pub(crate) use std::ffi::{CStr, CString, c_char, c_int, c_uchar, c_uint, c_void};
pub(crate) use std::path::{Path, PathBuf};
pub(crate) use std::ptr;

pub(crate) use tillseal_bridge::error::{misuse, out_of_range};
pub(crate) use tillseal_bridge::{Locked, Problem};

pub(crate) use crate::access::*;
pub(crate) use crate::boundary::args::{self, growable_after, text};
pub(crate) use crate::boundary::convert::{Choice, Length, ToC, choices, constants, mirror};
pub(crate) use crate::boundary::failure::language;
pub(crate) use crate::boundary::memory::*;
pub(crate) use crate::boundary::{Context, guard};
pub(crate) use crate::insika::{order::*, record::*};
pub(crate) use crate::rksv::{
    booking::*, device::*, documents::*, receipt::*, signer::*, status::*,
};
#[cfg(feature = "host")]
pub(crate) use crate::{
    audit::*, insika::client::*, insika::journal::*, journals::*, rksv::journal::*,
    sicct::client::*,
};
pub(crate) use crate::{card::*, fields::*, report::*, summary::*, values::*};

/// Every call fails with a [`Problem`]. Only a card or a signer of the program has its own error.
pub(crate) type Result<T, E = Problem> = std::result::Result<T, E>;
