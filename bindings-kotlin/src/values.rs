//! The small values that all three standards share. `uniffi.toml` names each language's own type
//! for those that cross as text.

use std::fmt::Display;
use std::path::PathBuf;
use std::str::FromStr;

use tillseal_core::report;

use crate::error::{Result, TillsealError};

/// A number of up to 128 bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Total(pub(crate) i128);

uniffi::custom_type!(
    /// A sum of cents, or another whole number that may need 128 bits.
    Total, String, {
        lower: |total| total.0.to_string(),
        try_lift: |text| Ok(Total(text.parse().map_err(|_| TillsealError::out_of_range("number", &text))?)),
    }
);

macro_rules! iso_8601 {
    ($($(#[doc = $doc:literal])* $name:ident),*) => {$(
        $(#[doc = $doc])*
        #[derive(Clone, Debug, PartialEq, Eq, Hash)]
        pub struct $name(String);

        uniffi::custom_type!($(#[doc = $doc])* $name, String, {
            lower: |value| value.0,
            try_lift: |text| Ok($name(text)),
        });

        impl $name {
            pub(crate) fn of(value: impl Display) -> Self {
                Self(value.to_string())
            }

            pub(crate) fn parse<T: FromStr<Err = tillseal_core::Error>>(&self) -> Result<T> {
                Ok(self.0.parse()?)
            }
        }
    )*};
}

iso_8601! {
    /// A date and a time without a zone: Vienna's under the RKSV, and the till's under INSIKA.
    WallTime,
    /// A day.
    CalendarDay,
    /// A month of a year.
    CalendarMonth
}

impl WallTime {
    /// With seconds, as both languages hand it back, so that records compare equal.
    pub(crate) fn of_minute(moment: tillseal_core::insika::Moment) -> Self {
        Self(format!("{moment}:00"))
    }
}

impl CalendarMonth {
    pub(crate) fn new(year: i16, month: i8) -> Self {
        Self(format!("{year:04}-{month:02}"))
    }
}

/// A path.
#[derive(Clone, Debug)]
pub struct LocalFile(pub(crate) PathBuf);

uniffi::custom_type!(
    /// A file or a folder.
    LocalFile, String, {
        lower: |file| file.0.to_string_lossy().into_owned(),
        try_lift: |text| Ok(LocalFile(text.into())),
    }
);

/// A text for people, in both languages.
#[derive(Clone, Debug, PartialEq, Eq, Hash, uniffi::Record)]
pub struct Wording {
    /// In English.
    pub english: String,
    /// In German, as written in Austria.
    pub german: String,
}

impl Wording {
    pub(crate) fn of<T: Into<String>>(say: impl Fn(report::Language) -> T) -> Self {
        let [english, german] =
            [report::Language::English, report::Language::German].map(|each| say(each).into());
        Self { english, german }
    }
}

/// Declares an enum with the same variants as one of the core, and a conversion to it or from it.
macro_rules! mirror {
    ($(#[doc = $doc:literal])* $name:ident $($way:ident)+: $core:ty {
        $($(#[doc = $variant_doc:literal])* $variant:ident,)*
    }) => {
        $(#[doc = $doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, uniffi::Enum)]
        pub enum $name {
            $($(#[doc = $variant_doc])* $variant,)*
        }
        $crate::values::mirror!(@$($way)+ $name, $core, $($variant)*);
    };
    (@to $name:ident, $core:ty, $($variant:ident)*) => {
        impl From<$name> for $core {
            fn from(value: $name) -> Self {
                match value {
                    $($name::$variant => Self::$variant,)*
                }
            }
        }
    };
    (@from $name:ident, $core:ty, $($variant:ident)*) => {
        impl From<$core> for $name {
            fn from(value: $core) -> Self {
                let known = [$((<$core>::$variant, Self::$variant)),*];
                let found = known.into_iter().find(|(core, _)| *core == value);
                found.expect("the binding lacks a variant of the core").1
            }
        }
    };
    (@to from $($rest:tt)*) => {
        $crate::values::mirror!(@to $($rest)*);
        $crate::values::mirror!(@from $($rest)*);
    };
}
pub(crate) use mirror;

mirror! {
    /// A language in which reports are worded.
    Language to: report::Language {
        /// English.
        English,
        /// German, as written in Austria.
        German,
    }
}

/// `value` in the core's narrower type. The error calls it `name`.
pub(crate) fn narrow<T: TryFrom<i64>>(name: &str, value: impl Into<i64>) -> Result<T> {
    let value = value.into();
    T::try_from(value).map_err(|_| TillsealError::out_of_range(name, value))
}

pub(crate) fn each<A, B: From<A>>(values: impl IntoIterator<Item = A>) -> Vec<B> {
    values.into_iter().map(B::from).collect()
}

pub(crate) fn parse_optional<T>(text: Option<&str>) -> Result<Option<T>>
where
    T: FromStr<Err = tillseal_core::Error>,
{
    Ok(text.map(str::parse).transpose()?)
}
