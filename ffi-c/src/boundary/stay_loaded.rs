//! Keeps the library in memory, since a helper thread may outlast its handle by a moment, and old
//! programs unload a library right after their last call. On Unix a linker flag does that.

#[cfg(not(windows))]
pub(crate) fn stay_loaded() {}

#[cfg(windows)]
pub(crate) fn stay_loaded() {
    use std::ffi::c_void;

    #[link(name = "kernel32")]
    unsafe extern "system" {
        fn GetModuleHandleExW(flags: u32, address: *const u16, module: *mut *mut c_void) -> i32;
    }
    const PIN: u32 = 1;
    const FROM_ADDRESS: u32 = 4;
    static ONCE: std::sync::Once = std::sync::Once::new();

    ONCE.call_once(|| {
        let (address, mut module) = (std::ptr::from_ref(&ONCE).cast(), std::ptr::null_mut());
        // SAFETY: the address only names this module, and is not read.
        unsafe { GetModuleHandleExW(PIN | FROM_ADDRESS, address, &mut module) };
    });
}
