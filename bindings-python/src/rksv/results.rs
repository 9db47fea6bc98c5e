//! What a journal answers, as the dataclasses in `tillseal.rksv`.

use pyo3::prelude::*;
use tillseal_core::report::Language;
use tillseal_core::rksv::Paper;
use tillseal_core::rksv::register::{Device, Duty, Failure, Issued, Purpose};
use tillseal_host::journal::{Booked, DeviceStatus, Status};

use super::receipt::Receipt;
use crate::convert::{Object, each, object, vienna};
use crate::crypto::{Certificate, PublicKey};

pub(super) fn booked(py: Python<'_>, booked: Booked, language: Language) -> PyResult<Object<'_>> {
    let failure = |py, failure: Failure| {
        object!(py, rksv.Failure {
            device: failure.device.as_str(),
            code: failure.error.code(),
            message: failure.error.message(language),
            is_fault: failure.error.is_fault(),
        })
    };
    object!(py, rksv.Booked {
        preceding: each(py, booked.preceding, issued)?,
        requested: issued(py, booked.requested)?,
        failures: each(py, booked.failures, failure)?,
        due: duties(py, booked.due, language)?,
        repeated: booked.repeated,
    })
}

fn issued(py: Python<'_>, issued: Issued) -> PyResult<Object<'_>> {
    object!(py, rksv.Issued {
        receipt: Receipt(issued.receipt),
        purposes: issued.purposes.iter().map(|purpose| purpose.as_str()).collect::<Vec<_>>(),
        time_held: issued.time_held,
    })
}

fn duties(py: Python<'_>, due: Vec<Duty>, language: Language) -> PyResult<Vec<Object<'_>>> {
    each(py, due, |py, duty| {
        object!(py, rksv.Duty {
            code: duty.code(),
            message: duty.message(language),
            name: duty.name(),
            deadline: vienna(py, duty.deadline())?,
        })
    })
}

#[pyfunction]
pub(crate) fn paper<'py>(
    py: Python<'py>,
    receipt: &Receipt,
    purposes: Vec<String>,
) -> crate::error::Result<Object<'py>> {
    let purposes: Vec<_> = purposes.iter().filter_map(|name| Purpose::from_name(name)).collect();
    let paper = Paper::of(&receipt.0, &purposes);
    Ok(object!(py, rksv.Paper {
        captions: &paper.captions,
        lines: &paper.lines,
        words: &paper.words,
        text: paper.to_text(),
        json: paper.to_json(),
        escpos: paper.to_escpos()?,
    })?)
}

pub(super) fn device<'py>(py: Python<'py>, device: &Device) -> PyResult<Object<'py>> {
    object!(py, rksv.Device {
        serial: device.serial().as_str(),
        algorithm: device.algorithm().to_string(),
        public_key: PublicKey(device.public_key().clone()),
        certificate: device.certificate().cloned().map(Certificate),
    })
}

pub(super) fn status(py: Python<'_>, status: Status, language: Language) -> PyResult<Object<'_>> {
    let failure = |py, failed: &DeviceStatus| {
        object!(py, rksv.Failure {
            device: failed.device.serial().as_str(),
            code: failed.failure_code(),
            message: failed.failure_message(language),
            is_fault: failed.has_fault(),
        })
    };
    let failed = status.devices.iter().filter(|device| device.failure_code().is_some());
    let warnings = status
        .devices
        .iter()
        .filter_map(|it| Some((it.device.serial().as_str(), it.warning(language)?)));
    let state = &status.state;
    object!(py, rksv.Status {
        register_id: state.register_id().as_str(),
        receipts: state.receipts(),
        total_cents: state.total_cents(),
        last_time: vienna(py, state.last_time())?,
        outage_since: vienna(py, state.outage_since())?,
        is_closed: state.is_closed(),
        is_backup: status.is_backup,
        devices: each(py, &status.devices, |py, one| device(py, &one.device))?,
        failures: each(py, failed, failure)?,
        due: duties(py, status.due, language)?,
        is_trial: state.is_trial(),
        warnings: warnings.collect::<std::collections::BTreeMap<_, _>>(),
    })
}
