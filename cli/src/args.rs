//! The command line and its help.

use std::num::NonZeroUsize;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Parser, Subcommand, ValueEnum, ValueHint};
use tillseal_bridge::names::Named;
use tillseal_core::insika::Layout;
use tillseal_core::rksv::Rules;
use tillseal_core::verify::Keys;

use crate::prelude::*;

const EXAMPLES: &str = "\
Examples:
  tillseal verify dep-export.json --keys keys.json
  tillseal verify photo.jpg --cert signer.pem
  tillseal audit delivery --keys keys.xlsx --trust-export-certs --out result
  tillseal inspect '_R1-AT1_…'
  tillseal rksv init till.journal --id KASSE-1
  tillseal insika init till.journal --card pcsc:
  tillseal sicct serve --slot 1=tim:test.tim

`tillseal help COMMAND` has more.";

const VERIFY_EXAMPLES: &str = "\
Examples:
  An export, with the key file that belongs to it:
    tillseal verify dep-export.json --keys keys.json
  With a report for the client, and the receipts as a table:
    tillseal verify dep.zip --keys keys.json --html report.html --csv all.csv
  As the ministry's verifier would judge it:
    tillseal verify dep-export.json --keys keys.json --rules bmf
  An export in parts, at once or year by year:
    tillseal verify 2024.json 2025.json --series --keys keys.json
    tillseal verify 2024.json --keys keys.json --save-state 2024.state
    tillseal verify 2025.json --keys keys.json --state 2024.state
  Whether receipts from test purchases are in the export:
    tillseal verify dep-export.json --keys keys.json --printed scanned.txt
  One printed receipt:
    tillseal verify photo.jpg --cert signer.pem
  An INSIKA export or message, with the card's certificate:
    tillseal verify export.xml --cert tim.der

Exit codes:
  0  valid
  1  invalid
  2  could not run
  3  incomplete: no error, but something is unproven, or a file was not read";

pub(crate) const KEYS: &str = "Keys (you vouch for what you pass)";

const INSPECT_EXAMPLES: &str = "\
Examples:
  tillseal inspect '_R1-AT1_…'
  tillseal inspect photo.jpg --aes-key-file aes.key
  tillseal inspect --to jws scanned.txt
  tillseal inspect '80 42 01 00 0A CD 04 20 09 05 01 CE 02 17 37 00'
  tillseal inspect sicct-trace.txt

Exit codes:
  0  well-formed; the signature is not checked
  1  a fault of format
  2  could not run";

const COMPLETIONS_EXAMPLES: &str = "\
Examples:
  tillseal completions bash > ~/.local/share/bash-completion/completions/tillseal
  tillseal completions fish > ~/.config/fish/completions/tillseal.fish";

/// Sign, verify and explain cash-register receipts (RKSV and INSIKA), and reach card terminals (SICCT).
#[derive(Parser)]
#[command(name = "tillseal", version, max_term_width = 100, after_help = EXAMPLES)]
pub(crate) struct Args {
    #[command(subcommand)]
    pub command: Command,
    /// Language of findings and reports [default: the locale's]
    #[arg(long, global = true, ignore_case = true, display_order = 100, value_parser = named::<Language>())]
    pub lang: Option<Language>,
    /// Print each result as one line of JSON, and errors as JSON on standard error
    #[arg(long, global = true, display_order = 100)]
    pub json: bool,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Check exports or receipts, and report every fault
    #[command(after_help = VERIFY_EXAMPLES)]
    Verify(Box<VerifyArgs>),
    /// Check all registers of a client in one step, and show where to look
    #[command(after_help = crate::audit::EXAMPLES)]
    Audit(Box<crate::audit::Args>),
    /// Explain a receipt or a card's message field by field, or convert a receipt
    #[command(after_help = INSPECT_EXAMPLES)]
    Inspect(InspectArgs),
    /// Run an RKSV register: sign receipts, store them, export them
    #[command(subcommand, after_help = crate::rksv::args::EXAMPLES)]
    Rksv(Box<crate::rksv::args::Command>),
    /// Run an INSIKA till: book on a TIM, report, export; or emulate a TIM
    #[command(subcommand, after_help = crate::insika::args::EXAMPLES)]
    Insika(Box<crate::insika::args::Command>),
    /// Use a card terminal on the network (SICCT), or be one
    #[command(subcommand, after_help = crate::sicct::args::EXAMPLES)]
    Sicct(Box<crate::sicct::args::Command>),
    /// Print the completion script for a shell
    #[command(after_help = COMPLETIONS_EXAMPLES)]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

#[derive(clap::Args)]
pub(crate) struct VerifyArgs {
    /// An RKSV export (DEP) or INSIKA XML, also as gzip or zip; QR or OCR texts, one a line or as a
    /// JSON array; or a PNG or JPEG of a receipt. `-` is standard input
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// Judge by the regulation (law), or as the ministry's verifier does (bmf)
    #[arg(long, default_value = "law", ignore_case = true, value_parser = named::<Rules>())]
    pub rules: Rules,
    /// Printed receipts that must be in the export: their QR texts, or a picture. May be repeated
    #[arg(long, value_name = "FILE")]
    pub printed: Vec<PathBuf>,
    /// How many threads do the work [default: one for each core]
    #[arg(long, value_name = "N")]
    pub threads: Option<NonZeroUsize>,

    /// The ministry's key file (cryptographic material container). May be repeated
    #[arg(long, value_name = "FILE", help_heading = KEYS)]
    pub keys: Vec<PathBuf>,
    /// A file with the AES key, in base64 or hexadecimal. May be repeated; the key that fits is used
    #[arg(long, value_name = "FILE", help_heading = KEYS)]
    pub aes_key_file: Vec<PathBuf>,
    /// A signer's or an issuer's certificate, as PEM, DER or base64. May be repeated
    #[arg(long, value_name = "FILE", help_heading = KEYS)]
    pub cert: Vec<PathBuf>,
    /// A provider's revocation list, as PEM or DER. May be repeated
    #[arg(long, value_name = "FILE", help_heading = KEYS)]
    pub crl: Vec<PathBuf>,
    /// Vouch for the certificates inside the export; compare their fingerprints first
    #[arg(long, help_heading = KEYS)]
    pub trust_export_certs: bool,

    /// Read the files as the parts of one export. They may overlap, and come in any order
    #[arg(long, help_heading = "Exports in parts")]
    pub series: bool,
    /// Go on from where an earlier run ended
    #[arg(long, value_name = "FILE", help_heading = "Exports in parts")]
    pub state: Option<PathBuf>,
    /// Save where this run ends
    #[arg(long, value_name = "FILE", help_heading = "Exports in parts")]
    pub save_state: Option<PathBuf>,

    /// Write a report to print or send, with a chart of the monthly turnover
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    pub html: Option<PathBuf>,
    /// Write one row for each receipt, with its decrypted counter
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    pub csv: Option<PathBuf>,
    /// Separate the CSV with semicolons, as Excel expects in Austria
    #[arg(long, requires = "csv", help_heading = "Output")]
    pub csv_semicolon: bool,
}

impl VerifyArgs {
    /// Every file that is read, except the state, which a new state may replace.
    pub(crate) fn inputs(&self) -> impl Iterator<Item = &Path> {
        let keys = self.keys.iter().chain(&self.aes_key_file).chain(&self.cert).chain(&self.crl);
        self.files.iter().chain(keys).chain(&self.printed).map(PathBuf::as_path)
    }
}

#[derive(clap::Args)]
pub(crate) struct KeyArgs {
    /// The ministry's key file (cryptographic material container)
    #[arg(long, value_name = "FILE")]
    pub keys: Option<PathBuf>,
    /// A file with the AES key, in base64 or hexadecimal
    #[arg(long, value_name = "FILE")]
    pub aes_key_file: Option<PathBuf>,
}

impl KeyArgs {
    pub(crate) fn load(&self, certificates: &[PathBuf]) -> Result<Keys> {
        crate::keys::load([self.keys.as_slice(), certificates, self.aes_key_file.as_slice(), &[]])
    }
}

#[derive(clap::Args)]
pub(crate) struct InspectArgs {
    /// A QR text, an OCR text or a JWS; a TIM's APDU or a SICCT frame in hexadecimal; or a file or
    /// picture that holds some. `-` is standard input
    #[arg(value_name = "TEXT|FILE", default_value = "-", value_hint = ValueHint::FilePath)]
    pub receipt: PathBuf,
    /// Print only this form, one line for each receipt
    #[arg(long, value_name = "FORM", ignore_case = true, conflicts_with = "json")]
    pub to: Option<Target>,
    /// What a TIM's bytes are, if they are not recognised: objects, command, response,
    /// plain_response, items or shift_items
    #[arg(long = "as", value_name = "LAYOUT", conflicts_with = "to")]
    pub layout: Option<Layout>,
    #[command(flatten, next_help_heading = "To decrypt the counter")]
    pub keys: KeyArgs,
}

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum Target {
    Jws,
    Qr,
    Ocr,
    Payload,
    ReceiptJson,
    LinkHash,
}

/// Takes the names that the other languages use.
fn named<T: Named + Send + Sync>() -> impl TypedValueParser<Value = T> {
    let names = PossibleValuesParser::new(T::NAMES.iter().map(|(name, _)| *name));
    names.try_map(|name| T::named("", &name.to_lowercase()))
}
