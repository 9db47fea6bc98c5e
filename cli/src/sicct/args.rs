//! The command line of `tillseal sicct`, and its help.

use std::net::{SocketAddr, SocketAddrV4};
use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, Subcommand};

pub(crate) const EXAMPLES: &str = "\
Examples:
  tillseal sicct serve --slot 1=tim:card.tim --slot 2=pcsc:
  tillseal sicct discover
  tillseal sicct status 127.0.0.1 --fingerprint 3f0c…
  tillseal sicct send 'sicct://user@10.0.0.5/2?ca=ca.pem' 00A4000C023F00
  tillseal sicct show 127.0.0.1 --plain 'Bitte Karte stecken'
  tillseal sicct watch 127.0.0.1 --plain

A user's password comes from --password-file, from TILLSEAL_SICCT_PASSWORD or from a prompt.
The exit code is 0 if the command did its work, and 2 if it could not.";

pub(super) const CONSOLE_HELP: &str = "\
Standard input works the terminal, one line at a time:
  insert N [SPEC]   puts a card into slot N; without SPEC, the one that was there last
  remove N          pulls it
  1234 ok           presses keys: digits, ok, cancel and back
  pin               asks for digits without showing them, then presses ok
  quit              signs off and ends
Keys from a pipe or a file wait until a command asks for some.
Standard output tells what the display shows.";

const SEND_HELP: &str = "\
Each STEP is one of:
  HEX               a command APDU for the slot's card, or without a slot for the terminal
  pin:FORMAT:HEX    a card command to which the terminal adds a PIN from its keypad;
                    FORMAT is ascii, bcd or format2
  terminal:HEX      a command for the terminal, while the card stays active
Without steps they are read from standard input, one a line. A PIN or a password is taken only that way.
Each answer is printed as its data, if any, and its status word.

Example:
  tillseal sicct send 'sicct://127.0.0.1/1?plain' 00A4000C02DF01 pin:format2:00200081";

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Be a terminal, with emulated cards or this computer's readers in its slots
    #[command(after_help = CONSOLE_HELP)]
    Serve(Serve),
    /// Find terminals on the network
    Discover(Discover),
    /// Show a terminal's name, versions and slots
    Status(Terminal),
    /// Send commands to a card or to the terminal
    #[command(after_help = SEND_HELP)]
    Send(Send),
    /// Show a text on a terminal's display
    Show(Show),
    /// Print a terminal's events as they come
    Watch(Watch),
    /// Pair with a health-care terminal
    Pair(Pair),
}

#[derive(Args)]
pub(crate) struct Serve {
    /// Where to accept connections; port 0 picks a free one. Beyond loopback it needs a password
    #[arg(long, value_name = "ADDR:PORT", default_value = "127.0.0.1:4742")]
    pub listen: SocketAddr,
    /// Answer discovery requests at this UDP address
    #[arg(long, value_name = "ADDR:PORT")]
    pub discovery: Option<SocketAddrV4>,
    /// Announce the terminal once to this UDP address
    #[arg(long, value_name = "ADDR:PORT", requires = "discovery")]
    pub announce: Option<SocketAddrV4>,
    /// Use plain TCP, which shows passwords and card commands to the network
    #[arg(long, conflicts_with_all = ["cert", "client_ca"])]
    pub plain: bool,
    /// Put a card into a slot: tim:FILE, emulated:FILE, pcsc: or pcsc:READER
    #[arg(long, value_name = "N=SPEC")]
    pub slot: Vec<String>,
    /// How many slots there are [default: 2, or the highest N]
    #[arg(long, value_name = "COUNT", value_parser = clap::value_parser!(u8).range(1..))]
    pub slots: Option<u8>,
    /// The terminal's name
    #[arg(long, default_value = "tillseal")]
    pub name: String,
    /// The terminal's certificate [default: one that it makes on first start]
    #[arg(long, value_name = "FILE")]
    pub cert: Option<PathBuf>,
    /// Its private key, if that is in another file
    #[arg(long, value_name = "FILE", requires = "cert")]
    pub key: Option<PathBuf>,
    /// Demand a client certificate that is in this file, or issued by one in it
    #[arg(long, value_name = "FILE")]
    pub client_ca: Option<PathBuf>,
    /// Serve cards only to paired clients, as a health-care terminal does, and keep the pairings here
    #[arg(long, value_name = "FILE", requires = "client_ca")]
    pub pairings: Option<PathBuf>,
    /// Accept firmware that the key of this certificate has signed
    #[arg(long, value_name = "FILE")]
    pub firmware_cert: Option<PathBuf>,
    /// The password of the account "user" [default: TILLSEAL_SICCT_PASSWORD]
    #[arg(long, value_name = "FILE")]
    pub password_file: Option<PathBuf>,
    /// The password of the account "admin" [default: TILLSEAL_SICCT_ADMIN_PASSWORD]
    #[arg(long, value_name = "FILE")]
    pub admin_password_file: Option<PathBuf>,
    /// Print each frame on standard error, without its secrets
    #[arg(long)]
    pub trace: bool,
}

#[derive(Args)]
pub(crate) struct Discover {
    /// One terminal or a broadcast address; the port is 4742 unless given
    #[arg(value_name = "ADDR[:PORT]", default_value = "255.255.255.255", value_parser = udp_address)]
    pub target: SocketAddrV4,
    /// Ask nobody, and wait for announcements at this address
    #[arg(long, value_name = "ADDR[:PORT]", value_parser = udp_address, conflicts_with = "target")]
    pub listen: Option<SocketAddrV4>,
    /// How long to wait for answers
    #[arg(long, default_value = "3", value_parser = seconds)]
    pub seconds: Duration,
}

#[derive(Args)]
pub(crate) struct Terminal {
    /// [sicct://][USER@]HOST[:PORT][/SLOT][?QUERY]; the query takes the next five flags' names
    #[arg(value_name = "TERMINAL")]
    pub address: String,
    /// Trust the terminal if its certificate is in this file, or issued by one in it
    #[arg(long, value_name = "FILE")]
    pub ca: Option<String>,
    /// Trust the terminal if its certificate has this SHA-256 fingerprint
    #[arg(long, value_name = "HEX")]
    pub fingerprint: Option<String>,
    /// Show the terminal this certificate
    #[arg(long, value_name = "FILE")]
    pub client_cert: Option<String>,
    /// Its private key, if that is in another file
    #[arg(long, value_name = "FILE")]
    pub client_key: Option<String>,
    /// Use plain TCP, which shows the password and all commands to the network
    #[arg(long)]
    pub plain: bool,
    /// The user's password [default: TILLSEAL_SICCT_PASSWORD, or a prompt]
    #[arg(long, value_name = "FILE")]
    pub password_file: Option<PathBuf>,
    /// How long to wait for an answer, besides the time that a command gives a person
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = seconds)]
    pub timeout: Duration,
    /// Print each frame on standard error, without its secrets
    #[arg(long)]
    pub trace: bool,
}

#[derive(Args)]
pub(crate) struct Send {
    #[command(flatten)]
    pub terminal: Terminal,
    /// The commands, sent in turn while no other client can use the card
    #[arg(value_name = "STEP")]
    pub steps: Vec<String>,
}

#[derive(Args)]
pub(crate) struct Show {
    #[command(flatten)]
    pub terminal: Terminal,
    /// What to show
    pub text: String,
    /// How long to show it
    #[arg(long, default_value_t = 3)]
    pub seconds: u8,
}

#[derive(Args)]
pub(crate) struct Watch {
    #[command(flatten)]
    pub terminal: Terminal,
    /// End after so many events
    #[arg(long)]
    pub count: Option<u64>,
    /// End after this long
    #[arg(long, value_parser = seconds)]
    pub seconds: Option<Duration>,
}

#[derive(Args)]
pub(crate) struct Pair {
    #[command(flatten)]
    pub terminal: Terminal,
    /// The file for the pairing secret. A new pairing never replaces one
    pub file: PathBuf,
    /// What the person at the terminal is asked to confirm
    #[arg(long, default_value = "Pair with tillseal?")]
    pub text: String,
    /// Only check that the terminal knows the secret in FILE
    #[arg(long, conflicts_with_all = ["join", "text"])]
    pub check: bool,
    /// Add this client certificate to the pairing in FILE
    #[arg(long, conflicts_with = "text")]
    pub join: bool,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.replace(',', ".").parse().ok().filter(|value| (0.001..=1e9).contains(value));
    seconds.map(Duration::from_secs_f64).ok_or("expected seconds, such as 3 or 0.5")
}

fn udp_address(text: &str) -> Result<SocketAddrV4, &'static str> {
    let bare = || text.parse().map(|ip| SocketAddrV4::new(ip, tillseal_core::sicct::PORT));
    text.parse().or_else(|_| bare()).map_err(|_| "expected an IPv4 address, with or without a port")
}
