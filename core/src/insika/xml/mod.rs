//! INSIKA's XML, as real cards' systems write it: one message, or an export of `timParams` and records.

pub(crate) mod messages;
mod reader;
mod tokens;
mod writer;

pub(super) use reader::{Encoded, Entry, Params, Reader};
pub(super) use tokens::Place;
pub use writer::ExportWriter;

const EXPORT_NAMESPACE: &str = "http://insika.de/export";
const MESSAGE_NAMESPACE: &str = "http://insika.de/msg";
const ROOT: &str = "insika";
const ITEMS: &str = "itemListEncoded";

/// An element below the root, with the elements that it holds.
#[derive(PartialEq, Eq)]
struct Shape {
    name: &'static str,
    members: &'static [&'static str],
}

const PARAMS: Shape =
    Shape { name: "timParams", members: &["timVersion", "tpId", "tpIdNo", "certificate"] };
const TRANSACTION: Shape = Shape {
    name: "transactionEncoded",
    members: &[ITEMS, "transactionRequest", "transactionResponse"],
};
const REPORT: Shape =
    Shape { name: "reportEncoded", members: &[ITEMS, "reportRequest", "reportResponse"] };
