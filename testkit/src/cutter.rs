//! A proxy on loopback that cuts its connections.

use std::io::{Read, Write};
use std::net::{Shutdown, SocketAddr, TcpListener, TcpStream};
use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicIsize, AtomicUsize};
use std::thread;

/// Passes connections on, and cuts each one after a number of bytes that its seed decides.
pub struct Cutter {
    /// Where it listens.
    pub address: SocketAddr,
    state: Arc<State>,
}

#[derive(Default)]
struct State {
    most: AtomicUsize,
    cuts: AtomicUsize,
    over: AtomicBool,
}

impl Cutter {
    /// Cuts nothing until [`Self::cut_within`].
    pub fn new(target: SocketAddr, seed: u64) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let cutter = Self { address: listener.local_addr().unwrap(), state: Arc::default() };
        let state = cutter.state.clone();
        thread::spawn(move || {
            let clients = listener.incoming().flatten().take_while(|_| !state.over.load(SeqCst));
            for (client, number) in clients.zip(0u64..) {
                let [a, b, c, ..] = crate::sha256([seed, number].map(u64::to_be_bytes).concat());
                let draw = usize::from(a) << 16 | usize::from(b) << 8 | usize::from(c);
                let budget = draw.checked_rem(state.most.load(SeqCst));
                let budget = Arc::new(AtomicIsize::new(budget.map_or(isize::MAX, |n| n as isize)));
                let Ok(server) = TcpStream::connect(target) else { continue };
                for (from, to) in [(&client, &server), (&server, &client)] {
                    let (from, to) = (from.try_clone().unwrap(), to.try_clone().unwrap());
                    let (budget, state) = (budget.clone(), state.clone());
                    thread::spawn(move || pass(from, to, &budget, &state));
                }
            }
        });
        cutter
    }

    /// New connections get fewer than `bytes` in both directions together. With 0 they are not cut.
    pub fn cut_within(&self, bytes: usize) {
        self.state.most.store(bytes, SeqCst);
    }

    /// How many connections it has cut.
    pub fn cuts(&self) -> usize {
        self.state.cuts.load(SeqCst)
    }
}

fn pass(mut from: TcpStream, mut to: TcpStream, budget: &AtomicIsize, state: &State) {
    let mut chunk = [0; 4096];
    to.set_nodelay(true).ok();
    while let Ok(count @ 1..) = from.read(&mut chunk) {
        let left = budget.fetch_sub(count as isize, SeqCst);
        let allowed = left.clamp(0, count as isize) as usize;
        if to.write_all(&chunk[..allowed]).is_err() || allowed < count {
            state.cuts.fetch_add(usize::from(left >= 0 && allowed < count), SeqCst);
            break;
        }
    }
    from.shutdown(Shutdown::Both).ok();
    to.shutdown(Shutdown::Both).ok();
}

impl Drop for Cutter {
    fn drop(&mut self) {
        self.state.over.store(true, SeqCst);
        TcpStream::connect(self.address).ok();
    }
}
