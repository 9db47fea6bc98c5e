//! The kinds of output, and how an earlier one is told from any other file of the same format.

use tillseal_core::report::InputKind;
use tillseal_core::verify;

/// So much of a file's start tells its kind.
pub(super) const HEAD_LIMIT: u64 = 64 << 10;
/// So many of a table's first columns stay the same from release to release.
const STABLE_COLUMNS: usize = 6;

/// What an [`Output`](super::Output) holds. It replaces only an empty file, or one of the same kind
/// that tillseal wrote.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum OutputKind {
    /// A report as a page.
    Html,
    /// A client's workbook. One that somebody has saved since is theirs.
    Workbook,
    /// A table of receipts.
    Csv,
    /// An audit's saved state. Only its owner can read it.
    State,
    /// A receipt's QR code as a picture.
    Png,
    /// A receipt's QR code as a drawing.
    Svg,
    /// A receipt's QR code as commands for a printer.
    EscPos,
    /// One certificate, as PEM.
    Certificate,
    /// A key or a password. Only its owner can read it, and it never replaces another.
    Secret,
}

impl OutputKind {
    pub(super) fn is_private(self) -> bool {
        matches!(self, Self::State | Self::Secret)
    }

    /// Whether a file that begins with `head` is an earlier output of this kind.
    pub(crate) fn wrote(self, head: &[u8]) -> bool {
        let text = String::from_utf8_lossy(head);
        match self {
            Self::Html => {
                text.starts_with("<!DOCTYPE html>")
                    && text.contains("\"Content-Security-Policy\" content=\"default-src 'none';")
                    && (text.contains(">tillseal ") || text.contains("content=\"tillseal audit\""))
            }
            Self::Csv => text.lines().next().is_some_and(is_table_header),
            Self::State => text.starts_with("{\"tillseal_audit_state\":"),
            Self::Png => is_drawn_code(head),
            Self::Svg => {
                text.starts_with("<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 ")
                    && text.contains(" shape-rendering=\"crispEdges\"><rect ")
                    && text.contains("h1v1h-1zM")
            }
            Self::EscPos => {
                let code = head.strip_prefix(b"\n").unwrap_or(head);
                code.starts_with(b"\x1ba\x01\x1d(k\x04\x001A2\x00")
                    || code.starts_with(b"\x1ba\x01\x1dv0\x00")
                    || (code.starts_with(b"\x1ba\x00") && text.contains("Kassen-ID"))
            }
            Self::Certificate => {
                let text = text.trim();
                text.starts_with("-----BEGIN CERTIFICATE-----")
                    && text.ends_with("-----END CERTIFICATE-----")
                    && text.matches("-----BEGIN ").count() == 1
            }
            // The end of a workbook says who wrote it.
            Self::Secret | Self::Workbook => false,
        }
    }
}

/// A table to which someone has added a column of notes is theirs.
fn is_table_header(line: &str) -> bool {
    let names: Vec<&str> = line.trim_start_matches('\u{feff}').split([',', ';']).collect();
    let begins_like = |kind| names.starts_with(&verify::columns(kind)[..STABLE_COLUMNS]);
    names.last() == Some(&"file")
        && [InputKind::RksvExport, InputKind::Insika].into_iter().any(begins_like)
}

/// Ours is black and white, has 8 pixels to each module of a code with its quiet zone, and has no
/// chunk such as a camera or a scanner adds.
fn is_drawn_code(head: &[u8]) -> bool {
    let has = |at: usize, bytes: &[u8]| head.get(at..).is_some_and(|rest| rest.starts_with(bytes));
    let number = |at: usize| Some(u32::from_be_bytes(*head.get(at..)?.first_chunk()?));
    let fits = |(width, height): (u32, u32)| {
        (1..=40).any(|version| width == 8 * (25 + 4 * version))
            && height % 8 == 0
            && height >= width
    };
    has(0, b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR")
        && number(16).zip(number(20)).is_some_and(fits)
        && has(24, &[1, 0, 0, 0, 0])
        && has(37, b"IDAT")
}
