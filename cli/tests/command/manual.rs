//! The README and the manual do what they say. `docs/testing.md` explains how their blocks are read.

mod example;
mod links;
mod reader;
mod servers;
mod tables;

use self::example::examples;
use self::reader::Reader;

/// Follows a page from top to bottom, and gives what each example has printed.
fn follow(page: &str) -> (Reader, Vec<String>) {
    let (reader, examples) = (Reader::new(), examples(page, "sh"));
    assert!(!examples.is_empty(), "{page} has no examples");
    let printed = examples.iter().map(|example| reader.follow(example)).collect();
    (reader, printed)
}

macro_rules! pages {
    ($($test:ident: $page:literal,)*) => {
        const PLAIN_PAGES: &[&str] = &[$($page),*];
        $(#[test] fn $test() { follow($page); })*
    };
}

pages! {
    the_readme_can_be_followed: "README.md",
    the_walk_of_a_contributor_finds_the_rule: "docs/contributing.md",
    the_walk_with_a_receipt_tells_a_forgery: "docs/start-receipt.md",
    the_walk_of_an_rksv_till_ends_in_a_valid_export: "docs/start-rksv.md",
    the_walk_of_an_insika_till_ends_in_a_valid_export: "docs/start-insika.md",
    the_page_on_backups_can_be_followed: "docs/backups.md",
    the_page_on_verifying_can_be_followed: "docs/command.md",
    the_page_on_insika_can_be_followed: "docs/insika.md",
    the_page_on_the_journal_can_be_followed: "docs/journal.md",
    the_page_on_reading_can_be_followed: "docs/reading.md",
    the_page_on_the_register_can_be_followed: "docs/register.md",
    the_page_on_keys_can_be_followed: "docs/trust.md",
}

#[test]
fn the_walk_of_an_adviser_shows_each_indicator_that_it_names() {
    let (reader, printed) = follow("docs/start-audit.md");
    let page = std::fs::read_to_string("../docs/start-audit.md").unwrap();
    let rows = page.lines().filter(|line| line.starts_with("| `"));
    let named: Vec<_> = rows.flat_map(|row| row.split('`').skip(3).step_by(2)).collect();
    assert_eq!(named.len(), 6);
    assert!(named.iter().all(|code| printed[1].contains(code)), "{named:?}: {}", printed[1]);
    assert!(reader.shell.read("report/report.html").contains("Bäckerei Beispiel"));
    assert!(reader.shell.path("report/audit.xlsx").is_file());
}

#[test]
fn no_page_has_examples_that_nothing_runs() {
    let with_own_tests = ["start-audit", "finanzonline", "sicct"];
    // These install, build or measure. The tests of each language run the programs in its guide.
    let of_the_scripts = "architecture c install java javascript kotlin performance python swift";
    for page in links::pages() {
        let name = page.trim_start_matches("docs/").trim_end_matches(".md");
        let is_known = PLAIN_PAGES.contains(&page.as_str())
            || with_own_tests.contains(&name)
            || of_the_scripts.split(' ').any(|other| other == name);
        assert!(is_known || examples(&page, "sh").is_empty(), "add {page} to `pages!`");
    }
}

#[test]
fn the_scripts_that_the_manual_names_exist() {
    let blocks = links::pages().into_iter().flat_map(|page| examples(&page, "bash"));
    let code: String = blocks.map(|block| block.code).collect();
    let scripts: Vec<_> = code.split_whitespace().filter(|w| w.starts_with("scripts/")).collect();
    assert!(scripts.contains(&"scripts/test"));
    for script in scripts {
        assert!(std::path::Path::new("..").join(script).is_file(), "{script}");
    }
}
