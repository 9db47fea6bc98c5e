//! `init`, `import`, `add-signer` and `retire-signer`.

use std::path::{Path, PathBuf};

use tillseal_core::crypto::Certificate;
use tillseal_core::report::{Language, money, printable};
use tillseal_core::rksv::register::Device;
use tillseal_host::journal::{DeviceStatus, Journal, KeyStorage, NewDevice, Setup, Status};

use super::args::{AddSigner, CounterArgs, DeviceArgs, Import, Init, RetireSigner};
use super::receipt::Printer;
use super::status::{describe_device, registration};
use super::{Outcome, access, in_journal, parse};
use crate::args::KeyArgs;
use crate::console::Console;
use crate::outcome::{Failure, about};

pub(super) fn init(args: &Init, console: &Console) -> Outcome {
    let (path, language) = (&args.journal, console.style.language);
    let mut setup = setup(path, new_device(&args.device, &args.cert)?, &args.counter)?;
    if let Some(file) = &args.counter.aes_key_file {
        setup.aes_key = access::aes_key(file)?;
    }
    setup.start_receipt_id = args.receipt_id.as_deref().map(parse).transpose()?;
    let printer = Printer::open(&args.output, &[path])?;
    let options = access::options(args.device.secret_file.as_deref(), console);
    let (journal, start) =
        Journal::create(path, parse(&args.id)?, setup, options).map_err(in_journal(path))?;
    let (text, members) = registration(&journal, language).map_err(in_journal(path))?;
    let status = journal.status().map_err(in_journal(path))?;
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
    let key_args =
        KeyArgs { keys: args.keys.clone(), aes_key_file: args.counter.aes_key_file.clone() };
    let keys = crate::keys::load(&key_args, &args.cert)?;
    if key_args.keys.is_none() && key_args.aes_key_file.is_none() {
        return Err(Failure::usage(
            "import needs the register's AES key: pass --aes-key-file or --keys.",
            "import braucht den AES-Schlüssel der Kasse: Geben Sie --aes-key-file oder --keys an.",
        ));
    }
    if args.device.signer.is_none() && args.device.closed.is_none() && !args.trial {
        return Err(Failure::usage(
            "import needs the device that signs from now on: pass --signer, --closed or --trial.",
            "import braucht die Einheit, die ab jetzt signiert: Geben Sie --signer, --closed oder --trial an.",
        ));
    }
    let mut setup = setup(path, new_device(&args.device, &args.signer_cert)?, &args.counter)?;
    setup.device.trial = args.trial;
    setup.aes_key =
        keys.require_aes_key().cloned().map_err(|error| match &args.counter.aes_key_file {
            Some(file) => about(file)(error),
            None => Failure::Content(error),
        })?;
    let options = access::options(args.device.secret_file.as_deref(), console);
    let (journal, audited) =
        Journal::import(path, &args.export, &keys, args.accept_faults, setup, options)
            .map_err(in_journal(path))?;
    let status = journal.status().map_err(in_journal(path))?;
    let (id, count) = (printable(status.state.register_id().as_str()), audited.report.receipts);
    let total = money(status.state.total_cents(), language);
    if status.state.is_closed() {
        return console.print(&language.pick(
            format!("Took over the register \"{id}\". Receipts: {count}; counter: {total}. It has made its closing receipt, and only exports.\n"),
            format!("Kasse \"{id}\" übernommen. Belege: {count}; Umsatzzähler: {total}. Sie hat ihren Schlussbeleg erstellt und exportiert nur noch.\n"),
        ));
    }
    let devices: String =
        status.devices.iter().map(|device| describe_device(&device.device, language)).collect();
    let (english, german) = match status.state.is_trial() {
        true => ("is for a trial only", "ist nur ein Versuch"),
        false => ("must be registered in FinanzOnline", "muss in FinanzOnline registriert sein"),
    };
    console.print(&language.pick(
        format!("Took over the register \"{id}\". Receipts: {count}; counter: {total}. The old software must make no more receipts.\nIt now signs with {devices}, which {english}.\n"),
        format!("Kasse \"{id}\" übernommen. Belege: {count}; Umsatzzähler: {total}. Die alte Software darf keine Belege mehr erstellen.\nSie signiert nun mit {devices}; das {german}.\n"),
    ))?;
    remark_on(status.devices.first(), &args.device, console);
    Ok(())
}

pub(super) fn add_signer(args: &AddSigner, console: &Console) -> Outcome {
    let (path, language) = (&args.journal, console.style.language);
    if args.device.signer.is_none() && args.device.closed.is_none() {
        return Err(Failure::usage(
            "add-signer needs --signer or --closed.",
            "add-signer braucht --signer oder --closed.",
        ));
    }
    let journal = access::open(
        path,
        args.aes_key_file.as_deref(),
        args.device.secret_file.as_deref(),
        console,
    )?;
    let added = journal
        .add_device(new_device(&args.device, &args.cert)?, args.replace)
        .map_err(in_journal(path))?;
    let device = describe_device(&added, language);
    let status = journal.status().map_err(in_journal(path))?;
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
    console.print(&format!("{added_text}{remark}\n{}", duties_of_devices(&status, language)))?;
    let own = status.devices.iter().find(|it| it.device.serial() == added.serial());
    remark_on(own, &args.device, console);
    Ok(())
}

pub(super) fn retire_signer(args: &RetireSigner, console: &Console) -> Outcome {
    let (path, serial) = (&args.journal, parse(&args.serial)?);
    let journal = access::open(path, args.aes_key_file.as_deref(), None, console)?;
    let status = journal.retire_device(&serial).and_then(|()| journal.status());
    let language = console.style.language;
    let duties = duties_of_devices(&status.map_err(in_journal(path))?, language);
    console.print(&language.pick(
        format!("Retired {serial}.\n{duties}"),
        format!("{serial} außer Betrieb genommen.\n{duties}"),
    ))
}

fn duties_of_devices(status: &Status, language: Language) -> String {
    let duties = status.due.iter().filter(|duty| duty.device().is_some());
    duties.map(|duty| duty.message(language) + "\n").collect()
}

fn new_device(args: &DeviceArgs, certificates: &[PathBuf]) -> Result<NewDevice, Failure> {
    let mut device = args.signer.as_deref().map_or_else(NewDevice::software, NewDevice::spec);
    device.key_id = args.closed.as_deref().map(parse).transpose()?;
    let provider = args
        .provider
        .as_ref()
        .map(|id| format!("R1-{}", id.to_uppercase().trim_start_matches("R1-")));
    device.provider = provider.as_deref().map(parse).transpose()?;
    for path in certificates {
        let file = tillseal_host::read(path).map_err(about(path))?;
        device.certificates.extend(Certificate::from_file(&file).map_err(about(path))?);
    }
    Ok(device)
}

fn setup(journal: &Path, device: NewDevice, args: &CounterArgs) -> Result<Setup, Failure> {
    let mut setup = Setup::new(device).map_err(in_journal(journal))?;
    setup.counter_bytes = args.counter_bytes;
    if let Some(path) = args.aes_key_file.as_ref().filter(|_| args.aes_key_outside) {
        setup.key_storage = KeyStorage::File(path.clone());
    }
    Ok(setup)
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
