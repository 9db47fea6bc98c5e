//! One HTTP/1.1 connection.
//!
//! `ureq` makes it, with its name lookup, proxies and TLS. But the requests and answers do not pass
//! through `ureq`, which would give them to the program's logger with the passwords in them.

use std::io::{self, BufRead, BufReader, ErrorKind, Read, Write};
use std::sync::Arc;
use std::time::{Duration, Instant};

use httparse::Status;
use ureq::config::Config;
use ureq::http::{HeaderValue, Method, Uri};
use ureq::unversioned::resolver::{DefaultResolver, Resolver};
use ureq::unversioned::transport::{
    ConnectionDetails, Connector, DefaultConnector, NextTimeout, TransportAdapter, time,
};
use ureq::{Error, Timeout};
use zeroize::Zeroizing;

use super::answer::Answer;

/// Many times a chain of certificates, which is the longest answer.
const BODY_LIMIT: u64 = 256 << 10;
/// For the head, and for the lines between chunks.
const LINES_LIMIT: u64 = 64 << 10;
/// Routers forget idle connections without telling either end.
const LONGEST_IDLE: Duration = Duration::from_secs(15);

/// Why there is no answer.
pub(super) enum Failure {
    Network(Error),
    NotHttp,
    TooLong,
    BadHeader,
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Network(error)
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Network(error.into())
    }
}

pub(super) struct Request<'a> {
    pub method: Method,
    pub uri: Uri,
    pub headers: &'a [(&'a str, &'a str)],
    pub body: Option<&'a [u8]>,
}

impl Request<'_> {
    fn to_bytes(&self) -> Result<Zeroizing<Vec<u8>>, Failure> {
        // Room for all of it, so that growing leaves no copy of a secret behind.
        let mut bytes = Zeroizing::new(Vec::with_capacity(8192));
        let host = self.uri.authority().map_or("", |authority| authority.as_str());
        write!(bytes, "{} {} HTTP/1.1\r\nHost: {host}\r\n", self.method, self.uri.path())?;
        write!(bytes, "User-Agent: tillseal/{}\r\nAccept: */*\r\n", env!("CARGO_PKG_VERSION"))?;
        for (name, value) in self.headers {
            HeaderValue::from_str(value).map_err(|_| Failure::BadHeader)?;
            write!(bytes, "{name}: {value}\r\n")?;
        }
        if let Some(body) = self.body {
            write!(bytes, "Content-Length: {}\r\n", body.len())?;
        }
        bytes.extend(b"\r\n".iter().chain(self.body.unwrap_or_default()));
        Ok(bytes)
    }
}

pub(super) struct Connection {
    stream: BufReader<TransportAdapter>,
    /// None if the last answer was the last.
    idle_since: Option<Instant>,
}

fn until(deadline: Instant) -> Result<NextTimeout, Error> {
    match deadline.saturating_duration_since(Instant::now()) {
        Duration::ZERO => Err(Error::Timeout(Timeout::Global)),
        left => Ok(NextTimeout { after: left.into(), ..NextTimeout::default() }),
    }
}

impl Connection {
    pub(super) fn open(uri: &Uri, config: &Config, deadline: Instant) -> Result<Self, Error> {
        let resolver = DefaultResolver::default();
        let addrs = match config.proxy().filter(|proxy| !proxy.is_no_proxy(uri)) {
            Some(proxy) if !proxy.resolve_target() => resolver.empty(),
            _ => resolver.resolve(uri, config, until(deadline)?)?,
        };
        let connect = |details: &ConnectionDetails<'_>| {
            DefaultConnector::new().connect(details, None)?.ok_or(Error::ConnectionFailed)
        };
        let details = ConnectionDetails {
            uri,
            addrs,
            config,
            request_level: false,
            resolver: &resolver,
            now: time::Instant::now(),
            timeout: until(deadline)?,
            current_time: Arc::new(time::Instant::now),
            run_connector: Arc::new(connect),
            register_shutdown: Arc::new(|_| Ok(())),
        };
        let transport = connect(&details)?;
        if details.needs_tls() && !transport.is_tls() {
            return Err(Error::TlsRequired);
        }
        let stream = BufReader::new(TransportAdapter::new(transport, details.current_time));
        Ok(Self { stream, idle_since: None })
    }

    pub(super) fn can_be_used_again(&mut self) -> bool {
        self.idle_since.is_some_and(|since| since.elapsed() < LONGEST_IDLE)
            && self.stream.buffer().is_empty()
            && self.stream.get_mut().get_mut().is_open()
    }

    pub(super) fn exchange(
        &mut self,
        request: &Request<'_>,
        deadline: Instant,
    ) -> Result<Answer, Failure> {
        self.stream.get_mut().set_timeout(until(deadline)?);
        self.stream.get_mut().write_all(&request.to_bytes()?)?;
        let (answer, stays_open) = read_answer(&mut self.stream)?;
        self.idle_since = stays_open.then(Instant::now);
        Ok(answer)
    }
}

/// What the head of an answer says about the rest (RFC 9112 6.3).
struct Head {
    status: u16,
    length: Option<u64>,
    is_chunked: bool,
    stays_open: bool,
}

struct Reader<'a, R> {
    stream: &'a mut R,
    /// What is left of [`LINES_LIMIT`].
    room: u64,
    body: Zeroizing<Vec<u8>>,
}

/// Also tells whether the connection stays open.
pub(super) fn read_answer(stream: &mut impl BufRead) -> Result<(Answer, bool), Failure> {
    let mut reader = Reader { stream, room: LINES_LIMIT, body: Zeroizing::default() };
    let mut head = reader.head()?;
    while head.status < 200 {
        head = reader.head()?;
    }
    match head {
        Head { status: 204 | 304, .. } => {}
        Head { is_chunked: true, .. } => reader.chunks()?,
        Head { length: Some(length), .. } => reader.bytes(length)?,
        _ => {
            head.stays_open = false;
            reader.rest()?;
        }
    }
    Ok((Answer { status: head.status, body: reader.body }, head.stays_open))
}

impl<R: BufRead> Reader<'_, R> {
    fn line(&mut self) -> Result<Zeroizing<Vec<u8>>, Failure> {
        let mut line = Zeroizing::new(Vec::new());
        self.room -= self.stream.take(self.room).read_until(b'\n', &mut line)? as u64;
        match line.last() {
            Some(b'\n') => Ok(line),
            _ if self.room == 0 => Err(Failure::TooLong),
            _ => Err(cut_short()),
        }
    }

    fn head(&mut self) -> Result<Head, Failure> {
        let mut bytes = Zeroizing::new(Vec::new());
        loop {
            bytes.extend_from_slice(&self.line()?);
            let mut headers = [httparse::EMPTY_HEADER; 128];
            let mut head = httparse::Response::new(&mut headers);
            if head.parse(&bytes).map_err(|_| Failure::NotHttp)?.is_partial() {
                continue;
            }
            let value = |name: &str| {
                let header = head.headers.iter().find(|one| one.name.eq_ignore_ascii_case(name));
                header.map(|header| String::from_utf8_lossy(header.value).to_ascii_lowercase())
            };
            let has = |name, word| value(name).is_some_and(|value| value.contains(word));
            let length = value("content-length").map(|digits| digits.trim().parse());
            return Ok(Head {
                status: head.code.ok_or(Failure::NotHttp)?,
                length: length.transpose().map_err(|_| Failure::NotHttp)?,
                is_chunked: has("transfer-encoding", "chunked"),
                stays_open: head.version == Some(1) && !has("connection", "close"),
            });
        }
    }

    fn bytes(&mut self, length: u64) -> Result<(), Failure> {
        if length > BODY_LIMIT - self.body.len() as u64 {
            return Err(Failure::TooLong);
        }
        let read = self.stream.take(length).read_to_end(&mut self.body)?;
        if read as u64 == length { Ok(()) } else { Err(cut_short()) }
    }

    fn chunks(&mut self) -> Result<(), Failure> {
        loop {
            match httparse::parse_chunk_size(&self.line()?) {
                Ok(Status::Complete((_, 0))) => break,
                Ok(Status::Complete((_, length))) => self.bytes(length)?,
                _ => return Err(Failure::NotHttp),
            }
            self.line()?;
        }
        while !self.line()?.trim_ascii().is_empty() {}
        Ok(())
    }

    fn rest(&mut self) -> Result<(), Failure> {
        match self.stream.take(BODY_LIMIT + 1).read_to_end(&mut self.body) {
            // Many servers hang up without ending TLS first.
            Err(error) if error.kind() != ErrorKind::UnexpectedEof => Err(error.into()),
            _ if self.body.len() as u64 > BODY_LIMIT => Err(Failure::TooLong),
            _ => Ok(()),
        }
    }
}

fn cut_short() -> Failure {
    io::Error::new(ErrorKind::UnexpectedEof, "it closed the connection").into()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn read(bytes: &[u8]) -> Option<(u16, Vec<u8>, bool)> {
        let (answer, stays_open) = read_answer(&mut BufReader::with_capacity(3, bytes)).ok()?;
        Some((answer.status, answer.body.to_vec(), stays_open))
    }

    #[test]
    fn each_way_to_frame_a_body_gives_the_same_body() {
        for (text, stays_open) in [
            ("HTTP/1.1 200 OK\r\ncontent-LENGTH: 5\r\n\r\nhello", true),
            ("HTTP/1.1 100 Continue\r\n\r\nHTTP/1.1 200\r\nContent-Length: 5\r\n\r\nhello", true),
            ("HTTP/1.1 200 OK\r\nConnection: Close\r\nContent-Length: 5\r\n\r\nhello", false),
            ("HTTP/1.0 200 OK\r\nContent-Length: 5\r\n\r\nhello", false),
            ("HTTP/1.1 200 OK\r\n\r\nhello", false),
            (
                "HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n2;a=b\r\nhe\r\n3\r\nllo\r\n0\r\nX: y\r\n\r\n",
                true,
            ),
        ] {
            assert_eq!(read(text.as_bytes()), Some((200, b"hello".into(), stays_open)), "{text}");
        }
        assert_eq!(read(b"HTTP/1.1 204 No Content\r\n\r\n"), Some((204, Vec::new(), true)));
    }

    #[test]
    fn an_endless_answer_is_refused() {
        for (start, filler) in [
            ("HTTP/1.1 200 OK\r\nX: ", b'a'),
            ("HTTP/1.1 200 OK\r\n\r\n", b'a'),
            ("HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\nFFFFFFFFFFFFFFFF\r\n", b'a'),
        ] {
            let mut stream = BufReader::new(start.as_bytes().chain(io::repeat(filler)));
            assert!(matches!(read_answer(&mut stream), Err(Failure::TooLong)), "{start}");
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: proptest::test_runner::RngSeed::Fixed(1),
            cases: 64,
            ..ProptestConfig::default()
        })]

        #[test]
        fn chunks_are_joined_and_a_cut_answer_is_none(
            chunks in prop::collection::vec(prop::collection::vec(any::<u8>(), 1..40), 0..5),
            cut in any::<prop::sample::Index>(),
        ) {
            let mut bytes = b"HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n".to_vec();
            for chunk in chunks.iter().chain([&Vec::new()]) {
                bytes.extend([format!("{:x}\r\n", chunk.len()).as_bytes(), chunk, b"\r\n"].concat());
            }
            prop_assert_eq!(read(&bytes), Some((200, chunks.concat(), true)));
            prop_assert_eq!(read(&bytes[..cut.index(bytes.len())]), None);
        }
    }
}
