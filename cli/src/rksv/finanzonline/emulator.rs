//! `finanzonline-emulator`.

use std::sync::atomic::{AtomicU64, Ordering};

use tillseal_core::rksv::finanzonline::{Emulator, Mishap};
use tillseal_host::Error;
use tillseal_host::finanzonline::{EmulatorServer, read_emulator, write_emulator};

use super::args::Emulate;
use crate::prelude::*;

pub(in crate::rksv) fn emulate(args: &Emulate, console: &Console) -> Outcome {
    let read = |path| read_emulator(path).map_err(in_file(path));
    let mut emulator = args.state.as_deref().map_or_else(|| Ok(Emulator::new()), read)?;
    keys::certificates(&args.cert)?.into_iter().for_each(|it| emulator.add_certificate(it));
    // No variable has the empty name.
    if let Some(password) = secrets::stored("--secret-file", args.secret_file.as_deref(), "")? {
        emulator.set_password(&password);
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
            log.complain(&in_file(path)(error));
        }
        let remark = if is_lost(number) { " (answer lost)" } else { "" };
        let request = emulator.last_request();
        let members =
            json!({"event": "request", "request": request, "answer_lost": is_lost(number)});
        log.show(&format!("{}{remark}\n", printable(request)), members).ok();
    };
    let server = EmulatorServer::start(args.listen, emulator, after_request);
    let place = args.listen.to_string();
    let server = server.map_err(Error::Write).map_err(in_file(Path::new(&place)))?;
    // Scripts read this line, so it is the same in every language.
    let members = json!({"event": "listening", "address": server.address()});
    console.show(&format!("listening on {}\n", server.address()), members)?;
    loop {
        std::thread::park();
    }
}
