//! Writes an export piece by piece.

use data_encoding::BASE64;

use super::{EXPORT_NAMESPACE, ITEMS, MESSAGE_NAMESPACE, PARAMS, REPORT, ROOT, TRANSACTION};
use crate::crypto::Certificate;
use crate::insika::{Record, TimId};

/// Writes an export of any size. Each call returns the next piece of the file, which is ASCII.
#[derive(Debug, Default)]
pub struct ExportWriter {
    begun: bool,
}

impl ExportWriter {
    /// A writer at the start of the file.
    pub fn new() -> Self {
        Self::default()
    }

    /// The `timParams` of the card whose records follow. `version` is such as `V.2.1.0`.
    #[must_use]
    pub fn begin_card(&mut self, version: &str, tim: &TimId, certificate: &Certificate) -> String {
        let texts = [
            escape(version),
            escape(&tim.taxpayer),
            tim.number.to_string(),
            BASE64.encode(certificate.der()),
        ];
        let members = PARAMS.members.iter().zip(texts).map(|(name, text)| element(name, &text));
        self.line(&element(PARAMS.name, &members.collect::<String>()))
    }

    /// Adds a record. Give them in the order in which they were signed.
    #[must_use]
    pub fn add(&mut self, record: &Record) -> String {
        self.line(&encoded(record))
    }

    /// The end of the file.
    #[must_use]
    pub fn finish(mut self) -> String {
        self.line(&format!("</{ROOT}>"))
    }

    /// A whole file that holds one record as a message.
    pub fn message(record: &Record) -> String {
        format!("{}{}\n</{ROOT}>\n", opening(MESSAGE_NAMESPACE), encoded(record))
    }

    fn line(&mut self, text: &str) -> String {
        let is_first = !core::mem::replace(&mut self.begun, true);
        format!("{}{text}\n", if is_first { opening(EXPORT_NAMESPACE) } else { String::new() })
    }
}

fn opening(namespace: &str) -> String {
    format!("<?xml version=\"1.0\" encoding=\"ISO-8859-1\"?>\n<{ROOT} xmlns=\"{namespace}\">\n")
}

fn encoded(record: &Record) -> String {
    let shape = if record.is_report() { REPORT } else { TRANSACTION };
    let profile = record.profile().map(|name| format!(" profile=\"{}\"", escape(name)));
    let items = record.items().map(|items| {
        format!("<{ITEMS}{}>{}</{ITEMS}>", profile.unwrap_or_default(), BASE64.encode(items))
    });
    let data = shape.members[1..].iter().zip([record.request(), record.response()]);
    let data = data.map(|(name, bytes)| element(name, &BASE64.encode(bytes)));
    element(shape.name, &items.into_iter().chain(data).collect::<String>())
}

fn element(name: &str, content: &str) -> String {
    format!("<{name}>{content}</{name}>")
}

/// XML has no way to write most control characters.
fn escape(text: &str) -> String {
    let escaped = |c: char| match c {
        _ if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') => "?".into(),
        '<' | '>' | '&' | '"' | '\u{80}'.. => format!("&#{};", u32::from(c)),
        _ => String::from(c),
    };
    text.chars().map(escaped).collect()
}
