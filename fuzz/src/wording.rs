//! What holds for every text that is shown to people.

use std::sync::LazyLock;

use data_encoding::BASE64;
use tillseal_core::report::{Language, Problem};
use tillseal_testkit::Till;

/// The test register's AES key. Seeds hold it wherever a user might put one.
pub(crate) static SECRET: LazyLock<String> =
    LazyLock::new(|| BASE64.encode(&Till::default().aes_key));

/// No input can steer the terminal that shows it.
pub(crate) fn check_text(text: &str) {
    let steers = |c: char| c.is_control() && c != '\n' || ('\u{202a}'..='\u{202e}').contains(&c);
    assert!(!text.contains(steers), "{text:?}");
}

pub(crate) fn check_problem(problem: &Problem) {
    [Language::English, Language::German].iter().for_each(|it| check_text(&problem.text(*it)));
}

/// For a reader that is meant to get secrets.
pub(crate) fn check_secretless(problem: &Problem) {
    check_problem(problem);
    assert!(!problem.text(Language::English).contains(&*SECRET), "{problem:?}");
}
