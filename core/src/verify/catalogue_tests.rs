//! Every catalogue of the crate, and the manual's page that lists them.

use std::collections::BTreeSet;
use std::fmt::Write;

use crate::report::{Kind, Official, Phrase, Weight};
use crate::rksv::messages::{chain, format, input, register, signing, timeline};
use crate::{crypto, insika, iso7816, rksv, sicct};

/// The kinds and the phrases of some catalogues.
macro_rules! catalogues {
    ($($($module:ident)::+),*) => {
        ([$($($module)::+::KINDS),*].concat(), [$($($module)::+::PHRASES),*].concat())
    };
}

#[derive(Clone, Copy, PartialEq)]
enum Columns {
    TwoRuleSets,
    Weight,
    Plain,
    Indicator,
}

struct Section {
    title: &'static str,
    introduction: &'static str,
    columns: Columns,
    content: (Vec<&'static Kind>, Vec<Phrase>),
}

fn sections() -> Vec<Section> {
    let mut sections = vec![
        Section {
            title: "RKSV findings",
            introduction: "",
            columns: Columns::TwoRuleSets,
            content: catalogues!(format, signing, chain, timeline),
        },
        Section {
            title: "INSIKA findings",
            introduction: "The codes of the family `input` stop the run with exit code 2.",
            columns: Columns::Weight,
            content: catalogues!(insika::xml::messages, insika::audit::messages),
        },
        Section {
            title: "Findings about a client",
            introduction: "These come from the audit of a whole client. The codes of the family `input` stop it with exit code 2, unless they say why one file was not read.",
            columns: Columns::Weight,
            content: catalogues!(crate::client::messages),
        },
        Section {
            title: "Refusals",
            introduction: "These stop the run with exit code 2.",
            columns: Columns::Plain,
            content: catalogues!(
                input,
                super::messages,
                register,
                crypto::messages,
                iso7816::messages,
                rksv::card::messages,
                crate::review::messages::refusals
            ),
        },
        Section {
            title: "TIM errors",
            introduction: "Why a TIM's message, a sale or a stored state is refused. The card's own answers are in [errors.md](errors.md#the-tim).",
            columns: Columns::Plain,
            content: catalogues!(insika::messages),
        },
        Section {
            title: "SICCT errors",
            introduction: "Why a terminal's message, address or answer is refused.",
            columns: Columns::Plain,
            content: catalogues!(sicct::messages),
        },
        Section {
            title: "Indicators",
            introduction: "They change no verdict. The last column says how each may have come about innocently, and [indicators.md](indicators.md) when it is given.",
            columns: Columns::Indicator,
            content: catalogues!(crate::review::messages::indicators),
        },
    ];
    // The intake's catalogues have findings beside their refusals.
    let intake = catalogues!(input, super::messages).0;
    let is_finding = |kind: &mut &Kind| !kind.code.starts_with("input.") && intake.contains(kind);
    let findings: Vec<&Kind> = sections[3].content.0.extract_if(.., is_finding).collect();
    sections[0].content.0.extend(findings);
    sections
}

fn gaps(text: &str) -> BTreeSet<&str> {
    text.split('{').skip(1).filter_map(|rest| rest.split('}').next()).collect()
}

#[test]
fn both_languages_show_the_same_values() {
    let (_, of_devices) =
        catalogues!(rksv::messages::signer, insika::error_messages, rksv::finanzonline::messages);
    for Phrase(english, german) in of_devices {
        assert_eq!(gaps(english), gaps(german), "{english}");
    }
    for Section { content: (kinds, phrases), .. } in sections() {
        for Phrase(english, german) in kinds.iter().map(|kind| kind.message).chain(phrases) {
            assert_eq!(gaps(english), gaps(german), "{english}");
        }
        for kind in kinds {
            assert!(
                gaps(kind.advice.0).is_empty() && gaps(kind.advice.1).is_empty(),
                "{}",
                kind.code
            );
        }
    }
}

/// The libraries and the page show the same words, and have no flags. The command adds its own.
#[test]
fn no_text_names_a_flag_or_a_subcommand() {
    for Section { content: (kinds, phrases), .. } in sections() {
        let texts = kinds.iter().flat_map(|kind| [kind.message, kind.advice]).chain(phrases);
        for text in texts.flat_map(|Phrase(english, german)| [english, german]) {
            let words = ["--", "ommand line", "Kommandozeile", "tillseal verify", "tillseal rksv"];
            assert!(!words.iter().any(|word| text.contains(word)), "{text}");
        }
    }
}

/// Across standards, a fault of the same sort has the same code.
#[test]
fn codes_are_unique_in_their_section() {
    for Section { title, content: (kinds, _), .. } in sections() {
        let codes: BTreeSet<&str> = kinds.iter().map(|kind| kind.code).collect();
        assert_eq!(codes.len(), kinds.len(), "{title}");
    }
}

fn weights(Kind { weight, official, rule, .. }: &Kind, columns: Columns) -> String {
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
    match columns {
        Columns::TwoRuleSets => format!(" {law} | {bmf} | {rule} |"),
        Columns::Weight => format!(" {law} | {rule} |"),
        Columns::Plain | Columns::Indicator => String::new(),
    }
}

/// `TILLSEAL_UPDATE_DOCS=1` writes the tables instead.
#[test]
fn the_manual_lists_every_code() {
    let cell = |text: &str| text.replace('{', "‹").replace('}', "›").replace('_', "\\_");
    let mut tables = String::new();
    for Section { title, introduction, columns, content: (kinds, _) } in sections() {
        let head = match columns {
            Columns::TwoRuleSets => "| Code | `law` | `bmf` | Rule | Message | What to do |",
            Columns::Weight => "| Code | Weight | Rule | Message | What to do |",
            Columns::Plain => "| Code | Message | What to do |",
            Columns::Indicator => "| Code | Message | Innocent explanation |",
        };
        let rule = "| --- ".repeat(head.matches('|').count() - 1);
        let gap = if introduction.is_empty() { "" } else { "\n\n" };
        writeln!(tables, "\n## {title}\n\n{introduction}{gap}{head}\n{rule}|").unwrap();
        for kind in kinds {
            let (message, advice) = (cell(kind.message.0), cell(kind.advice.0));
            writeln!(
                tables,
                "| `{}` |{} {message} | {advice} |",
                kind.code,
                weights(kind, columns)
            )
            .unwrap();
        }
    }

    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/findings.md");
    let page = std::fs::read_to_string(path).unwrap();
    let (introduction, listed) = page.split_at(page.find("\n## RKSV findings").unwrap());
    if std::env::var_os("TILLSEAL_UPDATE_DOCS").is_some() {
        std::fs::write(path, format!("{introduction}{tables}")).unwrap();
    } else {
        assert!(listed == tables, "docs/findings.md is stale: run with TILLSEAL_UPDATE_DOCS=1");
    }
}
