//! The command line of `tillseal rksv`, and its help.

use std::path::PathBuf;

use clap::{Args, Subcommand};

use super::finanzonline::args as finanzonline;
use crate::journal_args::{Backup, ClockArgs, JournalFile, Listed, Selected};

pub(crate) const EXAMPLES: &str = "\
Examples:
  tillseal rksv init till.journal --id KASSE-1
  tillseal rksv sale till.journal --normal 12,30 --reduced-1 4.50 --qr
  tillseal rksv sale till.journal --cancel --normal -12,30
  tillseal rksv status till.journal
  tillseal rksv totals till.journal 2026-12
  tillseal rksv export till.journal --out audit

A PIN, password or token comes from --secret-file, from TILLSEAL_SECRET or from a prompt.
The exit code is 0 if the command did its work, even as an outage receipt; 2 if it was refused;
4 if a receipt was stored but could not be shown; and 5 if the disk left open whether it is stored.";

const SIGNER_HELP: &str = "\
SPEC is one of:
  pcsc: or pcsc:READER           an A-Trust card
  sicct://[USER@]HOST/SLOT?…     the same in a terminal on the network
  pkcs11:token=…?module-path=…   a PKCS#11 token
  asign:https://USER@HOST/BASE   a.sign RK HSM
  primesign:https://HOST/BASE    PrimeSign
  emulated:FILE                  a card from `tillseal rksv new-card`
  FILE                           a software key, for trials and closed systems";

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Make a journal, sign its start receipt, and show what to enter in FinanzOnline
    #[command(after_help = SIGNER_HELP)]
    Init(Init),
    /// Sign a sale, a cancellation or a training receipt
    #[command(after_help = EXAMPLES)]
    Sale(Sale),
    /// Sign a null receipt, such as the monthly or the yearly one
    Null(Null),
    /// Sign the closing receipt, after which the register makes no more
    #[command(visible_alias = "close")]
    Closing(Closing),
    /// Show a stored receipt again
    Show(Show),
    /// List the stored receipts, with the till's records
    List(Listed),
    /// Add up the receipts of a day, a month or any other span
    Totals(Selected),
    /// Show where one register or many stand, and what is due
    Status(Status),
    /// Send what is due to FinanzOnline: registrations, checks of receipts, outages and closings
    #[command(after_help = finanzonline::EXAMPLES)]
    Finanzonline(finanzonline::Report),
    /// Ask FinanzOnline for the state of a register or a device, or have it check one receipt
    FinanzonlineAsk(finanzonline::Ask),
    /// Run an emulated FinanzOnline on loopback until Ctrl-C, for tests
    FinanzonlineEmulator(finanzonline::Emulate),
    /// Note that duties were met by hand, by the names that `status` gives them
    Acknowledge(Acknowledge),
    /// Write the export (DEP) and its key file
    Export(Export),
    /// Write a copy that only exports until it is restored
    Backup(Backup),
    /// Make a journal from a backup
    Restore(Restore),
    /// Let a copy, or a journal that was moved to another disk, sell in place of the original
    Adopt(JournalFile),
    /// Stop this journal from selling, because it goes on elsewhere
    HandOver(JournalFile),
    /// Make a journal that continues a running register, from its export
    #[command(after_help = SIGNER_HELP)]
    Import(Import),
    /// Add a signing device, or change the certificate
    #[command(after_help = SIGNER_HELP)]
    AddSigner(AddSigner),
    /// Take a signing device out of service for good
    RetireSigner(RetireSigner),
    /// Tell a journal where its AES key's file is now
    SetAesKeyFile(SetAesKeyFile),
    /// Allow a PIN to be sent again after one was refused
    ResetPin(JournalFile),
    /// Make the receipts of one of the ministry's test scenarios
    Scenario(Scenario),
    /// Make an emulated signature card, for tests
    NewCard(NewCard),
    /// Put an emulated card into pcscd's virtual reader until Ctrl-C
    PlugCard(crate::virtual_reader::PlugCard),
}

#[derive(Args)]
pub(crate) struct Secrets {
    /// The file with the AES key, for a journal that does not hold it
    #[arg(long, value_name = "FILE")]
    pub aes_key_file: Option<PathBuf>,
    /// The file with the signer's PIN, password or token
    #[arg(long, value_name = "FILE")]
    pub secret_file: Option<PathBuf>,
}

#[derive(Args)]
#[command(next_help_heading = "Signing device")]
pub(crate) struct DeviceArgs {
    /// The signing device [default for init, or with --closed: a new software key in the journal]
    #[arg(long, value_name = "SPEC")]
    pub signer: Option<String>,
    /// Its key id in a closed system, such as U:ATU12345678-K1
    #[arg(long, value_name = "KEY-ID", conflicts_with = "provider")]
    pub closed: Option<String>,
    /// Its provider, such as AT1, if its certificate does not tell
    #[arg(long, value_name = "ID")]
    pub provider: Option<String>,
    /// The file with its PIN, password or token
    #[arg(long, value_name = "FILE")]
    pub secret_file: Option<PathBuf>,
}

#[derive(Args)]
#[command(next_help_heading = "Turnover counter")]
pub(crate) struct CounterArgs {
    /// The file with the AES key [default for init: a new random key]
    #[arg(long, value_name = "FILE")]
    pub aes_key_file: Option<PathBuf>,
    /// Store only the name of that file in the journal, not the key
    #[arg(long, requires = "aes_key_file")]
    pub aes_key_outside: bool,
    /// The counter's length, from 5 to 16
    #[arg(long, value_name = "N", default_value_t = 8)]
    pub counter_bytes: usize,
}

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub(crate) struct ReceiptOutput {
    /// Draw the QR code in the terminal
    #[arg(long, conflicts_with = "json")]
    pub qr: bool,
    /// Print only the plain text that must stand beside each code
    #[arg(long, conflicts_with = "json")]
    pub paper: bool,
    /// Write the QR codes as one picture
    #[arg(long, value_name = "FILE")]
    pub png: Option<PathBuf>,
    /// Write the QR codes as one drawing
    #[arg(long, value_name = "FILE")]
    pub svg: Option<PathBuf>,
    /// Write the plain text and the QR codes as ESC/POS, to a file or a printer's device
    #[arg(long, value_name = "FILE")]
    pub escpos: Option<PathBuf>,
}

#[derive(Args)]
pub(crate) struct Init {
    /// The file to make
    pub journal: PathBuf,
    /// The register's id (Kassen-ID)
    #[arg(long, value_name = "REGISTER-ID")]
    pub id: String,
    /// The till's own number for the start receipt
    #[arg(long, value_name = "TEXT")]
    pub receipt_id: Option<String>,
    #[command(flatten)]
    pub device: DeviceArgs,
    /// Its certificate or its issuers', if the device lacks them. May be repeated
    #[arg(long, value_name = "FILE")]
    pub cert: Vec<PathBuf>,
    #[command(flatten)]
    pub counter: CounterArgs,
    #[command(flatten)]
    pub output: ReceiptOutput,
}

/// What every command that makes a receipt takes.
#[derive(Args)]
#[command(next_help_heading = "Booking")]
pub(crate) struct Booking {
    /// The till's own number for the receipt
    #[arg(long, value_name = "TEXT")]
    pub receipt_id: Option<String>,
    /// A name for this request; repeating it gives the same receipt
    #[arg(long, value_name = "TEXT")]
    pub request_id: Option<String>,
    /// A JSON file with the till's own record, such as the items, to store with the receipt
    #[arg(long, value_name = "FILE")]
    pub record: Option<PathBuf>,
    /// The serial of the signing device to try first
    #[arg(long, value_name = "SERIAL")]
    pub device: Option<String>,
    #[command(flatten)]
    pub clock: ClockArgs,
    #[command(flatten)]
    pub secrets: Secrets,
    #[command(flatten)]
    pub output: ReceiptOutput,
}

#[derive(Args)]
pub(crate) struct Sale {
    /// The journal's file
    pub journal: PathBuf,
    /// The gross amount at 20 %, such as 12.30, 12,30 or -5
    #[arg(long, value_name = "EUR", allow_hyphen_values = true)]
    pub normal: Option<String>,
    /// The gross amount at 10 %
    #[arg(long = "reduced-1", value_name = "EUR", allow_hyphen_values = true)]
    pub reduced_1: Option<String>,
    /// The gross amount at 13 %
    #[arg(long = "reduced-2", value_name = "EUR", allow_hyphen_values = true)]
    pub reduced_2: Option<String>,
    /// The amount without VAT
    #[arg(long, value_name = "EUR", allow_hyphen_values = true)]
    pub zero: Option<String>,
    /// The gross amount at the special rate
    #[arg(long, value_name = "EUR", allow_hyphen_values = true)]
    pub special: Option<String>,
    /// A cancellation. The amounts count as given, so they are negative to take a sale back
    #[arg(long, conflicts_with = "training")]
    pub cancel: bool,
    /// The cancellation takes back a payout or a refund, and so may raise the turnover
    #[arg(long, requires = "cancel")]
    pub cancels_payout: bool,
    /// A training receipt, which is no turnover
    #[arg(long)]
    pub training: bool,
    #[command(flatten)]
    pub booking: Booking,
}

#[derive(Args)]
pub(crate) struct Null {
    /// The journal's file
    pub journal: PathBuf,
    /// It is the monthly receipt, after the month's last sale
    #[arg(long, conflicts_with = "yearly")]
    pub monthly: bool,
    /// It is the yearly receipt, after the year's last sale
    #[arg(long)]
    pub yearly: bool,
    /// Make it even if no device signs. Lawful, but the ministry's verifier then fails the export
    #[arg(long, conflicts_with = "yearly")]
    pub allow_unsigned: bool,
    #[command(flatten)]
    pub booking: Booking,
}

#[derive(Args)]
pub(crate) struct Closing {
    /// The journal's file
    pub journal: PathBuf,
    /// Do not ask first
    #[arg(long)]
    pub yes: bool,
    /// Make it even if no device signs. Lawful, but the ministry's verifier then fails the export
    #[arg(long)]
    pub allow_unsigned: bool,
    #[command(flatten)]
    pub booking: Booking,
}

#[derive(Args)]
pub(crate) struct Show {
    /// The journal's file
    pub journal: PathBuf,
    /// The receipt's number [default: the last receipt]
    pub number: Option<String>,
    /// Show the receipt of this request, if it has one. Nothing is booked
    #[arg(long, value_name = "TEXT", conflicts_with = "number")]
    pub request_id: Option<String>,
    #[command(flatten)]
    pub output: ReceiptOutput,
}

#[derive(Args)]
pub(crate) struct Acknowledge {
    /// The journal's file
    pub journal: PathBuf,
    /// A duty, such as check-yearly-receipt/2026 or save-copy
    #[arg(value_name = "NAME")]
    pub names: Vec<String>,
}

#[derive(Args)]
pub(crate) struct Status {
    /// The journal's file. Several give one overview
    #[arg(required = true, value_name = "JOURNAL")]
    pub journals: Vec<PathBuf>,
    /// Show what FinanzOnline has answered. With --json, each whole answer
    #[arg(long, conflicts_with = "registration")]
    pub answers: bool,
    /// Show again what to enter in FinanzOnline, with the AES key
    #[arg(long)]
    pub registration: bool,
    /// The file with the AES key, for a journal that does not hold it
    #[arg(long, value_name = "FILE", requires = "registration")]
    pub aes_key_file: Option<PathBuf>,
}

#[derive(Args)]
pub(crate) struct Export {
    /// The journal's file, or a backup
    pub journal: PathBuf,
    /// The folder to write into
    #[arg(long, value_name = "DIR")]
    pub out: PathBuf,
    /// The first day, such as 2025-01-01
    #[arg(long, value_name = "DATE")]
    pub from: Option<String>,
    /// The last day
    #[arg(long, value_name = "DATE")]
    pub to: Option<String>,
    /// Leave the AES key out of the key file
    #[arg(long)]
    pub no_aes_key: bool,
    /// The file with the AES key, for a journal that does not hold it
    #[arg(long, value_name = "FILE", conflicts_with = "no_aes_key")]
    pub aes_key_file: Option<PathBuf>,
}

#[derive(Args)]
pub(crate) struct Restore {
    /// The backup's file
    pub backup: PathBuf,
    /// The file to make. The old journal then no longer sells
    pub journal: PathBuf,
    /// The receipts made since the backup: an export or its folder, QR texts or a picture. May be repeated
    #[arg(long, value_name = "FILE")]
    pub later: Vec<PathBuf>,
    /// State that there are none, or accept that they are lost and the chain forks
    #[arg(long, conflicts_with = "later")]
    pub no_later_receipts: bool,
    /// The certificate of a device that was added after the backup. May be repeated
    #[arg(long, value_name = "FILE", requires = "later")]
    pub cert: Vec<PathBuf>,
    #[command(flatten)]
    pub keys: crate::args::KeyArgs,
}

#[derive(Args)]
pub(crate) struct Import {
    /// The file to make
    pub journal: PathBuf,
    /// The register's export up to its last receipt, its folder, or its parts
    #[arg(required = true, value_name = "EXPORT")]
    pub export: Vec<PathBuf>,
    /// The ministry's key file, with the AES key and the certificates of the old receipts
    #[arg(long, value_name = "FILE")]
    pub keys: Option<PathBuf>,
    /// A certificate of the old receipts, or of their issuer. May be repeated
    #[arg(long, value_name = "FILE")]
    pub cert: Vec<PathBuf>,
    /// Go on even if the export is invalid or incomplete. Its faults stay in the journal
    #[arg(long)]
    pub accept_faults: bool,
    /// Sign with a new software key and a self-signed certificate, to try the move out
    #[arg(long, conflicts_with_all = ["signer", "closed"])]
    pub trial: bool,
    #[command(flatten)]
    pub device: DeviceArgs,
    /// Its certificate or its issuers', if the device lacks them. May be repeated
    #[arg(long, value_name = "FILE")]
    pub signer_cert: Vec<PathBuf>,
    #[command(flatten)]
    pub counter: CounterArgs,
}

#[derive(Args)]
pub(crate) struct AddSigner {
    /// The journal's file
    pub journal: PathBuf,
    /// Retire every other device for good, as in a change of certificate
    #[arg(long)]
    pub replace: bool,
    /// The file with the AES key, for a journal that does not hold it
    #[arg(long, value_name = "FILE")]
    pub aes_key_file: Option<PathBuf>,
    #[command(flatten)]
    pub device: DeviceArgs,
    /// Its certificate or its issuers', if the device lacks them. May be repeated
    #[arg(long, value_name = "FILE")]
    pub cert: Vec<PathBuf>,
}

#[derive(Args)]
pub(crate) struct RetireSigner {
    /// The journal's file
    pub journal: PathBuf,
    /// The device's serial or key id, as `status` shows it
    pub serial: String,
    /// The file with the AES key, for a journal that does not hold it
    #[arg(long, value_name = "FILE")]
    pub aes_key_file: Option<PathBuf>,
}

#[derive(Args)]
pub(crate) struct SetAesKeyFile {
    /// The journal's file
    pub journal: PathBuf,
    /// The file with the register's AES key
    pub file: PathBuf,
}

#[derive(Args)]
pub(crate) struct Scenario {
    /// The scenario
    pub file: PathBuf,
    /// The folder to write the export and its key file into
    #[arg(long, value_name = "DIR")]
    pub out: PathBuf,
    /// Run it as a closed system
    #[arg(long)]
    pub closed: bool,
    /// The counter's length, from 5 to 16
    #[arg(long, value_name = "N", default_value_t = 8)]
    pub counter_bytes: usize,
}

#[derive(Args)]
pub(crate) struct NewCard {
    /// The file to make
    pub file: PathBuf,
    /// The kind of A-Trust card that it acts as
    #[arg(long, default_value = "acos-id", value_parser = ["acos-04", "cardos-5.3", "acos-id"])]
    pub kind: String,
    /// The file with its PIN, of 4 to 8 digits
    #[arg(long, value_name = "FILE")]
    pub secret_file: Option<PathBuf>,
}
