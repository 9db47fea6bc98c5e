//! `tillseal inspect` for a TIM's messages in hexadecimal.

use serde_json::json;
use tillseal_core::insika::{Command, Layout};
use tillseal_core::report::Language;
use tillseal_core::tree::{self, Node};
use tillseal_core::{Error, iso7816};

use crate::console::{Console, Failure, Status};
use crate::hex;

struct Explained {
    layout: Layout,
    fields: Vec<Node>,
    fault: Option<Error>,
}

/// One message a line, or one message over all lines. None unless `text` is hexadecimal.
pub(crate) fn run(
    text: &str,
    layout: Option<Layout>,
    as_json: bool,
    console: &Console,
) -> Option<Result<Status, Failure>> {
    let lines = text.lines().filter(|line| !line.trim().is_empty() && !line.starts_with('#'));
    let lines =
        lines.map(hex::read).collect::<Option<Vec<_>>>().filter(|lines| !lines.is_empty())?;
    let whole = explain(&lines.concat(), layout, false);
    let mut after_plain = false;
    let mut messages: Vec<_> = (lines.iter())
        .map(|bytes| {
            let explained = explain(bytes, layout, after_plain);
            let command =
                iso7816::Command::from_bytes(bytes).and_then(|apdu| Command::from_apdu(&apdu));
            after_plain = matches!(command, Ok(Command::ReadCertificate(..) | Command::Hash(_)));
            explained
        })
        .collect();
    let is_wrapped =
        whole.layout != Layout::Objects || messages.iter().any(|one| one.fault.is_some());
    if whole.fault.is_none() && is_wrapped && whole.layout != Layout::PlainResponse {
        messages = vec![whole];
    }
    let texts: Vec<_> =
        messages.iter().map(|one| one.show(as_json, console.style.language)).collect();
    let faulty = messages.iter().any(|one| one.fault.is_some());
    let printed = console.print(&texts.join(if as_json { "" } else { "\n" }));
    Some(printed.map(|()| if faulty { Status::Invalid } else { Status::Valid }))
}

/// No data object has the tag of a command's class, and none that of a status word.
fn explain(bytes: &[u8], layout: Option<Layout>, after_plain: bool) -> Explained {
    let layout = layout.unwrap_or_else(|| match bytes {
        _ if after_plain => Layout::PlainResponse,
        [0x00 | 0x10 | 0x80, ..] => Layout::Command,
        [0xa0..=0xbf, ..] => Layout::Items,
        _ if Layout::Objects.decode(bytes).is_ok() => Layout::Objects,
        [0x30, 0x82, .., 0x90, 0x00] => Layout::PlainResponse,
        [0x61..=0x6f | 0x90 | 0x98, _] | [.., 0x90, 0x00] => Layout::Response,
        _ => Layout::Objects,
    });
    let (fields, fault) = match layout.decode(bytes) {
        Ok(fields) if layout == Layout::Command => {
            let read =
                iso7816::Command::from_bytes(bytes).and_then(|apdu| Command::from_apdu(&apdu));
            (fields, read.err())
        }
        Ok(fields) => (fields, None),
        Err(fault) => (Vec::new(), Some(fault)),
    };
    Explained { layout, fields, fault }
}

impl Explained {
    fn show(&self, as_json: bool, language: Language) -> String {
        let fault = self.fault.clone().map(Failure::Content);
        if as_json {
            let (kind, fault) =
                (format!("insika.{}", self.layout), fault.map(|fault| fault.to_json(language)));
            return format!("{}\n", json!({"kind": kind, "fields": self.fields, "error": fault}));
        }
        let title = match self.layout {
            Layout::Command => language.pick("Command to a TIM", "Befehl an ein TIM"),
            Layout::Objects => language.pick("Data objects of a TIM", "Datenobjekte eines TIM"),
            Layout::Items | Layout::ShiftItems => {
                language.pick("INSIKA items", "INSIKA-Positionen")
            }
            _ => language.pick("Response of a TIM", "Antwort eines TIM"),
        };
        let fields: String =
            tree::to_text(&self.fields).lines().map(|line| format!("  {line}\n")).collect();
        let word = language.pick("Fault", "Fehler");
        let fault = fault.map(|fault| format!("  {word}: {}\n", fault.message(language)));
        format!("{title}\n{fields}{}", fault.unwrap_or_default())
    }
}
