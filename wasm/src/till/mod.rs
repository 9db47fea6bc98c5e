//! All that goes beyond verifying.

mod card_signer;
mod container;
mod dialogue;
mod formats;
mod insika;
mod inspect;
mod layout;
mod register;
mod sicct;
mod tim;
