//! The emulator's registers and devices, and the changes of state that it allows them.

use std::collections::BTreeMap;

use crate::crypto::Certificate;
use crate::rksv::AesKey;
use crate::rksv::finanzonline::UnitState::{self, InService, Outage, Registered};
use crate::rksv::finanzonline::xml::{Element, field, tag, time_field};

#[derive(Clone)]
pub(super) struct Unit {
    /// None once it is retired.
    pub state: Option<UnitState>,
    pub registered: i64,
    pub since: i64,
    /// In base64: a register's AES key, or a device's public key or certificate.
    pub key: Option<String>,
}

#[derive(Clone, Default)]
pub(super) struct Units {
    pub registers: BTreeMap<String, Unit>,
    pub devices: BTreeMap<String, Unit>,
    /// How often each receipt has failed its check, by its link hash, and when it last did.
    pub failures: BTreeMap<String, (u8, i64)>,
}

/// A return code, the XML that follows it, and the unit that it is about.
pub(super) struct Reply {
    pub code: &'static str,
    pub more: String,
    pub unit: String,
}

impl From<&'static str> for Reply {
    fn from(code: &'static str) -> Self {
        Self { code, more: String::new(), unit: String::new() }
    }
}

pub(super) fn serial_key(hexadecimal: &str) -> String {
    match hexadecimal.contains(':') {
        true => hexadecimal.into(),
        false => hexadecimal.trim_start_matches('0').to_lowercase(),
    }
}

fn name_in(record: &Element, kind: &str) -> Option<String> {
    Some(match kind {
        "kasse" => record.value("kassenidentifikationsnummer")?.into(),
        "ggs" => {
            let letters = [("UID", "U"), ("GLN", "G"), ("FASTNR", "S")];
            let (_, letter) = letters.iter().find(|(it, _)| record.value("art_ob") == Some(it))?;
            let suffix = record.value("zusatz_ob").map(|it| format!("-{it}")).unwrap_or_default();
            format!("{letter}:{}{suffix}", record.value("ob")?)
        }
        _ => match (record.child("zertifikatsseriennummer"), record.value("zertifikat")) {
            (Some(serial), _) if serial.is_hex => serial_key(&serial.words()),
            (Some(serial), _) => format!("{:x}", serial.words().parse::<u128>().ok()?),
            (None, text) => Certificate::from_file(text?.as_bytes()).ok()?.first()?.serial(),
        },
    })
}

impl Units {
    pub(super) fn state_of(&self, unit: &str) -> Option<UnitState> {
        self.registers.get(unit).or(self.devices.get(&serial_key(unit)))?.state
    }

    /// None if the record lacks something.
    pub(super) fn apply(
        &mut self,
        record: &Element,
        certificates: &BTreeMap<String, Certificate>,
        now: i64,
    ) -> Option<Reply> {
        if record.name == "belegpruefung" {
            return Some(self.check(record.value("beleg")?, certificates, now));
        }
        let (verb, kind) = record.name.split_once('_')?;
        let name = name_in(record, kind)?;
        let reply = match verb {
            "registrierung" => self.register(record, kind, &name, now)?.into(),
            _ => self.change(record, verb, kind, &name, now)?,
        };
        Some(Reply { unit: name, ..reply })
    }

    fn register(
        &mut self,
        record: &Element,
        kind: &str,
        name: &str,
        now: i64,
    ) -> Option<&'static str> {
        let key = ["benutzerschluessel", "public_key", "zertifikat"]
            .iter()
            .find_map(|it| record.value(it));
        let unit = |state| Unit {
            state: Some(state),
            registered: now,
            since: now,
            key: key.map(Into::into),
        };
        if kind == "kasse" {
            key?.parse::<AesKey>().ok()?;
            if self.registers.get(name).is_some_and(|known| known.state.is_some()) {
                return Some("B1");
            }
            if !self.devices.values().any(|device| device.state == Some(InService)) {
                return Some("B7");
            }
            self.registers.insert(name.into(), unit(Registered));
            return Some("0");
        }
        Some(match kind {
            "ggs" if self.devices.values().any(|device| device.key.as_deref() == key) => "B28",
            "ggs" if self.devices.contains_key(name) => "B30",
            _ if self.devices.contains_key(name) => "B10",
            _ => {
                self.devices.insert(name.into(), unit(InService));
                "0"
            }
        })
    }

    fn change(
        &mut self,
        record: &Element,
        verb: &str,
        kind: &str,
        name: &str,
        now: i64,
    ) -> Option<Reply> {
        let (units, unknown, not_in_service) = match kind {
            "kasse" => (&mut self.registers, "B32", "B9"),
            "ggs" => (&mut self.devices, "B34", "B19"),
            _ => (&mut self.devices, "B33", "B19"),
        };
        let Some(unit) = units.get_mut(name) else { return Some(unknown.into()) };
        let Some(state) = unit.state else {
            return Some(if verb == "status" { unknown } else { "B6" }.into());
        };
        let (next, time) = match (verb, record.child("ausfall")) {
            ("status", _) => {
                let fields = time_field("ts_registrierung", unit.registered)
                    + &field("status", state.on_the_wire())
                    + &time_field("ts_status", unit.since);
                // These three are in no namespace.
                let names = ["<ts_registrierung", "<status", "<ts_status"];
                let fields = names
                    .iter()
                    .fold(fields, |all, it| all.replace(it, &format!("{it} xmlns=\"\"")));
                return Some(Reply { more: tag("abfrage_ergebnis", &fields), .."0".into() });
            }
            ("ausfall", Some(outage)) => (Some(Outage), outage.time("beginn_ausfall")?),
            ("ausfall", None) => {
                record.child("ausserbetriebnahme").map(|_| (None, now.max(unit.since)))?
            }
            ("wiederinbetriebnahme", _) => (Some(InService), record.time("ende_ausfall")?),
            _ => return None,
        };
        let code = match (state, next) {
            (_, None) => "0",
            _ if next == Some(state) => "B13",
            (Registered, Some(Outage)) => not_in_service,
            (Registered, _) => "B2",
            _ if time > now => "B21",
            _ if time < unit.since => "B5",
            _ => "0",
        };
        if code == "0" {
            (unit.state, unit.since) = (next, time);
        }
        Some(code.into())
    }
}
