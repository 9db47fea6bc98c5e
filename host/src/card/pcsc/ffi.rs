//! The system's PC/SC library, loaded on first use: pcsc-lite, Apple's framework or WinSCard.

#![allow(unsafe_code)]

use std::ffi::c_void;
use std::ptr;
use std::rc::Rc;
use std::sync::OnceLock;

use libloading::Library;

use self::system::{Char, Dword, Handle, Long};

#[cfg(windows)]
mod system {
    pub(super) type Dword = u32;
    pub(super) type Long = i32;
    pub(super) type Handle = usize;
    pub(super) type Char = u16;
    pub(super) const TEXT_SUFFIX: &str = "W";
    pub(super) const LIBRARY: &str = "winscard.dll";

    pub(super) fn text(name: &[Char]) -> String {
        String::from_utf16_lossy(name)
    }
}

#[cfg(not(windows))]
mod system {
    #[cfg(not(target_os = "macos"))]
    pub(super) use std::ffi::{c_long as Long, c_ulong as Dword};
    #[cfg(target_os = "macos")]
    pub(super) use std::primitive::{i32 as Long, u32 as Dword};

    pub(super) type Handle = Long;
    pub(super) type Char = u8;
    pub(super) const TEXT_SUFFIX: &str = "";
    pub(super) const LIBRARY: &str = if cfg!(target_os = "macos") {
        "/System/Library/Frameworks/PCSC.framework/PCSC"
    } else {
        "libpcsclite.so.1"
    };

    pub(super) fn text(name: &[Char]) -> String {
        String::from_utf8_lossy(name).into()
    }
}

const SCOPE_SYSTEM: Dword = 2;
const SHARE_SHARED: Dword = 2;
const PROTOCOL_T0_OR_T1: Dword = 3;
const LEAVE_CARD: Dword = 0;
const RESET_CARD: Dword = 1;
const UNPOWER_CARD: Dword = 2;
/// Characters for the names of all readers; pcsc-lite allows 16 of 128 each.
const NAMES_ROOM: usize = 16 << 10;
/// 33 bytes are the most, but WinSCard wants room for 36.
const ATR_ROOM: usize = 36;
/// An extended response with its status.
const RESPONSE_ROOM: usize = 0x1_0002;

/// A return code other than success.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Code(pub u32);

fn check(code: Long) -> Result<(), Code> {
    // The codes have 32 bits, whatever the width and sign of LONG.
    if code == 0 { Ok(()) } else { Err(Code(code as u32)) }
}

#[repr(C)]
struct IoRequest {
    protocol: Dword,
    length: Dword,
}

pub(super) struct Api {
    establish: unsafe extern "system" fn(Dword, *const c_void, *const c_void, *mut Handle) -> Long,
    release: unsafe extern "system" fn(Handle) -> Long,
    list: unsafe extern "system" fn(Handle, *const Char, *mut Char, *mut Dword) -> Long,
    connect: unsafe extern "system" fn(
        Handle,
        *const Char,
        Dword,
        Dword,
        *mut Handle,
        *mut Dword,
    ) -> Long,
    reconnect: unsafe extern "system" fn(Handle, Dword, Dword, Dword, *mut Dword) -> Long,
    disconnect: unsafe extern "system" fn(Handle, Dword) -> Long,
    begin: unsafe extern "system" fn(Handle) -> Long,
    end: unsafe extern "system" fn(Handle, Dword) -> Long,
    status: unsafe extern "system" fn(
        Handle,
        *mut Char,
        *mut Dword,
        *mut Dword,
        *mut Dword,
        *mut u8,
        *mut Dword,
    ) -> Long,
    transmit: unsafe extern "system" fn(
        Handle,
        *const IoRequest,
        *const u8,
        Dword,
        *mut IoRequest,
        *mut u8,
        *mut Dword,
    ) -> Long,
    /// Keeps the functions above in memory.
    _library: Library,
}

impl Api {
    /// A failure is not remembered, so the library may be installed while a till runs.
    pub(super) fn get() -> Result<&'static Self, libloading::Error> {
        static API: OnceLock<Api> = OnceLock::new();
        match API.get() {
            Some(api) => Ok(api),
            None => Self::load().map(|api| API.get_or_init(|| api)),
        }
    }

    fn load() -> Result<Self, libloading::Error> {
        let with_text = |name: &str| format!("{name}{}", system::TEXT_SUFFIX).into_bytes();
        // SAFETY: The system's PC/SC library has no conditions for being loaded. Each field has the
        // type that winscard.h gives the function, and the library lives as long as the fields.
        unsafe {
            #[cfg(not(windows))]
            let library = Library::new(system::LIBRARY)?;
            // From the system's folder alone, never from one beside the program.
            #[cfg(windows)]
            let library = Library::from(libloading::os::windows::Library::load_with_flags(
                system::LIBRARY,
                libloading::os::windows::LOAD_LIBRARY_SEARCH_SYSTEM32,
            )?);
            Ok(Self {
                establish: *library.get(b"SCardEstablishContext")?,
                release: *library.get(b"SCardReleaseContext")?,
                list: *library.get(&with_text("SCardListReaders"))?,
                connect: *library.get(&with_text("SCardConnect"))?,
                reconnect: *library.get(b"SCardReconnect")?,
                disconnect: *library.get(b"SCardDisconnect")?,
                begin: *library.get(b"SCardBeginTransaction")?,
                end: *library.get(b"SCardEndTransaction")?,
                status: *library.get(&with_text("SCardStatus"))?,
                transmit: *library.get(b"SCardTransmit")?,
                _library: library,
            })
        }
    }
}

/// A reader's name in the system's encoding, with its final zero.
pub(super) struct Reader(Vec<Char>);

impl Reader {
    pub(super) fn name(&self) -> String {
        system::text(&self.0[..self.0.len() - 1])
    }
}

/// A link to the PC/SC service.
pub(super) struct Context {
    api: &'static Api,
    handle: Handle,
}

impl Context {
    pub(super) fn establish(api: &'static Api) -> Result<Rc<Self>, Code> {
        let mut handle = 0;
        // SAFETY: The reserved arguments are null, and `handle` outlives the call.
        check(unsafe { (api.establish)(SCOPE_SYSTEM, ptr::null(), ptr::null(), &mut handle) })?;
        Ok(Rc::new(Self { api, handle }))
    }

    pub(super) fn readers(&self) -> Result<Vec<Reader>, Code> {
        let mut names = vec![0; NAMES_ROOM];
        let mut length = NAMES_ROOM as Dword;
        // SAFETY: `names` has room for `length` characters, and null stands for all groups.
        check(unsafe {
            (self.api.list)(self.handle, ptr::null(), names.as_mut_ptr(), &mut length)
        })?;
        names.truncate(length as usize);
        let names = names.split(|c| *c == 0).filter(|name| !name.is_empty());
        Ok(names.map(|name| Reader([name, &[0]].concat())).collect())
    }

    pub(super) fn connect(self: &Rc<Self>, reader: &Reader) -> Result<Connection, Code> {
        let (mut handle, mut protocol) = (0, 0);
        // SAFETY: A `Reader` ends in a zero, and both results outlive the call.
        check(unsafe {
            (self.api.connect)(
                self.handle,
                reader.0.as_ptr(),
                SHARE_SHARED,
                PROTOCOL_T0_OR_T1,
                &mut handle,
                &mut protocol,
            )
        })?;
        Ok(Connection {
            context: Rc::clone(self),
            handle,
            protocol,
            exclusive: false,
            parting: LEAVE_CARD,
        })
    }
}

impl Drop for Context {
    fn drop(&mut self) {
        // SAFETY: The handle is released once, after every connection that shares it.
        unsafe { (self.api.release)(self.handle) };
    }
}

/// A link to one card.
pub(super) struct Connection {
    context: Rc<Context>,
    handle: Handle,
    protocol: Dword,
    exclusive: bool,
    /// What becomes of the card at the end of the transaction.
    parting: Dword,
}

impl Connection {
    /// Waits for the card, and keeps others from it until the connection is dropped.
    pub(super) fn begin_transaction(&mut self) -> Result<(), Code> {
        // SAFETY: The handle is connected until `drop`.
        check(unsafe { (self.context.api.begin)(self.handle) })?;
        self.exclusive = true;
        Ok(())
    }

    /// Powers the card off and on, and has it reset again at the end.
    pub(super) fn reset(&mut self) -> Result<(), Code> {
        let (reconnect, protocol) = (self.context.api.reconnect, &mut self.protocol);
        // SAFETY: The handle is connected until `drop`, and the result outlives the call.
        check(unsafe {
            reconnect(self.handle, SHARE_SHARED, PROTOCOL_T0_OR_T1, UNPOWER_CARD, protocol)
        })?;
        self.parting = RESET_CARD;
        // Some systems end the transaction with the reset.
        self.begin_transaction()
    }

    pub(super) fn atr(&self) -> Result<Vec<u8>, Code> {
        let (mut name, mut atr) = (vec![0; NAMES_ROOM], vec![0; ATR_ROOM]);
        let (mut name_length, mut atr_length) = (NAMES_ROOM as Dword, ATR_ROOM as Dword);
        let (mut state, mut protocol) = (0, 0);
        // SAFETY: Each buffer has the length given with it, and all results outlive the call.
        check(unsafe {
            (self.context.api.status)(
                self.handle,
                name.as_mut_ptr(),
                &mut name_length,
                &mut state,
                &mut protocol,
                atr.as_mut_ptr(),
                &mut atr_length,
            )
        })?;
        atr.truncate(atr_length as usize);
        Ok(atr)
    }

    pub(super) fn transmit(&self, command: &[u8]) -> Result<Vec<u8>, Code> {
        let request =
            IoRequest { protocol: self.protocol, length: size_of::<IoRequest>() as Dword };
        let mut response = vec![0; RESPONSE_ROOM];
        let mut length = RESPONSE_ROOM as Dword;
        // SAFETY: Each buffer has at least the length given with it, and the header of the response
        // may be null.
        check(unsafe {
            (self.context.api.transmit)(
                self.handle,
                &request,
                command.as_ptr(),
                command.len() as Dword,
                ptr::null_mut(),
                response.as_mut_ptr(),
                &mut length,
            )
        })?;
        response.truncate(length as usize);
        Ok(response)
    }
}

impl Drop for Connection {
    fn drop(&mut self) {
        // SAFETY: The handle is still connected, its context is alive, and it is not used again.
        unsafe {
            if self.exclusive {
                (self.context.api.end)(self.handle, self.parting);
            }
            (self.context.api.disconnect)(self.handle, LEAVE_CARD);
        }
    }
}
