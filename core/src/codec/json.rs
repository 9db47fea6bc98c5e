//! A JSON tokenizer (RFC 7159) that takes its input in chunks of any size, in bounded memory.

use alloc::vec::Vec;

/// The deepest nesting that is read.
pub(crate) const DEPTH_LIMIT: usize = 256;
/// The most bytes that are kept of one string. Longer ones can still be skipped.
pub(crate) const STRING_LIMIT: usize = 64 * 1024;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Token {
    ObjectStart,
    ArrayStart,
    /// Closes the innermost object or array.
    End,
    /// A member's name, in [`Tokenizer::text`].
    Name,
    /// A string value, in [`Tokenizer::text`].
    String,
    Null,
    /// A number, `true` or `false`.
    Scalar,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fault {
    Unexpected(u8),
    TooDeep,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum State {
    #[default]
    Value,
    ValueOrEnd,
    Name,
    NameOrEnd,
    Colon,
    CommaOrEnd,
    String,
    Escape,
    Unicode {
        digits: u8,
        unit: u16,
    },
    Word,
}

#[derive(Default)]
pub(crate) struct Tokenizer {
    state: State,
    /// The closing bracket of each open object and array.
    open: Vec<u8>,
    text: Vec<u8>,
    overlong: bool,
    in_name: bool,
    /// The first half of a surrogate pair, and the length of `text` after its stand-in.
    high_surrogate: Option<(u16, usize)>,
    lines: u64,
    column: u64,
}

impl Tokenizer {
    /// The last name or string, unescaped. None if it passed [`STRING_LIMIT`].
    pub(crate) fn text(&self) -> Option<&[u8]> {
        (!self.overlong).then_some(&self.text)
    }

    /// Gives up that text, and reads the next into `buffer`.
    pub(crate) fn exchange_text(&mut self, buffer: Vec<u8>) -> Vec<u8> {
        core::mem::replace(&mut self.text, buffer)
    }

    pub(crate) fn depth(&self) -> usize {
        self.open.len()
    }

    /// The line and the column in bytes, both from 1, of the next byte.
    pub(crate) fn place(&self) -> (u64, u64) {
        (self.lines + 1, self.column + 1)
    }

    /// Takes bytes off the front of `input` up to the end of a token. None when they run out.
    /// After a whole document it starts on the next.
    pub(crate) fn next(&mut self, input: &mut &[u8]) -> Result<Option<Token>, Fault> {
        loop {
            if self.state == State::String {
                let end = plain_length(input);
                self.keep(&input[..end]);
                self.column += end as u64;
                *input = &input[end..];
            }
            if !matches!(
                self.state,
                State::String | State::Escape | State::Unicode { .. } | State::Word
            ) {
                self.peek(input);
            }
            let Some(&byte) = input.first() else { return Ok(None) };
            if self.state == State::Word && !is_word_byte(byte) {
                return self.end_word().map(Some);
            }
            let token = self.step(byte)?;
            self.advance(input);
            if token.is_some() {
                return Ok(token);
            }
        }
    }

    /// Takes white space off the front of `input`, and gives the byte after it.
    pub(crate) fn peek(&mut self, input: &mut &[u8]) -> Option<u8> {
        while input.first().is_some_and(|byte| is_blank(*byte)) {
            self.advance(input);
        }
        input.first().copied()
    }

    fn advance(&mut self, input: &mut &[u8]) {
        if input.split_off_first() == Some(&b'\n') {
            self.lines += 1;
            self.column = 0;
        } else {
            self.column += 1;
        }
    }

    fn step(&mut self, byte: u8) -> Result<Option<Token>, Fault> {
        use State as S;
        match (self.state, byte) {
            (S::String, b'"') if self.in_name => {
                self.state = S::Colon;
                return Ok(Some(Token::Name));
            }
            (S::String, b'"') => return Ok(Some(self.end_value(Token::String))),
            (S::String, b'\\') => self.state = S::Escape,
            (S::String, _) => return Err(Fault::Unexpected(byte)),
            (S::Escape, _) => self.escape(byte)?,
            (S::Unicode { digits, unit }, _) => self.unicode_digit(digits, unit, byte)?,
            (S::Word, _) => self.keep(&[byte]),
            (S::Name | S::NameOrEnd, b'"') => self.begin_text(S::String, true),
            (S::Colon, b':') => self.state = S::Value,
            (S::CommaOrEnd, b',') if self.open.last() == Some(&b'}') => self.state = S::Name,
            (S::CommaOrEnd, b',') => self.state = S::Value,
            (S::CommaOrEnd | S::NameOrEnd | S::ValueOrEnd, _)
                if self.open.last() == Some(&byte) =>
            {
                self.open.pop();
                return Ok(Some(self.end_value(Token::End)));
            }
            (S::Value | S::ValueOrEnd, _) => return self.begin_value(byte),
            (_, _) => return Err(Fault::Unexpected(byte)),
        }
        Ok(None)
    }

    fn begin_value(&mut self, byte: u8) -> Result<Option<Token>, Fault> {
        let (close, state, token) = match byte {
            b'{' => (b'}', State::NameOrEnd, Token::ObjectStart),
            b'[' => (b']', State::ValueOrEnd, Token::ArrayStart),
            b'"' => {
                self.begin_text(State::String, false);
                return Ok(None);
            }
            b'-' | b'0'..=b'9' | b't' | b'f' | b'n' => {
                self.begin_text(State::Word, false);
                self.keep(&[byte]);
                return Ok(None);
            }
            _ => return Err(Fault::Unexpected(byte)),
        };
        if self.open.len() == DEPTH_LIMIT {
            return Err(Fault::TooDeep);
        }
        self.open.push(close);
        self.state = state;
        Ok(Some(token))
    }

    fn end_value(&mut self, token: Token) -> Token {
        self.state = if self.open.is_empty() { State::Value } else { State::CommaOrEnd };
        token
    }

    fn end_word(&mut self) -> Result<Token, Fault> {
        if serde_json::from_slice::<serde::de::IgnoredAny>(&self.text).is_err() {
            self.column = self.column.saturating_sub(self.text.len() as u64);
            return Err(Fault::Unexpected(self.text.first().copied().unwrap_or_default()));
        }
        Ok(self.end_value(if self.text == b"null" { Token::Null } else { Token::Scalar }))
    }

    fn begin_text(&mut self, state: State, in_name: bool) {
        self.state = state;
        self.in_name = in_name;
        self.text.clear();
        self.overlong = false;
        self.high_surrogate = None;
    }

    fn keep(&mut self, bytes: &[u8]) {
        self.overlong |= self.text.len() + bytes.len() > STRING_LIMIT;
        if !self.overlong {
            self.text.extend_from_slice(bytes);
        }
    }

    fn escape(&mut self, byte: u8) -> Result<(), Fault> {
        let plain = match byte {
            b'"' | b'\\' | b'/' => byte,
            b'b' => 8,
            b'f' => 12,
            b'n' => b'\n',
            b'r' => b'\r',
            b't' => b'\t',
            b'u' => {
                self.state = State::Unicode { digits: 0, unit: 0 };
                return Ok(());
            }
            _ => return Err(Fault::Unexpected(byte)),
        };
        self.keep(&[plain]);
        self.state = State::String;
        Ok(())
    }

    fn unicode_digit(&mut self, digits: u8, unit: u16, byte: u8) -> Result<(), Fault> {
        let digit = char::from(byte).to_digit(16).ok_or(Fault::Unexpected(byte))?;
        let unit = unit << 4 | digit as u16;
        if digits < 3 {
            self.state = State::Unicode { digits: digits + 1, unit };
            return Ok(());
        }
        // Half a pair stands as U+FFFD until its other half follows directly.
        let high = self.high_surrogate.take().filter(|(_, end)| *end == self.text.len());
        let pair = high.and_then(|(high, _)| char::decode_utf16([high, unit]).next()?.ok());
        if pair.is_some() {
            self.text.truncate(self.text.len().saturating_sub(3));
        }
        let c = pair.or(char::from_u32(unit.into())).unwrap_or(char::REPLACEMENT_CHARACTER);
        self.keep(c.encode_utf8(&mut [0; 4]).as_bytes());
        if (0xd800..0xdc00).contains(&unit) {
            self.high_surrogate = Some((unit, self.text.len()));
        }
        self.state = State::String;
        Ok(())
    }
}

/// Whether `text` passes [`DEPTH_LIMIT`] before any fault of syntax. `serde_json` skips any depth.
pub(crate) fn is_too_deep(mut text: &[u8]) -> bool {
    let mut tokenizer = Tokenizer::default();
    let mut tokens = core::iter::from_fn(|| tokenizer.next(&mut text).transpose());
    tokens.find_map(Result::err) == Some(Fault::TooDeep)
}

/// How many bytes of a string stand for themselves.
fn plain_length(input: &[u8]) -> usize {
    let special = |byte: &u8| (*byte == b'"') | (*byte == b'\\') | (*byte < 0x20);
    // Without an early exit, the test of a block compiles to a few vector instructions.
    let is_plain = |block: &&[u8; 16]| !block.iter().fold(false, |any, byte| any | special(byte));
    let start = 16 * input.as_chunks().0.iter().take_while(is_plain).count();
    input[start..].iter().position(special).map_or(input.len(), |offset| start + offset)
}

fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\n' | b'\r')
}

fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'+' | b'-' | b'.')
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    /// The strings of a text that is one whole array, read `size` bytes at a time.
    fn strings(text: &str, size: usize) -> Option<Vec<String>> {
        let (mut tokenizer, mut found, mut documents) = (Tokenizer::default(), Vec::new(), 0);
        for mut chunk in text.as_bytes().chunks(size) {
            while let Some(token) = tokenizer.next(&mut chunk).ok()? {
                if token == Token::String {
                    found.push(String::from_utf8(tokenizer.text()?.to_vec()).unwrap());
                }
                documents += usize::from(tokenizer.depth() == 0);
            }
        }
        (documents == 1 && tokenizer.state == State::Value && tokenizer.depth() == 0)
            .then_some(found)
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 3000,
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn accepts_what_serde_json_accepts(
            inner in r#"(\[|\]|\{"k":|\{|\}|,|,|:|"a"|"\\q"|0|01|-1\.5e3|1\.|true|null|nul| |\n){0,7}"#,
            size in 1..9usize,
        ) {
            let text = format!("[{inner}]");
            let expected = serde_json::from_str::<serde::de::IgnoredAny>(&text).is_ok();
            prop_assert_eq!(strings(&text, size).is_some(), expected);
        }

        #[test]
        fn unescapes_strings_at_any_chunk_size(value in any::<String>(), size in 1..9usize) {
            let escaped: String = value.encode_utf16().map(|unit| format!("\\u{unit:04x}")).collect();
            let text = format!("[{},\"{escaped}\"]", serde_json::to_string(&value).unwrap());
            prop_assert_eq!(strings(&text, size), Some(vec![value.clone(), value]));
        }
    }

    #[test]
    fn a_fault_has_its_line_and_column() {
        let (mut tokenizer, mut input) = (Tokenizer::default(), &b"[1,\r\n  nope]"[..]);
        while tokenizer.next(&mut input).is_ok() {}
        assert_eq!(tokenizer.place(), (2, 3));
    }
}
