//! HTTP with a deadline, a bound on the answer, and no redirects.

use std::io::ErrorKind;
use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use tillseal_core::rksv::SignerError;
use ureq::http::{Method, Request};
use ureq::tls::{Certificate, PemItem, RootCerts, TlsConfig, parse_pem};
use ureq::{Agent, Error};

use super::Address;
use super::answer::Answer;
use crate::secret_file;

/// Many times a chain of certificates, which is the longest answer.
const ANSWER_LIMIT: u64 = 256 << 10;

pub(super) struct Client {
    address: Address,
    /// Dropped after a failure, with its connections, so that a mended CA file is read again.
    agent: Option<Agent>,
    timeout: Duration,
    /// What is left of the time-out for the requests of this operation.
    remaining: Duration,
}

impl Client {
    pub(super) fn new(address: Address, timeout: Duration) -> Self {
        Self { address, agent: None, timeout, remaining: timeout }
    }

    /// Begins an operation, whose requests share one time-out.
    pub(super) fn start(&mut self) {
        self.remaining = self.timeout;
    }

    /// Begins an operation that is not worth the whole time-out.
    pub(super) fn start_within(&mut self, limit: Duration) {
        self.remaining = self.timeout.min(limit);
    }

    pub(super) fn send(
        &mut self,
        method: Method,
        path: &str,
        headers: &[(&str, &str)],
        body: Option<&[u8]>,
    ) -> Result<Answer, SignerError> {
        let url = format!("{}{path}", self.address.base);
        // A server may close a kept connection just as it is used again.
        let mut may_retry = self.agent.is_some();
        loop {
            let agent = self.agent.take().map_or_else(|| self.new_agent(), Ok)?;
            let request = Request::builder().method(&method).uri(&url);
            let request =
                headers.iter().fold(request, |all, (name, value)| all.header(*name, *value));
            let start = Instant::now();
            let result = match body {
                Some(body) => self.exchange(&agent, request.body(body)),
                None => self.exchange(&agent, request.body(())),
            };
            self.remaining = self.remaining.saturating_sub(start.elapsed());
            match result {
                Ok(answer) => {
                    self.agent = Some(agent);
                    return Ok(answer);
                }
                Err(error) if may_retry && was_closed(&error) => may_retry = false,
                Err(error) => return Err(self.failure(&error)),
            }
        }
    }

    fn exchange(
        &self,
        agent: &Agent,
        request: Result<Request<impl ureq::AsSendBody>, ureq::http::Error>,
    ) -> Result<Answer, Error> {
        if self.remaining.is_zero() {
            return Err(Error::Timeout(ureq::Timeout::Global));
        }
        let request = agent.configure_request(request?).timeout_global(Some(self.remaining));
        let mut response = agent.run(request.build())?;
        let body = response.body_mut().with_config().limit(ANSWER_LIMIT).read_to_vec()?;
        Ok(Answer { status: response.status().as_u16(), body: body.into() })
    }

    fn new_agent(&self) -> Result<Agent, SignerError> {
        let roots = self.address.ca_file.as_deref().map_or(Ok(RootCerts::WebPki), read_roots)?;
        // rustls prefers AWS-LC for its post-quantum key exchange, but ring is a far smaller build.
        #[allow(deprecated)]
        let provider = rustls::crypto::ring::default_provider();
        let tls = TlsConfig::builder()
            .unversioned_rustls_crypto_provider(Arc::new(provider))
            .root_certs(roots);
        let mut config = Agent::config_builder()
            .tls_config(tls.build())
            .http_status_as_error(false)
            // A redirect would carry the credentials to a place that nobody chose.
            .max_redirects(0)
            .user_agent(concat!("tillseal/", env!("CARGO_PKG_VERSION")));
        if self.address.is_loopback {
            // Through a proxy from the environment, plain http would leave this computer.
            config = config.proxy(None);
        }
        Ok(config.build().new_agent())
    }

    fn failure(&self, error: &Error) -> SignerError {
        let host = &self.address.host;
        let tls = match error {
            Error::Rustls(error) => Some(error),
            Error::Io(error) => error.get_ref().and_then(|inner| inner.downcast_ref()),
            _ => None,
        };
        let (lasting, reason) = match (error, tls) {
            (_, Some(rustls::Error::InvalidCertificate(cause))) => {
                (true, format!("its TLS certificate is not trusted ({cause})"))
            }
            (Error::Timeout(_), _) => (false, format!("no answer within {:?}", self.timeout)),
            (Error::BodyExceedsLimit(_), _) => (true, "its answer is too long".into()),
            (Error::Http(_), _) => (true, "the token holds a character that HTTP forbids".into()),
            // This error's text may quote the answer.
            (Error::Protocol(_), _) => (false, "its answer is not HTTP".into()),
            _ => (false, error.to_string()),
        };
        let reason = format!("{host}: {reason}");
        if lasting { SignerError::Misconfigured(reason) } else { SignerError::Unreachable(reason) }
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
