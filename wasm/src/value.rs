//! Rust's values as JavaScript's. Cents are `bigint`, counts are `number`, and `None` is `null`.

use js_sys::{Array, Object, Reflect, Uint8Array};
use tillseal_core::crypto::Certificate;
use tillseal_core::insika::{Date, LifeCycle, Moment, Month, TimId, VatClass};
use tillseal_core::report::Language::{English, German};
use tillseal_core::report::Text;
use tillseal_core::rksv::{Amounts, LocalTime};
use wasm_bindgen::JsValue;

/// The members of `Amounts`, in the order of the payload.
pub(crate) const RATES: [&str; 5] = ["normal", "reduced1", "reduced2", "zero", "special"];

pub(crate) trait ToJs {
    fn to_js(&self) -> JsValue;
}

/// `object! { a: 1 }`, or with fields of a struct first: `object! { from.{x, y}, a: 1 }`. Names turn
/// into camel case.
macro_rules! object {
    ($from:ident.{$($field:ident),* $(,)?} $(, $name:ident: $value:expr)* $(,)?) => {
        object! { $($field: $from.$field,)* $($name: $value,)* }
    };
    ($($name:ident: $value:expr),* $(,)?) => {
        $crate::value::object_of(&[$((stringify!($name), &$value)),*])
    };
}

/// `objects! { Type => |it| expression; }` says how each type crosses.
macro_rules! objects {
    ($($type:ty => |$it:ident| $value:expr;)*) => {$(
        impl $crate::value::ToJs for $type {
            fn to_js(&self) -> wasm_bindgen::JsValue {
                let $it = self;
                $value
            }
        }
    )*};
}

/// `structs! { Type { a, b; without c } }` lets each cross as it is. A new field is a compile error.
macro_rules! structs {
    ($($type:ty { $($field:ident),* $(; without $($left_out:ident),*)? })*) => {
        objects! {$($type => |it| {
            let Self { $($field,)* $($($left_out: _,)*)? } = it;
            object! { $($field: $field),* }
        };)*}
    };
}

/// `exports! { name(a, b) => result; }` declares functions. Each argument is an `Arg` with its name.
/// After `impl Type as it;` they are methods, whose object is `it`.
macro_rules! exports {
    (impl $type:ident as $it:ident; $($name:ident($($argument:ident),*) => $result:expr;)*) => {
        #[wasm_bindgen::prelude::wasm_bindgen]
        impl $type {$(
            pub fn $name(&mut self, $($argument: wasm_bindgen::JsValue),*) -> $crate::failure::Result {
                let $it = self;
                $(let $argument = $crate::arg::arg(stringify!($argument), $argument);)*
                Ok($crate::value::ToJs::to_js(&($result)))
            }
        )*}
    };
    ($($name:ident($($argument:ident),*) => $result:expr;)*) => {$(
        #[wasm_bindgen::prelude::wasm_bindgen]
        pub fn $name($($argument: wasm_bindgen::JsValue),*) -> $crate::failure::Result {
            $(let $argument = $crate::arg::arg(stringify!($argument), $argument);)*
            Ok($crate::value::ToJs::to_js(&($result)))
        }
    )*};
}

pub(crate) fn camel_case(name: &str) -> String {
    let mut words = name.split('_');
    let first = words.next().unwrap_or_default().to_owned();
    words.fold(first, |name, word| name + &word[..1].to_ascii_uppercase() + &word[1..])
}

pub(crate) fn object_of(members: &[(&str, &dyn ToJs)]) -> JsValue {
    let object = Object::new();
    for (name, value) in members {
        // A new object takes any member.
        let _ = Reflect::set(&object, &camel_case(name).into(), &value.to_js());
    }
    object.into()
}

pub(crate) fn bytes(bytes: &[u8]) -> JsValue {
    Uint8Array::from(bytes).into()
}

pub(crate) fn list<T: ToJs>(items: impl IntoIterator<Item = T>) -> JsValue {
    items.into_iter().map(|item| item.to_js()).collect::<Array>().into()
}

objects! {
    JsValue => |it| it.clone();
    bool => |it| (*it).into();
    str => |it| it.into();
    String => |it| it.into();
    () => |_it| JsValue::UNDEFINED;
    f64 => |it| (*it).into();
    i8 => |it| (*it).into();
    i16 => |it| (*it).into();
    u16 => |it| (*it).into();
    u32 => |it| (*it).into();
    usize => |it| (*it).into();
    // Positions and counts stay far below 2^53.
    u64 => |it| (*it as f64).into();
    i64 => |it| (*it).into();
    i128 => |it| (*it).into();
    Vec<u8> => |it| bytes(it);
    Certificate => |it| bytes(it.der());
    Amounts => |it| object_of(&[0, 1, 2, 3, 4].map(|at| (RATES[at], &it.0[at] as &dyn ToJs)));
    LocalTime => |it| it.to_string().into();
    Moment => |it| it.to_string().into();
    Date => |it| it.to_string().into();
    Month => |it| it.to_string().into();
    VatClass => |it| it.as_str().into();
    LifeCycle => |it| it.as_str().into();
    Text => |it| object! { en: it.get(English), de: it.get(German) };
    (&str, String) => |it| object! { label: it.0, value: it.1 };
    (String, String) => |it| (it.0.as_str(), it.1.clone()).to_js();
}

structs! { TimId { taxpayer, number } }

impl<T: ToJs + ?Sized> ToJs for &T {
    fn to_js(&self) -> JsValue {
        T::to_js(self)
    }
}

impl<T: ToJs> ToJs for Option<T> {
    fn to_js(&self) -> JsValue {
        self.as_ref().map_or(JsValue::NULL, T::to_js)
    }
}

impl<T: ToJs> ToJs for Vec<T> {
    fn to_js(&self) -> JsValue {
        list(self)
    }
}
