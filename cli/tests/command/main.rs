//! The command, run as its users run it.

mod archives;
mod inspect;
mod manual;
mod pictures;
mod shell;
mod verify;
