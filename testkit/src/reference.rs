//! Third-party data, which the project may read but not hold.

use std::env;
use std::io::{self, Write};
use std::path::PathBuf;

/// The folder `name` below `TILLSEAL_REFERENCE_DATA`. Without that, the test is skipped.
pub fn reference_data(name: &str) -> Option<PathBuf> {
    let Some(root) = env::var_os("TILLSEAL_REFERENCE_DATA").filter(|root| !root.is_empty()) else {
        skip("TILLSEAL_REFERENCE_DATA is not set");
        return None;
    };
    let folder = PathBuf::from(root).join(name);
    assert!(folder.exists(), "{} does not exist", folder.display());
    Some(folder)
}

/// Says that the running test is skipped, or fails it if `CI` is `true`.
pub fn skip(reason: &str) {
    assert!(env::var("CI").as_deref() != Ok("true"), "no test may be skipped in CI: {reason}");
    let test = std::thread::current().name().unwrap_or("a test").to_owned();
    // Straight to the stream, which the test runner does not capture.
    let _ = writeln!(io::stderr(), "skipped {test}: {reason}");
}
