//! The table of signing devices.

use std::collections::HashMap;

use data_encoding::BASE64;
use rusqlite::{Connection, params};
use tillseal_core::crypto::{Certificate, PublicKey};
use tillseal_core::report::Language;
use tillseal_core::rksv::register::{Device, Failure, RegisterError};
use tillseal_core::rksv::{ContainerKey, KeyUse, Serial, SignerIdentity};
use zeroize::Zeroizing;

use crate::journal::{JournalError, Result};

/// How the journal reaches a device.
pub(in crate::journal) enum Reach {
    Spec(String),
    /// The key, as PEM.
    Software(Zeroizing<String>),
    Caller,
}

/// A row of the table.
pub(in crate::journal) struct Stored {
    pub serial: String,
    pub key: ContainerKey,
    pub issuers: Vec<Certificate>,
    /// None if it only signed earlier receipts.
    pub device: Option<Device>,
    pub reach: Reach,
    pub failure: Option<String>,
    pub vouched: bool,
}

/// Those that sign first, in the order in which they are tried.
pub(in crate::journal) fn load(connection: &Connection) -> Result<Vec<Stored>> {
    let mut query = connection.prepare_cached(
        "SELECT serial, key, issuers, iif(rank IS NULL, NULL, algorithm), spec, software_key, failure, vouched
         FROM devices ORDER BY rank NULLS LAST, rowid",
    )?;
    let rows = query.query_map([], |row| row.try_into())?;
    rows.map(|row| Ok(read(row?)?)).collect()
}

type Columns =
    (String, Vec<u8>, String, Option<String>, Option<String>, Option<String>, Option<String>, bool);

fn read(
    (serial, der, issuers, algorithm, spec, software_key, failure, vouched): Columns,
) -> std::result::Result<Stored, RegisterError> {
    let issuers: Vec<String> = serde_json::from_str(&issuers).unwrap_or_default();
    let issuers = issuers
        .iter()
        .map(|text| Certificate::from_der(&BASE64.decode(text.as_bytes()).unwrap_or_default()));
    let issuers: Vec<Certificate> = issuers.collect::<std::result::Result<_, _>>()?;
    let key = ContainerKey::from_der(&der)?;
    let device = match (algorithm, &key) {
        (None, _) => None,
        (Some(algorithm), ContainerKey::Certificate(certificate)) => {
            let mut identity = SignerIdentity::of_certificate(certificate.clone())?;
            (identity.provider, identity.issuers) = (Some(algorithm.parse()?), issuers.clone());
            Some(Device::open(identity)?)
        }
        (Some(_), _) => Some(Device::closed(serial.parse()?, PublicKey::from_der(&der)?)?),
    };
    let reach = match (spec, software_key) {
        (Some(spec), _) => Reach::Spec(spec),
        (_, Some(pem)) => Reach::Software(Zeroizing::new(pem)),
        _ => Reach::Caller,
    };
    Ok(Stored { serial, key, issuers, device, reach, failure, vouched })
}

fn public_key(key: &ContainerKey) -> Option<PublicKey> {
    match key {
        ContainerKey::Certificate(certificate) => certificate.public_key(),
        other => PublicKey::from_der(other.der()).ok(),
    }
}

fn issuers_json(issuers: &[Certificate]) -> String {
    issuers
        .iter()
        .map(|issuer| BASE64.encode(issuer.der()))
        .collect::<serde_json::Value>()
        .to_string()
}

/// Adds a device as the last to be tried, or changes how a known one is reached.
pub(in crate::journal) fn add(
    connection: &Connection,
    device: &Device,
    reach: &Reach,
) -> Result<()> {
    let serial = device.serial();
    let known = load(connection)?.into_iter().find(|stored| stored.serial == serial.as_str());
    if known.is_some_and(|known| public_key(&known.key).as_ref() != Some(device.public_key())) {
        return Err(JournalError::SerialTaken(serial.clone()));
    }
    let (spec, software_key) = match reach {
        Reach::Spec(spec) => (Some(spec.as_str()), None),
        Reach::Software(pem) => (None, Some(pem.as_str())),
        Reach::Caller => (None, None),
    };
    connection.execute(
        "INSERT INTO devices (serial, key, issuers, rank, algorithm, spec, software_key)
         VALUES (?1, ?2, ?3, (SELECT coalesce(max(rank), 0) + 1 FROM devices), ?4, ?5, ?6)
         ON CONFLICT DO UPDATE SET key = ?2, issuers = iif(?3 = '[]', issuers, ?3), rank = coalesce(rank, excluded.rank),
             algorithm = ?4, spec = ?5, software_key = ?6, failure = NULL, vouched = 1",
        params![serial.as_str(), device.container_key().der(), issuers_json(device.issuers()), device.algorithm().to_string(), spec, software_key],
    )?;
    end_silence(connection, serial)?;
    changed(connection)
}

fn end_silence(connection: &Connection, serial: &Serial) -> Result<()> {
    let update = "UPDATE device_notes SET silence = NULL WHERE serial = ?";
    connection.execute(update, [serial.as_str()])?;
    Ok(())
}

/// Keeps the key of receipts that were made elsewhere, for the export.
pub(in crate::journal) fn add_past(connection: &Connection, key: &KeyUse) -> Result<()> {
    let values = params![key.serial, key.key.der(), issuers_json(&key.issuers), key.vouched];
    connection.execute(
        "INSERT OR IGNORE INTO devices (serial, key, issuers, vouched) VALUES (?, ?, ?, ?)",
        values,
    )?;
    Ok(())
}

/// The key of each serial.
pub(in crate::journal) fn public_keys(
    connection: &Connection,
) -> Result<HashMap<String, PublicKey>> {
    Ok(load(connection)?
        .into_iter()
        .filter(|stored| stored.vouched)
        .filter_map(|stored| Some((stored.serial, public_key(&stored.key)?)))
        .collect())
}

/// Keeps the device's key for the export, and nothing that could sign.
pub(in crate::journal) fn retire(connection: &Connection, serial: &Serial) -> Result<()> {
    let sql = "UPDATE devices SET rank = NULL, spec = NULL, software_key = NULL, failure = NULL WHERE serial = ?";
    connection.execute(sql, [serial.as_str()])?;
    Ok(())
}

/// Makes every open journal read the devices again.
pub(in crate::journal) fn changed(connection: &Connection) -> Result<()> {
    connection.execute("UPDATE register SET devices_version = devices_version + 1", [])?;
    Ok(())
}

/// Remembers why each device failed, so that `status` can tell without touching it.
pub(in crate::journal) fn note_outcome(
    connection: &Connection,
    signed: Option<&Serial>,
    failures: &[Failure],
) -> Result<()> {
    let mut update = connection.prepare_cached(
        "UPDATE devices SET failure = ?2 WHERE serial = ?1 AND failure IS NOT ?2",
    )?;
    for Failure { device, error, .. } in failures {
        let [english, german] =
            [Language::English, Language::German].map(|language| error.message(language));
        update.execute([
            device.as_str(),
            &serde_json::json!([error.code(), error.is_fault(), english, german]).to_string(),
        ])?;
    }
    if let Some(serial) = signed {
        update.execute(params![serial.as_str(), None::<&str>])?;
    }
    Ok(())
}
