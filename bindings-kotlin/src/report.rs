//! What an audit concludes, for every standard. The records are those of the bridge.

use tillseal_bridge::report::{self, *};

use crate::carry::{Carry, carried, enums};

macro_rules! remote {
    ($(#[doc = $about:literal])* $name:ident { $($fields:tt)* }) => {
        #[uniffi::remote(Record)]
        $(#[doc = $about])*
        pub struct $name { $($fields)* }
    };
}
tillseal_bridge::report_records!(remote);
tillseal_bridge::summary_records!(remote);
tillseal_bridge::row_records!(remote);

/// Numbers or positions in a row.
#[uniffi::remote(Record)]
#[uniffi(name = "NumberSpan")]
pub struct Span {
    /// The first of them.
    pub first: i64,
    /// The last of them.
    pub last: i64,
}

/// One receipt or record of an audit, as far as it could be read.
#[derive(uniffi::Enum)]
#[allow(clippy::large_enum_variant)]
pub enum AuditRow {
    /// An RKSV receipt.
    Rksv {
        /// Its values.
        row: RksvRow,
    },
    /// An INSIKA transaction or report.
    Insika {
        /// Its values.
        row: InsikaRow,
    },
}

enums! {
    /// What an audit concludes.
    Verdict = report::Verdict {
        /// Every check ran and none found an error. There may be warnings.
        Valid,
        /// At least one error.
        Invalid,
        /// No error, but something is unproven or was not read. The findings say what to supply.
        Incomplete,
    }

    /// How much a finding weighs.
    Severity = report::Severity {
        /// A breach that harms the proof.
        Error,
        /// A departure whose meaning is clear, a missed duty, or a check that could not run.
        Warning,
        /// For information.
        Note,
    }

    /// Whose rules decide the verdict on an RKSV export.
    Rules = report::Rules {
        /// What the regulation allows is valid, with a warning where the ministry's verifier fails it.
        Law,
        /// Valid only if the finance ministry's verifier 1.1.1 would pass the export.
        Bmf,
    }

    /// What an input turned out to be.
    InputKind = report::InputKind {
        /// An RKSV export (Datenerfassungsprotokoll, DEP).
        RksvExport,
        /// Loose RKSV receipts, each checked on its own.
        RksvCodes,
        /// An INSIKA export or message, in XML.
        Insika,
    }

    /// What a file was used as.
    UsedAs = report::UsedAs {
        /// Receipts that were checked.
        Export,
        /// Keys or certificates.
        Keys,
        /// Customers' receipts, which were looked for in the export.
        Printed,
        /// The bookkeeping's turnover.
        Books,
        /// It holds no receipts, and was not used.
        Other,
        /// It may hold receipts, and was not read.
        Unreadable,
    }

    /// Where a key comes from.
    KeyBasis = report::KeyBasis {
        /// The user passed it.
        User,
        /// It is from the export, and the user vouches for the export's certificates.
        Export,
        /// It is from the export, and the user passed one of its issuers.
        Issuer,
        /// It is from the export, and leads to a built-in root.
        Root,
        /// It is from the export, and does not count.
        Unvouched,
        /// It was worked out from the signatures, and does not count.
        Recovered,
    }

    /// What became of a signature.
    SignatureStatus = report::SignatureStatus {
        /// It fits the key that the receipt names. The summary says whether that key counts.
        Good,
        /// It does not, or is malformed.
        Bad,
        /// There is no key for it, or the receipt is unreadable.
        NotChecked,
        /// An RKSV receipt was made during an outage.
        Unsigned,
    }

    /// What a null receipt is as a start receipt.
    StartCheck = report::StartCheck {
        /// It is signed, and its chain value fits its register id.
        Fits,
        /// It is meant as the start receipt, and a finding says what is wrong with it.
        Faulty,
        /// It looks like a start receipt, but its chain value does not fit its register id.
        Doubtful,
        /// It is a later null receipt, such as a monthly one.
        Later,
    }
}
