//! Declares the types that carry the libraries' results into both languages.

use tillseal_core::{insika, rksv};

use crate::values::{CalendarDay, CalendarMonth, Total, WallTime, read_month};

/// A value of the libraries that crosses as a `T`.
pub(crate) trait Carry<T> {
    fn carry(self) -> T;
}

pub(crate) fn carry<T>(value: impl Carry<T>) -> T {
    value.carry()
}

impl<A: Carry<T>, T> Carry<Option<T>> for Option<A> {
    fn carry(self) -> Option<T> {
        self.map(carry)
    }
}

impl<A: Carry<T>, T> Carry<Vec<T>> for Vec<A> {
    fn carry(self) -> Vec<T> {
        self.into_iter().map(carry).collect()
    }
}

impl<A: Carry<T> + Clone, T> Carry<T> for &A {
    fn carry(self) -> T {
        self.clone().carry()
    }
}

/// Implements [`Carry`], with one `pattern in Source => Target = value;` for each type.
macro_rules! carried {
    ($($pattern:pat in $source:ty => $target:ty = $value:expr;)*) => {$(
        impl Carry<$target> for $source {
            fn carry(self) -> $target {
                let $pattern = self;
                $value
            }
        }
    )*};
}

carried! {
    it in bool => bool = it;
    it in String => String = it;
    it in i64 => i64 = it;
    it in u16 => i32 = it.into();
    it in u32 => i64 = it.into();
    it in u64 => i64 = it.cast_signed();
    it in i128 => Total = Total(it);
    it in [i128; 5] => Vec<Total> = it.map(Total).into();
    it in rksv::Serial => String = it.as_str().into();
    it in rksv::ReceiptId => String = it.as_str().into();
    it in rksv::RegisterId => String = it.as_str().into();
    it in rksv::AlgorithmId => String = it.to_string();
    it in rksv::Counter => String = it.to_string();
    it in rksv::ChainValue => String = it.to_string();
    it in rksv::LocalTime => WallTime = WallTime(it.to_string());
    // With seconds, as both languages hand it back, so that records compare equal.
    it in insika::Moment => WallTime = WallTime(format!("{it}:00"));
    it in insika::Date => CalendarDay = CalendarDay(it.to_string());
    it in insika::Month => CalendarMonth = read_month(&it.to_string()).unwrap_or_default();
}

/// Declares records, each with the value that it is made from. After `from` stands either a struct
/// with exactly these fields, or `(pattern in Source)`. A field without `= value` is carried from the
/// variable of its name.
macro_rules! records {
    ($($(#[$($about:tt)*])* $name:ident from $source:tt $(:: $path:ident)* {
        $($(#[$($attribute:tt)*])* $field:ident: $type:ty $(= $value:expr)?,)*
    })*) => {$(
        #[derive(uniffi::Record)]
        $(#[$($about)*])*
        pub struct $name {
            $($(#[$($attribute)*])* pub $field: $type,)*
        }
        records!(@from $source $(:: $path)* { $($field)* } $name {
            $($field: records!(@value $field $(= $value)?),)*
        });
    )*};
    (@from ($pattern:pat in $source:ty) $fields:tt $name:ident $values:tt) => {
        carried!($pattern in $source => $name = $name $values;);
    };
    (@from $($source:ident)::+ { $($field:ident)* } $name:ident $values:tt) => {
        carried!(Self { $($field),* } in $($source)::+ => $name = $name $values;);
    };
    (@value $field:ident) => { carry($field) };
    (@value $field:ident = $value:expr) => { $value };
}

/// Declares records that an app passes in. A field with `= value` may be left out.
macro_rules! arguments {
    ($($(#[$($about:tt)*])* $name:ident {
        $($(#[doc = $doc:literal])* $field:ident: $type:ty $(= $default:expr)?,)*
    })*) => {$(
        #[derive(uniffi::Record)]
        $(#[$($about)*])*
        pub struct $name {
            $($(#[doc = $doc])* $(#[uniffi(default = $default)])? pub $field: $type,)*
        }
    )*};
}

/// Lets enums of the libraries cross as they are. A variant that is missing here is a compile error.
macro_rules! enums {
    ($($(#[$($about:tt)*])* $name:ident = $source:ty { $($variants:tt)* })*) => {$(
        pub(crate) type $name = $source;
        #[uniffi::remote(Enum)]
        $(#[$($about)*])*
        pub enum $name { $($variants)* }
        carried!(it in $name => $name = it;);
    )*};
}

/// Declares an enum with some variants of one of the libraries', and a conversion to that.
macro_rules! choice {
    ($(#[doc = $about:literal])* $name:ident of $source:ty {
        $($(#[doc = $doc:literal])* $variant:ident,)*
    }) => {
        $(#[doc = $about])*
        #[derive(uniffi::Enum)]
        pub enum $name { $($(#[doc = $doc])* $variant,)* }

        impl From<$name> for $source {
            fn from(value: $name) -> Self {
                match value { $($name::$variant => Self::$variant,)* }
            }
        }
    };
}

/// Lets a tuple struct of the libraries cross as the record `$record`, to and from which it converts.
/// UniFFI's own `custom_type!` would give both languages a second name for that record.
macro_rules! crosses_as {
    ($source:ty, $record:ty) => {
        // SAFETY: it writes and reads exactly what the derived converter of `$record` does.
        #[allow(unsafe_code)]
        unsafe impl uniffi::FfiConverter<crate::UniFfiTag> for $source {
            uniffi::ffi_converter_rust_buffer_lift_and_lower!(crate::UniFfiTag);

            const TYPE_ID_META: uniffi::MetadataBuffer =
                <$record as uniffi::TypeId<crate::UniFfiTag>>::TYPE_ID_META;

            fn write(value: Self, buffer: &mut Vec<u8>) {
                <$record as uniffi::Lower<crate::UniFfiTag>>::write(value.carry(), buffer);
            }

            fn try_read(buffer: &mut &[u8]) -> uniffi::Result<Self> {
                <$record as uniffi::Lift<crate::UniFfiTag>>::try_read(buffer).map(Into::into)
            }
        }
        uniffi::derive_ffi_traits!(local $source);
    };
}

pub(crate) use {arguments, carried, choice, crosses_as, enums, records};
