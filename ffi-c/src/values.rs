//! Bytes, numbers and destinations, which all standards use.

use std::time::SystemTime;

use tillseal_bridge::error;

use crate::prelude::*;

/// The header declares it for each compiler.
pub type tillseal_int64 = i64;

/// Some bytes. Where they are optional, `data` is NULL for none. It will not grow.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct tillseal_bytes {
    /// The first.
    pub data: *const c_uchar,
    /// How many.
    pub size: usize,
}

impl tillseal_bytes {
    pub(crate) const NONE: Self = Self { data: ptr::null(), size: 0 };

    pub(crate) unsafe fn read<'a>(self, name: &str) -> Result<&'a [u8]> {
        args::bytes(self.data, self.size, name)
    }

    pub(crate) unsafe fn optional<'a>(self, name: &str) -> Result<Option<&'a [u8]>> {
        Ok(Some(self.read(name)?).filter(|_| !self.data.is_null()))
    }
}

/// A signed number of 128 bits, such as a total: value + carry * 2^64, modulo 2^128.
/// It will not grow.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct tillseal_wide {
    /// The number itself, if `carry` is 0.
    pub value: tillseal_int64,
    /// 0 for every number that fits into `value`.
    pub carry: tillseal_int64,
}

impl From<i128> for tillseal_wide {
    fn from(number: i128) -> Self {
        let value = number as i64;
        Self { value, carry: (number.wrapping_sub(value.into()) >> 64) as i64 }
    }
}

impl From<tillseal_wide> for i128 {
    fn from(wide: tillseal_wide) -> Self {
        (Self::from(wide.carry) << 64).wrapping_add(wide.value.into())
    }
}

/// Takes the next piece of a file. Returns 0, or anything else if it could not be written.
pub type tillseal_write_function =
    Option<unsafe extern "C" fn(context: *mut c_void, data: *const c_void, size: usize) -> c_int>;

/// A file that the program writes. Once a piece is lost or the file has ended, it takes no more.
pub(crate) struct Destination {
    write: unsafe extern "C" fn(*mut c_void, *const c_void, usize) -> c_int,
    context: Context,
    closed: Option<Problem>,
}

impl Destination {
    pub(crate) fn new(write: tillseal_write_function, context: *mut c_void) -> Result<Self> {
        let write = write.ok_or_else(|| args::null("write"))?;
        Ok(Self { write, context: Context(context), closed: None })
    }

    pub(crate) unsafe fn write(&mut self, piece: &str) -> Result<()> {
        if self.closed.is_none()
            && (self.write)(self.context.get(), piece.as_ptr().cast(), piece.len()) != 0
        {
            self.closed = Some(error::unwritten());
        }
        self.closed.clone().map_or(Ok(()), Err)
    }

    pub(crate) unsafe fn finish(&mut self, piece: &str) -> Result<()> {
        self.write(piece)?;
        self.closed =
            Some(Problem { code: "argument.finished", ..misuse("The export is finished.") });
        Ok(())
    }
}

/// Seconds since 1970, where 0 stands for the system's clock.
pub(crate) fn time_or_now(seconds: i64) -> i64 {
    let now = || SystemTime::UNIX_EPOCH.elapsed().map_or(0, |time| time.as_secs().cast_signed());
    if seconds == 0 { now() } else { seconds }
}

/// The number in decimal digits.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_wide_to_text(
    number: *const tillseal_wide,
    text: *mut *mut c_char,
) -> c_int {
    produce_text(text, || Ok(i128::from(*args::reference(number, "number")?).to_string()))
}

/// Reads decimal digits, which may have a sign.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_wide_from_text(
    text: *const c_char,
    number: *mut tillseal_wide,
) -> c_int {
    tell(number, || {
        let digits: &str = text!(text);
        digits
            .parse::<i128>()
            .map(Into::into)
            .map_err(|_| misuse("text is no whole number of at most 128 bits."))
    })
}

/// Cents from euros as people type them: "12", "12.3", "-12,30", "1.234,50". Text with two readings,
/// such as "1.234", is refused.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_parse_euros(
    text: *const c_char,
    cents: *mut tillseal_int64,
) -> c_int {
    tell(cents, || Ok(tillseal_core::rksv::parse_euros(text!(text))?))
}
