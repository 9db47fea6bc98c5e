//! The driver for signature cards over any card handle, and an emulated card to try it on.

#[cfg(feature = "host")]
use tillseal_bridge::callback::pin_folder;
use tillseal_core::crypto::SigningKey;
use tillseal_core::rksv::card::{CardKind, CardSigner, EmulatedCard};
use tillseal_core::rksv::{PinGuard, PinRecord, SignerError};

use crate::prelude::*;

// Programs store marks, so these numbers never change. Below them lie the tries that are left.
const UNANSWERED: c_int = 0x1000;
const REFUSED: c_int = 0x2000;
const TRIES_UNKNOWN: c_int = 0x100;

/// The till's own storage for one number per card, which keeps a wrong PIN from being sent twice and
/// blocking the card. The number says nothing about the PIN. Set it to 0 once a person has corrected
/// the PIN. Both functions return 0, or anything else if they fail.
#[repr(C)]
pub struct tillseal_pin_marks {
    /// Set by TILLSEAL_INIT.
    pub struct_size: usize,
    /// Passed to both.
    pub context: *mut c_void,
    /// Gives the number last stored for `device`, which is 64 hexadecimal digits, or else 0.
    pub load: Option<
        unsafe extern "C" fn(
            context: *mut c_void,
            device: *const c_char,
            mark: *mut c_int,
        ) -> c_int,
    >,
    /// Stores it, and returns only once that would survive a power cut.
    pub store: Option<
        unsafe extern "C" fn(context: *mut c_void, device: *const c_char, mark: c_int) -> c_int,
    >,
}

growable_after!(tillseal_pin_marks.store);

/// It needs no lock of its own: the driver uses it only while it holds the card.
struct OwnMarks {
    context: Context,
    load: unsafe extern "C" fn(*mut c_void, *const c_char, *mut c_int) -> c_int,
    store: unsafe extern "C" fn(*mut c_void, *const c_char, c_int) -> c_int,
}

fn storage_result(status: c_int) -> Result<(), SignerError> {
    let reason = || format!("the till's storage for PIN marks returned {status}");
    if status == 0 { Ok(()) } else { Err(SignerError::Misconfigured(reason())) }
}

// SAFETY, for each call: the program gave these functions for this context.
impl PinGuard for OwnMarks {
    fn lock(&mut self, device: &str) -> Result<PinRecord, SignerError> {
        let (device, mut mark) = (CString::new(device).unwrap_or_default(), 0);
        storage_result(unsafe { (self.load)(self.context.get(), device.as_ptr(), &mut mark) })?;
        let tries_left = |base: c_int| u8::try_from(mark.saturating_sub(base)).ok();
        Ok(match mark {
            0 => PinRecord::Clear,
            UNANSWERED..REFUSED => PinRecord::Unanswered { tries_left: tries_left(UNANSWERED) },
            _ => PinRecord::Refused { tries_left: tries_left(REFUSED) },
        })
    }

    fn store(&mut self, device: &str, record: PinRecord) -> Result<(), SignerError> {
        let tries = |left: Option<u8>| left.map_or(TRIES_UNKNOWN, c_int::from);
        let mark = match record {
            PinRecord::Clear => 0,
            PinRecord::Unanswered { tries_left } => UNANSWERED + tries(tries_left),
            PinRecord::Refused { tries_left } => REFUSED + tries(tries_left),
        };
        let device = CString::new(device).unwrap_or_default();
        storage_result(unsafe { (self.store)(self.context.get(), device.as_ptr(), mark) })
    }

    fn unlock(&mut self, _device: &str) {}
}

/// A signer for an A-Trust signature card, with the PIN from `access`. With [host], `marks` may be
/// NULL, and refused PINs are then marked in the PIN folder.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_rksv_signer_from_card(
    card: *mut tillseal_card,
    access: *const tillseal_access,
    marks: *const tillseal_pin_marks,
    signer: *mut *mut tillseal_rksv_signer,
) -> c_int {
    produce(signer, |_| {
        let (card, access) = (tillseal_card::share(card)?, Access::read(access)?);
        let (pin, expected) = (access.secret_source(), access.expected_key.clone());
        #[cfg(feature = "host")]
        let pin = tillseal_host::signer::secret_on_calling_thread(pin);
        #[cfg(feature = "host")]
        if marks.is_null() {
            let (folder, timeout) =
                (pin_folder(access.pin_folder.clone()), access.card_options().timeout);
            let marks = tillseal_host::signer::PinFolder::new(&folder, timeout);
            return Ok(tillseal_rksv_signer::new(CardSigner::new(card, pin, marks, expected)));
        }
        let given = args::growable(marks, "marks")?;
        let marks = OwnMarks {
            context: Context(given.context),
            load: given.load.ok_or_else(|| args::null("marks.load"))?,
            store: given.store.ok_or_else(|| args::null("marks.store"))?,
        };
        let mut signer = tillseal_rksv_signer::new(CardSigner::new(card, pin, marks, expected));
        signer.needs_calling_thread = true;
        Ok(signer)
    })
}

/// [host] Allows each device in the PIN folder one more try. Call it only when a person asks for it.
#[cfg(feature = "host")]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_reset_refused_pins(access: *const tillseal_access) -> c_int {
    guard(|| {
        Ok(tillseal_host::signer::reset_refused_pins(&pin_folder(
            Access::read(access)?.pin_folder,
        ))?)
    })
}

/// An emulated signature card in memory, for tests. `key` is 32 bytes. Its self-signed certificate
/// says TEST, and is valid from `valid_from`, in seconds since 1970, or from now for 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_rksv_emulated_card_new(
    pin: *const c_char,
    key: *const c_uchar,
    valid_from: tillseal_int64,
    card: *mut *mut tillseal_card,
) -> c_int {
    produce(card, |_| {
        let pin = text!(pin);
        let key = SigningKey::from_bytes(args::reference(key.cast(), "key")?)?;
        let card = EmulatedCard::new(CardKind::AcosId, &pin, key, time_or_now(valid_from))?;
        Ok(tillseal_card::new(card))
    })
}
