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
/// The dots across a roll of 58 mm.
const NARROW_PAPER_DOTS: usize = 384;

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
        Self::column_to_svg(core::slice::from_ref(self))
    }

    /// A picture with 8 pixels to a module.
    #[cfg(feature = "std")]
    pub fn to_png(&self) -> Vec<u8> {
        Self::column_to_png(core::slice::from_ref(self))
    }

    /// One drawing of several codes, such as those of a booking, each below the one before.
    pub fn column_to_svg(codes: &[Self]) -> String {
        let (width, rows) = column(codes);
        let height = rows.len();
        let dark = (0..width * height)
            .map(|index| (index % width, index / width))
            .filter(|(x, y)| rows[*y][*x]);
        let path: String = dark.map(|(x, y)| format!("M{x} {y}h1v1h-1z")).collect();
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {width} {height}\" width=\"{}\" height=\"{}\" shape-rendering=\"crispEdges\">\
             <rect width=\"{width}\" height=\"{height}\" fill=\"#fff\"/><path d=\"{path}\"/></svg>\n",
            width * 6,
            height * 6
        )
    }

    /// One picture of several codes, such as those of a booking, each below the one before. Without
    /// a code it is empty.
    #[cfg(feature = "std")]
    pub fn column_to_png(codes: &[Self]) -> Vec<u8> {
        let ((width, rows), mut file) = (column(codes), Vec::new());
        // The 8 pixels of a module are one byte in black and white.
        let lines = rows.iter().flat_map(|row| [row; 8]);
        let bytes: Vec<u8> = lines.flatten().map(|dark| if *dark { 0 } else { 0xff }).collect();
        let mut encoder = png::Encoder::new(&mut file, width as u32 * 8, rows.len() as u32 * 8);
        encoder.set_depth(png::BitDepth::One);
        let written = encoder.write_header().and_then(|mut writer| writer.write_image_data(&bytes));
        debug_assert!(written.is_ok() || codes.is_empty(), "memory takes any picture");
        file
    }

    /// ESC/POS commands that print the code, centred on a new line, and below it the words that the
    /// receipt must carry. They neither reset the printer nor cut the paper.
    ///
    /// The printer draws the code itself, with `GS ( k`. That cannot mark a text as UTF-8, so a code
    /// that is not ASCII goes as a picture, with `GS v 0`.
    pub fn to_escpos(&self) -> Vec<u8> {
        let code = if self.text.is_ascii() { self.escpos_symbol() } else { self.escpos_picture() };
        let words: String = self.words.iter().flat_map(|word| [word, "\n"]).collect();
        // A printer takes the alignment and the code only at the start of a line.
        [&b"\n\x1ba\x01"[..], &code, format!("\n{words}\x1ba\0").as_bytes()].concat()
    }

    fn escpos_picture(&self) -> Vec<u8> {
        // A long text gets smaller dots, so that it still fits on narrow paper.
        let scale = (NARROW_PAPER_DOTS / self.size()).clamp(2, PRINTER_DOTS.into());
        let dots = self.size() * scale;
        let row_bytes = dots.div_ceil(8);
        let [across, down] = [row_bytes, dots].map(|count| (count as u16).to_le_bytes());
        let mut commands = [&b"\x1dv0\0"[..], &across, &down].concat();
        for (y, byte) in (0..dots * row_bytes).map(|index| (index / row_bytes, index % row_bytes)) {
            let dot = |bit| u8::from(self.is_dark((byte * 8 + bit) / scale, y / scale));
            commands.push((0..8).fold(0, |bits, bit| bits << 1 | dot(bit)));
        }
        commands
    }

    fn escpos_symbol(&self) -> Vec<u8> {
        let function = |number: u8, parameters: &[&[u8]]| {
            let parameters = parameters.concat();
            let length = (parameters.len() as u16 + 2).to_le_bytes();
            [&b"\x1d(k"[..], &length, &[49, number], &parameters].concat()
        };
        let commands = [
            function(65, &[&[50, 0]]), // model 2
            function(67, &[&[PRINTER_DOTS]]),
            function(69, &[&[49]]),                       // error correction M
            function(80, &[&[48], self.text.as_bytes()]), // store
            function(81, &[&[48]]),                       // print
        ];
        commands.concat()
    }
}

/// The width of the widest code, and which modules are dark in each row of all codes.
fn column(codes: &[QrCode]) -> (usize, Vec<Vec<bool>>) {
    let width = codes.iter().map(QrCode::size).max().unwrap_or(0);
    let rows = codes.iter().flat_map(|code| {
        (0..code.size()).map(move |y| (0..width).map(|x| code.is_dark(x, y)).collect())
    });
    (width, rows.collect())
}
