//! HTTP with a deadline, a bound on the answer, and no redirects, which would carry the credentials
//! to a place that nobody chose.

use std::io::ErrorKind;
use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use tillseal_core::rksv::SignerError;
use ureq::Error;
use ureq::config::Config;
use ureq::http::Method;
use ureq::tls::{Certificate, PemItem, RootCerts, TlsConfig, parse_pem};

use super::answer::Answer;
use super::http::{Connection, Failure, Request};
use crate::secret_file;
use crate::spec::ServiceAddress;

pub(crate) struct Client {
    address: ServiceAddress,
    /// Dropped after a failure, so that a mended CA file is read again.
    connection: Option<Connection>,
    timeout: Duration,
    /// What is left of the time-out for the requests of this operation.
    remaining: Duration,
    /// A request that a kept connection has swallowed is sent again on a new one.
    repeats: bool,
}

impl Client {
    pub(crate) fn new(address: ServiceAddress, timeout: Duration) -> Self {
        Self { address, connection: None, timeout, remaining: timeout, repeats: true }
    }

    /// For requests that must not arrive twice.
    #[cfg(feature = "journal")]
    pub(crate) fn never_repeat(&mut self) {
        self.repeats = false;
    }

    /// Begins an operation, whose requests share one time-out.
    pub(crate) fn start(&mut self) {
        self.remaining = self.timeout;
    }

    /// Begins an operation that is not worth the whole time-out.
    pub(super) fn start_within(&mut self, limit: Duration) {
        self.remaining = self.timeout.min(limit);
    }

    pub(crate) fn send(
        &mut self,
        method: Method,
        path: &str,
        headers: &[(&str, &str)],
        body: Option<&[u8]>,
    ) -> Result<Answer, SignerError> {
        let uri = format!("{}{path}", self.address.base).parse();
        let uri = uri.map_err(|_| super::answer::lacks("part of an address"))?;
        let request = Request { method, uri, headers, body };
        let deadline = Instant::now() + self.remaining;
        let result = self.exchange(&request, deadline);
        self.remaining = deadline.saturating_duration_since(Instant::now());
        result
    }

    fn exchange(
        &mut self,
        request: &Request<'_>,
        deadline: Instant,
    ) -> Result<Answer, SignerError> {
        self.connection.take_if(|kept| !kept.can_be_used_again());
        loop {
            let is_kept = self.connection.is_some();
            let mut connection = match self.connection.take() {
                Some(kept) => kept,
                None => Connection::open(&request.uri, &self.config()?, deadline)
                    .map_err(|error| self.failure(&error.into()))?,
            };
            match connection.exchange(request, deadline) {
                Ok(answer) => {
                    self.connection = Some(connection);
                    return Ok(answer);
                }
                // A server may close a kept connection just as it is used again.
                Err(Failure::Network(error)) if self.repeats && is_kept && was_closed(&error) => {}
                Err(failure) => return Err(self.failure(&failure)),
            }
        }
    }

    fn config(&self) -> Result<Config, SignerError> {
        let roots = self.address.ca_file.as_deref().map_or(Ok(RootCerts::WebPki), read_roots)?;
        // rustls prefers AWS-LC for its post-quantum key exchange, but ring is a far smaller build.
        #[allow(deprecated)]
        let provider = rustls::crypto::ring::default_provider();
        let tls = TlsConfig::builder()
            .unversioned_rustls_crypto_provider(Arc::new(provider))
            .root_certs(roots);
        let mut config = Config::builder()
            .tls_config(tls.build())
            .user_agent(concat!("tillseal/", env!("CARGO_PKG_VERSION")));
        if self.address.is_loopback {
            // Through a proxy from the environment, plain http would leave this computer.
            config = config.proxy(None);
        }
        Ok(config.build())
    }

    fn failure(&self, failure: &Failure) -> SignerError {
        let (lasting, reason) = match failure {
            Failure::TooLong => (true, "its answer is too long".into()),
            Failure::BadHeader => (true, "the token holds a character that HTTP forbids".into()),
            Failure::NotHttp => (false, "its answer is not HTTP".into()),
            Failure::Network(Error::Timeout(_)) => {
                (false, format!("no answer within {:?}", self.timeout))
            }
            Failure::Network(error) => match tls_error(error) {
                Some(rustls::Error::InvalidCertificate(cause)) => {
                    (true, format!("its TLS certificate is not trusted ({cause})"))
                }
                _ => (false, error.to_string()),
            },
        };
        let reason = format!("{}: {reason}", self.address.host);
        if lasting { SignerError::Misconfigured(reason) } else { SignerError::Unreachable(reason) }
    }
}

fn tls_error(error: &Error) -> Option<&rustls::Error> {
    match error {
        Error::Rustls(error) => Some(error),
        Error::Io(error) => error.get_ref()?.downcast_ref(),
        _ => None,
    }
}

fn was_closed(error: &Error) -> bool {
    use ErrorKind::{BrokenPipe, ConnectionAborted, ConnectionReset, UnexpectedEof};
    matches!(error, Error::Io(error)
        if matches!(error.kind(), BrokenPipe | ConnectionAborted | ConnectionReset | UnexpectedEof))
}

fn read_roots(path: &str) -> Result<RootCerts, SignerError> {
    let fault = |reason: String| SignerError::Misconfigured(format!("CA file {path}: {reason}"));
    let bytes = secret_file::read(Path::new(path)).map_err(|error| fault(error.to_string()))?;
    let mut roots: Vec<_> = parse_pem(&bytes)
        .map_while(Result::ok)
        .filter_map(|item| if let PemItem::Certificate(root) = item { Some(root) } else { None })
        .collect();
    if roots.is_empty() {
        let root = super::answer::certificate(&bytes);
        let root = root.map_err(|_| fault("it holds no certificate".into()))?;
        roots.push(Certificate::from_der(root.der()).to_owned());
    }
    Ok(RootCerts::new_with_certs(&roots))
}
