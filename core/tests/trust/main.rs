//! Which keys count in an RKSV audit: key files, roots, holders, revocation and recovered keys.

mod authority;
mod client;
mod doubt;
mod foreign;
#[allow(dead_code)]
#[path = "../rksv/harness.rs"]
mod harness;
mod holders;
mod issuers;
mod key_files;
mod key_set;
mod later_parts;
mod lookup;
mod notes;
mod recovery;
mod revocation;
mod roots;
