//! `discover`, `status` and `watch`.

use std::time::{Duration, Instant};

use data_encoding::{HEXLOWER, HEXUPPER};
use tillseal_core::sicct::{Event, ServiceDescription, SlotStatus};
use tillseal_host::sicct::{self, SicctError};

use super::args::{Discover, Terminal, Watch};
use super::connection;
use crate::prelude::*;

/// How often `watch` tries to get a lost connection back.
const RETRY: Duration = Duration::from_secs(1);

pub(super) fn discover(args: &Discover, console: &Console) -> Outcome {
    let found = match args.listen {
        Some(local) => sicct::announcements(local, args.seconds)?,
        None => sicct::discover(args.target, args.seconds)?,
    };
    if found.is_empty() {
        console.warn(console.pick("No terminal answered.", "Kein Terminal hat geantwortet."));
    }
    for ServiceDescription { address, name, mac, security, version, .. } in found {
        let mac = mac.map(|byte| HEXLOWER.encode(&[byte])).join(":");
        let offers: Vec<_> = security.iter().map(|offer| offer.meaning()).collect();
        let version = format!("{}.{}", version.0, version.1);
        let members = json!({"address": address, "name": name, "mac": mac, "security": offers, "version": version});
        let offers = if offers.is_empty() { "plain".into() } else { offers.join(", ") };
        let line =
            format!("{:21}  {mac}  {offers:16}  {}\n", address.to_string(), printable(&name));
        console.show(&line, members)?;
    }
    Ok(())
}

pub(super) fn status(terminal: &Terminal, console: &Console) -> Outcome {
    let (client, _) = connection::connect(terminal)?;
    let status = client.status()?;
    let fingerprint = client.certificate()?.map(|certificate| certificate.fingerprint());
    let (maker, language) = (&status.manufacturer, console.style.language);
    let others = status.units.iter().filter(|unit| !unit.is_slot());
    let others: Vec<String> = others.map(ToString::to_string).collect();
    let slot = |(slot, state): &(u8, SlotStatus)| json!({"slot": slot, "card": state.has_card(), "powered": state.is_powered()});
    let report = json!({
        "name": status.name,
        "manufacturer": maker.maker,
        "sicct_version": maker.sicct_version,
        "software_version": maker.software_version,
        "fingerprint": fingerprint,
        "slots": status.slots.iter().map(slot).collect::<Value>(),
        "units": others,
    });
    let unprotected = language.pick("none (plain TCP)", "keiner (bloßes TCP)");
    let mut rows = vec![
        ("Name".to_owned(), status.name.clone()),
        (language.pick("Manufacturer", "Hersteller").into(), maker.maker.clone()),
        ("SICCT".into(), maker.sicct_version.clone()),
        ("Software".into(), maker.software_version.clone()),
        (
            language.pick("Fingerprint", "Fingerabdruck").into(),
            fingerprint.unwrap_or(unprotected.into()),
        ),
        (language.pick("Other units", "Weitere Einheiten").into(), others.join(", ")),
    ];
    rows.extend(
        status
            .slots
            .iter()
            .map(|(slot, state)| (format!("Slot {slot}"), slot_words(*state, language).into())),
    );
    let rows: Vec<_> = rows.into_iter().map(Into::into).collect();
    console.show(&table::<2>(&rows, &[]), report)
}

fn slot_words(state: SlotStatus, language: Language) -> &'static str {
    match state {
        SlotStatus::Empty => language.pick("empty", "leer"),
        _ if state.is_powered() => language.pick("card, in use", "Karte, in Gebrauch"),
        _ if state.has_card() => language.pick("card", "Karte"),
        _ => language.pick("not known", "unbekannt"),
    }
}

pub(super) fn watch(args: &Watch, console: &Console) -> Outcome {
    let (client, _) = connection::connect(&args.terminal)?;
    let language = console.style.language;
    let watching = language.pick("Watching for events.", "Warte auf Ereignisse.");
    console.warn(watching);
    let (started, mut seen, mut connected) = (Instant::now(), 0, true);
    let left =
        || args.seconds.map_or(RETRY, |limit| limit.saturating_sub(started.elapsed()).min(RETRY));
    while args.count.is_none_or(|count| seen < count) && !left().is_zero() {
        let next = client.next_event(left());
        if next.is_ok() != connected {
            connected = !connected;
            console.warn(
                &next.as_ref().map_or_else(|error| error.message(language), |_| watching.into()),
            );
        }
        match next {
            Ok(None | Some(Event::KeepAlive)) => {}
            Ok(Some(event)) => {
                seen += 1;
                console.show(&format!("{event}\n"), event_json(&event))?;
            }
            Err(SicctError::Unreachable(_)) => std::thread::sleep(left()),
            Err(error) => return Err(error.into()),
        }
    }
    Ok(())
}

fn event_json(event: &Event) -> Value {
    let (unit, hex) = (event.unit().map(|unit| unit.number()), HEXUPPER.encode(&event.to_bytes()));
    json!({"event": event.name(), "unit": unit, "text": event.to_string(), "hex": hex})
}
