//! A receipt's values as a JSON object (RKSV Anlage Z 4).

use alloc::format;
use alloc::string::{String, ToString};

use super::field_names::{CHAIN, COUNTER, RECEIPT_ID, REGISTER_ID, SERIAL, TIME};
use super::json::{read_object, required};
use super::messages::format::JSON;
use super::{AlgorithmId, Amounts, Fields, Serial, TaxRate, amount};
use crate::Error;
use crate::codec::decode_text;
use crate::codec::members;

impl Fields {
    /// The JSON object of Z 4. The annex asks for numbers with a comma, which JSON does not have, so
    /// the amounts are strings such as `"12,30"`.
    pub fn to_json(&self) -> String {
        let head = [
            (REGISTER_ID, self.register_id.to_string()),
            (RECEIPT_ID, self.receipt_id.to_string()),
            (TIME, self.time.to_string()),
        ];
        let amounts = TaxRate::ALL.map(|rate| (rate.member(), amount::spell(self.amounts[rate])));
        let tail = [
            (COUNTER, self.counter.to_string()),
            (SERIAL, self.serial.to_string()),
            (CHAIN, self.chain.to_string()),
        ];
        let members = head.into_iter().chain(amounts).chain(tail);
        members::object(members.map(|(name, value)| (name, members::string(&value))))
    }

    /// Reads the JSON object of Z 4, which lacks the algorithm id. Amounts may be strings or JSON
    /// numbers; further members are ignored.
    pub fn from_json(algorithm: AlgorithmId, json: &[u8]) -> Result<Self, Error> {
        let object = read_object(&decode_text(json), &JSON)?;
        let mut amounts = Amounts::default();
        for rate in TaxRate::ALL {
            let text = match object.raw(rate.member()) {
                Some(number) if !number.starts_with('"') => with_two_decimals(number),
                _ => required(&object, rate.member())?,
            };
            amounts[rate] = amount::read(&text, rate)?;
        }
        Ok(Self {
            algorithm,
            register_id: required(&object, REGISTER_ID)?.parse()?,
            receipt_id: required(&object, RECEIPT_ID)?.parse()?,
            time: required(&object, TIME)?.parse()?,
            amounts,
            counter: required(&object, COUNTER)?.parse()?,
            serial: Serial::read(&required(&object, SERIAL)?, Some(algorithm))?,
            chain: required(&object, CHAIN)?.parse()?,
        })
    }
}

/// Fills or trims the zeros of a JSON number, without passing it through a float.
fn with_two_decimals(number: &str) -> String {
    let (whole, decimals) = number.split_once('.').unwrap_or((number, ""));
    format!("{whole}.{:0<2}", decimals.trim_end_matches('0'))
}
