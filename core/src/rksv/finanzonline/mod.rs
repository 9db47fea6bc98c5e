//! The tax office's web service for registers, as state machines. It has not been tried on the live
//! service; `docs/finanzonline.md` says what it rests on.
//!
//! A [`Session`] is one login. A [`Reporter`] takes one register's duties through it, and needs only
//! the register's [`State`](super::register::State) and AES key. You post each [`Request`], and hand
//! back a [`Delivery`]. The [`Emulator`] stands in for the service.
//!
//! The caller has two duties, which the journal in `tillseal-host` takes on:
//!
//! 1. **Store the state after each [`Reporter::step`], before you post.** It holds the intent, by which
//!    a later run tells its own registration from someone else's. Load it anew for each step, so that
//!    sales can go on in between.
//! 2. **Run one reporter at a time** for a register, and keep its [proofs](Reporter::take_proofs).
//!
//! ```
//! use tillseal_core::crypto::SigningKey;
//! use tillseal_core::rksv::AesKey;
//! use tillseal_core::rksv::finanzonline::{Account, Emulator, Mode, Reporter, Session};
//! use tillseal_core::rksv::register::{Device, Register, Request, State};
//!
//! let (aes_key, key, now) = (AesKey::from_bytes(&[1; 32]), SigningKey::from_bytes(&[2; 32])?, 1_767_225_600);
//! let device = Device::closed("U:ATU12345678-K1".parse()?, key.public_key())?;
//! let register = Register::new(State::new("KASSE-1".parse()?, &aes_key, 8)?, aes_key.clone(), vec![device])?;
//! let mut state = register.book(&Request::start(), now, |_| false, |_, it| Ok(key.sign(&it.digest())))?.state;
//! assert_eq!(state.due(now).len(), 3);
//!
//! let mut service = Emulator::new();
//! let account = Account::new("123456789", "webuser", "secret", "ATU87654321")?;
//! let mut session = Session::new(account, Mode::Production);
//! let mut reporter = Reporter::new(Some(aes_key));
//! while let Some(request) = reporter.step(&mut session, &mut state, now) {
//!     // Store the state here. Then post `request.body()` to `ADDRESS` + `request.path()`.
//!     reporter.receive(&mut session, service.answer(request.path(), request.body().as_bytes(), now));
//! }
//! assert!(reporter.finish().is_complete());
//! assert_eq!(state.due(now), []);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod account;
mod answer;
mod call;
mod decision;
mod emulator;
mod error;
pub(crate) mod messages;
mod outcome;
mod plan;
mod reading;
mod reporter;
mod return_codes;
mod session;
mod xml;

pub use self::account::{Account, Mode};
pub use self::answer::{Answer, Check, CheckState, Delivery, Message, UnitState, UnitStatus};
pub use self::call::{Query, Request};
pub use self::emulator::{Emulator, Mishap};
pub use self::error::ReportingError;
pub use self::outcome::{Item, Outcome, Proof, Settlement, Standing};
pub use self::plan::{Planned, forget_tests, plan, reset_refused_password, retry_failed_checks};
pub use self::reporter::Reporter;
pub use self::session::Session;

/// What stands before [`Request::path`], in both modes.
pub const ADDRESS: &str = "https://finanzonline.bmf.gv.at";
