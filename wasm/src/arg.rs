//! Reads arguments. JavaScript checks no types, and a misspelt or rounded amount must never be signed.

use std::str::FromStr;

use js_sys::{Array, ArrayBuffer, Date, Number, Object, Reflect, Symbol, Uint8Array};
use tillseal_bridge::{error, names};
use tillseal_core::Error;
use tillseal_core::report::Language;
use wasm_bindgen::prelude::*;

use crate::failure::{Failure, Result};
use crate::value::camel_case;

/// A value, and its place in the call, such as `sale.items[0].name`.
#[derive(Clone)]
pub(crate) struct Arg {
    pub(crate) place: String,
    pub(crate) value: JsValue,
}

pub(crate) fn arg(name: &str, value: JsValue) -> Arg {
    Arg { place: camel_case(name), value }
}

/// `fill!(sale from given; net: boolean, profile: Some(text))` sets each field from the member of its
/// name, if that is given, with the reader of that name. It refuses members that it does not know.
macro_rules! fill {
    ($target:ident from $given:ident $(, besides [$($other:literal),*])?;
        $($field:ident: $reader:ident $(($inner:ident))?),* $(,)?) => {
        $given.only(&[$($($other,)*)? $(&$crate::value::camel_case(stringify!($field))),*])?;
        $(let member = $given.get(&$crate::value::camel_case(stringify!($field)));
        if member.is_given() {
            $target.$field = fill!(@read member $reader $($inner)?);
        })*
    };
    (@read $member:ident Some $reader:ident) => { Some($member.$reader()?) };
    (@read $member:ident each $reader:ident) => { $member.each($crate::arg::Arg::$reader)? };
    (@read $member:ident $reader:ident) => { $member.$reader()? };
}

impl Arg {
    /// Never repeats the value, which may be a secret.
    pub(crate) fn must_be(&self, what: &str) -> Failure {
        error::misuse(format!("{} must be {what}.", self.place)).into()
    }

    /// Fails unless it is an object with none but these members.
    pub(crate) fn only(&self, names: &[&str]) -> Result<&Self> {
        // A map or a promise has no members, and so would pass for an empty object.
        let tag = Reflect::get(&self.value, &Symbol::to_string_tag()).unwrap_or_default();
        let object = Object::try_from(&self.value).filter(|_| tag.is_undefined());
        let object = object.ok_or_else(|| self.must_be("a plain object"))?;
        let mut keys = Object::keys(object).into_iter().filter_map(|key| key.as_string());
        let Some(key) = keys.find(|key| !names.contains(&key.as_str())) else { return Ok(self) };
        let (place, names) = (&self.place, names.join(", "));
        Err(error::misuse(format!("{place} has no member \"{key}\"; it has {names}.")).into())
    }

    /// A member. What is no object has none.
    pub(crate) fn get(&self, name: &str) -> Self {
        let value = Reflect::get(&self.value, &name.into()).unwrap_or_default();
        Self { place: format!("{}.{name}", self.place), value }
    }

    pub(crate) fn is_given(&self) -> bool {
        !self.value.is_null() && !self.value.is_undefined()
    }

    pub(crate) fn optional<T>(&self, read: impl FnOnce(&Self) -> Result<T>) -> Result<Option<T>> {
        self.is_given().then(|| read(self)).transpose()
    }

    /// A list that is left out is empty.
    pub(crate) fn each<T>(&self, read: impl Fn(&Self) -> Result<T>) -> Result<Vec<T>> {
        let item = |(index, value)| Self { place: format!("{}[{index}]", self.place), value };
        match self.value.dyn_ref::<Array>() {
            Some(items) => items.iter().enumerate().map(|it| read(&item(it))).collect(),
            None if self.is_given() => Err(self.must_be("an array")),
            None => Ok(Vec::new()),
        }
    }

    pub(crate) fn text(&self) -> Result<String> {
        self.value.as_string().ok_or_else(|| self.must_be("a string"))
    }

    pub(crate) fn parse<T: FromStr<Err = Error>>(&self) -> Result<T> {
        Ok(self.text()?.parse()?)
    }

    pub(crate) fn choice<T: Clone>(&self, choices: &[(&str, T)]) -> Result<T> {
        Ok(names::choose(&self.place, &self.text()?, choices)?)
    }

    pub(crate) fn named<T: names::Named>(&self) -> Result<T> {
        self.choice(T::NAMES)
    }

    pub(crate) fn boolean(&self) -> Result<bool> {
        self.value.as_bool().ok_or_else(|| self.must_be("true or false"))
    }

    /// False if it is left out.
    pub(crate) fn flag(&self) -> Result<bool> {
        Ok(self.optional(Self::boolean)?.unwrap_or(false))
    }

    pub(crate) fn integer<T: TryFrom<i128>>(&self) -> Result<T> {
        let whole = match self.value.as_f64() {
            Some(number) => Number::is_safe_integer(&self.value).then_some(number as i128),
            None if self.value.is_bigint() => i128::try_from(self.value.clone()).ok(),
            None => None,
        };
        whole.and_then(|whole| whole.try_into().ok()).ok_or_else(|| {
            let (bits, signed) = (8 * size_of::<T>(), T::try_from(-1).is_ok());
            let sign = if signed { "signed" } else { "unsigned" };
            self.must_be(&format!("a bigint or a safe integer that fits {bits} bits, {sign}"))
        })
    }

    /// Also from another realm, such as a test runner's sandbox, where `instanceof` fails.
    pub(crate) fn bytes(&self) -> Result<Vec<u8>> {
        if ArrayBuffer::is_view(&self.value)
            && self.get("BYTES_PER_ELEMENT").value.as_f64() == Some(1.0)
        {
            return Ok(self.value.unchecked_ref::<Uint8Array>().to_vec());
        }
        match self.value.is_instance_of::<ArrayBuffer>() {
            true => Ok(Uint8Array::new(&self.value).to_vec()),
            false => Err(self.must_be("a Uint8Array or an ArrayBuffer")),
        }
    }

    /// The content of a file, as bytes or as text.
    pub(crate) fn file(&self) -> Result<Vec<u8>> {
        let bytes = self.value.as_string().map(String::into_bytes).or_else(|| self.bytes().ok());
        bytes.ok_or_else(|| self.must_be("a file's content: a string, Uint8Array or ArrayBuffer"))
    }

    /// Seconds since 1970, from a `Date`. Without one it is the present.
    pub(crate) fn moment(&self) -> Result<i64> {
        let millis = match self.value.dyn_ref::<Date>() {
            Some(date) => date.get_time(),
            None if self.is_given() => f64::NAN,
            None => Date::now(),
        };
        let seconds = (millis / 1000.0).floor() as i64;
        millis.is_finite().then_some(seconds).ok_or_else(|| self.must_be("a valid Date"))
    }

    pub(crate) fn language(&self) -> Result<Language> {
        Ok(Language::from_locale(&self.optional(Self::text)?.unwrap_or_default()))
    }
}
