//! What a Unix program does to its handles: it forks, or closes its standard streams. Each case runs
//! in a process of its own.

#![allow(unsafe_code, reason = "the standard library offers neither")]

use std::io::{Read, Write};
use std::sync::Arc;
use std::time::Duration;
use std::{fs, process, thread};

use tillseal_host::journal::Journal;

use crate::processes::is_alone;
use crate::shop::{Shop, sale};

/// A journal that runs `act` whenever it reads the clock, which it does while it has its locks.
fn open_with(shop: &Shop, act: impl Fn() + Send + Sync + 'static) -> Journal {
    drop(shop.create());
    let mut options = shop.options();
    let clock = options.clock.take().unwrap();
    options.clock = Some(Arc::new(move || {
        act();
        clock()
    }));
    Journal::open(&shop.path("journal"), options).unwrap()
}

/// Runs `child` in a forked process and `parent` in this one, and tells whether each succeeds.
fn fork(child: impl FnOnce() -> bool, parent: impl FnOnce() -> bool) -> [bool; 2] {
    // SAFETY: the only other thread waits for this one, and holds no lock.
    let id = unsafe { libc::fork() };
    if id == 0 {
        let has_failed = !child();
        // SAFETY: it ends the process without touching what that shares with its parent.
        unsafe { libc::_exit(has_failed.into()) };
    }
    let (has_succeeded, mut status) = (parent(), -1);
    // SAFETY: `status` outlives the call.
    unsafe { libc::waitpid(id, &raw mut status, 0) };
    [status == 0, has_succeeded]
}

#[test]
fn a_forked_process_takes_turns_with_its_parent() {
    if !is_alone("handles::a_forked_process_takes_turns_with_its_parent", &[]) {
        return;
    }
    let shop = Shop::new();
    let journal = open_with(&shop, || thread::sleep(Duration::from_millis(10)));
    let sell = || (0..5).all(|_| journal.book(&sale(1)).is_ok());
    assert_eq!(fork(sell, sell), [true; 2]);
    assert_eq!(shop.valid_numbers(&journal).len(), 11);
}

#[test]
fn a_sale_waits_while_a_forked_process_reads() {
    if !is_alone("handles::a_sale_waits_while_a_forked_process_reads", &[]) {
        return;
    }
    let (shop, parent) = (Shop::new(), process::id());
    let (mut reader, writer) = std::io::pipe().unwrap();
    let done = shop.path("done");
    let journal = open_with(&shop, move || {
        if process::id() != parent {
            (&writer).write_all(b"r").unwrap();
            thread::sleep(Duration::from_millis(200));
            fs::write(&done, "").unwrap();
        }
    });
    let sell = || {
        reader.read_exact(&mut [0]).unwrap();
        journal.book(&sale(1)).is_ok() && shop.path("done").exists()
    };
    assert_eq!(fork(|| journal.status().is_ok(), sell), [true; 2]);
}

#[test]
fn a_line_for_a_closed_stream_does_not_go_into_the_journal() {
    if !is_alone("handles::a_line_for_a_closed_stream_does_not_go_into_the_journal", &[]) {
        return;
    }
    let shop = Shop::new();
    drop(shop.create());
    let before = fs::read(shop.path("journal")).unwrap();
    // SAFETY: nothing owns the standard error stream, and writing to a closed one is harmless.
    unsafe { libc::close(2) };
    let _journal = shop.open("journal");
    let _ = std::io::stderr().write_all(b"a line for the log");
    assert!(fs::read(shop.path("journal")).unwrap() == before);
}
