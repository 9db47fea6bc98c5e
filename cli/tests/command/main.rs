//! The command, run as its users run it.

mod archives;
mod audit;
mod control_characters;
mod copies;
mod crashes;
mod devices;
mod finanzonline;
mod insika;
mod insika_limits;
mod insika_verify;
mod inspect;
mod limits;
mod manual;
mod mistakes;
mod moving;
mod pictures;
mod register;
mod script;
mod shell;
mod sicct;
mod sicct_inspect;
mod sicct_limits;
mod sicct_till;
mod unread;
mod verify;
