//! Rust's values as C gets them. The macros leave no field and no variant out, so that a new one is a
//! compile error here.

use tillseal_bridge::report::{CardName, KeyBasis, Month, StartCheck, Text, Time, Total, UsedAs};
use tillseal_core::{insika, rksv};

use crate::prelude::*;

/// A value that has the form `C` in the header. What that points to lives in the arena.
pub(crate) trait ToC<C> {
    fn to_c(&self, arena: &mut Arena) -> C;
}

macro_rules! conversions {
    ($($c:ty: $($rust:ty),+ = |$it:ident, $arena:pat_param| $body:expr;)*) => {$($(
        impl ToC<$c> for $rust {
            fn to_c(&self, arena: &mut Arena) -> $c {
                let ($it, $arena) = (self, arena);
                $body
            }
        }
    )+)*};
}

conversions! {
    c_int: bool = |it, _| (*it).into();
    c_uint: u16 = |it, _| (*it).into();
    c_uint: Option<u32> = |it, _| it.unwrap_or(0);
    i64: i64 = |it, _| *it;
    i64: u64 = |it, _| (*it).try_into().unwrap_or(i64::MAX);
    i64: Option<i64>, Option<u64> = |it, arena| it.map_or(0, |it| it.to_c(arena));
    [i64; 5]: rksv::Amounts = |it, _| it.0;
    tillseal_wide: i64 = |it, _| i128::from(*it).into();
    tillseal_wide: i128 = |it, _| (*it).into();
    tillseal_wide: Total = |it, _| it.0.into();
    [tillseal_wide; 5]: [i128; 5] = |it, _| it.map(Into::into);
    *const tillseal_wide: Total = |it, arena| arena.one(it.0.into());
    *const c_char: String = |it, arena| arena.text(it);
    *const c_char: Text = |it, arena| arena.text(it.get(language()));
    *const c_char: Time = |it, arena| arena.text(&it.0);
    *const c_char: Month = |it, arena| arena.text(format!("{:04}-{:02}", it.year, it.month));
    *const c_char: CardName = |it, arena| arena.text(format!("{}-{}", it.taxpayer, it.number));
    *const c_char: KeyBasis, StartCheck, UsedAs = |it, arena| arena.text(it.as_str());
    *const c_char: insika::Moment, rksv::AlgorithmId, rksv::ChainValue, rksv::Counter, rksv::LocalTime,
        rksv::ReceiptId, rksv::RegisterId, rksv::Serial = |it, arena| arena.text(it.to_string());
}

impl<C, T: ToC<*const C>> ToC<*const C> for Option<T> {
    fn to_c(&self, arena: &mut Arena) -> *const C {
        self.as_ref().map_or(ptr::null(), |it| it.to_c(arena))
    }
}

impl<C: 'static, T: ToC<C>> ToC<*const C> for Vec<T> {
    fn to_c(&self, arena: &mut Arena) -> *const C {
        let items = self.iter().map(|it| it.to_c(arena)).collect();
        arena.array(items)
    }
}

/// `mirror! { Rust => c_struct { a, b = field, list / list_count } }` converts a struct member by
/// member. `=` names a field that Rust calls otherwise. `/` names the member that gets its length.
macro_rules! mirror {
    ($($rust:ty => $c:ident { $($member:ident $(= $field:ident)? $(/ $length:ident)?),* })*) => {$(
        impl ToC<$c> for $rust {
            fn to_c(&self, arena: &mut Arena) -> $c {
                let Self { $($($field:)? $member),* } = self;
                $c { $($member: $member.to_c(arena), $($length: Length::length($member),)?)* }
            }
        }

        impl ToC<*const $c> for $rust {
            fn to_c(&self, arena: &mut Arena) -> *const $c {
                let converted: $c = self.to_c(arena);
                arena.one(converted)
            }
        }
    )*};
}

/// The items of a list, or the bytes of a text.
pub(crate) trait Length {
    fn length(&self) -> usize;
}

macro_rules! lengths {
    ($($type:ty $(where $item:ident)? = |$it:ident| $length:expr;)*) => {$(
        impl<$($item)?> Length for $type {
            fn length(&self) -> usize {
                let $it = self;
                $length
            }
        }
    )*};
}

lengths! {
    Vec<T> where T = |it| it.len();
    Option<String> = |it| it.as_ref().map_or(0, String::len);
    rksv::RegisterId = |it| it.as_str().len();
    rksv::ReceiptId = |it| it.as_str().len();
}

/// An enum whose variants C names by constants.
pub(crate) trait Choice: Clone + 'static {
    const CONSTANTS: &[(c_int, Self)];
}

/// The variants that C may pass in.
macro_rules! choices {
    ($($rust:ty { $($variant:ident: $constant:ident),* })*) => {$(
        impl $crate::boundary::convert::Choice for $rust {
            const CONSTANTS: &[(c_int, Self)] = &[$(($constant, Self::$variant)),*];
        }
    )*};
}

/// All variants of an enum that C gets, and may pass in.
macro_rules! constants {
    ($($rust:ty { $($variant:ident: $constant:ident),* })*) => {$(
        choices! { $rust { $($variant: $constant),* } }

        impl ToC<c_int> for $rust {
            fn to_c(&self, _: &mut Arena) -> c_int {
                match self { $(Self::$variant => $constant),* }
            }
        }
    )*};
}

pub(crate) use {choices, constants, mirror};
