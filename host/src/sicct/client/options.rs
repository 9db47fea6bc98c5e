//! How to reach a terminal.

use std::fmt;
use std::path::Path;
use std::time::Duration;

use tillseal_core::rksv::SecretSource;

use crate::sicct::{Identity, SicctError, Trace, Trust};
use crate::spec::Address;

/// What protects a connection.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Transport {
    /// TLS 1.2 or 1.3, with a terminal that this trusts.
    Tls(Trust),
    /// Nothing: the network can read and change the password and every command.
    Plain,
}

/// How to reach a terminal. [`Address::options`] makes them from text.
#[non_exhaustive]
pub struct ClientOptions {
    /// A name or an IP address.
    pub host: String,
    /// The TCP port.
    pub port: u16,
    /// What protects the connection.
    pub transport: Transport,
    /// The certificate to show if the terminal asks for one.
    pub identity: Option<Identity>,
    /// Whom to log in as. Without one the session is anonymous.
    pub user: Option<String>,
    /// Gives that user's password. It is asked at the first login, and again after a refusal.
    pub password: Option<SecretSource>,
    /// How long to wait for a connection, for a busy card, and for an answer beyond the time that
    /// its command gives a person. The default is 10 seconds.
    pub timeout: Duration,
    /// Hangs up after so long without use, since most terminals serve one client at a time. By
    /// default the connection is kept alive instead.
    pub idle_timeout: Option<Duration>,
    /// Gets each frame as text.
    pub trace: Option<Trace>,
}

impl ClientOptions {
    /// An anonymous session.
    pub fn new(host: &str, port: u16, transport: Transport) -> Self {
        Self {
            host: host.into(),
            port,
            transport,
            identity: None,
            user: None,
            password: None,
            timeout: Duration::from_secs(10),
            idle_timeout: None,
            trace: None,
        }
    }
}

impl Address {
    /// The options for a [`Client`](super::Client) of this terminal. It reads the files.
    pub fn options(&self) -> Result<ClientOptions, SicctError> {
        let mut trust = match &self.ca {
            Some(file) => Trust::from_file(Path::new(file))?,
            None => Trust::default(),
        };
        trust.fingerprint = self.fingerprint;
        let identity = self.client_cert.as_ref().map(|certificate| {
            let key = self.client_key.as_ref().unwrap_or(certificate);
            Identity::from_files(Path::new(certificate), Path::new(key))
        });
        let transport = if self.plain { Transport::Plain } else { Transport::Tls(trust) };
        let mut options = ClientOptions::new(&self.host, self.port, transport);
        options.identity = identity.transpose()?;
        options.user.clone_from(&self.user);
        Ok(options)
    }
}

impl fmt::Debug for ClientOptions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ClientOptions")
            .field("host", &self.host)
            .field("port", &self.port)
            .field("user", &self.user)
            .finish_non_exhaustive()
    }
}
