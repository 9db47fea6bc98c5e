//! Statuses, and each thread's last error.

use std::cell::RefCell;
use std::sync::Mutex;

use tillseal_bridge::lock;
use tillseal_core::report::{Language, Position};

use crate::prelude::*;

/// The call did its work.
pub const TILLSEAL_OK: c_int = 0;
/// Data, a file or a device was not as it should be.
pub const TILLSEAL_FAILED: c_int = 1;
/// The program broke a rule of this header. The code begins with "argument.".
pub const TILLSEAL_MISUSE: c_int = 2;
/// A fault in the library. The code is "internal.panic". Free the handles of that call.
pub const TILLSEAL_INTERNAL: c_int = 3;

/// Where an error lies. A number that is not known is -1.
#[repr(C)]
pub struct tillseal_position {
    /// The file, or the argument that held its content, or NULL.
    pub file: *const c_char,
    /// The line of a text, from 1.
    pub line: tillseal_int64,
    /// The column in that line, from 1.
    pub column: tillseal_int64,
    /// The byte of a binary message, from 0.
    pub byte: tillseal_int64,
    /// The entry of an export or a list, from 1.
    pub entry: tillseal_int64,
}

const NOWHERE: tillseal_position =
    tillseal_position { file: ptr::null(), line: -1, column: -1, byte: -1, entry: -1 };

struct Recorded {
    /// The code, the message, the kind and the advice.
    texts: [*const c_char; 4],
    position: *const tillseal_position,
    may_be_stored: bool,
    _arena: Arena,
}

static LANGUAGE: Mutex<Language> = Mutex::new(Language::English);

thread_local! {
    static LAST: RefCell<Option<Recorded>> = const { RefCell::new(None) };
}

pub(crate) fn language() -> Language {
    *lock(&LANGUAGE)
}

/// Keeps a problem as the thread's last error, and gives its status.
pub(super) fn record(problem: &Problem) -> c_int {
    let Problem { kind, code, message: _, advice, position, may_be_stored, detail: _ } = problem;
    let (Position { file, line, column, byte, entry }, mut arena) = (position, Arena::default());
    let [line, column, byte, entry] =
        [line, column, byte, entry].map(|it| it.map_or(-1, |it| arena.put(&it)));
    let position = tillseal_position { file: arena.put(file), line, column, byte, entry };
    let texts = [code, &*problem.text(language()), kind.as_str(), advice.get(language())]
        .map(|text| arena.text(text.replace('\0', "\\0")));
    let last = Recorded {
        texts,
        position: arena.one(position),
        may_be_stored: *may_be_stored,
        _arena: arena,
    };
    // The thread's storage is gone in a handler that runs at its exit.
    let _ = LAST.try_with(|slot| slot.replace(Some(last)));
    match *code {
        "internal.panic" => TILLSEAL_INTERNAL,
        code if code.starts_with("argument.") => TILLSEAL_MISUSE,
        _ => TILLSEAL_FAILED,
    }
}

fn last<T>(read: impl FnOnce(&Recorded) -> T) -> Option<T> {
    LAST.try_with(|last| last.borrow().as_ref().map(read)).ok().flatten()
}

fn last_text(index: usize) -> *const c_char {
    last(|last| last.texts[index]).unwrap_or(c"".as_ptr())
}

/// The stable code of this thread's last failure, such as "signer.wrong_pin", or "" if there was
/// none. What this function and the next four give lasts until the thread's next failure. Do not free it.
#[unsafe(no_mangle)]
pub extern "C" fn tillseal_error_code() -> *const c_char {
    last_text(0)
}

/// What went wrong in that failure, and what to do. It never holds a PIN or a key.
#[unsafe(no_mangle)]
pub extern "C" fn tillseal_error_message() -> *const c_char {
    last_text(1)
}

/// What has failed: "argument", "input", "file", "system", "card", "signer", "register", "journal",
/// "tim", "terminal" or "finanzonline".
#[unsafe(no_mangle)]
pub extern "C" fn tillseal_error_kind() -> *const c_char {
    last_text(2)
}

/// What to do: the end of the message, by itself. It may be empty.
#[unsafe(no_mangle)]
pub extern "C" fn tillseal_error_advice() -> *const c_char {
    last_text(3)
}

/// The place that the message names. It is never NULL.
#[unsafe(no_mangle)]
pub extern "C" fn tillseal_error_position() -> *const tillseal_position {
    last(|last| last.position).unwrap_or(const { &NOWHERE })
}

/// 1 if a journal may hold the receipt in spite of that failure, and otherwise 0. Do not book it anew
/// then: look up its request id, or repeat the request with that id.
#[unsafe(no_mangle)]
pub extern "C" fn tillseal_error_may_be_stored() -> c_uint {
    last(|last| last.may_be_stored.into()).unwrap_or(0)
}

/// Words later messages and reports, on all threads, in German for a locale such as "de" or
/// "de_AT.UTF-8", and otherwise in English, which is the default.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_set_language(locale: *const c_char) -> c_int {
    guard(|| {
        *lock(&LANGUAGE) = Language::from_locale(text!(locale));
        Ok(())
    })
}
