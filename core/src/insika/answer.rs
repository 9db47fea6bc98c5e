//! What each command gives.

use alloc::string::{String, ToString};
use alloc::vec::Vec;

use x509_cert::der::asn1::ObjectIdentifier;

use super::objects::table::{LIFE_CYCLE, NUMBER, OID, SIGNATURE, TAXPAYER};
use super::objects::{Objects, Writer};
use super::{
    CardStatus, Command, DailyReport, LifeCycle, MemoryStatus, Months, Query, Refusal, Seal,
    TimError, Transaction,
};
use crate::iso7816::Response;
use crate::report::Issue;

/// The data of a response with the status `9000`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Answer {
    /// To SELECT FILE, VERIFY SIGNATURE, and HASH with more to come.
    Done,
    /// To READ CERTIFICATE and HASH.
    Bytes(Vec<u8>),
    /// To GET DATA F0.
    LifeCycle(LifeCycle),
    /// To GET DATA F1.
    Status(CardStatus),
    /// To GET DATA F2.
    BookedMonths(Months),
    /// To GET DATA F3, in bytes.
    HashLength(u8),
    /// To GET DATA F4: the object identifiers of the signature, the curve and the hash.
    Algorithms([String; 3]),
    /// To GET DATA F5.
    MemoryStatus(MemoryStatus),
    /// To TRANSACTION, and to GET LATEST RESPONSE for one.
    Seal(Seal),
    /// To REPORT, and to GET LATEST RESPONSE for one.
    Report(DailyReport),
}

impl Command {
    /// Reads the response to this command.
    pub fn answer(&self, response: &Response) -> Result<Answer, TimError> {
        match Refusal::from_status(response.status) {
            Some(refusal) => Err(refusal.into()),
            None => Ok(self.read_answer(&response.data).map_err(crate::Error::from)?),
        }
    }

    fn read_answer(&self, data: &[u8]) -> Result<Answer, Issue> {
        let objects = || Objects::read(data, 0);
        Ok(match self {
            Self::SelectApplication(_)
            | Self::SelectFile(_)
            | Self::Verify(..)
            | Self::HashPart(_) => Answer::Done,
            Self::ReadCertificate(..) | Self::Hash(_) => Answer::Bytes(data.into()),
            Self::GetData(query) => read_data(*query, &objects()?)?,
            Self::Transaction(transaction) => {
                let objects = objects()?;
                if !matches!(transaction, Transaction::Data(_)) {
                    objects.need(TAXPAYER)?;
                }
                Answer::Seal(Seal::read(&objects)?)
            }
            Self::Report(request) => {
                let objects = objects()?;
                if request.is_signed() {
                    objects.need(SIGNATURE)?;
                }
                Answer::Report(DailyReport::read(&objects)?)
            }
            Self::LatestTransaction => Answer::Seal(Seal::read(&objects()?)?),
            Self::LatestReport => Answer::Report(DailyReport::read(&objects()?)?),
        })
    }
}

fn read_data(query: Query, objects: &Objects<'_>) -> Result<Answer, Issue> {
    Ok(match query {
        Query::LifeCycle => Answer::LifeCycle(LifeCycle::read(objects)?),
        Query::Status => Answer::Status(CardStatus::read(objects)?),
        Query::BookedMonths => Answer::BookedMonths(Months::read(objects)?),
        Query::HashLength => Answer::HashLength(objects.need(NUMBER)?.narrow()?),
        Query::Algorithms => {
            let mut all = objects.iter().filter(|object| object.is(OID));
            let mut next = || -> Result<String, Issue> {
                Ok(all.next().ok_or_else(|| objects.lacks(OID))?.oid()?.to_string())
            };
            Answer::Algorithms([next()?, next()?, next()?])
        }
        Query::MemoryStatus => Answer::MemoryStatus(MemoryStatus::read(objects)?),
    })
}

impl Answer {
    /// The data field, as a card sends it.
    pub(super) fn to_bytes(&self) -> Result<Vec<u8>, Issue> {
        let mut out = Writer::default();
        match self {
            Self::Done => {}
            Self::Bytes(bytes) => return Ok(bytes.clone()),
            Self::LifeCycle(life_cycle) => _ = out.number(LIFE_CYCLE, *life_cycle as u8),
            Self::Status(status) => status.write(&mut out),
            Self::BookedMonths(months) => months.write(&mut out),
            Self::HashLength(length) => _ = out.number(NUMBER, *length),
            Self::Algorithms(identifiers) => {
                for identifier in identifiers.iter().flat_map(|text| ObjectIdentifier::new(text)) {
                    out.bytes(OID, identifier.as_bytes());
                }
            }
            Self::MemoryStatus(status) => status.write(&mut out),
            Self::Seal(seal) => seal.write(&mut out),
            Self::Report(report) => report.write(&mut out),
        }
        out.finish()
    }
}
