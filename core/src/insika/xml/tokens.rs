//! XML that arrives in chunks, as tags and text. `quick-xml` pulls its input, so it gets one piece of
//! markup at a time, and again later if that piece was not whole.

use quick_xml::XmlVersion;
use quick_xml::errors::{Error as XmlError, SyntaxError};
use quick_xml::events::{BytesStart, Event};

use super::messages as says;
use crate::codec::decode_more;
use crate::report::{Issue, Kind, Phrase};

/// The most bytes of one tag, comment or text.
pub(super) const SIZE_LIMIT: usize = 4 << 20;
const NAME_LIMIT: usize = 256;

/// A place in the file. Both count from 1.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Place {
    line: u64,
    column: u64,
}

impl Place {
    pub(crate) fn issue(self, kind: &'static Kind) -> Issue {
        self.on(kind.issue())
    }

    pub(crate) fn on(self, issue: Issue) -> Issue {
        issue.show("line", self.line).show("column", self.column)
    }

    pub(crate) fn limit(self, most: usize, what: Phrase) -> Issue {
        self.issue(&says::LIMIT).show("limit", most).words("what", what)
    }

    fn pass(&mut self, text: &str) {
        let last_line = text.rsplit_once('\n').map_or(text, |(_, last)| {
            self.column = 1;
            last
        });
        self.line += text.bytes().filter(|byte| *byte == b'\n').count() as u64;
        self.column += last_line.chars().count() as u64;
    }
}

pub(super) enum Token {
    Start(Tag),
    /// With the name as it is written.
    End(String),
    Text(String),
    /// A comment, a declaration or an instruction.
    Remark,
}

pub(super) struct Tag {
    /// As it is written, with any prefix.
    pub name: String,
    /// Its namespace, if it declares that itself.
    pub namespace: Option<String>,
    pub profile: Option<String>,
    /// It is its own end tag.
    pub empty: bool,
}

impl Tag {
    pub(super) fn local_name(&self) -> &str {
        self.name.rsplit(':').next().unwrap_or_default()
    }

    fn of(start: &BytesStart<'_>, empty: bool) -> Result<Self, Stop> {
        let name = start.name().0;
        let is_plain = |c: char| c.is_alphanumeric() || "_-.:".contains(c);
        if name.is_empty() || name.len() > NAME_LIMIT || !name.chars().all(is_plain) {
            return Err(Stop::Malformed(says::BAD_TAG));
        }
        let binding =
            name.split_once(':').map_or("xmlns".into(), |(prefix, _)| format!("xmlns:{prefix}"));
        let mut tag = Self { name: name.into(), namespace: None, profile: None, empty };
        for attribute in start.attributes() {
            let attribute = attribute.map_err(|_| Stop::Malformed(says::BAD_TAG))?;
            let value = attribute.normalized_value(XmlVersion::Implicit1_0);
            let value = value.map_err(|_| Stop::Malformed(says::ENTITY))?;
            if attribute.key.0 == binding {
                tag.namespace = Some(value.into());
            } else if attribute.key.local_name().into_inner() == "profile" {
                tag.profile = Some(value.into());
            }
        }
        Ok(tag)
    }
}

/// Why there are no more tokens.
pub(super) enum Stop {
    Malformed(Phrase),
    TooLong,
}

pub(super) struct Tokens {
    decoder: encoding_rs::Decoder,
    text: String,
    /// How much of `text` has become tokens.
    used: usize,
    /// An unfinished token is tried again when it has this length, which keeps the work linear.
    retry_at: usize,
    ended: bool,
    place: Place,
}

impl Tokens {
    pub(super) fn new() -> Self {
        Self {
            decoder: encoding_rs::UTF_8.new_decoder(),
            text: String::new(),
            used: 0,
            retry_at: 0,
            ended: false,
            place: Place { line: 1, column: 1 },
        }
    }

    /// Where the next token begins.
    pub(super) fn place(&self) -> Place {
        self.place
    }

    /// Whether text is left that makes no whole token.
    pub(super) fn has_rest(&self) -> bool {
        self.used < self.text.len()
    }

    /// The declared encoding plays no part: editors change the bytes and leave the declaration.
    pub(super) fn push(&mut self, chunk: &[u8], last: bool) {
        self.text.drain(..core::mem::take(&mut self.used));
        if !self.ended {
            decode_more(&mut self.decoder, chunk, last, &mut self.text);
        }
        self.ended = last;
    }

    /// None if more bytes are needed.
    pub(super) fn next(&mut self) -> Result<Option<Token>, Stop> {
        let rest = &self.text[self.used..];
        if rest.is_empty() || (rest.len() < self.retry_at && !self.ended) {
            return Ok(None);
        }
        let found = if rest.starts_with('<') { markup(rest)? } else { text(rest, self.ended)? };
        if found.as_ref().map_or(rest.len(), |(_, length)| *length) > SIZE_LIMIT {
            return Err(Stop::TooLong);
        }
        let Some((token, length)) = found else {
            self.retry_at = (2 * rest.len()).min(SIZE_LIMIT + 1);
            return Ok(None);
        };
        self.place.pass(&rest[..length]);
        (self.used, self.retry_at) = (self.used + length, 0);
        Ok(Some(token))
    }
}

fn text(rest: &str, ended: bool) -> Result<Option<(Token, usize)>, Stop> {
    let Some(length) = rest.find('<').or(ended.then_some(rest.len())) else { return Ok(None) };
    // This knows characters and the five predefined entities, and no others.
    let text =
        quick_xml::escape::unescape(&rest[..length]).map_err(|_| Stop::Malformed(says::ENTITY))?;
    Ok(Some((Token::Text(text.into()), length)))
}

fn markup(rest: &str) -> Result<Option<(Token, usize)>, Stop> {
    let mut reader = quick_xml::Reader::from_str(rest);
    reader.config_mut().allow_unmatched_ends = true;
    let token = match reader.read_event() {
        Ok(Event::Start(start)) => Token::Start(Tag::of(&start, false)?),
        Ok(Event::Empty(start)) => Token::Start(Tag::of(&start, true)?),
        Ok(Event::End(end)) => Token::End(end.name().0.into()),
        Ok(Event::CData(data)) => Token::Text(data.into_inner().into()),
        Ok(Event::DocType(doctype)) if doctype.contains("<!ENTITY") => {
            return Err(Stop::Malformed(says::ENTITY));
        }
        Ok(_) => Token::Remark,
        Err(XmlError::Syntax(SyntaxError::InvalidBangMarkup)) if rest.len() > "<![CDATA[".len() => {
            return Err(Stop::Malformed(says::BAD_TAG));
        }
        // Every other error of syntax says that something is not closed.
        Err(XmlError::Syntax(_)) => return Ok(None),
        Err(_) => return Err(Stop::Malformed(says::BAD_TAG)),
    };
    Ok(Some((token, reader.buffer_position() as usize)))
}
