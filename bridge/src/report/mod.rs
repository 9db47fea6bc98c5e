//! What an audit gives, as flat records that every language can carry.
//!
//! Each record is declared once. A binding that can derive its own types has the declarations replayed
//! to a macro of its own, by `report_records!`, `summary_records!` and `row_records!`. Any other takes
//! the records apart without `..`, so that a new field is a compile error there.
//!
//! A field is text, a flag, an `i64` count, a [`Total`], a [`Time`], a [`Month`], a [`Span`], a
//! `Text` in both languages, `Amounts`, an enum of the core, another record, or an `Option` or `Vec` of these.

/// Declares records with the attribute `$derive`, and a macro `$replay` that hands their declarations to another macro.
macro_rules! records {
    ($dollar:tt $replay:ident, #[$derive:meta] $(
        $(#[doc = $doc:literal])*
        $name:ident { $($(#[doc = $field_doc:literal])* $field:ident: $type:ty,)* }
    )*) => {
        $(
            $(#[doc = $doc])*
            #[derive(Debug, PartialEq, Eq)]
            #[$derive]
            pub struct $name { $($(#[doc = $field_doc])* pub $field: $type,)* }
        )*

        /// Calls `$each!` once for each record, with its doc comments, its name and its fields.
        #[macro_export]
        macro_rules! $replay {
            ($dollar each:ident) => {$(
                $dollar each! { $(#[doc = $doc])* $name { $($(#[doc = $field_doc])* $field: $type,)* } }
            )*};
        }
    };
}

mod findings;
mod rows;
mod summary;
mod summing;

use std::fmt::Display;

pub use tillseal_core::crypto::KeyBasis;
pub use tillseal_core::report::{
    InputKind, Severity, SignatureStatus, StartCheck, Text, UsedAs, Verdict,
};
pub use tillseal_core::rksv::{Amounts, ReceiptKind, Rules};

pub use self::findings::*;
pub use self::rows::*;
pub use self::summary::*;

/// A sum of cents, which may need 128 bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Total(pub i128);

/// A date and a time without a zone, in ISO 8601. Under INSIKA it has no seconds.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Time(pub String);

/// A calendar month.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Month {
    /// The year.
    pub year: i16,
    /// From 1.
    pub month: i8,
}

/// Numbers or positions in a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Span {
    /// The first of them.
    pub first: i64,
    /// The last of them.
    pub last: i64,
}

/// Counts and positions are signed, since Java has no other numbers.
fn count(value: u64) -> i64 {
    value.cast_signed()
}

fn time(value: Option<impl Display>) -> Option<Time> {
    value.map(|value| Time(value.to_string()))
}

fn each<'a, A: 'a, B: From<&'a A>>(values: impl IntoIterator<Item = &'a A>) -> Vec<B> {
    values.into_iter().map(B::from).collect()
}
