//! Reads what C passes in. An error names the argument, and never repeats a text, which may be a PIN.

use std::ffi::{CStr, c_char, c_int};
use std::fmt::Display;
use std::mem::MaybeUninit;
use std::str::FromStr;

use tillseal_core::Error;

use super::{Failure, Result};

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

pub(crate) fn null(name: &str) -> Failure {
    Failure::misuse("argument.null", format!("{name} must not be NULL."))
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
        _ if count > isize::MAX.unsigned_abs() / size_of::<T>() => {
            Err(Failure::value(format!("The size of {name} is impossible: {count}.")))
        }
        _ => Ok(std::slice::from_raw_parts(first, count)),
    }
}

pub(crate) unsafe fn bytes<'a, T>(data: *const T, size: usize, name: &str) -> Result<&'a [u8]> {
    array(data.cast(), size, name)
}

/// A `size` of 0 means up to the first NUL.
pub(crate) unsafe fn optional_sized_text<'a>(
    text: *const c_char,
    size: usize,
    name: &str,
) -> Result<Option<&'a str>> {
    let bytes = match size {
        0 if text.is_null() => return Ok(None),
        0 => CStr::from_ptr(text).to_bytes(),
        _ => bytes(text, size, name)?,
    };
    str::from_utf8(bytes).map(Some).map_err(|error| {
        let offset = error.valid_up_to();
        let message =
            format!("{name} is not UTF-8 at offset {offset}. Convert text from a code page first.");
        Failure::misuse("argument.utf8", message)
    })
}

pub(crate) unsafe fn sized_text<'a>(
    text: *const c_char,
    size: usize,
    name: &str,
) -> Result<&'a str> {
    optional_sized_text(text, size, name)?.ok_or_else(|| null(name))
}

pub(crate) unsafe fn optional_text<'a>(text: *const c_char, name: &str) -> Result<Option<&'a str>> {
    optional_sized_text(text, 0, name)
}

pub(crate) unsafe fn text<'a>(text: *const c_char, name: &str) -> Result<&'a str> {
    sized_text(text, 0, name)
}

pub(crate) unsafe fn texts<'a>(
    first: *const *const c_char,
    count: usize,
    name: &str,
) -> Result<Vec<&'a str>> {
    array(first, count, name)?.iter().map(|one| text(*one, name)).collect()
}

pub(crate) unsafe fn parsed<T: FromStr<Err = Error>>(from: *const c_char, name: &str) -> Result<T> {
    Ok(text(from, name)?.parse()?)
}

pub(crate) unsafe fn optional_parsed<T: FromStr<Err = Error>>(
    from: *const c_char,
    name: &str,
) -> Result<Option<T>> {
    Ok(optional_text(from, name)?.map(str::parse).transpose()?)
}

pub(crate) fn narrow<T: TryFrom<N>, N: Copy + Display>(number: N, name: &str) -> Result<T> {
    T::try_from(number).map_err(|_| Failure::value(format!("{name} is out of range: {number}.")))
}

/// What a constant of the header stands for.
pub(crate) fn choice<T: Clone>(table: &[(c_int, T)], constant: c_int, name: &str) -> Result<T> {
    let found = table.iter().find(|(known, _)| *known == constant);
    found.map(|(_, value)| value.clone()).ok_or_else(|| unknown(constant, name))
}

pub(crate) fn unknown(constant: c_int, name: &str) -> Failure {
    Failure::value(format!("{name} is {constant}, which is none of its constants."))
}

/// The way back from [`choice`]. 0 for a value that the header does not have yet.
pub(crate) fn constant<T: PartialEq>(table: &[(c_int, T)], value: T) -> c_int {
    table.iter().find(|(_, known)| *known == value).map_or(0, |(constant, _)| *constant)
}

/// A copy in this release's layout. Members that the caller's header lacked are zero, and those that
/// this release lacks must be.
pub(crate) unsafe fn growable<T: Growable>(pointer: *const T, name: &str) -> Result<T> {
    let size = struct_size(pointer, name)?;
    let (known, newer) = bytes(pointer, size, name)?.split_at(size.min(size_of::<T>()));
    if newer.iter().any(|byte| *byte != 0) {
        let message = format!("{name} sets a member that this older library does not have.");
        return Err(Failure::misuse("argument.struct_size", message));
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

fn uninitialised(name: &str) -> Failure {
    let message = format!("{name} has a wrong struct_size. Pass it to TILLSEAL_INIT first.");
    Failure::misuse("argument.struct_size", message)
}
