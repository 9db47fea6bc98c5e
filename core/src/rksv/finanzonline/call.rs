//! The messages to the service. Each holds one record, since the answer to several comes only later,
//! in the DataBox, and its receipt looks just like success.

use core::fmt;

use quick_xml::escape::escape;
use zeroize::Zeroizing;

use super::xml::{RKDB_NAMESPACE, SESSION_NAMESPACE, envelope, field, tag, time_field};
use super::{Account, Mode, ReportingError};
use crate::rksv::register::ledger::{Content, Entry};
use crate::rksv::register::state::REGISTRABLE_ID_LIMIT;
use crate::rksv::register::{DeviceKind, Duty};
use crate::rksv::{AesKey, Receipt, RegisterId, Serial};

pub(super) const SESSION_PATH: &str = "/fonws/ws/session";
pub(super) const RKDB_PATH: &str = "/fonws/ws/rkdb";
/// Stands for a secret wherever a message is shown or stored.
pub(super) const HIDDEN: &str = "***";
/// The provider that exists only in test mode.
const TEST_PROVIDER: &str = "AT9";
// The reasons (`begruendung`).
const CANNOT_SIGN: &str = "2";
const PLANNED: &str = "6";
const BEYOND_REPAIR: &str = "7";

/// Something to post. Follow no redirect, and never post it a second time by yourself.
#[derive(Clone)]
pub struct Request {
    action: &'static str,
    body: Zeroizing<String>,
}

impl Request {
    /// What follows the service's [address](super::ADDRESS).
    pub fn path(&self) -> &'static str {
        if self.action == "rkdb" { RKDB_PATH } else { SESSION_PATH }
    }

    /// `Content-Type` and `SOAPAction`.
    pub fn headers(&self) -> [(&'static str, &'static str); 2] {
        let action = match self.action {
            "login" => "\"login\"",
            "logout" => "\"logout\"",
            _ => "\"rkdb\"",
        };
        [("Content-Type", "text/xml; charset=utf-8"), ("SOAPAction", action)]
    }

    /// The XML. It may hold the password or the AES key, so keep it out of logs.
    pub fn body(&self) -> &str {
        &self.body
    }

    pub(super) fn login(account: &Account) -> Self {
        let password = Zeroizing::new(escape(&**account.password).into_owned());
        let (user, maker) = (user(account), field("herstellerid", &account.maker));
        let parts = [&*user, "<pin>", &password, "</pin>", &maker];
        Self { action: "login", body: envelope("loginRequest", SESSION_NAMESPACE, &parts).into() }
    }

    pub(super) fn logout(account: &Account, session: &str) -> Self {
        let parts = [&*user(account), &field("id", session)];
        Self { action: "logout", body: envelope("logoutRequest", SESSION_NAMESPACE, &parts).into() }
    }

    pub(super) fn rkdb(account: &Account, session: &str, mode: Mode, call: &str) -> Self {
        let mode = field("art_uebermittlung", ["T", "P"][mode as usize]);
        let parts = [&*user(account), &field("id", session), &mode, call];
        Self { action: "rkdb", body: envelope("rkdbRequest", RKDB_NAMESPACE, &parts).into() }
    }
}

impl fmt::Debug for Request {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Request").field("action", &self.action).finish_non_exhaustive()
    }
}

fn user(account: &Account) -> String {
    field("tid", &account.tid) + &field("benid", &account.benid)
}

/// A question that meets no duty.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Query {
    /// The state of a register.
    Register(RegisterId),
    /// The state of a device, by its serial or key id.
    Device(Serial),
    /// The check of one receipt. That of a start receipt puts its register in service.
    Receipt(Box<Receipt>),
}

/// One query or record.
#[derive(Clone)]
pub(super) struct Call {
    /// The name of its element.
    pub operation: String,
    fields: String,
    /// It is the last field.
    pub aes_key: Option<AesKey>,
}

/// Which of the three kinds of unit it is, and the fields that name it.
fn device_unit(device: &str) -> Result<(&'static str, String), ReportingError> {
    let Some((kind, rest)) = device.split_once(':') else {
        if device.is_empty() {
            return Err(ReportingError::NoReceipt);
        }
        // Without the attribute the digits are read as decimal, and name another certificate.
        let serial = format!(
            "<zertifikatsseriennummer hex=\"true\">{}</zertifikatsseriennummer>",
            escape(device)
        );
        return if device.len() > 50 { Err(ReportingError::Unfit) } else { Ok(("se", serial)) };
    };
    let kind = match kind {
        "U" => "UID",
        "G" => "GLN",
        _ => "FASTNR",
    };
    let (company, suffix) = rest.split_once('-').map_or((rest, None), |(a, b)| (a, Some(b)));
    if suffix.is_some_and(|suffix| suffix.len() > 10) {
        return Err(ReportingError::Unfit);
    }
    let suffix = suffix.map(|suffix| field("zusatz_ob", suffix)).unwrap_or_default();
    Ok(("ggs", field("art_ob", kind) + &field("ob", company) + &suffix))
}

fn register_unit(id: &RegisterId) -> Result<(&'static str, String), ReportingError> {
    if id.as_str().chars().count() > REGISTRABLE_ID_LIMIT || id.as_str().contains(char::is_control)
    {
        return Err(ReportingError::Unfit);
    }
    Ok(("kasse", field("kassenidentifikationsnummer", id.as_str())))
}

/// The device that a duty is about, or else the register.
fn unit_of(duty: &Duty, id: &RegisterId) -> Result<(&'static str, String), ReportingError> {
    match (duty.device(), duty) {
        (Some(device), _) => device_unit(device),
        (_, Duty::ReportOutage { .. } | Duty::ReportOutageEnd { .. }) => {
            Err(ReportingError::NoReceipt)
        }
        _ => register_unit(id),
    }
}

impl Call {
    fn status((unit, fields): (&str, String)) -> Self {
        let operation = if unit == "se" { "status_see".into() } else { format!("status_{unit}") };
        Self { operation, fields, aes_key: None }
    }

    fn check(text: &str) -> Result<Self, ReportingError> {
        if !(100..=1000).contains(&text.chars().count()) || text.contains(char::is_control) {
            return Err(ReportingError::Unfit);
        }
        Ok(Self { operation: "belegpruefung".into(), fields: field("beleg", text), aes_key: None })
    }

    pub(super) fn of_query(query: &Query) -> Result<Self, ReportingError> {
        match query {
            Query::Register(id) => register_unit(id).map(Self::status),
            Query::Device(serial) => device_unit(serial.as_str()).map(Self::status),
            Query::Receipt(receipt) => Self::check(&receipt.to_qr()),
        }
    }

    /// Asks for the state of the unit that a duty is about.
    pub(super) fn asking(duty: &Duty, id: &RegisterId) -> Result<Self, ReportingError> {
        unit_of(duty, id).map(Self::status)
    }

    /// The record that meets a duty.
    pub(super) fn meeting(
        entry: &Entry,
        id: &RegisterId,
        key: Option<&AesKey>,
    ) -> Result<Self, ReportingError> {
        let (unit, name) = unit_of(&entry.duty, id)?;
        let retiring =
            |reason| name.clone() + &tag("ausserbetriebnahme", &field("begruendung", reason));
        let mut aes_key = None;
        let (verb, fields) = match (&entry.duty, &entry.content) {
            (_, Some(Content::Receipt(text))) => return Self::check(text),
            (_, Some(Content::Certified { kind, provider })) => {
                let kind = match kind {
                    DeviceKind::Card => "SIGNATURKARTE",
                    DeviceKind::Service => "HSM_DIENSTLEISTER",
                    _ => "EIGENES_HSM",
                };
                let provider = if provider.len() > 4 { TEST_PROVIDER } else { provider };
                ("registrierung", field("art_se", kind) + &field("vda_id", provider) + &name)
            }
            (_, Some(Content::Key { kind, public_key })) => {
                let kind = if *kind == DeviceKind::Software { "SW_GGS" } else { "EIGENES_HSM" };
                (
                    "registrierung",
                    name + &field("art_se_ggs", kind) + &field("public_key", public_key),
                )
            }
            (_, Some(Content::BeyondRepair)) => ("ausfall", retiring(BEYOND_REPAIR)),
            (Duty::RegisterRegister { .. }, _) => {
                aes_key = Some(key.ok_or(ReportingError::NoAesKey)?.clone());
                ("registrierung", name)
            }
            (Duty::ReportOutage { from, .. }, _) => {
                let begin = time_field("beginn_ausfall", from.unix_seconds());
                ("ausfall", name + &tag("ausfall", &(field("begruendung", CANNOT_SIGN) + &begin)))
            }
            (Duty::ReportOutageEnd { since, .. }, _) => {
                ("wiederinbetriebnahme", name + &time_field("ende_ausfall", since.unix_seconds()))
            }
            (Duty::ReportRetirement { .. } | Duty::ReportClosing { .. }, _) => {
                ("ausfall", retiring(PLANNED))
            }
            _ => return Err(ReportingError::NoReceipt),
        };
        Ok(Self { operation: format!("{verb}_{unit}"), fields, aes_key })
    }

    pub(super) fn is_query(&self) -> bool {
        self.operation.starts_with("status_")
    }

    /// The query or the packet, as it is sent.
    pub(super) fn to_xml(&self, packet: u32, now: i64) -> Zeroizing<String> {
        let key = self.aes_key.as_ref().map(AesKey::to_base64);
        self.packet(packet, now, key.as_ref().map(|key| key.as_str())).into()
    }

    /// The query or the record alone, without the AES key.
    pub(super) fn shown(&self) -> String {
        let key = self.aes_key.as_ref().map(|_| field("benutzerschluessel", HIDDEN));
        tag(&self.operation, &(self.fields.clone() + &key.unwrap_or_default()))
    }

    fn packet(&self, number: u32, now: i64, key: Option<&str>) -> String {
        let head = field("paket_nr", &number.to_string()) + &time_field("ts_erstellung", now);
        let (name, fields) = (&self.operation, &self.fields);
        if self.is_query() {
            return format!("<{name}>{head}<satznr>1</satznr>{fields}</{name}>");
        }
        let key = key.map_or([""; 3], |key| ["<benutzerschluessel>", key, "</benutzerschluessel>"]);
        let start = format!("<rkdb>{head}<{name}><satznr>1</satznr>{fields}");
        [&*start, key[0], key[1], key[2], "</", name, "></rkdb>"].concat()
    }
}
