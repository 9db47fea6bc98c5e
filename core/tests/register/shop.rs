//! A till round the bare register: it stores the state as JSON between bookings, as a caller must.

use tillseal_core::crypto::{Certificate, PublicKey};
use tillseal_core::report::{Severity, Verdict};
use tillseal_core::rksv::register::{
    Booking, Device, Issued, Register, RegisterError, Request, State,
};
use tillseal_core::rksv::{
    AesKey, Amounts, Audit, Audited, Keys, LocalTime, RksvOptions, Rules, SignerError,
    SignerIdentity,
};
use tillseal_testkit::{self as kit, BASE64, Till, export_of};

pub(crate) struct Shop {
    pub state: String,
    pub key: AesKey,
    /// Each signer, and how it fails.
    pub signers: Vec<(kit::Device, Option<SignerError>)>,
    pub now: i64,
    pub receipts: Vec<String>,
    pub numbers: Vec<String>,
    /// How often a signer was asked.
    pub attempts: usize,
    /// Its certificates look like a provider's, so it is no trial.
    pub is_official: bool,
}

pub(crate) fn seconds(time: &str) -> i64 {
    time.parse::<LocalTime>().unwrap().unix_seconds()
}

pub(crate) fn device(signer: &kit::Device) -> Device {
    device_as(signer, false)
}

pub(crate) fn device_as(signer: &kit::Device, is_official: bool) -> Device {
    if signer.is_closed() {
        return Device::closed(
            signer.serial.parse().unwrap(),
            PublicKey::from_der(&signer.public_key()).unwrap(),
        )
        .unwrap();
    }
    let der = if is_official { signer.official_certificate() } else { signer.certificate() };
    let mut identity =
        SignerIdentity::of_certificate(Certificate::from_der(&der).unwrap()).unwrap();
    identity.provider = Some("R1-AT1".parse().unwrap());
    Device::open(identity).unwrap()
}

pub(crate) fn sale(cents: i64) -> Request {
    Request::sale(Amounts([cents, 0, 0, 0, 0]))
}

pub(crate) fn unplugged() -> Option<SignerError> {
    Some(SignerError::Unreachable("no card".into()))
}

/// Each receipt of a booking as its number, its purposes, and `!` if it is unsigned.
pub(crate) fn outline(booking: &Booking) -> Vec<String> {
    let one = |issued: &Issued| {
        let purposes: String =
            issued.purposes.iter().map(|purpose| format!(" {}", purpose.as_str())).collect();
        format!(
            "{}{purposes}{}",
            issued.receipt.fields().receipt_id,
            if issued.receipt.signature().is_none() { "!" } else { "" }
        )
    };
    booking.preceding.iter().chain([&booking.requested]).map(one).collect()
}

impl Shop {
    /// The register that `till` is, before its start receipt.
    pub(crate) fn like(till: &Till) -> Self {
        let key: AesKey = BASE64.encode(&till.aes_key).parse().unwrap();
        Self {
            state: State::new(till.register_id.parse().unwrap(), &key, till.counter_bytes)
                .unwrap()
                .to_json(),
            key,
            signers: vec![(till.device.clone(), None)],
            now: seconds(&till.time.to_string()),
            receipts: Vec::new(),
            numbers: Vec::new(),
            attempts: 0,
            is_official: false,
        }
    }

    /// With its start receipt, of 14 May 2024.
    pub(crate) fn started() -> Self {
        let mut shop = Self::like(&Till::default());
        shop.book(&Request::start());
        shop
    }

    pub(crate) fn at(&mut self, time: &str) -> &mut Self {
        self.now = seconds(time);
        self
    }

    pub(crate) fn failing(&mut self, failure: Option<SignerError>) -> &mut Self {
        self.signers.iter_mut().for_each(|signer| signer.1.clone_from(&failure));
        self
    }

    pub(crate) fn state(&self) -> State {
        State::from_json(self.state.as_bytes()).unwrap()
    }

    /// The names of what is due.
    pub(crate) fn due(&self) -> Vec<String> {
        self.state().due(self.now).iter().map(|duty| duty.name()).collect()
    }

    pub(crate) fn settle(&mut self, name: &str) {
        let mut state = self.state();
        state.settle(name, self.now).unwrap();
        self.state = state.to_json();
    }

    pub(crate) fn register(&self) -> Result<Register, RegisterError> {
        Register::new(
            self.state(),
            self.key.clone(),
            self.signers.iter().map(|(signer, _)| device_as(signer, self.is_official)).collect(),
        )
    }

    pub(crate) fn try_book(&mut self, request: &Request) -> Result<Booking, RegisterError> {
        let is_used = |id: &tillseal_core::rksv::ReceiptId| {
            self.numbers.iter().any(|number| number == id.as_str())
        };
        let booking = self.register()?.book(request, self.now, is_used, |device, payload| {
            self.attempts += 1;
            let (signer, failure) = self
                .signers
                .iter()
                .find(|(signer, _)| signer.serial == device.serial().as_str())
                .unwrap();
            failure
                .clone()
                .map_or_else(|| Ok(signer.sign(payload.signing_input()).try_into().unwrap()), Err)
        })?;
        for issued in booking.preceding.iter().chain([&booking.requested]) {
            self.receipts.push(issued.receipt.to_jws());
            self.numbers.push(issued.receipt.fields().receipt_id.to_string());
        }
        self.state = booking.state.to_json();
        self.now += 60;
        Ok(booking)
    }

    pub(crate) fn book(&mut self, request: &Request) -> Vec<String> {
        outline(&self.try_book(request).unwrap())
    }

    pub(crate) fn audit(&self, rules: Rules) -> Audited {
        let entries: serde_json::Map<_, _> = self
            .signers
            .iter()
            .map(|(signer, _)| (signer.serial.clone(), signer.entry()))
            .collect();
        let container = serde_json::json!({"base64AESKey": *self.key.to_base64(), "certificateOrPublicKeyMap": entries});
        audit(&export_of(None, &self.receipts), &container.to_string(), rules)
    }

    /// It must be valid under both rule sets. Gives the codes of the warnings.
    #[track_caller]
    pub(crate) fn warnings(&self) -> Vec<&'static str> {
        let [law, bmf] = [Rules::Law, Rules::Bmf].map(|rules| self.audit(rules).report);
        let ends_unsigned = self.receipts.last().is_some_and(|jws| jws.ends_with("dXNnZWZhbGxlbg"));
        assert_eq!(
            (law.verdict, bmf.verdict),
            (if ends_unsigned { Verdict::Incomplete } else { Verdict::Valid }, Verdict::Valid),
            "{:#?}",
            bmf.findings
        );
        assert_eq!(law.turnover_cents, Some(self.state().total_cents()));
        law.findings
            .iter()
            .filter(|finding| finding.severity == Severity::Warning)
            .map(|finding| finding.code)
            .collect()
    }
}

pub(crate) fn audit(export: &str, container: &str, rules: Rules) -> Audited {
    let (mut keys, mut options) = (Keys::new(), RksvOptions::default());
    keys.add_container(container.as_bytes()).unwrap();
    options.rules = rules;
    let mut audit = Audit::new(&keys, options).unwrap();
    audit.push(export.as_bytes()).unwrap();
    audit.finish().unwrap()
}
