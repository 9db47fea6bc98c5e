//! Signing devices: the till's own, a key in memory, or one that a SPEC names.

use std::sync::Arc;

use tillseal_bridge::callback::{self, Thrown};
use tillseal_core::crypto::{Certificate, PublicKey};
use tillseal_core::rksv::{Payload, Signer, SignerError, SignerIdentity, SoftwareSigner};

use crate::prelude::*;

/// The device is absent or does not answer.
pub const TILLSEAL_SIGNER_UNREACHABLE: c_int = 201;
/// The device refused the PIN. It is up to your code not to send that PIN again.
pub const TILLSEAL_SIGNER_WRONG_PIN: c_int = 202;
/// The device takes no PIN any more.
pub const TILLSEAL_SIGNER_PIN_BLOCKED: c_int = 203;
/// Something in the set-up is missing or wrong. Any unknown value from `sign` counts as this.
pub const TILLSEAL_SIGNER_MISCONFIGURED: c_int = 204;

/// The till's own signing code.
#[repr(C)]
pub struct tillseal_rksv_signer_callbacks {
    /// Set by TILLSEAL_INIT.
    pub struct_size: usize,
    /// Passed to `sign` or `sign_der`.
    pub context: *mut c_void,
    /// Signs `payload->digest` with ECDSA on P-256, and writes r and s to `signature`: 32 bytes each,
    /// big-endian. Returns 0 or a TILLSEAL_SIGNER_ constant. After a failure it is simply
    /// called again, so it must reconnect by itself.
    pub sign: Option<
        unsafe extern "C" fn(
            context: *mut c_void,
            payload: *const tillseal_rksv_payload,
            signature: *mut c_uchar,
        ) -> c_int,
    >,
    /// The content of a PEM, DER or base64 file with its certificate, and then any issuers'.
    pub certificates: tillseal_bytes,
    /// In a closed system instead: its SubjectPublicKeyInfo, in DER.
    pub public_key: tillseal_bytes,
    /// In place of `sign`: writes the signature in DER, as OpenSSL gives it, or as r and s. It gets the
    /// room of `signature` in the last argument, and sets that to the bytes written.
    pub sign_der: Option<
        unsafe extern "C" fn(
            context: *mut c_void,
            payload: *const tillseal_rksv_payload,
            signature: *mut c_uchar,
            signature_size: *mut usize,
        ) -> c_int,
    >,
}

growable_after!(tillseal_rksv_signer_callbacks.public_key);

/// Who a signer is.
#[repr(C)]
pub struct tillseal_rksv_identity {
    /// Its SubjectPublicKeyInfo, in DER.
    pub public_key: tillseal_bytes,
    /// As far as it has them.
    pub certificates: tillseal_rksv_certificates,
    /// Its provider's algorithm id, or NULL if it does not know that.
    pub provider: *const c_char,
}

/// DER takes at most 72 bytes.
const SIGNATURE_ROOM: usize = 128;

/// Calls either function of the program, and sets the size that it has written.
type Sign = dyn Fn(&tillseal_rksv_payload, *mut u8, &mut usize) -> c_int + Send;

struct OwnSigner {
    sign: Box<Sign>,
    identity: SignerIdentity,
}

impl Signer for OwnSigner {
    fn identity(&mut self) -> Result<SignerIdentity, SignerError> {
        Ok(self.identity.clone())
    }

    fn sign(&mut self, payload: &Payload) -> Result<[u8; 64], SignerError> {
        let (mut arena, mut signature, mut size) =
            (Arena::default(), [0; SIGNATURE_ROOM], SIGNATURE_ROOM);
        let status = (self.sign)(&arena.put(payload), signature.as_mut_ptr(), &mut size);
        let reason = || format!("the till's signing function returned {status}");
        match status {
            0 => callback::signature(&signature[..size.min(SIGNATURE_ROOM)]),
            TILLSEAL_SIGNER_UNREACHABLE => Err(Thrown::Io(reason()).of_signer()),
            TILLSEAL_SIGNER_WRONG_PIN => Err(SignerError::WrongPin { tries_left: None }),
            TILLSEAL_SIGNER_PIN_BLOCKED => Err(SignerError::PinBlocked),
            _ => Err(Thrown::Bug(reason()).of_signer()),
        }
    }

    fn needs_calling_thread(&self) -> bool {
        true
    }
}

/// The identity that a program states, if it states one.
pub(crate) unsafe fn stated_identity(
    certificates: tillseal_bytes,
    public_key: tillseal_bytes,
) -> Result<Option<SignerIdentity>> {
    let certificates = certificates.optional("certificates")?.map(Certificate::from_file);
    let mut certificates = certificates.transpose()?.unwrap_or_default().into_iter();
    Ok(match (certificates.next(), public_key.optional("public_key")?) {
        (Some(_), Some(_)) => {
            return Err(misuse("Set certificates or public_key, not both."));
        }
        (Some(own), None) => {
            let mut identity = SignerIdentity::of_certificate(own)?;
            identity.issuers = certificates.collect();
            Some(identity)
        }
        (None, Some(der)) => Some(SignerIdentity::of_key(PublicKey::from_der(der)?)),
        (None, None) => None,
    })
}

/// A device that signs RKSV receipts.
#[derive(Clone)]
pub struct tillseal_rksv_signer {
    signer: Arc<Locked<Box<dyn Signer>>>,
    /// It calls the program, whose callbacks run on the thread that called.
    pub(super) needs_calling_thread: bool,
}

impl tillseal_rksv_signer {
    pub(super) fn new(signer: impl Signer + 'static) -> Self {
        let needs_calling_thread = signer.needs_calling_thread();
        Self { signer: Arc::new(Locked::new(Box::new(signer))), needs_calling_thread }
    }

    pub(super) unsafe fn share(signer: *const Self) -> Result<Self> {
        args::reference(signer, "signer").cloned()
    }

    fn with<T>(
        &self,
        work: impl FnOnce(&mut dyn Signer) -> Result<T, SignerError>,
    ) -> Result<T, SignerError> {
        let result = self.signer.with(|signer| Result::<_>::Ok(work(signer)));
        result.map_err(|problem| Thrown::Bug(problem.to_string()).of_signer())?
    }
}

impl Signer for tillseal_rksv_signer {
    fn identity(&mut self) -> Result<SignerIdentity, SignerError> {
        self.with(|signer| signer.identity())
    }

    fn sign(&mut self, payload: &Payload) -> Result<[u8; 64], SignerError> {
        self.with(|signer| signer.sign(payload))
    }

    fn needs_calling_thread(&self) -> bool {
        self.needs_calling_thread
    }
}

/// A signer behind the till's own code.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_rksv_signer_new(
    callbacks: *const tillseal_rksv_signer_callbacks,
    signer: *mut *mut tillseal_rksv_signer,
) -> c_int {
    produce(signer, |_| {
        let given = args::growable(callbacks, "callbacks")?;
        let (identity, context) =
            (stated_identity(given.certificates, given.public_key)?, Context(given.context));
        let sign: Box<Sign> = match (given.sign, given.sign_der) {
            (Some(sign), None) => Box::new(move |payload, signature, size| {
                *size = 64;
                sign(context.get(), payload, signature)
            }),
            (None, Some(sign)) => Box::new(move |it, der, size| sign(context.get(), it, der, size)),
            (None, None) => return Err(args::null("callbacks.sign")),
            (Some(_), Some(_)) => return Err(misuse("Set sign or sign_der, not both.")),
        };
        let identity = identity.ok_or_else(|| args::null("callbacks.certificates"))?;
        Ok(tillseal_rksv_signer::new(OwnSigner { sign, identity }))
    })
}

/// A signer from the content of an unencrypted PKCS#8 or SEC1 file. A PEM file may also hold the
/// certificates. The law allows such a key only in a closed system; elsewhere it is for trials.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_rksv_signer_from_key(
    key: *const c_void,
    key_size: usize,
    signer: *mut *mut tillseal_rksv_signer,
) -> c_int {
    produce(signer, |_| {
        let file = args::bytes(key, key_size, "key")?;
        Ok(tillseal_rksv_signer::new(SoftwareSigner::from_file(file)?))
    })
}

/// [host] The signer that `spec` names: a card, a key file, a "pkcs11:" URI or a signing service. One
/// that is absent shows only when it is used.
#[cfg(feature = "host")]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_rksv_signer_open(
    spec: *const c_char,
    access: *const tillseal_access,
    signer: *mut *mut tillseal_rksv_signer,
) -> c_int {
    produce(signer, |_| {
        let access = Access::read(access)?;
        let (card, folder) =
            (access.card_options(), callback::pin_folder(access.pin_folder.clone()));
        let mut options = tillseal_host::signer::SignerOptions::new(folder);
        (options.terminal_password, options.timeout) = (card.terminal_password, card.timeout);
        options.secret = Some(access.secret_source());
        options.expected_key = access.expected_key;
        Ok(tillseal_rksv_signer::new(tillseal_host::signer::open(text!(spec), options)?))
    })
}

/// Asks the signer for its key and certificates. That needs no PIN.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_rksv_signer_identity(
    signer: *mut tillseal_rksv_signer,
    identity: *mut *mut tillseal_rksv_identity,
) -> c_int {
    produce(identity, |arena| {
        let found = tillseal_rksv_signer::share(signer)?.identity()?;
        Ok(tillseal_rksv_identity {
            public_key: arena.bytes(found.public_key.der()),
            certificates: certificates(found.certificate.as_ref(), &found.issuers, arena),
            provider: arena.put(&found.provider),
        })
    })
}

/// Signs a payload's text, and writes 64 bytes to `signature`. A register does that by itself.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_rksv_signer_sign(
    signer: *mut tillseal_rksv_signer,
    payload: *const c_char,
    payload_size: usize,
    signature: *mut c_uchar,
) -> c_int {
    tell(signature.cast::<[u8; 64]>(), || {
        let payload = text!(payload, payload_size);
        Ok(tillseal_rksv_signer::share(signer)?.sign(&payload)?)
    })
}
