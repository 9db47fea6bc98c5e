//! All that goes beyond verifying.

mod card_signer;
mod dialogue;
mod formats;
mod insika;
mod layout;
mod register;
mod sicct;
mod tim;
