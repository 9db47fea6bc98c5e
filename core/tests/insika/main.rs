//! The TIM interface from both sides: codecs, the emulated card and the client.

mod card_checks;
mod card_sums;
mod client;
mod codec;
mod examples;
mod properties;
mod rig;
mod stored;
