//! Times commands, and the libraries to compare with.

use std::hint::black_box;
use std::io;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use p256::ecdsa::signature::Verifier;
use p256::ecdsa::{Signature, VerifyingKey};
use p256::pkcs8::DecodePublicKey;
use ring::signature::{ECDSA_P256_SHA256_FIXED, UnparsedPublicKey};
use wait4::Wait4;

use crate::exports::{book, split, supermarket};

/// A command, the least time that it has taken, and the most memory.
pub(crate) struct Run {
    command: Command,
    exit_codes: Vec<i32>,
    pub seconds: f64,
    pub cpu_seconds: f64,
    pub mib: f64,
}

impl Run {
    pub(crate) fn new(
        program: impl AsRef<Path>,
        args: &str,
        folder: &Path,
        exit_codes: &[i32],
    ) -> Self {
        let mut command = Command::new(program.as_ref());
        command.current_dir(folder).args(args.split(' ')).stdout(Stdio::null());
        let exit_codes = exit_codes.into();
        command.stderr(Stdio::null());
        Self { command, exit_codes, seconds: f64::MAX, cpu_seconds: f64::MAX, mib: 0.0 }
    }

    /// Has the command check signatures with this instruction set, where the processor has it.
    pub(crate) fn with_instructions(&mut self, name: &str) {
        self.command.env("TILLSEAL_INSTRUCTIONS", name);
    }

    pub(crate) fn repeat(&mut self, times: usize) -> io::Result<()> {
        for _ in 0..times {
            let started = Instant::now();
            let ended = self.command.spawn()?.wait4()?;
            self.seconds = self.seconds.min(started.elapsed().as_secs_f64());
            let code = ended.status.code().unwrap_or(-1);
            assert!(self.exit_codes.contains(&code), "{code} from {:?}", self.command);
            let usage = ended.rusage;
            self.cpu_seconds = self.cpu_seconds.min((usage.utime + usage.stime).as_secs_f64());
            self.mib = self.mib.max(usage.maxrss as f64 / f64::from(1 << 20));
        }
        Ok(())
    }
}

/// The least seconds that each library has taken for a P-256 verification.
pub(crate) struct Libraries {
    pub openssl: f64,
    pub ring: f64,
    pub p256: f64,
}

impl Libraries {
    pub(crate) fn new() -> Self {
        Self { openssl: f64::MAX, ring: f64::MAX, p256: f64::MAX }
    }

    pub(crate) fn measure(&mut self) -> io::Result<()> {
        let mut till = supermarket();
        (0..1000).for_each(|_| _ = book(&mut till));
        let signed: Vec<_> = till.receipts.iter().map(|jws| split(jws)).collect();
        // The median, since elapsed time also counts the turns of other programs.
        let time = |verify: &dyn Fn(&[u8], &[u8]) -> bool| {
            let time_one = |(input, signature): &(&str, Vec<u8>)| {
                let started = Instant::now();
                assert!(verify(input.as_bytes(), black_box(signature)));
                started.elapsed()
            };
            let mut times: Vec<_> = signed.iter().map(time_one).collect();
            times.sort();
            times[times.len() / 2].as_secs_f64()
        };
        let key = VerifyingKey::from_public_key_der(&till.device.public_key()).expect("a key");
        let ring_key = UnparsedPublicKey::new(&ECDSA_P256_SHA256_FIXED, key.to_sec1_bytes());
        self.ring =
            self.ring.min(time(&|input, signature| ring_key.verify(input, signature).is_ok()));
        self.p256 = self.p256.min(time(&|input, signature| {
            Signature::from_slice(signature)
                .is_ok_and(|signature| key.verify(input, &signature).is_ok())
        }));
        self.openssl = self.openssl.min(1.0 / openssl_rate()?);
        Ok(())
    }
}

/// Verifications in a second of CPU time, from the line `+F4:index:bits:signs:verifications`.
fn openssl_rate() -> io::Result<f64> {
    let speed =
        Command::new("openssl").args(["speed", "-mr", "-seconds", "1", "ecdsap256"]).output()?;
    let text = String::from_utf8_lossy(&speed.stdout);
    let line = text.lines().find(|line| line.starts_with("+F4:"));
    let rate = line.and_then(|line| line.rsplit(':').next()?.trim().parse().ok());
    rate.ok_or_else(|| io::Error::other(format!("openssl speed printed no rate: {text}")))
}
