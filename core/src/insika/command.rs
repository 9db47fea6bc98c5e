//! Every command of a TIM, as an APDU and back (TIM table 3-1).

use alloc::format;
use alloc::vec::Vec;

use zeroize::Zeroizing;

use super::messages::{
    COMMAND, NO_SUCH_APPLICATION, UNKNOWN_CLASS, UNKNOWN_INSTRUCTION, WRONG_DATA_LENGTH,
    WRONG_PARAMETERS,
};
use super::named_enum::named_enum;
use super::objects::table::{SIGNATURE, TRANSACTION_NUMBER};
use super::objects::{Objects, Writer};
use super::transaction::check_request;
use super::{CorruptMonths, Mode, ReportRequest, Transaction};
use crate::report::{Issue, Phrase};
use crate::{Error, iso7816};

const SELECT: u8 = 0xa4;
const GET_DATA: u8 = 0xca;
const READ: u8 = 0xb0;
const TRANSACTION: u8 = 0x40;
const REPORT: u8 = 0x42;
const LATEST: u8 = 0xc0;
const VERIFY: u8 = 0x44;
const HASH: u8 = 0x2a;
const CHAINED: u8 = 0x10;

/// The file EF_CERT.
pub(super) const CERTIFICATE_FILE: u16 = 0x1110;
/// Every piece of data to hash but the last is a multiple of this (TIM 3.8).
pub(super) const HASH_BLOCK: usize = 64;
/// The longest answer to a short APDU.
pub(super) const SHORT: usize = 256;

named_enum! {
    /// What GET DATA asks for.
    #[non_exhaustive]
    pub enum Query {
        /// F0.
        LifeCycle = "life_cycle",
        /// F1.
        Status = "status",
        /// F2.
        BookedMonths = "booked_months",
        /// F3.
        HashLength = "hash_length",
        /// F4.
        Algorithms = "algorithms",
        /// F5.
        MemoryStatus = "memory_status",
    }
}

/// A command to a TIM. [`Self::answer`] reads the response to it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Command {
    /// SELECT FILE for the application. Only that of the card's own mode exists.
    SelectApplication(Mode),
    /// SELECT FILE by file id. The certificate is `0x1110`.
    SelectFile(u16),
    /// GET DATA.
    GetData(Query),
    /// READ CERTIFICATE, from an offset below 32,768, for at most so many bytes.
    ReadCertificate(u16, usize),
    /// TRANSACTION.
    Transaction(Transaction),
    /// REPORT.
    Report(ReportRequest),
    /// GET LATEST RESPONSE for the last transaction.
    LatestTransaction,
    /// GET LATEST RESPONSE for the last report, signed or not.
    LatestReport,
    /// VERIFY SIGNATURE of a transaction, with its number and its signature.
    Verify(Transaction, u32, Vec<u8>),
    /// HASH with more to come: a multiple of 64 bytes.
    HashPart(Vec<u8>),
    /// HASH of the last or only piece.
    Hash(Vec<u8>),
}

impl Command {
    /// The APDU, of extended length if its data need that. With `extended` it asks for an answer of
    /// any length, as the repeat after `98D1` must. Fails on what no card would read; whether the
    /// amounts are plausible is for the card to say.
    pub fn to_apdu(&self, extended: bool) -> Result<iso7816::Command, Error> {
        let mut out = Writer::default();
        let mut plain: &[u8] = &[];
        let (application, file);
        let mut expected = if extended { 0x1_0000 } else { SHORT };
        let header = match self {
            Self::SelectApplication(mode) => {
                application = mode.application();
                (plain, expected) = (&application, 0);
                [0x00, SELECT, 0x04, 0x0c]
            }
            Self::SelectFile(id) => {
                file = id.to_be_bytes();
                (plain, expected) = (&file, 0);
                [0x00, SELECT, 0x00, 0x0c]
            }
            Self::GetData(query) => [0x00, GET_DATA, 0x01, 0xf0 + *query as u8],
            Self::ReadCertificate(offset, length) => {
                expected = *length;
                let [high, low] = offset.to_be_bytes();
                [0x00, READ, high, low]
            }
            Self::Transaction(transaction) => {
                transaction.write(&mut out, None);
                [0x80, TRANSACTION, transaction.variant(), 0]
            }
            Self::Report(request) => {
                request.write(&mut out);
                let [variant, corrupt] = request.parameters();
                [0x80, REPORT, variant, corrupt]
            }
            Self::LatestTransaction => [0x80, LATEST, 0, 0],
            Self::LatestReport => [0x80, LATEST, 1, 0],
            Self::Verify(transaction, sequence, signature) => {
                transaction.write(&mut out, Some(*sequence));
                out.bytes(SIGNATURE, signature);
                [0x80, VERIFY, transaction.variant(), 0]
            }
            Self::HashPart(data) => {
                plain = data;
                [CHAINED, HASH, 0x90, 0x80]
            }
            Self::Hash(data) => {
                plain = data;
                [0x00, HASH, 0x90, 0x80]
            }
        };
        let objects = Zeroizing::new(out.finish()?);
        let data = if plain.is_empty() { &objects } else { plain };
        // An extended Lc goes with an extended Le, in which 00 00 asks for all.
        let expected = if data.len() > 0xff { 0x1_0000 } else { expected };
        let apdu = iso7816::Command::new(header, data, expected)?;
        Self::from_apdu(&apdu)?;
        Ok(apdu)
    }

    /// Reads a command as a card does. Positions in an error count from the start of the data field.
    pub fn from_apdu(apdu: &iso7816::Command) -> Result<Self, Error> {
        check_header(apdu)?;
        let ([class, instruction, p1, p2], data) = (apdu.header(), apdu.data());
        let wrong_length = || refusal(apdu, WRONG_DATA_LENGTH).show("length", data.len());
        let has_data = !matches!(instruction, GET_DATA | READ | LATEST);
        if data.is_empty() == has_data && (class, instruction) != (0x00, HASH) {
            return Err(wrong_length().into());
        }
        Ok(match (instruction, p1) {
            (SELECT, 0x04) if data.len() > 16 => return Err(wrong_length().into()),
            (SELECT, 0x04) => {
                let mode = Mode::ALL.iter().find(|mode| mode.application() == data);
                Self::SelectApplication(*mode.ok_or_else(|| refusal(apdu, NO_SUCH_APPLICATION))?)
            }
            (SELECT, _) => {
                Self::SelectFile(u16::from_be_bytes(data.try_into().map_err(|_| wrong_length())?))
            }
            (GET_DATA, _) => Self::GetData(Query::ALL[usize::from(p2 & 0x0f)]),
            (READ, _) if apdu.expected() == 0 => return Err(wrong_length().into()),
            (READ, _) => Self::ReadCertificate(u16::from_be_bytes([p1, p2]), apdu.expected()),
            (TRANSACTION, _) => {
                let objects = Objects::read(data, 0)?;
                let transaction = Transaction::read(p1, &objects, &[])?;
                check_request(&objects, true)?;
                Self::Transaction(transaction)
            }
            (REPORT, _) => {
                let corrupt = CorruptMonths::ALL[usize::from(p2)];
                Self::Report(ReportRequest::read(p1, corrupt, Objects::read(data, 0)?)?)
            }
            (LATEST, 0) => Self::LatestTransaction,
            (LATEST, _) => Self::LatestReport,
            (VERIFY, _) => {
                let objects = Objects::read(data, 0)?;
                let transaction =
                    Transaction::read(p1, &objects, &[TRANSACTION_NUMBER, SIGNATURE])?;
                check_request(&objects, false)?;
                let sequence = objects.need(TRANSACTION_NUMBER)?.narrow()?;
                Self::Verify(transaction, sequence, objects.need(SIGNATURE)?.bytes().into())
            }
            _ if class != CHAINED => Self::Hash(data.into()),
            _ if data.len().is_multiple_of(HASH_BLOCK) => Self::HashPart(data.into()),
            _ => return Err(wrong_length().into()),
        })
    }
}

/// A command's name, whether its data are objects, and the life cycles that allow it.
pub(super) struct Kind {
    pub name: &'static str,
    pub has_objects: bool,
    /// The first and the last (TIM table 5-3).
    pub life_cycles: [u8; 2],
}

/// Fails unless the class, the instruction and the parameters are those of a command.
pub(super) fn check_header(apdu: &iso7816::Command) -> Result<Kind, Issue> {
    let [class, instruction, p1, p2] = apdu.header();
    let (name, life_cycles) = match [class, instruction, p1, p2] {
        [0x00, SELECT, 0x00 | 0x02 | 0x04, 0x00 | 0x04 | 0x0c] => ("SELECT FILE", [0, 4]),
        [0x00, GET_DATA, 0x01, 0xf0] => ("GET DATA TIM Status", [1, 4]),
        [0x00, GET_DATA, 0x01, 0xf1] => ("GET DATA TIM Status extended", [2, 4]),
        [0x00, GET_DATA, 0x01, 0xf2] => ("GET DATA Booked Months", [2, 4]),
        [0x00, GET_DATA, 0x01, 0xf3] => ("GET DATA Hash Length", [1, 4]),
        [0x00, GET_DATA, 0x01, 0xf4] => ("GET DATA Cryptographic Algorithms", [1, 4]),
        [0x00, GET_DATA, 0x01, 0xf5] => ("GET DATA Memory Status", [1, 4]),
        [0x00, READ, 0..0x80, _] => ("READ CERTIFICATE", [0, 4]),
        [0x80, TRANSACTION, 0, 0] => ("TRANSACTION", [3, 3]),
        [0x80, TRANSACTION, 1, 0] => ("TR Data", [3, 3]),
        [0x80, TRANSACTION, 2, 0] => ("TR Tax Payer", [3, 3]),
        [0x80, TRANSACTION, 3, 0] => ("TR Time Stamp", [3, 3]),
        [0x80, REPORT, 1, 0] => ("REPORT Signed", [3, 4]),
        [0x80, REPORT, 2, 0..=2] => ("REPORT Unsigned", [3, 4]),
        [0x80, REPORT, 3, 0..=2] => ("REPORT Span", [3, 4]),
        [0x80, REPORT, 4, 0] => ("REPORT TIM Activate", [2, 2]),
        [0x80, REPORT, 5, 0] => ("REPORT TIM Deactivate", [3, 3]),
        [0x80, LATEST, 0, 0] => ("GET LATEST RESPONSE of TRANSACTION", [3, 4]),
        [0x80, LATEST, 1, 0] => ("GET LATEST RESPONSE of REPORT", [3, 4]),
        [0x80, VERIFY, 0..=3, 0] => ("VERIFY SIGNATURE", [3, 4]),
        [0x00, HASH, 0x90, 0x80] => ("HASH", [0, 4]),
        [CHAINED, HASH, 0x90, 0x80] => ("HASH, with more to come", [0, 4]),
        [0x00, SELECT | GET_DATA | READ | HASH, ..]
        | [0x80, TRANSACTION | REPORT | LATEST | VERIFY, ..]
        | [CHAINED, HASH, ..] => return Err(refusal(apdu, WRONG_PARAMETERS)),
        [_, SELECT | GET_DATA | READ | HASH | TRANSACTION | REPORT | LATEST | VERIFY, ..] => {
            return Err(refusal(apdu, UNKNOWN_CLASS));
        }
        [0x00 | CHAINED | 0x80, ..] => return Err(refusal(apdu, UNKNOWN_INSTRUCTION)),
        _ => return Err(refusal(apdu, UNKNOWN_CLASS)),
    };
    let has_objects = matches!(instruction, TRANSACTION | REPORT | VERIFY);
    Ok(Kind { name, has_objects, life_cycles })
}

fn refusal(apdu: &iso7816::Command, cause: Phrase) -> Issue {
    COMMAND.issue().show("header", format!("{:08X}", u32::from_be_bytes(apdu.header()))).and(cause)
}
