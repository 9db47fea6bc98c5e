//! The finance ministry's test scenarios for registers.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use serde::Deserialize;
use serde_json::value::RawValue;

use super::{Device, Register, RegisterError, Request, State};
use crate::codec::decode_text;
use crate::crypto::SigningKey;
use crate::rksv::json::check_nesting;
use crate::rksv::messages::format::{MEMBER_MISSING, PLACE};
use crate::rksv::messages::register as says;
use crate::rksv::{
    AesKey, Amounts, Export, Group, KeyContainer, LocalTime, RegisterId, SignerError,
};

const DEVICE_LIMIT: usize = 100;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct File<'a> {
    cash_box_id: String,
    base64_aes_key: String,
    #[serde(rename = "companyID")]
    company_id: Option<String>,
    number_of_signature_devices: usize,
    #[serde(borrow)]
    cash_box_instruction_list: Vec<Instruction<'a>>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Instruction<'a> {
    receipt_identifier: String,
    date_to_use: String,
    used_signature_device: usize,
    signature_device_damaged: bool,
    type_of_receipt: String,
    #[serde(borrow)]
    simplified_receipt: Rates<'a>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Rates<'a> {
    #[serde(borrow)]
    tax_set_normal: &'a RawValue,
    tax_set_ermaessigt1: &'a RawValue,
    tax_set_ermaessigt2: &'a RawValue,
    tax_set_null: &'a RawValue,
    tax_set_besonders: &'a RawValue,
}

#[derive(Clone, Debug)]
struct Line {
    request: Request,
    time: LocalTime,
    device: usize,
    damaged: bool,
}

/// A list of receipts that a register must make, in the format of the ministry's test suite.
#[derive(Clone, Debug)]
pub struct Scenario {
    register_id: RegisterId,
    aes_key: AesKey,
    company: Option<String>,
    devices: usize,
    lines: Vec<Line>,
}

impl Scenario {
    /// Reads a scenario file.
    pub fn from_json(json: &[u8]) -> Result<Self, RegisterError> {
        let text = decode_text(json);
        check_nesting(text.as_bytes())?;
        let file: File<'_> = serde_json::from_str(&text).map_err(|error| {
            let issue = says::SCENARIO.issue();
            // The parser's other messages can quote a value, which may be the key.
            let reason = format!("{error}");
            let issue = match reason
                .strip_prefix("missing field `")
                .and_then(|rest| rest.split('`').next())
            {
                Some(member) => issue.and(MEMBER_MISSING).quote("member", member),
                None => issue,
            };
            issue.and(PLACE).show("line", error.line()).show("column", error.column().max(1))
        })?;
        let devices = file.number_of_signature_devices;
        if !(1..=DEVICE_LIMIT).contains(&devices) || file.cash_box_instruction_list.is_empty() {
            return Err(says::SCENARIO
                .issue()
                .and(says::SCENARIO_EMPTY)
                .show("limit", DEVICE_LIMIT)
                .into());
        }
        let lines =
            file.cash_box_instruction_list.iter().enumerate().map(|(index, instruction)| {
                instruction.read(devices).map_err(|(member, found)| {
                    let issue = says::SCENARIO
                        .issue()
                        .and(says::SCENARIO_VALUE)
                        .show("position", index + 1);
                    issue.show("member", member).quote("found", &found).into()
                })
            });
        Ok(Self {
            register_id: file.cash_box_id.parse()?,
            aes_key: file.base64_aes_key.parse()?,
            lines: lines.collect::<Result<_, RegisterError>>()?,
            company: file.company_id,
            devices,
        })
    }

    /// How many signing keys [`Self::run`] needs.
    pub fn devices(&self) -> usize {
        self.devices
    }

    /// Makes exactly the listed receipts, as a closed system or with trial certificates.
    pub fn run(
        &self,
        keys: &[SigningKey],
        closed: bool,
        counter_bytes: usize,
    ) -> Result<(Export, KeyContainer), RegisterError> {
        let keys = keys.get(..self.devices).ok_or(says::NO_DEVICE.issue())?;
        let devices = keys.iter().enumerate().map(|(index, key)| self.device(index, key, closed));
        let devices = devices.collect::<Result<Vec<_>, _>>()?;
        let mut state = State::new(self.register_id.clone(), &self.aes_key, counter_bytes)?;
        let mut export = Export::default();
        let mut used = alloc::collections::BTreeSet::new();
        for line in &self.lines {
            let (device, key) = (&devices[line.device], &keys[line.device]);
            let register = Register::new(state, self.aes_key.clone(), alloc::vec![device.clone()])?;
            let booking = register.book(
                &line.request,
                line.time.unix_seconds(),
                |id| used.contains(id),
                |_, payload| {
                    if line.damaged {
                        Err(SignerError::Unreachable("damaged".into()))
                    } else {
                        Ok(key.sign(&payload.digest()))
                    }
                },
            )?;
            let receipt = booking.requested.receipt;
            used.insert(receipt.fields().receipt_id.clone());
            match export
                .groups
                .last_mut()
                .filter(|group| group.certificate.as_ref() == device.certificate())
            {
                Some(group) => group.receipts.push(receipt),
                None => {
                    let certificate = device.certificate().cloned();
                    export.groups.push(Group {
                        certificate,
                        issuers: Vec::new(),
                        receipts: alloc::vec![receipt],
                    });
                }
            }
            state = booking.state;
        }
        let entries =
            devices.iter().map(|device| (device.serial().as_str().into(), device.container_key()));
        Ok((
            export,
            KeyContainer { aes_key: Some(self.aes_key.clone()), entries: entries.collect() },
        ))
    }

    fn device(
        &self,
        index: usize,
        key: &SigningKey,
        closed: bool,
    ) -> Result<Device, RegisterError> {
        if closed {
            let key_id = format!("{}-K{index}", self.company.as_deref().unwrap_or_default());
            return Device::closed(key_id.parse()?, key.public_key());
        }
        let from = self.lines.first().map_or(0, |line| line.time.unix_seconds());
        Device::trial(key, from)
    }
}

impl Instruction<'_> {
    /// Fails with the member at fault and its value.
    fn read(&self, devices: usize) -> Result<Line, (&'static str, String)> {
        let rates = &self.simplified_receipt;
        let texts = [
            rates.tax_set_normal,
            rates.tax_set_ermaessigt1,
            rates.tax_set_ermaessigt2,
            rates.tax_set_null,
            rates.tax_set_besonders,
        ];
        let mut amounts = Amounts::default();
        for (cents, text) in amounts.0.iter_mut().zip(texts.map(RawValue::get)) {
            *cents = round_to_cents(text).ok_or(("simplifiedReceipt", text.into()))?;
        }
        let mut request = match self.type_of_receipt.as_str() {
            "START_BELEG" => Request::start(),
            "NULL_BELEG" => Request::null(),
            "STANDARD_BELEG" => Request::sale(amounts),
            "STORNO_BELEG" => Request::cancellation(amounts),
            "TRAINING_BELEG" => Request::training(amounts),
            other => return Err(("typeOfReceipt", other.into())),
        };
        let (id, date, device) =
            (&self.receipt_identifier, &self.date_to_use, self.used_signature_device);
        request.receipt_id = Some(id.parse().map_err(|_| ("receiptIdentifier", id.clone()))?);
        let time = date.replacen(' ', "T", 1).parse().map_err(|_| ("dateToUse", date.clone()))?;
        (request.listed_time, request.allow_unsigned_null) = (Some(time), true);
        (request.cancels_payout, request.new_device) = (true, true);
        if device >= devices {
            return Err(("usedSignatureDevice", format!("{device}")));
        }
        Ok(Line { time, request, device, damaged: self.signature_device_damaged })
    }
}

/// A JSON number of euros, rounded half away from zero on its decimal digits.
fn round_to_cents(number: &str) -> Option<i64> {
    let (mantissa, exponent) = number.split_once(['e', 'E']).unwrap_or((number, "0"));
    let (whole, decimals) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits: i128 = format!("{whole}{decimals}").parse().ok()?;
    let shift = exponent
        .parse::<i32>()
        .ok()?
        .checked_add(2)?
        .checked_sub(decimals.len().try_into().ok()?)?;
    let cents = match 10_i128.checked_pow(shift.unsigned_abs()) {
        Some(scale) if shift >= 0 => digits.checked_mul(scale)?,
        Some(scale) => digits.checked_add(digits.signum() * scale / 2)? / scale,
        None => (shift < 0).then_some(0)?,
    };
    cents.try_into().ok()
}

#[cfg(test)]
mod tests {
    use super::round_to_cents;

    #[test]
    fn json_numbers_are_rounded_to_cents_without_a_float() {
        for (number, cents) in [
            ("12", 1200),
            ("-0.3", -30),
            ("1.005", 101),
            ("-1.005", -101),
            ("35.480000000000004", 3548),
            ("1.0E-2", 1),
            ("1e-99", 0),
        ] {
            assert_eq!(round_to_cents(number), Some(cents), "{number}");
        }
        assert_eq!(["\"1\"", "1e30", "null"].map(round_to_cents), [None; 3]);
    }
}
