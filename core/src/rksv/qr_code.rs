//! A receipt's QR code, drawn for a screen, a file or a receipt printer (RKSV Anlage Z 12).

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use qrcode::{Color, EcLevel};

use super::Receipt;
use super::messages::register::TOO_LONG_FOR_QR;
use crate::Error;

/// The white modules round a code that ISO/IEC 18004 asks for.
const QUIET_ZONE: usize = 4;
/// The ECI that keeps a reader from guessing the encoding of an umlaut.
const UTF_8: u32 = 26;
/// Dots to a module on a printer. A usual receipt's code is then 29 mm wide at 203 dpi.
const PRINTER_DOTS: u8 = 4;

/// The QR code of a receipt, with error correction M.
#[derive(Clone, Debug)]
pub struct QrCode {
    text: String,
    words: Vec<&'static str>,
    width: usize,
    modules: Vec<Color>,
}

impl QrCode {
    /// Fails only for a text of more than 2,330 bytes.
    pub fn of(receipt: &Receipt) -> Result<Self, Error> {
        let text = receipt.to_qr();
        // One byte segment: left to itself the encoder would take some umlauts for kanji.
        let code = (1..=40).find_map(|version| {
            let mut bits = qrcode::bits::Bits::new(qrcode::Version::Normal(version));
            if !text.is_ascii() {
                bits.push_eci_designator(UTF_8).ok()?;
            }
            bits.push_byte_data(text.as_bytes())
                .and_then(|()| bits.push_terminator(EcLevel::M))
                .ok()?;
            qrcode::QrCode::with_bits(bits, EcLevel::M).ok()
        });
        let code = code.ok_or(TOO_LONG_FOR_QR.issue())?;
        Ok(Self {
            text,
            words: receipt.print_words(),
            width: code.width(),
            modules: code.into_colors(),
        })
    }

    /// The modules along one side, with the quiet zone.
    pub fn size(&self) -> usize {
        self.width + 2 * QUIET_ZONE
    }

    /// Whether a module is dark, counted from the corner of the quiet zone.
    pub fn is_dark(&self, x: usize, y: usize) -> bool {
        let inner = |at: usize| at.checked_sub(QUIET_ZONE).filter(|at| *at < self.width);
        inner(x).zip(inner(y)).is_some_and(|(x, y)| self.modules[y * self.width + x] == Color::Dark)
    }

    /// Lines of block characters, black on white by ANSI colours whatever the terminal's own are.
    pub fn to_terminal(&self) -> String {
        let line = |y: usize| {
            let block = |x| {
                [' ', '▀', '▄', '█']
                    [usize::from(self.is_dark(x, y)) + 2 * usize::from(self.is_dark(x, y + 1))]
            };
            format!("\x1b[30;107m{}\x1b[0m\n", (0..self.size()).map(block).collect::<String>())
        };
        (0..self.size()).step_by(2).map(line).collect()
    }

    /// A drawing that scales to any size.
    pub fn to_svg(&self) -> String {
        let size = self.size();
        let dark = (0..size * size)
            .map(|index| (index % size, index / size))
            .filter(|(x, y)| self.is_dark(*x, *y));
        let path: String = dark.map(|(x, y)| format!("M{x} {y}h1v1h-1z")).collect();
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {size} {size}\" width=\"{0}\" height=\"{0}\" shape-rendering=\"crispEdges\">\
             <rect width=\"{size}\" height=\"{size}\" fill=\"#fff\"/><path d=\"{path}\"/></svg>\n",
            size * 6
        )
    }

    /// A picture with 8 pixels to a module, which in black and white is one byte.
    #[cfg(feature = "std")]
    pub fn to_png(&self) -> Vec<u8> {
        let (size, mut file) = (self.size(), Vec::new());
        let bytes = (0..size * size * 8)
            .map(|index| if self.is_dark(index % size, index / size / 8) { 0 } else { 0xff });
        let mut encoder = png::Encoder::new(&mut file, size as u32 * 8, size as u32 * 8);
        encoder.set_depth(png::BitDepth::One);
        let written = encoder
            .write_header()
            .and_then(|mut writer| writer.write_image_data(&bytes.collect::<Vec<u8>>()));
        debug_assert!(written.is_ok(), "memory takes any picture of the right size");
        file
    }

    /// ESC/POS commands that print the code with `GS ( k`, centred, and below it the words that the
    /// receipt must carry. They neither reset the printer nor cut the paper.
    pub fn to_escpos(&self) -> Vec<u8> {
        let function = |number: u8, parameters: &[&[u8]]| {
            let parameters = parameters.concat();
            let length = (parameters.len() as u16 + 2).to_le_bytes();
            [&b"\x1d(k"[..], &length, &[49, number], &parameters].concat()
        };
        let words: String = self.words.iter().flat_map(|word| [word, "\n"]).collect();
        let commands = [
            b"\x1ba\x01".into(),
            function(65, &[&[50, 0]]), // model 2
            function(67, &[&[PRINTER_DOTS]]),
            function(69, &[&[49]]),                       // error correction M
            function(80, &[&[48], self.text.as_bytes()]), // store
            function(81, &[&[48]]),                       // print
            format!("\n{words}\x1ba\0").into_bytes(),
        ];
        commands.concat()
    }
}
