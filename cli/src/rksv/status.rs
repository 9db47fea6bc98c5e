//! `status` and `acknowledge`.

use serde_json::{Value, json};
use tillseal_core::report::{Language, money};
use tillseal_core::rksv::LocalTime;
use tillseal_core::rksv::register::Device;
use tillseal_host::journal::{self, DeviceStatus, Journal, JournalError, Standing};

use super::args::{Status, Target};
use super::receipt::{due_json, facts};
use super::{Outcome, access, in_journal};
use crate::console::Console;

pub(super) fn status(args: &Status, console: &Console) -> Outcome {
    let (path, language) = (&args.journal, console.style.language);
    let journal = access::open(path, args.aes_key_file.as_deref(), None, console)?;
    let (text, members) = if args.registration {
        registration(&journal, language).map_err(in_journal(path))?
    } else {
        let status = journal.status().map_err(in_journal(path))?;
        let mut text = text(&status, language);
        let refusal = journal.refusal().map_err(in_journal(path))?.filter(|_| !status.is_backup);
        text.extend(refusal.map(|refusal| format!("\n{}\n", refusal.message(language))));
        (text, members(&status, language))
    };
    if args.json { console.print_json(&members) } else { console.print(&text) }
}

pub(super) fn acknowledge(args: &Target, console: &Console) -> Outcome {
    access::open(&args.journal, None, None, console)?
        .acknowledge()
        .map_err(in_journal(&args.journal))?;
    console.print(console.style.language.pick(
        "Noted: the yearly receipts are checked, and the outages reported.\n",
        "Vermerkt: Die Jahresbelege sind geprüft und die Ausfälle gemeldet.\n",
    ))
}

fn provider(device: &Device) -> String {
    format!("{}{}", device.algorithm().country(), device.algorithm().provider())
}

pub(super) fn describe_device(device: &Device, language: Language) -> String {
    format!("{} ({} {})", device.serial(), language.pick("provider", "Anbieter"), provider(device))
}

/// What the owner enters in FinanzOnline, as text and as JSON.
pub(super) fn registration(
    journal: &Journal,
    language: Language,
) -> Result<(String, Value), JournalError> {
    let say = |english, german| language.pick(english, german);
    let (status, key) = (journal.status()?, journal.aes_key()?);
    let devices: Vec<&Device> = status.devices.iter().map(|status| &status.device).collect();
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
    });
    let title = say(
        "Enter this in FinanzOnline, and keep the AES key secret:",
        "Tragen Sie das in FinanzOnline ein und halten Sie den AES-Schlüssel geheim:",
    );
    Ok((facts(title, &lines), members))
}

fn text(
    journal::Status { state, is_backup, standing, devices, due, .. }: &journal::Status,
    language: Language,
) -> String {
    let say = |english, german| language.pick(english, german);
    let clock = |time: Option<LocalTime>| {
        time.map(|time| time.to_string().replace('T', " ")).unwrap_or_default()
    };
    let condition = match state.outage_since() {
        _ if *is_backup => {
            say("a backup, which only exports", "eine Sicherung, die nur exportiert").into()
        }
        _ if state.is_closed() => say("closed", "geschlossen").into(),
        _ if *standing != Standing::Ready => say("signs nothing", "signiert nichts").into(),
        Some(since) => {
            format!("{} {}", say("unsigned since", "unsigniert seit"), clock(Some(since)))
        }
        None => say("in service", "in Betrieb").into(),
    };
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
        lines.extend(
            status
                .failure_message(language)
                .map(|message| (say("  Last failure", "  Letzter Fehler"), message.into())),
        );
    }
    lines.extend(due.iter().map(|duty| (say("Due", "Fällig"), duty.message(language))));
    lines.extend(due.is_empty().then(|| (say("Due", "Fällig"), say("nothing", "nichts").into())));
    facts(&format!("{} \"{}\": {condition}", say("Register", "Kasse"), state.register_id()), &lines)
}

/// A total beyond 64 bits is a string, since `serde_json::Value` holds no larger number.
fn members(
    journal::Status { state, is_backup, standing, devices, due, .. }: &journal::Status,
    language: Language,
) -> Value {
    let device = |status: &DeviceStatus| {
        let failure = status.failure_code().map(|code| json!({"code": code, "fault": status.has_fault(), "message": status.failure_message(language)}));
        json!({"serial": status.device.serial().as_str(), "provider": provider(&status.device), "spec": status.spec, "failure": failure})
    };
    let total = state.total_cents();
    json!({
        "register_id": state.register_id().as_str(),
        "receipts": state.receipts(),
        "turnover_cents": i64::try_from(total).map_or_else(|_| json!(total.to_string()), Value::from),
        "last_time": state.last_time(),
        "aes_key_checksum": state.aes_key_checksum(),
        "outage_since": state.outage_since(),
        "closed": state.is_closed(),
        "backup": is_backup,
        "standing": standing.as_str(),
        "devices": devices.iter().map(device).collect::<Value>(),
        "due": due_json(due, language),
    })
}
