//! A signing device that is to be registered.

use std::ffi::{c_char, c_int};

use tillseal_core::rksv::Signer;
use tillseal_core::rksv::register::Device;

use super::signer::{stated_identity, tillseal_rksv_signer};
use crate::boundary::args::{self, growable_after};
use crate::boundary::{Failure, Result};
use crate::values::tillseal_bytes;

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
    pub(super) unsafe fn for_register(&self) -> Result<(Device, tillseal_rksv_signer)> {
        if !self.spec.is_null() || self.software_key != 0 {
            return Err(Failure::value(
                "A register takes device.signer; the others need a journal.",
            ));
        }
        let key_id = args::optional_parsed(self.key_id, "device.key_id")?;
        let provider = args::optional_parsed(self.provider, "device.provider")?;
        let mut signer = tillseal_rksv_signer::share(self.signer)?;
        let stated = stated_identity(self.certificates, self.public_key)?;
        let mut identity = stated.map_or_else(|| signer.identity(), Ok)?;
        identity.provider = provider.or(identity.provider);
        let device = match key_id {
            Some(key_id) => Device::closed(key_id, identity.public_key)?,
            None => Device::open(identity)?,
        };
        Ok((device, signer))
    }

    #[cfg(feature = "host")]
    pub(super) unsafe fn for_journal(
        device: *const Self,
    ) -> Result<tillseal_host::journal::NewDevice> {
        use tillseal_host::journal::NewDevice;

        let given = args::growable(device, "device")?;
        let spec = args::optional_text(given.spec, "device.spec")?;
        let mut device = match (given.signer.as_ref(), spec, given.software_key != 0) {
            (Some(signer), None, false) => NewDevice::own(Box::new(signer.clone())),
            (None, Some(spec), false) => NewDevice::spec(spec),
            (None, None, true) => NewDevice::software(),
            _ => return Err(Failure::value("device needs one of signer, spec and software_key.")),
        };
        if !given.public_key.data.is_null() {
            return Err(Failure::value("A journal asks the device for its public_key."));
        }
        device.key_id = args::optional_parsed(given.key_id, "device.key_id")?;
        device.provider = args::optional_parsed(given.provider, "device.provider")?;
        device.trial = given.trial != 0;
        if let Some(file) = given.certificates.optional("device.certificates")? {
            device.certificates = tillseal_core::crypto::Certificate::from_file(file)?;
        }
        Ok(device)
    }
}
