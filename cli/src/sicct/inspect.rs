//! Explains SICCT frames: in hexadecimal, as bytes, or in a trace.

use data_encoding::{BASE64, HEXUPPER_PERMISSIVE};
use tillseal_core::sicct::{Discovery, Explainer, Frame, FrameKind, FrameReader, Layout, Unit};
use tillseal_core::{Error, decode_text};

use crate::inspect::show_message;
use crate::prelude::*;

/// Runs of frames, and discovery packets.
pub(crate) struct Streams(Vec<Vec<u8>>);

/// Prints each message as it is decoded, since its fields take far more room than its bytes.
pub(crate) fn show(streams: Streams, console: &Console) -> Result<Status> {
    let mut explainer = Explainer::new();
    let messages = streams.0.iter().flat_map(|stream| split(stream)).map(|piece| match piece? {
        Piece::Packet(bytes) => Layout::Discovery.decode(bytes),
        Piece::Frame(frame) => Ok(explainer.explain(&frame)),
    });
    let (name, mut status) = (console.pick("SICCT message", "SICCT-Nachricht"), Status::Valid);
    for (message, number) in messages.zip(1..) {
        let title = format!("{}{name} {number}", if number > 1 { "\n" } else { "" });
        match message {
            Ok(fields) => show_message(&title, "sicct", &fields, None, console)?,
            Err(fault) => {
                status = Status::Invalid;
                show_message(&title, "sicct", &[], Some(&fault.into()), console)?;
            }
        }
    }
    Ok(status)
}

/// None if `input` is not SICCT.
pub(crate) fn explain(input: &[u8]) -> Option<Streams> {
    let text = decode_text(input);
    let streams =
        from_json(&text).or_else(|| from_hex(&text)).unwrap_or_else(|| vec![input.into()]);
    streams.first().is_some_and(|first| is_sicct(first)).then_some(Streams(streams))
}

enum Piece<'a> {
    Packet(&'a [u8]),
    Frame(Frame),
}

/// The messages in a stream, up to and with its first fault.
fn split(stream: &[u8]) -> impl Iterator<Item = Result<Piece<'_>, Error>> {
    let is_packet = Discovery::from_bytes(stream).is_ok();
    let (mut reader, mut rest) = ((!is_packet).then(FrameReader::new), stream);
    let frames = std::iter::from_fn(move || {
        let mut open = reader.take()?;
        match open.read(&mut rest) {
            Ok(Some(frame)) => {
                reader = Some(open);
                Some(Ok(Piece::Frame(frame)))
            }
            Ok(None) => open.finish().err().map(Err),
            Err(error) => Some(Err(error)),
        }
    });
    is_packet.then_some(Ok(Piece::Packet(stream))).into_iter().chain(frames)
}

fn is_sicct(bytes: &[u8]) -> bool {
    let envelope =
        bytes.first_chunk::<10>().is_some_and(|&[kind, high, low, _, _, reserved, ..]| {
            let address = Unit::new(u16::from_be_bytes([high, low]));
            !matches!(FrameKind::from_code(kind), FrameKind::Other(_))
                && (address == Unit::TERMINAL || address.is_slot())
                && reserved == 0
        });
    let whole =
        Frame::from_bytes(bytes).is_ok_and(|frame| !matches!(frame.kind, FrameKind::Other(_)));
    envelope || whole || Discovery::from_bytes(bytes).is_ok()
}

/// A recording of gematik's Tiger, which has an object in each line, or any JSON with frames in
/// members named `hex`.
fn from_json(text: &str) -> Option<Vec<Vec<u8>>> {
    fn collect(value: &Value, found: &mut Vec<Vec<u8>>) {
        let text = |name| Some(value.get(name)?.as_str()?.as_bytes());
        let recorded = text("rawMessageContent").and_then(|text| BASE64.decode(text).ok());
        let written = || HEXUPPER_PERMISSIVE.decode(text("hex")?).ok();
        // A recording may hold other protocols too.
        found.extend(recorded.or_else(written).filter(|bytes| is_sicct(bytes)));
        let members = value.as_object().into_iter().flat_map(|object| object.values());
        members
            .chain(value.as_array().into_iter().flatten())
            .for_each(|inner| collect(inner, found));
    }
    let mut found = Vec::new();
    // A recording that was cut off still has its earlier lines.
    let values = serde_json::Deserializer::from_str(text).into_iter().map_while(Result::ok);
    values.for_each(|value| collect(&value, &mut found));
    (!found.is_empty()).then_some(found)
}

/// In a trace only the lines with an arrow count. Otherwise a frame may run over several lines.
fn from_hex(text: &str) -> Option<Vec<Vec<u8>>> {
    let arrows = hex::lines(text).filter_map(|line| line.trim_start().strip_prefix(['>', '<']));
    let traced: Vec<_> = arrows.filter_map(hex_line).filter(|bytes| !bytes.is_empty()).collect();
    if !traced.is_empty() {
        return Some(traced);
    }
    let mut lines: Vec<_> = hex::lines(text).map(hex_line).collect::<Option<_>>()?;
    lines.retain(|bytes| !bytes.is_empty());
    let packets = lines.iter().all(|bytes| Discovery::from_bytes(bytes).is_ok());
    Some(if packets { lines } else { vec![lines.concat()] })
}

fn hex_line(line: &str) -> Option<Vec<u8>> {
    let digits = line.split('#').next()?;
    if digits.trim().is_empty() { Some(Vec::new()) } else { hex::read(digits) }
}
