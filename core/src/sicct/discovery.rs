//! The UDP packets by which clients find terminals (SICCT 6.1.3).

use alloc::string::String;
use alloc::vec::Vec;
use alloc::{format, vec};
use core::net::{Ipv4Addr, SocketAddrV4};

use super::charset::printable_ascii;
use super::messages::{DISCOVERY, LACKS, NO_PACKET, OTHER_MAJOR};
use super::{CharacterSet, Security};
use crate::Error;
use crate::codec::ber::{self, Tlv};

pub(super) const REQUEST: u32 = 0xa0;
pub(super) const DESCRIPTION: u32 = 0xa1;
pub(super) const VERSION: u32 = 0x80;
pub(super) const ADDRESS: u32 = 0x81;
pub(super) const PORT: u32 = 0x82;
pub(super) const MAC: u32 = 0x83;
pub(super) const NAME: u32 = 0x84;
pub(super) const SECURITY: u32 = 0xa3;
pub(super) const TLS: u32 = 0x8a;

/// A datagram on the discovery port.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Discovery {
    /// A client asks for terminals.
    Request(ServiceRequest),
    /// A terminal answers, or announces itself unasked.
    Description(ServiceDescription),
}

/// A client's question (Dienstanfrage).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ServiceRequest {
    /// Major and minor version of the discovery protocol.
    pub version: (u8, u8),
    /// Where the client awaits the answers.
    pub reply_to: SocketAddrV4,
    /// Objects with other tags, and their values.
    pub unknown: Vec<(u32, Vec<u8>)>,
}

/// A terminal's answer or announcement (Dienstbeschreibung).
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub struct ServiceDescription {
    /// Major and minor version of the discovery protocol.
    pub version: (u8, u8),
    /// Where it accepts connections.
    pub address: SocketAddrV4,
    /// Its MAC address. Nothing proves it.
    pub mac: [u8; 6],
    /// Its name, of up to 32 ASCII characters.
    pub name: String,
    /// What it offers. None means plain TCP.
    pub security: Vec<Security>,
    /// Objects with other tags, and their values.
    pub unknown: Vec<(u32, Vec<u8>)>,
}

impl ServiceRequest {
    /// A request of version 1.20, which terminals of every version understand.
    pub fn new(reply_to: SocketAddrV4) -> Self {
        Self { version: (1, 20), reply_to, unknown: Vec::new() }
    }

    /// The datagram.
    pub fn to_bytes(&self) -> Vec<u8> {
        let port = ber::object(PORT, &self.reply_to.port().to_be_bytes());
        packet(REQUEST, self.version, self.reply_to.ip(), &[port], &self.unknown)
    }
}

impl ServiceDescription {
    /// Has version 1.30 if `security` holds a code of SICCT 1.3.0, and 1.20 otherwise.
    pub fn new(address: SocketAddrV4, mac: [u8; 6], name: &str, security: &[Security]) -> Self {
        let newer = security.iter().any(|offer| offer.code() >= Security::Tls12.code());
        let version = (1, if newer { 30 } else { 20 });
        Self {
            version,
            address,
            mac,
            name: name.into(),
            security: security.into(),
            unknown: vec![],
        }
    }

    /// The datagram. Fails if the name is too long or not ASCII.
    pub fn to_bytes(&self) -> Result<Vec<u8>, Error> {
        let mut members = vec![
            ber::object(MAC, &self.mac),
            ber::object(NAME, printable_ascii("name", &self.name, 32)?),
            ber::object(PORT, &self.address.port().to_be_bytes()),
        ];
        if !self.security.is_empty() {
            let offers = self.security.iter().flat_map(|offer| ber::object(TLS, &[offer.code()]));
            members.push(ber::object(SECURITY, &offers.collect::<Vec<u8>>()));
        }
        Ok(packet(DESCRIPTION, self.version, self.address.ip(), &members, &self.unknown))
    }
}

fn packet(
    tag: u32,
    version: (u8, u8),
    address: &Ipv4Addr,
    members: &[Vec<u8>],
    unknown: &[(u32, Vec<u8>)],
) -> Vec<u8> {
    let mut body = ber::object(VERSION, &[version.0, version.1]);
    body.extend(ber::object(ADDRESS, &address.octets()));
    body.extend(members.concat());
    body.extend(unknown.iter().flat_map(|(tag, value)| ber::object(*tag, value)));
    ber::object(tag, &body)
}

impl Discovery {
    /// Reads a datagram of any version 1.x, with its fields in any order.
    pub fn from_bytes(datagram: &[u8]) -> Result<Self, Error> {
        let no_packet = || Error::from(DISCOVERY.issue().and(NO_PACKET));
        if datagram.len() > u16::MAX.into() {
            return Err(no_packet());
        }
        let outer = ber::read(datagram).map_err(|_| no_packet())?;
        let [Tlv { tag: tag @ (REQUEST | DESCRIPTION), value, .. }] = outer[..] else {
            return Err(no_packet());
        };
        let members = Members(ber::read(value).map_err(|_| no_packet())?);
        let [major, minor] = members.required(VERSION, "version")?;
        if major != 1 {
            let version = format!("{major}.{minor}");
            return Err(DISCOVERY.issue().and(OTHER_MAJOR).show("version", version).into());
        }
        let version = (major, minor);
        let address = SocketAddrV4::new(
            Ipv4Addr::from(members.required::<4>(ADDRESS, "address")?),
            u16::from_be_bytes(members.required(PORT, "port")?),
        );
        if tag == REQUEST {
            let unknown = members.other_than(&[VERSION, ADDRESS, PORT]);
            return Ok(Self::Request(ServiceRequest { version, reply_to: address, unknown }));
        }
        let name = members.with(NAME).next().ok_or_else(|| lacks("name"))?;
        Ok(Self::Description(ServiceDescription {
            version,
            address,
            mac: members.required(MAC, "mac")?,
            name: CharacterSet::Latin1.decode(name),
            security: members.security()?,
            unknown: members.other_than(&[VERSION, ADDRESS, PORT, MAC, NAME, SECURITY]),
        }))
    }
}

fn lacks(name: &str) -> Error {
    DISCOVERY.issue().and(LACKS).show("name", name).into()
}

struct Members<'a>(Vec<Tlv<'a>>);

impl Members<'_> {
    fn with(&self, tag: u32) -> impl Iterator<Item = &[u8]> {
        self.0.iter().filter(move |member| member.tag == tag).map(|member| member.value)
    }

    fn required<const N: usize>(&self, tag: u32, name: &str) -> Result<[u8; N], Error> {
        self.with(tag).next().and_then(|value| value.try_into().ok()).ok_or_else(|| lacks(name))
    }

    fn other_than(&self, known: &[u32]) -> Vec<(u32, Vec<u8>)> {
        let others = self.0.iter().filter(|member| !known.contains(&member.tag));
        others.map(|member| (member.tag, member.value.into())).collect()
    }

    /// A protocol that is not TLS counts as an unknown one, lest the terminal seem to be plain.
    fn security(&self) -> Result<Vec<Security>, Error> {
        let mut offers = Vec::new();
        for list in self.with(SECURITY) {
            for offer in ber::read(list).map_err(|_| lacks("security"))? {
                match offer.tag {
                    TLS => offers.extend(offer.value.iter().copied().map(Security::from_code)),
                    other => offers.push(Security::Other(other as u8)),
                }
            }
        }
        Ok(offers)
    }
}
