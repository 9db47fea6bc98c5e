//! What the mutated copy of the source calls. `TILLSEAL_MUTANT` holds the number of the change that
//! is on. `TILLSEAL_MUTANTS_MET` names a file that gets the number of each change that could matter
//! to the running test.

use std::io::Write;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicBool, Ordering};
use std::{env, fs};

static ON: LazyLock<Option<usize>> =
    LazyLock::new(|| env::var("TILLSEAL_MUTANT").ok()?.parse().ok());
static NOTED: [AtomicBool; 1 << 14] = [const { AtomicBool::new(false) }; _];

/// Whether this change is on.
pub fn is_on(number: usize) -> bool {
    *ON == Some(number)
}

/// As [`is_on`], for a change that could matter whenever it is reached.
pub fn reach(number: usize) -> bool {
    note(number);
    is_on(number)
}

/// Passes on the `value` of a condition, whose change can matter only if that is `critical`.
pub fn watch(number: usize, critical: bool, value: bool) -> bool {
    if value == critical {
        note(number);
    }
    value
}

// It writes at once, because some tests kill their processes.
fn note(number: usize) {
    if !NOTED[number].load(Ordering::Relaxed) {
        NOTED[number].store(true, Ordering::Relaxed);
        if let Some(path) = env::var_os("TILLSEAL_MUTANTS_MET")
            && let Ok(mut file) = fs::File::options().append(true).open(path)
        {
            let _ = file.write_all(format!("{number}\n").as_bytes());
        }
    }
}
