//! A software key never stands in for a card, token or service. It cannot fail, so the receipts of an
//! outage would look signed, and nobody would report the outage (RKSV § 17).

use rusqlite::{Connection, OptionalExtension, params};
use tillseal_core::rksv::register::{Device, DeviceKind, State};
use tillseal_core::rksv::{AlgorithmId, Receipt, Serial};

use super::table::{Reach, Stored, load};
use super::timed::TimedSigner;
use crate::journal::format::Format;
use crate::journal::{JournalError, Result};
use crate::signer::is_key_file;

pub(super) const STAND_IN: &str =
    "a software key does not sign in place of a card, token or service; retire it";

/// None for a signer of the caller's, about which the reach says nothing.
fn reaches_software_key(reach: &Reach) -> Option<bool> {
    match reach {
        Reach::Software(_) => Some(true),
        Reach::Spec(spec) => Some(is_key_file(spec)),
        Reach::Caller => None,
    }
}

/// Remembers what the signer said of itself, for when it is not attached.
pub(in crate::journal) fn note_kind(
    connection: &Connection,
    device: &Device,
    signer: &TimedSigner,
) -> Result<()> {
    connection.execute(
        "INSERT INTO device_notes (serial, is_software) VALUES (?1, ?2)
         ON CONFLICT DO UPDATE SET is_software = ?2",
        params![device.serial().as_str(), signer.is_software_key()],
    )?;
    Ok(())
}

fn is_software_key(connection: &Connection, stored: &Stored) -> Result<bool> {
    if let Some(is_software) = reaches_software_key(&stored.reach) {
        return Ok(is_software);
    }
    if Format::is_version_1(connection)? {
        return Ok(false);
    }
    let query = "SELECT is_software FROM device_notes WHERE serial = ?";
    let noted = connection.query_one(query, [&stored.serial], |row| row.get(0)).optional()?;
    Ok(noted == Some(true))
}

/// For the software key `new`.
pub(in crate::journal) fn check_addition(
    connection: &Connection,
    new: &Device,
    replace: bool,
) -> Result<()> {
    // The law allows a closed system such a key, and one that signs alone hides no other's outage.
    if replace && new.algorithm() == AlgorithmId::CLOSED {
        return Ok(());
    }
    for stored in load(connection)? {
        if let Some(device) = stored.device.as_ref().filter(|old| old.serial() != new.serial())
            && !is_software_key(connection, &stored)?
        {
            return Err(JournalError::SoftwareKey(device.serial().clone()));
        }
    }
    Ok(())
}

/// For the device that is to continue the imported receipts. Only a card or a service has a trust
/// service provider's certificate, so the last receipt tells what the register has.
pub(in crate::journal) fn check_take_over(
    connection: &Connection,
    new: &Device,
    signer: &TimedSigner,
) -> Result<()> {
    if !signer.is_software_key() {
        return Ok(());
    }
    let mut query = connection.prepare("SELECT jws FROM receipts ORDER BY position DESC")?;
    for jws in query.query_map([], |row| row.get::<_, String>(0))? {
        let Ok(last) = jws?.parse::<Receipt>() else { continue };
        let fields = last.fields();
        let has_provider = !matches!(&*fields.algorithm.to_string(), "R1-AT0" | "R1-AT100");
        return match has_provider && fields.serial != *new.serial() {
            true => Err(JournalError::SoftwareKey(fields.serial.clone())),
            false => Ok(()),
        };
    }
    Ok(())
}

/// The software keys of an open system that come after a card, token or service. A journal of format
/// version 1 may have them.
pub(super) fn stand_ins(stored: &[Stored]) -> Vec<Serial> {
    let signing = stored
        .iter()
        .filter_map(|stored| Some((stored.device.as_ref()?, reaches_software_key(&stored.reach)?)));
    signing
        .skip_while(|(_, is_software)| *is_software)
        .filter(|(device, is_software)| *is_software && device.algorithm() != AlgorithmId::CLOSED)
        .map(|(device, _)| device.serial().clone())
        .collect()
}

/// Tells the state of the devices that sign, and of what kind each is.
pub(in crate::journal) fn introduce(
    connection: &Connection,
    state: &mut State,
    now: i64,
) -> Result<()> {
    let mut devices = Vec::new();
    for stored in load(connection)? {
        let Some(device) = stored.device.clone() else { continue };
        let kind = match &stored.reach {
            _ if is_software_key(connection, &stored)? => Some(DeviceKind::Software),
            Reach::Spec(spec) => crate::signer::kind_of(spec),
            _ => None,
        };
        let kind = kind.unwrap_or(device.usual_kind());
        devices.push((device, kind));
    }
    state.note_devices(&devices, now);
    Ok(())
}
