//! The export of a register whose receipts lie in the till's own database.

use tillseal_core::rksv::register::Device;
use tillseal_core::rksv::{ExportWriter, Receipt};

/// Writes an export piece by piece, and begins a group wherever the certificate changes.
pub struct Exporter {
    certified: Vec<Device>,
    writer: ExportWriter,
    /// Which of `certified` the present group belongs to. None before the first group.
    group: Option<Option<usize>>,
}

impl Exporter {
    /// `devices` are all that have ever signed, the retired ones too.
    pub fn new(devices: impl IntoIterator<Item = Device>) -> Self {
        let certified = devices.into_iter().filter(|it| it.certificate().is_some()).collect();
        Self { certified, writer: ExportWriter::new(), group: None }
    }

    /// The text for the next receipt of the chain. A damaged one is written as it is, for the audit to
    /// report.
    #[must_use]
    pub fn add(&mut self, jws: &str) -> String {
        let owner = match jws.parse::<Receipt>() {
            Ok(it) => self.certified.iter().position(|own| *own.serial() == it.fields().serial),
            Err(_) => self.group.flatten(),
        };
        let mut text = String::new();
        if self.group.replace(owner) != Some(owner) {
            let device = owner.map(|index| &self.certified[index]);
            let issuers = device.map_or(&[][..], Device::issuers);
            text = self.writer.begin_group(device.and_then(Device::certificate), issuers);
        }
        text + &self.writer.add_jws(jws)
    }

    /// The end of the file.
    #[must_use]
    pub fn finish(self) -> String {
        self.writer.finish()
    }
}
