//! Rust's values as JavaScript's. Cents are `bigint`, counts are `number`, and `None` is `null`.

use js_sys::{Array, Object, Reflect, Uint8Array};
use tillseal_core::crypto::Certificate;
use tillseal_core::insika::{Date, Moment, Month, TimId, VatClass};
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

pub(crate) fn object_of(members: &[(&str, &dyn ToJs)]) -> JsValue {
    let object = Object::new();
    for (name, value) in members {
        let mut words = name.split('_');
        let mut key = words.next().unwrap_or_default().to_owned();
        for word in words {
            key.extend([&word[..1].to_ascii_uppercase(), &word[1..]]);
        }
        // A new object takes any member.
        let _ = Reflect::set(&object, &key.into(), &value.to_js());
    }
    object.into()
}

pub(crate) fn bytes(bytes: &[u8]) -> JsValue {
    Uint8Array::from(bytes).into()
}

pub(crate) fn list<T: ToJs>(items: impl IntoIterator<Item = T>) -> JsValue {
    items.into_iter().map(|item| item.to_js()).collect::<Array>().into()
}

pub(crate) fn by_name<T: ToJs>(names: &[&str], values: &[T]) -> JsValue {
    let members = names.iter().zip(values).map(|(name, value)| (*name, value as &dyn ToJs));
    object_of(&members.collect::<Vec<_>>())
}

objects! {
    JsValue => |it| it.clone();
    bool => |it| (*it).into();
    str => |it| it.into();
    String => |it| it.into();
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
    Amounts => |it| by_name(&RATES, &it.0);
    LocalTime => |it| it.to_string().into();
    Moment => |it| it.to_string().into();
    Date => |it| it.to_string().into();
    Month => |it| it.to_string().into();
    VatClass => |it| it.as_str().into();
    TimId => |it| object! { it.{taxpayer, number} };
}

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

impl<T: ToJs> ToJs for [T; 2] {
    fn to_js(&self) -> JsValue {
        list(self)
    }
}
