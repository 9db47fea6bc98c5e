//! One file of an audit: its text encoding, and whether it is an export or a list of receipts.

use crate::Error;
use crate::codec::receipt_bytes::ReceiptFile;
use crate::report::{InputKind, Phrase};
use crate::rksv::export::reader::{Event, ExportReader};
use crate::rksv::messages::{format as says, input, limit};
use crate::rksv::receipt_list::CodeReader;

/// The most bytes without a receipt. Some exports have the details of every sale in a member of their own.
const STRETCH_LIMIT_GIB: usize = 4;

pub(super) enum Item {
    Code(String),
    Event(Event),
}

/// Until the first character shows the kind, both readers get the white space, to count its lines.
#[derive(Default)]
pub(super) struct Source {
    decoder: ReceiptFile,
    kind: Option<InputKind>,
    export: ExportReader,
    codes: CodeReader,
    begun: bool,
    /// The bytes since the last receipt.
    stretch: u64,
    broken_off: Option<String>,
}

impl Source {
    pub(super) fn kind(&self) -> Option<InputKind> {
        self.kind
    }

    /// Where the memory of entries goes that are done with.
    pub(super) fn spare(&mut self) -> &mut Vec<Vec<u8>> {
        &mut self.export.spare
    }

    pub(super) fn has_begun(&self) -> bool {
        self.begun
    }

    pub(super) fn break_off(&mut self, reason: &str) {
        self.begun = true;
        self.broken_off = Some(reason.into());
    }

    pub(super) fn push(&mut self, chunk: &[u8]) -> Result<Vec<Item>, Error> {
        self.begun = true;
        let items = self.read(chunk, false)?;
        let is_receipt = |item: &Item| matches!(item, Item::Code(_) | Item::Event(Event::Entry(_)));
        self.stretch =
            if items.iter().any(is_receipt) { 0 } else { self.stretch + chunk.len() as u64 };
        if self.stretch > (STRETCH_LIMIT_GIB as u64) << 30 {
            return Err(limit(STRETCH_LIMIT_GIB, input::STRETCH).into());
        }
        Ok(items)
    }

    pub(super) fn finish(&mut self) -> Result<Vec<Item>, Error> {
        let mut items = self.read(&[], true)?;
        let (fault, cut_short) = if self.kind == Some(InputKind::RksvExport) {
            let name = self.decoder.mark().map(|mark| match mark == encoding_rs::UTF_8 {
                true => says::WITH_MARK,
                false => Phrase("UTF-16", "UTF-16"),
            });
            let issue = name.map(|name| says::FILE_ENCODING.issue().words("encoding", name));
            items.extend(issue.map(|issue| Item::Event(Event::Issue(issue.into()))));
            (self.export.finish()?, self.export.cut_short())
        } else {
            let cut_short = self.codes.cut_short();
            let (codes, fault) = self.codes.finish()?;
            items.extend(codes.into_iter().map(Item::Code));
            (fault, cut_short)
        };
        let fault = match &self.broken_off {
            Some(reason) => {
                Some(fault.unwrap_or(cut_short).and(says::ARCHIVE_DAMAGED).quote("reason", reason))
            }
            None => fault,
        };
        items.extend(fault.map(|issue| Item::Event(Event::Issue(issue.into()))));
        Ok(items)
    }

    fn read(&mut self, chunk: &[u8], last: bool) -> Result<Vec<Item>, Error> {
        let text = self.decoder.push(chunk, last);
        self.kind = self.kind.or(text.trim_ascii_start().first().map(|first| match first {
            b'{' => InputKind::RksvExport,
            _ => InputKind::RksvCodes,
        }));
        let mut items = Vec::new();
        if self.kind != Some(InputKind::RksvExport) {
            items.extend(self.codes.push(&text)?.into_iter().map(Item::Code));
        }
        if self.kind != Some(InputKind::RksvCodes) {
            let mut input = &text[..];
            while let Some(event) = self.export.next(&mut input)? {
                items.push(Item::Event(event));
            }
        }
        Ok(items)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn four_gibibytes_may_pass_between_two_receipts_and_no_more() {
        let nearly_full = || {
            let mut source = Source::default();
            source.push(br#"{"Belege-Gruppe":[{"Belege-kompakt":["#).unwrap();
            Source { stretch: (4 << 30) - 1, ..source }
        };
        let mut source = nearly_full();
        assert!(source.push(b" ").is_ok());
        assert_eq!(source.push(b" ").err().map(|error| error.code()), Some("input.limit"));

        let mut source = nearly_full();
        for chunk in [r#""a.b.c"]},{"#, "  "] {
            assert!(source.push(chunk.as_bytes()).is_ok());
        }
    }
}
