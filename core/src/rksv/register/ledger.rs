//! What FinanzOnline has yet to hear of a register, in the order in which it must hear it. An entry
//! leaves the ledger when it is settled.

use alloc::collections::BTreeSet;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use data_encoding::BASE64;

use super::{Device, DeviceKind, Duty};
use crate::rksv::time::REPORTABLE_SECONDS;
use crate::rksv::{LocalTime, Receipt};

/// What is known of an entry's way to FinanzOnline.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) enum Progress {
    #[default]
    Unsent,
    /// It arose under other software, so the owner has probably seen to it. It is not shown as due.
    Presumed,
    /// A later state of the register may have sent it, and that state is lost.
    Unknown,
    /// It was about to be sent, and no answer has said what became of it.
    Sent,
    /// With this return code.
    Refused(String),
    /// Only test mode keeps this, since the real duty remains.
    Done,
}

impl Progress {
    fn is_unsent(&self) -> bool {
        *self == Self::Unsent
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Entry {
    pub duty: Duty,
    pub at: LocalTime,
    pub content: Option<Content>,
    pub production: Progress,
    pub test: Progress,
}

/// What the message needs beyond the duty, so that the state alone is enough to send it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Content {
    /// A QR text.
    Receipt(String),
    Certified {
        kind: DeviceKind,
        provider: String,
    },
    /// A closed system's key, as base64 of DER.
    Key {
        kind: DeviceKind,
        public_key: String,
    },
    /// The device was down when it was retired.
    BeyondRepair,
}

impl Content {
    fn of(device: &Device, kind: DeviceKind) -> Self {
        let algorithm = device.algorithm();
        if algorithm.is_closed() {
            return Self::Key { kind, public_key: BASE64.encode(device.public_key().der()) };
        }
        Self::Certified { kind, provider: algorithm.to_string().replace("R1-", "") }
    }
}

impl Entry {
    pub(super) fn new(duty: Duty, at: LocalTime, production: Progress) -> Self {
        Self { duty, at, content: None, production, test: Progress::Unsent }
    }

    /// It is of the receipt's own time, or else of `now`.
    pub(super) fn of_yearly(
        year: i16,
        receipt_id: String,
        text: Option<String>,
        now: LocalTime,
    ) -> Self {
        let duty = Duty::CheckYearlyReceipt { year, receipt_id };
        let entry = Self::new(duty, now, Progress::Unsent);
        let entry = Self { content: text.map(Content::Receipt), ..entry };
        Self { at: entry.receipt().map_or(now, |receipt| receipt.fields().time), ..entry }
    }

    /// The receipt that is to be checked.
    pub(crate) fn receipt(&self) -> Option<Receipt> {
        let Some(Content::Receipt(text)) = &self.content else { return None };
        text.parse().ok()
    }

    /// Registrations come first and the closing last. All else goes by its time.
    fn place(&self) -> (u8, LocalTime) {
        let rank = match self.duty {
            Duty::RegisterDevice { .. } => 0,
            Duty::RegisterRegister { .. } => 1,
            Duty::CheckStartReceipt { .. } => 2,
            Duty::ReportClosing { .. } => 4,
            _ => 3,
        };
        (rank, self.at)
    }
}

/// A device that did not sign when it was last asked.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Down {
    pub device: String,
    pub since: LocalTime,
    /// The outage has passed 48 hours and got its entry, so its end will need one too.
    pub is_entered: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Ledger {
    pub entries: Vec<Entry>,
    pub(super) down: Vec<Down>,
    /// The devices that have had their entry.
    pub(super) devices: BTreeSet<String>,
    /// Those that signed under other software. None stands for those that it is first told of.
    pub(super) earlier_devices: Option<Vec<String>>,
    /// Test devices in a real register, of which FinanzOnline must hear nothing.
    pub(super) trial_devices: BTreeSet<String>,
    pub(super) old_cards: BTreeSet<String>,
    /// None until it has seen a device.
    pub is_trial: Option<bool>,
    /// The mark of a password that FinanzOnline has refused.
    pub refused_login: Option<String>,
}

impl Ledger {
    pub(super) fn add(&mut self, entry: Entry) {
        if entry.duty.device().is_none_or(|device| !self.trial_devices.contains(device)) {
            self.entries.push(entry);
            self.sort();
        }
    }

    pub(super) fn sort(&mut self) {
        self.entries.sort_by_key(Entry::place);
    }

    /// Whether there was one.
    pub(super) fn take_yearly(&mut self, of: i16) -> bool {
        let before = self.entries.len();
        self.entries
            .retain(|it| !matches!(it.duty, Duty::CheckYearlyReceipt { year, .. } if year == of));
        self.entries.len() < before
    }

    /// The register's two entries. Without its start receipt, it began under other software.
    pub(super) fn begin(&mut self, start: Option<&Receipt>, since: LocalTime) {
        let progress = if start.is_some() { Progress::Unsent } else { Progress::Presumed };
        self.add(Entry::new(Duty::RegisterRegister { since }, since, progress.clone()));
        let receipt_id = start.map(|it| it.fields().receipt_id.to_string()).unwrap_or_default();
        let check = Entry::new(Duty::CheckStartReceipt { receipt_id, since }, since, progress);
        self.add(Entry { content: start.map(|it| Content::Receipt(it.to_qr())), ..check });
    }

    /// Only the first word on a device counts.
    pub(super) fn meet<'a>(
        &mut self,
        devices: impl IntoIterator<Item = (&'a Device, DeviceKind)>,
        since: LocalTime,
    ) {
        for (device, kind) in devices {
            let serial = device.serial().to_string();
            if !self.devices.insert(serial.clone()) {
                continue;
            }
            if !*self.is_trial.get_or_insert_with(|| device.is_trial()) && device.is_trial() {
                self.trial_devices.insert(serial.clone());
            }
            let is_old = self.earlier_devices.as_ref().is_none_or(|all| all.contains(&serial));
            let progress = if is_old { Progress::Presumed } else { Progress::Unsent };
            let entry = Entry::new(Duty::RegisterDevice { device: serial, since }, since, progress);
            self.add(Entry { content: Some(Content::of(device, kind)), ..entry });
        }
        if !self.devices.is_empty() {
            self.earlier_devices.get_or_insert_default();
        }
    }

    pub(super) fn has_failed(&mut self, device: &str, since: LocalTime) {
        match self.down.iter().any(|down| down.device == device) {
            true => {}
            false if self.name_outage(None, device) => {}
            false => self.down.push(Down { device: device.into(), since, is_entered: false }),
        }
    }

    pub(super) fn has_signed(&mut self, device: &str, time: LocalTime) {
        self.enter_long_outages(time.unix_seconds());
        let is_over = |down: &mut Down| down.device == device || down.device.is_empty();
        let ended: Vec<Down> = self.down.extract_if(.., is_over).collect();
        for Down { device, since: began, .. } in ended.into_iter().filter(|down| down.is_entered) {
            let since = time.max(began);
            for entry in &mut self.entries {
                if let Duty::ReportOutage { device: its, from, until } = &mut entry.duty
                    && (&*its, *from) == (&device, began)
                {
                    *until = Some(since);
                }
            }
            self.add(Entry::new(Duty::ReportOutageEnd { device, since }, since, Progress::Unsent));
        }
    }

    /// A spare is asked only when the devices before it fail. So once one of those signs, a short
    /// failure of the spare says nothing about the days that follow.
    pub(super) fn was_not_asked(&mut self, device: &str) {
        self.down.retain(|down| down.is_entered || down.device != device);
    }

    pub(super) fn enter_long_outages(&mut self, now: i64) {
        for index in 0..self.down.len() {
            let Down { device, since: from, is_entered } = self.down[index].clone();
            if !is_entered && now.saturating_sub(from.unix_seconds()) > REPORTABLE_SECONDS {
                self.down[index].is_entered = true;
                let duty = Duty::ReportOutage { device, from, until: None };
                self.add(Entry::new(duty, from, Progress::Unsent));
            }
        }
    }

    /// Gives its device to the outage without one that `began` then, or else to the one that lasts.
    pub(super) fn name_outage(&mut self, began: Option<LocalTime>, name: &str) -> bool {
        let lasting = self.down.iter_mut().find(|down| down.device.is_empty());
        let Some(began) = began.or(lasting.as_ref().map(|down| down.since)) else { return false };
        if let Some(down) = lasting.filter(|down| down.since == began) {
            down.device = name.into();
        }
        let unnamed =
            self.entries.iter_mut().filter(|it| it.at >= began && it.duty.device().is_none());
        for entry in unnamed {
            match &mut entry.duty {
                Duty::ReportOutage { device, from, .. } if *from == began => *device = name.into(),
                Duty::ReportOutageEnd { device, .. } => {
                    *device = name.into();
                    break;
                }
                _ => {}
            }
        }
        true
    }

    pub(super) fn retire(&mut self, device: &str, since: LocalTime) {
        self.enter_long_outages(since.unix_seconds());
        let was_down = self.down.iter().any(|down| down.device == device && down.is_entered);
        self.down.retain(|down| down.device != device);
        self.old_cards.remove(device);
        if self.devices.contains(device) || self.earlier_devices.is_none() {
            let duty = Duty::ReportRetirement { device: device.into(), since };
            let entry = Entry::new(duty, since, Progress::Unsent);
            self.add(Entry { content: was_down.then_some(Content::BeyondRepair), ..entry });
        }
    }

    /// A register that has been running for long is never registered just to be closed.
    pub(super) fn close(&mut self, since: LocalTime, progress: Progress) {
        self.down.clear();
        self.entries.retain(|entry| entry.production != Progress::Presumed);
        self.add(Entry::new(Duty::ReportClosing { since }, since, progress));
    }

    pub(super) fn lose_track(&mut self) {
        let all = self.entries.iter_mut().flat_map(|it| [&mut it.production, &mut it.test]);
        all.filter(|progress| progress.is_unsent()).for_each(|it| *it = Progress::Unknown);
    }
}
