//! Where a register stands, and what it owes.

use tillseal_core::report::Language;
use tillseal_core::rksv::register::{self, Device, State};

use super::signer::Failure;
use crate::prelude::*;

records! {
    /// Something that is due.
    Duty from (it in register::Duty) {
        /// The register itself makes a `collective-receipt`, `monthly-receipt` or `yearly-receipt`. All
        /// others are the owner's.
        code: String = it.code().into(),
        /// What is to be done.
        message: Text = Text::new(|language| it.message(language)),
        /// The number of the receipt that is to be checked.
        receipt_id: Option<String> = it.receipt_id().map(Into::into),
        /// What `settle` takes, such as `check-yearly-receipt/2026`.
        name: String = it.name(),
        /// The last second at which it can be met in time.
        deadline: Option<WallTime> = carry(it.deadline()),
    }

    /// Where a register stands.
    RegisterStatus from ((state, devices, now) in (State, Vec<DeviceStatus>, i64)) {
        /// Kassen-ID.
        register_id: String = carry(state.register_id()),
        /// The check value of its AES key.
        aes_key_checksum: String = state.aes_key_checksum().into(),
        /// How many receipts it has made or taken over.
        receipts: i64 = carry(state.receipts()),
        /// The turnover counter.
        total_cents: Total = Total(state.total_cents()),
        /// The time of the last receipt.
        last_time: Option<WallTime> = carry(state.last_time()),
        /// The time of the first unsigned receipt, while an outage lasts.
        outage_since: Option<WallTime> = carry(state.outage_since()),
        /// It has made its closing receipt.
        is_closed: bool = state.is_closed(),
        /// It is a backup, and makes no receipts.
        is_backup: bool = false,
        /// The devices that sign, in the order in which they are tried.
        devices: Vec<DeviceStatus> = devices,
        /// What is due.
        due: Vec<Duty> = carry(state.due(now)),
        /// It began with a test certificate, and so cannot be registered.
        is_trial: bool = state.is_trial(),
    }

    /// A device that signs for a register.
    DeviceStatus from (it in Device) {
        /// The serial or key id on its receipts.
        serial: String = carry(it.serial()),
        /// The suite and the provider on its receipts, such as `R1-AT1`.
        algorithm: String = carry(it.algorithm()),
        /// Its certificate. A closed system has none.
        certificate: Option<Certificate> = carry(it.certificate()),
        /// How a journal reaches it. Null for a key in the journal, and for a signer of your own.
        spec: Option<String> = None,
        /// The journal holds its key.
        is_software_key: bool = false,
        /// Why it failed, if it did when a journal last asked it to sign.
        failure: Option<Failure> = None,
        /// Why the owner should get a new one: its generation is phased out, or its certificate expires.
        warning: Option<Text> = None,
    }
}

carried! {
    Self { state, is_backup, standing: _, devices, due: _, now } in journal::Status => RegisterStatus = {
        let devices: Vec<DeviceStatus> = carry(devices);
        RegisterStatus { is_backup, ..carry((state, devices, now)) }
    };
    it in journal::DeviceStatus => DeviceStatus = {
        let failure = it.failure_code().map(|code| Failure {
            device: Some(carry(it.device.serial())),
            code: code.into(),
            is_fault: it.has_fault(),
            message: Text::new(|language| it.failure_message(language).unwrap_or_default().into()),
        });
        let both = |_| Text::new(|language| it.warning(language).unwrap_or_default());
        let (warning, is_software_key) = (it.warning(Language::English).map(both), it.is_software_key);
        DeviceStatus { spec: it.spec, is_software_key, failure, warning, ..carry(it.device) }
    };
}
