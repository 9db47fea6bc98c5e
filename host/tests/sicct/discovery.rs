//! Discovery, on loopback alone.

use std::net::{SocketAddr, SocketAddrV4, UdpSocket};
use std::time::Duration;

use tillseal_core::sicct::{Security, Unit};
use tillseal_host::sicct::{Identity, Server, ServerOptions, announcements, discover};

use crate::rig::{LONG, hex, loopback};

fn v4(address: SocketAddr) -> SocketAddrV4 {
    address.to_string().parse().unwrap()
}

fn start(mut options: ServerOptions, announce: Option<SocketAddrV4>) -> Server {
    options.terminal.names.push((Unit::TERMINAL, "Theke".into()));
    (options.discovery, options.announce) = (Some(v4(loopback())), announce);
    Server::start(options).unwrap()
}

#[test]
fn a_terminal_is_found_once_with_its_address_name_and_versions_of_tls() {
    let server = start(ServerOptions::tls(loopback(), 1, Identity::generate("a").unwrap()), None);
    let found = discover(v4(server.discovery_address().unwrap()), Duration::from_millis(1500));
    let [terminal] = &found.unwrap()[..] else { panic!() };
    assert_eq!((terminal.address, &*terminal.name), (v4(server.address()), "Theke"));
    assert_eq!(terminal.security, [Security::Tls12, Security::Tls13]);
}

#[test]
fn a_hand_written_request_is_answered_only_at_its_senders_address() {
    let server = start(ServerOptions::plain(loopback(), 1), None);
    let (asker, bystander) = (UdpSocket::bind(loopback()).unwrap(), UdpSocket::bind("127.0.0.2:0"));
    asker.connect(server.discovery_address().unwrap()).unwrap();
    asker.set_read_timeout(Some(LONG)).unwrap();
    asker.send(b"noise").unwrap();
    // Not every system has a second loopback address.
    for socket in bystander.iter().chain([&asker]) {
        let own = v4(socket.local_addr().unwrap());
        let request =
            format!("A00E 80020114 8104{:08X} 8202{:04X}", own.ip().to_bits(), own.port());
        asker.send(&hex(&request)).unwrap();
    }
    let mut answer = [0; 100];
    let length = asker.recv(&mut answer).unwrap();
    assert_eq!(answer[..14], hex("A11D 80020114 81047F000001 8306"));
    assert_eq!(
        answer[20..length],
        hex(&format!("8405 5468656B65 8202{:04X}", server.address().port()))
    );
    if let Ok(bystander) = bystander {
        bystander.set_nonblocking(true).unwrap();
        assert!(bystander.recv(&mut answer).is_err());
    }
}

#[test]
fn an_announcement_is_heard() {
    let free = v4(UdpSocket::bind(loopback()).unwrap().local_addr().unwrap());
    let listener = std::thread::spawn(move || announcements(free, Duration::from_secs(1)));
    while !listener.is_finished() {
        drop(start(ServerOptions::plain(loopback(), 1), Some(free)));
        std::thread::sleep(Duration::from_millis(100));
    }
    assert_eq!(listener.join().unwrap().unwrap()[0].name, "Theke");
}
