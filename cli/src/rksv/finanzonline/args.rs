//! The command lines of `finanzonline`, `finanzonline-ask` and `finanzonline-emulator`.

use std::net::SocketAddr;
use std::path::PathBuf;

use clap::Args;

pub(crate) const EXAMPLES: &str = "\
Examples:
  tillseal rksv finanzonline till.journal --mode production --tid 123456789 --benid webuser \\
      --maker ATU12345678 --dry-run
  tillseal rksv finanzonline *.journal --mode production --tid 123456789 --benid webuser \\
      --maker ATU12345678

The web service user's password comes from --secret-file, TILLSEAL_FINANZONLINE_PIN or a prompt.
The exit code is 0 if nothing remains to be sent, 1 if FinanzOnline refused something, and 2 if it
could not run. The live service has not been tried.";

#[derive(Args)]
#[command(next_help_heading = "Login")]
pub(crate) struct Login {
    /// What is sent in test mode meets no real duty
    #[arg(long, value_parser = ["test", "production"])]
    pub mode: String,
    /// The participant's id (Teilnehmer-Identifikation)
    #[arg(long, value_name = "ID")]
    pub tid: String,
    /// The web service user (Benutzer-Identifikation)
    #[arg(long, value_name = "USER")]
    pub benid: String,
    /// The VAT id of whoever makes the till's software
    #[arg(long, value_name = "VAT-ID")]
    pub maker: String,
    /// The file with that user's password
    #[arg(long, value_name = "FILE")]
    pub secret_file: Option<PathBuf>,
    /// Send the password even though it was refused before
    #[arg(long)]
    pub reset_password: bool,
    /// What stands before /fonws/ [default: https://finanzonline.bmf.gv.at]
    #[arg(long, value_name = "BASE")]
    pub url: Option<String>,
    /// How long to wait for each answer [default: 20]
    #[arg(long, value_name = "SECONDS", value_parser = clap::value_parser!(u64).range(1..))]
    pub timeout: Option<u64>,
}

#[derive(Args)]
pub(crate) struct Report {
    /// The journals of one company
    #[arg(required = true, value_name = "JOURNAL")]
    pub journals: Vec<PathBuf>,
    /// Show what would be sent, without secrets, and send nothing
    #[arg(long)]
    pub dry_run: bool,
    /// Send again the receipts that have failed their check
    #[arg(long, conflicts_with = "dry_run")]
    pub retry_checks: bool,
    /// Forget what was sent in test mode, as when you go from the emulator to the service
    #[arg(long, conflicts_with = "dry_run")]
    pub forget_tests: bool,
    /// The file with the AES key, for a journal that does not hold it
    #[arg(long, value_name = "FILE")]
    pub aes_key_file: Option<PathBuf>,
    #[command(flatten)]
    pub login: Login,
}

#[derive(Args)]
pub(crate) struct Ask {
    #[command(flatten)]
    pub question: Question,
    #[command(flatten)]
    pub login: Login,
}

#[derive(Args)]
#[group(required = true, multiple = false)]
pub(crate) struct Question {
    /// Ask for the state of this register
    #[arg(long, value_name = "REGISTER-ID")]
    pub register: Option<String>,
    /// Ask for the state of the device with this serial or key id
    #[arg(long, value_name = "SERIAL")]
    pub device: Option<String>,
    /// Have this receipt checked: its QR text, OCR text or JWS
    #[arg(long, value_name = "TEXT")]
    pub receipt: Option<String>,
}

#[derive(Args)]
pub(crate) struct Emulate {
    /// Where to listen, on loopback. Port 0 picks a free one
    #[arg(long, value_name = "ADDR:PORT", default_value = "127.0.0.1:0")]
    pub listen: SocketAddr,
    /// Keep the registers and devices in this file
    #[arg(long, value_name = "FILE")]
    pub state: Option<PathBuf>,
    /// A device's certificate, to check its signatures with. May be repeated
    #[arg(long, value_name = "FILE")]
    pub cert: Vec<PathBuf>,
    /// The file with the only password that it accepts [default: it accepts any]
    #[arg(long, value_name = "FILE")]
    pub secret_file: Option<PathBuf>,
    /// Lose the answer to every Nth request
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(2..))]
    pub lose_every: Option<u64>,
    /// Answer in production mode too. That settles a journal's real duties, so use no real journal
    #[arg(long)]
    pub production: bool,
}
