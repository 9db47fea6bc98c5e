//! The command's own readers, without its flags and files, for the targets in `fuzz/`.

use std::cell::RefCell;

use tillseal_core::insika::Item;

use crate::hints::Hints;
use crate::prelude::*;
use crate::sicct::send::Step;

thread_local! {
    /// Takes the place of standard output while it is there.
    static CAPTURED: RefCell<Option<String>> = const { RefCell::new(None) };
}

pub(crate) fn captures(text: &str) -> bool {
    CAPTURED.with_borrow_mut(|captured| captured.as_mut().map(|all| all.push_str(text)).is_some())
}

/// What `inspect` prints of the messages of a terminal or a TIM. None if `input` is meant as neither.
pub fn inspect(input: &[u8], json: bool) -> Option<Result<String, Problem>> {
    let mut console = Console::new(Some(Language::English), json, Hints::default());
    console.style.colour = false;
    CAPTURED.set(Some(String::new()));
    let status = crate::inspect::messages(input, None, &console);
    let printed = CAPTURED.take().unwrap_or_default();
    Some(status?.map(|_| printed))
}

/// Bytes in hexadecimal, or the first slip in them.
pub fn hexadecimal(text: &str) -> Result<Vec<u8>, Option<Problem>> {
    hex::read(text).ok_or_else(|| hex::slip(text))
}

/// The file of `insika book --items`.
pub fn items(json: &[u8]) -> Result<Vec<Item>, Problem> {
    crate::insika::items::from_json(json, Path::new("items.json"))
}

/// Whether a step of `sicct send` holds a secret. None if it is no step.
pub fn step_holds_secret(text: &str) -> Option<bool> {
    Step::parse(text).map(|step| step.holds_secret())
}
