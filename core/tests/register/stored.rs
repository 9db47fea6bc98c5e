//! What is read from a stored sample is written again with the same bytes.

use tillseal_core::rksv::finanzonline::Emulator;
use tillseal_core::rksv::register::State;

#[test]
fn a_state_with_duties_is_written_as_it_was_read() {
    let sample = include_str!("../samples/register-state-v2-duties.json");
    assert_eq!(State::from_json(sample.as_bytes()).unwrap().to_json(), sample);
}

#[test]
fn an_emulated_finanzonline_is_written_as_it_was_read() {
    let sample = include_str!("../samples/emulated-finanzonline-v1.json");
    assert_eq!(*Emulator::from_json(sample.as_bytes()).unwrap().to_json(), sample);
}
