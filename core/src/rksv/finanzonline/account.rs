//! Who logs in, and to which side of the service.

use core::fmt;
use core::ops::RangeInclusive;
use core::str::FromStr;

use zeroize::Zeroizing;

use super::ReportingError;
use crate::crypto::sha256;

/// The service keeps what it is told in test mode apart, and that meets no duty (`art_uebermittlung`).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// `T`.
    Test,
    /// `P`.
    Production,
}

impl Mode {
    /// The stable name: `test` or `production`.
    pub fn as_str(self) -> &'static str {
        ["test", "production"][self as usize]
    }
}

impl FromStr for Mode {
    type Err = ReportingError;

    fn from_str(name: &str) -> Result<Self, ReportingError> {
        let mode = [Self::Test, Self::Production].into_iter().find(|mode| mode.as_str() == name);
        mode.ok_or(ReportingError::Setting("mode"))
    }
}

/// A web service user of FinanzOnline. The personal login does not work.
#[derive(Clone)]
pub struct Account {
    pub(super) tid: String,
    pub(super) benid: String,
    pub(super) password: Zeroizing<String>,
    pub(super) maker: String,
}

pub(super) fn is_alphanumeric(text: &str, length: RangeInclusive<usize>) -> bool {
    length.contains(&text.len()) && text.bytes().all(|byte| byte.is_ascii_alphanumeric())
}

fn is_text(text: &str, length: RangeInclusive<usize>) -> bool {
    length.contains(&text.chars().count()) && !text.contains(char::is_control)
}

impl Account {
    /// `tid` names the participant (Teilnehmer-Identifikation) and `benid` the user
    /// (Benutzer-Identifikation). `maker` is the VAT id of whoever makes the till's software. Fails if
    /// one of them breaks the service's schema.
    pub fn new(
        tid: &str,
        benid: &str,
        password: &str,
        maker: &str,
    ) -> Result<Self, ReportingError> {
        let (tid, benid) = (tid.trim(), benid.trim());
        let maker: String = maker.split_whitespace().collect();
        let fits = [
            ("tid", is_alphanumeric(tid, 8..=12)),
            ("benid", is_text(benid, 5..=12)),
            ("password", is_text(password, 5..=128)),
            ("maker", is_alphanumeric(&maker, 10..=24)),
        ];
        if let Some((name, _)) = fits.into_iter().find(|(_, fits)| !fits) {
            return Err(ReportingError::Setting(name));
        }
        Ok(Self {
            tid: tid.into(),
            benid: benid.into(),
            password: String::from(password).into(),
            maker,
        })
    }

    /// What is stored of a refused password, to know it again. It has only 16 bits of a digest, too
    /// few to find the password from.
    pub fn mark(&self) -> String {
        let all = Zeroizing::new([&*self.tid, &self.benid, &self.password].join("\n"));
        let digest = data_encoding::HEXLOWER.encode(&sha256(all.as_bytes())[..2]);
        format!("{} {} {digest}", self.tid, self.benid)
    }
}

impl fmt::Debug for Account {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut account = f.debug_struct("Account");
        account.field("tid", &self.tid).field("benid", &self.benid).finish_non_exhaustive()
    }
}
