//! Which keys count in an RKSV audit: key files, roots, holders, revocation and recovered keys.

mod authority;
mod foreign;
#[allow(dead_code)]
#[path = "../rksv/harness.rs"]
mod harness;
mod holders;
mod key_files;
mod recovery;
mod revocation;
mod roots;
