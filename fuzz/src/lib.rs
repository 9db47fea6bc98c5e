//! What must hold for any input. Each [`Target`] panics if it does not; `scripts/fuzz` searches for
//! such an input, and the test in `tests/` runs the seeds and every input that was ever found.

mod audits;
mod cards;
mod codecs;
mod documents;
mod network;
mod seeds;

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
];
