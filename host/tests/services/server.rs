//! A small HTTP server on loopback, with TLS if wanted.

use std::collections::BTreeMap;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::TcpListener;
use std::sync::{Arc, Mutex};
use std::thread;

use rustls::{ServerConfig, ServerConnection, StreamOwned};

pub(crate) struct Request {
    /// The method and the path.
    pub line: String,
    /// By their names in lower case.
    pub headers: BTreeMap<String, String>,
    pub body: Vec<u8>,
}

#[derive(Clone)]
pub(crate) enum Reply {
    With(u16, Vec<u8>),
    /// These bytes, and then silence on an open connection.
    Raw(&'static str),
    HangUp,
}

#[derive(Default)]
struct Shared {
    lines: Vec<String>,
    forced: Option<Reply>,
    hang_up_once: bool,
}

pub(crate) struct Server {
    pub port: u16,
    shared: Arc<Mutex<Shared>>,
}

impl Server {
    pub(crate) fn start(
        tls: Option<ServerConfig>,
        service: impl FnMut(&Request) -> Reply + Send + 'static,
    ) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let server = Self { port: listener.local_addr().unwrap().port(), shared: Arc::default() };
        let (shared, service) = (server.shared.clone(), Mutex::new(service));
        let answer = Arc::new(move |request: &Request| {
            let mut shared = shared.lock().unwrap();
            shared.lines.push(request.line.clone());
            if std::mem::take(&mut shared.hang_up_once) {
                return Reply::HangUp;
            }
            shared.forced.clone().unwrap_or_else(|| service.lock().unwrap()(request))
        });
        let tls = tls.map(Arc::new);
        thread::spawn(move || {
            for stream in listener.incoming().flatten() {
                let (answer, tls) = (answer.clone(), tls.clone());
                thread::spawn(move || match tls.map(|tls| ServerConnection::new(tls).unwrap()) {
                    Some(tls) => serve(StreamOwned::new(tls, stream), &*answer),
                    None => serve(stream, &*answer),
                });
            }
        });
        server
    }

    /// Answers every request so, in place of the service.
    pub(crate) fn force(&self, reply: Option<Reply>) {
        self.shared.lock().unwrap().forced = reply;
    }

    pub(crate) fn hang_up_once(&self) {
        self.shared.lock().unwrap().hang_up_once = true;
    }

    /// The requests since the last call.
    pub(crate) fn requests(&self) -> Vec<String> {
        std::mem::take(&mut self.shared.lock().unwrap().lines)
    }
}

fn serve(stream: impl Read + Write, answer: &impl Fn(&Request) -> Reply) -> io::Result<()> {
    let mut stream = BufReader::new(stream);
    loop {
        let lines = stream.by_ref().lines().map_while(Result::ok);
        let head: Vec<String> = lines.take_while(|line| !line.is_empty()).collect();
        let Some((first, rest)) = head.split_first() else { return Ok(()) };
        let headers: BTreeMap<String, String> = rest
            .iter()
            .filter_map(|line| line.split_once(": "))
            .map(|(name, value)| (name.to_lowercase(), value.into()))
            .collect();
        let mut body = vec![0; headers.get("content-length").map_or(0, |n| n.parse().unwrap())];
        stream.read_exact(&mut body)?;
        let bytes = match answer(&Request { line: first.replace(" HTTP/1.1", ""), headers, body }) {
            Reply::With(status, body) => {
                let head = format!(
                    "HTTP/1.1 {status} X\r\nLocation: /elsewhere\r\nContent-Length: {}\r\n\r\n",
                    body.len()
                );
                [head.into_bytes(), body].concat()
            }
            Reply::Raw(text) => text.into(),
            Reply::HangUp => return Ok(()),
        };
        stream.get_mut().write_all(&bytes)?;
        stream.get_mut().flush()?;
    }
}
