//! `plug-card`: an emulated card in pcscd's virtual reader.

use std::net::SocketAddr;
use std::time::Duration;

use tillseal_core::iso7816::Exclusive;
use tillseal_host::Error;
use tillseal_host::card::{self, CardFile};

use crate::prelude::*;

#[derive(clap::Args)]
pub(crate) struct PlugCard {
    /// The card's file
    pub file: PathBuf,
    /// Where vpcd listens
    #[arg(long, value_name = "ADDR:PORT", default_value = "127.0.0.1:35963")]
    pub vpcd: SocketAddr,
}

pub(crate) fn run(
    args: &PlugCard,
    open: fn(&Path, Duration) -> CardFile,
    console: &Console,
) -> Outcome {
    let mut file = open(&args.file, Duration::from_secs(10));
    Exclusive::begin(&mut file).map_err(in_file(&args.file))?;
    let address = args.vpcd.to_string();
    let _plugged = card::plug_into_vpcd(file, args.vpcd)
        .map_err(Error::Write)
        .map_err(in_file(Path::new(&address)))?;
    let text = console.pick(
        format!("The card is in the reader at {address}. Ctrl-C pulls it.\n"),
        format!("Die Karte steckt im Leser unter {address}. Strg-C zieht sie.\n"),
    );
    console.show(&text, json!({"event": "plugged", "address": address}))?;
    loop {
        std::thread::park();
    }
}
