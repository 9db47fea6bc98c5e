//! The export of a register's journal (RKSV Anlage Z 3).

pub(crate) mod reader;
mod writer;

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use data_encoding::BASE64;

use self::reader::{Event, ExportReader};
pub use self::writer::ExportWriter;
use super::Receipt;
pub(crate) use super::file_members::GROUPS;
use super::scan::Scan;
use crate::Error;
use crate::codec::receipt_bytes::ReceiptFile;
use crate::crypto::{Certificate, pem};
use crate::report::Weight;

/// The name that the ministry's sample code uses, and so nearly every register.
pub(crate) const CERTIFICATE: &str = "Signaturzertifikat";
pub(crate) const CERTIFICATE_IN_ANNEX: &str = "Signatur- bzw. Siegelzertifikat";
pub(crate) const ISSUERS: &str = "Zertifizierungsstellen";
pub(crate) const RECEIPTS: &str = "Belege-kompakt";

/// A whole export (Datenerfassungsprotokoll, DEP), in memory. An audit and an [`ExportWriter`]
/// stream instead.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub struct Export {
    /// Belege-Gruppe.
    pub groups: Vec<Group>,
}

/// Consecutive receipts of one certificate.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub struct Group {
    /// The signer's certificate. A closed system has none.
    pub certificate: Option<Certificate>,
    /// The chain of its issuers, root last.
    pub issuers: Vec<Certificate>,
    /// The receipts, in the order of signing.
    pub receipts: Vec<Receipt>,
}

impl Export {
    /// Reads the JSON file, and fails at the first fault of format. It checks no signature.
    pub fn from_json(json: &[u8]) -> Result<Self, Error> {
        let text = ReceiptFile::default().push(json, true);
        let mut input = &text[..];
        let mut reader = ExportReader::default();
        let (mut export, mut group) = (Self::default(), Group::default());
        while let Some(event) = reader.next(&mut input)? {
            match event {
                Event::Certificate(text) => group.certificate = read_certificate(&text)?,
                Event::Issuer(text) => group.issuers.extend(read_certificate(&text)?),
                Event::Entry(entry) => {
                    group.receipts.push(Receipt::from_scan(&Scan::of_entry(entry.as_deref()))?);
                }
                Event::GroupEnd => export.groups.push(core::mem::take(&mut group)),
                Event::Issue(issue) if issue.weight == Weight::Error => return Err((*issue).into()),
                Event::Issue(_) => {}
            }
        }
        reader.finish()?.map_or(Ok(export), |issue| Err(issue.into()))
    }

    /// Writes the JSON file.
    pub fn to_json(&self) -> String {
        let (mut writer, mut json) = (ExportWriter::new(), String::new());
        for group in &self.groups {
            json += &writer.begin_group(group.certificate.as_ref(), &group.issuers);
            for receipt in &group.receipts {
                json += &writer.add(receipt);
            }
        }
        json + &writer.finish()
    }
}

/// None for the empty text, which the ministry allows in place of a certificate.
pub(crate) fn read_certificate(text: &str) -> Result<Option<Certificate>, Error> {
    if text.trim().is_empty() {
        return Ok(None);
    }
    Certificate::from_der(&pem::from_text(text)?[0]).map(Some)
}

pub(crate) fn certificate_json(certificate: Option<&Certificate>) -> String {
    format!("\"{}\"", BASE64.encode(certificate.map_or(&[], Certificate::der)))
}

pub(crate) fn issuers_json(issuers: &[Certificate]) -> String {
    let issuers: Vec<String> =
        issuers.iter().map(|issuer| certificate_json(Some(issuer))).collect();
    format!("[{}]", issuers.join(", "))
}
