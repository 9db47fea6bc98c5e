//! `tillseal inspect` for a TIM's messages, in hexadecimal or in XML.

use serde_json::json;
use tillseal_core::insika::{Command, Layout, Record};
use tillseal_core::report::{Language, Severity};
use tillseal_core::tree::{self, Node, Value};
use tillseal_core::verify::{Audit, AuditOptions, Keys, Row};
use tillseal_core::{Error, iso7816};

use crate::console::{Console, Failure, Status};
use crate::hex;

struct Explained {
    /// None for a record of the XML.
    layout: Option<Layout>,
    fields: Vec<Node>,
    fault: Option<Failure>,
}

/// One message a line, or one message over all lines. None unless `text` is meant as hexadecimal, or XML.
pub(crate) fn run(
    text: &str,
    layout: Option<Layout>,
    as_json: bool,
    console: &Console,
) -> Option<Result<Status, Failure>> {
    let messages = match from_hex(text, layout) {
        Some(messages) => Ok(messages),
        None if hex::is_meant(text) => return hex::slip(text).map(Err),
        None if text.trim_start().starts_with('<') => from_xml(text),
        None => return None,
    };
    Some(messages.map_err(Failure::Content).and_then(|messages| {
        let language = console.style.language;
        let texts: Vec<_> = messages.iter().map(|one| one.show(as_json, language)).collect();
        console.print(&texts.join(if as_json { "" } else { "\n" }))?;
        let faulty = messages.iter().any(|one| one.fault.is_some());
        Ok(if faulty { Status::Invalid } else { Status::Valid })
    }))
}

/// An audit without keys reads the records.
fn from_xml(text: &str) -> Result<Vec<Explained>, Error> {
    let mut messages = Vec::new();
    let mut options = AuditOptions::default();
    options.on_row = Some(Box::new(|row| {
        if let Row::Insika(row) = row {
            messages.extend(row.record.as_ref().map(explain_record));
        }
    }));
    let mut audit = Audit::new(&Keys::new(), options)?;
    audit.push(text.as_bytes())?;
    audit.end_part("")?;
    let report = audit.finish()?.report().clone();
    let errors = report.findings.into_iter().filter(|finding| finding.severity == Severity::Error);
    let malformed = errors.filter(|finding| finding.code.starts_with("format."));
    messages.extend(malformed.map(|finding| {
        let [english, german] =
            [Language::English, Language::German].map(|language| finding.message(language));
        Explained { layout: None, fields: Vec::new(), fault: Some(Failure::usage(english, german)) }
    }));
    Ok(messages)
}

fn explain_record(record: &Record) -> Explained {
    let group = |name, layout: Layout, bytes: &[u8]| {
        Node::new(
            name,
            layout.decode(bytes).map_or_else(|_| Value::Bytes(bytes.into()), Value::Group),
        )
    };
    let layout = if record.is_report() { Layout::ShiftItems } else { Layout::Items };
    let items = record.items().map(|items| group("items", layout, items));
    let sides = [("request", record.request()), ("response", record.response())];
    let sides = sides.map(|(name, bytes)| group(name, Layout::Objects, bytes));
    Explained { layout: None, fields: items.into_iter().chain(sides).collect(), fault: None }
}

fn from_hex(text: &str, layout: Option<Layout>) -> Option<Vec<Explained>> {
    let lines = hex::bare_lines(text).filter(|line| line.contains(char::is_alphanumeric));
    let lines =
        lines.map(hex::read).collect::<Option<Vec<_>>>().filter(|lines| !lines.is_empty())?;
    let whole = explain(&lines.concat(), layout, false);
    let mut after_plain = false;
    let mut messages: Vec<_> = (lines.iter())
        .map(|bytes| {
            let explained = explain(bytes, layout, after_plain);
            let command = read_command(bytes);
            after_plain = matches!(command, Ok(Command::ReadCertificate(..) | Command::Hash(_)));
            explained
        })
        .collect();
    let is_wrapped =
        whole.layout != Some(Layout::Objects) || messages.iter().any(|one| one.fault.is_some());
    if whole.fault.is_none() && is_wrapped && whole.layout != Some(Layout::PlainResponse) {
        messages = vec![whole];
    }
    Some(messages)
}

fn read_command(bytes: &[u8]) -> Result<Command, Error> {
    Command::from_apdu(&iso7816::Command::from_bytes(bytes)?)
}

/// No data object has the tag of a command's class, and none that of a status word.
fn explain(bytes: &[u8], layout: Option<Layout>, after_plain: bool) -> Explained {
    let is_command = || read_command(bytes).is_ok();
    let layout = layout.unwrap_or_else(|| match bytes {
        // In a list of commands alone, the next may hold the PIN.
        [.., 0x61..=0x6f | 0x90..=0x9f, _] if after_plain && !is_command() => Layout::PlainResponse,
        [0x00 | 0x10 | 0x80, ..] => Layout::Command,
        [0xa0..=0xbf, ..] => Layout::Items,
        _ if Layout::Objects.decode(bytes).is_ok() => Layout::Objects,
        [0x30, 0x82, .., 0x90, 0x00] => Layout::PlainResponse,
        [0x61..=0x6f | 0x90 | 0x98, _] | [.., 0x90, 0x00] => Layout::Response,
        _ => Layout::Objects,
    });
    let (fields, fault) = match layout.decode(bytes) {
        Ok(fields) if layout == Layout::Command => (fields, read_command(bytes).err()),
        Ok(fields) => (fields, None),
        Err(fault) => (Vec::new(), Some(fault)),
    };
    Explained { layout: Some(layout), fields, fault: fault.map(Failure::Content) }
}

impl Explained {
    fn show(&self, as_json: bool, language: Language) -> String {
        let fault = self.fault.as_ref();
        if as_json {
            let (kind, fault) = (
                format!("insika.{}", self.layout.map_or("record", Layout::as_str)),
                fault.map(|fault| fault.to_json(language)),
            );
            return format!("{}\n", json!({"kind": kind, "fields": self.fields, "error": fault}));
        }
        let title = match self.layout {
            None => language.pick("INSIKA record", "INSIKA-Datensatz"),
            Some(Layout::Command) => language.pick("Command to a TIM", "Befehl an ein TIM"),
            Some(Layout::Objects) => {
                language.pick("Data objects of a TIM", "Datenobjekte eines TIM")
            }
            Some(Layout::Items | Layout::ShiftItems) => {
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
