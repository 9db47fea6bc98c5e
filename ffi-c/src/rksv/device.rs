//! A signing device that is to be registered.

use tillseal_core::rksv::Signer;
use tillseal_core::rksv::register::{Device, DeviceKind};
#[cfg(feature = "host")]
use tillseal_host::journal::NewDevice;

use crate::prelude::*;

/// A signing device for a register or a journal. Set one of `signer`, `spec` and `software_key`.
#[repr(C)]
pub struct tillseal_rksv_device {
    /// Set by TILLSEAL_INIT.
    pub struct_size: usize,
    /// Any signer. Attach it again whenever a journal is opened.
    pub signer: *mut tillseal_rksv_signer,
    /// Journal only: a signer's SPEC, which the journal stores and opens when needed.
    pub spec: *const c_char,
    /// Journal only: whether to make a new key that the journal holds, for trials and closed systems.
    pub software_key: c_int,
    /// A key id such as "U:ATU12345678-K1". That makes the register a closed system.
    pub key_id: *const c_char,
    /// An algorithm id such as "R1-AT1", where neither the device nor its issuer's name tells it.
    pub provider: *const c_char,
    /// The content of a PEM, DER or base64 file with its certificate, and then any issuers'. With it a
    /// register can start, and sell, while the device is down.
    pub certificates: tillseal_bytes,
    /// Register only: the same for a closed system, as a SubjectPublicKeyInfo in DER.
    pub public_key: tillseal_bytes,
    /// Import only: whether a software key may continue a real provider's register, to try the move.
    pub trial: c_int,
}

growable_after!(tillseal_rksv_device.public_key);

impl tillseal_rksv_device {
    pub(super) unsafe fn for_register(
        device: &Self,
    ) -> Result<((Device, DeviceKind), Box<dyn Signer>)> {
        if !device.spec.is_null() || device.software_key != 0 {
            return Err(misuse("A register takes device.signer; the others need a journal."));
        }
        let (key_id, provider) = (text!(device.key_id), text!(device.provider));
        let mut signer = tillseal_rksv_signer::share(device.signer)?;
        let stated = stated_identity(device.certificates, device.public_key)?;
        let mut identity = stated.map_or_else(|| signer.identity(), Ok)?;
        identity.provider = Option::or(provider, identity.provider);
        Ok((tillseal_bridge::register::device(identity, key_id)?, Box::new(signer)))
    }

    #[cfg(feature = "host")]
    pub(super) unsafe fn for_journal(device: *const Self) -> Result<NewDevice> {
        let device = args::growable(device, "device")?;
        let mut new = match (device.signer.as_ref(), text!(device.spec), device.software_key != 0) {
            (Some(signer), None, false) => NewDevice::own(Box::new(signer.clone())),
            (None, Some::<&str>(spec), false) => NewDevice::spec(spec),
            (None, None, true) => NewDevice::software(),
            _ => return Err(misuse("device needs one of signer, spec and software_key.")),
        };
        if !device.public_key.data.is_null() {
            return Err(misuse("A journal asks the device for its public_key."));
        }
        (new.key_id, new.provider) = (text!(device.key_id), text!(device.provider));
        new.trial = device.trial != 0;
        if let Some(file) = device.certificates.optional("device.certificates")? {
            new.certificates = tillseal_core::crypto::Certificate::from_file(file)?;
        }
        Ok(new)
    }
}
