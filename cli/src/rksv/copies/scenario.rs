//! `scenario`.

use tillseal_core::rksv::register;
use tillseal_host::journal::Journal;

use super::export::report_export;
use crate::console::Console;
use crate::outcome::{Outcome, about, in_journal};
use crate::rksv::args::Scenario;

pub(in crate::rksv) fn scenario(args: &Scenario, console: &Console) -> Outcome {
    let (path, folder) = (&args.file, &args.out);
    let file = tillseal_host::read(path).map_err(about(path))?;
    let scenario = register::Scenario::from_json(&file).map_err(in_journal(path))?;
    let keys =
        (0..scenario.devices()).map(|_| tillseal_host::random_signing_key().map_err(about(path)));
    let keys = keys.collect::<Result<Vec<_>, _>>()?;
    let (export, container) =
        scenario.run(&keys, args.closed, args.counter_bytes).map_err(in_journal(path))?;
    Journal::write_export(folder, &export, &container).map_err(in_journal(path))?;
    report_export(
        export.groups.iter().map(|group| group.receipts.len() as u64).sum(),
        folder,
        console,
    )
}
