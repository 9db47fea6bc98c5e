//! `tillseal inspect` for a TIM's messages, in hexadecimal or in XML.

use tillseal_core::insika::{Command, Layout, Record};
use tillseal_core::report::{ProblemKind, Severity};
use tillseal_core::tree::{Field, Value};
use tillseal_core::verify::{Audit, AuditOptions, Keys, Row};
use tillseal_core::{Error, iso7816};

use crate::inspect::show_message;
use crate::prelude::*;

struct Explained {
    /// None for a record of the XML.
    layout: Option<Layout>,
    fields: Vec<Field>,
    fault: Option<Problem>,
}

/// One message a line, or one message over all lines. None unless `text` is meant as hexadecimal, or XML.
pub(crate) fn run(text: &str, layout: Option<Layout>, console: &Console) -> Option<Result<Status>> {
    let mut printer = Printer { console, has_printed: false, status: Status::Valid };
    let printed = match hex_lines(text) {
        Some(lines) => print_hex(&lines, layout, &mut printer),
        None if hex::is_meant(text) => return hex::slip(text).map(Err),
        None if text.trim_start().starts_with('<') => print_xml(text, &mut printer),
        None => return None,
    };
    Some(printed.map(|()| printer.status))
}

/// Takes each message as it is decoded, since its fields take far more room than its bytes.
struct Printer<'a> {
    console: &'a Console,
    has_printed: bool,
    status: Status,
}

impl Printer<'_> {
    fn print(&mut self, message: &Explained) -> Outcome {
        if message.fault.is_some() {
            self.status = Status::Invalid;
        }
        let follows = std::mem::replace(&mut self.has_printed, true);
        let kind = format!("insika.{}", message.layout.map_or("record", Layout::as_str));
        let title =
            [if follows { "\n" } else { "" }, message.title(self.console.style.language)].concat();
        show_message(&title, &kind, &message.fields, message.fault.as_ref(), self.console)
    }
}

/// An audit without keys reads the records.
fn print_xml(text: &str, printer: &mut Printer<'_>) -> Outcome {
    let mut printed = Ok(());
    let mut options = AuditOptions::default();
    options.on_row = Some(Box::new(|row| {
        if let (Row::Insika(row), Ok(())) = (row, &printed)
            && let Some(record) = &row.record
        {
            printed = printer.print(&explain_record(record));
        }
    }));
    let audited = Audit::new(&Keys::new(), options).and_then(|mut audit| {
        audit.push(text.as_bytes())?;
        audit.finish()
    });
    printed?;
    let audited = audited?;
    let findings = audited.report().findings.iter();
    let errors = findings.filter(|finding| finding.severity == Severity::Error);
    errors.filter(|finding| finding.code.starts_with("format.")).try_for_each(|finding| {
        let mut problem = says::FORMAT
            .issue()
            .text("finding", |it| finding.message(it).into())
            .problem(ProblemKind::Input);
        (problem.code, problem.position.entry) = (finding.code, finding.receipt);
        let fault = Some(problem);
        printer.print(&Explained { layout: None, fields: Vec::new(), fault })
    })
}

fn explain_record(record: &Record) -> Explained {
    let group = |name, layout: Layout, bytes: &[u8]| {
        Field::new(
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

fn hex_lines(text: &str) -> Option<Vec<Vec<u8>>> {
    let lines = hex::bare_lines(text).filter(|line| line.contains(char::is_alphanumeric));
    lines.map(hex::read).collect::<Option<Vec<_>>>().filter(|lines| !lines.is_empty())
}

fn print_hex(lines: &[Vec<u8>], layout: Option<Layout>, printer: &mut Printer<'_>) -> Outcome {
    let each_line = || {
        lines.iter().scan(false, |after_plain, bytes| {
            let explained = explain(bytes, layout, *after_plain);
            let command = read_command(bytes);
            *after_plain = matches!(command, Ok(Command::ReadCertificate(..) | Command::Hash(_)));
            Some(explained)
        })
    };
    let whole = explain(&lines.concat(), layout, false);
    let is_wrapped = whole.fault.is_none()
        && match whole.layout {
            Some(Layout::PlainResponse) => false,
            Some(Layout::Objects) => each_line().any(|one| one.fault.is_some()),
            _ => true,
        };
    match is_wrapped {
        true => printer.print(&whole),
        false => each_line().try_for_each(|message| printer.print(&message)),
    }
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
    Explained { layout: Some(layout), fields, fault: fault.map(Into::into) }
}

impl Explained {
    fn title(&self, language: Language) -> &'static str {
        match self.layout {
            None => language.pick("INSIKA record", "INSIKA-Datensatz"),
            Some(Layout::Command) => language.pick("Command to a TIM", "Befehl an ein TIM"),
            Some(Layout::Objects) => {
                language.pick("Data objects of a TIM", "Datenobjekte eines TIM")
            }
            Some(Layout::Items | Layout::ShiftItems) => {
                language.pick("INSIKA items", "INSIKA-Positionen")
            }
            _ => language.pick("Response of a TIM", "Antwort eines TIM"),
        }
    }
}
