//! `finanzonline-emulator`.

use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering};

use tillseal_core::crypto::Certificate;
use tillseal_core::report::printable;
use tillseal_core::rksv::finanzonline::{Emulator, Mishap};
use tillseal_host::Error;
use tillseal_host::finanzonline::{EmulatorServer, read_emulator, write_emulator};

use super::args::Emulate;
use crate::console::Console;
use crate::outcome::{Failure, Outcome, about};
use crate::secrets;

pub(in crate::rksv) fn emulate(args: &Emulate, console: &Console) -> Outcome {
    let read = |path| read_emulator(path).map_err(about(path));
    let mut emulator = args.state.as_deref().map_or_else(|| Ok(Emulator::new()), read)?;
    for path in &args.cert {
        let file = tillseal_host::read(path).map_err(about(path))?;
        let all = Certificate::from_file(&file).map_err(about(path))?;
        all.into_iter().for_each(|certificate| emulator.add_certificate(certificate));
    }
    if let Some(file) = &args.secret_file {
        secrets::stored(Some(file))?.iter().for_each(|password| emulator.set_password(password));
    }
    if !args.production {
        emulator.refuse_production();
    }
    let (state, every, log) = (args.state.clone(), args.lose_every, console.clone());
    let requests = AtomicU64::new(0);
    let after_request = move |emulator: &mut Emulator| {
        let number = requests.fetch_add(1, Ordering::Relaxed) + 1;
        let is_lost = |number: u64| every.is_some_and(|every| number.is_multiple_of(every));
        emulator.arm([is_lost(number + 1).then_some(Mishap::LoseAnswer)]);
        if let Some(path) = &state
            && let Err(error) = write_emulator(path, emulator)
        {
            log.complain(&about(path)(error));
        }
        let remark = if is_lost(number) { " (answer lost)" } else { "" };
        log.print(&format!("{}{remark}\n", printable(emulator.last_request()))).ok();
    };
    let server = EmulatorServer::start(args.listen, emulator, after_request);
    let place = args.listen.to_string();
    let server =
        server.map_err(|error| Failure::File(Path::new(&place).into(), Error::Write(error)))?;
    // Scripts read this line, so it is the same in every language.
    console.print(&format!("listening on {}\n", server.address()))?;
    loop {
        std::thread::park();
    }
}
