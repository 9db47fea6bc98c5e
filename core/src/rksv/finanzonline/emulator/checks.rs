//! The emulator's check of a receipt: what its units say, and then the audit.

use std::collections::BTreeMap;

use super::units::{Reply, Units, serial_key};
use crate::crypto::Certificate;
use crate::report::{Finding, Language, Severity, StartCheck};
use crate::rksv::finanzonline::UnitState::{InService, Registered};
use crate::rksv::finanzonline::xml::{field, tag, time_field};
use crate::rksv::{Audit, ChainValue, ContainerKey, Keys, Receipt, RksvOptions};

/// After so many failures a receipt is not looked at for a day.
const FAILURE_LIMIT: u8 = 3;

/// The id of a step, and why it has failed.
type Fault = (&'static str, String);

fn node(id: &str, state: &str, detail: &str, now: i64, below: &str) -> String {
    let fields = [
        field("verificationId", id),
        field("version", "1"),
        field("verificationName", id),
        field("verificationState", state),
        field("verificationResultDetailedMessage", detail),
        time_field("verificationTimestamp", now),
        below.into(),
    ];
    tag("verificationResultList", &tag("verificationResult", &fields.concat()))
}

impl Units {
    pub(super) fn check(
        &mut self,
        text: &str,
        certificates: &BTreeMap<String, Certificate>,
        now: i64,
    ) -> Reply {
        let receipt = text.parse::<Receipt>();
        let unit = receipt.as_ref().map_or(String::new(), |it| {
            format!("{}/{}", it.fields().register_id, it.fields().receipt_id)
        });
        let hash = ChainValue::of(text).to_string();
        let (failures, last) = self.failures.get(&hash).copied().unwrap_or_default();
        if failures >= FAILURE_LIMIT && now.saturating_sub(last) < 86_400 {
            return Reply { unit, .."B38".into() };
        }
        let receipt = receipt.map_err(|error| ("FORMAT", error.message(Language::German)));
        let root =
            |state, below: &str| node("VERIFICATION_FROM_CASHBOX", state, "Emulator", now, below);
        match receipt.and_then(|receipt| self.judge(&receipt, certificates, now)) {
            Ok(true) => Reply { code: "0", more: root("PASS", ""), unit },
            Ok(false) => {
                let skipped = node(
                    "SIGNATURE",
                    "NOT_EXECUTED",
                    "Dem Emulator fehlt das Zertifikat.",
                    now,
                    "",
                );
                Reply { code: "0", more: root("PASS", &skipped), unit }
            }
            Err((id, detail)) => {
                self.failures.insert(hash, (failures.saturating_add(1), now));
                Reply { code: "43", more: root("FAIL", &node(id, "FAIL", &detail, now, "")), unit }
            }
        }
    }

    /// Tells whether there was a key for the signature.
    fn judge(
        &mut self,
        receipt: &Receipt,
        certificates: &BTreeMap<String, Certificate>,
        now: i64,
    ) -> Result<bool, Fault> {
        let (fields, serial) = (receipt.fields(), serial_key(receipt.fields().serial.as_str()));
        let fault = |id, detail: &str| (id, String::from(detail));
        let register =
            self.registers.get_mut(fields.register_id.as_str()).filter(|it| it.state.is_some());
        let register =
            register.ok_or_else(|| fault("EXISTS_CASHBOX", "Die Kasse ist nicht registriert."))?;
        let device = self.devices.get(&serial).filter(|device| device.state.is_some());
        let device =
            device.ok_or_else(|| fault("EXISTS_DEVICE", "Die Einheit ist nicht registriert."))?;
        let is_start = fields.chain == ChainValue::start(&fields.register_id);
        if is_start != (register.state == Some(Registered)) {
            return Err(fault(
                "CASHBOX_STATE",
                "Der Startbeleg wird zuerst und nur einmal geprüft.",
            ));
        }
        if receipt.signature().is_none() {
            return Err(fault("SIGNATURE", "Der Beleg ist nicht signiert."));
        }

        let mut keys = Keys::new();
        register.key.iter().flat_map(|key| key.parse()).for_each(|key| keys.set_aes_key(key));
        let der =
            device.key.as_ref().and_then(|key| crate::codec::base64::decode_any(key.as_bytes()));
        let key = der.and_then(|der| ContainerKey::from_der(&der).ok());
        let key = key.or(certificates.get(&serial).cloned().map(ContainerKey::Certificate));
        let has_key = key.map(|key| keys.add_own(&fields.serial, key)).is_some();
        let audited = Audit::new(&keys, RksvOptions::default()).and_then(|mut audit| {
            audit.push(receipt.to_qr().as_bytes())?;
            audit.finish()
        });
        let audited = audited.map_err(|error| ("FORMAT", error.message(Language::German)))?;
        let is_fault =
            |it: &&Finding| it.severity == Severity::Error || it.code == "counter.wrong_key";
        if let Some(finding) = audited.report.findings.iter().find(is_fault) {
            let id = match finding.family() {
                "signature" | "key" | "certificate" => "SIGNATURE",
                "counter" => "TURNOVER_COUNTER",
                _ => "FORMAT",
            };
            return Err(fault(id, finding.message(Language::German)));
        }
        if is_start && audited.summary.start != Some(StartCheck::Fits) {
            return Err(fault("TURNOVER_COUNTER", "Der Startbeleg hat nicht den Umsatzzähler 0."));
        }
        if is_start {
            (register.state, register.since) = (Some(InService), now);
        }
        Ok(has_key)
    }
}
