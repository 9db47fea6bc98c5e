//! What an APDU's round trip through a terminal on loopback costs, beside a bare TCP echo of as many
//! bytes.
//!
//! `cargo bench -p tillseal-host --bench sicct`

use std::error::Error;
use std::io::{Read, Write};
use std::net::{TcpListener, TcpStream};
use std::time::Instant;

use tillseal_core::iso7816::{Card, CardError};
use tillseal_host::sicct::{
    Client, ClientOptions, Identity, Server, ServerOptions, Slot, Transport, Trust,
};

const ROUNDS: usize = 400;
const TRIPS: u32 = 200;
const ENVELOPE: usize = 10;

/// Answers with the command itself, so that both directions carry as many bytes as the echo's.
struct Mirror;

impl Card for Mirror {
    fn begin(&mut self) -> Result<Vec<u8>, CardError> {
        Ok(vec![0x3b, 0x00])
    }

    fn transmit(&mut self, command: &[u8]) -> Result<Vec<u8>, CardError> {
        Ok(command.into())
    }

    fn end(&mut self) {}
}

fn terminal(
    options: ServerOptions,
    transport: Transport,
) -> Result<(Server, Slot), Box<dyn Error>> {
    let server = Server::start(options)?;
    server.insert(1, Mirror)?;
    let mut slot =
        Client::new(ClientOptions::new("127.0.0.1", server.address().port(), transport))?.slot(1);
    slot.begin()?;
    Ok((server, slot))
}

fn echo() -> std::io::Result<TcpStream> {
    let listener = TcpListener::bind("127.0.0.1:0")?;
    let client = TcpStream::connect(listener.local_addr()?)?;
    let (mut server, _) = listener.accept()?;
    client.set_nodelay(true).and(server.set_nodelay(true))?;
    std::thread::spawn(move || {
        let mut bytes = [0; 4096];
        while let Ok(count @ 1..) = server.read(&mut bytes)
            && server.write_all(&bytes[..count]).is_ok()
        {}
    });
    Ok(client)
}

fn microseconds(mut trip: impl FnMut()) -> f64 {
    let started = Instant::now();
    (0..TRIPS).for_each(|_| trip());
    (started.elapsed() / TRIPS).as_secs_f64() * 1e6
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

fn main() -> Result<(), Box<dyn Error>> {
    let (listen, identity) = ("127.0.0.1:0".parse()?, Identity::generate("bench")?);
    let trust = Trust::pinned(&identity.certificate().fingerprint()).ok_or("no fingerprint")?;
    let mut plain = terminal(ServerOptions::plain(listen, 1), Transport::Plain)?;
    let mut tls = terminal(ServerOptions::tls(listen, 1, identity), Transport::Tls(trust))?;
    let mut bare = echo()?;
    for length in [32, 255] {
        let apdu = [&[0x00, 0x2a, 0x9e, 0x9a, length][..], &vec![0x5a; length.into()]].concat();
        let mut frame = vec![0; ENVELOPE + apdu.len()];
        // In turns, so that a busy moment of the machine falls on all three alike.
        let round = |_| {
            let bare = microseconds(|| {
                bare.write_all(&frame).and_then(|()| bare.read_exact(&mut frame)).unwrap()
            });
            let through =
                |slot: &mut Slot| microseconds(|| assert_eq!(slot.transmit(&apdu).unwrap(), apdu));
            [bare, through(&mut plain.1), through(&mut tls.1)]
        };
        let rounds: Vec<[f64; 3]> = (0..ROUNDS).map(round).collect();
        println!("APDU of {} bytes (target: at most 2 times the echo)", apdu.len());
        for (index, name) in
            ["bare TCP echo", "terminal, plain", "terminal, TLS"].iter().enumerate()
        {
            let time = median(rounds.iter().map(|round| round[index]));
            let ratio = median(rounds.iter().map(|round| round[index] / round[0]));
            println!("  {name:16} {time:6.1} µs   {ratio:.2} times");
        }
    }
    Ok(())
}
