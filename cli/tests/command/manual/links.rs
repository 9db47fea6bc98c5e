//! Every relative link leads to a file, and every anchor to a heading.

use std::fs;
use std::path::Path;

/// The paths of the README, the changelog and the manual's pages, from the top of the checkout.
pub(super) fn pages() -> Vec<String> {
    let names = fs::read_dir("../docs").unwrap().map(|entry| entry.unwrap().file_name());
    let paths = names.map(|name| format!("docs/{}", name.display()));
    let pages = paths.filter(|path| path.ends_with(".md"));
    pages.chain(["README.md".into(), "CHANGELOG.md".into()]).collect()
}

/// A page without its code blocks.
fn prose(page: &Path) -> String {
    fs::read_to_string(page).unwrap().split("\n```").step_by(2).collect()
}

fn targets(page: &Path) -> Vec<String> {
    let after_brackets = |rest: &str| Some(rest.split_once(')')?.0.to_owned());
    let prose = prose(page);
    prose.split("](").skip(1).filter_map(after_brackets).filter(|to| !to.contains("://")).collect()
}

/// The anchor that GitHub makes of a heading.
fn anchor(heading: &str) -> String {
    let words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
    words.chars().filter(|&letter| letter.is_alphanumeric() || "-_".contains(letter)).collect()
}

fn resolves(page: &Path, target: &str) -> bool {
    let (file, wanted) = target.split_once('#').unwrap_or((target, ""));
    let file = if file.is_empty() { page.into() } else { page.with_file_name(file) };
    let has_heading =
        || prose(&file).lines().any(|line| line.starts_with('#') && anchor(line) == wanted);
    file.exists() && (wanted.is_empty() || has_heading())
}

#[test]
fn every_link_and_anchor_resolves() {
    let mut broken = Vec::new();
    for name in pages() {
        let page = Path::new("..").join(&name);
        let dead = targets(&page).into_iter().filter(|target| !resolves(&page, target));
        broken.extend(dead.map(|target| format!("{name}: {target}")));
    }
    assert!(broken.is_empty(), "{}", broken.join("\n"));
}

#[test]
fn a_missing_file_or_heading_does_not_resolve() {
    let page = Path::new("../docs/README.md");
    assert!(resolves(page, "limits.md#a-clients-audit") && resolves(page, "#the-libraries"));
    assert!(!resolves(page, "limit.md") && !resolves(page, "limits.md#the-libraries"));
}

#[test]
fn the_index_lists_every_page() {
    let listed = targets(Path::new("../docs/README.md"));
    for page in pages().iter().filter_map(|page| page.strip_prefix("docs/")) {
        assert!(page == "README.md" || listed.iter().any(|target| target == page), "{page}");
    }
}
