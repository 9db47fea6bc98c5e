//! All that goes beyond verifying.

mod callback;
mod card_signer;
mod container;
mod dialogue;
mod duties;
mod finanzonline;
mod formats;
mod insika;
mod inspect;
mod layout;
mod paper;
mod register;
mod sicct;
mod software_signer;
mod stored;
mod tim;
