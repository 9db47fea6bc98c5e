//! Each receipt of an audit, as far as it could be read.

use tillseal_core::report::Cell;
use tillseal_core::{insika, rksv, verify};

use super::{Amounts, ReceiptKind, SignatureStatus, StartCheck, Time, Total, count, time};

/// One receipt or record.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Row {
    /// An RKSV receipt.
    Rksv(RksvRow),
    /// An INSIKA transaction or report.
    Insika(InsikaRow),
}

records! { $ row_records, #[derive(Clone)]
    /// One RKSV receipt. What could not be read is left out.
    RksvRow {
        /// Its position in the input, from 1.
        position: i64,
        /// Which of the summary's parts it is in, from 0.
        part: i64,
        /// The path of its file or archive member, if that was known when it was read.
        file: String,
        /// Kassen-ID.
        register_id: Option<String>,
        /// Belegnummer.
        receipt_id: Option<String>,
        /// The time on it.
        time: Option<Time>,
        /// What kind of receipt it is.
        kind: Option<ReceiptKind>,
        /// Its five gross amounts.
        amounts: Option<Amounts>,
        /// Their sum.
        total_cents: Option<Total>,
        /// What its counter decrypts to, once something confirms the AES key.
        counter_cents: Option<Total>,
        /// The serial or key id of its signing device.
        serial: Option<String>,
        /// Its chain value, in base64.
        chain: Option<String>,
        /// What a null receipt is as a start receipt.
        start: Option<StartCheck>,
        /// The receipt as an export has it.
        jws: Option<String>,
        /// What became of its signature.
        signature: SignatureStatus,
        /// The same receipt came earlier, so the totals leave this one out.
        duplicate: bool,
        /// The codes of the errors and warnings that showed at this receipt.
        findings: Vec<String>,
    }

    /// One INSIKA record. What does not apply, or what no signature covers, is left out.
    InsikaRow {
        /// Its position in the input, from 1.
        position: i64,
        /// Which of the summary's parts it is in, from 0.
        part: i64,
        /// The path of its file or archive member, if that was known when it was read.
        file: String,
        /// Such as `booking`, `training`, `delivery-note` or `report`.
        kind: Option<String>,
        /// The name of its TIM.
        card: Option<String>,
        /// Its number among the card's transactions or reports.
        number: Option<i64>,
        /// The time on it.
        time: Option<Time>,
        /// Who booked it.
        operator: Option<String>,
        /// Whether its amounts are `gross` or `net`.
        amounts: Option<String>,
        /// A booking's turnover in each of the six classes, in cents.
        class_cents: Vec<Total>,
        /// The rate of each class in hundredths of a percent, where the booking has that class.
        class_rates: Vec<Option<i64>>,
        /// The part of it that was made for third parties.
        third_party_cents: Option<Total>,
        /// Its gross sum.
        gross_cents: Option<Total>,
        /// What it adds to the turnover: nothing for training, a delivery note or a duplicate.
        turnover_cents: Option<Total>,
        /// Of a report: the number of the last transaction before it.
        last_transaction: Option<i64>,
        /// Of a report: the card's turnover up to it.
        card_total_cents: Option<Total>,
        /// What became of its signature.
        signature: SignatureStatus,
        /// Its number came earlier, so the totals leave this one out.
        duplicate: bool,
        /// The codes of the errors and warnings that showed at this record.
        findings: Vec<String>,
    }
}

impl From<verify::Row<'_>> for Row {
    fn from(row: verify::Row<'_>) -> Self {
        match row {
            verify::Row::Rksv(row) => Self::Rksv(row.into()),
            verify::Row::Insika(row) => Self::Insika(row.into()),
        }
    }
}

impl From<&rksv::Row> for RksvRow {
    fn from(it: &rksv::Row) -> Self {
        Self {
            position: count(it.position),
            part: count(it.part as u64),
            file: it.file.to_string(),
            register_id: it.register_id.clone(),
            receipt_id: it.receipt_id.clone(),
            time: time(it.time),
            kind: it.kind,
            amounts: it.amounts,
            total_cents: it.amounts.map(|amounts| Total(amounts.total())),
            counter_cents: it.counter_cents.map(Total),
            serial: it.serial.clone(),
            chain: it.chain.map(|chain| chain.to_string()),
            start: it.start,
            jws: it.jws.clone(),
            signature: it.signature,
            duplicate: it.duplicate,
            findings: it.findings.iter().map(|code| (*code).into()).collect(),
        }
    }
}

/// It is made from the table's cells, since those leave out what no signature covers.
impl From<&insika::Row> for InsikaRow {
    fn from(it: &insika::Row) -> Self {
        const CLASSES: [&str; 6] =
            ["standard", "reduced_1", "reduced_2", "exempt", "special_1", "special_2"];
        let row = verify::Row::Insika(it);
        let cells = row.cells();
        let cell = |name: &str| Some(&cells[row.columns().iter().position(|it| *it == name)?]);
        let text =
            |name| if let Cell::Text(text) = cell(name)? { Some(text.clone()) } else { None };
        let cents = |name: &str| if let Cell::Integer(it) = cell(name)? { Some(*it) } else { None };
        let (total, number) =
            (|name| cents(name).map(Total), |it: &str| cents(it)?.try_into().ok());
        let class_cents = CLASSES.iter().filter_map(|class| cents(&format!("{class}_cents")));
        Self {
            position: count(it.position),
            part: count(it.part as u64),
            file: it.file.to_string(),
            kind: text("kind"),
            card: text("card"),
            number: number("number"),
            time: text("time").map(Time),
            operator: text("operator"),
            amounts: text("amounts"),
            class_cents: class_cents.map(Total).collect(),
            class_rates: CLASSES.iter().map(|class| number(&format!("{class}_rate"))).collect(),
            third_party_cents: total("third_party_cents"),
            gross_cents: total("gross_cents"),
            turnover_cents: total("turnover_cents"),
            last_transaction: number("last_transaction"),
            card_total_cents: total("card_total_cents"),
            signature: it.signature,
            duplicate: it.duplicate,
            findings: it.findings.iter().map(|code| (*code).into()).collect(),
        }
    }
}
