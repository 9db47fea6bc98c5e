//! The register for languages whose signers and databases block.

use std::pin::pin;
use std::sync::Mutex;
use std::task::{Context, Poll, Waker};

use tillseal_core::rksv::register::{Device, DeviceKind};
use tillseal_core::rksv::{AesKey, Payload, Signer, SignerError};

use super::{Register, Signers};
use crate::{Result, Shared, lock};

type Boxed = Vec<Box<dyn Signer>>;

/// A register with its signers. Its threads take turns.
pub struct Till {
    /// Its keys and devices.
    pub register: Register,
    signers: Shared<Mutex<Boxed>>,
}

impl Signers for Boxed {
    async fn sign(
        &mut self,
        device: usize,
        payload: &Payload,
    ) -> std::result::Result<[u8; 64], SignerError> {
        self[device].sign(payload)
    }
}

impl Till {
    /// Takes each [`device`](super::device) with its signer, in the order in which they are tried.
    pub fn new(key: AesKey, devices: Vec<((Device, DeviceKind), Box<dyn Signer>)>) -> Self {
        let (devices, signers) = devices.into_iter().unzip();
        Self { register: Register { key, devices }, signers: Shared::new(Mutex::new(signers)) }
    }

    /// Waits for its turn, and makes one call, as in
    /// `run(async |register, signers| register.book_stored(…, signers).await)`.
    pub fn run<T>(&self, call: impl AsyncFnOnce(&Register, &mut Boxed) -> Result<T>) -> Result<T> {
        self.signers.with(|signers| at_once(call(&self.register, &mut lock(signers))))
    }
}

/// The result of a call whose store and signers block, so that it never has to wait.
pub fn at_once<T>(call: impl Future<Output = T>) -> T {
    match pin!(call).poll(&mut Context::from_waker(Waker::noop())) {
        Poll::Ready(result) => result,
        Poll::Pending => unreachable!("a blocking store or signer has no future to wait for"),
    }
}
