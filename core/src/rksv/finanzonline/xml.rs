//! SOAP messages as small trees. Prefixes and namespaces are dropped on reading: they change from
//! year to year, and a few elements of an answer are in none.

use std::borrow::Cow;

use quick_xml::escape::{escape, unescape};
use quick_xml::events::{BytesStart, Event};

use crate::codec::decode_text;
use crate::rksv::LocalTime;

pub(super) const SESSION_NAMESPACE: &str = "https://finanzonline.bmf.gv.at/fon/ws/session";
pub(super) const RKDB_NAMESPACE: &str = "https://finanzonline.bmf.gv.at/rkdb";
/// Far more than the tree of a check has.
const DEPTH_LIMIT: usize = 64;
const SIZE_LIMIT: usize = 1 << 20;

#[derive(Debug, Default)]
pub(super) struct Element {
    pub name: String,
    /// It has the attribute `hex`, and that is true.
    pub is_hex: bool,
    text: String,
    pub children: Vec<Self>,
}

/// A body that is not UTF-8 is in the UTF-16 that its mark names, or else in Latin-1.
pub(super) fn decode(body: &[u8]) -> String {
    let body = &body[..body.len().min(SIZE_LIMIT)];
    match encoding_rs::Encoding::for_bom(body).is_some() || str::from_utf8(body).is_ok() {
        true => decode_text(body),
        false => body.iter().copied().map(char::from).collect(),
    }
}

impl Element {
    /// What the envelope's body holds, or the root if there is no envelope. None unless it is whole.
    pub(super) fn read(text: &str) -> Option<Self> {
        let root = Self::root(text)?;
        if root.name != "Envelope" {
            return Some(root);
        }
        root.children.into_iter().find(|part| part.name == "Body")?.children.into_iter().next()
    }

    fn root(text: &str) -> Option<Self> {
        let (mut reader, mut open) = (quick_xml::Reader::from_str(text), Vec::<Self>::new());
        reader.config_mut().expand_empty_elements = true;
        loop {
            let piece: Cow<'_, str> = match reader.read_event().ok()? {
                Event::Start(start) if open.len() < DEPTH_LIMIT => {
                    open.push(Self::begun_by(&start));
                    continue;
                }
                Event::End(_) => {
                    let ended = open.pop()?;
                    let Some(parent) = open.last_mut() else { return Some(ended) };
                    parent.children.push(ended);
                    continue;
                }
                Event::Text(text) => text.into_inner(),
                Event::CData(data) => data.into_inner(),
                Event::GeneralRef(name) => {
                    unescape(&format!("&{};", name.into_inner())).ok()?.into_owned().into()
                }
                Event::Start(_) | Event::Eof => return None,
                _ => continue,
            };
            if let Some(parent) = open.last_mut() {
                parent.text += &piece;
            }
        }
    }

    fn begun_by(start: &BytesStart<'_>) -> Self {
        let hex = start.try_get_attribute("hex").ok().flatten();
        let is_hex = hex.is_some_and(|hex| matches!(&*hex.value, "true" | "1"));
        Self { name: start.local_name().into_inner().into(), is_hex, ..Self::default() }
    }

    pub(super) fn all<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a Self> {
        self.children.iter().filter(move |child| child.name == name)
    }

    pub(super) fn child(&self, name: &str) -> Option<&Self> {
        self.children.iter().find(|child| child.name == name)
    }

    /// The text of a child, without the blanks round it.
    pub(super) fn value(&self, name: &str) -> Option<&str> {
        self.child(name).map(|child| child.text.trim())
    }

    /// All text below it.
    pub(super) fn words(&self) -> String {
        let below = self.children.iter().map(Self::words);
        let all: Vec<String> = [self.text.trim().into()].into_iter().chain(below).collect();
        all.join(" ").trim().into()
    }

    /// An `xs:dateTime` in seconds since 1970. One without a zone is in Vienna's time.
    pub(super) fn time(&self, name: &str) -> Option<i64> {
        let text = self.value(name)?;
        let local = || Some(text.get(..19)?.parse::<LocalTime>().ok()?.unix_seconds());
        text.parse::<jiff::Timestamp>().ok().map(|time| time.as_second()).or_else(local)
    }
}

/// An element round other elements.
pub(super) fn tag(name: &str, content: &str) -> String {
    format!("<{name}>{content}</{name}>")
}

/// An element round a text.
pub(super) fn field(name: &str, text: &str) -> String {
    tag(name, &escape(text))
}

/// No source names the service's zone, so a time always has its offset.
pub(super) fn time_field(name: &str, seconds: i64) -> String {
    let local = LocalTime::from_unix_seconds(seconds).unwrap_or(LocalTime::EARLIEST);
    let as_utc = jiff::tz::Offset::UTC.to_timestamp(local.civil()).map(|time| time.as_second());
    let hours = as_utc.map_or(1, |as_utc| as_utc.saturating_sub(seconds) / 3600).clamp(1, 2);
    tag(name, &format!("{local}+0{hours}:00"))
}

/// The parts are joined once, so that no copy of a secret among them is left behind.
pub(super) fn envelope(name: &str, namespace: &str, parts: &[&str]) -> String {
    let start = format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\
         <soap:Envelope xmlns:soap=\"http://schemas.xmlsoap.org/soap/envelope/\"><soap:Body>\
         <{name} xmlns=\"{namespace}\">"
    );
    let end = format!("</{name}></soap:Body></soap:Envelope>");
    [&[&*start], parts, &[&end]].concat().concat()
}
