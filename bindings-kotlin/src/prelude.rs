//! What nearly every module needs: the one way to fail, and all that the three standards share.

pub(crate) use std::sync::Arc;
pub(crate) use std::time::Duration;

pub(crate) use tillseal_bridge::error::{in_file, misuse, out_of_range};
pub(crate) use tillseal_bridge::{Locked, Problem, Result, SharedCard, journal::Handle};
pub(crate) use tillseal_core::{crypto, crypto::PublicKey, insika, iso7816, rksv};
pub(crate) use tillseal_host::journal;

pub(crate) use crate::callback::{CallbackError, TillClock, now, thrown};
pub(crate) use crate::card::{AppCard, Card, CardError, PATIENCE, export_card};
pub(crate) use crate::carry::*;
pub(crate) use crate::certificate::Certificate;
pub(crate) use crate::error::ended;
pub(crate) use crate::journals::{Paging, Standing, days};
pub(crate) use crate::secret::{Pin, SecretSource, asker, printed};
pub(crate) use crate::values::*;
