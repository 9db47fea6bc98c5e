//! `status` and `certificate`.

use data_encoding::HEXUPPER;
use tillseal_core::insika::{Client, Mode, Month, Survey};
use tillseal_host::card::absolute_spec;
use tillseal_host::journal::TimJournal;
use tillseal_host::{Output, OutputKind};

use super::args::{Certificate, JournalOrCard};
use super::journal;
use super::record::life_cycle;
use crate::outputs::{self, check_unused};
use crate::prelude::*;

/// A card's SPEC may stand in the journal's place.
fn journal_of(source: &JournalOrCard) -> Option<&Path> {
    let is_spec = |path: &Path| !path.exists() && absolute_spec(&path.to_string_lossy()).is_ok();
    source.journal.as_deref().filter(|path| !is_spec(path))
}

/// For when no journal is named.
fn client(source: &JournalOrCard) -> Result<Client> {
    let spec = source.card.as_deref().or(source.journal.as_deref().and_then(Path::to_str));
    let card = tillseal_host::card::open(spec.unwrap_or_default(), journal::card_options());
    Ok(Client::new(card.map_err(in_file(Path::new("--card")))?))
}

pub(super) fn status(source: &JournalOrCard, console: &Console) -> Outcome {
    let Some(path) = journal_of(source) else {
        return describe(&client(source)?.survey()?, console);
    };
    let journal = journal::open(path, source.card.as_deref())?;
    let repaired = journal.with(TimJournal::repair);
    journal::announce(repaired.as_ref().ok().and_then(Option::as_ref), console);
    let survey = journal.with(TimJournal::survey)?;
    describe(&survey, console)?;
    journal.with(|it| it.refusal()?.map_or(Ok(()), Err))?;
    repaired.and_then(|_| journal.with(|it| Ok(it.state()?.check(&survey.status)?)))
}

fn describe(survey: &Survey, console: &Console) -> Outcome {
    let language = console.style.language;
    let (status, booked) = (&survey.status, &survey.booked);
    let corrupt = survey.memory.as_ref().map_or(&[][..], |memory| &memory.corrupt.months);
    let configuration_corrupt =
        survey.memory.as_ref().is_some_and(|memory| memory.configuration_corrupt);
    let members = json!({
        "tim": status.tim.to_string(), "taxpayer": status.tim.taxpayer,
        "tim_number": status.tim.number, "life_cycle": status.life_cycle,
        "version": status.version, "curve": survey.mode, "serial": HEXUPPER.encode(&status.serial),
        "currency": status.currency, "country": status.country,
        "first_month": booked.first, "last_month": status.last_month,
        "last_transaction": status.last_transaction, "last_report": status.last_report,
        "personalised": status.personalised, "activated": status.activated,
        "deactivated": status.deactivated, "deactivation_cause": status.deactivation_cause,
        "booked_months": booked.months, "corrupt_months": corrupt,
        "configuration_corrupt": configuration_corrupt,
    });
    let say = |english: &str, german: &str| language.pick(english, german).to_owned();
    let list =
        |months: &[Month]| months.iter().map(Month::to_string).collect::<Vec<_>>().join(", ");
    let mut state = life_cycle(status.life_cycle, language).to_owned();
    state.extend(
        status
            .deactivated
            .or(status.activated)
            .or(status.personalised)
            .map(|date| format!(", {date}")),
    );
    state += &match status.deactivation_cause {
        None | Some(0) => String::new(),
        Some(1) => say(", after a memory fault", ", nach einem Speicherfehler"),
        Some(2) => say(", after too many wrong PINs", ", nach zu vielen falschen PINs"),
        Some(_) => say(", after an internal fault", ", nach einem internen Fehler"),
    };
    let mut version = status.version.clone();
    if version.starts_with('T') {
        version += &say(" (test version)", " (Testversion)");
    }
    let algorithms = if survey.mode == Mode::P192 { "P-192, SHA-1" } else { "P-256, SHA-256" };
    let mut rows = vec![
        (say("State", "Zustand"), state),
        (say("Version", "Version"), version),
        (say("Signs with", "Signiert mit"), algorithms.into()),
        (say("Serial number", "Seriennummer"), HEXUPPER.encode(&status.serial)),
        (say("Currency", "Währung"), format!("{} (ISO 4217)", status.currency)),
        (say("Books in", "Bucht in"), format!("{} – {}", booked.first, status.last_month)),
        (say("Months with turnover", "Monate mit Umsatz"), list(&booked.months)),
        (say("Transactions", "Buchungen"), status.last_transaction.to_string()),
        (say("Reports", "Tagesabschlüsse"), status.last_report.to_string()),
        (say("Corrupt months", "Fehlerhafte Monate"), list(corrupt)),
    ];
    if configuration_corrupt {
        rows.push((say("Configuration", "Konfiguration"), say("corrupt", "fehlerhaft")));
    }
    console.show(&facts(&format!("TIM {}", status.tim), &rows), members)
}

pub(super) fn certificate(args: &Certificate, console: &Console) -> Outcome {
    if let Some(out) = &args.out {
        check_unused(out, args.source.journal.as_deref().as_slice())?;
    }
    let certificate = match journal_of(&args.source) {
        Some(path) => journal::open(path, None)?.with(TimJournal::state)?.certificate().clone(),
        None => client(&args.source)?.certificate()?,
    };
    let (holder, issuer, pem) = (certificate.subject(), certificate.issuer(), certificate.to_pem());
    let fingerprint = certificate.fingerprint();
    let members =
        json!({"holder": holder, "issuer": issuer, "fingerprint": fingerprint, "pem": pem});
    let Some(out) = &args.out else { return console.show(&pem, members) };
    outputs::write((out, Output::open(out, OutputKind::Certificate).map_err(in_file(out))?), pem)?;
    let rows = [
        (console.pick("Holder", "Inhaber"), holder),
        (console.pick("Issuer", "Aussteller"), issuer),
        ("SHA-256", fingerprint),
    ];
    console.show(&facts(&out.to_string_lossy(), &rows), members)
}
