//! Reads what C passes in. An error names the argument, and never repeats a text, which may be a PIN.

use std::fmt::Display;
use std::mem::MaybeUninit;

use tillseal_core::iso7816::Pin;
use tillseal_core::{insika, rksv};
use zeroize::Zeroizing;

use crate::prelude::*;

/// No struct will grow to this, so a larger `struct_size` was never set.
const LARGEST_STRUCT: usize = 4096;

/// A C struct that begins with `struct_size`.
///
/// # Safety
///
/// All zero bytes must be a value of it.
pub(crate) unsafe trait Growable {
    /// Where its members ended in the first release that had it. No header has a smaller size.
    const FIRST_SIZE: usize;
}

/// `growable_after!(Struct.member)` declares a [`Growable`] whose first release ended with `member`.
/// That line stays as it is when members are added.
macro_rules! growable_after {
    ($name:ident.$last:ident) => {
        unsafe impl $crate::boundary::args::Growable for $name {
            const FIRST_SIZE: usize = std::mem::offset_of!($name, $last)
                + $crate::boundary::args::size_of_member(|whole: &$name| &whole.$last);
        }
    };
}
pub(crate) use growable_after;

pub(crate) const fn size_of_member<T, M>(_: fn(&T) -> &M) -> usize {
    size_of::<M>()
}

/// The program has broken a rule of the header that has a code of its own.
fn broken(code: &'static str, rule: String) -> Problem {
    Problem { code, ..misuse(rule) }
}

pub(crate) fn null(name: &str) -> Problem {
    broken("argument.null", format!("{name} must not be NULL."))
}

pub(crate) unsafe fn reference<'a, T>(pointer: *const T, name: &str) -> Result<&'a T> {
    pointer.as_ref().ok_or_else(|| null(name))
}

/// Gives an output the value that it has if the call fails.
pub(crate) unsafe fn clear<T>(out: *mut T, value: T) -> Result<()> {
    if out.is_null() {
        return Err(null("The last argument"));
    }
    out.write(value);
    Ok(())
}

/// NULL is an empty array.
pub(crate) unsafe fn array<'a, T>(first: *const T, count: usize, name: &str) -> Result<&'a [T]> {
    match count {
        0 => Ok(&[]),
        _ if first.is_null() => Err(null(name)),
        _ if count > isize::MAX.unsigned_abs() / size_of::<T>() => Err(out_of_range(name, count)),
        _ => Ok(std::slice::from_raw_parts(first, count)),
    }
}

pub(crate) unsafe fn bytes<'a, T>(data: *const T, size: usize, name: &str) -> Result<&'a [u8]> {
    array(data.cast(), size, name)
}

/// What a text of the program is read as.
pub(crate) trait FromText<'a>: Sized {
    fn from_text(text: &'a str) -> Result<Self>;

    fn from_null(name: &str) -> Result<Self> {
        Err(null(name))
    }
}

impl<'a, T: FromText<'a>> FromText<'a> for Option<T> {
    fn from_text(text: &'a str) -> Result<Self> {
        T::from_text(text).map(Some)
    }

    fn from_null(_: &str) -> Result<Self> {
        Ok(None)
    }
}

macro_rules! from_text {
    ($a:lifetime: $($($type:ty),+ = |$text:ident| $read:expr;)*) => {$($(
        impl<$a> FromText<$a> for $type {
            fn from_text($text: &$a str) -> Result<Self> {
                Ok($read)
            }
        }
    )+)*};
}

from_text! { 'a:
    &'a str = |text| text;
    &'a Path = |text| Path::new(text);
    String, PathBuf = |text| text.into();
    Zeroizing<String> = |text| String::from(text).into();
    Pin = |text| Pin::new(text)?;
    insika::EmulatedTim, insika::State, rksv::AuditState, rksv::register::State
        = |text| Self::from_json(text.as_bytes())?;
    insika::Date, insika::Moment, rksv::AesKey, rksv::AlgorithmId, rksv::ChainValue, rksv::Counter,
        rksv::LocalTime, rksv::Payload, rksv::Receipt, rksv::ReceiptId, rksv::RegisterId, rksv::Serial
        = |text| text.parse()?;
}

/// A `size` of 0 means up to the first NUL.
pub(crate) unsafe fn read_text<'a, T: FromText<'a>>(
    text: *const c_char,
    size: usize,
    name: &str,
) -> Result<T> {
    let bytes = match size {
        0 if text.is_null() => return T::from_null(name),
        0 => CStr::from_ptr(text).to_bytes(),
        _ => bytes(text, size, name)?,
    };
    T::from_text(str::from_utf8(bytes).map_err(|error| {
        let offset = error.valid_up_to();
        let rule =
            format!("{name} is not UTF-8 at offset {offset}. Convert text from a code page first.");
        broken("argument.utf8", rule)
    })?)
}

/// `text!(options.from)` and `text!(name, name_size)` read an argument as the type that is wanted. An
/// `Option` may be NULL. An error returns from the call, and names the argument as it is written here.
macro_rules! text {
    ($text:expr $(, $size:expr)?) => {
        args::read_text($text, 0 $(| $size)?, stringify!($text))?
    };
}
pub(crate) use text;

pub(crate) unsafe fn texts<'a, T: FromText<'a>>(
    first: *const *const c_char,
    count: usize,
    name: &str,
) -> Result<Vec<T>> {
    array(first, count, name)?.iter().map(|one| read_text(*one, 0, name)).collect()
}

/// Zero is each member's default.
pub(crate) fn given<N: Default + PartialEq>(number: N) -> Option<N> {
    (number != N::default()).then_some(number)
}

pub(crate) fn narrow<T: TryFrom<N>, N: Copy + Display>(number: N, name: &str) -> Result<T> {
    T::try_from(number).map_err(|_| out_of_range(name, number))
}

/// What a constant of the header stands for.
pub(crate) fn choice<T: Choice>(constant: c_int, name: &str) -> Result<T> {
    let found = T::CONSTANTS.iter().find(|(known, _)| *known == constant);
    found.map(|(_, value)| value.clone()).ok_or_else(|| out_of_range(name, constant))
}

/// A copy in this release's layout. Members that the caller's header lacked are zero, and those that
/// this release lacks must be.
pub(crate) unsafe fn growable<T: Growable>(pointer: *const T, name: &str) -> Result<T> {
    let size = struct_size(pointer, name)?;
    let (known, newer) = bytes(pointer, size, name)?.split_at(size.min(size_of::<T>()));
    if newer.iter().any(|byte| *byte != 0) {
        let message = format!("{name} sets a member that this older library does not have.");
        return Err(broken("argument.struct_size", message));
    }
    let mut copy = MaybeUninit::<T>::zeroed();
    copy.as_mut_ptr().cast::<u8>().copy_from_nonoverlapping(known.as_ptr(), known.len());
    Ok(copy.assume_init())
}

/// NULL gives the defaults.
pub(crate) unsafe fn options<T: Growable>(pointer: *const T, name: &str) -> Result<T> {
    if pointer.is_null() { Ok(std::mem::zeroed()) } else { growable(pointer, name) }
}

/// An array whose elements lie as far apart as the caller's header says.
pub(crate) unsafe fn growables<T: Growable>(
    first: *const T,
    count: usize,
    name: &str,
) -> Result<Vec<T>> {
    if count == 0 {
        return Ok(Vec::new());
    }
    let stride = struct_size(first, name)?;
    let all = bytes(first, count.saturating_mul(stride), name)?;
    let element = |(index, element): (usize, &[u8])| {
        let (element, name) = (element.as_ptr().cast::<T>(), format!("{name}[{index}]"));
        if struct_size(element, &name)? == stride {
            growable(element, &name)
        } else {
            Err(uninitialised(&name))
        }
    };
    all.chunks(stride).enumerate().map(element).collect()
}

unsafe fn struct_size<T: Growable>(pointer: *const T, name: &str) -> Result<usize> {
    let size = *reference(pointer.cast::<usize>(), name)?;
    // A smaller size is a slip with `sizeof`, which would turn members into their defaults.
    let is_possible =
        (T::FIRST_SIZE..=LARGEST_STRUCT).contains(&size) && size.is_multiple_of(size_of::<usize>());
    if is_possible { Ok(size) } else { Err(uninitialised(name)) }
}

fn uninitialised(name: &str) -> Problem {
    let message = format!("{name} has a wrong struct_size. Pass it to TILLSEAL_INIT first.");
    broken("argument.struct_size", message)
}
