//! The format in which a receipt is handed to the journal (RKSV Anlage Z 11).

use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;

use super::Receipt;
use super::export::{self, CERTIFICATE, CERTIFICATE_IN_ANNEX, ISSUERS};
use super::json::{read_object, required};
use super::messages::format::{A_LIST_OF_STRINGS, JSON, MEMBER_TYPE};
use crate::Error;
use crate::codec::{decode_text, members};
use crate::crypto::Certificate;

const JWS: &str = "JWS-Kompakt";

/// One receipt on its way to the journal (Übergabeformat), with or without its certificates.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub struct Handover {
    /// JWS-Kompakt.
    pub receipt: Receipt,
    /// The signer's certificate.
    pub certificate: Option<Certificate>,
    /// The chain of its issuers.
    pub issuers: Vec<Certificate>,
}

impl Handover {
    /// A receipt without certificates.
    pub fn new(receipt: Receipt) -> Self {
        Self { receipt, certificate: None, issuers: Vec::new() }
    }

    /// Reads the JSON object. Further members are ignored.
    pub fn from_json(json: &[u8]) -> Result<Self, Error> {
        let object = read_object(&decode_text(json), &JSON)?;
        let mut handover = Self::new(required(&object, JWS)?.parse()?);
        let mut names = [CERTIFICATE, CERTIFICATE_IN_ANNEX].into_iter();
        if let Some(name) = names.find(|name| object.raw(name).is_some()) {
            handover.certificate = export::read_certificate(&required(&object, name)?)?;
        }
        let issuers: Vec<String> = serde_json::from_str(object.raw(ISSUERS).unwrap_or("[]"))
            .map_err(|_| {
                let issue = JSON.issue().and(MEMBER_TYPE).quote("member", ISSUERS);
                issue.words("expected", A_LIST_OF_STRINGS)
            })?;
        for issuer in issuers {
            handover.issuers.extend(export::read_certificate(&issuer)?);
        }
        Ok(handover)
    }

    /// Writes the JSON object, without members that would be empty.
    pub fn to_json(&self) -> String {
        let mut object = vec![(JWS, members::string(&self.receipt.to_jws()))];
        if let Some(certificate) = &self.certificate {
            object.push((CERTIFICATE, export::certificate_json(Some(certificate))));
        }
        if !self.issuers.is_empty() {
            object.push((ISSUERS, export::issuers_json(&self.issuers)));
        }
        members::object(object)
    }
}
