//! What a printed receipt must say in plain text beside its code (RKSV § 11).

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use super::amount::spell;
use super::register::Purpose;
use super::{QrCode, Receipt, ReceiptKind};
use crate::Error;
use crate::report::printable;

/// The characters in a line of a 58 mm printer.
const WIDTH: usize = 32;
const RATES: [&str; 5] = ["Satz 20 %", "Satz 10 %", "Satz 13 %", "Satz 0 %", "Satz besonders"];
/// `ESC t 16` selects Windows-1252, and `ESC t 0` the table that a printer starts with.
const CODE_PAGE: [&[u8]; 2] = [b"\x1bt\x10", b"\x1bt\0"];

/// The register id, the number, the date and time and the amounts by rate, in German as the law has
/// them. The shop's name and the items (BAO § 132a) are the till's to print.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Paper {
    /// What kind of null receipt it is, such as `Startbeleg`.
    pub captions: Vec<&'static str>,
    /// Each label with its value.
    pub lines: Vec<(&'static str, String)>,
    /// [`Receipt::print_words`].
    pub words: Vec<&'static str>,
    receipt: Receipt,
}

impl Paper {
    /// `purposes` are those of the [`Issued`](super::register::Issued) receipt.
    pub fn of(receipt: &Receipt, purposes: &[Purpose]) -> Self {
        let fields = receipt.fields();
        let caption = |purpose: &Purpose| match purpose {
            Purpose::Start => "Startbeleg",
            Purpose::Collective => "Sammelbeleg",
            Purpose::Monthly => "Monatsbeleg",
            Purpose::Yearly => "Jahresbeleg",
            Purpose::Closing => "Schlussbeleg",
        };
        let mut captions: Vec<_> = purposes.iter().map(caption).collect();
        if captions.is_empty() && fields.kind() == ReceiptKind::Null {
            captions.push("Nullbeleg");
        }
        let time = fields.time.civil();
        let mut lines = Vec::from([
            ("Kassen-ID", printable(fields.register_id.as_str())),
            ("Belegnummer", printable(fields.receipt_id.as_str())),
            ("Datum", format!("{:02}.{:02}.{}", time.day(), time.month(), time.year())),
            ("Uhrzeit", time.time().to_string()),
        ]);
        lines.extend(RATES.into_iter().zip(fields.amounts.0.map(spell)));
        lines.push(("Summe EUR", spell(fields.amounts.total())));
        Self { captions, lines, words: receipt.print_words(), receipt: receipt.clone() }
    }

    /// The captions, the lines and the words, 32 characters wide. A longer value has its own line.
    pub fn to_text(&self) -> String {
        let words: String = self.words.iter().flat_map(|word| [word, "\n"]).collect();
        self.block(|value| value.into()) + &words
    }

    /// `{"captions": […], "lines": [{"label": …, "value": …}], "words": […], "text": …}`.
    pub fn to_json(&self) -> String {
        let line = |(label, value): &(_, _)| serde_json::json!({"label": label, "value": value});
        let (lines, text): (Vec<_>, _) = (self.lines.iter().map(line).collect(), self.to_text());
        serde_json::json!({"captions": self.captions, "lines": lines, "words": self.words, "text": text})
            .to_string()
    }

    /// ESC/POS commands for the captions and the lines, and then [`QrCode::to_escpos`]. An id that is
    /// not ASCII is printed in Windows-1252, and a character beyond Latin-1 as in `<U+4E2D>`.
    pub fn to_escpos(&self) -> Result<Vec<u8>, Error> {
        let spelt = |c: char| match u8::try_from(c) {
            Ok(_) => c.to_string(),
            Err(_) => format!("<U+{:04X}>", u32::from(c)),
        };
        let block = self.block(|value| value.chars().map(spelt).collect());
        let bytes: Vec<u8> = block.chars().map(|c| c as u8).collect();
        let [select, restore] = if block.is_ascii() { [&[][..]; 2] } else { CODE_PAGE };
        let code = QrCode::of(&self.receipt)?.to_escpos();
        Ok([&b"\n\x1ba\0"[..], select, &bytes, restore, &code].concat())
    }

    fn block(&self, written: impl Fn(&str) -> String) -> String {
        let mut text: String = self.captions.iter().flat_map(|caption| [caption, "\n"]).collect();
        for (label, value) in &self.lines {
            let (value, room) = (written(value), WIDTH - label.len() - 1);
            text += &match value.chars().count() > room {
                true => format!("{label}\n{value}\n"),
                false => format!("{label} {value:>room$}\n"),
            };
        }
        text
    }
}
