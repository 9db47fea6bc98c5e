//! `serve`.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use tillseal_core::sicct::{Screen, Unit};
use tillseal_host::sicct::{Identity, Server, ServerEvent, ServerOptions, SicctError, Trust};
use tillseal_host::{card, journal};

use super::args::Serve;
use super::connection::VARIABLE;
use super::keyboard::Keyboard;
use super::tracing;
use crate::prelude::*;

const ADMIN_VARIABLE: &str = "TILLSEAL_SICCT_ADMIN_PASSWORD";
const IDENTITY_FILE: &str = "sicct-terminal.pem";

pub(super) fn run(args: &Serve, console: &Console) -> Outcome {
    let cards = cards(args)?;
    let highest = cards.keys().copied().max().unwrap_or(0);
    let options = options(args, args.slots.unwrap_or(highest.max(2)), console.style.language)?;
    let fingerprint = options.identity.as_ref().map(|own| own.certificate().fingerprint());
    let server = Arc::new(Server::start(options)?);
    cards.iter().try_for_each(|(slot, spec)| server.attach(*slot, spec))?;

    let members = json!({
        "event": "listening", "address": server.address(), "fingerprint": fingerprint,
        "discovery": server.discovery_address(),
    });
    // Scripts read these lines, so they are the same in every language.
    let mut ready = format!("listening on {}\n", server.address());
    ready.extend(fingerprint.map(|digits| format!("fingerprint {digits}\n")));
    ready.extend(server.discovery_address().map(|address| format!("discovery on {address}\n")));
    console.show(&ready, members)?;

    let keyboard = Keyboard { server: server.clone(), cards, console: console.clone() };
    std::thread::spawn(move || keyboard.run());
    while let Some(event) = server.next_event(Duration::MAX) {
        // A full disk under the output is no reason to stop signing.
        report(&event, console).ok();
    }
    Ok(())
}

fn cards(args: &Serve) -> Result<BTreeMap<u8, String>> {
    let mut cards = BTreeMap::new();
    for text in &args.slot {
        let parts =
            text.split_once('=').and_then(|(slot, spec)| Some((slot.parse::<u8>().ok()?, spec)));
        let (slot, spec) = parts
            .filter(|(slot, _)| *slot > 0 && !cards.contains_key(slot))
            .ok_or_else(|| usage(says::SLOT.issue()))?;
        cards.insert(slot, checked(spec)?);
    }
    Ok(cards)
}

/// A reader may be empty, but a file that holds no card is a mistake.
pub(super) fn checked(spec: &str) -> Result<String> {
    let spec = card::absolute_spec(spec)?;
    if spec.starts_with("tim:") || spec.starts_with("emulated:") {
        let mut card = card::open(&spec, Default::default())?;
        card.begin()?;
        card.end();
    }
    Ok(spec)
}

fn options(args: &Serve, slots: u8, language: Language) -> Result<ServerOptions> {
    let mut options = match &args.cert {
        _ if args.plain => ServerOptions::plain(args.listen, slots),
        Some(file) => ServerOptions::tls(
            args.listen,
            slots,
            Identity::from_files(file, args.key.as_ref().unwrap_or(file))?,
        ),
        None => ServerOptions::tls(
            args.listen,
            slots,
            Identity::load_or_generate(&identity_file(), &args.name)?,
        ),
    };
    options.clients = args.client_ca.as_deref().map(Trust::from_file).transpose()?;
    (options.discovery, options.announce) = (args.discovery, args.announce);
    options.pairings.clone_from(&args.pairings);
    options.trace = tracing(args.trace);
    let terminal = &mut options.terminal;
    terminal.language = language;
    terminal.names.push((Unit::TERMINAL, args.name.clone()));
    terminal.idle_text.clone_from(&args.name);
    terminal.pairing_required = args.pairings.is_some();
    if let Some(file) = &args.firmware_cert {
        let key = Trust::from_file(file)?.issuers.first().and_then(|signer| signer.public_key());
        let other = || tillseal_host::Error::Read(std::io::Error::other("its key is not on P-256"));
        terminal.firmware_key = Some(key.ok_or_else(other).map_err(in_file(file))?);
    }
    let user = secrets::stored("--password-file", args.password_file.as_deref(), VARIABLE)?;
    let admin = secrets::stored(
        "--admin-password-file",
        args.admin_password_file.as_deref(),
        ADMIN_VARIABLE,
    )?;
    options
        .set_passwords(user.as_deref().map(String::as_str), admin.as_deref().map(String::as_str))?;
    Ok(options)
}

/// Beside the folder for refused PINs, in the user's folder for state.
fn identity_file() -> PathBuf {
    journal::pin_folder(Path::new(IDENTITY_FILE)).with_file_name(IDENTITY_FILE)
}

fn report(event: &ServerEvent, console: &Console) -> Outcome {
    let language = console.style.language;
    let slot = |slot: &u8, change: &str| {
        let members = json!({"event": format!("card_{change}"), "slot": slot});
        (format!("slot {slot}: card {change}"), members)
    };
    let (line, members) = match event {
        ServerEvent::Display(screen) => (
            display(screen),
            json!({
                "event": "display", "text": screen.text, "entry": screen.entry, "secure": screen.secure,
                "awaits_keys": screen.awaits_keys,
            }),
        ),
        ServerEvent::Beep => ("beep".into(), json!({"event": "beep"})),
        ServerEvent::CardInserted(number) => slot(number, "inserted"),
        ServerEvent::CardRemoved(number) => slot(number, "removed"),
        ServerEvent::Renamed(unit, name) => (
            format!("{unit}: named {name}"),
            json!({"event": "renamed", "unit": unit.number(), "name": name}),
        ),
        ServerEvent::Firmware(image) => (
            format!("firmware: version {}, {} bytes", image.version, image.payload.len()),
            json!({"event": "firmware", "version": image.version, "bytes": image.payload.len()}),
        ),
        ServerEvent::Dismissed(client, reason) => {
            console.warn(&format!("{client}: {}", dismissal(reason, language)));
            return Ok(());
        }
        ServerEvent::Trouble(error) => {
            console.warn(&console.explain(&error.problem()));
            return Ok(());
        }
        _ => return Ok(()),
    };
    console.show(&(printable(&line) + "\n"), members)
}

/// The errors about certificates give their advice to a client.
fn dismissal(reason: &SicctError, language: Language) -> String {
    match reason {
        SicctError::Untrusted { fingerprint, reason, .. } => language.pick(
            format!("The client's certificate {fingerprint} is not trusted: {reason}."),
            format!("Dem Zertifikat {fingerprint} des Clients wird nicht vertraut: {reason}."),
        ),
        SicctError::CertificateRefused => language
            .pick(
                "The client does not trust this terminal's certificate.",
                "Der Client vertraut dem Zertifikat dieses Terminals nicht.",
            )
            .into(),
        other => other.message(language),
    }
}

/// The state comes before the text, where no client can imitate it (SICCT 7.6).
fn display(screen: &Screen) -> String {
    let state = match screen {
        Screen { secure: true, .. } => " [secure PIN entry]",
        Screen { awaits_keys: true, .. } => " [awaiting keys]",
        _ => "",
    };
    let lines: Vec<_> =
        screen.text.lines().chain([&*screen.entry]).filter(|line| !line.is_empty()).collect();
    format!("display{state}: {}", lines.join(" | "))
}
