//! A session with a terminal, and its commands.

use tillseal_core::sicct::{Command, Dialog, SlotStatus, Unit};
use tillseal_host::sicct::{Address, Client};

use crate::prelude::*;

/// [host] A session with a SICCT terminal. Threads may use it at once. It connects when it is first
/// used, and again after the connection was lost. It never repeats a command by itself.
pub struct tillseal_sicct_client(Client);

impl tillseal_sicct_client {
    pub(super) unsafe fn read<'a>(client: *const Self) -> Result<&'a Client> {
        Ok(&args::reference(client, "client")?.0)
    }
}

/// A slot with contacts.
#[repr(C)]
pub struct tillseal_sicct_slot_status {
    /// From 1.
    pub number: c_uint,
    /// The status byte of SICCT 5.5.10.7: 0 without a card, 0x15 with an active one.
    pub status: c_uint,
    /// That in a few English words.
    pub meaning: *const c_char,
}

/// What a terminal tells about itself.
#[repr(C)]
pub struct tillseal_sicct_terminal_status {
    /// It may be empty.
    pub name: *const c_char,
    /// A country code and an acronym.
    pub maker: *const c_char,
    /// Such as "0121" for SICCT 1.21.
    pub sicct_version: *const c_char,
    /// In the same form.
    pub software_version: *const c_char,
    /// The numbers of its slots, displays, keypads and so on.
    pub units: *const c_uint,
    /// How many those are.
    pub unit_count: usize,
    /// Its slots.
    pub slots: *const *const tillseal_sicct_slot_status,
    /// How many those are.
    pub slot_count: usize,
}

/// The response to one command.
#[repr(C)]
pub struct tillseal_sicct_answer {
    /// What comes before the status.
    pub data: tillseal_bytes,
    /// SW1 and SW2.
    pub status: c_uint,
    /// For a command to the terminal: whether it did its work.
    pub is_success: c_int,
    /// For a command to the terminal: what the status means.
    pub meaning: *const c_char,
    /// All that it holds, or NULL if that cannot be read.
    pub fields: *const tillseal_fields,
}

/// [host] The terminal at "sicct://[USER@]HOST[:PORT]", with the query "?plain", or any of
/// "fingerprint", "ca", "client-cert" and "client-key". It touches no network yet.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_sicct_client_new(
    address: *const c_char,
    access: *const tillseal_access,
    client: *mut *mut tillseal_sicct_client,
) -> c_int {
    produce(client, |_| {
        let address = str::parse::<Address>(text!(address));
        let mut options = address.map_err(tillseal_host::Error::from)?.options()?;
        let card = Access::read(access)?.card_options();
        (options.password, options.timeout) = (card.terminal_password, card.timeout);
        Ok(tillseal_sicct_client(Client::new(options)?))
    })
}

/// [host] Connects and logs in now, unless that is done.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_sicct_client_connect(
    client: *mut tillseal_sicct_client,
) -> c_int {
    guard(|| Ok(tillseal_sicct_client::read(client)?.connect()?))
}

/// [host] The card in a slot, counted from 1, for a signer, a TIM's client or your own commands.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_sicct_client_slot(
    client: *mut tillseal_sicct_client,
    slot: c_uint,
    card: *mut *mut tillseal_card,
) -> c_int {
    produce(card, |_| {
        let slot: std::num::NonZeroU8 = args::narrow(args::narrow::<u8, _>(slot, "slot")?, "slot")?;
        Ok(tillseal_card::new(tillseal_sicct_client::read(client)?.slot(slot.get())))
    })
}

/// [host] Asks for the terminal's status.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_sicct_client_status(
    client: *mut tillseal_sicct_client,
    status: *mut *mut tillseal_sicct_terminal_status,
) -> c_int {
    produce(status, |arena| {
        let found = tillseal_sicct_client::read(client)?.status()?;
        Ok(tillseal_sicct_terminal_status {
            name: arena.text(&found.name),
            maker: arena.text(&found.manufacturer.maker),
            sicct_version: arena.text(&found.manufacturer.sicct_version),
            software_version: arena.text(&found.manufacturer.software_version),
            units: arena.array(found.units.iter().map(|unit| unit.number().into()).collect()),
            unit_count: found.units.len(),
            slots: arena.list(&found.slots, |&(number, state): &(u8, SlotStatus), arena| {
                let meaning = arena.text(state.meaning());
                tillseal_sicct_slot_status {
                    number: number.into(),
                    status: state.code().into(),
                    meaning,
                }
            }),
            slot_count: found.slots.len(),
        })
    })
}

/// [host] Shows a text on the display for up to 255 seconds, or until the next for 0. It may have
/// several lines.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_sicct_client_show(
    client: *mut tillseal_sicct_client,
    text: *const c_char,
    seconds: c_uint,
) -> c_int {
    guard(|| {
        let mut dialog = Dialog::showing(text!(text));
        if seconds != 0 {
            dialog = dialog.waiting(args::narrow(seconds, "seconds")?);
        }
        let command = Command::Output { unit: Unit::DISPLAY, idle: false, dialog };
        tillseal_sicct_client::read(client)?.run(&command)?.require_success()?;
        Ok(())
    })
}

/// [host] Sends an APDU to the terminal for `unit` 0, or to the card in that slot. The layout
/// "sicct.command" builds each command of the terminal. An answer that reports a failure is no
/// failure of the call.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_sicct_client_send(
    client: *mut tillseal_sicct_client,
    unit: c_uint,
    command: *const c_uchar,
    command_size: usize,
    answer: *mut *mut tillseal_sicct_answer,
) -> c_int {
    produce(answer, |arena| {
        let unit = Unit::new(args::narrow(unit, "unit")?);
        let command = args::bytes(command, command_size, "command")?;
        let answer = tillseal_sicct_client::read(client)?.send(unit, command)?;
        let fields = answer.fields().map(|nodes| tillseal_fields::new(&nodes, arena));
        Ok(tillseal_sicct_answer {
            data: arena.bytes(answer.data()),
            status: answer.status().word().into(),
            is_success: answer.outcome().is_success().into(),
            meaning: arena.text(answer.outcome().meaning(language())),
            fields: fields.map_or(ptr::null(), |fields| arena.one(fields)),
        })
    })
}
