//! The flags of `tillseal insika`.

use std::path::PathBuf;

use clap::{Args, Subcommand, ValueEnum};
use tillseal_core::insika::{CorruptMonths, Date, Mode, Moment, Month};

use crate::journal_args::{Backup, ClockArgs, JournalFile, Listed, Selected, day};
use crate::virtual_reader::PlugCard;

pub(crate) const EXAMPLES: &str = "\
Examples:
  A till with an emulated card:
    tillseal insika new-card test.tim --activated
    tillseal insika init till.journal --card tim:test.tim
    tillseal insika book till.journal --item Coffee 3,20 19 --item Cake 4,50 7
    tillseal insika report till.journal
    tillseal insika export till.journal --out export.xml
    tillseal insika certificate till.journal --out tim.pem
    tillseal verify export.xml --cert tim.pem
  A real card, in a reader or in a terminal on the network:
    tillseal insika init till.journal --card pcsc:
    tillseal insika activate till.journal";

const BOOK_EXAMPLES: &str = r#"Examples:
  tillseal insika book till.journal --item Coffee 3,20 19 --item Deposit -0,25 19
  tillseal insika book till.journal --item Timber 80 5:7.8 --net
  tillseal insika book till.journal --items basket.json --request-id 4711 --json

basket.json:
  [{"name": "Japan Sencha", "quantity": "0.08", "unit": "kg", "price": "4.72", "vat": "7"}]

Exit codes:
  0  booked
  2  not booked
  4  booked and stored, but not shown
  5  perhaps booked: repeat it with the same --request-id, or run show"#;

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Make the journal of a TIM
    Init(Init),
    /// Activate the TIM with its transport PIN
    Activate(Activate),
    /// Book a sale or a trip
    #[command(after_help = BOOK_EXAMPLES)]
    Book(Book),
    /// Make a signed daily report, or read the card's sums
    Report(Report),
    /// Sign any file with the next transaction number
    Sign(Sign),
    /// Print a stored booking or report again
    Show(Show),
    /// List the stored bookings and reports
    List(List),
    /// Add up the stored bookings of a day, a month or any other span
    Totals(Selected),
    /// Show the card's state, and whether the journal agrees
    Status(JournalOrCard),
    /// Print or save the card's certificate
    Certificate(Certificate),
    /// Write the XML export for an audit
    Export(Export),
    /// Write a copy that only exports until it is restored
    Backup(Backup),
    /// Make a journal from a backup
    Restore(Restore),
    /// Let a copy, or a journal that was moved to another disk, sign in place of the original
    Adopt(JournalFile),
    /// Stop this journal from signing, because it goes on elsewhere
    HandOver(JournalFile),
    /// Change the time zone in which the journal dates its records
    SetTimeZone(SetTimeZone),
    /// Go on although the card has signed numbers that the journal lacks
    AcceptGap(AcceptGap),
    /// Deactivate the TIM for good
    Deactivate(Deactivate),
    /// Make an emulated TIM for tests
    NewCard(NewCard),
    /// Put an emulated TIM into pcscd's virtual reader
    PlugCard(PlugCard),
    /// Make something go wrong with an emulated TIM
    Fault(Fault),
}

#[derive(Args)]
pub(crate) struct Target {
    /// The journal's file
    pub journal: PathBuf,
    /// Where the TIM is: pcsc:, pcsc:READER, sicct://HOST/SLOT or tim:FILE [default: where it was]
    #[arg(long, value_name = "SPEC")]
    pub card: Option<String>,
}

#[derive(Args)]
pub(crate) struct Signing {
    #[command(flatten)]
    pub target: Target,
    /// Your name for this request. A repeat prints the record already made
    #[arg(long, value_name = "TEXT")]
    pub request_id: Option<String>,
    /// The time to sign [default: now, in the journal's time zone]
    #[arg(long, value_name = "YYYY-MM-DDThh:mm", conflicts_with_all = ["clock", "clock_limit"])]
    pub time: Option<Moment>,
    #[command(flatten)]
    pub clock: ClockArgs,
}

#[derive(Args)]
pub(crate) struct Init {
    /// The journal's file, which must not exist
    pub journal: PathBuf,
    /// Where the TIM is: pcsc:, pcsc:READER, sicct://HOST/SLOT or tim:FILE
    #[arg(long, value_name = "SPEC")]
    pub card: String,
    /// Begin with a card that has signed before. Keep its earlier journal, and sign no more with that
    #[arg(long)]
    pub take_over: bool,
    /// The zone in which records are dated, such as Europe/Berlin [default: this computer's]
    #[arg(long, value_name = "ZONE")]
    pub time_zone: Option<String>,
}

#[derive(Args)]
pub(crate) struct Activate {
    #[command(flatten)]
    pub signing: Signing,
    /// A file with the transport PIN [default: TILLSEAL_SECRET, or a prompt]
    #[arg(long, value_name = "FILE")]
    pub secret_file: Option<PathBuf>,
}

#[derive(Args)]
pub(crate) struct Book {
    #[command(flatten)]
    pub signing: Signing,
    /// One item. VAT is 19, 7 or 0, or CLASS:PERCENT with a class from 1 to 6. May be repeated
    #[arg(long, num_args = 3, value_names = ["NAME", "EUR", "VAT"], allow_hyphen_values = true)]
    #[arg(required_unless_present = "items", conflicts_with = "items")]
    pub item: Vec<String>,
    /// A JSON array of items, which may have quantities, flags or a trip's data. `-` is standard input
    #[arg(long, value_name = "FILE")]
    pub items: Option<PathBuf>,
    /// Who books
    #[arg(long, value_name = "NAME", default_value = "1")]
    pub operator: String,
    /// The prices are without VAT
    #[arg(long)]
    pub net: bool,
    /// It is only practice
    #[arg(long)]
    pub training: bool,
    /// It is a delivery note, to be invoiced later
    #[arg(long)]
    pub delivery_note: bool,
    /// The items' profile in the export [default: cashRegister, or taxi for trips]
    #[arg(long, value_name = "NAME")]
    pub profile: Option<String>,
}

#[derive(Args)]
pub(crate) struct Report {
    #[command(flatten)]
    pub signing: Signing,
    /// Also sign these TLV objects, in hexadecimal, such as a taximeter's shift
    #[arg(long, value_name = "HEX", conflicts_with = "sums")]
    pub objects: Option<String>,
    /// Their profile in the export
    #[arg(long, value_name = "NAME", requires = "objects")]
    pub profile: Option<String>,
    #[command(flatten, next_help_heading = "Sums that are neither signed nor stored")]
    pub sums: Sums,
}

#[derive(Args)]
#[group(id = "sums", multiple = true, conflicts_with_all = ["request_id", "time"])]
pub(crate) struct Sums {
    /// Over the card's whole life
    #[arg(long)]
    pub unsigned: bool,
    /// From this month
    #[arg(long, value_name = "YYYY-MM")]
    pub from: Option<Month>,
    /// To this month [default: the same]
    #[arg(long, value_name = "YYYY-MM", requires = "from")]
    pub until: Option<Month>,
    /// What to do with a corrupt month: refuse, include or exclude [default: refuse]
    #[arg(long, value_name = "HOW")]
    pub corrupt: Option<CorruptMonths>,
}

#[derive(Args)]
pub(crate) struct Sign {
    #[command(flatten)]
    pub signing: Signing,
    /// The data, of at most 1 MiB. `-` is standard input
    pub file: PathBuf,
    /// What is signed besides their hash and the number
    #[arg(long, default_value = "time-stamp")]
    pub variant: Variant,
}

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum Variant {
    /// Nothing
    Data,
    /// The card's id
    TaxPayer,
    /// The card's id and the time
    TimeStamp,
}

#[derive(Args)]
pub(crate) struct Show {
    /// The journal's file
    pub journal: PathBuf,
    /// Its number [default: the last]
    pub number: Option<u32>,
    /// Show the record of this request, if it has one. Nothing is signed
    #[arg(long, value_name = "TEXT", conflicts_with_all = ["number", "report"])]
    pub request_id: Option<String>,
    /// Show a report, not a booking
    #[arg(long)]
    pub report: bool,
}

#[derive(Args)]
pub(crate) struct List {
    #[command(flatten)]
    pub listed: Listed,
    /// List only reports. The numbers are then those of reports
    #[arg(long)]
    pub reports: bool,
}

#[derive(Args)]
#[group(id = "source", required = true, multiple = true)]
pub(crate) struct JournalOrCard {
    /// The journal's file
    pub journal: Option<PathBuf>,
    /// Where the TIM is: pcsc:, pcsc:READER, sicct://HOST/SLOT or tim:FILE. It needs no journal
    #[arg(long, value_name = "SPEC")]
    pub card: Option<String>,
}

#[derive(Args)]
pub(crate) struct Certificate {
    #[command(flatten)]
    pub source: JournalOrCard,
    /// Write the PEM to this file
    #[arg(long, value_name = "FILE")]
    pub out: Option<PathBuf>,
}

#[derive(Args)]
pub(crate) struct Export {
    #[command(flatten)]
    pub target: Target,
    /// The XML file to write. It replaces only an export of which it holds every record
    #[arg(long, value_name = "FILE")]
    pub out: PathBuf,
    /// Begin with the last report before this day, given as 2026-01-31 or 31.1.2026
    #[arg(long, value_name = "DATE", value_parser = day)]
    pub from: Option<Date>,
    /// End with this day
    #[arg(long, visible_alias = "to", value_name = "DATE", value_parser = day)]
    pub until: Option<Date>,
}

#[derive(Args)]
pub(crate) struct Restore {
    /// The backup's file
    pub backup: PathBuf,
    /// The file to make. The old journal then no longer signs
    pub journal: PathBuf,
    /// An export with records that were made after the backup. May be repeated
    #[arg(long, value_name = "FILE")]
    pub later: Vec<PathBuf>,
}

#[derive(Args)]
pub(crate) struct SetTimeZone {
    /// The journal's file
    pub journal: PathBuf,
    /// Such as Europe/Berlin
    pub zone: String,
}

#[derive(Args)]
pub(crate) struct AcceptGap {
    #[command(flatten)]
    pub target: Target,
    /// Do not ask
    #[arg(long)]
    pub yes: bool,
}

#[derive(Args)]
pub(crate) struct Deactivate {
    #[command(flatten)]
    pub signing: Signing,
    /// Do not ask
    #[arg(long)]
    pub yes: bool,
}

#[derive(Args)]
pub(crate) struct NewCard {
    /// The card's file, which must not exist
    pub file: PathBuf,
    /// p192 goes with SHA-1, and p256 with SHA-256
    #[arg(long, value_name = "p192|p256", default_value = "p256")]
    pub curve: Mode,
    /// The taxpayer's id [default: TILLSEAL_TEST]
    #[arg(long, value_name = "ID")]
    pub taxpayer: Option<String>,
    /// The card's number among those of the taxpayer
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub number: u32,
    /// Deliver it activated, so that it needs no PIN
    #[arg(long)]
    pub activated: bool,
    /// It books from this day's month on, for ten years [default: today]
    #[arg(long, value_name = "DATE", value_parser = day)]
    pub from: Option<Date>,
    /// A file with its transport PIN [default: TILLSEAL_SECRET, or 123456]
    #[arg(long, value_name = "FILE", conflicts_with = "activated")]
    pub secret_file: Option<PathBuf>,
}

#[derive(Args)]
pub(crate) struct Fault {
    /// The card's file
    pub file: PathBuf,
    #[command(subcommand)]
    pub mishap: Mishap,
}

#[derive(Clone, Subcommand)]
pub(crate) enum Mishap {
    /// The next booking or report does not reach the card
    LoseCommand,
    /// The card signs the next one, and its answer is lost
    LoseAnswer,
    /// The same, and the card loses its copy of the answer too
    LoseAnswerForGood,
    /// The card answers the next one with this status word, such as 98D2
    Refuse { status: String },
    /// The sums of a month fail their checksum from now on
    CorruptMonth {
        #[arg(value_name = "YYYY-MM")]
        month: Month,
    },
    /// The configuration fails its checksum from now on
    CorruptConfiguration,
    /// A month's turnover in class 1 stands one cent before its overflow
    FillMonth {
        #[arg(value_name = "YYYY-MM")]
        month: Month,
    },
}
