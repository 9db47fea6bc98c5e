//! What must hold for any input. Each [`Target`] panics if it does not; `scripts/fuzz` searches for
//! such an input, and the test in `tests/` runs the seeds and every input that was ever found.

mod audits;
mod books;
mod cards;
mod codecs;
mod command;
mod delivery;
mod documents;
mod group;
mod journal;
mod journal_damage;
mod network;
mod pictures;
mod seeds;
mod services;
mod stored;
mod trees;
mod typed;
mod wording;

/// One parser or state machine.
#[derive(Debug)]
pub struct Target {
    /// Its name for `scripts/fuzz`, and its folder in `findings/`.
    pub name: &'static str,
    /// Panics if the input shows a fault.
    pub check: fn(&[u8]),
    /// Inputs to start from.
    pub seeds: fn() -> Vec<Vec<u8>>,
}

/// All of them.
pub const TARGETS: &[Target] = &[
    Target { name: "tlv", check: codecs::tlv, seeds: codecs::tlv_seeds },
    Target { name: "ber", check: codecs::ber, seeds: codecs::ber_seeds },
    Target { name: "apdu", check: codecs::apdu, seeds: codecs::apdu_seeds },
    Target { name: "frames", check: network::frames, seeds: network::frame_seeds },
    Target { name: "discovery", check: network::discovery, seeds: network::discovery_seeds },
    Target { name: "terminal", check: network::terminal, seeds: network::terminal_seeds },
    Target { name: "receipt", check: documents::receipt, seeds: documents::receipt_seeds },
    Target { name: "keys", check: documents::keys, seeds: documents::key_seeds },
    Target { name: "certificate", check: documents::certificate, seeds: documents::certificates },
    Target { name: "states", check: documents::states, seeds: documents::state_seeds },
    Target { name: "export", check: audits::export, seeds: audits::export_seeds },
    Target { name: "files", check: audits::files, seeds: audits::file_seeds },
    Target { name: "xml", check: audits::xml, seeds: audits::xml_seeds },
    Target { name: "tim", check: cards::tim, seeds: cards::tim_seeds },
    Target { name: "signature-card", check: cards::signature_card, seeds: cards::card_seeds },
    Target {
        name: "books",
        check: |input| group::check(books::READERS, input),
        seeds: || group::seeds(books::READERS),
    },
    Target {
        name: "delivery",
        check: |input| group::check(delivery::READERS, input),
        seeds: || group::seeds(delivery::READERS),
    },
    Target {
        name: "pictures",
        check: |input| group::check(pictures::READERS, input),
        seeds: || group::seeds(pictures::READERS),
    },
    Target {
        name: "journal",
        check: |input| group::check(journal::READERS, input),
        seeds: || group::seeds(journal::READERS),
    },
    Target {
        name: "stored",
        check: |input| group::check(stored::READERS, input),
        seeds: || group::seeds(stored::READERS),
    },
    Target {
        name: "services",
        check: |input| group::check(services::READERS, input),
        seeds: || group::seeds(services::READERS),
    },
    Target {
        name: "typed",
        check: |input| group::check(typed::READERS, input),
        seeds: || group::seeds(typed::READERS),
    },
];
