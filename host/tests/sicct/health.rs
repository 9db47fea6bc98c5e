//! Pairing, as health-care terminals demand it.

use std::path::Path;

use tillseal_core::iso7816::{Card, CardError};
use tillseal_core::sicct::{Key, PairingSecret};
use tillseal_host::sicct::{Identity, Server, ServerOptions, Trust};

use crate::rig::{Rig, loopback};

pub(crate) fn options(own: &Identity, clients: Trust, pairings: &Path) -> ServerOptions {
    let mut options = ServerOptions::tls(loopback(), 2, own.clone());
    (options.clients, options.pairings) = (Some(clients), Some(pairings.into()));
    options.terminal.pairing_required = true;
    options
}

fn trusting(clients: &[&Identity]) -> Trust {
    let mut trust = Trust::default();
    trust.issuers = clients.iter().map(|client| client.certificate().clone()).collect();
    trust
}

#[test]
fn cards_are_served_only_after_a_pairing_which_outlasts_a_restart() {
    let folder = tempfile::tempdir().unwrap();
    let [own, first, second] = ["terminal", "a", "b"].map(|name| Identity::generate(name).unwrap());
    let start =
        || Rig::with(options(&own, trusting(&[&first, &second]), &folder.path().join("pairings")));
    let client = |rig: &Rig, shown: &Identity| {
        rig.client_with(|options| options.identity = Some(shown.clone()))
    };

    let rig = start();
    assert_eq!(rig.client().status().unwrap().slots.len(), 2);
    assert!(rig.client().pair("Pair?").is_err());
    assert!(matches!(client(&rig, &first).slot(1).begin(), Err(CardError::Unusable(_))));
    rig.server.press_when_asked(&[Key::Cancel]);
    assert!(client(&rig, &first).pair("Pair?").is_err());
    rig.server.press_when_asked(&[Key::Confirm]);
    let secret = client(&rig, &first).pair("Pair?").unwrap();
    drop(rig);

    let (rig, wrong) = (start(), PairingSecret::new([1; 16]));
    let (first, second) = (client(&rig, &first), client(&rig, &second));
    first.slot(1).begin().unwrap();
    first.check_pairing(&secret).unwrap();
    assert_eq!(first.check_pairing(&wrong).unwrap_err().code(), "terminal.not_paired");
    assert!(second.join_pairing(&wrong).is_err() && second.slot(1).begin().is_err());
    second.join_pairing(&secret).unwrap();
    second.slot(1).begin().unwrap();
}

#[test]
fn a_file_of_pairings_in_version_1_is_read_and_a_later_one_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let (path, sample) =
        (folder.path().join("pairings"), include_str!("../samples/pairings-v1.json"));
    let [own, till] = ["terminal", "till"].map(|name| Identity::generate(name).unwrap());
    std::fs::write(&path, sample).unwrap();
    let rig = Rig::with(options(&own, trusting(&[&till]), &path));
    let client = rig.client_with(|options| options.identity = Some(till.clone()));
    client.join_pairing(&PairingSecret::new(std::array::from_fn(|index| index as u8))).unwrap();

    std::fs::write(&path, sample.replace("\"version\": 1", "\"version\": 2")).unwrap();
    assert!(Server::start(options(&own, trusting(&[&till]), &path)).is_err());
}
