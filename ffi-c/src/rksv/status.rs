//! Where a register stands.

use tillseal_core::rksv::register::{Device, Duty, State};

use crate::prelude::*;

/// Something that the register or its owner has to do.
#[repr(C)]
pub struct tillseal_rksv_duty {
    /// The stable code.
    pub code: *const c_char,
    /// What is to be done.
    pub message: *const c_char,
    /// What settles it, such as "check-yearly-receipt/2026".
    pub name: *const c_char,
    /// The last second at which it can be met in time, or NULL.
    pub deadline: *const c_char,
}

impl tillseal_rksv_duty {
    pub(super) fn new(duty: &Duty, arena: &mut Arena) -> Self {
        Self {
            code: arena.text(duty.code()),
            message: arena.text(duty.message(language())),
            name: arena.text(duty.name()),
            deadline: arena.put(&duty.deadline()),
        }
    }
}

/// A device that signs.
#[repr(C)]
pub struct tillseal_rksv_device_status {
    /// The serial or key id on its receipts.
    pub serial: *const c_char,
    /// The algorithm id on its receipts.
    pub algorithm: *const c_char,
    /// Its SubjectPublicKeyInfo, in DER.
    pub public_key: tillseal_bytes,
    /// For its groups in an export.
    pub certificates: tillseal_rksv_certificates,
    /// In a journal: its SPEC, or NULL.
    pub spec: *const c_char,
    /// In a journal: why it failed when it was last asked to sign, or NULL.
    pub failure_code: *const c_char,
    /// The wording of that.
    pub failure_message: *const c_char,
    /// When its certificate expires, or NULL.
    pub valid_until: *const c_char,
    /// In a journal: why the owner should get a new one, or NULL.
    pub warning: *const c_char,
}

impl tillseal_rksv_device_status {
    pub(super) fn new(device: &Device, arena: &mut Arena) -> Self {
        Self {
            serial: arena.text(device.serial().as_str()),
            algorithm: arena.text(device.algorithm().to_string()),
            public_key: arena.bytes(device.public_key().der()),
            certificates: certificates(device.certificate(), device.issuers(), arena),
            spec: ptr::null(),
            failure_code: ptr::null(),
            failure_message: ptr::null(),
            valid_until: arena.put(&device.valid_until()),
            warning: ptr::null(),
        }
    }
}

/// Where a register stands.
#[repr(C)]
pub struct tillseal_rksv_status {
    /// Kassen-ID.
    pub register_id: *const c_char,
    /// The check value of its AES key.
    pub aes_key_checksum: *const c_char,
    /// How many receipts it has made or taken over.
    pub receipts: tillseal_int64,
    /// The turnover counter.
    pub total_cents: tillseal_wide,
    /// The time of the last receipt, or NULL.
    pub last_time: *const c_char,
    /// While an outage lasts, the time of its first receipt. Otherwise NULL.
    pub outage_since: *const c_char,
    /// In the order in which they are tried.
    pub devices: *const *const tillseal_rksv_device_status,
    /// How many those are.
    pub device_count: usize,
    /// What is due.
    pub due: *const *const tillseal_rksv_duty,
    /// How many those are.
    pub due_count: usize,
    /// Whether it has made its closing receipt.
    pub is_closed: c_int,
    /// Whether it is a journal's backup, which makes no receipts.
    pub is_backup: c_int,
    /// Whether it began with a test certificate, and so cannot be registered.
    pub is_trial: c_int,
}

impl tillseal_rksv_status {
    pub(super) fn new<D>(
        state: &State,
        due: &[Duty],
        devices: &[D],
        describe: impl FnMut(&D, &mut Arena) -> tillseal_rksv_device_status,
        arena: &mut Arena,
    ) -> Self {
        Self {
            register_id: arena.text(state.register_id().as_str()),
            aes_key_checksum: arena.text(state.aes_key_checksum()),
            receipts: arena.put(&state.receipts()),
            total_cents: state.total_cents().into(),
            last_time: arena.put(&state.last_time()),
            outage_since: arena.put(&state.outage_since()),
            devices: arena.list(devices, describe),
            device_count: devices.len(),
            due: arena.list(due, tillseal_rksv_duty::new),
            due_count: due.len(),
            is_closed: state.is_closed().into(),
            is_backup: 0,
            is_trial: state.is_trial().into(),
        }
    }
}
