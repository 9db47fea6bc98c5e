//! The emulated FinanzOnline on loopback, over plain HTTP.

use std::io::{self, BufRead, BufReader, ErrorKind, Read, Write};
use std::net::{SocketAddr, TcpListener, TcpStream};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

use tillseal_core::rksv::finanzonline::{Delivery, Emulator};
use zeroize::Zeroizing;

use crate::{Error, secret_file};

/// For the head of a request, and for its body.
const SIZE_LIMIT: u64 = 64 << 10;
const IDLE: Duration = Duration::from_secs(30);

/// The emulator in this file, or a new one if there is no file. Any other file is refused.
pub fn read_emulator(path: &Path) -> Result<Emulator, Error> {
    match crate::read(path).map(Zeroizing::new) {
        Err(Error::Read(error)) if error.kind() == ErrorKind::NotFound => Ok(Emulator::new()),
        file => Emulator::from_json(&file?).ok_or(Error::OtherKind),
    }
}

/// Replaces the file that [`read_emulator`] has read. Only its owner can read it, since it holds the
/// registers' AES keys.
pub fn write_emulator(path: &Path, emulator: &mut Emulator) -> Result<(), Error> {
    secret_file::replace(path, emulator.to_json().as_bytes()).map_err(Error::Write)
}

struct Shared {
    emulator: Mutex<Emulator>,
    after_request: Box<dyn Fn(&mut Emulator) + Send + Sync>,
    is_stopped: AtomicBool,
}

/// Serves an [`Emulator`] until it is dropped.
pub struct EmulatorServer {
    address: SocketAddr,
    shared: Arc<Shared>,
}

impl EmulatorServer {
    /// `address` must be on loopback; port 0 picks a free one. `after_request` runs before each answer
    /// leaves, and may store the emulator or arm its next mishap.
    pub fn start(
        address: SocketAddr,
        emulator: Emulator,
        after_request: impl Fn(&mut Emulator) + Send + Sync + 'static,
    ) -> io::Result<Self> {
        if !address.ip().is_loopback() {
            return Err(io::Error::new(ErrorKind::InvalidInput, "it listens on loopback only"));
        }
        let listener = TcpListener::bind(address)?;
        let (emulator, after_request) = (Mutex::new(emulator), Box::new(after_request));
        let shared = Arc::new(Shared { emulator, after_request, is_stopped: false.into() });
        let server = Self { address: listener.local_addr()?, shared: shared.clone() };
        thread::Builder::new().name("tillseal emulator".into()).spawn(move || {
            let is_running = |_: &_| !shared.is_stopped.load(Ordering::Relaxed);
            for stream in listener.incoming().take_while(is_running).flatten() {
                let shared = shared.clone();
                let _ = thread::Builder::new().spawn(move || serve(&stream, &shared));
            }
        })?;
        Ok(server)
    }

    /// Where it listens.
    pub fn address(&self) -> SocketAddr {
        self.address
    }

    /// For [`Settings::url`](super::Settings::url).
    pub fn url(&self) -> String {
        format!("http://{}", self.address)
    }

    /// The emulator, which answers nothing while you hold it.
    pub fn emulator(&self) -> MutexGuard<'_, Emulator> {
        self.shared.emulator.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Drop for EmulatorServer {
    fn drop(&mut self) {
        self.shared.is_stopped.store(true, Ordering::Relaxed);
        // This wakes the thread that waits for a connection.
        let _ = TcpStream::connect(self.address);
    }
}

/// A lost answer, and whatever is no request with a length, ends the connection.
fn serve(mut stream: &TcpStream, shared: &Shared) -> Option<()> {
    stream.set_read_timeout(Some(IDLE)).ok()?;
    let mut reader = BufReader::new(stream);
    loop {
        let (path, body) = read_request(&mut reader)?;
        let mut emulator = shared.emulator.lock().unwrap_or_else(PoisonError::into_inner);
        let delivery = emulator.answer(&path, &body, crate::unix_now());
        (shared.after_request)(&mut emulator);
        drop(emulator);
        let Delivery::Answered(status, body) = delivery else { return None };
        let head = format!(
            "HTTP/1.1 {status} Emulated\r\nContent-Type: text/xml; charset=utf-8\r\nContent-Length: {}\r\n\r\n",
            body.len()
        );
        stream.write_all(&[head.as_bytes(), &body].concat()).ok()?;
    }
}

pub(crate) fn read_request(reader: &mut impl BufRead) -> Option<(String, Zeroizing<Vec<u8>>)> {
    let mut head = Vec::new();
    loop {
        let room = SIZE_LIMIT - head.len() as u64;
        reader.take(room).read_until(b'\n', &mut head).ok().filter(|read| *read > 0)?;
        let mut headers = [httparse::EMPTY_HEADER; 64];
        let mut request = httparse::Request::new(&mut headers);
        if request.parse(&head).ok()?.is_partial() {
            continue;
        }
        let length =
            request.headers.iter().find(|it| it.name.eq_ignore_ascii_case("content-length"));
        let length: u64 = str::from_utf8(length?.value).ok()?.trim().parse().ok()?;
        let mut body = Zeroizing::new(vec![0; (length <= SIZE_LIMIT).then_some(length as usize)?]);
        reader.read_exact(&mut body).ok()?;
        return Some((request.path?.into(), body));
    }
}

impl std::fmt::Debug for EmulatorServer {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "EmulatorServer({})", self.address)
    }
}
