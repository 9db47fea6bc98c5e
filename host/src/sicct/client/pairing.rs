//! Pairing with a health-care terminal (gemSpec_KT 3.7.2).

use tillseal_core::sicct::{Answer, Command, PairingSecret, PairingStep};

use super::Client;
use crate::random_bytes;
use crate::sicct::{SicctError, tls};

const CHALLENGE: usize = 32;

impl Client {
    /// Pairs with the terminal, once the person there has read `text` and confirmed. Keep the
    /// secret, to check the terminal or to pair a new client certificate later.
    pub fn pair(&self, text: &str) -> Result<PairingSecret, SicctError> {
        let secret = PairingSecret::new(random()?);
        let certificate = self.certificate()?.ok_or(SicctError::NotPaired)?;
        let answer =
            self.pairing_step(PairingStep::Create { secret: secret.clone(), text: text.into() })?;
        let signed = tls::is_pairing_signature(certificate.der(), secret.reveal(), answer.data());
        signed.then_some(secret).ok_or(SicctError::NotPaired)
    }

    /// Checks that the terminal knows `secret`, and has paired it with this client's certificate.
    pub fn check_pairing(&self, secret: &PairingSecret) -> Result<(), SicctError> {
        let challenge: [u8; CHALLENGE] = random()?;
        let answer = self.pairing_step(PairingStep::Validate(challenge.into()))?;
        if answer.data() == secret.proof(&challenge) { Ok(()) } else { Err(SicctError::NotPaired) }
    }

    /// Adds this client's certificate to the pairing that has `secret`. It needs no confirmation.
    pub fn join_pairing(&self, secret: &PairingSecret) -> Result<(), SicctError> {
        let challenge = self.pairing_step(PairingStep::Challenge(CHALLENGE as u8))?;
        self.pairing_step(PairingStep::Prove(secret.proof(challenge.data()))).map(drop)
    }

    fn pairing_step(&self, step: PairingStep) -> Result<Answer, SicctError> {
        Ok(self.run(&Command::Pair(step))?.require_success()?)
    }
}

fn random<const N: usize>() -> Result<[u8; N], SicctError> {
    random_bytes().map_err(SicctError::System)
}
