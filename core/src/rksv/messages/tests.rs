use std::collections::BTreeSet;
use std::fmt::Write;

use super::{chain, course, format, input, register, signing};
use crate::report::{Kind, Official, Phrase, Weight};
use crate::rksv::card;
use crate::{crypto, iso7816};

fn findings() -> Vec<&'static Kind> {
    [format::KINDS, signing::KINDS, chain::KINDS, course::KINDS].concat()
}

fn refusals() -> Vec<&'static Kind> {
    [
        input::KINDS,
        register::KINDS,
        crypto::messages::KINDS,
        iso7816::messages::KINDS,
        card::messages::KINDS,
    ]
    .concat()
}

fn gaps(text: &str) -> BTreeSet<&str> {
    text.split('{').skip(1).filter_map(|rest| rest.split('}').next()).collect()
}

#[test]
fn both_languages_show_the_same_values() {
    let kinds = [findings(), refusals()].concat();
    let phrases = [
        format::PHRASES,
        signing::PHRASES,
        chain::PHRASES,
        course::PHRASES,
        input::PHRASES,
        register::PHRASES,
        crypto::messages::PHRASES,
        iso7816::messages::PHRASES,
        card::messages::PHRASES,
    ];
    for Phrase(english, german) in kinds.iter().map(|kind| kind.message).chain(phrases.concat()) {
        assert_eq!(gaps(english), gaps(german), "{english}");
    }
    for kind in kinds {
        assert!(gaps(kind.advice.0).is_empty() && gaps(kind.advice.1).is_empty(), "{}", kind.code);
    }
}

#[test]
fn codes_are_unique() {
    let kinds = [findings(), refusals()].concat();
    let codes: BTreeSet<&str> = kinds.iter().map(|kind| kind.code).collect();
    assert_eq!(codes.len(), kinds.len());
}

/// `TILLSEAL_UPDATE_DOCS=1` writes the tables instead.
#[test]
fn the_manual_lists_every_code() {
    let cell = |text: &str| text.replace('{', "‹").replace('}', "›").replace('_', "\\_");
    let mut tables = String::from("| Code | `law` | `bmf` | Rule | Message | What to do |\n");
    tables += "| --- | --- | --- | --- | --- | --- |\n";
    for Kind { code, weight, official, rule, message, advice, .. } in findings() {
        let law = match weight {
            Weight::Error => "error",
            Weight::Unchecked => "incomplete",
            Weight::Warning => "warning",
            Weight::Note => "note",
        };
        let bmf = match (official, weight) {
            (Official::Fails, _) => "error",
            (Official::Passes, Weight::Error | Weight::Unchecked) => "warning",
            _ => law,
        };
        let (message, advice) = (cell(message.0), cell(advice.0));
        writeln!(tables, "| `{code}` | {law} | {bmf} | {rule} | {message} | {advice} |").unwrap();
    }
    tables += "\n## Refusals\n\nThese stop the run with exit code 2.\n\n";
    tables += "| Code | Message | What to do |\n| --- | --- | --- |\n";
    for Kind { code, message, advice, .. } in refusals() {
        writeln!(tables, "| `{code}` | {} | {} |", cell(message.0), cell(advice.0)).unwrap();
    }

    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/findings.md");
    let page = std::fs::read_to_string(path).unwrap();
    let (introduction, listed) = page.split_once("## Findings\n\n").unwrap();
    if std::env::var_os("TILLSEAL_UPDATE_DOCS").is_some() {
        std::fs::write(path, format!("{introduction}## Findings\n\n{tables}")).unwrap();
    } else {
        assert!(listed == tables, "docs/findings.md is stale: run with TILLSEAL_UPDATE_DOCS=1");
    }
}
