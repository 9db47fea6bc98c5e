//! One allocation scheme for all that C gets, so that one function frees it.
//!
//! A result is a [`Header`] followed by its value. C sees a pointer to the value. Whatever the value
//! points to lives in the header's [`Arena`].

use std::alloc::{self, Layout};
use std::any::Any;
use std::slice;

use zeroize::{Zeroize, Zeroizing};

use crate::prelude::*;

/// Owns the texts, arrays and structs to which a result points.
#[derive(Default)]
pub(crate) struct Arena(Vec<Box<dyn Any>>);

impl Arena {
    pub(crate) fn put<C>(&mut self, value: &impl ToC<C>) -> C {
        value.to_c(self)
    }

    pub(crate) fn array<T: 'static>(&mut self, items: Vec<T>) -> *const T {
        let first = items.as_ptr();
        self.0.push(Box::new(items));
        first
    }

    pub(crate) fn one<T: 'static>(&mut self, item: T) -> *const T {
        self.array(vec![item])
    }

    /// An array of pointers, which stays valid for an old program when `T` grows.
    pub(crate) fn list<S, T: 'static>(
        &mut self,
        sources: &[S],
        mut convert: impl FnMut(&S, &mut Self) -> T,
    ) -> *const *const T {
        let pointers = sources.iter().map(|source| {
            let item = convert(source, self);
            self.one(item)
        });
        let pointers = pointers.collect();
        self.array(pointers)
    }

    /// A copy with a NUL after it, wiped when it is freed.
    pub(crate) fn bytes(&mut self, bytes: &[u8]) -> tillseal_bytes {
        let copy = Zeroizing::new([bytes, &[0]].concat());
        let data = copy.as_ptr();
        self.0.push(Box::new(copy));
        tillseal_bytes { data, size: bytes.len() }
    }

    pub(crate) fn optional_bytes(&mut self, bytes: Option<&[u8]>) -> tillseal_bytes {
        bytes.map_or(tillseal_bytes::NONE, |bytes| self.bytes(bytes))
    }

    pub(crate) fn text(&mut self, text: impl AsRef<str>) -> *const c_char {
        self.bytes(text.as_ref().as_bytes()).data.cast()
    }

    pub(crate) fn optional_text(&mut self, text: Option<impl AsRef<str>>) -> *const c_char {
        text.map_or(ptr::null(), |text| self.text(text))
    }
}

#[repr(C, align(16))]
struct Header {
    arena: Arena,
    layout: Layout,
    drop_value: unsafe fn(*mut u8),
}

/// Zeroed room for a value of `size` bytes.
unsafe fn allocate(size: usize, arena: Arena, drop_value: unsafe fn(*mut u8)) -> *mut u8 {
    let layout = Layout::from_size_align(size_of::<Header>() + size, align_of::<Header>())
        .expect("the value is in memory already");
    let header = alloc::alloc_zeroed(layout).cast::<Header>();
    if header.is_null() {
        alloc::handle_alloc_error(layout);
    }
    header.write(Header { arena, layout, drop_value });
    header.add(1).cast()
}

/// Like [`produce`], for a call that may have nothing to give.
pub(crate) unsafe fn produce_optional<T>(
    out: *mut *mut T,
    make: impl FnOnce(&mut Arena) -> Result<Option<T>>,
) -> c_int {
    const { assert!(align_of::<T>() <= align_of::<Header>()) };
    guard(|| {
        args::clear(out, ptr::null_mut())?;
        let mut arena = Arena::default();
        if let Some(value) = make(&mut arena)? {
            let place = allocate(size_of::<T>(), arena, |value| value.cast::<T>().drop_in_place());
            place.cast::<T>().write(value);
            out.write(place.cast());
        }
        Ok(())
    })
}

/// The body of a call that gives a result. `out` is checked first, so that no receipt is made that
/// could not be handed over.
pub(crate) unsafe fn produce<T>(
    out: *mut *mut T,
    make: impl FnOnce(&mut Arena) -> Result<T>,
) -> c_int {
    produce_optional(out, |arena| make(arena).map(Some))
}

/// Like [`produce`], for a value that knows its form in C.
pub(crate) unsafe fn give<C, T: ToC<C>>(
    out: *mut *mut C,
    make: impl FnOnce() -> Result<T>,
) -> c_int {
    produce(out, |arena| Ok(make()?.to_c(arena)))
}

/// Like [`give`], for a call that may have nothing to give.
pub(crate) unsafe fn give_optional<C, T: ToC<C>>(
    out: *mut *mut C,
    make: impl FnOnce() -> Result<Option<T>>,
) -> c_int {
    produce_optional(out, |arena| Ok(make()?.map(|it| it.to_c(arena))))
}

/// The body of a call that writes a plain value, which is zero if the call fails.
pub(crate) unsafe fn tell<T>(out: *mut T, find: impl FnOnce() -> Result<T>) -> c_int {
    guard(|| {
        args::clear(out, std::mem::zeroed())?;
        find().map(|value| out.write(value))
    })
}

/// Like [`produce`], for a text that holds no NUL.
pub(crate) unsafe fn produce_text<T: AsRef<str>>(
    out: *mut *mut c_char,
    make: impl FnOnce() -> Result<T>,
) -> c_int {
    guard(|| {
        args::clear(out, ptr::null_mut())?;
        let text = make()?;
        let text = text.as_ref();
        let place = allocate(text.len() + 1, Arena::default(), |_| {});
        place.copy_from_nonoverlapping(text.as_ptr(), text.len());
        out.write(place.cast());
        Ok(())
    })
}

/// Frees whatever a call gave through its last argument: a handle, a struct with all that it points
/// to, or a text. NULL is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_free(result: *mut c_void) {
    if result.is_null() {
        return;
    }
    guard(|| {
        let start = result.cast::<Header>().sub(1);
        let header = start.read();
        (header.drop_value)(result.cast());
        let size = header.layout.size();
        slice::from_raw_parts_mut(start.cast::<std::mem::MaybeUninit<u8>>(), size).zeroize();
        alloc::dealloc(start.cast(), header.layout);
        Ok(())
    });
}
