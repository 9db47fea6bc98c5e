//! The audit of files that can be read at any place and without waiting, as in the page's worker.

use std::io::{self, Read, Seek, SeekFrom};

use js_sys::{Function, Uint8Array};
use tillseal_core::verify::{self, Found, PictureError, PictureReader};
use wasm_bindgen::prelude::*;

use crate::arg::{Arg, arg};
use crate::audited::Audited;
use crate::failure::{Failure, Result};
use crate::keys::Keys;
use crate::receipt::{loose, now};
use crate::value::{ToJs, bytes, list};

#[derive(Clone)]
pub(crate) struct File {
    /// Takes the start and the end of a range, and gives its bytes.
    slice: Function,
    size: u64,
    position: u64,
}

impl File {
    pub(crate) fn new(size: f64, slice: Function) -> Self {
        Self { slice, size: size as u64, position: 0 }
    }
}

impl Read for File {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let end = self.position.saturating_add(buffer.len() as u64);
        let read = self.slice.call2(&JsValue::NULL, &self.position.to_js(), &end.to_js());
        let read: Uint8Array = read
            .map_err(|thrown| {
                io::Error::other(arg("", thrown).get("message").text().unwrap_or_default())
            })?
            .unchecked_into();
        let length = read.length() as usize;
        read.copy_to(&mut buffer[..length]);
        self.position += length as u64;
        Ok(length)
    }
}

impl Seek for File {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::End(step) => self.size.checked_add_signed(step),
            SeekFrom::Current(step) => self.position.checked_add_signed(step),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}

#[wasm_bindgen]
pub struct FileAudit(verify::Audit<'static>);

#[wasm_bindgen]
impl FileAudit {
    #[wasm_bindgen(constructor)]
    pub fn new(
        keys: &Keys,
        trust_export_certificates: bool,
        read_picture: Function,
        on_progress: Function,
    ) -> Result<Self> {
        let mut options = verify::AuditOptions::default();
        options.now = Some(now());
        options.trust_export_certificates = trust_export_certificates;
        options.pictures = Some(picture_reader(read_picture));
        options.on_progress = Some(Box::new(move |bytes| {
            _ = on_progress.call1(&JsValue::NULL, &bytes.to_js());
        }));
        Ok(Self(verify::Audit::new(&keys.0, options)?))
    }

    pub fn add(&mut self, name: &str, size: f64, slice: Function) -> Result<()> {
        Ok(self.0.add(name, File::new(size, slice))?)
    }

    pub fn registers(&self) -> usize {
        self.0.registers().len()
    }

    pub fn finish(self) -> Result {
        let each = self.0.finish_each()?;
        let handle = JsValue::from(Audited { audited: each.whole, now: now() });
        let receipts = list(each.receipts.into_iter().map(|(row, audited)| loose(&row, audited)));
        Ok(object! { handle: handle, receipts: receipts })
    }
}

/// `read` gets a picture's digest and its bytes, and gives its codes or null.
pub(crate) fn picture_reader(read: Function) -> PictureReader<'static> {
    Box::new(move |_, picture| {
        let digest = bytes(&verify::digest(picture));
        let answer = read.call2(&JsValue::NULL, &digest, &bytes(picture));
        let found = answer.map_err(Failure).and_then(|answer| found(&arg("codes", answer)));
        found.map_err(|_| PictureError::Undecodable("the browser cannot open it".into()))
    })
}

fn found(given: &Arg) -> Result<Found> {
    Ok(Found { codes: given.get("texts").each(Arg::text)?, unread: given.get("unread").integer()? })
}
