//! Storage that the caller lends to an audit.

use std::io::{Read, Seek, Write};

/// Empty storage that an audit may write and read back, such as a temporary file.
pub trait Scratch: Read + Write + Seek + Send {}

impl<T: Read + Write + Seek + Send> Scratch for T {}
