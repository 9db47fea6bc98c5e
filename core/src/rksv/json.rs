//! JSON that is read whole, within the limits and with the RKSV's messages.

use alloc::string::String;

use super::messages::format::{A_STRING, JSON, MEMBER_MISSING, MEMBER_TYPE, SYNTAX_AT};
use super::messages::{input, limit};
use crate::Error;
use crate::codec::json::{DEPTH_LIMIT, is_too_deep};
use crate::codec::members::{Fault, MEMBER_LIMIT, Members};
use crate::report::{Issue, Kind};

/// Holds it to the nesting that an export may have.
pub(super) fn check_nesting(json: &[u8]) -> Result<(), Issue> {
    if is_too_deep(json) { Err(limit(DEPTH_LIMIT, input::LEVELS)) } else { Ok(()) }
}

/// A JSON object within the limits. A fault of syntax is of the kind `unreadable`.
pub(super) fn read_object(text: &str, unreadable: &'static Kind) -> Result<Members, Issue> {
    check_nesting(text.as_bytes())?;
    Members::parse(text).map_err(|fault| match fault {
        Fault::Syntax(line, column) => {
            unreadable.issue().and(SYNTAX_AT).show("line", line).show("column", column)
        }
        Fault::TooMany => limit(MEMBER_LIMIT, input::MEMBERS),
    })
}

/// A member that must be a string.
pub(super) fn required(object: &Members, name: &str) -> Result<String, Error> {
    object.string(name).ok_or_else(|| {
        let cause = if object.raw(name).is_some() { MEMBER_TYPE } else { MEMBER_MISSING };
        JSON.issue().and(cause).quote("member", name).words("expected", A_STRING).into()
    })
}
