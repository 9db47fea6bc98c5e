//! `status` and `acknowledge`.

mod overview;

use tillseal_core::rksv::LocalTime;
use tillseal_core::rksv::register::Device;
use tillseal_host::journal::{self, DeviceStatus, Journal, Standing, StoredAnswer};

use super::args::{Acknowledge, Status};
use super::opening::{self, Opened};
use super::receipt::due_json;
use crate::outcome::Status as Exit;
use crate::prelude::*;

pub(super) fn status(args: &Status, console: &Console) -> Result<Exit> {
    if let [path] = &args.journals[..] {
        return show(path, args, console).map(|()| Exit::Valid);
    }
    let (mut exit, mut all) = (Exit::Valid, Vec::new());
    for path in &args.journals {
        let shown = if console.json || args.registration || args.answers {
            show(path, args, console)
        } else {
            let status = opening::open(path, None, console).and_then(|it| it.with(Journal::status));
            status.map(|status| all.push((path.as_path(), status)))
        };
        exit = shown.map_or_else(|problem| exit.max(console.complain(&problem)), |()| exit);
    }
    if !all.is_empty() {
        console.print(&overview::text(all, console.style.language))?;
    }
    Ok(exit)
}

fn show(path: &Path, args: &Status, console: &Console) -> Outcome {
    let language = console.style.language;
    let journal = opening::open(path, args.aes_key_file.as_deref(), console)?;
    let (text, mut members) = match args {
        Status { registration: true, .. } => registration(&journal, language)?,
        Status { answers: true, .. } => answers(&journal, language)?,
        _ => {
            let (status, refusal) = journal.with(|it| Ok((it.status()?, it.refusal()?)))?;
            let mut text = text(&status, console);
            let refusal = refusal.filter(|_| !status.is_backup);
            text.extend(refusal.map(|refusal| format!("\n{}\n", console.explain(&refusal.into()))));
            (text, members(&status, console))
        }
    };
    members["journal"] = path.to_string_lossy().into();
    console.show(&text, members)
}

fn answers(journal: &Opened, language: Language) -> Result<(String, Value)> {
    let (id, all) =
        journal.with(|it| Ok((it.status()?.state.register_id().clone(), it.answers()?)))?;
    let title = language.pick("Answers of FinanzOnline for", "Antworten von FinanzOnline für");
    let mut text = format!("{title} \"{}\": {}\n", printable(id.as_str()), all.len());
    let mut listed = Vec::new();
    for StoredAnswer { url, proof, .. } in all {
        let time = clock(LocalTime::from_unix_seconds(proof.time));
        let operation = proof.request.split(['<', '>']).nth(1).unwrap_or_default();
        let (mode, duty, code) = (&proof.mode, &proof.duty, &proof.code);
        text +=
            &(printable(&format!("  {time}  {mode}  {url}  {duty}  {operation}  {code}")) + "\n");
        let mut members = json!(proof);
        members["url"] = url.into();
        listed.push(members);
    }
    Ok((text, json!({"register_id": id.as_str(), "answers": listed})))
}

pub(super) fn acknowledge(args: &Acknowledge, console: &Console) -> Outcome {
    let names: Vec<&str> = args.names.iter().map(String::as_str).collect();
    let settled = opening::open(&args.journal, None, console)?.with(|it| match names[..] {
        [] => it.acknowledge().map(Vec::from_iter),
        _ => it.settle(&names),
    })?;
    let settled: Vec<_> = settled.iter().map(|duty| duty.name()).collect();
    let label = console.pick("Noted as met", "Als erledigt vermerkt");
    let text: String =
        settled.iter().map(|name| format!("{label}: {}\n", printable(name))).collect();
    let text = match &*text {
        "" => console.pick(
            "No duty was named, so none was settled. tillseal rksv status lists their names.\n",
            "Es wurde keine Pflicht genannt und daher keine vermerkt. tillseal rksv status nennt ihre Namen.\n",
        ),
        text => text,
    };
    console.show(text, json!({"settled": settled}))
}

fn day(time: Option<LocalTime>) -> String {
    clock(time).chars().take(10).collect()
}

fn condition(status: &journal::Status, language: Language) -> String {
    let say = |english, german| language.pick(english, german);
    let condition = match status.state.outage_since() {
        _ if status.is_backup => {
            say("a backup, which only exports", "eine Sicherung, die nur exportiert").into()
        }
        _ if status.state.is_closed() => say("closed", "geschlossen").into(),
        _ if status.standing != Standing::Ready => say("signs nothing", "signiert nichts").into(),
        Some(since) => {
            format!("{} {}", say("unsigned since", "unsigniert seit"), clock(Some(since)))
        }
        None => say("in service", "in Betrieb").into(),
    };
    condition + if status.state.is_trial() { say(", a trial", ", ein Versuch") } else { "" }
}

fn provider(device: &Device) -> String {
    format!("{}{}", device.algorithm().country(), device.algorithm().provider())
}

pub(super) fn describe_device(device: &Device, language: Language) -> String {
    format!("{} ({} {})", device.serial(), language.pick("provider", "Anbieter"), provider(device))
}

/// What the owner enters in FinanzOnline, as text and as JSON.
pub(super) fn registration(journal: &Opened, language: Language) -> Result<(String, Value)> {
    let say = |english, german| language.pick(english, german);
    let (status, key) = journal.with(|it| Ok((it.status()?, it.aes_key()?)))?;
    let devices: Vec<&Device> = status
        .devices
        .iter()
        .map(|status| &status.device)
        .filter(|it| status.state.is_trial() || !it.is_trial())
        .collect();
    let mut lines = vec![
        (say("Register id", "Kassen-ID"), status.state.register_id().to_string()),
        (say("AES key", "AES-Schlüssel"), key.to_base64().to_string()),
        (say("Its checksum", "Sein Prüfwert"), key.checksum()),
    ];
    let mut listed = Vec::new();
    for device in devices {
        let public_key = data_encoding::BASE64.encode(device.public_key().der());
        lines.push((say("Provider", "Anbieter (VDA)"), device.algorithm().describe_provider()));
        match device.certificate() {
            Some(_) => lines.push((
                say("Certificate serial (hex)", "Zertifikat-Seriennummer (hex)"),
                device.serial().to_string(),
            )),
            None => lines.extend([
                (say("Key id", "Schlüssel-ID"), device.serial().to_string()),
                (say("Public key", "Öffentlicher Schlüssel"), public_key.clone()),
            ]),
        }
        listed.push(json!({"provider": provider(device), "serial": device.serial().as_str(), "public_key": public_key}));
    }
    let members = json!({
        "register_id": status.state.register_id().as_str(),
        "aes_key": *key.to_base64(),
        "aes_key_checksum": key.checksum(),
        "devices": listed,
        "trial": status.state.is_trial(),
    });
    let title = match status.state.is_trial() {
        true => say(
            "This register is a trial: its certificate is for tests, or lacks the owner's OID, so it cannot be registered.",
            "Diese Kasse ist ein Versuch: Ihr Zertifikat ist für Tests oder hat keine OID des Inhabers; sie lässt sich daher nicht registrieren.",
        ),
        false => say(
            "Enter this in FinanzOnline, and keep the AES key secret:",
            "Tragen Sie das in FinanzOnline ein und halten Sie den AES-Schlüssel geheim:",
        ),
    };
    Ok((facts(title, &lines), members))
}

/// Why the device failed last, and what to do.
fn failure(status: &DeviceStatus, console: &Console) -> Option<String> {
    let (language, english) = (console.style.language, status.failure_message(Language::English)?);
    let hint = console.hints.find(status.failure_code()?, english, language).unwrap_or_default();
    Some(format!("{} {hint}", status.failure_message(language)?).trim_end().into())
}

fn text(status: &journal::Status, console: &Console) -> String {
    let language = console.style.language;
    let journal::Status { state, devices, due, now, .. } = status;
    let say = |english, german| language.pick(english, german);
    let condition = condition(status, language);
    let mut lines = vec![
        (say("Receipts", "Belege"), state.receipts().to_string()),
        (say("Last receipt", "Letzter Beleg"), clock(state.last_time())),
        (say("Counter", "Umsatzzähler"), money(state.total_cents(), language)),
        (say("AES checksum", "AES-Prüfwert"), state.aes_key_checksum().into()),
    ];
    for status in devices {
        let reach = match &status.spec {
            Some(spec) => spec,
            None if status.is_software_key => {
                say("software key in the journal", "Software-Schlüssel im Journal")
            }
            None => say("the till's own signer", "eigene Anbindung der Kasse"),
        };
        lines.push((
            say("Signer", "Signatur"),
            format!("{}, {reach}", describe_device(&status.device, language)),
        ));
        lines.push((
            say("  Certificate until", "  Zertifikat bis"),
            day(status.device.valid_until()),
        ));
        lines.extend(
            status.warning(language).map(|warning| (say("  Warning", "  Warnung"), warning)),
        );
        lines.extend(
            failure(status, console).map(|text| (say("  Last failure", "  Letzter Fehler"), text)),
        );
    }
    let copy = state.next_copy().filter(|copy| !due.contains(copy));
    lines.push((say("Next copy by", "Nächste Sicherung"), day(copy.and_then(|it| it.deadline()))));
    for duty in due {
        let label =
            if duty.is_late(*now) { say("Late", "Versäumt") } else { say("Due", "Fällig") };
        lines.push((label, format!("{}: {}", duty.name(), duty.message(language))));
        let refusal = state.refusal_of(duty);
        lines.extend(refusal.map(|code| (say("  Refused with", "  Abgelehnt mit"), code.into())));
    }
    lines.extend(due.is_empty().then(|| (say("Due", "Fällig"), say("nothing", "nichts").into())));
    facts(&format!("{} \"{}\": {condition}", say("Register", "Kasse"), state.register_id()), &lines)
}

pub(super) fn members(status: &journal::Status, console: &Console) -> Value {
    let journal::Status { state, is_backup, standing, devices, due, now, .. } = status;
    let language = console.style.language;
    let device = |status: &DeviceStatus| {
        let failure = status.failure_code().map(|code| json!({"code": code, "fault": status.has_fault(), "message": failure(status, console)}));
        json!({"serial": status.device.serial().as_str(), "provider": provider(&status.device), "spec": status.spec, "failure": failure,
            "trial": status.device.is_trial(), "valid_until": status.device.valid_until(),
            "must_be_replaced": status.must_be_replaced, "warning": status.warning(language)})
    };
    let mut listed = due_json(due, language);
    for (index, duty) in due.iter().enumerate() {
        listed[index]["late"] = duty.is_late(*now).into();
        listed[index]["refused_with"] = state.refusal_of(duty).into();
    }
    json!({
        "register_id": state.register_id().as_str(),
        "receipts": state.receipts(),
        "turnover_cents": cents(state.total_cents()),
        "last_time": state.last_time(),
        "aes_key_checksum": state.aes_key_checksum(),
        "outage_since": state.outage_since(),
        "closed": state.is_closed(),
        "backup": is_backup,
        "standing": standing.as_str(),
        "devices": devices.iter().map(device).collect::<Value>(),
        "trial": state.is_trial(),
        "next_copy_by": state.next_copy().and_then(|copy| copy.deadline()),
        "due": listed,
    })
}
