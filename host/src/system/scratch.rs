//! Room on disk for an audit.

use tillseal_core::rksv::Scratch;

/// Storage that is in memory up to 4 MiB, and beyond that in a temporary file without a name.
pub fn scratch() -> Box<dyn Scratch> {
    Box::new(tempfile::spooled_tempfile(4 << 20))
}
