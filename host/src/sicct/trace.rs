//! Frames as text, without their secrets.

use std::sync::Arc;

use data_encoding::HEXUPPER;
use tillseal_core::sicct::{Explainer, Frame, FrameKind, FrameReader, Layout};
use tillseal_core::tree::{self, Field, Value};

/// Gets the text for each frame: a line with `>` for a command or `<` for what the terminal sends,
/// and the frame in hexadecimal; then its fields, indented. Each byte of a secret becomes `2A`.
///
/// It is called from any thread, and must not call back into the client or the server.
pub type Trace = Arc<dyn Fn(&str) + Send + Sync>;

/// Follows one connection.
pub(super) struct Tracer {
    sink: Trace,
    /// Tells the connections of a terminal apart.
    comment: String,
    sent: FrameReader,
    received: FrameReader,
    explainer: Explainer,
}

impl Tracer {
    pub(super) fn new(sink: Trace, comment: String) -> Self {
        let (sent, received) = (FrameReader::new(), FrameReader::new());
        Self { sink, comment, sent, received, explainer: Explainer::new() }
    }

    pub(super) fn sent(&mut self, mut bytes: &[u8]) {
        while let Ok(Some(frame)) = self.sent.read(&mut bytes) {
            self.show(&frame);
        }
    }

    pub(super) fn received(&mut self, mut bytes: &[u8]) {
        while let Ok(Some(frame)) = self.received.read(&mut bytes) {
            self.show(&frame);
        }
    }

    fn show(&mut self, frame: &Frame) {
        let mut fields = self.explainer.explain(frame);
        mask(&mut fields, false);
        let hex = HEXUPPER.encode(&Layout::Frame.encode(&fields).unwrap_or_default());
        let arrow = if frame.kind == FrameKind::Command { '>' } else { '<' };
        let mut text = format!("{arrow} {hex}  # {}\n", self.comment);
        text.extend(tree::to_text(&fields).lines().flat_map(|line| ["    ", line, "\n"]));
        (self.sink)(&text);
    }
}

fn mask(fields: &mut [Field], inside_secret: bool) {
    for field in fields {
        let secret = inside_secret || field.secret;
        match &mut field.value {
            Value::Group(members) => mask(members, secret),
            Value::Bytes(bytes) if secret => bytes.fill(b'*'),
            Value::Text(text) if secret => *text = "*".repeat(text.chars().count()),
            Value::Integer(number) if secret => *number = 0,
            _ => {}
        }
    }
}
