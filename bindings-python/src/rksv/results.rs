//! What a register answers, as the dataclasses in `tillseal.rksv`.

use tillseal_bridge::register::Booked;
use tillseal_core::rksv::register::{Device, Duty, Failure, Issued, Purpose, State};
use tillseal_host::journal::{self, DeviceStatus, ReceiptEntry, Restored, Status, Sum, Totals};

use crate::prelude::*;

records! {
    Booked => rksv.Booked { preceding, requested, failures, due, repeated };
    Issued => rksv.Issued { receipt, purposes, time_held };
    Restored => rksv.Restored { added, with_request_id, unknown_device, set_aside };
    ReceiptEntry => rksv.Entry {
        position, receipt_id, time, kind, amounts, device, outage, purposes, time_held, request_id,
        record: parsed_json, jws, qr,
    };
    Sum => rksv.Sum { count, cents: Vec::from, total_cents };
    Totals => rksv.Totals {
        receipts, turnover, sales, cancellations, training, null_receipts, outage_receipts,
        unreadable, first_number, last_number,
    };
}

values! {
    Purpose => |it| it.as_str();
    journal::Booked => |it| Booked::from(it.clone());
    Failure => |Failure { device, error }| object!(rksv.Failure {
        device,
        code: error.code(),
        message: Text::new(|language| error.message(language)),
        is_fault: error.is_fault(),
    });
    Duty => |it| object!(rksv.Duty {
        code: it.code(),
        message: Text::new(|language| it.message(language)),
        name: it.name(),
        deadline: it.deadline(),
    });
    Device => |it| object!(rksv.Device {
        serial: it.serial(),
        algorithm: it.algorithm(),
        public_key: it.public_key(),
        certificate: it.certificate(),
    });
    Status => |Status { state, is_backup, standing: _, devices, due, now: _ }| {
        let plain = devices.iter().map(|it| it.device.clone()).collect();
        status(state, due.clone(), plain, devices, *is_backup)
    };
}

fn parsed_json(text: &Option<String>) -> impl ToPython {
    text.as_ref().map(|text| object!(_values.read_record { text }))
}

/// `watched` are the devices of which a journal has noted more.
pub(super) fn status(
    state: &State,
    due: Vec<Duty>,
    devices: Vec<Device>,
    watched: &[DeviceStatus],
    is_backup: bool,
) -> Call<'static> {
    let failure = |it: &DeviceStatus| {
        Some(object!(rksv.Failure {
            device: it.device.serial().clone(),
            code: it.failure_code()?.to_owned(),
            message: Text::new(|language| it.failure_message(language).unwrap_or_default().into()),
            is_fault: it.has_fault(),
        }))
    };
    let warning = |it: &DeviceStatus| {
        let text = Text::new(|language| it.warning(language).unwrap_or_default());
        it.warning(Language::English).map(|_| (it.device.serial().clone(), text))
    };
    object!(rksv.Status {
        register_id: state.register_id().clone(),
        receipts: state.receipts(),
        total_cents: state.total_cents(),
        last_time: state.last_time(),
        outage_since: state.outage_since(),
        is_closed: state.is_closed(),
        is_backup,
        devices,
        failures: Vec::from_iter(watched.iter().filter_map(failure)),
        due,
        is_trial: state.is_trial(),
        warnings: Dict(Vec::from_iter(watched.iter().filter_map(warning))),
    })
}
