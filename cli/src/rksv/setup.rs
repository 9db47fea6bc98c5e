//! `init`, `import`, `add-signer` and `retire-signer`.

use tillseal_bridge::journal::{Handle, NewJournal};
use tillseal_core::rksv::register::Device;
use tillseal_host::journal::{DeviceStatus, Journal, KeyStorage, NewDevice, Status};

use super::args::{AddSigner, CounterArgs, DeviceArgs, Import, Init, RetireSigner};
use super::opening::{self, options};
use super::receipt::Printer;
use super::status::{describe_device, members, registration};
use crate::prelude::*;

pub(super) fn init(args: &Init, console: &Console) -> Outcome {
    let (path, language) = (&args.journal, console.style.language);
    let mut new = new_journal(new_device(&args.device, &args.cert)?, &args.counter);
    new.start_receipt_id = parse(&args.receipt_id)?;
    let options =
        options(args.counter.aes_key_file.as_deref(), args.device.secret_file.as_deref(), console)?;
    let printer = Printer::open(&args.output, &[path])?;
    let (journal, start) = Handle::create(path, args.id.parse()?, new, options)?;
    let (text, members) = registration(&journal, language)?;
    let status = journal.with(Journal::status)?;
    let next = match status.state.is_trial() {
        true => "",
        false => language.pick(
            "Then check the start receipt with the BMF Belegcheck app, and keep it. You have a week.\nOr let tillseal rksv finanzonline do all of that.\n",
            "Prüfen Sie dann den Startbeleg mit der App BMF Belegcheck und bewahren Sie ihn auf. Sie haben eine Woche Zeit.\nOder lassen Sie all das von tillseal rksv finanzonline erledigen.\n",
        ),
    };
    printer.print(&start, Some((format!("{text}{next}\n"), members)), console)?;
    remark_on(status.devices.first(), &args.device, console);
    Ok(())
}

pub(super) fn import(args: &Import, console: &Console) -> Outcome {
    let (path, language) = (&args.journal, console.style.language);
    let (container, aes_key_file) = (args.keys.as_slice(), args.counter.aes_key_file.as_slice());
    let keys = keys::load([container, &args.cert, aes_key_file, &[]])?;
    if container.is_empty() && aes_key_file.is_empty() {
        return Err(usage(says::NO_AES_KEY.issue()));
    }
    if args.device.signer.is_none() && args.device.closed.is_none() && !args.trial {
        return Err(usage(says::NO_SIGNER.issue()));
    }
    let mut new = new_journal(new_device(&args.device, &args.signer_cert)?, &args.counter);
    new.device.trial = args.trial;
    let options = options(None, args.device.secret_file.as_deref(), console)?;
    let (journal, audited) =
        Handle::import(path, &args.export, &keys, args.accept_faults, new, options)?;
    let status = journal.with(Journal::status)?;
    let (id, count) = (printable(status.state.register_id().as_str()), audited.report.receipts);
    let total = money(status.state.total_cents(), language);
    if status.state.is_closed() {
        let text = language.pick(
            format!("Took over the register \"{id}\". Receipts: {count}; counter: {total}. It has made its closing receipt, and only exports.\n"),
            format!("Kasse \"{id}\" übernommen. Belege: {count}; Umsatzzähler: {total}. Sie hat ihren Schlussbeleg erstellt und exportiert nur noch.\n"),
        );
        return console.show(&text, members(&status, console));
    }
    let devices: String =
        status.devices.iter().map(|device| describe_device(&device.device, language)).collect();
    let (english, german) = match status.state.is_trial() {
        true => ("is for a trial only", "ist nur ein Versuch"),
        false => ("must be registered in FinanzOnline", "muss in FinanzOnline registriert sein"),
    };
    let text = language.pick(
        format!("Took over the register \"{id}\". Receipts: {count}; counter: {total}. The old software must make no more receipts.\nIt now signs with {devices}, which {english}.\n"),
        format!("Kasse \"{id}\" übernommen. Belege: {count}; Umsatzzähler: {total}. Die alte Software darf keine Belege mehr erstellen.\nSie signiert nun mit {devices}; das {german}.\n"),
    );
    console.show(&text, members(&status, console))?;
    remark_on(status.devices.first(), &args.device, console);
    Ok(())
}

pub(super) fn add_signer(args: &AddSigner, console: &Console) -> Outcome {
    let (path, language) = (&args.journal, console.style.language);
    if args.device.signer.is_none() && args.device.closed.is_none() {
        return Err(usage(says::NO_SIGNER.issue()));
    }
    let options =
        options(args.aes_key_file.as_deref(), args.device.secret_file.as_deref(), console)?;
    let journal = Handle::at(path, |path| Journal::open(path, options))?;
    let new = new_device(&args.device, &args.cert)?;
    let (added, status) =
        journal.with(|it| Ok((it.add_device(new, args.replace)?, it.status()?)))?;
    let device = describe_device(&added, language);
    let remark = match (added.is_trial(), status.state.is_trial()) {
        (true, _) => language.pick(
            " It is for a trial only: its certificate is for tests, or lacks the owner's OID.",
            " Das ist nur ein Versuch: Das Zertifikat ist für Tests oder hat keine OID des Inhabers.",
        ),
        (_, true) => language.pick(
            " The register stays a trial, since it began as one. For real sales, start a new one.",
            " Die Kasse bleibt ein Versuch, da sie als solcher begann. Starten Sie für echte Umsätze eine neue.",
        ),
        _ => "",
    };
    let added_text = language.pick(format!("Added {device}."), format!("{device} hinzugefügt."));
    let mut members = members(&status, console);
    members["added"] = json!(added.serial().as_str());
    console.show(
        &format!("{added_text}{remark}\n{}", duties_of_devices(&status, language)),
        members,
    )?;
    let own = status.devices.iter().find(|it| it.device.serial() == added.serial());
    remark_on(own, &args.device, console);
    Ok(())
}

pub(super) fn retire_signer(args: &RetireSigner, console: &Console) -> Outcome {
    let serial = args.serial.parse()?;
    let journal = opening::open(&args.journal, args.aes_key_file.as_deref(), console)?;
    let status = journal.with(|it| it.retire_device(&serial).and_then(|()| it.status()))?;
    let duties = duties_of_devices(&status, console.style.language);
    let text = console.pick(
        format!("Retired {serial}.\n{duties}"),
        format!("{serial} außer Betrieb genommen.\n{duties}"),
    );
    console.show(&text, members(&status, console))
}

fn duties_of_devices(status: &Status, language: Language) -> String {
    let duties = status.due.iter().filter(|duty| duty.device().is_some());
    duties.map(|duty| duty.message(language) + "\n").collect()
}

fn new_device(args: &DeviceArgs, certificates: &[PathBuf]) -> Result<NewDevice> {
    let mut device = args.signer.as_deref().map_or_else(NewDevice::software, NewDevice::spec);
    device.key_id = parse(&args.closed)?;
    let provider = args
        .provider
        .as_ref()
        .map(|id| format!("R1-{}", id.to_uppercase().trim_start_matches("R1-")));
    device.provider = parse(&provider)?;
    device.certificates = keys::certificates(certificates)?;
    Ok(device)
}

fn new_journal(device: NewDevice, args: &CounterArgs) -> NewJournal {
    let outside = args.aes_key_file.clone().filter(|_| args.aes_key_outside);
    let key_storage = outside.map_or(KeyStorage::Journal, KeyStorage::File);
    NewJournal {
        device,
        key_storage,
        counter_bytes: Some(args.counter_bytes),
        start_receipt_id: None,
    }
}

/// What the owner should know about the device that was just registered.
fn remark_on(status: Option<&DeviceStatus>, args: &DeviceArgs, console: &Console) {
    let (language, device) = (console.style.language, status.map(|status| &status.device));
    status.and_then(|it| it.warning(language)).iter().for_each(|warning| console.warn(warning));
    if args.signer.as_ref().is_none_or(|spec| Path::new(spec).is_file()) {
        console.warn(language.pick(
            "The register signs with a software key, which is for trials and closed systems only.",
            "Die Kasse signiert mit einem Software-Schlüssel; der ist nur für Tests und geschlossene Systeme gedacht.",
        ));
    }
    let lacks_issuers = |device: &Device| {
        device.issuers().is_empty()
            && device.certificate().is_some_and(|own| own.issuer() != own.subject())
    };
    if device.is_some_and(lacks_issuers) {
        console.warn(language.pick(
            "An export should list the certificate's issuers. Get them from the provider, and pass them to add-signer with the same --signer and --cert.",
            "Ein Export soll die Aussteller des Zertifikats nennen. Besorgen Sie sie beim Anbieter und übergeben Sie sie an add-signer, mit demselben --signer und --cert.",
        ));
    }
}
