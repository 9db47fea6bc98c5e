//! The catalogues of errors, and the manual's page that lists them.

use std::collections::BTreeSet;
use std::fmt::Write;

use tillseal_core::insika::Refusal;
use tillseal_core::iso7816::{Command, Status};
use tillseal_core::report::Language::{English, German};
use tillseal_core::report::{Detail, Kind, ProblemKind};
use tillseal_host::journal::JournalError;

fn sections() -> Vec<(&'static str, &'static [&'static Kind])> {
    let own = ("Calls from other languages", tillseal_bridge::error::catalogue());
    [&tillseal_host::errors()[..], &tillseal_core::device_errors(), &[own]].concat()
}

fn gaps(text: &str) -> BTreeSet<&str> {
    text.split('{').skip(1).filter_map(|rest| rest.split('}').next()).collect()
}

#[test]
fn each_error_has_advice_and_the_same_values_in_both_languages_and_names_no_flag() {
    for kind in sections().into_iter().flat_map(|(_, kinds)| kinds) {
        let ([code, english, advice], [_, german, rat]) = (kind.texts(English), kind.texts(German));
        assert_eq!(gaps(english), gaps(german), "{code}");
        assert!(advice != rat && gaps(advice).is_empty() && gaps(rat).is_empty(), "{code}");
        for text in [english, german, advice, rat] {
            let words = ["--", "ommand line", "Kommandozeile", "tillseal rksv", "tillseal insika"];
            assert!(!words.iter().any(|word| text.contains(word)), "{text}");
        }
    }
}

#[test]
fn a_problem_gives_its_position_in_numbers() {
    // Lc announces five bytes at byte 4, and the APDU ends after one.
    let apdu = Command::from_bytes(&[0, 0xa4, 4, 0, 5, 1]).unwrap_err().problem();
    assert_eq!((apdu.kind, apdu.code), (ProblemKind::Input, "input.apdu"));
    let byte = apdu.position.byte.unwrap();
    assert!((4..=6).contains(&byte) && apdu.to_string().contains(&format!("at byte {byte},")));

    let record = JournalError::Record(Some((2, 7))).problem().in_file("till.journal");
    assert_eq!((record.position.line, record.position.column), (Some(2), Some(7)));
    assert_eq!(
        (record.position.file.as_deref(), &record.detail),
        (Some("till.journal"), &Detail::Unfit)
    );
    assert!(record.message.get(German).starts_with("till.journal: Der Datensatz ist in Zeile 2"));
    assert!(JournalError::MaybeStored.problem().may_be_stored && !record.may_be_stored);
}

/// `TILLSEAL_UPDATE_DOCS=1` writes the tables instead.
#[test]
fn the_manual_lists_every_error() {
    let cell = |text: &str| text.replace('{', "‹").replace('}', "›").replace('_', "\\_");
    let mut tables = String::new();
    for (title, kinds) in sections() {
        writeln!(tables, "\n## {title}\n\n| Code | Message | What to do |\n| --- | --- | --- |")
            .unwrap();
        for [code, message, advice] in kinds.iter().map(|kind| kind.texts(English)) {
            writeln!(tables, "| `{code}` | {} | {} |", cell(message), cell(advice)).unwrap();
        }
    }
    tables += "\n## A TIM's refusals\n\nA status word that is not listed here has the code `tim.status`.\n\n";
    tables += "| Code | Message |\n| --- | --- |\n";
    let mut seen = BTreeSet::from(["tim.status"]);
    for refusal in (0..=u16::MAX).filter_map(|word| Refusal::from_status(Status::new(word))) {
        if seen.insert(refusal.code()) {
            writeln!(tables, "| `{}` | {refusal} |", refusal.code()).unwrap();
        }
    }

    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/errors.md");
    let page = std::fs::read_to_string(path).unwrap();
    let (introduction, listed) = page.split_at(page.find("\n## Files and SPECs").unwrap());
    if std::env::var_os("TILLSEAL_UPDATE_DOCS").is_some() {
        std::fs::write(path, format!("{introduction}{tables}")).unwrap();
    } else {
        assert!(listed == tables, "docs/errors.md is stale: run with TILLSEAL_UPDATE_DOCS=1");
    }
}
